/* Tables that ccdtc did not write: other slots, gaps, and broken rules. */
#include "tests/harness/harness.h"

#define DECODE "ccdtc decode table.txt --chip ad9925 --clock 28.64MHz"

/* The tutorial's table without its fault, after a sed script. */
static void write_table(const char *edit) {
    run_ok("sed -e 's/0x6F46D6/0x032019/' -e '%s' $ROOT/examples/inherited/camera.txt >table.txt",
           edit);
}

Test(inherited, slots_are_renumbered_and_the_timing_stays) {
    write_table("");
    struct outcome outcome = run(DECODE " -o sheet.tdl && cat sheet.tdl");
    cr_expect_str_eq(outcome.err, "ccdtc: read 109 writes, and passed over 5 lines\n");
    /* The table leaves one test bit as it was at reset, where a build would clear it. */
    expect_contains(outcome.out, "registers {\n    CTLMODE_TEST = 4; // test bits\n}\n");
    expect_contains(outcome.out, "shutter electronic { exposure = 10ms; }");
    run_ok("ccdtc diff table.txt sheet.tdl");
    cr_expect_str_eq(run("ccdtc diff table.txt $ROOT/tests/data/icx285.tdl").out,
                     "registers: CTLMODE_TEST is 0x0, was 0x4 (test bits)\n");
}

Test(inherited, a_broken_rule_decodes_and_check_explains_it) {
    struct outcome outcome =
        run("cp $ROOT/examples/inherited/camera.txt table.txt; " DECODE " -o sheet.tdl");
    cr_expect_eq(outcome.status, 0);
    expect_contains(outcome.err, "this timing has 1 error; run 'ccdtc check'");
    expect_contains(run("ccdtc check sheet.tdl").err, "[toggle-inhibit]");
    outcome = run("ccdtc diff table.txt sheet.tdl");
    cr_expect_eq(outcome.status, 0);
    expect_contains(outcome.err, "[toggle-inhibit]");
    cr_expect_eq(run("ccdtc wave sheet.tdl -o fault.svg").status, 1);
    cr_expect(file_exists("fault.svg"));
    cr_expect_eq(run("ccdtc wave sheet.tdl --serial init -o wires.vcd").status, 1);
    cr_expect_not(file_exists("wires.vcd"));
}

Test(inherited, a_fault_that_only_the_registers_show_is_kept) {
    write_table("/^0x0C\t0x003FF8/d"); /* It resets to the top rail. */
    expect_contains(run_ok(DECODE " | tee sheet.tdl"), "STBY3POL");
    expect_contains(run("ccdtc check sheet.tdl").err, "[unsafe-standby]");
}

Test(inherited, a_fault_within_a_slot_is_kept) {
    write_table("s/^0x88\t0x00000C/0x88\t0x0000FC/"); /* There is no pattern 15. */
    struct outcome outcome = run(DECODE " | tee sheet.tdl");
    expect_contains(outcome.err, "[assumed]");
    expect_contains(outcome.out, "// In doubt:\n// - ");
    expect_contains(outcome.out, "= 0xF;");
    expect_contains(run("ccdtc check sheet.tdl").err, "[out-of-range]");
}

Test(inherited, a_sheet_that_cannot_be_lowered_says_so) {
    write_table("s/^0x63\t0x38C000/0x63\t0xFFF000/;s/^0x53\t0x384320/0x53\t0xFFF320/");
    struct outcome outcome = run(DECODE);
    cr_expect_eq(outcome.status, 0);
    expect_contains(outcome.err, "errors that keep it from being checked against the file");
    expect_contains(outcome.out, "CTLMODE_TEST = 4;");
}

Test(inherited, an_undefined_register_that_is_never_written_is_reported) {
    write_table("/^0x8F/d");
    struct outcome outcome = run(DECODE);
    cr_expect_eq(outcome.status, 0);
    expect_contains(outcome.err, "warning: address 0x8F of bank '2' is never written");
    expect_contains(outcome.out, "// - address 0x8F of bank '2' is never written");
    outcome = run(DECODE " -Werror -o sheet.tdl");
    cr_expect_eq(outcome.status, 1);
    cr_expect_not(file_exists("sheet.tdl"));
}

Test(inherited, unwritten_addresses_are_gathered_into_ranges) {
    write_table("/^0x8[ABCF]/d");
    expect_contains(run(DECODE).err, "addresses 0x8A to 0x8C, 0x8F of bank '2' are never written");
}

