/* A plan's templates come from samples: copies of the plan with made-up schedules, which are
 * lowered and sequenced beside the sheet's own. Every value carries its span into its register, so
 * the fields that depend on the exposure are those that have a sample's span. */
#include "compiler/codegen/template.h"

#include "compiler/codegen/change.h"
#include "compiler/model/timeline/field_sequence.h"

enum {
    /* More fields than a cycle or a readout has, so a wait as long as these is a wait for them. */
    SAMPLE_HELD_FIELDS = 16,
    /* Those that begin a repeating plan's first exposure, its readout, and the field after. */
    VDS_OF_A_PICTURE = 3
};

/* It is in no file. */
static const struct span sample_span = {UINT32_MAX, 0};

struct template template_of_setter(struct arena *arena, const struct setter *setter) {
    struct template template = {.program = setter->program};
    LIST_PUSH(arena, template.patches,
              (struct patch){.operand = CCDT_OPERAND_COUNT,
                             .step = setter->step,
                             .first_bit = setter->first_bit,
                             .width = setter->width});
    return template;
}

/* Patches the bits `part` of a write, and leaves them 0 until then. */
static void patch_write(struct arena *arena, struct template *template, struct patch patch,
                        size_t which, struct field_part part) {
    struct step *step = &template->program.steps.items[patch.step];
    struct write *writes = arena_copy(arena, step->writes, step->write_count * sizeof *writes);
    uint8_t *bytes = arena_copy(arena, step->bytes, step->byte_count);
    patch.first_bit =
        place_in_transfer(registers_chip(writes[which].registers), &writes[which], part);
    patch.width = part.width;
    for (size_t bit = 0; bit < part.width; bit++) {
        bytes[(patch.first_bit + bit) / 8] &= (uint8_t) ~(0x80U >> (patch.first_bit + bit) % 8);
        writes[which].value &= ~(1U << (part.shift + bit));
    }
    step->writes = writes;
    step->bytes = bytes;
    LIST_PUSH(arena, template->patches, patch);
}

/* Patches each write in which the field has the samples' span. Gives whether there was one. */
static bool patch_field(struct arena *arena, const struct chip *chip, struct template *template,
                        const struct operand_field *target, int64_t addend) {
    const struct field_name name = NAMED(target->field);
    struct field_part part = chip_field(chip, name)->parts[0];
    const size_t patches_before = template->patches.count;
    part.shift += target->first_bit;
    part.width = target->width > 0 ? target->width : part.width;
    for (size_t index = 0; index < template->program.steps.count; index++) {
        const struct step *step = &template->program.steps.items[index];
        for (size_t which = 0; which < step->write_count; which++) {
            const struct write *write = &step->writes[which];
            if (write->word == &chip->words[part.word] &&
                registers_span(write->registers, name).start == sample_span.start) {
                patch_write(arena, template,
                            (struct patch){target->operand, addend, target->shift, .step = index},
                            which, part);
            }
        }
    }
    return template->patches.count > patches_before;
}

/* ---- The period ---- */

/* Added lines are like the last region's others. A last line of another length moves to the new
 * end, so its place must hold nothing that suits only that length. */
static bool can_grow(const struct field *field) {
    const size_t last = field->regions.count - 1;
    return field->last_line.value == line_of(field->regions.items[last].line)->length.value ||
           (region_line_count(field, last) > 1 &&
            gate_lines_of(field).last < field->length.value - 1);
}

/* A chip that is told a mask's last line cannot keep it on in the lines that are added. */
static bool mask_marks_end(const struct chip *chip, const struct field *field) {
    const struct waveform *mask = &field->hblk_lines;
    return is_turned_over(chip, "vertical_masks") && mask->count > 0 &&
           mask->toggles[0].at != mask->toggles[1].at &&
           mask->toggles[1].at % field->length.value == 0;
}

