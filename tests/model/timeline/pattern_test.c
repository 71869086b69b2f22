/* How patterns unfold. Lines are 1000 pixels long, so a time reads as a line and a pixel. */
#include "tests/model/timeline/edges.h"

static const char *sheet_with(const char *pattern, const char *line, const char *field) {
    return format_string(test_arena(),
                         "pattern p { %s }\n"
                         "line l { length = 1000; pattern = p; %s }\n"
                         "line rest { length = 1000; }\n"
                         "field f { length = 10; %s }\n",
                         pattern, line, *field != '\0' ? field : "region { line = l; }");
}

static const struct timeline *unfolded(const char *pattern, const char *line, const char *field) {
    return first_mode("ad9925", sheet_with(pattern, line, field));
}

#define PULSE "length = 100; V1 = high 10..40; "

Test(pattern, repeats_from_its_start) {
    const struct timeline *timeline =
        unfolded(PULSE "V2 = low 20..30;", "start = 5; repeat = 3;", "");
    EXPECT_EDGES(timeline, V(1), 0, 1, "0: 15 45 115 145 215 245");
    EXPECT_EDGES(timeline, V(2), 9, 10, "1: 25 35 125 135 225 235");
    EXPECT_EDGES(timeline, V(3), 0, 10, "0:");
}

Test(pattern, odd_and_even_lines_differ) {
    const struct timeline *timeline =
        unfolded(PULSE, "odd { repeat = 2; hblk = 1..9; } even { repeat = 0; hblk = 2..8; }", "");
    EXPECT_EDGES(timeline, V(1), 0, 3, "0: 1010 1040 1110 1140");
    EXPECT_EDGES(timeline, SIGNAL_HBLK, 3, 5, "0: 1 9 1002 1008");
}

Test(pattern, each_repetition_and_line_begins_at_the_start_level) {
    const struct timeline *timeline = unfolded("length = 100; V1 = high 30..;", "repeat = 2;", "");
    EXPECT_EDGES(timeline, V(1), 0, 2, "0: 30 100 130 1000 1030 1100 1130");
    const struct trace *trace =
        &timeline->fields.items[0]->runs.items[0].shapes[EVEN]->traces[V(1)];
    cr_assert_eq(trace->count, 3);
    cr_expect(trace->edges[1].is_jump && !trace->edges[1].level);
    cr_expect_eq(trace->edges[2].repetition, 1);
}

Test(pattern, a_line_without_one_rests_as_the_first_pattern_starts) {
    const struct timeline *timeline = unfolded(
        PULSE "V2 = low 20..30;", "", "region { line = l; } region { start = 1; line = rest; }");
    EXPECT_EDGES(timeline, V(1), 0, 10, "0: 10 40");
    EXPECT_EDGES(timeline, V(2), 0, 10, "1: 20 30");
}

Test(pattern, a_mask_skips_toggles_and_later_ones_still_flip) {
    EXPECT_EDGES(unfolded(PULSE, "repeat = 3; mask = 110..141;", ""), V(1), 0, 1,
                 "0: 10 40 210 240");
    /* 110 is skipped, so 140 rises, and the third repetition jumps back. */
    EXPECT_EDGES(unfolded(PULSE, "repeat = 3; mask = 110..140;", ""), V(1), 0, 1,
                 "0: 10 40 140 200 210 240");
}

Test(pattern, a_hold_delays_what_follows) {
    const struct timeline *timeline =
        unfolded(PULSE "V7 = high 10..40;", "repeat = 2; hold = 40..47, 120..130;", "");
    EXPECT_EDGES(timeline, V(1), 0, 1, "0: 10 47 117 157");
    EXPECT_EDGES(timeline, V(7), 0, 1, "0: 10 47 117 157");
}

Test(pattern, v7_and_v8_have_their_own_counter) {
    const struct timeline *timeline =
        unfolded(PULSE "V8 = high 1..3; v78_length = 10;",
                 "hold = 20..520; v78_hold = off; v78_start = 100; v78_repeat = 3;", "");
    EXPECT_EDGES(timeline, V(1), 0, 1, "0: 10 540");
    EXPECT_EDGES(timeline, V(8), 0, 1, "0: 101 103 111 113 121 123");
}

#define SWEEP(more)                                                                                \
    "region { line = rest; } region { start = 2; line = l; sweep = on; " more " }"                 \
    "region { start = 5; line = rest; }"

