/* ccdtc decode: a bitstream, an image, a register table or a capture, as a sheet. */
#include "compiler/cli/timing_input.h"
#include "compiler/tools/decode/print.h"

#include <stdio.h>

static const struct option options[] = {
    {"--output", 'o', "FILE", "where the sheet goes; - is standard output, the default", false},
    TIMING_INPUT_OPTIONS,
};

static enum status run_decode(const struct invocation *invocation) {
    struct decoding decoding;
    enum status status = decode_operand(invocation, invocation->operands.items[0], &decoding);
    if (status != STATUS_DONE) {
        return status;
    }
    struct printed_sheet printed = print_sheet(&decoding);
    status = show_diagnostics(decoding.diagnostics);
    if (status != STATUS_DONE) {
        return status;
    }
    const char *output = option_value(invocation, "--output");
    status = write_output(invocation, decoding.diagnostics->sources, output ? output : "-",
                          &printed.text);
    if (status == STATUS_DONE && printed.findings->errors > 0) {
        fprintf(stderr, "ccdtc: note: this timing has %s; run 'ccdtc check' on the sheet\n",
                counted(invocation->arena, (int64_t)printed.findings->errors, "error"));
    }
    return status;
}

const struct command decode_command = {
    .name = "decode",
    .operands = "FILE",
    .summary = "turn a bitstream, an image, a register table or a capture into a sheet",
    .fewest_operands = 1,
    .most_operands = 1,
    .options = options,
    .option_count = COUNT_OF(options),
    .reads_sheets = true,
    .run = run_decode,
};
