/* A `registers` block may change anything, so the sheet as written no longer says what the pins
 * do. The registers are lifted twice, with the block and without it. The second lift shows which
 * slot is which of the user's blocks, and which findings are none of the block's doing. */
#include "compiler/driver/overrides.h"

#include "compiler/analysis/check/check.h"
#include "compiler/front/shutter/plan.h"
#include "compiler/model/sheet/schema.h"

#include <inttypes.h>
#include <string.h>

/* ---- The clock ---- */

/* Times are held in pixels, so they change with the pixel clock. */
static void change_clock(struct lift_context *context, struct exact pixel_clock) {
    const struct rational ratio = rational_divide(pixel_clock.value, context->pixel_clock.value);
    for (size_t i = 0; i < sensor_schema.property_count; i++) {
        const struct property_schema *property = &sensor_schema.properties[i];
        if (property->type == TYPE_EXACT && property->unit == UNIT_TIME) {
            struct exact *time = property_in(property, &context->sensor);
            time->value = rational_multiply(time->value, ratio);
        }
    }
    context->mshut_delay.value =
        rational_round(rational_multiply(rational_whole(context->mshut_delay.value), ratio));
    context->pixel_clock = pixel_clock;
}

/* If the sheet gives the input clock, that is a fact of the board, and the pixel clock is what the
 * chip's divider makes of it. */
static struct sheet *lift_at_input_clock(const struct backend *backend,
                                         const struct lowering *lowering) {
    const struct exact *input = &lowering->sheet->clock.input;
    struct lift_context context = lift_context_of(lowering->sheet);
    struct sheet *lifted = lift_configuration(lowering->arena, backend, lowering->configuration,
                                              &context, lowering->diagnostics);
    if (!lifted || !input->origin.given ||
        rational_compare(lifted->clock.input.value, input->value) == 0) {
        return lifted;
    }
    const struct rational divider =
        rational_divide(lifted->clock.input.value, lifted->clock.pixel.value);
    change_clock(&context, (struct exact){input->origin, rational_divide(input->value, divider)});
    return lift_configuration(lowering->arena, backend, lowering->configuration, &context,
                              lowering->diagnostics);
}

/* ---- Names ---- */

/* Notes the written block behind a lifted one's name, unless that is known. */
static void pair_block(struct table *written_blocks, struct reference lifted,
                       struct reference written) {
    if (lifted.target && written.target && !table_find(written_blocks, lifted.target->name)) {
        *table_slot(written_blocks, lifted.target->name) = (void *)written.target;
    }
}

static const struct region *region_beside(const struct field *written,
                                          const struct region *lifted) {
    return &written->regions.items[region_at(written, lifted->start.value)];
}

static void pair_field(struct table *written_blocks, const struct field *lifted,
                       const struct field *written) {
    pair_block(written_blocks, lifted->gate.pattern, written->gate.pattern);
    for (size_t i = 0; i < lifted->regions.count; i++) {
        const struct reference line = lifted->regions.items[i].line;
        const struct reference own = region_beside(written, &lifted->regions.items[i])->line;
        pair_block(written_blocks, line, own);
        pair_block(written_blocks, line_of(line)->pattern, line_of(own)->pattern);
        pair_block(written_blocks, line_of(line)->memory, line_of(own)->memory);
    }
}

/* Pairs the blocks that stand at the same place in the same mode. */
static void pair_blocks(struct table *written_blocks, const struct sheet *lifted,
                        const struct sheet *written) {
    for (size_t i = 0; i < lifted->modes.count && i < written->modes.count; i++) {
        const struct reference_list *fields = &lifted->modes.items[i]->fields;
        const struct reference_list *own = &written->modes.items[i]->fields;
        for (size_t place = 0; place < fields->count && place < own->count; place++) {
            pair_block(written_blocks, fields->items[place], own->items[place]);
            pair_field(written_blocks, field_of(fields->items[place]), field_of(own->items[place]));
        }
    }
}

static void adopt_heading(struct heading *lifted, const struct heading *written) {
    lifted->name = written->name;
    lifted->span = written->span;
    lifted->allowed = written->allowed;
}

