/* Looks in a row's other cells for a reason to doubt its address or its value. */
#include "compiler/formats/table/columns.h"

#include "compiler/formats/table/prose.h"

#include <string.h>

#define WHAT_TO_KEEP "keep only the rows that write a whole register, or delete this column"

struct row_check {
    struct input_reader *reader;
    struct table_heading *heading;
    uint32_t address;
    uint32_t value;
    struct substring value_text;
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
    const struct substring rest = {surplus,
                                   (size_t)(cells->line.start + cells->line.length - surplus)};
    if (pushed_right || pulled_left || has_marked_pair(rest) ||
        (likeness_of(row->value_text) != LIKE_A_MARKED_NUMBER && could_hold_write(rest))) {
        add_help(
            refuse_token(
                row->reader, cells->line,
                "this row has %s cells than its heading, so its numbers may be in other columns",
                pulled_left ? "fewer" : "more"),
            "give it a cell for each column, with quotes round one that holds the delimiter");
    }
}

static bool differs(const struct table_column *column, struct substring cell, uint32_t number) {
    const struct cell_number stated = number_in_cell(cell, column->base ? column->base : 16);
    const struct cell_number decimal = number_in_cell(cell, column->base ? column->base : 10);
    return likeness_of(cell) != LIKE_A_WORD && stated.result != DIGITS_MALFORMED &&
           stated.value != number && (decimal.result != DIGITS_READ || decimal.value != number);
}

static void report_rival(struct input_reader *reader, const struct table_heading *heading,
                         size_t rival, struct substring cell, bool is_error) {
    const bool of_address = heading->columns[rival].use == USE_ADDRESS;
    const char *what = of_address ? "addresses" : "values";
    const size_t taken = of_address ? heading->address : heading->value;
    const char *taken_title = token_quote(reader, heading->columns[taken].title);
    const char *rival_title = token_quote(reader, heading->columns[rival].title);
    const struct span span = token_span(reader, heading->columns[rival].title);
    struct diagnostic *message =
        is_error ? report(reader->diagnostics, RULE_SYNTAX, span,
                          "either '%s' or '%s' could be the column of %s", taken_title, rival_title,
                          what)
                 : report(reader->diagnostics, RULE_ASSUMED, span,
                          "the %s are taken from '%s', though '%s' could hold them too", what,
                          taken_title, rival_title);
    add_note(message, token_span(reader, cell), "they differ here");
    if (of_address && same_token(heading->columns[taken].title, heading->columns[rival].title)) {
        add_help(message, "if these are two tables side by side, put one below the other");
        return;
    }
    add_help(message, "choose with --columns %zu,%zu for '%s', or --columns %zu,%zu for '%s'",
             heading->address + 1, heading->value + 1, taken_title,
             (of_address ? rival : heading->address) + 1, (of_address ? heading->value : rival) + 1,
             rival_title);
}

/* Whether a cell is one of the bytes, or other equal parts, of the row's value. */
static bool is_slice(const struct row_check *row, struct substring cell, uint32_t number) {
    const size_t width = 4 * (cell.length - (has_prefix(cell, "0x") ? 2 : 0));
    bool found = false;
    for (size_t shift = 0; width > 4 && shift + width <= 32; shift += width) {
        found |= (row->value >> shift & (((uint64_t)1 << width) - 1)) == number;
    }
    return found;
}

/* A cell that is written as the row's value is, unless it is a part of that or the whole transfer.
 */
static bool is_like_value(const struct row_check *row, struct substring cell, bool takes_bare) {
    enum { SHORTEST_TELLING_WIDTH = 3 };
    const struct cell_number number = number_in_cell(cell, 16);
    if ((cell.length < row->value_text.length && is_slice(row, cell, number.value)) ||
        (cell.length > row->value_text.length &&
         (number.result == DIGITS_TOO_LARGE ||
          packs(number.value, (const uint32_t[]){row->address, row->value})))) {
        return false;
    }
    return number.marked || (takes_bare && cell.length >= SHORTEST_TELLING_WIDTH &&
                             cell.length == row->value_text.length &&
                             (cell.start[0] == '0' || count_if(cell, is_digit) < cell.length));
}

/* Whether a column's title, or the way in which its numbers are written, shows that it more likely
 * holds something else, as "EEPROM address", "Note" and a "Scaled value" of 12 do. */
