/* The AD9937's programs, in the order of its power-up and standby sequences (Figures 37 to 39).
 *
 * While OUTCONT_REG is 0, every V, TG and OFD pin is high (Table XVIII). An inverting driver makes
 * that the sensor's lowest rail, but a direct one its top rail, so that one is turned off first. */
#include "backends/ad9937/ad9937.h"

/* A page that was cut short takes what follows as its missing words. A reset is a word of zeros,
 * so as many as the longest page has will finish it, and one more is then heard. */
static void reset(struct script *script, const struct registers *base) {
    const struct chip *chip = script_chip(script);
    int64_t longest = 0;
    for (size_t bank = CONTROL_WORDS + 1; bank < chip->bank_count; bank++) {
        longest = larger_of(longest, ad9937_page_length(chip, bank));
    }
    for (int64_t count = 0; count <= longest; count++) {
        script_write_as(script, base, NAMED("SW_RESET"), 0);
        script_flush(script);
    }
}

/* Nothing depends on a slot that no region selects, so only the words in use are sent. */
static void write_banks(struct script *script, const struct registers *base) {
    const struct chip *chip = script_chip(script);
    for (size_t index = 0; index < chip->word_count; index++) {
        const struct chip_word *word = &chip->words[index];
        for (size_t nth = 0; word->bank != CONTROL_WORDS && nth < word->field_count; nth++) {
            const char *name = chip->fields[chip->word_fields[word->first_field + nth]].name;
            if (registers_has(base, NAMED(name))) {
                script_write(script, base, NAMED(name));
                break;
            }
        }
    }
}

static void write_init(struct script *script, const struct registers *base) {
    script_action(script, ACTION_VDRIVER_OFF, 1);
    script_delay(script, (uint32_t)chip_count(script_chip(script), "power_on_reset_us"));
    reset(script, base);
    script_write_range(script, base, NAMED("AFE_STBY"), NAMED("VGAGAIN"));
    write_banks(script, base);
    script_write(script, base, NAMED("OUTCONT_REG"));
    script_action(script, ACTION_VDRIVER_ON, 1);
}

void ad9937_sequence(struct script *script, const struct sheet *sheet,
                     const struct configuration *configuration, const struct setup *setup) {
    const struct registers *registers = setup_last(setup);
    const bool direct = sheet->board.driver.value == DRIVER_DIRECT;
    switch (setup->kind) {
    case PROGRAM_INIT:
        write_init(script, configuration->base);
        break;
    case PROGRAM_STANDBY:
        if (direct) {
            script_action(script, ACTION_VDRIVER_OFF, 1);
        }
        script_write(script, registers, NAMED("OUTCONT_REG"));
        script_write(script, registers, NAMED("AFE_STBY"));
        break;
    case PROGRAM_WAKE:
        script_write(script, registers, NAMED("AFE_STBY"));
        script_write(script, registers, NAMED("OUTCONT_REG"));
        if (direct) {
            script_action(script, ACTION_VDRIVER_ON, 1);
        }
        break;
    case PROGRAM_MODE:
    case PROGRAM_SHUTTER:
        script_write_range(script, registers, NAMED("MODE"), FIELD("OFDHPTOG#", 1));
        break;
    }
}

void ad9937_write_gain(struct script *script, const struct configuration *configuration) {
    script_write_as(script, configuration->base, NAMED("VGAGAIN"), 0);
}

/* It also drops the extra pulse that a precise plan may have left. */
void ad9937_write_exposure(struct script *script, const struct configuration *configuration,
                           size_t mode) {
    struct registers *control =
        registers_layer(setup_last(configuration_setup(configuration, PROGRAM_MODE, mode)));
    registers_set(control, NAMED("OFDEN"), 1, NO_SPAN);
    registers_set(control, NAMED("OFDNUM"), 0, NO_SPAN);
    script_write_range(script, control, NAMED("OFDNUM"), FIELD("OFDHPTOG#", 1));
}
