/* Words, numbers, transfers and messages, for every reader. */
#include "compiler/formats/reader.h"

#include "compiler/front/resolve/resolve.h"

#include "compiler/base/units.h"
#include "compiler/base/utf8.h"

#include <string.h>

enum { LONGEST_QUOTE = 40 };

struct span token_span(const struct input_reader *reader, struct substring token) {
    return source_span(reader->source, (size_t)(token.start - reader->source->text), token.length);
}

struct diagnostic *refuse_token(struct input_reader *reader, struct substring token,
                                const char *format, ...) {
    struct text message = {.arena = reader->arena};
    va_list arguments;
    va_start(arguments, format);
    text_vformat(&message, format, arguments);
    va_end(arguments);
    return report(reader->diagnostics, RULE_SYNTAX, token_span(reader, token), "%s",
                  text_string(&message));
}

void refuse_ambiguity(struct input_reader *reader, struct substring token, const char *what,
                      const char *readings, const char *help) {
    add_help(refuse_token(reader, token, "this %s can be read two ways: %s", what, readings), "%s",
             help);
}

void doubt_token(struct input_reader *reader, struct substring token, const char *message,
                 const char *help) {
    if (reader->diagnostics->left_out == 0) {
        add_help(
            report(reader->diagnostics, RULE_ASSUMED, token_span(reader, token), "%s", message),
            "%s", help);
    }
}

struct substring end_of_text(const struct input_reader *reader) {
    const char *end = reader->source->text + reader->source->length;
    while (end > reader->source->text && is_blank(end[-1])) {
        end--;
    }
    return (struct substring){end, 0};
}

const char *token_quote(const struct input_reader *reader, struct substring token) {
    struct text quote = {.arena = reader->arena};
    const char *cursor = token.start;
    const char *end = token.start + token.length;
    while (cursor < end && quote.length < LONGEST_QUOTE) {
        uint32_t character = utf8_next(&cursor, end);
        utf8_add(&quote, character < ' ' ? ' ' : character);
    }
    text_add(&quote, cursor < end ? "..." : "");
    return text_string(&quote);
}

bool token_is(struct substring token, const char *word) {
    size_t same = 0;
    while (same < token.length && lower_case(token.start[same]) == lower_case(word[same])) {
        same++;
    }
    return same == token.length && word[same] == '\0';
}

bool token_among(struct substring token, const char *const *words) {
    while (*words && !token_is(token, *words)) {
        words++;
    }
    return *words != NULL;
}

/* The next run of letters and digits, or an empty one at the end. "RegValue" is two. */
static struct substring next_plain_word(const char **cursor, const char *end) {
    const char *start = *cursor;
    while (start < end && (*start == '_' || !is_name_character(*start))) {
        start++;
    }
    *cursor = start;
    for (char before = 0; *cursor < end && **cursor != '_' && is_name_character(**cursor);) {
        if (before >= 'a' && **cursor >= 'A' && **cursor <= 'Z') {
            break;
        }
        before = *(*cursor)++;
    }
    return (struct substring){start, (size_t)(*cursor - start)};
}

bool has_word_among(struct substring text, const char *const *words) {
    const char *cursor = text.start;
    struct substring word;
    do {
        word = next_plain_word(&cursor, text.start + text.length);
    } while (word.length > 0 && !token_among(word, words));
    return word.length > 0;
}

bool same_token(struct substring left, struct substring right) {
    return left.length == right.length && memcmp(left.start, right.start, left.length) == 0;
}

bool is_name_character(char character) {
    char letter = lower_case(character);
    return is_digit(character) || character == '_' || (letter >= 'a' && letter <= 'z');
}

int digit_value(char character) {
    if (is_digit(character)) {
        return character - '0';
    }
    char letter = lower_case(character);
    return letter >= 'a' && letter <= 'f' ? letter - 'a' + 10 : -1;
}

struct substring next_word(const char **cursor, const char *end) {
    const char *start = *cursor;
    while (start < end && is_blank(*start)) {
        start++;
    }
    const char *after = start;
    while (after < end && !is_blank(*after)) {
        after++;
    }
    *cursor = after;
    return (struct substring){start, (size_t)(after - start)};
}

const char *skip_comments(const char *cursor, bool hashes) {
    for (;;) {
        if (is_blank(*cursor)) {
            cursor++;
        } else if ((cursor[0] == '/' && cursor[1] == '/') || (hashes && *cursor == '#')) {
            cursor += strcspn(cursor, "\n");
        } else if (cursor[0] == '/' && cursor[1] == '*') {
            const char *close = strstr(cursor + 2, "*/");
            if (!close) {
                return cursor;
            }
            cursor = close + 2;
        } else {
            return cursor;
        }
    }
}

static enum digits_result sum_digits(struct substring digits, unsigned base, bool grouped,
                                     uint32_t *value) {
    uint64_t sum = 0;
    for (size_t i = 0; i < digits.length; i++) {
        if (grouped && digits.start[i] == '_' && i > 0 && i + 1 < digits.length) {
            continue;
        }
        int digit = digit_value(digits.start[i]);
        if (digit < 0 || (unsigned)digit >= base) {
            return DIGITS_MALFORMED;
        }
        sum = sum > UINT32_MAX ? sum : sum * base + (unsigned)digit;
    }
    *value = (uint32_t)sum;
    if (digits.length == 0) {
        return DIGITS_MALFORMED;
    }
    return sum > UINT32_MAX ? DIGITS_TOO_LARGE : DIGITS_READ;
}

enum digits_result read_digits(struct substring digits, unsigned base, uint32_t *value) {
    return sum_digits(digits, base, false, value);
}

enum digits_result read_grouped_digits(struct substring digits, unsigned base, uint32_t *value) {
    return sum_digits(digits, base, true, value);
}

