/* --depfile, as Make and Ninja read it. */
#include "tests/harness/harness.h"

#define AWKWARD "my parts/a#b $c: d.tdl"
#define BUILD_COMMAND                                                                              \
    "ccdtc build 'the cam.tdl' -o 'the cam.h' --depfile cam.d -I \"$$ROOT/tests/data\""

static void write_sheets(void) {
    write_file("the cam.tdl", "include \"icx285.tdl\";\ninclude \"" AWKWARD "\";\n");
    write_file(AWKWARD, "const A = 1;\n");
}

TestSuite(depfile, .init = write_sheets);

Test(depfile, names_every_file_that_was_read_and_nothing_else) {
    run_ok("cp \"$ROOT/tests/data/icx285.tdl\" . && cp \"$ROOT/backends/ad9925/ad9925.yaml\" 'x\\ "
           "y.yaml'");
    cr_expect_str_eq(
        run_ok("ccdtc build 'the cam.tdl' --depfile - -D A=2 --chip-file 'x\\ y.yaml'"),
        "the\\ cam.h: \\\n  the\\ cam.tdl \\\n  icx285.tdl \\\n"
        "  my\\ parts/a\\#b\\ $$c\\:\\ d.tdl \\\n  x\\\\\\ y.yaml\n"
        "\nthe\\ cam.tdl:\n\nicx285.tdl:\n\nmy\\ parts/a\\#b\\ $$c\\:\\ d.tdl:\n"
        "\nx\\\\\\ y.yaml:\n");
    cr_expect_str_eq(run_ok("ccdtc build - -o a.h --depfile - < icx285.tdl"), "a.h:\n");
}

Test(depfile, refuses_a_path_that_no_rule_can_hold) {
    const struct outcome outcome =
        run("ccdtc build \"$ROOT/tests/data/icx285.tdl\" -o 'a\nb.h' --depfile a.d");
    cr_expect_eq(outcome.status, 2);
    expect_contains(outcome.err, "line break");
    cr_expect_not(file_exists("a.d"));
}

/* Each tool prints the commands that it runs. Times are set, so that nothing has to wait. */
static void expect_rebuilds(const char *tool) {
    expect_contains(run_ok("%s", tool), "ccdtc build");
    expect_lacks(run_ok("%s", tool), "ccdtc build");
    run_ok("touch -d '1 hour' '" AWKWARD "'");
    expect_contains(run_ok("%s", tool), "ccdtc build");

    write_file("the cam.tdl", "include \"icx285.tdl\";\n");
    run_ok("rm -r 'my parts'");
    expect_contains(run_ok("%s", tool), "ccdtc build");
    expect_lacks(run_ok("%s", tool), "ccdtc build");
}

Test(depfile, make_follows_an_include_until_it_is_deleted) {
    write_file("Makefile", "the\\ cam.h:\n\t" BUILD_COMMAND "\n-include cam.d\n");
    expect_rebuilds("make");
}

Test(depfile, ninja_follows_an_include_until_it_is_deleted) {
    write_file("build.ninja", "rule ccdtc\n  command = " BUILD_COMMAND "\n  depfile = cam.d\n"
                              "  deps = gcc\nbuild the$ cam.h: ccdtc\n");
    expect_rebuilds("ninja -v");
}
