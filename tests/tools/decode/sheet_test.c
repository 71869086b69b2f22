/* The sheets that decode prints: what they say, and that they build the same again. */
#include "tests/harness/harness.h"

#define CLOCK "clock { pixel = 20MHz; }\n"
#define SHIFT "pattern p { length = 200; V1 = high 50..150; V2 = low 20..100; }\n"
#define ROW                                                                                        \
    "line a { length = 1000; pattern = p; hblk = 10..300; pblk = 10..310; clpob = 320..350; }\n"
#define FRAME "field f { length = 100; region { line = a; } gate { at = 1; V2 = 500..600; } }\n"
#define CAMERA CLOCK SHIFT ROW FRAME "mode m { fields = f; } substrate { pulse = 100..160; }\n"

/* What the sheet's image decodes to, which must build that image again. */
static const char *decoded(const char *chip, const char *sheet) {
    write_file("in.tdl", sheet);
    return run_ok("set -e; $RELEASE build in.tdl --chip %s -o first.bin\n"
                  "ccdtc decode first.bin -Werror -o out.tdl; cat out.tdl\n"
                  "$RELEASE build out.tdl -o second.bin; cmp first.bin second.bin",
                  chip);
}

Test(sheet, the_worked_example_comes_back_as_a_person_would_write_it) {
    /* 1790 pixels at 28.64 MHz are 62.5 us, and 1068 such lines 66.75 ms. */
    cr_expect_str_eq(decoded("ad9925", read_file(source_path("tests/data/icx285.tdl")).bytes),
                     "// Decoded from the registers of an AD9925.\n\n"
                     "chip ad9925;\n\n"
                     "clock { pixel = 28.64MHz; }\n"
                     "sync  { hd = 0..180; vd = 0..4; }\n\n"
                     "horizontal {\n"
                     "    drive { H1 = 17.2mA; RG = 8.6mA; }\n"
                     "}\n\n"
                     "afe       { gain = 12dB; }\n"
                     "substrate { pulse = 161..287; }\n\n"
                     "pattern shift {\n"
                     "    length = 392;\n"
                     "    V1 = high 140..350;\n"
                     "    V2 = low  98..224;\n"
                     "    V3 = low  182..308;\n"
                     "    V4 = high 56..266;\n"
                     "}\n\n"
                     "pattern transfer : shift {\n"
                     "    length = 900;\n"
                     "    V1 = high 140..802;\n"
                     "}\n\n"
                     "line readout {\n"
                     "    length  = 1790; // 62.5 us\n"
                     "    pattern = shift;\n"
                     "    hblk    = 56..392;\n"
                     "    pblk    = 56..412;\n"
                     "    clpob   = 25..50;\n"
                     "}\n\n"
                     "line gating : readout { pattern = transfer; }\n\n"
                     "field frame {\n"
                     "    length = 1068; // 66.75 ms\n"
                     "    region { line = readout; }\n"
                     "    region { start = 1; line = gating; }\n"
                     "    region { start = 2; line = readout; }\n"
                     "    gate { at = 1; V2 = 800..900; }\n"
                     "}\n\n"
                     "mode live { fields = frame; }\n\n"
                     "shutter indoor { exposure = 10ms; }\n");
}

Test(sheet, blocks_are_named_after_what_they_do) {
    const char *sheet = decoded(
        "ad9925", CLOCK SHIFT ROW
        "pattern q : p { length = 160; }\n"
        "pattern r { V1 = high 200..400; V2 = high; }\n"
        "pattern s { V1 = high 10..40; V2 = high; }\n"
        "line b : a { pattern = q; repeat = 10; } line c : a { pattern = r; }\n"
        "line d : a { repeat = 0; } line e : a { repeat = 2; } line g : a { clpob = none; }\n"
        "line h : a { clpob = 400..450; }\n"
        "field f { length = 100; region { line = b; sweep = on; }\n"
        "  region { start = 4; line = c; multiplier = 10; } region { start = 10; line = d; }\n"
        "  region { start = 11; line = e; } region { start = 12; line = g; }\n"
        "  region { start = 13; line = h; } region { start = 14; line = a; }\n"
        "  gate { at = 20; V2 = 500..600; pattern = s; start = 700; } }\n"
        "mode m { fields = f; }\n");
    static const char *const names[] = {
        "pattern shift ", "pattern fast_shift ", "pattern slow_shift ", "pattern gate_pattern ",
        "line readout ",  "line sweeping ",      "line long_pulse ",    "line idle ",
        "line skipping ", "line blank ",         "line clamping "};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        expect_contains(sheet, names[i]);
    }
}

Test(sheet, names_give_way_to_those_of_modes_and_plans) {
    const char *sheet =
        decoded("ad9925", CLOCK SHIFT ROW FRAME "mode frame { fields = f; }\n"
                                                "mode shift { fields = f, f; }\n"
                                                "substrate { pulse = 100..160; }\n"
                                                "shutter readout { exposure = 1ms; }\n");
    expect_contains(sheet, "pattern shift_2 {");
    expect_contains(sheet, "line readout_2 {");
    expect_contains(sheet, "mode shift { fields = frame_field, frame_field; }");
}

