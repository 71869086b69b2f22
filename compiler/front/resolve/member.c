/* Members: `readout.length`, `live.rate`, `OPEN.end`. Each waits only for what it needs, so one
 * property of a block may read another. */
#include "compiler/front/resolve/resolver.h"

#include "compiler/base/spelling.h"
#include "compiler/model/chip/scale.h"
#include "compiler/model/sheet/defaults.h"

bool need_clock(struct resolver *resolver, struct rational *clock) {
    if (!need_declarations(resolver, "clock", true)) {
        return false;
    }
    struct block *block =
        single_block(resolver, resolver->root, schema_child(&sheet_schema, "clock"), true);
    if (!need(resolver, &block->seal)) {
        return false;
    }
    struct assignment *pixel = slot_of(block, schema_property(block->schema, "pixel"));
    if (pixel && !need(resolver, &pixel->definition.task)) {
        return false;
    }
    const bool sound = pixel && pixel->value.origin.given && !pixel->definition.faulty;
    *clock = sound ? pixel->value.exact.value : (struct rational){0, 0};
    return true;
}

static struct diagnostic *report_no_member(struct resolver *resolver, const struct name *name,
                                           struct datum *object) {
    struct diagnostic *diagnostic =
        report(resolver->diagnostics, RULE_UNKNOWN_NAME, name->span, "%s has no member '%s'",
               describe_datum(resolver, *object), name->text);
    *object = FAULT;
    return diagnostic;
}

/* Of several ranges, the first's start and the last's end. A width is rounded as it will be where
 * the range lands, so that an edge which hangs on the end meets it exactly. */
static bool range_member(struct resolver *resolver, const struct expression *expression,
                         struct datum *object) {
    const struct name *name = expression->suffixed.name;
    const struct piece *first = object->list.pieces;
    const struct piece *last = first + object->list.count - 1;
    const bool wants_start = same_word(name->text, "start");
    const bool wants_end = same_word(name->text, "end");
    const bool has_start = first->form != FORM_SINGLE && first->from.kind == DATUM_QUANTITY;
    const bool has_end = last->to.kind == DATUM_QUANTITY &&
                         (last->form == FORM_RANGE || last->from.kind == DATUM_QUANTITY);
    if (!(wants_start || wants_end || same_word(name->text, "width")) ||
        (!wants_end && !has_start) || (!wants_start && !has_end)) {
        add_help(report_no_member(resolver, name, object),
                 "a range with both its ends has 'start', 'end' and 'width'");
        return true;
    }
    struct datum result = wants_start ? first->from : last->to;
    if (!wants_start && last->form == FORM_WIDTH &&
        !make_whole(resolver, rational_round, &result, expression->span)) {
        return false;
    }
    const bool is_given_width = !wants_end && first == last && last->form == FORM_WIDTH;
    if (!wants_start && !is_given_width && result.kind != DATUM_FAULT) {
        if (last->form == FORM_WIDTH &&
            !add_data(resolver, &result, last->from, 1, expression->span)) {
            return false;
        }
        if (!wants_end && result.kind != DATUM_FAULT &&
            !add_data(resolver, &result, first->from, -1, expression->span)) {
            return false;
        }
    }
    *object = result;
    return true;
}

/* What has landed, as a datum again: the rounded value, in the property's unit. */
static struct datum datum_of(struct resolver *resolver, const struct block *block,
                             const struct property_schema *property, const void *value,
                             struct span span) {
    const union any_value *landed = value;
    const struct chip_property *taken = taken_as(resolver, block, property);
    struct quantity quantity = quantity_of_unit(property->unit);
    struct rational count = {0, 0};
    if (property->type == TYPE_WORD) {
        return word_datum(property->words[landed->number.value]);
    }
    if (property->type == TYPE_EXACT) {
        count = landed->exact.value;
    } else if (property->type == TYPE_NUMBER) {
        count = rational_whole(landed->number.value);
    } else if (property->type == TYPE_SCALED && taken && taken->scale.piece_count > 0) {
        count = scale_value(&taken->scale, (int32_t)landed->number.value);
    } else {
        add_help(report(resolver->diagnostics, RULE_MISSING, span, "%s has no '%s' to read",
                        describe_block(resolver, block),
                        property_name(resolver->sheet->chip, property)),
                 "give it one");
        return FAULT;
    }
    quantity.size = rational_multiply(quantity.size, count);
    return quantity_datum(resolver, quantity, span);
}

/* Lengths and inherited values come from the rest of a named block. Other defaults stand alone. */
static bool default_member(struct resolver *resolver, struct block *block,
                           const struct property_schema *property, struct span span,
                           struct datum *result) {
    const bool inherits = block->parent->schema->form == BLOCK_NAMED && !block->schema->has_heading;
    struct block *whole = inherits ? block->parent : block;
    void *structure = block->structure;
    const bool is_length = property->name && (same_string(property->name, "length") ||
                                              same_string(property->name, "last_line"));
    if (inherits || is_length) {
        if (!need(resolver, &whole->complete)) {
            return false;
        }
        if (whole->complete.state != TASK_DONE || whole->has_fault) {
            *result = FAULT;
            return true;
        }
        block_finish(resolver->arena,
                     &(struct block_place){resolver->sheet, whole->schema, whole->structure, NULL});
    } else if (property->flags & REQUIRED) {
        *result = FAULT; /* It is reported missing with its block. */
        return true;
    } else {
        structure = arena_allocate(resolver->arena, 1, block->schema->size);
        block_finish(resolver->arena,
                     &(struct block_place){resolver->sheet, block->schema, structure, NULL});
    }
    *result = datum_of(resolver, block, property, property_of(property, structure), span);
    return true;
}

