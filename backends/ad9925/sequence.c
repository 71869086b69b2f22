/* The order in which each program writes the registers, and the waits between them. Any program may
 * be sent at any moment, whether or not the chip is awake. Only a picture waits for VD, so it wakes
 * the chip first. */
#include "backends/ad9925/ad9925.h"

#include "compiler/codegen/change.h"
#include "compiler/model/timeline/field_sequence.h"

/* ---- Starting and stopping ---- */

static bool is_master(const struct registers *base) {
    return registers_get(base, NAMED("MASTER")) != 0;
}

static bool has_update_line(const struct registers *base) {
    return registers_get(base, NAMED("UPDATE")) != 0;
}

/* Between these two, writes take effect at VD itself. Starting, stopping and pictures need that. */
static void suspend_update_line(struct program_builder *builder, const struct registers *base) {
    if (has_update_line(base)) {
        builder_write_as(builder, base, NAMED("UPDATE"), 0);
    }
}

static void restore_update_line(struct program_builder *builder, const struct registers *base) {
    if (has_update_line(base)) {
        builder_write(builder, base, NAMED("UPDATE"));
    }
}

/* A master's comes with its SYNC, so a line is ample. */
static void wait_for_first_vd(struct program_builder *builder, const struct sheet *sheet,
                              const struct registers *base) {
    const struct field *field = field_of(sheet->modes.items[0]->fields.items[0]);
    builder_wait_out(builder, sheet,
                     is_master(base) ? line_length_at(field, 0) : longest_field(sheet));
}

static void wait_for_oscillator(struct program_builder *builder) {
    builder_delay(builder, (uint32_t)chip_count(builder_chip(builder), "oscillator_settling_us"));
}

/* A master starts when SYNC goes from active to inactive. Software makes that happen on a pin that
 * is tied low, by changing the pin's polarity from active low to active high. */
static void prepare_sync(struct program_builder *builder,
                         const struct configuration *configuration) {
    const struct registers *base = configuration->base;
    if (!is_master(base)) {
        builder_write_range(builder, base, NAMED("SYNCENABLE"), NAMED("SYNCPOL"));
        return;
    }
    builder_write_as(builder, base, NAMED("SYNCENABLE"), 1);
    builder_write_as(builder, base, NAMED("SYNCPOL"),
                     starts_externally(configuration) && registers_get(base, NAMED("SYNCPOL")));
}

static void make_sync(struct program_builder *builder, const struct registers *base,
                      bool by_pulse) {
    if (!is_master(base)) {
        return;
    }
    if (by_pulse) {
        builder_action(builder, ACTION_SYNC_PULSE, 1);
    } else {
        builder_write(builder, base, NAMED("SYNCPOL"));
    }
    if (!registers_get(base, NAMED("SYNCENABLE"))) {
        builder_write(builder, base, NAMED("SYNCENABLE"));
    }
}

/* Whether `init` writes a word at a particular step of the power-up sequence, and not with the
 * rest. */
static bool is_written_separately(const struct chip *chip, const struct chip_word *word) {
    return word <= word_holding(chip, "CLIDIVIDE") || word == word_holding(chip, "BANKSELECT");
}

/* The power-up order of Table 33, with the registers that it does not mention. A reset puts the
 * top rail on the sensor until the standby levels are written, so the V driver's supplies are
 * off until then. */
static void write_init(struct program_builder *builder, const struct sheet *sheet,
                       const struct configuration *configuration) {
    const struct chip *chip = configuration->chip;
    const struct registers *base = configuration->base;
    builder_action(builder, ACTION_VDRIVER_OFF, 1);
    builder_write_as(builder, base, NAMED("BANKSELECT"), 0);
    builder_write_as(builder, base, NAMED("SW_RST"), 1);
    builder_write_range(builder, base, NAMED("STBY1POL"), NAMED("OCONTPOL"));
    builder_action(builder, ACTION_VDRIVER_ON, 1);

    builder_write_range(builder, base, NAMED("PWRDOWN"), NAMED("GRAYENCODE"));
    wait_for_oscillator(builder);
    for (size_t bank = 1; bank < chip->bank_count; bank++) {
        builder_write_bank(builder, base, chip->banks[bank].name);
    }
    prepare_sync(builder, configuration);
    builder_write(builder, base, NAMED("SYNCSUSPEND"));
    struct registers *starting = registers_layer(base);
    registers_set(starting, NAMED("UPDATE"), 0, NO_SPAN);
    builder_write_range(builder, has_update_line(base) ? starting : base, NAMED("OSC_PWRDOWN"),
                        NAMED("INVERT_DCLK"));
    builder_write_range(builder, base, NAMED("VDHDPOL"), NAMED("CLIDIVIDE"));
    builder_write(builder, base, NAMED("TGCORE_RSTB"));

    for (const struct chip_word *word = chip->words; in_control_bank(chip, word); word++) {
        if (!is_written_separately(chip, word)) {
            builder_write(builder, base, name_for_word(chip, word));
        }
    }
    builder_write(builder, base, NAMED("MASTER"));
    builder_write(builder, base, NAMED("OUTCONTROL"));
    make_sync(builder, base, starts_externally(configuration));
    /* A picture that came before a slave's first VD would cancel the opening of MSHUT. */
    if (has_update_line(base) || (sheet->has_mechanical_plan && !is_master(base))) {
        wait_for_first_vd(builder, sheet, base);
    }
    restore_update_line(builder, base);
}

