/* The AD9925's back end: the serial port that carries its writes, and the descriptor that the
 * compiler is given. */
#include "backends/ad9925/ad9925.h"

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

static void lower(const struct lowering *as_written) {
    struct lowering changed = *as_written;
    changed.sheet = ad9925_with_safe_gates(as_written);
    const struct lowering *lowering = &changed;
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

/* Not the regions' starts: no datasheet says what follows one that never comes. */
static const char *const layout_fields[] = {"MODE",      "VSEQSEL#_#",   "SWEEP#_#",   "MULTI#_#",
                                            "VPATSEL_#", "VPATSECOND_#", "SGPATSEL_#", NULL};

static const struct run_condition run_conditions[] = {
    {"PWRDOWN", 0, "keeps the chip in standby"},
    {"OUTCONTROL", 1, "keeps the outputs off"},
    {"TGCORE_RSTB", 1, "holds the timing core in reset"},
    {"PREVENTUPDATE", 0, "holds back the values that wait for VD"},
    {0},
};

static const struct operand_field plan_fields[] = {
    {"EXPOSURE", .operand = CCDT_OPERAND_HELD_FIELDS},
    {"SUBCK2TOG1", .operand = CCDT_OPERAND_EXTRA_START},
    {"SUBCK2TOG2", .operand = CCDT_OPERAND_EXTRA_END},
    {"SUBCKTOG13", CCDT_OPERAND_EXTRA_START, .first_bit = 2, .width = 1, .shift = 12},
    {"SUBCKTOG13", CCDT_OPERAND_EXTRA_END, .first_bit = 3, .width = 1, .shift = 12},
    {"MSHUTOFF_FD", .operand = CCDT_OPERAND_CLOSE_FIELD},
    {"MSHUTOFF_LN", .operand = CCDT_OPERAND_CLOSE_LINE},
    {"MSHUTOFF_PX", .operand = CCDT_OPERAND_CLOSE_PIXEL},
    {"STROBON_FD", .operand = CCDT_OPERAND_STROBE_ON_FIELD},
    {"STROBON_LN", .operand = CCDT_OPERAND_STROBE_ON_LINE},
    {"STROBON_PX", .operand = CCDT_OPERAND_STROBE_ON_PIXEL},
    {"STROBOFF_FD", .operand = CCDT_OPERAND_STROBE_OFF_FIELD},
    {"STROBOFF_LN", .operand = CCDT_OPERAND_STROBE_OFF_LINE},
    {"STROBOFF_PX", .operand = CCDT_OPERAND_STROBE_OFF_PIXEL},
    {0},
};

static const struct chip_field *length_field(const struct configuration *configuration, size_t mode,
                                             size_t place) {
    const struct registers *registers =
        state_last(configuration_state(configuration, PROGRAM_MODE, mode));
    const struct slot_cycle cycle = cycle_from(registers_get(registers, NAMED("MODE")));
    return chip_field(configuration->chip, FIELD("VDLEN_#", cycle.slots[place]));
}

const struct backend ad9925_backend = {
    .family = "ad9925",
    .port = {.pack = pack, .unpack = unpack, .take_row = take_row},
    .lower = lower,
    .check = ad9925_check,
    .sequence = ad9925_write_program,
    .lift = lift,
    .find_reliances = ad9925_find_reliances,
    .run_conditions = run_conditions,
    .layout_fields = layout_fields,
    .needs_raw_override = ad9925_needs_raw_override,
    .write_exposure = ad9925_write_exposure,
    .pulse_count_field = "SUBCKNUM",
    .plan_fields = plan_fields,
    .length_field = length_field,
    .describe_passing_gates = ad9925_describe_passing_gates,
};
