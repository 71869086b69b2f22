/* Reads a register table as people keep one: an address and a value in each row, among titles,
 * headings and remarks.
 *
 * A row that is skipped or misread would change the timing silently. So every line is a write, or
 * cannot hold one, or is an error. A warning is for what is read in one plain way, but may not be
 * all that the writer meant: a remark that doubts its row, or a title that names a bank. */
#include "compiler/formats/table/bases.h"
#include "compiler/formats/table/columns.h"
#include "compiler/formats/table/loose_rows.h"
#include "compiler/formats/table/prose.h"
#include "compiler/formats/table/titles.h"
#include "compiler/formats/table/writes.h"

#include <string.h>

#define WHAT_TO_EXPORT "export the writes as CSV, one to a line, under the heading 'Address,Value'"

enum { MAX_TITLE_LINES = 100 };

struct table_reader {
    struct input_reader *reader;
    const char *const *chosen; /* What the user called the two columns. */
    struct write_list writes;
    struct table_heading heading;
    bool has_heading;
    const char *titles_end;      /* The first heading, if no row stands above it. */
    struct substring last_title; /* The last line of words that was passed over. */
    /* The heading of a Markdown table of something else, up to that table's end. */
    struct substring other_table;
    bool has_conditionals;
    bool stopped; /* By a fault that every further row would repeat. */
    struct table_bases bases;
    size_t value_end; /* Where the last row's numbers end in its line; 0 if no remark follows. */
    struct title_evidence titles;
    struct loose_rows loose;
    /* For noticing a last row that was cut short. */
    struct substring last_value;
    size_t narrowest_before;
};

/* Until a row has been read, the whole file may be in some other form. */
static const char *help_for_line(const struct table_reader *table) {
    return table->writes.count > 0 ? "if this line is not a row, put '#' before it"
                                   : "put '#' before a title, or choose the two columns with "
                                     "--columns; failing that, " WHAT_TO_EXPORT
                                     ", or a capture as a VCD";
}

/* ---- Rows ---- */

/* A number's cell, without the comment that may follow the number, or the brackets of [0x7F]. */
static struct substring number_text(const struct table_cells *cells, size_t index) {
    const struct substring cell = cell_text(cells, index);
    if (has_prefix(cell, "[0x") && cell.start[cell.length - 1] == ']') {
        return (struct substring){cell.start + 1, cell.length - 2};
    }
    const char *cursor = cell.start;
    const struct substring first = next_word(&cursor, cell.start + cell.length);
    const struct substring rest = next_word(&cursor, cell.start + cell.length);
    return rest.length > 0 && (strchr("#;", rest.start[0]) || starts_with(rest.start, "//") ||
                               starts_with(rest.start, "/*"))
               ? first
               : cell;
}

static bool read_number(struct table_reader *table, struct substring text, bool is_value,
                        uint32_t *value) {
    struct input_reader *reader = table->reader;
    const struct table_heading *heading = &table->heading;
    const unsigned base = heading->columns[is_value ? heading->value : heading->address].base;
    const char *what = is_value ? "value" : "address";
    const struct cell_number number = number_in_cell(text, base ? base : 16);
    *value = number.value;
    if (number.result == DIGITS_READ) {
        note_number(&table->bases, is_value, text, number.marked, base);
    } else if (text.length == 0) {
        add_help(refuse_token(reader, text, "this row has no %s", what), "%s",
                 table->writes.count > 0
                     ? "fill it in, or put '#' before the line if it writes nothing"
                     : "fill it in; if every row is like this, " WHAT_TO_EXPORT);
    } else if (number.result == DIGITS_TOO_LARGE) {
        refuse_token(reader, text, "this %s has more than 32 bits", what);
    } else {
        const char *kind = base == 10 ? "decimal" : base == 2 ? "binary" : "hexadecimal";
        const bool has_exponent = memchr(text.start, '+', text.length) && is_digit(text.start[0]) &&
                                  memchr(text.start, 'E', text.length);
        add_help(refuse_token(reader, text, "expected a %s %s, not '%s'", kind, what,
                              token_quote(reader, text)),
                 "%s",
                 has_exponent
                     ? "a spreadsheet took it for a power of ten: format the column as text"
                 : text.length <= strlen("0x00000000[^1]") && count_if(text, is_digit) > 0 &&
                         table->writes.count > 0
                     ? "write one plain number here; if this line is not a row, put '#' before it"
                     : help_for_line(table));
    }
    return number.result == DIGITS_READ;
}

