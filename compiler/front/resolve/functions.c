/* The functions: min, max, floor, ceil and round. */
#include "compiler/front/resolve/resolver.h"

#include "compiler/base/spelling.h"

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

bool make_whole(struct resolver *resolver, int64_t (*to_whole)(struct rational value),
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
        argument->quantity.size = rational_whole(to_whole(argument->quantity.size));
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
    return function->to_whole
               ? make_whole(resolver, function->to_whole, arguments, expression->span)
               : choose(resolver, function, arguments, count, expression->span);
}
