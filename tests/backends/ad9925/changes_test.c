/* The programs in time, on a model that takes its writes as late as the chip does. */
#include "tests/harness/changes.h"

#include "tests/backends/ad9925/words.h"
#include "tests/harness/random/camera.h"

#include <stdlib.h>
#include <string.h>

/* A line takes 100 us and a field 10 ms. */
#define ROWS                                                                                       \
    CLOCK "pattern rest { V1 = high; V2 = high; V3 = high; V5 = high; }"                           \
          "line row { length = 1000; pattern = rest; hblk = 0..200; }"                             \
          "substrate { pulse = 100..150; }\n"
#define FRAME(gate_line)                                                                           \
    ROWS "field frame { length = 100; region { line = row; }"                                      \
         " gate { at = " #gate_line "; V1 = 500..600; V2 = 500..600; } }\n"
#define STILL(gate_line)                                                                           \
    FRAME(gate_line)                                                                               \
    "field a : frame { gate { at = 1; } } field b : frame { gate { at = 2; } }"                    \
    "mode live { fields = frame; gates = V1; } mode still { fields = a, b; }"                      \
    "shutter photo { exposure = 250us; readout = still; allow = \"rounded\"; }\n"
#define TWO_SPEEDS(long_line, long_pulse)                                                          \
    FRAME(50)                                                                                      \
    "line long : row { length = " #long_line "; }"                                                 \
    "field tall { length = 100; region { line = long; } gate { at = 50; V1 = 500..600; } }"        \
    "mode slow { fields = tall; substrate { pulse = " long_pulse "; } }"                           \
    "mode fast { fields = frame; }"                                                                \
    "shutter s { mode = slow; exposure = 2ms; allow = \"rounded\"; }"                              \
    "shutter f { mode = fast; exposure = 2ms; allow = \"rounded\"; }\n"
#define FLASH                                                                                      \
    "shutter flash { exposure = 2.045ms; strobe = 500us..1ms; vsub = exposure; }"                  \
    "shutter blades { exposure = 25ms; mechanical = on; reopen_line = 60; }"

static void expect_safe(const char *sheet, int one_in) {
    expect_safe_changes(&(struct change_trials){.sheet = sheet, .one_in = one_in});
}

/* The steps of a program, as the model lists them. */
static const char *steps_of(const char *sheet, const char *program) {
    struct bench *bench = power_up(sheet, NULL);
    play(bench, program);
    return bench->model->log;
}

Test(changes, every_way_of_starting_and_stopping) {
    static const char *const syncs[] = {"", "start = external;",
                                        "start = external; pin_polarity = high;", "role = slave;",
                                        "pin = clpob;"};
    for (size_t index = 0; index < 2 * COUNT_OF(syncs); index++) {
        expect_safe(format_string(test_arena(), FRAME(50) FLASH "sync { %s %s }", syncs[index / 2],
                                  index % 2 ? "update_line = 30;" : ""),
                    2);
    }
}

Test(changes, a_pulse_never_meets_a_line_that_is_too_short) {
    expect_safe(TWO_SPEEDS(2000, "950..1050"), 0);
    expect_safe(TWO_SPEEDS(2000, "950..1050") "sync { update_line = 70; }", 2);
    expect_safe(TWO_SPEEDS(2000, "950..1050") "shutter p { mode = slow; exposure = 50ms; "
                                              "mechanical = on; }",
                2);
}

/* In mode `cut`, the 49th line after the gate is the last, and too short for the pulse. */
#define SHORT_LAST_LINE(other_length)                                                              \
    FRAME(50)                                                                                      \
    "field short : frame { last_line = 520; }"                                                     \
    "field other : frame { length = " #other_length "; gate { at = 1; } }"                         \
    "mode cut { fields = short; substrate { pulse = 500..550; } } mode even { fields = other; }"

/* A setter's count fills every line but the gate's. */
Test(changes, a_setter_that_is_unsafe_in_another_mode_gets_a_warning) {
    write_file("reaches.tdl", SHORT_LAST_LINE(50));
    write_file("stops.tdl", SHORT_LAST_LINE(49));
    expect_contains(run("ccdtc check reaches.tdl").err,
                    "up to 49 pulses for mode 'even', but pulse 49 of mode 'cut'");
    expect_lacks(run("ccdtc check stops.tdl").err, "unsafe-change");
    cr_expect(expect_safe_unless_warned((struct change_trials){.sheet = SHORT_LAST_LINE(50)}));
    expect_safe(SHORT_LAST_LINE(49), 0);
}

Test(changes, a_picture_wakes_the_chip) {
    struct bench *bench = power_up(STILL(1), NULL);
    play(bench, "standby");
    play(bench, "shutter.photo");
    cr_expect(starts_with(bench->model->log, "00=4 500us 15=1 11=1 13=1 "));
    cr_expect(model_status(bench->model).outputs_on);
}

