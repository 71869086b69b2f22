/* The command line of `ccdtc wave`, and what it takes besides sheets. */
#include "tests/tools/wave/support.h"

#include <string.h>

Test(command, refuses_bad_usage_with_a_way_out) {
    const char *const cases[][2] = {
        {"", "wave needs -o FILE.vcd"},
        {"-o out.png", "name the format with -f"},
        {"-o -", "name the format with -f"},
        {"-o out.svg -f pdf", "there is no format 'pdf'; wave writes vcd, svg and html"},
        {"-o out.svg --serial init", "--serial writes vcd, not svg"},
        {"-o out.vcd --serial init --lines 1", "takes no --lines"},
        {"-o out.vcd --serial boot", "choose init, standby, wake, mode.live or shutter.indoor"},
        {"-o out.svg --mode still", "there is no mode 'still'; choose live"},
        {"-o out.svg --shutter night", "there is no shutter 'night'; choose indoor"},
        {"-o out.svg --lines 4-8", "a range such as 0..4"},
        {"-o out.svg --lines 1.5..3", "a range such as 0..4"},
        {"-o out.svg --lines 0..99999999999999999999", "a range such as 0..4"},
        {"-o out.svg --lines 4..4", "line 4 alone is 4..5"},
        {"-o out.svg --lines 0..1069", "whose lines are 0..1068"},
        {"-o out.svg --lines 1068..", "whose lines are 0..1068"},
        {"-o missing/out.svg", "missing/out.svg"},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        const struct outcome outcome = run("ccdtc wave " WORKED_EXAMPLE " %s", cases[index][0]);
        cr_expect_eq(outcome.status, 2, "%s", cases[index][0]);
        expect_contains(outcome.err, cases[index][1]);
    }
    cr_expect_str_eq(run_ok("ls"), "");
}

Test(command, refuses_a_plan_with_another_mode) {
    const struct outcome outcome =
        run("ccdtc wave " BUSY_SHEET " --shutter timed --mode both -o out.svg");
    cr_expect_eq(outcome.status, 2);
    expect_contains(outcome.err, "shutter 'timed' runs in mode 'live', not 'both'");
}

Test(command, leaves_the_old_output_when_the_sheet_is_ill_formed) {
    write_file("out.svg", "old");
    const struct outcome outcome =
        run("sed 's/25..50/25..5000/' " WORKED_EXAMPLE " | ccdtc wave - -o out.svg");
    cr_expect_eq(outcome.status, 1);
    expect_contains(outcome.err, "[out-of-range]");
    cr_expect_str_eq(read_file("out.svg").bytes, "old");
}

Test(command, takes_the_format_from_f_before_the_extension) {
    run_ok("ccdtc wave " WORKED_EXAMPLE " -o a.SVG && ccdtc wave " WORKED_EXAMPLE
           " -f html -o b.svg");
    cr_expect(starts_with(read_file("a.SVG").bytes, "<svg "));
    cr_expect(starts_with(read_file("b.svg").bytes, "<!DOCTYPE html>"));
}

Test(command, gives_the_same_bytes_wherever_the_sheet_is) {
    run_ok(
        "cp " WORKED_EXAMPLE " . && for format in vcd svg html; do\n"
        "  ccdtc wave " WORKED_EXAMPLE " -o far.$format &&\n"
        "  \"$RELEASE\" wave icx285.tdl -o near.$format && cmp far.$format near.$format || exit\n"
        "done");
}

Test(command, draws_images_as_it_does_their_sheet) {
    const char *expected = run_ok("ccdtc wave " BUSY_SHEET " --shutter still -f vcd -o -");
    const char *const formats[] = {"bits", "bin", "hex"};
    for (size_t index = 0; index < COUNT_OF(formats); index++) {
        const char *drawn = run_ok("ccdtc build " BUSY_SHEET " -f %s -o image &&\n"
                                   "ccdtc wave image --shutter still -o out.html &&\n"
                                   "ccdtc wave image --shutter still -f vcd -o -",
                                   formats[index]);
        cr_expect(same_string(drawn, expected), "%s", formats[index]);
    }
}

Test(command, draws_a_register_table) {
    /* An AD9937 that is only told to run does its reset timing: CLPOB is 1543..1557. */
    write_file("table.txt", "0x01 0x000001\n0x02 0x000005\n0x04 0x000020\n");
    const char *vcd =
        run_ok("ccdtc wave table.txt --chip ad9937 --clock 10MHz --lines 5 -f vcd -o -");
    cr_expect_str_eq(wire_history(vcd, "CLPOB"), "0@0 1@154300 0@155700");
    const struct outcome outcome =
        run("ccdtc wave table.txt --chip ad9937 --clock 10MHz --serial init -o -");
    cr_expect_eq(outcome.status, 2);
    expect_contains(outcome.err, "a register table has no programs");
}
