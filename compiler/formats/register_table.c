/* Reads a register table as people keep one: an address and a value in each row, in hexadecimal,
 * among titles, headings and remarks.
 *
 * A row that is skipped or misread would change the timing silently. So a line is passed over only
 * if it cannot be a mistyped row, and a line that could be read two ways is refused. */
#include "compiler/formats/reader.h"

#include <string.h>

/* ---- Splitting a line into cells, without its comments and quotes ---- */

enum { MAX_CELLS = 32 }; /* Any further cells are ignored. */

struct table_cell {
    struct substring text;
    /* The strongest separator before it: one of ",;|:=", or else a tab or a space. */
    char separator;
    bool after_gap; /* An empty cell came before it, and was left out. */
};

struct table_cells {
    struct table_cell items[MAX_CELLS];
    size_t count;
};

static bool is_separator(char character) {
    return character == ',' || character == ';' || character == '|' || character == ':' ||
           character == '=';
}

static bool ends_line(const char *cursor) {
    return *cursor == '\0' || *cursor == '\n' || *cursor == '#' ||
           (cursor[0] == '/' && cursor[1] == '/');
}

static bool opens_comment(const char *cursor) {
    return cursor[0] == '/' && cursor[1] == '*';
}

/* Past the closing `mark` of what opens at `start`, or at the text's end with a message. */
static const char *past_closing(struct input_reader *reader, struct substring start,
                                const char *mark, const char *what) {
    const char *close = strstr(start.start + start.length, mark);
    if (close) {
        return close + strlen(mark);
    }
    refuse_token(reader, start, "this %s is never closed", what);
    return reader->source->text + reader->source->length;
}

/* Skips blanks and comments, but not the delimiter. */
static const char *skip_padding(struct input_reader *reader, const char *cursor, char delimiter) {
    for (;;) {
        if (opens_comment(cursor)) {
            cursor = past_closing(reader, (struct substring){cursor, 2}, "*/", "comment");
        } else if (is_blank(*cursor) && *cursor != '\n' && *cursor != delimiter) {
            cursor++;
        } else {
            return cursor;
        }
    }
}

static const char *skip_separators(struct input_reader *reader, const char *cursor,
                                   struct table_cell *cell) {
    for (cursor = skip_padding(reader, cursor, '\t'); *cursor == '\t' || is_separator(*cursor);
         cursor = skip_padding(reader, cursor + 1, '\t')) {
        /* A spreadsheet keeps leading zeros as ="0010". */
        if (!is_separator(cell->separator)) {
            cell->separator = *cursor;
        } else if (*cursor == cell->separator && cursor[1] != '"') {
            cell->after_gap = true;
        }
    }
    return cursor;
}

static struct substring trimmed(const char *start, const char *end) {
    while (start < end && (is_blank(*start) || *start == '\'')) {
        start++;
    }
    while (end > start && (is_blank(end[-1]) || end[-1] == '\'')) {
        end--;
    }
    return (struct substring){start, (size_t)(end - start)};
}

static const char *read_cell(struct input_reader *reader, const char *cursor, char delimiter,
                             struct substring *text) {
    cursor += cursor[0] == '=' && cursor[1] == '"';
    const char *start = cursor;
    const char *quote_end = NULL;
    while (*cursor == '"') { /* Within quotes, two of them stand for one. */
        cursor = quote_end = past_closing(reader, (struct substring){cursor, 1}, "\"", "quote");
    }
    while (!ends_line(cursor) && !opens_comment(cursor) &&
           (delimiter ? *cursor != delimiter : !is_blank(*cursor) && !is_separator(*cursor))) {
        cursor++;
    }
    bool quoted = quote_end && quote_end > start + 1 && trimmed(quote_end, cursor).length == 0;
    *text = quoted ? trimmed(start + 1, quote_end - 1) : trimmed(start, cursor);
    return cursor;
}

/* Splits the line at `cursor`, and gives the start of the next. With a `delimiter`, only that
 * separates cells, which may then be empty or hold spaces; with 0, every separator does. */
