/* Modes and shutter plans from the registers that their programs leave: the inverse of
 * lower_programs.c. */
#include "backends/ad9925/ad9925.h"

#include "compiler/model/sheet/schema.h"
#include "compiler/model/timeline/field_sequence.h"

static struct slot_cycle read_cycle(const struct lifter *lifter,
                                    const struct registers *registers) {
    const struct number code = lift_number(registers, NAMED("MODE"));
    struct slot_cycle cycle = cycle_from(code.value);
    if (cycle.count == 0) {
        struct diagnostic *message =
            report(lifter->lifting->diagnostics, RULE_OUT_OF_RANGE, code.origin.span,
                   "MODE is 0x%06" PRIX64 ", a cycle of no fields", (uint64_t)code.value);
        cycle.count = 1;
        add_help(message, "its top three bits count the fields: 0x%06" PRIX64 " runs field 0 alone",
                 (uint64_t)cycle_code(&cycle));
    }
    for (size_t place = 0; place < cycle.count; place++) {
        const struct number slot = number_at((int64_t)cycle.slots[place], code.origin.span);
        cycle.slots[place] = selected_slot(lifter, NAMED("MODE"), slot, "fields");
    }
    return cycle;
}

/* A slave has no use for the pulses' ends, so its tables may leave them at 0. */
static struct waveform lift_sync_pulse(const struct lifter *lifter,
                                       const struct registers *registers, const char *field) {
    const struct number end = lift_number(registers, NAMED(field));
    if (end.value == 0 && !registers_get(registers, NAMED("MASTER"))) {
        return (struct waveform){0};
    }
    return pulse_between(lifter->lifting->arena, number_at(0, end.origin.span), end);
}

static struct waveform lift_substrate_pulse(const struct lifter *lifter,
                                            const struct registers *registers, size_t which) {
    const struct wide_field start = substrate_field(which, 0);
    const struct wide_field end = substrate_field(which, 1);
    if (registers_parked(registers, start.low) && registers_parked(registers, end.low)) {
        return (struct waveform){.origin = {registers_span(registers, start.low), true}};
    }
    return pulse_between(lifter->lifting->arena, get_wide(registers, start),
                         get_wide(registers, end));
}

static struct mode read_mode(struct lifter *lifter, const struct registers *registers,
                             const struct slot_cycle *cycle) {
    const struct span span = registers_span(registers, NAMED("MODE"));
    struct mode mode = {.heading.span = span,
                        .sync = {.hd = lift_sync_pulse(lifter, registers, "HDRISE"),
                                 .vd = lift_sync_pulse(lifter, registers, "VDRISE")},
                        .substrate = {.pulse = lift_substrate_pulse(lifter, registers, 1),
                                      .suppress = lift_number(registers, NAMED("SUBCKSUPPRESS"))}};
    if (registers_get(registers, NAMED("SGMASKOVR_EN"))) {
        mode.gates = lift_number(registers, NAMED("SGMASK_OVR"));
        mode.gates.value = gate_pins_of(lifter->lifting->sheet->chip, mode.gates.value);
    }
    struct reference *fields = NEW_ARRAY(lifter->lifting->arena, struct reference, cycle->count);
    for (size_t place = 0; place < cycle->count; place++) {
        const struct field *field =
            ad9925_lift_field(lifter, cycle->slots[place], mode.gates.value);
        fields[place] = reference_to(&field->heading, span);
    }
    mode.fields = (struct reference_list){{span, true}, fields, cycle->count};
    return mode;
}

static bool same_fields(const struct mode *left, const struct mode *right) {
    bool same = left->fields.count == right->fields.count;
    for (size_t place = 0; same && place < left->fields.count; place++) {
        same = left->fields.items[place].target == right->fields.items[place].target;
    }
    return same;
}

/* The substrate does not pulse during a readout, so a readout's substrate registers are not
 * compared. */
static bool same_mode(const struct mode *left, const struct mode *right, bool is_readout) {
    return same_fields(left, right) && modes_share_sync(left, right) &&
           modes_share_gates(left, right) &&
           (is_readout || (waveform_equal(&left->substrate.pulse, &right->substrate.pulse) &&
                           left->substrate.suppress.value == right->substrate.suppress.value));
}

static struct mode *declare_mode(struct lifter *lifter, struct mode mode, const char *name) {
    struct sheet *sheet = lifter->lifting->sheet;
    struct arena *arena = lifter->lifting->arena;
    mode.heading.name = name ? name : fresh_name(lifter, "mode", sheet->modes.count);
    struct mode *declared = arena_copy(arena, &mode, sizeof mode);
    LIST_PUSH(arena, sheet->modes, declared);
    return declared;
}

