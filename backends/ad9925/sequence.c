/* The order in which each program writes the registers, and what it waits for. */
#include "backends/ad9925/ad9925.h"

#include "backends/ad9925/lower.h"
#include "compiler/model/timeline/field_sequence.h"

enum { MICROSECONDS_A_SECOND = 1000000 };

static void wait_for_oscillator(struct program_builder *builder) {
    builder_delay(builder, (uint32_t)chip_count(builder_chip(builder), "oscillator_settling_us"));
}

/* A master starts when SYNC goes from active to inactive. Software makes that happen on a pin that
 * is tied low, by changing the pin's polarity from active low to active high. */
static void prepare_sync(struct program_builder *builder,
                         const struct configuration *configuration) {
    const struct registers *base = configuration->base;
    if (!registers_get(base, NAMED("MASTER"))) {
        builder_write_range(builder, base, NAMED("SYNCENABLE"), NAMED("SYNCPOL"));
        return;
    }
    builder_write_as(builder, base, NAMED("SYNCENABLE"), 1);
    builder_write_as(builder, base, NAMED("SYNCPOL"),
                     starts_externally(configuration) && registers_get(base, NAMED("SYNCPOL")));
}

static void make_sync(struct program_builder *builder, const struct configuration *configuration) {
    const struct registers *base = configuration->base;
    if (!registers_get(base, NAMED("MASTER"))) {
        return;
    }
    if (starts_externally(configuration)) {
        builder_action(builder, ACTION_SYNC_PULSE, 1);
    } else {
        builder_write(builder, base, NAMED("SYNCPOL"));
    }
    if (!registers_get(base, NAMED("SYNCENABLE"))) {
        builder_write(builder, base, NAMED("SYNCENABLE"));
    }
}

/* What `init` writes in a place of its own, or in a range that has one. */
static bool has_own_place(const struct chip *chip, const struct chip_word *word) {
    return word <= word_holding(chip, "CLIDIVIDE") || word == word_holding(chip, "BANKSELECT");
}

/* Table 33's order, with what it leaves out. The reset puts the top rail on the sensor until the
 * standby levels are written, so the V driver's supplies are off for just that long. */
static void write_init(struct program_builder *builder, const struct configuration *configuration) {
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
    builder_write_range(builder, base, NAMED("OSC_PWRDOWN"), NAMED("INVERT_DCLK"));
    builder_write_range(builder, base, NAMED("VDHDPOL"), NAMED("CLIDIVIDE"));
    builder_write(builder, base, NAMED("TGCORE_RSTB"));

    for (const struct chip_word *word = chip->words; in_control_bank(chip, word); word++) {
        if (!has_own_place(chip, word)) {
            builder_write(builder, base, name_for_word(chip, word));
        }
    }
    builder_write(builder, base, NAMED("MASTER"));
    builder_write(builder, base, NAMED("OUTCONTROL"));
    make_sync(builder, configuration);
}

static void write_standby(struct program_builder *builder, const struct registers *registers) {
    builder_write(builder, registers, NAMED("OUTCONTROL"));
    builder_write(builder, registers, NAMED("PWRDOWN"));
}

static void write_wake(struct program_builder *builder, const struct configuration *configuration) {
    const struct registers *base = configuration->base;
    builder_write(builder, base, NAMED("PWRDOWN"));
    wait_for_oscillator(builder);
    builder_write_as(builder, base, NAMED("TGCORE_RSTB"), 0);
    builder_write(builder, base, NAMED("TGCORE_RSTB"));
    builder_write(builder, base, NAMED("OUTCONTROL"));
    if (registers_get(base, NAMED("MASTER"))) {
        prepare_sync(builder, configuration);
        make_sync(builder, configuration);
    }
}

static bool sets_word(const struct registers *layer, const struct chip_word *word) {
    const struct chip *chip = registers_chip(layer);
    for (size_t index = 0; index < word->field_count; index++) {
        const struct chip_field *field =
            &chip->fields[chip->word_fields[word->first_field + index]];
        if (registers_has(layer, NAMED(field->name))) {
            return true;
        }
    }
    return false;
}

static void write_if_set(struct program_builder *builder, const struct registers *layer,
                         const char *field) {
    if (sets_word(layer, word_holding(builder_chip(builder), field))) {
        builder_write(builder, layer, NAMED(field));
    }
}

