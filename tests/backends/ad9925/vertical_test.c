/* Patterns, lines and fields, against words worked out by hand from Tables 47 to 93. */
#include "tests/backends/ad9925/words.h"

#define FIELD_OF_L "field f { length = 100; region { line = l; } }\n"

static void expect_timing(const char *timing, const char *words) {
    const char *sheet = format_string(test_arena(), CLOCK "%s", timing);
    expect_after_init(sheet, words);
    expect_round_trip(sheet);
}

Test(vertical, three_toggles_on_every_pin) {
    expect_timing("pattern p { length = 0x90; v78_length = 0xA0;"
                  " V1 = high 0x11..0x12, 0x13..; V2 = low 0x21..0x22, 0x23..;"
                  " V3 = high 0x31..0x32, 0x33..; V4 = high 0x41..0x42, 0x43..;"
                  " V5 = low 0x51..0x52, 0x53..; V6 = high 0x61..0x62, 0x63..;"
                  " V7 = low 0x71..0x72, 0x73..0x74; V8 = high 0x81..0x82, 0x83..0x84; }"
                  "line l { length = 1000; pattern = p; }" FIELD_OF_L,
                  "2:00=09002D 2:01=012011 2:02=021013 2:03=023022 2:04=032031 2:05=041033 "
                  "2:06=043042 2:07=052051 2:08=061053 2:09=063062 2:0A=FFFFFF 2:0B=FFFFFF "
                  "3:00=0A0002 3:01=072071 3:02=081073 3:03=083082 3:04=084074");
}

Test(vertical, four_toggles_go_to_the_last_two_slots) {
    expect_timing("pattern a { V1 = high 1..2, 3..4; } pattern b { V2 = high 5..6; }"
                  "pattern c { V6 = high 7..8, 9..10; V7 = high 11..12; }"
                  "line la { length = 99; pattern = a; } line lb : la { pattern = b; }"
                  "line lc : la { pattern = c; }"
                  "field f { length = 9; region { line = la; } region { start = 1; line = lb; }"
                  " region { start = 2; line = lc; } }",
                  "2:80=8C 2:88=0C 2:90=9C 2:61=002001 2:62=004003 2:02=005FFF 2:70=00D03F "
                  "2:7B=008007 2:7C=00A009 3:49=00C00B");
}

Test(vertical, repeats_and_starts) {
    expect_timing(
        "pattern p { V1 = high 1..9; V7 = high 2..8; }"
        "line l { length = 1000; pattern = p; start = 0x20; v78_start = 0x30;"
        " odd { repeat = 3; v78_repeat = 5; } even { repeat = 0; v78_repeat = 6; } }" FIELD_OF_L,
        "2:81=000003 2:82=3E8020 3:50=030000 3:51=006005 3:52=0");
}

Test(vertical, clamp_and_blanking) {
    expect_timing("line l { length = 1000; clpob = ..0x30; pblk = ..0x10, 0x300..;"
                  " hblk = high ..0x11, 0x22..0x33, 0x44..; }" FIELD_OF_L,
                  "2:80=3 2:83=300010 2:84=011000 2:85=033022 2:86=FFF044 2:87=FFF030");
    expect_timing("line l { length = 1000; hblk = high 1..9; h3_level = low; }" FIELD_OF_L,
                  "2:80=D");
    expect_timing("line l { length = 1000; hblk = 1..9; h3_level = high; }" FIELD_OF_L, "2:80=E");
}

Test(vertical, retimed_hblk_stays_where_it_is_written) {
    expect_timing(
        "horizontal { retime = on; } line l { length = 1000; hblk = 1..0x21; }" FIELD_OF_L,
        "2:84=020000");
}

Test(vertical, hblk_alternates) {
    expect_timing(
        "line l { length = 1000; odd { hblk = 1..2; } even { hblk = 3..4, 5..6; } }" FIELD_OF_L,
        "2:80=40C 2:84=002001 2:85=004003 2:86=006005");
    expect_timing(
        "line l { length = 1000; even { hblk = 1..2; } odd { hblk = 3..4, 5..6; } }" FIELD_OF_L,
        "2:80=80C 2:84=002001 2:85=004003 2:86=006005");
}

