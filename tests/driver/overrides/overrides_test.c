/* What a `registers` block leaves in the chip is what is checked, reported, drawn and compared. */
#include "tests/harness/harness.h"

/* Lines of 100 us, and fields of 10 ms. */
static const char camera[] =
    "pattern rest { V1 = high; V2 = low; }\n"
    "line row { length = 1000; pattern = rest; hblk = 0..200; }\n"
    "field frame { length = 100; region { line = row; } gate { at = 1; V1 = 500..540; } }\n"
    "substrate { pulse = 100..130; }\n";

static void write_sheet(const char *path, const char *chip, const char *rest) {
    write_file(path, format_string(test_arena(), "chip %s;\n%s%s\n", chip, camera, rest));
}

#define CLOCK "clock { pixel = 10MHz; } allow = \"raw-override\"; "

static void expect_refused(const char *command, const char *words) {
    const struct outcome outcome = run("ccdtc %s a.tdl", command);
    cr_expect_eq(outcome.status, 1, "%s", outcome.err);
    expect_contains(outcome.err, words);
}

Test(overrides, a_pulse_that_never_ends_is_refused_without_a_plan) {
    write_sheet("a.tdl", "ad9925", CLOCK "registers { SUBCK2TOG1 = 300; }");
    expect_refused("build", "[line-overrun]");
}

Test(overrides, a_count_of_pulses_is_compared_and_drawn) {
    write_sheet("plain.tdl", "ad9925", CLOCK);
    write_sheet("a.tdl", "ad9925", CLOCK "registers { SUBCKNUM = 50; }");
    const struct outcome outcome = run("ccdtc diff plain.tdl a.tdl");
    cr_expect_eq(outcome.status, 1);
    expect_contains(outcome.out, "lines 2..52: SUBSTRATE is active in 100..130, was inactive");
    cr_expect_str_eq(run_ok("ccdtc wave a.tdl -o a.vcd && "
                            "grep -cxF \"1$(awk '$5 == \"SUBSTRATE\" { print $4 }' a.vcd)\" a.vcd"),
                     "50\n");
}

Test(overrides, a_divider_changes_the_pixel_clock) {
    write_sheet("a.tdl", "ad9925",
                "clock { pixel = 30MHz; input = 60MHz; } sensor { max_clock = 30MHz; }\n"
                "registers { CLIDIVIDE = 0; } allow = \"raw-override\";");
    expect_refused("build", "[clock-limit]");
}

/* Ten suppressed lines put the last pulse ten lines, or 1 ms, later than the 5.04 ms planned. */
Test(overrides, a_plan_says_what_exposure_it_is_left_with) {
    write_sheet("a.tdl", "ad9925",
                CLOCK "shutter s { exposure = 5ms; } registers { SUBCKSUPPRESS = 10; }");
    expect_refused("check -Werror", "asks for an exposure of 5 ms, but gets 4.04");
}

/* The exposure begins at 130 in line 51, so the strobe is planned for 130..230 of that line. */
Test(overrides, a_strobe_that_ends_before_it_starts_stays_on) {
#define FLASH CLOCK "shutter s { exposure = 5ms; strobe = 0us..10us; }"
    write_sheet("a.tdl", "ad9925", FLASH);
    write_sheet("b.tdl", "ad9925", FLASH "registers { STROBON_PX = 230; STROBOFF_PX = 130; }");
    expect_contains(run("ccdtc diff a.tdl b.tdl").out,
                    "STROBE is active in 230.., was active in 130..230");
}

Test(overrides, a_plan_needs_its_gate) {
    write_sheet("a.tdl", "ad9937", CLOCK "shutter s { exposure = 5ms; } registers { TGEN = 0; }");
    expect_refused("build", "gate");
    cr_expect_str_empty(run("ccdtc report a.tdl").out);
}

Test(overrides, the_checked_sheet_keeps_what_no_register_holds) {
    const struct compilation compilation = build_text(
        format_string(test_arena(),
                      CLOCK
                      "%s sensor { rows { active = 90; } min_gate = 2us; }\n"
                      "mode live { fields = frame; rows = 10..50; } registers { VGAGAIN = 9; }",
                      camera),
        "ad9925");
    const struct sheet *lifted = compilation.effective;
    cr_assert_neq(lifted, compilation.sheet);
    cr_expect_eq(lifted->sensor.rows.active.value, 90);
    cr_assert_eq(lifted->modes.items[0]->rows.count, 2);
    cr_expect_eq(lifted->modes.items[0]->rows.toggles[1].at, 50);
}

/* 35 ms is the end of one field and three more. */
Test(overrides, a_still_says_that_its_waits_no_longer_fit) {
    write_sheet("a.tdl", "ad9925",
                CLOCK "shutter s { exposure = 35ms; } registers { EXPOSURE = 9; }");
    expect_refused("check -Werror", "the chip holds 9 fields, but the program waits for the 3");
}

Test(overrides, a_multiplied_pattern_cannot_be_cut_short) {
    write_file("a.tdl", "chip ad9925; " CLOCK "pattern slow { V1 = high 100..900; }\n"
                        "line row { length = 1000; pattern = slow; hblk = 0..200; }\n"
                        "field f { length = 2; region { line = row; multiplier = 100; } }\n"
                        "registers { VPATREPE_0 = 8; }");
    expect_refused("build", "stops a multiplied pattern before its toggle at step 9");
}