static bool is_unlikely_rival(const struct row_check *row, size_t index, struct substring cell) {
    const struct table_heading *heading = row->heading;
    const struct table_column *column = &heading->columns[index];
    const struct substring address = heading->columns[heading->address].title;
    if (column->use == USE_ADDRESS) {
        return !same_token(column->title, address) && !memchr(address.start, ' ', address.length);
    }
    return column->use == USE_REMARK ||
           (column->use == USE_VALUE && column->base == 0 && !is_like_value(row, cell, true));
}

static bool is_rival(const struct row_check *row, size_t index, struct substring cell) {
    const struct table_column *column = &row->heading->columns[index];
    switch (column->use) {
    case USE_ADDRESS:
        return differs(column, cell, row->address);
    case USE_VALUE:
        return differs(column, cell, row->value);
    case USE_LESSER_VALUE:
        return index > 0 && differs(column, cell, row->value);
    case USE_UNKNOWN:
    case USE_SWITCH:
    case USE_REMARK:
        return differs(column, cell, row->value) &&
               is_like_value(row, cell, index > 0 && column->use == USE_UNKNOWN);
    default:
        return false;
    }
}

/* Bits from `lowest` up, which is 0 unless a cell names upper bits alone. */
struct bit_range {
    uint32_t lowest;
    uint32_t highest;
};

/* Reads [7:4], 4-7, [4] or D4. */
static struct bit_range range_in(struct substring cell) {
    uint32_t ends[2] = {0};
    size_t count = 0;
    for (size_t i = 0; i < cell.length; i++) {
        const size_t start = i;
        while (i < cell.length && is_digit(cell.start[i])) {
            i++;
        }
        if (i > start) {
            read_digits((struct substring){cell.start + start, i - start}, 10, &ends[count++ % 2]);
        }
    }
    if (count == 1 && strchr("[D", cell.start[0])) {
        return (struct bit_range){ends[0], ends[0]};
    }
    const size_t lower = ends[1] < ends[0];
    return count == 2 ? (struct bit_range){ends[lower], ends[1 - lower]} : (struct bit_range){0};
}

/* In a column of bits, or after a name as in "SHDLOC[11:6]". */
static struct bit_range range_of(const struct table_column *column, struct substring cell) {
    if (column->use == USE_BITS || column->use == USE_LOWEST_BIT) {
        return range_in(cell);
    }
    const char *open = memchr(cell.start, '[', cell.length);
    const struct substring range = {open, open ? cell.length - (size_t)(open - cell.start) : 0};
    return open && column->use != USE_OTHER_NUMBER && cell.start[cell.length - 1] == ']' &&
                   !memchr(cell.start, ' ', cell.length) && memchr(open, ':', range.length)
               ? range_in(range)
               : (struct bit_range){0};
}

/* A value that is too large for its row's bits is the whole register's. One that may already stand
 * at those bits, and a mask or a shift, may also just describe the register. */
static void check_bits(const struct row_check *row, struct table_column *column,
                       struct substring cell) {
    const struct bit_range range = range_of(column, cell);
    const struct cell_number number = number_in_cell(cell, 16);
    const bool is_positive = number.result == DIGITS_READ && number.value > 0;
    const bool is_upper = range.lowest > 0 && range.highest < 32;
    const bool fits =
        is_upper && row->value > 0 && row->value >> (range.highest - range.lowest) <= 1;
    const bool is_one_of_several = column->first.start != cell.start &&
                                   row->address == row->heading->last_address &&
                                   (is_upper || column->had_upper_bits);
    column->had_upper_bits = is_upper;
    if ((column->use == USE_BITS || column->use == USE_LOWEST_BIT) &&
        (is_one_of_several || (fits && row->value % (1U << range.lowest) != 0))) {
        add_help(refuse_token(row->reader, cell, "this row is for only some bits of its register"),
                 WHAT_TO_KEEP);
    } else if (fits || is_one_of_several ||
               (is_positive && column->use == USE_LOWEST_BIT && !number.marked) ||
               (is_positive && column->use == USE_MASK && number.value % 2 == 0)) {
        doubt_token(row->reader, cell,
                    "this row is read as a whole register, though it may be for only some bits",
                    "join the bit fields of each register in one row, or delete this column");
        column->use = USE_OTHER_NUMBER;
    }
}

