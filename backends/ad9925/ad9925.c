/* The AD9925's back end: the order in which each program writes the registers, the serial port
 * that carries them, and the descriptor that the compiler is given. */
#include "backends/ad9925/ad9925.h"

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

/* Whether `init` writes a word at a particular step of the power-up sequence, and not with the
 * rest. */
static bool is_written_separately(const struct chip *chip, const struct chip_word *word) {
    return word <= word_holding(chip, "CLIDIVIDE") || word == word_holding(chip, "BANKSELECT");
}

/* The power-up order of Table 33, with the registers that it does not mention. A reset puts the
 * top rail on the sensor until the standby levels are written, so the V driver's supplies are
 * off until then. */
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
        if (!is_written_separately(chip, word)) {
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

/* Writes a batch, except for the gate override. PREVENTUPDATE makes the writes take effect in
 * the same field. */
static void write_at_next_vd(struct program_builder *builder, const struct registers *layer) {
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
        const struct field_sequence fields = sequence_of(shutter, held);
        wait_pixels(builder, sheet,
                    sequence_start(&fields, held) +
                        field_duration(sequence_at(&fields, held).field) / 4);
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

/* The plan behind a program whose second batch begins its readout, or NULL. */
static const struct shutter *plan_with_readout_cycle(const struct sheet *sheet,
                                                     const struct program_state *state) {
    const bool has_batches = state->kind == PROGRAM_SHUTTER && state->batches.count > 1;
    const struct shutter *shutter = has_batches ? sheet->shutters.items[state->index] : NULL;
    return shutter && readout_has_own_cycle(sheet, shutter) ? shutter : NULL;
}

static void write_batches(struct program_builder *builder, const struct sheet *sheet,
                          const struct program_state *state) {
    const struct shutter *plan = plan_with_readout_cycle(sheet, state);
    for (size_t index = 0; index < state->batches.count; index++) {
        const struct write_batch *batch = &state->batches.items[index];
        const bool begins_readout = plan && index == 1;
        if (begins_readout) {
            wait_out_silence(builder, sheet, plan);
        }
        write_at_next_vd(builder, batch->registers);
        if (sets_word(batch->registers, word_holding(sheet->chip, "SGMASK_OVR"))) {
            if (begins_readout) {
                wait_out_gate(builder, sheet, plan);
            }
            builder_write(builder, batch->registers, NAMED("SGMASK_OVR"));
        }
        if (batch->fields_waited > 0) {
            builder_action(builder, ACTION_WAIT_VD, (uint32_t)batch->fields_waited);
        }
    }
}

static void write_program(struct program_builder *builder, const struct sheet *sheet,
                          const struct configuration *configuration,
                          const struct program_state *state) {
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
        write_batches(builder, sheet, state);
        break;
    }
}

static void write_gain(struct program_builder *builder, const struct configuration *configuration) {
    builder_write_as(builder, configuration->base, NAMED("VGAGAIN"), 0);
}

/* The mode's own registers have the right values for everything but the pulse count. */
static void write_exposure(struct program_builder *builder,
                           const struct configuration *configuration, size_t mode) {
    const struct registers *layer =
        state_first(configuration_state(configuration, PROGRAM_MODE, mode));
    write_if_set(builder, layer, "EXPOSURE");
    builder_write_as(builder, layer, NAMED("SUBCKNUM"), 0);
    builder_write_range(builder, layer, NAMED("SUBCK1TOG1"), NAMED("SUBCK2TOG1"));
    write_if_set(builder, layer, "SUBCKTOG13");
}

/* The serial port (Figures 74 and 75). A transfer is an address, then words for it and the
 * addresses after it. BANKSELECT has the same address in every bank. Every run of writes leaves
 * the chip in bank 1. */

static const struct chip_word *select_word(const struct chip *chip) {
    return word_holding(chip, "BANKSELECT");
}

/* A bank select is a transfer of its own, so that no burst of writes runs into it or past it. */
static void put_select(struct program_builder *builder, const struct write *near, size_t from,
                       size_t to) {
    const struct chip *chip = builder_chip(builder);
    struct registers *registers = registers_layer(near->registers);
    registers_set(registers, NAMED("BANKSELECT"), chip->banks[to].select, NO_SPAN);
    const struct chip_word *word = select_word(chip);
    transfer_put_bits(builder, word->address, chip->serial.address_bits);
    transfer_put_write(builder, &(struct write){.word = word,
                                                .bank = from,
                                                .address = word->address,
                                                .value = registers_word(registers, word),
                                                .registers = registers});
    transfer_end(builder);
}

/* A gap is never filled: a new address costs 8 bits and a filler 24. */
static bool continues(const struct write *before, const struct write *write) {
    return write->bank == before->bank && write->address == before->address + 1;
}

static void pack(struct program_builder *builder, const struct write *writes, size_t count) {
    const struct chip *chip = builder_chip(builder);
    const size_t home = select_word(chip)->bank;
    size_t bank = home;
    for (size_t index = 0; index < count;) {
        if (writes[index].bank != bank) {
            put_select(builder, &writes[index], bank, writes[index].bank);
            bank = writes[index].bank;
        }
        transfer_put_bits(builder, writes[index].address, chip->serial.address_bits);
        do {
            transfer_put_write(builder, &writes[index++]);
        } while (index < count && continues(&writes[index - 1], &writes[index]));
        transfer_end(builder);
    }
    if (bank != home) {
        put_select(builder, &writes[count - 1], bank, home);
    }
}

static uint32_t bits_in(const struct chip *chip, const char *name, uint32_t value) {
    const struct field_part part = chip_field_named(chip, name)->parts[0];
    return value >> part.shift & ((1U << part.width) - 1);
}

/* The one value that names no bank selects the first (Table 44). */
static uint32_t selected_bank(const struct chip *chip, uint32_t value) {
    for (uint32_t bank = 0; bank < chip->bank_count; bank++) {
        if (chip->banks[bank].select == bits_in(chip, "BANKSELECT", value)) {
            return bank;
        }
    }
    return 0;
}

/* An address that holds nothing may be filled, but only below the select's. */
static bool take_word(struct replay *replay, const struct chip_word *select,
                      const struct chip_word *reset, uint32_t address, uint32_t value) {
    const struct chip *chip = replay_chip(replay);
    uint32_t *bank = replay_port_state(replay);
    const struct chip_word *word = chip_word_at(chip, *bank, address);
    if (address == select->address) {
        *bank = selected_bank(chip, value);
    } else if (word == reset && bits_in(chip, "SW_RST", value)) {
        replay_reset(replay);
    } else if (word) {
        replay_store(replay, word, value);
    } else if (address > select->address) {
        replay_refuse(replay,
                      "address 0x%02" PRIX32 " of bank %s is not one that the %s may be sent",
                      address, chip->banks[*bank].name, chip->title);
        return false;
    }
    return true;
}

static void take_row(struct replay *replay, uint32_t address, uint32_t value) {
    const struct chip *chip = replay_chip(replay);
    take_word(replay, select_word(chip), word_holding(chip, "SW_RST"), address, value);
}

static void unpack(struct replay *replay) {
    const struct chip *chip = replay_chip(replay);
    const unsigned address_bits = chip->serial.address_bits;
    const unsigned word_bits = chip->banks[0].word_bits;
    const size_t bits = replay_bits_left(replay);
    if (bits < address_bits + word_bits || (bits - address_bits) % word_bits != 0) {
        replay_refuse(replay, "a frame of %zu bits is not an address of %u and whole words of %u",
                      bits, address_bits, word_bits);
        return;
    }
    const struct chip_word *select = select_word(chip);
    const struct chip_word *reset = word_holding(chip, "SW_RST");
    uint32_t address = replay_take_bits(replay, address_bits);
    bool taken = true;
    while (taken && replay_bits_left(replay) > 0) {
        taken = take_word(replay, select, reset, address++, replay_take_bits(replay, word_bits));
    }
}

static void lower(const struct lowering *lowering) {
    const struct allocation allocation = allocate_slots(lowering);
    ad9925_lower_settings(lowering);
    ad9925_lower_patterns(lowering, &allocation);
    ad9925_lower_sequences(lowering, &allocation);
    ad9925_lower_fields(lowering, &allocation);
    ad9925_lower_programs(lowering, &allocation);
}

static void lift(const struct lifting *lifting) {
    struct lifter lifter = {.lifting = lifting, .base = lifting->configuration->base};
    ad9925_lift_settings(lifting);
    ad9925_lift_programs(&lifter);
    ad9925_declare_blocks(&lifter);
}

static const struct run_condition run_conditions[] = {
    {"PWRDOWN", 0, "keeps the chip in standby"},
    {"OUTCONTROL", 1, "keeps the outputs off"},
    {"TGCORE_RSTB", 1, "holds the timing core in reset"},
    {"PREVENTUPDATE", 0, "holds back the values that wait for VD"},
    {0},
};

const struct backend ad9925_backend = {
    .family = "ad9925",
    .port = {.pack = pack, .unpack = unpack, .take_row = take_row},
    .lower = lower,
    .check = ad9925_check,
    .sequence = write_program,
    .lift = lift,
    .run_conditions = run_conditions,
    .needs_raw_override = ad9925_needs_raw_override,
    .write_gain = write_gain,
    .write_exposure = write_exposure,
    .pulse_count_field = "SUBCKNUM",
};
