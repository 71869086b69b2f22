/* Looks at each place that names the array. The code is not run, so only the usual ways of changing
 * it, or of sending a part of it, are noticed. */
#include "compiler/formats/table/array_uses.h"

#include <string.h>

#define WHAT_TO_CHANGE "make the change in the array itself, or have the program print its writes"

/* Whether the name begins `t[1].value = ...`, `t += ...` or `t.append(...)`. */
static bool is_changed(struct substring name) {
    enum { LONGEST_TARGET = 32 };
    struct substring token = token_after(name);
    if (token_is(token, ".")) {
        return token_among(token_after(token), WORDS("append", "extend", "insert", "update", "pop",
                                                     "remove", "reverse", "sort"));
    }
    for (size_t seen = 0, depth = 0; seen < LONGEST_TARGET; seen++, token = token_after(token)) {
        depth += token_is(token, "[");
        if (depth > 0) {
            depth -= token_is(token, "]");
        } else if (token_is(token, ".")) {
            token = token_after(token);
        } else if (!token_begins_with(token, "+-|&^")) {
            return token_is(token, "=") && token.start[1] != '=';
        }
    }
    return false;
}

/* Whether a loop's condition, which follows `start`, is such as `i < 4` with more rows than that.
 */
static bool stops_early(const struct code_tokens *code, struct substring start) {
    const struct substring less = token_after(token_after(token_after(start)));
    const bool includes = token_is(token_after(less), "=");
    const struct substring bound = token_after(includes ? token_after(less) : less);
    const struct cell_number number = constant_of(code, bound);
    return token_is(less, "<") && token_is(token_after(bound), ";") &&
           number.result == DIGITS_READ && (size_t)number.value + includes < code->writes.count;
}

/* The `i` of `for (int i = 22; ...)`, or of a loop that stops early; or else an empty text. */
static struct substring partial_index_of(const struct code_tokens *code) {
    enum { LONGEST_DECLARATION = 4 };
    struct substring name = token_after(code->token);
    for (size_t tried = 0; tried < LONGEST_DECLARATION; tried++, name = token_after(name)) {
        if (token_is(token_after(name), "=")) {
            const struct substring start = token_after(token_after(name));
            return token_begins_with(start, "123456789") || stops_early(code, start)
                       ? name
                       : (struct substring){0};
        }
    }
    return (struct substring){0};
}

/* As in `t[i]` with such an index, and in Python's `t[4:]`. */
static bool is_part(const struct array_uses *uses, struct substring name) {
    const struct substring index = token_after(token_after(name));
    return token_is(token_after(name), "[") &&
           (token_is(index, ":") || token_is(token_after(index), ":") ||
            (uses->partial_index.start && same_token(index, uses->partial_index)));
}

static bool is_array(const struct array_uses *uses, struct substring token) {
    return uses->name.start && same_token(token, uses->name);
}

void follow_array(struct array_uses *uses, const struct code_tokens *code, bool is_read) {
    const struct substring token = code->token;
    if (!is_read) {
        uses->name = is_name_character(token.start[0]) && is_changed(token) ? token : uses->name;
    } else if (token_is(token, "for")) {
        uses->partial_index = partial_index_of(code);
    } else if (is_array(uses, token) && (is_changed(token) || token_is(code->previous, "del"))) {
        if (code->may_be_python) {
            add_help(refuse_token(code->reader, token, "this changes the array"), WHAT_TO_CHANGE);
        } else {
            doubt_token(code->reader, token, "this changes the array, and is left out",
                        WHAT_TO_CHANGE);
        }
    } else if ((is_array(uses, token) && is_part(uses, token)) ||
               (token_among(token, WORDS("reversed", "sorted")) &&
                is_array(uses, token_after(token_after(token))))) {
        doubt_token(code->reader, token,
                    "the whole array is read in its order, though this may send it otherwise",
                    WHAT_TO_CHANGE);
        uses->partial_index = (struct substring){0};
    }
}

/* Whether the name is that of a value, with that of an address after its comma. */
static bool precedes_address(struct substring name) {
    if (!is_name_character(name.start[0]) || column_named(name) != COLUMN_VALUE) {
        return false;
    }
    const enum column_role next = column_named(token_after(token_after(name)));
    return token_is(token_after(name), ",") && (next == COLUMN_ADDRESS || next == COLUMN_REGISTER);
}

struct substring find_value_first(const char *text) {
    char before = '\0'; /* The last character that is not blank. */
    for (const char *cursor = text; *cursor; cursor++) {
        const bool is_loop = *cursor == 'f' && starts_with(cursor, "for ");
        if (is_loop || (*cursor == '{' && before && strchr("*/#", before))) {
            const char *start = cursor + (is_loop ? strlen("for") : 1);
            start += strspn(start, " (");
            const struct substring name = {start, strspn(start, "abcdefghijklmnopqrstuvwxyz_")};
            if (precedes_address(name)) {
                return name;
            }
        }
        before = (char)(is_blank(*cursor) ? before : *cursor);
    }
    return (struct substring){0};
}

/* Shifts and masks only cut a number into the bytes of a transfer. */
static bool is_altered(const struct call_argument *argument) {
    const size_t length = (size_t)(argument->last.start - argument->start);
    return (is_digit(argument->last.start[0]) || is_constant_name(argument->last)) &&
           strcspn(argument->start, "|+^*,") < length && !memchr(argument->start, '&', length) &&
           !memchr(argument->start, '<', length) && !memchr(argument->start, '>', length);
}

void check_sending_call(const struct array_uses *uses, const struct code_tokens *code,
                        const struct code_call *call) {
    if (call->count >= 2 &&
        is_array(uses, token_after((struct substring){call->address.start, 0})) &&
        is_array(uses, token_after((struct substring){call->value.start, 0})) &&
        (is_altered(&call->address) || is_altered(&call->value))) {
        doubt_token(code->reader, call->text,
                    "the array's own numbers are read, though this sends others", WHAT_TO_CHANGE);
    }
}