static const char *split_cells(struct input_reader *reader, const char *cursor, char delimiter,
                               struct table_cells *cells) {
    bool skipped_empty = false;
    cells->count = 0;
    for (;;) {
        struct table_cell cell = {.separator = (char)(delimiter ? delimiter : ' '),
                                  .after_gap = skipped_empty};
        cursor = delimiter ? skip_padding(reader, cursor, delimiter)
                           : skip_separators(reader, cursor, &cell);
        if (ends_line(cursor)) {
            break;
        }
        cursor = read_cell(reader, cursor, delimiter, &cell.text);
        skipped_empty = !delimiter && cell.text.length == 0;
        if (cells->count < MAX_CELLS && !skipped_empty) {
            cells->items[cells->count++] = cell;
        }
        if (delimiter) {
            cursor = skip_padding(reader, cursor, delimiter);
            cursor += *cursor == delimiter;
        }
    }
    cursor += strcspn(cursor, "\n");
    return cursor + (*cursor == '\n');
}

/* ---- Headings and rows ---- */

/* Among this many hexadecimal numbers of several digits, some would have a letter or a leading
 * zero. If none has, the table may well be decimal. */
enum { DECIMAL_SAMPLE_SIZE = 24 };

struct table_reader {
    struct input_reader *reader;
    /* Set by a heading. With a delimiter the columns are indexes of cells; without, 0 and 1. */
    char delimiter;
    size_t address_column;
    size_t value_column;
    /* The evidence on whether numbers without a mark such as 0x are hexadecimal. */
    bool surely_hexadecimal;
    struct substring marked;    /* The first number with a mark such as 0x. */
    struct substring ambiguous; /* The first unmarked number that has another value in decimal. */
    size_t ambiguous_count;
    /* For noticing a last row that was cut short. */
    struct substring last_value;
    size_t narrowest_before;
};

/* A number's digits, without the 0x, $ or h that marks it as hexadecimal. */
static struct substring digits_of(struct substring text) {
    if (text.length > 2 && text.start[0] == '0' && lower_case(text.start[1]) == 'x') {
        return (struct substring){text.start + 2, text.length - 2};
    }
    if (text.length > 1 && text.start[0] == '$') {
        return (struct substring){text.start + 1, text.length - 1};
    }
    bool suffixed = text.length > 1 && lower_case(text.start[text.length - 1]) == 'h';
    return (struct substring){text.start, text.length - suffixed};
}

static bool is_number(struct substring text) {
    uint32_t value = 0;
    return read_digits(digits_of(text), 16, &value) != DIGITS_MALFORMED;
}

static bool begins_with_digit(struct substring text) {
    return text.length > 0 && is_digit(text.start[0]);
}

static bool has_word(struct substring text, const char *word) {
    size_t length = strlen(word);
    for (size_t i = 0; i + length <= text.length; i++) {
        if ((i == 0 || !is_name_character(text.start[i - 1])) &&
            !is_name_character(text.start[i + length]) &&
            token_is((struct substring){text.start + i, length}, word)) {
            return true;
        }
    }
    return false;
}

static struct substring cell_text(const struct table_cells *cells, size_t index) {
    if (index < cells->count) {
        return cells->items[index].text;
    }
    struct substring last = cells->items[cells->count - 1].text;
    return (struct substring){last.start + last.length, 0};
}

/* Whether a line is prose, and not a row. Above the first row, "Revision 3" is a title; below it,
 * "Bank 2" or "delay 500" may be meant to do something. */
static bool is_prose(const struct table_reader *table, const struct table_cells *cells) {
    struct substring first = cell_text(cells, table->delimiter ? table->address_column : 0);
    struct substring second = cell_text(cells, table->delimiter ? table->value_column : 1);
    bool is_short = first.length <= 2;
    if (begins_with_digit(first) || (is_number(first) && (is_short || first.start[0] == '$'))) {
        return false;
    }
    if (!is_number(second)) {
        return true;
    }
    bool is_title = table->reader->recording->rows.count == 0 && !is_short;
    return is_title && !is_number(first) && digits_of(second).length == second.length &&
           second.start[0] != '0';
}

/* The first cell of that kind, or the count of cells. */
static size_t find_column(const struct table_cells *cells, enum column_role column) {
    size_t index = 0;
    while (index < cells->count && column_named(cells->items[index].text) != column) {
        index++;
    }
    return index;
}

