/* Unfolds one field: its lines' shapes, its sweeps, and the runs that they form. */
#pragma once

#include "compiler/model/timeline/marks.h"
#include "compiler/model/timeline/pattern.h"

struct unfolded_pattern {
    struct pattern_use use;
    struct trace pins[MAX_V_PINS];
};

/* What the fields of one timeline share. */
struct unfolding {
    struct arena *arena;
    const struct sheet *sheet;
    bool is_outline; /* Sweeps leave out the repetitions that are like the rest. */
    struct trace hd; /* HD and the gate pulses are those of the field at hand. */
    struct trace gates[MAX_GATE_PINS];
    struct trace pulse;       /* The plan's substrate pulse. */
    struct trace last_pulses; /* The same, with a precise plan's extra pulse. */
    LIST(const struct unfolded_pattern *) patterns;
};

/* Gives the V pins their traces, which are unfolded once for each use. */
void set_v_pins(struct unfolding *unfolding, struct pattern_use use, struct trace *pins);

/* For a region that has lines. */
const struct sweep *unfold_sweep(struct unfolding *unfolding, const struct field *field,
                                 size_t region);

/* Fills in the runs of a timeline whose `field` is set. The marks are sorted. */
void unfold_runs(struct unfolding *unfolding, struct field_timeline *timeline,
                 const struct marks *marks);
