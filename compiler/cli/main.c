/* ccdtc, a compiler for CCD timing: finds the command, and runs it. */
#include "compiler/base/spelling.h"
#include "compiler/cli/help.h"
#include "compiler/cli/options.h"

#include <signal.h>

static const struct command *const commands[] = {
    &build_command,   &check_command, &report_command,
    &decode_command,  &wave_command,  &diff_command,
    &explain_command, &chips_command, NULL,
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
        add_general_help(&text, commands);
        return write_output(invocation, NULL, "-", &text);
    }
    invocation->command = find_command(invocation, help ? arguments.items[1] : first);
    if (!invocation->command) {
        return STATUS_TROUBLE;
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
    return status == STATUS_DONE ? invocation->command->run(invocation) : status;
}

int main(int count, char **arguments) {
    /* A file size limit should be an error to report, as a full disk is. */
    (void)signal(SIGXFSZ, SIG_IGN);
    struct arena arena = {0};
    struct invocation invocation = {.arena = &arena};
    const enum status status =
        run(&invocation, (struct strings){(const char *const *)arguments + 1,
                                          count > 0 ? (size_t)count - 1 : 0});
    arena_release(&arena);
    return (int)status;
}