/* A remark that wraps stands to the right of the numbers above it, and a time of day has a colon.
 */
static void check_place(struct table_reader *table, const struct table_cells *cells,
                        const struct substring row[2]) {
    const bool is_indented =
        table->value_end > 0 && strspn(cells->line.start, " ") >= table->value_end;
    const bool is_time = row[0].start[row[0].length] == ':' &&
                         row[1].start == row[0].start + row[0].length + 1 && row[0].length <= 2 &&
                         row[1].length == 2 && table->writes.count > 0 &&
                         table->heading.own_delimiter != ':';
    if ((is_indented || is_time) && likeness_of(row[0]) != LIKE_A_MARKED_NUMBER &&
        likeness_of(row[1]) != LIKE_A_MARKED_NUMBER) {
        refuse_ambiguity(table->reader, row[0], "line",
                         is_time ? "as a row, or as a time of day"
                                 : "as a row, or as more of the remark above",
                         "write a row as the others are written, or put '#' before a remark");
    }
    table->value_end =
        cells->count > 2 ? (size_t)(row[1].start - cells->line.start) + row[1].length : 0;
}

/* As in "171 (decimal)". With a number of its own, a remark may just repeat the value. */
static void check_stated_base(struct input_reader *reader, struct substring value,
                              struct substring line) {
    const char *after = value.start + value.length;
    const struct substring rest = {after, (size_t)(line.start + line.length - after)};
    if (rest.length > strlen("dec") && value.length > 1 &&
        count_if(value, is_digit) == value.length && count_if(rest, is_digit) == 0 &&
        has_word_among(rest, WORDS("dec", "decimal"))) {
        refuse_ambiguity(reader, value, "number",
                         "as hexadecimal, or as the decimal that its line speaks of",
                         "write it in hexadecimal with 0x, or as Verilog does, as in 24'd171");
    }
}

static void take_row(struct table_reader *table, const struct table_cells *cells) {
    const struct substring texts[] = {number_text(cells, table->heading.address),
                                      number_text(cells, table->heading.value)};
    uint32_t address = 0;
    uint32_t value = 0;
    if (!read_number(table, texts[0], false, &address) ||
        !read_number(table, texts[1], true, &value)) {
        return;
    }
    if (table->last_value.start && table->last_value.length < table->narrowest_before) {
        table->narrowest_before = table->last_value.length;
    }
    table->last_value = texts[1];
    const struct substring row[] = {texts[texts[1].start < texts[0].start],
                                    texts[texts[1].start > texts[0].start]};
    check_place(table, cells, row);
    if (table->heading.delimiter == ANY_SEPARATOR) {
        table->loose.has_heading |= table->has_heading && table->writes.count == 0;
        check_loose_row(table->reader, &table->loose, cells, (const uint32_t[]){address, value},
                        table->last_title);
        table->heading.own_delimiter = cells->items[1].separator;
    } else {
        table->stopped |= !check_columns(table->reader, &table->heading, cells, address, value);
        /* Another column may say which mode or which bits the row is for. */
        table->writes.parts_rows = true;
    }
    if (table->heading.columns[table->heading.value].base == 0) {
        check_stated_base(table->reader, texts[1], cells->line);
    }
    if (table->other_table.start) {
        doubt_token(table->reader, table->other_table,
                    "this heading is not understood, so the one above is taken to hold",
                    "head the columns 'Address' and 'Value', or delete a table of something else");
    }
    check_lines_above(table->reader, &table->titles, address, value);
    note_row(&table->titles, row, table->has_heading);
    add_write(
        &table->writes, address, value,
        (struct substring){row[0].start, (size_t)(row[1].start - row[0].start) + row[1].length});
}

