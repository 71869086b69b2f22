/* Build, decode and build again must give the same bits. */
#include "tests/harness/harness.h"

#include <string.h>

/* Gives the number of chips that the sheet builds for. */
static size_t round_trip(const char *path) {
    size_t built = 0;
    for (const struct chip *const *chip = builtin_chips; *chip; chip++) {
        if (!compile_path(path, (*chip)->name).programs) {
            continue;
        }
        built++;
        struct outcome outcome = run("set -e; for form in bits bin hex; do\n"
                                     "  $RELEASE build '%s' --chip %s -o first.$form 2>/dev/null\n"
                                     "done\n"
                                     "ccdtc decode first.bits -o decoded.tdl\n"
                                     "$RELEASE decode first.bin | cmp - decoded.tdl\n"
                                     "$RELEASE decode first.hex | cmp - decoded.tdl\n"
                                     "$RELEASE build decoded.tdl -o second.bin 2>/dev/null\n"
                                     "cmp first.bin second.bin\n"
                                     "$RELEASE diff '%s' first.hex --chip %s 2>/dev/null",
                                     path, (*chip)->name, path, (*chip)->name);
        cr_expect(outcome.status == 0 && !outcome.err[0], "%s on the %s:\n%s%s", path,
                  (*chip)->title, outcome.out, outcome.err);
    }
    return built;
}

Test(round_trip, every_example_on_every_chip) {
    const char *list = run_ok("find \"$ROOT/examples\" \"$ROOT/tests/data\" -name '*.tdl' | sort");
    size_t builds = 0;
    while (*list) {
        size_t length = strcspn(list, "\n");
        builds += round_trip(arena_string(test_arena(), list, length));
        list += length + 1;
    }
    cr_expect_geq(builds, 10);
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

/* Files from released versions stay readable, and keep their meaning. */
Test(round_trip, frozen_samples) {
    struct strings samples = source_files("tests/data/frozen/*.[bh][ie][ntx]*");
    for (size_t i = 0; i < samples.count; i++) {
        run_ok("ccdtc decode '%s' -o frozen.tdl && ccdtc diff frozen.tdl '%s'", samples.items[i],
               samples.items[i]);
    }
}
