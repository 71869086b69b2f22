/* Landing one number. */
#include "compiler/front/resolve/landing.h"

#include "compiler/model/chip/alternatives.h"
#include "compiler/model/chip/scale.h"

#include <inttypes.h>

/* Bounds for when the chip states none. No sum or product of such values overflows later. */
#define LARGEST_COUNT ((int64_t)1 << 24)
#define LONGEST_TIME ((int64_t)1 << 44)

static const char *wanted_by(enum unit unit) {
    return unit == UNIT_TIME ? "a time" : describe_dimension(quantity_of_unit(unit));
}

/* `1/60s` is a sixtieth of a hertz, and whoever writes it means "1s/60". */
static const char *as_fraction_of_time(const struct landing *landing, struct quantity frequency) {
    return format_string(landing->resolver->arena, "%" PRId64 "s/%" PRId64,
                         frequency.size.numerator, frequency.size.denominator);
}

static void report_wrong_unit(const struct landing *landing, struct datum datum, struct span span) {
    struct resolver *resolver = landing->resolver;
    const enum unit unit = landing->property ? landing->property->unit : UNIT_NONE;
    const bool is_quantity = datum.kind == DATUM_QUANTITY;
    const bool guessed = is_quantity && datum.quantity.guessed;
    struct diagnostic *diagnostic = report(
        resolver->diagnostics, RULE_WRONG_UNIT, span, "'%s' takes %s, not %s", landing->name,
        wanted_by(unit), guessed ? "a time plus a bare number" : describe_datum(resolver, datum));
    const bool wants_time = same_dimension(quantity_of_unit(unit), quantity_of_unit(UNIT_PIXELS));
    if (!is_quantity) {
        add_help(diagnostic, "write a number");
    } else if (guessed) {
        add_help(diagnostic, "give the bare number its unit, where the sum is written");
    } else if (is_bare(datum.quantity)) {
        add_help(diagnostic, "times and frequencies always need their unit, as in %s",
                 unit == UNIT_HERTZ         ? "28.64MHz"
                 : unit == UNIT_NANOSECONDS ? "4ns"
                                            : "10ms");
    } else if (wants_time && same_dimension(datum.quantity, quantity_of_unit(UNIT_HERTZ))) {
        add_help(diagnostic, "a unit belongs to the number before it: for a time, write %s",
                 as_fraction_of_time(landing, datum.quantity));
    } else if (wants_time || unit == UNIT_LINES) {
        add_help(diagnostic,
                 "only time, pixels and steps convert; go through a line's or a field's "
                 "duration, as in 100 * NAME.duration");
    } else {
        add_help(diagnostic, unit == UNIT_NONE ? "leave the unit out%s" : "write it in %s",
                 unit_symbol(unit));
    }
}

bool land_exact(const struct landing *landing, struct datum datum, struct span span,
                struct rational *exact) {
    const enum unit unit = landing->property ? landing->property->unit : UNIT_NONE;
    const struct quantity one = quantity_of_unit(unit);
    const bool may_be_bare = unit != UNIT_TIME && unit != UNIT_HERTZ && unit != UNIT_NANOSECONDS;
    if (datum.kind == DATUM_QUANTITY && is_bare(datum.quantity) && may_be_bare) {
        *exact = datum.quantity.size;
        return true;
    }
    if (datum.kind != DATUM_QUANTITY || !same_dimension(datum.quantity, one) ||
        (datum.quantity.guessed && unit != UNIT_PIXELS)) {
        report_wrong_unit(landing, datum, span);
        return false;
    }
    if (needs_clock(datum.quantity, one) && !rational_valid(landing->clock)) {
        return false;
    }
    *exact = rational_divide(in_measure(datum.quantity, time_measure(one), landing->clock,
                                        landing->resolver->sheet->chip->edges.steps_per_pixel)
                                 .size,
                             one.size);
    return quantity_datum(landing->resolver, quantity_bare(*exact), span).kind != DATUM_FAULT;
}