/* ---- Telling lines apart ---- */

enum line_kind { LINE_OF_COMMENT, LINE_OF_WORDS, LINE_IN_DOUBT, LINE_OF_NUMBERS };

static bool is_struck_out(struct substring cell) {
    return has_prefix(cell, "~~") && starts_with(cell.start + cell.length - 2, "~~");
}

/* For a line whose first cell is no sure number. Above the first row, "Revision 3" is a title;
 * below it, "GAIN 5" may be meant to do something. */
static enum line_kind kind_after_word(const struct table_reader *table,
                                      const struct table_cells *cells, struct substring first,
                                      struct substring second) {
    const bool may_be_title = table->writes.count == 0 && !table->has_heading && first.length > 2;
    const bool is_date = first.length >= strlen("1.3.2024") ||
                         (cells->count > 2 && cells->items[2].separator == ':');
    if (!is_date && (is_digit(first.start[0]) || strchr("$&", first.start[0]))) {
        return LINE_OF_NUMBERS;
    }
    if (may_be_title && !(is_number(first) && first.length <= 4) &&
        likeness_of(second) != LIKE_A_MARKED_NUMBER && second.start[0] != '0') {
        return memchr(first.start, '_', first.length) ? LINE_IN_DOUBT : LINE_OF_WORDS;
    }
    return is_number(second) || likeness_of(second) == LIKE_A_MARKED_NUMBER ? LINE_OF_NUMBERS
                                                                            : LINE_IN_DOUBT;
}

/* A line of numbers is meant as a row, even if it is mistyped. */
static enum line_kind kind_of_line(const struct table_reader *table,
                                   const struct table_cells *cells) {
    const bool in_columns = table->heading.delimiter != ANY_SEPARATOR;
    const struct substring first = number_text(cells, in_columns ? table->heading.address : 0);
    const struct substring second = number_text(cells, in_columns ? table->heading.value : 1);
    if (table->other_table.start) {
        return is_number(first) && is_number(second) ? LINE_OF_NUMBERS : LINE_OF_WORDS;
    }
    if ((!in_columns && begins_as_prose(cells->line)) ||
        is_numbered_title(first, second, cells->line)) {
        return LINE_OF_WORDS;
    }
    if ((is_digit(first.start[0]) && first.length > 0 &&
         count_if(first, is_name_character) == first.length) ||
        likeness_of(first) == LIKE_A_MARKED_NUMBER || (first.length <= 2 && is_number(first))) {
        return LINE_OF_NUMBERS;
    }
    if (likeness_of(second) != LIKE_A_WORD || (is_number(second) && is_number(first))) {
        return kind_after_word(table, cells, first, second);
    }
    const bool is_lone_value = first.length == table->last_value.length &&
                               likeness_of(first) != LIKE_A_WORD &&
                               likeness_of(table->last_value) != LIKE_A_MARKED_NUMBER &&
                               (cells->count == 1 || cells->items[1].separator != ' ');
    return is_lone_value ||
                   (in_columns && count_if(first, is_digit) > 0 && count_if(second, is_digit) > 0)
               ? LINE_IN_DOUBT
               : LINE_OF_WORDS;
}

/* A formula that fails leaves such a text as #REF!, #N/A or #### in its cell. */
static struct substring formula_error(const char *cell) {
    const size_t length = *cell == '#' ? strspn(cell, "#ABCDEFGHIJKLMNOPQRSTUVWXYZ/0!?") : 0;
    const struct substring text = {cell, length};
    const bool is_error =
        length > 2 && cell[length] && strchr(",;\t", cell[length]) &&
        (cell[length - 1] != '#' || !strchr(",;\t\n", cell[length + 1])) &&
        (strchr("!?#", cell[length - 1]) || token_among(text, WORDS("#N/A", "#NV")));
    return (struct substring){cell, is_error ? length : 0};
}

