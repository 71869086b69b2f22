/* The `bits` format: a step a line, as man/ccdtc-formats.5 defines it. */
#include "compiler/formats/reader.h"

#include <string.h>

struct bits_reader {
    struct reader *reader;
    struct program *program; /* That which the steps belong to. */
    struct text frame;
    bool has_heading; /* ccdtc wrote the file, and so ended it with "# end". */
    bool ended;
};

static void read_comment(struct bits_reader *bits, const char *start, const char *end) {
    const char *cursor = start;
    struct token first = next_word(&cursor, end);
    struct token second = next_word(&cursor, end);
    if (token_is(first, "end") && second.length == 0) {
        bits->ended = true;
    } else if (token_is(first, "ccdtc") && token_is(second, "bits")) {
        struct token version = next_word(&cursor, end);
        bits->has_heading = true;
        if (!token_is(version, "1")) {
            refuse_token(bits->reader, version,
                         "this is version '%s' of the bits format, but this ccdtc reads version 1",
                         token_quote(bits->reader, version));
        }
    } else if (!bits->program) {
        read_statement(bits->reader, start, end);
    }
}

static void read_frame(struct bits_reader *bits, struct token keyword, const char **cursor,
                       const char *end) {
    struct token whole = keyword;
    size_t count = 0;
    for (; *cursor < end; ++*cursor) {
        if (**cursor == '0' || **cursor == '1') {
            add_frame_bit(&bits->frame, count++, **cursor == '1');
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
    LIST_PUSH(bits->reader->arena, bits->program->steps,
              take_frame(&bits->frame, count, token_span(bits->reader, whole)));
}

static uint32_t read_count(struct reader *reader, struct token token, uint32_t least,
                           const char *what) {
    uint32_t value = 0;
    if (read_digits(token, 10, &value) != DIGITS_READ || value < least) {
        refuse_token(reader, token, "expected %s, from %u to %u", what, least, UINT32_MAX);
    }
    return value;
}

static struct step read_action(struct reader *reader, const char **cursor, const char *end) {
    struct token name = next_word(cursor, end);
    struct token count = next_word(cursor, end);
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

static void read_step(struct bits_reader *bits, struct token keyword, const char **cursor,
                      const char *end) {
    struct reader *reader = bits->reader;
    struct step step = {.kind = STEP_DELAY};
    if (token_is(keyword, "program")) {
        struct token title = next_word(cursor, end);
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
        read_frame(bits, keyword, cursor, end);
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
    LIST_PUSH(reader->arena, bits->program->steps, step);
}

static void read_line(struct bits_reader *bits, const char *cursor, const char *line_end) {
    const char *hash = memchr(cursor, '#', (size_t)(line_end - cursor));
    const char *end = hash ? hash : line_end;
    struct token keyword = next_word(&cursor, end);
    if (keyword.length == 0) {
        if (hash) {
            read_comment(bits, hash + 1, line_end);
        }
        return;
    }
    bits->ended = false;
    read_step(bits, keyword, &cursor, end);
    struct token rest = next_word(&cursor, end);
    if (rest.length > 0 && bits->reader->diagnostics->errors == 0) {
        refuse_token(bits->reader, rest, "expected the end of the line, not '%s'",
                     token_quote(bits->reader, rest));
    }
}

void read_bits(struct reader *reader) {
    struct bits_reader bits = {.reader = reader, .frame = {.arena = reader->arena}};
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
