/* Modes and shutter plans, as the registers that their programs change.
 *
 * A triggered plan follows the datasheet's Figure 51, in batches with waits for VD between them:
 *
 *   trigger   the mode, the pulses, the shutter positions and TRIGGER, which all take effect in
 * field 0; readout   in the exposure's last field, the readout's cycle, unless one cycle holds
 * both; return    in the readout's last field, the mode's cycle, an open MSHUT, no substrate
 * pulses; settle    in the idle fields, the registers that would have acted too soon. */
#include "backends/ad9925/ad9925.h"

#include "compiler/model/timeline/field_sequence.h"

/* What the lowering of every mode and plan needs. `switches_vsub` is true if any plan turns VSUB
 * off again, since all plans must then wait longer after their readout. */
struct program_context {
    const struct lowering *lowering;
    const struct allocation *allocation;
    bool switches_vsub;
};

/* Sets a field only if that changes it, so that the programs leave out words that never vary. */
static void set_if_changed(struct registers *registers, const char *field, int64_t value,
                           struct span span) {
    if (registers_get(registers, NAMED(field)) != value) {
        registers_set(registers, NAMED(field), value, span);
    }
}

static void check_sync_pulse(const struct lowering *lowering, const struct waveform *pulse,
                             const char *signal, const char *unit) {
    if (pulse->toggles[0].at != 0) {
        struct diagnostic *message =
            report(lowering->diagnostics, RULE_UNSUPPORTED, pulse->toggles[0].span,
                   "%s begins at %s %" PRId64 ", but the %s's always begins at 0", signal, unit,
                   pulse->toggles[0].at, lowering->sheet->chip->title);
        add_help(message, "write 0..%" PRId64 ", and count everything else from its start",
                 pulse->toggles[1].at - pulse->toggles[0].at);
        if (pulse->count == 2) {
            add_fix(message, pulse->origin.span, "0..%" PRId64,
                    pulse->toggles[1].at - pulse->toggles[0].at);
        }
    }
}

static void lower_sync_pulses(struct registers *registers, const struct mode *mode) {
    const struct toggle *hd_end = &mode->sync.hd.toggles[1];
    const struct toggle *vd_end = &mode->sync.vd.toggles[1];
    set_if_changed(registers, "HDRISE", hd_end->at, hd_end->span);
    set_if_changed(registers, "VDRISE", vd_end->at, vd_end->span);
}

static void lower_gate_override(struct registers *registers, const struct mode *mode) {
    const struct origin origin = mode->gates.origin;
    set_if_changed(registers, "SGMASKOVR_EN", origin.given, origin.span);
    set_if_changed(registers, "SGMASK_OVR",
                   origin.given ? gate_mask_of(registers_chip(registers), mode->gates.value) : 0,
                   origin.span);
}

static void lower_cycle(struct registers *registers, const struct slot_cycle *cycle,
                        struct span span) {
    registers_set(registers, NAMED("MODE"), cycle_code(cycle), span);
}

static void lower_mode_cycle(const struct program_context *context, struct registers *registers,
                             const struct mode *mode) {
    const struct slot_cycle cycle = cycle_of_mode(context->allocation, mode);
    lower_cycle(registers, &cycle, span_or(mode->fields.origin.span, mode->heading.span));
    lower_sync_pulses(registers, mode);
}

static void lower_substrate_pulse(struct registers *registers, size_t which,
                                  const struct waveform *pulse) {
    for (size_t edge = 0; edge < 2; edge++) {
        const struct toggle toggle =
            pulse->count > 0 ? pulse->toggles[edge] : (struct toggle){.at = NEVER};
        set_wide(registers, substrate_field(which, edge), toggle.at, toggle.span);
    }
}

static void stop_substrate(struct registers *registers, struct span span) {
    registers_set(registers, NAMED("SUBCKNUM"), 0, span);
    lower_substrate_pulse(registers, 2, &(struct waveform){0});
}

/* Such a sensor's shutter is closed between pictures, and opens in field 0. */
static bool is_full_frame(const struct sheet *sheet) {
    return sheet->sensor.kind.value == SENSOR_FULL_FRAME;
}

