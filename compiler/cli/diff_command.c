/* ccdtc diff: where two timings make the pins do different things, a difference a line. */
#include "compiler/cli/timing_input.h"
#include "compiler/tools/diff.h"

static const struct option options[] = {TIMING_INPUT_OPTIONS};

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
    struct differences differences = compare_loaded_sheets(
        invocation->arena, (struct loaded_sheet){inputs[0].sheet, inputs[0].configuration},
        (struct loaded_sheet){inputs[1].sheet, inputs[1].configuration});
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
    .fewest_operands = 2,
    .most_operands = 2,
    .options = options,
    .option_count = COUNT_OF(options),
    .reads_sheets = true,
    .run = run_diff,
};
