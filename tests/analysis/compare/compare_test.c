/* Each test changes one thing in a camera, and says all that the comparison should then find. */
#include "compiler/analysis/compare/compare.h"
#include "tests/harness/harness.h"

#include <string.h>

static const char camera[] =
    "chip ad9925;\n"
    "clock { pixel = 10MHz; } sync { hd = 0..50; } afe { gain = 12dB; }\n"
    "horizontal { H1 = high 0..24; } substrate { pulse = 100..150; }\n"
    "pattern shift { length = 100; V1 = low 10..40; V2 = high 20..50; }\n"
    "line readout { length = 1000; pattern = shift; repeat = 2; hblk = 1..300; clpob = 25..50; }\n"
    "field frame { length = 100; region { line = readout; } gate { at = 1; V1 = 500..600; } }\n"
    "mode live { fields = frame; }\n";

/* A sheet with one piece of its text replaced; "" stands for its end. */
static const char *edited(const char *text, const char *from, const char *to) {
    const char *place = *from == '\0' ? text + strlen(text) : strstr(text, from);
    cr_assert_not_null(place, "no %s", from);
    return format_string(test_arena(), "%.*s%s%s", (int)(place - text), text, to,
                         place + strlen(from));
}

static const char *differences_of(const char *older, const char *newer) {
    struct differences differences =
        compare_sheets(test_arena(), build_text(older, NULL).sheet, build_text(newer, NULL).sheet);
    struct text text = {.arena = test_arena()};
    for (size_t index = 0; index < differences.list.count; index++) {
        text_format(&text, "%s%s", index > 0 ? "\n" : "",
                    differences.list.items[index].description);
    }
    return text_string(&text);
}

static void expect_between(const char *older, const char *newer, const char *expected) {
    const char *found = differences_of(older, newer);
    cr_expect_str_eq(found, expected, "found:\n%s\nexpected:\n%s", found, expected);
}

static void expect_edit(const char *text, const char *from, const char *to, const char *expected) {
    expect_between(text, edited(text, from, to), expected);
}

static void expect_same(const char *older, const char *newer) {
    expect_between(older, newer, "");
    expect_between(newer, older, "");
}

Test(same, whatever_the_names_and_their_order) {
    const char *two = edited(camera, "",
                             "field half : frame { length = 50; } mode fast { fields = half; }\n"
                             "shutter a { mode = live; exposure = 5ms; }\n"
                             "shutter b { mode = fast; exposure = 2ms; }\n");
    const char *other = edited(camera, "mode live { fields = frame; }",
                               "mode slow { fields = frame; }\n"
                               "field top : frame { length = 50; } mode quick { fields = top; }\n"
                               "shutter y { mode = quick; exposure = 2.01ms; }\n"
                               "shutter x { mode = slow; exposure = 5ms; }\n");
    expect_same(two, other);
}

Test(same, however_it_is_cut_up) {
    expect_same(camera, edited(edited(camera, "repeat = 2;", "start = 5;"),
                               "length = 100; V1 = low 10..40; V2 = high 20..50;",
                               "V1 = low 5..35, 105..135; V2 = high 15..45, 115..145;"));
    expect_same(camera, edited(camera, "region { line = readout; }",
                               "region { line = readout; } region { start = 7; line = readout; }"));
    expect_same(camera, edited(camera, "fields = frame", "fields = frame, frame, frame"));
    expect_same(edited(camera, "25..50", "0..50"), edited(camera, "25..50", "..50"));
    expect_same(camera, edited(camera, "high 0..24", "low 24..0"));
}

#define SWEPT(repeat)                                                                              \
    "region { line = readout; } region { start = 4; line = fast; " repeat " }"                     \
    "region { start = 7; line = readout; } gate { at = 1; V1 = 500..600; } }\n"                    \
    "pattern long : shift { length = 1000; }"                                                      \
    "line fast : readout { pattern = long; repeat = "

static const char *with_sweep(const char *ending) {
    return edited(camera, "region { line = readout; } gate { at = 1; V1 = 500..600; } }", ending);
}

