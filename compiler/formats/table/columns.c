/* Looks in a row's other cells for a reason to doubt its address or its value. */
#include "compiler/formats/table/columns.h"

#include "compiler/formats/table/prose.h"

#include <string.h>

struct row_check {
    struct input_reader *reader;
    struct table_heading *heading;
    uint32_t address;
    uint32_t value;
    size_t value_length; /* As it is written. */
    bool stops;
};

/* A delimiter too many or too few, before the two numbers, moves other cells into their place. */
static void check_alignment(const struct row_check *row, const struct table_cells *cells) {
    const struct table_heading *heading = row->heading;
    const size_t first = (size_t)min((int64_t)heading->address, (int64_t)heading->value);
    const size_t last = heading->address + heading->value - first;
    const bool pushed_right = cells->count > heading->count && last > 1 &&
                              likeness_of(cell_text(cells, last + 1)) != LIKE_A_WORD;
    const bool pulled_left = cells->count < heading->count && first > 0 &&
                             heading->columns[first - 1].use != USE_OTHER_NUMBER &&
                             likeness_of(cell_text(cells, first - 1)) != LIKE_A_WORD;
    const char *surplus = cell_text(cells, heading->count).start;
    const size_t surplus_length = (size_t)(cells->line.start + cells->line.length - surplus);
    if (pushed_right || pulled_left ||
        could_hold_write((struct substring){surplus, surplus_length})) {
        add_help(refuse_token(row->reader, cells->line,
                              "this row can be read two ways: it has %s, but its heading has %zu",
                              counted(row->reader->arena, (int64_t)cells->count, "cell"),
                              heading->count),
                 "give it a cell for each column, with quotes round one that holds the delimiter");
    }
}

static bool differs(const struct table_column *column, struct substring cell, uint32_t number) {
    const struct cell_number stated = number_in_cell(cell, column->base ? column->base : 16);
    const struct cell_number decimal = number_in_cell(cell, column->base ? column->base : 10);
    return likeness_of(cell) != LIKE_A_WORD && stated.result != DIGITS_MALFORMED &&
           stated.value != number && (decimal.result != DIGITS_READ || decimal.value != number);
}

static void report_rival(struct row_check *row, size_t rival, bool of_address,
                         struct substring cell) {
    struct input_reader *reader = row->reader;
    const struct table_heading *heading = row->heading;
    const size_t taken = of_address ? heading->address : heading->value;
    const char *taken_title = token_quote(reader, heading->columns[taken].title);
    const char *rival_title = token_quote(reader, heading->columns[rival].title);
    const struct span span = token_span(reader, heading->columns[rival].title);
    const bool is_error =
        heading->columns[rival].use != USE_REMARK &&
        (heading->columns[rival].use != USE_UNKNOWN || likeness_of(cell) == LIKE_A_MARKED_NUMBER);
    struct diagnostic *message =
        is_error ? report(reader->diagnostics, RULE_SYNTAX, span,
                          "either '%s' or '%s' could be the column of %s", taken_title, rival_title,
                          of_address ? "addresses" : "values")
                 : report(reader->diagnostics, RULE_ASSUMED, span,
                          "the values are taken from '%s', though '%s' could hold them too",
                          taken_title, rival_title);
    add_note(message, token_span(reader, cell), "they differ here");
    add_help(message, "choose with --columns %zu,%zu for '%s', or --columns %zu,%zu for '%s'",
             heading->address + 1, heading->value + 1, taken_title,
             (of_address ? rival : heading->address) + 1, (of_address ? heading->value : rival) + 1,
             rival_title);
    row->heading->columns[rival].use = USE_OTHER_NUMBER;
    row->stops |= is_error;
}

/* Whether the cell is a range of bits that leaves out bit 0, as [7:4] does. */
static bool is_upper_bits(struct substring cell) {
    size_t numbers = 0;
    bool has_zero = false;
    for (size_t i = 0; i < cell.length; i++) {
        if (is_digit(cell.start[i]) && (i == 0 || !is_digit(cell.start[i - 1]))) {
            numbers++;
            has_zero |= cell.start[i] == '0' && !is_digit(cell.start[i + 1]);
        }
    }
    return !has_zero && (numbers == 2 || (numbers == 1 && strchr("[D", cell.start[0])));
}

/* As in "SHDLOC[11:6]". */
static bool names_upper_bits(struct substring cell) {
    const char *range = memchr(cell.start, '[', cell.length);
    return range && cell.start[cell.length - 1] == ']' && !memchr(cell.start, ' ', cell.length) &&
           memchr(range, ':', cell.length - (size_t)(range - cell.start)) &&
           is_upper_bits((struct substring){range, cell.length - (size_t)(range - cell.start)});
}

/* Whether a cell hints that its row is for a bit field above bit 0. It may also just describe the
 * register, so this is no error. */
