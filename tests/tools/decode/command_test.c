/* decode and diff as commands: their options, operands and exit statuses. */
#include "tests/harness/harness.h"

static void prepare(void) {
    run_ok("cp $ROOT/tests/data/icx285.tdl old.tdl && cp "
           "$ROOT/tests/tools/decode/tables/ad9940.txt . && "
           "$RELEASE build old.tdl -o old.bin && $RELEASE build old.tdl -o old.bits");
}

TestSuite(command, .init = prepare);
TestSuite(diff, .init = prepare);

static void expect_failure(const char *command, int status, const char *message) {
    struct outcome outcome = run("%s", command);
    cr_expect_eq(outcome.status, status, "%s gave %d:\n%s", command, outcome.status, outcome.err);
    cr_expect_str_empty(outcome.out);
    expect_contains(outcome.err, message);
}

Test(command, bad_usage) {
    expect_failure("ccdtc decode ad9940.txt", 2, "'ad9940.txt' does not name its chip");
    expect_failure("ccdtc decode absent.txt", 2, "cannot read 'absent.txt'");
    expect_failure("ccdtc decode old.bin --clock 28.64", 2, "--clock takes a frequency");
    expect_failure("ccdtc decode old.bin --clock 0Hz", 2, "--clock takes a frequency");
    expect_failure("ccdtc decode old.bin --clock 1MHz/0", 2, "--clock takes a frequency");
    expect_failure("ccdtc decode old.bin --wires A,B", 2, "--wires takes the load, clock and data");
    expect_failure("ccdtc decode old.bin --wires A,B,C,D", 2, "--wires takes");
    expect_failure("ccdtc decode old.bin -o old.bin", 2, "is one of the inputs");
}

Test(command, options_may_repeat_the_file_but_not_contradict_it) {
    run_ok("ccdtc decode old.bin --chip AD9925 --clock '57280 kHz / 2'");
    expect_failure("ccdtc decode old.bits --chip ad9937", 1,
                   "old.bits:2:8: error: this file is for the chip 'ad9925', not for 'ad9937'");
    expect_failure("ccdtc decode old.bin --clock 20MHz", 1, "clock of 28.64MHz, not of 20MHz");
}

Test(command, a_chip_that_is_not_built_in) {
    write_file("mine.yaml", "format: 1\nname: mine\nbase: ad9925\n");
    run_ok("ccdtc build old.tdl --chip-file mine.yaml -o mine.bin");
    expect_failure("ccdtc decode mine.bin", 1, "give its description with --chip-file");
    run_ok("ccdtc decode mine.bin --chip-file mine.yaml -o mine.tdl && "
           "ccdtc build mine.tdl --chip-file mine.yaml -f bin -o - | cmp - mine.bin");
}

Test(command, the_form_is_told_by_content) {
    run_ok("cp old.bin misnamed.txt && ccdtc decode misnamed.txt");
    expect_failure("ccdtc decode old.tdl", 1, "this file is a sheet already");
    expect_failure("ccdtc build old.tdl -o old.h && ccdtc decode old.h", 1, "a header that ccdtc");
}

Test(command, a_failure_leaves_the_old_sheet) {
    write_file("kept.tdl", "kept");
    expect_failure("head -c 100 old.bin | ccdtc decode - -o kept.tdl", 1, "it is cut short");
    cr_expect_str_eq(read_file("kept.tdl").bytes, "kept");
}

Test(command, a_file_past_the_limit) {
    expect_failure("truncate -s 268435457 large.txt && $RELEASE decode large.txt", 1,
                   "the limit of 256 MiB [limit]");
}

Test(command, columns_are_chosen_by_title_or_number) {
    write_file("plain.txt", "0x12 0x06\n0x16 0x14\n");
    write_file("two.csv",
               "Camera 7\nAddress,Default Value,Value\n0x12,0x18,0x06\n0x16,0x20,0x14\n");
    write_file("bare.csv", "RG,0x06,0x12\nSHP,0x14,0x16\n");
    expect_failure("ccdtc decode two.csv --chip ad9940", 1, "--columns 1,3 for 'Value'");
    run_ok("ccdtc diff plain.txt two.csv --chip ad9940 --clock 20MHz --columns 1,2 | grep shp");
    static const char *const choices[] = {
        "two.csv --columns 1,3", "two.csv --columns 'address, value'", "bare.csv --columns 3,2"};
    for (size_t i = 0; i < COUNT_OF(choices); i++) {
        cr_expect_str_eq(run_ok("ccdtc decode --chip ad9940 %s | grep -v '^//'", choices[i]),
                         run_ok("ccdtc decode --chip ad9940 plain.txt | grep -v '^//'"));
    }
    expect_failure("ccdtc decode two.csv --columns Address,New", 1,
                   "does not have the two columns");
    expect_failure("ccdtc decode two.csv --columns Value", 2,
                   "--columns takes the address and value");
}

