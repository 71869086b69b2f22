/* What registers say and no timeline shows: a chip that is stopped, and values with no word. */
#include "tests/harness/harness.h"

#define LINE "clock { pixel = 12MHz; } line l { length = 500; hblk = 1..100; }\n"
#define FRAME LINE "field f { length = 100; region { line = l; } }\n"

Test(stopped, each_way_of_stopping_each_chip_is_reported) {
    static const char *const cases[][3] = {
        {"ad9925", "00 3", "PWRDOWN at 3, which keeps the chip in standby"},
        {"ad9925", "11 0", "OUTCONTROL at 0, which keeps the outputs off"},
        {"ad9925", "15 0", "TGCORE_RSTB at 0, which holds the timing core in reset"},
        {"ad9925", "1A 1", "PREVENTUPDATE at 1"},
        {"ad9937", "01 0", "OUTCONT_REG at 0"},
        {"ad9937", "02 0", "DIG_STBY at 0"},
        {"ad9937", "02 6", "AFE_STBY at 2"},
        {"ad9849", "16 0", "out_cont at 0"},
        {"ad9849", "26 0", "tgcore_rstb at 0"},
        {"ad9849", "19 1", "preventupdate at 1"},
        {"ad9849", "00 11\\n01 0", "powerdown at 1"},
        {"ad9940", "00 10", "STANDBY at 1"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *chip = cases[i][0];
        run_ok("cp $ROOT/%s on.txt",
               same_string(chip, "ad9925")
                   ? "examples/inherited/camera.txt"
                   : format_string(test_arena(), "tests/tools/decode/tables/%s.txt", chip));
        run_ok("cp on.txt off.txt; printf '%s\\n' | sed 's/[0-9A-F][0-9A-F]*/0x&/g' >>off.txt",
               cases[i][1]);
        struct outcome outcome = run("ccdtc decode off.txt --chip %s --clock 12MHz", chip);
        expect_contains(outcome.err, cases[i][2]);
        expect_contains(outcome.err, "[assumed]");
        expect_contains(outcome.out,
                        format_string(test_arena(), "// - this file leaves %s", cases[i][2]));
        outcome = run("$RELEASE diff on.txt off.txt --chip %s --clock 12MHz", chip);
        cr_expect_eq(outcome.status, 1);
        expect_contains(outcome.out, "after init: ");
        run_ok("$RELEASE diff off.txt off.txt --chip %s --clock 12MHz", chip);
    }
}

Test(stopped, a_row_that_is_missing_counts_too) {
    struct outcome outcome = run("cp $ROOT/examples/inherited/camera.txt on.txt; "
                                 "grep -v '^0x11' on.txt >off.txt; "
                                 "ccdtc diff off.txt on.txt --chip ad9925 --clock 28.64MHz");
    cr_expect_str_eq(outcome.out, "after init: OUTCONTROL was 0, which keeps the outputs off\n");
}

Test(raw_overrides, diff_finds_it_in_sheets_and_images_but_not_between_the_two) {
    static const char *const cases[][3] = {
        {"ad9937", FRAME "board { driver = direct; }", "board: driver is direct, was inverting"},
        {"ad9937", FRAME "registers { DTEST = 1; }", "registers: DTEST is 0x1, was 0x0"},
        {"ad9940", FRAME "registers { MODE = 1; }", "registers: MODE is 0x1, was 0x0"},
        {"ad9849", FRAME "registers { ccdgain = 5; }", "registers: ccdgain is 0x5, was 0x96"},
        {"ad9925", FRAME "registers { OCONTPOL = 0x3FF9; }", "registers: OCONTPOL is 0x3FF9"},
        {"ad9925", FRAME "registers { STBY2POL = 0x3FF9; }", "registers: STBY2POL is 0x3FF9"},
        {"ad9925", FRAME "registers { H3RETIME = 1; }", "registers: H3RETIME is 0x1, was 0x0"},
    };
    write_file("old.tdl", FRAME);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *chip = cases[i][0];
        write_file("new.tdl", cases[i][1]);
        run_ok("set -e; for s in old new; do $RELEASE build $s.tdl --chip %s -o $s.bin; done; "
               "$RELEASE diff new.tdl new.bin --chip %s",
               chip, chip);
        expect_contains(run("ccdtc diff old.bin new.bin").out, cases[i][2]);
        expect_contains(run("$RELEASE diff old.tdl new.tdl --chip %s", chip).out, cases[i][2]);
    }
}

Test(raw_overrides, what_a_setting_explains_is_said_once) {
    write_file("old.tdl", FRAME);
    write_file("new.tdl", FRAME "standby { V2 = high; }");
    cr_expect_str_eq(run("ccdtc diff old.tdl new.tdl --chip ad9925").out,
                     "standby: V2 is high, was low\n");
}
