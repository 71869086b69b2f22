/* The AD9979's programs, its serial port, and the descriptor that the compiler is given. */
#include "backends/ad9979/ad9979.h"
#include "compiler/codegen/change.h"
#include "compiler/codegen/external_sync.h"

enum { CONTROL_BANK, PATTERN_BANK, FIELD_BANK };
enum { MEMORY_START = 0x800, MEMORY_END = 0x1000, SLOT_WORDS = 16 };

static void lower(const struct lowering *lowering) {
    ad9979_lower_settings(lowering);
    ad9979_lower_gpos(lowering);
    ad9979_lower_modes(lowering);
}

static void lift(const struct lifting *lifting) {
    ad9979_lift_settings(lifting);
    ad9979_lift_gpos(lifting);
    ad9979_lift_modes(lifting);
}

/* Holds back the values that wait for VD until PREVENTUP is written again, so that they all take
 * effect in one field. */
static void hold_updates(struct program_builder *builder, const struct registers *registers) {
    builder_write_as(builder, registers, NAMED("PREVENTUP"), 1);
}

/* The core may be released only once the supplies that standby turned off have settled. */
static void power_up(struct program_builder *builder, const struct registers *registers) {
    builder_write(builder, registers, NAMED("STANDBY"));
    builder_delay(builder, (uint32_t)chip_count(builder_chip(builder), "core_settling_us"));
    builder_write(builder, registers, NAMED("TGCORE_RST"));
    builder_write(builder, registers, NAMED("OUT_CONTROL"));
}

/* OUT_CONTROL waits for VD, while the core and the power stop at once. A core that stops is left in
 * reset, so that `wake` restarts it only if it had stopped. */
static void write_standby(struct program_builder *builder, const struct sheet *sheet,
                          const struct registers *registers) {
    builder_write(builder, registers, NAMED("OUT_CONTROL"));
    builder_wait(builder, sheet, longest_update_wait(sheet));
    builder_write(builder, registers, NAMED("TGCORE_RST"));
    builder_write(builder, registers, NAMED("STANDBY"));
}

/* Whether `init` writes a control word along with the rest, which follow HPATNUM. The datasheet
 * forbids access to some test registers, so a word of test bits alone is left as the reset made it.
 */
static bool is_setting(const struct registers *registers, const struct chip_word *word) {
    const struct chip *chip = registers_chip(registers);
    bool is_due = false;
    for (size_t i = 0; i < word->field_count; i++) {
        const struct chip_field *field = field_in_word(chip, word, i);
        if (field->role == ROLE_SEQUENCER || same_string(field->name, "HPATNUM")) {
            return false;
        }
        is_due |= field->role == ROLE_TIMING ||
                  registers_get_raw(registers, NAMED(field->name)) != field->reset;
    }
    return is_due;
}

/* The fields that were lowered, and any more that a `registers` block sets or selects. */
static size_t fields_in_use(const struct configuration *configuration) {
    int64_t count = 0;
    for (size_t slot = 0; slot < SELECTABLE_SLOTS; slot++) {
        count =
            registers_has(configuration->base, FIELD("SCP0_#", slot)) ? (int64_t)slot + 1 : count;
    }
    for (size_t place = 1; place <= CYCLE_PLACES; place++) {
        count = max(count, registers_get(configuration->base, FIELD("FIELD_SEL#", place)) + 1);
    }
    return (size_t)count;
}

/* The datasheet's power-up steps 2 to 6. The chip finds its field only at VD, so the first update
 * is made there, and a later update line is set once that has passed. */
static void write_init(struct program_builder *builder, const struct sheet *sheet,
                       const struct configuration *configuration) {
    struct registers *base = registers_layer(configuration->base);
    registers_set(base, NAMED("UPDATE"), 0, NO_SPAN);
    const struct chip *chip = builder_chip(builder);
    builder_write_as(builder, base, NAMED("SW_RST"), 1);
    builder_flush(builder);
    hold_updates(builder, base);
    builder_write(builder, base, NAMED("HPATNUM"));
    for (const struct chip_word *word = chip->words; word->bank == CONTROL_BANK; word++) {
        if (is_setting(base, word)) {
            builder_write_word(builder, base, word);
        }
    }
    const size_t patterns = (size_t)registers_get(base, NAMED("HPATNUM"));
    builder_write_range(builder, base, FIELD("HBLKTOGO1_#", 0),
                        FIELD("PBLK1_TOG2_#", patterns - 1));
    builder_write_range(builder, base, FIELD("SCP0_#", 0),
                        FIELD("PBLKMASKEND3_#", fields_in_use(configuration) - 1));
    power_up(builder, base);
    builder_write(builder, base, NAMED("PREVENTUP"));
    if (registers_get(configuration->base, NAMED("UPDATE")) > 0) {
        builder_wait(builder, sheet, longest_update_wait(sheet));
        builder_write(builder, configuration->base, NAMED("UPDATE"));
    }
}

