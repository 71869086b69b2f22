/* What a chip's pins did, with one word for each pixel. */
#pragma once

#include "tests/harness/harness.h"

/* The pins of all the chips. A bit is set while a V pin or LM is high at the sensor, or while any
 * other pin is active. */
enum recorded_pin {
    OUT_HD,
    OUT_VD,
    OUT_V1, /* V2 to V8 follow it. */
    OUT_GATE_V1 = OUT_V1 + 8,
    OUT_GATE_V1A,
    OUT_GATE_V1B,
    OUT_GATE_V2,
    OUT_GATE_V3A,
    OUT_GATE_V3B,
    OUT_GATE_V5A,
    OUT_GATE_V5B,
    OUT_SUBSTRATE,
    OUT_HBLK,
    OUT_CLPOB,
    OUT_PBLK,
    OUT_CLPDM,
    OUT_LM,
    OUT_SPECIAL_H,
    OUT_VSUB,
    OUT_MSHUT,
    OUT_STROBE,
    OUT_GPO1, /* These two are set while the pin is high. */
    OUT_GPO2,
    OUT_H1_HIGH, /* HBLK holds H1 high. */
    OUT_COUNT
};

#define PIN_IF(condition, pin) ((uint32_t)((condition) != 0) << (pin))

struct recording {
    LIST(uint32_t) pixels;
    LIST(size_t) field_starts; /* Indices into `pixels`. Only a model fills them in. */
};

static inline void record(struct recording *recording, uint32_t pins) {
    LIST_PUSH(test_arena(), recording->pixels, pins);
}

/* "V1", "GATE_V3A", "CLPOB". */
const char *recorded_pin_name(int pin);
/* The pixels of `count` whole fields, from field `first` on. */
struct recording recorded_fields(const struct recording *recording, size_t first, size_t count);
/* The test fails at the first pixel in which a pin outside the set `ignored` differs. */
void assert_same_pins(struct recording expected, struct recording given, uint32_t ignored,
                      const char *context);
