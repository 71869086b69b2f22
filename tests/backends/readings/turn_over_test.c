/* Turning a reading over in a chip file. The simulation suite runs random sheets against the models
 * for those readings that move a recorded pin; the others are here. */
#include "tests/harness/bench.h"

#define TIMING                                                                                     \
    "clock { pixel = 10MHz; } pattern p { V1 = high 10..20; }\n"                                   \
    "line l { length = 1000; pattern = p; hblk = 0..50; }\n"                                       \
    "field f { length = 100; region { line = l; } }\n"
#define MASKED(lines)                                                                              \
    "clock { pixel = 10MHz; } line l { length = 1000; hblk = 0..50; }\n"                           \
    "field f { length = 100; hblk_lines = " lines "; region { line = l; } }\n"
#define LINE "clock { pixel = 10MHz; } line l { length = 1000; }\n"

static uint32_t word_after_init(const char *chip, const char *readings, const char *sheet, int bank,
                                int address) {
    return power_up_turned(compile_turned(sheet, chip, readings), readings)
        ->model->words[bank][address];
}

Test(words, each_alternative_reaches_its_register) {
    static const struct {
        const char *chip, *reading, *sheet;
        int bank, address;
        uint32_t mask, usual, turned;
    } cases[] = {
        {"ad9925", "clock_polarity", TIMING, 0, 0x31, 1, 1, 0},
        {"ad9925", "clock_polarity", TIMING, 0, 0x32, 1, 1, 0},
        {"ad9925", "clock_polarity", TIMING, 0, 0x33, 1, 1, 0},
        {"ad9925", "sync_direction", TIMING "sync { pin = clpob; }", 0, 0x12, 1, 0, 1},
        /* (12 - 6) / 0.0351 and (12 - 5.5) / 0.0351 */
        {"ad9925", "gain_offset", TIMING "afe { gain = 12dB; }", 0, 0x01, 0x3FF, 171, 185},
        {"ad9925", "field_pulse_count",
         TIMING "mode m { fields = f, f; } field_pulse { pin = vsub; field = 1; end_line = 2; }", 0,
         0xEB, 0xF, 8 + 1, 8 + 2},
        /* A length of 4096 borrows from its 13th bit. */
        {"ad9925", "line_length",
         "clock { pixel = 10MHz; } line l { length = 4096; } field f { length = 9; region { line = "
         "l; } }",
         1, 0x80, 1 << 12, 1 << 12, 0},
        {"ad9925", "field_length", TIMING "registers { VDLEN_0 = 100; }", 1, 0xD4, 0xFFF, 100, 100},
        {"ad9937", "sync_polarity", TIMING "sync { polarity = low; }", 0, 4, 1 << 4, 1 << 4, 0},
        /* (12.4 - 5.4) / 0.035, which the model takes at only one of the two addresses. */
        {"ad9937", "hex_addresses", TIMING "afe { gain = 12.4dB; }", 0, 0x12, 0x3FF, 200, 200},
        {"ad9937", "vertical_masks", MASKED("2..4"), 0x17, 12, 0x7FF << 11, 4 << 11, 3 << 11},
        {"ad9937", "vertical_masks", MASKED("97..100"), 0x17, 12, 0x7FF << 11, 0, 99 << 11},
        {"ad9979", "data_supply", LINE "board { data_3v = on; }", 0, 0x23, 1 << 3, 1 << 3, 0},
        {"ad9979", "data_supply", LINE "board { data_3v = off; }", 0, 0x23, 1 << 3, 0, 1 << 3},
        {"ad9979", "test_bit", LINE, 0, 0x01, 1 << 4, 0, 1 << 4},
        {"ad9849", "four_color", LINE "afe { steering = four_color; }", 0, 0x06, 7, 6, 7},
        {"ad9979", "clock_polarity", LINE, 0, 0x30, 1 << 16, 1 << 16, 0},
        {"ad9979", "clock_polarity", LINE, 0, 0x33, 1 << 16, 1 << 16, 0},
        /* (20 - 5.75) / 0.0358 and (20 - 5.1) / 0.0359 */
        {"ad9979", "gain_offset", LINE "afe { gain = 20dB; }", 0, 0x05, 0x3FF, 398, 415},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        for (int turned = 0; turned <= 1; turned++) {
            const uint32_t word = word_after_init(cases[i].chip, turned ? cases[i].reading : "",
                                                  cases[i].sheet, cases[i].bank, cases[i].address);
            cr_expect_eq(word & cases[i].mask, turned ? cases[i].turned : cases[i].usual,
                         "%s %s, turned %d: 0x%X", cases[i].chip, cases[i].reading, turned, word);
        }
    }
}

