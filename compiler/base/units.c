/* The table of units, the arithmetic of quantities, and their text. */
#include "compiler/base/units.h"

#include "compiler/base/spelling.h"
#include "compiler/base/text.h"

#include <stdlib.h>
#include <string.h>

enum {
    MAX_POWER = 4,
    MAX_PLACES = 9,
    CLOSE_ENOUGH = 50 /* Within one part in this many, the `rounded` warning stays quiet. */
};

/* Each is a thousandth of the one before it. */
static const char *const time_units[] = {"s", "ms", "us", "ns", NULL};
static const char *const typeset_time_units[] = {"s", "ms", "µs", "ns", NULL};
static const char *const frequency_units[] = {"MHz", "kHz", "Hz", NULL};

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

const char *unit_symbol(enum unit unit) {
    static const char *const symbols[] = {
        [UNIT_NONE] = "",          [UNIT_PIXELS] = "px",     [UNIT_STEPS] = "steps",
        [UNIT_LINES] = "lines",    [UNIT_FIELDS] = "fields", [UNIT_TIME] = "px",
        [UNIT_NANOSECONDS] = "ns", [UNIT_HERTZ] = "Hz",      [UNIT_DECIBELS] = "dB",
        [UNIT_MILLIAMPS] = "mA",
    };
    return symbols[unit];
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

/* The row of a quantity that has a single unit, or NULL for a bare number or a mixture. */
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

const char *describe_number(struct arena *arena, struct rational amount, const char *symbol) {
    return format_string(arena, "%s%s%s", rational_format(arena, amount, 3), *symbol ? " " : "",
                         symbol);
}

const char *describe_amount(struct arena *arena, struct rational amount, const char *symbol) {
    const char *text = describe_number(arena, amount, symbol);
    const bool drops_plural = strlen(symbol) > 2 && starts_with(text, "1 ");
    return drops_plural ? arena_string(arena, text, strlen(text) - 1) : text;
}

/* `value` is in the first of the named units. It is shown in the largest that makes it at least 1.
 */
static const char *describe_scaled(struct arena *arena, struct rational value,
                                   const char *const *names, unsigned places) {
    for (; names[1] && value.numerator != 0; names++) {
        const struct rational finer = rational_multiply(value, rational_whole(1000));
        if (rational_floor(rational_absolute(value)) >= 1 || !rational_valid(finer)) {
            break;
        }
        value = finer;
    }
    return format_string(arena, "%s %s", rational_format(arena, value, places), *names);
}

const char *describe_pixel_time(struct arena *arena, struct rational pixels, struct rational clock,
                                bool typeset) {
    const struct rational seconds = rational_divide(pixels, clock);
    if (!rational_valid(seconds)) {
        return rational_valid(pixels)
                   ? format_string(arena, "%s px", rational_format(arena, pixels, 3))
                   : "an unknown time";
    }
    return describe_scaled(arena, seconds, typeset ? typeset_time_units : time_units, 3);
}

const char *describe_frequency(struct arena *arena, struct rational hertz) {
    const struct rational megahertz = rational_divide(hertz, rational_whole(1000000));
    if (!rational_valid(megahertz)) {
        return rational_valid(hertz) ? describe_scaled(arena, hertz, frequency_units + 2, 6)
                                     : "an unknown rate";
    }
    return describe_scaled(arena, megahertz, frequency_units,
                           rational_floor(megahertz) >= 1 ? 6 : 3);
}

static bool has_places(struct rational value, int64_t power_of_ten) {
    return rational_valid(value) && power_of_ten % value.denominator == 0;
}

static bool is_close(struct rational candidate, struct rational exact) {
    struct rational error = rational_multiply(
        rational_absolute(rational_subtract(candidate, exact)), rational_whole(CLOSE_ENOUGH));
    return rational_valid(error) && rational_compare(error, rational_absolute(exact)) <= 0 &&
           rational_compare(error, rational_absolute(candidate)) <= 0;
}

/* `exact` as a number of `unit`, with the fewest digits that pass `is_same`; or else invalid. */
static struct rational roundest(struct rational exact, struct rational unit,
                                equivalence_test *is_same, const void *context) {
    struct rational step = rational_whole(1000);
    for (int places = -3; places <= MAX_PLACES; places++) {
        struct rational steps = rational_divide(exact, rational_multiply(step, unit));
        struct rational number =
            rational_valid(steps) ? rational_multiply(rational_whole(rational_round(steps)), step)
                                  : steps;
        struct rational candidate = rational_multiply(number, unit);
        if (is_close(candidate, exact) && is_same(context, candidate)) {
            return number;
        }
        step = rational_divide(step, rational_whole(10));
    }
    return (struct rational){0};
}

static const char *with_unit(struct arena *arena, struct rational number, const char *unit) {
    return format_string(arena, "%s%s", rational_format(arena, number, MAX_PLACES), unit);
}

const char *format_roundest(struct arena *arena, struct rational exact, enum unit unit,
                            equivalence_test *is_same, const void *context) {
    struct rational number = roundest(exact, rational_whole(1), is_same, context);
    /* A figure such as 17.2 mA is the datasheet's own, and better known than a rounder one. */
    bool keep_exact = has_places(exact, unit == UNIT_NONE ? 100 : 10) || !rational_valid(number);
    return with_unit(arena, keep_exact ? exact : number, unit_symbol(unit));
}

const char *format_roundest_time(struct arena *arena, struct rational pixels, struct rational clock,
                                 equivalence_test *is_same, const void *context) {
    struct rational unit = clock;
    size_t index = 0;
    while (time_units[index + 1] && rational_valid(unit) && pixels.numerator != 0 &&
           rational_round(unit) > rational_round(pixels) + rational_round(pixels) / CLOSE_ENOUGH) {
        unit = rational_divide(unit, rational_whole(1000));
        index++;
    }
    struct rational number = roundest(pixels, unit, is_same, context);
    return rational_valid(number) ? with_unit(arena, number, time_units[index])
                                  : with_unit(arena, pixels, "px");
}

const char *format_frequency(struct arena *arena, struct rational hertz) {
    struct rational million = rational_whole(1000000);
    struct rational megahertz = rational_divide(hertz, million);
    if (has_places(megahertz, 1000000000)) {
        return with_unit(arena, megahertz, "MHz");
    }
    return format_string(
        arena, "%s / %lld",
        with_unit(arena, rational_divide(rational_whole(hertz.numerator), million), "MHz"),
        (long long)hertz.denominator);
}

static enum { OF_NUMBER, OF_UNIT, SLASH } kind_of_character(char character) {
    return strchr("0123456789._", character) ? OF_NUMBER : character == '/' ? SLASH : OF_UNIT;
}

struct rational parse_frequency(struct arena *arena, const char *argument) {
    struct text packed = {.arena = arena};
    for (const char *at = argument; *at; at++) {
        /* A space may part a number from its unit, but not one number or word from another. */
        const char next = at[strspn(at, " ")];
        if (*at == ' ' && packed.length > 0 && next &&
            kind_of_character(packed.bytes[packed.length - 1]) == kind_of_character(next)) {
            return (struct rational){0};
        }
        text_add_bytes(&packed, at, *at != ' ');
    }
    const char *text = text_string(&packed);
    size_t digits = strspn(text, "0123456789._");
    size_t slash = strcspn(text, "/");
    const char *unit = arena_string(arena, text + digits, slash - digits);
    struct rational number = {0};
    struct rational divisor = rational_whole(1);
    bool is_number =
        rational_parse(text, digits, &number) && number.numerator > 0 &&
        (!text[slash] || rational_parse(text + slash + 1, packed.length - slash - 1, &divisor));
    struct quantity one;
    if (!is_number || !quantity_named(unit, &one) || one.powers[MEASURE_SECONDS] != -1) {
        return (struct rational){0};
    }
    return rational_divide(rational_multiply(number, one.size), divisor);
}

const char *format_hertz(struct arena *arena, struct rational hertz) {
    return hertz.denominator == 1 ? format_string(arena, "%lld Hz", (long long)hertz.numerator)
                                  : format_string(arena, "%lld/%lld Hz", (long long)hertz.numerator,
                                                  (long long)hertz.denominator);
}

struct rational parse_fraction(const char *text, size_t length) {
    const char *slash = memchr(text, '/', length);
    size_t top = slash ? (size_t)(slash - text) : length;
    struct rational numerator = {0};
    struct rational denominator = rational_whole(1);
    if (!rational_parse(text, top, &numerator) ||
        (slash && !rational_parse(slash + 1, length - top - 1, &denominator))) {
        return (struct rational){0};
    }
    return rational_divide(numerator, denominator);
}