Test(vertical, lines_that_differ_in_their_pauses_get_a_copy_each) {
    expect_timing("pattern p { V1 = high 1..9; } line plain { length = 999; pattern = p; }"
                  "line masked : plain { mask = 0x10..0x20, 0x30..0x40; }"
                  "line held : plain { hold = 0x50..0x60; v78_hold = off; }"
                  "field f { length = 9; region { line = plain; }"
                  " region { start = 1; line = masked; } region { start = 2; line = held; } }",
                  "2:80=00C 2:88=30C 2:90=11C 2:0A=020010 2:0B=040030 2:0D=009001 2:16=060050 "
                  "2:17=FFFFFF 3:54=0 3:58=1 3:56=0 3:5A=0");
}

Test(vertical, only_a_hold_enables_that_of_v7_and_v8) {
    expect_timing("pattern p { V1 = high 1..9; }"
                  "line l { length = 999; pattern = p; hold = 0x50..0x60; }" FIELD_OF_L,
                  "3:50=1 3:52=1");
}

Test(vertical, thirteen_bit_lengths) {
    expect_timing("line l { length = 0x1FFF; } substrate { pulse = 0xF00..0x1100; }"
                  "field f { length = 4095; last_line = 0x1234; region { line = l; } }",
                  "2:80=100C 2:82=FFF000 2:D4=234FFF 2:D5=4003F0 1:65=100F00 1:72=2");
}

Test(vertical, seven_regions) {
    expect_timing(
        "line a { length = 100; } line b { length = 101; } line c { length = 102; }"
        "field f { length = 0x70; region { line = b; }"
        " region { start = 0x10; line = c; sweep = on; } region { start = 0x20; line = a; }"
        " region { start = 0x30; line = b; } region { start = 0x40; line = c; }"
        " region { start = 0x50; line = a; } region { start = 0x60; line = b; sweep = on; } }",
        "2:D0=040481 2:D1=011002 2:D2=020010 2:D3=040030 2:D7=060050 2:D4=065070");
}

Test(vertical, unused_regions_repeat_the_last) {
    expect_timing("line a { length = 100; } line b { length = 101; }"
                  "field f { length = 9; region { line = a; } region { start = 1; line = b; } }",
                  "2:D0=041040 2:D1=001041 2:D2=FFF001");
}

/* The datasheet's Figure 41: toggles 2 and 9, four pixels a step. */
Test(vertical, multiplier) {
    expect_timing(
        "pattern p { V1 = high 8..36; V8 = high 4..12; } line l { length = 30; pattern = p; }"
        "sync { hd = 0..4; }"
        "field f { length = 9; region { line = l; sweep = on; multiplier = 4; } }",
        "2:00=00403F 2:01=009002 2:81=009009 2:D0=C30C30 3:00=004003 3:02=001FFF "
        "3:51=003003");
}

#define GATED                                                                                      \
    "pattern p { V1 = high; V2 = high; V3 = high; V5 = high; V4 = high 1..9; }"                    \
    "line l { length = 1000; pattern = p; }"

Test(vertical, gates_share_their_pulses) {
    expect_timing(GATED "field f { length = 100; region { line = l; } gate { at = 2; again = 0x40;"
                        " V1 = 0x10..0x20; V3A = 0x30..0x40; V3B = 0x10..0x20; V5A = 0x50..0x60;"
                        " V2 = 0x70..0x80; } }",
                  "1:51=020010 1:52=040030 1:53=060050 1:54=080070 2:D5=321101 2:D6=040002");
}

Test(vertical, a_gate_without_a_second_pattern_points_at_one_that_rests) {
    expect_timing(GATED
                  "field f { length = 100; region { line = l; } gate { at = 2; V5B = 5..9; } }",
                  "2:D5=0002F1 2:0C=FFF028 2:0D=FFFFFF 2:11=FFFFFF 3:08=FFF003");
}

