/* Many sheets on every core must give what they give on one. */
#include "tests/tools/lint/sheets.h"

Test(parallel, gives_the_output_and_status_of_one_core) {
    static const char *const kinds[] = {CLEAN, FAULTY, WARNED, "include \"../shared.inc\";\n", "}"};
    static const char *const formats[] = {"text", "json"};
    struct dice dice = {19};
    write_file("shared.inc", FAULTY);
    for (int i = 0; i < 150; i++) {
        write_file(format_string(test_arena(), "many/%03d.tdl", i),
                   kinds[roll(&dice, 0, COUNT_OF(kinds) - 1)]);
    }
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        const struct outcome one =
            run("taskset -c $(taskset -cp $$ | grep -o '[0-9]*$') \"$RELEASE\" check many "
                "--diagnostics %s",
                formats[i]);
        const struct outcome all = run("ccdtc check many --diagnostics %s", formats[i]);
        cr_expect_eq(one.status, 1);
        cr_expect_eq(all.status, 1);
        expect_contains(all.err, "checked 150 sheets");
        cr_expect_str_eq(all.out, one.out);
        cr_expect_str_eq(all.err, one.err);
    }
    run_ok("\"$RELEASE\" check many 2>&1 | grep -o '^many/[0-9]*.tdl' | sort -c");
}

Test(parallel, starts_a_thread_for_each_further_core) {
    run_ok("mkdir many");
    write_file("a.tdl", CLEAN);
    run_ok("for n in $(seq $(nproc)); do cp a.tdl many/$n.tdl; done && "
           "strace -o calls -e trace=clone,clone3 \"$RELEASE\" check many && "
           "test $(grep -c 'clone.* = [1-9]' calls) = $(($(nproc) - 1))");
}
