/* A table's line as cells, and a cell as a number. */
#pragma once

#include "compiler/formats/reader.h"

enum { MAX_CELLS = 64 };       /* Any further cells are ignored. */
enum { ADDRESS_LIMIT = 4096 }; /* Every chip's addresses are below this. */

/* A delimiter is a character, or one of these. */
enum {
    /* Blanks and all of ",;|:=" part the cells, none is empty, and comments are left out. With
     * any other delimiter, comment marks are text. */
    ANY_SEPARATOR,
    WIDE_GAP, /* A tab, or several spaces. */
    ANY_GAP   /* Any run of blanks. */
};

struct table_cell {
    struct substring text; /* Without its quotes and padding. */
    /* With ANY_SEPARATOR, the strongest one before it: one of ",;|:=", or else a tab or a space. */
    char separator;
    char link;      /* '>' after an arrow that points to it, '-' after a dash, or else 0. */
    bool after_gap; /* An empty cell came before it, and was left out. */
};

struct table_cells {
    struct table_cell items[MAX_CELLS];
    size_t count;
    struct substring line;     /* More than one, if a quote or a comment runs on. */
    struct substring unclosed; /* A quote or comment that never ends, if there is one. */
    bool keeps_to_line;
};

/* Splits the line at `cursor`, and gives the start of the next. */
const char *split_cells(const char *cursor, char delimiter, struct table_cells *cells);
/* The same for a comment's line, beyond which no quote or other comment runs on. */
void split_one_line(const char *cursor, char delimiter, struct table_cells *cells);
/* An empty text, at the line's end, for a cell that the line lacks. */
struct substring cell_text(const struct table_cells *cells, size_t index);

/* In any letter case, and with more after it. */
bool has_prefix(struct substring text, const char *prefix);
size_t count_if(struct substring text, bool (*test)(char));

struct cell_number {
    enum digits_result result;
    uint32_t value;
    bool marked; /* It says its own base, as 0x1A, 1Ah and 8'd26 do. */
};

/* `base` is that of a number without a mark. */
struct cell_number number_in_cell(struct substring text, unsigned base);
bool is_number(struct substring text);
/* Whether the two parts, side by side in either order, make up the whole. */
bool packs(uint64_t whole, const uint32_t parts[2]);
