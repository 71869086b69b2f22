/* What the V pins do to the charge over one round of a cycle: when each whole shift drops a stage
 * into the H register, and where a packet comes to harm.
 *
 * Shifts are numbered from the cycle's start, on through later rounds and back through earlier
 * ones. Of a run of equal lines only the first and the last few are followed edge by edge. */
#pragma once

#include "compiler/analysis/charge/cycle.h"
#include "compiler/model/timeline/packet.h"

/* Shifts whose times repeat: `per_period` of them come in every `period` pixels. */
struct shift_run {
    int64_t first;
    int64_t count;
    const int64_t *times; /* Of those in the first period. */
    int64_t per_period;
    int64_t period;
    bool swept;
};

struct gate_pulse {
    size_t pin;
    int64_t time;
    int64_t end;
    int64_t next_shift; /* The first whole shift after it. */
};

/* A pixel at which phases change. */
struct v_step {
    const struct cycle_run *run;
    const struct line_shape *shape;
    const struct trace *traces; /* By V pin: the line's, or the sweep's. */
    int64_t pixel;              /* In those traces. */
    int64_t time;
    pin_set high;
    pin_set toggled; /* None, if the pins jump to the levels at which a pattern begins. */
};

enum transfer_fault_kind { TRANSFER_SPILT, TRANSFER_LOST, TRANSFER_BACKWARDS };

struct transfer_fault {
    enum transfer_fault_kind kind;
    struct v_step step;
    bool by_jump; /* The cause is that a pattern begins at other levels than the last one left. */
};

struct shifts {
    struct phases phases;
    pin_set pins; /* Those of the phases. */
    /* The sheet has no patterns, so something else moves the V pins. It is taken to make one shift
     * in each line in which the H clocks run. */
    bool are_external;
    int64_t count;
    int64_t duration; /* Of a round. */
    LIST(struct shift_run) runs;
    LIST(struct gate_pulse) gates;      /* In the order of time. */
    LIST(struct v_step) steps;          /* Those that were followed and have a toggle. */
    LIST(struct transfer_fault) faults; /* The first in each pattern. */
};

struct shifts follow_shifts(struct arena *arena, const struct sheet *sheet,
                            const struct cycle *cycle);

/* The cycle must have a shift. */
const struct shift_run *run_of_shift(const struct shifts *shifts, int64_t shift);
int64_t end_of_shift_run(const struct shifts *shifts, int64_t shift);
int64_t shift_time(const struct shifts *shifts, int64_t shift);
/* The first shift that comes at `time` or later. */
int64_t first_shift_from(const struct shifts *shifts, int64_t time);
/* The toggle of one of a step's toggled pins. */
const struct edge *step_edge(const struct v_step *step, size_t pin);
