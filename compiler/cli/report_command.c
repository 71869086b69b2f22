/* ccdtc report: builds a sheet, and prints what it comes to. */
#include "compiler/cli/command.h"
#include "compiler/tools/report/report.h"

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

static const struct option options[] = {
    {"--json", 0, NULL, "print the report as JSON", false},
};

const struct command report_command = {
    .name = "report",
    .operands = "SHEET",
    .summary = "show a sheet's rates, exposures, roundings, slots and program sizes",
    .fewest_operands = 1,
    .most_operands = 1,
    .options = options,
    .option_count = COUNT_OF(options),
    .reads_sheets = true,
    .run = run_report,
};
