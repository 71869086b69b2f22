/* Finds a row that stands out from the others, as a title would. */
#include "compiler/formats/table/titles.h"

#include "compiler/formats/table/cells.h"

#include <string.h>

static bool is_marked(struct substring number) {
    return number.length > 0 && number_in_cell(number, 16).marked;
}

static bool is_padded(struct substring number) {
    enum { SHORTEST_PADDED = 6 };
    return number.length >= SHORTEST_PADDED && number.start[0] == '0' && !is_marked(number);
}

static bool is_all_letters(struct substring number) {
    size_t letters = 0;
    while (letters < number.length && digit_value(number.start[letters]) >= 10) {
        letters++;
    }
    return letters == number.length;
}

void note_row(struct title_evidence *evidence, const struct substring row[2], bool has_heading) {
    const struct substring *shortest = evidence->wordlike;
    const bool is_numbered_word =
        row[0].length == 1 && row[1].length >= strlen("CCD") && is_all_letters(row[1]);
    const bool is_word = is_all_letters(row[0]);
    const bool has_mark = is_marked(row[0]) || is_marked(row[1]);
    if (evidence->rows < 2) {
        memcpy(evidence->rows == 0 ? evidence->first : evidence->second, row, 2 * sizeof *row);
    }
    if (evidence->rows++ == 0) {
        evidence->has_heading = has_heading;
    }
    if ((is_word || is_numbered_word) && !has_mark &&
        (!shortest[0].start ||
         row[0].length + row[1].length < shortest[0].length + shortest[1].length)) {
        memcpy(evidence->wordlike, row, 2 * sizeof *row);
    }
    struct substring *longest = &evidence->longest[is_word];
    *longest = row[0].length > longest->length ? row[0] : *longest;
    evidence->marked_rows += has_mark;
    for (size_t i = 0; i < 2; i++) {
        if (!evidence->styled[i].start && (is_marked(row[i]) || is_padded(row[i]))) {
            evidence->styled[i] = row[i];
        }
    }
}

/* Whether a row lacks the marks or the padding of others. One that begins with a digit may simply
 * leave a small second number unmarked. */
static bool stands_out(const struct substring row[2], const struct substring others[2],
                       bool marks_are_usual) {
    bool differs = marks_are_usual &&
                   (is_marked(others[0]) || (is_marked(others[1]) && is_all_letters(row[0])));
    for (size_t i = 0; i < 2; i++) {
        differs |= is_padded(others[i]) && row[i].length < others[i].length;
    }
    return differs && !is_marked(row[0]) && !is_marked(row[1]);
}

bool check_titles(struct input_reader *reader, const struct title_evidence *evidence) {
    const struct substring *first = evidence->first;
    const bool marks_are_usual = 2 * evidence->marked_rows >= evidence->rows;
    const struct substring *title = NULL;
    /* A padded table may still select its bank with a lone digit. */
    const bool is_usual = !marks_are_usual && first[0].length == evidence->second[0].length &&
                          first[1].length == 1 && !is_all_letters(first[0]);
    if (!evidence->has_heading && !is_usual &&
        ((is_all_letters(first[0]) && is_all_letters(first[1])) ||
         stands_out(first, evidence->second, marks_are_usual))) {
        title = first;
    } else if (evidence->wordlike[0].start &&
               stands_out(evidence->wordlike, evidence->styled, marks_are_usual)) {
        title = evidence->wordlike;
    } else if (evidence->longest[1].length == strlen("CCD") && evidence->longest[0].length == 2) {
        title = &evidence->longest[1];
    }
    if (title) {
        add_help(refuse_token(reader, title[0],
                              "this line can be read two ways: as a row, or as a title"),
                 "write 0x before the numbers of a row, put '#' before a title, or head the "
                 "columns 'Address' and 'Value'");
    }
    return !title;
}