Test(words, what_the_other_chip_cannot_do_is_refused) {
    const struct compilation level =
        compile_turned(LINE "afe { black_level = 256; }", "ad9979", "black_level");
    cr_expect_eq(count_rule(&level, RULE_OUT_OF_RANGE), 1);
    const struct compilation length =
        compile_turned("clock { pixel = 10MHz; } line l { length = 4096; hblk = 0..9; }"
                       "field f { length = 9; region { line = l; } }",
                       "ad9937", "line_length");
    cr_expect(!length.programs && count_rule(&length, RULE_OUT_OF_RANGE) > 0);
    const struct compilation toggle =
        compile_turned("clock { pixel = 10MHz; } pattern p { V1 = high 0..9; }"
                       "line l { length = 99; pattern = p; mask = 20..30; } field f { length = 9; "
                       "region { line = l; } }",
                       "ad9925", "toggle_at_zero");
    cr_expect(!toggle.programs && count_rule(&toggle, RULE_TOGGLE_ZERO) == 1);
}

Test(decoding, a_toggle_at_0_is_unused_if_the_chip_ignores_it) {
    compile_turned(TIMING, "ad9925", "toggle_at_zero");
    write_file("s.tdl", "chip ad9925;" TIMING "registers { XV2TOG1_0 = 0; }");
    expect_contains(run_ok("ccdtc build s.tdl -o s.bits 2>said; ccdtc decode s.bits"), "V2 = high");
    expect_lacks(run_ok("ccdtc decode s.bits --chip-file turned.yaml"), "V2 =");
}

Test(decoding, a_mask_takes_in_its_stop_line_if_the_chip_does) {
    static const char *const cases[][2] = {
        {MASKED("2..4"), "2..5;"}, {MASKED("97..100"), "97..1;"}, {MASKED("5..4"), "0..100;"}};
    compile_turned("", "ad9937", "vertical_masks");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        write_file("s.tdl", cases[i][0]);
        expect_contains(run_ok("ccdtc build s.tdl --chip ad9937 -o s.bits && "
                               "ccdtc decode s.bits --chip-file turned.yaml | grep hblk_lines"),
                        cases[i][1]);
    }
}

#define UNMASKED_MODE                                                                              \
    "field g { length = 50; region { line = l; } } mode a { fields = f; } mode b { fields = g; }"

/* The other mode cannot end the mask before its own first line is over. */
Test(words, a_mask_that_takes_in_its_stop_line_outlasts_a_change_of_mode) {
    const struct compilation carried =
        compile_turned(MASKED("97..3") UNMASKED_MODE, "ad9937", "vertical_masks");
    cr_expect_eq(count_rule(&carried, RULE_UNSAFE_CHANGE), 1);
    const struct compilation ended =
        compile_turned(MASKED("97..100") UNMASKED_MODE, "ad9937", "vertical_masks");
    cr_expect(ended.programs && count_rule(&ended, RULE_UNSAFE_CHANGE) == 0);
}

/* The pixels of the second field in which a pin is active. */
static size_t active_pixels(struct model *model, enum recorded_pin pin) {
    struct recording recording = {0};
    model_run_field(model);
    model->recording = &recording;
    model_run_field(model);
    model->recording = NULL;
    size_t count = 0;
    for (size_t i = 0; i < recording.pixels.count; i++) {
        count += recording.pixels.items[i] >> pin & 1;
    }
    return count;
}

/* Each of 100 lines has 50 pixels of HBLK. A long last line is blanked whole, at the mask's level.
 */