int64_t most_added_lines(const struct built_sheet *built, size_t mode) {
    const struct sheet *sheet = built->effective;
    const struct backend *backend = backend_of(sheet->chip);
    /* With half lines, the second field's gate would have to move as well. */
    if (!backend->length_field || sheet->sync.role.value != SYNC_MASTER ||
        sheet->sync.half_lines.value) {
        return 0;
    }
    const struct reference_list *fields = &sheet->modes.items[mode]->fields;
    const struct waveform *vd = &sheet->modes.items[mode]->sync.vd;
    int64_t most = INT64_MAX;
    for (size_t place = 0; place < fields->count; place++) {
        const struct field *field = field_of(fields->items[place]);
        const struct chip_field *length = backend->length_field(built->configuration, mode, place);
        const int64_t longest =
            min(chip_property(sheet->chip, "field", "length")->maximum, field_ones(length));
        /* A length that acts at once must be written between VD and the field's last line. */
        const bool has_time = length->update == UPDATE_AT_VD || vd->count == 0 ||
                              vd->toggles[0].at + 2 < field->length.value;
        const bool grows = has_time && can_grow(field) && !mask_marks_end(sheet->chip, field);
        most = min(most, grows ? max(longest - field->length.value, 0) : 0);
    }
    return most;
}

struct template period_template(struct arena *arena, const struct built_sheet *built, size_t mode,
                                int64_t idle_fields) {
    const struct chip *chip = built->effective->chip;
    const struct backend *backend = backend_of(chip);
    const struct registers *base = built->configuration->base;
    const bool waits_for_vd =
        backend->length_field(built->configuration, mode, 0)->update == UPDATE_AT_VD;
    struct registers *lengths = registers_layer(base);
    for (size_t place = 0; place < built->effective->modes.items[mode]->fields.count; place++) {
        const char *name = backend->length_field(built->configuration, mode, place)->name;
        registers_set_raw(lengths, NAMED(name), 0, sample_span);
    }

    struct program_builder *builder =
        builder_begin(arena, chip, &backend->port, PROGRAM_MODE, NULL);
    /* A length that acts at once is written just after VD, before the line counter can have passed
     * it. The write before that changes nothing, but makes the board forget an earlier VD. */
    if (!waits_for_vd) {
        builder_write(builder, base, NAMED(backend->run_conditions[0].field));
    }
    builder_action(builder, ACTION_WAIT_VD, (uint32_t)idle_fields + !waits_for_vd);
    builder_write_layer(builder, lengths);
    builder_action(builder, ACTION_WAIT_VD, waits_for_vd);

    struct template template = {.program = builder_end(builder)};
    for (const struct chip_field *field = registers_next_set(lengths, NULL); field;
         field = registers_next_set(lengths, field)) {
        patch_field(arena, chip, &template,
                    &(struct operand_field){.field = field->name, .operand = CCDT_OPERAND_COUNT},
                    registers_get_raw(base, NAMED(field->name)));
    }
    return template;
}

/* ---- Samples of the plans ---- */

struct sample {
    size_t plan;
    size_t place; /* Among the plan's templates. */
    int64_t held_fields;
};

struct plan_sampling {
    struct arena *arena;
    const struct built_sheet *built;
    struct plan_templates *templates;
    LIST(struct sample) samples;
    /* These have the samples as further plans. */
    const struct sheet *sheet;
    const struct configuration *configuration;
};

static bool can_be_triggered(const struct sheet *sheet, const struct shutter *plan) {
    const struct field_sequence fields = sequence_of(plan, 0);
    const bool has_gate = gate_pulse_end(sequence_at(&fields, 0)) >= 0;
    return plan->schedule.triggered || (chip_count(sheet->chip, "max_held_fields") > 0 && has_gate);
}

/* Without a readout mode, the fields in which MSHUT opens and VSUB goes on depend on the held ones.
 */