Test(changes, a_pulse_never_has_another_s_13th_bits) {
    expect_safe(TWO_SPEEDS(6000, "4000..4200"), 0);
    expect_safe(TWO_SPEEDS(6000, "100..150") "shutter e { mode = slow; exposure = 1900px; "
                                             "precise = on; }",
                2);
}

Test(changes, an_extra_pulse_stays_with_its_own_plan) {
    expect_safe(TWO_SPEEDS(2000, "100..150") "shutter e { mode = slow; exposure = 3100px; "
                                             "precise = on; }",
                0);
}

/* The slow mode's pulse does not fit the fast one's lines. From a gate to the end of the next takes
 * a slow field of 20 ms at most, and so does the wait for VD; each gets 1% more. */
Test(changes, each_waits_only_where_it_must) {
    const char *sheet = TWO_SPEEDS(2000, "950..1050");
    cr_expect(starts_with(steps_of(sheet, "mode.fast"), "63=0 20200us 66="));
    cr_expect(starts_with(steps_of(sheet, "mode.slow"), "1A-1B 1A=0 20200us 66="));
    static const char *const programs[] = {"mode.slow", "mode.fast", "shutter.s", "shutter.f"};
    for (size_t index = 0; index < COUNT_OF(programs); index++) {
        const char *steps = steps_of(TWO_SPEEDS(2000, "900..950"), programs[index]);
        expect_lacks(steps, "us");
        expect_lacks(steps, "vd");
    }
}

Test(changes, a_still_reads_each_field_once_with_its_own_gates) {
    static const char *const sheets[] = {STILL(99), STILL(1), STILL(32)};
    for (size_t index = 0; index < COUNT_OF(sheets); index++) {
        expect_safe(sheets[index], 0);
        expect_round_trip(sheets[index]);
        struct line_log log = {0};
        struct bench *bench = power_up(sheets[index], NULL);
        bench->model->line_log = &log;
        bench->model->wiring.pixels_per_bit = 100;
        bench->model->wiring.overshoot = 25000;
        play(bench, "shutter.photo");
        struct text gates = {.arena = test_arena()};
        for (size_t place = 0; place < log.lines.count; place++) {
            const struct logged_line *line = &log.lines.items[place];
            for (int pulse = 0; line->in_picture && pulse < line->pulse_count; pulse++) {
                if (line->pulses[pulse].pin != OUT_SUBSTRATE) {
                    text_format(&gates, " %s@%d",
                                recorded_pin_name((int)line->pulses[pulse].pin) + strlen("GATE_"),
                                line->number);
                }
            }
        }
        cr_expect(starts_with(text_string(&gates), " V1@"));
        cr_expect_str_eq(strchr(text_string(&gates) + 1, ' '), " V1@1 V2@1 V1@2 V2@2");
    }
}

/* All four gate pulses are in use, so V5A has no empty one to point at in `frame`. */
#define FOUR_PULSES                                                                                \
    FRAME(50)                                                                                      \
    "field other { length = 90; region { line = row; }"                                            \
    " gate { at = 3; V3A = 300..400; V3B = 310..400; V5A = 320..400; } }"                          \
    "mode first { fields = frame; } mode second { fields = other; gates = V5A; }"

Test(changes, a_mode_s_gates_do_not_pulse_the_field_before_it) {
    expect_safe(FOUR_PULSES, 0);
}

Test(changes, gates_that_no_order_makes_safe_get_a_warning) {
    const char *more = "field c : a { length = 101; } field d : a { length = 102; }"
                       "field e : a { length = 103; } mode all { fields = frame, c, d, e; }";
    write_file("late.tdl", format_string(test_arena(), STILL(99) "%s", more));
    write_file("early.tdl", format_string(test_arena(), STILL(1) "%s", more));
    expect_contains(run("ccdtc check late.tdl").err, "readout's gates, so it may read the wrong");
    expect_lacks(run("ccdtc check early.tdl").err, "unsafe-change");
    write_file("four.tdl", FOUR_PULSES "field c : other { length = 91; }"
                                       "field d : other { length = 92; }"
                                       "field e : other { length = 93; }"
                                       "field f : other { length = 94; }"
                                       "mode all { fields = other, c, d, e, f; }");
    expect_contains(run("ccdtc check four.tdl").err, "field 'frame' may pulse one of these pins");
}

static struct recording record_picture(const char *sheet, const char *program) {
    struct recording recording = {0};
    struct bench *bench = power_up(sheet, NULL);
    bench->model->recording = &recording;
    play(bench, program);
    /* The program begins in the field before its picture's field 0. */
    return recorded_fields(&recording, 1, recording.field_starts.count - 1);
}

