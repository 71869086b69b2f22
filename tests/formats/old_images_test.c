/* Images that release 1.0.0 wrote still decode. The values are copied from that release's sheets.
 */
#include "tests/harness/harness.h"

static void expect_decoded(const char *name, const char *const *values) {
    const char *sheet =
        run_ok("ccdtc decode \"$ROOT/tests/data/release-1.0.0/%s.bin\" -o decoded.tdl && "
               "ccdtc build decoded.tdl && sed 's|//.*||' decoded.tdl | tr -s ' \\n' ' '",
               name);
    for (; *values; values++) {
        expect_contains(sheet, *values);
    }
    expect_lacks(sheet, "registers {");
}

Test(old_images, ad9937) {
    expect_decoded("ad9937-line-memory",
                   (const char *const[]){
                       "mode draft {", "mode full {", "pulse = 540..720;", "pulse = 830..860;",
                       "shutter indoor { exposure = 10ms; }",
                       "shutter bright { mode = full; exposure = 500us; precise = on; }", NULL});
}

Test(old_images, ad9849) {
    expect_decoded("icx204-ad9849",
                   (const char *const[]){"mode live {", "hblk = high 50..212;", "clpob = 15..45;",
                                         "standby { depth = light; }", NULL});
}

Test(old_images, ad9940) {
    expect_decoded("kai11002-ad9940",
                   (const char *const[]){"pixel = 27MHz;", "hblk = high 0..188;", NULL});
}

Test(old_images, a_standby_without_a_wait_leaves_the_lengths_in_doubt) {
    const struct outcome old =
        run("ccdtc decode \"$ROOT/tests/data/release-1.0.0/icx204-ad9849.bin\"");
    cr_expect_eq(old.status, 0);
    expect_contains(old.err, "are guesses, so 'standby' may wait too little");
    expect_contains(old.out, "are guesses, so 'standby' may wait too little");
    write_file("a.tdl", "chip ad9849; clock { pixel = 10MHz; }\n"
                        "line row { length = 1000; hblk = 0..200; }\n"
                        "field f { length = 100; region { line = row; } }");
    expect_lacks(run_ok("ccdtc build a.tdl -o a.bin && ccdtc decode a.bin 2>&1"), "are guesses");
    expect_lacks(run_ok("ccdtc decode \"$ROOT/tests/data/release-1.0.0/kai11002-ad9940.bin\" 2>&1"),
                 "are guesses");
}
