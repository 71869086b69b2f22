/* `--diagnostics sarif`: a log of one run, as OASIS's SARIF 2.1.0 lays it out. */
#include "compiler/tools/explain/explanation.h"
#include "compiler/tools/lint/log.h"

#include <string.h>

#define SCHEMA                                                                                     \
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"

static void add_message(struct json *json, const char *key, const char *text) {
    json_open(json, key, '{');
    json_string(json, "text", text);
    json_close(json, '}');
}

/* RFC 3986: every byte but the unreserved ones is escaped, so any name survives. */
static const char *uri_of(struct arena *arena, const char *path) {
    static const char plain[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-._~/";
    struct text uri = {.arena = arena};
    text_add(&uri, path[0] == '/' ? "file://" : "");
    for (const char *byte = tidy_path(arena, path); *byte; byte++) {
        if (strchr(plain, *byte)) {
            text_add_char(&uri, *byte);
        } else {
            text_add_char(&uri, '%');
            text_add_hex(&uri, (unsigned char)*byte, 2);
        }
    }
    return text_string(&uri);
}

static void add_location(struct json *json, struct arena *arena, struct place place) {
    json_open(json, "physicalLocation", '{');
    json_open(json, "artifactLocation", '{');
    json_string(json, "uri", uri_of(arena, place.path));
    json_close(json, '}');
    if (place.line > 0) {
        json_open(json, "region", '{');
        json_integer(json, "startLine", place.line);
        json_integer(json, "startColumn", place.column);
        json_integer(json, "endLine", place.end_line);
        json_integer(json, "endColumn", place.end_column);
        json_close(json, '}');
    }
    json_close(json, '}');
}

static void add_rule(struct json *json, enum rule rule) {
    struct arena *arena = json->out->arena;
    const struct explanation explanation = explanation_of(arena, rule);
    struct text help = {.arena = arena};
    write_explanation(&help, &explanation);
    json_open(json, NULL, '{');
    json_string(json, "id", rule_name(rule));
    add_message(json, "shortDescription", explanation.summary);
    add_message(json, "fullDescription", explanation.why);
    add_message(json, "help", text_string(&help));
    json_open(json, "defaultConfiguration", '{');
    json_string(json, "level", rule_is_warning(rule) ? "warning" : "error");
    json_close(json, '}');
    json_close(json, '}');
}

static void begin(struct json *json) {
    json_open(json, NULL, '{');
    json_string(json, "$schema", SCHEMA);
    json_string(json, "version", "2.1.0");
    json_open(json, "runs", '[');
    json_open(json, NULL, '{');
    json_open(json, "tool", '{');
    json_open(json, "driver", '{');
    json_string(json, "name", "ccdtc");
    json_string(json, "version", CCDTC_VERSION);
    json_open(json, "rules", '[');
    for (enum rule rule = 0; rule < RULE_COUNT; rule++) {
        add_rule(json, rule);
    }
    json_close(json, ']');
    json_close(json, '}');
    json_close(json, '}');
    json_string(json, "columnKind", "unicodeCodePoints");
    json_open(json, "results", '[');
}

static void add(struct json *json, const struct diagnostics *diagnostics,
                const struct diagnostic *diagnostic) {
    json_open(json, NULL, '{');
    json_string(json, "ruleId", rule_name(diagnostic->rule));
    json_integer(json, "ruleIndex", diagnostic->rule);
    json_string(json, "level", diagnostic->is_error ? "error" : "warning");
    add_message(json, "message", whole_message(diagnostics, diagnostic, false));
    json_open(json, "locations", '[');
    json_open(json, NULL, '{');
    add_location(json, diagnostics->arena, place_of(diagnostics, diagnostic->span));
    json_close(json, '}');
    json_close(json, ']');
    json_open(json, "relatedLocations", '[');
    for (size_t i = 0; i < diagnostic->notes.count; i++) {
        const struct place place = place_of(diagnostics, diagnostic->notes.items[i].span);
        if (place.line > 0) {
            json_open(json, NULL, '{');
            json_integer(json, "id", (int64_t)i);
            add_location(json, diagnostics->arena, place);
            add_message(json, "message", diagnostic->notes.items[i].message);
            json_close(json, '}');
        }
    }
    json_close(json, ']');
    json_close(json, '}');
}

static void end(struct json *json, bool complete) {
    json_close(json, ']');
    json_open(json, "invocations", '[');
    json_open(json, NULL, '{');
    json_boolean(json, "executionSuccessful", complete);
    json_close(json, '}');
    json_close(json, ']');
    json_close(json, '}');
    json_close(json, ']');
    json_close(json, '}');
}

const struct log_format sarif_log = {"sarif", begin, add, end};
