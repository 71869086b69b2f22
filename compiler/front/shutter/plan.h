/* From an exposure to the substrate pulses and fields that give it, and back. */
#pragma once

#include "compiler/base/diagnostic.h"
#include "compiler/model/timeline/timeline.h"

/* Fills in the schedule of each plan that is not faulty. One that cannot be met is reported and
 * marked faulty. */
void plan_shutters(struct arena *arena, struct sheet *sheet, struct diagnostics *diagnostics);

/* For plans that were lifted with a schedule alone: gives each the `exposure`, `precise` and
 * `strobe` that are measured on its timeline. */
void measure_shutters(struct arena *arena, struct sheet *sheet);

/* In pixels, measured on the edges of a plan's timeline. */
int64_t measure_exposure(const struct timeline *timeline);

/* `count` numbers of pulses from `first_pulses` on, each exposing `step` pixels less. */
struct exposure_run {
    int64_t first_pulses;
    int64_t count;
    int64_t first_exposure;
    int64_t step;
};

int64_t shortest_in_run(const struct exposure_run *run);

/* Every exposure that a plan of a mode reaches within a field, longest first: what the header's
 * exposure setter chooses from. Such a plan takes the nearest, the longer of two as near, for
 * any exposure from `shortest` to `longest` pixels that is no further than `tolerance` from it. */
struct exposure_table {
    LIST(struct exposure_run) runs; /* None if the mode can have no such plan. */
    struct rational shortest;
    struct rational longest;
    struct rational tolerance;
};

struct exposure_table mode_exposures(struct arena *arena, const struct sheet *sheet,
                                     const struct mode *mode);
