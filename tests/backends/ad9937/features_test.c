/* Each feature, register for register. The expected words are worked by hand from Tables I to VI.
 */
#include "tests/backends/ad9937/words.h"

/* A sheet with a clock, and a line `idle` to copy. */
static struct bench *power_up_with(const char *rest) {
    return power_up_ad9937(format_string(
        test_arena(), "clock { pixel = 10MHz; } line idle { length = 1000; hblk = 0..200; }\n%s",
        rest));
}

#define ONE_FIELD(line) " field f { length = 20; region { line = " line "; } } "
#define IDLE ONE_FIELD("idle")
#define NINES(first, second, third) (AT(0, first) | AT(9, second) | AT(18, third))

Test(features, high_speed_clocks) {
    const struct model *chip =
        power_up_with(IDLE "horizontal { H1 = low 11..36; RG = high 47..13; shp = 23; shd = 45;"
                           "dout = 35; retime = on;"
                           "drive { H1 = 12.25mA; H2 = 1.75mA; RG = 5.25mA; } }")
            ->model;
    expect_word(chip->words[CONTROL][0x04], AT(1, 1) | AT(4, 1) | AT(5, 1));
    expect_word(chip->words[CONTROL][0x05], 0x39 | AT(6, 0x1B) | AT(12, 0x2B) | AT(21, 1));
    expect_word(chip->words[CONTROL][0x06], 0x30 | AT(6, 0x0B) | AT(12, 0x3B) | AT(18, 0x11));
    expect_word(chip->words[CONTROL][0x07], 7 | AT(3, 1) | AT(6, 3));
}

Test(features, front_end_and_data_pins) {
    const struct model *chip =
        power_up_with(IDLE "afe { gain = 12.4dB; black_level = 63.75; clamp = off;"
                           "blank_level = black; }"
                           "output { enable = off; latch = off; gray_code = on; delay = 8ns;"
                           "clock = off; clock_inverted = off; }")
            ->model;
    expect_word(chip->words[CONTROL][0x03], 255 | AT(11, 0xF) | AT(18, 1));
    expect_word((uint32_t)bits(chip->words[CONTROL][0x05], 23, 18), 2 | AT(2, 1));
    expect_word(chip->words[CONTROL][0x12], 200);
}

Test(features, slave_with_the_divider) {
    const struct model *chip =
        power_up_with(IDLE "clock { input = 20MHz; } sync { role = slave; polarity = high; }")
            ->model;
    expect_word(chip->words[CONTROL][0x04], 1);
}

Test(features, sync_pulses_and_lengths) {
    const struct model *chip =
        power_up_with("sync { hd = 3..40, 500..540; vd = 2..15; }"
                      "field f { length = 2047; last_line = 700; region { line = idle; } }")
            ->model;
    expect_word(chip->words[MODE_A][2], PAIR(3, 40));
    expect_word(chip->words[MODE_A][3], PAIR(500, 540));
    expect_word(chip->words[MODE_A][4], PAIR(699, 2047) | AT(23, 2) | AT(27, 15));
}

Test(features, five_regions_and_three_patterns) {
    const struct model *chip =
        power_up_with("pattern p { V1 = high 1..2; } pattern unused { V1 = high 9..10; }"
                      "pattern q { V1 = high 3..4; } pattern r { V1 = high 5..6; }"
                      "line a : idle { pattern = r; repeat = 7; length = 900; }"
                      "line b : idle { pattern = q; clpob = 900..950; }"
                      "line c : idle { pattern = p; repeat = 3; length = 4095; }"
                      "field f { length = 300; region { line = a; }"
                      "region { start = 2; line = b; } region { start = 3; line = idle; }"
                      "region { start = 100; line = c; } region { start = 255; line = b; } }")
            ->model;
    expect_word(chip->words[MODE_A][14], 2 | AT(8, 3) | AT(16, 100) | AT(24, 255));
    expect_word(chip->words[MODE_A][15], 899 | AT(12, 2) | AT(14, 7));
    expect_word(chip->words[MODE_A][16], 999 | AT(12, 1) | AT(14, 1) | AT(21, 1));
    expect_word(chip->words[MODE_A][17], 999);
    expect_word(chip->words[MODE_A][18], 4094 | AT(14, 3));
    expect_word(chip->words[MODE_A][19], 999 | AT(12, 1) | AT(14, 1) | AT(21, 1));
    expect_word(chip->words[VTP][7], NINES(6, 5, 6) | AT(27, 0xF));
}

#define SHIFT "pattern p { length = 100; V1 = high 10..50; V2 = low 20..60; V3 = high; }"