static void open_mshut(struct registers *registers, struct number line, struct number pixel,
                       struct span span) {
    registers_set(registers, NAMED("MSHUTON"), 1, span);
    set_number(registers, NAMED("MSHUTON_LN"), line);
    set_number(registers, NAMED("MSHUTON_PX"), pixel);
}

static void lower_mode(const struct program_context *context, struct registers *registers,
                       const struct mode *mode) {
    lower_mode_cycle(context, registers, mode);
    lower_gate_override(registers, mode);
    set_number(registers, NAMED("SUBCKSUPPRESS"), mode->substrate.suppress);
    lower_substrate_pulse(registers, 1, &mode->substrate.pulse);
    stop_substrate(registers, mode->heading.span);
    if (context->lowering->sheet->has_mechanical_plan && !is_full_frame(context->lowering->sheet)) {
        open_mshut(registers, (struct number){0}, (struct number){0}, mode->heading.span);
    }
}

/* The chip counts the position's field from `origin`. */
static void lower_position(struct registers *registers, const char *event, struct position position,
                           int64_t origin, struct span span) {
    registers_set(registers, LABELLED(event, "@_FD", 0), position.field - origin, span);
    registers_set(registers, LABELLED(event, "@_LN", 0), position.line, span);
    registers_set(registers, LABELLED(event, "@_PX", 0), position.pixel, span);
}

/* Without a readout mode, the one field whose gate ends the exposure reads it out. */
static int64_t readout_fields(const struct shutter *shutter) {
    const struct mode *readout = mode_of(shutter->readout);
    return readout ? (int64_t)readout->fields.count : 1;
}

static void lower_trigger(struct registers *registers, const struct shutter *shutter) {
    const struct schedule *schedule = &shutter->schedule;
    const struct span exposure = shutter->exposure.origin.span;
    const bool strobe = shutter->strobe.count > 0;
    registers_set(registers, NAMED("TRIGGER"),
                  flag(TRIGGER_EXPOSURE, true) | flag(TRIGGER_READOUT, true) |
                      flag(TRIGGER_VSUB, shutter->vsub.value != VSUB_OFF) |
                      flag(TRIGGER_MSHUT, shutter->mechanical.value != 0) |
                      flag(TRIGGER_STROBE, strobe),
                  shutter->heading.span);
    registers_set(registers, NAMED("EXPOSURE"), schedule->held_fields, exposure);
    registers_set(registers, NAMED("READOUT"), readout_fields(shutter),
                  span_or(shutter->readout.origin.span, shutter->heading.span));
    if (shutter->vsub.value != VSUB_OFF) {
        registers_set(registers, NAMED("VSUBMODE"), shutter->vsub.value == VSUB_FROM_READOUT,
                      shutter->vsub.origin.span);
        set_number(registers, NAMED("VSUBKEEPON"), shutter->keep_vsub);
        set_number(registers, NAMED("VSUBON"), shutter->vsub_line);
    }
    if (shutter->mechanical.value) {
        registers_set(registers, NAMED("MSHUTON"), 0, shutter->mechanical.origin.span);
        lower_position(registers, "MSHUTOFF", schedule->close, 0, exposure);
    }
    if (strobe) {
        const struct field_sequence fields = sequence_of(shutter, schedule->held_fields);
        const int64_t origin = last_pulse_field(&fields, schedule->pulses);
        const struct span span = shutter->strobe.origin.span;
        lower_position(registers, "STROBON", schedule->strobe_on, origin, span);
        lower_position(registers, "STROBOFF", schedule->strobe_off, origin, span);
    }
}

/* Whether a still's program switches to the readout's fields as the exposure ends, in a separate
 * batch of writes. Otherwise one cycle holds the fields of both the exposure and the readout. */
static bool readout_has_own_cycle(const struct sheet *sheet, const struct shutter *shutter) {
    const struct mode *mode = mode_of(shutter->mode);
    const struct mode *readout = mode_of(shutter->readout);
    if (!readout) {
        return false;
    }
    /* The field pulse goes by a field's place in the cycle, which one long cycle would move. */
    return 1 + shutter->schedule.held_fields + readout_fields(shutter) > MAX_CYCLE_FIELDS ||
           !modes_share_gates(mode, readout) || !modes_share_sync(mode, readout) ||
           sheet->field_pulse.pin.value != PULSE_NOWHERE;
}

