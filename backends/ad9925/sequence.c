/* The order in which each program writes the registers, and what it waits for. */
#include "backends/ad9925/ad9925.h"

#include "backends/ad9925/lower.h"
#include "compiler/timeline/course.h"

enum { MICROSECONDS_A_SECOND = 1000000 };

static void wait_for_oscillator(struct script *script) {
    script_delay(script, (uint32_t)chip_count(script_chip(script), "oscillator_settling_us"));
}

/* A master starts when SYNC goes from active to inactive. Software makes that happen on a pin that
 * is tied low, by changing the pin's polarity from active low to active high. */
static void prepare_sync(struct script *script, const struct configuration *configuration) {
    const struct registers *base = configuration->base;
    if (!registers_get(base, NAMED("MASTER"))) {
        script_write_range(script, base, NAMED("SYNCENABLE"), NAMED("SYNCPOL"));
        return;
    }
    script_write_as(script, base, NAMED("SYNCENABLE"), 1);
    script_write_as(script, base, NAMED("SYNCPOL"),
                    starts_externally(configuration) && registers_get(base, NAMED("SYNCPOL")));
}

static void make_sync(struct script *script, const struct configuration *configuration) {
    const struct registers *base = configuration->base;
    if (!registers_get(base, NAMED("MASTER"))) {
        return;
    }
    if (starts_externally(configuration)) {
        script_action(script, ACTION_SYNC_PULSE, 1);
    } else {
        script_write(script, base, NAMED("SYNCPOL"));
    }
    if (!registers_get(base, NAMED("SYNCENABLE"))) {
        script_write(script, base, NAMED("SYNCENABLE"));
    }
}

/* What `init` writes in a place of its own, or in a range that has one. */
static bool has_own_place(const struct chip *chip, const struct chip_word *word) {
    return word <= word_holding(chip, "CLIDIVIDE") || word == word_holding(chip, "BANKSELECT");
}

/* Table 33's order, with what it leaves out. The reset puts the top rail on the sensor until the
 * standby levels are written, so the V driver's supplies are off for just that long. */
static void write_init(struct script *script, const struct configuration *configuration) {
    const struct chip *chip = configuration->chip;
    const struct registers *base = configuration->base;
    script_action(script, ACTION_VDRIVER_OFF, 1);
    script_write_as(script, base, NAMED("BANKSELECT"), 0);
    script_write_as(script, base, NAMED("SW_RST"), 1);
    script_write_range(script, base, NAMED("STBY1POL"), NAMED("OCONTPOL"));
    script_action(script, ACTION_VDRIVER_ON, 1);

    script_write_range(script, base, NAMED("PWRDOWN"), NAMED("GRAYENCODE"));
    wait_for_oscillator(script);
    for (size_t bank = 1; bank < chip->bank_count; bank++) {
        script_write_bank(script, base, chip->banks[bank].name);
    }
    prepare_sync(script, configuration);
    script_write(script, base, NAMED("SYNCSUSPEND"));
    script_write_range(script, base, NAMED("OSC_PWRDOWN"), NAMED("INVERT_DCLK"));
    script_write_range(script, base, NAMED("VDHDPOL"), NAMED("CLIDIVIDE"));
    script_write(script, base, NAMED("TGCORE_RSTB"));

    for (const struct chip_word *word = chip->words; in_control_bank(chip, word); word++) {
        if (!has_own_place(chip, word)) {
            script_write(script, base, name_for_word(chip, word));
        }
    }
    script_write(script, base, NAMED("MASTER"));
    script_write(script, base, NAMED("OUTCONTROL"));
    make_sync(script, configuration);
}

static void write_standby(struct script *script, const struct registers *registers) {
    script_write(script, registers, NAMED("OUTCONTROL"));
    script_write(script, registers, NAMED("PWRDOWN"));
}

