/* The charge model: where each row of the sensor goes, in the steady state of a mode or through a
 * shutter plan. docs/charge.md describes it.
 *
 * It is worked out in four steps, each with its own file. cycle.h counts the H clocks, shifts.h
 * finds the whole shifts, loads.h puts the rows into stages, and picture.c carries the stages out
 * through the H register. */
#pragma once

#include "compiler/analysis/charge/loads.h"

/* A longest run of lines, each of which carries out whole active rows and nothing else, at an even
 * step. */
struct picture_band {
    size_t field; /* Its place in the cycle. */
    int64_t first_line;
    int64_t lines;
    int64_t first_pixel;
    int64_t pixels;
    int64_t first_row; /* Among the active ones. */
    int64_t row_step;
    int64_t rows_per_line;
};

/* The stages that enter the H register with no H clock between them, and so leave it together. A
 * sweep counts as one readout. */
struct readout {
    struct interval shifts;
    int64_t time;   /* Of the last shift. */
    int64_t clock;  /* The first H clock after it. */
    int64_t clocks; /* How many come before the next shift. */
    bool swept;
    struct row_count wanted;
};

enum harm_kind {
    HARM_NONE,
    /* Wanted rows do not arrive whole. */
    HARM_SWEPT,
    HARM_CUT_OFF,
    HARM_LEFT_BEHIND,
    /* Rows arrive with other charge in them. */
    HARM_BINNED_WITH_OTHERS,
    HARM_H_NOT_EMPTY
};

struct harm {
    enum harm_kind kind;
    struct interval rows;   /* From the first harmed row to the last. */
    struct readout readout; /* Of the first harmed row. */
    /* For HARM_H_NOT_EMPTY: when the other charge entered, and the H clocks since then. */
    int64_t other_time;
    int64_t clocks_since;
};

/* What becomes of a load's wanted rows. Only the first kind of harm of each group is kept. */
struct delivery {
    const struct load *load;
    bool any_read; /* Some reach the output outside a sweep, whole or not. */
    struct harm loss;
    struct harm mixing;
};

struct picture {
    const struct sheet *sheet;
    const struct mode *mode; /* For a plan, the mode that reads its picture out. */
    struct cycle cycle;
    struct shifts shifts;
    struct geometry geometry;
    struct loads loads;
    struct interval wanted_rows;
    /* The fields of the cycle that read the picture out: for a triggered plan, not all of them. */
    struct interval fields;
    LIST(struct delivery) deliveries; /* Of the loads in those fields. */
    /* Readouts of wanted rows. Of those that differ only in their rows and their line, just the
     * first and the last few are here, unless every one was asked for. */
    LIST(struct readout) readouts;
    LIST(struct picture_band) bands; /* Only if they were asked for, and the sensor has columns. */
};

enum picture_detail { WITHOUT_BANDS, WITH_BANDS, WITH_EVERY_READOUT };

/* The timeline may be an outline, and must have a field. */
const struct picture *follow_charge(struct arena *arena, const struct timeline *timeline,
                                    enum picture_detail detail);

/* Whether the sheet itself says which row is in which line, so that the bands' lines and rows are
 * more than an assumption. */
bool rows_are_known(const struct picture *picture);
/* Whether wanted rows may enter the H register in a run of the cycle. */
bool run_carries_picture(const struct picture *picture, const struct cycle_run *run);
