/* `ccdtc fmt`: lays sheets out in place, or says which of them it would change. */
#include "compiler/base/utf8.h"
#include "compiler/cli/command.h"
#include "compiler/tools/fmt/formatter.h"
#include "compiler/tools/lint/find_sheets.h"

#include <string.h>
#include <unistd.h>

static enum status replace(struct arena *arena, const char *path, const char *bytes,
                           size_t length) {
    const bool is_stream = same_string(path, "-");
    /* A rename would succeed even on a file that its owner has made read-only. */
    const int error =
        is_stream || access(path, W_OK) == 0 ? file_replace(arena, path, bytes, length) : errno;
    return error == 0 ? STATUS_DONE
                      : fatal_error("cannot write '%s': %s", is_stream ? "standard output" : path,
                                    strerror(error));
}

static enum status worse(enum status left, enum status right) {
    return left > right ? left : right;
}

static enum status format_path(struct arena *arena, const char *path, bool only_check) {
    const bool is_stream = same_string(path, "-");
    struct file_contents contents;
    arena_set_input(arena, path);
    const int error =
        (is_stream ? file_read : file_read_plain)(arena, path, MAX_SHEET_BYTES, &contents);
    if (error != 0) {
        return error == FILE_TOO_LARGE ? show_diagnostics(report_too_large(arena, path))
                                       : show_search_failure(path, error);
    }
    struct diagnostics *diagnostics = diagnostics_create(arena, path);
    const struct text text = format_file(path, contents, diagnostics);
    const enum status status = show_diagnostics(diagnostics);
    if (status != STATUS_DONE || (text.length == contents.length &&
                                  memcmp(text_string(&text), contents.bytes, text.length) == 0)) {
        /* An editor that filters its text through us must get it back, even with errors in it. */
        return is_stream && !only_check
                   ? worse(status, replace(arena, path, contents.bytes, contents.length))
                   : status;
    }
    if (only_check) {
        struct text line = {.arena = arena};
        add_printable(&line, diagnostics->subject);
        text_add(&line, " is not formatted\n");
        return worse(STATUS_FAULTY, replace(arena, "-", line.bytes, line.length));
    }
    return replace(arena, path, text.bytes, text.length);
}

static enum status format_operands(const struct invocation *invocation) {
    static const char *const standard_input[] = {"-"};
    const struct found_sheets found =
        find_files(invocation->arena,
                   invocation->operands.count > 0
                       ? (struct strings){invocation->operands.items, invocation->operands.count}
                       : (struct strings){standard_input, 1});
    const bool only_check = option_value(invocation, "--check") != NULL;
    enum status status = STATUS_DONE;
    for (size_t i = 0; i < found.failures.count; i++) {
        status = show_search_failure(found.failures.items[i].path, found.failures.items[i].error);
    }
    struct arena arena = arena_scratch(invocation->arena);
    for (size_t i = 0; i < found.sheets.count; i++) {
        status = worse(status, format_path(&arena, found.sheets.items[i], only_check));
        arena_clear(&arena);
    }
    arena_release(&arena);
    return status;
}

static const struct option options[] = {
    {.name = "--check", .help = "change nothing, but list the files that would change"},
};

const struct command fmt_command = {
    .name = "fmt",
    .operands = "[FILE|DIRECTORY...]",
    .summary = "lay sheets out in the one style",
    .max_operands = SIZE_MAX,
    .options = options,
    .option_count = COUNT_OF(options),
    .run = format_operands,
};