Test(same, a_sweep_and_the_lines_that_do_as_it_does) {
    expect_same(with_sweep(SWEPT("sweep = on;") "3; }"), with_sweep(SWEPT("") "1; }"));
}

Test(same, in_what_cannot_reach_the_pins) {
    const char *slave = edited(camera, "hd = 0..50;", "role = slave; hd = 0..50;");
    expect_same(slave, edited(slave, "0..50", "0..60"));
    expect_same(camera,
                edited(camera, "", "sensor { min_gate = 1us; } line spare { length = 50; }"));
}

Test(lines, name_the_edge_that_moved) {
    expect_edit(camera, "25..50", "25..51", "line readout: CLPOB ends at 51, was 50");
    expect_edit(camera, "high 20..50", "high 21..50",
                "line readout: V2 rises at 21, was 20\nline readout: V2 rises at 121, was 120");
    expect_edit(camera, "length = 1000", "length = 1001",
                "line readout: length is 1001 pixels, was 1000");
    expect_edit(camera, "0..50", "0..60", "mode live: HD ends at 60, was 50");
}

Test(lines, point_to_the_newer_sheet) {
    struct compilation newer = build_text(edited(camera, "25..50", "25..51"), NULL);
    struct differences differences =
        compare_sheets(test_arena(), build_text(camera, NULL).sheet, newer.sheet);
    cr_assert_eq(differences.list.count, 1);
    cr_expect_str_eq(sources_quote(newer.diagnostics->sources, differences.list.items[0].span),
                     "51");
}

Test(lines, list_ranges_where_their_number_differs) {
    expect_edit(camera, "clpob = 25..50;", "",
                "line readout: CLPOB is inactive, was active in 25..50");
    expect_edit(camera, "25..50", "..50",
                "line readout: CLPOB is active in ..50, was active in 25..50");
    const char *one_pin = edited(camera, " V2 = high 20..50;", "");
    expect_edit(one_pin, "repeat = 2; hblk", "repeat = 5; hblk",
                "line readout: V1 is low in 10..40, 110..140, 210..240, 310..340 and so on "
                "(10 edges), was low in 10..40, 110..140");
    expect_edit(edited(one_pin, "repeat = 2", "repeat = 3"), "hblk", "start = 1; hblk",
                "line readout: V1 falls at 11, was 10\nline readout: V1 rises at 41, was 40\n"
                "line readout: V1 falls at 111, was 110\nline readout: V1 rises at 141, was 140\n"
                "line readout: V1 has 2 later edges moved as well");
}

Test(lines, have_the_levels_at_which_the_h_clocks_stop) {
    expect_edit(camera, "1..300", "high 1..300", "line readout: H1 stops high at 1, was low");
    expect_edit(camera, "1..300;", "1..300; h3_level = high;",
                "line readout: H3 stops high at 1, was low");
    expect_edit(camera, "1..300;", "1..300; h3_level = low;", "");
}

Test(fields, say_which_lines_differ) {
    expect_edit(camera, "hblk = 1..300;", "odd { hblk = 1..301; } even { hblk = 1..300; }",
                "field frame, odd lines 1..100: HBLK ends at 301, was 300");
    expect_edit(camera, "12dB;", "12dB; clamp_skip = 4..9;",
                "field frame, lines 4..9: CLPOB is inactive, was active in 25..50");
    expect_edit(camera, "12dB;", "12dB; clamp_skip = 4, 9;",
                "field frame, 2 of lines 4..10: CLPOB is inactive, was active in 25..50");
    expect_edit(camera, "at = 1", "at = 2",
                "field frame, line 1: GATE_V1 is inactive, was active in 500..600\n"
                "field frame, line 2: GATE_V1 is active in 500..600, was inactive");
    expect_edit(camera, "{ length = 100; region", "{ length = 101; last_line = 900; region",
                "field frame: length is 101 lines, was 100\n"
                "field frame, line 100: length is 900 pixels, was 1000");
}

Test(fields, a_shorter_sweep_differs_once) {
    expect_between(with_sweep(SWEPT("sweep = on;") "3; }"), with_sweep(SWEPT("sweep = on;") "1; }"),
                   "field frame: the sweep from line 4 has 1 shift, was 3");
}

