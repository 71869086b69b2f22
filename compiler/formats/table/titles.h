/* Some titles and headings are made of hexadecimal digits, as "CCD 2", "D,A" and "0,1" are. Only
 * the way in which the other rows are written tells them from rows. */
#pragma once

#include "compiler/formats/reader.h"

/* Empty when zeroed. Each pair has a row's two numbers, in the order of the text. */
struct title_evidence {
    size_t rows;
    size_t marked_rows;
    bool has_heading; /* Above the first row. */
    struct substring first[2];
    struct substring second[2];
    struct substring wordlike[2]; /* The shortest unmarked row with a number of only letters. */
    struct substring styled[2];   /* Of each column: the first with a mark or with padding. */
    /* The longest of the rows' first numbers: with a digit, and of letters alone. */
    struct substring longest[2];
};

void note_row(struct title_evidence *evidence, const struct substring row[2], bool has_heading);
/* False, with a message, if a row could be a title. */
bool check_titles(struct input_reader *reader, const struct title_evidence *evidence);
