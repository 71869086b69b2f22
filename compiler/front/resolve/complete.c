/* Completing a block: its values land, its inner blocks are completed, and its structure in the
 * sheet is filled in, with stand-ins wherever an error has left a hole. */
#include "compiler/front/resolve/resolver.h"

#include "compiler/model/chip/alternatives.h"
#include "compiler/model/sheet/defaults.h"

#include <inttypes.h>
#include <string.h>

static const struct heading *stand_in_line(struct resolver *resolver) {
    struct line *line = NEW(resolver->arena, struct line);
    line->heading = (struct heading){.name = "?", .faulty = true};
    line->vertical_faulty = true;
    block_finish(resolver->arena, &(struct block_place){resolver->sheet, &line_schema, line, NULL});
    return &line->heading;
}

void add_region(struct resolver *resolver, struct field *field, const struct heading *line) {
    const struct region region = {.heading = {.span = line->span},
                                  .line = reference_to(line, line->span)};
    LIST_PUSH(resolver->arena, field->regions, region);
}

static const struct heading *stand_in_field(struct resolver *resolver) {
    struct field *field = NEW(resolver->arena, struct field);
    field->heading = (struct heading){.name = "?", .faulty = true};
    add_region(resolver, field, stand_in_line(resolver));
    block_finish(resolver->arena,
                 &(struct block_place){resolver->sheet, &field_schema, field, NULL});
    return &field->heading;
}

void mark_faulty(struct block *block, const struct property_schema *property) {
    if (property && property->name &&
        (same_string(property->name, "shp") || same_string(property->name, "shd"))) {
        ((struct horizontal *)block->structure)->sampling_faulty = true;
    }
    while (block->parent && !block->schema->has_heading && block->parent->parent) {
        block = block->parent;
    }
    block->has_fault = true;
    if (block->schema == &line_schema) {
        struct line *line = block->structure;
        line->vertical_faulty |= !property || (property->flags & VERTICAL) != 0;
        line->heading.faulty |= property && (property->flags & REQUIRED) != 0;
    } else if (block->schema->has_heading) {
        ((struct heading *)block->structure)->faulty = true;
    }
}

void report_missing(struct resolver *resolver, const struct block *block, const char *what,
                    const char *example) {
    if (!block->damaged && !block->refused && resolver->damage == DAMAGE_NONE) {
        const struct span span =
            span_or(block->name.span, source_span(resolver->main_source, 0, 0));
        add_help(report(resolver->diagnostics, RULE_MISSING, span, "%s has no %s",
                        block->name.span.start ? describe_block(resolver, block) : "the sheet",
                        what),
                 "add %s", example);
    }
}

static void store_properties(struct resolver *resolver, struct block *block) {
    for (size_t index = 0; index < block->schema->property_count; index++) {
        const struct property_schema *property = &block->schema->properties[index];
        const struct assignment *assignment = block->slots[index];
        const bool faulty = assignment && (assignment->definition.faulty ||
                                           assignment->definition.task.state != TASK_DONE);
        if (assignment && !faulty && assignment->value.origin.given) {
            memcpy(property_in(property, block->structure), &assignment->value,
                   property_size(property));
        } else if (faulty) {
            mark_faulty(block, property);
        } else if (property->flags & REQUIRED) {
            const bool is_clock = block->structure == &resolver->sheet->clock;
            report_missing(resolver, block,
                           is_clock ? "pixel clock"
                                    : format_string(resolver->arena, "'%s'", property->name),
                           is_clock ? "clock { pixel = ...MHz; }"
                                    : format_string(resolver->arena, "%s = ...;", property->name));
            mark_faulty(block, property);
        }
    }
}

