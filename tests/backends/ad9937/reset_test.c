/* The reset values are the only timing that the datasheet gives. A sheet that describes it must
 * give them back, as Tables I to VI print them. */
#include "tests/backends/ad9937/words.h"

#define NINES(first, second, third) (AT(0, first) | AT(9, second) | AT(18, third))
#define SIXES(first, second, third) (AT(0, first) | AT(6, second) | AT(12, third))
#define BYTES(first, second, third, fourth)                                                        \
    (AT(0, first) | AT(8, second) | AT(16, third) | AT(24, fourth))
#define LINES(start, stop) (AT(0, start) | AT(11, stop))
#define REGION(pattern, repeat, memory, memory_repeat, special)                                    \
    (1559 | AT(12, pattern) | AT(14, repeat) | AT(17, memory) | AT(18, memory_repeat) |            \
     AT(20, special) | AT(21, 1))
#define V1_AND_V4 (AT(27, 1) | AT(30, 1))

// clang-format off
static const uint32_t printed_control[CONTROL_ADDRESSES] = {
    [0x03] = 0x80 | AT(8, 1) | AT(18, 1),
    [0x05] = AT(6, 0x24) | AT(21, 1),
    [0x06] = AT(6, 0x20) | AT(18, 0x10),
    [0x07] = 4 | AT(3, 4) | AT(6, 4),
    [0x09] = 1 | AT(1, 0x9),
    [0x10] = 1 | AT(1, 0x7FF) | AT(12, 1),
    [0x11] = NEVER,
};

static const uint32_t printed_banks[BANK_ADDRESSES][MAX_WORDS] = {
    [VTP] = {[1] = NINES(279, 75, 250) | V1_AND_V4, NINES(40, 145, 110), NINES(215, 5, 180),
             NINES(99, 29, 99) | V1_AND_V4, NINES(15, 57, 43), NINES(85, 1, 71),
             NINES(99, 29, 99) | V1_AND_V4, NINES(15, 57, 43), NINES(85, 1, 71),
             PAIR(40, 410), PAIR(490, 780), PAIR(80, 360), PAIR(450, 820)},
    [HLM] = {[1] = AT(2, 1) | AT(3, 1),
             SIXES(0x00, 0x04, 0x01), SIXES(0x07, 0x08, 0x22),
             SIXES(0x34, 0x34, 0x04), SIXES(0x04, 0x3A, 0x0B),
             SIXES(0x3D, 0x3F, 0x3C), SIXES(0x3C, 0x03, 0x02),
             BYTES(99, 5, 55, 87), BYTES(29, 2, 26, 0)},
    [SHUTTER] = {[1] = PAIR(80, 370), PAIR(490, 780), PAIR(540, 720), PAIR(830, 860)},
    [MODE_A] = {[1] = AT(8, 1) | AT(9, 0xA),
                PAIR(831, 866), NEVER, PAIR(2339, 262) | AT(27, 4),
                PAIR(1543, 1557), NEVER, PAIR(0, 869), NEVER, PAIR(6, 878), NEVER,
                LINES(255, 3), LINES(0, 1), PAIR(550, 4095), BYTES(1, 0, 0, 0),
                REGION(0, 0, 0, 0, 0), REGION(0, 2, 0, 3, 1), REGION(0, 2, 0, 3, 1),
                REGION(0, 2, 0, 3, 1), REGION(0, 2, 0, 3, 1)},
    [MODE_B] = {[1] = AT(8, 1) | AT(13, 1),
                PAIR(95, 130), PAIR(830, 865), PAIR(1559, 525) | AT(27, 4),
                PAIR(808, 822), PAIR(1543, 1557), PAIR(1, 133) | AT(24, 1), PAIR(825, 868),
                PAIR(6, 143), PAIR(831, 878),
                LINES(510, 6), LINES(0, 1), PAIR(99, 830), BYTES(1, 0, 0, 0),
                REGION(0, 0, 0, 0, 0), REGION(1, 1, 1, 1, 0), REGION(1, 1, 1, 1, 0),
                REGION(1, 1, 1, 1, 0), REGION(1, 1, 1, 1, 0)},
};
// clang-format on

static const int page_lengths[BANK_ADDRESSES] = {
    [VTP] = 13, [HLM] = 9, [SHUTTER] = 4, [MODE_A] = 19, [MODE_B] = 19};

static const char *reset_timing(void) {
    return read_file(source_path(RESET_TIMING)).bytes;
}

Test(reset, the_sheet_gives_every_word_of_the_banks) {
    const struct model *chip = power_up_ad9937(reset_timing())->model;
    for (int bank = VTP; bank < BANK_ADDRESSES; bank++) {
        for (int word = 1; word <= page_lengths[bank]; word++) {
            /* No region selects VTP2. */
            const bool unused = bank == VTP && word >= 7 && word <= 9;
            cr_expect_eq(chip->words[bank][word], unused ? UNWRITTEN : printed_banks[bank][word],
                         "word %d of bank 0x%02X is 0x%08X", word, bank, chip->words[bank][word]);
        }
    }
}

Test(reset, the_sheet_gives_the_control_words) {
    const struct model *chip = power_up_ad9937(reset_timing())->model;
    static const int addresses[] = {0x03, 0x04, 0x05, 0x06, 0x07, 0x08, 0x09, 0x11, 0x12};
    for (size_t index = 0; index < COUNT_OF(addresses); index++) {
        expect_word(chip->words[CONTROL][addresses[index]], printed_control[addresses[index]]);
    }
    /* The gates are on as at reset, but `init` leaves the substrate quiet. */
    expect_word(chip->words[CONTROL][0x10], AT(12, 1));
}

Test(reset, the_description_has_the_printed_values) {
    const struct chip *chip = builtin_chip("ad9937");
    const struct registers *registers =
        registers_at_reset(test_arena(), chip, diagnostics_create(test_arena(), ""));
    cr_assert_eq(chip->word_count, 13 + 13 + 9 + 4 + 19 + 19);
    for (size_t index = 0; index < chip->word_count; index++) {
        const struct chip_word *word = &chip->words[index];
        const uint32_t bank = chip->banks[word->bank].select;
        cr_expect_eq(registers_word(registers, word),
                     bank ? printed_banks[bank][word->address] : printed_control[word->address],
                     "word 0x%02X of bank 0x%02X", word->address, bank);
    }
}

Test(reset, the_example_has_no_warning) {
    run_ok("ccdtc check -Werror \"$ROOT/" RESET_TIMING "\"");
}

Test(reset, a_table_that_only_starts_the_chip_decodes_to_mode_a) {
    write_file("start.txt", "0x00 0x000000\n0x02 0x000005\n0x01 0x000001\n");
    run_ok("ccdtc decode start.txt --chip ad9937 --clock 12MHz -o start.tdl");
    const struct model *chip = power_up_ad9937(read_file("start.tdl").bytes)->model;
    for (int word = 1; word <= page_lengths[MODE_A]; word++) {
        expect_word(chip->words[MODE_A][word], printed_banks[MODE_A][word]);
    }
    expect_word(chip->words[HLM][8], printed_banks[HLM][8]);
    expect_word(chip->words[MODE_B][4], UNWRITTEN);
}
