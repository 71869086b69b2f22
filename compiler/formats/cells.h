/* Splits a line of a table into cells, leaving out its comments and quotes. */
#pragma once

#include "compiler/formats/reader.h"

enum { MAX_CELLS = 32 }; /* Any after these are remarks. */

struct cell {
    struct token text;
    /* The strongest separator before it: one of ",;|:=", or else a tab or a space. */
    char separator;
    bool after_gap; /* An empty cell came before it, and was left out. */
};

struct cells {
    struct cell items[MAX_CELLS];
    size_t count;
};

/* Splits the line at `cursor`, and gives the start of the next. With a `delimiter`, that alone
 * parts cells, which may then be empty or hold spaces; with 0, every separator does. */
const char *split_cells(struct reader *reader, const char *cursor, char delimiter,
                        struct cells *cells);
