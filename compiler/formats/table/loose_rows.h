/* The checks of rows whose columns are not counted: two numbers, and then any remark. */
#pragma once

#include "compiler/formats/table/heading.h"

/* What the rows together show of their form. Empty when zeroed. */
struct loose_rows {
    size_t count;
    struct substring first;         /* The first row's first number. */
    struct substring other_heading; /* A line above it that may put the value first. */
    bool has_heading;               /* One that was understood stands above it. */
    bool has_arrow;                 /* It points to its second number. */
    bool has_large_value;           /* Some second number is too large to be an address. */
    bool has_wider_value;           /* Or it is written with several more digits than the first. */
    size_t counted;                 /* Those whose first number is their place in the table. */
    size_t dashed;                  /* Those with a dash before either number, */
    struct substring first_dashed;  /* and the first of them. */
};

/* `row` has the address and the value that were read. `title` is the last line of words above, or
 * an empty text. */
void check_loose_row(struct input_reader *reader, struct loose_rows *rows,
                     const struct table_cells *cells, const uint32_t row[2],
                     struct substring title);
/* For what only all the rows show. */
void finish_loose_rows(struct input_reader *reader, const struct loose_rows *rows);
