/* What every check is given, and the ways of reading and describing edges that they share. */
#pragma once

#include "compiler/analysis/check/line_index.h"
#include "compiler/base/diagnostic.h"
#include "compiler/model/timeline/trace.h"

#include <inttypes.h>

struct checker {
    struct arena *arena;
    const struct sheet *sheet;
    struct diagnostics *diagnostics;
    struct phases phases;
    pin_set phase_pins;
    bool *spoilt_modes; /* For each of the sheet's modes: its rows are known not to arrive. */
    /* For each too: how many counts of pulses, from 0 on, its setter spans; 0 until it is needed.
     */
    int64_t *setter_counts;
};

/* Whether the `sensor` block, which has no heading, allows a warning. */
bool sensor_allows(const struct checker *checker, enum rule rule);

/* Whether the edges rise strictly. Only the order checks have anything to say if they do not. */
bool trace_rises(const struct trace *trace);
/* Whether a pattern's pin has rising toggles, all below its length. True for no pattern. */
bool pin_is_orderly(const struct chip *chip, const struct pattern *pattern, size_t pin);
const struct number *pattern_period(const struct chip *chip, const struct pattern *pattern,
                                    size_t pin);

/* Where the line's own pattern last moves a pin, and where the gate's pattern first does. */
struct handover {
    const struct edge *own;
    const struct edge *second;
    int64_t overlap; /* How much later the gate's pattern would have to start; 0 if it need not. */
};

struct handover handover_of(const struct checker *checker, const struct trace *pin);

/* The `repeat` and the `start` that a V pin's edge comes from. */
const struct number *repeat_of(const struct line_shape *shape, size_t pin);
const struct number *start_of(const struct line_shape *shape, size_t pin, const struct edge *edge);

/* "V1 falls at pixel 1775 (repetition 4, even lines)", "CLPOB ends at pixel 1780". */
const char *describe_edge(const struct checker *checker, const struct line_shape *shape,
                          enum signal signal, const struct edge *edge);
const char *v_name(const struct checker *checker, size_t pin);
/* "V1, V2 and V4", from a bit for each. */
const char *describe_phases(const struct checker *checker, unsigned pins);
/* The note that says through which phases the charge is taken to move. */
void note_phases(const struct checker *checker, struct diagnostic *diagnostic);
/* "100 pixels (3.492 us)". */
const char *describe_interval(const struct checker *checker, int64_t pixels);
/* "region 'image'", or "region 3" for one without a name. */
const char *describe_region(const struct checker *checker, const struct field *field,
                            const struct region *region);
/* The note that says how long a line is, at whatever sets that. `consequence` ends its sentence. */
void note_line_length(struct diagnostic *diagnostic, const struct line_shape *shape,
                      const char *consequence);
