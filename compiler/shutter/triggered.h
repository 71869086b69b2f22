/* Plans that run once: the search over held fields as well as pulses. */
#pragma once

#include "compiler/shutter/stretch.h"

struct search {
    const struct chip *chip;
    struct course course; /* Its held fields are what is looked for. */
    struct rational asked;
    int64_t above; /* Only longer exposures count. */
    int64_t fewest_held;
    bool precise;
};

/* The field whose gate ends the exposure of a course, or -1 if it has none. */
int64_t ending_field(const struct course *course);
/* The stretch of a course whose field 0 has a gate pulse, and that has an ending field. */
struct stretch triggered_stretch(const struct chip *chip, const struct course *course);

/* An exposure that a gate ends. */
struct choice nearest_triggered(const struct search *search);
/* An exposure that blades end, `delay` pixels after MSHUT goes inactive. It takes the fewest
 * fields, and begins as late as lets the blades shut before the readout. */
struct choice nearest_mechanical(const struct search *search, int64_t delay);

/* The time nearest to `time` at which MSHUT or STROBE can change, and that is before `end`. */
int64_t nearest_moment(const struct chip *chip, const struct course *course, int64_t time,
                       int64_t end);
