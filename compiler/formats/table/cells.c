/* Splits lines as spreadsheets, Markdown and people write them, and reads their numbers. */
#include "compiler/formats/table/cells.h"

#include <string.h>

/* ---- Splitting ---- */

static bool is_separator(char character) {
    return character == ',' || character == ';' || character == '|' || character == ':' ||
           character == '=';
}

/* In bytes, or 0 if no arrow begins here. */
static size_t arrow_length(const char *cursor) {
    if (cursor[0] == '\xE2') {
        return starts_with(cursor, "\u2192") || starts_with(cursor, "\u2190") ||
                       starts_with(cursor, "\u21D2")
                   ? 3
                   : 0;
    }
    return ((cursor[0] == '-' || cursor[0] == '=') && cursor[1] == '>') ||
                   (cursor[0] == '<' && (cursor[1] == '-' || cursor[1] == '='))
               ? 2
               : 0;
}

static bool ends_line(const char *cursor, char delimiter) {
    return *cursor == '\0' || *cursor == '\n' ||
           (delimiter == ANY_SEPARATOR && (*cursor == '#' || (*cursor == '/' && cursor[1] == '/')));
}

static bool opens_comment(const char *cursor) {
    return cursor[0] == '/' && cursor[1] == '*';
}

static bool ends_cell(const char *cursor, char delimiter) {
    switch (delimiter) {
    case ANY_SEPARATOR:
        return is_blank(*cursor) || is_separator(*cursor) || opens_comment(cursor) ||
               arrow_length(cursor) > 0;
    case WIDE_GAP:
        return *cursor == '\t' || (is_blank(cursor[0]) && is_blank(cursor[1]));
    case ANY_GAP:
        return is_blank(*cursor);
    default:
        return *cursor == delimiter;
    }
}

/* Past the closing `mark` of what opens at `start`, or else at the text's end. */
static const char *past_closing(struct table_cells *cells, const char *start, const char *mark) {
    const size_t length = strlen(mark);
    const char *close = start + length;
    const char stops[] = {mark[0], cells->keeps_to_line ? '\n' : '\0', '\0'};
    while (*(close += strcspn(close, stops)) == mark[0] && !starts_with(close, mark)) {
        close++;
    }
    if (*close != mark[0]) {
        cells->unclosed = (struct substring){start, length};
    }
    return *close == mark[0] ? close + length : close;
}

static const char *skip_padding(const char *cursor, char delimiter) {
    while (is_blank(*cursor) && *cursor != '\n' && *cursor != delimiter) {
        cursor++;
    }
    return cursor;
}

/* Whether a dash is the bullet of "- 0x10: 0x1", or stands between the numbers of "10 - 1A". */
static bool is_dash_of_row(const struct table_cells *cells, const char *cursor) {
    if (cursor[0] != '-' || cursor[1] != ' ' || cells->count > 1) {
        return false;
    }
    const char *next = cursor + 1 + strspn(cursor + 1, " `");
    if (cells->count == 0) {
        return starts_with(next, "0x");
    }
    const struct substring first = cells->items[0].text;
    return (digit_value(*next) >= 0 || *next == '$') && is_number(first) &&
           (first.length <= 2 || digit_value(first.start[0]) < 10);
}

static const char *skip_separators(struct table_cells *cells, const char *cursor,
                                   struct table_cell *cell) {
    for (;;) {
        cursor = skip_padding(cursor, '\t');
        if (opens_comment(cursor)) {
            cursor = past_closing(cells, cursor, "*/");
        } else if (arrow_length(cursor) > 0) {
            cell->separator = '=';
            cell->link = *cursor == '<' || starts_with(cursor, "\u2190") ? '\0' : '>';
            cursor += arrow_length(cursor);
        } else if (is_dash_of_row(cells, cursor)) {
            cell->link = *cursor++;
        } else if (*cursor == '\t' || is_separator(*cursor)) {
            if (!is_separator(cell->separator)) {
                cell->separator = *cursor;
            } else if (*cursor == cell->separator && cursor[1] != '"') {
                cell->after_gap = true;
            }
            cursor++;
        } else {
            return cursor;
        }
    }
}

/* A spreadsheet marks text with an apostrophe, and Markdown marks code and emphasis. */
static bool is_padding(char character) {
    return is_blank(character) || character == '\'' || character == '`' || character == '*';
}

static struct substring trimmed(const char *start, const char *end) {
    /* Verilog's 'h1A keeps its apostrophe. */
    while (start < end && is_padding(*start) &&
           !(starts_with(start, "'h") && digit_value(start[2]) >= 0 && end[-1] != '\'')) {
        start++;
    }
    while (end > start && is_padding(end[-1])) {
        end--;
    }
    return (struct substring){start, (size_t)(end - start)};
}

