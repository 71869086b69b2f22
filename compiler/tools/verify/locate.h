/* Finds where in a timeline a capture begins. */
#pragma once

#include "compiler/tools/verify/follow.h"

/* A place in the timeline for the capture's start, and how well the capture fits from there. */
struct capture_alignment {
    struct line_place start;
    struct follow_result result; /* Of the first cycles only. */
    bool is_ambiguous;           /* Another line fits as well. */
};

/* Follows the capture's first cycles from a start, unless the cost passes `max_cost`. */
struct capture_alignment try_start(struct arena *arena, const struct probes *probes,
                                   struct line_place start, int64_t max_cost);
/* The start that leaves the fewest mismatches. */
struct capture_alignment locate(struct arena *arena, const struct probes *probes);
/* Tries the places of the mismatches in `best`, and gives a start with fewer, or else `best`. */
struct capture_alignment improve_alignment(struct arena *arena, const struct probes *probes,
                                           struct capture_alignment best);
