/* What every command is given, and what they all need. Each command is one constant record, which
 * drives both the parsing of its arguments and its --help. */
#pragma once

#include "compiler/driver/compile.h"

enum status {
    STATUS_DONE,
    STATUS_FAULTY, /* The input has errors, or two inputs differ. */
    STATUS_FATAL   /* Bad usage, a file that cannot be read or written, or no more memory. */
};

struct option {
    const char *name;     /* "--prefix" */
    char letter;          /* Its short form, or 0. */
    const char *argument; /* "NAME", or NULL if it takes none. */
    const char *help;
    bool repeats;
};

struct given_option {
    const struct option *option;
    const char *argument;
};

struct invocation {
    struct arena *arena;
    const struct command *command;
    LIST(const char *) operands;
    LIST(struct given_option) options;
    /* From the options of a command that reads sheets. Its `chip` is the first of `chips`. */
    struct sheet_options sheet;
    LIST(const struct chip *) chips;
    LIST(const char *) chip_files;
};

struct command {
    const char *name;
    const char *operands; /* "SHEET|DIRECTORY..." */
    const char *summary;
    size_t min_operands;
    size_t max_operands;
    const struct option *options;
    size_t option_count;
    bool reads_sheets; /* It takes --chip, --chip-file, -D, -I, -Werror and -Wno-RULE. */
    bool many_chips;
    enum status (*run)(const struct invocation *invocation);
};

extern const struct command new_command, build_command, check_command, report_command,
    simulate_command, decode_command, wave_command, diff_command, verify_command, explain_command,
    chips_command, fmt_command, lsp_command;

/* The command's own options and then those for reading sheets, by index; NULL after the last. */
const struct option *command_option(const struct command *command, size_t index);

/* Fills in the invocation from its arguments, and loads the chips that they name. Options may
 * stand before or after operands. */
enum status read_options(struct invocation *invocation, struct strings arguments);

/* An option's argument ("" if it takes none), or NULL if it was not given. */
const char *option_value(const struct invocation *invocation, const char *name);

/* Each prints "ccdtc: error: ..." and gives STATUS_FATAL; the second also points to --help. */
enum status fatal_error(const char *format, ...) PRINTF_LIKE(1);
enum status usage_error(const struct invocation *invocation, const char *format, ...)
    PRINTF_LIKE(2);

/* The index among `names` of the format that --format gives, or else the extension of --output. It
 * is `count`, after a message, if that is none of them; but with `has_default` any other extension
 * gives 0. */
size_t choose_format(const struct invocation *invocation, const char *const *names, size_t count,
                     bool has_default);

/* "; did you mean ...?", or nothing for NULL. */
const char *did_you_mean(struct arena *arena, const char *word);
/* The one message for a file that is larger than a sheet may be. */
struct diagnostics *report_too_large(struct arena *arena, const char *path);
/* Says why a file or a directory gave no sheet: an `errno` value, or NO_SHEET_FOUND. */
enum status show_search_failure(const char *path, int error);

/* Sorts the messages, prints them to standard error, and gives the status that they call for. */
enum status show_diagnostics(struct diagnostics *diagnostics);

/* Reads and compiles a sheet, and shows its messages. */
enum status compile_operand(const struct invocation *invocation, const char *path,
                            struct compilation *compilation);

/* Replaces a file whole ("-" is standard output), unless it is one of the command's operands or
 * chip files or among `inputs`, which may be NULL. */
enum status write_output(const struct invocation *invocation, const struct sources *inputs,
                         const char *path, const struct text *text);
