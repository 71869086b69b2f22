/* The signals that a timeline follows, and what sets them apart. */
#pragma once

#include "compiler/model/chip/chip.h"
#include "compiler/model/sheet/settings.h"

enum signal {
    SIGNAL_HD,
    SIGNAL_VD,
    SIGNAL_V,                            /* Plus a V pin's index. */
    SIGNAL_GATE = SIGNAL_V + MAX_V_PINS, /* Plus a gate pin's index. */
    SIGNAL_SUBSTRATE = SIGNAL_GATE + MAX_GATE_PINS,
    SIGNAL_HBLK,
    SIGNAL_CLPOB,
    SIGNAL_PBLK,
    SIGNAL_CLPDM,
    SIGNAL_LM,
    SIGNAL_SPECIAL_H,
    SIGNAL_VSUB,
    SIGNAL_MSHUT,
    SIGNAL_STROBE,
    SIGNAL_FIELD_PULSE,
    SIGNAL_GPO, /* Plus a general-purpose output's index. */
    SIGNAL_COUNT = SIGNAL_GPO + GPO_COUNT
};

enum signal_trait {
    TRAIT_SYNC = 1 << 0,
    TRAIT_SET_BY_LINE = 1 << 1, /* A `line` block says what it does. */
    TRAIT_SET_BY_PLAN = 1 << 2, /* A shutter plan says what it does. */
    TRAIT_INHIBITED = 1 << 3,   /* It may not toggle while the chip's pixel counter resets. */
    TRAIT_SLOW = 1 << 4         /* It keeps its level from one line to the next. */
};

bool signal_has(enum signal signal, enum signal_trait trait);
/* "V1", "GATE_V3A", "CLPOB". A pin must be one that the chip has. */
const char *signal_name(const struct chip *chip, enum signal signal);
bool chip_has_signal(const struct chip *chip, enum signal signal);

static inline bool signal_is_v(enum signal signal) {
    return signal >= SIGNAL_V && signal < SIGNAL_V + MAX_V_PINS;
}

static inline bool signal_is_gate(enum signal signal) {
    return signal >= SIGNAL_GATE && signal < SIGNAL_GATE + MAX_GATE_PINS;
}

static inline bool signal_is_gpo(enum signal signal) {
    return signal >= SIGNAL_GPO && signal < SIGNAL_GPO + GPO_COUNT;
}
