/* The cells of a table's line, however its author separated, quoted and annotated them. */
#include "compiler/formats/cells.h"

#include <string.h>

static bool is_mark(char character) {
    return character == ',' || character == ';' || character == '|' || character == ':' ||
           character == '=';
}

static bool ends_line(const char *cursor) {
    return *cursor == '\0' || *cursor == '\n' || *cursor == '#' ||
           (cursor[0] == '/' && cursor[1] == '/');
}

static bool opens_comment(const char *cursor) {
    return cursor[0] == '/' && cursor[1] == '*';
}

/* Past the closing `mark` of what opens at `start`, or at the text's end with a message. */
static const char *past_closing(struct reader *reader, struct token start, const char *mark,
                                const char *what) {
    const char *close = strstr(start.start + start.length, mark);
    if (close) {
        return close + strlen(mark);
    }
    refuse_token(reader, start, "this %s is never closed", what);
    return reader->source->text + reader->source->length;
}

/* Blanks and comments, but not the delimiter. */
static const char *skip_padding(struct reader *reader, const char *cursor, char delimiter) {
    for (;;) {
        if (opens_comment(cursor)) {
            cursor = past_closing(reader, (struct token){cursor, 2}, "*/", "comment");
        } else if (is_blank(*cursor) && *cursor != '\n' && *cursor != delimiter) {
            cursor++;
        } else {
            return cursor;
        }
    }
}

static const char *skip_separators(struct reader *reader, const char *cursor, struct cell *cell) {
    for (cursor = skip_padding(reader, cursor, '\t'); *cursor == '\t' || is_mark(*cursor);
         cursor = skip_padding(reader, cursor + 1, '\t')) {
        /* A spreadsheet keeps leading zeros as ="0010". */
        if (!is_mark(cell->separator)) {
            cell->separator = *cursor;
        } else if (*cursor == cell->separator && cursor[1] != '"') {
            cell->after_gap = true;
        }
    }
    return cursor;
}

static struct token trimmed(const char *start, const char *end) {
    while (start < end && (is_blank(*start) || *start == '\'')) {
        start++;
    }
    while (end > start && (is_blank(end[-1]) || end[-1] == '\'')) {
        end--;
    }
    return (struct token){start, (size_t)(end - start)};
}

static const char *read_cell(struct reader *reader, const char *cursor, char delimiter,
                             struct token *text) {
    cursor += cursor[0] == '=' && cursor[1] == '"';
    const char *start = cursor;
    const char *quote_end = NULL;
    while (*cursor == '"') { /* Within quotes, two of them stand for one. */
        cursor = quote_end = past_closing(reader, (struct token){cursor, 1}, "\"", "quote");
    }
    while (!ends_line(cursor) && !opens_comment(cursor) &&
           (delimiter ? *cursor != delimiter : !is_blank(*cursor) && !is_mark(*cursor))) {
        cursor++;
    }
    bool quoted = quote_end && quote_end > start + 1 && trimmed(quote_end, cursor).length == 0;
    *text = quoted ? trimmed(start + 1, quote_end - 1) : trimmed(start, cursor);
    return cursor;
}

const char *split_cells(struct reader *reader, const char *cursor, char delimiter,
                        struct cells *cells) {
    bool skipped_empty = false;
    cells->count = 0;
    for (;;) {
        struct cell cell = {.separator = (char)(delimiter ? delimiter : ' '),
                            .after_gap = skipped_empty};
        cursor = delimiter ? skip_padding(reader, cursor, delimiter)
                           : skip_separators(reader, cursor, &cell);
        if (ends_line(cursor)) {
            break;
        }
        cursor = read_cell(reader, cursor, delimiter, &cell.text);
        skipped_empty = !delimiter && cell.text.length == 0;
        if (cells->count < MAX_CELLS && !skipped_empty) {
            cells->items[cells->count++] = cell;
        }
        if (delimiter) {
            cursor = skip_padding(reader, cursor, delimiter);
            cursor += *cursor == delimiter;
        }
    }
    cursor += strcspn(cursor, "\n");
    return cursor + (*cursor == '\n');
}
