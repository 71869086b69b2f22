/* An operand that may be a sheet, or anything that `decode` reads. */
#pragma once

#include "compiler/cli/command.h"

/* For the option tables of the commands that take such an operand. */
#define TIMING_INPUT_OPTIONS                                                                       \
    {"--clock", 0, "FREQUENCY", "the pixel clock, for a file that does not give it", false}, {     \
        "--wires", 0, "SL,SCK,SDI", "the names of the three wires in a VCD capture", false         \
    }

struct timing_input {
    const struct sheet *sheet;       /* What the pins do. */
    const struct programs *programs; /* NULL for a register table. */
    const struct sources *sources;   /* What the sheet's spans point into. */
};

/* Shows any messages. The input is filled in only for STATUS_DONE. */
enum status read_timing(const struct invocation *invocation, const char *path,
                        struct timing_input *input);