/* All but the gate override. PREVENTUPDATE makes the writes take effect in the same field. */
static void write_together(struct program_builder *builder, const struct registers *layer) {
    const struct chip *chip = builder_chip(builder);
    const struct chip_word *update = word_holding(chip, "UPDATE");
    const struct chip_word *trigger = word_holding(chip, "TRIGGER");
    const struct chip_word *override = word_holding(chip, "SGMASK_OVR");
    bool locked = false;
    write_if_set(builder, layer, "UPDATE");
    for (const struct chip_word *word = chip->words; in_control_bank(chip, word); word++) {
        if (word == update || word == trigger || word == override || !sets_word(layer, word)) {
            continue;
        }
        if (!locked) {
            builder_write_as(builder, layer, NAMED("PREVENTUPDATE"), 1);
            locked = true;
        }
        builder_write(builder, layer, name_for_word(chip, word));
    }
    write_if_set(builder, layer, "TRIGGER");
    if (locked) {
        builder_write_as(builder, layer, NAMED("PREVENTUPDATE"), 0);
    }
}

static void wait_pixels(struct program_builder *builder, const struct sheet *sheet,
                        int64_t pixels) {
    const struct rational wait = rational_multiply(pixels_to_seconds(sheet, rational_whole(pixels)),
                                                   rational_whole(MICROSECONDS_A_SECOND));
    int64_t left = rational_valid(wait) ? rational_ceiling(wait) : 0;
    for (; left > 0; left -= UINT32_MAX) {
        builder_delay(builder, (uint32_t)min(left, UINT32_MAX));
    }
}

/* The readout's cycle is written in the exposure's last field. If that field's VD is silenced it
 * is found by the clock: a quarter of the way in, since a delay is more often long than short. */
static void wait_out_silence(struct program_builder *builder, const struct sheet *sheet,
                             const struct shutter *shutter) {
    const int64_t held = shutter->schedule.held_fields;
    if (shutter->silence_sync.value && held > 0) {
        const struct field_sequence course = sequence_of(shutter, held);
        wait_pixels(builder, sheet,
                    sequence_start(&course, held) +
                        field_duration(sequence_at(&course, held).field) / 4);
    }
}

/* The gate override acts at once, so the readout's must wait for field 0's gate to pass. */
static void wait_out_gate(struct program_builder *builder, const struct sheet *sheet,
                          const struct shutter *shutter) {
    const struct field *field = field_of(mode_of(shutter->mode)->fields.items[0]);
    if (shutter->schedule.held_fields == 0) {
        wait_pixels(builder, sheet, line_start_at(field, gate_lines_of(field).last + 1));
    }
}

/* The plan behind a program whose second stage begins its readout, or NULL. */
static const struct shutter *paced_plan(const struct sheet *sheet,
                                        const struct program_state *state) {
    const bool has_stages = state->kind == PROGRAM_SHUTTER && state->stages.count > 1;
    const struct shutter *shutter = has_stages ? sheet->shutters.items[state->index] : NULL;
    return shutter && readout_is_paced(sheet, shutter) ? shutter : NULL;
}

static void write_stages(struct program_builder *builder, const struct sheet *sheet,
                         const struct program_state *state) {
    const struct shutter *paced = paced_plan(sheet, state);
    for (size_t index = 0; index < state->stages.count; index++) {
        const struct stage *stage = &state->stages.items[index];
        const bool begins_readout = paced && index == 1;
        if (begins_readout) {
            wait_out_silence(builder, sheet, paced);
        }
        write_together(builder, stage->registers);
        if (sets_word(stage->registers, word_holding(sheet->chip, "SGMASK_OVR"))) {
            if (begins_readout) {
                wait_out_gate(builder, sheet, paced);
            }
            builder_write(builder, stage->registers, NAMED("SGMASK_OVR"));
        }
        if (stage->fields_waited > 0) {
            builder_action(builder, ACTION_WAIT_VD, (uint32_t)stage->fields_waited);
        }
    }
}

void ad9925_sequence(struct program_builder *builder, const struct sheet *sheet,
                     const struct configuration *configuration, const struct program_state *state) {
    switch (state->kind) {
    case PROGRAM_INIT:
        write_init(builder, configuration);
        break;
    case PROGRAM_STANDBY:
        write_standby(builder, state_first(state));
        break;
    case PROGRAM_WAKE:
        write_wake(builder, configuration);
        break;
    case PROGRAM_MODE:
    case PROGRAM_SHUTTER:
        write_stages(builder, sheet, state);
        break;
    }
}

void ad9925_write_gain(struct program_builder *builder, const struct configuration *configuration) {
    builder_write_as(builder, configuration->base, NAMED("VGAGAIN"), 0);
}

/* A mode's own program has the right values for all but the count. */
void ad9925_write_exposure(struct program_builder *builder,
                           const struct configuration *configuration, size_t mode) {
    const struct registers *layer =
        state_first(configuration_state(configuration, PROGRAM_MODE, mode));
    write_if_set(builder, layer, "EXPOSURE");
    builder_write_as(builder, layer, NAMED("SUBCKNUM"), 0);
    builder_write_range(builder, layer, NAMED("SUBCK1TOG1"), NAMED("SUBCK2TOG1"));
    write_if_set(builder, layer, "SUBCKTOG13");
}
