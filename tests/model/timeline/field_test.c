/* What changes from line to line, and from field to field. */
#include "tests/model/timeline/edges.h"

#define LINES                                                                                      \
    "pattern p { V1 = high; V3 = high; }\n"                                                        \
    "line l { length = 1000; pattern = p; hblk = 0..100; pblk = 20..120; clpob = 200..230; }\n"

Test(field, regions_and_the_last_line_set_the_lengths) {
    const struct timeline *timeline =
        first_mode("ad9925", LINES "line wide : l { length = 5000; }\n"
                                   "sync { hd = 0..10; vd = 0..2; }\n"
                                   "field a { length = 5; last_line = 700; region { line = l; }\n"
                                   "          region { start = 2; line = wide; } }\n"
                                   "field b { length = 3; region { line = l; } }\n"
                                   "mode m { fields = a, b; }\n");
    cr_expect_eq(timeline_line_count(timeline), 8);
    cr_expect_eq(timeline_line_start(timeline, 4), 12000);
    cr_expect_eq(timeline_line_start(timeline, 6), 13700);
    cr_expect_eq(timeline_line_start(timeline, 8), 15700);
    EXPECT_EDGES(timeline, SIGNAL_HD, 3, 6, "1: 10 5000 5010 5700 5710");
    EXPECT_EDGES(timeline, SIGNAL_VD, 0, 8, "1: 2000 12700 14700");
}

Test(field, equal_lines_share_a_shape) {
    const struct timeline *timeline =
        first_mode("ad9925", LINES "field f { length = 4000; region { line = l; }\n"
                                   "          gate { at = 10; V1 = 500..600; } }\n");
    const struct field_timeline *field = timeline->fields.items[0];
    /* VD, the lines before the gate, the gate, those after it, the last. */
    cr_assert_eq(field->runs.count, 5);
    cr_expect_eq(field->runs.items[1].shapes[ODD], field->runs.items[3].shapes[ODD]);
    cr_expect_eq(field->runs.items[3].line_count, 3988);
    cr_expect_null(field->runs.items[2].shapes[ODD]);
}

Test(field, half_lines_add_a_vd_pulse_half_way) {
    const char *sheet = LINES "sync { half_lines = on; vd = 0..2; }\n"
                              "field f { length = %d; region { line = l; } }\n";
    EXPECT_EDGES(first_mode("ad9925", format_string(test_arena(), sheet, 525)), SIGNAL_VD, 0, 525,
                 "1: 2000 262500 264500");
    EXPECT_EDGES(first_mode("ad9925", format_string(test_arena(), sheet, 524)), SIGNAL_VD, 0, 524,
                 "1: 2000 262000 264000");
}

Test(field, the_clamp_skips_lines) {
    const struct timeline *timeline =
        first_mode("ad9925", LINES
                   "afe { clamp_skip = 0, 2..5; } field f { length = 6; region { line = l; } }");
    EXPECT_EDGES(timeline, SIGNAL_CLPOB, 0, 6, "0: 1200 1230 5200 5230");
}

Test(field, a_mode_masks_gate_pins) {
    const struct timeline *timeline =
        first_mode("ad9925", LINES "field f { length = 6; region { line = l; }\n"
                                   "          gate { at = 2; V1 = 500..600; V3 = 700..800; } }\n"
                                   "mode m { fields = f; gates = V3B; }\n");
    EXPECT_EDGES(timeline, GATE(timeline, "V1"), 0, 6, "0:");
    EXPECT_EDGES(timeline, GATE(timeline, "V3A"), 0, 6, "0:");
    EXPECT_EDGES(timeline, GATE(timeline, "V3B"), 0, 6, "0: 2700 2800");
}

Test(field, the_field_pulse_comes_once_a_cycle) {
    const struct timeline *timeline =
        first_mode("ad9925", LINES
                   "field f { length = 6; region { line = l; } } mode m { fields = f, f, f; }\n"
                   "field_pulse { pin = vsub; field = 1; start_line = 1; start_pixel = 30;\n"
                   "              end_line = 4; end_pixel = 0; }\n");
    EXPECT_EDGES(timeline, SIGNAL_FIELD_PULSE, 0, 18, "0: 7030 10000");
    cr_expect_eq(timeline->fields.items[0], timeline->fields.items[2]);
}

Test(field, blanking_lasts_across_lines_and_wraps) {
    const struct timeline *timeline =
        first_mode("ad9937", LINES "field f { length = 8; region { line = l; }\n"
                                   "          pblk_lines = 6..2; hblk_lines = high 7..1; }\n");
    EXPECT_EDGES(timeline, SIGNAL_PBLK, 0, 8, "1: 2120 3020 3120 4020 4120 5020 5120 6020");
    EXPECT_EDGES(timeline, SIGNAL_HBLK, 0, 3, "1: 1100 2000 2100");
    EXPECT_EDGES(timeline, SIGNAL_HBLK, 6, 8, "1: 100 1000");
}

Test(field, a_long_last_line_stops_the_h_clocks_on_some_chips) {
    const char *sheet = LINES "field f { length = 3; last_line = 1500; region { line = l; } }";
    EXPECT_EDGES(first_mode("ad9937", sheet), SIGNAL_HBLK, 2, 3, "1:");
    EXPECT_EDGES(first_mode("ad9925", sheet), SIGNAL_HBLK, 2, 3, "1: 100");
}

