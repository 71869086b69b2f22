/* What sheets put into the AD9848's and AD9849's registers, as the model of the port sees it. */
#include "tests/harness/bench.h"

#include <string.h>

#define PLAIN "clock { pixel = 20MHz; } line only { length = 1000; }\n"

static struct model after_init(const char *sheet, const char *chip) {
    return *power_up(sheet, chip)->model;
}

static unsigned double_wide(const struct model *model, int low_address) {
    return model->words[0][low_address] | model->words[0][low_address + 1] << 6;
}

static struct model with_setting(const char *setting, const char *chip) {
    return after_init(format_string(test_arena(), PLAIN "%s", setting), chip);
}

Test(registers, the_description_has_the_listed_reset_values) {
    const struct model model = *model_create("ad9849");
    const struct chip *chip = builtin_chip("ad9849");
    const struct registers *reset =
        registers_at_reset(test_arena(), chip, diagnostics_create(test_arena(), "reset"));
    cr_assert_eq(chip->word_count, 11 + 10 + 1 + (0xF1 - 0x64 + 1));
    for (const struct chip_word *word = chip->words; word < chip->words + chip->word_count;
         word++) {
        cr_expect_eq(registers_word(reset, word), model.words[0][word->address], "at %02X",
                     word->address);
    }
}

Test(registers, a_sheet_gives_the_reset_timing) {
    const struct model reset = *model_create("ad9849");
    const struct model model =
        after_init(read_file(source_path("tests/data/ad9849-reset.tdl")).bytes, NULL);
    for (unsigned address = 0; address < 256; address++) {
        bool is_source = address == 0x64 || address == 0x84 || address == 0xA4 || address == 0xC5;
        /* Sequence 1 of CLPDM and of HBLK has toggles at reset, but no region points to it. */
        bool is_unused =
            (address >= 0x6C && address <= 0x6F) || (address >= 0xAD && address <= 0xB0);
        unsigned expected = address == 0x00                      ? 0x10
                            : address == 0x16 || address == 0x26 ? 1
                            : is_source                          ? 0
                            : is_unused                          ? 63
                                                                 : reset.words[0][address];
        cr_expect_eq(model.words[0][address], expected, "%02X is %02X, not %02X", address,
                     model.words[0][address], expected);
    }
}

Test(registers, the_gain_follows_both_parts_of_its_curve) {
    /* 20 log10((658 + code) / (658 - code)) - 0.4 up to code 511, then 0.0354 code - 0.04. */
    static const struct {
        const char *gain;
        unsigned code;
    } cases[] = {{"2dB", 90},      {"6dB", 232},     {"12dB", 403}, {"17.61dB", 511},
                 {"17.84dB", 511}, {"17.86dB", 512}, {"24dB", 679}, {"36.17dB", 1023}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *setting = format_string(test_arena(), "afe { gain = %s; }", cases[i].gain);
        const struct model model = with_setting(setting, "ad9849");
        cr_expect_eq(double_wide(&model, 0x02), cases[i].code, "%s gave %u", cases[i].gain,
                     double_wide(&model, 0x02));
    }
}

Test(registers, each_setting_reaches_its_address) {
    static const struct {
        const char *chip;
        const char *setting;
        const char *writes;
    } cases[] = {
        {"ad9848", "afe { black_level = 63.75; }", "04=3F 05=03 "},
        {"ad9848", "afe { black_level = 17; }", "04=04 05=01 "},
        {"ad9849", "afe { black_level = 17; }", "04=11 05=00 "},
        {"ad9849", "afe { gain0 = -2dB; gain1 = 1dB; gain2 = 4dB; gain3 = 10dB; }",
         "06=08 07=20 08=30 09=00 0A=1F "},
        {"ad9849", "afe { steering = mosaic_interlaced; }", "06=0A "},
        {"ad9849", "afe { steering = four_color_2; pixel_gain = off; }", "06=07 "},
        {"ad9849", "afe { clamp = off; }", "00=14 01=00 "},
        {"ad9849", "afe { dc_restore = off; }", "1C=01 "},
        {"ad9849", "output { latch = off; }", "06=10 "},
        {"ad9849", "output { enable = off; }", "06=20 "},
        {"ad9849", "sync { update_line = 130; polarity = high; next_field = odd; }",
         "17=02 18=02 19=01 1A=00 1B=20 1C=00 1D=01 1E=00 1F=00 "},
        {"ad9849", "horizontal { retime = on; dout = 13; }", "1B=11 1C=00 1D=00 1E=01 1F=01 "},
        {"ad9849", "horizontal { H1 = low 12..47; }", "E5=00 E6=3B E7=10 "},
        {"ad9849", "horizontal { RG = high 36..11; shp = 25; shd = 1; }",
         "EC=00 ED=30 EE=0B EF=02 F0=21 F1=01 "},
        {"ad9849",
         "horizontal { drive { H1 = 0mA; H2 = 7mA; H3 = 14mA; H4 = 24.5mA; RG = 3.5mA; } }",
         "E8=00 E9=02 EA=04 EB=07 EC=00 ED=00 EE=10 EF=01 "},
        {"ad9849", "registers { clpdmtog1_3 = 0x123; }", "76=23 77=04 "},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const struct model model = with_setting(cases[i].setting, cases[i].chip);
        expect_contains(model.log, cases[i].writes);
    }
}

