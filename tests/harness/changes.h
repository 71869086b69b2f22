/* A property test of a sheet's programs in time. The chip's model is sent every program and setter
 * after every other: straight after it, and from lines on both sides of each gate and of VD, with a
 * fast serial clock, and with a slow one and delays that overshoot. These must always hold:
 *
 * - A pin reaches the top rail only in a pulse that the sheet asks for, which ends in its line.
 * - The outputs are off while the clocks are stopped, and the first field after them is the
 * sheet's.
 * - A triggered picture is the same, line for line, whatever ran before it and however slowly.
 * - No program waits for a VD that does not come.
 * - The chip ends in the state that the program names. */
#pragma once

#include "tests/harness/bench.h"

struct change_trials {
    const char *sheet;
    const char *chip; /* May be NULL, to leave it to the sheet. */
    /* The board's fields, for a chip that has no line counter. */
    int line_count;
    const int *line_lengths;
    bool modes_wake; /* A mode's program also ends standby. */
    /* Sends an exposure setter only once its own mode is selected: for a sheet that is warned of
     * the others. */
    bool setters_in_own_mode;
    uint64_t seed;
    int one_in; /* Runs a random one in so many of the trials. 0 runs them all. */
    /* Sends these programs, in the `bits` format, in place of the sheet's. May be NULL. */
    const char *bits;
};

/* Describes the first trial that breaks a rule, or gives NULL. */
const char *find_unsafe_change(const struct change_trials *trials);
/* The test fails if there is one. */
void expect_safe_changes(const struct change_trials *trials);

/* For a random sheet. It must be safe, unless it is warned of a setter in the wrong mode: that
 * setter must then be unsafe, and all else safe. False if it has another `unsafe-change`. */
bool expect_safe_unless_warned(struct change_trials trials);

/* What is wrong with the top-rail pulses of some lines, or NULL. */
const char *find_unasked_pulse(const struct sheet *sheet, const struct line_log *log);