Test(field, an_external_signal_has_no_edges) {
    const struct timeline *timeline =
        first_mode("ad9849", "line l { length = 1000; hblk = high external; clpdm = 900..; }");
    EXPECT_EDGES(timeline, SIGNAL_HBLK, 0, 2, "0:");
    EXPECT_EDGES(timeline, SIGNAL_CLPDM, 0, 2, "0: 900 1000 1900");
}

Test(field, regions_out_of_order_leave_every_line_covered_once) {
    const struct timeline *timeline = faulty_mode(
        "ad9925", LINES "line wide : l { length = 2000; }\n"
                        "field f { length = 6; region { start = 1; line = l; }\n"
                        "  region { start = 4; line = wide; } region { start = 2; line = l; }\n"
                        "  region { start = 9; line = l; } }\n");
    EXPECT_EDGES(timeline, SIGNAL_CLPOB, 3, 6, "0: 200 230 1200 1230 3200 3230");
    cr_expect_eq(timeline->fields.items[0]->duration, 8000);
}

Test(field, chips_have_their_own_signals) {
    cr_expect(chip_has_signal(builtin_chip("ad9925"), V(8)));
    cr_expect(chip_has_signal(builtin_chip("ad9937"), SIGNAL_LM));
    cr_expect_not(chip_has_signal(
        builtin_chip("ad9937"), SIGNAL_GATE + find_gate_pin(&builtin_chip("ad9937")->pins, "V1")));
    cr_expect(chip_has_signal(builtin_chip("ad9940"), SIGNAL_HD));
    cr_expect_not(chip_has_signal(builtin_chip("ad9940"), SIGNAL_CLPOB));
    cr_expect_str_eq(signal_name(builtin_chip("ad9925"),
                                 SIGNAL_GATE + find_gate_pin(&builtin_chip("ad9925")->pins, "V3A")),
                     "GATE_V3A");
}

/* Fields of 10000 pixels whose gate pulse ends at 1600. After n pulses, the next gate ends an
 * exposure of 10450 - 1000 n; the gate of `still` comes 1000 pixels later. */
#define CAMERA                                                                                     \
    LINES "substrate { pulse = 100..150; }\n"                                                      \
          "field f { length = 10; region { line = l; } gate { at = 1; V1 = 500..600; } }\n"        \
          "field g : f { gate { at = 2; V1 = 500..600; } }\n"                                      \
          "mode live { fields = f; } mode still { fields = g, g; }\n"

Test(plan, pulses_follow_the_gate_and_the_suppressed_lines) {
    const struct timeline *timeline =
        first_plan("ad9925", CAMERA "substrate { suppress = 2; }\n"
                                    "shutter s { exposure = 6000px; precise = on; }");
    cr_expect(timeline->repeats);
    EXPECT_EDGES(timeline, SIGNAL_SUBSTRATE, 0, 10, "0: 4100 4150 5100 5150 5550 5600");
}

Test(plan, pulses_run_on_into_the_next_field) {
    const struct timeline *timeline =
        first_plan("ad9925", CAMERA "shutter s { exposure = 1450px; }");
    EXPECT_EDGES(timeline, SIGNAL_SUBSTRATE, 0, 3, "0: 100 150 2100 2150");
}

Test(plan, a_still_holds_fields_and_reads_out) {
    const struct timeline *timeline = first_plan(
        "ad9925", CAMERA "shutter s { exposure = 29450px; readout = still; silence_sync = on;\n"
                         "            strobe = 850px..9000px; vsub = readout; vsub_line = 1; }");
    cr_expect_not(timeline->repeats);
    cr_assert_eq(timeline->fields.count, 6);
    EXPECT_EDGES(timeline, SIGNAL_SUBSTRATE, 0, 60, "0: 2100 2150 3100 3150");
    EXPECT_EDGES(timeline, GATE(timeline, "V1"), 0, 60,
                 "0: 1500 1600 32500 32600 42500 42600 51500 51600");
    EXPECT_EDGES(timeline, SIGNAL_VD, 0, 40, "1: 1000 30000 31000");
    EXPECT_EDGES(timeline, SIGNAL_HD, 9, 31, "1: 64 21000 21064");
    EXPECT_EDGES(timeline, SIGNAL_STROBE, 0, 60, "0: 4000 12150");
    EXPECT_EDGES(timeline, SIGNAL_VSUB, 0, 60, "0: 31000 50000");
    EXPECT_EDGES(timeline, SIGNAL_MSHUT, 0, 60, "0:");
}

#define MECHANICAL                                                                                 \
    CAMERA "shutter s { exposure = 3000px; readout = still; mechanical = on; reopen_line = 2;\n"   \
           "            reopen_pixel = 7; vsub = exposure; keep_vsub = on; }"

Test(plan, a_mechanical_shutter_is_open_but_for_the_readout) {
    const struct timeline *timeline = first_plan("ad9925", MECHANICAL);
    EXPECT_EDGES(timeline, SIGNAL_MSHUT, 0, 40, "1: 9150 32007");
    EXPECT_EDGES(timeline, SIGNAL_VSUB, 0, 40, "1:");
    EXPECT_EDGES(first_mode("ad9925", MECHANICAL), SIGNAL_MSHUT, 0, 10, "1:");
}

Test(plan, held_fields_share_one_structure) {
    const struct timeline *timeline =
        first_plan("ad9925", CAMERA "shutter s { exposure = 4096 * 10000px; }");
    cr_assert_eq(timeline->fields.count, 4098);
    cr_expect(timeline->fields.items[1]->held);
    cr_expect_eq(timeline->fields.items[1], timeline->fields.items[4095]);
    EXPECT_EDGES(timeline, GATE(timeline, "V1"), 40950, 40970, "0: 11500 11600");
}
