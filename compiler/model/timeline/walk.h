/* The two ways through a timeline: by runs of equal lines, and by each change of level. */
#pragma once

#include "compiler/model/timeline/timeline.h"

/* The lines of one run that lie within the range being walked. There is at least one.
 *
 *     for (struct slice slice = slices_of(timeline); next_slice(&slice);) */
struct slice {
    const struct field_timeline *field;
    const struct line_run *run;
    size_t field_index;
    bool field_is_new;   /* No earlier field of the timeline is the same as this one. */
    int64_t field_start; /* The timeline's line at which the field begins. */
    int64_t field_time;  /* The same, in pixels. */
    int64_t first_line;  /* Within the field. */
    int64_t end_line;

    const struct timeline *timeline;
    int64_t walk_start; /* The range, in lines of the timeline. */
    int64_t walk_end;
};

struct slice slices_between(const struct timeline *timeline, int64_t first_line, int64_t end_line);
struct slice slices_of(const struct timeline *timeline);
bool next_slice(struct slice *slice);
/* Pixels from the timeline's start to that of a line of the slice's run. */
int64_t slice_line_time(const struct slice *slice, int64_t line);

struct change {
    int64_t time; /* Pixels from the start of the first line walked. */
    enum signal signal;
    bool level;
    bool h1_high; /* For HBLK: H1's level in the range that it begins or ends. */
    /* Its toggle, or the property that gives the level at which a line begins. */
    struct span span;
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
