/* When a file carries debug information, what that says, and that it is never trusted. */
#include "tests/harness/harness.h"

#define SAMPLE "\"$ROOT/tests/data/frozen/debug-info.tdl\""
#define DEBUG_LINES "'^# (replaced|omitted|incoming|written) '"

/* Fields of 10 ms. An exposure of 33 ms begins in one, and the chip holds three more. */
#define STILL                                                                                      \
    "chip ad9925; clock { pixel = 10MHz; } pattern rest { V1 = high; V2 = high; }\n"               \
    "line row { length = 1000; pattern = rest; hblk = 0..200; clpob = 300..400; }\n"               \
    "field f { length = 100; region { line = row; } gate { at = 50; V1 = 500..600; } }\n"          \
    "substrate { pulse = 100..150; } shutter still { exposure = 33ms; }\n"

static const char *debug_lines_of(const char *sheet) {
    write_file("a.tdl", sheet);
    run_ok("ccdtc build a.tdl -o a.bits 2>messages");
    return run("grep -E " DEBUG_LINES " a.bits").out;
}

Test(debug_info, is_left_out_where_the_steps_say_all) {
    cr_expect_str_empty(debug_lines_of(STILL));
    cr_expect_str_empty(debug_lines_of(STILL "registers { CTLMODE_TEST = 4; }"));
    cr_expect_str_empty(debug_lines_of(STILL "registers { CLPOBTOG2_0 = 410; }"));
    write_file("b.tdl", STILL "afe { black_level = 100; }");
    write_file("c.tdl", STILL "registers { CLAMPLEVEL = 100; allow = \"raw-override\"; }");
    run_ok("ccdtc build b.tdl -o b.bin && ccdtc build c.tdl -o c.bin && cmp b.bin c.bin");
}

Test(debug_info, gives_the_values_that_the_block_replaced) {
    expect_contains(debug_lines_of(STILL "registers { EXPOSURE = 4095; }"),
                    "# replaced EXPOSURE init=0 shutter.still=3");
    const char *sheet = run_ok("ccdtc decode a.bits");
    expect_contains(sheet, "exposure = 33ms;");
    expect_contains(sheet, "EXPOSURE = 0xFFF;");
}

Test(debug_info, gives_the_lengths_that_a_chip_is_sent) {
    const char *lines = run_ok("ccdtc build " SAMPLE " -f bits -o - | grep -E " DEBUG_LINES);
    expect_contains(lines, "# incoming first lines=100 0=1000\n"
                           "# incoming second lines=20 0=1000 5=700 last_line=650\n");
}

Test(debug_info, is_in_the_crc_that_the_header_gives) {
    write_file("facts.c", "#include \"a.h\"\n_Static_assert(A_CRC32 == IMAGE_CRC, \"\");\n");
    run_ok("ccdtc build " SAMPLE " --prefix a -o a.h && ccdtc build " SAMPLE " -o a.bin && "
           "grep -q incoming a.bin && "
           "cc -c facts.c -DIMAGE_CRC=0x$(tail -c 4 a.bin | od -An -tx1 | tr -d ' ')");
}

/* Each edit is malformed, out of range or untrue, so the sheet must be that of the steps alone. */
Test(debug_info, counts_only_if_it_gives_the_steps) {
    static const char *const edits[] = {"s/lines=100/lines=101/",
                                        "s/lines=100/lines=0/",
                                        "s/lines=100/lines=99999999999/",
                                        "s/ 0=1000 5=700/ 5=700/",
                                        "s/5=700/20=700/",
                                        "s/5=700/5=0/",
                                        "s/5=700/5/",
                                        "s/ 0=1000$//",
                                        "s/init=4095/init=4096/",
                                        "s/mode.second=5/mode.third=5/",
                                        "s/mode.second=5/mode.second=5,,/",
                                        "s/replaced clpobscp1/replaced nothing/",
                                        "/replaced clpobscp1/d",
                                        "/replaced clpobscp1/p",
                                        "/incoming second/{p;p;p;p;p;p;p;}",
                                        "s/^# incoming second.*/&\\n# incoming third 0=9/",
                                        "s/^# chip.*/&\\n# written pixel_clock 0 Hz/",
                                        "s/^# chip.*/&\\n# written pixel_clock 20000000 Hz/",
                                        "s/^# chip.*/&\\n# written by hand/"};
    run_ok("ccdtc build " SAMPLE " -o a.bits");
    const struct outcome bare = run("grep -vE " DEBUG_LINES " a.bits | ccdtc decode -");
    expect_contains(bare.err, "warning: the sheet differs from the file: program standby");
    for (size_t i = 0; i < COUNT_OF(edits); i++) {
        const struct outcome edited = run("sed '%s' a.bits | ccdtc decode -", edits[i]);
        cr_expect_eq(edited.status, 0, "%s", edits[i]);
        cr_expect_str_eq(edited.out, bare.out, "%s", edits[i]);
    }
}

/* Without a `standby` that waits for VD, the steps are the same at any clock. */
Test(debug_info, cannot_change_the_files_clock) {
    write_file("a.tdl", "chip ad9940; clock { pixel = 10MHz; } line row { length = 1000; }");
    const char *sheet = run_ok("ccdtc build a.tdl -f bits -o - | "
                               "sed 's/^# chip.*/&\\n# written pixel_clock 20000000 Hz/' | "
                               "ccdtc decode -");
    expect_contains(sheet, "pixel = 10MHz;");
}

/* Each of its 200 modes would take seven lines of over 100 bytes. */
Test(debug_info, is_left_out_past_its_limit) {
    run_ok("awk 'BEGIN { print \"line odd { length = 999; } field wide { length = 99;\";"
           "for (i = 0; i < 16; i++) printf \"region { start = %%d; line = %%s; }\", i, i %% 2 ? "
           "\"odd\" : \"even\";"
           "print \"} line even { length = 998; }\";"
           "for (i = 0; i < 200; i++) printf \"mode m%%d { fields = wide, wide, wide, wide, wide, "
           "wide, wide; }\", i }' "
           "| cat " SAMPLE " - > a.tdl && ccdtc build a.tdl -o a.bits");
    cr_expect_str_empty(run("grep -E " DEBUG_LINES " a.bits").out);
    expect_contains(run("ccdtc decode a.bits").err, "warning: the sheet differs from the file");
}
