/* ccdtc report, run as a user would. jq reads the JSON back. */
#include "tests/harness/harness.h"

#define EXAMPLE "\"$ROOT/tests/data/icx285.tdl\""

static void expect_json(const char *sheet, const char *filter, const char *expected) {
    const char *found = run_ok("ccdtc report --json %s | jq -cj '%s'", sheet, filter);
    cr_expect_str_eq(found, expected, "%s is %s", filter, found);
}

/* 1068 lines of 1790 pixels at 28.64 MHz: 1911720 pixels, or 66.75 ms. */
Test(report, of_the_worked_example) {
    const char *text = run_ok("ccdtc report " EXAMPLE);
    expect_contains(text, "AD9925, pixel clock 28.64 MHz\n");
    expect_contains(text, "Mode live: 14.981 Hz, period 66.75 ms (1911720 px)\n");
    /* One line, less the pulse's 287 pixels, and the gate's 900: 2403 pixels. */
    expect_contains(text, "  exposures within a field: 83.904 us to 66.75 ms\n");
    expect_contains(text, "    region  start  lines  line     pixels   duration\n"
                          "    -           0      1  readout    1790    62.5 us\n"
                          "    gated       1      1  gating     1790    62.5 us  gate in line 1\n"
                          "    image       2   1066  readout    1790  66.625 ms\n");
    expect_contains(text, "  indoor  live  10 ms  10.021 ms     908            0  every field\n");
    expect_contains(text, "100.24 px");
    expect_contains(text, "shutter.indoor");
    expect_lacks(text, " \n");
}

Test(report, as_json) {
    expect_json(EXAMPLE, ".modes[0] | [.name, .rate_hz, .period_pixels, .period_seconds]",
                "[\"live\",14.981273,1911720,0.06675]");
    expect_json(EXAMPLE, ".modes[0].fields[0].regions | map([.name, .lines, .duration_pixels])",
                "[[null,1,1790],[\"gated\",1,1790],[\"image\",1066,1908140]]");
    expect_json(EXAMPLE, ".shutters[0] | [.asked_seconds, .obtained_pixels, .pulses, .triggered]",
                "[0.01,287013,908,false]");
    expect_json(EXAMPLE, ".roundings | map(select(.unit == \"px\") | [.line, .asked, .obtained])",
                "[[50,100.24,100],[56,286400,287013]]");
    expect_json(EXAMPLE, ".slots[] | select(.name == \"sequences\") | [.used, .available]",
                "[2,10]");
}

Test(report, counts_the_bits_that_a_build_sends) {
    const char *bits = run_ok("ccdtc build " EXAMPLE " -f bits -o - | sed -n 's/#.*//; "
                              "s/^frame//p' | tr -cd 01 | wc -c | tr -d '\\n'");
    expect_json(EXAMPLE, "[.programs[].bits] | add", bits);
    expect_json(EXAMPLE,
                ".serial_clock_hz as $rate | .programs | "
                "all(.bits == 8 * .bytes and (.wire_seconds * $rate | round) == .bits)",
                "true");
    expect_json(EXAMPLE, ".programs | map(.name)",
                "[\"init\",\"standby\",\"wake\",\"mode.live\",\"shutter.indoor\"]");
}

static const char still[] =
    "chip ad9925; clock { pixel = 10MHz; } substrate { pulse = 100..150; }\n"
    "pattern p { V1 = high; V2 = high 4..8; } line l { length = 1000; pattern = p; }\n"
    "field f { length = 100; last_line = 1500; region { line = l; } gate { at = 1; V1 = 500..600; "
    "}\n"
    "          region { start = 50; line = l; sweep = on; multiplier = 4; }\n"
    "          region { start = 60; line = l; } }\n"
    "mode live { fields = f; } mode still { fields = f, f; }\n"
    "shutter s { exposure = 2s; readout = still; mechanical = on; strobe = 1ms..2ms;\n"
    "            vsub = readout; }\n";

Test(report, of_a_still) {
    write_file("still.tdl", still);
    const char *text = run_ok("ccdtc report still.tdl");
    expect_contains(text, "1 ms  sweep, multiplier 4\n");
    expect_contains(text, "4.05 ms  last line 1500 px\n");
    expect_contains(text, "once, read out by still, mechanical, strobe, VSUB\n");
    /* 199 fields of 100500 pixels fall 500 short of 2 s. */
    expect_json("still.tdl", ".shutters[0] | [.obtained_seconds, .held_fields, .readout]",
                "[2,199,\"still\"]");
    expect_json("still.tdl", ".programs[-1].fields_waited > 199", "true");
}