static bool hints_at_upper_bits(const struct table_column *column, struct substring cell) {
    const struct cell_number number = number_in_cell(cell, 16);
    const bool is_positive = number.result == DIGITS_READ && number.value > 0;
    switch (column->use) {
    case USE_LOWEST_BIT:
        return is_positive && !number.marked;
    case USE_MASK:
        return is_positive && number.value % 2 == 0;
    case USE_OTHER_NUMBER:
        return false;
    default:
        return names_upper_bits(cell);
    }
}

static bool says_no(struct substring cell) {
    return token_among(cell, WORDS("no", "n", "0", "false", "off", "disabled", "unused", "skip",
                                   "obsolete", "removed", "deleted", "inactive", "not used"));
}

/* Why a cell makes its row something other than a write of a whole register, or NULL. */
static const char *objection_of(const struct table_column *column, struct substring cell) {
    switch (column->use) {
    case USE_BITS:
    case USE_LOWEST_BIT:
        return is_upper_bits(cell) ? "is for only some bits of its register" : NULL;
    case USE_DIRECTION:
        if (token_among(cell, WORDS("delay", "wait", "sleep"))) {
            return "may be a delay";
        }
        return token_among(cell, WORDS("r", "rd", "ro", "read", "verify", "check", "poll"))
                   ? "may be a read"
                   : NULL;
    case USE_SWITCH:
        return says_no(cell) && !has_word_among(column->title,
                                                WORDS("skip", "ignore", "disable", "disabled"))
                   ? "may be switched off"
                   : NULL;
    case USE_DEVICE:
        return same_token(cell, column->first) ? NULL : "may be for another chip than the first";
    default:
        return NULL;
    }
}

/* Marks and languages differ too much to say which rows such a column switches off. */
static void check_switch(struct input_reader *reader, struct table_column *column,
                         struct substring cell) {
    const bool are_flags =
        cell.length <= strlen("FALSCH") && column->first.length <= strlen("FALSCH");
    if (are_flags && !same_token(cell, column->first) &&
        !has_word_among(column->title, WORDS("status"))) {
        add_help(report(reader->diagnostics, RULE_ASSUMED, token_span(reader, cell),
                        "every row is read as a write, though they differ under '%s'",
                        token_quote(reader, column->title)),
                 "delete the rows that are not sent, and then this column");
        column->use = USE_OTHER_NUMBER;
    }
}

static void check_other_cell(struct row_check *row, size_t index, struct substring cell) {
    struct table_column *column = &row->heading->columns[index];
    enum { SHORTEST_TELLING_WIDTH = 3 };
    const char *objection = objection_of(column, cell);
    const bool is_marked = likeness_of(cell) == LIKE_A_MARKED_NUMBER && is_number(cell);
    const bool is_as_wide =
        index > 0 && cell.length >= SHORTEST_TELLING_WIDTH && cell.length == row->value_length;
    const bool may_be_value =
        column->use == USE_VALUE || (column->use == USE_UNKNOWN && (is_marked || is_as_wide)) ||
        ((column->use == USE_SWITCH || column->use == USE_REMARK) && is_marked);
    if (objection) {
        add_help(refuse_token(row->reader, cell, "this row %s", objection),
                 "keep only the rows that write a whole register, or delete this column");
    } else if (column->use == USE_ADDRESS && differs(column, cell, row->address)) {
        report_rival(row, index, true, cell);
    } else if (may_be_value && differs(column, cell, row->value)) {
        report_rival(row, index, false, cell);
    } else if (hints_at_upper_bits(column, cell)) {
        add_help(
            report(row->reader->diagnostics, RULE_ASSUMED, token_span(row->reader, cell),
                   "this row is read as a whole register, though it may be for only some bits"),
            "join the bit fields of each register in one row, or delete this column");
        column->use = USE_OTHER_NUMBER;
    } else {
        check_remark(row->reader, cell, (const uint32_t[]){row->address, row->value});
    }
}

static void check_other_columns(struct row_check *row, const struct table_cells *cells) {
    struct table_heading *heading = row->heading;
    for (size_t i = 0; i < heading->count && !row->stops; i++) {
        struct table_column *column = &heading->columns[i];
        const struct substring cell = cell_text(cells, i);
        if (i == heading->address || i == heading->value) {
            continue;
        }
        if (!column->first.start || (column->use == USE_DEVICE && column->first.length == 0)) {
            column->first = cell;
        }
        const size_t faults = row->reader->diagnostics->faults;
        if (cell.length > 0) {
            check_other_cell(row, i, cell);
        }
        if (column->use == USE_SWITCH && row->reader->diagnostics->faults == faults &&
            likeness_of(cell) != LIKE_A_MARKED_NUMBER) {
            check_switch(row->reader, column, cell);
        }
    }
}

bool check_columns(struct input_reader *reader, struct table_heading *heading,
                   const struct table_cells *cells, uint32_t address, uint32_t value) {
    struct row_check row = {
        reader, heading, address, value, cell_text(cells, heading->value).length, false};
    check_alignment(&row, cells);
    check_other_columns(&row, cells);
    return !row.stops;
}