/* Under some titles a "no" sends the row, and under others a 0 is a chip's number or a code. */
static bool is_switched_off(struct substring title, struct substring cell) {
    if (has_word_among(title, WORDS("skip", "ignore", "disable", "disabled"))) {
        return false;
    }
    if (token_is(cell, "0")) {
        return !has_word_among(title, WORDS("status", "cs", "part", "ic", "target", "variant"));
    }
    return token_among(cell, WORDS("no", "n", "false", "off", "disabled", "unused", "skip",
                                   "obsolete", "removed", "deleted", "inactive", "not used"));
}

/* Why a cell makes its row something other than a write to this chip, or NULL. */
static const char *objection_of(const struct table_column *column, struct substring cell) {
    switch (column->use) {
    case USE_DIRECTION:
        if (token_among(cell, WORDS("delay", "wait", "sleep"))) {
            return "may be a delay";
        }
        return token_among(cell, WORDS("r", "rd", "ro", "read", "verify", "check", "poll"))
                   ? "may be a read"
                   : NULL;
    case USE_SWITCH:
        return is_switched_off(column->title, cell) ? "may be switched off" : NULL;
    case USE_DEVICE:
        return same_token(cell, column->first) ? NULL : "may be for another chip than the first";
    default:
        return NULL;
    }
}

static void count_cell(const struct row_check *row, struct table_column *column,
                       struct substring cell) {
    if (column->use == USE_SWITCH) {
        if (!column->differing.start && !same_token(cell, column->first)) {
            column->differing = cell;
        }
        column->cells++;
        column->usual_cells +=
            cell.length <= strlen("FALSCH") && likeness_of(cell) != LIKE_A_MARKED_NUMBER &&
            (same_token(cell, column->first) || same_token(cell, column->differing));
    } else if (column->use == USE_UNKNOWN && cell.length > 1) {
        if (!column->differing.start && differs(column, cell, row->value)) {
            column->differing = cell;
        }
        column->cells++;
        column->usual_cells += same_token(cell, row->value_text);
    }
}

static void check_other_cell(struct row_check *row, size_t index, struct substring cell) {
    struct table_column *column = &row->heading->columns[index];
    const char *objection = objection_of(column, cell);
    if (objection) {
        add_help(refuse_token(row->reader, cell, "this row %s", objection), WHAT_TO_KEEP);
    } else if (is_rival(row, index, cell)) {
        row->stops = !is_unlikely_rival(row, index, cell);
        if (row->stops || row->reader->diagnostics->left_out == 0) {
            report_rival(row->reader, row->heading, index, cell, row->stops);
        }
        column->use = USE_OTHER_NUMBER;
    } else {
        check_bits(row, column, cell);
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
        count_cell(row, column, cell);
        if (cell.length > 0) {
            check_other_cell(row, i, cell);
        }
    }
}

bool check_columns(struct input_reader *reader, struct table_heading *heading,
                   const struct table_cells *cells, uint32_t address, uint32_t value) {
    struct row_check row = {reader, heading, address, value, cell_text(cells, heading->value),
                            false};
    check_alignment(&row, cells);
    check_other_columns(&row, cells);
    heading->last_address = address;
    return !row.stops;
}

/* A column of flags has mostly two short texts, though marks and languages differ too much to say
 * which one switches a row off. A column of another mode's values has mostly the same ones. */
void finish_columns(struct input_reader *reader, const struct table_heading *heading) {
    for (size_t i = 0; i < heading->count && reader->diagnostics->left_out == 0; i++) {
        const struct table_column *column = &heading->columns[i];
        if (!column->differing.start || 2 * column->usual_cells < column->cells) {
            continue;
        }
        if (column->use == USE_UNKNOWN) {
            report_rival(reader, heading, i, column->differing, true);
        } else if (column->use == USE_SWITCH && !has_word_among(column->title, WORDS("status"))) {
            add_help(report(reader->diagnostics, RULE_ASSUMED,
                            token_span(reader, column->differing),
                            "every row is read as a write, though they differ under '%s'",
                            token_quote(reader, column->title)),
                     "delete the rows that are not sent, and then this column");
        }
    }
}
