/* Finds where in a timeline a capture begins. */
#pragma once

#include "compiler/tools/verify/follow.h"

struct located {
    struct line_place start;
    struct following following; /* Of the first cycles only. */
    bool is_ambiguous;          /* Another line fits as well. */
};

/* Follows the capture's first cycles from a start, unless the cost passes `max_cost`. */
struct located try_start(struct arena *arena, const struct probes *probes, struct line_place start,
                         int64_t max_cost);
/* The start that leaves the fewest mismatches. */
struct located locate(struct arena *arena, const struct probes *probes);
/* The same, but it keeps to `best` unless it finds a better. */
struct located improve_location(struct arena *arena, const struct probes *probes,
                                struct located best);