/* The mode that has these registers; a new one if no program selects it. */
static struct reference find_mode(struct lifter *lifter, const struct registers *registers,
                                  const struct slot_cycle *cycle, bool is_readout) {
    const struct sheet *sheet = lifter->lifting->sheet;
    const struct mode wanted = read_mode(lifter, registers, cycle);
    for (size_t index = 0; index < sheet->modes.count; index++) {
        if (same_mode(sheet->modes.items[index], &wanted, is_readout)) {
            return reference_to(&sheet->modes.items[index]->heading, wanted.heading.span);
        }
    }
    return reference_to(&declare_mode(lifter, wanted, NULL)->heading, wanted.heading.span);
}

static struct position lift_position(const struct registers *registers, const char *event) {
    return (struct position){registers_get(registers, LABELLED(event, "@_FD", 0)),
                             registers_get(registers, LABELLED(event, "@_LN", 0)),
                             registers_get(registers, LABELLED(event, "@_PX", 0))};
}

/* A still writes MODE at its start and again to return to the running mode. If it writes MODE a
 * third time, the middle write selects the readout. Otherwise the readout's fields end the first
 * cycle. */
static void lift_readout(struct lifter *lifter, struct shutter *shutter,
                         const struct program_state *state) {
    const struct registers *rewrites[2];
    size_t count = 0;
    for (size_t index = 1; index < state->batches.count && count < COUNT_OF(rewrites); index++) {
        if (registers_has(state->batches.items[index].registers, NAMED("MODE"))) {
            rewrites[count++] = state->batches.items[index].registers;
        }
    }
    if (count == 0) {
        return;
    }
    const struct registers *registers = count == 2 ? rewrites[0] : state_first(state);
    const struct slot_cycle whole = read_cycle(lifter, registers);
    struct slot_cycle readout = {.count = 0};
    for (size_t place = count == 2 ? 0 : 1 + (size_t)shutter->schedule.held_fields;
         place < whole.count; place++) {
        readout.slots[readout.count++] = whole.slots[place];
    }
    if (readout.count > 0) {
        shutter->readout = find_mode(lifter, registers, &readout, true);
    }
}

/* A plan has one mode, whose fields it exposes in and then returns to. */
static void check_exposed_fields(const struct lifter *lifter, const struct shutter *shutter,
                                 const struct program_state *state) {
    const struct number code = lift_number(state_first(state), NAMED("MODE"));
    const struct slot_cycle exposed = cycle_from(code.value);
    const struct slot_cycle running = cycle_from(registers_get(state_last(state), NAMED("MODE")));
    for (size_t place = 0;
         exposed.count > 0 && running.count > 0 && place <= (size_t)shutter->schedule.held_fields;
         place++) {
        if (exposed.slots[place % exposed.count] != running.slots[place % running.count]) {
            add_help(
                report(
                    lifter->lifting->diagnostics, RULE_UNSUPPORTED, code.origin.span,
                    "shutter '%s' exposes in other fields than it returns to: MODE is 0x%06" PRIX64,
                    shutter->heading.name, (uint64_t)code.value),
                "begin this cycle with the fields of the plan's mode");
            return;
        }
    }
}

/* A plan that opens MSHUT with its trigger, and leaves it closed, is one for a full-frame sensor.
 */
static void lift_opening(struct lifter *lifter, struct shutter *shutter,
                         const struct program_state *state) {
    struct number *kind = &lifter->lifting->sheet->sensor.kind;
    const struct number opens = lift_number(state_first(state), NAMED("MSHUTON"));
    if (opens.value && !registers_get(state_last(state), NAMED("MSHUTON"))) {
        *kind = number_at(SENSOR_FULL_FRAME, opens.origin.span);
        shutter->schedule.open =
            (struct position){0, shutter->reopen_line.value, shutter->reopen_pixel.value};
    } else {
        kind->value = SENSOR_INTERLINE;
    }
}

static void lift_picture(struct lifter *lifter, struct shutter *shutter,
                         const struct program_state *state, struct number trigger) {
    const struct registers *first = state_first(state);
    struct schedule *schedule = &shutter->schedule;
    schedule->triggered = true;
    if (has_flag(trigger.value, TRIGGER_EXPOSURE)) {
        schedule->held_fields = registers_get(first, NAMED("EXPOSURE"));
    }
    if (has_flag(trigger.value, TRIGGER_VSUB)) {
        shutter->vsub = lift_number(first, NAMED("VSUBMODE"));
        shutter->vsub.value = shutter->vsub.value ? VSUB_FROM_READOUT : VSUB_FROM_EXPOSURE;
        shutter->keep_vsub = lift_number(first, NAMED("VSUBKEEPON"));
        shutter->vsub_line = lift_number(first, NAMED("VSUBON"));
    }
    if (has_flag(trigger.value, TRIGGER_MSHUT)) {
        shutter->mechanical = number_at(1, trigger.origin.span);
        schedule->close = lift_position(first, "MSHUTOFF");
        shutter->reopen_line = lift_number(state_last(state), NAMED("MSHUTON_LN"));
        shutter->reopen_pixel = lift_number(state_last(state), NAMED("MSHUTON_PX"));
        lift_opening(lifter, shutter, state);
    }
    lift_readout(lifter, shutter, state);
    check_exposed_fields(lifter, shutter, state);
    if (has_flag(trigger.value, TRIGGER_STROBE)) {
        const struct field_sequence fields = sequence_of(shutter, schedule->held_fields);
        const int64_t origin = last_pulse_field(&fields, schedule->pulses);
        schedule->strobe_on = lift_position(first, "STROBON");
        schedule->strobe_off = lift_position(first, "STROBOFF");
        schedule->strobe_on.field += origin;
        schedule->strobe_off.field += origin;
        if (origin > 0 && schedule->strobe_on.field >= sequence_end(&fields)) {
            struct diagnostic *warning =
                report(lifter->lifting->diagnostics, RULE_ASSUMED,
                       registers_span(first, NAMED("STROBON_FD")),
                       "the strobe of shutter '%s' fires after its picture has been read",
                       shutter->heading.name);
            add_help(warning, "if ccdtc 1.0.0 wrote this, build it again from its sheet");
        }
    }
}

