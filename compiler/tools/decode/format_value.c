/* Formats the value of a property as a person would write it in a sheet. */
#include "compiler/tools/decode/format_value.h"

#include "compiler/model/chip/scale.h"
#include "compiler/tools/decode/replan.h"

/* ---- Physical values: rounded to the fewest digits that still build the same ---- */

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
    return format_roundest(arena, scale_value(scale, code), unit, gives_code,
                           &(struct scaled_code){scale, code});
}

static bool gives_pixel(const void *context, struct rational candidate) {
    return rational_round(candidate) == *(const int64_t *)context;
}

/* "3.5us", for a time that is rounded to that many pixels. */
static const char *format_pixels_as_time(struct arena *arena, const struct sheet *sheet,
                                         int64_t pixels) {
    return format_roundest_time(arena, rational_whole(pixels), sheet->clock.pixel.value,
                                gives_pixel, &pixels);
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

static bool is_equal(const void *context, struct rational candidate) {
    return rational_compare(candidate, *(const struct rational *)context) == 0;
}

/* "10ms", for an exposure from which a plan's schedule would be planned again. One that debug
 * information gave is not rounded, so that a build gives that information again. */
static const char *format_exposure(const struct value_style *style, const struct sheet *sheet,
                                   const struct shutter *shutter) {
    const struct rational pixels = shutter->exposure.value;
    const struct rational clock = sheet->clock.pixel.value;
    if (!style->is_as_written || !shutter->mechanical.value) {
        return format_roundest_time(style->arena, pixels, clock, gives_schedule,
                                    &(struct plan_in_sheet){style->arena, sheet, shutter});
    }
    return pixels.denominator == 1
               ? format_roundest_time(style->arena, pixels, clock, is_equal, &pixels)
               : format_string(style->arena, "%lldpx / %lld", (long long)pixels.numerator,
                               (long long)pixels.denominator);
}

static bool is_block_name(const struct sheet *sheet, const char *name) {
    bool found = false;
    for (size_t i = 0; i < sheet->modes.count; i++) {
        found |= same_string(sheet->modes.items[i]->heading.name, name);
    }
    for (size_t i = 0; i < sheet->shutters.count; i++) {
        found |= same_string(sheet->shutters.items[i]->heading.name, name);
    }
    return found;
}

/* One mode and one plan can have the word's letters, so one of three spellings is free. */
const char *format_word(const struct value_style *style, const struct sheet *sheet,
                        const char *word) {
    char *spelling = arena_string(style->arena, word, strlen(word));
    for (char *letter = spelling; *letter && is_block_name(sheet, spelling); letter++) {
        *letter = upper_case(*letter);
    }
    return spelling;
}

/* ---- Properties: one function for each way in which a value is stored ---- */

enum { SPECIAL_PATTERN_BITS = 6 };

struct value_formatter {
    const struct value_style *style;
    const struct block_place *place;
    const struct property_schema *property;
    struct text text;
};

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
        text_add(&formatter->text,
                 is_clock ? format_frequency(arena, exact->value)
                          : format_exposure(formatter->style, sheet, formatter->place->block));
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
        text_add(&formatter->text, type == TYPE_BLANKING && waveform->initial ? "high " : "");
        text_add(&formatter->text,
                 format_word(formatter->style, formatter->place->sheet, "external"));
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
    return formatter.text.length > 0 ? text_string(&formatter.text)
                                     : format_word(style, place->sheet, "none");
}
