/* Follows a capture line by line from a known place, and notes where it leaves the timeline. */
#pragma once

#include "compiler/tools/verify/probes.h"

enum mismatch_kind {
    MISMATCH_MOVED,
    MISMATCH_MISSING,
    MISMATCH_EXTRA,
    MISMATCH_LINE_LENGTH,
    MISMATCH_LINE_START, /* After lines that had no edge to time them by. */
    MISMATCH_FIELD_LENGTH
};

/* One way in which the capture differs, however often it does. */
struct mismatch {
    enum mismatch_kind kind;
    size_t probe; /* With `level`, only for an edge. */
    bool level;
    int64_t expected; /* A pixel, or a length. */
    struct span span;
    struct line_place place; /* Of the first time, or the first outside a sweep. */
    double time;
    double offset; /* From `expected`, the first time. */
    int64_t count;
    double offset_sum;
    /* The times since then that the same edge was within the tolerance. */
    int64_t near_count;
    double near_sum;
};

struct probe_tally {
    int64_t expected;
    int64_t matched;
    int64_t wrong;
    int64_t unlisted;  /* Wrong edges for which the list had no room. */
    int64_t too_short; /* Pulses that fell between two samples. */
};

/* What following a capture has found. */
struct follow_result {
    int64_t cost; /* The mismatches, and the edges that lie outside a plan that runs once. */
    LIST(struct mismatch) mismatches;
    struct probe_tally tallies[SIGNAL_COUNT]; /* By probe. */
    int64_t line_count;
    /* The spans between timed lines that had about the right length, for measuring the clock. */
    double expected_span;
    double captured_span;
    int64_t span_breaks;
};

/* `end` is when the line ends. */
typedef void line_visitor(void *context, const struct line_place *place, double end);

struct follow_request {
    double from; /* Only edges between these two times count. */
    double until;
    int64_t max_cost;    /* It stops once the cost is higher. */
    line_visitor *visit; /* May be NULL. */
    void *context;
};

/* The line that holds an earlier time, or else a plan's first. */
struct line_place rewind_to(struct arena *arena, const struct probes *probes,
                            struct line_place place, double time);
struct follow_result follow(struct arena *arena, const struct probes *probes,
                            struct line_place start, const struct follow_request *request);
/* How far an edge may be from its place, if the start of its line is known exactly. */
double edge_tolerance(const struct probes *probes);