static void report_too_many_regions(struct resolver *resolver, const struct block *block,
                                    const struct link *excess, int64_t most) {
    int64_t count = most;
    for (const struct link *link = excess; link; link = link->next) {
        count += link->block != NULL;
    }
    struct diagnostic *diagnostic =
        report(resolver->diagnostics, RULE_CAPACITY, excess->block->name.span,
               "%s has %" PRId64 " regions, and the %s takes %" PRId64,
               describe_block(resolver, block), count, resolver->sheet->chip->title, most);
    note_chips_holding(diagnostic, "field", "region", count);
    add_help(diagnostic, "merge neighbouring regions");
}

/* A field's sizes need the length of each region's line. */
static bool collect_regions(struct resolver *resolver, struct block *block) {
    /* A bound for chips that state none, far above any use, keeps a field quick to measure. */
    enum { MAX_REGIONS = 64 };
    const struct chip_property *taken = chip_property(resolver->sheet->chip, "field", "region");
    const int64_t most = taken && taken->most > 0 ? taken->most : MAX_REGIONS;
    struct field *field = block->structure;
    for (; block->cursor; block->cursor = block->cursor->next) {
        struct block *inner = block->cursor->block;
        if (inner && (int64_t)field->regions.count == most) {
            report_too_many_regions(resolver, block, block->cursor, most);
            mark_faulty(block, NULL);
            break;
        }
        if (inner && !need(resolver, &inner->complete)) {
            return false;
        }
        if (inner && inner->complete.state == TASK_DONE) {
            const struct region *region = inner->structure;
            struct block *line = block_of(resolver, region->line.target);
            if (line && !need(resolver, &line->complete)) {
                return false;
            }
            LIST_PUSH(resolver->arena, field->regions, *region);
            field->heading.faulty |= region->heading.faulty;
        }
    }
    if (field->regions.count == 0) {
        report_missing(resolver, block, "region", "region { line = ...; }");
        mark_faulty(block, NULL);
        add_region(resolver, field, stand_in_line(resolver));
    }
    return true;
}

static void fill_holes(struct resolver *resolver, struct block *block) {
    struct region *region = block->structure;
    struct mode *mode = block->structure;
    if (block->schema == &region_schema && !region->line.target) {
        region->line = reference_to(stand_in_line(resolver), block->name.span);
    } else if (block->schema == &mode_schema && mode->fields.count == 0) {
        const struct reference field = reference_to(stand_in_field(resolver), block->name.span);
        mode->fields = (struct reference_list){
            field.origin, arena_copy(resolver->arena, &field, sizeof field), 1};
    }
}

/* The task's progress counts through the properties, and then through the inner blocks. */
static bool need_contents(struct resolver *resolver, struct block *block) {
    const struct block_schema *schema = block->schema;
    uint32_t *progress = &block->complete.progress;
    for (; *progress < schema->property_count + schema->child_count; ++*progress) {
        struct task *task = NULL;
        if (*progress < schema->property_count && block->slots[*progress]) {
            task = &block->slots[*progress]->definition.task;
        } else if (*progress >= schema->property_count && block->singles &&
                   block->singles[*progress - schema->property_count]) {
            task = &block->singles[*progress - schema->property_count]->complete;
        }
        if (task && !need(resolver, task)) {
            return false;
        }
        block->cursor = block->inner.next;
    }
    return true;
}

bool complete_block(struct resolver *resolver, struct task *task) {
    struct block *block = OWNER(task, struct block, complete);
    if (!need(resolver, &block->seal)) {
        return false;
    }
    if (!block->slots) {
        block->slots =
            NEW_ARRAY(resolver->arena, struct assignment *, block->schema->property_count);
        block->damaged = true;
    }
    if (task->progress == 0) {
        refuse_if_unsupported(resolver, block);
    }
    if (!need_contents(resolver, block) ||
        (block->schema == &field_schema && !collect_regions(resolver, block))) {
        return false;
    }
    if (block->schema->has_heading) {
        struct heading *heading = block->structure;
        heading->name = block->named ? block->name.text : NULL;
        heading->span = block->name.span;
    }
    store_properties(resolver, block);
    if (block->damaged || block->refused) {
        mark_faulty(block, NULL);
    }
    fill_holes(resolver, block);
    return true;
}
