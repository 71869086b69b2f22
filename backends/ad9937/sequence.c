/* The AD9937's programs, in the order of its power-up and standby sequences (Figures 37 to 39).
 *
 * While OUTCONT_REG is 0, every V, TG and OFD pin is high (Table XVIII). An inverting driver makes
 * that the sensor's lowest rail, but a direct one its top rail, so that one is turned off first. */
#include "backends/ad9937/ad9937.h"

/* A page that was cut short takes what follows as its missing words. A reset is a word of zeros,
 * so as many as the longest page has will finish it, and one more is then heard. */
static void reset(struct program_builder *builder, const struct registers *base) {
    const struct chip *chip = builder_chip(builder);
    int64_t longest = 0;
    for (size_t bank = CONTROL_WORDS + 1; bank < chip->bank_count; bank++) {
        longest = max(longest, ad9937_page_length(chip, bank));
    }
    for (int64_t count = 0; count <= longest; count++) {
        builder_write_as(builder, base, NAMED("SW_RESET"), 0);
        builder_flush(builder);
    }
}

/* Nothing depends on a slot that no region selects, so only the words in use are sent. */
static void write_banks(struct program_builder *builder, const struct registers *base) {
    const struct chip *chip = builder_chip(builder);
    for (size_t index = 0; index < chip->word_count; index++) {
        const struct chip_word *word = &chip->words[index];
        for (size_t nth = 0; word->bank != CONTROL_WORDS && nth < word->field_count; nth++) {
            const char *name = chip->fields[chip->word_fields[word->first_field + nth]].name;
            if (registers_has(base, NAMED(name))) {
                builder_write(builder, base, NAMED(name));
                break;
            }
        }
    }
}

static void write_init(struct program_builder *builder, const struct registers *base) {
    builder_action(builder, ACTION_VDRIVER_OFF, 1);
    builder_delay(builder, (uint32_t)chip_count(builder_chip(builder), "power_on_reset_us"));
    reset(builder, base);
    builder_write_range(builder, base, NAMED("AFE_STBY"), NAMED("VGAGAIN"));
    write_banks(builder, base);
    builder_write(builder, base, NAMED("OUTCONT_REG"));
    builder_action(builder, ACTION_VDRIVER_ON, 1);
}

void ad9937_sequence(struct program_builder *builder, const struct sheet *sheet,
                     const struct configuration *configuration, const struct program_state *state) {
    const struct registers *registers = state_last(state);
    const bool direct = sheet->board.driver.value == DRIVER_DIRECT;
    switch (state->kind) {
    case PROGRAM_INIT:
        write_init(builder, configuration->base);
        break;
    case PROGRAM_STANDBY:
        if (direct) {
            builder_action(builder, ACTION_VDRIVER_OFF, 1);
        }
        builder_write(builder, registers, NAMED("OUTCONT_REG"));
        builder_write(builder, registers, NAMED("AFE_STBY"));
        break;
    case PROGRAM_WAKE:
        builder_write(builder, registers, NAMED("AFE_STBY"));
        builder_write(builder, registers, NAMED("OUTCONT_REG"));
        if (direct) {
            builder_action(builder, ACTION_VDRIVER_ON, 1);
        }
        break;
    case PROGRAM_MODE:
    case PROGRAM_SHUTTER:
        builder_write_range(builder, registers, NAMED("MODE"), FIELD("OFDHPTOG#", 1));
        break;
    }
}

void ad9937_write_gain(struct program_builder *builder, const struct configuration *configuration) {
    builder_write_as(builder, configuration->base, NAMED("VGAGAIN"), 0);
}

/* It also drops the extra pulse that a precise plan may have left. */
void ad9937_write_exposure(struct program_builder *builder,
                           const struct configuration *configuration, size_t mode) {
    struct registers *control =
        registers_layer(state_last(configuration_state(configuration, PROGRAM_MODE, mode)));
    registers_set(control, NAMED("OFDEN"), 1, NO_SPAN);
    registers_set(control, NAMED("OFDNUM"), 0, NO_SPAN);
    builder_write_range(builder, control, NAMED("OFDNUM"), FIELD("OFDHPTOG#", 1));
}
