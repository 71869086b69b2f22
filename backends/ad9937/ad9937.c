/* The AD9937's back end: its serial port, and the descriptor that the compiler is given. */
#include "backends/ad9937/ad9937.h"

/* The serial port (Figures 5 and 6) takes the most significant bit first.
 *
 *     a control word    address:8 data:24
 *     a bank's words    address:8 start:12 end:12 data:32 data:32 ...
 *
 * A bank's words are numbered from 1. A start and an end of 0 stand for all of them: a page. */

enum { BOUND_BITS = 12, BOUND_MASK = (1 << BOUND_BITS) - 1, BOUNDS_BITS = 2 * BOUND_BITS };

/* The words of a bank that are still to come. Bank 0 has no pages, so all zeros is none. */
struct word_range {
    uint32_t bank;
    uint32_t next;
    uint32_t last;
};

uint32_t ad9937_page_length(const struct chip *chip, size_t bank) {
    uint32_t length = 0;
    for (size_t index = 0; index < chip->word_count; index++) {
        length = chip->words[index].bank == bank ? chip->words[index].address : length;
    }
    return length;
}

static void put_heading(struct program_builder *builder, const struct write *first,
                        const struct write *last) {
    const struct chip *chip = builder_chip(builder);
    const bool page = first->address == 1 && last->address == ad9937_page_length(chip, first->bank);
    transfer_put_bits(builder, chip->banks[first->bank].select, chip->serial.address_bits);
    transfer_put_bits(builder, page ? 0 : first->address << BOUND_BITS | last->address,
                      BOUNDS_BITS);
}

static void pack(struct program_builder *builder, const struct write *writes, size_t count) {
    for (size_t first = 0; first < count;) {
        size_t end = first + 1;
        if (writes[first].bank == CONTROL_WORDS) {
            transfer_put_bits(builder, writes[first].address,
                              builder_chip(builder)->serial.address_bits);
        } else {
            while (end < count && writes[end].bank == writes[first].bank &&
                   writes[end].address == writes[end - 1].address + 1) {
                end++;
            }
            put_heading(builder, &writes[first], &writes[end - 1]);
        }
        for (; first < end; first++) {
            transfer_put_write(builder, &writes[first]);
        }
        transfer_end(builder);
    }
}

/* CONTROL_WORDS if the address is not a bank's. */
static uint32_t bank_at(const struct chip *chip, uint32_t address) {
    for (uint32_t bank = CONTROL_WORDS + 1; bank < chip->bank_count; bank++) {
        if (chip->banks[bank].select == address) {
            return bank;
        }
    }
    return CONTROL_WORDS;
}

static void take_control_word(struct replay *replay, uint32_t address, uint32_t value) {
    const struct chip *chip = replay_chip(replay);
    const struct chip_word *word = chip_word_at(chip, CONTROL_WORDS, address);
    const struct chip_field *reset = chip_field(chip, NAMED("SW_RESET"));
    if (!word) {
        /* Table I prints three hexadecimal addresses so that they look decimal. */
        replay_refuse(replay, "the %s has no register at address 0x%02" PRIX32 "%s", chip->title,
                      address,
                      address >= 10 && address <= 12
                          ? "; its datasheet's addresses 10, 11 and 12 are hexadecimal"
                          : "");
    } else if (word == &chip->words[reset->parts[0].word] && value == 0) {
        replay_reset(replay);
    } else {
        replay_store(replay, word, value);
    }
}

/* Gives an empty range, with a message, if the bank does not have those words. */
static struct word_range begin_range(struct replay *replay, uint32_t bank, uint32_t bounds) {
    const struct chip *chip = replay_chip(replay);
    const uint32_t length = ad9937_page_length(chip, bank);
    const struct word_range range = {bank, bounds >> BOUND_BITS, bounds & BOUND_MASK};
    if (bounds == 0) {
        return (struct word_range){bank, 1, length};
    }
    if (range.next == 0 || range.next > range.last || range.last > length) {
        replay_refuse(replay,
                      "this asks for words %" PRIu32 " to %" PRIu32 " of bank 0x%02" PRIX32
                      ", which has words 1 to %" PRIu32,
                      range.next, range.last, chip->banks[bank].select, length);
        return (struct word_range){0};
    }
    return range;
}

static void take_bank_word(struct replay *replay, struct word_range *range, uint32_t value) {
    const struct chip_word *word = chip_word_at(replay_chip(replay), range->bank, range->next);
    if (word) {
        replay_store(replay, word, value);
    }
    if (range->next++ == range->last) {
        *range = (struct word_range){0};
    }
}

