/* Arithmetic on values: bringing two operands to one unit, the operators, a unit after a number,
 * and the functions min, max, floor, ceil and round. */
#include "compiler/front/resolve/resolver.h"

#include "compiler/base/spelling.h"

#include <string.h>

/* Never waits: returns false, and reports it, if the value is not a number. */
static bool expect_quantity(struct resolver *resolver, struct value value, struct span span) {
    if (value.kind != VALUE_QUANTITY) {
        add_help(report_mismatch(resolver, span, "a number", value),
                 value.kind == VALUE_WORD || value.kind == VALUE_STRING
                     ? "only numbers take part in arithmetic"
                     : "read one of its members, such as .start, .end or .length");
    }
    return value.kind == VALUE_QUANTITY;
}

/* Puts two quantities in one measure of time: pixels before steps before seconds. */
static bool share_measure(struct resolver *resolver, struct value *left, struct value *right) {
    struct rational clock = {1, 1};
    if (needs_clock(left->quantity, right->quantity) && !need_clock(resolver, &clock)) {
        return false;
    }
    const enum measure measures[] = {time_measure(left->quantity), time_measure(right->quantity)};
    const bool converts_steps = (measures[0] == MEASURE_STEPS) != (measures[1] == MEASURE_STEPS);
    if (converts_steps && !need_chip(resolver)) {
        return false;
    }
    const int64_t steps = converts_steps ? resolver->sheet->chip->edges.steps_per_pixel : 1;
    const enum measure shared = measures[measures[1] < measures[0]];
    left->quantity = in_measure(left->quantity, shared, clock, steps);
    right->quantity = in_measure(right->quantity, shared, clock, steps);
    left->kind = rational_valid(clock) ? left->kind : VALUE_ERROR;
    return true;
}

struct quantity rows_as_count(struct quantity quantity, struct quantity wanted) {
    struct quantity count = quantity;
    count.powers[MEASURE_LINES] = 0;
    const bool counts = quantity.powers[MEASURE_LINES] == 1 ||
                        (quantity.powers[MEASURE_LINES] == -1 && !is_bare(count));
    return counts && same_dimension(count, wanted) ? count : quantity;
}

/* Gives a bare number the unit of the other operand. Beside a time, it counts pixels or steps if
 * the property does. If the property counts neither, pixels are assumed and the result is marked
 * `guessed`, which only a property in pixels accepts. It never becomes seconds or hertz. */
static void adopt_unit(const struct resolver *resolver, struct quantity *bare,
                       struct quantity other, bool may_guess) {
    const struct rational size = bare->size;
    const enum unit unit = resolver->current->unit;
    if (time_measure(other) == MEASURE_SECONDS) {
        other = rows_as_count(other, quantity_of_unit(UNIT_PIXELS));
    }
    const bool beside_time = may_guess && same_dimension(other, quantity_of_unit(UNIT_PIXELS));
    if (beside_time && (unit == UNIT_PIXELS || unit == UNIT_STEPS)) {
        *bare = quantity_of_unit(unit);
    } else if (time_measure(other) != MEASURE_SECONDS) {
        *bare = other;
    } else if (beside_time) {
        *bare = quantity_of_unit(UNIT_PIXELS);
        bare->guessed = true;
    }
    bare->size = size;
}

/* Gives two quantities one unit, to add or compare them. If none fits, `left` becomes an error. */
static bool match_units(struct resolver *resolver, struct value *left, struct value *right,
                        bool may_guess, struct span span) {
    struct value sides[] = {*left, *right};
    for (size_t side = 0; side < 2; side++) {
        if (is_bare(sides[side].quantity)) {
            adopt_unit(resolver, &sides[side].quantity, sides[1 - side].quantity, may_guess);
        }
    }
    for (size_t side = 0; side < 2; side++) {
        sides[side].quantity = rows_as_count(sides[side].quantity, sides[1 - side].quantity);
    }
    if (!same_dimension(sides[0].quantity, sides[1].quantity)) {
        const bool has_bare = is_bare(left->quantity) || is_bare(right->quantity);
        add_help(report(resolver->diagnostics, RULE_WRONG_UNIT, span, "%s does not go with %s",
                        describe_dimension(left->quantity), describe_dimension(right->quantity)),
                 has_bare
                     ? "times and frequencies always need their unit, as in 10ms or 15Hz"
                     : "only time, pixels and steps convert; for lines, write 100 * NAME.duration");
        *left = ERROR_VALUE;
        return true;
    }
    if (!share_measure(resolver, &sides[0], &sides[1])) {
        return false;
    }
    sides[0].quantity.guessed |= sides[1].quantity.guessed;
    sides[1].quantity.guessed = sides[0].quantity.guessed;
    const bool overflowed = !rational_valid(sides[1].quantity.size);
    *left = sides[0].kind == VALUE_ERROR
                ? ERROR_VALUE
                : quantity_value(resolver, sides[overflowed].quantity, span);
    *right = sides[1];
    return true;
}

