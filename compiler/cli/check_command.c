/* `ccdtc check`: a build without the output, for any number of sheets and chips. */
#include "compiler/cli/command.h"
#include "compiler/tools/lint/find_sheets.h"
#include "compiler/tools/lint/log.h"
#include "compiler/tools/lint/merge.h"

#include <stdio.h>
#include <string.h>

struct check_run {
    const struct invocation *invocation;
    const struct log_format *format; /* NULL for text. */
    struct json log;
    struct message_totals totals;
    size_t sheets;
    size_t left_out; /* Messages past a sheet's limit, which the log does not mention. */
    size_t unread;   /* Files and directories. */
};

static void show_failure(struct check_run *run, const char *path, int error) {
    run->unread++;
    if (error == NO_SHEET_FOUND) {
        fatal_error("there is no sheet (*.tdl) in '%s'", path);
    } else {
        fatal_error("cannot read '%s': %s", path,
                    error == FILE_ENDLESS ? "it is not a plain file" : strerror(error));
    }
}

static void show_messages(struct check_run *run, struct diagnostics *diagnostics) {
    if (!run->format) {
        show_diagnostics(diagnostics);
        return;
    }
    run->left_out += diagnostics->left_out;
    for (size_t i = 0; i < diagnostics->messages.count; i++) {
        run->format->add(&run->log, diagnostics, diagnostics->messages.items[i]);
    }
}

/* The file is read once for all the chips, since a pipe cannot be read twice. */
static void check_file(struct check_run *run, struct arena *arena, const char *path) {
    const struct invocation *invocation = run->invocation;
    struct file_contents contents;
    arena_set_input(arena, path);
    const int error = file_read(arena, path, MAX_SHEET_BYTES, &contents);
    if (error != 0 && error != FILE_TOO_LARGE) {
        show_failure(run, path, error);
        return;
    }
    const size_t count = invocation->chips.count > 0 ? invocation->chips.count : 1;
    struct compilation *compilations = NEW_ARRAY(arena, struct compilation, count);
    bool unreadable = false;
    for (size_t i = 0; i < count; i++) {
        struct sheet_options options = invocation->sheet;
        options.chip = i > 0 ? invocation->chips.items[i] : options.chip;
        compilations[i] =
            error ? (struct compilation){arena, report_too_large(arena, path), .sheet = NULL}
                  : compile(arena, path, contents, &options);
        unreadable = unreadable || compilations[i].unreadable;
    }
    merge_messages(&run->totals, compilations, invocation->chips.items, count);
    for (size_t i = 0; i < count; i++) {
        show_messages(run, compilations[i].diagnostics);
    }
    run->sheets++;
    run->unread += unreadable;
}

static void check_files(struct check_run *run, const struct found_sheets *found) {
    struct arena arena = arena_scratch(run->invocation->arena);
    for (size_t i = 0; i < found->sheets.count; i++) {
        check_file(run, &arena, found->sheets.items[i]);
        arena_clear(&arena);
    }
    arena_release(&arena);
}

static void show_count(const struct check_run *run) {
    struct arena *arena = run->invocation->arena;
    const size_t chips = run->invocation->chips.count;
    const struct {
        size_t count;
        const char *noun;
    } kinds[] = {{run->totals.errors, "error"},
                 {run->totals.warnings, "warning"},
                 {run->unread, "unreadable input"}};
    struct text found = {.arena = arena};
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        if (kinds[i].count > 0) {
            text_format(&found, "%s%s", found.length > 0 ? ", " : "",
                        counted(arena, (int64_t)kinds[i].count, kinds[i].noun));
        }
    }
    (void)fprintf(stderr, "ccdtc: checked %s%s: %s\n",
                  counted(arena, (int64_t)run->sheets, "sheet"),
                  chips > 1 ? format_string(arena, " for %zu chips", chips) : "",
                  found.length > 0 ? text_string(&found) : "all clean");
}

static enum status check(const struct invocation *invocation) {
    struct text log = {.arena = invocation->arena};
    struct check_run run = {
        .invocation = invocation, .log = {.out = &log}, .totals.seen.arena = invocation->arena};
    const char *format = option_value(invocation, "--diagnostics");
    run.format = format ? log_format_named(format) : NULL;
    if (format && !run.format && !same_word(format, "text")) {
        return usage_error(invocation, "--diagnostics takes text, json, sarif or github, not '%s'",
                           format);
    }
    if (run.format && run.format->begin) {
        run.format->begin(&run.log);
    }
    const struct strings operands = {invocation->operands.items, invocation->operands.count};
    const struct found_sheets found =
        find_sheets(invocation->arena, operands, MAX_SHEET_BYTES, &invocation->sheet);
    for (size_t i = 0; i < found.failures.count; i++) {
        show_failure(&run, found.failures.items[i].path, found.failures.items[i].error);
    }
    check_files(&run, &found);
    if (run.format && run.format->end) {
        run.format->end(&run.log, run.unread == 0);
    }
    const enum status written =
        run.format ? write_output(invocation, NULL, "-", &log) : STATUS_DONE;
    if (run.left_out > 0) {
        (void)fprintf(stderr, "ccdtc: %s not in the log\n",
                      counted(invocation->arena, (int64_t)run.left_out, "more message"));
    }
    /* Like other compilers, it prints no summary when it was given exactly one file. */
    if (run.sheets > 0 &&
        (operands.count > 1 || !same_string(found.sheets.items[0], operands.items[0]))) {
        show_count(&run);
    }
    if (written != STATUS_DONE || run.unread > 0) {
        return STATUS_FATAL;
    }
    return run.totals.errors > 0 ? STATUS_FAULTY : STATUS_DONE;
}

static const struct option options[] = {
    {.name = "--diagnostics",
     .argument = "FORMAT",
     .help = "text (the default), or json, sarif or github on standard output"},
};

const struct command check_command = {
    .name = "check",
    .operands = "SHEET|DIRECTORY...",
    .summary = "look for faults in sheets, and write nothing",
    .min_operands = 1,
    .max_operands = SIZE_MAX,
    .options = options,
    .option_count = COUNT_OF(options),
    .reads_sheets = true,
    .many_chips = true,
    .run = check,
};
