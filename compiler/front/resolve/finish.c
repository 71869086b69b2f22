/* Finishing the sheet. Each block's converted values are stored in its structure, with placeholders
 * for what an error has left out. A sheet that declares no mode is given one. */
#include "compiler/front/resolve/resolver.h"

#include "compiler/model/chip/alternatives.h"
#include "compiler/model/sheet/defaults.h"

#include <inttypes.h>
#include <string.h>

static const struct heading *placeholder_line(struct resolver *resolver) {
    struct line *line = NEW(resolver->arena, struct line);
    line->heading = (struct heading){.name = "?", .faulty = true};
    line->vertical_faulty = true;
    block_finish(resolver->arena, &(struct block_place){resolver->sheet, &line_schema, line, NULL});
    return &line->heading;
}

static void add_region(struct resolver *resolver, struct field *field, const struct heading *line) {
    const struct region region = {.heading = {.span = line->span},
                                  .line = reference_to(line, line->span)};
    LIST_PUSH(resolver->arena, field->regions, region);
}

static const struct heading *placeholder_field(struct resolver *resolver) {
    struct field *field = NEW(resolver->arena, struct field);
    field->heading = (struct heading){.name = "?", .faulty = true};
    add_region(resolver, field, placeholder_line(resolver));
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
    if (!block->damaged && !block->refused && !resolver->abandoned &&
        !(block->parent == resolver->root && block->schema->form == BLOCK_SINGLE &&
          resolver->root->damaged)) {
        const struct span span =
            span_or(block->name.span, source_span(resolver->main_source, 0, 0));
        add_help(report(resolver->diagnostics, RULE_MISSING, span, "%s has no %s",
                        block->name.span.start ? describe_block(resolver, block) : "the sheet",
                        what),
                 "add %s", example);
    }
}

void store_value(const struct property_schema *property, const struct assignment *assignment,
                 void *structure) {
    memcpy(property_in(property, structure), &assignment->value, property_size(property));
}

/* Whether a copy has no value for a required property because its original has none. Only the
 * original gets the message. */
static bool original_lacks(const struct block *block, const struct property_schema *property) {
    return property->flags & REQUIRED && block->copied &&
           slot_of(block->copied, property) == slot_of(block, property);
}