Test(report, measures_what_a_registers_block_leaves) {
    run_ok("(cat " EXAMPLE "; echo 'registers { VDLEN_0 = 1070; }') > raw.tdl");
    expect_json("raw.tdl",
                "[.modes[0].period_pixels, (.shutters[0] | .asked_pixels, .obtained_pixels)]",
                "[1915300,286400,290593]");
}

Test(report, gives_no_rate_for_a_sheet_without_a_field) {
    write_file("line.tdl", "chip ad9940; clock { pixel = 20MHz; }\n"
                           "line row { length = 1000; hblk = 0..100; }\n");
    expect_contains(run_ok("ccdtc report line.tdl"),
                    "Mode row: lines of 1000 px, 50 us each, in fields of any length\n");
    expect_json("line.tdl", ".modes[0] | [.rate_hz, .longest_exposure_seconds, .fields]",
                "[null,null,[]]");
}

Test(report, prints_no_control_character_of_a_file_name) {
    run_ok("cp " EXAMPLE " 'a\033[2J\xC2\x9B.tdl'");
    expect_contains(run_ok("ccdtc report a*.tdl"), "a\uFFFD[2J\uFFFD.tdl:");
    expect_contains(run("ccdtc report 'b\033\xC2\x9B.tdl'").err, "cannot read 'b???.tdl'");
}

Test(report, prints_nothing_for_a_faulty_sheet) {
    struct outcome outcome = run("ccdtc report " EXAMPLE " -D EXPOSURE=1us");
    cr_expect_eq(outcome.status, 1);
    cr_expect_str_empty(outcome.out);
    expect_contains(outcome.err, "[exposure-range]");
    cr_expect_eq(run("ccdtc report " EXAMPLE " > /dev/full").status, 2);
}

/* The rounded values of a sheet of 100 lines of 1000 pixels at 10 MHz, with more text. */
static void expect_roundings(const char *more, const char *expected) {
    write_file(
        "a.tdl",
        format_string(
            test_arena(),
            "chip ad9925; clock { pixel = 10MHz; input = 10MHz; }\n"
            "pattern rest { V1 = high; V2 = low; } substrate { pulse = 100..130; }\n"
            "line row { length = 1000; pattern = rest; hblk = 0..200; }\n"
            "field f { length = 100; region { line = row; } gate { at = 1; V1 = 500..540; } }\n%s",
            more));
    expect_json("a.tdl 2>/dev/null", ".roundings | map([.property, .asked, .obtained])", expected);
}

/* The pulses begin in line 2. The last of 10 ends at 11130, and the next gate ends at 101540. */
Test(report, a_rounded_exposure_is_the_one_that_the_registers_give) {
    expect_roundings("shutter s { exposure = 9.05ms; }", "[[\"shutter.exposure\",90500,90410]]");
    expect_roundings("shutter s { exposure = 9.05ms; } registers { SUBCKSUPPRESS = 5; }",
                     "[[\"shutter.exposure\",90500,85410]]");
    expect_contains(run_ok("ccdtc report a.tdl 2>/dev/null"), "90500 px  85410 px");
    expect_roundings("shutter s { exposure = 90410px; } registers { SUBCKSUPPRESS = 5; }",
                     "[[\"shutter.exposure\",90410,85410]]");
    expect_roundings("shutter s { exposure = 90500px; } registers { SGTOG1_0 = 590; "
                     "SGTOG2_0 = 630; }",
                     "[]");
}

/* At half the clock, 9.05 ms is 45250 pixels, and the same 90410 last twice as long. */
Test(report, a_divider_in_the_registers_does_not_change_the_time_that_was_asked_for) {
    expect_roundings("shutter s { exposure = 9.05ms; } registers { CLIDIVIDE = 1; }",
                     "[[\"shutter.exposure\",45250,90410]]");
    expect_json("a.tdl 2>/dev/null", ".shutters[0] | [.asked_seconds, .obtained_seconds]",
                "[0.00905,0.018082]");
}

/* The exposure starts at pixel 130 of its line, so the strobe's 100.4 pixels end at pixel 230. */
Test(report, a_rounded_strobe_is_the_one_that_the_registers_give) {
    expect_roundings("shutter s { exposure = 90410px; strobe = 0us..10.04us; }\n"
                     "registers { STROBOFF_PX = 250; }",
                     "[[\"shutter.strobe\",100.4,120]]");
}

/* The datasheet has a gain of 6 dB, and 0.0351 dB for each code. */
Test(report, a_rounded_value_that_the_registers_replace) {
    expect_roundings("afe { gain = 12dB; } registers { VGAGAIN = 100; }",
                     "[[\"afe.gain\",12,9.51]]");
    expect_roundings("line dark : row { clpob = 30.04us..40.04us; }\n"
                     "field g : f { region { line = dark; } } mode m { fields = g; }\n"
                     "registers { CLPOBTOG1_0 = 310; }",
                     "[[\"line.clpob\",400.4,400]]");
}
