/* The rules' names. Users write them in sheets and scripts, so they never change. */
#include "compiler/base/rule.h"

#include "compiler/base/spelling.h"
#include "compiler/base/text.h"

static const char *const names[RULE_COUNT] = {
    [RULE_SYNTAX] = "syntax",
    [RULE_UNKNOWN_NAME] = "unknown-name",
    [RULE_DUPLICATE] = "duplicate",
    [RULE_MISSING] = "missing",
    [RULE_WRONG_UNIT] = "wrong-unit",
    [RULE_CYCLE] = "cycle",
    [RULE_ASSERT] = "assert",
    [RULE_LIMIT] = "limit",
    [RULE_OUT_OF_RANGE] = "out-of-range",
    [RULE_UNSUPPORTED] = "unsupported",
    [RULE_CAPACITY] = "capacity",
    [RULE_CLOCK_LIMIT] = "clock-limit",
    [RULE_TOGGLE_INHIBIT] = "toggle-inhibit",
    [RULE_TOGGLE_ZERO] = "toggle-zero",
    [RULE_HBLK_ORDER] = "hblk-order",
    [RULE_TOGGLE_ORDER] = "toggle-order",
    [RULE_SCP_ORDER] = "scp-order",
    [RULE_LINE_OVERRUN] = "line-overrun",
    [RULE_SWEEP_OVERRUN] = "sweep-overrun",
    [RULE_SAMPLE_SPACING] = "sample-spacing",
    [RULE_GATE_MASKED] = "gate-masked",
    [RULE_UNSAFE_STANDBY] = "unsafe-standby",
    [RULE_EXPOSURE_RANGE] = "exposure-range",
    [RULE_INTERNAL] = "internal",
    [RULE_DOUT_INHIBIT] = "dout-inhibit",
    [RULE_SAMPLE_INHIBIT] = "sample-inhibit",
    [RULE_CLAMP_NARROW] = "clamp-narrow",
    [RULE_CLAMP_NOT_BLACK] = "clamp-not-black",
    [RULE_NO_PICTURE] = "no-picture",
    [RULE_SHORT_READOUT] = "short-readout",
    [RULE_STALE_CHARGE] = "stale-charge",
    [RULE_PICTURE_DISTURBED] = "picture-disturbed",
    [RULE_SAMPLE_ORDER] = "sample-order",
    [RULE_SHORT_PULSE] = "short-pulse",
    [RULE_LONG_PULSE] = "long-pulse",
    [RULE_CHARGE_TRANSFER] = "charge-transfer",
    [RULE_LEVEL_JUMP] = "level-jump",
    [RULE_SHIFT_OUTSIDE_HBLK] = "shift-outside-hblk",
    [RULE_UNSAFE_CHANGE] = "unsafe-change",
    [RULE_ROUNDED] = "rounded",
    [RULE_ASSUMED] = "assumed",
    [RULE_RAW_OVERRIDE] = "raw-override",
    [RULE_UNUSED] = "unused",
};

const char *rule_name(enum rule rule) {
    return names[rule];
}

bool rule_is_warning(enum rule rule) {
    return rule > RULE_INTERNAL;
}

enum rule rule_named(const char *name) {
    enum rule rule = 0;
    while (rule < RULE_COUNT && !same_word(names[rule], name)) {
        rule++;
    }
    return rule;
}

const char *rule_suggestion(const char *name) {
    struct suggestion suggestion = suggestion_for(name);
    for (enum rule rule = 0; rule < RULE_COUNT; rule++) {
        suggestion_consider(&suggestion, names[rule]);
    }
    return suggestion.best;
}
