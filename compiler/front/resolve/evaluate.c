/* Walking an expression. The walk keeps its own stacks, so that it can stop for another task and
 * carry on afterwards, and so that a sum of 200,000 terms needs no recursion. */
#include "compiler/front/resolve/resolver.h"

/* A node whose operands are being worked out. Their results pile up from `first_operand`. */
struct frame {
    const struct expression *expression;
    uint32_t first_operand;
    uint32_t operands_begun;
};

static void descend(struct resolver *resolver, const struct expression *expression) {
    const struct frame frame = {expression, (uint32_t)resolver->operands.count, 0};
    LIST_PUSH(resolver->arena, resolver->frames, frame);
    resolver->current->frame_count++;
}

/* NULL after the last. */
static const struct expression *operand_of(const struct expression *expression, uint32_t index) {
    switch (expression->kind) {
    case EXPRESSION_MEMBER:
    case EXPRESSION_UNIT:
    case EXPRESSION_CALL:
        return index == 0 ? expression->suffixed.operand : NULL;
    case EXPRESSION_UNARY:
        return index == 0 ? expression->operands.right : NULL;
    case EXPRESSION_BINARY:
        return index == 0   ? expression->operands.left
               : index == 1 ? expression->operands.right
                            : NULL;
    default:
        return NULL;
    }
}

static bool is_logical(const struct expression *expression) {
    return expression->kind == EXPRESSION_BINARY &&
           (expression->operation == OPERATOR_AND || expression->operation == OPERATOR_OR);
}

/* The left of && or || may settle it, and the right is then not looked at. */
static bool settles(struct resolver *resolver, const struct expression *expression,
                    struct datum *left) {
    const int truth = truth_of(resolver, *left, expression->operands.left->span);
    *left = truth < 0 ? FAULT : truth_datum(truth > 0);
    return truth != (expression->operation == OPERATOR_AND);
}

static bool evaluate_leaf(struct resolver *resolver, const struct expression *expression,
                          struct datum *result) {
    switch (expression->kind) {
    case EXPRESSION_NUMBER:
        *result = quantity_datum(resolver, quantity_bare(expression->number), expression->span);
        return true;
    case EXPRESSION_STRING:
        *result = (struct datum){.kind = DATUM_STRING, .text = expression->text};
        return true;
    case EXPRESSION_NAME:
        return look_up(resolver, (struct name){expression->text, expression->span}, result);
    default:
        if (!need_chip(resolver)) {
            return false;
        }
        *result = word_datum(resolver->sheet->chip->name);
        return true;
    }
}

/* Replaces a node's operands with its result. While it waits, it leaves them as they were. */
static bool reduce(struct resolver *resolver, struct frame frame) {
    const struct expression *expression = frame.expression;
    const size_t count = resolver->operands.count - frame.first_operand;
    if (count == 0) {
        struct datum result = FAULT;
        if (!evaluate_leaf(resolver, expression, &result)) {
            return false;
        }
        LIST_PUSH(resolver->arena, resolver->operands, result);
        return true;
    }
    struct datum *operands = &resolver->operands.items[frame.first_operand];
    bool done = true;
    if (expression->kind == EXPRESSION_MEMBER) {
        done = apply_member(resolver, expression, operands);
    } else if (expression->kind == EXPRESSION_UNIT) {
        done = apply_unit(resolver, expression, operands);
    } else if (expression->kind == EXPRESSION_CALL) {
        done = apply_call(resolver, expression, operands, count);
    } else if (expression->kind == EXPRESSION_UNARY) {
        apply_unary(resolver, expression, operands);
    } else if (expression->operation == OPERATOR_COMMA) {
        return true; /* The arguments stay, for the call. */
    } else if (count == 2) {
        done = apply_binary(resolver, expression, operands, operands[1]);
    }
    resolver->operands.count = done ? frame.first_operand + 1 : resolver->operands.count;
    return done;
}

bool evaluate(struct resolver *resolver, const struct expression *expression,
              struct datum *result) {
    struct task *task = resolver->current;
    if (task->frame_count == 0) {
        descend(resolver, expression);
    }
    while (task->frame_count > 0) {
        struct frame *frame = &resolver->frames.items[resolver->frames.count - 1];
        const struct expression *next = operand_of(frame->expression, frame->operands_begun);
        if (next && frame->operands_begun == 1 && is_logical(frame->expression) &&
            settles(resolver, frame->expression, &resolver->operands.items[frame->first_operand])) {
            next = NULL;
        }
        if (next) {
            frame->operands_begun++;
            descend(resolver, next);
        } else if (reduce(resolver, *frame)) {
            resolver->frames.count--;
            task->frame_count--;
        } else {
            return false;
        }
    }
    *result = resolver->operands.items[--resolver->operands.count];
    return true;
}

bool evaluate_truth(struct resolver *resolver, const struct expression *expression, int *truth) {
    struct datum datum = FAULT;
    if (!evaluate(resolver, expression, &datum)) {
        return false;
    }
    *truth = truth_of(resolver, datum, expression->span);
    return true;
}