/* Registers have a level for every pin, but the checks look only at the pins that a sheet names. */
static void adopt_pins(struct pattern *lifted, const struct pattern *written) {
    for (size_t pin = 0; pin < MAX_V_PINS; pin++) {
        struct waveform *waveform = &lifted->v[pin];
        waveform->origin.given = waveform->count > 0 || (written && written->v[pin].origin.given);
    }
}

static void adopt_regions(struct field *lifted, const struct field *written) {
    lifted->gate.heading.allowed = written->gate.heading.allowed;
    for (size_t i = 0; i < lifted->regions.count; i++) {
        struct region *region = &lifted->regions.items[i];
        const bool in_step = lifted->regions.count == written->regions.count;
        const struct region *own =
            in_step ? &written->regions.items[i] : region_beside(written, region);
        adopt_heading(&region->heading, &own->heading);
    }
}

static void adopt_block(const struct block_schema *kind, void *lifted, const void *written) {
    if (kind == &pattern_schema) {
        adopt_pins(lifted, written);
    }
    if (!written) {
        return;
    }
    if (kind == &field_schema) {
        adopt_regions(lifted, written);
    }
    adopt_heading(lifted, written);
    for (size_t i = 0; kind == &mode_schema && i < kind->property_count; i++) {
        const struct property_schema *property = &kind->properties[i];
        if (property->flags & NOT_IN_CHIP) {
            memcpy(property_in(property, lifted), property_of(property, written),
                   property_size(property));
        }
    }
}

/* Modes and plans are lifted in the order of their programs. */
static void adopt_blocks(struct sheet *lifted, const struct sheet *written,
                         const struct table *written_blocks) {
    for (size_t k = 0; k < sheet_schema.child_count; k++) {
        const struct block_schema *kind = sheet_schema.children[k].schema;
        const bool has_program = kind == &mode_schema || kind == &shutter_schema;
        for (size_t i = 0; i < sheet_block_count(lifted, kind); i++) {
            struct heading *block = sheet_block(lifted, kind, i);
            const struct heading *own = has_program && i < sheet_block_count(written, kind)
                                            ? sheet_block(written, kind, i)
                                        : has_program ? NULL
                                                      : table_find(written_blocks, block->name);
            adopt_block(kind, block, own);
        }
    }
    lifted->overrides = written->overrides;
}

/* A lifted block is named after its slot, and the block may have sent a region to another slot.
 * A chip without V patterns has no slot for a whole line, so there only the place counts. */
static void name_as_written(struct arena *arena, struct sheet *overridden, struct sheet *plain,
                            const struct sheet *written) {
    struct table of_plain = {.arena = arena};
    struct table of_overridden = {.arena = arena};
    pair_blocks(&of_plain, plain, written);
    if (chip_has_block(written->chip, "pattern")) {
        pair_blocks(&of_overridden, plain, written);
    }
    pair_blocks(&of_overridden, overridden, written);
    adopt_blocks(plain, written, &of_plain);
    adopt_blocks(overridden, written, &of_overridden);
}

/* ---- Findings ---- */

static bool is_entry(const struct sheet *written, struct span span) {
    for (size_t i = 0; i < written->overrides.count; i++) {
        if (written->overrides.items[i].span.start == span.start) {
            return true;
        }
    }
    return false;
}

static void note_cause(const struct sheet *written, struct diagnostic *message) {
    if (message && !is_entry(written, message->span)) {
        add_note(message, written->overrides.items[0].span,
                 "this is so only with the 'registers' block");
    }
}

static struct diagnostics *findings_in(const struct lowering *lowering, const struct sheet *sheet) {
    const struct diagnostics *own = lowering->diagnostics;
    struct diagnostics *found = diagnostics_create(lowering->arena, own->subject);
    found->sources = own->sources;
    found->silenced = own->silenced;
    found->allowances = own->allowances;
    for (size_t i = 0; i < sheet->shutters.count; i++) {
        check_plan_pulses(lowering->arena, sheet, sheet->shutters.items[i], found);
    }
    check_sheet(lowering->arena, sheet, found);
    return found;
}

