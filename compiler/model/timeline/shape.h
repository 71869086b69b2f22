/* What the signals do in one line: first as its region has them, then under its conditions. */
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
    bool is_outline; /* Sweeps get no edges. */
    struct trace hd; /* Of the field at hand, as are the gate pulses. */
    struct trace gates[MAX_GATE_PINS];
    struct trace pulse;       /* The plan's substrate pulse, */
    struct trace last_pulses; /* and that with the extra one. */
    LIST(const struct unfolded_pattern *) patterns;
};

/* Gives the V pins their traces, which are unfolded once for each use. */
void set_v_pins(struct unfolding *unfolding, struct pattern_use use, struct trace *pins);
/* A line of a region that is under no condition. */
struct line_shape plain_shape(struct unfolding *unfolding, const struct field *field,
                              const struct region *region, enum parity parity);
/* Puts a plain shape under the tracks that are on as its line begins. */
void apply_tracks(struct unfolding *unfolding, struct line_shape *shape, uint64_t tracks);
