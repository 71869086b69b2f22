/* What the operators do, a unit after a number among them. */
#include "compiler/front/resolve/resolver.h"

bool add_data(struct resolver *resolver, struct datum *left, struct datum right, int sign,
              struct span span) {
    if (!match_units(resolver, left, &right, true, span)) {
        return false;
    }
    if (left->kind != DATUM_FAULT) {
        left->quantity.size =
            (sign > 0 ? rational_add : rational_subtract)(left->quantity.size, right.quantity.size);
        *left = quantity_datum(resolver, left->quantity, span);
    }
    return true;
}

static bool multiply(struct resolver *resolver, const struct expression *expression,
                     struct datum *left, struct datum right) {
    const bool divides = expression->operation == OPERATOR_DIVIDE;
    if (divides && right.quantity.size.numerator == 0) {
        add_help(report(resolver->diagnostics, RULE_OUT_OF_RANGE, expression->operands.right->span,
                        "division by zero"),
                 "give the divisor another value");
        *left = FAULT;
        return true;
    }
    if (!share_measure(resolver, left, &right)) {
        return false;
    }
    struct quantity product;
    if (left->kind == DATUM_FAULT) {
        return true;
    }
    if (quantity_product(left->quantity, right.quantity, divides ? -1 : 1, &product)) {
        *left = quantity_datum(resolver, product, expression->span);
    } else {
        add_help(report(resolver->diagnostics, RULE_WRONG_UNIT, expression->span,
                        "this multiplies a unit by itself too often to mean anything"),
                 "multiply by a bare number");
        *left = FAULT;
    }
    return true;
}

static bool holds(enum operator_kind comparison, int order) {
    switch (comparison) {
    case OPERATOR_EQUAL:
        return order == 0;
    case OPERATOR_UNEQUAL:
        return order != 0;
    case OPERATOR_LESS:
        return order < 0;
    case OPERATOR_AT_MOST:
        return order <= 0;
    case OPERATOR_GREATER:
        return order > 0;
    default:
        return order >= 0;
    }
}

/* Words, strings and blocks are only ever equal or not. */
static struct datum compare_others(struct resolver *resolver, const struct expression *expression,
                                   struct datum left, struct datum right) {
    if (left.kind != right.kind || left.kind == DATUM_LIST) {
        add_help(report(resolver->diagnostics, RULE_WRONG_UNIT, expression->span,
                        "%s cannot be compared with %s", describe_datum(resolver, left),
                        describe_datum(resolver, right)),
                 "compare two numbers, two words or two strings");
        return FAULT;
    }
    const bool equal =
        left.kind == DATUM_BLOCK
            ? left.block == right.block
            : (left.kind == DATUM_WORD ? same_word : same_string)(left.text, right.text);
    return truth_datum(holds(expression->operation, !equal));
}

bool apply_binary(struct resolver *resolver, const struct expression *expression,
                  struct datum *left, struct datum right) {
    const enum operator_kind operation = expression->operation;
    const struct expression *const sides[] = {expression->operands.left,
                                              expression->operands.right};
    if (left->kind == DATUM_FAULT || right.kind == DATUM_FAULT) {
        *left = FAULT;
        return true;
    }
    if (operation == OPERATOR_AND || operation == OPERATOR_OR) {
        const int truth = truth_of(resolver, right, sides[1]->span);
        *left = truth < 0 ? FAULT : truth_datum(truth > 0);
        return true;
    }
    if ((operation == OPERATOR_EQUAL || operation == OPERATOR_UNEQUAL) &&
        (left->kind != DATUM_QUANTITY || right.kind != DATUM_QUANTITY)) {
        *left = compare_others(resolver, expression, *left, right);
        return true;
    }
    if (!expect_quantity(resolver, *left, sides[0]->span) ||
        !expect_quantity(resolver, right, sides[1]->span)) {
        *left = FAULT;
        return true;
    }
    if (operation == OPERATOR_MULTIPLY || operation == OPERATOR_DIVIDE) {
        return multiply(resolver, expression, left, right);
    }
    if (operation == OPERATOR_ADD || operation == OPERATOR_SUBTRACT) {
        const bool done =
            add_data(resolver, left, right, operation == OPERATOR_ADD ? 1 : -1, expression->span);
        left->like_range =
            operation == OPERATOR_SUBTRACT && is_literal(sides[0]) && is_literal(sides[1]);
        return done;
    }
    if (!match_units(resolver, left, &right, false, expression->span)) {
        return false;
    }
    if (left->kind != DATUM_FAULT) {
        *left = truth_datum(
            holds(operation, rational_compare(left->quantity.size, right.quantity.size)));
    }
    return true;
}

void apply_unary(struct resolver *resolver, const struct expression *expression,
                 struct datum *operand) {
    const struct span span = expression->operands.right->span;
    if (expression->operation == OPERATOR_NOT) {
        const int truth = truth_of(resolver, *operand, span);
        *operand = truth < 0 ? FAULT : truth_datum(truth == 0);
    } else if (!expect_quantity(resolver, *operand, span)) {
        *operand = FAULT;
    } else if (expression->operation == OPERATOR_SUBTRACT) {
        operand->quantity.size = rational_negate(operand->quantity.size);
    }
}

bool apply_unit(struct resolver *resolver, const struct expression *expression,
                struct datum *operand) {
    const struct name *name = expression->suffixed.name;
    const bool is_percent = same_string(name->text, "%");
    if (is_percent && !need_chip(resolver)) {
        return false;
    }
    struct quantity unit;
    if (!quantity_named(name->text, &unit)) {
        struct diagnostic *diagnostic = report(resolver->diagnostics, RULE_WRONG_UNIT, name->span,
                                               "'%s' is not a unit", name->text);
        add_help(diagnostic, "the units are px, lines, fields, steps, %%, s, ms, us, ns, Hz, kHz, "
                             "MHz, dB and mA");
        add_suggestion(diagnostic, unit_suggestion(name->text));
        *operand = FAULT;
    } else if (operand->kind != DATUM_QUANTITY || !is_bare(operand->quantity)) {
        add_help(report_mismatch(resolver, expression->suffixed.operand->span,
                                 "a bare number before the unit", *operand),
                 "remove '%s'", name->text);
        *operand = FAULT;
    } else {
        if (is_percent) {
            unit.size = rational_multiply(
                unit.size, rational_whole(resolver->sheet->chip->edges.steps_per_pixel));
        }
        unit.size = rational_multiply(operand->quantity.size, unit.size);
        *operand = quantity_datum(resolver, unit, expression->span);
    }
    return true;
}
