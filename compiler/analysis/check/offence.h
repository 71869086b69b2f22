/* Finding the edges that come too late in their line or sweep. */
#pragma once

#include "compiler/analysis/check/checker.h"

/* The last edge of a signal, which lies beyond the last pixel that it may use. */
struct offence {
    enum signal signal;
    const struct edge *edge;
    const struct edge *first; /* Its first edge that does. */
    int64_t margin;           /* The pixels at the line's end that this signal must keep out of. */
    int64_t unshown; /* Pixels by which repetitions that the timeline leaves out go on after it. */
};

struct offences {
    struct offence items[SIGNAL_COUNT + MAX_V_PINS];
    size_t count;
};

/* The pixels at a line's end in which a signal must not toggle. */
int64_t margin_of(const struct checker *checker, enum signal signal);

/* Each fills `offences` afresh: with a line's signals but for those of shutter plans, and with a
 * sweep's V pins. */
void find_line_offences(struct offences *offences, const struct checker *checker,
                        const struct site *site);
void find_sweep_offences(struct offences *offences, const struct site *site);
/* Adds a trace's offence, if it has one among the edges of the gate's pattern (`second`) or among
 * the others. */
void find_offence(struct offences *offences, enum signal signal, const struct trace *trace,
                  bool second, int64_t length, int64_t margin);

/* The shortest line that would do. */
int64_t length_needed(const struct offence *offence);
/* The `repeat` or `start` that carries a pattern's toggle out of bounds. NULL if the toggle is out
 * of bounds by itself. */
const struct number *carrier_of(const struct line_shape *shape, const struct offence *offence,
                                int64_t length);
