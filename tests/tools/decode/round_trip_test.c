/* Build, decode and build again must give the same bits. */
#include "tests/harness/harness.h"

#include <string.h>

/* Sheets that are only ever included by another, and so do not build alone. */
static bool is_part(const char *path) {
    return strstr(path, ".inc.tdl") || (same_string(path_name(path), "sensor.tdl") &&
                                        !same_string(path, "examples/sensor.tdl"));
}

static void expect_round_trip(const char *path, const char *options) {
    struct outcome outcome = run("set -e; for form in bits bin hex; do\n"
                                 "  $RELEASE build \"$ROOT/%s\" %s -o first.$form 2>messages ||\n"
                                 "    { cat messages; exit 1; }\n"
                                 "done\n"
                                 "ccdtc decode first.bits -o decoded.tdl\n"
                                 "$RELEASE decode first.bin | cmp - decoded.tdl\n"
                                 "$RELEASE decode first.hex | cmp - decoded.tdl\n"
                                 "$RELEASE build decoded.tdl -o second.bin 2>/dev/null\n"
                                 "cmp first.bin second.bin\n"
                                 "$RELEASE diff \"$ROOT/%s\" first.hex %s 2>/dev/null",
                                 path, options, path, options);
    cr_expect(outcome.status == 0 && !outcome.err[0], "%s %s:\n%s%s", path, options, outcome.out,
              outcome.err);
}

/* The one example that names no chip is for all of them. */
Test(round_trip, the_portable_example_on_every_chip) {
    for (const struct chip *const *chip = builtin_chips; *chip; chip++) {
        expect_round_trip("examples/sensor.tdl",
                          format_string(test_arena(), "--chip %s", (*chip)->name));
    }
}

Test(round_trip, every_other_example_on_its_own_chip) {
    const char *list = run_ok("cd \"$ROOT\" && find examples tests/data -name '*.tdl' | sort");
    size_t sheets = 0;
    while (*list) {
        size_t length = strcspn(list, "\n");
        const char *path = arena_string(test_arena(), list, length);
        if (!is_part(path) && !same_string(path, "examples/sensor.tdl")) {
            expect_round_trip(path, "");
            sheets++;
        }
        list += length + 1;
    }
    cr_expect_geq(sheets, 10);
}

Test(round_trip, the_other_bit_order_and_a_high_base) {
    run_ok("set -e; ccdtc build $ROOT/tests/data/icx285.tdl -o plain.bin\n"
           "ccdtc build $ROOT/tests/data/icx285.tdl --bit-order lsb --base 0x0800FF00 -o lsb.hex\n"
           "ccdtc decode - <lsb.hex | ccdtc build - -o again.bin; cmp plain.bin again.bin");
}

Test(round_trip, a_serial_capture_of_init_on_every_chip) {
    for (const struct chip *const *chip = builtin_chips; *chip; chip++) {
        run_ok("set -e; $RELEASE build $ROOT/examples/sensor.tdl --chip %s -o first.bits\n"
               "$RELEASE wave first.bits --serial init -o first.vcd\n"
               "ccdtc decode first.vcd -o decoded.tdl\n"
               "$RELEASE wave decoded.tdl --serial init -o second.vcd\n"
               "cmp first.vcd second.vcd",
               (*chip)->name);
    }
}
