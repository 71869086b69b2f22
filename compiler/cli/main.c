/* ccdtc, a compiler for CCD timing: finds the command, and runs it or prints its help. */
#include "compiler/base/spelling.h"
#include "compiler/cli/command.h"

#include <signal.h>

static const struct command *const commands[] = {
    &new_command,      &build_command,
    &check_command,    &report_command,
    &simulate_command, &decode_command,
    &wave_command,     &diff_command,
    &verify_command,   &fmt_command,
    &lsp_command,      &explain_command,
    &chips_command,    NULL,
};

static const struct command *find_command(const struct invocation *invocation, const char *name) {
    struct suggestion suggestion = suggestion_for(name);
    for (size_t index = 0; commands[index]; index++) {
        if (same_string(commands[index]->name, name)) {
            return commands[index];
        }
    }
    for (size_t index = 0; commands[index]; index++) {
        suggestion_consider(&suggestion, commands[index]->name);
    }
    const bool is_sheet = same_word(path_extension(name), ".tdl");
    usage_error(invocation, "there is no command '%s'%s", name,
                did_you_mean(invocation->arena,
                             is_sheet ? format_string(invocation->arena, "ccdtc build %s", name)
                                      : suggestion.best));
    return NULL;
}

static void add_general_help(struct text *text) {
    text_add(text, "usage: ccdtc COMMAND [OPTION...] [FILE...]\n\n"
                   "Compiles a CCD's timing sheet into the serial bitstream of its timing chip.\n\n"
                   "Commands:\n");
    for (const struct command *const *command = commands; *command; command++) {
        text_format(text, "  %-9s %s\n", (*command)->name, (*command)->summary);
    }
    text_add(text,
             "\n'ccdtc COMMAND --help' lists a command's options, and 'ccdtc --version' gives "
             "the version.\nThe manual is ccdtc(1), and the language is tdl(5).\n");
}

static void add_command_help(struct text *text, const struct command *command) {
    text_format(text, "usage: ccdtc %s [OPTION...] %s\n\n%c%s.\n\nOptions:\n", command->name,
                command->operands, upper_case(command->summary[0]), command->summary + 1);
    const struct option *option = NULL;
    for (size_t index = 0; (option = command_option(command, index)); index++) {
        const char *letter =
            option->letter ? format_string(text->arena, "-%c,", option->letter) : "";
        const char *usage = format_string(text->arena, "%s %s", option->name,
                                          option->argument ? option->argument : "");
        text_format(text, "  %-3s %-24s %s\n", letter, usage, option->help);
    }
    text_format(text, "  -h, %-24s show this help\n", "--help");
}

static bool asks_for_help(const char *argument) {
    return same_string(argument, "--help") || same_string(argument, "-h");
}

static enum status run(struct invocation *invocation, struct strings arguments) {
    struct text text = {.arena = invocation->arena};
    if (arguments.count == 0) {
        return usage_error(invocation, "no command was given");
    }
    const char *first = arguments.items[0];
    if (same_string(first, "--version")) {
        text_add(&text, "ccdtc " CCDTC_VERSION "\n");
        return write_output(invocation, NULL, "-", &text);
    }
    bool help = asks_for_help(first) || same_string(first, "help");
    if (help && arguments.count == 1) {
        add_general_help(&text);
        return write_output(invocation, NULL, "-", &text);
    }
    invocation->command = find_command(invocation, help ? arguments.items[1] : first);
    if (!invocation->command) {
        return STATUS_FATAL;
    }
    for (size_t index = 1; index < arguments.count && !same_string(arguments.items[index], "--");
         index++) {
        help = help || asks_for_help(arguments.items[index]);
    }
    if (help) {
        add_command_help(&text, invocation->command);
        return write_output(invocation, NULL, "-", &text);
    }
    const enum status status =
        read_options(invocation, (struct strings){arguments.items + 1, arguments.count - 1});
    if (status != STATUS_DONE) {
        return status;
    }
    if (invocation->command->reads_sheets && invocation->operands.count > 0) {
        arena_set_input(invocation->arena, invocation->operands.items[0]);
    }
    return invocation->command->run(invocation);
}

/* Every output is made whole in memory before it is written, so a jump here leaves none half made.
 */
static enum status run_guarded(struct invocation *invocation, struct strings arguments) {
    struct memory_handler *handler = invocation->arena->handler;
    if (setjmp(handler->jump) == 0) {
        return run(invocation, arguments);
    }
    return handler->input ? fatal_error("out of memory while working on '%s'", handler->input)
                          : fatal_error("out of memory");
}

int main(int count, char **arguments) {
    /* A file size limit should be an error to report, as a full disk is. */
    (void)signal(SIGXFSZ, SIG_IGN);
    struct memory_handler handler = {.input = NULL};
    struct arena arena = {.handler = &handler};
    struct invocation invocation = {.arena = &arena};
    const enum status status =
        run_guarded(&invocation, (struct strings){(const char *const *)arguments + 1,
                                                  count > 0 ? (size_t)count - 1 : 0});
    arena_release(&arena);
    return (int)status;
}
