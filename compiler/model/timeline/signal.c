/* The table of signals. The V pins and gate pins come from the chip's own table. */
#include "compiler/model/timeline/signal.h"

/* A chip has a signal if it takes the property that drives it. */
struct signal_entry {
    const char *name;
    const char *block;
    const char *property;
    unsigned traits;
};

static const struct signal_entry signals[SIGNAL_COUNT] = {
    [SIGNAL_HD] = {"HD", NULL, NULL, TRAIT_SYNC},
    [SIGNAL_VD] = {"VD", NULL, NULL, TRAIT_SYNC | TRAIT_SLOW},
    [SIGNAL_SUBSTRATE] = {"SUBSTRATE", "substrate", "pulse", TRAIT_SET_BY_PLAN | TRAIT_INHIBITED},
    [SIGNAL_HBLK] = {"HBLK", "line", "hblk", TRAIT_SET_BY_LINE | TRAIT_INHIBITED},
    [SIGNAL_CLPOB] = {"CLPOB", "line", "clpob", TRAIT_SET_BY_LINE | TRAIT_INHIBITED},
    [SIGNAL_PBLK] = {"PBLK", "line", "pblk", TRAIT_SET_BY_LINE | TRAIT_INHIBITED},
    [SIGNAL_CLPDM] = {"CLPDM", "line", "clpdm", TRAIT_SET_BY_LINE},
    [SIGNAL_LM] = {"LM", "line", "memory", TRAIT_SET_BY_LINE},
    [SIGNAL_SPECIAL_H] = {"SPECIAL_H", "line", "special_h", TRAIT_SET_BY_LINE},
    [SIGNAL_VSUB] = {"VSUB", "shutter", "vsub", TRAIT_SET_BY_PLAN | TRAIT_SLOW},
    [SIGNAL_MSHUT] = {"MSHUT", "shutter", "mechanical", TRAIT_SET_BY_PLAN | TRAIT_SLOW},
    [SIGNAL_STROBE] = {"STROBE", "shutter", "strobe", TRAIT_SET_BY_PLAN | TRAIT_SLOW},
    [SIGNAL_FIELD_PULSE] = {"FIELD_PULSE", "field_pulse", "pin", TRAIT_SLOW},
    [SIGNAL_GPO] = {"GPO1", "gpo1", "signal", TRAIT_SLOW},
    [SIGNAL_GPO + 1] = {"GPO2", "gpo2", "signal", TRAIT_SLOW},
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

bool signal_has(enum signal signal, enum signal_trait trait) {
    const unsigned traits = signal_is_v(signal)      ? TRAIT_SET_BY_LINE | TRAIT_INHIBITED
                            : signal_is_gate(signal) ? TRAIT_INHIBITED
                                                     : signals[signal].traits;
    return (traits & trait) != 0;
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
