/* Rounds a value ever more finely, until the compiler would take it for the same. */
#include "compiler/tools/decode/quantity.h"

#include "compiler/base/text.h"
#include "compiler/model/chip/scale.h"
#include "compiler/tools/decode/replan.h"

enum {
    MAX_PLACES = 9,
    CLOSE_ENOUGH = 50 /* Within one part in this many, the `rounded` warning stays quiet. */
};

/* Whether a candidate gives what the exact value gives. */
typedef bool judge(const void *context, struct rational candidate);

static bool has_places(struct rational value, int64_t power_of_ten) {
    return rational_valid(value) && power_of_ten % value.denominator == 0;
}

static bool is_close(struct rational candidate, struct rational exact) {
    struct rational error = rational_multiply(
        rational_absolute(rational_subtract(candidate, exact)), rational_whole(CLOSE_ENOUGH));
    return rational_valid(error) && rational_compare(error, rational_absolute(exact)) <= 0 &&
           rational_compare(error, rational_absolute(candidate)) <= 0;
}

/* The roundest multiple of `unit` that is as good as `exact`, in that unit. Invalid if none is. */
static struct rational roundest(struct rational exact, struct rational unit, judge *is_same,
                                const void *context) {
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

const char *spell_frequency(struct arena *arena, struct rational hertz) {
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

struct scaled_code {
    const struct scale *scale;
    int32_t code;
};

static bool gives_code(const void *context, struct rational candidate) {
    const struct scaled_code *wanted = context;
    int32_t code = 0;
    return scale_nearest(wanted->scale, candidate, &code) && code == wanted->code;
}

const char *spell_scaled(struct arena *arena, const struct scale *scale, int32_t code,
                         enum unit unit) {
    struct rational exact = scale_value(scale, code);
    struct rational number =
        roundest(exact, rational_whole(1), gives_code, &(struct scaled_code){scale, code});
    /* A figure such as 17.2 mA is the datasheet's own, and better known than a rounder one. */
    bool keep_exact = has_places(exact, unit == UNIT_NONE ? 100 : 10) || !rational_valid(number);
    return with_unit(arena, keep_exact ? exact : number, unit_symbol(unit));
}

/* In the largest unit of which it has one; in pixels, if no decimal number will do. */
static const char *spell_time(struct arena *arena, const struct sheet *sheet,
                              struct rational pixels, judge *is_same, const void *context) {
    static const char *const units[] = {"s", "ms", "us", "ns"};
    struct rational unit = sheet->clock.pixel.value;
    size_t index = 0;
    while (index + 1 < COUNT_OF(units) && rational_valid(unit) && pixels.numerator != 0 &&
           rational_round(unit) > rational_round(pixels) + rational_round(pixels) / CLOSE_ENOUGH) {
        unit = rational_divide(unit, rational_whole(1000));
        index++;
    }
    struct rational number = roundest(pixels, unit, is_same, context);
    return rational_valid(number) ? with_unit(arena, number, units[index])
                                  : with_unit(arena, pixels, "px");
}

static bool gives_pixel(const void *context, struct rational candidate) {
    return rational_round(candidate) == *(const int64_t *)context;
}

const char *spell_pixels_as_time(struct arena *arena, const struct sheet *sheet, int64_t pixels) {
    return spell_time(arena, sheet, rational_whole(pixels), gives_pixel, &pixels);
}

struct plan_in_sheet {
    const struct sheet *sheet;
    const struct shutter *shutter;
};

static bool gives_schedule(const void *context, struct rational candidate) {
    const struct plan_in_sheet *plan = context;
    return keeps_schedule(plan->sheet, plan->shutter, candidate);
}

const char *spell_exposure(struct arena *arena, const struct sheet *sheet,
                           const struct shutter *shutter) {
    return spell_time(arena, sheet, shutter->exposure.value, gives_schedule,
                      &(struct plan_in_sheet){sheet, shutter});
}
