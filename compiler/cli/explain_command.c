/* `ccdtc explain`: what a rule is for, or the list of rules. */
#include "compiler/cli/command.h"
#include "compiler/tools/explain/explanation.h"

#include <string.h>

/* A name may come pasted from a message, as "[unused]", or from a command line, as "no-unused". */
static const char *bare_name(struct arena *arena, const char *name) {
    const size_t length = strlen(name);
    if (length > 2 && name[0] == '[' && name[length - 1] == ']') {
        return arena_string(arena, name + 1, length - 2);
    }
    return starts_with(name, "no-") ? name + strlen("no-") : name;
}

static enum status explain(const struct invocation *invocation) {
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
            return near ? trouble("there is no rule '%s'; did you mean '%s'?", name, near)
                        : trouble("there is no rule '%s'; 'ccdtc explain' lists them", name);
        }
        const struct explanation explanation = explanation_of(invocation->arena, rule);
        write_explanation(&out, &explanation);
    }
    return write_output(invocation, NULL, "-", &out);
}

static const struct option options[] = {
    {.name = "--man", .help = "write every rule as the manual page ccdtc-rules(7)"},
};

const struct command explain_command = {
    .name = "explain",
    .operands = "[RULE]",
    .summary = "say why a rule matters and how to meet it, or list the rules",
    .most_operands = 1,
    .options = options,
    .option_count = COUNT_OF(options),
    .run = explain,
};
