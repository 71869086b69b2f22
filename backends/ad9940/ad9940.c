/* The back end's descriptor, its programs, and its serial port. A frame has no address: it is
 * register 0, and then the registers of the bank that this selects, from the bank's first. */
#include "backends/ad9940/ad9940.h"

static void sequence(struct program_builder *builder, const struct sheet *sheet,
                     const struct configuration *configuration, const struct program_state *state) {
    (void)sheet;
    const struct registers *base = configuration->base;
    if (state->kind == PROGRAM_INIT) {
        builder_action(builder, ACTION_RESET_PULSE, 1);
        builder_write_bank(builder, base, "bank1");
        builder_flush(builder);
        builder_write_as(builder, base, NAMED("WRITEMODE"), 1);
        builder_write_bank(builder, base, "bank2");
    } else if (state->kind != PROGRAM_MODE) {
        builder_write_as(builder, base, NAMED("STANDBY"), state->kind == PROGRAM_STANDBY);
    }
}

/* The programs queue one frame at a time. Its bytes have no addresses, so a gap needs fillers. */
static void pack(struct program_builder *builder, const struct write *writes, size_t count) {
    for (size_t i = 0; i < count; i++) {
        for (uint32_t address = i > 0 ? writes[i - 1].address + 1 : writes[i].address;
             address < writes[i].address && writes[i - 1].bank == writes[i].bank; address++) {
            transfer_put_write(builder,
                               &(struct write){.bank = writes[i].bank, .address = address});
        }
        transfer_put_write(builder, &writes[i]);
    }
    transfer_end(builder);
}

static bool control_bit(const struct replay *replay, const char *field, uint32_t control) {
    return control >> chip_field_named(replay_chip(replay), field)->parts[0].shift & 1U;
}

/* Stores register 0 unless it is for the other chip on the same wires, as is all up to the next.
 * The port's state says whether that is so. */
static void take_control(struct replay *replay, uint32_t control) {
    *replay_port_state(replay) = control_bit(replay, "PARTSEL", control);
    if (!*replay_port_state(replay)) {
        replay_store(replay, &replay_chip(replay)->words[0], control);
    }
}

static void finish_reset(struct replay *replay) {
    if (registers_get(replay_registers(replay), NAMED("SW_RESET"))) {
        replay_reset(replay);
    }
}

static void unpack(struct replay *replay) {
    const struct chip *chip = replay_chip(replay);
    unsigned word_bits = chip->banks[0].word_bits;
    uint32_t control = replay_take_bits(replay, word_bits);
    take_control(replay, control);
    if (*replay_port_state(replay)) {
        return;
    }
    size_t bank = control_bit(replay, "WRITEMODE", control);
    for (size_t i = 1; i < chip->word_count && replay_bits_left(replay) > 0; i++) {
        const struct chip_word *word = &chip->words[i];
        if (word->bank == bank) {
            unsigned fillers = word[-1].bank == bank ? word->address - word[-1].address - 1U : 0;
            for (; fillers > 0; fillers--) {
                replay_take_bits(replay, word_bits);
            }
            replay_store(replay, word, replay_take_bits(replay, word_bits));
        }
    }
    if (replay_bits_left(replay) > 0) {
        replay_refuse(replay, "the frame runs %zu bits past the last register of bank %zu",
                      replay_bits_left(replay), bank + 1);
    }
    finish_reset(replay);
}

/* The two banks share one run of addresses, so a table needs no bank. */
static void take_row(struct replay *replay, uint32_t address, uint32_t value) {
    const struct chip *chip = replay_chip(replay);
    const struct chip_word *word = chip_word_at(chip, 0, address);
    word = word ? word : chip_word_at(chip, 1, address);
    if (word == &chip->words[0]) {
        take_control(replay, value);
        finish_reset(replay);
    } else if (*replay_port_state(replay)) {
        return;
    } else if (word) {
        replay_store(replay, word, value);
    } else {
        replay_refuse(replay,
                      "the %s has no address 0x%02X; its last is 0x%02X, which is %u in the "
                      "datasheet's decimal",
                      chip->title, address, chip->words[chip->word_count - 1].address,
                      chip->words[chip->word_count - 1].address);
    }
}

static const struct run_condition run_conditions[] = {
    {"STANDBY", 0, "keeps the chip in standby"},
    {0},
};

const struct backend ad9940_backend = {
    .family = "ad9940",
    .port = {.pack = pack, .unpack = unpack, .take_row = take_row},
    .lower = ad9940_lower,
    .sequence = sequence,
    .lift = ad9940_lift,
    .run_conditions = run_conditions,
};