Test(inherited, a_pulse_whose_end_is_parked_is_printed_with_that_end) {
    write_file("table.txt", "16 16001001\n16 00FFF050\n16 16003003\n16 00FFF064\n"
                            "17 17003003\n17 00FFF500\n");
    const char *sheet = run_ok("ccdtc decode table.txt --chip ad9937 --clock 12MHz");
    expect_contains(sheet, "V1A = 80..4095;");
    expect_contains(sheet, "pulse = 100..4095;");
    expect_contains(sheet, "= 831..866, 1280..4095;");
}

Test(inherited, a_row_that_the_chip_does_not_take_is_an_error_at_that_row) {
    write_file("table.txt", "0x01 0x000001\n0x90 0x000001\n");
    struct outcome outcome = run(DECODE);
    cr_expect_eq(outcome.status, 1);
    cr_expect_str_empty(outcome.out);
    expect_contains(outcome.err, "table.txt:2:1: error: ");
}

Test(inherited, without_a_clock_the_sheet_builds_the_same_at_any) {
    write_table("s/^0x15/0x30 0x1\\n0x15/"); /* With the clock divider. */
    struct outcome outcome = run("ccdtc decode table.txt --chip ad9925 | tee sheet.tdl");
    expect_contains(outcome.err, "warning: this file does not give the pixel clock");
    expect_contains(outcome.out, "const PIXEL_CLOCK = 10MHz;");
    expect_contains(outcome.out, "pixel = PIXEL_CLOCK; input = 2 * PIXEL_CLOCK;");
    expect_contains(outcome.out,
                    "exposure = 287013px;"); /* As tests/data/icx285.expected has it. */
    run_ok("ccdtc diff table.txt sheet.tdl -D PIXEL_CLOCK=28.64MHz");
}

Test(inherited, registers_that_are_never_written_have_their_reset_values) {
    static const char *const tables[][4] = {
        {"ad9937", "gain = 14.36dB;", "V2 = low  50..145;", "length  = 1560;"},
        {"ad9849", "black_level = 64;", "= 14..43;", "= external;"},
        {"ad9940", "shp = 26;", "hblk   = 32..291;", "RG  = high 0..20;"},
    };
    for (size_t i = 0; i < COUNT_OF(tables); i++) {
        const char *chip = tables[i][0];
        const char *sheet =
            run_ok("cp $ROOT/tests/tools/decode/tables/%s.txt table.txt && "
                   "ccdtc decode table.txt --chip %s --clock 12MHz -Werror "
                   "-o sheet.tdl && ccdtc diff sheet.tdl table.txt && cat sheet.tdl",
                   chip, chip);
        for (size_t part = 1; part < COUNT_OF(tables[i]); part++) {
            expect_contains(sheet, tables[i][part]);
        }
        expect_lacks(sheet, "registers {");
    }
}

static const char *messages_for(const char *chip, const char *table) {
    write_file("table.txt", table);
    return run("ccdtc decode table.txt --chip %s --clock 20MHz", chip).err;
}

Test(inherited, two_tables_in_one_file_get_a_warning) {
    static const char *const partings[] = {"Night\n", "# night\n", "\n", "Address Value\n"};
    for (size_t index = 0; index < COUNT_OF(partings); index++) {
        const char *messages = messages_for(
            "ad9940", format_string(test_arena(), "0x12 0x06\n0x16 0x14\n%s0x12 0x06\n0x16 0x15\n",
                                    partings[index]));
        expect_contains(messages, "table.txt:2:1: warning: this value is not read, since a later");
    }
    /* Across a reset, and in memory whose place is known only at the end. */
    expect_contains(messages_for("ad9925", "0x01 0x20\n\n0x10 0x1\n0x01 0x30\n"),
                    "table.txt:1:1: warning: this value is not read");
    expect_contains(messages_for("ad9979", "0x28 0x1\n0x800 0x20\n\n0x800 0x30\n"),
                    "table.txt:2:1: warning: this value is not read");
}

Test(inherited, a_register_that_is_written_twice_on_purpose_gets_none) {
    /* Within one part; the same value; after clearing; PREVENTUPDATE; and in another bank. */
    static const char *const tables[] = {"0x01 0x20\n0x01 0x30\n", "0x01 0x20\n\n0x01 0x20\n",
                                         "0x01 0x00\n\n0x01 0x30\n", "0x1A 0x1\n\n0x1A 0x0\n",
                                         "0x01 0x20\n\n0x7F 0x1\n0x01 0x30\n"};
    for (size_t index = 0; index < COUNT_OF(tables); index++) {
        expect_lacks(messages_for("ad9925", tables[index]), "is not read");
    }
}

Test(inherited, rows_for_another_chip_get_a_warning) {
    expect_contains(messages_for("ad9940", "0x12 0x06\n0x00 0x01\n0x16 0x14\n"),
                    "table.txt:2:1: warning: this is sent to an AD9941");
}
