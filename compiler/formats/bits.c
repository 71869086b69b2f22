/* The `bits` format: the serial bitstream as text, one step to a line, as man/ccdtc-formats.5
 * defines it. It names no file, so a sheet gives the same bytes wherever it is built. */
#include "compiler/formats/format.h"

#include "compiler/base/units.h"
#include "compiler/formats/debug_info.h"

#include <inttypes.h>
#include <string.h>

/* ---- Writing ---- */

static void add_bits(struct text *text, const struct step *transfer, size_t from, size_t to) {
    if (from == to) {
        return;
    }
    text_add_char(text, ' ');
    text_add_repeated(text, '0', to - from);
    char *digit = text->bytes + text->length - (to - from);
    for (size_t bit = from; bit < to; bit++) {
        *digit++ = (char)('0' + (transfer->bytes[bit / 8] >> (7 - bit % 8) & 1));
    }
}

/* Whether the transfer has a write at `index`, to the address after that of the one before. */
static bool follows_on(const struct step *transfer, size_t index) {
    return index < transfer->write_count &&
           transfer->writes[index].address == transfer->writes[index - 1].address + 1;
}

static void add_transfer_comment(struct text *text, const struct chip *chip,
                                 const struct step *transfer) {
    const struct write *first = &transfer->writes[0];
    text_add(text, "   # ");
    add_address(text, first);
    if (transfer->write_count == 1) {
        text_add(text, " = ");
        add_value(text, chip, first);
    }
    for (size_t index = 1; index < transfer->write_count; index++) {
        const bool begins_run = !follows_on(transfer, index);
        if (begins_run || !follows_on(transfer, index + 1)) {
            text_add(text, begins_run ? ", " : " to ");
            add_address(text, &transfer->writes[index]);
        }
    }
}

/* Spaces set each register's bits apart from the address before it and the padding after. */
static void add_transfer(struct text *text, const struct chip *chip, const struct step *transfer) {
    size_t done = 0;
    text_add(text, "frame");
    for (size_t index = 0; index < transfer->write_count; index++) {
        const struct write *write = &transfer->writes[index];
        add_bits(text, transfer, done, write->first_bit);
        done = write->first_bit + chip->banks[write->bank].word_bits;
        add_bits(text, transfer, write->first_bit, done);
    }
    add_bits(text, transfer, done, transfer->byte_count * 8);
    if (transfer->write_count > 0) {
        add_transfer_comment(text, chip, transfer);
    }
}

const char *write_bits(struct text *text, const struct emission *emission) {
    const struct programs *programs = emission->programs;
    text_format(text, "# ccdtc bits 1\n# chip %s\n# pixel_clock %s\n", programs->chip->name,
                format_hertz(text->arena, programs->pixel_clock));
    for (const char *line = programs->debug_info; line && *line; line = strchr(line, '\n') + 1) {
        text_add(text, "# ");
        text_add_bytes(text, line, strcspn(line, "\n") + 1);
    }
    for (size_t index = 0; index < programs->list.count; index++) {
        const struct program *program = &programs->list.items[index];
        text_format(text, "\nprogram %s\n", program_title(emission->arena, program));
        for (size_t at = 0; at < program->steps.count; at++) {
            const struct step *step = &program->steps.items[at];
            if (step->kind == STEP_TRANSFER) {
                add_transfer(text, programs->chip, step);
            } else {
                add_pause(text, step);
            }
            text_add_char(text, '\n');
        }
    }
    /* Without this line, a file that was cut at a line's end would pass for a whole one. */
    text_add(text, "\n# end\n");
    return NULL;
}

/* ---- Reading ---- */

struct bits_reader {
    struct input_reader *reader;
    struct program *program; /* The program that the next step belongs to. */
    struct text transfer;
    struct text debug_info;
    bool has_heading; /* ccdtc wrote the file, and so ended it with "# end". */
    bool ended;
};

static void read_comment(struct bits_reader *bits, const char *start, const char *end) {
    const char *cursor = start;
    struct substring first = next_word(&cursor, end);
    struct substring second = next_word(&cursor, end);
    if (token_is(first, "end") && second.length == 0) {
        bits->ended = true;
    } else if (token_is(first, "ccdtc") && token_is(second, "bits")) {
        struct substring version = next_word(&cursor, end);
        bits->has_heading = true;
        if (!token_is(version, "1")) {
            refuse_token(bits->reader, version,
                         "this is version '%s' of the bits format, but this ccdtc reads version 1",
                         token_quote(bits->reader, version));
        }
    } else if (!bits->program && is_debug_keyword(first)) {
        text_add_bytes(&bits->debug_info, first.start, (size_t)(end - first.start));
        text_add_char(&bits->debug_info, '\n');
        bits->reader->recording->programs.debug_info = text_string(&bits->debug_info);
    } else if (!bits->program) {
        read_statement(bits->reader, start, end);
    }
}