/* OUTCONTROL waits for VD, which needs the core to run. */
static void stop_outputs(struct program_builder *builder, const struct sheet *sheet,
                         const struct registers *base) {
    builder_write_as(builder, base, NAMED("OUTCONTROL"), 0);
    builder_wait_out(builder, sheet, longest_field(sheet));
}

/* The core is left in reset, and a master's SYNC active, by a polarity that is the idle pin's own.
 * Waking has then only to release them, which does nothing to a chip that is awake. */
static void write_standby(struct program_builder *builder, const struct sheet *sheet,
                          const struct registers *base, const struct registers *registers) {
    suspend_update_line(builder, base);
    stop_outputs(builder, sheet, base);
    if (is_master(base)) {
        builder_write_as(builder, base, NAMED("SYNCENABLE"), 1);
        builder_write_as(builder, base, NAMED("SYNCPOL"), !registers_get(base, NAMED("SYNCPOL")));
    }
    builder_write_as(builder, base, NAMED("TGCORE_RSTB"), 0);
    restore_update_line(builder, base);
    builder_write(builder, registers, NAMED("PWRDOWN"));
}

/* Leaves the update line suspended. A pulse on SYNC would cut short the field of a chip that is
 * awake, so that is stopped first. */
static void leave_standby(struct program_builder *builder, const struct sheet *sheet,
                          const struct registers *base, bool by_pulse) {
    builder_write(builder, base, NAMED("PWRDOWN"));
    wait_for_oscillator(builder);
    suspend_update_line(builder, base);
    if (by_pulse) {
        stop_outputs(builder, sheet, base);
        builder_write_as(builder, base, NAMED("TGCORE_RSTB"), 0);
        builder_write(builder, base, NAMED("SYNCPOL"));
    }
    builder_write(builder, base, NAMED("TGCORE_RSTB"));
    builder_write(builder, base, NAMED("OUTCONTROL"));
    make_sync(builder, base, by_pulse);
}

static void write_wake(struct program_builder *builder, const struct sheet *sheet,
                       const struct configuration *configuration) {
    const struct registers *base = configuration->base;
    leave_standby(builder, sheet, base, starts_externally(configuration));
    if (has_update_line(base)) {
        wait_for_first_vd(builder, sheet, base);
    }
    restore_update_line(builder, base);
}

/* ---- A batch of writes, by when they take effect ---- */

static void write_if_set(struct program_builder *builder, const struct registers *layer,
                         const char *field) {
    if (registers_has_word(layer, word_holding(builder_chip(builder), field))) {
        builder_write(builder, layer, NAMED(field));
    }
}

static bool is_due(const struct registers *layer, const struct chip_word *word,
                   enum update_timing timing) {
    return registers_has_word(layer, word) && word_timing(registers_chip(layer), word) == timing;
}

static bool any_is_due(const struct registers *layer, enum update_timing timing) {
    const struct chip *chip = registers_chip(layer);
    bool any = false;
    for (const struct chip_word *word = chip->words; in_control_bank(chip, word); word++) {
        any |= is_due(layer, word, timing);
    }
    return any;
}

