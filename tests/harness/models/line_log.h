/* What a chip did, with one entry for each line: all that the tests of timing need, at a small part
 * of a recording's cost. */
#pragma once

#include "tests/harness/models/recording.h"

enum { NO_END = -1 };

/* A time at the top rail, on a gate pin or the substrate. */
struct logged_pulse {
    enum recorded_pin pin;
    int start;
    int end; /* NO_END if the line ends first. */
};

struct logged_line {
    int number;
    int field_length;
    int length;
    bool begins_vd;
    bool outputs_on;

    /* The chip's model fills in the rest. */
    bool in_picture; /* From a triggered picture's first gate line to the end of its readout. */
    uint64_t shape;  /* A hash of whatever decides the other pins in this line. */
    int pulse_count;
    struct logged_pulse pulses[12];
};

struct line_log {
    LIST(struct logged_line) lines;
};

/* One step of FNV-1a, on a whole number at a time. */
static inline uint64_t hash_with(uint64_t hash, uint64_t value) {
    return (hash ^ value) * 0x100000001B3 + 1;
}

static inline void add_to_shape(struct logged_line *line, const uint32_t *words, size_t count) {
    for (size_t index = 0; index < count; index++) {
        line->shape = hash_with(line->shape, words[index]);
    }
}
