/* Input past the stated limits is refused, and input below them costs no stack. These run the
 * release build with 1 GiB of address space and 256 KiB of stack; `timeout` only ends a hang. */
#include "tests/harness/harness.h"

#define SHEET "chip ad9940; clock { pixel = 10MHz; } line only { length = 1000; }"

/* `program` is the body of an awk script that prints the rest of the sheet. */
static struct outcome check_generated(const char *program) {
    return run("(echo '" SHEET "'; awk 'BEGIN { %s }') > big.tdl\n"
               "ulimit -v 1048576; ulimit -s 256; timeout 60 $RELEASE check big.tdl",
               program);
}

static void expect_builds(const char *program) {
    const struct outcome outcome = check_generated(program);
    cr_expect_eq(outcome.status, 0, "%s\n%.2000s", program, outcome.err);
}

static void expect_refused(struct outcome outcome, const char *words) {
    cr_expect_eq(outcome.status, 1, "status %d\n%.2000s", outcome.status, outcome.err);
    expect_contains(outcome.err, words);
}

Test(limits, long_chains) {
    expect_builds("print \"assert c0 == 100000;\"; for (i = 0; i < 100000; i++) printf \"const c%d "
                  "= c%d + 1;\\n\", i, i + 1;"
                  "print \"const c100000 = 0;\"");
    expect_builds("print \"allow = \\\"unused\\\"; field f { length = 2; region { line = l0; } } "
                  "assert l0.length == 1000;\";"
                  "for (i = 0; i < 20000; i++) printf \"line l%d : l%d { }\\n\", i, i + 1; print "
                  "\"line l20000 : only { }\"");
    expect_builds("for (i = 0; i < 20000; i++) printf \"if c%d { const c%d = on; }\\n\", i + 1, i; "
                  "print \"const c20000 = on; assert c0;\"");
    expect_builds("printf \"if 0 { }\"; for (i = 0; i < 20000; i++) printf \" else if 0 { }\"; "
                  "print \" else { const A = 1; } assert A;\"");
}

Test(limits, long_expressions) {
    expect_builds(
        "printf \"assert 200000 == 0\"; for (i = 0; i < 200000; i++) printf \" + 1\"; print \";\"");
    expect_builds("printf \"const all = 1\"; for (i = 0; i < 100000; i++) printf \" && c%d\", i; "
                  "print \"; assert all;\";"
                  "for (i = 0; i < 100000; i++) printf \"const c%d = on;\\n\", i");
}

Test(limits, constants_that_use_the_last_one_twice) {
    expect_builds("print \"assert c1000 == 1; const c0 = 1;\"; for (i = 0; i < 1000; i++) printf "
                  "\"const c%d = (c%d + c%d) / 2;\\n\", i + 1, i, i");
    expect_refused(check_generated("print \"const c0 = 1..2;\"; for (i = 0; i < 1000; i++) printf "
                                   "\"const c%d = c%d, c%d;\\n\", i + 1, i, i"),
                   "[capacity]");
}

Test(limits, a_long_loop_is_shown_in_part) {
    expect_refused(
        check_generated(
            "for (i = 0; i < 100000; i++) printf \"const c%d = c%d;\\n\", i, (i + 1) % 100000"),
        "c7 -> c8 -> (99991 more) -> c0 [cycle]");
}

Test(limits, the_first_hundred_messages_and_a_count) {
    const struct outcome outcome =
        check_generated("for (i = 0; i < 100000; i++) printf \"const name%d = 1;\\n\", i;"
                        "for (i = 0; i < 1000; i++) printf \"assert nmae%d;\\n\", i * 100");
    expect_refused(outcome, "did you mean 'name9900'?");
    expect_contains(outcome.err, "900 more messages not shown");
}

Test(limits, an_error_is_not_lost_behind_a_hundred_warnings) {
    expect_refused(
        check_generated("print \"field f { length = 2; region { line = bad; } } line bad { length "
                        "= 9; hblk = 5..1; }\";"
                        "for (i = 0; i < 150; i++) printf \"line l%d { length = 5; }\\n\", i"),
        "[hblk-order]");
}

static const char *nested(const char *before, const char *open, const char *inside,
                          const char *close, int depth) {
    return format_string(test_arena(),
                         "printf \"%s\"; for (i = 0; i < %d; i++) printf \"%s\"; printf \"%s\";"
                         "for (i = 0; i < %d; i++) printf \"%s\"; print \"%s\"",
                         before, depth, open, inside, depth, close, *before ? ";" : "");
}

Test(limits, nesting) {
    expect_builds(nested("assert ", "(", "1", ")", 200));
    expect_refused(check_generated(nested("assert ", "(", "1", ")", 201)), "[limit]");
    expect_builds(nested("", "if 1 {", "", "}", 200));
    expect_refused(check_generated(nested("", "if 1 {", "", "}", 201)), "[limit]");
    expect_refused(check_generated(nested("assert ", "(", "1", ")", 1000000)), "[limit]");
    expect_refused(check_generated(nested("assert ", "-", "1", "", 1000000)), "[limit]");
}

Test(limits, nested_includes) {
    run_ok("for i in $(seq 0 199); do echo \"include \\\"$((i + 1)).tdl\\\";\" > $i.tdl; done; "
           "echo '" SHEET "' > 200.tdl");
    run_ok("ccdtc check 0.tdl");
    expect_refused(run("echo 'include \"0.tdl\";' | ccdtc check -"), "[limit]");
}