static void check_heading(struct table_reader *table, struct substring cell) {
    table->surely_hexadecimal |= has_word(cell, "hex") || has_word(cell, "hexadecimal");
    if (has_word(cell, "dec") || has_word(cell, "decimal")) {
        refuse_token(table->reader, cell, "this column is decimal, but a table is hexadecimal");
    }
}

/* False unless the cells name a column of addresses and one of values. */
static bool take_heading(struct table_reader *table, const struct table_cells *cells,
                         char delimiter) {
    size_t address = find_column(cells, COLUMN_ADDRESS);
    size_t value = find_column(cells, COLUMN_VALUE);
    address = address < cells->count ? address : find_column(cells, COLUMN_REGISTER);
    if (address == cells->count || value == cells->count) {
        return false;
    }
    /* Two columns need no counting, and their rows may then be separated in any way. */
    table->delimiter = (char)(cells->count > 2 ? delimiter : 0);
    table->address_column = table->delimiter ? address : address > value;
    table->value_column = table->delimiter ? value : value > address;
    for (size_t i = 0; i < cells->count; i++) {
        struct substring cell = cells->items[i].text;
        if (!delimiter || i == address || i == value) {
            check_heading(table, cell);
        } else if (column_named(cell) == COLUMN_BANK) {
            add_help(refuse_token(table->reader, cell, "a table has no column of banks"),
                     "list the writes as they are sent, with those that select a bank");
        }
    }
    return true;
}

/* Only a short line without a delimiter is a heading: a title may speak of "data" too. */
static void look_for_heading(struct table_reader *table, const char *line) {
    enum { LONGEST_BARE_HEADING = 6 };
    struct table_cells cells;
    for (const char *delimiter = "\t;,|"; *delimiter; delimiter++) {
        split_cells(table->reader, line, *delimiter, &cells);
        if (take_heading(table, &cells, *delimiter)) {
            return;
        }
    }
    split_cells(table->reader, line, 0, &cells);
    if (cells.count > 0 && cells.count <= LONGEST_BARE_HEADING &&
        column_named(cells.items[0].text) != COLUMN_OTHER) {
        take_heading(table, &cells, 0);
    }
}

static void note_number_base(struct table_reader *table, struct substring text,
                             struct substring digits) {
    uint32_t decimal = 0;
    if (digits.length < text.length) {
        table->marked = table->marked.start ? table->marked : text;
    } else if (read_digits(text, 10, &decimal) == DIGITS_MALFORMED ||
               (text.length > 1 && text.start[0] == '0')) {
        table->surely_hexadecimal = true;
    } else if (text.length > 1 && table->ambiguous_count++ == 0) {
        table->ambiguous = text;
    }
}

static bool read_number(struct table_reader *table, struct substring text, const char *what,
                        uint32_t *value) {
    struct input_reader *reader = table->reader;
    struct substring digits = digits_of(text);
    enum digits_result result = read_digits(digits, 16, value);
    if (result == DIGITS_READ) {
        note_number_base(table, text, digits);
    } else if (text.length == 0) {
        refuse_token(reader, text, "this row has no %s", what);
    } else if (result == DIGITS_TOO_LARGE) {
        refuse_token(reader, text, "this %s has more than 32 bits", what);
    } else {
        add_help(refuse_token(reader, text, "expected a hexadecimal %s, not '%s'", what,
                              token_quote(reader, text)),
                 "%s",
                 memchr(text.start, '+', text.length)
                     ? "a spreadsheet took it for a power of ten: format the column as text"
                     : "if this line is not a row, put '#' before it");
    }
    return result == DIGITS_READ;
}

/* Whether a third cell may be a number of the row, and not the start of a remark. */
static bool has_third_number(const struct table_cells *cells) {
    if (cells->count < 3 || !is_number(cells->items[2].text)) {
        return false;
    }
    const struct table_cell *third = &cells->items[2];
    bool words_follow = cells->count > 3 && cells->items[3].separator == ' ';
    if (third->separator == ';' && cells->items[1].separator != ';') {
        return false; /* An assembler's comment. */
    }
    return !words_follow || (third->separator == ' ' && begins_with_digit(third->text));
}

