/* What the sensor's output carries over a timeline, by the charge model. */
#pragma once

#include "compiler/tools/wave/lanes.h"

/* Its levels are LANE_DUMMY to LANE_MIXED, and LANE_LOW while the H clocks rest or the H register
 * is empty. NULL if the sheet does not say enough about its sensor, or if packets of charge spill.
 */
const struct lane_trace *trace_output(struct arena *arena, const struct timeline *timeline);
