/* Naming, cutting and comparing recordings. */
#include "tests/harness/models/recording.h"

const char *recorded_pin_name(int pin) {
    static const char *const names[OUT_COUNT] = {
        "HD",       "VD",       "V1",        "V2",        "V3",        "V4",       "V5",
        "V6",       "V7",       "V8",        "GATE_V1",   "GATE_V1A",  "GATE_V1B", "GATE_V2",
        "GATE_V3A", "GATE_V3B", "GATE_V5A",  "GATE_V5B",  "SUBSTRATE", "HBLK",     "CLPOB",
        "PBLK",     "CLPDM",    "LM",        "SPECIAL_H", "VSUB",      "MSHUT",    "STROBE",
        "GPO1",     "GPO2",     "H1's level"};
    return names[pin];
}

struct recording recorded_fields(const struct recording *recording, size_t first, size_t count) {
    cr_assert_leq(first + count, recording->field_starts.count);
    const size_t start = recording->field_starts.items[first];
    const size_t end = first + count < recording->field_starts.count
                           ? recording->field_starts.items[first + count]
                           : recording->pixels.count;
    return (struct recording){
        .pixels = {recording->pixels.items + start, end - start, end - start}};
}

void assert_same_pins(struct recording expected, struct recording given, uint32_t ignored,
                      const char *context) {
    cr_assert_eq(expected.pixels.count, given.pixels.count, "%zu pixels, not %zu, from %s",
                 given.pixels.count, expected.pixels.count, context);
    for (size_t time = 0; time < expected.pixels.count; time++) {
        const uint32_t wrong = (expected.pixels.items[time] ^ given.pixels.items[time]) & ~ignored;
        if (wrong != 0) {
            const int pin = __builtin_ctz(wrong);
            cr_assert_fail("%s is %u at time %zu, from %s", recorded_pin_name(pin),
                           given.pixels.items[time] >> pin & 1, time, context);
        }
    }
}
