/* Gathers a table's writes into its recording. */
#include "compiler/formats/table/writes.h"

#include <string.h>

/* ---- #if ---- */

struct substring directive_name(struct substring line, struct substring *rest) {
    struct substring name = {line.start + 1 + strspn(line.start + 1, " \t"), 0};
    while (is_name_character(name.start[name.length])) {
        name.length++;
    }
    rest->start = name.start + name.length;
    rest->length = line.length - (size_t)(rest->start - line.start);
    return name;
}

bool is_include(struct substring line) {
    struct substring rest;
    if (!token_is(directive_name(line, &rest), "include")) {
        return false;
    }
    const char *open = rest.start + strspn(rest.start, " \t");
    if (*open != '"' && *open != '<') {
        return line.start[1] == 'i' && *open >= 'A' && *open <= 'Z'; /* A macro names the file. */
    }
    const char *close = open + 1 + strcspn(open + 1, "\">\n");
    return strchr("\n", *close) || strchr("/\n", close[1 + strspn(close + 1, " \t")]);
}

/* '0' or '1' for a condition that is just that, or else '?'. */
static char condition_of(struct substring rest) {
    const char *digit = rest.start + strspn(rest.start, " \t(");
    if (*digit != '0' && *digit != '1') {
        return '?';
    }
    const char *after = digit + 1 + strspn(digit + 1, " \t)");
    const bool alone =
        *after == '\n' || *after == '\0' || starts_with(after, "//") || starts_with(after, "/*");
    return (char)(alone ? *digit : '?');
}

static void begin_branch(struct write_list *writes, struct substring line, char condition) {
    struct conditional *open = &writes->conditionals[writes->depth - 1];
    open->directive = line;
    open->dead = open->taken || condition == '0' || (writes->depth > 1 && open[-1].dead);
    open->unknown |= !open->dead && condition == '?';
    open->taken |= condition == '1';
}

bool take_conditional(struct write_list *writes, struct substring line) {
    static const char *const openers[] = {"if", "ifdef", "ifndef", NULL};
    static const char *const others[] = {"elif", "elifdef", "elifndef", "else", "endif", NULL};
    struct substring rest;
    const struct substring name = directive_name(line, &rest);
    if (token_among(name, openers) && writes->depth == MAX_CONDITIONALS) {
        report(writes->reader->diagnostics, RULE_LIMIT, token_span(writes->reader, line),
               "#if may be nested at most %d deep", MAX_CONDITIONALS);
    } else if (token_among(name, openers)) {
        writes->conditionals[writes->depth++] = (struct conditional){0};
        begin_branch(writes, line, condition_of(rest));
    } else if (!token_among(name, others) || writes->depth == 0) {
        return false;
    } else if (token_is(name, "endif")) {
        writes->depth--;
    } else {
        begin_branch(writes, line, (char)(token_is(name, "else") ? '1' : condition_of(rest)));
    }
    return true;
}

bool in_dead_code(const struct write_list *writes) {
    return writes->depth > 0 && writes->conditionals[writes->depth - 1].dead;
}

/* An unknown condition does no harm if all the writes are under it, as in an include guard. */
static void check_branch(struct write_list *writes) {
    struct substring branch = {0};
    for (size_t i = 0; i < writes->depth; i++) {
        branch = writes->conditionals[i].unknown ? writes->conditionals[i].directive : branch;
    }
    if (writes->count == 0) {
        writes->branch = branch;
    } else if (branch.start != writes->branch.start) {
        add_help(refuse_token(writes->reader, branch.start ? branch : writes->branch,
                              "only a compiler knows whether the writes under this are made"),
                 "keep the branch that is compiled; 'cc -E -P' does that");
    }
}

/* ---- Writes ---- */

/* The lines that have a visible character between the two places. */
static size_t count_lines(const char *cursor, const char *end) {
    size_t lines = 0;
    while (cursor && cursor < end) {
        if (is_blank(*cursor)) {
            cursor++;
        } else {
            lines++;
            cursor = memchr(cursor, '\n', (size_t)(end - cursor));
        }
    }
    return lines;
}