static bool begins_as_comment(const char *line) {
    line += strspn(line, " \t");
    return *line == '#' || *line == ';' || starts_with(line, "--") || starts_with(line, "//");
}

static void take_heading(struct table_reader *table, const struct table_heading *heading) {
    finish_columns(table->reader, &table->heading);
    table->heading = *heading;
    table->other_table = (struct substring){0};
    table->has_heading = true;
    if (table->last_title.start && table->writes.count == 0) {
        take_bases(table->last_title.start, &table->heading);
    }
    for (size_t i = 0; i < heading->count; i++) {
        if (heading->columns[i].use == USE_BANK) {
            add_help(refuse_token(table->reader, heading->columns[i].title,
                                  "a table has no column of banks"),
                     "list the writes as they are sent, with those that select a bank");
        }
    }
}

static bool is_numbered(const char *line) {
    const size_t digits = *line == '#' ? strspn(line + 1, "0123456789") : 0;
    return digits > 0 && strspn(line + 1 + digits, " \t.:,") > 0;
}

/* In Markdown, a rule such as |---|---| stands below a table's heading. */
static bool heads_other_table(const struct table_reader *table, const char *next) {
    const struct substring rule = {next, strspn(next, "|:- ")};
    return table->has_heading && table->writes.count > 0 && strchr("\n", next[rule.length]) &&
           memchr(next, '|', rule.length) && memchr(next, '-', rule.length);
}

static void check_words(struct table_reader *table, struct substring line, bool is_in_doubt) {
    if (has_marked_pair(line) || could_hold_write(line)) {
        add_help(refuse_token(table->reader, line,
                              "this line is not a row, but it could hold an address and a value"),
                 "%s", help_for_line(table));
    } else if (is_in_doubt) {
        doubt_token(table->reader, line,
                    "this line is passed over, though it could be a broken row",
                    help_for_line(table));
    }
}

/* Gives the start of the next line, which is `next` unless this one is a longer heading. */
static const char *pass_over(struct table_reader *table, struct substring line, enum line_kind kind,
                             const char *next) {
    const bool is_comment = kind == LINE_OF_COMMENT;
    struct table_heading heading;
    const char *after = is_comment && table->has_heading
                            ? NULL
                            : read_heading_line(line.start, is_comment, table->chosen, &heading);
    if (after) {
        take_heading(table, &heading);
        return after;
    }
    if (table->has_heading && table->writes.count == 0 && !could_hold_write(line) &&
        take_bases(line.start, &table->heading)) {
        return next;
    }
    note_title(&table->bases, line);
    note_words(&table->titles, line, is_comment);
    /* These marks may begin a heading in Markdown, or a row's number. */
    if (is_comment && ((table->heading.own_delimiter == '|' && starts_with(line.start, "##")) ||
                       is_numbered(line.start))) {
        check_remark(table->reader, line, NULL);
    }
    if (!is_comment && strspn(line.start, "|:-=+ \t") < line.length) {
        table->last_title = line;
        if (!table->other_table.start && heads_other_table(table, next)) {
            table->other_table = line;
        }
        check_words(table, line, kind == LINE_IN_DOUBT);
    }
    return next;
}

/* In a first column of names, a comment mark may be text, as in "#1" or "# of lines". */
static bool is_comment(const struct table_reader *table, const char *line) {
    const struct table_heading *heading = &table->heading;
    const char *mark = line + strspn(line, " \t");
    if (!begins_as_comment(line) || *mark == heading->delimiter) {
        return false;
    }
    struct table_cells cells;
    split_one_line(line, heading->delimiter, &cells);
    if (*mark == heading->own_delimiter && likeness_of(cell_text(&cells, 0)) != LIKE_A_WORD) {
        refuse_ambiguity(table->reader, cells.line, "line",
                         "as a comment, or as a row that begins with an empty cell",
                         "put '#' before a comment");
    }
    if (heading->address == 0 || heading->value == 0 || heading->columns[0].title.length == 0) {
        return true;
    }
    if (mark[0] == '#' && is_digit(mark[1])) {
        return false;
    }
    if (likeness_of(cell_text(&cells, heading->address)) != LIKE_A_WORD &&
        likeness_of(cell_text(&cells, heading->value)) != LIKE_A_WORD) {
        refuse_ambiguity(table->reader, cells.items[0].text, "line", "as a comment, or as a row",
                         "put quotes round this cell if the row is sent, or else delete the line");
    }
    return true;
}