Test(features, each_driver_gets_its_own_levels) {
    const char *sheet = SHIFT "line l : idle { pattern = p; }" ONE_FIELD("l");
    const struct model *chip = power_up_with(sheet)->model;
    expect_word(chip->words[VTP][1], NINES(99, 10, 50) | AT(27, 0x9));
    expect_word(chip->words[VTP][2], NINES(20, 60, 511));
    expect_word(chip->words[VTP][3], NINES(511, 511, 511));
    expect_word((uint32_t)bits(chip->words[CONTROL][0x04], 3, 3), 0);

    chip =
        power_up_with(format_string(test_arena(), "%s board { driver = direct; }", sheet))->model;
    expect_word(chip->words[VTP][1], NINES(99, 10, 50) | AT(27, 0x6));
    expect_word((uint32_t)bits(chip->words[CONTROL][0x04], 3, 3), 1);
}

Test(features, a_start_is_folded_into_the_toggles) {
    const struct model *chip =
        power_up_with(SHIFT "line twice : idle { pattern = p; start = 39; repeat = 2; }"
                            "line once : twice { repeat = 1; }"
                            "line late : once { start = 400; }"
                            "field f { length = 20; region { line = twice; }"
                            "region { start = 1; line = once; }"
                            "region { start = 2; line = late; } }")
            ->model;
    expect_word(chip->words[VTP][1], NINES(99, 49, 89) | AT(27, 0x9));
    expect_word(chip->words[VTP][2], NINES(59, 99, 511));
    expect_word(chip->words[VTP][4], NINES(460, 410, 450) | AT(27, 0x9));
    expect_word(chip->words[MODE_A][16], 999 | AT(14, 1));
    expect_word(chip->words[MODE_A][17], 999 | AT(12, 1) | AT(14, 1));
}

Test(features, a_line_that_rests_elsewhere_takes_a_slot) {
    const struct model *chip = power_up_with(SHIFT "pattern parked { V4 = high; }"
                                                   "line a : idle { pattern = parked; repeat = 0; }"
                                                   "line b : idle { pattern = p; }"
                                                   "field f { length = 20; region { line = a; }"
                                                   "region { start = 1; line = b; } }")
                                   ->model;
    expect_word(chip->words[VTP][4], NINES(0, 511, 511) | AT(27, 0x7));
    expect_word(chip->words[MODE_A][15], 999 | AT(12, 1));
}

Test(features, blanking_with_open_ends) {
    const struct model *chip =
        power_up_with("line l { length = 1000; hblk = low ..100, high 900..; pblk = ..120, 880..;"
                      "clpob = 130..160, 700..740; }" ONE_FIELD("l"))
            ->model;
    expect_word(chip->words[MODE_A][5], PAIR(130, 160));
    expect_word(chip->words[MODE_A][6], PAIR(700, 740));
    expect_word(chip->words[MODE_A][7], PAIR(0, 100));
    expect_word(chip->words[MODE_A][8], PAIR(900, 4095) | AT(24, 1));
    expect_word(chip->words[MODE_A][9], PAIR(0, 120));
    expect_word(chip->words[MODE_A][10], PAIR(880, 4095));
    expect_word(chip->words[MODE_A][11], 2047 | AT(11, 2047));
    expect_word(chip->words[MODE_A][12], 2047 | AT(11, 2047));
}

Test(features, vertical_masks) {
    const struct model *chip =
        power_up_with("line l : idle { pblk = 5..210; }"
                      "field f { length = 20; pblk_lines = 18..2; hblk_lines = high 17..20;"
                      "region { line = l; } }")
            ->model;
    expect_word(chip->words[MODE_A][11], 18 | AT(11, 2));
    expect_word(chip->words[MODE_A][12], 17 | AT(11, 0) | AT(22, 1));
}

Test(features, line_memory_that_pulses_low) {
    const struct model *chip =
        power_up_with(
            "memory m { length = 256; LM = low 4..255; special_start = 9; }"
            "special_h { H1B = high, 1, 2; H2B = low, 63, 0, 33; }"
            "line l : idle { memory = m; memory_repeat = 2; special_h = on; }" ONE_FIELD("l"))
            ->model;
    expect_word((uint32_t)bits(chip->words[CONTROL][0x04], 2, 2), 1);
    expect_word(chip->words[HLM][1], AT(1, 1));
    expect_word(chip->words[HLM][2], AT(6, 1));
    expect_word(chip->words[HLM][3], AT(12, 63));
    expect_word(chip->words[HLM][4], AT(6, 2));
    expect_word(chip->words[HLM][6], 0);
    expect_word(chip->words[HLM][7], AT(12, 33));
    expect_word(chip->words[HLM][8], 255 | AT(8, 4) | AT(16, 255) | AT(24, 9));
    expect_word(chip->words[MODE_A][13], PAIR(0, 4095));
    expect_word(chip->words[MODE_A][15], 999 | AT(18, 2) | AT(20, 1));
}

