/* `ccdtc check`: a build without the output, for any number of sheets and chips. */
#include "compiler/base/parallel.h"
#include "compiler/cli/command.h"
#include "compiler/tools/lint/find_sheets.h"
#include "compiler/tools/lint/log.h"
#include "compiler/tools/lint/merge.h"

#include <stdio.h>

struct check_run {
    const struct invocation *invocation;
    const struct log_format *format; /* NULL for text. */
    struct json log;
    struct message_totals totals;
    const char *const *paths;
    size_t sheets;   /* That could be read. */
    size_t left_out; /* Messages past a sheet's limit, which the log does not mention. */
    size_t unread;   /* Files and directories. */
};

/* What was found in one file. */
struct checked_file {
    const char *path;
    int error;                        /* From reading it. */
    struct compilation *compilations; /* One for each chip. */
    size_t count;
};

static void show_failure(struct check_run *run, const char *path, int error) {
    run->unread++;
    show_search_failure(path, error);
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

/* The file is read once for all the chips, since a pipe cannot be read twice. Gives NULL for a
 * clean one. */
static void *check_file(const void *context, struct arena *arena, size_t index) {
    const struct check_run *run = context;
    const struct invocation *invocation = run->invocation;
    struct checked_file *file = NEW(arena, struct checked_file);
    struct file_contents contents;
    file->path = run->paths[index];
    arena_set_input(arena, file->path);
    file->error = file_read(arena, file->path, MAX_SHEET_BYTES, &contents);
    if (file->error != 0 && file->error != FILE_TOO_LARGE) {
        return file;
    }
    file->count = invocation->chips.count > 0 ? invocation->chips.count : 1;
    file->compilations = NEW_ARRAY(arena, struct compilation, file->count);
    bool is_clean = true;
    for (size_t i = 0; i < file->count; i++) {
        struct sheet_options options = invocation->sheet;
        options.chip = i > 0 ? invocation->chips.items[i] : options.chip;
        file->compilations[i] =
            file->error
                ? (struct compilation){arena, report_too_large(arena, file->path), .sheet = NULL}
                : compile(arena, file->path, contents, &options);
        is_clean = is_clean && file->compilations[i].diagnostics->messages.count == 0;
    }
    return is_clean ? NULL : file;
}

static void show_file(void *context, void *result) {
    struct check_run *run = context;
    const struct checked_file *file = result;
    arena_set_input(run->invocation->arena, file->path);
    if (file->count == 0) {
        run->sheets--;
        show_failure(run, file->path, file->error);
        return;
    }
    bool unreadable = false;
    merge_messages(&run->totals, file->compilations, run->invocation->chips.items, file->count);
    for (size_t i = 0; i < file->count; i++) {
        show_messages(run, file->compilations[i].diagnostics);
        unreadable = unreadable || file->compilations[i].unreadable;
    }
    run->unread += unreadable;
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
    run.paths = found.sheets.items;
    run.sheets = found.sheets.count;
    run_jobs(invocation->arena, &(struct jobs){found.sheets.count, check_file, show_file, &run});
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
