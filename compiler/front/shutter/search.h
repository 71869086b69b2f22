/* The arithmetic of exposures (interval.c), and the search for the one nearest to a request
 * (search.c). A triggered plan runs once, and may hold whole fields. Any other plan makes the same
 * number of substrate pulses after every gate of its mode's cycle. */
#pragma once

#include "compiler/front/shutter/plan.h"

#include "compiler/model/timeline/field_sequence.h"

/* The time from one gate pulse to the next: the lines that can hold substrate pulses, and the
 * exposure's end. Times are in pixels from the start of the sequence's field 0. */
struct gate_interval {
    struct field_sequence sequence;
    int64_t field;      /* The field whose gate line starts the substrate pulses. */
    int64_t first_line; /* The line of the first pulse, counted from that field's start. */
    int64_t max_pulses;
    int64_t cleared; /* When the gate pulse that begins the interval ends. */
    int64_t end;
};

struct placed_line {
    int64_t start;
    int64_t length;
    int64_t like_lines; /* How many lines from this one on are known to have this length. */
};

/* A number of substrate pulses and of held fields, and the exposure that they give. */
struct choice {
    bool found;
    int64_t exposure;
    int64_t pulses;
    int64_t held_fields;
    int64_t extra_end; /* The pixel at which an extra pulse ends, or 0. */
};

/* The first field from `first` to before `end` that has a gate pulse, or -1. */
int64_t next_gated_field(const struct field_sequence *sequence, int64_t first, int64_t end);

/* The interval from the gate pulse of field `cleared` to that of field `ended`. The substrate
 * pulses begin after the gate line of field `pulsed`. */
struct gate_interval interval_between(const struct chip *chip,
                                      const struct field_sequence *sequence, int64_t cleared,
                                      int64_t pulsed, int64_t ended);
/* The line of a pulse, counted from 1. */
struct placed_line pulse_line(const struct gate_interval *interval, int64_t pulse);
/* When an exposure begins after that many pulses. */
int64_t exposure_start(const struct gate_interval *interval, int64_t pulses);
/* The most pulses that begin an exposure by `time`; 0 also if none do. */
int64_t pulses_by(const struct gate_interval *interval, int64_t time);
/* The last pixel that a substrate toggle may have in a line of that length. */
int64_t last_substrate_pixel(const struct chip *chip, int64_t line_length);

struct choice plain_choice(const struct gate_interval *interval, int64_t pulses);
/* The same with one extra pulse, placed to come nearest to `asked` and end by `last_pixel`. It is
 * not `found` if no such pulse fits. */
struct choice precise_choice(const struct gate_interval *interval, int64_t pulses,
                             int64_t last_pixel, struct rational asked);
/* The choice nearer to `asked`. A tie goes to the longer exposure, and then to `first`. */
struct choice nearer_choice(struct choice first, struct choice second, struct rational asked);

struct position position_at(const struct field_sequence *sequence, int64_t time);
/* A mode's longest line. An exposure may be this far from what was asked. */
int64_t longest_line(const struct mode *mode);
/* `asked` to the nearest pixel, limited so that sums of such times cannot overflow. */
int64_t whole_pixels(struct rational asked);

struct exposure_search {
    const struct chip *chip;
    struct field_sequence sequence; /* The search varies its number of held fields. */
    struct rational asked;
    int64_t above; /* Only longer exposures count. */
    int64_t fewest_held;
    bool precise;
    bool spares_held_fields; /* No substrate pulse may fall in a held field. */
};

/* The interval of a triggered plan. Its field 0 and one of its readout fields must have a gate
 * pulse. */
struct gate_interval triggered_interval(const struct chip *chip,
                                        const struct field_sequence *sequence);

/* The nearest triggered exposure that a gate pulse ends. */
struct choice nearest_triggered(const struct exposure_search *search);
/* The nearest exposure that a mechanical shutter ends, `delay` pixels after MSHUT goes inactive. It
 * takes the fewest fields, and begins as late as it can while the blades still shut before the
 * readout. */
struct choice nearest_mechanical(const struct exposure_search *search, int64_t delay);

/* The same where MSHUT also begins the exposure, at `open`, as on a full-frame sensor. */
struct choice nearest_full_frame(const struct exposure_search *search, int64_t open, int64_t delay);

/* The time nearest to `time` at which MSHUT or STROBE can change, and that is before `end`. */
int64_t nearest_position(const struct chip *chip, const struct field_sequence *sequence,
                         int64_t time, int64_t end);

struct gate_cycle {
    const struct chip *chip;
    /* One for each field with a gate pulse. The plan's exposure is that of the first. */
    LIST(struct gate_interval) intervals;
    int64_t max_pulses; /* The most pulses that fit in all of them. */
    int64_t line;       /* The length of the mode's longest line. */
};

/* The cycle has no intervals if the mode has no gate pulse. */
struct gate_cycle cycle_of(struct arena *arena, const struct chip *chip, const struct mode *mode);

/* The remaining functions need at least one interval, and a mode with a substrate pulse. */

/* How far the other gates' exposures are from the first one's, at worst. */
int64_t cycle_spread(const struct gate_cycle *cycle, int64_t pulses);
/* The nearest exposure, among the numbers of pulses whose spread is at most a line. */
struct choice nearest_in_cycle(struct arena *arena, const struct gate_cycle *cycle,
                               struct rational asked, bool precise);
/* The longest request that is met within the cycle. A longer one needs held fields. */
struct rational cycle_longest(const struct gate_cycle *cycle, bool precise);
/* The shortest request that may be rounded up to `exposure`: a whole line, or half a line less than
 * `exposure` if that is shorter. */
struct rational shortest_request(int64_t exposure, int64_t line);
