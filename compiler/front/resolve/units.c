/* Bringing two quantities to one unit, before an operator or a function works on them. */
#include "compiler/front/resolve/resolver.h"

bool expect_quantity(struct resolver *resolver, struct datum datum, struct span span) {
    if (datum.kind != DATUM_QUANTITY) {
        add_help(report_mismatch(resolver, span, "a number", datum),
                 datum.kind == DATUM_WORD || datum.kind == DATUM_STRING
                     ? "only numbers take part in arithmetic"
                     : "read one of its members, such as .start, .end or .length");
    }
    return datum.kind == DATUM_QUANTITY;
}

bool share_measure(struct resolver *resolver, struct datum *left, struct datum *right) {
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
    left->kind = rational_valid(clock) ? left->kind : DATUM_FAULT;
    return true;
}

/* Added to any measure of time, a bare number counts the property's pixels or steps. Otherwise it
 * takes the unit of what it meets, but no time or frequency is ever bare: where no property says
 * what it counts beside a time, pixels are a guess, which only a property in pixels accepts. */
static void adopt_unit(const struct resolver *resolver, struct quantity *bare,
                       struct quantity other, bool may_guess) {
    const struct rational size = bare->size;
    const enum unit unit = resolver->current->unit;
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

bool match_units(struct resolver *resolver, struct datum *left, struct datum *right, bool may_guess,
                 struct span span) {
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
