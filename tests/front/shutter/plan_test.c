/* Schedules, against arithmetic done by hand.
 *
 * The camera has fields of 100 lines of 1000 pixels. Its gate pulse ends at 1600 and so again at
 * 101600; pulse n ends at 1000 (n + 1) + 150. So n pulses expose 100450 - 1000 n pixels. */
#include "compiler/front/shutter/plan.h"
#include "tests/harness/harness.h"

#include <inttypes.h>
#include <string.h>

#define PARTS                                                                                      \
    "clock { pixel = 10MHz; } substrate { pulse = 100..150; }\n"                                   \
    "pattern p { V1 = high; V3 = high; } line l { length = 1000; pattern = p; }\n"                 \
    "field f { length = 100; region { line = l; } gate { at = 1; V1 = 500..600; } }\n"
#define LIVE PARTS "mode live { fields = f; }\n"
/* Its first gate pulse ends at 20600. */
#define STILL                                                                                      \
    "field g : f { length = 120; gate { at = 20; V1 = 500..600; } } mode still { fields = g, g; "  \
    "}\n"

static const struct sheet *planned(const char *camera, const char *plan, int64_t pixels) {
    const char *text = format_string(test_arena(), "%s shutter s { exposure = %" PRId64 "px; %s }",
                                     camera, pixels, plan);
    return build_text(text, "ad9925").sheet;
}

static const struct schedule *schedule_of(const struct sheet *sheet) {
    return &sheet->shutters.items[0]->schedule;
}

static void add_position(struct text *text, const char *name, struct position position) {
    if (position.field != 0 || position.line != 0 || position.pixel != 0) {
        text_format(text, ", %s %" PRId64 ":%" PRId64 ":%" PRId64, name, position.field,
                    position.line, position.pixel);
    }
}

/* The exposure that is measured, and the schedule. */
static const char *outcome_of(const struct sheet *sheet) {
    const struct schedule *schedule = schedule_of(sheet);
    struct text text = {.arena = test_arena()};
    text_format(&text, "%" PRId64 ": %" PRId64 " pulses",
                measure_exposure(unfold_shutter(test_arena(), sheet, sheet->shutters.items[0])),
                schedule->pulses);
    if (schedule->extra.count > 0) {
        text_format(&text, ", extra %" PRId64 "..%" PRId64, schedule->extra.toggles[0].at,
                    schedule->extra.toggles[1].at);
    }
    if (schedule->triggered) {
        text_format(&text, ", %" PRId64 " held", schedule->held_fields);
    }
    add_position(&text, "close", schedule->close);
    add_position(&text, "on", schedule->strobe_on);
    add_position(&text, "off", schedule->strobe_off);
    return text_string(&text);
}

static void expect_plan(const char *camera, const char *plan, int64_t pixels,
                        const char *expected) {
    const char *outcome = outcome_of(planned(camera, plan, pixels));
    cr_expect_str_eq(outcome, expected, "%" PRId64 " gives %s, not %s", pixels, outcome, expected);
}

Test(plan, the_worked_example) {
    const struct sheet *sheet = compile_path(source_path("tests/data/icx285.tdl"), NULL).sheet;
    cr_expect_str_eq(outcome_of(sheet), "287013: 908 pulses");
    const struct rounding *rounding = &sheet->roundings.items[sheet->roundings.count - 1];
    cr_expect_str_eq(rounding->property, "shutter.exposure");
    cr_expect_eq(rounding->asked.numerator, 286400);
    cr_expect_eq(rounding->obtained.numerator, 287013);
}

Test(plan, takes_the_nearest_line_and_the_longer_of_two) {
    expect_plan(LIVE, "", 50450, "50450: 50 pulses");
    expect_plan(LIVE, "", 49950, "50450: 50 pulses");
    expect_plan(LIVE, "", 49949, "49450: 51 pulses");
}

Test(plan, reaches_from_a_line_to_gate_to_gate) {
    expect_plan(LIVE, "", 1000, "1450: 99 pulses");
    expect_plan(LIVE, "", 99724, "99450: 1 pulses");
    expect_plan(LIVE, "", 99725, "100000: 0 pulses");
    expect_plan(LIVE, "", 100725, "100000: 0 pulses");
}

Test(plan, holds_fields_for_longer_ones) {
    expect_plan(LIVE, "", 100726, "101450: 99 pulses, 1 held");
    expect_plan(LIVE, "", 19950000, "19950450: 50 pulses, 199 held");
    expect_plan(LIVE, "", 20000000, "20000000: 0 pulses, 199 held");
    expect_plan(LIVE, "", 409600000, "409600000: 0 pulses, 4095 held");
}