Test(command, closes_with_a_count) {
    write_file("a.csv", "Title\n\nAddress,Value\n0x12,0x06\n# A remark\n0x16,0x14\n");
    expect_contains(run("ccdtc decode a.csv --chip ad9940").err,
                    "ccdtc: read 2 writes, and passed over 3 lines\n");
    cr_expect_str_empty(run("ccdtc decode old.bin").err);
}

Test(command, wires_are_named_for_a_capture) {
    run_ok("$RELEASE wave old.bin --serial init -o old.vcd && "
           "sed 's/ SL / D0 /; s/ SCK / D1 /; s/ SDI / D2 /' old.vcd >renamed.vcd");
    expect_failure("ccdtc decode renamed.vcd", 1, "--wires D0,D1,D2");
    expect_contains(run_ok("ccdtc decode renamed.vcd --wires 'D0, D1, D2'"), "hblk    = 56..392;");
}

Test(diff, equal_timings_print_nothing) {
    cr_expect_str_empty(run_ok("ccdtc diff old.tdl old.bin && ccdtc diff old.bits - <old.tdl"));
    cr_expect_str_empty(run_ok("sed 's/readout/row/g; s/live/video/g; s/indoor/dim/' old.tdl "
                               ">renamed.sheet && ccdtc diff old.tdl renamed.sheet"));
}

Test(diff, a_difference_goes_to_standard_output) {
    run_ok("sed 's/25\\.\\.50/25..51/' old.tdl >new.tdl");
    static const char *const olders[] = {"old.tdl", "old.bin"};
    for (size_t i = 0; i < COUNT_OF(olders); i++) {
        struct outcome outcome = run("ccdtc diff %s new.tdl", olders[i]);
        cr_expect_eq(outcome.status, 1);
        cr_expect_str_empty(outcome.err);
        expect_contains(outcome.out, "line readout: CLPOB ends at 51, was 50\n");
    }
}

Test(diff, a_registers_block_counts_and_leaves_names_readable) {
    run_ok("(sed 's/readout/row/g; s/25\\.\\.50/25..51/' old.tdl; echo 'registers { TEST = 0; }') "
           ">named.tdl; (cat old.tdl; echo 'registers { CLPOBTOG2_0 = 52; }') >raw.tdl");
    expect_contains(run("ccdtc diff old.tdl named.tdl").out, "line row: CLPOB ends at 51");
    expect_contains(run("ccdtc diff old.tdl raw.tdl").out, "line readout: CLPOB ends at 52");
}

Test(diff, a_table_borrows_chip_clock_and_lengths) {
    write_file("new.tdl", "chip ad9940; clock { pixel = 12MHz; }\n"
                          "horizontal { HL = high 0..20; RG = high 0..20; shp = 26; }\n"
                          "line row { length = 2000; hblk = 32..290; }\n");
    struct outcome outcome = run("ccdtc diff ad9940.txt new.tdl");
    cr_expect_str_eq(outcome.out, "line row: HBLK ends at 290, was 291\n");
    cr_expect_str_empty(outcome.err);
    outcome = run("ccdtc diff ad9940.txt ad9940.txt --chip ad9940");
    cr_expect_eq(outcome.status, 0);
}

Test(diff, a_sheet_that_breaks_a_timing_rule_is_compared) {
    struct outcome outcome =
        run("sed 's/25\\.\\.50/25..1780/' old.tdl >new.tdl; ccdtc diff old.tdl new.tdl");
    expect_contains(outcome.err, "[toggle-inhibit]");
    expect_contains(outcome.out, "line readout: CLPOB ends at 1780, was 50\n");
    expect_failure("sed 's/25\\.\\.50/25..5000/' old.tdl | ccdtc diff old.tdl -", 1,
                   "[out-of-range]");
    expect_failure("sed 's/25\\.\\.50/25..30/' old.tdl | ccdtc diff old.tdl - -Werror", 1,
                   "clamp-narrow");
}

Test(command, bits_written_by_hand_need_no_banner_and_no_end) {
    write_file("hand.bits",
               "program init\n"
               "frame 01001000 000000000000000100000000   # an address that it lacks\n");
    expect_failure("ccdtc decode hand.bits --chip ad9937", 1, "no register at address 0x48");
    expect_contains(run_ok("grep -v '^#' old.bits | ccdtc decode - --chip ad9925"), "= 56..392;");
}

Test(command, an_override_names_the_plan_that_it_changes) {
    expect_contains(run("(cat old.tdl; echo 'registers { SUBCKNUM = 5; }') | ccdtc check -").err,
                    "it also replaces the 908 of shutter 'indoor'");
}

Test(diff, faulty_operands) {
    write_file("bad.tdl", "clok { pixel = 1MHz; }\n");
    expect_failure("ccdtc diff bad.tdl old.tdl --chip ad9925", 1, "did you mean 'clock'?");
    expect_failure("ccdtc diff old.tdl absent.tdl", 2, "cannot read 'absent.tdl'");
    expect_failure("head -c 99 old.bin | ccdtc diff old.tdl -", 1, "it is cut short");
    expect_failure("ccdtc diff - - <old.tdl", 2, "only one of OLD and NEW");
}
