/* The writes of a table, packed so that they take less memory than its text. */
#pragma once

#include "compiler/base/source.h"

struct table_row {
    uint32_t address;
    uint32_t value;
    struct span span;
    bool begins_section; /* A title, a comment or a blank line parts it from the row before. */
};

struct row_block;

/* Empty when zeroed. */
struct table_rows {
    struct row_block *first;
    struct row_block *last;
    size_t count;
    uint32_t last_start; /* Of the last row's span. */
};

/* Start one as `struct row_cursor cursor = {.block = rows.first};`. */
struct row_cursor {
    const struct row_block *block;
    size_t offset;
    uint32_t last_start;
};

void rows_add(struct arena *arena, struct table_rows *rows, struct table_row row);
/* False after the last. */
bool rows_next(struct row_cursor *at, struct table_row *row);
