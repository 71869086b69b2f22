/* The units, and the algebra of their powers. */
#include "compiler/front/resolve/quantity.h"

#include "compiler/base/spelling.h"
#include "compiler/base/text.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_POWER = 4 };

/* The first row of each measure and power is the one that messages use. */
static const struct named_unit {
    const char *name;
    struct rational size;
    enum measure measure;
    int8_t power;
    const char *dimension;
} units[] = {
    {"px", {1, 1}, MEASURE_PIXELS, 1, "a number of pixels"},
    {"steps", {1, 1}, MEASURE_STEPS, 1, "a number of steps"},
    {"s", {1, 1}, MEASURE_SECONDS, 1, "a time"},
    {"Hz", {1, 1}, MEASURE_SECONDS, -1, "a frequency"},
    {"lines", {1, 1}, MEASURE_LINES, 1, "a number of lines"},
    {"fields", {1, 1}, MEASURE_FIELDS, 1, "a number of fields"},
    {"dB", {1, 1}, MEASURE_DECIBELS, 1, "a gain"},
    {"mA", {1, 1}, MEASURE_MILLIAMPS, 1, "a current"},
    {"ms", {1, 1000}, MEASURE_SECONDS, 1, NULL},
    {"us", {1, 1000000}, MEASURE_SECONDS, 1, NULL},
    {"ns", {1, 1000000000}, MEASURE_SECONDS, 1, NULL},
    {"kHz", {1000, 1}, MEASURE_SECONDS, -1, NULL},
    {"MHz", {1000000, 1}, MEASURE_SECONDS, -1, NULL},
    {"%", {1, 100}, MEASURE_STEPS, 1, NULL}, /* Times the chip's steps to a pixel. */
    {"pixel", {1, 1}, MEASURE_PIXELS, 1, NULL},
    {"pixels", {1, 1}, MEASURE_PIXELS, 1, NULL},
    {"step", {1, 1}, MEASURE_STEPS, 1, NULL},
    {"line", {1, 1}, MEASURE_LINES, 1, NULL},
    {"field", {1, 1}, MEASURE_FIELDS, 1, NULL},
};

struct quantity quantity_bare(struct rational size) {
    return (struct quantity){.size = size};
}

bool quantity_named(const char *name, struct quantity *unit) {
    for (size_t index = 0; index < COUNT_OF(units); index++) {
        if (same_word(units[index].name, name)) {
            *unit = quantity_bare(units[index].size);
            unit->powers[units[index].measure] = units[index].power;
            return true;
        }
    }
    return false;
}

struct quantity quantity_of_unit(enum unit unit) {
    static const struct quantity ones[] = {
        [UNIT_NONE] = {.size = {1, 1}},
        [UNIT_PIXELS] = {.size = {1, 1}, .powers[MEASURE_PIXELS] = 1},
        [UNIT_STEPS] = {.size = {1, 1}, .powers[MEASURE_STEPS] = 1},
        [UNIT_LINES] = {.size = {1, 1}, .powers[MEASURE_LINES] = 1},
        [UNIT_FIELDS] = {.size = {1, 1}, .powers[MEASURE_FIELDS] = 1},
        [UNIT_TIME] = {.size = {1, 1}, .powers[MEASURE_PIXELS] = 1},
        [UNIT_NANOSECONDS] = {.size = {1, 1000000000}, .powers[MEASURE_SECONDS] = 1},
        [UNIT_HERTZ] = {.size = {1, 1}, .powers[MEASURE_SECONDS] = -1},
        [UNIT_DECIBELS] = {.size = {1, 1}, .powers[MEASURE_DECIBELS] = 1},
        [UNIT_MILLIAMPS] = {.size = {1, 1}, .powers[MEASURE_MILLIAMPS] = 1},
    };
    return ones[unit];
}

const char *unit_suggestion(const char *name) {
    struct suggestion suggestion = suggestion_for(name);
    for (size_t index = 0; index < COUNT_OF(units); index++) {
        suggestion_consider(&suggestion, units[index].name);
    }
    return suggestion.best;
}

