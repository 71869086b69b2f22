/* --help, made from the commands' own records. */
#pragma once

#include "compiler/cli/command.h"

/* `commands` ends with NULL. */
void add_general_help(struct text *text, const struct command *const *commands);
void add_command_help(struct text *text, const struct command *command);