Test(limits, size) {
    run_ok("pad() { head -c $(($2 - $(wc -c < $1))) /dev/zero | tr '\\0' ' ' >> $1; }\n"
           "echo '" SHEET "' > full.tdl; pad full.tdl 16777216\n"
           "cp full.tdl over.tdl; echo >> over.tdl; echo 'include \"full.tdl\";' > both.tdl");
    run_ok("ulimit -v 1048576; $RELEASE check full.tdl");
    expect_refused(run("ulimit -v 1048576; $RELEASE check over.tdl"), "[limit]");
    expect_refused(run("ulimit -v 1048576; $RELEASE check both.tdl"), "[limit]");
    expect_refused(run("ccdtc build $ROOT/examples/sensor.tdl --chip-file over.tdl"), "[limit]");
}

Test(limits, input_that_never_ends) {
    run_ok("mkfifo pipe; echo 'include \"pipe\";' > a.tdl; echo 'include \"/dev/zero\";' > b.tdl");
    expect_refused(run("timeout 60 ccdtc check a.tdl"), "[limit]");
    expect_refused(run("timeout 60 ccdtc check b.tdl"), "[limit]");
    expect_refused(run("ulimit -v 1048576; yes | timeout 60 $RELEASE build - -o out.h"), "[limit]");
    expect_refused(run("ulimit -v 1048576; timeout 60 $RELEASE build /dev/zero -o out.h"),
                   "[limit]");
}

Test(limits, a_file_of_noise) {
    expect_refused(check_generated("for (i = 0; i < 4000000; i++) printf \"$;\""),
                   "more messages not shown");
}

#define ONE_FIELD "print \"field f { length = 9; region { line = only; } }\";"

Test(limits, counts_that_no_camera_has) {
    expect_builds(ONE_FIELD "for (i = 0; i < 1000; i++) printf \"mode m%d { fields = f; }\\n\", i");
    expect_refused(
        check_generated(ONE_FIELD
                        "for (i = 0; i < 150000; i++) printf \"mode m%d { fields = f; }\\n\", i"),
        "big.tdl:1003:6: error: the sheet has more than 1000 modes [limit]");
    expect_refused(check_generated("for (i = 0; i < 1001; i++) printf \"shutter s%d { }\\n\", i"),
                   "more than 1000 shutter plans");
    expect_refused(check_generated("for (i = 0; i < 700000; i++) printf \"line l%d{}\", i"),
                   "more than 100000 blocks");
    expect_refused(
        check_generated("printf \"field f { length = 99;\"; for (i = 0; i < 50; i++) printf "
                        "\"region { start = %d; line = only; }\", i;"
                        "print \"}\"; for (i = 0; i < 90000; i++) printf \"field f%d : f { }\", i"),
        "more than 100000 blocks");
    expect_refused(check_generated("print \"const a = 1,1,1,1,1,1,1,1;\"; for (i = 0; i < 300000; "
                                   "i++) printf \"const c%d = a,a,a,a;\", i"),
                   "more than 1000000 values");
    expect_refused(check_generated("for (i = 0; i < 4000000; i++) printf \"a=1;\""),
                   "more than 4000000 words, numbers and symbols");
}

Test(limits, a_long_name_is_not_kept_for_every_error) {
    expect_refused(
        check_generated("for (s = \"n\"; length(s) < 100000;) s = s s; printf \"line %s {\", s;"
                        "for (i = 0; i < 50000; i++) printf \"a = 1;\"; print \"}\""),
        "more messages not shown");
}

Test(limits, a_long_string_is_not_kept_for_every_error) {
    expect_refused(
        check_generated(
            "for (s = \"n\"; length(s) < 100000;) s = s s; printf \"const s = \\\"%s\\\";\", s;"
            "for (i = 0; i < 20000; i++) printf \"line l%d { length = 9; allow = s; }\", i"),
        "more messages not shown");
}

/* The whole limit takes too long for a test, so this is a sixteenth of the size and the memory. */
Test(limits, a_table_needs_little_memory_beyond_its_text) {
    const struct outcome outcome =
        run("(yes '1 1' | head -n 4000000; echo 0x1B 0x0) > big.txt\n"
            "ulimit -v 65536; timeout 120 $RELEASE decode big.txt --chip ad9940");
    expect_refused(outcome, "big.txt:4000001:1: error: the AD9940 has no address 0x1B");
    /* This chip's memory can be placed only once the table has ended. */
    expect_refused(run("(yes '80A A' | head -n 2600000; echo 0x7FF 0x0) > big.txt\n"
                       "ulimit -v 65536; timeout 120 $RELEASE decode big.txt --chip ad9979"),
                   "big.txt:2600001:1: error: the AD9979 has no register at address 0x7FF");
}

Test(limits, recordings) {
    expect_refused(
        run("(echo program init; seq 1001 | sed 's/^/program mode.m/') | ccdtc decode -"),
        "<stdin>:1002:9: error: a file may have at most 1000 modes [limit]");
    expect_refused(run("head -c 90000000 /dev/zero | tr '\\0' '\\200' > big.txt; ulimit -v "
                       "1048576; $RELEASE decode big.txt"),
                   "the limit of 256 MiB, once it is in UTF-8");
    expect_refused(run("truncate -s 130M half.txt; $RELEASE diff half.txt half.txt"),
                   "the two files together have more than the limit of 256 MiB");
}