Test(pattern, a_sweep_runs_across_line_ends) {
    const struct timeline *timeline =
        unfolded("length = 700; V1 = high 200..500;", "start = 100; repeat = 4;", SWEEP(""));
    EXPECT_EDGES(timeline, V(1), 0, 10, "0: 2300 2600 3000 3300 3700 4000 4400 4700");
    EXPECT_EDGES(timeline, V(1), 3, 4, "1: 300 700");
}

Test(pattern, a_hold_stops_a_sweep_in_every_line) {
    const struct timeline *timeline =
        unfolded("length = 700; V1 = high 200..500;", "repeat = 3; hold = 300..400;", SWEEP(""));
    /* The counter gains 900 a line: it reaches 900 at 1000, 1200 at 1400 and 1900 at 2100. */
    EXPECT_EDGES(timeline, V(1), 2, 5, "0: 200 600 1000 1400 1800 2100");
}

Test(pattern, a_multiplied_pattern_runs_once_in_pixels) {
    const struct timeline *timeline =
        unfolded("V1 = high 400..2400;", "start = 7;", SWEEP("multiplier = 8;"));
    EXPECT_EDGES(timeline, V(1), 0, 10, "0: 2407 4407");
}

#define SECOND "pattern second { V1 = high 5..15; V2 = low 20..30; V3 = high; }\n"

Test(pattern, a_second_one_runs_in_each_gate_line) {
    const struct timeline *timeline = first_mode(
        "ad9925",
        format_string(test_arena(), "%s" SECOND,
                      sheet_with(PULSE "V2 = high;", "",
                                 "region { line = l; } gate { at = 1; again = 3; V2 = 600..650; "
                                 "pattern = second; start = 500; }")));
    EXPECT_EDGES(timeline, V(1), 1, 3, "0: 10 40 505 515 1010 1040");
    EXPECT_EDGES(timeline, V(2), 0, 10, "1: 1520 1530 3520 3530");
    EXPECT_EDGES(timeline, V(3), 0, 10, "0: 1500 2000 3500 4000");
    EXPECT_EDGES(timeline, GATE(timeline, "V2"), 0, 10, "0: 1600 1650 3600 3650");
}

Test(pattern, a_second_one_joins_a_sweep) {
    const struct timeline *timeline = first_mode(
        "ad9925", format_string(test_arena(), "%s" SECOND,
                                sheet_with(PULSE "V2 = high; V3 = high;", "",
                                           SWEEP("") "gate { at = 3; V2 = 600..650; "
                                                     "pattern = second; start = 500; }")));
    EXPECT_EDGES(timeline, V(1), 0, 10, "0: 2010 2040 3505 3515");
}

Test(pattern, repetitions_past_the_end_are_not_unfolded) {
    const struct timeline *timeline =
        faulty_mode("ad9925", sheet_with(PULSE, "repeat = 4095;", ""));
    const struct trace *trace =
        &timeline->fields.items[0]->runs.items[0].shapes[EVEN]->traces[V(1)];
    cr_assert_eq(trace->count, 22);
    cr_expect_eq(trace->edges[21].pixel, 1040);
    EXPECT_EDGES(
        timeline, V(1), 9, 10,
        "0: 10 40 110 140 210 240 310 340 410 440 510 540 610 640 710 740 810 840 910 940");
}

Test(pattern, toggles_out_of_order_flip_as_the_counter_meets_them) {
    const struct timeline *timeline =
        faulty_mode("ad9925", sheet_with(PULSE, "hblk = 50..60, 20..30, 30..45;", ""));
    cr_expect(timeline->fields.items[0]->runs.items[0].shapes[EVEN]->traces[SIGNAL_HBLK].unordered);
    EXPECT_EDGES(timeline, SIGNAL_HBLK, 0, 1, "0: 20 45 50 60");
}

Test(pattern, the_line_memory_pulses_from_each_start) {
    const struct timeline *timeline =
        first_mode("ad9937", "pattern p { V1 = high; }\n"
                             "memory m { length = 100; LM = high 5..55; special_start = 87; }\n"
                             "special_h { H1A = low, 1, 2; }\n"
                             "line rest { length = 1000; hblk = 0..900; }\n"
                             "line l : rest { memory = m; memory_start = 100, 600;\n"
                             "                memory_repeat = 2; special_h = on; }\n"
                             "field f { length = 4; region { line = rest; }\n"
                             "          region { start = 1; line = l; } }\n");
    EXPECT_EDGES(timeline, SIGNAL_LM, 0, 2, "0: 1105 1155 1205 1255 1605 1655 1705 1755");
    EXPECT_EDGES(timeline, SIGNAL_SPECIAL_H, 0, 2, "0: 1187 1300 1687 1800");
}