static void write_due(struct program_builder *builder, const struct registers *layer,
                      enum update_timing timing, const char *last_field) {
    const struct chip *chip = builder_chip(builder);
    const struct chip_word *last = last_field ? word_holding(chip, last_field) : NULL;
    for (const struct chip_word *word = chip->words; in_control_bank(chip, word); word++) {
        if (word != last && is_due(layer, word, timing)) {
            builder_write_word(builder, layer, word);
        }
    }
    if (last && is_due(layer, last, timing)) {
        builder_write_word(builder, layer, last);
    }
}

/* PREVENTUPDATE makes the writes take effect in the same field. */
static void write_at_vd(struct program_builder *builder, const struct registers *layer) {
    if (any_is_due(layer, UPDATE_AT_VD)) {
        builder_write_as(builder, layer, NAMED("PREVENTUPDATE"), 1);
        write_due(builder, layer, UPDATE_AT_VD, "TRIGGER");
        builder_write_as(builder, layer, NAMED("PREVENTUPDATE"), 0);
    }
}

/* Nothing holds these back, so a gate may come between any two. An extra pulse suits only its own
 * count, and is left out until that has been written; the count comes after its pulse. */
static void write_after_gate(struct program_builder *builder, const struct registers *layer) {
    const struct chip *chip = builder_chip(builder);
    const struct field_name start = substrate_field(2, 0).low;
    const struct field_name end = substrate_field(2, 1).low;
    const struct chip_word *extra = word_holding(chip, "SUBCK2TOG1");
    const struct chip_word *count = word_holding(chip, "SUBCKNUM");
    const bool sets_extra = is_due(layer, extra, UPDATE_AFTER_GATE);
    if (sets_extra) {
        struct registers *plain = registers_layer(layer);
        registers_park(plain, start);
        registers_park(plain, end);
        builder_write_word(builder, plain, extra);
    }
    for (const struct chip_word *word = chip->words; in_control_bank(chip, word); word++) {
        if (word != extra && word != count && is_due(layer, word, UPDATE_AFTER_GATE)) {
            builder_write_word(builder, layer, word);
        }
    }
    if (is_due(layer, count, UPDATE_AFTER_GATE)) {
        builder_write_word(builder, layer, count);
    }
    if (sets_extra && !(registers_parked(layer, start) && registers_parked(layer, end))) {
        builder_write_word(builder, layer, extra);
    }
}

/* The write that releases a trigger comes last, so that the next VD is the picture's first. */
static void write_batch(struct program_builder *builder, const struct registers *layer) {
    write_after_gate(builder, layer);
    write_due(builder, layer, UPDATE_AT_ONCE, NULL);
    write_at_vd(builder, layer);
}

/* ---- Modes and plans ---- */

/* A program sets the 13th bits of the pulses' edges only if some program changes them. */
static struct pulse_change pulse_change_for(const struct sheet *sheet,
                                            const struct configuration *configuration,
                                            const struct program_state *state) {
    const struct chip *chip = configuration->chip;
    const enum update_timing timing = word_timing(chip, word_holding(chip, "SUBCK1TOG1"));
    if (timing != word_timing(chip, word_holding(chip, "SUBCKTOG13")) &&
        registers_has(state_first(state), NAMED("SUBCKTOG13"))) {
        return (struct pulse_change){true, true};
    }
    if (timing == word_timing(chip, word_holding(chip, "MODE"))) {
        return (struct pulse_change){0};
    }
    if (state->kind == PROGRAM_MODE) {
        const struct mode *mode = sheet->modes.items[state->index];
        return plan_pulse_change(sheet, mode, &mode->extra);
    }
    const struct shutter *plan = sheet->shutters.items[state->index];
    return plan_pulse_change(sheet, mode_of(plan->mode), &plan->schedule.extra);
}

/* A picture's mode, without its trigger or its readout. */
static const struct registers *running_mode(const struct program_state *state) {
    static const char *const kept[] = {"HDRISE", "SGMASK_OVR", "SUBCKTOG13"};
    const struct registers *first = state_first(state);
    struct registers *layer = registers_layer(first);
    registers_set(layer, NAMED("MODE"), registers_get(state_last(state), NAMED("MODE")),
                  registers_span(state_last(state), NAMED("MODE")));
    for (size_t index = 0; index < COUNT_OF(kept); index++) {
        const struct field_name name = NAMED(kept[index]);
        if (registers_has_word(first, word_holding(registers_chip(first), kept[index]))) {
            registers_set(layer, name, registers_get(first, name), registers_span(first, name));
        }
    }
    return layer;
}