static void store_properties(struct resolver *resolver, struct block *block) {
    for (size_t index = 0; index < block->schema->property_count; index++) {
        const struct property_schema *property = &block->schema->properties[index];
        const struct assignment *assignment = block->slots[index];
        if (is_field_length(block, property)) {
            continue; /* The layout has stored it. */
        }
        if (has_value(assignment)) {
            store_value(property, assignment, block->structure);
        } else if (is_faulty(assignment) || original_lacks(block, property)) {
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
                                    const struct block_link *excess, int64_t most) {
    int64_t count = most;
    for (const struct block_link *link = excess; link; link = link->next) {
        count += link->block != NULL;
    }
    struct diagnostic *diagnostic =
        report(resolver->diagnostics, RULE_CAPACITY, excess->block->name.span,
               "%s has %" PRId64 " regions, and the %s takes %" PRId64,
               describe_block(resolver, block), count, resolver->sheet->chip->title, most);
    note_chips_holding(diagnostic, "field", "region", count);
    add_help(diagnostic, "merge neighbouring regions");
}

int64_t region_limit(const struct resolver *resolver) {
    /* The limit for a chip that states none. It is far above any use, and keeps a field quick to
     * measure. */
    enum { DEFAULT_REGION_LIMIT = 64 };
    const struct chip_property *on_chip = chip_property(resolver->sheet->chip, "field", "region");
    return on_chip && on_chip->most > 0 ? on_chip->most : DEFAULT_REGION_LIMIT;
}

/* A field's sizes need the length of each region's line. */
static bool collect_regions(struct resolver *resolver, struct block *block) {
    const int64_t most = region_limit(resolver);
    struct field *field = block->structure;
    for (; block->cursor; block->cursor = block->cursor->next) {
        struct block *inner = block->cursor->block;
        if (inner && (int64_t)field->regions.count == most) {
            report_too_many_regions(resolver, block, block->cursor, most);
            mark_faulty(block, NULL);
            block->cursor = NULL;
            break;
        }
        if (inner && !need(resolver, &inner->finish)) {
            return false;
        }
        if (inner && inner->finish.state == TASK_DONE) {
            const struct region *region = inner->structure;
            struct block *line = block_of(resolver, region->line.target);
            if (line && !need(resolver, &line->finish)) {
                return false;
            }
            LIST_PUSH(resolver->arena, field->regions, *region);
            count_in_sheet(resolver, COUNT_BLOCKS, inner->parent != block, block->name.span);
            field->heading.faulty |= region->heading.faulty;
        }
    }
    if (field->regions.count == 0) {
        if (!block->copied) {
            report_missing(resolver, block, "region", "region { line = ...; }");
        }
        mark_faulty(block, NULL);
        add_region(resolver, field, placeholder_line(resolver));
    }
    return true;
}

static struct reference_list list_of_one(struct resolver *resolver, const struct heading *target,
                                         struct span span) {
    const struct reference only = reference_to(target, span);
    return (struct reference_list){only.origin, arena_copy(resolver->arena, &only, sizeof only), 1};
}

static void add_placeholders(struct resolver *resolver, struct block *block) {
    struct region *region = block->structure;
    struct mode *mode = block->structure;
    if (block->schema == &region_schema && !region->line.target) {
        region->line = reference_to(placeholder_line(resolver), block->name.span);
    } else if (block->schema == &mode_schema && mode->fields.count == 0) {
        mode->fields = list_of_one(resolver, placeholder_field(resolver), block->name.span);
    }
}

/* The task's progress counts through the properties, and then through the inner blocks. */
static bool need_contents(struct resolver *resolver, struct block *block) {
    const struct block_schema *schema = block->schema;
    uint32_t *progress = &block->finish.progress;
    for (; *progress < schema->property_count + schema->child_count; ++*progress) {
        struct assignment *assignment = NULL;
        struct block *inner = *progress >= schema->property_count && block->singles
                                  ? block->singles[*progress - schema->property_count]
                                  : NULL;
        if (*progress < schema->property_count && block->slots[*progress] &&
            !need_slot(resolver, block, &schema->properties[*progress], &assignment)) {
            return false;
        }
        if (inner && !need(resolver, &inner->finish)) {
            return false;
        }
        block->cursor = block->inner.next;
    }
    return true;
}

bool finish_block(struct resolver *resolver, struct task *task) {
    struct block *block = OWNER(task, struct block, finish);
    if (!need(resolver, &block->bind)) {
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
        (block->schema == &field_schema &&
         !(collect_regions(resolver, block) && lay_out_field(resolver, block)))) {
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
    add_placeholders(resolver, block);
    return true;
}

/* Enough for an even line and an odd one. */
enum { IMPLIED_FIELD_LINES = 2 };

static void imply_field(struct resolver *resolver, const struct heading *line) {
    struct field *field =
        sheet_add_block(resolver->arena, resolver->sheet, &field_schema, line->name, line->span);
    field->length = number_at(IMPLIED_FIELD_LINES, line->span);
    add_region(resolver, field, line);
    resolver->sheet->implied_field = true;
}

void fit_implied_field(struct sheet *sheet) {
    const struct waveform *skipped = &sheet->afe.clamp_skip;
    if (sheet->implied_field && skipped->count > 0) {
        /* An even count, so that odd and even lines still alternate as the field repeats. */
        const int64_t end = skipped->toggles[skipped->count - 1].at;
        const int64_t lines = end + end % 2 + IMPLIED_FIELD_LINES;
        sheet->fields.items[0]->length.value =
            min(max(lines, IMPLIED_FIELD_LINES),
                chip_property(sheet->chip, "field", "length")->maximum);
    }
}

void imply_modes(struct resolver *resolver) {
    struct sheet *sheet = resolver->sheet;
    const bool needs_field = chip_has_block(sheet->chip, "pattern");
    if (sheet->modes.count > 0) {
        return;
    }
    if (sheet->fields.count == 0 && sheet->lines.count == 1 && !needs_field) {
        imply_field(resolver, &sheet->lines.items[0]->heading);
    }
    if (sheet->fields.count == 1) {
        const struct heading *field = &sheet->fields.items[0]->heading;
        struct mode *mode =
            sheet_add_block(resolver->arena, sheet, &mode_schema, field->name, field->span);
        mode->fields = list_of_one(resolver, field, field->span);
        resolver->implied_mode = mode;
    } else if (sheet->fields.count > 1) {
        report_missing(resolver, resolver->root, "mode to say which of its fields to run",
                       "mode NAME { fields = ...; }");
    } else if (sheet->lines.count == 0 && !needs_field) {
        report_missing(resolver, resolver->root, "line", "line NAME { length = ...; }");
    } else {
        report_missing(resolver, resolver->root, "field",
                       "field NAME { length = ...; region { line = ...; } }");
    }
}

/* The names of modes and plans become upper-case macros in the header, so they must differ in more
 * than letter case. */
static void check_letter_case(struct resolver *resolver, const struct block_schema *kind) {
    struct table seen = {.arena = resolver->arena};
    const size_t count = sheet_block_count(resolver->sheet, kind);
    for (size_t index = 0; count > 1 && index < count; index++) {
        struct heading *heading = sheet_block(resolver->sheet, kind, index);
        void **slot = table_slot(&seen, lower_cased(resolver->arena, heading->name));
        if (*slot) {
            report_duplicate(resolver,
                             format_string(resolver->arena, "%s '%s', but for letter case,",
                                           kind->name, heading->name),
                             ((const struct heading *)*slot)->span, heading->span);
        }
        *slot = heading;
    }
}

static bool is_valid_mode(const struct mode *mode) {
    bool valid = !mode->heading.faulty;
    for (size_t index = 0; valid && index < mode->fields.count; index++) {
        const struct field *field = field_of(mode->fields.items[index]);
        valid = is_measurable(field) && !field->gate.heading.faulty;
    }
    return valid;
}

/* Marks a shutter plan as faulty if anything that its exposure depends on has an error. */
static void mark_unplannable(struct resolver *resolver) {
    static const char *const bases[] = {"clock", "substrate", "board"};
    bool valid = true;
    for (size_t index = 0; index < COUNT_OF(bases); index++) {
        const struct block *block = top_level_block(resolver, bases[index], false);
        valid = valid && !(block && block->has_fault);
    }
    for (size_t index = 0; index < resolver->sheet->shutters.count; index++) {
        struct shutter *shutter = resolver->sheet->shutters.items[index];
        const struct mode *readout = mode_of(shutter->readout);
        shutter->heading.faulty |= !valid || resolver->root->damaged || !mode_of(shutter->mode) ||
                                   !is_valid_mode(mode_of(shutter->mode)) ||
                                   (readout && !is_valid_mode(readout));
    }
}

/* A line without a pattern rests at the levels of the sheet's first. */
static void mark_unknown_rest(struct resolver *resolver) {
    struct sheet *sheet = resolver->sheet;
    const bool unknown = (resolver->root->has_skipped && may_be_skipped(resolver, "pattern")) ||
                         (sheet->patterns.count > 0 && sheet->patterns.items[0]->heading.faulty);
    for (size_t index = 0; index < sheet->lines.count; index++) {
        struct line *line = sheet->lines.items[index];
        line->vertical_faulty |= !line->pattern.target && unknown;
    }
}

void check_modes(struct resolver *resolver) {
    mark_unknown_rest(resolver);
    check_letter_case(resolver, &mode_schema);
    check_letter_case(resolver, &shutter_schema);
    mark_unplannable(resolver);
}
