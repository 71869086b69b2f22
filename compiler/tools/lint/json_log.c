/* `--diagnostics json`: one array, with an object for each message. */
#include "compiler/tools/lint/log.h"

static void add_place(struct json *json, struct place place) {
    json_string(json, "file", place.path);
    json_integer(json, "line", place.line);
    json_integer(json, "column", place.column);
    json_integer(json, "end_line", place.end_line);
    json_integer(json, "end_column", place.end_column);
}

static void begin(struct json *json) {
    json_open(json, NULL, '[');
}

static void add(struct json *json, const struct diagnostics *diagnostics,
                const struct diagnostic *diagnostic) {
    json_open(json, NULL, '{');
    add_place(json, place_of(diagnostics, diagnostic->span));
    json_string(json, "severity", diagnostic->is_error ? "error" : "warning");
    json_string(json, "rule", rule_name(diagnostic->rule));
    json_string(json, "message", diagnostic->message);
    json_open(json, "notes", '[');
    for (size_t i = 0; i < diagnostic->notes.count; i++) {
        json_open(json, NULL, '{');
        add_place(json, place_of(diagnostics, diagnostic->notes.items[i].span));
        json_string(json, "message", diagnostic->notes.items[i].message);
        json_close(json, '}');
    }
    json_close(json, ']');
    json_string(json, "help", diagnostic->help);
    json_string(json, "sheet", diagnostics->subject);
    json_close(json, '}');
}

static void end(struct json *json, bool complete) {
    (void)complete;
    json_close(json, ']');
}

const struct log_format json_log = {"json", begin, add, end};
