/* `ccdtc simulate`, and the report's bands. Netpbm makes the scenes and what is expected of them.
 */
#include "tests/harness/harness.h"

#define CASES "$ROOT/tests/sheets/charge/"

static void make_scene(int width, int height) {
    run_ok("pgmnoise -randomseed 1 %d %d > scene.pgm", width, height);
}

/* The command's picture must be the one that a Netpbm pipeline gives. */
static void expect_picture(const char *arguments, const char *pipeline) {
    const struct outcome outcome =
        run("ccdtc simulate %s -o got.pgm && (%s) | cmp - got.pgm", arguments, pipeline);
    cr_expect_eq(outcome.status, 0, "%s is not %s: %s%s", arguments, pipeline, outcome.out,
                 outcome.err);
}

static void edit_case(const char *name, const char *script) {
    run_ok("sed '%s' " CASES "%s > edited.tdl", script, name);
}

Test(simulate, a_faultless_mode_gives_its_scene_back) {
    static const struct {
        const char *sheet;
        int width;
        int height;
    } cameras[] = {{"good.tdl", 750, 492},
                   {"dump-gate.tdl", 750, 492},
                   {"icx204.tdl", 1034, 779},
                   {"kaf0400.tdl", 768, 512},
                   {"kai11002.tdl", 2017, 2688}};
    for (size_t index = 0; index < COUNT_OF(cameras); index++) {
        make_scene(cameras[index].width, cameras[index].height);
        expect_picture(
            format_string(test_arena(), CASES "%s --crop --scene scene.pgm", cameras[index].sheet),
            "cat scene.pgm");
    }
}

/* The gate is in line 50, and 8 black rows follow. HBLK ends at 250, and 10 dummies follow. */
Test(simulate, the_report_says_where_in_the_lines_the_picture_is) {
    cr_expect_str_eq(run_ok("ccdtc report --json " CASES "good.tdl | jq -c '.modes[0].picture'"),
                     "[{\"field\":0,\"first_line\":59,\"lines\":492,\"first_pixel\":260,"
                     "\"pixels\":750,\"first_row\":0,\"row_step\":1,\"rows_per_line\":1}]\n");
    expect_contains(run_ok("ccdtc report " CASES "good.tdl | tr -s ' '"),
                    " frame 59-550 260 750 0-491\n");
    make_scene(750, 492);
    /* The last 10 columns of each row leave at the start of the next line. */
    expect_picture(
        CASES "good.tdl --scene scene.pgm",
        "pamcut -left 740 scene.pgm | pnmpad -top 60 -bottom 8 -right 250 > wrapped.pgm; "
        "pamcut -width 740 scene.pgm | pnmpad -top 59 -bottom 9 | "
        "pamcat -leftright wrapped.pgm -");
}

Test(simulate, the_report_shows_binned_and_spoilt_lines) {
    expect_contains(run_ok("ccdtc report " CASES "icx418-one-field.tdl"), "2 rows to a line");
    expect_contains(run_ok("ccdtc report " CASES "no-gate.tdl"), "no line carries whole rows");
    /* Line 61 has row 292 and what the skipping left, so the band begins a line later. */
    cr_expect_str_eq(run_ok("ccdtc report --json " CASES "icx204-window.tdl | jq -c "
                            "'.modes[0].picture[0] | [.first_line, .first_row, .lines]'"),
                     "[62,293,199]\n");
}

/* The dummy row and active row 0 are skipped in one line, the second as the H clocks run. */
Test(simulate, a_skipped_row_is_in_no_band) {
    edit_case("good.tdl",
              "s/black_front = 8/dummy = 1/; "
              "s/region image.*/region { start = 51; line = skip; } "
              "region { start = 52; line = gating; } region { start = 53; line = video; }/; "
              "$ a line skip : video { repeat = 2; } mode m { fields = frame; rows = 1..492; }");
    cr_expect_str_eq(run_ok("ccdtc report -Werror --json edited.tdl | jq -c "
                            "'[.modes[0].picture[] | .first_line, .first_row, .lines]'"),
                     "[53,1,491]\n");
}

Test(simulate, two_outputs_read_a_half_each) {
    edit_case("good.tdl", "s/active = 750/active = 1500/; s/^sensor s {/& outputs = 2;/");
    make_scene(1500, 492);
    expect_picture("edited.tdl --crop --scene scene.pgm", "cat scene.pgm");
}

