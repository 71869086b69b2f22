/* Formats the value of a property as a person would write it in a sheet. */
#include "compiler/tools/decode/format_value.h"

#include "compiler/model/chip/scale.h"
#include "compiler/tools/decode/replan.h"

/* ---- Physical values: rounded to the fewest digits that still build the same ---- */

enum {
    MAX_PLACES = 9,
    CLOSE_ENOUGH = 50 /* Within one part in this many, the `rounded` warning stays quiet. */
};

/* Whether a candidate gives what the exact value gives. */
typedef bool equivalence_test(const void *context, struct rational candidate);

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

struct scaled_code {
    const struct scale *scale;
    int32_t code;
};

static bool gives_code(const void *context, struct rational candidate) {
    const struct scaled_code *wanted = context;
    int32_t code = 0;
    return scale_nearest(wanted->scale, candidate, &code) && code == wanted->code;
}

/* "12dB", for a code on a scale. */
static const char *format_scaled(struct arena *arena, const struct scale *scale, int32_t code,
                                 enum unit unit) {
    struct rational exact = scale_value(scale, code);
    struct rational number =
        roundest(exact, rational_whole(1), gives_code, &(struct scaled_code){scale, code});
    /* A figure such as 17.2 mA is the datasheet's own, and better known than a rounder one. */
    bool keep_exact = has_places(exact, unit == UNIT_NONE ? 100 : 10) || !rational_valid(number);
    return with_unit(arena, keep_exact ? exact : number, unit_symbol(unit));
}