static void note_rounding(const struct landing *landing, struct rational asked,
                          struct rational obtained, struct span span) {
    if (rational_compare(asked, obtained) != 0) {
        struct arena *arena = landing->resolver->arena;
        const struct block *block = landing->assignment->block;
        const struct rounding rounding = {
            .property =
                format_string(arena, "%s.%s", block->schema->name,
                              property_name(landing->resolver->sheet->chip, landing->property)),
            .unit = unit_symbol(landing->property->unit),
            .asked = asked,
            .obtained = obtained,
            .span = span};
        LIST_PUSH(arena, landing->resolver->roundings,
                  (struct pending_rounding){rounding, landing->assignment});
    }
}

bool land_whole(const struct landing *landing, struct datum datum, struct span span,
                int64_t *whole) {
    struct rational exact;
    if (!land_exact(landing, datum, span, &exact)) {
        return false;
    }
    *whole = rational_round(exact);
    note_rounding(landing, exact, rational_whole(*whole), span);
    return true;
}

static const char *with_unit(const struct landing *landing, struct rational value) {
    return describe_amount(landing->resolver->arena, value, unit_symbol(landing->property->unit));
}

static void report_range(const struct landing *landing, struct span span, struct rational value,
                         struct rational low, struct rational high) {
    const bool rises = rational_compare(low, high) <= 0;
    struct diagnostic *diagnostic =
        report(landing->resolver->diagnostics, RULE_OUT_OF_RANGE, span,
               "'%s' comes to %s, and the %s takes %s to %s", landing->name,
               with_unit(landing, value), landing->resolver->sheet->chip->title,
               rational_format(landing->resolver->arena, rises ? low : high, 3),
               with_unit(landing, rises ? high : low));
    const bool too_low = rational_compare(value, rises ? low : high) < 0;
    add_help(diagnostic, "make it at %s %s", too_low ? "least" : "most",
             with_unit(landing, too_low == rises ? low : high));
}

bool check_bounds(const struct landing *landing, int64_t value, struct span span) {
    const enum unit unit = landing->property->unit;
    int64_t low = landing->property->minimum;
    int64_t high = unit == UNIT_STEPS  ? landing->resolver->sheet->chip->edges.steps_per_pixel - 1
                   : unit == UNIT_TIME ? LONGEST_TIME
                                       : LARGEST_COUNT;
    if (landing->taken) {
        low = max(low, landing->taken->minimum);
        high = min(high, landing->taken->maximum);
    }
    if (value >= low && value <= high) {
        return true;
    }
    if (value < low && high >= LARGEST_COUNT) {
        add_help(report(landing->resolver->diagnostics, RULE_OUT_OF_RANGE, span,
                        "'%s' comes to %s, which is too little", landing->name,
                        with_unit(landing, rational_whole(value))),
                 "make it at least %s", with_unit(landing, rational_whole(low)));
    } else {
        report_range(landing, span, rational_whole(value), rational_whole(low),
                     rational_whole(high));
    }
    return false;
}

bool land_scaled(const struct landing *landing, struct datum datum, struct span span,
                 int64_t *code) {
    struct rational exact;
    if (!land_exact(landing, datum, span, &exact)) {
        return false;
    }
    if (!landing->taken || landing->taken->scale.piece_count == 0) {
        report_unsupported(landing->resolver, landing->assignment);
        return false;
    }
    const struct scale *scale = &landing->taken->scale;
    int32_t nearest = 0;
    if (!scale_nearest(scale, exact, &nearest)) {
        report_range(landing, span, exact, scale_value(scale, scale_first_code(scale)),
                     scale_value(scale, scale_last_code(scale)));
        return false;
    }
    note_rounding(landing, exact, scale_value(scale, nearest), span);
    *code = nearest;
    return true;
}

bool check_count(const struct landing *landing, size_t count, const char *noun,
                 struct span excess) {
    const int64_t most = landing->taken ? landing->taken->most : 0;
    if (most == 0 || (int64_t)count <= most) {
        return true;
    }
    struct resolver *resolver = landing->resolver;
    struct diagnostic *diagnostic =
        report(resolver->diagnostics, RULE_CAPACITY, excess,
               "'%s' has %s, and the %s takes %" PRId64, landing->name,
               counted(resolver->arena, (int64_t)count, noun), resolver->sheet->chip->title, most);
    note_chips_holding(diagnostic, landing->assignment->block->schema->name,
                       property_name(landing->resolver->sheet->chip, landing->property),
                       (int64_t)count);
    add_help(diagnostic, "remove %s", counted(resolver->arena, (int64_t)count - most, noun));
    return false;
}