Test(fields, sweeps_that_are_nearly_alike_are_still_unfolded) {
    const char *sheet = with_sweep(SWEPT("sweep = on;") "2; }");
    const char *const edits[][3] = {
        {"long : shift { length = 1000;", "long : shift { length = 900;", "line 4: V1 is low"},
        {"long : shift {", "long : shift { V1 = low 10..41;", "line 4: V1 rises at 41, was 40"},
        {"pattern = long;", "pattern = long; start = 1;", "line 4: V1 falls at 11, was 10"},
        {"pattern = long;", "pattern = long; hold = 45..47;", "line 4: V2 falls at 52, was 50"},
        {"pattern = long;", "pattern = long; mask = 15..55;", "line 4: V2 is low"},
        {"start = 4;", "start = 3;", "line 3: V1 is low in 10..40, was"},
        {"at = 1;", "at = 1; again = 6; pattern = shift; start = 700;", "has 3 shifts, was 2"}};
    expect_same(sheet, sheet);
    for (size_t index = 0; index < COUNT_OF(edits); index++) {
        expect_contains(differences_of(sheet, edited(sheet, edits[index][0], edits[index][1])),
                        edits[index][2]);
    }
}

Test(modes, come_and_go) {
    const char *more = edited(camera, "", "mode fast { fields = frame; sync { vd = 0..2; } }");
    expect_between(camera, more, "mode fast is new");
    expect_between(more, camera, "mode fast is gone");
    expect_edit(
        camera, "mode live { fields = frame; }",
        "field other : frame { length = 99; } mode both { fields = frame, other; }",
        "field other: length is 99 lines, was 100\nmode both: the cycle has 2 fields, was 1");
    expect_edit(camera, "100..150", "100..151",
                "mode live: the substrate pulse is 100..151, was 100..150");
}

Test(plans, differ_in_their_pulses_and_so_in_their_exposure) {
    const char *plan = edited(camera, "", "shutter s { exposure = 50450px; }");
    expect_edit(plan, "50450", "52450",
                "shutter s, lines 50..52: SUBSTRATE is inactive, was active in 100..150\n"
                "shutter s: the exposure is 5.245 ms (52450 px), was 5.045 ms (50450 px)");
    expect_edit(plan, "50450", "150450",
                "shutter s: it takes one picture, where the old one runs in every field\n"
                "shutter s: the exposure is 15.045 ms (150450 px), was 5.045 ms (50450 px)");
    expect_edit(plan, "25..50", "25..51", "line readout: CLPOB ends at 51, was 50");
}

Test(plans, differ_in_their_fields) {
    const char *plan =
        edited(camera, "",
               "mode still { fields = frame, frame; }\n"
               "shutter s { exposure = 250450px; readout = still; vsub = readout; }");
    expect_edit(plan, "250450", "350450",
                "shutter s: it holds 3 fields, was 2\n"
                "shutter s: the exposure is 35.045 ms (350450 px), was 25.045 ms (250450 px)");
    expect_edit(plan, "vsub = readout;", "vsub = readout; keep_vsub = on;",
                "shutter s, field 5: VSUB is active, was inactive");
    expect_edit(plan, "vsub = readout;", "vsub = readout; silence_sync = on;",
                "shutter s, field 1: HD is inactive, was active in ..50\n"
                "shutter s, field 1, line 0: VD is inactive, was active");
    expect_edit(edited(plan, "vsub = readout;", ""), "readout = still", "readout = live",
                "shutter s: the readout has 1 field, was 2\nshutter s: readout is live, was still");
}

Test(settings, are_given_in_the_sheets_terms) {
    expect_edit(camera, "12dB", "13dB", "afe: gain is 12.98 dB, was 12 dB");
    expect_edit(camera, "high 0..24;", "high 0..24; shd = 2; retime = on; RG = high 40..4;",
                "horizontal: RG is high 40..4, was high 0..12\nhorizontal: shd is 2, was 0\n"
                "horizontal: retime is on, was off");
    expect_edit(camera, "10MHz", "12MHz", "clock: pixel is 12 MHz, was 10 MHz");
    expect_edit(camera, "10MHz;", "10MHz; input = 20MHz;", "clock: input is 20 MHz, was 10 MHz");
}