Test(sheet, a_copy_says_what_it_does_not_inherit) {
    const char *sheet =
        decoded("ad9925", CLOCK SHIFT
                "line a { length = 1000; pattern = p; start = 5; hblk = 10..300; pblk = 10..310;\n"
                "         clpob = 320..350; mask = 700..800; v78_start = 9; odd { repeat = 2; } }\n"
                "line b : a { start = 0; clpob = none; } line c : a { odd { repeat = none; } }\n"
                "field f { length = 100; region { line = a; } region { start = 5; line = b; }\n"
                "          region { start = 6; line = c; } gate { at = 2; V2 = 500..600; } }\n"
                "field g : f { gate { V2 = 500..610; } }\n"
                "field h { length = 100; region { line = a; } region { start = 5; line = b; }\n"
                "          region { start = 6; line = c; } }\n"
                "mode m { fields = f, g, h; }\n");
    expect_contains(sheet, "{ start = 0; clpob = none; }");
    expect_contains(sheet, "    odd { repeat = none; }");
    expect_contains(sheet, "field m_2 : m_1 {\n    gate { V2 = 500..610; }\n}");
    expect_contains(sheet, "field m_3 {");
}

Test(sheet, every_kind_of_value) {
    const char *sheet = decoded(
        "ad9925", "clock { pixel = 315MHz / 11; input = 630MHz / 11; }\n"
                  "horizontal { H1 = high 36..12; RG = low 4..20; } afe { clamp_skip = 3, 7; }\n"
                  "pattern p { V1 = high 50..150, 180..; V2 = high; V3 = high; }\n"
                  "line a { length = 1000; pattern = p; pblk = ..20, 900..; clpob = ..;\n"
                  "         hblk = high 10..300, 400..; }\n"
                  "field f { length = 100; region { line = a; }\n"
                  "          gate { at = 1; V2 = 500..600; V3 = 510..600; } }\n"
                  "mode m { fields = f; } mode n { fields = f; gates = V2, V3A; }\n"
                  "mode o { fields = f; gates = off; }\n");
    static const char *const parts[] = {
        "pixel = 315MHz / 11; input = 630MHz / 11;",
        "H1 = high 36..12; RG = high 20..4;",
        "clamp_skip = 3, 7;",
        "V1 = high 50..150, 180..;",
        "V2 = high;",
        "= ..20, 900..;",
        "= ..;",
        "= high 10..300, 400..;",
        "V3 = 510..600;",
        "gates = V2, V3A;",
        "gates = off;",
    };
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        expect_contains(sheet, parts[i]);
    }
}

Test(sheet, a_lone_line_with_external_signals) {
    const char *sheet = decoded("ad9849", CLOCK "afe { gain = 20dB; gain1 = 5dB; }\n"
                                                "line row { length = 900; hblk = high external; "
                                                "clpob = external; pblk = 10..90; }");
    expect_contains(sheet, "gain = 20dB; gain1 = 5dB;");
    expect_contains(sheet, "line row {");
    expect_contains(sheet, "// a guess");
    expect_contains(sheet, "= high external;");
    expect_contains(sheet, "clpob  = external;");
    expect_lacks(sheet, "field");
}

Test(sheet, times_have_the_fewest_digits_that_build_the_same) {
    /* A line is 50 us, and a pixel 50 ns. */
    const char *sheet =
        decoded("ad9925", CAMERA "shutter b { exposure = 2.0037ms; }\n"
                                 "shutter c { exposure = 2.50001s; strobe = 0s..1.25ms; }\n"
                                 "shutter d { exposure = 1.0125ms; precise = on; }\n");
    expect_contains(sheet, "shutter b { exposure = 2ms; }");
    expect_contains(sheet, "exposure = 2.5s; strobe = 0s..1.25ms;");
    expect_contains(sheet, "exposure = 1.0125ms; precise = on;");
}

Test(sheet, the_delay_of_a_mechanical_shutter_is_inferred) {
    const char *sheet =
        decoded("ad9925", CAMERA "board { mshut_delay = 1.5ms; } shutter d { exposure = 2ms; }\n"
                                 "shutter b { exposure = 1ms; mechanical = on; }\n"
                                 "shutter c { exposure = 12ms; mechanical = on; }\n");
    expect_contains(sheet, "mshut_delay = 1.5ms; // ");
    expect_contains(sheet, "shutter b { exposure = 1ms; mechanical = on; }");
    expect_contains(sheet, "shutter c { exposure = 12ms; mechanical = on; }");
    expect_lacks(decoded("ad9925", CAMERA "shutter b { exposure = 1ms; mechanical = on; }"),
                 "mshut_delay");
}

Test(sheet, registers_hold_only_what_the_language_cannot_say) {
    const char *sheet =
        decoded("ad9925", CAMERA "registers { VGAGAIN = 171; TEST = 1; XV1TOG1_5 = 0x123; }");
    expect_contains(sheet, "gain = 12dB;");
    expect_contains(sheet, "registers {\n    TEST      = 1;     // ");
    expect_contains(sheet, "    XV1TOG1_5 = 0x123; // ");
    expect_lacks(sheet, "VGAGAIN");
}

Test(sheet, a_signal_whose_source_is_overridden_builds_the_same_again) {
    expect_contains(decoded("ad9849", CLOCK "line l { length = 500; clpob = 15..45; }"
                                            "registers { clpobdir = 1; }"),
                    "external");
    expect_lacks(decoded("ad9849", CLOCK "line l { length = 500; clpob = external; }"
                                         "registers { clpobdir = 0; }"),
                 "external");
}