Test(simulate, a_window_keeps_its_rows) {
    edit_case("gate-in-readout.tdl", "$ a mode top { fields = frame; rows = 20..200; }");
    make_scene(750, 492);
    expect_picture("edited.tdl --crop --scene scene.pgm", "pamcut -top 20 -height 180 scene.pgm");
}

Test(simulate, two_fields_are_woven) {
    edit_case("icx418-one-field.tdl",
              "s/ V3 = 600 for 2.5us;//; s/fields = a;/fields = a, b;/; "
              "$ a field b : a { gate { at = 8; V1 = none; V3 = 600 for 2.5us; } }");
    make_scene(768, 494);
    expect_picture("edited.tdl --crop --scene scene.pgm", "cat scene.pgm");
}

Test(simulate, rows_that_are_added_are_brighter_up_to_white) {
    make_scene(768, 494);
    expect_picture(CASES "icx418-one-field.tdl --crop --scene scene.pgm",
                   "pamdeinterlace -takeodd scene.pgm > odd.pgm; "
                   "pamdeinterlace -takeeven scene.pgm | pamarith -add - odd.pgm");
    /* 260 shifts a field: active row 260 meets row 0 of the next picture. */
    make_scene(768, 512);
    expect_picture(CASES "kaf0400-half-rows.tdl --crop --scene scene.pgm",
                   "pamcut -top 260 scene.pgm | pnmpad -bottom 4 > rest.pgm; "
                   "pamcut -height 256 scene.pgm | pamarith -add - rest.pgm");
}

/* 10 ms of a field's 23.333, to the nearest line: 210 becomes 90. */
Test(simulate, a_short_exposure_is_darker) {
    run_ok("pgmmake -maxval 255 0.8235 3 3 > scene.pgm");
    expect_picture(CASES "good.tdl --shutter indoor --crop --scene scene.pgm",
                   "pgmmake -maxval 255 0.353 750 492");
}

Test(simulate, what_gives_no_picture_is_black) {
    static const char *const sheets[] = {"no-gate", "drive-off", "rg-inverted", "sweep-after-gate"};
    for (size_t index = 0; index < COUNT_OF(sheets); index++) {
        expect_picture(format_string(test_arena(), CASES "%s.tdl --crop", sheets[index]),
                       "pgmmake 0 750 492");
    }
    expect_picture(CASES "h-never-runs.tdl", "pgmmake 0 1000 100");
}

Test(simulate, spilt_rows_hold_their_columns_mean) {
    edit_case("good.tdl", "s/V2 = low 90..150/V2 = low 120..150/");
    write_file("scene.pgm", "P2 2 2 255 0 100 200 20");
    expect_picture("edited.tdl --crop --scene scene.pgm",
                   "echo P2 2 1 255 100 60 | pamenlarge -xscale 375 -yscale 492");
}

static const char *level_at(int row, int column) {
    return run_ok("pamcut %d %d 1 1 got.pgm | pamsumm -sum -brief", column, row);
}

Test(simulate, pulses_and_swept_charge_leave_their_marks) {
    run_ok("pgmmake 0 1 1 > black.pgm; pgmmake 1 1 1 > white.pgm");
    run_ok("ccdtc simulate " CASES "substrate-in-picture.tdl --shutter indoor --scene black.pgm "
           "-o got.pgm");
    cr_expect_str_eq(level_at(100, 599), "0\n");
    cr_expect_str_eq(level_at(100, 600), "255\n");
    cr_expect_str_eq(level_at(100, 648), "0\n");
    run_ok("ccdtc simulate " CASES "h-not-emptied.tdl --scene black.pgm -o got.pgm");
    cr_expect_str_eq(level_at(51, 500), "255\n");
    cr_expect_str_eq(level_at(52, 500), "0\n");
    edit_case("good.tdl", "s/pblk = 50..260/pblk = 50..300/");
    run_ok("ccdtc simulate edited.tdl --scene white.pgm -o got.pgm");
    cr_expect_str_eq(level_at(100, 299), "0\n");
    cr_expect_str_eq(level_at(100, 300), "255\n");
}

Test(simulate, a_chip_without_v_clocks_still_has_columns) {
    write_file("line.tdl",
               "chip ad9849; clock { pixel = 24MHz; }\n"
               "sensor { columns { dummy = 10; active = 700; } rows { active = 30; } }\n"
               "line video { length = 1000; hblk = 50..200; }\n");
    make_scene(700, 30);
    expect_picture("line.tdl --scene scene.pgm", "pnmpad -left 210 -right 90 scene.pgm");
    run_ok("sed -i /^sensor/d line.tdl");
    expect_contains(run("ccdtc simulate line.tdl -o got.pgm").err, "drawn as 850 by 480");
}

