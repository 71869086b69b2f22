/* Reads a C array of addresses and values, in a source file that may hold other things too.
 *
 * Numbers mean what they mean to a C compiler. What only a compiler could work out (a macro, a
 * sum, a conditional row) is refused. */
#include "compiler/formats/reader.h"

#include <string.h>

struct array_reader {
    struct input_reader *reader;
    struct substring token; /* The current token: empty at the file's end. */
    const char *cursor;     /* What follows it. */
};

static size_t token_length(const char *start) {
    const char *end = start + 1;
    if (*start == '"' || *start == '\'' || *start == '#') {
        char close = (char)(*start == '#' ? '\n' : *start);
        while (*end && *end != '\n' && *end != close) {
            end += end[0] == '\\' && end[1] ? 2 : 1;
        }
        end += *end == close && close != '\n';
    } else if (is_name_character(*start)) {
        while (is_name_character(*end)) {
            end++;
        }
    } else {
        while (((unsigned char)*end & 0xC0) == 0x80) {
            end++; /* The rest of a character in UTF-8. */
        }
    }
    return (size_t)(end - start);
}

/* A token is a name or number, a string, a whole preprocessor line, or one other character. */
static void advance(struct array_reader *array) {
    const char *start = skip_comments(array->cursor, false);
    if (starts_with(start, "/*")) {
        refuse_token(array->reader, (struct substring){start, 2}, "this comment is never closed");
        start += strlen(start);
    }
    array->token = (struct substring){start, *start ? token_length(start) : 0};
    array->cursor = start + array->token.length;
}

static bool accept(struct array_reader *array, char character) {
    bool found = array->token.start[0] == character;
    if (found) {
        advance(array);
    }
    return found;
}

/* Always gives false. */
static bool expected(struct array_reader *array, const char *what) {
    struct input_reader *reader = array->reader;
    if (reader->diagnostics->errors > 0) {
        return false;
    }
    if (array->token.length == 0) {
        refuse_token(reader, end_of_text(reader), "the file is cut short: expected %s", what);
        return false;
    }
    add_help(refuse_token(reader, array->token, "expected %s, not '%s'", what,
                          token_quote(reader, array->token)),
             "each row must be two plain numbers; 'cc -E' expands macros and #if");
    return false;
}

static bool expect(struct array_reader *array, char character) {
    return accept(array, character) || expected(array, (char[]){'\'', character, '\'', '\0'});
}

static bool read_number(struct array_reader *array, uint32_t *value) {
    struct substring digits = array->token;
    if (!is_digit(digits.start[0])) {
        return expected(array, "a number");
    }
    while (strchr("uUlL", digits.start[digits.length - 1])) {
        digits.length--;
    }
    unsigned base = digits.start[0] == '0' ? 8 : 10;
    char letter = lower_case(digits.start[1]);
    if (base == 8 && (letter == 'x' || letter == 'b')) {
        base = letter == 'x' ? 16 : 2;
        digits = (struct substring){digits.start + 2, digits.length - 2};
    }
    enum digits_result result = read_digits(digits, base, value);
    if (result != DIGITS_READ) {
        refuse_token(array->reader, array->token, "'%s' %s",
                     token_quote(array->reader, array->token),
                     result == DIGITS_TOO_LARGE ? "has more than 32 bits" : "is not a number in C");
        return false;
    }
    advance(array);
    return true;
}

/* Reads one number of a row. A designator such as `.value =` overrides its position. */
static bool read_member(struct array_reader *array, enum column_role *column, uint32_t *value) {
    if (accept(array, '.')) {
        enum column_role named = column_named(array->token);
        if (named == COLUMN_OTHER || named == COLUMN_BANK) {
            return expected(array, "a member such as 'address' or 'value'");
        }
        *column = named == COLUMN_VALUE ? COLUMN_VALUE : COLUMN_ADDRESS;
        advance(array);
        if (!expect(array, '=')) {
            return false;
        }
    }
    return read_number(array, value);
}

/* A row may have braces of its own or, as C allows, none. */
static bool read_row(struct array_reader *array) {
    struct substring whole = array->token;
    bool braced = accept(array, '{');
    enum column_role columns[2] = {COLUMN_ADDRESS, COLUMN_VALUE};
    uint32_t numbers[2] = {0};
    if (!read_member(array, &columns[0], &numbers[0]) || !expect(array, ',')) {
        return false;
    }
    whole.length = (size_t)(array->cursor - whole.start);
    if (!read_member(array, &columns[1], &numbers[1])) {
        return false;
    }
    if (columns[0] == columns[1]) {
        refuse_token(array->reader, whole, "this row needs one address and one value");
        return false;
    }
    if (braced && accept(array, ',') && accept(array, '"')) {
        accept(array, ','); /* A string after the numbers is a remark. */
    }
    size_t value = columns[1] == COLUMN_VALUE;
    LIST_PUSH(
        array->reader->arena, array->reader->recording->rows,
        (struct table_row){numbers[1 - value], numbers[value], token_span(array->reader, whole)});
    return !braced || expect(array, '}');
}

/* `close` is '}', or zero for rows that a file holds alone, to be included between braces. */
static bool read_rows(struct array_reader *array, char close) {
    while (array->token.start[0] != close) {
        if (!read_row(array) || (array->token.start[0] != close && !expect(array, ','))) {
            return false;
        }
    }
    return true;
}

void read_array(struct input_reader *reader) {
    struct array_reader array = {.reader = reader, .cursor = reader->source->text};
    struct substring first = {0};
    advance(&array);
    if (array.token.start[0] == '{') {
        bool enclosed = *skip_comments(array.cursor, false) == '{';
        if (enclosed) {
            advance(&array);
        }
        first = array.token;
        read_rows(&array, enclosed ? '}' : '\0');
    }
    while (array.token.length > 0 && reader->diagnostics->errors == 0) {
        if (!accept(&array, '=')) {
            advance(&array);
        } else if (array.token.start[0] == '{' && first.start) {
            struct diagnostic *message = refuse_token(
                reader, array.token, "this is a second array, and either could be the table");
            add_note(message, token_span(reader, first), "this is the first");
            add_help(message, "keep one, or join them in the order in which they are sent");
        } else if (array.token.start[0] == '{') {
            first = array.token;
            advance(&array);
            read_rows(&array, '}');
        }
    }
    if (reader->recording->rows.count == 0 && reader->diagnostics->errors == 0) {
        report(reader->diagnostics, RULE_MISSING, NO_SPAN,
               "the file has no array of addresses and values");
    }
}