static void write_wake(struct script *script, const struct configuration *configuration) {
    const struct registers *base = configuration->base;
    script_write(script, base, NAMED("PWRDOWN"));
    wait_for_oscillator(script);
    script_write_as(script, base, NAMED("TGCORE_RSTB"), 0);
    script_write(script, base, NAMED("TGCORE_RSTB"));
    script_write(script, base, NAMED("OUTCONTROL"));
    if (registers_get(base, NAMED("MASTER"))) {
        prepare_sync(script, configuration);
        make_sync(script, configuration);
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

static void write_if_set(struct script *script, const struct registers *layer, const char *field) {
    if (sets_word(layer, word_holding(script_chip(script), field))) {
        script_write(script, layer, NAMED(field));
    }
}

/* All but the gate override. PREVENTUPDATE makes the writes take effect in the same field. */
static void write_together(struct script *script, const struct registers *layer) {
    const struct chip *chip = script_chip(script);
    const struct chip_word *update = word_holding(chip, "UPDATE");
    const struct chip_word *trigger = word_holding(chip, "TRIGGER");
    const struct chip_word *override = word_holding(chip, "SGMASK_OVR");
    bool locked = false;
    write_if_set(script, layer, "UPDATE");
    for (const struct chip_word *word = chip->words; in_control_bank(chip, word); word++) {
        if (word == update || word == trigger || word == override || !sets_word(layer, word)) {
            continue;
        }
        if (!locked) {
            script_write_as(script, layer, NAMED("PREVENTUPDATE"), 1);
            locked = true;
        }
        script_write(script, layer, name_for_word(chip, word));
    }
    write_if_set(script, layer, "TRIGGER");
    if (locked) {
        script_write_as(script, layer, NAMED("PREVENTUPDATE"), 0);
    }
}

static void wait_pixels(struct script *script, const struct sheet *sheet, int64_t pixels) {
    const struct rational wait = rational_multiply(pixels_to_seconds(sheet, rational_whole(pixels)),
                                                   rational_whole(MICROSECONDS_A_SECOND));
    int64_t left = rational_valid(wait) ? rational_ceiling(wait) : 0;
    for (; left > 0; left -= UINT32_MAX) {
        script_delay(script, (uint32_t)smaller_of(left, UINT32_MAX));
    }
}

/* The readout's cycle is written in the exposure's last field. If that field's VD is silenced it
 * is found by the clock: a quarter of the way in, since a delay is more often long than short. */
static void wait_out_silence(struct script *script, const struct sheet *sheet,
                             const struct shutter *shutter) {
    const int64_t held = shutter->schedule.held_fields;
    if (shutter->silence_sync.value && held > 0) {
        const struct course course = course_of(shutter, held);
        wait_pixels(script, sheet,
                    course_start(&course, held) +
                        field_duration(course_turn(&course, held).field) / 4);
    }
}

/* The gate override acts at once, so the readout's must wait for field 0's gate to pass. */
static void wait_out_gate(struct script *script, const struct sheet *sheet,
                          const struct shutter *shutter) {
    const struct field *field = field_of(mode_of(shutter->mode)->fields.items[0]);
    if (shutter->schedule.held_fields == 0) {
        wait_pixels(script, sheet, line_start_at(field, gate_lines_of(field).last + 1));
    }
}

/* The plan behind a program whose second stage begins its readout, or NULL. */
static const struct shutter *paced_plan(const struct sheet *sheet, const struct setup *setup) {
    const bool has_stages = setup->kind == PROGRAM_SHUTTER && setup->stages.count > 1;
    const struct shutter *shutter = has_stages ? sheet->shutters.items[setup->index] : NULL;
    return shutter && readout_is_paced(sheet, shutter) ? shutter : NULL;
}

static void write_stages(struct script *script, const struct sheet *sheet,
                         const struct setup *setup) {
    const struct shutter *paced = paced_plan(sheet, setup);
    for (size_t index = 0; index < setup->stages.count; index++) {
        const struct stage *stage = &setup->stages.items[index];
        const bool begins_readout = paced && index == 1;
        if (begins_readout) {
            wait_out_silence(script, sheet, paced);
        }
        write_together(script, stage->registers);
        if (sets_word(stage->registers, word_holding(sheet->chip, "SGMASK_OVR"))) {
            if (begins_readout) {
                wait_out_gate(script, sheet, paced);
            }
            script_write(script, stage->registers, NAMED("SGMASK_OVR"));
        }
        if (stage->fields_waited > 0) {
            script_action(script, ACTION_WAIT_VD, (uint32_t)stage->fields_waited);
        }
    }
}

void ad9925_sequence(struct script *script, const struct sheet *sheet,
                     const struct configuration *configuration, const struct setup *setup) {
    switch (setup->kind) {
    case PROGRAM_INIT:
        write_init(script, configuration);
        break;
    case PROGRAM_STANDBY:
        write_standby(script, setup_first(setup));
        break;
    case PROGRAM_WAKE:
        write_wake(script, configuration);
        break;
    case PROGRAM_MODE:
    case PROGRAM_SHUTTER:
        write_stages(script, sheet, setup);
        break;
    }
}

void ad9925_write_gain(struct script *script, const struct configuration *configuration) {
    script_write_as(script, configuration->base, NAMED("VGAGAIN"), 0);
}

/* A mode's own program has the right values for all but the count. */
void ad9925_write_exposure(struct script *script, const struct configuration *configuration,
                           size_t mode) {
    const struct registers *layer =
        setup_first(configuration_setup(configuration, PROGRAM_MODE, mode));
    write_if_set(script, layer, "EXPOSURE");
    script_write_as(script, layer, NAMED("SUBCKNUM"), 0);
    script_write_range(script, layer, NAMED("SUBCK1TOG1"), NAMED("SUBCK2TOG1"));
    write_if_set(script, layer, "SUBCKTOG13");
}
