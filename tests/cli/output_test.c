/* An output is replaced whole or not at all, and is never one of the inputs. */
#include "tests/harness/harness.h"

#define BUILD "build $ROOT/examples/sensor.tdl --chip ad9925"

Test(output, devices) {
    const char *expected = run_ok("ccdtc " BUILD " -f bits -o -");
    cr_expect_str_eq(run_ok("ccdtc " BUILD " -f bits -o /dev/stdout | cat"), expected);
    cr_expect_str_eq(run_ok("ccdtc " BUILD " -f bits -o /dev/fd/3 3>&1"), expected);
    cr_expect(starts_with(
        run_ok("(echo kept; ccdtc " BUILD " -f bits -o /dev/stdout) > log; cat log"), "kept\n#"));
    run_ok("ccdtc " BUILD " -o /dev/null && test -c /dev/null");
}

Test(output, links_and_permissions_survive) {
    run_ok(
        "mkdir real; echo old > real/a.h; chmod 640 real/a.h; ln -s real/a.h link.h; ccdtc " BUILD
        " -o link.h");
    run_ok("test -L link.h && grep -q ccdt_run real/a.h && test $(stat -c %%a real/a.h) = 640");
    cr_expect_eq(run("ln -s loop.h loop.h; ccdtc " BUILD " -o loop.h").status, 2);
}

Test(output, an_unchanged_output_is_still_newer_than_its_sheet) {
    run_ok("ccdtc " BUILD
           " -o a.h; cp a.h first.h; touch -d 2001-01-01 a.h; touch -d 2002-01-01 mark;"
           "ccdtc " BUILD " -o a.h; test a.h -nt mark && cmp a.h first.h");
    run_ok("sed -i 's/0x00/0x01/' a.h; ccdtc " BUILD " -o a.h; cmp a.h first.h");
}

Test(output, never_one_of_the_inputs) {
    run_ok(
        "cp $ROOT/examples/sensor.tdl part.h; echo 'include \"part.h\";' > main.tdl; ln main.tdl "
        "hard.h;"
        "cp $ROOT/backends/ad9940/ad9940.yaml chip.yaml; cat main.tdl part.h chip.yaml > before");
    const char *const outputs[] = {"-o main.tdl", "-o ./part.h", "-o hard.h", "-o chip.yaml",
                                   "--depfile part.h"};
    for (size_t index = 0; index < COUNT_OF(outputs); index++) {
        const struct outcome outcome =
            run("ccdtc build main.tdl --chip-file chip.yaml -f header %s", outputs[index]);
        cr_expect_eq(outcome.status, 2, "%s", outputs[index]);
        expect_contains(outcome.err, "one of the inputs");
    }
    run_ok("cat main.tdl part.h chip.yaml | cmp - before");
}

/* strace kills the build as it enters each of its system calls in turn. */
Test(output, a_build_killed_at_any_moment_leaves_the_old_or_the_new) {
    const char *endings = run_ok(
        "$RELEASE " BUILD " -o new.h; echo old > old.h; cp old.h out.h\n"
        "strace -qq -o calls $RELEASE " BUILD " -o out.h\n"
        "sed 's/(.*//' calls | awk 'NR > 1 { print $1, ++seen[$1] }' | while read call nth; do\n"
        "  cp old.h out.h\n"
        "  strace -qq -o /dev/null -e inject=$call:signal=KILL:when=$nth $RELEASE " BUILD
        " -o out.h 2>/dev/null\n"
        "  if cmp -s out.h old.h; then echo old; elif cmp -s out.h new.h; then echo new; else echo "
        "torn; fi\n"
        "done | uniq");
    cr_expect_str_eq(endings, "old\nnew\n");
}

Test(output, builds_side_by_side_do_not_collide) {
    run_ok("mkdir out; for i in 1 2 3 4 5 6 7 8; do\n"
           "  $RELEASE " BUILD " -f bits -o out/same & $RELEASE " BUILD " -f bits -o out/$i &\n"
           "done; wait; for i in 1 2 3 4 5 6 7 8; do cmp out/same out/$i || exit; done");
    cr_expect_str_eq(run_ok("ls -A out | tr -d '\\n'"), "12345678same");
}
