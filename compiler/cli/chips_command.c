/* `ccdtc chips`: the chips, or all that is known of one. */
#include "compiler/cli/command.h"
#include "compiler/formats/chip/load.h"
#include "compiler/tools/chips.h"

#include <string.h>

static const struct option options[] = {
    {"--chip-file", 0, "FILE", "describe the chip in this YAML file, and so check the file", false},
    {"--assumptions", 0, NULL, "print the assumed readings of the datasheets, as Markdown", false},
};

static enum status read_chip(struct arena *arena, const char *path, const struct chip **chip) {
    struct file_contents contents;
    const int error = file_read(arena, path, MAX_SHEET_BYTES, &contents);
    if (error != 0) {
        return trouble("cannot read '%s': %s", path, strerror(error));
    }
    struct diagnostics *diagnostics = diagnostics_create(arena, path);
    *chip = chip_load(arena, sources_add(diagnostics->sources, path, contents), builtin_chips,
                      diagnostics);
    return show_diagnostics(diagnostics);
}

/* Leaves `*chip` NULL if the command line names none. */
static enum status choose_chip(const struct invocation *invocation, const struct chip **chip) {
    const char *path = option_value(invocation, "--chip-file");
    const char *name = invocation->operands.count > 0 ? invocation->operands.items[0] : NULL;
    const enum status status = path ? read_chip(invocation->arena, path, chip) : STATUS_DONE;
    if (status != STATUS_DONE || !name || (*chip && same_word((*chip)->name, name))) {
        return status;
    }
    if (*chip) {
        return usage_error(invocation, "'%s' describes the %s, not '%s'", path, (*chip)->title,
                           name);
    }
    *chip = builtin_chip(name);
    return *chip ? STATUS_DONE
                 : usage_error(invocation, "there is no chip '%s'; the chips are %s", name,
                               list_builtin_chips(invocation->arena));
}

static enum status run_chips(const struct invocation *invocation) {
    const struct chip *chosen[] = {NULL, NULL};
    const enum status status = choose_chip(invocation, &chosen[0]);
    if (status != STATUS_DONE) {
        return status;
    }
    struct text out = {.arena = invocation->arena};
    if (option_value(invocation, "--assumptions")) {
        describe_assumptions(&out, chosen[0] ? chosen : builtin_chips);
    } else if (chosen[0]) {
        describe_chip(&out, chosen[0]);
    } else {
        describe_chips(&out, builtin_chips);
    }
    return write_output(invocation, NULL, "-", &out);
}

const struct command chips_command = {
    .name = "chips",
    .operands = "[CHIP]",
    .summary = "list the chips, or show one's limits, properties, fields and assumptions",
    .most_operands = 1,
    .options = options,
    .option_count = COUNT_OF(options),
    .run = run_chips,
};
