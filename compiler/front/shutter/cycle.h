/* Plans that are not triggered: one number of pulses after every gate of a mode's cycle. */
#pragma once

#include "compiler/front/shutter/plan.h"
#include "compiler/front/shutter/stretch.h"

struct cycle {
    const struct chip *chip;
    /* One for each field with a gate pulse. The plan's exposure is that of the first. */
    LIST(struct stretch) stretches;
    int64_t room; /* The most pulses that fit in all of them. */
    int64_t line; /* The mode's longest. */
};

/* It has no stretches if the mode has no gate pulse. */
struct cycle cycle_of(struct arena *arena, const struct chip *chip, const struct mode *mode);

/* The rest need a stretch, and a mode with a substrate pulse. */

/* How far the other gates' exposures are from the first one's, at worst. */
int64_t cycle_spread(const struct cycle *cycle, int64_t pulses);
/* Among the counts whose spread is at most a line. */
struct choice nearest_in_cycle(struct arena *arena, const struct cycle *cycle,
                               struct rational asked, bool precise);
/* What is asked beyond this takes held fields. */
struct rational cycle_longest(const struct cycle *cycle, bool precise);
/* What may be asked for when the nearest exposure is `exposure`: nothing under a line unless it
 * rounds to that. */
struct rational least_to_ask(int64_t exposure, int64_t line);
