/* Compares the settings of two sheets by walking the schema, so a new one needs no code here. */
#include "compiler/analysis/compare/comparison.h"
#include "compiler/model/chip/scale.h"
#include "compiler/model/sheet/schema.h"

#include <inttypes.h>

/* One property as one sheet has it. */
struct setting {
    const struct sheet *sheet;
    const struct property_schema *property;
    const struct chip_property *taken; /* NULL if the chip has no such thing. */
    const void *value;
};

static bool is_within(const void *value, const void *block, size_t size) {
    const char *start = block;
    return (const char *)value >= start && (const char *)value < start + size;
}

/* Whether a line that some mode reaches makes use of one of the sheet's values. */
static bool line_uses(const struct sheet *sheet, const void *value) {
    const struct board *board = &sheet->board;
    for (size_t index = 0; index < sheet->lines.count; index++) {
        const struct line *line = sheet->lines.items[index];
        bool uses = value == &board->clpob   ? line->clpob.external
                    : value == &board->clpdm ? line->clpdm.external
                    : value == &board->pblk  ? line->pblk.external
                    : value == &board->hblk  ? line->by_parity[EVEN].hblk.external
                                             : line->special_h.value != 0;
        if (uses && line->heading.reached) {
            return true;
        }
    }
    return false;
}

/* False for a value that timelines show, or that nothing in its sheet brings into play. */
static bool is_in_play(const struct sheet *sheet, const void *value) {
    const struct field_pulse *pulse = &sheet->field_pulse;
    const struct board *board = &sheet->board;
    if (is_within(value, &sheet->sync.pulses, sizeof sheet->sync.pulses) ||
        is_within(value, &sheet->substrate, sizeof sheet->substrate) ||
        value == &sheet->afe.clamp_skip) {
        return false;
    }
    if (is_within(value, pulse, sizeof *pulse)) {
        return value == &pulse->pin ||
               (value == &pulse->polarity && pulse->pin.value != PULSE_NOWHERE);
    }
    if (is_within(value, &sheet->special_h, sizeof sheet->special_h) || value == &board->clpob ||
        value == &board->clpdm || value == &board->pblk || value == &board->hblk) {
        return line_uses(sheet, value);
    }
    if (value == &sheet->sync.start) {
        return sheet->sync.role.value == SYNC_MASTER;
    }
    return true;
}

static struct rational scaled_value(const struct setting *setting) {
    const struct number *code = setting->value;
    return scale_value(&setting->taken->scale, (int32_t)code->value);
}

static const char *describe_special_h(struct arena *arena, const struct number_list *list) {
    struct text text = {.arena = arena};
    text_add(&text, list->count > 0 && list->items[0].value ? "high" : "low");
    for (size_t index = 1; index < list->count; index++) {
        text_add(&text, ", 0b");
        for (int bit = 5; bit >= 0; bit--) {
            text_add_char(&text, list->items[index].value >> bit & 1 ? '1' : '0');
        }
    }
    return text_string(&text);
}

static const char *describe(struct arena *arena, const struct setting *setting) {
    const struct property_schema *property = setting->property;
    const struct number *number = setting->value;
    const char *unit = unit_symbol(property->unit);
    switch (property->type) {
    case TYPE_WORD:
        return property->words[number->value];
    case TYPE_SCALED:
        return format_string(arena, "%s%s%s", rational_format(arena, scaled_value(setting), 2),
                             *unit != '\0' ? " " : "", unit);
    case TYPE_EXACT:
        return describe_frequency(arena, ((const struct exact *)setting->value)->value);
    case TYPE_CLOCK:
        return format_string(arena, "high %" PRId64 "..%" PRId64, clock_rise(setting->value),
                             clock_fall(setting->value));
    case TYPE_LEVEL_AND_NUMBERS:
        return describe_special_h(arena, setting->value);
    default:
        return format_string(arena, "%" PRId64, number->value);
    }
}

static bool has_divider(const struct sheet *sheet) {
    const struct exact *input = &sheet->clock.input;
    return rational_valid(input->value) && rational_valid(sheet->clock.pixel.value) &&
           rational_compare(input->value, sheet->clock.pixel.value) != 0;
}

/* Two chips have different codes for one gain: it is the same if either can come no nearer. */
static bool rounds_to(const struct setting *from, const struct setting *to) {
    int32_t code = 0;
    return scale_nearest(&to->taken->scale, scaled_value(from), &code) &&
           code == ((const struct number *)to->value)->value;
}

static bool same_setting(const struct setting *older, const struct setting *newer) {
    if (newer->value == &newer->sheet->clock.input) {
        return has_divider(older->sheet) == has_divider(newer->sheet);
    }
    if (newer->property->type == TYPE_SCALED && older->taken != newer->taken) {
        return rounds_to(older, newer) || rounds_to(newer, older);
    }
    return property_equal(newer->property, older->value, newer->value);
}

static struct setting setting_of(const struct sheet *sheet, size_t offset,
                                 const struct property_schema *property) {
    return (struct setting){.sheet = sheet,
                            .property = property,
                            .value = property_of(property, (const char *)sheet + offset)};
}

/* A setting that only one of two chips has counts if its sheet asks for something with it. */
static void compare_one_sided(struct comparison *comparison, const char *block,
                              const struct setting *older, const struct setting *newer) {
    const struct setting *having = older->taken != NULL ? older : newer;
    const struct property_schema *property = newer->property;
    if (!((const struct origin *)having->value)->given ||
        (property->type != TYPE_SCALED && same_setting(older, newer))) {
        return;
    }
    const char *name = property_name(newer->sheet->chip, property);
    const char *value = describe(comparison->arena, having);
    struct span span = ((const struct origin *)newer->value)->span;
    if (having == newer) {
        add_difference(comparison, span, "%s: %s is %s; the %s had no such setting", block, name,
                       value, older->sheet->chip->title);
    } else {
        add_difference(comparison, span, "%s: %s was %s; the %s has no such setting", block, name,
                       value, newer->sheet->chip->title);
    }
}

static void compare_setting(void *context, const struct block_schema *block, size_t offset,
                            const struct property_schema *property) {
    struct comparison *comparison = context;
    /* Two chips may have a pin of one name at different places in their tables. */
    const char *name = property_name(comparison->newer->chip, property);
    const struct property_schema *old_property =
        property->name ? property : find_property(comparison->older->chip, block, name);
    if (!old_property) {
        return;
    }
    struct setting older = setting_of(comparison->older, offset, old_property);
    struct setting newer = setting_of(comparison->newer, offset, property);
    bool one_chip = older.sheet->chip == newer.sheet->chip;
    if (property->flags & NOT_IN_CHIP || (one_chip && same_setting(&older, &newer)) ||
        !is_in_play(older.sheet, older.value) || !is_in_play(newer.sheet, newer.value)) {
        return;
    }
    older.taken = chip_property(older.sheet->chip, block->name, name);
    newer.taken = chip_property(newer.sheet->chip, block->name, name);
    if (property->flags & EVERY_CHIP || (older.taken != NULL && newer.taken != NULL)) {
        if (!same_setting(&older, &newer)) {
            add_difference(comparison, ((const struct origin *)newer.value)->span,
                           "%s: %s is %s, was %s", block->name, name,
                           describe(comparison->arena, &newer),
                           describe(comparison->arena, &older));
        }
    } else if (older.taken != NULL || newer.taken != NULL) {
        compare_one_sided(comparison, block->name, &older, &newer);
    }
}

void compare_settings(struct comparison *comparison) {
    schema_each_setting(comparison->newer->chip, compare_setting, comparison);
}
