/* What the pins did, with one word for each pixel. */
#pragma once

#include "tests/harness/harness.h"

/* A bit is set while a V pin or LM is high at the sensor, or anything else is active. */
enum pin {
    PIN_HD,
    PIN_VD,
    PIN_V1,
    PIN_GATE_V1 = PIN_V1 + 8,
    PIN_GATE_V1A,
    PIN_GATE_V1B,
    PIN_GATE_V2,
    PIN_GATE_V3A,
    PIN_GATE_V3B,
    PIN_GATE_V5A,
    PIN_GATE_V5B,
    PIN_SUBSTRATE,
    PIN_HBLK,
    PIN_CLPOB,
    PIN_PBLK,
    PIN_CLPDM,
    PIN_LM,
    PIN_SPECIAL_H,
    PIN_VSUB,
    PIN_MSHUT,
    PIN_STROBE,
    PIN_H1_HIGH, /* HBLK holds H1 high. */
    PIN_COUNT
};

#define PIN_IF(condition, pin) ((uint32_t)((condition) != 0) << (pin))

struct recording {
    LIST(uint32_t) pixels;
};

static inline void record(struct recording *recording, uint32_t pins) {
    LIST_PUSH(test_arena(), recording->pixels, pins);
}