/* An output that follows the field counter must be idle for a field before it can start again.
 * False, with nothing written, if no output does. */
static bool stop_counter(struct program_builder *builder, const struct registers *registers) {
    if (registers_get(registers, NAMED("PRIMARY_ACTION")) == COUNTER_IDLE) {
        return false;
    }
    struct registers *stopped = registers_layer(registers);
    registers_set(stopped, NAMED("PRIMARY_ACTION"), COUNTER_STOPPED, NO_SPAN);
    for (size_t pin = 1; pin <= GPO_COUNT; pin++) {
        if (registers_get(registers, FIELD("GP#_PROTOCOL", pin)) >= PROTOCOL_FIRST_COUNT) {
            registers_set(stopped, FIELD("GP#_PROTOCOL", pin), PROTOCOL_IDLE, NO_SPAN);
        }
    }
    builder_write_layer(builder, stopped);
    return true;
}

static void start_counter(struct program_builder *builder, const struct registers *registers) {
    builder_write(builder, registers, NAMED("GP1_PROTOCOL"));
    builder_write(builder, registers, NAMED("PRIMARY_ACTION"));
}

static void write_wake(struct program_builder *builder, const struct sheet *sheet,
                       const struct registers *registers) {
    const bool counts = stop_counter(builder, registers);
    power_up(builder, registers);
    if (counts) {
        builder_wait(builder, sheet, longest_update_wait(sheet));
        hold_updates(builder, registers);
        start_counter(builder, registers);
        builder_write(builder, registers, NAMED("PREVENTUP"));
    }
}

/* Every field is in memory already, so a mode only selects its own. */
static void write_mode(struct program_builder *builder, const struct sheet *sheet,
                       const struct registers *registers) {
    const bool counts = stop_counter(builder, registers);
    if (counts) {
        builder_wait(builder, sheet, longest_update_wait(sheet));
    }
    hold_updates(builder, registers);
    builder_write_range(builder, registers, NAMED("FIELDNUM"), NAMED("FIELD_SEL7"));
    if (counts) {
        start_counter(builder, registers);
    }
    builder_write(builder, registers, NAMED("PREVENTUP"));
}

static void write_program(struct program_builder *builder, const struct sheet *sheet,
                          const struct configuration *configuration,
                          const struct program_state *state) {
    const struct registers *registers = state_first(state);
    if (state->kind == PROGRAM_INIT) {
        write_init(builder, sheet, configuration);
    } else if (state->kind == PROGRAM_STANDBY) {
        write_standby(builder, sheet, registers);
    } else if (state->kind == PROGRAM_WAKE) {
        write_wake(builder, sheet, registers);
    } else {
        write_mode(builder, sheet, registers);
    }
}

/* The serial port takes an address, then words for it and the addresses after it. */

static uint32_t first_field_address(const struct registers *registers) {
    return MEMORY_START + SLOT_WORDS * (uint32_t)registers_get(registers, NAMED("HPATNUM"));
}

static void pack(struct program_builder *builder, const struct write *writes, size_t count) {
    uint32_t next = 0;
    for (size_t i = 0; i < count; i++) {
        struct write write = writes[i];
        write.address += write.bank == FIELD_BANK ? first_field_address(write.registers) : 0;
        if (i > 0 && write.address != next) {
            transfer_end(builder);
        }
        if (i == 0 || write.address != next) {
            transfer_put_bits(builder, write.address, builder_chip(builder)->serial.address_bits);
        }
        transfer_put_write(builder, &write);
        next = write.address + 1;
    }
    transfer_end(builder);
}

/* A word of memory is a pattern's or a field's, as HPATNUM says in the end. What lies beyond the
 * last field that can be selected does nothing. */
static void take_memory(struct replay *replay, uint32_t address, uint32_t value) {
    const uint32_t fields = first_field_address(replay_registers(replay));
    const struct chip_word *word =
        address < fields ? chip_word_at(replay_chip(replay), PATTERN_BANK, address)
                         : chip_word_at(replay_chip(replay), FIELD_BANK, address - fields);
    if (word) {
        replay_store(replay, word, value);
    }
}