/* Whether words share the value's cell, as in "35,17 mA", where they may be its unit. */
static bool may_have_unit(const struct table_cells *cells) {
    struct substring value = cells->items[1].text;
    return cells->count > 2 && cells->items[1].separator != ' ' &&
           cells->items[2].separator == ' ' && value.start[0] != '0' &&
           digits_of(value).length == value.length;
}

static void check_neighbours(struct input_reader *reader, const struct table_cells *cells) {
    const char *ambiguity = cells->items[1].after_gap ? "its second cell is empty"
                            : has_third_number(cells) ? "it has a third number"
                            : may_have_unit(cells)    ? "this may be the value's unit"
                                                      : NULL;
    if (ambiguity) {
        add_help(refuse_token(reader, cells->items[cells->items[1].after_gap ? 1 : 2].text,
                              "this row can be read two ways: %s", ambiguity),
                 "a row is an address and a value; put '#' before a remark, or give the table a "
                 "heading that names its columns");
    }
}

static void take_row(struct table_reader *table, const struct table_cells *cells) {
    struct input_reader *reader = table->reader;
    struct substring address = cell_text(cells, table->address_column);
    struct substring value = cell_text(cells, table->value_column);
    struct table_row row = {0};
    if (!read_number(table, address, "address", &row.address) ||
        !read_number(table, value, "value", &row.value)) {
        return;
    }
    if (!table->delimiter) {
        check_neighbours(reader, cells);
    }
    struct span spans[] = {token_span(reader, address), token_span(reader, value)};
    size_t first = table->address_column > table->value_column;
    row.span = span_join(spans[first], spans[1 - first]);
    LIST_PUSH(reader->arena, reader->recording->rows, row);
    if (table->last_value.start && table->last_value.length < table->narrowest_before) {
        table->narrowest_before = table->last_value.length;
    }
    table->last_value = value;
}

/* Looks for the faults that no single row shows. */
static void check_table(const struct table_reader *table) {
    struct input_reader *reader = table->reader;
    struct substring last = table->last_value;
    size_t rows = reader->recording->rows.count;
    if (!last.start) {
        report(reader->diagnostics, RULE_MISSING, NO_SPAN,
               "the file has no row of a hexadecimal address and a value");
    } else if (rows > 2 && last.start[last.length] == '\0' &&
               last.length < table->narrowest_before) {
        add_help(refuse_token(reader, last,
                              "the file seems cut short: it ends within a value that is shorter "
                              "than every other"),
                 "if the value is whole, end its line");
    } else if (!table->surely_hexadecimal && table->ambiguous.start &&
               (table->marked.start || table->ambiguous_count >= DECIMAL_SAMPLE_SIZE)) {
        const char *number = token_quote(reader, table->ambiguous);
        struct diagnostic *message =
            refuse_token(reader, table->ambiguous,
                         "'%s' can be read two ways: as hexadecimal or as decimal", number);
        add_note(message, table->marked.start ? token_span(reader, table->marked) : NO_SPAN, "%s",
                 table->marked.start ? "this number is marked as hexadecimal"
                                     : "no number in the table has a letter or a leading zero");
        add_help(message, "a table is hexadecimal: if this one is, write 0x%s and so on", number);
    }
}

/* A line that an assembler or a database would take for a comment, or a rule drawn in dashes. */
static bool is_comment(const struct table_reader *table, const char *line) {
    line += strspn(line, " \t");
    return (line[0] == ';' && table->delimiter != ';') || starts_with(line, "--");
}

void read_table(struct input_reader *reader) {
    struct table_reader table = {.reader = reader, .value_column = 1, .narrowest_before = SIZE_MAX};
    const char *next = reader->source->text;
    while (*next && reader->diagnostics->errors < MAX_MESSAGES) {
        const char *line = next;
        struct table_cells cells;
        if (is_comment(&table, line)) {
            next += strcspn(line, "\n");
            continue;
        }
        next = split_cells(reader, line, table.delimiter, &cells);
        if (cells.count == 0) {
            continue;
        }
        if (is_prose(&table, &cells)) {
            look_for_heading(&table, line);
        } else {
            take_row(&table, &cells);
        }
    }
    if (reader->diagnostics->errors == 0) {
        check_table(&table);
    }
}
