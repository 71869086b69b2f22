/* Without columns to count, only the way in which a row is written shows where its numbers end, and
 * which of them is the address. */
#include "compiler/formats/table/loose_rows.h"

#include "compiler/formats/table/prose.h"

#include <string.h>

#define HOW_TO_WRITE_A_ROW                                                                         \
    "a row is an address and a value; put '#' before a remark, or name the two columns with a "    \
    "heading or --columns"

/* From a cell to the end of the last one. */
static struct substring cells_from(const struct table_cells *cells, size_t index) {
    const struct substring last = cells->items[cells->count - 1].text;
    const char *start = cells->items[index].text.start;
    return (struct substring){start, (size_t)(last.start - start) + last.length};
}

static bool has_mark_or_zero(struct substring number) {
    return number.start[0] == '0' || number_in_cell(number, 16).marked;
}

/* Whether a third cell may be a number of the row, and not the start of a remark. A mark or a
 * leading zero sets the value apart from a word such as "AFE", and from a quantity. */
static bool has_third_number(const struct table_cells *cells) {
    const struct table_cell *third = &cells->items[2];
    const bool is_remark = has_mark_or_zero(cells->items[1].text) &&
                           ((likeness_of(third->text) == LIKE_A_WORD && third->text.length > 2) ||
                            begins_with_quantity(cells_from(cells, 2)));
    const bool words_follow = cells->count > 3 && cells->items[3].separator == ' ';
    return is_number(third->text) && !is_remark &&
           (!words_follow || (third->separator == ' ' && is_digit(third->text.start[0])));
}

/* Whether words share the value's cell, as in "35,17 mA", where they may be its unit. */
static bool shares_value_cell(const struct table_cells *cells) {
    return cells->items[1].separator != ' ' && cells->items[2].separator == ' ' &&
           !has_mark_or_zero(cells->items[1].text);
}

/* As in "35 17 mA" and "0x35 0x2900 + 0x24"; or, where words follow a third number, in a value of
 * several bytes and in a row that begins with its own number. */
static bool may_continue_value(const struct table_cells *cells) {
    const struct table_cell *third = &cells->items[2];
    const bool is_marked = likeness_of(cells->items[1].text) == LIKE_A_MARKED_NUMBER;
    if (is_marked ? likeness_of(third->text) == LIKE_A_MARKED_NUMBER &&
                        likeness_of(cells->items[0].text) != LIKE_A_MARKED_NUMBER
                  : third->separator != ',' && likeness_of(third->text) != LIKE_A_WORD &&
                        is_number(third->text) && likeness_of(cell_text(cells, 3)) != LIKE_A_WORD &&
                        !begins_with_quantity(cells_from(cells, 2))) {
        return true;
    }
    if (third->separator == ' ' && !has_mark_or_zero(cells->items[1].text) &&
        is_unit(third->text)) {
        return true;
    }
    return cells->count > 3 && token_among(third->text, WORDS("+", "<<", ">>", "&", "^", "or")) &&
           is_number(cells->items[3].text) && !begins_with_quantity(cells_from(cells, 3));
}

static bool is_written_alike(struct substring left, struct substring right) {
    return left.length == right.length && is_number(left) && likeness_of(left) != LIKE_A_WORD &&
           (likeness_of(left) == LIKE_A_MARKED_NUMBER) == number_in_cell(right, 16).marked;
}

static bool has_second_write(const struct table_cells *cells) {
    for (size_t i = 3; i < cells->count; i++) {
        if (is_written_alike(cells->items[i - 1].text, cells->items[0].text) &&
            is_written_alike(cells->items[i].text, cells->items[1].text)) {
            return true;
        }
    }
    return false;
}

static void refuse_cell(struct input_reader *reader, struct substring cell, const char *ambiguity) {
    refuse_ambiguity(reader, cell, "row", ambiguity, HOW_TO_WRITE_A_ROW);
}

static void check_rest(struct input_reader *reader, const struct table_cells *cells,
                       const uint32_t row[2]) {
    const struct substring third = cells->items[2].text;
    const bool is_comment = cells->items[2].separator == ';' && cells->items[1].separator != ';';
    if (!is_comment && has_third_number(cells)) {
        refuse_cell(reader, third, "it has a third number");
    } else if (shares_value_cell(cells)) {
        refuse_cell(reader, third, "this may be the value's unit");
    } else if (!is_comment && may_continue_value(cells)) {
        refuse_cell(reader, third, "this may be a remark, or part of the value");
    } else if (!is_comment && has_second_write(cells)) {
        refuse_cell(reader, third, "its remark may hold another write");
    } else if (has_second_write(cells)) {
        doubt_token(reader, third, "this is read as a remark, though it may hold another write",
                    HOW_TO_WRITE_A_ROW);
    } else if (!is_comment) {
        check_remark(reader, cells_from(cells, 2), row);
    }
}

/* A ROM is listed by its index, with a lone digit before each word. */
static bool is_counted(const struct loose_rows *rows, const struct table_cells *cells) {
    const struct substring first = cells->items[0].text;
    const char from = rows->first.start[0];
    return first.length == 1 && from <= '1' && (size_t)(first.start[0] - from) == rows->count &&
           number_in_cell(cells->items[1].text, 16).marked;
}

void check_loose_row(struct input_reader *reader, struct loose_rows *rows,
                     const struct table_cells *cells, const uint32_t row[2],
                     struct substring title) {
    const struct table_cell *items = cells->items;
    if (items[1].after_gap) {
        refuse_cell(reader, items[1].text, "its second cell is empty");
    } else if (cells->count > 2) {
        check_rest(reader, cells, row);
    }
    if (rows->count == 0) {
        rows->first = items[0].text;
        rows->has_arrow = items[1].link == '>';
        if (title.start && may_be_other_heading(title.start, items[1].separator)) {
            rows->other_heading = title;
        }
    }
    if ((items[0].link == '-' || items[1].link == '-') && rows->dashed++ == 0) {
        rows->first_dashed = cells->line;
    }
    rows->has_large_value |= row[1] >= ADDRESS_LIMIT;
    rows->has_wider_value |= items[1].text.length > items[0].text.length + 1;
    rows->counted += is_counted(rows, cells);
    rows->count++;
}

void finish_loose_rows(struct input_reader *reader, const struct loose_rows *rows) {
    const char *how_to_order =
        "head the columns 'Address' and 'Value', in the order that they have";
    if (rows->dashed > 0 && rows->dashed < rows->count) {
        refuse_ambiguity(reader, rows->first_dashed, "line", "as a row, or as a remark or a range",
                         "write a row as the others are written, or put '#' before a remark");
    } else if (rows->has_heading) {
        return;
    } else if (rows->count > 1 && rows->counted == rows->count) {
        doubt_token(reader, rows->first,
                    "the first numbers are read as addresses, though they may only count the rows",
                    "if they are addresses, head the columns 'Address' and 'Value'");
    } else if (rows->other_heading.start && !rows->has_large_value) {
        doubt_token(reader, rows->other_heading,
                    "this heading is not understood, so the addresses are taken to come first",
                    how_to_order);
    } else if (rows->has_arrow && !rows->has_wider_value && !rows->has_large_value) {
        doubt_token(reader, rows->first,
                    "this is read as the address, though the arrow may send it to the other number",
                    how_to_order);
    }
}
