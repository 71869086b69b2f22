/* The layout of --help. */
#include "compiler/cli/help.h"

#include "compiler/cli/options.h"

void add_general_help(struct text *text, const struct command *const *commands) {
    text_add(text, "usage: ccdtc COMMAND [OPTION...] [FILE...]\n\n"
                   "Compiles a CCD's timing sheet into the serial bitstream of its timing chip.\n\n"
                   "Commands:\n");
    for (; *commands; commands++) {
        text_format(text, "  %-9s %s\n", (*commands)->name, (*commands)->summary);
    }
    text_add(text,
             "\n'ccdtc COMMAND --help' lists a command's options, and 'ccdtc --version' gives "
             "the version.\nThe manual is ccdtc(1), and the language is tdl(5).\n");
}

void add_command_help(struct text *text, const struct command *command) {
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
