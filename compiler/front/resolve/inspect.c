/* A constant is shown as it was evaluated, and a property as it was rounded. */
#include "compiler/front/resolve/inspect.h"

#include "compiler/front/resolve/resolver.h"
#include "compiler/model/chip/scale.h"

enum { SHOWN_PLACES = 3 };

const struct chip *inspect_chip(const struct resolver *resolver) {
    return resolver->sheet->chip;
}

static struct rational known_clock(const struct resolver *resolver) {
    const struct exact *pixel = &resolver->sheet->clock.pixel;
    return resolver->sheet->chip && pixel->origin.given && pixel->origin.span.start != 0
               ? pixel->value
               : (struct rational){0, 0};
}

const char *inspect_quantity(struct arena *arena, const struct resolver *resolver,
                             struct quantity quantity) {
    const struct rational clock = known_clock(resolver);
    if (!rational_valid(quantity.size)) {
        return "a number that is too large or too fine to hold";
    }
    if (is_bare(quantity)) {
        return rational_format(arena, quantity.size, SHOWN_PLACES);
    }
    if (rational_valid(clock) && same_dimension(quantity, quantity_of_unit(UNIT_PIXELS))) {
        const int64_t steps = resolver->sheet->chip->edges.steps_per_pixel;
        const struct quantity pixels = in_measure(quantity, MEASURE_PIXELS, clock, steps);
        if (rational_valid(rational_divide(pixels.size, clock))) {
            const bool in_steps = time_measure(quantity) == MEASURE_STEPS;
            return format_string(
                arena, "%s (%s)",
                in_steps ? describe_amount(arena, quantity.size, unit_symbol(UNIT_STEPS))
                         : describe_amount(arena, pixels.size, unit_symbol(UNIT_PIXELS)),
                describe_pixel_time(arena, pixels.size, clock, true));
        }
    }
    if (time_measure(quantity) == MEASURE_SECONDS &&
        same_dimension(quantity, quantity_of_unit(UNIT_HERTZ))) {
        return describe_frequency(arena, quantity.size);
    }
    return describe_quantity(arena, quantity);
}

static const char *inspect_count(struct arena *arena, const struct resolver *resolver,
                                 struct rational count, enum unit unit) {
    struct quantity quantity = quantity_of_unit(unit == UNIT_TIME ? UNIT_PIXELS : unit);
    quantity.size = rational_multiply(quantity.size, count);
    return inspect_quantity(arena, resolver, quantity);
}

/* ---- Constants ---- */

static void add_value(struct text *text, const struct resolver *resolver, struct value value);

static void add_element(struct text *text, const struct resolver *resolver,
                        const struct element *element) {
    static const char *const levels[] = {
        [LEVEL_NONE] = "", [LEVEL_LOW] = "low ", [LEVEL_HIGH] = "high "};
    text_add(text, levels[element->level]);
    if (element->from_span.start != 0) {
        add_value(text, resolver, element->from);
    }
    text_add(text, element->form == FORM_RANGE   ? " .. "
                   : element->form == FORM_WIDTH ? " for "
                                                 : "");
    if (element->to_span.start != 0) {
        add_value(text, resolver, element->to);
    }
}

static void add_value(struct text *text, const struct resolver *resolver, struct value value) {
    if (value.kind == VALUE_QUANTITY) {
        text_add(text, inspect_quantity(text->arena, resolver, value.quantity));
    } else if (value.kind == VALUE_WORD || value.kind == VALUE_STRING) {
        text_add(text, value.text);
    } else if (value.kind == VALUE_BLOCK) {
        text_add(text, value.block->name.text);
    }
    for (size_t i = 0; value.kind == VALUE_LIST && i < value.list.count; i++) {
        text_add(text, i > 0 ? ", " : "");
        add_element(text, resolver, &value.list.elements[i]);
    }
}

static const char *inspect_constant(struct arena *arena, const struct resolver *resolver,
                                    const struct definition *constant) {
    const struct value value = constant->result;
    if (constant->task.state != TASK_DONE || constant->faulty || value.kind == VALUE_ERROR) {
        return NULL;
    }
    struct text text = {.arena = arena};
    add_value(&text, resolver, value);
    if (value.kind == VALUE_QUANTITY && is_bare(value.quantity) &&
        rational_valid(known_clock(resolver))) {
        text_format(&text, ", or as a position %s",
                    inspect_count(arena, resolver, value.quantity.size, UNIT_PIXELS));
    }
    return text_string(&text);
}