/* False if the chip has no such address, which is then reported. */
static bool take_word(struct replay *replay, uint32_t address, uint32_t value) {
    const struct chip *chip = replay_chip(replay);
    const struct chip_word *word = chip_word_at(chip, CONTROL_BANK, address);
    if (address >= MEMORY_START && address < MEMORY_END) {
        replay_defer(replay, address, value);
        return true;
    }
    if (!word) {
        replay_refuse(replay, "the %s has no register at address 0x%03X", chip->title, address);
        return false;
    }
    replay_store(replay, word, value);
    if (registers_get(replay_registers(replay), NAMED("SW_RST"))) {
        replay_reset(replay);
    }
    return true;
}

static void take_row(struct replay *replay, uint32_t address, uint32_t value) {
    take_word(replay, address, value);
}

static void unpack(struct replay *replay) {
    const struct chip *chip = replay_chip(replay);
    const unsigned word_bits = chip->banks[CONTROL_BANK].word_bits;
    uint32_t address = replay_take_bits(replay, chip->serial.address_bits);
    while (take_word(replay, address, replay_take_bits(replay, word_bits)) &&
           replay_bits_left(replay) >= word_bits) {
        address++;
    }
}

static void find_ad9979_reliances(const struct reliance_search *search) {
    const struct sheet *sheet = search->sheet;
    const struct horizontal *horizontal = &sheet->horizontal;
    const struct exact input = sheet->clock.input;
    rely_if(search, rational_compare(input.value, sheet->clock.pixel.value) > 0, "divider",
            input.origin.span);
    rely_if(search, has_own_h3(horizontal), "own_h3", horizontal->h3.origin.span);
    rely_on_inverted_clock(search, &horizontal->h1);
    rely_on_inverted_clock(search, &horizontal->h3);
    rely_on_inverted_clock(search, &horizontal->hl);
    if (has_own_h2(horizontal)) {
        rely_on_inverted_clock(search, &horizontal->h2);
    }
    const struct number polarity = lift_number(search->base, NAMED("VDHDPOL"));
    const struct number bypass = lift_number(search->base, NAMED("DCBYP"));
    rely_if(search, polarity.value, "sync_polarity", polarity.origin.span);
    rely_if(search, bypass.value, "dc_restore", bypass.origin.span);
    rely_on_line_start(search, "line_start");
    rely_on_cycles(search, "cycle_restart");
    for (size_t i = 0; i < GPO_COUNT; i++) {
        const struct number signal = sheet->gpo[i].signal;
        rely_if(search, signal.value != GPO_OFF, "general_outputs", signal.origin.span);
        rely_if(search, gpo_counts_fields(&sheet->gpo[i]), "count_trigger", signal.origin.span);
    }
    ad9979_find_blanking_reliances(search);
}

/* The pulses of an H pattern and the masks of a field may stand in any order. */
static const char *const layout_fields[] = {"HPATNUM",
                                            "FIELD_SEL#",
                                            "SCP#_#",
                                            "HPAT_SEL#_#",
                                            "@_PAT_#",
                                            "@_POL_#",
                                            "CLPOB#_TOG#_#",
                                            "PBLK#_TOG#_#",
                                            "CLPOBMASKSTART#_#",
                                            "CLPOBMASKEND#_#",
                                            "PBLKMASKSTART#_#",
                                            "PBLKMASKEND#_#",
                                            NULL};

static const struct run_condition run_conditions[] = {
    {"STANDBY", 0, "keeps the chip in standby"},
    {"REFBUF_PWRDN", 0, "leaves the ADC without its references"},
    {"TGCORE_RST", 1, "holds the timing core in reset"},
    {"OUT_CONTROL", 1, "keeps the outputs off"},
    {"PREVENTUP", 0, "holds back the values that wait for VD"},
    {0},
};

const struct backend ad9979_backend = {
    .family = "ad9979",
    .port = {.pack = pack, .unpack = unpack, .take_row = take_row, .take_deferred = take_memory},
    .lower = lower,
    .sequence = write_program,
    .lift = lift,
    .find_reliances = find_ad9979_reliances,
    .run_conditions = run_conditions,
    .layout_fields = layout_fields,
    .needs_raw_override = ad9979_needs_raw_override,
};
