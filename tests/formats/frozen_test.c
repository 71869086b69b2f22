/* What the first release wrote must stay readable, and firmware written for it must stay right. */
#include "tests/harness/harness.h"

#define FROZEN "\"$ROOT/tests/data/frozen\""

static const char *const files[] = {"camera.bits", "camera.bin", "camera.hex"};

/* Only sleeping and waking may differ: the first release stopped the clocks with the outputs on,
 * and its pictures did not wake the chip. */
static void expect_same_timing(const char *sheet, const char *file) {
    const struct outcome outcome = run(
        "ccdtc diff %s " FROZEN
        "/%s >found; test $? -le 1 && ! grep -vE '^program (standby:|wake:|shutter.night: it no "
        "longer (sets (PWRDOWN|OUTCONTROL),|has delay 500$))' found",
        sheet, file);
    cr_expect_eq(outcome.status, 0, "%s%s", outcome.out, outcome.err);
    expect_lacks(outcome.err, "error");
}

Test(frozen, files_of_version_1_still_mean_their_sheet) {
    for (size_t index = 0; index < COUNT_OF(files); index++) {
        expect_same_timing(FROZEN "/camera.tdl", files[index]);
        run_ok("ccdtc decode " FROZEN "/%s -o decoded.tdl", files[index]);
        expect_same_timing("decoded.tdl", files[index]);
    }
}

/* The numbers are copied from camera.tdl, so that a fault which the reader and `diff` share cannot
 * hide. Its gate pulse of 3.5 us is 100 pixels at 28.64 MHz. */
Test(frozen, files_of_version_1_decode_to_the_values_of_their_sheet) {
    static const char *const values[] = {
        "chip ad9925;",
        "pixel = 28.64MHz;",
        "hd = 0..180; vd = 0..4;",
        "H1 = 17.2mA; RG = 8.6mA;",
        "gain = 12dB;",
        "substrate { pulse = 161..287; }",
        "length = 392; V1 = high 140..350; V2 = low 98..224; V3 = low 182..308; V4 = high 56..266;",
        "length = 900; V1 = high 140..802;",
        "length = 1790;",
        "hblk = 56..392; pblk = 56..412; clpob = 25..50;",
        "length = 1068;",
        "region { start = 1;",
        "region { start = 2;",
        "gate { at = 1; V2 = 800..900; }",
        "mode live {",
        "shutter indoor { exposure = 10ms; }",
        "shutter night { exposure = 20s; readout = live; silence_sync = on; }"};
    for (size_t index = 0; index < COUNT_OF(files); index++) {
        const char *sheet = run_ok("ccdtc decode " FROZEN "/%s -o decoded.tdl && "
                                   "sed 's|//.*||' decoded.tdl | tr -s ' \\n' ' '",
                                   files[index]);
        for (size_t value = 0; value < COUNT_OF(values); value++) {
            expect_contains(sheet, values[value]);
        }
        expect_lacks(sheet, "registers {");
    }
}

Test(frozen, firmware_for_the_first_header_still_runs) {
    run_ok("ccdtc build " FROZEN "/camera.tdl && "
           "cc -std=c99 -Wall -Wextra -Werror -I. " FROZEN "/firmware.c && ./a.out");
}

/* The steps alone show neither the lengths nor the region that the block has moved. */
Test(frozen, debug_information_still_gives_the_sheet_as_written) {
    static const char *const values[] = {
        "length = 1000;", "clpob = 300..400;", "length = 700;",       "clpob = 500..600;",
        "length = 20;",   "last_line = 650;",  "region { start = 5;", "clpobscp1 = 0xAE3;"};
    static const char *const extensions[] = {"bits", "bin"};
    for (size_t index = 0; index < COUNT_OF(extensions); index++) {
        const char *sheet =
            run_ok("ccdtc decode " FROZEN "/debug-info.%s | tr -s ' '", extensions[index]);
        for (size_t value = 0; value < COUNT_OF(values); value++) {
            expect_contains(sheet, values[value]);
        }
    }
}