static void read_transfer(struct bits_reader *bits, struct substring keyword, const char **cursor,
                          const char *end) {
    struct substring whole = keyword;
    size_t count = 0;
    for (; *cursor < end; ++*cursor) {
        if (**cursor == '0' || **cursor == '1') {
            add_transfer_bit(&bits->transfer, count++, **cursor == '1');
            whole.length = (size_t)(*cursor + 1 - whole.start);
        } else if (!is_blank(**cursor)) {
            refuse_token(bits->reader, next_word(cursor, end), "a frame has only the bits 0 and 1");
            return;
        }
    }
    if (count == 0 || count % 8 != 0) {
        refuse_token(bits->reader, whole, "this frame has %s, but a frame is one or more bytes",
                     counted(bits->reader->arena, (int64_t)count, "bit"));
        return;
    }
    add_recorded_step(bits->reader, bits->program,
                      take_transfer(&bits->transfer, count, token_span(bits->reader, whole)));
}

static uint32_t read_count(struct input_reader *reader, struct substring token, uint32_t least,
                           const char *what) {
    uint32_t value = 0;
    if (read_digits(token, 10, &value) != DIGITS_READ || value < least) {
        refuse_token(reader, token, "expected %s, from %u to %u", what, least, UINT32_MAX);
    }
    return value;
}

static struct step read_action(struct input_reader *reader, const char **cursor, const char *end) {
    struct substring name = next_word(cursor, end);
    struct substring count = next_word(cursor, end);
    struct step step = {.kind = STEP_ACTION, .action = ACTION_VDRIVER_ON, .count = 1};
    while (step.action < ACTION_END && !token_is(name, action_name(step.action))) {
        step.action++;
    }
    if (step.action == ACTION_END) {
        add_help(refuse_token(reader, name, "there is no action '%s'", token_quote(reader, name)),
                 "the actions are vdriver_on, vdriver_off, sync_pulse, reset_pulse and wait_vd");
    } else if (count.length > 0) {
        step.count = read_count(reader, count, 1, "a count");
    }
    return step;
}

static void read_step(struct bits_reader *bits, struct substring keyword, const char **cursor,
                      const char *end) {
    struct input_reader *reader = bits->reader;
    struct step step = {.kind = STEP_DELAY};
    if (token_is(keyword, "program")) {
        struct substring title = next_word(cursor, end);
        bits->program =
            begin_program(reader, arena_string(reader->arena, title.start, title.length),
                          token_span(reader, title));
        return;
    }
    if (!bits->program) {
        refuse_token(reader, keyword, "expected 'program' before the first step");
        return;
    }
    if (token_is(keyword, "frame")) {
        read_transfer(bits, keyword, cursor, end);
        return;
    }
    if (token_is(keyword, "delay")) {
        step.microseconds = read_count(reader, next_word(cursor, end), 0, "microseconds");
    } else if (token_is(keyword, "action")) {
        step = read_action(reader, cursor, end);
    } else {
        refuse_token(reader, keyword, "expected 'program', 'frame', 'delay' or 'action', not '%s'",
                     token_quote(reader, keyword));
    }
    step.span = token_span(reader, keyword);
    add_recorded_step(reader, bits->program, step);
}

static void read_line(struct bits_reader *bits, const char *cursor, const char *line_end) {
    const char *hash = memchr(cursor, '#', (size_t)(line_end - cursor));
    const char *end = hash ? hash : line_end;
    struct substring keyword = next_word(&cursor, end);
    if (keyword.length == 0) {
        if (hash) {
            read_comment(bits, hash + 1, line_end);
        }
        return;
    }
    bits->ended = false;
    read_step(bits, keyword, &cursor, end);
    struct substring rest = next_word(&cursor, end);
    if (rest.length > 0 && bits->reader->diagnostics->errors == 0) {
        refuse_token(bits->reader, rest, "expected the end of the line, not '%s'",
                     token_quote(bits->reader, rest));
    }
}

void read_bits(struct input_reader *reader) {
    struct bits_reader bits = {.reader = reader,
                               .transfer = {.arena = reader->arena},
                               .debug_info = {.arena = reader->arena}};
    const char *cursor = reader->source->text;
    while (*cursor && reader->diagnostics->errors == 0) {
        const char *end = cursor + strcspn(cursor, "\n");
        read_line(&bits, cursor, end);
        cursor = *end ? end + 1 : end;
    }
    if (bits.has_heading && !bits.ended && reader->diagnostics->errors == 0) {
        refuse_token(reader, end_of_text(reader),
                     "the file is cut short: it ends without its last line, '# end'");
    }
}