static void unpack(struct replay *replay) {
    const struct chip *chip = replay_chip(replay);
    const size_t heading_bits = (size_t)chip->serial.address_bits + BOUNDS_BITS;
    const size_t bits = replay_bits_left(replay);
    if (bits < heading_bits) {
        replay_refuse(replay, "this frame has %zu bits, but the %s's shortest has %zu", bits,
                      chip->title, heading_bits);
        return;
    }
    const uint32_t address = replay_take_bits(replay, chip->serial.address_bits);
    const uint32_t value = replay_take_bits(replay, BOUNDS_BITS);
    const uint32_t bank = bank_at(chip, address);
    if (bank == CONTROL_WORDS && bits == heading_bits) {
        take_control_word(replay, address, value);
        return;
    }
    if (bank == CONTROL_WORDS) {
        replay_refuse(replay,
                      "this frame has %zu bits, but one for address 0x%02" PRIX32 " has %zu", bits,
                      address, heading_bits);
        return;
    }
    struct word_range range = begin_range(replay, bank, value);
    const unsigned word_bits = chip->banks[bank].word_bits;
    const size_t needed = heading_bits + (size_t)(range.last - range.next + 1) * word_bits;
    if (range.bank != CONTROL_WORDS && bits != needed) {
        replay_refuse(replay,
                      "this frame has %zu bits, but words %" PRIu32 " to %" PRIu32
                      " of bank 0x%02" PRIX32 " take %zu",
                      bits, range.next, range.last, address, needed);
        return;
    }
    while (range.bank != CONTROL_WORDS) {
        take_bank_word(replay, &range, replay_take_bits(replay, word_bits));
    }
}

/* Between a table's rows, the words still to come are packed into the port's state. */
static struct word_range pending_range(struct replay *replay) {
    const uint32_t state = *replay_port_state(replay);
    return (struct word_range){state >> BOUNDS_BITS, state >> BOUND_BITS & BOUND_MASK,
                               state & BOUND_MASK};
}

static void keep_range(struct replay *replay, struct word_range range) {
    *replay_port_state(replay) = range.bank << BOUNDS_BITS | range.next << BOUND_BITS | range.last;
}

static void end_table(struct replay *replay) {
    const struct word_range range = pending_range(replay);
    if (range.bank != CONTROL_WORDS) {
        replay_refuse(replay,
                      "bank 0x%02" PRIX32 " still lacks words %" PRIu32 " to %" PRIu32
                      " of those that its heading announced",
                      replay_chip(replay)->banks[range.bank].select, range.next, range.last);
        keep_range(replay, (struct word_range){0});
    }
}

/* A bank begins with its heading, the datasheet's Reg(0): at the bank's address, where the value
 * may leave that address out, or as row 0. Each of its words then has the bank's address, or its
 * own number. */
static void take_row(struct replay *replay, uint32_t address, uint32_t value) {
    const struct chip *chip = replay_chip(replay);
    struct word_range range = pending_range(replay);
    if (range.bank != CONTROL_WORDS) {
        if (address == range.next || bank_at(chip, address) == range.bank) {
            take_bank_word(replay, &range, value);
            keep_range(replay, range);
        } else {
            end_table(replay);
        }
        return;
    }
    const uint32_t named = value >> BOUNDS_BITS;
    const uint32_t bank = bank_at(chip, address == 0 ? named : address);
    if (bank == CONTROL_WORDS) {
        take_control_word(replay, address, value);
    } else if (named != 0 && named != chip->banks[bank].select) {
        replay_refuse(replay,
                      "bank 0x%02" PRIX32 " must begin with a heading, such as 0x%02" PRIX32
                      "000000 for all its words",
                      address, address);
    } else {
        keep_range(replay, begin_range(replay, bank, value ^ named << BOUNDS_BITS));
    }
}

static const char *const layout_fields[] = {
    "MODE", "SCP#_@", "VTPPATSEL#_@", "LMPATSEL#_@", "TGPATSEL#_@", "OFDPATSEL_@", NULL};

static const struct run_condition run_conditions[] = {
    {"OUTCONT_REG", 1, "keeps the outputs off"},
    {"AFE_STBY", 1, "keeps the front end in standby"},
    {"DIG_STBY", 1, "keeps the digital core in standby"},
    {0},
};

static const struct operand_field plan_fields[] = {
    {"OFDHPTOG1", .operand = CCDT_OPERAND_EXTRA_START},
    {"OFDHPTOG2", .operand = CCDT_OPERAND_EXTRA_END},
    {0},
};

/* A mode is a bank, with one field. */
static const struct chip_field *length_field(const struct configuration *configuration, size_t mode,
                                             size_t place) {
    const struct registers *registers =
        state_last(configuration_state(configuration, PROGRAM_MODE, mode));
    const size_t bank = (size_t)registers_get(registers, NAMED("MODE"));
    return place == 0 ? chip_field(configuration->chip, OF_BANK(bank, "VDLEN")) : NULL;
}

const struct backend ad9937_backend = {
    .family = "ad9937",
    .port = {.pack = pack, .unpack = unpack, .take_row = take_row, .end_table = end_table},
    .lower = ad9937_lower,
    .check = ad9937_check,
    .sequence = ad9937_write_program,
    .lift = ad9937_lift,
    .find_reliances = ad9937_find_reliances,
    .run_conditions = run_conditions,
    .layout_fields = layout_fields,
    .write_exposure = ad9937_write_exposure,
    .pulse_count_field = "OFDNUM",
    .plan_fields = plan_fields,
    .length_field = length_field,
};
