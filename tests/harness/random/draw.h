/* The draws from which the generator makes a camera. */
#pragma once

#include "tests/harness/random/camera.h"

/* No line is shorter, and no toggle lies in the last pixels of the shortest. */
enum { SHORTEST_LINE = 200, LAST_TOGGLE = SHORTEST_LINE - 19 };

static inline int pick(struct dice *dice, int low, int high) {
    return (int)roll(dice, low, high);
}

static inline bool one_in(struct dice *dice, int count) {
    return roll(dice, 1, count) == 1;
}

/* `count` toggles that rise by at least `gap`, from `low` to `high`. */
struct wave rising(struct dice *dice, int count, int low, int high, int gap);
struct test_pattern random_pattern(struct dice *dice, int max_toggles, int step);
/* Whole pulses on four pins that rest as they do in `levels`, which may be NULL. */
struct test_pattern random_pulses(struct dice *dice, const struct test_pattern *levels);
/* Fills in the patterns, the lines, and each field's length and regions. */
void draw_lines(struct dice *dice, struct camera *camera);

/* Makes the choices in a text, which are written as in a profile's settings. */
const char *choose(struct dice *dice, const char *text);
/* Fills in the clock, the settings and what they decide for the rest. */
void draw_settings(struct dice *dice, struct camera *camera);
