/* Making traces, and reading from them what a pin really does. */
#pragma once

#include "compiler/model/timeline/timeline.h"

/* A trace that is being made, with room for every edge that it will get. */
struct draft {
    struct trace trace;
    struct edge *edges;
    bool level; /* After the edges so far. */
};

struct draft draft_begin(struct arena *arena, bool initial, size_t room);

/* Appends an edge, and fills in its level. */
static inline void draft_flip(struct draft *draft, struct edge edge) {
    size_t count = draft->trace.count++;
    draft->trace.unordered |= count > 0 && edge.pixel < draft->edges[count - 1].pixel;
    draft->level = !draft->level;
    edge.level = draft->level;
    draft->edges[count] = edge;
}

struct trace trace_of(struct arena *arena, const struct waveform *waveform);
/* The edges of both, by pixel, from the first one's initial level. */
struct trace trace_merge(struct arena *arena, struct trace first, struct trace second);
/* The same trace with its edges by pixel, as a counter meets them. */
struct trace trace_in_order(struct arena *arena, struct trace trace);

/* Pixels `start` to `end` - 1, in which a signal is active or a pin high. */
struct range {
    int64_t start;
    int64_t end;
    struct span span; /* Of the toggle that ends it, or else of the one that begins it. */
};

/* Steps through the ranges of a rising trace that is `length` long. `*cursor` starts at 0. */
bool next_range(const struct trace *trace, int64_t length, size_t *cursor, struct range *range);
/* The level once every edge up to and including `pixel` has happened. */
bool level_at(const struct trace *trace, int64_t pixel);

/* Reads one line's worth of a trace. Edges at one pixel cancel in pairs, and those at the line's
 * first pixel only decide the level at which it begins. */
struct trace_reader {
    const struct edge *edges;
    size_t next;
    size_t count;
    int64_t origin; /* The trace's pixel at which the line begins. */
    int64_t length;
    bool level;
    int64_t pixel;           /* In the line, of the last change read; 0 at first. */
    const struct edge *edge; /* The one that set `level`, or NULL. */
};

/* `trace` must be in order. */
struct trace_reader trace_reader_begin(struct trace trace, int64_t origin, int64_t length);
/* Moves to the next change of level. False at the end of the line. */
bool trace_reader_advance(struct trace_reader *reader);

/* Reads the traces of several V pins together, one pixel with edges at a time. */
struct pins_reader {
    const struct trace *traces; /* By pin. Each must be in order. */
    pin_set pins;
    size_t next[MAX_V_PINS];
    int64_t pixel;
    pin_set high;
    pin_set toggled; /* The pins that a toggle has just changed, as opposed to a jump. */
};

struct pins_reader pins_reader_begin(const struct trace *traces, pin_set pins);
/* Moves to the next pixel with an edge. False if there is none before `end`. */
bool pins_reader_advance(struct pins_reader *reader, int64_t end);
/* The last edge of a pin that has been read. */
const struct edge *pins_reader_edge(const struct pins_reader *reader, size_t pin);

/* A signal's trace in a line of a run, in order, and the pixel of it at which that line begins. */
struct trace run_trace(struct arena *arena, const struct line_run *run, int64_t line,
                       enum signal signal);
int64_t run_origin(const struct line_run *run, int64_t line, enum signal signal);
const struct line_shape *run_shape(const struct line_run *run, int64_t line);
