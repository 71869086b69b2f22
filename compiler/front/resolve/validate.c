/* The resolver's own checks. Whatever the chip's description does not list is refused, so that
 * nothing is dropped silently. Large roundings and unused blocks get warnings, which `allow` can
 * silence. */
#include "compiler/front/resolve/resolver.h"

#include "compiler/model/chip/alternatives.h"
#include "compiler/model/sheet/defaults.h"

#define UNSUPPORTED_HELP "remove it, or put it under 'if chip != %s { ... }'"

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
    const struct chip_property **on_chip =
        NEW_ARRAY(resolver->arena, const struct chip_property *, schema->property_count);
    for (size_t index = 0; index < schema->property_count; index++) {
        on_chip[index] = property_on_chip(chip, schema, &schema->properties[index]);
    }
    const struct support support = {schema, refuses_kind(chip, schema), on_chip,
                                    resolver->supports};
    resolver->supports = arena_copy(resolver->arena, &support, sizeof support);
    return resolver->supports;
}

const struct chip_property *chip_property_of(struct resolver *resolver, const struct block *block,
                                             const struct property_schema *property) {
    return support_for(resolver, block->schema)->on_chip[property - block->schema->properties];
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
        add_help(diagnostic, UNSUPPORTED_HELP, chip->name);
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
    add_help(diagnostic, UNSUPPORTED_HELP, chip->name);
}

/* Refuses a value that does nothing without another. A copied value is exempt, because the copy may
 * have switched that other property off on purpose. */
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

/* A property that the chip lacks is accepted if it has its default value. In both cases it is
 * marked as not given, so that the back end never sees it. */
static void check_block(struct resolver *resolver, struct block *block) {
    const struct block_place place = {resolver->sheet, block->schema, block->structure,
                                      block->parent ? block->parent->structure : NULL};
    for (size_t index = 0; index < block->schema->property_count; index++) {
        const struct property_schema *property = &block->schema->properties[index];
        const struct assignment *assignment = block->slots[index];
        if (!assignment || !assignment->value.origin.given || property->flags & EVERY_CHIP) {
            continue;
        }
        if (!chip_property_of(resolver, block, property)) {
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

/* A block inherits the `allow` of the block that it copies and of the block around it. Both were
 * bound before it, so one pass in that order is enough. */
static void inherit_allowances(struct resolver *resolver) {
    for (size_t index = 0; index < resolver->bound_blocks.count; index++) {
        struct block *block = resolver->bound_blocks.items[index];
        block->allowed |= (block->copied ? block->copied->allowed : 0) |
                          (block->parent ? block->parent->allowed : 0);
        if (block->schema->has_heading) {
            ((struct heading *)block->structure)->allowed = block->allowed;
        }
    }
}

/* What a reached block copies is used too. */
static void mark_used_blocks(struct resolver *resolver) {
    for (size_t index = resolver->bound_blocks.count; index-- > 0;) {
        struct block *block = resolver->bound_blocks.items[index];
        block->read |= block->schema->form == BLOCK_NAMED
                           ? ((const struct heading *)block->structure)->reached
                           : block->parent == resolver->root;
        if (block->read && block->copied) {
            block->copied->read = true;
        }
    }
}

void apply_allowances(struct resolver *resolver) {
    resolver->diagnostics->silenced |= resolver->root->allowed;
    resolver->root->allowed = 0;
    inherit_allowances(resolver);
    mark_used_blocks(resolver);
    for (size_t index = 0; index < resolver->blocks.count; index++) {
        const struct block *block = resolver->blocks.items[index];
        const bool matters =
            block->allowed != 0 && (block->read || block->schema->form != BLOCK_NAMED);
        for (const struct extent *extent = block->extents; matters && extent;
             extent = extent->next) {
            diagnostics_allow(resolver->diagnostics, extent->span, block->allowed);
        }
        /* A field holds its regions by value, and took them before they had their allowances. */
        struct field *field = block->schema == &field_schema ? block->structure : NULL;
        size_t nth = 0;
        for (const struct block_link *link = block->inner.next;
             field && link && nth < field->regions.count; link = link->next) {
            if (link->block) {
                field->regions.items[nth++].heading.allowed = link->block->allowed | block->allowed;
            }
        }
    }
}

/* Whether rounding changed a value by more than 2%. A gain must also change by 2% of its amplitude,
 * which is 0.172 dB, or any rounding near 0 dB would count. */
static bool is_large_rounding(const struct rounding *rounding) {
    const struct rational moved =
        rational_absolute(rational_subtract(rounding->obtained, rounding->asked));
    const struct rational most =
        rational_divide(rational_absolute(rounding->asked), rational_whole(50));
    return rational_valid(moved) && rational_valid(most) && rational_compare(moved, most) > 0 &&
           (!same_string(rounding->unit, "dB") ||
            rational_compare(moved, rational_make(172, 1000)) > 0);
}

void report_roundings(struct resolver *resolver) {
    struct arena *arena = resolver->arena;
    for (size_t index = 0; index < resolver->roundings.count; index++) {
        const struct assignment *assignment = resolver->roundings.items[index].assignment;
        const struct rounding *rounding = &resolver->roundings.items[index].rounding;
        if (assignment->definition.faulty) {
            continue;
        }
        LIST_PUSH(arena, resolver->sheet->roundings, *rounding);
        if (is_large_rounding(rounding) && !(assignment->block->allowed & RULE_BIT(RULE_ROUNDED))) {
            const char *obtained = describe_amount(arena, rounding->obtained, rounding->unit);
            struct diagnostic *diagnostic =
                report(resolver->diagnostics, RULE_ROUNDED, rounding->span,
                       "%s is rounded to %s, a change of more than 2%%",
                       describe_amount(arena, rounding->asked, rounding->unit), obtained);
            add_help(diagnostic, "write a value that the chip can make, such as %s if that will do",
                     obtained);
            add_value_fix(resolver->diagnostics, diagnostic, rounding->span,
                          format_string(arena, "%s%s",
                                        rational_format(arena, rounding->obtained, 3),
                                        rounding->unit));
        }
    }
}

/* The first pattern also gives the levels of the lines that have none. */
static bool gives_resting_levels(const struct sheet *sheet, const struct block *block) {
    if (sheet->patterns.count == 0 || block->structure != sheet->patterns.items[0]) {
        return false;
    }
    for (size_t index = 0; index < sheet->lines.count; index++) {
        if (sheet->lines.items[index]->heading.reached &&
            !sheet->lines.items[index]->pattern.target) {
            return true;
        }
    }
    return false;
}

void report_unused(struct resolver *resolver) {
    const struct source *main = resolver->main_source;
    for (const struct block_link *link = resolver->root->inner.next; link; link = link->next) {
        const struct block *block = link->block;
        if (block && !block->read && block->name.span.start - main->base < main->length &&
            !(block->allowed & RULE_BIT(RULE_UNUSED)) &&
            !gives_resting_levels(resolver->sheet, block)) {
            add_help(report(resolver->diagnostics, RULE_UNUSED, block->name.span,
                            "no mode reaches %s '%s'", block->kind->name, block->name.text),
                     "use it, remove it, or move it to an included file");
        }
    }
}
