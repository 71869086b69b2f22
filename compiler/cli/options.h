/* Reading a command's arguments. Options may stand before or after its operands. */
#pragma once

#include "compiler/cli/command.h"

/* The command's own options and then those for reading sheets, by index; NULL after the last. */
const struct option *command_option(const struct command *command, size_t index);

/* Fills in the invocation, and loads the chips that it names. */
enum status read_options(struct invocation *invocation, struct strings arguments);