Test(vertical, a_second_pattern_keeps_its_start_as_its_length) {
    expect_timing(GATED "field f { length = 100; region { line = l; }"
                        " gate { at = 2; V1 = 5..9; pattern = p; start = 0x200; } }",
                  "2:00=00A028 2:0C=200028 2:11=001FFF 3:08=200003 2:D5=0003E1");
}

Test(vertical, a_line_without_a_pattern_rests_as_the_first_pattern_does) {
    expect_timing("pattern unused { V2 = high; V8 = high; }"
                  "line l { length = 1000; }" FIELD_OF_L,
                  "2:80=C 2:00=FFF03D 2:01=FFFFFF 3:00=FFF001");
    const char *decoded = expect_round_trip(
        CLOCK GATED
        "line quiet { length = 500; }"
        "field f { length = 9; region { line = l; } region { start = 1; line = quiet; } }");
    expect_lacks(decoded, "4095");
}

Test(vertical, blocks_that_no_mode_reaches_take_no_slot) {
    expect_timing("line spare { length = 77; } line l { length = 1000; }"
                  "field other { length = 5; region { line = spare; } }" FIELD_OF_L
                  "mode m { fields = f; }",
                  "2:82=3E8000 2:D4=3E8064 1:1B=200000");
}

/* Table 18. */
Test(vertical, a_cycle_of_seven_fields) {
    expect_timing("line l { length = 1000; }" FIELD_OF_L
                  "field f1 : f { length = 11; } field f2 : f { length = 12; }"
                  "field f3 : f { length = 13; } field f4 : f { length = 14; }"
                  "field f5 : f { length = 15; } mode m { fields = f5, f4, f3, f2, f1, f, f5; }",
                  "1:1B=F414E5 2:FC=3E800F");
}

Test(vertical, a_gate_override_leaves_a_pin_without_a_pulse_still) {
    const char *sheet = CLOCK GATED
        "field f { length = 100; region { line = l; } gate { at = 2; V1 = 5..9; V2 = 5..9; } }"
        "mode all { fields = f; } mode some { fields = f; gates = V1, V3A; }"
        "mode dark { fields = f; gates = off; }";
    struct bench *bench = power_up(sheet, NULL);
    expect_words(bench, "1:55=0 2:D5=0551E1 1:52=FFFFFF");
    play(bench, "mode.some");
    expect_words(bench, "1:55=7C");
    play(bench, "mode.dark");
    expect_words(bench, "1:55=7F");
    play(bench, "mode.all");
    expect_words(bench, "1:55=0");
    expect_round_trip(sheet);
}

/* V8 rests high. The gate's pattern begins low and rises at once, so the pin only dips. */
Test(vertical, a_second_pattern_in_a_sweep_may_toggle_as_it_begins) {
    const char *sheet =
        CLOCK "pattern first { V8 = low 10..20; } pattern second { V8 = high 0..40, 44..; }"
              "line l { length = 600; } field f { length = 20; region { line = l; sweep = on; }"
              "gate { at = 1; pattern = second; } }";
    struct model *model = power_up(sheet, NULL)->model;
    struct recording recording = {0};
    model_run_field(model);
    model->recording = &recording;
    model_run_field(model);
    cr_assert_eq(recording.pixels.count, (size_t)20 * 600);
    for (size_t time = 0; time < recording.pixels.count; time++) {
        cr_assert_eq(recording.pixels.items[time] >> (OUT_V1 + 7) & 1, time < 640 || time >= 644,
                     "pixel %zu", time);
    }
    expect_round_trip(sheet);
}

Test(vertical, skipped_lines_come_back_however_they_are_listed) {
    static const char *const lists[] = {"0..3", "0, 1, 2", "0..4, 4..8", "0..7, 7, 8"};
    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        expect_round_trip(format_string(
            test_arena(),
            CLOCK "line l { length = 600; clpob = 10..30; } afe { clamp_skip = %s; }" FIELD_OF_L,
            lists[i]));
    }
}