static const char *read_cell(struct table_cells *cells, const char *cursor, char delimiter,
                             struct substring *text) {
    cursor += cursor[0] == '=' && cursor[1] == '"'; /* How a spreadsheet keeps leading zeros. */
    const char *start = cursor;
    const char *quote_end = NULL;
    while (*cursor == '"') { /* Within quotes, two of them stand for one. */
        cursor = quote_end = past_closing(cells, cursor, "\"");
    }
    while (!ends_line(cursor, delimiter) && !ends_cell(cursor, delimiter)) {
        cursor += cursor[0] == '\\' && cursor[1] == '|' ? 2 : 1; /* Markdown's bar within a cell. */
    }
    bool quoted = quote_end && quote_end > start + 1 && trimmed(quote_end, cursor).length == 0;
    *text = quoted ? trimmed(start + 1, quote_end - 1) : trimmed(start, cursor);
    return cursor;
}

static const char *split(const char *cursor, char delimiter, struct table_cells *cells) {
    bool skipped_empty = false;
    cells->count = 0;
    cells->line.start = cursor;
    cells->unclosed = (struct substring){0};
    for (;;) {
        struct table_cell cell = {.separator = ' ', .after_gap = skipped_empty};
        cursor = delimiter == ANY_SEPARATOR ? skip_separators(cells, cursor, &cell)
                                            : skip_padding(cursor, delimiter);
        if (ends_line(cursor, delimiter) || cells->count == MAX_CELLS) {
            break;
        }
        cursor = read_cell(cells, cursor, delimiter, &cell.text);
        skipped_empty = delimiter == ANY_SEPARATOR && cell.text.length == 0;
        if (!skipped_empty) {
            cells->items[cells->count++] = cell;
        }
        cursor += delimiter > ANY_GAP && *cursor == delimiter;
    }
    while (*cursor && *cursor != '\n') {
        cursor++;
    }
    cells->line.length = (size_t)(cursor - cells->line.start);
    return cursor + (*cursor == '\n');
}

const char *split_cells(const char *cursor, char delimiter, struct table_cells *cells) {
    cells->keeps_to_line = false;
    return split(cursor, delimiter, cells);
}

void split_one_line(const char *cursor, char delimiter, struct table_cells *cells) {
    cells->keeps_to_line = true;
    split(cursor, delimiter, cells);
}

struct substring cell_text(const struct table_cells *cells, size_t index) {
    return index < cells->count ? cells->items[index].text
                                : (struct substring){cells->line.start + cells->line.length, 0};
}

size_t count_if(struct substring text, bool (*test)(char)) {
    size_t count = 0;
    for (size_t i = 0; i < text.length; i++) {
        count += test(text.start[i]);
    }
    return count;
}

/* ---- Numbers ---- */

bool has_prefix(struct substring text, const char *prefix) {
    const size_t length = strlen(prefix);
    return text.length > length && token_is((struct substring){text.start, length}, prefix);
}

static struct cell_number marked_number(struct substring text, size_t before, size_t after,
                                        unsigned base) {
    struct cell_number number = {.marked = true};
    struct substring digits = {text.start + before, text.length - before - after};
    number.result = read_grouped_digits(digits, base, &number.value);
    return number;
}

/* Verilog's 24'h1A, whose width is `quote` digits long. A number wider than that is no number. */
static struct cell_number sized_number(struct substring text, size_t quote) {
    static const char letters[] = "hdob";
    static const unsigned bases[] = {16, 10, 8, 2};
    const char *letter = strchr(letters, lower_case(text.start[quote + 1]));
    uint32_t width = 32;
    if (!letter || (quote > 0 && read_digits((struct substring){text.start, quote}, 10, &width) !=
                                     DIGITS_READ)) {
        return (struct cell_number){.result = DIGITS_MALFORMED};
    }
    struct cell_number number = marked_number(text, quote + 2, 0, bases[letter - letters]);
    number.result = width < 32 && number.value >> width ? DIGITS_MALFORMED : number.result;
    return number;
}

struct cell_number number_in_cell(struct substring text, unsigned base) {
    enum { HEXADECIMAL_DIGITS = 8 };
    struct cell_number number = {0};
    number.result = read_digits(text, base, &number.value);
    if (number.result == DIGITS_READ || text.length < 2) {
        return number;
    }
    const char last = lower_case(text.start[text.length - 1]);
    const char *quote = memchr(text.start, '\'', text.length - 1);
    if (has_prefix(text, "0x") || has_prefix(text, "&h")) {
        return marked_number(text, 2, 0, 16);
    }
    if (has_prefix(text, "0b") && (base != 16 || text.length > HEXADECIMAL_DIGITS) && last != 'h') {
        return marked_number(text, 2, 0, 2);
    }
    if (has_prefix(text, "x\"") && last == '"') {
        return marked_number(text, 2, 1, 16);
    }
    if (quote) {
        return sized_number(text, (size_t)(quote - text.start));
    }
    if (text.start[0] == '$' || last == 'h') {
        return marked_number(text, text.start[0] == '$', text.start[0] != '$', 16);
    }
    return number;
}

bool is_number(struct substring text) {
    return number_in_cell(text, 16).result != DIGITS_MALFORMED;
}

bool packs(uint64_t whole, const uint32_t parts[2]) {
    for (unsigned shift = 1; shift <= 32; shift++) {
        const uint64_t low = whole & (((uint64_t)1 << shift) - 1);
        if ((low == parts[0] && whole >> shift == parts[1]) ||
            (low == parts[1] && whole >> shift == parts[0])) {
            return true;
        }
    }
    return false;
}
