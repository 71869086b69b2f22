/* The command line: help, options and exit statuses. */
#include "tests/harness/harness.h"

#define SENSOR "$ROOT/examples/sensor.tdl"

Test(usage, version_and_help) {
    cr_expect_str_eq(run_ok("ccdtc --version"), "ccdtc " CCDTC_VERSION "\n");
    const char *const commands[] = {"build", "check", "report",  "decode",
                                    "wave",  "diff",  "explain", "chips"};
    for (size_t index = 0; index < COUNT_OF(commands); index++) {
        expect_contains(run_ok("ccdtc --help"),
                        format_string(test_arena(), "\n  %s ", commands[index]));
        const char *help = run_ok("ccdtc %s --help", commands[index]);
        expect_contains(help, format_string(test_arena(), "usage: ccdtc %s ", commands[index]));
        cr_expect_str_eq(run_ok("ccdtc help %s", commands[index]), help);
    }
}

Test(usage, mistakes_are_status_2) {
    static const struct {
        const char *arguments;
        const char *words;
    } cases[] = {
        {"", "no command"},
        {"biuld", "did you mean 'build'"},
        {"a.tdl", "did you mean 'ccdtc build a.tdl'"},
        {"build", "needs SHEET"},
        {"build a.tdl b.tdl", "'b.tdl' is one too many"},
        {"build a.tdl --chp ad9925", "did you mean '--chip'"},
        {"build a.tdl -z", "no option '-z'"},
        {"build a.tdl --chip", "--chip takes CHIP"},
        {"build a.tdl --chip=ad9926", "the chips are"},
        {"build a.tdl --chip ad9925 --chip ad9940", "takes one chip"},
        {"build a.tdl -o a.h -o b.h", "given twice"},
        {"report a.tdl --json=yes", "no argument"},
        {"build a.tdl -D EXPOSURE", "NAME=VALUE"},
        {"build a.tdl -Wall", "neither -Werror nor"},
        {"build a.tdl -Wno-unsued", "did you mean 'unused'"},
        {"build a.tdl -Wno-syntax", "cannot be silenced"},
        {"build nowhere.tdl", "cannot read 'nowhere.tdl'"},
        {"build -- --help", "cannot read '--help'"},
        {"build . -o a.h", "cannot read"},
        {"build " SENSOR " --chip-file nowhere.yaml", "cannot read 'nowhere.yaml'"},
        {"build " SENSOR " --chip ad9925 -o nowhere/a.h", "cannot write"},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        const struct outcome outcome = run("ccdtc %s", cases[index].arguments);
        cr_expect_eq(outcome.status, 2, "%s", cases[index].arguments);
        expect_contains(outcome.err, cases[index].words);
        cr_expect_str_empty(outcome.out);
    }
}

Test(usage, an_include_that_cannot_be_read_is_status_2) {
    cr_expect_eq(run("mkdir folder; echo 'include \"folder\";' | ccdtc check -").status, 2);
}

Test(usage, options_stand_anywhere_and_the_chip_option_wins) {
    const char *before = run_ok("ccdtc build --chip ad9937 -f bits -o - " SENSOR);
    cr_expect_str_eq(run_ok("ccdtc build " SENSOR " -fbits --output=- --chip=AD9937"), before);
    cr_expect_str_eq(run_ok("ccdtc build - --chip ad9937 -f bits -o - < " SENSOR), before);
    expect_contains(before, "# chip ad9937");
}

Test(usage, a_chip_file_stands_in_for_its_chip) {
    run_ok("cp $ROOT/backends/ad9940/ad9940.yaml mine.yaml");
    cr_expect_str_eq(
        run_ok("ccdtc build " SENSOR " --chip ad9940 --chip-file mine.yaml -f bits -o -"),
        run_ok("ccdtc build " SENSOR " --chip ad9940 -f bits -o -"));
}

Test(usage, warnings_fail_a_build_only_when_asked) {
    write_file("a.tdl",
               "chip ad9849; clock { pixel = 10MHz; } line a { length = 100; clpob = 10..15; }");
    expect_contains(run("ccdtc build a.tdl -o kept.h").err, "warning: ");
    const struct outcome strict = run("ccdtc build a.tdl -Werror");
    cr_expect_eq(strict.status, 1);
    expect_contains(strict.err, "error: ");
    cr_expect(file_exists("kept.h") && !file_exists("a.h"));
    cr_expect_str_empty(run("ccdtc build a.tdl -Werror -Wno-clamp-narrow").err);
}

Test(usage, colour_only_on_a_terminal) {
    write_file("a.tdl", "chip;");
    expect_lacks(run("ccdtc check a.tdl").err, "\033[");
    expect_contains(run("TERM=xterm script -qec 'ccdtc check a.tdl' /dev/null").out,
                    "\033[1;31merror");
    expect_lacks(run("TERM=xterm NO_COLOR=1 script -qec 'ccdtc check a.tdl' /dev/null").out,
                 "\033[");
}

Test(usage, every_example_is_clean) {
    expect_contains(run("ccdtc check -Werror " SENSOR " --chip ad9925 --chip ad9937 --chip ad9848 "
                        "--chip ad9849 --chip ad9940 && echo clean")
                        .out,
                    "clean");
    run_ok("ccdtc check -Werror $ROOT/examples");
}
