/* Runs `ccdtc check` on every sheet under this folder, so a new diagnostic test is one new file.
 *
 *     // run: OPTIONS               one run; a sheet with no such line is run once
 *     // expect: RULE "words"       a message is due at this line, in every run
 *     // expect(2): RULE            or in the second run only; expect(2,3) in those two
 *
 * The words, which are optional, must stand in the message, its notes or its help. Any message
 * that is not expected fails the test, as does one without a source line, a caret and a help.
 * Most sheets here are too small to give a picture, so no-picture is on only in those that name
 * it, and in the folder charge. Files named *.inc.tdl are only there to be included. */
#include "tests/harness/harness.h"

#include <stdlib.h>
#include <string.h>

struct message {
    long line;
    const char *rule;
    const char *text; /* From its first line up to the next message. */
    bool expected;
};

struct messages {
    LIST(struct message) list;
};

static const char *up_to(const char *text, const char *stops) {
    return arena_string(test_arena(), text, strcspn(text, stops));
}

static const char *next_line(const char *line) {
    const char *newline = strchr(line, '\n');
    return newline ? newline + 1 : line + strlen(line);
}

static bool opens_message(const char *line) {
    const char *text = up_to(line, "\n");
    return line[0] != ' ' && text[0] && text[strlen(text) - 1] == ']' &&
           (strstr(text, ": error: ") || strstr(text, ": warning: "));
}

/* A message about another file, or about none, counts as being at line 1. */
static struct messages split_messages(const char *errors, const char *name) {
    struct messages messages = {0};
    for (const char *line = errors; *line; line = next_line(line)) {
        if (opens_message(line)) {
            const char *end = next_line(line);
            while (*end && !opens_message(end)) {
                end = next_line(end);
            }
            const long number =
                starts_with(line, name) ? strtol(line + strlen(name) + 1, NULL, 10) : 0;
            const struct message message = {
                .line = number > 0 ? number : 1,
                .rule = up_to(strrchr(up_to(line, "\n"), '[') + 1, "]"),
                .text = arena_string(test_arena(), line, (size_t)(end - line))};
            LIST_PUSH(test_arena(), messages.list, message);
        }
    }
    return messages;
}

static bool applies_to_run(const char *runs, long run) {
    bool applies = *runs != '(';
    for (char *end = (char *)runs; *end == '(' || *end == ',';) {
        applies = strtol(end + 1, &end, 10) == run || applies;
    }
    return applies;
}

static void find_expected(struct messages *messages, const char *expectation, long line,
                          const char *context) {
    const char *rest = strchr(expectation, ':') + 1;
    rest += strspn(rest, " ");
    const char *rule = up_to(rest, " ");
    const char *quote = rest + strlen(rule) + strspn(rest + strlen(rule), " ");
    const char *words = *quote == '"' ? up_to(quote + 1, "\"") : "";
    for (size_t index = 0; index < messages->list.count; index++) {
        struct message *message = &messages->list.items[index];
        if (!message->expected && message->line == line && same_string(message->rule, rule) &&
            strstr(message->text, words)) {
            message->expected = true;
            return;
        }
    }
    cr_expect_fail("line %ld expects %s \"%s\"\n%s", line, rule, words, context);
}

static void check_run(const char *path, const char *sheet, const char *options, long number) {
    const char *name = path_name(path);
    const bool is_camera = strstr(sheet, "no-picture") || strstr(path, "/charge/");
    const struct outcome outcome =
        run("cd '%s' && ccdtc check '%s' %s %s", path_beside(test_arena(), path, "."), name,
            options, is_camera ? "" : "-Wno-no-picture");
    const char *context = format_string(test_arena(), "in run %ld of %s (%s), which gave:\n%.3000s",
                                        number, path, options, outcome.err);
    struct messages messages = split_messages(outcome.err, name);
    long line_number = 1;
    for (const char *line = sheet; *line; line = next_line(line), line_number++) {
        for (const char *mark = up_to(line, "\n"); (mark = strstr(mark, "// expect")); mark++) {
            if (applies_to_run(mark + strlen("// expect"), number)) {
                find_expected(&messages, mark, line_number, context);
            }
        }
    }
    for (size_t index = 0; index < messages.list.count; index++) {
        const struct message *message = &messages.list.items[index];
        cr_expect(message->expected, "line %ld does not expect %s\n%s", message->line,
                  message->rule, context);
        cr_expect(strstr(message->text, "\nhelp: ") && strstr(message->text, " ^"),
                  "this message of %s lacks a caret or a help:\n%s", path, message->text);
    }
    cr_expect_eq(outcome.status, strstr(outcome.err, ": error: ") ? 1 : 0, "status %d %s",
                 outcome.status, context);
}

static void check_sheet_file(const char *path) {
    const char *sheet = read_file(path).bytes;
    long runs = 0;
    for (const char *line = sheet; *line; line = next_line(line)) {
        if (starts_with(line, "// run:")) {
            check_run(path, sheet, up_to(line + strlen("// run:"), "\n"), ++runs);
        }
    }
    if (runs == 0) {
        check_run(path, sheet, "", 1);
    }
}

/* SHEETS in the environment keeps only the paths that contain it. */
Test(sheets, give_the_messages_that_they_expect) {
    const char *paths = run_ok(
        "find \"$ROOT/tests/sheets\" -name '*.tdl' ! -name '*.inc.tdl' | sort | grep \"$SHEETS\"");
    for (const char *line = paths; *line; line = next_line(line)) {
        check_sheet_file(up_to(line, "\n"));
    }
}
