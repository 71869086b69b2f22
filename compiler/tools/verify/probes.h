/* A capture beside a timeline: the edges that each has, on one scale of time, and the lines of the
 * timeline as places on that scale. Times are pixels from the capture's start. */
#pragma once

#include "compiler/formats/pin_capture.h"
#include "compiler/model/timeline/timeline.h"

/* A wire of the capture, and the signal that it is on. */
struct probe {
    enum signal signal;
    const struct captured_wire *wire;
    bool inverted;     /* The wire is 0 while the timeline has 1. */
    bool leading_only; /* A slave's HD or VD, whose width is up to the board. */
};

struct probes {
    const struct timeline *timeline;
    struct probe list[SIGNAL_COUNT];
    size_t count;
    int64_t ticks; /* The capture's duration. */
    double pixels_per_tick;
    double drift;    /* How far `pixels_per_tick` may be out, as a fraction of it. */
    double sampling; /* How far the time between two edges may be out. */
    int64_t delay;   /* From HD at the pin to pixel 0. */
    /* Every line that should be `usual_length` pixels long is taken to have `excess` more. */
    int64_t usual_length;
    int64_t excess;
};

/* A line of the timeline, and when it begins. */
struct line_place {
    size_t field;
    const struct line_run *run;
    int64_t line;
    double time;
    double slack; /* How far `time` may be out, either way. */
};

struct expected_edge {
    int64_t pixel;
    bool level;
    struct span span;
};

struct expected_edges {
    LIST(struct expected_edge) list;
};

/* ---- The capture ---- */

static inline double capture_end(const struct probes *probes) {
    return (double)probes->ticks * probes->pixels_per_tick;
}

static inline double edge_time(const struct probes *probes, const struct probe *probe,
                               size_t index) {
    return (double)captured_edge(probe->wire, index) * probes->pixels_per_tick;
}

/* The level after an edge, as the timeline counts levels. */
static inline bool edge_level(const struct probe *probe, size_t index) {
    return (probe->wire->initial != probe->inverted) == (index % 2 == 1);
}

/* NULL if no wire is on that signal. */
const struct probe *probe_on(const struct probes *probes, enum signal signal);
/* How many of a wire's edges come before a time. */
size_t edges_before(const struct probes *probes, const struct probe *probe, double time);
/* The time of the nearest edge to a level; the first at or after `time`; and the last before it.
 * Each is infinite if there is none. */
double nearest_edge(const struct probes *probes, const struct probe *probe, bool level,
                    double time);
double edge_after(const struct probes *probes, const struct probe *probe, bool level, double time);
double edge_before(const struct probes *probes, const struct probe *probe, bool level, double time);

/* ---- The timeline ---- */

struct line_place line_place_of(const struct timeline *timeline, size_t field, int64_t line);
int64_t place_length(const struct line_place *place);
/* The same, with any excess that the capture is known to have. */
int64_t captured_length(const struct probes *probes, const struct line_place *place);
/* Moves a line on, or for a `direction` of -1 back. False at an end of a plan that runs once. */
bool step_place(const struct probes *probes, struct line_place *place, int direction);
/* Replaces `edges` with the first `most` of a signal's edges in a line. */
void list_expected_edges(struct arena *arena, const struct probes *probes,
                         const struct line_place *place, const struct probe *probe, size_t most,
                         struct expected_edges *edges);
/* A signal's level in a pixel of a line. */
bool expected_level(struct arena *arena, const struct line_place *place, enum signal signal,
                    int64_t pixel);
/* The pixel of a line at which HD begins, which for a slave is before 0; and the line of a field in
 * which VD does. Each is false if the pulse does not come. */
bool hd_pixel(const struct probes *probes, const struct line_place *place, int64_t *pixel);
bool vd_line(const struct probes *probes, size_t field, int64_t *line);