Test(plan, skips_suppressed_lines) {
    expect_plan(LIVE "substrate { suppress = 10; }", "", 50450, "50450: 40 pulses");
    expect_plan(LIVE "substrate { suppress = 10; }", "", 1450, "1450: 89 pulses");
    expect_plan(LIVE "substrate { suppress = 200; }", "", 100000, "100000: 0 pulses");
}

/* 50 lines of 1000, 49 of 2000 and one of 3000: the next gate pulse ends at 152600. */
#define UNEVEN                                                                                     \
    PARTS "line wide : l { length = 2000; } mode m { fields = u; }\n"                              \
          "field u : f { last_line = 3000; region { line = l; }\n"                                 \
          "              region { start = 50; line = wide; } }\n"

Test(plan, counts_lines_of_different_lengths) {
    expect_plan(UNEVEN, "", 112450, "112450: 39 pulses");
    expect_plan(UNEVEN, "", 82000, "82450: 59 pulses");
    expect_plan(UNEVEN, "", 3000, "4450: 98 pulses");
    expect_plan(UNEVEN, "", 2900, "1450: 99 pulses");
    expect_plan(UNEVEN, "", 3 * 151000 + 82450, "535450: 59 pulses, 3 held");
}

Test(plan, ends_with_the_latest_pin_and_starts_after_the_later_gate_line) {
    const char *camera = PARTS "mode m { fields = t; }\n"
                               "field t : f { gate { at = 1; again = 4; V1 = 500..600;\n"
                               "                     V3A = 700..800; } }\n";
    expect_plan(camera, "", 50650, "50650: 47 pulses");
    expect_plan(camera, "", 97000, "97000: 0 pulses");
}

Test(plan, a_precise_one_takes_the_nearest_legal_pixel) {
    expect_plan(LIVE, "precise = on;", 50000, "50000: 50 pulses, extra 550..600");
    expect_plan(LIVE, "precise = on;", 50430, "50450: 50 pulses");
    expect_plan(LIVE, "precise = on;", 50420, "50399: 50 pulses, extra 151..201");
    expect_plan(LIVE, "precise = on;", 49540, "49619: 50 pulses, extra 931..981");
    expect_plan(LIVE, "precise = on;", 49530, "49450: 51 pulses");
    expect_plan(LIVE, "precise = on;", 700, "700: 99 pulses, extra 850..900");
    expect_plan(LIVE, "precise = on;", 750000, "750000: 50 pulses, extra 550..600, 7 held");
}

Test(plan, serves_every_gate_of_a_cycle) {
    const char *camera = PARTS "field e : f { length = 101; } mode m { fields = f, e; }";
    expect_plan(camera, "", 50450, "50450: 50 pulses");
    /* Held: e, f and e again, so the gate comes 302 lines later than without them. */
    expect_plan(camera, "", 352450, "352450: 50 pulses, 3 held");
}

Test(plan, runs_through_a_field_that_has_no_gate) {
    const char *camera =
        PARTS "field e { length = 100; region { line = l; } } mode m { fields = f, e; }";
    expect_plan(camera, "", 50450, "50450: 150 pulses");
    expect_plan(camera, "", 250450, "250450: 150 pulses, 3 held");
}

Test(plan, a_readout_ends_the_exposure_with_its_own_gate) {
    expect_plan(LIVE STILL, "readout = still;", 69450, "69450: 50 pulses, 0 held");
    expect_plan(LIVE STILL, "readout = still;", 1450, "1450: 118 pulses, 0 held");
    expect_plan(LIVE STILL, "readout = still;", 269450, "269450: 50 pulses, 2 held");
}

Test(plan, blades_shut_just_before_the_readout) {
    const char *camera = LIVE STILL "board { mshut_delay = 200us; }";
    const char *plan = "readout = still; mechanical = on;";
    expect_plan(camera, plan, 30000, "30000: 68 pulses, 0 held, close 0:97:150");
    expect_plan(camera, plan, 250001, "250001: 48 pulses, 2 held, close 2:97:151");
    /* Shorter than the blades take: MSHUT goes inactive while the sensor is still being cleared. */
    expect_plan(camera, plan, 500, "500: 98 pulses, 0 held, close 0:97:650");
}

Test(plan, a_strobe_counts_from_the_last_pulse) {
    expect_plan(LIVE, "strobe = 100us..300us;", 50450,
                "50450: 50 pulses, 0 held, on 0:52:150, off 0:54:150");
    expect_plan(LIVE, "strobe = 0us..10ms;", 150450,
                "150450: 50 pulses, 1 held, on 0:51:150, off 1:51:150");
}

