/* Which of the sensor's rows each gate puts into which stage of the V register.
 *
 * Rows count from the first that is not a dummy, black ones included. Stages count from the H
 * register: the k-th whole shift after a gate brings stage k - 1 into it. */
#pragma once

#include "compiler/analysis/charge/shifts.h"

/* From `first` up to, but not including, `end`. */
struct interval {
    int64_t first;
    int64_t end;
};

struct geometry {
    /* If the sensor block has no rows, or the sheet no field, every stage is an active row. */
    bool has_rows;
    int64_t dummy_rows;
    int64_t rows;
    struct interval active_rows;
    struct row_gates gates;
    /* The columns of one output. If the sheet gives none, a row counts as one active column. */
    bool has_columns;
    int64_t columns;
    struct interval active_columns;
};

enum { NOT_GATED = -1 };

/* One picture, or one field of it, as it is put into the V register. */
struct load {
    const struct gate_pulse *gate; /* The last of its pulses, or NULL if it needs none. */
    int64_t first_shift;
    /* For each row of the sensor's `gates`: NOT_GATED, or the shifts that its charge has already
     * made, which is 0 unless the gate line shifts between two of its pulses. */
    const int64_t *leads;
    int64_t stages; /* Up to its last row. */
    int64_t shifts; /* Before the next load. */
    int64_t room;   /* The stages that get out before the next load's rows are upon them. */
    int64_t stale;  /* The stages that hold rows of an older load. */
    const struct load *older; /* That load, if there are any. */
};

struct loads {
    LIST(struct load) list; /* Of one round, in order. */
};

struct geometry sheet_geometry(struct arena *arena, const struct sheet *sheet,
                               const struct cycle *cycle, const struct shifts *shifts);
/* The rows that a mode is meant to deliver. */
struct interval rows_of_mode(const struct geometry *geometry, const struct mode *mode);
/* `start` is the time at which a plan has a picture ready that needs no gate, and 0 for a mode.
 * There must be a shift. */
struct loads find_loads(struct arena *arena, const struct sheet *sheet,
                        const struct geometry *geometry, const struct cycle *cycle,
                        const struct shifts *shifts, int64_t start);

struct row_count {
    int64_t count;
    int64_t first; /* Of those, if there are any. */
    int64_t last;
};

/* The rows, from among `rows`, that a load puts into some stages. */
struct row_count rows_in(const struct geometry *geometry, const struct load *load,
                         struct interval stages, struct interval rows);
/* The stage into which a load puts a row that it gates. */
int64_t stage_of(const struct geometry *geometry, const struct load *load, int64_t row);