static struct slot_cycle still_cycle(const struct allocation *allocation,
                                     const struct shutter *shutter) {
    const struct slot_cycle running = cycle_of_mode(allocation, mode_of(shutter->mode));
    const struct slot_cycle readout = cycle_of_mode(allocation, mode_of(shutter->readout));
    struct slot_cycle whole = {.count = 0};
    for (; whole.count <= (size_t)shutter->schedule.held_fields; whole.count++) {
        whole.slots[whole.count] = running.slots[whole.count % running.count];
    }
    for (size_t place = 0; place < readout.count; place++) {
        whole.slots[whole.count++] = readout.slots[place];
    }
    return whole;
}

/* Waits out the idle fields after a readout. The mode's own gate override is restored as soon as
 * the first of them has begun. */
static void lower_idle_fields(const struct program_context *context, struct program_state *state,
                              const struct shutter *shutter) {
    struct arena *arena = context->lowering->arena;
    const struct sheet *sheet = context->lowering->sheet;
    const struct mode *mode = mode_of(shutter->mode);
    const struct mode *readout = mode_of(shutter->readout);
    const char *limit = context->switches_vsub ? "idle_fields_with_vsub" : "idle_fields";
    const int64_t idle = max(chip_count(sheet->chip, limit), 1);
    const int64_t first_wait = readout && !modes_share_gates(mode, readout) ? 1 : idle;
    struct registers *batch = state_wait(arena, state, first_wait);
    lower_gate_override(batch, mode);
    if (first_wait < idle) {
        state_wait(arena, state, idle - first_wait);
    }
}

static void lower_picture(const struct program_context *context, struct program_state *state,
                          const struct shutter *shutter) {
    struct arena *arena = context->lowering->arena;
    const struct sheet *sheet = context->lowering->sheet;
    const struct mode *mode = mode_of(shutter->mode);
    const struct mode *readout = mode_of(shutter->readout);
    struct registers *batch = state_first(state);
    lower_trigger(batch, shutter);

    /* A field whose VD is silenced cannot be waited for. */
    int64_t waits = 1 + (shutter->silence_sync.value ? 0 : shutter->schedule.held_fields);
    if (is_full_frame(sheet)) {
        const struct span span = shutter->exposure.origin.span;
        open_mshut(batch, number_at(shutter->schedule.open.line, span),
                   number_at(shutter->schedule.open.pixel, span), shutter->mechanical.origin.span);
        /* Once it has opened, nothing may hold MSHUT open past its closing position. */
        batch = state_wait(arena, state, 1);
        registers_set(batch, NAMED("MSHUTON"), 0, shutter->mechanical.origin.span);
        waits--;
    }
    if (readout_has_own_cycle(sheet, shutter)) {
        batch = waits > 0 ? state_wait(arena, state, waits) : batch;
        lower_mode_cycle(context, batch, readout);
        lower_gate_override(batch, readout);
        waits = 0;
    } else if (readout) {
        const struct slot_cycle whole = still_cycle(context->allocation, shutter);
        lower_cycle(state_first(state), &whole, shutter->readout.origin.span);
    }

    batch = state_wait(arena, state, waits + readout_fields(shutter));
    stop_substrate(batch, shutter->heading.span);
    if (readout) {
        lower_mode_cycle(context, batch, mode);
    }
    if (shutter->mechanical.value && !is_full_frame(sheet)) {
        open_mshut(batch, shutter->reopen_line, shutter->reopen_pixel,
                   shutter->mechanical.origin.span);
    }

    lower_idle_fields(context, state, shutter);
}

static void check_plan(const struct lowering *lowering, const struct shutter *shutter) {
    const struct sheet *sheet = lowering->sheet;
    if (shutter->silence_sync.value && sheet->sync.role.value != SYNC_MASTER) {
        struct diagnostic *message =
            report(lowering->diagnostics, RULE_UNSUPPORTED, shutter->silence_sync.origin.span,
                   "a slave is sent its VD and HD, so it cannot silence them");
        add_note(message, sheet->sync.role.origin.span, "the role is set here");
        add_help(message, "leave this out: the chip needs every VD to count the exposure");
    }
    if (shutter->vsub.value != VSUB_OFF && sheet->field_pulse.pin.value == PULSE_ON_VSUB) {
        struct diagnostic *message =
            report(lowering->diagnostics, RULE_UNSUPPORTED, shutter->vsub.origin.span,
                   "plan '%s' switches VSUB, but that pin carries the field pulse instead",
                   shutter->heading.name);
        add_note(message, sheet->field_pulse.pin.origin.span, "the field pulse takes it here");
        add_help(message, "write pin = with_vsub; there to have both on the pin");
    }
}

