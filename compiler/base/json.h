/* A JSON writer that takes care of commas, indentation and escapes. */
#pragma once

#include "compiler/base/rational.h"
#include "compiler/base/text.h"

/* Start one as `struct json json = {.out = &text};`. */
struct json {
    struct text *out;
    bool compact; /* No line breaks or indentation. */
    size_t depth;
    bool has_items; /* The innermost object or array is not empty. */
};

/* Each writes a member of an object; for a NULL key, an element of an array or the whole value. */

/* `bracket` is '{' or '[', and then '}' or ']'. */
void json_open(struct json *json, const char *key, char bracket);
void json_close(struct json *json, char bracket);
/* NULL is null. Bytes that are not UTF-8 become U+FFFD, and '<' is escaped, so the text is also
 * safe within an HTML script element. */
void json_add_string(struct json *json, const char *key, const char *value);
void json_add_integer(struct json *json, const char *key, int64_t value);
/* To at most so many decimal places; an invalid value is null. */
void json_add_number(struct json *json, const char *key, struct rational value, unsigned places);
void json_add_boolean(struct json *json, const char *key, bool value);