static bool has_message(const struct diagnostics *diagnostics, const char *text) {
    for (size_t i = 0; i < diagnostics->messages.count; i++) {
        if (same_string(diagnostics->messages.items[i]->message, text)) {
            return true;
        }
    }
    return false;
}

static void report_new_findings(const struct lowering *lowering, const struct sheet *overridden,
                                const struct sheet *plain) {
    const struct sheet *written = lowering->sheet;
    const struct diagnostics *found = findings_in(lowering, overridden);
    const struct diagnostics *known = found->messages.count ? findings_in(lowering, plain) : NULL;
    for (size_t i = 0; known && i < found->messages.count; i++) {
        const struct diagnostic *finding = found->messages.items[i];
        if (has_message(known, finding->message)) {
            continue;
        }
        struct diagnostic *copy = report(lowering->diagnostics, finding->rule,
                                         span_or(finding->span, written->overrides.items[0].span),
                                         "%s", finding->message);
        if (copy) {
            copy->notes = finding->notes;
            copy->help = finding->help;
        }
        note_cause(written, copy);
    }
}

/* The planner chose a plan's pulses without knowing of the block. */
static void check_exposure(const struct lowering *lowering, const struct sheet *overridden,
                           const struct sheet *plain, size_t index) {
    struct arena *arena = lowering->arena;
    const struct sheet *written = lowering->sheet;
    const struct shutter *plan = written->shutters.items[index];
    const struct rational pixels = overridden->shutters.items[index]->exposure.value;
    const struct rational obtained = pixels_to_seconds(overridden, pixels);
    const struct rational planned =
        pixels_to_seconds(plain, plain->shutters.items[index]->exposure.value);
    if (rational_compare(obtained, planned) == 0) {
        return;
    }
    struct diagnostic *warning =
        report(lowering->diagnostics, RULE_ROUNDED, plan->heading.span,
               "shutter '%s' asks for an exposure of %s, but gets %s", plan->heading.name,
               describe_time(arena, written, plan->exposure.value),
               describe_time(arena, overridden, pixels));
    note_cause(written, warning);
    const int64_t held = overridden->shutters.items[index]->schedule.held_fields;
    if (held != plan->schedule.held_fields) {
        add_note(warning, plan->exposure.origin.span,
                 "the chip holds %s, but the program waits for the %" PRId64 " that this needs",
                 counted(arena, held, "field"), plan->schedule.held_fields);
    }
    add_help(warning, "say it with a property instead, which the plan then allows for");
}

static void check_running(const struct lowering *lowering) {
    const struct unmet_conditions unmet =
        find_unmet_conditions(lowering->arena, lowering->configuration);
    for (size_t i = 0; i < unmet.list.count; i++) {
        const struct unmet_condition *found = &unmet.list.items[i];
        if (is_entry(lowering->sheet, found->span)) {
            add_help(report(lowering->diagnostics, RULE_RAW_OVERRIDE, found->span,
                            "%s = %" PRId64 " %s, even after 'init' and 'wake'",
                            found->condition->field, found->value, found->condition->otherwise),
                     "remove this entry: the 'standby' program is there for that");
        }
    }
}

const struct sheet *lift_overridden(const struct backend *backend, const struct lowering *lowering,
                                    bool checked) {
    struct arena *arena = lowering->arena;
    const struct sheet *written = lowering->sheet;
    const struct lift_context context = lift_context_of(written);
    struct diagnostics *unheard = diagnostics_create(arena, "");
    struct sheet *plain = lift_configuration(
        arena, backend, lower_sheet(arena, backend, written, unheard), &context, unheard);
    struct sheet *overridden = lift_at_input_clock(backend, lowering);
    if (!plain || !overridden) {
        return overridden;
    }
    name_as_written(arena, overridden, plain, written);
    if (checked) {
        report_new_findings(lowering, overridden, plain);
        check_running(lowering);
    }
    for (size_t i = 0; checked && !lowering->diagnostics->faults && i < written->shutters.count;
         i++) {
        check_exposure(lowering, overridden, plain, i);
    }
    return overridden;
}
