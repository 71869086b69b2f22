/* The rules. One name serves the message, the switch, the test and the manual. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum rule {
    /* Errors. */
    RULE_SYNTAX,
    RULE_UNKNOWN_NAME,
    RULE_DUPLICATE,
    RULE_MISSING,
    RULE_WRONG_UNIT,
    RULE_CYCLE,
    RULE_ASSERT,
    RULE_LIMIT,
    RULE_OUT_OF_RANGE,
    RULE_UNSUPPORTED,
    RULE_CAPACITY,
    RULE_CLOCK_LIMIT,
    RULE_TOGGLE_INHIBIT,
    RULE_TOGGLE_ZERO,
    RULE_HBLK_ORDER,
    RULE_TOGGLE_ORDER,
    RULE_SCP_ORDER,
    RULE_LINE_OVERRUN,
    RULE_SWEEP_OVERRUN,
    RULE_SAMPLE_SPACING,
    RULE_GATE_MASKED,
    RULE_UNSAFE_STANDBY,
    RULE_EXPOSURE_RANGE,
    RULE_INTERNAL,
    /* Warnings. */
    RULE_DOUT_INHIBIT,
    RULE_SAMPLE_INHIBIT,
    RULE_CLAMP_NARROW,
    RULE_CLAMP_NOT_BLACK,
    RULE_NO_PICTURE,
    RULE_SHORT_READOUT,
    RULE_STALE_CHARGE,
    RULE_PICTURE_DISTURBED,
    RULE_SAMPLE_ORDER,
    RULE_SHORT_PULSE,
    RULE_LONG_PULSE,
    RULE_CHARGE_TRANSFER,
    RULE_LEVEL_JUMP,
    RULE_SHIFT_OUTSIDE_HBLK,
    RULE_UNSAFE_CHANGE,
    RULE_ROUNDED,
    RULE_ASSUMED,
    RULE_RAW_OVERRIDE,
    RULE_UNUSED,
    RULE_COUNT
};

/* One bit a rule. */
typedef uint64_t rule_set;
#define RULE_BIT(rule) ((rule_set)1 << (rule))
#define ALL_RULES (~(rule_set)0)

const char *rule_name(enum rule rule);
bool rule_is_warning(enum rule rule);
/* RULE_COUNT if there is none of that name. */
enum rule rule_named(const char *name);
/* The name that a misspelt one is nearest to, or NULL. */
const char *rule_suggestion(const char *name);
