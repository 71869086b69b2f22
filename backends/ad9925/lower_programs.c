/* Modes and shutter plans, as the registers that their programs change.
 *
 * A triggered plan follows the datasheet's Figure 51, in stages with waits for VD between them:
 *
 *   trigger   the mode, the pulses, the moments and TRIGGER, which all take effect in field 0;
 *   readout   in the exposure's last field, the readout's cycle, unless one cycle holds both;
 *   return    in the readout's last field, the mode's cycle, an open MSHUT, no substrate pulses;
 *   settle    in the idle fields, the registers that would have acted too soon. */
#include "backends/ad9925/lower.h"

/* What some mode or plan of the sheet does, and every other therefore has to allow for. */
struct programmer {
    const struct lowering *lowering;
    const struct layout *layout;
    bool switches_vsub;
};

/* Sets a field only if that changes it, so that no program writes what none of them moves. */
static void change(struct registers *registers, const char *field, int64_t value,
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
    }
}

static void lower_sync_pulses(struct registers *registers, const struct mode *mode) {
    const struct toggle *hd_end = &mode->sync.hd.toggles[1];
    const struct toggle *vd_end = &mode->sync.vd.toggles[1];
    change(registers, "HDRISE", hd_end->at, hd_end->span);
    change(registers, "VDRISE", vd_end->at, vd_end->span);
}

static void lower_gate_override(struct registers *registers, const struct mode *mode) {
    const struct origin origin = mode->gates.origin;
    change(registers, "SGMASKOVR_EN", origin.given, origin.span);
    change(registers, "SGMASK_OVR",
           origin.given ? gate_mask_of(registers_chip(registers), mode->gates.value) : 0,
           origin.span);
}

static void lower_cycle(struct registers *registers, const struct cycle *cycle, struct span span) {
    registers_set(registers, NAMED("MODE"), cycle_code(cycle), span);
}