/* Writes a program's first batch, whichever program ran before it. */
static void write_change(struct program_builder *builder, const struct sheet *sheet,
                         const struct configuration *configuration,
                         const struct program_state *state) {
    const struct registers *first = state_first(state);
    const struct pulse_change change = pulse_change_for(sheet, configuration, state);
    const bool is_picture = state->batches.count > 1;
    if (is_picture) {
        leave_standby(builder, sheet, configuration->base, false);
    }
    /* A write that just misses the update line takes a field longer. */
    const int64_t lag =
        !is_picture && has_update_line(configuration->base) ? longest_field(sheet) : 0;
    if (change.stops_old_pulses) {
        builder_write_as(builder, first, NAMED("SUBCKNUM"), 0);
        builder_wait_out(builder, sheet, lag + longest_pulse_run(sheet));
    }
    if (change.holds_new_pulses) {
        const struct registers *fields = is_picture ? running_mode(state) : first;
        write_due(builder, fields, UPDATE_AT_ONCE, NULL);
        write_at_vd(builder, fields);
        builder_wait_out(builder, sheet, lag + longest_field(sheet));
    }
    if (change.holds_new_pulses && !is_picture) {
        write_after_gate(builder, first);
    } else {
        write_batch(builder, first);
    }
}

/* Writes the readout's cycle, in the exposure's last field. If that field's VD is silenced it is
 * found by the clock: a quarter of the way in, since a delay is more often long than short. If it
 * is field 0, the gate override, which acts at once, must wait for that field's gate to pass. */
static void write_readout(struct program_builder *builder, const struct sheet *sheet,
                          const struct shutter *plan, const struct registers *layer) {
    const int64_t held = plan->schedule.held_fields;
    const struct field_sequence fields = sequence_of(plan, held);
    const struct field *field = sequence_at(&fields, held).field;
    if (plan->silence_sync.value && held > 0) {
        builder_wait(builder, sheet, sequence_start(&fields, held) + field_duration(field) / 4);
    }
    write_at_vd(builder, layer);
    if (held == 0 && any_is_due(layer, UPDATE_AT_ONCE)) {
        builder_wait_out(builder, sheet, line_start_at(field, gate_lines_of(field).last + 1));
    }
    write_due(builder, layer, UPDATE_AT_ONCE, NULL);
}

/* The batch that selects a readout is followed by one that selects the mode again. */
static bool selects_readout(const struct program_state *state, size_t index) {
    return index + 1 < state->batches.count &&
           registers_has(state->batches.items[index].registers, NAMED("MODE")) &&
           registers_has(state->batches.items[index + 1].registers, NAMED("MODE"));
}

static void write_batches(struct program_builder *builder, const struct sheet *sheet,
                          const struct configuration *configuration,
                          const struct program_state *state) {
    write_change(builder, sheet, configuration, state);
    for (size_t index = 1; index < state->batches.count; index++) {
        const struct write_batch *batch = &state->batches.items[index];
        builder_action(builder, ACTION_WAIT_VD, (uint32_t)batch[-1].fields_waited);
        if (selects_readout(state, index)) {
            write_readout(builder, sheet, sheet->shutters.items[state->index], batch->registers);
        } else {
            write_batch(builder, batch->registers);
        }
    }
    if (state->batches.count > 1) {
        restore_update_line(builder, configuration->base);
    }
}

void ad9925_write_program(struct program_builder *builder, const struct sheet *sheet,
                          const struct configuration *configuration,
                          const struct program_state *state) {
    switch (state->kind) {
    case PROGRAM_INIT:
        write_init(builder, sheet, configuration);
        break;
    case PROGRAM_STANDBY:
        write_standby(builder, sheet, configuration->base, state_first(state));
        break;
    case PROGRAM_WAKE:
        write_wake(builder, sheet, configuration);
        break;
    case PROGRAM_MODE:
    case PROGRAM_SHUTTER:
        write_batches(builder, sheet, configuration, state);
        break;
    }
}

/* The pulse itself is left as the running mode has it, so that the setter of another mode cannot
 * put one into lines that are too short for it. */
void ad9925_write_exposure(struct program_builder *builder,
                           const struct configuration *configuration, size_t mode) {
    const struct registers *layer =
        state_first(configuration_state(configuration, PROGRAM_MODE, mode));
    builder_write(builder, layer, NAMED("SUBCK2TOG1"));
    write_if_set(builder, layer, "EXPOSURE");
    builder_write_as(builder, layer, NAMED("SUBCKNUM"), 0);
}
