/* `ccdtc check`: which files it takes, in what order, and what it makes of the results. */
#include "tests/tools/lint/sheets.h"

/* The files of the messages, in their order. */
static const char *files_named(const char *operands) {
    return run_ok("ccdtc check --diagnostics json %s | jq -j '.[] | .file, \" \"'", operands);
}

static void expect_run(const char *command, int status, const char *message) {
    const struct outcome outcome = run("%s", command);
    cr_expect_eq(outcome.status, status, "status %d from %s\n%s", outcome.status, command,
                 outcome.err);
    expect_contains(outcome.err, message);
}

Test(check, one_clean_sheet_is_silent_and_leaves_no_file) {
    write_file("a.tdl", CLEAN);
    cr_expect_str_eq(run_ok("ccdtc check a.tdl 2>&1; ls"), "a.tdl\n");
}

Test(check, the_status_is_that_of_the_worst) {
    write_file("clean.tdl", CLEAN);
    write_file("warned.tdl", WARNED);
    write_file("faulty.tdl", FAULTY);
    expect_run("ccdtc check clean.tdl ./clean.tdl", 0, "checked 1 sheet: all clean\n");
    expect_run("ccdtc check clean.tdl warned.tdl", 0, "checked 2 sheets: 1 warning\n");
    expect_run("ccdtc check clean.tdl warned.tdl -Werror", 1, "checked 2 sheets: 1 error\n");
    expect_run("ccdtc check clean.tdl warned.tdl -Werror -Wno-clamp-narrow", 0, "all clean\n");
    expect_run("ccdtc check .", 1, "checked 3 sheets: 1 error, 1 warning\n");
    expect_run("ccdtc check absent.tdl faulty.tdl", 2, "1 sheet: 1 error, 1 unreadable input\n");
    expect_run("ccdtc check --diagnostics xml clean.tdl", 2, "text, json, sarif or github");
    expect_run("ccdtc check --diagnostics text faulty.tdl", 1, "faulty.tdl:3:");
    expect_run("ccdtc check --diagnostics json clean.tdl >/dev/full", 2, "No space left");
}

Test(check, directories_are_searched_in_sorted_order) {
    static const char *const paths[] = {"t/z.tdl",   "t/b/deep/er.tdl", "t/A.TDL",      "t/a.Tdl",
                                        "t/not.txt", "t/.hidden.tdl",   "t/.git/x.tdl", "s.sheet"};
    for (size_t i = 0; i < COUNT_OF(paths); i++) {
        write_file(paths[i], FAULTY);
    }
    run_ok("ln -s .. t/b/up && ln -s z.tdl t/zz.tdl");
    cr_expect_str_eq(files_named("t/ s.sheet"), "s.sheet t/A.TDL t/a.Tdl t/b/deep/er.tdl t/z.tdl ");
    cr_expect_str_eq(files_named("."), "t/A.TDL t/a.Tdl t/b/deep/er.tdl t/z.tdl ");
}

Test(check, what_cannot_be_checked_does_not_pass) {
    write_file("empty/readme.txt", "");
    write_file("t/good.tdl", CLEAN);
    expect_run("ccdtc check empty", 2, "there is no sheet (*.tdl) in 'empty'");
    expect_run("ccdtc check t empty", 2, "checked 1 sheet: 1 unreadable input");
    expect_run("ln -s nowhere t/gone.tdl; ccdtc check t", 2, "cannot read 't/gone.tdl'");
    expect_run("mkfifo t/pipe.tdl; timeout 10 ccdtc check t", 2, "it is not a plain file");
    expect_run("truncate -s 17M big.tdl; ccdtc check big.tdl", 1, "[limit]");
}

Test(check, an_included_file_is_checked_through_its_includer) {
    write_file("t/camera.tdl", "include \"parts/board.tdl\";\nif chip == ad9925 { include "
                               "\"parts/other.tdl\"; }\n");
    write_file("t/parts/board.tdl", HEAD "INCLUDE \"../../glue.inc\";\n");
    write_file("t/parts/other.tdl", "const X = 1;\n");
    write_file("glue.inc", "include \"sensor.tdl\";\n");
    write_file("t/lib/sensor.tdl", GOOD_LINE);
    expect_run("ccdtc check t -I t/lib --chip ad9849", 0, "checked 1 sheet: all clean");
    run_ok("iconv -t UTF-16 t/camera.tdl > wide && mv wide t/camera.tdl");
    expect_run("ccdtc check t -I t/lib --chip ad9849", 0, "checked 1 sheet: all clean");
}

Test(check, a_fault_in_a_shared_file_is_reported_once) {
    write_file("common.tdl", FAULTY);
    write_file("a/one.tdl", "include \"../common.tdl\";\n");
    write_file("b/two.tdl", "include \"../common.tdl\";\n");
    expect_run("ccdtc check .", 1, "checked 2 sheets: 1 error\n");
    cr_expect_str_eq(files_named("."), "a/../common.tdl ");
}

Test(check, files_that_include_each_other_are_still_checked) {
    write_file("a.tdl", "include \"b.tdl\";\n");
    write_file("b.tdl", FAULTY "include \"a.tdl\";\n");
    expect_run("ccdtc check .", 1, "checked 1 sheet: 1 error");
}

Test(check, several_chips_share_a_message_or_are_named) {
    write_file("a.tdl", "clock { pixel = 25MHz; }\nline video { length = 1000; hblk = 9..5; }\n");
    const struct outcome outcome =
        run("ccdtc check - a.tdl --chip ad9849 --chip ad9848 --chip ad9940 <<'END'\n"
            "clock { pixel = 10MHz; }\nline video { length = 1000; clpob = 30..40; }\nEND");
    cr_expect_eq(outcome.status, 1);
    expect_contains(outcome.err, "<stdin>:2:41: warning: CLPOB is 10 pixels wide");
    expect_contains(outcome.err, "note: found when checking for the AD9849 and the AD9848\n");
    expect_contains(outcome.err, "the AD9848 runs at up to 20 MHz");
    expect_contains(outcome.err, "checked 2 sheets for 3 chips: 3 errors, 1 warning\n");
    expect_lacks(outcome.err, "the AD9849, the AD9848 and the AD9940");
}

Test(check, a_thousand_sheets_need_no_more_memory_than_a_few) {
    const char *sheet = read_file(source_path("tests/data/icx285.tdl")).bytes;
    for (int i = 0; i < 1000; i++) {
        write_file(format_string(test_arena(), "t/%d.tdl", i), sheet);
    }
    expect_run("ulimit -v 20000; ulimit -n 16; $RELEASE check t", 0, "1000 sheets: all clean");
}