Test(words, a_mask_without_lines_stops_no_clocks_in_either_reading) {
    static const struct {
        const char *sheet;
        size_t blanked, high;
    } cases[] = {{MASKED("high 3..3"), 5000, 0},
                 {MASKED("0..0"), 5000, 0},
                 {MASKED("high 3..3; last_line = 1200"), 4950 + 1200, 1200}};
    for (size_t i = 0; i < 2 * COUNT_OF(cases); i++) {
        const char *readings = i % 2 == 1 ? "vertical_masks" : "";
        const char *sheet = cases[i / 2].sheet;
        struct model *model =
            power_up_turned(compile_turned(sheet, "ad9937", readings), readings)->model;
        cr_expect_eq(active_pixels(model, OUT_HBLK), cases[i / 2].blanked, "case %zu", i);
        cr_expect_eq(active_pixels(model, OUT_H1_HIGH), cases[i / 2].high, "case %zu", i);
        write_file("a.tdl", sheet);
        expect_lacks(run_ok("chip='--chip-file turned.yaml'; ccdtc build a.tdl -o a.bits $chip && "
                            "ccdtc decode a.bits -o b.tdl $chip && "
                            "ccdtc build b.tdl -o b.bits $chip && cmp a.bits b.bits && cat b.tdl"),
                     "registers {");
    }
}

Test(words, a_mask_without_lines_still_ends_the_other_modes) {
    const char *sheet =
        MASKED("97..3") "field g { length = 50; hblk_lines = 9..9; region { line = l; } }"
                        "mode a { fields = f; } mode b { fields = g; }";
    struct bench *bench =
        power_up_turned(compile_turned(sheet, "ad9937", "vertical_masks"), "vertical_masks");
    model_run_field(bench->model);
    play(bench, "mode.b");
    cr_expect_eq(active_pixels(bench->model, OUT_HBLK), (size_t)50 * 50);
}

/* With every alternative at once, each example builds, and decodes to a sheet with the same bits.
 */
Test(decoding, the_examples_come_back_with_everything_turned_over) {
    static const char *const examples[][2] = {{"ad9925", "icx282/board.tdl"},
                                              {"ad9925", "six-phase/board.tdl"},
                                              {"ad9937", "ad9937-line-memory.tdl"},
                                              {"ad9849", "icx204-ad9849.tdl"},
                                              {"ad9979", "sensor.tdl"}};
    for (size_t i = 0; i < COUNT_OF(examples); i++) {
        const struct chip *chip = builtin_chip(examples[i][0]);
        struct text all = {.arena = test_arena()};
        for (size_t k = 0; k < chip->assumption_count; k++) {
            if (chip->assumptions[k].otherwise.reading) {
                text_format(&all, "%s%s", all.length ? ", " : "", chip->assumptions[k].name);
            }
        }
        compile_turned("", chip->name, text_string(&all));
        expect_lacks(run_ok("set -e; with='--chip-file turned.yaml'\n"
                            "ccdtc build \"$ROOT/examples/%s\" $with -o first.bin\n"
                            "ccdtc decode first.bin $with -o second.tdl\n"
                            "ccdtc build second.tdl $with -o second.bin\n"
                            "cmp first.bin second.bin; cat second.tdl",
                            examples[i][1]),
                     "registers {");
    }
}

/* ---- The chip file ---- */

#define DERIVED(chip) "format: 1\nname: mine\nbase: " chip "\n"

Test(chip_file, giving_the_other_bit_order_turns_that_reading_over) {
    compile_turned("", "ad9937", "bit_order");
    write_file("mine.yaml", DERIVED("ad9937") "serial: {bit_order: lsb_first}\n");
    write_file("s.tdl", TIMING);
    run_ok("for chip in mine turned; do ccdtc build s.tdl --chip-file $chip.yaml -f bits -o - | "
           "grep -v '^#' > $chip.bits; done; test -s mine.bits && cmp mine.bits turned.bits");
    cr_expect_str_eq(run_ok("ccdtc report s.tdl --json --chip-file mine.yaml | "
                            "jq -r '.assumptions[] | select(.turned_over) | .name'"),
                     "bit_order\n");
}

