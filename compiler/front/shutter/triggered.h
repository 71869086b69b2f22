/* Plans that run once: the search over held fields as well as pulses. */
#pragma once

#include "compiler/front/shutter/stretch.h"

struct search {
    const struct chip *chip;
    struct field_sequence sequence; /* Its held fields are what is looked for. */
    struct rational asked;
    int64_t above; /* Only longer exposures count. */
    int64_t fewest_held;
    bool precise;
};

/* The field whose gate ends the exposure of a course, or -1 if it has none. */
int64_t ending_field(const struct field_sequence *sequence);
/* The stretch of a course whose field 0 has a gate pulse, and that has an ending field. */
struct stretch triggered_stretch(const struct chip *chip, const struct field_sequence *sequence);

/* An exposure that a gate ends. */
struct choice nearest_triggered(const struct search *search);
/* An exposure that blades end, `delay` pixels after MSHUT goes inactive. It takes the fewest
 * fields, and begins as late as lets the blades shut before the readout. */
struct choice nearest_mechanical(const struct search *search, int64_t delay);

/* The time nearest to `time` at which MSHUT or STROBE can change, and that is before `end`. */
int64_t nearest_position(const struct chip *chip, const struct field_sequence *sequence,
                         int64_t time, int64_t end);
