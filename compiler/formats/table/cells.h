/* A table's line as cells, and a cell as a number. */
#pragma once

#include "compiler/formats/reader.h"

enum { MAX_CELLS = 64 }; /* Any further cells are ignored. */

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
    bool after_gap; /* An empty cell came before it, and was left out. */
};

struct table_cells {
    struct table_cell items[MAX_CELLS];
    size_t count;
    struct substring line;     /* More than one, if a quote or a comment runs on. */
    struct substring unclosed; /* A quote or comment that never ends, if there is one. */
};

/* Splits the line at `cursor`, and gives the start of the next. */
const char *split_cells(const char *cursor, char delimiter, struct table_cells *cells);
/* An empty text, at the line's end, for a cell that the line lacks. */
struct substring cell_text(const struct table_cells *cells, size_t index);

size_t count_if(struct substring text, bool (*test)(char));

struct cell_number {
    enum digits_result result;
    uint32_t value;
    bool marked; /* It says its own base, as 0x1A, 1Ah and 8'd26 do. */
};

/* `base` is that of a number without a mark. */
struct cell_number number_in_cell(struct substring text, unsigned base);
bool is_number(struct substring text);

/* How much a word is like a number of a row, even a mistyped one such as Ox16 or l4. */
enum likeness { LIKE_A_WORD, LIKE_A_BARE_NUMBER, LIKE_A_MARKED_NUMBER };
enum likeness likeness_of(struct substring word);
/* Whether a line begins with a date or a gain, though "14 Feb" and "12 dB" are hexadecimal. */
bool begins_as_prose(struct substring line);
/* Whether anything in the text could be an address and a value. */
bool could_hold_write(struct substring text);
/* Warns of a row's remark that seems to add a write, or to change one. */
void check_remark(struct input_reader *reader, struct substring remark);
