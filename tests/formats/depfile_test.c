/* --depfile, as Make and Ninja read it. */
#include "tests/harness/harness.h"

#include <string.h>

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

/* The name must be refused, or else both tools must see that very file change. True if it is. */
static bool is_refused(const char *name) {
    write_file("name", name);
    run_ok("rm -rf work; mkdir work; cd work; cp \"$ROOT/backends/ad9925/ad9925.yaml\" "
           "\"./$(cat ../name)\"; touch -d '1 hour ago' ./*");
    const struct outcome outcome =
        run("cd work; $RELEASE build \"$ROOT/tests/data/icx285.tdl\" -o out.h "
            "--chip-file \"$(cat ../name)\" --depfile out.d");
    if (outcome.status != 0) {
        expect_contains(outcome.err, "Make or Ninja would misread the");
        cr_expect_not(file_exists("work/out.d") || file_exists("work/out.h"));
        return true;
    }
    write_file("work/Makefile", "out.h:\n\t@echo stale\ninclude out.d\n");
    write_file("work/build.ninja",
               "rule r\n  command = true stale\n  depfile = out.d\nbuild out.h: r\n");
    run_ok("cd work; ninja");
    const char *const tools = "make; ninja -nv";
    cr_expect_null(strstr(run_ok("cd work; %s", tools), "stale"), "%s", name);
    cr_expect_str_eq(
        run_ok("cd work; touch -d '1 hour' \"./$(cat ../name)\"; (%s) | grep -c stale", tools),
        "2\n", "%s", name);
    cr_expect_str_eq(run_ok("cd work; rm \"./$(cat ../name)\"; (%s) | grep -c stale", tools), "2\n",
                     "%s", name);
    return false;
}

Test(depfile, each_character_is_escaped_or_refused) {
    for (const char *mark = "\t !\"#$%&'()*+,-.:;<=>?@[\\]^_`{|}~"; *mark; mark++) {
        const bool refused = is_refused(format_string(test_arena(), "a%cb", *mark));
        cr_expect_eq(refused, strchr("\t;|=%&'*?[\"`<>^", *mark) != NULL, "%c", *mark);
    }
    static const char *const awkward[] = {"~",     "a(b)", "a:",    "a\\",     "a\\#b", "a\\:b",
                                          "a\\$b", "a ",   "a\\ b", "a (b) c", "#a",    "µ"};
    for (size_t i = 0; i < COUNT_OF(awkward); i++) {
        cr_expect_eq(is_refused(awkward[i]), i < 8, "%s", awkward[i]);
    }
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