static void lower_mode_cycle(const struct programmer *programmer, struct registers *registers,
                             const struct mode *mode) {
    const struct cycle cycle = layout_cycle(programmer->layout, mode);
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

static void open_mshut(struct registers *registers, struct number line, struct number pixel,
                       struct span span) {
    registers_set(registers, NAMED("MSHUTON"), 1, span);
    set_number(registers, NAMED("MSHUTON_LN"), line);
    set_number(registers, NAMED("MSHUTON_PX"), pixel);
}

static void lower_mode(const struct programmer *programmer, struct registers *registers,
                       const struct mode *mode) {
    lower_mode_cycle(programmer, registers, mode);
    lower_gate_override(registers, mode);
    set_number(registers, NAMED("SUBCKSUPPRESS"), mode->substrate.suppress);
    lower_substrate_pulse(registers, 1, &mode->substrate.pulse);
    stop_substrate(registers, mode->heading.span);
    if (programmer->lowering->sheet->has_mechanical_plan) {
        open_mshut(registers, (struct number){0}, (struct number){0}, mode->heading.span);
    }
}

static void lower_moment(struct registers *registers, const char *event, struct position moment,
                         struct span span) {
    registers_set(registers, LABELLED(event, "@_FD", 0), moment.field, span);
    registers_set(registers, LABELLED(event, "@_LN", 0), moment.line, span);
    registers_set(registers, LABELLED(event, "@_PX", 0), moment.pixel, span);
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
    /* The stages count on their writes taking effect at VD itself. */
    change(registers, "UPDATE", 0, shutter->heading.span);
    if (shutter->vsub.value != VSUB_OFF) {
        registers_set(registers, NAMED("VSUBMODE"), shutter->vsub.value == VSUB_FROM_READOUT,
                      shutter->vsub.origin.span);
        set_number(registers, NAMED("VSUBKEEPON"), shutter->keep_vsub);
        set_number(registers, NAMED("VSUBON"), shutter->vsub_line);
    }
    if (shutter->mechanical.value) {
        registers_set(registers, NAMED("MSHUTON"), 0, shutter->mechanical.origin.span);
        lower_moment(registers, "MSHUTOFF", schedule->close, exposure);
    }
    if (strobe) {
        lower_moment(registers, "STROBON", schedule->strobe_on, shutter->strobe.origin.span);
        lower_moment(registers, "STROBOFF", schedule->strobe_off, shutter->strobe.origin.span);
    }
}

bool readout_is_paced(const struct sheet *sheet, const struct shutter *shutter) {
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

static struct cycle whole_still(const struct layout *layout, const struct shutter *shutter) {
    const struct cycle running = layout_cycle(layout, mode_of(shutter->mode));
    const struct cycle readout = layout_cycle(layout, mode_of(shutter->readout));
    struct cycle whole = {.count = 0};
    for (; whole.count <= (size_t)shutter->schedule.held_fields; whole.count++) {
        whole.slots[whole.count] = running.slots[whole.count % running.count];
    }
    for (size_t place = 0; place < readout.count; place++) {
        whole.slots[whole.count++] = readout.slots[place];
    }
    return whole;
}

/* A readout's gate override gives way as soon as the first idle field has begun. */
static void settle(const struct programmer *programmer, struct program_state *state,
                   const struct shutter *shutter) {
    struct arena *arena = programmer->lowering->arena;
    const struct sheet *sheet = programmer->lowering->sheet;
    const struct mode *mode = mode_of(shutter->mode);
    const struct mode *readout = mode_of(shutter->readout);
    const char *limit = programmer->switches_vsub ? "idle_fields_with_vsub" : "idle_fields";
    const int64_t idle = max(chip_count(sheet->chip, limit), 1);
    const int64_t first_wait = readout && !modes_share_gates(mode, readout) ? 1 : idle;
    struct registers *stage = state_wait(arena, state, first_wait);
    lower_gate_override(stage, mode);
    change(stage, "UPDATE", sheet->sync.update_line.value, sheet->sync.update_line.origin.span);
    if (first_wait < idle) {
        state_wait(arena, state, idle - first_wait);
    }
}

static void lower_picture(const struct programmer *programmer, struct program_state *state,
                          const struct shutter *shutter) {
    struct arena *arena = programmer->lowering->arena;
    const struct sheet *sheet = programmer->lowering->sheet;
    const struct mode *mode = mode_of(shutter->mode);
    const struct mode *readout = mode_of(shutter->readout);
    struct registers *stage = state_first(state);
    lower_trigger(stage, shutter);

    /* A field whose VD is silenced cannot be waited for. */
    int64_t waits = 1 + (shutter->silence_sync.value ? 0 : shutter->schedule.held_fields);
    if (readout_is_paced(sheet, shutter)) {
        stage = state_wait(arena, state, waits);
        lower_mode_cycle(programmer, stage, readout);
        lower_gate_override(stage, readout);
        waits = 0;
    } else if (readout) {
        const struct cycle whole = whole_still(programmer->layout, shutter);
        lower_cycle(stage, &whole, shutter->readout.origin.span);
    }

    stage = state_wait(arena, state, waits + readout_fields(shutter));
    stop_substrate(stage, shutter->heading.span);
    if (readout) {
        lower_mode_cycle(programmer, stage, mode);
    }
    if (shutter->mechanical.value) {
        open_mshut(stage, shutter->reopen_line, shutter->reopen_pixel,
                   shutter->mechanical.origin.span);
    }

    settle(programmer, state, shutter);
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

static void lower_plan(const struct programmer *programmer, struct program_state *state,
                       const struct shutter *shutter) {
    struct registers *first = state_first(state);
    check_plan(programmer->lowering, shutter);
    lower_mode(programmer, first, mode_of(shutter->mode));
    registers_set(first, NAMED("SUBCKNUM"), shutter->schedule.pulses,
                  shutter->exposure.origin.span);
    lower_substrate_pulse(first, 2, &shutter->schedule.extra);
    change(first, "VDHDOFF", shutter->silence_sync.value, shutter->silence_sync.origin.span);
    if (shutter->schedule.triggered) {
        lower_picture(programmer, state, shutter);
    }
}

static bool selects_mode(const struct program_state *state) {
    return state->kind == PROGRAM_MODE || state->kind == PROGRAM_SHUTTER;
}

static bool word_moves(const struct configuration *configuration, const struct chip_word *word) {
    const uint32_t after_init = registers_word(configuration->base, word);
    for (size_t index = 0; index < configuration->states.count; index++) {
        const struct program_state *state = configuration->states.items[index];
        for (size_t stage = 0; selects_mode(state) && stage < state->stages.count; stage++) {
            if (registers_word(state->stages.items[stage].registers, word) != after_init) {
                return true;
            }
        }
    }
    return false;
}

/* Has each mode and plan begin by writing every word that any of them moves, so that none depends
 * on which ran before it. */
static void write_all_that_moves(const struct configuration *configuration) {
    const struct chip *chip = configuration->chip;
    for (const struct chip_word *word = chip->words; in_control_bank(chip, word); word++) {
        if (!word_moves(configuration, word)) {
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

void ad9925_lower_programs(const struct lowering *lowering, const struct layout *layout) {
    const struct sheet *sheet = lowering->sheet;
    struct configuration *configuration = lowering->configuration;
    struct programmer programmer = {.lowering = lowering, .layout = layout};
    for (size_t index = sheet->shutters.count; index-- > 0;) {
        const struct shutter *shutter = sheet->shutters.items[index];
        programmer.switches_vsub |= shutter->vsub.value != VSUB_OFF && !shutter->keep_vsub.value;
        /* The datasheet wants READOUT set at start-up: it gets the first picture's. */
        if (shutter->schedule.triggered) {
            registers_set(configuration->base, NAMED("READOUT"), readout_fields(shutter),
                          span_or(shutter->readout.origin.span, shutter->heading.span));
        }
    }
    lower_mode(&programmer, configuration->base, sheet->modes.items[0]);

    size_t modes = 0;
    size_t plans = 0;
    for (size_t index = 0; index < configuration->states.count; index++) {
        struct program_state *state = configuration->states.items[index];
        if (state->kind == PROGRAM_STANDBY) {
            registers_set(state_first(state), NAMED("OUTCONTROL"), 0, NO_SPAN);
            registers_set(state_first(state), NAMED("PWRDOWN"), sheet->standby.depth.value + 1,
                          sheet->standby.depth.origin.span);
        } else if (state->kind == PROGRAM_MODE) {
            const struct mode *mode = sheet->modes.items[modes++];
            check_sync_pulse(lowering, &mode->sync.hd, "HD", "pixel");
            check_sync_pulse(lowering, &mode->sync.vd, "VD", "line");
            lower_mode(&programmer, state_first(state), mode);
        } else if (state->kind == PROGRAM_SHUTTER) {
            lower_plan(&programmer, state, sheet->shutters.items[plans++]);
        }
    }
    write_all_that_moves(configuration);
}
