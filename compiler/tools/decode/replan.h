/* Registers hold a plan's schedule, and a sheet what was asked for. These find something to ask
 * for by running the planner again. */
#pragma once

#include "compiler/model/sheet/sheet.h"

/* Whether that exposure, in pixels, would give a plan of the sheet the schedule that it has. */
bool keeps_schedule(const struct sheet *sheet, const struct shutter *shutter,
                    struct rational exposure);

/* No register holds the delay of a mechanical shutter's blades, but MSHUT closes that much early.
 * Gives a sheet that was lifted without one the roundest delay that explains all its plans, and
 * lengthens their exposures by it. */
void infer_mshut_delay(struct sheet *sheet);
