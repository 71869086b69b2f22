/* A logic analyser's capture of timing pins, from a VCD or from the CSV of sigrok or Saleae. */
#pragma once

#include "compiler/formats/recording.h"

enum { MAX_CAPTURED_EDGES = 60000000, EDGES_IN_BLOCK = 4096 };

/* A wire to read. At most 64 can be asked for. */
struct wire_request {
    const char *name;
    bool required; /* It is an error if the capture does not have it. */
};

/* Every edge flips the wire. Times are in ticks from the capture's start, and rise strictly. They
 * are kept in blocks, since one list of millions would leave as much again behind as it grew. */
struct captured_wire {
    bool found;
    bool initial;
    size_t edge_count;
    LIST(int64_t *) blocks;
};

struct pin_capture {
    double tick;          /* Seconds. */
    double sample_period; /* Seconds; 0 if neither the file nor the user gives it. */
    int64_t duration;
    struct captured_wire *wires; /* One for each request. */
    size_t wire_count;
};

/* NULL if the file is faulty or has none of the wires, which is then reported. `sample_rate`, in
 * hertz, overrides the file's own unless it is 0. */
const struct pin_capture *read_pin_capture(const struct input *input,
                                           const struct wire_request *requests, size_t count,
                                           double sample_rate);

static inline int64_t captured_edge(const struct captured_wire *wire, size_t index) {
    return wire->blocks.items[index / EDGES_IN_BLOCK][index % EDGES_IN_BLOCK];
}
