/* JSON as RFC 8259 has it. */
#include "compiler/base/json.h"

#include "compiler/base/utf8.h"

#include <inttypes.h>
#include <string.h>

static void add_quoted(struct text *out, const char *string) {
    const char *end = string + strlen(string);
    text_add_char(out, '"');
    while (string < end) {
        const uint32_t character = utf8_next(&string, end);
        if (character == '"' || character == '\\') {
            text_add_char(out, '\\');
            text_add_char(out, (char)character);
        } else if (character == '\n') {
            text_add(out, "\\n");
        } else if (character < ' ' || character == '<' || character == 0x7F) {
            text_add(out, "\\u");
            text_add_hex(out, character, 4);
        } else {
            utf8_add(out, character);
        }
    }
    text_add_char(out, '"');
}

static void break_line(struct json *json) {
    if (!json->compact) {
        text_add_char(json->out, '\n');
        text_add_repeated(json->out, ' ', 2 * json->depth);
    }
}

static void begin_value(struct json *json, const char *key) {
    if (json->depth > 0) {
        text_add(json->out, json->has_items ? "," : "");
        break_line(json);
    }
    json->has_items = true;
    if (key) {
        add_quoted(json->out, key);
        text_add(json->out, json->compact ? ":" : ": ");
    }
}

void json_open(struct json *json, const char *key, char bracket) {
    begin_value(json, key);
    text_add_char(json->out, bracket);
    json->depth++;
    json->has_items = false;
}

void json_close(struct json *json, char bracket) {
    json->depth--;
    if (json->has_items) {
        break_line(json);
    }
    text_add_char(json->out, bracket);
    json->has_items = true;
    if (json->depth == 0) {
        break_line(json);
    }
}

void json_add_string(struct json *json, const char *key, const char *value) {
    begin_value(json, key);
    if (value) {
        add_quoted(json->out, value);
    } else {
        text_add(json->out, "null");
    }
}

void json_add_integer(struct json *json, const char *key, int64_t value) {
    begin_value(json, key);
    text_format(json->out, "%" PRId64, value);
}

void json_add_number(struct json *json, const char *key, struct rational value, unsigned places) {
    begin_value(json, key);
    text_add(json->out,
             rational_valid(value) ? rational_format(json->out->arena, value, places) : "null");
}

void json_add_boolean(struct json *json, const char *key, bool value) {
    begin_value(json, key);
    text_add(json->out, value ? "true" : "false");
}