bool add_values(struct resolver *resolver, struct value *left, struct value right, int sign,
                struct span span) {
    if (!match_units(resolver, left, &right, true, span)) {
        return false;
    }
    if (left->kind != VALUE_ERROR) {
        left->quantity.size =
            (sign > 0 ? rational_add : rational_subtract)(left->quantity.size, right.quantity.size);
        *left = quantity_value(resolver, left->quantity, span);
    }
    return true;
}

static bool multiply(struct resolver *resolver, const struct expression *expression,
                     struct value *left, struct value right) {
    const bool divides = expression->operation == OPERATOR_DIVIDE;
    if (divides && right.quantity.size.numerator == 0) {
        add_help(report(resolver->diagnostics, RULE_OUT_OF_RANGE, expression->operands.right->span,
                        "division by zero"),
                 "give the divisor another value");
        *left = ERROR_VALUE;
        return true;
    }
    if (!share_measure(resolver, left, &right)) {
        return false;
    }
    struct quantity product;
    if (left->kind == VALUE_ERROR) {
        return true;
    }
    if (quantity_product(left->quantity, right.quantity, divides ? -1 : 1, &product)) {
        *left = quantity_value(resolver, product, expression->span);
    } else {
        add_help(report(resolver->diagnostics, RULE_WRONG_UNIT, expression->span,
                        "this multiplies a unit by itself too often to mean anything"),
                 "multiply by a bare number");
        *left = ERROR_VALUE;
    }
    return true;
}