/* Lines of 6000 pixels, of which MSHUT and STROBE reach the first 4096. */
#define WIDE                                                                                       \
    PARTS "line wide : l { length = 6000; } field w : f { region { line = wide; } }\n"             \
          "mode m { fields = w; }\n"

Test(plan, positions_move_to_the_nearest_pixel_that_they_reach) {
    /* The exposure begins at line 51, pixel 150. */
    expect_plan(WIDE, "strobe = 4000px..11500px;", 300450,
                "300450: 50 pulses, 0 held, on 0:51:4095, off 0:53:0");
    expect_plan(WIDE, "mechanical = on;", 304000, "303945: 48 pulses, 0 held, close 0:99:4095");
}

Test(plan, planning_leaves_the_resolved_sheet_unchanged) {
    const char *text = format_string(test_arena(), "%s shutter s { exposure = 50000px; }", LIVE);
    const struct sheet_options options = {.chip = builtin_chip("ad9925"),
                                          .stop_after = STAGE_RESOLVE};
    const struct compilation resolved =
        compile(test_arena(), "test.tdl",
                (struct file_contents){.bytes = text, .length = strlen(text)}, &options);
    const struct sheet *sheet = plan_shutters(test_arena(), resolved.sheet, resolved.diagnostics);
    /* 50 pulses expose 50450 pixels, which is the nearest. */
    cr_expect_eq(sheet->shutters.items[0]->schedule.pulses, 50);
    cr_expect_eq(sheet->roundings.count, 1);
    cr_expect_eq(resolved.sheet->shutters.items[0]->schedule.pulses, 0);
    cr_expect_eq(resolved.sheet->roundings.count, 0);
}

Test(plan, measuring_gives_back_what_a_lifted_plan_lacks) {
    struct sheet *sheet =
        (struct sheet *)planned(LIVE, "precise = on; strobe = 0us..300us;", 50000);
    struct shutter *shutter = sheet->shutters.items[0];
    shutter->exposure = (struct exact){0};
    shutter->strobe = (struct waveform){0};
    shutter->precise = (struct number){0};
    measure_shutters(test_arena(), sheet);
    cr_expect_eq(shutter->exposure.value.numerator, 50000);
    cr_expect_eq(shutter->precise.value, 1);
    cr_assert_eq(shutter->strobe.count, 2);
    cr_expect_eq(shutter->strobe.toggles[0].at, 0);
    cr_expect_eq(shutter->strobe.toggles[1].at, 3000);
}

static struct exposure_table table_of(const char *camera) {
    const struct sheet *sheet = build_text(camera, "ad9925").sheet;
    return mode_exposures(test_arena(), sheet, sheet->modes.items[0]);
}

static const char *runs_of(struct exposure_table table) {
    struct text text = {.arena = test_arena()};
    for (size_t index = 0; index < table.runs.count; index++) {
        const struct exposure_run *run = &table.runs.items[index];
        text_format(&text, "%" PRId64 "+%" PRId64 " from %" PRId64 "; ", run->first_pulses,
                    run->count, run->first_exposure);
    }
    text_format(&text, "%s to %s", rational_format(test_arena(), table.shortest, 1),
                rational_format(test_arena(), table.longest, 1));
    return text_string(&text);
}

Test(table, has_a_run_for_each_length_of_line) {
    cr_expect_str_eq(runs_of(table_of(LIVE)), "0+1 from 100000; 1+99 from 99450; 950 to 100725");
    cr_expect_str_eq(runs_of(table_of(UNEVEN)), "0+1 from 151000; 1+48 from 150450; "
                                                "49+50 from 102450; 99+1 from 1450; 0.5 to 151725");
}

Test(table, stops_before_a_line_that_has_no_room_for_the_pulse) {
    /* The next gate pulse ends at 100760, and pulse 98 would fall in the short line. */
    cr_expect_str_eq(
        runs_of(table_of(PARTS "field s : f { last_line = 160; } mode m { fields = s; }")),
        "0+1 from 99160; 1+97 from 98610; 2110 to 99885");
}

Test(table, is_empty_where_no_plan_could_be_met) {
    cr_expect_eq(table_of(PARTS "mode m { fields = f; gates = off; }").runs.count, 0);
    cr_expect_eq(
        table_of(PARTS "field e : f { length = 102; } mode m { fields = f, e; }").runs.count, 0);
}
