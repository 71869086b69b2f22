/* `--diagnostics github`: a workflow command for each message, which GitHub Actions shows beside
 * the line in a pull request. */
#include "compiler/base/utf8.h"
#include "compiler/tools/lint/log.h"

#include <string.h>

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

static void add(struct json *json, const struct diagnostics *diagnostics,
                const struct diagnostic *diagnostic) {
    struct text *out = json->out;
    const struct place place = place_of(diagnostics, diagnostic->span);
    text_add(out, diagnostic->is_error ? "::error file=" : "::warning file=");
    add_escaped(out, tidy_path(diagnostics->arena, place.path), IN_PROPERTY);
    if (place.end_line > place.line) {
        /* GitHub takes columns only within one line. */
        text_format(out, ",line=%u,endLine=%u", place.line, place.end_line);
    } else if (place.line > 0) {
        text_format(out, ",line=%u,col=%u,endColumn=%u", place.line, place.column,
                    place.end_column);
    }
    text_format(out, ",title=%s::", rule_name(diagnostic->rule));
    add_escaped(out, whole_message(diagnostics, diagnostic, true), IN_MESSAGE);
    text_add_char(out, '\n');
}

const struct log_format github_log = {"github", .add = add};