static bool reaches_its_lines(const struct sheet *sheet, const struct shutter *plan,
                              int64_t held_fields) {
    const struct field_sequence fields = sequence_of(plan, held_fields);
    const struct field *after = sequence_at(&fields, sequence_end(&fields)).field;
    return (!plan->mechanical.value || sheet->sensor.kind.value == SENSOR_FULL_FRAME ||
            (plan->reopen_line.value < after->length.value &&
             plan->reopen_pixel.value < line_length_at(after, plan->reopen_line.value))) &&
           (plan->vsub.value != VSUB_FROM_READOUT ||
            plan->vsub_line.value < sequence_at(&fields, held_fields + 1).field->length.value);
}

/* If `cautious`, a plan that switches to a readout is sampled without held fields only if the sheet
 * has it so. */
static void choose_samples(struct plan_sampling *sampling, size_t index, bool cautious) {
    const struct sheet *sheet = sampling->built->effective;
    const struct shutter *plan = sheet->shutters.items[index];
    const int64_t cycle = (int64_t)mode_of(plan->mode)->fields.count;
    struct plan_templates *templates = &sampling->templates[index];
    *templates = (struct plan_templates){.triggered = can_be_triggered(sheet, plan)};
    if (sheet->sync.half_lines.value || (!templates->triggered && cycle > 1)) {
        return;
    }
    for (int64_t place = 0; place <= (templates->triggered ? cycle : 0); place++) {
        const int64_t held = place == 0 ? 0 : SAMPLE_HELD_FIELDS * cycle + place - 1;
        const bool is_doubtful =
            held == 0 && plan->readout.target && plan->schedule.held_fields > 0;
        LIST_PUSH(sampling->arena, templates->list, NULL);
        if (reaches_its_lines(sheet, plan, held) && !(cautious && is_doubtful)) {
            LIST_PUSH(sampling->arena, sampling->samples,
                      (struct sample){index, (size_t)place, held});
        }
    }
}

/* The latest that an extra pulse can be, which calls for the most care in a change. */
static struct waveform latest_extra(struct arena *arena, const struct chip *chip,
                                    const struct mode *mode) {
    int64_t end = 0;
    for (size_t place = 0; place < mode->fields.count; place++) {
        const struct field *field = field_of(mode->fields.items[place]);
        end = max(end, field->last_line.value - 1);
        for (size_t region = 0; region < field->regions.count; region++) {
            end = max(end, line_of(field->regions.items[region].line)->length.value - 1);
        }
    }
    end = min(end - chip_count(chip, "inhibit_pixels"), chip_count(chip, "max_substrate_pixel"));
    const struct toggle toggles[] = {{.at = end - 1, .span = sample_span},
                                     {.at = end, .span = sample_span}};
    return (struct waveform){.origin = {sample_span, true},
                             .toggles = arena_copy(arena, toggles, sizeof toggles),
                             .count = COUNT_OF(toggles)};
}

static struct shutter *sample_plan(const struct plan_sampling *sampling, const struct shutter *plan,
                                   struct sample sample) {
    struct shutter *copy = arena_copy(sampling->arena, plan, sizeof *plan);
    const struct field_sequence fields = sequence_of(plan, sample.held_fields);
    struct schedule *schedule = &copy->schedule;
    copy->exposure.origin.span = copy->strobe.origin.span = sample_span;
    schedule->triggered = sampling->templates[sample.plan].triggered;
    schedule->held_fields = sample.held_fields;
    schedule->pulses = sampling->built->written->sensor.kind.value != SENSOR_FULL_FRAME;
    schedule->close = (struct position){0};
    schedule->strobe_on = schedule->strobe_off =
        (struct position){.field = last_pulse_field(&fields, schedule->pulses)};
    if (has_extra_pulse(sampling->built->written->shutters.items[sample.plan])) {
        schedule->extra =
            latest_extra(sampling->arena, sampling->built->written->chip, mode_of(plan->mode));
    }
    return copy;
}

