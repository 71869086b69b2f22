/* The rows of a drawing. A lane is a pin as the sensor sees it, so it may combine signals: a V
 * pin with the gate that lifts it to the top rail, or H1 with the blanking that stops it. */
#pragma once

#include "compiler/tools/wave/view.h"

/* embedded/timing.js has the same numbers. */
enum lane_level {
    LANE_LOW,
    LANE_HIGH, /* For a V pin, the middle rail. */
    LANE_TOP,
    LANE_CLOCKING,  /* One cycle of the lane's clock in each pixel. */
    LANE_IRREGULAR, /* Clocks that the timeline does not spell out: slowed, special or external. */
    /* The pixels at the sensor's output. */
    LANE_DUMMY,
    LANE_BLACK,
    LANE_ACTIVE,
    LANE_MIXED,  /* Active rows that were swept, or that lie over one another out of step. */
    LANE_UNKNOWN /* Outside a capture. */
};

enum lane_kind { KIND_SYNC, KIND_PHASE, KIND_SHUTTER, KIND_CLOCK, KIND_BLANKING, KIND_OUTPUT };

#define NO_SIGNAL SIGNAL_COUNT

struct lane {
    const char *name;
    enum lane_kind kind;
    enum signal signal;           /* For a clock: what stops it, or NO_SIGNAL. */
    enum signal gate;             /* NO_SIGNAL unless the pin reaches the top rail. */
    const struct waveform *clock; /* Only for KIND_CLOCK. */
    bool is_slow;                 /* It moves a few times in a field, not in every line. */
    bool active_low;              /* At its pin. */
};

struct lanes {
    LIST(struct lane) list;
    LIST(const char *) idle; /* The chip's signals that have no lane, since they never leave 0. */
    bool pin_levels;         /* As in the view. */
    const struct lane_trace
        *output; /* Over the whole timeline; NULL, or else its lane is the last. */
};

/* The span is that of the toggle that led to the level. */
struct level_change {
    int64_t time;
    enum lane_level level;
    struct span span;
};

/* Its first entry is at time 0; the rest rise strictly in time, each to another level. */
struct lane_trace {
    LIST(struct level_change) changes;
};

struct lane_traces {
    int64_t duration;
    struct lane_trace *tracks; /* One for each lane. */
};

struct lanes choose_lanes(struct arena *arena, const struct wave_view *view);
/* The class that the style sheets give such a lane. */
const char *lane_kind_name(enum lane_kind kind);

struct lane_traces record_lines(struct arena *arena, const struct timeline *timeline,
                                const struct lanes *lanes, int64_t first_line, int64_t end_line);
bool tracks_equal(const struct lane_trace *left, const struct lane_trace *right);
/* The trace must have its first entry. Of several changes at one time, only the last counts. */
void add_level_change(struct arena *arena, struct lane_trace *track, struct level_change change);
/* The index of the change that is in force at a time. */
size_t change_at(const struct lane_trace *track, int64_t time);
/* The part between two times, counted from the first; and the highest level in that part. */
struct lane_trace trace_between(struct arena *arena, const struct lane_trace *track, int64_t from,
                                int64_t to);
enum lane_level highest_between(const struct lane_trace *track, int64_t from, int64_t to);
