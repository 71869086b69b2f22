/* A timeline as the charge sees it: it comes round for ever, and the H clocks are counted along it.
 *
 * A time is in pixels from the timeline's start, and may lie in an earlier or a later round. H
 * clocks are numbered from that start too. */
#pragma once

#include "compiler/model/timeline/timeline.h"

/* Pixels of a line in which the H clocks run without a stop. */
struct h_burst {
    int64_t start;
    int64_t end;
    int64_t divider; /* Pixels to a clock. */
    int64_t clocks_before;
};

struct h_line {
    LIST(struct h_burst) bursts;
    int64_t clocks;
};

struct cycle_run {
    const struct line_run *run;
    size_t field_index;
    int64_t time;
    int64_t clocks_before;
    int64_t line_length;
    int64_t period;     /* 2 if its odd and even lines differ, and otherwise 1. */
    struct h_line h[2]; /* Of its first line and of its second. */
};

struct cycle {
    LIST(struct cycle_run) runs;
    int64_t duration;
    int64_t clocks;
    bool has_external_hblk; /* The H clocks are then taken to run all the time. */
};

struct cycle_place {
    const struct cycle_run *run;
    const struct line_shape *shape;
    int64_t line; /* In its field. */
    int64_t pixel;
};

struct h_line unfold_h_line(struct arena *arena, const struct sheet *sheet,
                            const struct line_shape *shape);
/* The timeline must have a field. */
struct cycle lay_out_cycle(struct arena *arena, const struct timeline *timeline);
struct cycle_place place_at(const struct cycle *cycle, int64_t time);
/* When a field begins, by its place in the cycle; for one past the last, the cycle's end. */
int64_t field_time(const struct cycle *cycle, int64_t field);
const struct h_line *h_line_of(const struct cycle_run *run, int64_t line);

/* The H clocks that begin before a pixel of a line, or before a time. */
int64_t clocks_before_pixel(const struct h_line *line, int64_t pixel);
int64_t clocks_before(const struct cycle *cycle, int64_t time);
/* The cycle must have a clock. */
int64_t time_of_clock(const struct cycle *cycle, int64_t clock);