static bool property_member(struct resolver *resolver, struct block *block,
                            const struct property_schema *property, struct span span,
                            struct datum *result) {
    struct assignment *assignment = slot_of(block, property);
    if (assignment && !need(resolver, &assignment->definition.task)) {
        return false;
    }
    if (assignment &&
        (assignment->definition.task.state != TASK_DONE || assignment->definition.faulty)) {
        *result = FAULT;
    } else if (!assignment || !assignment->value.origin.given) {
        return property->like
                   ? property_member(resolver, block,
                                     schema_property(block->schema, property->like), span, result)
                   : default_member(resolver, block, property, span, result);
    } else if (property->type <= TYPE_EXACT && property->type != TYPE_GATE_PINS) {
        *result = datum_of(resolver, block, property, &assignment->value, span);
    } else {
        const struct datum list = assignment->definition.result;
        *result = list.list.count == 1 && is_plain_value(list.list.pieces) ? list.list.pieces->from
                                                                           : list;
    }
    return true;
}

bool is_measurable(const struct field *field) {
    bool sound = !field->heading.faulty;
    for (size_t index = 0; sound && index < field->regions.count; index++) {
        const struct line *line = line_of(field->regions.items[index].line);
        sound = !line->heading.faulty && line->length.origin.given;
    }
    return sound;
}

/* Of a field or a mode, in pixels; 0 if an error hides it. */
static bool need_duration(struct resolver *resolver, struct block *block, int64_t *pixels) {
    if (!need(resolver, &block->complete)) {
        return false;
    }
    *pixels = 0;
    if (block->complete.state != TASK_DONE) {
        return true;
    }
    if (block->schema == &field_schema) {
        *pixels = is_measurable(block->structure) ? field_duration(block->structure) : 0;
        return true;
    }
    const struct mode *mode = block->structure;
    for (size_t index = 0; index < mode->fields.count; index++) {
        struct block *field = block_of(resolver, mode->fields.items[index].target);
        int64_t part = 0;
        if (field && !need_duration(resolver, field, &part)) {
            return false;
        }
        *pixels = part > 0 && (index == 0 || *pixels > 0) ? *pixels + part : 0;
    }
    return true;
}

static bool duration_member(struct resolver *resolver, const struct expression *expression,
                            bool as_rate, struct datum *object) {
    struct block *block = object->block;
    int64_t pixels = 0;
    struct rational clock;
    if (block->schema == &field_schema || block->schema == &mode_schema) {
        if (!need_duration(resolver, block, &pixels)) {
            return false;
        }
    } else {
        struct datum length = FAULT;
        if (!property_member(resolver, block, schema_property(block->schema, "length"),
                             expression->span, &length)) {
            return false;
        }
        pixels = length.kind == DATUM_QUANTITY ? length.quantity.size.numerator : 0;
    }
    if (!need_clock(resolver, &clock)) {
        return false;
    }
    struct quantity quantity =
        quantity_bare(as_rate ? rational_divide(clock, rational_whole(pixels))
                              : rational_divide(rational_whole(pixels), clock));
    quantity.powers[MEASURE_SECONDS] = as_rate ? -1 : 1;
    *object = pixels > 0 && rational_valid(clock)
                  ? quantity_datum(resolver, quantity, expression->span)
                  : FAULT;
    return true;
}

static void report_no_block_member(struct resolver *resolver, const struct name *name,
                                   struct datum *object) {
    const struct block_schema *schema = object->block->schema;
    struct suggestion suggestion = suggestion_for(name->text);
    for (size_t index = 0; index < schema->property_count; index++) {
        const char *known = property_name(resolver->sheet->chip, &schema->properties[index]);
        if (known) {
            suggestion_consider(&suggestion, known);
        }
    }
    if (schema->form == BLOCK_NAMED && schema != &shutter_schema) {
        suggestion_consider(&suggestion, "duration");
        suggestion_consider(&suggestion, "rate");
    }
    struct diagnostic *diagnostic = report_no_member(resolver, name, object);
    add_help(diagnostic, "a block's members are its properties and its inner blocks");
    add_suggestion(diagnostic, suggestion.best);
}

static bool block_member(struct resolver *resolver, const struct expression *expression,
                         struct datum *object) {
    struct block *block = object->block;
    const struct name *name = expression->suffixed.name;
    if (!need(resolver, &block->seal)) {
        return false;
    }
    block->read = true;
    if (!need_chip(resolver)) {
        return false;
    }
    const struct property_schema *property =
        find_property(resolver->sheet->chip, block->schema, name->text);
    const struct child_schema *kind = schema_child(block->schema, name->text);
    const bool is_rate = same_word(name->text, "rate");
    struct block *inner = region_named(block, name->text);
    if (!inner && kind && kind->schema->form == BLOCK_SINGLE) {
        inner = single_block(resolver, block, kind, kind->schema != &gate_schema);
    }
    if (block->seal.state != TASK_DONE) {
        *object = FAULT;
    } else if (property) {
        return property_member(resolver, block, property, expression->span, object);
    } else if (inner) {
        object->block = inner;
    } else if (block->schema->form == BLOCK_NAMED && block->schema != &shutter_schema &&
               (is_rate || same_word(name->text, "duration"))) {
        return duration_member(resolver, expression, is_rate, object);
    } else {
        report_no_block_member(resolver, name, object);
    }
    return true;
}

bool apply_member(struct resolver *resolver, const struct expression *expression,
                  struct datum *object) {
    if (object->kind == DATUM_BLOCK) {
        return block_member(resolver, expression, object);
    }
    if (object->kind == DATUM_LIST) {
        return range_member(resolver, expression, object);
    }
    if (object->kind != DATUM_FAULT) {
        add_help(report_no_member(resolver, expression->suffixed.name, object),
                 "only blocks and ranges have members");
    }
    return true;
}