/* As "delay 100 ms" does beside a value of 100. */
static bool waits_for_value(struct substring remark, uint32_t value) {
    const char *end = remark.start + remark.length;
    const char *start = remark.start;
    while (start < end && !is_digit(*start)) {
        start++;
    }
    uint32_t number = 0;
    const struct substring digits = {start, start < end ? strspn(start, "0123456789") : 0};
    return read_digits(digits, 10, &number) == DIGITS_READ && number == value &&
           has_word_among(remark, WORDS("delay", "wait", "sleep"));
}

static bool speaks_of_end(struct substring remark) {
    return has_word_among(remark, WORDS("terminator", "sentinel")) ||
           (has_word_among(remark, WORDS("end")) && !has_word_among(remark, WORDS("front")));
}

/* A row at the address 0 or 0xFF is a sound write unless its comment says otherwise. */
static bool marks_row(struct substring remark, struct table_row row) {
    if (row.address == UINT8_MAX) {
        return speaks_of_end(remark) || has_word_among(remark, WORDS("delay", "wait"));
    }
    return row.value == 0 ? speaks_of_end(remark) : waits_for_value(remark, row.value);
}

static void check_commented_marker(const struct write_list *writes) {
    enum { LONGEST_REMARK = 80 };
    if (writes->reader->diagnostics->left_out > 0 ||
        (writes->last.address != UINT8_MAX && writes->last.address != 0)) {
        return;
    }
    struct substring remark = {writes->counted_to, 0};
    while (remark.length < LONGEST_REMARK && !strchr("\n", remark.start[remark.length])) {
        remark.length++;
    }
    if (marks_row(remark, writes->last)) {
        add_help(report(writes->reader->diagnostics, RULE_ASSUMED, writes->last.span,
                        "this row looks like a marker for the driver, but is read as a write"),
                 "delete it if it is not sent, and what follows it if the firmware stops here");
    }
}

void add_write(struct write_list *writes, uint32_t address, uint32_t value, struct substring text) {
    struct input_reader *reader = writes->reader;
    bool begins_section = false;
    check_branch(writes);
    if (writes->count++ > 0) {
        check_commented_marker(writes);
        rows_add(reader->arena, &reader->recording->rows, writes->last);
        const char *end =
            memchr(writes->counted_to, '\n', (size_t)(text.start - writes->counted_to));
        writes->lines -= !end;
        begins_section =
            writes->parts_rows ||
            (writes->has_sections && end && memchr(end + 1, '\n', (size_t)(text.start - end - 1)));
    }
    writes->repeats = writes->last.address == address && writes->last.value == value;
    writes->last = (struct table_row){address, value, token_span(reader, text), begins_section};
    writes->counted_to = text.start + text.length;
    writes->lines += count_lines(text.start, writes->counted_to);
}

/* False if the last row is left out. Zeros are kept, since they are a sound write to every chip. */
static bool check_end_marker(const struct write_list *writes) {
    const struct table_row row = writes->last;
    const bool no_write = row.address == UINT16_MAX || row.address == UINT32_MAX ||
                          (row.address == UINT8_MAX && row.value == UINT8_MAX);
    if (no_write || (row.value == 0 && (row.address == 0 || row.address == UINT8_MAX))) {
        add_help(report(writes->reader->diagnostics, RULE_ASSUMED, row.span,
                        "this last row looks like an end marker, %s",
                        no_write ? "so it is left out" : "but is read as a write"),
                 "delete it if the firmware stops there, or write it twice if it is sent");
    }
    return !no_write;
}

void finish_writes(struct write_list *writes, bool may_end_with_marker) {
    struct input_reader *reader = writes->reader;
    const struct source *source = reader->source;
    if (writes->depth > 0) {
        refuse_token(reader, writes->conditionals[writes->depth - 1].directive,
                     "this has no #endif");
    }
    if (writes->count == 0 || reader->diagnostics->faults > 0) {
        return;
    }
    if (!may_end_with_marker || writes->count == 1 || writes->repeats || check_end_marker(writes)) {
        check_commented_marker(writes);
        rows_add(reader->arena, &reader->recording->rows, writes->last);
    }
    reader->recording->lines_passed_over =
        count_lines(source->text, source->text + source->length) - writes->lines;
}