/* True for a line of the C preprocessor's, in a table that a C file includes. */
static bool take_directive(struct table_reader *table, struct substring line) {
    if (line.start[0] != '#' || !is_name_character(line.start[1])) {
        return false;
    }
    if (table->has_conditionals && take_conditional(&table->writes, line)) {
        return true;
    }
    if (is_include(line) && !in_dead_code(&table->writes)) {
        add_help(refuse_token(table->reader, line, "the file that this includes is not read"),
                 "if it holds writes, put its rows here; 'cc -E -P' does that");
    }
    return false;
}

/* A stray quote, such as a ditto mark, would take the rows up to the next one into its cell. */
static void check_quotes(struct table_reader *table, const struct table_cells *cells) {
    for (size_t i = 0; i < cells->count; i++) {
        const struct substring cell = cells->items[i].text;
        const char *newline = memchr(cell.start, '\n', cell.length);
        const bool began_on_next_line =
            i > 0 && memchr(cells->line.start, '\n', (size_t)(cell.start - cells->line.start));
        const char *from = began_on_next_line ? cell.start : newline;
        if (from && (from == newline || cell.start[-1] == '\n') &&
            could_hold_write((struct substring){from, cell.length - (size_t)(from - cell.start)})) {
            refuse_ambiguity(table->reader, cell, "cell",
                             "as text that runs over several lines, or as rows",
                             "keep the cell on one line, or take the quotes out");
        }
    }
}

static const char *past_markdown_comment(struct table_reader *table, const char *start) {
    const char *end = start;
    while (*end && !starts_with(end, "-->")) {
        end++;
    }
    if (!*end) {
        refuse_token(table->reader, (struct substring){start, strlen("<!--")},
                     "this comment is never closed");
        return end;
    }
    return end + strlen("-->");
}

static const char *take_cells(struct table_reader *table, const char *start, const char *next) {
    struct table_cells cells;
    const struct table_heading *heading = &table->heading;
    const bool opens_comment = starts_with(start + strspn(start, " \t"), "/*");
    const char *after =
        split_cells(start, (char)(opens_comment ? ANY_SEPARATOR : heading->delimiter), &cells);
    if (cells.unclosed.start) {
        refuse_token(table->reader, cells.unclosed, "this %s is never closed",
                     cells.unclosed.start[0] == '"' ? "quote" : "comment");
        return after;
    }
    if (cells.count == 0 || (is_struck_out(cell_text(&cells, heading->address)) &&
                             is_struck_out(cell_text(&cells, heading->value)))) {
        return after;
    }
    const enum line_kind kind = opens_comment && heading->delimiter != ANY_SEPARATOR
                                    ? LINE_OF_WORDS
                                    : kind_of_line(table, &cells);
    if (kind != LINE_OF_NUMBERS) {
        const struct substring last = cells.items[cells.count - 1].text;
        const char *from = opens_comment ? cells.items[0].text.start : start;
        return pass_over(table, (struct substring){from, (size_t)(last.start - from) + last.length},
                         kind, after);
    }
    if (after != next) {
        check_quotes(table, &cells);
    }
    take_row(table, &cells);
    return after;
}

