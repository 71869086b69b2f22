/* The signals' names, and which of them a chip has. */
#include "compiler/model/timeline/timeline.h"

/* A chip has a signal if it takes the property that drives it. */
struct signal_entry {
    const char *name;
    const char *block;
    const char *property;
};

#define V_PIN(number) [SIGNAL_V1 + (number)-1] = {"V" #number, "pattern", "V" #number}
#define GATE_PIN(pin) [SIGNAL_GATE + GATE_##pin] = {"GATE_" #pin, "gate", #pin}

static const struct signal_entry signals[SIGNAL_COUNT] = {
    [SIGNAL_HD] = {"HD", NULL, NULL},
    [SIGNAL_VD] = {"VD", NULL, NULL},
    V_PIN(1),
    V_PIN(2),
    V_PIN(3),
    V_PIN(4),
    V_PIN(5),
    V_PIN(6),
    V_PIN(7),
    V_PIN(8),
    GATE_PIN(V1),
    GATE_PIN(V1A),
    GATE_PIN(V1B),
    GATE_PIN(V2),
    GATE_PIN(V3A),
    GATE_PIN(V3B),
    GATE_PIN(V5A),
    GATE_PIN(V5B),
    [SIGNAL_SUBSTRATE] = {"SUBSTRATE", "substrate", "pulse"},
    [SIGNAL_HBLK] = {"HBLK", "line", "hblk"},
    [SIGNAL_CLPOB] = {"CLPOB", "line", "clpob"},
    [SIGNAL_PBLK] = {"PBLK", "line", "pblk"},
    [SIGNAL_CLPDM] = {"CLPDM", "line", "clpdm"},
    [SIGNAL_LM] = {"LM", "line", "memory"},
    [SIGNAL_SPECIAL_H] = {"SPECIAL_H", "line", "special_h"},
    [SIGNAL_VSUB] = {"VSUB", "shutter", "vsub"},
    [SIGNAL_MSHUT] = {"MSHUT", "shutter", "mechanical"},
    [SIGNAL_STROBE] = {"STROBE", "shutter", "strobe"},
    [SIGNAL_FIELD_PULSE] = {"FIELD_PULSE", "field_pulse", "pin"},
};

const char *signal_name(enum signal signal) {
    return signals[signal].name;
}

bool signal_is_v(enum signal signal) {
    return signal >= SIGNAL_V1 && signal < SIGNAL_GATE;
}

bool signal_is_gate(enum signal signal) {
    return signal >= SIGNAL_GATE && signal < SIGNAL_SUBSTRATE;
}

bool chip_has_signal(const struct chip *chip, enum signal signal) {
    const struct signal_entry *entry = &signals[signal];
    return entry->block == NULL || chip_property(chip, entry->block, entry->property) != NULL;
}
