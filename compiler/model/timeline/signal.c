/* The signals' names, and which of them a chip has. */
#include "compiler/model/timeline/timeline.h"

/* A chip has a signal if it takes the property that drives it. */
struct signal_entry {
    const char *name;
    const char *block;
    const char *property;
};

static const struct signal_entry signals[SIGNAL_COUNT] = {
    [SIGNAL_HD] = {"HD", NULL, NULL},
    [SIGNAL_VD] = {"VD", NULL, NULL},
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

const char *signal_name(const struct chip *chip, enum signal signal) {
    if (signal_is_v(signal)) {
        return chip->pins.v[signal - SIGNAL_V].name;
    }
    if (signal_is_gate(signal)) {
        return chip->pins.gates[signal - SIGNAL_GATE].signal_name;
    }
    return signals[signal].name;
}

bool signal_is_v(enum signal signal) {
    return signal >= SIGNAL_V && signal < SIGNAL_GATE;
}

bool signal_is_gate(enum signal signal) {
    return signal >= SIGNAL_GATE && signal < SIGNAL_SUBSTRATE;
}

bool chip_has_signal(const struct chip *chip, enum signal signal) {
    if (signal_is_v(signal)) {
        return signal - SIGNAL_V < chip->pins.v_count;
    }
    if (signal_is_gate(signal)) {
        return signal - SIGNAL_GATE < chip->pins.gate_count;
    }
    const struct signal_entry *entry = &signals[signal];
    return entry->block == NULL || chip_property(chip, entry->block, entry->property) != NULL;
}
