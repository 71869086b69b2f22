/* `assert`: the sheet's own checks. */
#include "compiler/front/resolve/resolver.h"

struct assertion {
    struct task task;
    const struct item *item;
    struct name name;
    struct datum sides[2];
};

/* The task's progress. */
enum { AT_CONDITION, AT_LEFT, AT_RIGHT, AT_REPORT };

static bool is_comparison(const struct expression *expression) {
    return expression->kind == EXPRESSION_BINARY && expression->operation >= OPERATOR_EQUAL &&
           expression->operation <= OPERATOR_AT_LEAST;
}

/* What a side came to is worth a note, unless it is written out already. */
static void note_side(struct resolver *resolver, struct diagnostic *diagnostic,
                      const struct expression *side, struct datum datum) {
    if (diagnostic && datum.kind == DATUM_QUANTITY && !is_literal(side)) {
        add_note(diagnostic, side->span, "this side is %s",
                 describe_quantity(resolver->arena, datum.quantity));
    }
}

static bool check_assertion(struct resolver *resolver, struct task *task) {
    struct assertion *assertion = OWNER(task, struct assertion, task);
    const struct expression *condition = assertion->item->condition;
    if (task->progress == AT_CONDITION) {
        int truth = 0;
        if (!evaluate_truth(resolver, condition, &truth)) {
            return false;
        }
        if (truth != 0) {
            return true;
        }
        task->progress = is_comparison(condition) ? AT_LEFT : AT_REPORT;
    }
    for (; task->progress < AT_REPORT; task->progress++) {
        const bool left = task->progress == AT_LEFT;
        if (!evaluate(resolver, left ? condition->operands.left : condition->operands.right,
                      &assertion->sides[left ? 0 : 1])) {
            return false;
        }
    }
    const char *message = assertion->item->name.text;
    struct diagnostic *diagnostic =
        report(resolver->diagnostics, RULE_ASSERT, condition->span, "assertion failed%s%s",
               message ? ": " : "", message ? message : "");
    if (is_comparison(condition)) {
        note_side(resolver, diagnostic, condition->operands.left, assertion->sides[0]);
        note_side(resolver, diagnostic, condition->operands.right, assertion->sides[1]);
    }
    add_help(diagnostic, "change the timing until this holds, or change the assertion");
    return true;
}

struct task *new_assertion(struct resolver *resolver, const struct item *item) {
    struct assertion *assertion = NEW(resolver->arena, struct assertion);
    assertion->task = (struct task){.step = check_assertion, .name = &assertion->name};
    assertion->item = item;
    assertion->name = (struct name){"assert", item->condition->span};
    return &assertion->task;
}
