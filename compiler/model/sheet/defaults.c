/* Most defaults are a column of the vocabulary. The rest depend on other values, and are here. */
#include "compiler/model/sheet/defaults.h"

#include "compiler/base/text.h"
#include "compiler/model/chip/scale.h"

#include <string.h>

static void chip_default(const struct block_place *place, const struct property_schema *property,
                         struct number *number) {
    const struct chip_property *taken =
        property_on_chip(place->sheet->chip, place->schema, property);
    if (!taken || !taken->field) {
        return;
    }
    const uint32_t bits = (uint32_t)field_decode(taken->field, taken->field->initial);
    if (property->type == TYPE_SCALED) {
        number->value = scale_code_of(&taken->scale, taken->field, bits);
    } else if (bits < taken->word_count) {
        number->value = max(0, property_word(property, taken->words[bits]));
    } else {
        number->value = bits != 0;
    }
}

static bool chip_can_be_master(const struct chip *chip) {
    const struct chip_property *role = chip_property(chip, "sync", "role");
    for (size_t index = 0; role && index < role->word_count; index++) {
        if (same_word(role->words[index], "master")) {
            return true;
        }
    }
    return false;
}

static bool uses_pixel_gain(const struct afe *afe) {
    bool used = afe->steering.value != 0;
    for (size_t colour = 0; colour < COLOUR_COUNT; colour++) {
        used = used || afe->color_gains[colour].origin.given;
    }
    return used;
}

static int64_t past_last_toggle(const struct waveform *waveforms, size_t count) {
    int64_t last = 0;
    for (size_t index = 0; index < count; index++) {
        for (size_t toggle = 0; toggle < waveforms[index].count; toggle++) {
            last = max(last, waveforms[index].toggles[toggle].at);
        }
    }
    return last + 1;
}

/* The value that a property of an inner block takes from outside, or NULL. */
static const void *inherited(const struct block_place *place,
                             const struct property_schema *property) {
    if (place->parent == place->sheet || !place->parent) {
        return NULL;
    }
    const char *kind = place->schema->name;
    if (same_string(kind, "odd") || same_string(kind, "even")) {
        const struct alternate *both = &((const struct line *)place->parent)->both;
        const struct alternate *own = place->block;
        const bool follows_own_repeat = property_of(property, own) == &own->counter2_repeat &&
                                        !both->counter2_repeat.origin.given;
        return follows_own_repeat ? &own->repeat : property_of(property, both);
    }
    if (same_string(kind, "sync")) {
        return property_of(property, &place->sheet->sync.pulses);
    }
    return same_string(kind, "substrate") ? property_of(property, &place->sheet->substrate) : NULL;
}

static void derived_default(const struct block_place *place, const void *target,
                            union any_value *value) {
    const struct sheet *sheet = place->sheet;
    const struct pattern *pattern = place->block;
    const struct memory *memory = place->block;
    const struct line *line = place->block;
    const struct field *field = place->block;
    const struct shutter *shutter = place->block;
    if (target == &sheet->sync.role) {
        value->number.value = chip_can_be_master(sheet->chip) ? SYNC_MASTER : SYNC_SLAVE;
    } else if (target == &sheet->horizontal.h2) {
        value->waveform = sheet->horizontal.h1;
        value->waveform.initial = !value->waveform.initial;
    } else if (place->schema == &field_schema && target == &field->clamp_skip) {
        value->waveform = sheet->afe.clamp_skip;
    } else if (target == &sheet->gpo[0].period || target == &sheet->gpo[1].period) {
        value->number.value = ((const struct gpo *)place->block)->end.field.value + 1;
    } else if (target == &sheet->afe.pixel_gain) {
        value->number.value = uses_pixel_gain(&sheet->afe);
    } else if (place->schema == &pattern_schema && target == &pattern->length) {
        value->number.value = past_last_toggle(pattern->v, MAX_V_PINS);
    } else if (place->schema == &line_schema && target == &line->counter2_hold) {
        value->number.value = line->hold.count > 0;
    } else if (place->schema == &memory_schema && target == &memory->length) {
        value->number.value = past_last_toggle(&memory->lm, 1);
    } else if (place->schema == &field_schema && target == &field->last_line &&
               field->regions.count > 0) {
        const struct region *last =
            &field->regions.items[region_at(field, field->length.value - 1)];
        value->number = line_of(last->line)->length;
    } else if (place->schema == &shutter_schema && target == &shutter->mode &&
               sheet->modes.count > 0) {
        value->reference.target = &sheet->modes.items[0]->heading;
    }
}

static int64_t fallback_of(const struct chip *chip, const struct property_schema *property) {
    if (property->flags & V_PIN && property->type == TYPE_WORD) {
        return chip->pins.v[property->pin].high_in_standby;
    }
    return property->fallback * (property->unit == UNIT_STEPS ? chip->edges.steps_per_quadrant : 1);
}

