/* Reads an array's rows as writes. What only a compiler could work out, such as a call, is refused.
 */
#include "compiler/formats/table/code_array.h"

#include "compiler/formats/table/code_expression.h"

#include <string.h>

#define OPENERS "{[("

struct array_reader {
    struct code_tokens *code;
    struct substring value_first;
    size_t bare_rows; /* Those without brackets of their own. */
    bool doubted;     /* There has been a warning that the numbers may not be pairs. */
    bool has_key[ADDRESS_LIMIT];
};

static char closer_of(char opener) {
    return (char)(opener == '{' ? '}' : opener == '[' ? ']' : ')');
}

bool opens_table(struct substring token) {
    enum { TOKENS_TRIED = 256 };
    if (token_is(token, "(")) { /* Most are arithmetic. */
        const struct substring inner = token_after(token);
        return token_begins_with(inner, "[(") && token_is(token_after(token_after(inner)), ",");
    }
    if (!token_begins_with(token, "{[")) {
        return false;
    }
    size_t depth = 1;
    struct substring next = token_after(token);
    /* Members or keys that are neither an address nor a value, as in `{.len = 4}`, describe
     * something else. */
    const struct substring member = token_is(next, ".") ? token_after(next) : next;
    if (token_begins_with(next, ".\"'") && token_begins_with(token_after(member), "=:") &&
        !is_digit(member.start[1]) && column_named(member) == COLUMN_OTHER) {
        return false;
    }
    for (size_t tried = 0; tried < TOKENS_TRIED && depth > 0 && next.length > 0; tried++) {
        const struct substring before = token;
        token = next;
        next = token_after(token);
        depth += token_begins_with(token, OPENERS);
        depth -= token_begins_with(token, "}])");
        const bool is_literal =
            is_digit(token.start[0]) && !token_among(token, WORDS("0", "0x0", "0x00", "0u"));
        const bool begins_row = token_begins_with(before, OPENERS) && token_is(next, ",");
        const bool is_element =
            token_begins_with(before, "{(,=:") && token_begins_with(next, "}]),:");
        if ((is_literal && (is_element || begins_row)) || (is_constant_name(token) && begins_row) ||
            token.start[0] == '#') {
            return true;
        }
    }
    return depth > 0;
}

/* Always gives false. */
static bool expected(const struct code_tokens *code, const char *what) {
    struct input_reader *reader = code->reader;
    if (reader->diagnostics->faults > 0) {
        return false;
    }
    if (code->token.length == 0) {
        refuse_token(reader, end_of_text(reader), "the file is cut short: expected %s", what);
        return false;
    }
    add_help(refuse_token(reader, code->token, "expected %s, not '%s'", what,
                          token_quote(reader, code->token)),
             "each row must be two constants; have the program print its table, if it must be "
             "worked out");
    return false;
}

static bool expect(struct code_tokens *code, char character) {
    return accept_token(code, character) || expected(code, (char[]){'\'', character, '\'', '\0'});
}

static bool read_constant(struct code_tokens *code, uint32_t *value) {
    struct substring after = code->token;
    if (read_expression(code, &after, value)) {
        while (code->token.start < after.start) {
            next_token(code);
        }
        return true;
    }
    const struct cell_number number = constant_of(code, code->token);
    *value = number.value;
    if (number.result == DIGITS_READ) {
        next_token(code);
    } else if (is_digit(code->token.start[0])) {
        refuse_token(code->reader, code->token, "'%s' %s", token_quote(code->reader, code->token),
                     number.result == DIGITS_TOO_LARGE ? "has more than 32 bits"
                                                       : "is not a number in C");
    } else {
        expected(code, "a number");
    }
    return number.result == DIGITS_READ;
}

/* Reads one number of a row. `.value =` or `"value":` before it overrides its position. */
static bool read_member(struct code_tokens *code, enum column_role *column, uint32_t *value) {
    const bool is_key =
        token_begins_with(code->token, "\"'") && token_is(token_after(code->token), ":");
    if (is_key || accept_token(code, '.')) {
        /* Linux's `struct reg_default` has `reg` and `def`. */
        enum column_role named =
            token_is(code->token, "def") ? COLUMN_VALUE : column_named(code->token);
        if (named == COLUMN_OTHER || named == COLUMN_BANK) {
            return expected(code, "a member such as 'address' or 'value'");
        }
        *column = named == COLUMN_VALUE ? COLUMN_VALUE : COLUMN_ADDRESS;
        next_token(code);
        if (!expect(code, is_key ? ':' : '=')) {
            return false;
        }
    }
    return read_constant(code, value);
}

void refuse_order(struct input_reader *reader, struct substring row, struct substring value_first) {
    struct diagnostic *message =
        refuse_token(reader, row, "this can be read two ways: its value may come first");
    add_note(message, token_span(reader, value_first), "here the value is before the address");
    add_help(message, "list the numbers under the heading 'Value,Address', or name the members");
}

/* A flat array may as well be the values alone, or the bytes of transfers. Only its layout, a pair
 * to a line, shows otherwise. */
