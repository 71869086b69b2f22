/* The programs in time, on a model that takes its control words at VD. */
#include "tests/backends/ad9937/words.h"
#include "tests/harness/changes.h"
#include "tests/harness/random/camera.h"

#include <stdlib.h>
#include <string.h>

#define SHIFT                                                                                      \
    "chip ad9937; clock { pixel = 12MHz; }"                                                        \
    "pattern shift { V1 = high 29..99; V2 = low 15..57; V3 = low 43..85; V4 = high 1..71; }"       \
    "line row { length = 1000; pattern = shift; hblk = 0..400; }"                                  \
    "line wide : row { length = 1200; }"

/* Mode a has lines of 1000 pixels and its gate in line 2; mode b has 1200 and line 9. */
static const char *two_modes(const char *in_a, const char *in_b, const char *rest) {
    return format_string(
        test_arena(),
        SHIFT "field f { length = 16; region { line = row; } gate { at = 2; V3 = 150..200; } %s }"
              "field g { length = 12; region { line = wide; } gate { at = 9; V1 = 40..90; } %s }"
              "mode a { fields = f; substrate { pulse = 120..140; } } %s",
        in_a, in_b, rest);
}

#define NARROW_B "mode b { fields = g; substrate { pulse = 300..350; } }"
/* This pulse begins within mode a's lines, and would never end there. */
#define WIDE_B "mode b { fields = g; substrate { pulse = 950..1050; } }"
#define PLANS                                                                                      \
    "shutter s { mode = a; exposure = 4 * 1000px; } shutter t { mode = b; exposure = 2 * 1200px; " \
    "}"
/* The extra pulse ends at pixel 1140 of a line of 1200: 150 + 2 * 1200 pixels before the gate's
 * end. */
#define PRECISE "shutter fine { mode = b; exposure = 2550px; precise = on; }"

static void expect_safe(const char *sheet) {
    expect_safe_changes(&(struct change_trials){.sheet = sheet, .one_in = 3});
}

static const char *steps_of(const char *sheet, const char *program) {
    struct bench *bench = power_up(sheet, NULL);
    play(bench, program);
    return bench->model->log;
}

Test(changes, that_need_no_wait_get_none) {
    const char *sheet = two_modes("", "", NARROW_B PLANS);
    expect_safe(sheet);
    cr_expect_str_eq(steps_of(sheet, "shutter.t"), "08 09 10 11");
    cr_expect_str_eq(steps_of(sheet, "wake"), "02 01");
}

Test(changes, of_a_substrate_pulse_that_fits_only_its_own_lines) {
    expect_safe(two_modes("", "", WIDE_B PLANS));
}

Test(changes, to_and_from_a_precise_plan) {
    expect_safe(two_modes("", "", NARROW_B PLANS PRECISE));
}

Test(changes, with_each_driver_and_depth_of_standby) {
    expect_safe(two_modes("", "", WIDE_B PLANS "board { driver = direct; }"));
    expect_safe(two_modes("", "", WIDE_B PLANS PRECISE "standby { depth = light; }"));
}

Test(changes, as_a_slave) {
    expect_safe(two_modes("", "", WIDE_B PLANS "sync { role = slave; }"));
}

Test(changes, with_a_late_vd_that_both_gates_follow) {
    expect_safe(two_modes("", "", WIDE_B PLANS "sync { vd = 2..4; }"));
}

Test(changes, end_a_mask_that_the_other_mode_left_on) {
    expect_safe(two_modes("hblk_lines = 14..1;", "", NARROW_B));
    expect_safe(two_modes("", "hblk_lines = 0..4;", NARROW_B "sync { vd = 1..3; }"));
}

Test(changes, made_in_standby_are_over_before_the_outputs_come_on) {
    const char *sheet = two_modes("hblk_lines = 14..1;", "", NARROW_B "sync { vd = 1..3; }");
    expect_safe_changes(&(struct change_trials){.sheet = sheet});
    cr_expect_str_eq(steps_of(sheet, "wake"), "02 wait 01");
}

Test(changes, in_the_example) {
    expect_safe_changes(
        &(struct change_trials){.sheet = read_file(source_path(RESET_TIMING)).bytes, .one_in = 12});
}

/* The sheet's programs, less the delays from one program on. */
static const char *without_delays(const char *sheet, const char *program) {
    write_file("all.bits", power_up(sheet, NULL)->bits);
    return run_ok("sed '/^program %s$/,${/^delay 1000\\b/!{/^delay/d}}' all.bits", program);
}

static void expect_fault(const struct change_trials *trials, const char *words) {
    const char *fault = find_unsafe_change(trials);
    cr_assert_not_null(fault);
    expect_contains(fault, words);
}

/* The reset's single pulses are ANDed into the V pins of the gate line until VD replaces them. */
Test(changes, the_first_field_is_the_sheets_only_because_init_waits) {
    const char *sheet = SHIFT
        "line idle { length = 1000; hblk = 0..400; }"
        "field frame { length = 300; region { line = idle; } region { start = 21; line = row; }"
        "gate { at = 20; V3 = 150..200; } } substrate { pulse = 120..140; }";
    expect_safe(sheet);
    expect_fault(&(struct change_trials){.sheet = sheet, .bits = without_delays(sheet, "init")},
                 "the first field is not the sheet's");
}

/* Mode b's own pulses never reach its short first lines, but those of mode a's gate would. */
Test(changes, a_pulse_would_not_end_without_its_wait) {
    const char *sheet =
        SHIFT "field f { length = 16; region { line = row; } gate { at = 2; V3 = 150..200; } }"
              "field g { length = 12; region { line = row; } region { start = 2; line = wide; }"
              "gate { at = 3; V1 = 40..90; } }"
              "mode a { fields = f; substrate { pulse = 120..140; } }" WIDE_B
              "shutter s { mode = a; exposure = 1000px; }";
    struct change_trials trials = {.sheet = sheet, .setters_in_own_mode = true};
    cr_expect(expect_safe_unless_warned((struct change_trials){.sheet = sheet}));
    trials.bits = without_delays(sheet, "standby");
    expect_fault(&trials, "does not end in its line");
}

/* SIMULATION_SEEDS in the environment runs more of them. */
Test(changes, in_random_sheets_are_safe_unless_they_get_the_warning) {
    const char *wanted = getenv("SIMULATION_SEEDS");
    const uint64_t count = wanted ? strtoull(wanted, NULL, 10) : 30;
    uint64_t tried = 0;
    for (uint64_t seed = 1; seed <= count; seed++) {
        const char *sheet = camera_sheet(random_camera(profile_of("ad9937"), seed));
        tried += expect_safe_unless_warned(
            (struct change_trials){.sheet = sheet, .seed = seed, .one_in = 12});
    }
    cr_expect_gt(tried, count / 2);
}
