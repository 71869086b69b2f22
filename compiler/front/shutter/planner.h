/* What the steps of planning one exposure share. */
#pragma once

#include "compiler/front/shutter/cycle.h"

struct planner {
    struct arena *arena;
    struct sheet *sheet;
    struct diagnostics *diagnostics;
    struct shutter *shutter;
    const struct mode *mode;
    struct rational asked;
    struct span span; /* Of the exposure. */
};

/* As a message shows them. */
const char *planned_time(const struct planner *planner, int64_t pixels);
const char *asked_time(const struct planner *planner);

/* The property that makes a plan run once, whatever its exposure, or NULL. */
const struct origin *plan_trigger(const struct shutter *shutter);

/* Each of these three reports why it gives false. */

bool plan_has_its_parts(const struct planner *planner);
/* `in_cycle` is the longest exposure that needs no trigger, for a plan that only its length
 * triggers. */
bool plan_can_trigger(const struct planner *planner, struct choice in_cycle);
/* Puts MSHUT and the strobe into the schedule. */
bool place_shutter_and_strobe(const struct planner *planner, struct choice choice);

struct diagnostic *refuse_exposure(const struct planner *planner, struct choice nearest);
void refuse_in_cycle(const struct planner *planner, const struct cycle *cycle,
                     struct choice nearest);
/* Notes a time that could not be met exactly, and warns if it moved far. `what` is "the exposure".
 */
void record_plan_rounding(const struct planner *planner, const char *property, const char *what,
                          struct rational asked, int64_t obtained, struct span span);
