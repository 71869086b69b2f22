/* Images that release 1.0.0 wrote still decode. The values are copied from that release's sheets.
 */
#include "tests/harness/harness.h"

static void expect_decoded(const char *name, const char *const *values) {
    const char *sheet =
        run_ok("ccdtc decode \"$ROOT/tests/data/images-1.0.0/%s.bin\" -o decoded.tdl && "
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