/* A default that is another value keeps that value's span, so a message points at the cause. */
static union any_value default_of(struct arena *arena, const struct block_place *place,
                                  const struct property_schema *property) {
    union any_value value;
    memset(&value, 0, sizeof value);
    const void *model =
        property->like ? property_of(schema_property(place->schema, property->like), place->block)
                       : inherited(place, property);
    if (model) {
        memcpy(&value, model, property_size(property));
    } else if (property_storage(property) == STORED_NUMBER) {
        value.number.value = fallback_of(place->sheet->chip, property);
    } else if (property_storage(property) == STORED_EXACT) {
        value.exact.value = rational_whole(0);
    } else if (property->fallback != 0) {
        struct toggle *toggles = NEW_ARRAY(arena, struct toggle, 2);
        toggles[1].at = fallback_of(place->sheet->chip, property);
        value.waveform = (struct waveform){.toggles = toggles, .count = 2};
    }
    if (property->flags & CHIP_DEFAULT) {
        chip_default(place, property, &value.number);
    }
    derived_default(place, property_of(property, place->block), &value);
    value.origin.given = false;
    return value;
}

bool property_is_default(struct arena *arena, const struct block_place *place,
                         const struct property_schema *property) {
    const union any_value value = default_of(arena, place, property);
    return !(property->flags & REQUIRED) &&
           property_equal(property, &value, property_of(property, place->block));
}

bool property_is_idle(struct arena *arena, const struct block_place *place,
                      const struct property_schema *property) {
    return property->needs &&
           property_is_default(arena, place, schema_property(place->schema, property->needs));
}

typedef void property_action(struct arena *arena, const struct block_place *place,
                             const struct property_schema *property);

/* In the vocabulary's order, in which a value comes after those that its default depends on. */
static void each_property(struct arena *arena, const struct block_place *place,
                          property_action *action) {
    const struct block_schema *schema = place->schema;
    for (size_t index = 0; index < schema->property_count; index++) {
        if (property_name(place->sheet->chip, &schema->properties[index])) {
            action(arena, place, &schema->properties[index]);
        }
    }
    for (size_t index = 0; index < schema->child_count; index++) {
        const struct child_schema *child = &schema->children[index];
        for (size_t nth = 0; nth < child_block_count(child, place->block); nth++) {
            const struct block_place inner = {place->sheet, child->schema,
                                              child_block(child, place->block, nth), place->block};
            each_property(arena, &inner, action);
        }
    }
}

static void fill_in(struct arena *arena, const struct block_place *place,
                    const struct property_schema *property) {
    struct origin *origin = property_in(property, place->block);
    if (!origin->given) {
        const union any_value value = default_of(arena, place, property);
        memcpy(origin, &value, property_size(property));
    }
}

static void forget(struct arena *arena, const struct block_place *place,
                   const struct property_schema *property) {
    struct origin *origin = property_in(property, place->block);
    origin->given = !property_is_default(arena, place, property) &&
                    !property_is_idle(arena, place, property) &&
                    (origin->given || !(property->flags & REQUIRED));
}

void block_finish(struct arena *arena, const struct block_place *place) {
    each_property(arena, place, fill_in);
}

/* Marks a reference's target as reached, and returns whether it was not before. Casting away const
 * is safe, because the sheet is still being made. */
static bool reach(struct reference reference) {
    struct heading *heading = (struct heading *)reference.target;
    const bool first_time = heading && !heading->reached;
    if (first_time) {
        heading->reached = true;
    }
    return first_time;
}

static void reach_field(const struct field *field) {
    reach(field->gate.pattern);
    for (size_t index = 0; index < field->regions.count; index++) {
        const struct reference line = field->regions.items[index].line;
        if (reach(line)) {
            reach(line_of(line)->pattern);
            reach(line_of(line)->memory);
        }
    }
}

void sheet_finish(struct arena *arena, struct sheet *sheet) {
    block_finish(arena, &(struct block_place){sheet, &sheet_schema, sheet, NULL});
    for (size_t index = 0; index < sheet->modes.count; index++) {
        struct mode *mode = sheet->modes.items[index];
        mode->heading.reached = true;
        for (size_t nth = 0; nth < mode->fields.count; nth++) {
            if (reach(mode->fields.items[nth])) {
                reach_field(field_of(mode->fields.items[nth]));
            }
        }
    }
    for (size_t index = 0; index < sheet->shutters.count; index++) {
        sheet->shutters.items[index]->heading.reached = true;
        sheet->has_mechanical_plan |= sheet->shutters.items[index]->mechanical.value != 0;
    }
}

void sheet_forget_defaults(struct arena *arena, struct sheet *sheet) {
    each_property(arena, &(struct block_place){sheet, &sheet_schema, sheet, NULL}, forget);
}
