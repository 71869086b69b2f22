/* The commands that print reference material, and read no sheet. */
#include "compiler/cli/command.h"
#include "compiler/formats/chip/load.h"
#include "compiler/tools/chips/chips.h"
#include "compiler/tools/explain/explanation.h"

#include <string.h>

/* ---- ccdtc chips: lists the chips, or describes one ---- */

static const struct option chips_options[] = {
    {"--chip-file", 0, "FILE", "describe the chip in this YAML file, and so check the file", false},
    {"--assumptions", 0, NULL, "print the assumed readings of the datasheets, as Markdown", false},
};

static enum status read_chip(struct arena *arena, const char *path, const struct chip **chip) {
    struct file_contents contents;
    arena_set_input(arena, path);
    const int error = file_read(arena, path, MAX_SHEET_BYTES, &contents);
    if (error != 0) {
        return fatal_error("cannot read '%s': %s", path, strerror(error));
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
    .max_operands = 1,
    .options = chips_options,
    .option_count = COUNT_OF(chips_options),
    .run = run_chips,
};

/* ---- ccdtc explain: lists the rules, or explains one ---- */

/* A name may come pasted from a message, as "[unused]", or from a command line, as "no-unused". */
static const char *bare_name(struct arena *arena, const char *name) {
    const size_t length = strlen(name);
    if (length > 2 && name[0] == '[' && name[length - 1] == ']') {
        return arena_string(arena, name + 1, length - 2);
    }
    return starts_with(name, "no-") ? name + strlen("no-") : name;
}

static enum status run_explain(const struct invocation *invocation) {
    struct text out = {.arena = invocation->arena};
    if (option_value(invocation, "--man")) {
        if (invocation->operands.count > 0) {
            return usage_error(invocation, "--man writes every rule, and takes no name");
        }
        write_rules_manual(&out);
    } else if (invocation->operands.count == 0) {
        write_rule_list(&out);
    } else {
        const char *name = bare_name(invocation->arena, invocation->operands.items[0]);
        const enum rule rule = rule_named(name);
        if (rule == RULE_COUNT) {
            const char *near = rule_suggestion(name);
            return near ? fatal_error("there is no rule '%s'; did you mean '%s'?", name, near)
                        : fatal_error("there is no rule '%s'; 'ccdtc explain' lists them", name);
        }
        const struct explanation explanation = explanation_of(invocation->arena, rule);
        write_explanation(&out, &explanation);
    }
    return write_output(invocation, NULL, "-", &out);
}

static const struct option explain_options[] = {
    {.name = "--man", .help = "write every rule as the manual page ccdtc-rules(7)"},
};

const struct command explain_command = {
    .name = "explain",
    .operands = "[RULE]",
    .summary = "say why a rule matters and how to meet it, or list the rules",
    .max_operands = 1,
    .options = explain_options,
    .option_count = COUNT_OF(explain_options),
    .run = run_explain,
};