Test(simulate, neighbouring_rows_of_the_test_chart_differ) {
    run_ok("ccdtc simulate " CASES "good.tdl --crop -o got.pgm");
    cr_expect_str_empty(run_ok("tail -c 369000 got.pgm | od -An -v -w750 | uniq -d"));
}

Test(scenes, every_form_gives_the_same_picture) {
    static const char *const forms[] = {"pnmtopng",
                                        "pnmtopng -interlace",
                                        "pnmtopng -gamma 1.0",
                                        "pnmtoplainpnm",
                                        "pamdepth 65535",
                                        "pamdepth 65535 | pnmtopng -force",
                                        "pamdepth 1020",
                                        "pgmtoppm white | pnmtopng -force",
                                        "pnmtopng -force -alpha scene.pgm",
                                        "pamenlarge 3",
                                        "sed '1 a # A comment.'"};
    make_scene(750, 492);
    for (size_t index = 0; index < COUNT_OF(forms); index++) {
        run_ok("cat scene.pgm | %s > other", forms[index]);
        expect_picture(CASES "good.tdl --crop --scene other", "cat scene.pgm");
    }
    run_ok("ccdtc simulate " CASES "good.tdl --crop --scene scene.pgm -f png -o - | pngtopnm | "
           "cmp - scene.pgm");
}

static void expect_refused(const char *arguments, int status, const char *words) {
    const struct outcome outcome =
        run("echo old > got.png; ccdtc simulate -o got.png %s", arguments);
    cr_expect_eq(outcome.status, status, "%s: %s", arguments, outcome.err);
    expect_contains(outcome.err, words);
    cr_expect_str_eq(read_file("got.png").bytes, "old\n");
}

Test(scenes, a_damaged_or_oversized_one_is_refused) {
    static const char *const scenes[][2] = {
        {"head -c 1000 scene.pgm", "ends before its last pixel"},
        {"pnmtopng scene.pgm | head -c 1000", "damaged PNG: it ends too soon"},
        {"pnmtopng scene.pgm | tr 'a' 'b'", "damaged PNG"},
        {"echo P2 2 1 100 7 101", "row 0, column 1 has no level from 0 to 100"},
        {"echo P2 2 1 100 7 1x", "has no level"},
        {"echo P5 0 1 255", "its header"},
        {"echo P5 99999999999999999999999 1 255", "its header"},
        {"echo P5 16385 1 255", "is 16385 by 1 pixels; the most is 16384 pixels on a side"},
        {"pbmmake 10001 10000 | pnmtopng", "100 million in all"},
        {"echo GIF89a", "neither a PNG nor a PGM"},
        {"true", "neither a PNG nor a PGM"}};
    make_scene(100, 100);
    for (size_t index = 0; index < COUNT_OF(scenes); index++) {
        run_ok("%s > bad", scenes[index][0]);
        expect_refused(CASES "good.tdl --scene bad", 2, scenes[index][1]);
    }
    expect_refused(CASES "good.tdl --scene got.png", 2, "is the scene, and is not overwritten");
    expect_refused(CASES "good.tdl --scene absent", 2, "cannot read 'absent'");
}

Test(simulate, refuses_what_it_cannot_draw) {
    expect_refused(CASES "good.tdl -f gif", 2, "simulate writes png and pgm");
    expect_refused(CASES "good.tdl --mode other", 2, "choose frame");
    expect_refused(CASES "good.tdl -D ROWS=4000", 1, "[sweep-overrun]");
    edit_case("good.tdl", "s/active = 492/active = 20000/");
    expect_refused("edited.tdl", 2, "the sensor is 800 by 20008 pixels");
    write_file("line.tdl", "chip ad9849; clock { pixel = 24MHz; }\n"
                           "line video { length = 1000; hblk = external; }\n");
    expect_refused("line.tdl", 2, "HBLK comes from outside");
    cr_expect_eq(run("ccdtc simulate " CASES "good.tdl").status, 2);
}

Test(simulate, the_readmes_pictures_are_current) {
    run_ok("for pair in good:right gate-in-readout:wrong; do\n"
           "  ccdtc simulate " CASES "${pair%%:*}.tdl -o got.pgm &&\n"
           "  pngtopnm $ROOT/docs/images/picture-${pair#*:}.png | cmp - got.pgm || exit; done");
}