static const char horizontal_only[] =
    "chip ad9849; clock { pixel = 10MHz; }\n"
    "line a { length = 1000; hblk = 1..300; clpob = 25..50; } line b : a { clpob = none; }\n"
    "field f { length = 100; region { line = b; } region { start = 10; line = a; } }\n";

Test(outside_timing, has_no_lengths_but_has_region_starts) {
    expect_same(horizontal_only,
                edited(edited(horizontal_only, "length = 100;", "length = 11;"), "1000", "400"));
    expect_edit(horizontal_only, "start = 10", "start = 12",
                "field f, lines 10..12: CLPOB is inactive, was active in 25..50");
}

Test(outside_timing, has_external_signals) {
    const char *line = "chip ad9849; clock { pixel = 10MHz; }\n"
                       "line a { length = 1000; hblk = low external; clpob = 25..50; }";
    expect_edit(line, "25..50", "external", "line a: CLPOB is external, was active in 25..50");
    expect_edit(line, "low", "high",
                "line a: HBLK is external with H1 high, was external with H1 low");
    expect_edit(line, "", "board { hblk = high; clpob = high; }", "board: hblk is high, was low");
}

Test(chips, compare_by_what_they_share) {
    const char *shared = edited(edited(camera, "hblk = 1..300", "hblk = 0..300"),
                                "afe { gain = 12dB; }", "afe { gain = 12dB; black_level = 32; }");
    const char *found = differences_of(shared, edited(shared, "ad9925", "ad9937"));
    expect_lacks(found, "gain");
    expect_lacks(found, "black_level");
    expect_lacks(found, "line");
    expect_lacks(found, "GATE");
    const char *other = edited(shared, "ad9925", "ad9937");
    const char *slow = edited(shared, "H1 = high 0..24;", "hblk_divider = 2;");
    expect_contains(differences_of(slow, other),
                    "horizontal: hblk_divider was 2; the AD9937 has no such setting");
    expect_contains(differences_of(other, slow),
                    "horizontal: hblk_divider is 2; the AD9937 had no such setting");
}

Test(chips, special_h_patterns_count_where_a_line_uses_them) {
    const char *sheet = "chip ad9937; clock { pixel = 10MHz; } pattern p { V1 = high; }\n"
                        "memory m { LM = high 5..55; } special_h { H1A = low, 0b110100; }\n"
                        "line l { length = 1000; hblk = 0..900; memory = m; special_h = on; }\n"
                        "field f { length = 4; region { line = l; } }\n";
    expect_edit(sheet, "low, 0b110100", "high, 0b110101",
                "special_h: H1A is high, 0b110101, was low, 0b110100");
    expect_edit(sheet, "5..55;", "6..55;", "line l: LM rises at 6, was 5");
}

Test(modes, the_first_is_the_one_that_init_starts) {
    const char *half = "field half : frame { length = 50; } mode fast { fields = half; }\n";
    expect_between(edited(camera, "", half),
                   edited(camera, "mode live", format_string(test_arena(), "%s mode live", half)),
                   "init: it starts in mode fast, was live");
}

Test(modes, keep_a_substrate_pulse_for_the_exposure_setter) {
    expect_edit(camera, "substrate { pulse = 100..150; }", "",
                "mode live: the substrate pulse is none, was 100..150");
    expect_edit(camera, "100..150;", "100..150; suppress = 3;",
                "mode live: the substrate pulses are suppressed for 3 lines, was 0");
}

Test(sweeps, give_their_counts_of_shifts) {
    const char *swept =
        edited(camera, "region { line = readout; } gate { at = 1; V1 = 500..600; } }",
               "region { line = readout; } region { start = 4; line = fast; sweep = on; } }\n"
               "line fast : readout { repeat = 499; }");
    expect_edit(swept, "499", "500", "field frame: the sweep from line 4 has 500 shifts, was 499");
}
