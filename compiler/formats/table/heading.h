/* What a table's heading says of the rows below it. */
#pragma once

#include "compiler/formats/table/cells.h"

/* What a column can tell of the write in a row. */
enum column_use {
    USE_UNKNOWN,
    USE_REMARK,       /* Nothing: a name or a note. */
    USE_OTHER_NUMBER, /* Nothing, though it holds numbers: a row's number or a default. */
    USE_ADDRESS,      /* It could be the address, */
    USE_VALUE,        /* or the value, */
    USE_LESSER_VALUE, /* though another column has a plainer title. */
    USE_BANK,
    USE_BITS,       /* Which bits of the register the value is for: as a range or a count, */
    USE_LOWEST_BIT, /* by where they begin, */
    USE_MASK,       /* or as a mask. */
    USE_DIRECTION,  /* Whether the row is a read. */
    USE_SWITCH,     /* Whether the row is sent. */
    USE_DEVICE      /* Which chip it is sent to. */
};

struct table_column {
    struct substring title;
    enum column_use use;
    unsigned base; /* 0 unless the title gives one. */
    /* The rest is what its cells have shown so far. */
    struct substring first;
    struct substring differing; /* The first unlike that one or, among numbers, unlike the value. */
    size_t cells;
    size_t usual_cells;  /* Those like either of the two or, among numbers, like the value. */
    bool had_upper_bits; /* In the row before. */
};

struct table_heading {
    /* With ANY_SEPARATOR a row begins with its two numbers, and these are its only two columns. */
    char delimiter;
    char own_delimiter; /* That of the heading's own line. */
    struct table_column columns[MAX_CELLS];
    size_t count;
    size_t address;
    size_t value;
    uint32_t last_address;
};

/* As "Default value" does. */
bool names_default(struct substring title);
/* The heading that a table without one is taken to have: an address, and then a value. */
void default_heading(struct table_heading *heading);
/* Fills in the heading and gives the start of the next line, or else gives NULL. `chosen` has what
 * the user called the address and value columns, or NULLs. A comment is a heading only if the rows
 * below fit it. */
const char *read_heading_line(const char *line, bool is_comment, const char *const chosen[2],
                              struct table_heading *heading);
/* For a table without a heading. False unless the line has numbers in the chosen columns. */
bool number_columns(const char *line, const char *const chosen[2], struct table_heading *heading);
/* For a line next to the heading, such as "(hex),(dec)". False unless it gives a column's base. */
bool take_bases(const char *line, struct table_heading *heading);
/* Whether a line that is no known heading has two titles, which may put the value first. */
bool may_be_other_heading(const char *line, char separator);
