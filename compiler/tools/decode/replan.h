/* A sheet asks for an exposure, but registers hold only the schedule of pulses that resulted. To
 * get back from one to the other, the decoder tries values on the shutter planner. */
#pragma once

#include "compiler/model/sheet/sheet.h"

/* Whether that exposure, in pixels, would give a plan of the sheet the schedule that it has. */
bool keeps_schedule(const struct arena *arena, const struct sheet *sheet,
                    const struct shutter *shutter, struct rational exposure);

/* No register holds the delay of a mechanical shutter's blades, but MSHUT closes that much early.
 * Gives a sheet that was lifted without one the roundest delay that explains all its plans, and
 * lengthens their exposures by it. */
void infer_mshut_delay(const struct arena *arena, struct sheet *sheet);
