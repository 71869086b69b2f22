/* A timeline as it comes out of the pins: each change of level, in the order of time. */
#pragma once

#include "compiler/model/timeline/timeline.h"

struct change {
    int64_t time; /* Pixels from the start of the first line walked. */
    enum signal signal;
    bool level;
    bool h1_high; /* Of HBLK: H1's level in the range that it begins or ends. */
    struct span
        span; /* Its toggle; at a line's start, perhaps the property that gives the level. */
};

typedef void change_visitor(void *context, const struct change *change);

/* Lines count from the timeline's start, on through its fields. */
int64_t timeline_line_count(const struct timeline *timeline);
/* Pixels from the timeline's start to that of `line`; for the line count, its duration. */
int64_t timeline_line_start(const struct timeline *timeline, int64_t line);

/* Visits every signal's level at time 0, and then each change before the start of `end_line`.
 * Edges past the end of their line or sweep never happen, and are not visited. */
void timeline_walk(struct arena *arena, const struct timeline *timeline, int64_t first_line,
                   int64_t end_line, change_visitor *visit, void *context);
