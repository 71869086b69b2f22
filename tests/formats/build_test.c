/* `ccdtc build` as a user meets it: names, options, and what a failure leaves behind. */
#include "tests/harness/harness.h"

static void copy_example(void) {
    run_ok("mkdir in && cp \"$ROOT/tests/data/icx285.tdl\" in/cam.tdl");
}

TestSuite(build, .init = copy_example);

Test(build, writes_into_the_current_directory_under_the_sheets_name) {
    const struct outcome outcome =
        run("ccdtc build in/cam.tdl && for format in bits regs bin hex; do "
            "ccdtc build -f $format in/cam.tdl; done; ls");
    cr_expect_str_eq(outcome.out, "cam.bin\ncam.bits\ncam.h\ncam.hex\ncam.regs\nin\n");
    cr_expect_str_empty(outcome.err);
}

Test(build, the_extension_picks_the_format_unless_f_does) {
    run_ok("ccdtc build in/cam.tdl -o a.BIN && ccdtc build in/cam.tdl -o b.hex -f bits && "
           "ccdtc build in/cam.tdl --output c");
    cr_expect(starts_with(read_file("a.BIN").bytes, "CCDT"));
    cr_expect(starts_with(read_file("b.hex").bytes,
                          "# ccdtc bits 1\n# chip ad9925\n# pixel_clock 28640000 Hz\n"));
    expect_contains(read_file("c").bytes, "cam_init[]");
}

Test(build, reads_and_writes_the_standard_streams) {
    const char *header = run_ok("ccdtc build - < in/cam.tdl");
    expect_contains(header, "from standard input");
    expect_contains(header, "ccd_init[]");
    expect_contains(run_ok("ccdtc build in/cam.tdl -o /dev/stdout | cat"), "cam_init[]");
    cr_expect_str_eq(run_ok("ccdtc build in/cam.tdl -o /dev/null && ls"), "in\n");
}

Test(build, bad_usage_is_found_before_the_sheet_is_read) {
    const struct {
        const char *options;
        const char *message;
    } cases[] = {
        {"-f elf", "no format 'elf'; -f takes header, bits, regs, bin or hex"},
        {"-o a.txt", "extension '.txt'"},
        {"--prefix my-cam", "try 'my_cam'"},
        {"--prefix 9", "try 'ccd_9'"},
        {"--prefix _cam", "try 'cam'"},
        {"--base 0x100000000", "0 to 0xFFFFFFFF"},
        {"--base 1.5", "not '1.5'"},
        {"--base -1", "not '-1'"},
        {"--bit-order big", "msb or lsb, not 'big'"},
        {"-o - --depfile a.d", "give -o FILE"},
        {"-o a.h --depfile in/../a.h", "both the output and the --depfile"},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        const struct outcome outcome = run("ccdtc build absent.tdl %s", cases[index].options);
        cr_expect_eq(outcome.status, 2, "%s", cases[index].options);
        expect_contains(outcome.err, cases[index].message);
    }
}

Test(build, the_same_timing_gives_the_same_bytes_under_any_name) {
    run_ok("sed 's/$/\\r/' in/cam.tdl > other.tdl && for format in bits bin hex; do "
           "ccdtc build in/cam.tdl -f $format && ccdtc build \"$PWD/other.tdl\" -f $format && "
           "cmp cam.$format other.$format || exit; done");
    run_ok("for format in header regs; do ccdtc build in/cam.tdl -f $format -o a && "
           "ccdtc build \"$PWD/in/cam.tdl\" -f $format -o b && cmp a b || exit; done");
}

Test(build, a_failure_leaves_the_old_output_whole) {
    const struct {
        const char *command;
        int status;
    } cases[] = {
        {"ccdtc build in/cam.tdl -D EXPOSURE=1ns --depfile cam.d", 1},
        {"ccdtc build in/cam.tdl --depfile absent/cam.d", 2},
        {"ccdtc build in/cam.tdl --depfile /dev/full", 2},
        {"ccdtc build in/cam.tdl -o /dev/full", 2},
        {"ccdtc build in/cam.tdl -o - > /dev/full", 2},
        {"ulimit -f 8; \"$RELEASE\" build in/cam.tdl", 2},
    };
    write_file("cam.h", "old");
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        const struct outcome outcome = run("%s", cases[index].command);
        cr_expect_eq(outcome.status, cases[index].status, "%s", cases[index].command);
        expect_contains(outcome.err, "error: ");
        cr_expect_str_eq(read_file("cam.h").bytes, "old");
        cr_expect_str_eq(run_ok("ls -A"), "cam.h\nin\n", "%s", cases[index].command);
    }
}

Test(build, never_overwrites_an_input) {
    write_file("top.tdl", "include \"in/cam.tdl\";");
    cr_expect_eq(run("ccdtc build top.tdl -f bits -o in/cam.tdl").status, 2);
    cr_expect_eq(run("ccdtc build top.tdl --depfile ./top.tdl").status, 2);
    run_ok("cmp in/cam.tdl \"$ROOT/tests/data/icx285.tdl\" && grep include top.tdl");
}

Test(build, bits_stand_in_wire_order_however_bytes_are_packed) {
    const char *bits = run_ok("ccdtc build in/cam.tdl -f bits -o -");
    expect_contains(bits, "\nframe 00001000 100000000000000000000000   # 0x10 = 0x000001\n");
    cr_expect_str_eq(run_ok("ccdtc build in/cam.tdl -f bits -o - --bit-order lsb"), bits);
}

Test(build, regs_traces_each_field_to_its_line) {
    const char *regs = run_ok("ccdtc build in/cam.tdl -f regs -o - | tr -s ' '");
    expect_contains(regs, "\nprogram shutter.indoor\n");
    expect_contains(regs, "\ndelay 500\n");
    expect_contains(regs, ", 0x01 = 0x0000AB\n VGAGAIN 171 ");
    expect_contains(regs, " cam.tdl:10: afe { gain = 12dB; black_level = 128; }\n");
}

Test(build, regs_quotes_a_long_line_from_the_value_on) {
    run_ok("grep -v '^//' in/cam.tdl | tr '\\n' '\\t' > flat.tdl");
    const char *row = run_ok("ccdtc build flat.tdl -f regs -o - | grep -m 1 VGAGAIN");
    expect_contains(row, " flat.tdl:1: 12dB; black_level = 128; }  horizontal {");
    expect_contains(row, "...\n");
}

Test(build, regs_shows_a_split_field_a_part_at_a_time) {
    /* 18.1 dB is (18.1 + 0.04) / 0.0354 = 512.4, so code 512: bit 3 of the second six. */
    write_file("a.tdl",
               "clock { pixel = 10MHz; } line all { length = 900; } afe { gain = 18.1dB; }");
    const char *regs = run_ok("ccdtc build a.tdl --chip ad9849 -f regs -o - | tr -s ' '");
    expect_contains(regs, "\n 0x02 = 0x00\n ccdgain[5:0] 0 ");
    expect_contains(regs, "\n 0x03 = 0x08\n ccdgain[9:6] 8 ");
}
