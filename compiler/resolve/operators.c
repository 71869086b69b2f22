/* What the operators, the units and the functions do. */
#include "compiler/resolve/resolver.h"

#include "compiler/support/spelling.h"

static bool expect_quantity(struct resolver *resolver, struct datum datum, struct span span) {
    if (datum.kind != DATUM_QUANTITY) {
        add_help(report_mismatch(resolver, span, "a number", datum),
                 datum.kind == DATUM_WORD || datum.kind == DATUM_STRING
                     ? "only numbers take part in arithmetic"
                     : "read one of its members, such as .start, .end or .length");
    }
    return datum.kind == DATUM_QUANTITY;
}

/* Puts two quantities in one measure of time: pixels before steps before seconds. */
static bool share_measure(struct resolver *resolver, struct datum *left, struct datum *right) {
    struct rational clock = {1, 1};
    if (needs_clock(left->quantity, right->quantity) && !need_clock(resolver, &clock)) {
        return false;
    }
    const enum measure measures[] = {time_measure(left->quantity), time_measure(right->quantity)};
    const enum measure shared = measures[measures[1] < measures[0]];
    left->quantity = in_measure(left->quantity, shared, clock);
    right->quantity = in_measure(right->quantity, shared, clock);
    left->kind = rational_valid(clock) ? left->kind : DATUM_FAULT;
    return true;
}

/* A bare number takes the unit of what it meets. But no time or frequency is ever bare, so beside
 * a time it counts the property's steps or pixels. Outside a property it is a guess, which only
 * a property in pixels accepts. */
static void adopt_unit(const struct resolver *resolver, struct quantity *bare,
                       struct quantity other, bool may_guess) {
    const struct rational size = bare->size;
    const enum unit unit = resolver->current->unit;
    if (time_measure(other) != MEASURE_SECONDS) {
        *bare = other;
    } else if (same_dimension(other, quantity_of_unit(UNIT_PIXELS)) && may_guess) {
        *bare = quantity_of_unit(unit == UNIT_STEPS ? UNIT_STEPS : UNIT_PIXELS);
        bare->guessed = unit != UNIT_STEPS && unit != UNIT_PIXELS;
    }
    bare->size = size;
}

/* Makes two quantities fit to add or compare. If they cannot be, the left becomes a fault. */
static bool match_units(struct resolver *resolver, struct datum *left, struct datum *right,
                        bool may_guess, struct span span) {
    struct datum sides[] = {*left, *right};
    for (size_t side = 0; side < 2; side++) {
        if (is_bare(sides[side].quantity)) {
            adopt_unit(resolver, &sides[side].quantity, sides[1 - side].quantity, may_guess);
        }
    }
    if (!same_dimension(sides[0].quantity, sides[1].quantity)) {
        const bool has_bare = is_bare(left->quantity) || is_bare(right->quantity);
        add_help(report(resolver->diagnostics, RULE_WRONG_UNIT, span, "%s does not go with %s",
                        describe_dimension(left->quantity), describe_dimension(right->quantity)),
                 has_bare
                     ? "times and frequencies always need their unit, as in 10ms or 15Hz"
                     : "only time, pixels and steps convert; for lines, write 100 * NAME.duration");
        *left = FAULT;
        return true;
    }
    if (!share_measure(resolver, &sides[0], &sides[1])) {
        return false;
    }
    sides[0].quantity.guessed |= sides[1].quantity.guessed;
    sides[1].quantity.guessed = sides[0].quantity.guessed;
    const bool overflowed = !rational_valid(sides[1].quantity.size);
    *left = sides[0].kind == DATUM_FAULT
                ? FAULT
                : quantity_datum(resolver, sides[overflowed].quantity, span);
    *right = sides[1];
    return true;
}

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

void apply_unit(struct resolver *resolver, const struct expression *expression,
                struct datum *operand) {
    const struct name *name = expression->suffixed.name;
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
        unit.size = rational_multiply(operand->quantity.size, unit.size);
        *operand = quantity_datum(resolver, unit, expression->span);
    }
}

static const struct function {
    const char *name;
    int64_t (*to_whole)(struct rational value); /* NULL for min and max. */
    int preferred_order;
} functions[] = {
    {"min", NULL, -1},
    {"max", NULL, 1},
    {"floor", rational_floor, 0},
    {"ceil", rational_ceiling, 0},
    {"round", rational_round, 0},
};

/* The first argument holds the best so far, so starting again after a wait does no harm. */
static bool choose(struct resolver *resolver, const struct function *function,
                   struct datum *arguments, size_t count, struct span span) {
    for (size_t index = 1; index < count && arguments->kind != DATUM_FAULT; index++) {
        struct datum other = arguments[index];
        if (!match_units(resolver, arguments, &other, true, span)) {
            return false;
        }
        if (arguments->kind != DATUM_FAULT &&
            rational_compare(other.quantity.size, arguments->quantity.size) ==
                function->preferred_order) {
            *arguments = other;
        }
    }
    return true;
}

/* A time is made a whole number of pixels, or of steps in a property that counts those. */
static bool make_whole(struct resolver *resolver, const struct function *function,
                       struct datum *argument, struct span span) {
    struct datum grain = {.kind = DATUM_QUANTITY,
                          .quantity = quantity_of_unit(
                              resolver->current->unit == UNIT_STEPS ? UNIT_STEPS : UNIT_PIXELS)};
    if (time_measure(argument->quantity) == MEASURE_SECONDS &&
        same_dimension(argument->quantity, grain.quantity) &&
        !share_measure(resolver, argument, &grain)) {
        return false;
    }
    if (argument->kind != DATUM_FAULT) {
        *argument = quantity_datum(resolver, argument->quantity, span);
    }
    if (argument->kind != DATUM_FAULT) {
        argument->quantity.size = rational_whole(function->to_whole(argument->quantity.size));
    }
    return true;
}

bool apply_call(struct resolver *resolver, const struct expression *expression,
                struct datum *arguments, size_t count) {
    const struct name *name = expression->suffixed.name;
    const struct function *function = NULL;
    struct suggestion suggestion = suggestion_for(name->text);
    for (size_t index = 0; index < COUNT_OF(functions); index++) {
        function = same_word(functions[index].name, name->text) ? &functions[index] : function;
        suggestion_consider(&suggestion, functions[index].name);
    }
    bool sound = function && (!function->to_whole || count == 1);
    if (!function) {
        struct diagnostic *diagnostic = report(resolver->diagnostics, RULE_UNKNOWN_NAME, name->span,
                                               "there is no function '%s'", name->text);
        add_help(diagnostic, "the functions are min, max, floor, ceil and round");
        add_suggestion(diagnostic, suggestion.best);
    } else if (!sound) {
        add_help(report(resolver->diagnostics, RULE_SYNTAX, expression->span,
                        "'%s' takes one number, not %zu", function->name, count),
                 "if that is a decimal comma, write a point");
    }
    for (size_t index = 0; sound && index < count; index++) {
        sound = expect_quantity(resolver, arguments[index], expression->span);
    }
    if (!sound) {
        *arguments = FAULT;
        return true;
    }
    return function->to_whole ? make_whole(resolver, function, arguments, expression->span)
                              : choose(resolver, function, arguments, count, expression->span);
}