static void doubt_pairs(struct array_reader *array, struct substring row, bool begins_line) {
    const bool one_line = !memchr(row.start, '\n', row.length);
    if (!array->doubted && (!one_line || (!begins_line && array->bare_rows > 0))) {
        struct input_reader *reader = array->code->reader;
        doubt_token(reader, row,
                    "this array is read as pairs of an address and a value, though its layout "
                    "does not show them",
                    "if it is so, put each pair on a line of its own, or in braces");
        array->doubted = true;
    }
    array->bare_rows++;
}

/* A dictionary keeps a repeated key in its first place, with its last value. */
static void check_key(struct array_reader *array, struct substring row, uint32_t key) {
    if (key < ADDRESS_LIMIT && array->has_key[key]) {
        add_help(
            refuse_token(
                array->code->reader, row,
                "this address is in the dictionary already, so Python would write it only once"),
            "list the writes as pairs, in the order in which they are sent");
    } else if (key < ADDRESS_LIMIT) {
        array->has_key[key] = true;
    }
}

/* Drivers give an address that they do not use to rows such as {TABLE_WAIT_MS, 10}. */
static void check_named_marker(const struct code_tokens *code, struct substring name,
                               uint32_t address) {
    if ((address <= 1 || address >= UINT8_MAX - 1) &&
        has_word_among(name, WORDS("end", "eot", "wait", "delay", "sleep"))) {
        doubt_token(code->reader, name,
                    "this looks like a marker for the driver, but its row is read as a write",
                    "delete the row if it is not sent");
    }
}

/* A row may have brackets of its own or, as C allows, none. */
static bool read_row(struct array_reader *array) {
    struct code_tokens *code = array->code;
    struct substring whole = code->token;
    const bool begins_line = code->begins_line;
    const bool enclosed = token_begins_with(whole, OPENERS) && accept_token(code, whole.start[0]);
    if (enclosed && token_begins_with(code->token, "\"'") &&
        token_is(token_after(code->token), ",")) {
        next_token(code); /* A string before the numbers is the register's name. */
        next_token(code);
    }
    const struct substring first = code->token;
    const bool positional = !token_begins_with(code->token, ".\"'");
    enum column_role columns[2] = {COLUMN_ADDRESS, COLUMN_VALUE};
    uint32_t numbers[2] = {0};
    /* C fills in the zeros of an end marker such as {} or {0}. */
    if (token_is(whole, "{") && token_is(code->token, "0") &&
        token_is(token_after(code->token), "}")) {
        next_token(code);
    }
    if (token_is(whole, "{") && accept_token(code, '}')) {
        whole.length = (size_t)(code->previous.start + 1 - whole.start);
        add_write(&code->writes, 0, 0, whole);
        return token_is(token_is(code->token, ",") ? token_after(code->token) : code->token, "}") ||
               expected(code, "the array's end after its end marker");
    }
    if (!read_member(code, &columns[0], &numbers[0])) {
        return false;
    }
    const bool is_entry = accept_token(code, ':');
    if ((!is_entry && !expect(code, ',')) || !read_member(code, &columns[1], &numbers[1])) {
        return false;
    }
    whole.length = (size_t)(code->previous.start - whole.start) + code->previous.length;
    if (columns[0] == columns[1]) {
        refuse_token(code->reader, whole, "this row needs one address and one value");
    } else if (positional && array->value_first.start) {
        refuse_order(code->reader, whole, array->value_first);
    } else if (is_entry) {
        check_key(array, whole, numbers[0]);
    } else if (!enclosed) {
        doubt_pairs(array, whole, begins_line);
    }
    if (enclosed && accept_token(code, ',') &&
        (accept_token(code, '"') || accept_token(code, '\''))) {
        accept_token(code, ','); /* A string after the numbers is a remark. */
    }
    check_named_marker(code, first, numbers[0]);
    const size_t value = columns[1] == COLUMN_VALUE;
    add_write(&code->writes, numbers[1 - value], numbers[value], whole);
    return code->reader->diagnostics->faults == 0 &&
           (!enclosed || expect(code, closer_of(whole.start[0])));
}

static void read_rows(struct array_reader *array, char close) {
    struct code_tokens *code = array->code;
    while (code->token.start[0] != close) {
        if (!read_row(array) || (code->token.start[0] != close && !expect(code, ','))) {
            return;
        }
    }
    next_token(code);
}

void read_code_array(struct code_tokens *code, struct substring value_first) {
    const char close = closer_of(code->token.start[0]);
    bool is_argument = token_is(code->previous, "(");
    next_token(code);
    read_rows(&(struct array_reader){.code = code, .value_first = value_first}, close);
    for (; is_argument && code->token.length > 0; next_token(code)) {
        is_argument = !token_is(code->token, ")");
    }
    if (token_begins_with(code->token, "+*[.") && !code->begins_line) {
        expected(code, "the end of the table");
    }
}

void read_code_rows(struct code_tokens *code) {
    read_rows(&(struct array_reader){.code = code}, '\0');
}