bool is_bare(struct quantity quantity) {
    static const int8_t none[MEASURE_COUNT] = {0};
    return memcmp(quantity.powers, none, sizeof none) == 0;
}

enum measure time_measure(struct quantity quantity) {
    for (enum measure measure = MEASURE_PIXELS; measure <= MEASURE_SECONDS; measure++) {
        if (quantity.powers[measure] != 0) {
            return measure;
        }
    }
    return MEASURE_COUNT;
}

static int time_power(struct quantity quantity) {
    return quantity.powers[MEASURE_PIXELS] + quantity.powers[MEASURE_STEPS] +
           quantity.powers[MEASURE_SECONDS];
}

bool same_dimension(struct quantity left, struct quantity right) {
    return time_power(left) == time_power(right) &&
           memcmp(left.powers + MEASURE_LINES, right.powers + MEASURE_LINES,
                  MEASURE_COUNT - MEASURE_LINES) == 0;
}

bool needs_clock(struct quantity left, struct quantity right) {
    return time_power(left) != 0 && time_power(right) != 0 &&
           (time_measure(left) == MEASURE_SECONDS) != (time_measure(right) == MEASURE_SECONDS);
}

static struct rational pixels_in(enum measure measure, struct rational clock,
                                 int64_t steps_per_pixel) {
    return measure == MEASURE_SECONDS
               ? clock
               : rational_make(1, measure == MEASURE_STEPS ? steps_per_pixel : 1);
}

struct quantity in_measure(struct quantity quantity, enum measure measure, struct rational clock,
                           int64_t steps_per_pixel) {
    const enum measure old = time_measure(quantity);
    if (old == MEASURE_COUNT || measure == MEASURE_COUNT || old == measure) {
        return quantity;
    }
    const struct rational factor = rational_divide(pixels_in(old, clock, steps_per_pixel),
                                                   pixels_in(measure, clock, steps_per_pixel));
    const int power = time_power(quantity);
    for (int count = abs(power); count > 0; count--) {
        quantity.size = (power > 0 ? rational_multiply : rational_divide)(quantity.size, factor);
    }
    quantity.powers[old] = 0;
    quantity.powers[measure] = (int8_t)power;
    return quantity;
}

bool quantity_product(struct quantity left, struct quantity right, int power,
                      struct quantity *product) {
    bool useful = true;
    product->size = (power > 0 ? rational_multiply : rational_divide)(left.size, right.size);
    product->guessed = left.guessed || right.guessed;
    for (size_t measure = 0; measure < MEASURE_COUNT; measure++) {
        product->powers[measure] = (int8_t)(left.powers[measure] + power * right.powers[measure]);
        useful = useful && abs(product->powers[measure]) <= MAX_POWER;
    }
    return useful;
}

/* The row whose unit a quantity is simply so many of, or NULL. */
static const struct named_unit *plain_unit(struct quantity quantity) {
    for (size_t index = 0; units[index].dimension; index++) {
        struct quantity rest = quantity;
        rest.powers[units[index].measure] = 0;
        if (is_bare(rest) && quantity.powers[units[index].measure] == units[index].power) {
            return &units[index];
        }
    }
    return NULL;
}

const char *describe_dimension(struct quantity quantity) {
    const struct named_unit *unit = plain_unit(quantity);
    return unit ? unit->dimension : is_bare(quantity) ? "a bare number" : "a mixture of units";
}

const char *describe_quantity(struct arena *arena, struct quantity quantity) {
    const struct named_unit *unit = plain_unit(quantity);
    return format_string(arena, "%s%s%s", rational_format(arena, quantity.size, 9), unit ? " " : "",
                         unit ? unit->name : "");
}

const char *describe_amount(struct arena *arena, struct rational amount, const char *symbol) {
    const char *number = rational_format(arena, amount, 3);
    const int length = (int)strlen(symbol);
    const bool drops_plural = length > 2 && same_string(number, "1");
    return format_string(arena, "%s%s%.*s", number, length > 0 ? " " : "", length - drops_plural,
                         symbol);
}