static const struct sheet *with_samples(const struct plan_sampling *sampling,
                                        const struct sheet *sheet) {
    struct sheet *copy = arena_copy(sampling->arena, sheet, sizeof *sheet);
    copy->shutters.count = copy->shutters.capacity = 0;
    for (size_t index = 0; index < sheet->shutters.count; index++) {
        LIST_PUSH(sampling->arena, copy->shutters, sheet->shutters.items[index]);
    }
    for (size_t index = 0; index < sampling->samples.count; index++) {
        const struct sample sample = sampling->samples.items[index];
        LIST_PUSH(sampling->arena, copy->shutters,
                  sample_plan(sampling, sheet->shutters.items[sample.plan], sample));
    }
    return copy;
}

/* Whether each mode is made of the same slots in both. */
static bool same_slots(const struct built_sheet *built, const struct configuration *sampled) {
    const struct backend *backend = backend_of(sampled->chip);
    const struct sheet *sheet = built->effective;
    bool same = true;
    for (size_t mode = 0; backend->length_field && mode < sheet->modes.count; mode++) {
        for (size_t place = 0; place < sheet->modes.items[mode]->fields.count; place++) {
            same &= backend->length_field(sampled, mode, place) ==
                    backend->length_field(built->configuration, mode, place);
        }
    }
    return same;
}

/* Gives whether the samples can run on the chip as `init` has set it up. */
static bool lower_samples(struct plan_sampling *sampling, bool cautious) {
    const struct built_sheet *built = sampling->built;
    const struct backend *backend = backend_of(built->written->chip);
    sampling->samples.count = 0;
    for (size_t index = 0; index < built->written->shutters.count; index++) {
        choose_samples(sampling, index, cautious);
    }
    const struct sheet *written = with_samples(sampling, built->written);
    struct diagnostics *diagnostics = diagnostics_create(sampling->arena, "");
    struct configuration *configuration =
        lower_sheet(sampling->arena, backend, written, diagnostics);
    bool is_safe = true;
    for (size_t index = 0; index < diagnostics->messages.count; index++) {
        is_safe &= diagnostics->messages.items[index]->rule != RULE_UNSAFE_CHANGE;
    }
    if (written->overrides.count > 0) {
        apply_overrides(backend,
                        &(struct lowering){sampling->arena, written, configuration, diagnostics});
    }
    sampling->sheet = with_samples(sampling, built->effective);
    sampling->configuration = configuration;
    return (is_safe || cautious) && diagnostics->faults == 0 && same_slots(built, configuration);
}

/* ---- From a sample to a template ---- */

/* Held fields are waited out by their VD pulses, or by a delay that begins at the plan's first. */
static void patch_waits(const struct plan_sampling *sampling, struct template *template,
                        const struct shutter *plan) {
    const int64_t held = plan->schedule.held_fields;
    const struct field_sequence fields = sequence_of(plan, held);
    const int64_t held_us = pixels_to_microseconds(sampling->sheet, sequence_start(&fields, held));
    for (size_t index = 1; held > 0 && index < template->program.steps.count; index++) {
        struct step *step = &template->program.steps.items[index];
        if (step->kind == STEP_ACTION && step->count >= held) {
            step->count -= (uint32_t)held;
            LIST_PUSH(sampling->arena, template->patches,
                      (struct patch){CCDT_OPERAND_HELD_FIELDS, step->count, .step = index});
        } else if (step->kind == STEP_DELAY && step[-1].kind == STEP_ACTION &&
                   step->microseconds >= held_us) {
            LIST_PUSH(
                sampling->arena, template->patches,
                (struct patch){CCDT_OPERAND_HELD_US, step->microseconds - held_us, .step = index});
            step->microseconds = UINT32_MAX; /* So that the step has room for any delay. */
        }
    }
}

