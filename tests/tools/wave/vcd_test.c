/* Timelines as VCD. The worked example's pixel is 1000 / 28.64 = 34.9162 ns, and its line 62.5 us.
 */
#include "tests/tools/wave/support.h"

#include <string.h>

Test(vcd, gives_the_worked_examples_edges) {
    const char *vcd = run_ok("ccdtc wave " WORKED_EXAMPLE " --lines 0..2 -f vcd -o -");
    expect_contains(vcd, "$timescale 1 ns $end");
    cr_expect_str_eq(wire_history(vcd, "VD"), "1@0");
    cr_expect_str_eq(wire_history(vcd, "HD"), "1@0 0@6285 1@62500 0@68785");
    cr_expect_str_eq(wire_history(vcd, "V1"), "0@0 1@4888 0@12221 1@67388 0@90503");
    cr_expect_str_eq(wire_history(vcd, "V2"), "1@0 0@3422 1@7821 0@65922 1@70321");
    cr_expect_str_eq(wire_history(vcd, "GATE_V2"), "0@0 1@90433 0@93925");
    cr_expect_str_eq(wire_history(vcd, "CLPOB"), "0@0 1@873 0@1746 1@63373 0@64246");
    cr_expect_str_eq(wire_history(vcd, "SUBSTRATE"), "0@0");
    cr_expect_eq(read_wire(vcd, "HD").last_stamp, 125000);
}

Test(vcd, counts_time_from_the_first_line_shown) {
    const char *vcd = run_ok("ccdtc wave " WORKED_EXAMPLE " --lines 1 -f vcd -o -");
    cr_expect_str_eq(wire_history(vcd, "GATE_V2"), "0@0 1@27933 0@31425");
    vcd = run_ok("ccdtc wave " WORKED_EXAMPLE " --lines 1066.. -f vcd -o -");
    cr_expect_str_eq(wire_history(vcd, "HD"), "1@0 0@6285 1@62500 0@68785");
    vcd = run_ok("ccdtc wave " WORKED_EXAMPLE " --lines ..5 -f vcd -o -");
    cr_expect_str_eq(wire_history(vcd, "VD"), "1@0 0@250000");
}

/* A pixel is 100 ns. The AD9925's counter restarts 23 clocks after HD, and the AD984x's 6. */
Test(vcd, a_slaves_sync_comes_before_pixel_0) {
    write_file("slave.tdl", "clock { pixel = 10MHz; } line l { length = 1000; hblk = 0..200; }"
                            "field f { length = 2; last_line = 900; region { line = l; } }");
    write_file("ad9925.tdl", "chip ad9925; include \"slave.tdl\";"
                             "sync { role = slave; hd = 0..10; }");
    const char *vcd = run_ok("ccdtc wave ad9925.tdl -f vcd -o -");
    cr_expect_str_eq(wire_history(vcd, "HBLK"), "1@0 0@20000 1@100000 0@120000");
    cr_expect_str_eq(wire_history(vcd, "HD"), "0@0 1@97700 0@98700 1@187700 0@188700");
    cr_expect_str_eq(wire_history(vcd, "VD"), "1@0 0@97700 1@187700");
    vcd = run_ok("ccdtc wave --chip ad9849 slave.tdl -f vcd -o -");
    cr_expect_str_eq(wire_history(vcd, "HD"), "1@0 0@5800 1@99400 0@105800 1@189400");
    vcd = run_ok("ccdtc wave --chip ad9940 slave.tdl -f vcd -o -");
    cr_expect_str_eq(wire_history(vcd, "HD"), "1@0 0@6400 1@100000 0@106400");
    expect_contains(run_ok("ccdtc wave ad9925.tdl -f svg -o -"),
                    "pixel 0 comes 23 clocks after HD");
}

Test(vcd, draws_a_shutter_plan) {
    run_ok("ccdtc wave " WORKED_EXAMPLE " --shutter indoor --mode live -o plan.vcd");
    const struct wire wire = read_wire(read_file("plan.vcd").bytes, "SUBSTRATE");
    cr_assert_eq(wire.changes.count, 1 + 2 * 908);
    cr_expect_eq(wire.changes.items[1].time, 125000 + 5622);
    cr_expect_eq(wire.last_stamp, 66750000);
}

Test(vcd, counts_lines_on_through_a_modes_fields) {
    const char *vcd = run_ok("ccdtc wave " BUSY_SHEET " --mode both --lines 39..48 -f vcd -o -");
    /* The first field's last line has 990 pixels, and the second's gate is in its line 7. */
    cr_expect_str_eq(wire_history(vcd, "GATE_V3B"), "0@0 1@859000 0@869000");
    cr_expect_str_eq(wire_history(vcd, "GATE_V3A"), "0@0");
}