static void lower_plan(const struct program_context *context, struct program_state *state,
                       const struct shutter *shutter) {
    struct registers *first = state_first(state);
    check_plan(context->lowering, shutter);
    lower_mode(context, first, mode_of(shutter->mode));
    registers_set(first, NAMED("SUBCKNUM"), shutter->schedule.pulses,
                  shutter->exposure.origin.span);
    lower_substrate_pulse(first, 2, &shutter->schedule.extra);
    set_if_changed(first, "VDHDOFF", shutter->silence_sync.value,
                   shutter->silence_sync.origin.span);
    if (shutter->schedule.triggered) {
        lower_picture(context, state, shutter);
    }
}

static bool selects_mode(const struct program_state *state) {
    return state->kind == PROGRAM_MODE || state->kind == PROGRAM_SHUTTER;
}

static bool word_varies(const struct configuration *configuration, const struct chip_word *word) {
    for (size_t index = 0; index < configuration->states.count; index++) {
        const struct program_state *state = configuration->states.items[index];
        for (size_t batch = 0; selects_mode(state) && batch < state->batches.count; batch++) {
            const struct registers *layer = state->batches.items[batch].registers;
            if (registers_has_word(layer, word) &&
                registers_word(layer, word) != registers_word(configuration->base, word)) {
                return true;
            }
        }
    }
    return false;
}

/* Makes each mode and plan begin by writing every word that any of them changes, so that none
 * depends on which ran before it. */
static void write_varying_words(const struct configuration *configuration) {
    const struct chip *chip = configuration->chip;
    for (const struct chip_word *word = chip->words; in_control_bank(chip, word); word++) {
        if (!word_varies(configuration, word)) {
            continue;
        }
        const struct field_name name = name_for_word(chip, word);
        for (size_t index = 0; index < configuration->states.count; index++) {
            const struct program_state *state = configuration->states.items[index];
            struct registers *first = state_first(state);
            if (selects_mode(state)) {
                registers_set(first, name, registers_get(first, name), registers_span(first, name));
            }
        }
    }
}

void ad9925_lower_programs(const struct lowering *lowering, const struct allocation *allocation) {
    const struct sheet *sheet = lowering->sheet;
    struct configuration *configuration = lowering->configuration;
    struct program_context context = {.lowering = lowering, .allocation = allocation};
    for (size_t index = sheet->shutters.count; index-- > 0;) {
        const struct shutter *shutter = sheet->shutters.items[index];
        context.switches_vsub |= shutter->vsub.value != VSUB_OFF && !shutter->keep_vsub.value;
        /* The datasheet wants READOUT set at start-up: it gets the first picture's. */
        if (shutter->schedule.triggered) {
            registers_set(configuration->base, NAMED("READOUT"), readout_fields(shutter),
                          span_or(shutter->readout.origin.span, shutter->heading.span));
        }
    }
    lower_mode(&context, configuration->base, sheet->modes.items[0]);

    for (size_t index = 0; index < configuration->states.count; index++) {
        struct program_state *state = configuration->states.items[index];
        if (state->kind == PROGRAM_STANDBY) {
            registers_set(state_first(state), NAMED("OUTCONTROL"), 0, NO_SPAN);
            registers_set(state_first(state), NAMED("PWRDOWN"),
                          standby_code(sheet->standby.depth.value),
                          sheet->standby.depth.origin.span);
        } else if (state->kind == PROGRAM_MODE) {
            const struct mode *mode = sheet->modes.items[state->index];
            check_sync_pulse(lowering, &mode->sync.hd, "HD", "pixel");
            check_sync_pulse(lowering, &mode->sync.vd, "VD", "line");
            lower_mode(&context, state_first(state), mode);
        } else if (state->kind == PROGRAM_SHUTTER) {
            lower_plan(&context, state, sheet->shutters.items[state->index]);
        }
    }
    write_varying_words(configuration);
}
