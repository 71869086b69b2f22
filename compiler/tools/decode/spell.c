/* One function for each way in which a value is stored. */
#include "compiler/tools/decode/spell.h"

#include "compiler/tools/decode/quantity.h"

enum { SPECIAL_PATTERN_BITS = 6 };

struct speller {
    const struct spelling *spelling;
    const struct block_place *place;
    const struct property_schema *property;
    struct text text;
};

static const char *level_word(bool high) {
    return high ? "high" : "low";
}

static void add_comma(struct speller *speller, bool needed) {
    text_add(&speller->text, needed ? ", " : "");
}

static void add_whole(struct speller *speller, int64_t value) {
    if (speller->property->unit != UNIT_TIME) {
        text_format(&speller->text, "%lld", (long long)value);
    } else if (speller->spelling->clock_known) {
        text_add(&speller->text,
                 spell_pixels_as_time(speller->spelling->arena, speller->place->sheet, value));
    } else {
        text_format(&speller->text, "%lldpx", (long long)value);
    }
}

static void add_gate_pins(struct speller *speller, const struct chip *chip, int64_t pins) {
    for (size_t pin = 0; pin < MAX_GATE_PINS; pin++) {
        if (pins >> pin & 1) {
            add_comma(speller, speller->text.length > 0);
            text_add(&speller->text, chip->pins.gates[pin].name);
        }
    }
    text_add(&speller->text, pins == 0 ? "off" : "");
}

static void add_number(struct speller *speller, const struct number *number) {
    const struct property_schema *property = speller->property;
    const struct block_place *place = speller->place;
    if (property->type == TYPE_WORD) {
        text_add(&speller->text, property->words[number->value]);
    } else if (property->type == TYPE_GATE_PINS) {
        add_gate_pins(speller, place->sheet->chip, number->value);
    } else if (property->type == TYPE_SCALED) {
        const struct chip_property *taken =
            chip_property(place->sheet->chip, place->schema->name, property->name);
        text_add(&speller->text, spell_scaled(speller->spelling->arena, &taken->scale,
                                              (int32_t)number->value, property->unit));
    } else {
        add_whole(speller, number->value);
    }
}

/* A lifted sheet has no exact values but its clocks and exposures. */
static void add_exact(struct speller *speller, const struct exact *exact) {
    struct arena *arena = speller->spelling->arena;
    const struct sheet *sheet = speller->place->sheet;
    bool is_clock = speller->property->unit == UNIT_HERTZ;
    if (speller->spelling->clock_known) {
        text_add(&speller->text, is_clock ? spell_frequency(arena, exact->value)
                                          : spell_exposure(arena, sheet, speller->place->block));
    } else if (is_clock) {
        text_add(&speller->text, exact == &sheet->clock.pixel ? "" : "2 * ");
        text_add(&speller->text, CLOCK_CONSTANT);
    } else {
        add_whole(speller, rational_round(exact->value));
    }
}

/* A range's level is written only where it is news: H1's is low until a range says otherwise. */
static void add_ranges(struct speller *speller, const struct waveform *waveform, bool open_start) {
    bool h1_high = false;
    for (size_t next = 0; open_start || next < waveform->count; open_start = false) {
        add_comma(speller, next > 0);
        size_t start = next;
        if (!open_start) {
            if (waveform->toggles[next].h1_high != h1_high) {
                h1_high = !h1_high;
                text_format(&speller->text, "%s ", level_word(h1_high));
            }
            add_whole(speller, waveform->toggles[next++].at);
        }
        if (speller->property->type == TYPE_LINE_SET && !open_start && next < waveform->count &&
            waveform->toggles[next].at == waveform->toggles[start].at + 1) {
            next++;
            continue;
        }
        text_add(&speller->text, "..");
        if (next < waveform->count) {
            add_whole(speller, waveform->toggles[next++].at);
        }
    }
}

static void add_waveform(struct speller *speller, const struct waveform *waveform) {
    enum property_type type = speller->property->type;
    if (waveform->external) {
        text_add(&speller->text,
                 type == TYPE_BLANKING && waveform->initial ? "high external" : "external");
    } else if (type != TYPE_WAVEFORM && type != TYPE_CLOCK) {
        add_ranges(speller, waveform, waveform->initial);
    } else if (waveform->count == 0) {
        text_add(&speller->text, level_word(waveform->initial));
    } else {
        text_add(&speller->text, waveform->initial ? "low  " : "high ");
        add_ranges(speller, waveform, false);
    }
}

static void add_numbers(struct speller *speller, const struct number_list *numbers) {
    for (size_t i = 0; i < numbers->count; i++) {
        int64_t value = numbers->items[i].value;
        add_comma(speller, i > 0);
        if (speller->property->type == TYPE_NUMBERS) {
            add_whole(speller, value);
        } else if (i == 0) {
            text_add(&speller->text, level_word(value != 0));
        } else {
            text_add(&speller->text, "0b");
            for (int bit = SPECIAL_PATTERN_BITS - 1; bit >= 0; bit--) {
                text_add_char(&speller->text, value >> bit & 1 ? '1' : '0');
            }
        }
    }
}

static void add_references(struct speller *speller, const struct reference *items, size_t count) {
    for (size_t i = 0; i < count && items[i].target; i++) {
        add_comma(speller, i > 0);
        text_add(&speller->text, items[i].target->name);
    }
}

const char *spell_property(const struct spelling *spelling, const struct block_place *place,
                           const struct property_schema *property) {
    struct speller speller = {spelling, place, property, {.arena = spelling->arena}};
    const void *value = property_of(property, place->block);
    const struct reference_list *references = value;
    switch (property_storage(property)) {
    case STORED_NUMBER:
        add_number(&speller, value);
        break;
    case STORED_EXACT:
        add_exact(&speller, value);
        break;
    case STORED_WAVEFORM:
        add_waveform(&speller, value);
        break;
    case STORED_NUMBERS:
        add_numbers(&speller, value);
        break;
    case STORED_REFERENCE:
        add_references(&speller, value, 1);
        break;
    case STORED_REFERENCES:
        add_references(&speller, references->items, references->count);
        break;
    }
    return speller.text.length > 0 ? text_string(&speller.text) : "none";
}
