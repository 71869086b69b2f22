/* Regions sized in lines and rows, fields in time, and positions from HD. Each sheet must give the
 * same writes as one whose numbers were worked out by hand. */
#include "tests/harness/harness.h"

/* A line takes 100 us. A shift takes 80 pixels, and its last edge is at 71. */
#define PATTERN                                                                                    \
    "clock { pixel = 10MHz; }\n"                                                                   \
    "pattern shift { length = 80; V1 = low 11..41; V2 = low 31..61; V3 = high 1..51;"              \
    " V4 = high 21..71; }\n"
#define CAMERA                                                                                     \
    "chip ad9925;\n" PATTERN "line video { length = 1000; pattern = shift; hblk = 1..400; }\n"

static void expect_same_writes(const char *common, const char *sheet, const char *by_hand) {
    write_file("a.tdl", format_string(test_arena(), "%s%s", common, sheet));
    write_file("b.tdl", format_string(test_arena(), "%s%s", common, by_hand));
    cr_expect_str_eq(run_ok("ccdtc build -f hex -o - - < a.tdl"),
                     run_ok("ccdtc build -f hex -o - - < b.tdl"), "%s", sheet);
}

static void expect_holds(const char *sheet) {
    build_text(format_string(test_arena(), CAMERA "%s", sheet), NULL);
}

Test(layout, sizes_give_the_starts_and_the_length) {
    expect_same_writes(CAMERA "line pair : video { repeat = 2; }\n",
                       "field f { region a { lines = 3; line = video; }"
                       " region b { rows = 20; line = pair; } region { rows = 7; line = video; }"
                       " gate { at = b.end; V1 = 500..540; } }",
                       "field f { length = 20; region { line = video; }"
                       " region { start = 3; line = pair; } region { start = 13; line = video; }"
                       " gate { at = 13; V1 = 500..540; } }");
}

/* 300 shifts fill 24 lines, but the last edge would lie 9 pixels from the end, where the AD9925
 * allows none. 110 shifts take 8.8 lines. */
Test(layout, a_sweep_takes_its_repeats_from_its_rows) {
    expect_same_writes(CAMERA,
                       "line dump : video { }\n"
                       "field f { region { rows = 300; line = dump; sweep = on; }"
                       " region { rows = 110; line = dump; sweep = on; }"
                       " region { lines = 5; line = video; } }",
                       "line a : video { repeat = 300; } line b : video { repeat = 110; }\n"
                       "field f { length = 39; region { line = a; sweep = on; }"
                       " region { start = 25; line = b; sweep = on; }"
                       " region { start = 34; line = video; } }");
}

/* Half of each line is held, so 110 shifts take 17.6 lines. */
Test(layout, a_hold_lengthens_a_sweep) {
    expect_holds("line dump : video { hold = 400..900; }"
                 "field f { region { rows = 110; line = dump; sweep = on; } }"
                 "assert f.length == 18;");
}

Test(layout, a_shift_moves_a_row_for_each_gated_phase) {
    const char *const fields = "field a { region { rows = 20; line = video; }"
                               " gate { at = 0; V1 = 500..540; } }"
                               "field b : a { gate { V1 = none; V2 = 500..540; } }";
    const char *const cases[] = {
        "mode m { fields = a; } assert a.length == 20;",
        "mode m { fields = a, b; } assert a.length == 10;",
        "sensor { gates = V1, V2; } mode m { fields = a; } assert a.length == 10;"};
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        expect_holds(format_string(test_arena(), "%s%s", fields, cases[index]));
    }
}

/* From line 1, the lines move 3, 1, 3, 1, 3 rows. */
Test(layout, rows_follow_odd_and_even_lines) {
    expect_holds(
        "line mixed : video { odd { repeat = 3; } }"
        "field f { region { lines = 1; line = video; } region r { rows = 11; line = mixed; } }"
        "assert f.r.lines == 5 && f.r.end == 6;");
}

/* 1/60 s is 166667 pixels. After 10 lines of 1000, lines of 700 fill 223.8. */
Test(layout, the_last_region_brings_a_time_nearest) {
    expect_holds("line idle { length = 700; }"
                 "field f { length = 1s / 60; region { lines = 10; line = video; }"
                 " region rest { line = idle; } }"
                 "field g : f { last_line = 1400; } field h : f { length = 10ms; }"
                 "assert f.length == 234 && f.rest.lines == 224 && g.length == 233;"
                 "assert h.rest.end == 139; mode m { fields = f, g, h; }");
}

Test(layout, a_copy_reads_its_own_regions) {
    expect_holds("field a { region gated { lines = 5; line = video; }"
                 " gate { at = gated.end - 1; V1 = 500..540; } }"
                 "field b : a { region first { lines = 2; line = video; }"
                 " region gated : first { rows = 7; } }"
                 "assert a.gate.at == 4 && b.gate.at == 8 && b.length == 9;"
                 "mode m { fields = a, b; }");
}

Test(layout, rows_stand_for_a_plain_count) {
    expect_holds("sensor s { rows { dummy = 1; black_front = 2; active = 4; black_rear = 3; }"
                 " columns { dummy = 5; active = 100; dummy_rear = 7; } }"
                 "line all : video { repeat = s.rows.active; start = 2 + s.rows.total * 3px; }"
                 "field f { region { lines = 2; line = all; } }"
                 "assert s.columns.total == 112px && all.repeat == 4 && all.start == 32;"
                 "assert s.rows.total * video.duration == 1ms && 1ms / s.rows.total == 100us;"
                 "assert ceil(s.rows.active * 0.11us) == 5px;");
}

/* The AD9925's counter starts 23 clocks after HD (Figure 69), and the AD9849's 6 (Figure 13). */
Test(origin, takes_off_the_delay_of_the_counter) {
    expect_same_writes(
        "chip ad9925; clock { pixel = 10MHz; } sync { role = slave; }\n",
        "sync { origin = hd; } pattern p { V1 = low 50..90; } substrate { pulse = 100..130; }"
        "line a { length = 1000; pattern = p; hblk = ..200; clpob = 950..1000; pblk = "
        "23..a.hblk.end; }"
        "line b : a { start = 100; odd { hblk = 40..300; } }"
        "field f { length = 9; region { line = a; } region { start = 1; line = b; }"
        " gate { at = 0; V1 = 500..540; } }",
        "pattern p { length = 91; V1 = low 27..67; } substrate { pulse = 77..107; }"
        "line a { length = 1000; pattern = p; hblk = ..177; clpob = 927..977; pblk = 0..177; }"
        "line b : a { start = 100; odd { hblk = 17..277; } }"
        "field f { length = 9; region { line = a; } region { start = 1; line = b; }"
        " gate { at = 0; V1 = 477..517; } }");
    expect_same_writes(
        "chip ad9849; clock { pixel = 10MHz; }\n",
        "sync { origin = hd; } line a { length = 1000; hblk = 10..200; clpob = 900 for 30; }",
        "line a { length = 1000; hblk = 4..194; clpob = 894..924; }");
}

Test(origin, changes_nothing_in_a_master) {
    expect_same_writes(CAMERA "field f { length = 9; region { line = video; } }",
                       "sync { origin = hd; }", "");
}