Test(chip_file, a_whole_description_without_names_has_its_familys) {
    write_file("s.tdl", "clock { pixel = 56MHz; } line l { length = 1000; }");
    cr_expect_str_eq(run_ok("ccdtc report s.tdl --json --chip-file "
                            "\"$ROOT/tests/data/frozen/chip-format-1.yaml\" | "
                            "jq -r '.assumptions[].name'"),
                     "fastest_clock\nwaking\nradix\nunused_toggles\n");
}

Test(chip_file, a_copy_of_a_built_in_description_can_turn_one_over) {
    write_file("s.tdl", TIMING);
    compile_turned("", "ad9925", "gain_offset, line_length");
    run_ok(
        "(cat \"$ROOT/backends/ad9925/ad9925.yaml\"; tail -1 turned.yaml) > whole.yaml\n"
        "for chip in whole turned; do ccdtc build s.tdl --chip-file $chip.yaml -o $chip.bin; done\n"
        "cmp whole.bin turned.bin");
}

Test(chip_file, decimal_addresses_must_be_free) {
    write_file(
        "mine.yaml",
        DERIVED(
            "ad9937") "turn_over: [hex_addresses]\nregisters:\n"
                      "- {bank: control, table: mine, fields: [{name: EXTRA, address: 10, bits: 0, "
                      "reset: 0, meaning: more}]}\n");
    const struct outcome outcome = run("ccdtc chips --chip-file mine.yaml");
    cr_expect_eq(outcome.status, 1);
    expect_contains(outcome.err, "at 0x10 onto or past that at 0x0A");
}

Test(chip_file, mistakes_are_refused) {
    static const char *const cases[][2] = {
        {"turn_over: [line_lenght]", "did you mean 'line_length'"},
        {"turn_over: [waking]", "'waking' has no alternative"},
        {"turn_over: [odd_lines, odd_lines]", "is described twice"},
        {"turn_over: odd_lines", "needs a list"},
        {"turn_over: [gain_offset]\nproperties:\n"
         "- {name: afe.gain, field: VGAGAIN, scale: [{codes: 0..9, step: 1}]}",
         "would replace what this description sets"},
        {"assumptions:\n- {name: waking, otherwise: {reading: It does not.}}",
         "cannot follow this alternative"},
        {"assumptions:\n- {name: line_length, otherwise: {reading: a, fields: [VGAGAIN], hold: "
         "one_less}}",
         "cannot follow this alternative"},
        {"assumptions:\n- {name: line_length, otherwise: {reading: a, fields: [HDLEN#], hold: "
         "inverse}}",
         "HDLEN# is missing"},
        {"assumptions:\n- {name: waking, risk: fire}", "expected sensor, no_picture"},
        {"assumptions:\n- {name: other, reading: a, bench: b}", "'subject' is missing"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        write_file("mine.yaml", format_string(test_arena(), DERIVED("ad9925") "%s\n", cases[i][0]));
        const struct outcome outcome = run("ccdtc chips --chip-file mine.yaml");
        cr_expect_eq(outcome.status, 1, "%s", cases[i][0]);
        expect_contains(outcome.err, cases[i][1]);
    }
}

/* ---- The header ---- */

/* Runs statements with `bus` and `camera`, and sends the transfers that they make to the model. */
static void run_firmware(struct bench *bench, const char *sheet, const char *statements) {
    write_file("s.tdl", sheet);
    write_file("main.c",
               format_string(
                   test_arena(),
                   "#include \"s.h\"\n#include <stdio.h>\n"
                   "static int frame(void *user, const uint8_t *bytes, size_t count) {\n"
                   "    fputs(\"frame \", stdout);\n"
                   "    for (size_t i = 0; i < 8 * count; i++)\n"
                   "        putchar('0' + (bytes[i / 8] >> (7 - i %% 8) & 1));\n"
                   "    return puts(\"\") < 0;\n}\n"
                   "static int delay(void *user, uint32_t us) {\n"
                   "    return printf(\"delay %%u\\n\", us) < 0;\n}\n"
                   "static int act(void *user, enum ccdt_action action) {\n"
                   "    return action == CCDT_ACTION_WAIT_VD && puts(\"action wait_vd\") < 0;\n}\n"
                   "int main(void) {\n"
                   "    const struct ccdt_bus bus = {frame, delay, act, NULL};\n"
                   "    struct ccdt_camera camera;\n"
                   "    if (ccdt_start(&camera, &bus, &s_timing)) return 1;\n"
                   "    puts(\"program calls\");\n    return %s;\n}\n",
                   statements));
    const char *steps = run_ok(
        "ccdtc build s.tdl --chip-file turned.yaml --prefix s -o s.h && cc main.c && ./a.out");
    cr_assert_null(model_run(bench->model, steps, "calls"), "%s", bench->model->fault);
}

/* The gain and the black level each lie in two words, which MSB first puts out of order. */
Test(header, the_ad9849_s_levels_can_be_set_with_the_other_bit_order) {
    static const struct {
        const char *call;
        int address;
        uint32_t code;
    } cases[] = {
        /* (G + 0.04) / 0.0354, on each side of a change in the high word. */
        {"s_set_gain(&bus, 2032)", 0x02, 575},
        {"s_set_gain(&bus, 2035)", 0x02, 576},
        {"ccdt_set_gain(&camera, 3617)", 0x02, 1023},
        {"ccdt_set_gain(&camera, 3000)", 0x02, 849},
        {"ccdt_set_black_level(&camera, 63)", 0x04, 63},
        {"ccdt_set_black_level(&camera, 200)", 0x04, 200},
    };
    struct bench *bench = power_up_turned(compile_turned(LINE, "ad9849", "bit_order"), "bit_order");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        run_firmware(bench, LINE, cases[i].call);
        const uint32_t *words = &bench->model->words[0][cases[i].address];
        cr_expect_eq(words[0] | words[1] << 6, cases[i].code, "%s gave %u", cases[i].call,
                     words[0] | words[1] << 6);
    }
}

