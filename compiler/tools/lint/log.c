/* The three log formats of `ccdtc check --diagnostics`: json, sarif and github. */
#include "compiler/tools/lint/log.h"

#include "compiler/base/utf8.h"
#include "compiler/tools/explain/explanation.h"

#include <string.h>

/* Where a span lies. Lines and columns count from 1, and the end is the first character left out.
 * A span that points nowhere has line 0. */
struct text_range {
    const char *path;
    uint32_t line;
    uint32_t column;
    uint32_t end_line;
    uint32_t end_column;
};

static struct text_range range_of(const struct diagnostics *diagnostics, struct span span) {
    const struct location start = sources_locate(diagnostics->sources, span.start);
    if (!start.source) {
        return (struct text_range){.path = diagnostics->subject};
    }
    struct location end = sources_locate(diagnostics->sources, span.start + span.length);
    end = end.source == start.source ? end : start;
    return (struct text_range){start.source->path, start.line, start.column, end.line, end.column};
}

/* A path as a repository knows it: without "./", and with "a/../b" as "b". */
static const char *tidy_path(struct arena *arena, const char *path) {
    struct text tidy = {.arena = arena};
    LIST(size_t) parents = {0}; /* Where each directory that ".." can undo begins. */
    text_add(&tidy, path[0] == '/' ? "/" : "");
    for (const char *slash = strchr(path, '/'); slash;
         path = slash + 1, slash = strchr(path, '/')) {
        if (starts_with(path, "../") && parents.count > 0) {
            tidy.length = parents.items[--parents.count];
        } else if (slash > path && !starts_with(path, "./")) {
            if (!starts_with(path, "../")) {
                LIST_PUSH(arena, parents, tidy.length);
            }
            text_add_bytes(&tidy, path, (size_t)(slash - path) + 1);
        }
    }
    text_add(&tidy, path);
    return arena_string(arena, tidy.bytes, tidy.length);
}

/* A message with its notes and its help, one to a line. */
static const char *whole_message(const struct diagnostics *diagnostics,
                                 const struct diagnostic *diagnostic, bool with_placed_notes) {
    struct text text = {.arena = diagnostics->arena};
    text_add(&text, diagnostic->message);
    for (size_t i = 0; i < diagnostic->notes.count; i++) {
        const struct note *note = &diagnostic->notes.items[i];
        const struct text_range range = range_of(diagnostics, note->span);
        if (range.line == 0) {
            text_format(&text, "\nnote: %s", note->message);
        } else if (with_placed_notes) {
            text_format(&text, "\n%s:%u:%u: note: %s", range.path, range.line, range.column,
                        note->message);
        }
    }
    if (diagnostic->help) {
        text_format(&text, "\nhelp: %s", diagnostic->help);
    }
    return text_string(&text);
}

/* ---- json: one array, with an object for each message ---- */

static void add_json_range(struct json *json, struct text_range range) {
    json_add_string(json, "file", range.path);
    json_add_integer(json, "line", range.line);
    json_add_integer(json, "column", range.column);
    json_add_integer(json, "end_line", range.end_line);
    json_add_integer(json, "end_column", range.end_column);
}

static void begin_json(struct json *json) {
    json_open(json, NULL, '[');
}

static void add_json(struct json *json, const struct diagnostics *diagnostics,
                     const struct diagnostic *diagnostic) {
    json_open(json, NULL, '{');
    add_json_range(json, range_of(diagnostics, diagnostic->span));
    json_add_string(json, "severity", diagnostic->is_error ? "error" : "warning");
    json_add_string(json, "rule", rule_name(diagnostic->rule));
    json_add_string(json, "message", diagnostic->message);
    json_open(json, "notes", '[');
    for (size_t i = 0; i < diagnostic->notes.count; i++) {
        json_open(json, NULL, '{');
        add_json_range(json, range_of(diagnostics, diagnostic->notes.items[i].span));
        json_add_string(json, "message", diagnostic->notes.items[i].message);
        json_close(json, '}');
    }
    json_close(json, ']');
    json_add_string(json, "help", diagnostic->help);
    json_add_string(json, "sheet", diagnostics->subject);
    json_close(json, '}');
}

static void end_json(struct json *json, bool complete) {
    (void)complete;
    json_close(json, ']');
}

/* ---- sarif: one run, as OASIS's SARIF 2.1.0 lays it out ---- */

#define SCHEMA                                                                                     \
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"

