/* A table in plain text, with each column as wide as its widest cell. */
#pragma once

#include "compiler/base/text.h"

struct columns {
    struct arena *arena;
    const char *alignment; /* A letter for each column: 'l' or 'r'. */
    LIST(const char *) cells;
};

/* Takes one cell for each column. */
#define ADD_ROW(columns, ...) add_row(columns, (const char *const[]){__VA_ARGS__})
void add_row(struct columns *columns, const char *const *cells);
void write_columns(struct text *out, const struct columns *columns, size_t indent);