Test(header, the_gain_follows_its_offset) {
    struct bench *bench = power_up_turned(compile_turned(TIMING, "ad9925", "gain_offset"), NULL);
    run_firmware(bench, TIMING, "s_set_gain(&bus, 1200)");
    cr_expect_eq(bench->model->words[0][0x01], 185);
    run_firmware(bench, TIMING, "ccdt_set_gain(&camera, 550)");
    cr_expect_eq(bench->model->words[0][0x01], 0);
}

Test(header, the_gain_goes_to_its_decimal_address) {
    struct bench *bench =
        power_up_turned(compile_turned(TIMING, "ad9937", "hex_addresses"), "hex_addresses");
    run_firmware(bench, TIMING, "s_set_gain(&bus, 1240)");
    cr_expect_eq(bench->model->words[0][0x12], 200);
    run_firmware(bench, TIMING, "ccdt_set_gain(&camera, 890)");
    cr_expect_eq(bench->model->words[0][0x12], 100);
}

Test(header, no_lines_are_added_after_a_mask_s_last_line) {
    struct bench *bench = power_up_turned(
        compile_turned(MASKED("97..100"), "ad9937", "vertical_masks"), "vertical_masks");
    run_firmware(bench, MASKED("97..100"), "ccdt_set_period(&camera, 15000) == 0");
}

/* A line is 100 us. */
Test(header, the_period_follows_the_length_of_a_field) {
    static const char *const chips[][2] = {{"ad9925", "field_length"},
                                           {"ad9937", "field_length, bit_order"}};
    for (size_t i = 0; i < COUNT_OF(chips); i++) {
        struct bench *bench =
            power_up_turned(compile_turned(TIMING, chips[i][0], chips[i][1]), chips[i][1]);
        run_firmware(bench, TIMING, "ccdt_set_period(&camera, 15000)");
        model_run_field(bench->model);
        model_run_field(bench->model);
        cr_expect_eq(bench->model->line_count, 150, "%s: %d", chips[i][0],
                     bench->model->line_count);
    }
}