#define GATED                                                                                      \
    SHIFT "pattern transfer { V1 = high 0..300; V2 = high; V3 = high; V4 = high 250..; }"          \
          "line l : idle { pattern = p; }"                                                         \
          "field f { length = 200; region { line = l; }"                                           \
          "gate { at = 127; pattern = transfer; start = 400; V1B = 450..500; V3 = 460..510; } }"

Test(features, gates_and_single_pulses) {
    const struct model *chip = power_up_with(GATED)->model;
    expect_word(chip->words[MODE_A][1], 127 | AT(8, 1) | AT(9, 0x1));
    expect_word(chip->words[SHUTTER][1], PAIR(450, 500));
    expect_word(chip->words[SHUTTER][2], PAIR(460, 510));
    expect_word(chip->words[VTP][10], PAIR(400, 700));
    expect_word(chip->words[VTP][11], NEVER);
    expect_word(chip->words[VTP][13], PAIR(650, 4095));
    expect_word(chip->words[CONTROL][0x09], 1 | AT(1, 0x9));
    expect_word(chip->words[CONTROL][0x10], AT(12, 1));
}

Test(features, a_mode_may_silence_gates) {
    const struct model *chip =
        power_up_with(GATED "mode all { fields = f; } mode some { fields = f; gates = V3A; }")
            ->model;
    expect_word(chip->words[MODE_B][1], 127 | AT(8, 1) | AT(9, 0xB));
}

/* The last pulse of n ends at pixel 150 of line 127 + n, and the gate at pixel 510 of line 327:
 * the exposure is (200 - n) * 1000 + 360 pixels, of 0.1 us each. */
Test(features, shutter_plans) {
    struct bench *bench = power_up_with(GATED "substrate { pulse = 100..150; }"
                                              "shutter normal { exposure = 5036us; }"
                                              "shutter fine { exposure = 4990us; precise = on; }");
    expect_word(bench->model->words[SHUTTER][3], PAIR(100, 150));
    play(bench, "shutter.fine");
    expect_word(bench->model->words[CONTROL][0x10], 1 | AT(1, 150) | AT(12, 1));
    expect_word(bench->model->words[CONTROL][0x11], PAIR(560, 610));
    play(bench, "shutter.normal");
    expect_word(bench->model->words[CONTROL][0x10], 1 | AT(1, 150) | AT(12, 1));
    expect_word(bench->model->words[CONTROL][0x11], NEVER);
    play(bench, "mode.f");
    expect_word(bench->model->words[CONTROL][0x10], AT(12, 1));
}

Test(features, a_registers_block_reaches_unused_words) {
    const struct model *chip = power_up_with(IDLE "registers { VTPLEN_2 = 7; }")->model;
    expect_word(chip->words[VTP][7], NINES(7, 29, 99) | AT(27, 0x9));
}

Test(features, a_single_pulse_may_come_between_the_lines_own) {
    const struct model *chip =
        power_up_with(SHIFT "pattern between { V1 = high 60..100; V2 = high; V3 = high; }"
                            "line l : idle { pattern = p; repeat = 2; }"
                            "field f { length = 20; region { line = l; }"
                            "gate { at = 0; pattern = between; } }")
            ->model;
    expect_word(chip->words[VTP][10], PAIR(60, 100));
}

#define IDLE_GATE(start)                                                                           \
    "pattern none { } field f { length = 20; region { line = idle; }"                              \
    "gate { at = 1; pattern = none; start = " start "; } }"

/* Table II has only the pulses' own positions, so nothing holds the start. */
Test(features, a_gates_pattern_without_pulses_may_start_anywhere) {
    const struct bench *bench = power_up_with(IDLE_GATE("200"));
    for (int address = 10; address <= 13; address++) {
        expect_word(bench->model->words[VTP][address], NEVER);
    }
    cr_expect_str_eq(bench->bits, power_up_with(IDLE_GATE("0"))->bits);
    expect_round_trip("chip ad9937; clock { pixel = 10MHz; }"
                      "line idle { length = 1000; hblk = 0..200; }" IDLE_GATE("200"));
}

Test(features, without_a_vertical_mask_its_level_is_that_of_hblk) {
    const struct model *chip =
        power_up_with("line l : idle { hblk = high 0..200; }" ONE_FIELD("l"))->model;
    expect_word(chip->words[MODE_A][12], 2047 | AT(11, 2047) | AT(22, 1));
}