/* ---- Properties ---- */

static const char *inspect_waveform(struct arena *arena, const struct resolver *resolver,
                                    const struct waveform *waveform, enum unit unit) {
    struct text text = {.arena = arena};
    for (size_t i = 0; i < waveform->count; i++) {
        text_add_separator(&text, i, waveform->count, "and");
        text_add(&text,
                 inspect_count(arena, resolver, rational_whole(waveform->toggles[i].at), unit));
    }
    if (waveform->count == 2 && waveform->toggles[0].at < waveform->toggles[1].at) {
        const struct rational apart = rational_subtract(rational_whole(waveform->toggles[1].at),
                                                        rational_whole(waveform->toggles[0].at));
        text_format(&text, ", which are %s apart", inspect_count(arena, resolver, apart, unit));
    }
    return waveform->count > 0 ? format_string(arena, "toggles at %s", text_string(&text)) : NULL;
}

static const char *inspect_assignment(struct arena *arena, const struct resolver *resolver,
                                      const struct assignment *assignment) {
    const struct property_schema *property = assignment->property;
    const union any_value *value = &assignment->value;
    if (!property || assignment->definition.faulty || !value->origin.given) {
        return NULL;
    }
    const struct chip_property *on_chip =
        property_on_chip(resolver->sheet->chip, assignment->block->schema, property);
    if (assignment->is_time) {
        return format_string(arena, "as near as whole lines come to %s",
                             inspect_count(arena, resolver, value->exact.value, UNIT_PIXELS));
    }
    if (property->type == TYPE_NUMBER) {
        return inspect_count(arena, resolver, rational_whole(value->number.value), property->unit);
    }
    if (property->type == TYPE_EXACT) {
        return inspect_count(arena, resolver, value->exact.value, property->unit);
    }
    if (property->type == TYPE_SCALED && on_chip && on_chip->scale.segment_count > 0) {
        return inspect_count(arena, resolver,
                             scale_value(&on_chip->scale, (int32_t)value->number.value),
                             property->unit);
    }
    return property_storage(property) == STORED_WAVEFORM
               ? inspect_waveform(arena, resolver, &value->waveform, property->unit)
               : NULL;
}

/* ---- Blocks ---- */

/* In pixels, or 0 if it has none. */
static int64_t block_duration(const struct block *block) {
    if (block->schema == &pattern_schema) {
        return ((const struct pattern *)block->structure)->length.value;
    }
    if (block->schema == &line_schema) {
        return ((const struct line *)block->structure)->length.value;
    }
    if (block->schema == &field_schema) {
        return field_duration(block->structure);
    }
    return block->schema == &mode_schema ? mode_duration(block->structure) : 0;
}

static const char *inspect_block(struct arena *arena, const struct resolver *resolver,
                                 const struct block *block) {
    const bool is_sound =
        !resolver->abandoned && !block->has_fault && block->finish.state == TASK_DONE;
    const int64_t pixels = is_sound ? block_duration(block) : 0;
    return pixels > 0
               ? format_string(arena, "lasts %s",
                               inspect_count(arena, resolver, rational_whole(pixels), UNIT_PIXELS))
               : NULL;
}

const char *inspect_value(struct arena *arena, const struct resolver *resolver, struct span name) {
    for (size_t i = 0; i < resolver->declared.count; i++) {
        const struct symbol *symbol = resolver->declared.items[i];
        if (symbol->name.span.start == name.start) {
            return symbol->constant ? inspect_constant(arena, resolver, symbol->constant)
                   : symbol->block  ? inspect_block(arena, resolver, symbol->block)
                                    : NULL;
        }
    }
    for (size_t i = 0; i < resolver->blocks.count; i++) {
        for (const struct assignment *each = resolver->blocks.items[i]->written; each;
             each = each->next) {
            if (each->definition.item->name.span.start == name.start) {
                return inspect_assignment(arena, resolver, each);
            }
        }
    }
    return NULL;
}