Test(registers, external_signals_take_their_polarities) {
    const struct model model =
        after_init("clock { pixel = 20MHz; } board { clpob = high; hblk = high; }\n"
                   "line only { length = 900; clpob = external; pblk = external;\n"
                   "            hblk = low external; clpdm = 10..20; }",
                   "ad9848");
    const char *log = model.log;
    expect_contains(log, "64=00 65=00 66=01 67=0A 68=00 69=14 6A=00 ");
    expect_contains(log, "84=01 85=01 ");
    expect_contains(log, "A4=01 A5=01 A6=00 ");
    expect_contains(log, "C5=01 C6=00 ");
}

Test(registers, sequences_follow_the_order_of_declaration) {
    const struct model model = after_init(
        "clock { pixel = 20MHz; }\n"
        "line unused { length = 900; clpob = 70..90; allow = \"unused\"; }\n"
        "line late { length = 900; clpob = 70..90; } line early { length = 900; clpob = 10..40; }\n"
        "field f { length = 9; region { line = early; } region { start = 4; line = late; } }",
        "ad9849");
    /* CLPOB starts with sequence 1, and changes to sequence 0 in line 4. */
    expect_contains(model.log, "9A=01 9B=04 9C=00 9D=00 ");
}

Test(programs, init_follows_the_power_up_steps_and_writes_every_register) {
    const struct model model = with_setting("", "ad9849");
    const char *log = model.log;
    cr_expect(starts_with(log, "26=00 26=01 19=01 00=10 "), "%s", log);
    cr_expect_str_eq(log + strlen(log) - 11, "16=01 19=00");
    cr_expect_eq(model_written_count(&model), 11 + 10 + 1 + (0xF1 - 0x64 + 1));
}

Test(programs, standby_and_wake_keep_the_rest_of_oprmode) {
    static const char *const depths[] = {"light", "medium", "deep"};
    for (size_t i = 0; i < COUNT_OF(depths); i++) {
        const char *sheet = format_string(
            test_arena(), PLAIN "afe { clamp = off; } standby { depth = %s; }", depths[i]);
        struct bench *bench = power_up(sheet, "ad9848");
        const struct model *model = bench->model;
        play(bench, "standby");
        cr_assert_str_eq(
            model->log,
            format_string(test_arena(), "16=00 204750us 26=00 00=%02zX 01=00", 0x15 + i));
        play(bench, "mode.only");
        cr_expect_eq(model->words[0][0x00], 0x15 + i, "a mode woke the chip");
        cr_expect_eq(model->words[0][0x16], 0);
        cr_expect(starts_with(model->log, "19=01 "));
        cr_expect_eq(model->words[0][0x19], 0);
        play(bench, "wake");
        cr_expect_str_eq(model->log, "00=14 01=00 26=01 16=01");
    }
}

Test(programs, the_gain_setter_has_a_ten_bit_hole_after_the_address) {
    const struct setter gain = build_text(PLAIN, "ad9849").programs->gain;
    cr_assert_eq(gain.program.steps.count, 1);
    cr_assert_eq(gain.program.steps.items[0].byte_count, 3);
    cr_expect_arr_eq(gain.program.steps.items[0].bytes, ((uint8_t[]){0x40, 0, 0}), 3);
    cr_expect_eq(gain.first_bit, 8);
    cr_expect_eq(gain.width, 10);
}