static void lift_plan(struct lifter *lifter, const struct program_state *state, const char *name) {
    const struct registers *first = state_first(state);
    const struct number pulses = lift_number(first, NAMED("SUBCKNUM"));
    struct shutter *shutter =
        sheet_add_block(lifter->lifting->arena, lifter->lifting->sheet, &shutter_schema, name,
                        span_or(state->span, pulses.origin.span));
    const struct slot_cycle running = read_cycle(lifter, state_last(state));
    shutter->mode = find_mode(lifter, first, &running, false);
    shutter->schedule.pulses = pulses.value;
    shutter->schedule.extra = lift_substrate_pulse(lifter, first, 2);
    shutter->precise =
        number_at(shutter->schedule.extra.count > 0, shutter->schedule.extra.origin.span);
    shutter->silence_sync = lift_number(first, NAMED("VDHDOFF"));
    const struct number trigger = lift_number(first, NAMED("TRIGGER"));
    if (trigger.value != 0) {
        lift_picture(lifter, shutter, state, trigger);
    }
}

/* A plain table has no programs, but may set a shutter, and fill fields for its firmware to select
 * later. Each such field becomes a mode. */
static void lift_table_extras(struct lifter *lifter, const struct slot_cycle *running) {
    const struct configuration *configuration = lifter->lifting->configuration;
    const struct registers *base = lifter->base;
    int64_t in_cycle = 0;
    for (size_t place = 0; place < running->count; place++) {
        in_cycle |= flag(running->slots[place], true);
    }
    for (size_t slot = 0; slot < (size_t)chip_count(configuration->chip, "fields"); slot++) {
        const struct field_name length = FIELD("VDLEN_#", slot);
        if (!has_flag(in_cycle, slot) && registers_known(base, length) &&
            registers_get(base, length) > 0 && !registers_parked(base, length)) {
            find_mode(lifter, base, &(struct slot_cycle){.slots = {slot}, .count = 1}, false);
        }
    }
    const struct program_state *init = configuration_state(configuration, PROGRAM_INIT, 0);
    if (init && registers_get(base, NAMED("SUBCKNUM")) > 0) {
        lift_plan(lifter, init, fresh_name(lifter, "shutter", 0));
    }
}

void ad9925_lift_programs(struct lifter *lifter) {
    const struct configuration *configuration = lifter->lifting->configuration;
    struct sheet *sheet = lifter->lifting->sheet;
    const struct slot_cycle running = read_cycle(lifter, lifter->base);
    const struct mode after_init = read_mode(lifter, lifter->base, &running);
    sheet->sync.pulses = after_init.sync;
    sheet->substrate = after_init.substrate;
    for (size_t index = 0; index < configuration->by_kind[PROGRAM_MODE].count; index++) {
        const struct program_state *state = configuration_state(configuration, PROGRAM_MODE, index);
        const struct slot_cycle cycle = read_cycle(lifter, state_last(state));
        struct mode mode = read_mode(lifter, state_last(state), &cycle);
        mode.pulses = registers_get(state_last(state), NAMED("SUBCKNUM"));
        mode.extra = lift_substrate_pulse(lifter, state_last(state), 2);
        /* A sheet's first mode is the one that runs after `init`. */
        if (sheet->modes.count == 0 && !same_mode(&mode, &after_init, false)) {
            declare_mode(lifter, after_init, NULL);
        }
        declare_mode(lifter, mode, state->name);
    }
    if (sheet->modes.count == 0) {
        declare_mode(lifter, after_init, NULL);
        lift_table_extras(lifter, &running);
    }
    for (size_t index = 0; index < configuration->by_kind[PROGRAM_SHUTTER].count; index++) {
        const struct program_state *state =
            configuration_state(configuration, PROGRAM_SHUTTER, index);
        lift_plan(lifter, state, state->name);
    }
}