static const struct template *make_template(const struct plan_sampling *sampling, size_t index) {
    const struct sheet *sheet = sampling->sheet;
    const struct configuration *configuration = sampling->configuration;
    const struct backend *backend = backend_of(sheet->chip);
    const struct shutter *plan = sheet->shutters.items[index];
    struct program_builder *builder =
        builder_begin(sampling->arena, sheet->chip, &backend->port, PROGRAM_SHUTTER, NULL);
    backend->sequence(builder, sheet, configuration,
                      configuration_state(configuration, PROGRAM_SHUTTER, index));
    if (!plan->schedule.triggered) {
        builder_action(builder, ACTION_WAIT_VD, VDS_OF_A_PICTURE);
        backend->sequence(builder, sheet, configuration,
                          configuration_state(configuration, PROGRAM_MODE,
                                              mode_number(sheet, mode_of(plan->mode))));
    }

    struct template *template = NEW(sampling->arena, struct template);
    template->program = builder_end(builder);
    patch_waits(sampling, template, plan);
    patch_field(
        sampling->arena, sheet->chip, template,
        &(struct operand_field){.field = backend->pulse_count_field, .operand = CCDT_OPERAND_COUNT},
        0);
    for (const struct operand_field *target = backend->plan_fields; target->field; target++) {
        patch_field(sampling->arena, sheet->chip, template, target, 0);
    }
    return template;
}

/* Whether a template for held fields can stand in for another of the same plan. A patched count
 * keeps its addend in its step, but a patched delay does not. */
static bool stands_in_for(const struct template *general, const struct template *other) {
    bool same = same_steps(&general->program, &other->program);
    for (size_t index = 0; same && index < other->patches.count; index++) {
        const struct patch *patch = &other->patches.items[index];
        same = patch->operand != CCDT_OPERAND_HELD_US ||
               patch->addend == general->patches.items[index].addend;
    }
    return same;
}

/* A `registers` block may fix a field that the exposure would have to change. */
static bool overrides_an_operand(const struct sheet *sheet) {
    const struct backend *backend = backend_of(sheet->chip);
    bool overrides = false;
    for (size_t index = 0; index < sheet->overrides.count; index++) {
        const char *name = sheet->overrides.items[index].field->name;
        overrides |= same_word(name, backend->pulse_count_field);
        for (const struct operand_field *target = backend->plan_fields; target->field; target++) {
            overrides |= same_word(name, target->field);
        }
    }
    return overrides;
}

struct plan_templates *plan_templates(struct arena *arena, const struct built_sheet *built) {
    const size_t count = built->written->shutters.count;
    struct plan_sampling sampling = {.arena = arena,
                                     .built = built,
                                     .templates = NEW_ARRAY(arena, struct plan_templates, count)};
    if (count == 0 || !backend_of(built->written->chip)->plan_fields ||
        overrides_an_operand(built->written) ||
        !(lower_samples(&sampling, false) || lower_samples(&sampling, true))) {
        return NEW_ARRAY(arena, struct plan_templates, count);
    }
    /* Backwards, so that each meets those for held fields that could stand in for it. */
    for (size_t index = sampling.samples.count; index-- > 0;) {
        const struct sample sample = sampling.samples.items[index];
        const struct plan_templates *plan = &sampling.templates[sample.plan];
        const struct template *template = make_template(&sampling, count + index);
        for (size_t place = sample.place + 1; place < plan->list.count; place++) {
            if (plan->list.items[place] && stands_in_for(plan->list.items[place], template)) {
                template = plan->list.items[place];
            }
        }
        plan->list.items[sample.place] = template;
    }
    return sampling.templates;
}

int64_t unused_extra_position(const struct chip *chip) {
    const struct operand_field *target = backend_of(chip)->plan_fields;
    while (target && target->field && target->operand != CCDT_OPERAND_EXTRA_END) {
        target++;
    }
    return target && target->field ? field_ones(chip_field_named(chip, target->field)) : 0;
}
