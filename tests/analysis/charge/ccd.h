/* A CCD, simulated the plain way: at each edge of a chip model's pins, every packet of charge is
 * moved, one at a time. It shares no code with the compiler's charge model. */
#pragma once

#include "tests/harness/models/recording.h"

enum { MOST_PHASES = 8, MOST_GATES = 6, MOST_ROWS = 128, MOST_COLUMNS = 96 };

struct extent {
    int dummy, front, active, rear;
};

struct ccd {
    struct extent rows, columns;
    int phase_count;       /* 0 if the chip makes no V clocks: a row enters at each HBLK. */
    int pins[MOST_PHASES]; /* In the charge's order, counted from V1. */
    int well;              /* At rest, a packet lies under this many of the first phases. */
    int rows_per_stage;
    int gate_count; /* 0 for a full-frame sensor. */
    enum recorded_pin gates[MOST_GATES];
    int gate_phases[MOST_GATES];
    bool h1_rests_high;
    int wanted_from, wanted_to; /* Active rows. */
};

/* What the sensor went through. */
enum fault {
    BAD_TRANSFER = 1,
    NO_ROW = 2,
    MISSING_ROW = 4,
    STALE = 8,
    DISTURBED = 16,
    SHIFT_IN_PICTURE = 32
};

/* One pixel clock at the output. */
struct sample {
    int64_t light; /* The scene's levels, each times the pixel clocks for which it was exposed. */
    bool spoilt;   /* Its level depends on more than where the charge goes. */
};

/* What entered the H register between two runs of its clocks, and then left it. */
struct ccd_line {
    int64_t time; /* At which the first active column left. */
    int first_row, row_count;
    bool whole; /* Active rows of one picture, with all their columns, and nothing else. */
    bool shut;  /* They were gated with the mechanical shutter closed. */
    int64_t light[MOST_COLUMNS];
};

struct ccd_output {
    unsigned faults;
    struct sample *samples; /* One for each of the recording's pixels. */
    LIST(struct ccd_line) lines;
};

struct ccd_run {
    const struct recording *pins;
    const uint8_t *scene; /* The active area. */
    size_t cycle;         /* The fields in the mode. */
    int64_t from, to;     /* Faults and lines count only in these pixels. */
    const bool *sweeps;   /* For each pixel of a field: it lies in a sweep. */
    int64_t field_pixels;
    bool has_shutter; /* Light falls only while MSHUT is open. */
};

struct ccd_output run_ccd(const struct ccd *ccd, const struct ccd_run *run);

static inline int extent_total(struct extent extent) {
    return extent.dummy + extent.front + extent.active + extent.rear;
}

/* The stage of the V register that serves a row, counted from the first that is not a dummy. */
static inline int stage_for(const struct ccd *ccd, int row) {
    return ccd->rows.dummy + row / ccd->rows_per_stage;
}

static inline int stage_count(const struct ccd *ccd) {
    return stage_for(ccd, ccd->rows.front + ccd->rows.active + ccd->rows.rear - 1) + 1;
}
