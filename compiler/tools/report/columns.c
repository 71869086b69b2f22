/* The functions of columns.h. */
#include "compiler/tools/report/columns.h"

#include "compiler/base/utf8.h"

#include <string.h>

void add_row(struct columns *columns, const char *const *cells) {
    for (size_t column = 0; columns->alignment[column] != '\0'; column++) {
        LIST_PUSH(columns->arena, columns->cells, cells[column]);
    }
}

static size_t width_of(const char *cell) {
    const char *end = cell + strlen(cell);
    size_t width = 0;
    while (cell < end) {
        width += character_width(utf8_next(&cell, end));
    }
    return width;
}

void write_columns(struct text *out, const struct columns *columns, size_t indent) {
    size_t count = strlen(columns->alignment);
    size_t *widths = NEW_ARRAY(columns->arena, size_t, count);
    for (size_t index = 0; index < columns->cells.count; index++) {
        size_t width = width_of(columns->cells.items[index]);
        widths[index % count] = width > widths[index % count] ? width : widths[index % count];
    }
    /* Spaces wait for a cell to follow them, so that no line ends in one. */
    size_t spaces = indent;
    for (size_t index = 0; index < columns->cells.count; index++) {
        const char *cell = columns->cells.items[index];
        size_t padding = widths[index % count] - width_of(cell);
        bool to_right = columns->alignment[index % count] == 'r';
        spaces += to_right ? padding : 0;
        if (*cell != '\0') {
            text_add_repeated(out, ' ', spaces);
            text_add(out, cell);
            spaces = 0;
        }
        spaces += 2 + (to_right ? 0 : padding);
        if (index % count == count - 1) {
            text_add_char(out, '\n');
            spaces = indent;
        }
    }
}
