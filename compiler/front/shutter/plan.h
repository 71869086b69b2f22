/* From an exposure to the substrate pulses and fields that give it, and back. */
#pragma once

#include "compiler/base/diagnostic.h"
#include "compiler/model/timeline/timeline.h"

struct planned_shutter {
    struct shutter shutter; /* With its schedule, or else marked faulty. */
    LIST(struct rounding) roundings;
};

/* Finds the schedule of one plan, which need not be among the sheet's own. A plan that cannot be
 * met is reported; one that was faulty already is left as it is. */
struct planned_shutter plan_shutter(struct arena *arena, const struct sheet *sheet,
                                    const struct shutter *shutter, struct diagnostics *diagnostics);
/* The planning stage: gives a sheet whose plans have their schedules, and leaves `sheet` unchanged.
 */
const struct sheet *plan_shutters(struct arena *arena, const struct sheet *sheet,
                                  struct diagnostics *diagnostics);

/* Reports a plan of a lifted sheet whose modes lack the gate or substrate pulse that it needs. */
void check_plan_pulses(struct arena *arena, const struct sheet *sheet,
                       const struct shutter *shutter, struct diagnostics *diagnostics);

/* The last step in making a lifted sheet. Registers hold only a plan's schedule, so its `exposure`,
 * `precise` and `strobe` are measured on its timeline. */
void measure_shutters(struct arena *arena, struct sheet *sheet);

/* In pixels from a timeline's start. If the timeline repeats, the end may be in the next cycle. */
struct exposure_window {
    int64_t start;
    int64_t end;
};

/* The first exposure that begins in that field or later, measured on the timeline's edges. */
struct exposure_window find_exposure(const struct timeline *timeline, size_t first_field);
/* The length of a plan's first, in pixels. */
int64_t measure_exposure(const struct timeline *timeline);

/* `count` numbers of pulses from `first_pulses` on, each exposing `step` pixels less. */
struct exposure_run {
    int64_t first_pulses;
    int64_t count;
    int64_t first_exposure;
    int64_t step;
};

int64_t shortest_in_run(const struct exposure_run *run);
int64_t most_pulses_in_run(const struct exposure_run *run);

/* Every exposure that a mode can give without a trigger, longest first. The header's exposure
 * setter chooses from these. A request from `shortest` to `longest` pixels gets the nearest (the
 * longer in a tie), if that is within `tolerance` of it. */
struct exposure_table {
    LIST(struct exposure_run) runs; /* None if the mode can have no such plan. */
    struct rational shortest;
    struct rational longest;
    struct rational tolerance;
};

struct exposure_table mode_exposures(struct arena *arena, const struct sheet *sheet,
                                     const struct mode *mode);
