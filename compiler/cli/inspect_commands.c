/* The commands that describe an existing timing in text. */
#include "compiler/cli/command.h"
#include "compiler/cli/timing_input.h"
#include "compiler/codegen/compare/builds.h"
#include "compiler/tools/decode/sheet_printer.h"
#include "compiler/tools/report/report.h"

#include <stdio.h>

/* ---- ccdtc report: builds a sheet, and prints its figures ---- */

static enum status run_report(const struct invocation *invocation) {
    struct compilation compilation;
    enum status status = compile_operand(invocation, invocation->operands.items[0], &compilation);
    if (status != STATUS_DONE) {
        return status;
    }
    struct text out = {.arena = invocation->arena};
    if (option_value(invocation, "--json") != NULL) {
        write_json_report(&out, &compilation);
    } else {
        write_report(&out, &compilation);
    }
    return write_output(invocation, compilation.diagnostics->sources, "-", &out);
}

static const struct option report_options[] = {
    {"--json", 0, NULL, "print the report as JSON", false},
};

const struct command report_command = {
    .name = "report",
    .operands = "SHEET",
    .summary = "show a sheet's rates, exposures, roundings, slots and program sizes",
    .min_operands = 1,
    .max_operands = 1,
    .options = report_options,
    .option_count = COUNT_OF(report_options),
    .reads_sheets = true,
    .run = run_report,
};

/* ---- ccdtc decode: prints a bitstream, an image, a table or a capture as a sheet ---- */

static const struct option decode_options[] = {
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
    if (status == STATUS_DONE && printed.note) {
        fprintf(stderr, "ccdtc: note: %s\n", printed.note);
    }
    if (status == STATUS_DONE && decoding.tally) {
        fprintf(stderr, "ccdtc: %s\n", decoding.tally);
    }
    return status;
}

const struct command decode_command = {
    .name = "decode",
    .operands = "FILE",
    .summary = "turn a bitstream, an image, a register table or a capture into a sheet",
    .min_operands = 1,
    .max_operands = 1,
    .options = decode_options,
    .option_count = COUNT_OF(decode_options),
    .reads_sheets = true,
    .run = run_decode,
};

/* ---- ccdtc diff: prints a line for each difference in what the pins do ---- */

static const struct option diff_options[] = {TIMING_INPUT_OPTIONS};

static struct build build_of(const struct timing_input *input) {
    return (struct build){input->sheet, input->configuration,
                          input->is_whole ? input->programs : NULL, .caveats = input->caveats};
}

static enum status run_diff(const struct invocation *invocation) {
    if (same_string(invocation->operands.items[0], "-") &&
        same_string(invocation->operands.items[1], "-")) {
        return usage_error(invocation, "only one of OLD and NEW can be standard input");
    }
    struct timing_input inputs[2];
    enum status status = read_two_timings(invocation, inputs);
    if (status != STATUS_DONE) {
        return status;
    }
    struct differences differences =
        compare_builds(invocation->arena, build_of(&inputs[0]), build_of(&inputs[1]));
    struct text text = {.arena = invocation->arena};
    for (size_t i = 0; i < differences.list.count; i++) {
        text_format(&text, "%s\n", differences.list.items[i].description);
    }
    status = write_output(invocation, NULL, "-", &text);
    return status == STATUS_DONE && differences.list.count > 0 ? STATUS_FAULTY : status;
}

const struct command diff_command = {
    .name = "diff",
    .operands = "OLD NEW",
    .summary = "compare what the pins do in two sheets, images, tables or captures",
    .min_operands = 2,
    .max_operands = 2,
    .options = diff_options,
    .option_count = COUNT_OF(diff_options),
    .reads_sheets = true,
    .run = run_diff,
};
