/* The arithmetic of exposures. Times are in pixels from the start of a course's field 0. */
#pragma once

#include "compiler/model/timeline/field_sequence.h"

/* From one gate to the next: the lines that can hold substrate pulses, and the exposure's end. */
struct stretch {
    struct field_sequence sequence;
    int64_t field;      /* The one whose gate sets the pulses off. */
    int64_t first_line; /* Of the pulses, counted on from that field's start. */
    int64_t room;       /* The most pulses. */
    int64_t cleared;    /* When the last gate pulse before them ends. */
    int64_t end;
};

struct placed_line {
    int64_t start;
    int64_t length;
    int64_t alike; /* It and the lines after it that are known to be as long. */
};

/* A number of pulses and of fields, and what they give. */
struct choice {
    bool found;
    int64_t exposure;
    int64_t pulses;
    int64_t held_fields;
    int64_t extra_end; /* The pixel at which an extra pulse ends, or 0. */
};

/* The pixel at which a field's latest gate pulse ends, or -1 if it has none. */
int64_t gate_pulse_end(struct sequence_entry entry);
/* The first field from `first` to before `end` that has a gate pulse, or -1. */
int64_t next_transfer(const struct field_sequence *sequence, int64_t first, int64_t end);

/* Fields `cleared` and `ended` have gate pulses, and the gate line of field `pulsed` sets the
 * substrate pulses off. */
struct stretch stretch_between(const struct chip *chip, const struct field_sequence *sequence,
                               int64_t cleared, int64_t pulsed, int64_t ended);
/* The line of a pulse, counted from 1. */
struct placed_line pulse_line(const struct stretch *stretch, int64_t pulse);
/* When an exposure begins after that many pulses. */
int64_t exposure_start(const struct stretch *stretch, int64_t pulses);
/* The most pulses that begin an exposure by `time`; 0 also if none do. */
int64_t pulses_by(const struct stretch *stretch, int64_t time);
/* The last pixel that a substrate toggle may have in a line of that length. */
int64_t last_substrate_pixel(const struct chip *chip, int64_t line_length);

struct choice plain_choice(const struct stretch *stretch, int64_t pulses);
/* With the extra pulse that comes nearest to `asked` and ends by `last_pixel`, if one fits. */
struct choice precise_choice(const struct stretch *stretch, int64_t pulses, int64_t last_pixel,
                             struct rational asked);
/* The one that is nearer to `asked`, the longer of two as near, and the first of two as long. */
struct choice nearer_choice(struct choice first, struct choice second, struct rational asked);

struct position position_at(const struct field_sequence *sequence, int64_t time);
/* A mode's longest line. An exposure may be this far from what was asked. */
int64_t longest_line(const struct mode *mode);
/* `asked` to the nearest pixel, within what sums of times can hold. */
int64_t whole_pixels(struct rational asked);