/* The first pixel from `from` on at which a pin has that level. */
static int64_t find_level(const struct recording *recording, enum recorded_pin pin, bool level,
                          int64_t from) {
    while (from < (int64_t)recording->pixels.count &&
           (recording->pixels.items[from] >> pin & 1) != level) {
        from++;
    }
    cr_assert_lt(from, (int64_t)recording->pixels.count);
    return from;
}

/* The exposure ends at pixel 600 of line 50 in field 1, and so begins 20450 pixels earlier, at
 * pixel 150 of line 30 of that field: the pulses have crossed VD. */
Test(changes, the_strobe_and_vsub_count_from_the_last_pulse_s_field) {
    const struct recording pins = record_picture(FRAME(50) FLASH, "shutter.flash");
    const int64_t on = find_level(&pins, OUT_STROBE, true, 0);
    cr_expect_eq(on, 130150 + 5000);
    cr_expect_eq(find_level(&pins, OUT_STROBE, false, on), 130150 + 10000);
    cr_expect_eq(find_level(&pins, OUT_SUBSTRATE, true, 130000), 130100);
    cr_expect_eq(find_level(&pins, OUT_VSUB, true, 0), 100000);
}

/* The 49 lines after the gate give exposures from 5.145 ms to 10 ms, and whole fields more. */
Test(changes, a_plan_says_when_it_needs_pulses_in_a_held_field) {
    write_file("long.tdl", FRAME(50) "const T = 22ms; shutter long { exposure = T; }");
    const char *messages = run("ccdtc check long.tdl").err;
    expect_contains(messages, "needs substrate pulses in a held field");
    expect_contains(messages, "ask for 20 ms");
    expect_lacks(run("ccdtc check long.tdl -D T=20ms").err, "held field");
    expect_lacks(run("ccdtc check long.tdl -D T=27ms").err, "held field");
}

Test(changes, the_update_line_is_written_once_the_chip_runs) {
    const char *sheet = FRAME(1) "sync { update_line = 50; }";
    cr_expect_str_eq(strstr(power_up(sheet, NULL)->model->log, "20=1"),
                     "20=1 11=1 13=1 101us 19=32");
    cr_expect_str_eq(steps_of(sheet, "wake"), "00=4 500us 19=0 15=1 11=1 13=1 101us 19=32");
}

/* Each edit removes one precaution, and the property test must notice. */
Test(changes, the_property_test_sees_a_missing_wait) {
    static const struct {
        const char *program;
        const char *fault;
    } cases[] = {{"program standby\n", "the outputs are on while the clocks are stopped"},
                 {"program shutter.f\n", "does not end in its line"},
                 {"program shutter.s\n", "does not end in its line"}};
    const char *sheet = TWO_SPEEDS(2000, "950..1050");
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        char *bits = (char *)power_up(sheet, NULL)->bits;
        strstr(strstr(bits, cases[index].program), "\ndelay")[1] = '#';
        const char *fault =
            find_unsafe_change(&(struct change_trials){.sheet = sheet, .bits = bits});
        cr_assert_not_null(fault);
        expect_contains(fault, cases[index].fault);
    }
}

/* Release 1.0.0 wrote the image, in its own order and with the gate override for the readout. `dim`
 * gets the roundest exposure within half a line of its 1.955 ms. */
Test(changes, an_image_of_the_first_release_keeps_its_modes_and_plans) {
    const char *sheet = run_ok("ccdtc decode -Werror \"$ROOT/tests/data/release-1.0.0/stills.bin\" "
                               "-o decoded.tdl && sed 's|//.*||' decoded.tdl | tr -s ' \\n' ' '");
    static const char *const values[] = {"update_line = 30;",
                                         "mode live {",
                                         "gates = V1;",
                                         "mode still {",
                                         "mode slow {",
                                         "pulse = 950..1050;",
                                         "shutter photo { exposure = 200us; readout = still; }",
                                         "shutter dim { mode = slow; exposure = 1.96ms; }"};
    for (size_t index = 0; index < COUNT_OF(values); index++) {
        expect_contains(sheet, values[index]);
    }
    expect_lacks(sheet, "registers {");
}

/* That release counted the strobe from field 0, though this plan's pulses end in field 1. */
Test(changes, an_image_whose_strobe_is_late_says_so) {
    const struct outcome outcome = run("ccdtc decode \"$ROOT/tests/data/release-1.0.0/flash.bin\"");
    cr_expect_eq(outcome.status, 0);
    expect_contains(outcome.out, "shutter flash");
    expect_contains(outcome.err, "fires after its picture has been read");
}

Test(changes, random_cameras) {
    const char *wanted = getenv("SIMULATION_SEEDS");
    for (uint64_t seed = 1; seed <= (wanted ? strtoull(wanted, NULL, 10) : 30); seed++) {
        const char *sheet = camera_sheet(random_camera(profile_of("ad9925"), seed));
        cr_expect(expect_safe_unless_warned(
            (struct change_trials){.sheet = sheet, .seed = seed, .one_in = 8}));
    }
}
