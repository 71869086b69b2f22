/* Running out of memory is a message that names the input. These run the release build, since the
 * sanitizers cannot start under `ulimit -v`. */
#include "tests/harness/harness.h"

/* big.tdl is a valid sheet of 10 MB, which takes far more than 32 MiB to compile. */
static void write_sheets(void) {
    run_ok(
        "echo 'chip ad9940; clock { pixel = 10MHz; } line l { length = 1000; }' > a.tdl\n"
        "cp a.tdl z.tdl\n"
        "(cat a.tdl; awk 'BEGIN { for (i = 0; i < 500000; i++) printf \"const c%%d = 1;\\n\", i }')"
        " > big.tdl");
}

static void expect_out_of_memory(const char *arguments, const char *input) {
    const struct outcome outcome = run("ulimit -v 32768; $RELEASE %s", arguments);
    cr_expect_eq(outcome.status, 2, "%s: status %d\n%s", arguments, outcome.status, outcome.err);
    expect_contains(
        outcome.err,
        format_string(test_arena(), "ccdtc: error: out of memory while working on '%s'\n", input));
}

Test(memory, every_command_names_the_input_that_took_it) {
    write_sheets();
    run_ok("ulimit -v 32768; $RELEASE check a.tdl z.tdl");
    expect_out_of_memory("report big.tdl", "big.tdl");
    expect_out_of_memory("wave big.tdl -o out.svg", "big.tdl");
    expect_out_of_memory("check a.tdl big.tdl z.tdl", "big.tdl");
    expect_out_of_memory("check .", "big.tdl");
    expect_out_of_memory("diff big.tdl a.tdl", "big.tdl");
    expect_out_of_memory("diff a.tdl big.tdl", "big.tdl");
    run_ok("truncate -s 100M big.vcd");
    expect_out_of_memory("decode big.vcd", "big.vcd");
}

Test(memory, the_search_for_includes_names_the_file_that_it_was_reading) {
    write_sheets();
    run_ok("echo 'include \"z.tdl\";' >> big.tdl");
    expect_out_of_memory("check a.tdl big.tdl z.tdl", "big.tdl");
}

Test(memory, the_old_output_is_kept) {
    write_sheets();
    write_file("out.h", "old");
    expect_out_of_memory("build big.tdl -o out.h", "big.tdl");
    cr_expect_str_eq(read_file("out.h").bytes, "old");
    cr_expect_str_eq(run_ok("ls -A | grep -c ccdtc- || true"), "0\n");
}
