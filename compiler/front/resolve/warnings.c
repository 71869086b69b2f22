/* The resolver's own warnings, and `allow`, which silences these and all later ones. */
#include "compiler/front/resolve/resolver.h"

/* A block allows what it says itself, what its original does, and what the block around it does.
 * Originals were sealed before their copies, and outer blocks before inner ones. */
static void inherit_allowances(struct resolver *resolver) {
    for (size_t index = 0; index < resolver->sealed.count; index++) {
        struct block *block = resolver->sealed.items[index];
        block->allowed |= (block->copied ? block->copied->allowed : 0) |
                          (block->parent ? block->parent->allowed : 0);
        if (block->schema->has_heading) {
            ((struct heading *)block->structure)->allowed = block->allowed;
        }
    }
}

/* What a reached block copies is used too. */
static void spread_use(struct resolver *resolver) {
    for (size_t index = resolver->sealed.count; index-- > 0;) {
        struct block *block = resolver->sealed.items[index];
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
    spread_use(resolver);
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
        for (const struct link *link = block->inner.next;
             field && link && nth < field->regions.count; link = link->next) {
            if (link->block) {
                field->regions.items[nth++].heading.allowed = link->block->allowed | block->allowed;
            }
        }
    }
}

/* A gain near 0 dB must also move by 2% of its amplitude, which is 0.172 dB. */
static bool moved_far(const struct rounding *rounding) {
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
        if (moved_far(rounding) && !(assignment->block->allowed & RULE_BIT(RULE_ROUNDED))) {
            const char *obtained = describe_amount(arena, rounding->obtained, rounding->unit);
            add_help(report(resolver->diagnostics, RULE_ROUNDED, rounding->span,
                            "%s is rounded to %s, a change of more than 2%%",
                            describe_amount(arena, rounding->asked, rounding->unit), obtained),
                     "write a value that the chip can make, such as %s if that will do", obtained);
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
    for (const struct link *link = resolver->root->inner.next; link; link = link->next) {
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