/* A time in the largest unit that is not above it, or in pixels if no decimal number will do. */
static const char *format_time(struct arena *arena, const struct sheet *sheet,
                               struct rational pixels, equivalence_test *is_same,
                               const void *context) {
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

/* "3.5us", for a time that is rounded to that many pixels. */
static const char *format_pixels_as_time(struct arena *arena, const struct sheet *sheet,
                                         int64_t pixels) {
    return format_time(arena, sheet, rational_whole(pixels), gives_pixel, &pixels);
}

struct plan_in_sheet {
    const struct arena *arena;
    const struct sheet *sheet;
    const struct shutter *shutter;
};

static bool gives_schedule(const void *context, struct rational candidate) {
    const struct plan_in_sheet *plan = context;
    return keeps_schedule(plan->arena, plan->sheet, plan->shutter, candidate);
}

/* "10ms", for an exposure from which a plan's schedule would be planned again. */
static const char *format_exposure(struct arena *arena, const struct sheet *sheet,
                                   const struct shutter *shutter) {
    return format_time(arena, sheet, shutter->exposure.value, gives_schedule,
                       &(struct plan_in_sheet){arena, sheet, shutter});
}

/* ---- Properties: one function for each way in which a value is stored ---- */

enum { SPECIAL_PATTERN_BITS = 6 };

struct value_formatter {
    const struct value_style *style;
    const struct block_place *place;
    const struct property_schema *property;
    struct text text;
};

static const char *level_word(bool high) {
    return high ? "high" : "low";
}

static void add_comma(struct value_formatter *formatter, bool needed) {
    text_add(&formatter->text, needed ? ", " : "");
}

static void add_whole(struct value_formatter *formatter, int64_t value) {
    if (formatter->property->unit != UNIT_TIME) {
        text_format(&formatter->text, "%lld", (long long)value);
    } else if (formatter->style->clock_known) {
        text_add(&formatter->text,
                 format_pixels_as_time(formatter->style->arena, formatter->place->sheet, value));
    } else {
        text_format(&formatter->text, "%lldpx", (long long)value);
    }
}

static void add_gate_pins(struct value_formatter *formatter, const struct chip *chip,
                          int64_t pins) {
    for (size_t pin = 0; pin < MAX_GATE_PINS; pin++) {
        if (pins >> pin & 1) {
            add_comma(formatter, formatter->text.length > 0);
            text_add(&formatter->text, chip->pins.gates[pin].name);
        }
    }
    text_add(&formatter->text, pins == 0 ? "off" : "");
}

static void add_number(struct value_formatter *formatter, const struct number *number) {
    const struct property_schema *property = formatter->property;
    const struct block_place *place = formatter->place;
    if (property->type == TYPE_WORD) {
        text_add(&formatter->text, property->words[number->value]);
    } else if (property->type == TYPE_GATE_PINS) {
        add_gate_pins(formatter, place->sheet->chip, number->value);
    } else if (property->type == TYPE_SCALED) {
        const struct chip_property *taken =
            chip_property(place->sheet->chip, place->schema->name, property->name);
        text_add(&formatter->text, format_scaled(formatter->style->arena, &taken->scale,
                                                 (int32_t)number->value, property->unit));
    } else {
        add_whole(formatter, number->value);
    }
}

/* A lifted sheet has no exact values but its clocks and exposures. */
static void add_exact(struct value_formatter *formatter, const struct exact *exact) {
    struct arena *arena = formatter->style->arena;
    const struct sheet *sheet = formatter->place->sheet;
    bool is_clock = formatter->property->unit == UNIT_HERTZ;
    if (formatter->style->clock_known) {
        text_add(&formatter->text, is_clock
                                       ? format_frequency(arena, exact->value)
                                       : format_exposure(arena, sheet, formatter->place->block));
    } else if (is_clock) {
        text_add(&formatter->text, exact == &sheet->clock.pixel ? "" : "2 * ");
        text_add(&formatter->text, CLOCK_CONSTANT);
    } else {
        add_whole(formatter, rational_round(exact->value));
    }
}

/* A range's H1 level is written only where it changes. It starts low. */
static void add_ranges(struct value_formatter *formatter, const struct waveform *waveform,
                       bool open_start) {
    bool h1_high = false;
    for (size_t next = 0; open_start || next < waveform->count; open_start = false) {
        add_comma(formatter, next > 0);
        size_t start = next;
        if (!open_start) {
            if (waveform->toggles[next].h1_high != h1_high) {
                h1_high = !h1_high;
                text_format(&formatter->text, "%s ", level_word(h1_high));
            }
            add_whole(formatter, waveform->toggles[next++].at);
        }
        if (formatter->property->type == TYPE_LINE_SET && !open_start && next < waveform->count &&
            waveform->toggles[next].at == waveform->toggles[start].at + 1) {
            next++;
            continue;
        }
        text_add(&formatter->text, "..");
        if (next < waveform->count) {
            add_whole(formatter, waveform->toggles[next++].at);
        }
    }
}

static void add_waveform(struct value_formatter *formatter, const struct waveform *waveform) {
    enum property_type type = formatter->property->type;
    if (waveform->external) {
        text_add(&formatter->text,
                 type == TYPE_BLANKING && waveform->initial ? "high external" : "external");
    } else if (type != TYPE_WAVEFORM && type != TYPE_CLOCK) {
        add_ranges(formatter, waveform, waveform->initial);
    } else if (waveform->count == 0) {
        text_add(&formatter->text, level_word(waveform->initial));
    } else {
        text_add(&formatter->text, waveform->initial ? "low  " : "high ");
        add_ranges(formatter, waveform, false);
    }
}

static void add_numbers(struct value_formatter *formatter, const struct number_list *numbers) {
    for (size_t i = 0; i < numbers->count; i++) {
        int64_t value = numbers->items[i].value;
        add_comma(formatter, i > 0);
        if (formatter->property->type == TYPE_NUMBERS) {
            add_whole(formatter, value);
        } else if (i == 0) {
            text_add(&formatter->text, level_word(value != 0));
        } else {
            text_add(&formatter->text, "0b");
            for (int bit = SPECIAL_PATTERN_BITS - 1; bit >= 0; bit--) {
                text_add_char(&formatter->text, value >> bit & 1 ? '1' : '0');
            }
        }
    }
}

static void add_references(struct value_formatter *formatter, const struct reference *items,
                           size_t count) {
    for (size_t i = 0; i < count && items[i].target; i++) {
        add_comma(formatter, i > 0);
        text_add(&formatter->text, items[i].target->name);
    }
}

const char *format_property(const struct value_style *style, const struct block_place *place,
                            const struct property_schema *property) {
    struct value_formatter formatter = {style, place, property, {.arena = style->arena}};
    const void *value = property_of(property, place->block);
    const struct reference_list *references = value;
    switch (property_storage(property)) {
    case STORED_NUMBER:
        add_number(&formatter, value);
        break;
    case STORED_EXACT:
        add_exact(&formatter, value);
        break;
    case STORED_WAVEFORM:
        add_waveform(&formatter, value);
        break;
    case STORED_NUMBERS:
        add_numbers(&formatter, value);
        break;
    case STORED_REFERENCE:
        add_references(&formatter, value, 1);
        break;
    case STORED_REFERENCES:
        add_references(&formatter, references->items, references->count);
        break;
    }
    return formatter.text.length > 0 ? text_string(&formatter.text) : "none";
}
