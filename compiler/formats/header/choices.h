/* What the header's setters choose, as ramps: the same code as the compiler would at every input,
 * and no ramp where it would refuse. */
#pragma once

#include "compiler/formats/header/ramp.h"
#include "compiler/model/sheet/sheet.h"

/* From hundredths of a dB to a code of the scale. */
struct ramps gain_ramps(struct arena *arena, const struct scale *scale);
/* From microseconds to a number of substrate pulses. Empty if the mode has no such exposure. */
struct ramps exposure_ramps(struct arena *arena, const struct sheet *sheet,
                            const struct mode *mode);