static bool comparison_holds(enum operator_kind comparison, int order) {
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
static struct value compare_others(struct resolver *resolver, const struct expression *expression,
                                   struct value left, struct value right) {
    if (left.kind != right.kind || left.kind == VALUE_LIST) {
        add_help(report(resolver->diagnostics, RULE_WRONG_UNIT, expression->span,
                        "%s cannot be compared with %s", describe_value(resolver, left),
                        describe_value(resolver, right)),
                 "compare two numbers, two words or two strings");
        return ERROR_VALUE;
    }
    const bool equal =
        left.kind == VALUE_BLOCK
            ? left.block == right.block
            : (left.kind == VALUE_WORD ? same_word : same_string)(left.text, right.text);
    return boolean_value(comparison_holds(expression->operation, !equal));
}

bool apply_binary(struct resolver *resolver, const struct expression *expression,
                  struct value *left, struct value right) {
    const enum operator_kind operation = expression->operation;
    const struct expression *const sides[] = {expression->operands.left,
                                              expression->operands.right};
    if (left->kind == VALUE_ERROR || right.kind == VALUE_ERROR) {
        *left = ERROR_VALUE;
        return true;
    }
    if (operation == OPERATOR_AND || operation == OPERATOR_OR) {
        const int truth = truth_of(resolver, right, sides[1]->span);
        *left = truth < 0 ? ERROR_VALUE : boolean_value(truth > 0);
        return true;
    }
    if ((operation == OPERATOR_EQUAL || operation == OPERATOR_UNEQUAL) &&
        (left->kind != VALUE_QUANTITY || right.kind != VALUE_QUANTITY)) {
        *left = compare_others(resolver, expression, *left, right);
        return true;
    }
    if (!expect_quantity(resolver, *left, sides[0]->span) ||
        !expect_quantity(resolver, right, sides[1]->span)) {
        *left = ERROR_VALUE;
        return true;
    }
    if (operation == OPERATOR_MULTIPLY || operation == OPERATOR_DIVIDE) {
        return multiply(resolver, expression, left, right);
    }
    if (operation == OPERATOR_ADD || operation == OPERATOR_SUBTRACT) {
        const bool done =
            add_values(resolver, left, right, operation == OPERATOR_ADD ? 1 : -1, expression->span);
        left->like_range =
            operation == OPERATOR_SUBTRACT && is_literal(sides[0]) && is_literal(sides[1]);
        return done;
    }
    if (!match_units(resolver, left, &right, false, expression->span)) {
        return false;
    }
    if (left->kind != VALUE_ERROR) {
        *left = boolean_value(comparison_holds(
            operation, rational_compare(left->quantity.size, right.quantity.size)));
    }
    return true;
}

void apply_unary(struct resolver *resolver, const struct expression *expression,
                 struct value *operand) {
    const struct span span = expression->operands.right->span;
    if (expression->operation == OPERATOR_NOT) {
        const int truth = truth_of(resolver, *operand, span);
        *operand = truth < 0 ? ERROR_VALUE : boolean_value(truth == 0);
    } else if (!expect_quantity(resolver, *operand, span)) {
        *operand = ERROR_VALUE;
    } else if (expression->operation == OPERATOR_SUBTRACT) {
        operand->quantity.size = rational_negate(operand->quantity.size);
    }
}

static bool is_c_suffix(const char *word) {
    return same_word(word, "f") || (strlen(word) <= 3 && !word[strspn(word, "uUlL")]);
}

bool apply_unit(struct resolver *resolver, const struct expression *expression,
                struct value *operand) {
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
        if (is_c_suffix(name->text)) {
            add_help(diagnostic, "a number takes none of C's suffixes: leave '%s' out%s",
                     name->text,
                     same_string(name->text, "u") ? ", or write 'us' for microseconds" : "");
            add_fix(diagnostic, name->span, "%s", "");
        } else {
            add_suggestion(diagnostic, unit_suggestion(name->text));
        }
        *operand = ERROR_VALUE;
    } else if (operand->kind != VALUE_QUANTITY || !is_bare(operand->quantity)) {
        add_help(report_mismatch(resolver, expression->suffixed.operand->span,
                                 "a bare number before the unit", *operand),
                 "remove '%s'", name->text);
        *operand = ERROR_VALUE;
    } else {
        if (is_percent) {
            unit.size = rational_multiply(
                unit.size, rational_whole(resolver->sheet->chip->edges.steps_per_pixel));
        }
        unit.size = rational_multiply(operand->quantity.size, unit.size);
        *operand = quantity_value(resolver, unit, expression->span);
    }
    return true;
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
static bool apply_min_or_max(struct resolver *resolver, const struct function *function,
                             struct value *arguments, size_t count, struct span span) {
    for (size_t index = 1; index < count && arguments->kind != VALUE_ERROR; index++) {
        struct value other = arguments[index];
        if (!match_units(resolver, arguments, &other, true, span)) {
            return false;
        }
        if (arguments->kind != VALUE_ERROR &&
            rational_compare(other.quantity.size, arguments->quantity.size) ==
                function->preferred_order) {
            *arguments = other;
        }
    }
    return true;
}

bool round_to_whole(struct resolver *resolver, int64_t (*to_whole)(struct rational value),
                    struct value *argument, struct span span) {
    struct value unit = {.kind = VALUE_QUANTITY,
                         .quantity = quantity_of_unit(
                             resolver->current->unit == UNIT_STEPS ? UNIT_STEPS : UNIT_PIXELS)};
    if (time_measure(argument->quantity) == MEASURE_SECONDS &&
        same_dimension(rows_as_count(argument->quantity, unit.quantity), unit.quantity) &&
        !share_measure(resolver, argument, &unit)) {
        return false;
    }
    if (argument->kind != VALUE_ERROR) {
        *argument = quantity_value(resolver, argument->quantity, span);
    }
    if (argument->kind != VALUE_ERROR) {
        argument->quantity.size = rational_whole(to_whole(argument->quantity.size));
    }
    return true;
}

bool apply_call(struct resolver *resolver, const struct expression *expression,
                struct value *arguments, size_t count) {
    const struct name *name = expression->suffixed.name;
    const struct function *function = NULL;
    struct suggestion suggestion = suggestion_for(name->text);
    for (size_t index = 0; index < COUNT_OF(functions); index++) {
        function = same_word(functions[index].name, name->text) ? &functions[index] : function;
        suggestion_consider(&suggestion, functions[index].name);
    }
    bool valid = function && (!function->to_whole || count == 1);
    if (!function) {
        struct diagnostic *diagnostic = report(resolver->diagnostics, RULE_UNKNOWN_NAME, name->span,
                                               "there is no function '%s'", name->text);
        add_help(diagnostic, "the functions are min, max, floor, ceil and round");
        add_suggestion(diagnostic, suggestion.best);
    } else if (!valid) {
        add_help(report(resolver->diagnostics, RULE_SYNTAX, expression->span,
                        "'%s' takes one number, not %zu", function->name, count),
                 "if that is a decimal comma, write a point");
    }
    for (size_t index = 0; valid && index < count; index++) {
        valid = expect_quantity(resolver, arguments[index], expression->span);
    }
    if (!valid) {
        *arguments = ERROR_VALUE;
        return true;
    }
    return function->to_whole
               ? round_to_whole(resolver, function->to_whole, arguments, expression->span)
               : apply_min_or_max(resolver, function, arguments, count, expression->span);
}