/* A single brace would begin or end a placeholder (section 3.11.5). */
static void add_message(struct json *json, const char *key, const char *text) {
    struct text doubled = {.arena = json->out->arena};
    for (; *text; text++) {
        text_add_repeated(&doubled, *text, *text == '{' || *text == '}' ? 2 : 1);
    }
    json_open(json, key, '{');
    json_add_string(json, "text", text_string(&doubled));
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

static void add_location(struct json *json, struct arena *arena, struct text_range range) {
    json_open(json, "physicalLocation", '{');
    json_open(json, "artifactLocation", '{');
    json_add_string(json, "uri", uri_of(arena, range.path));
    json_close(json, '}');
    if (range.line > 0) {
        json_open(json, "region", '{');
        json_add_integer(json, "startLine", range.line);
        json_add_integer(json, "startColumn", range.column);
        json_add_integer(json, "endLine", range.end_line);
        json_add_integer(json, "endColumn", range.end_column);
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
    json_add_string(json, "id", rule_name(rule));
    add_message(json, "shortDescription", explanation.summary);
    add_message(json, "fullDescription", explanation.why);
    add_message(json, "help", text_string(&help));
    json_open(json, "defaultConfiguration", '{');
    json_add_string(json, "level", rule_is_warning(rule) ? "warning" : "error");
    json_close(json, '}');
    json_close(json, '}');
}

static void begin_sarif(struct json *json) {
    json_open(json, NULL, '{');
    json_add_string(json, "$schema", SCHEMA);
    json_add_string(json, "version", "2.1.0");
    json_open(json, "runs", '[');
    json_open(json, NULL, '{');
    json_open(json, "tool", '{');
    json_open(json, "driver", '{');
    json_add_string(json, "name", "ccdtc");
    json_add_string(json, "version", CCDTC_VERSION);
    json_open(json, "rules", '[');
    for (enum rule rule = 0; rule < RULE_COUNT; rule++) {
        add_rule(json, rule);
    }
    json_close(json, ']');
    json_close(json, '}');
    json_close(json, '}');
    json_add_string(json, "columnKind", "unicodeCodePoints");
    json_open(json, "results", '[');
}

static void add_sarif(struct json *json, const struct diagnostics *diagnostics,
                      const struct diagnostic *diagnostic) {
    json_open(json, NULL, '{');
    json_add_string(json, "ruleId", rule_name(diagnostic->rule));
    json_add_integer(json, "ruleIndex", diagnostic->rule);
    json_add_string(json, "level", diagnostic->is_error ? "error" : "warning");
    add_message(json, "message", whole_message(diagnostics, diagnostic, false));
    json_open(json, "locations", '[');
    json_open(json, NULL, '{');
    add_location(json, diagnostics->arena, range_of(diagnostics, diagnostic->span));
    json_close(json, '}');
    json_close(json, ']');
    json_open(json, "relatedLocations", '[');
    for (size_t i = 0; i < diagnostic->notes.count; i++) {
        const struct text_range range = range_of(diagnostics, diagnostic->notes.items[i].span);
        if (range.line > 0) {
            json_open(json, NULL, '{');
            json_add_integer(json, "id", (int64_t)i);
            add_location(json, diagnostics->arena, range);
            add_message(json, "message", diagnostic->notes.items[i].message);
            json_close(json, '}');
        }
    }
    json_close(json, ']');
    json_close(json, '}');
}

static void end_sarif(struct json *json, bool complete) {
    json_close(json, ']');
    json_open(json, "invocations", '[');
    json_open(json, NULL, '{');
    json_add_boolean(json, "executionSuccessful", complete);
    json_close(json, '}');
    json_close(json, ']');
    json_close(json, '}');
    json_close(json, ']');
    json_close(json, '}');
}

/* ---- github: workflow commands, which GitHub Actions shows beside the lines of a diff ---- */

/* The runner undoes exactly these escapes. A line break left in would begin a new command. */
#define IN_MESSAGE "%\r\n"
#define IN_PROPERTY "%\r\n:,"

static void add_escaped(struct text *out, const char *string, const char *special) {
    for (const char *end = string + strlen(string); string < end;) {
        const uint32_t character = utf8_next(&string, end);
        if (character < 0x80 && strchr(special, (int)character)) {
            text_add_char(out, '%');
            text_add_hex(out, character, 2);
        } else {
            utf8_add(out, character < ' ' && character != '\t' ? REPLACEMENT_CHARACTER : character);
        }
    }
}

static void add_github(struct json *json, const struct diagnostics *diagnostics,
                       const struct diagnostic *diagnostic) {
    struct text *out = json->out;
    const struct text_range range = range_of(diagnostics, diagnostic->span);
    text_add(out, diagnostic->is_error ? "::error file=" : "::warning file=");
    add_escaped(out, tidy_path(diagnostics->arena, range.path), IN_PROPERTY);
    if (range.end_line > range.line) {
        /* GitHub takes columns only within one line. */
        text_format(out, ",line=%u,endLine=%u", range.line, range.end_line);
    } else if (range.line > 0) {
        text_format(out, ",line=%u,col=%u,endColumn=%u", range.line, range.column,
                    range.end_column);
    }
    text_format(out, ",title=%s::", rule_name(diagnostic->rule));
    add_escaped(out, whole_message(diagnostics, diagnostic, true), IN_MESSAGE);
    text_add_char(out, '\n');
}

const struct log_format *log_format_named(const char *name) {
    static const struct log_format formats[] = {
        {"json", begin_json, add_json, end_json},
        {"sarif", begin_sarif, add_sarif, end_sarif},
        {"github", .add = add_github},
    };
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        if (same_word(formats[i].name, name)) {
            return &formats[i];
        }
    }
    return NULL;
}
