/* What the commands share: messages, reading a sheet, and writing the output. */
#include "compiler/cli/command.h"

#include "compiler/base/render.h"
#include "compiler/tools/lint/find_sheets.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

const char *option_value(const struct invocation *invocation, const char *name) {
    for (size_t index = 0; index < invocation->options.count; index++) {
        if (same_string(invocation->options.items[index].option->name, name)) {
            return invocation->options.items[index].argument;
        }
    }
    return NULL;
}

/* If standard error itself fails, there is nowhere left to say so. */
__attribute__((format(printf, 1, 0))) static void complain(const char *format, va_list arguments) {
    /* This needs no arena, since it also says that memory has run out. */
    char message[4 * PATH_MAX];
    (void)vsnprintf(message, sizeof message, format, arguments);
    for (char *next = message; *next; next++) {
        /* In UTF-8, the control characters above 0x7F begin with this byte. */
        const bool is_high = next[0] == '\xC2' && ((unsigned char)next[1] & 0xE0) == 0x80;
        if (is_high || (unsigned char)*next < ' ' || *next == 0x7F) {
            next[is_high] = '?';
            next[0] = '?';
        }
    }
    (void)fprintf(stderr, "ccdtc: error: %s\n", message);
}

enum status fatal_error(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    complain(format, arguments);
    va_end(arguments);
    return STATUS_FATAL;
}

enum status usage_error(const struct invocation *invocation, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    complain(format, arguments);
    va_end(arguments);
    (void)fprintf(stderr, "help: see 'ccdtc %s%s--help'\n",
                  invocation->command ? invocation->command->name : "",
                  invocation->command ? " " : "");
    return STATUS_FATAL;
}

size_t choose_format(const struct invocation *invocation, const char *const *names, size_t count,
                     bool has_default) {
    struct arena *arena = invocation->arena;
    const char *given = option_value(invocation, "--format");
    const char *output = option_value(invocation, "--output");
    const char **extensions = NEW_ARRAY(arena, const char *, count);
    for (size_t index = 0; index < count; index++) {
        extensions[index] = format_string(arena, ".%s", names[index]);
        if (given ? same_word(given, names[index])
                  : same_word(path_extension(output), extensions[index])) {
            return index;
        }
    }
    if (given) {
        usage_error(invocation, "there is no format '%s'; %s writes %s", given,
                    invocation->command->name, list_names(arena, names, count, "and"));
    } else if (!has_default) {
        usage_error(invocation, "'%s' does not end in %s; name the format with -f", output,
                    list_names(arena, extensions, count, "or"));
    }
    return has_default && !given ? 0 : count;
}

const char *did_you_mean(struct arena *arena, const char *word) {
    return word ? format_string(arena, "; did you mean '%s'?", word) : "";
}

static bool wants_colour(void) {
    const char *refusal = getenv("NO_COLOR");
    const char *terminal = getenv("TERM");
    return !refusal && !(terminal && same_string(terminal, "dumb")) && isatty(STDERR_FILENO);
}

enum status show_diagnostics(struct diagnostics *diagnostics) {
    if (diagnostics->messages.count > 0) {
        struct text text = {.arena = diagnostics->arena};
        diagnostics_sort(diagnostics);
        render_diagnostics(&text, diagnostics, wants_colour());
        (void)fwrite(text.bytes, 1, text.length, stderr);
    }
    return diagnostics->errors > 0 ? STATUS_FAULTY : STATUS_DONE;
}

struct diagnostics *report_too_large(struct arena *arena, const char *path) {
    struct diagnostics *diagnostics = diagnostics_create(arena, path);
    add_help(report(diagnostics, RULE_LIMIT, NO_SPAN, "the file is larger than %zu MiB",
                    MAX_SHEET_BYTES >> 20),
             "check that this is the file that you meant");
    return diagnostics;
}

enum status show_search_failure(const char *path, int error) {
    if (error == NO_SHEET_FOUND) {
        return fatal_error("there is no sheet (*.tdl) in '%s'", path);
    }
    return fatal_error("cannot read '%s': %s", path,
                       error == FILE_ENDLESS ? "it is not a plain file" : strerror(error));
}

enum status compile_operand(const struct invocation *invocation, const char *path,
                            struct compilation *compilation) {
    struct arena *arena = invocation->arena;
    struct file_contents contents;
    const int error = file_read(arena, path, MAX_SHEET_BYTES, &contents);
    *compilation = (struct compilation){.arena = arena};
    if (error == FILE_TOO_LARGE) {
        return show_diagnostics(report_too_large(arena, path));
    }
    if (error != 0) {
        return fatal_error("cannot read '%s': %s", path, strerror(error));
    }
    *compilation = compile(arena, path, contents, &invocation->sheet);
    show_diagnostics(compilation->diagnostics);
    return compilation->unreadable ? STATUS_FATAL
           : compilation->programs ? STATUS_DONE
                                   : STATUS_FAULTY;
}

static bool is_among(struct file_identity file, const char *const *paths, size_t count) {
    for (size_t index = 0; index < count; index++) {
        struct file_identity other;
        if (file_identify(paths[index], &other) == 0 && same_file(file, other)) {
            return true;
        }
    }
    return false;
}

static bool is_input(const struct invocation *invocation, const struct sources *inputs,
                     const char *path) {
    struct file_identity file;
    if (same_string(path, "-") || same_string(path, "/dev/stdout") ||
        file_identify(path, &file) != 0) {
        return false;
    }
    for (size_t index = 0; inputs && index < inputs->files.count; index++) {
        if (same_file(file, inputs->files.items[index]->identity)) {
            return true;
        }
    }
    return is_among(file, invocation->operands.items, invocation->operands.count) ||
           is_among(file, invocation->chip_files.items, invocation->chip_files.count);
}

enum status write_output(const struct invocation *invocation, const struct sources *inputs,
                         const char *path, const struct text *text) {
    if (is_input(invocation, inputs, path)) {
        return fatal_error(
            "'%s' is one of the inputs, and is not overwritten; name another file with -o", path);
    }
    const int error = file_replace(invocation->arena, path, text->bytes, text->length);
    if (error != 0) {
        return fatal_error("cannot write '%s': %s",
                           same_string(path, "-") ? "standard output" : path, strerror(error));
    }
    return STATUS_DONE;
}
