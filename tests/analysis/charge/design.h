/* Random cameras of every kind, each as a sensor and a sheet that drives it. */
#pragma once

#include "tests/analysis/charge/ccd.h"

enum mistake {
    NO_MISTAKE,
    NO_GATE,
    GATE_LEFT_OUT,
    STUCK_PHASE,
    WIRED_BACKWARDS,
    SWAPPED_PHASES,
    EDGE_MOVED,
    H_NEVER_RUNS,
    H1_AT_WRONG_LEVEL,
    LINE_TOO_SHORT,
    FIELD_TOO_SHORT,
    SKIPS_TOO_MANY,
    H_NOT_EMPTIED,
    REST_NOT_CLEARED,
    HBLK_BEGINS_LATE,
    PBLK_ON_PICTURE,
    SUBSTRATE_ON_PICTURE,
    MISTAKE_COUNT
};

enum plan_kind { NO_PLAN, RUNNING_PLAN, STILL_PLAN };

struct design {
    struct ccd ccd;
    const char *sheet; /* It has one mode, and perhaps the plan `p`. */
    enum plan_kind plan;
    int field_count, field_lines, line_length;
    bool *sweeps; /* For each pixel of a field. */
    int exposure; /* The plan's, in pixels. */
    bool planted; /* False if this camera has no place for the mistake. */
};

struct design random_design(uint64_t seed, enum mistake mistake);
