/* Nothing is dropped in silence: whatever the chip's description does not list is refused. */
#include "compiler/front/resolve/resolver.h"

#include "compiler/model/chip/alternatives.h"
#include "compiler/model/sheet/defaults.h"

#define WAY_OUT "remove it, or put it under 'if chip != %s { ... }'"

static bool refuses_kind(const struct chip *chip, const struct block_schema *schema) {
    const bool every_chip_has = schema == &line_schema || schema == &field_schema ||
                                schema == &region_schema || schema == &mode_schema;
    return schema->has_heading && !every_chip_has && !chip_has_block(chip, schema->name);
}

const struct support *support_for(struct resolver *resolver, const struct block_schema *schema) {
    for (const struct support *known = resolver->supports; known; known = known->next) {
        if (known->schema == schema) {
            return known;
        }
    }
    const struct chip *chip = resolver->sheet->chip;
    const struct chip_property **taken =
        NEW_ARRAY(resolver->arena, const struct chip_property *, schema->property_count);
    for (size_t index = 0; index < schema->property_count; index++) {
        taken[index] = property_on_chip(chip, schema, &schema->properties[index]);
    }
    const struct support support = {schema, refuses_kind(chip, schema), taken, resolver->supports};
    resolver->supports = arena_copy(resolver->arena, &support, sizeof support);
    return resolver->supports;
}

const struct chip_property *taken_as(struct resolver *resolver, const struct block *block,
                                     const struct property_schema *property) {
    return support_for(resolver, block->schema)->taken[property - block->schema->properties];
}

void refuse_if_unsupported(struct resolver *resolver, struct block *block) {
    const struct chip *chip = resolver->sheet->chip;
    if (!block->refused && support_for(resolver, block->schema)->refused) {
        block->refused = true;
        struct diagnostic *diagnostic =
            report(resolver->diagnostics, RULE_UNSUPPORTED, block->name.span,
                   "the %s cannot make a %s", chip->title,
                   block->schema == &shutter_schema  ? "shutter plan"
                   : block->schema == &memory_schema ? "line-memory pulse"
                                                     : block->schema->name);
        note_chips_with(diagnostic, block->schema->name, NULL, NULL);
        add_help(diagnostic, WAY_OUT, chip->name);
    }
}

void report_unsupported(struct resolver *resolver, const struct assignment *assignment) {
    const struct chip *chip = resolver->sheet->chip;
    const char *kind = assignment->block->schema->name;
    const struct name name = assignment->definition.item->name;
    struct diagnostic *diagnostic =
        report(resolver->diagnostics, RULE_UNSUPPORTED, name.span, "the %s cannot do '%s' in '%s'",
               chip->title, name.text, kind);
    note_chips_with(diagnostic, kind, property_name(chip, assignment->property), NULL);
    add_help(diagnostic, WAY_OUT, chip->name);
}

/* A copy may switch off what its original used, so only a block's own values are held to this. */
static void check_needed(struct resolver *resolver, const struct block_place *place,
                         const struct assignment *assignment) {
    const struct property_schema *property = assignment->property;
    const struct assignment *needed =
        slot_of(assignment->block, schema_property(place->schema, property->needs));
    if (assignment->block->structure == place->block && !(needed && needed->definition.faulty) &&
        property_is_idle(resolver->arena, place, property) &&
        !property_is_default(resolver->arena, place, property)) {
        add_help(report(resolver->diagnostics, RULE_MISSING, assignment->definition.item->name.span,
                        "'%s' does nothing without '%s'", property->name, property->needs),
                 "set '%s' in this block, or remove '%s'", property->needs, property->name);
    }
}

/* A value that the chip gives anyway asks for nothing. Either way, it is not passed on. */
static void check_block(struct resolver *resolver, struct block *block) {
    const struct block_place place = {resolver->sheet, block->schema, block->structure,
                                      block->parent ? block->parent->structure : NULL};
    for (size_t index = 0; index < block->schema->property_count; index++) {
        const struct property_schema *property = &block->schema->properties[index];
        const struct assignment *assignment = block->slots[index];
        if (!assignment || !assignment->value.origin.given || property->flags & EVERY_CHIP) {
            continue;
        }
        if (!taken_as(resolver, block, property)) {
            if (!property_is_default(resolver->arena, &place, property)) {
                report_unsupported(resolver, assignment);
                mark_faulty(block, property);
            }
            ((struct origin *)property_in(property, block->structure))->given = false;
        } else if (property->needs) {
            check_needed(resolver, &place, assignment);
        }
    }
}

static void check_divider(struct resolver *resolver) {
    struct clock *clock = &resolver->sheet->clock;
    if (!clock->pixel.origin.given || !clock->input.origin.given) {
        return;
    }
    const struct rational ratio = rational_divide(clock->input.value, clock->pixel.value);
    if (ratio.denominator != 1 || ratio.numerator > 2) {
        struct diagnostic *diagnostic = report(
            resolver->diagnostics, RULE_UNSUPPORTED, clock->input.origin.span,
            "the input clock is %s, and the %s can only take it as it is or halve it",
            describe_frequency(resolver->arena, clock->input.value), resolver->sheet->chip->title);
        add_note(diagnostic, clock->pixel.origin.span, "the pixel clock is %s",
                 describe_frequency(resolver->arena, clock->pixel.value));
        add_help(diagnostic, "make 'input' equal to 'pixel', or twice it");
        clock->input.origin.given = false;
    }
}

void check_support(struct resolver *resolver) {
    for (size_t index = 0; index < resolver->blocks.count; index++) {
        check_block(resolver, resolver->blocks.items[index]);
    }
    check_divider(resolver);
}