static enum column_role column_of_word(struct substring word) {
    if (token_among(word, WORDS("address", "addr", "adr", "adress", "adresse", "offset"))) {
        return COLUMN_ADDRESS;
    }
    if (token_among(word, WORDS("value", "val", "data", "dat", "setting", "content", "contents",
                                "wert", "valeur"))) {
        return COLUMN_VALUE;
    }
    if (token_among(word, WORDS("register", "reg"))) {
        return COLUMN_REGISTER;
    }
    return token_among(word, WORDS("bank", "page")) ? COLUMN_BANK : COLUMN_OTHER;
}

/* The last word that means anything decides, as in "Register value (hex)", "Data width" and
 * `reg_addr`. */
enum column_role column_named(struct substring name) {
    enum column_role column = COLUMN_OTHER;
    const char *cursor = name.start;
    for (struct substring word;
         (word = next_plain_word(&cursor, name.start + name.length)).length;) {
        const enum column_role role = column_of_word(word);
        if (role != COLUMN_OTHER ||
            token_among(word, WORDS("name", "description", "type", "width"))) {
            column = role;
        }
    }
    return column;
}

bool names_column(struct substring text) {
    const char *cursor = text.start;
    struct substring word;
    do {
        word = next_plain_word(&cursor, text.start + text.length);
    } while (word.length > 0 && column_of_word(word) == COLUMN_OTHER);
    return word.length > 0;
}

void read_statement(struct input_reader *reader, const char *cursor, const char *end) {
    struct recording *recording = reader->recording;
    struct substring key = next_word(&cursor, end);
    struct substring value = next_word(&cursor, end);
    struct substring unit = next_word(&cursor, end);
    if (token_is(key, "chip") && value.length > 0 && unit.length == 0) {
        recording->chip = token_quote(reader, value);
        recording->chip_span = token_span(reader, value);
    } else if (token_is(key, "pixel_clock")) {
        recording->pixel_clock = parse_fraction(value.start, value.length);
        recording->clock_span = token_span(reader, value);
        if (!rational_valid(recording->pixel_clock) || recording->pixel_clock.numerator == 0 ||
            !token_is(unit, "Hz")) {
            refuse_token(reader, value,
                         "expected a pixel clock such as '28640000 Hz' or '315000000/11 Hz'");
        }
    }
}

/* False if the title clashes with an earlier one. In a sheet, a mode and a plan cannot share a
 * name, and two modes or two plans cannot differ only in letter case. */
static bool claim_title(struct input_reader *reader, const char *title, const char *name) {
    char *folded = arena_string(reader->arena, title, strlen(title));
    for (char *letter = folded; *letter; letter++) {
        *letter = lower_case(*letter);
    }
    const char *keys[] = {folded, name ? format_string(reader->arena, ".%s", name) : NULL};
    for (size_t i = 0; i < COUNT_OF(keys) && keys[i]; i++) {
        void **slot = table_slot(&reader->names, keys[i]);
        if (*slot) {
            return false;
        }
        *slot = folded;
    }
    return true;
}

/* Whether a sheet may give a block this name. */
static bool is_valid_name(const char *name) {
    static const char *const reserved[] = {"chip", "include", "const", "assert", "if",
                                           "else", "for",     "high",  "low",    NULL};
    struct substring token = {name, 0};
    while (is_name_character(name[token.length])) {
        token.length++;
    }
    return token.length > 0 && !name[token.length] && !is_digit(name[0]) &&
           !token_among(token, reserved);
}

struct program *begin_program(struct input_reader *reader, const char *title, struct span span) {
    struct program program = {0};
    struct substring token = {title, strlen(title)};
    if (!program_from_title(title, &program) || (program.name && !is_valid_name(program.name))) {
        add_help(report(reader->diagnostics, RULE_SYNTAX, span, "'%s' is not a program's title",
                        token_quote(reader, token)),
                 "the programs are init, standby, wake, mode.NAME and shutter.NAME");
        return NULL;
    }
    if (!claim_title(reader, title, program.name)) {
        report(reader->diagnostics, RULE_DUPLICATE, span,
               "program '%s' has the name of an earlier one", token_quote(reader, token));
        return NULL;
    }
    if (reader->program_counts[program.kind]++ == MAX_SHEET_MODES) {
        report(reader->diagnostics, RULE_LIMIT, span, "a file may have at most %d %s",
               MAX_SHEET_MODES, program.kind == PROGRAM_MODE ? "modes" : "shutter plans");
        return NULL;
    }
    struct programs *programs = &reader->recording->programs;
    LIST_PUSH(reader->arena, programs->list, program);
    return &programs->list.items[programs->list.count - 1];
}

bool add_recorded_step(struct input_reader *reader, struct program *program, struct step step) {
    if (reader->step_count++ == MAX_RECORDED_STEPS) {
        report(reader->diagnostics, RULE_LIMIT, step.span,
               "a file may have at most %d transfers, delays and actions", MAX_RECORDED_STEPS);
        return false;
    }
    LIST_PUSH(reader->arena, program->steps, step);
    return true;
}

void add_transfer_bit(struct text *transfer, size_t count, bool bit) {
    if (count % 8 == 0) {
        text_add_char(transfer, 0);
    }
    ((uint8_t *)transfer->bytes)[count / 8] |= (uint8_t)(bit ? 0x80U >> count % 8 : 0);
}

struct step take_transfer(struct text *transfer, size_t count, struct span span) {
    struct step step = {.kind = STEP_TRANSFER,
                        .bytes = arena_copy(transfer->arena, transfer->bytes, transfer->length),
                        .byte_count = transfer->length,
                        .spare_bits = (uint8_t)(transfer->length * 8 - count),
                        .span = span};
    transfer->length = 0;
    return step;
}