/* Each HD begins at the nanosecond nearest to pixel * 10^9 * denominator / numerator. */
static void expect_no_drift(const char *clock, int64_t numerator, int64_t denominator) {
    write_file("long.tdl", "chip ad9925; const CLOCK = 1MHz; clock { pixel = CLOCK; }\n"
                           "line l { length = 3001; }\n"
                           "field f { length = 4095; region { line = l; } }\n");
    const char *vcd = run_ok("ccdtc wave long.tdl -D CLOCK='%s' -f vcd -o -", clock);
    const struct wire hd = read_wire(vcd, "HD");
    cr_assert_eq(hd.changes.count, 8190);
    size_t wrong = 0;
    for (int64_t line = 0; line < 4095; line++) {
        const __int128 doubled = (__int128)line * 3001 * 2000000000 * denominator / numerator;
        wrong += hd.changes.items[2 * line].time != (int64_t)((doubled + 1) / 2);
    }
    cr_expect_eq(wrong, 0, "at %s", clock);
}

Test(vcd, rounds_each_time_on_its_own) {
    expect_no_drift("315MHz / 11", 315000000, 11);
    expect_no_drift("28.636363637MHz", 28636363637, 1000);
    expect_no_drift("16MHz", 16000000, 1); /* Every other line begins on half a nanosecond. */
}

Test(vcd, has_only_the_chips_signals) {
    write_file("line.tdl", "clock { pixel = 10MHz; } line l { length = 500; hblk = 1..100; }\n"
                           "if chip != ad9940 { field f { length = 9; region { line = l; } } }\n");
    const char *const chips[][2] = {
        {"ad9925", "HD VD V1 V2 V3 V4 V5 V6 V7 V8 GATE_V1 GATE_V2 GATE_V3A GATE_V3B GATE_V5A "
                   "GATE_V5B SUBSTRATE HBLK CLPOB PBLK VSUB MSHUT STROBE FIELD_PULSE "},
        {"ad9937", "HD VD V1 V2 V3 V4 GATE_V1A GATE_V1B GATE_V3A GATE_V3B SUBSTRATE HBLK CLPOB "
                   "PBLK LM SPECIAL_H "},
        {"ad9849", "HD VD HBLK CLPOB PBLK CLPDM "},
        {"ad9940", "HD VD HBLK "},
    };
    for (size_t index = 0; index < COUNT_OF(chips); index++) {
        const char *vcd = run_ok("ccdtc wave line.tdl --chip %s -f vcd -o -", chips[index][0]);
        cr_expect_str_eq(wire_names(vcd), chips[index][1]);
        expect_contains(wire_history(vcd, "HBLK"), "0@0 1@100 0@10000");
    }
}

Test(vcd, is_read_by_sigrok) {
    const char *samples = run_ok("ccdtc wave " BUSY_SHEET " --lines 6 -o line.vcd &&\n"
                                 "sigrok-cli -I vcd:downsample=100 -i line.vcd -C GATE_V3A "
                                 "-O csv:header=false:label=off | grep '^[01]$' | uniq -c");
    expect_contains(samples, " 600 0\n    100 1\n    300 0\n");
}

Test(vcd, refuses_an_enormous_dump_and_offers_a_part) {
    const struct outcome outcome = run("ccdtc wave " BUSY_SHEET " -D LINES=4095 -D EXPOSURE=1000s "
                                       "--shutter timed -o huge.vcd");
    cr_expect_eq(outcome.status, 2);
    expect_contains(outcome.err, "too much for one VCD; take a part, up to --lines 0..");
    cr_expect_not(file_exists("huge.vcd"));
    const char *vcd = run_ok("ccdtc wave " BUSY_SHEET " -D LINES=4095 -D EXPOSURE=1000s "
                             "--shutter timed --lines 8190000..8190001 -f vcd -o -");
    cr_expect_str_eq(wire_history(vcd, "VD"), "1@0");
}

Test(vcd, refuses_times_that_do_not_fit) {
    /* A line takes 4000 s, and 63 bits of nanoseconds are a little over 9 * 10^9 s. */
    write_file("slow.tdl",
               "chip ad9925; clock { pixel = 1Hz; } line l { length = 4000; }\n"
               "pattern p { V2 = high; } substrate { pulse = 10..20; }\n"
               "field f { length = 4000; region { line = l; } gate { at = 1; V2 = 1..9; } }\n"
               "shutter s { exposure = 10_000_000_000s; }\n");
    expect_contains(run("ccdtc wave slow.tdl --shutter s -o slow.vcd").err,
                    "up to --lines 0..2250000,");
}

Test(vcd, has_the_levels_of_the_pins_when_asked) {
    const char *vcd = run_ok("ccdtc wave " BUSY_SHEET " --lines 8 --pin-levels -f vcd -o -");
    cr_expect_str_eq(wire_history(vcd, "HD"), "0@0 1@5000");
    cr_expect_str_eq(wire_history(vcd, "V1"), "0@0 1@9000 0@14000");
    expect_contains(run_ok("for format in vcd svg; do\n"
                           "  ccdtc wave " BUSY_SHEET " --pin-levels -o pins.$format; done\n"
                           "ccdtc verify " BUSY_SHEET " pins.vcd"),
                    "agrees with mode live");
    expect_contains(read_file("pins.svg").bytes, "is at the level of its pin");
}
