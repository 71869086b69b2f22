/* An operand that may be a sheet, or anything that `decode` reads. */
#pragma once

#include "compiler/cli/command.h"
#include "compiler/tools/decode/decode.h"

/* For the option tables of the commands that take such an operand. */
// clang-format off
#define TIMING_INPUT_OPTIONS                                                                       \
    {"--clock", 0, "FREQUENCY", "the pixel clock, for a file that does not give it", false},       \
    {"--columns", 0, "ADDRESS,VALUE", "the titles or numbers of a table's two columns", false},    \
    {"--wires", 0, "SL,SCK,SDI", "the names of the three wires in a VCD capture", false}
// clang-format on

struct timing_input {
    const struct sheet *sheet;       /* What the pins do. */
    const struct programs *programs; /* NULL for a register table, and with `breaks_rules`. */
    const struct sources *sources;   /* What the sheet's spans point into. */
    const struct configuration *configuration;
    bool breaks_rules;      /* It is a sheet that does not build, though its timing is known. */
    bool is_whole;          /* `programs` has every program, with its delays and actions. */
    struct strings caveats; /* What decoding had to assume. */
};

/* Shows any messages. The input is filled in only for STATUS_DONE. */
enum status read_timing(const struct invocation *invocation, const char *path,
                        struct timing_input *input);

/* The same for a command's two operands. The one that says more about its chip, clock and board is
 * read first, and supplies what the other leaves out. */
enum status read_two_timings(const struct invocation *invocation, struct timing_input inputs[2]);

/* For an operand that may not be a sheet. Unless it gives STATUS_DONE it has shown its messages;
 * otherwise they are the caller's to show. */
enum status decode_operand(const struct invocation *invocation, const char *path,
                           struct decoding *decoding);