static const char *take_line(struct table_reader *table, const char *start) {
    const char *visible = start + strspn(start, " \t");
    if (starts_with(visible, "<!--") && !in_dead_code(&table->writes)) {
        return past_markdown_comment(table, visible);
    }
    const struct substring line = {start, strcspn(start, "\n")};
    const char *next = start + line.length + (start[line.length] == '\n');
    if (!memchr(start, '|', line.length)) {
        table->other_table = (struct substring){0};
    }
    if (take_directive(table,
                       (struct substring){visible, (size_t)(start + line.length - visible)}) ||
        in_dead_code(&table->writes) || visible == start + line.length) {
        return next;
    }
    const struct substring failure = formula_error(visible);
    if (failure.length > 0 && (table->heading.address == 0 || table->heading.value == 0)) {
        add_help(refuse_token(table->reader, failure,
                              "this cell has a spreadsheet's error, and no number"),
                 "mend its formula, or widen its column, and export it again");
        return next;
    }
    if (is_comment(table, start)) {
        return pass_over(table, line, LINE_OF_COMMENT, next);
    }
    if (table->titles_end && start <= table->titles_end && !starts_with(visible, "/*")) {
        return pass_over(table, line, LINE_OF_WORDS, next);
    }
    return take_cells(table, start, next);
}

/* Lines above a heading are titles, unless one of them begins as a row does. */
static const char *find_titles_end(const struct table_reader *table) {
    struct table_heading heading;
    struct table_cells cells;
    const char *line = table->reader->source->text;
    for (size_t i = 0; i < MAX_TITLE_LINES && *line; i++) {
        const bool commented = begins_as_comment(line);
        if (read_heading_line(line, commented, table->chosen, &heading)) {
            return line;
        }
        line = split_cells(line, ANY_SEPARATOR, &cells);
        if (!commented && is_number(cell_text(&cells, 0)) && is_number(cell_text(&cells, 1))) {
            break;
        }
    }
    return NULL;
}

static bool find_numbered_columns(struct table_reader *table) {
    const char *line = table->reader->source->text;
    for (size_t i = 0; i < MAX_TITLE_LINES && *line && !table->has_heading; i++) {
        table->has_heading =
            !begins_as_comment(line) && number_columns(line, table->chosen, &table->heading);
        line += strcspn(line, "\n");
        line += *line == '\n';
    }
    return table->has_heading;
}

/* Looks for the faults that no single row shows. */
static void check_table(const struct table_reader *table) {
    struct input_reader *reader = table->reader;
    struct substring last = table->last_value;
    if (!last.start) {
        add_help(report(reader->diagnostics, RULE_MISSING, NO_SPAN,
                        "the file has no row of a hexadecimal address and a value"),
                 "%s",
                 starts_with(reader->source->text, "S0")
                     ? "if these are S-records, convert them: srec_cat FILE -o image.hex -intel"
                     : WHAT_TO_EXPORT);
    } else if (table->writes.count > 2 && last.start[last.length] == '\0' &&
               last.length < table->narrowest_before) {
        add_help(refuse_token(reader, last,
                              "the file seems cut short: it ends within a value that is shorter "
                              "than every other"),
                 "if the value is whole, end its line");
    } else {
        finish_columns(reader, &table->heading);
        finish_loose_rows(reader, &table->loose);
        check_titles(reader, &table->titles);
        check_bases(reader, &table->bases);
    }
}

void read_table(struct input_reader *reader, const char *const columns[2]) {
    const char *line = reader->source->text;
    struct table_reader table = {.reader = reader,
                                 .chosen = columns,
                                 .writes = {.reader = reader, .has_sections = true},
                                 .has_conditionals = strstr(line, "#endif") != NULL,
                                 .narrowest_before = SIZE_MAX};
    default_heading(&table.heading);
    table.titles_end = find_titles_end(&table);
    if (columns[1] && !table.titles_end && !find_numbered_columns(&table)) {
        add_help(report(reader->diagnostics, RULE_MISSING, NO_SPAN,
                        "the table does not have the two columns that --columns names"),
                 "give each column's whole title, or its number from 1");
        return;
    }
    while (*line && !table.stopped && reader->diagnostics->errors < MAX_MESSAGES) {
        line = take_line(&table, line);
    }
    if (reader->diagnostics->faults == 0) {
        check_table(&table);
    }
    finish_writes(&table.writes, true);
}
