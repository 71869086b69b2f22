/* Whether the chip would have made a capture that differs from the sheet, had its datasheet been
 * read in another way. */
#pragma once

#include "compiler/driver/compile.h"
#include "compiler/tools/verify/verify.h"

/* If turning readings over explains every difference, names the fewest that do and prints the chip
 * file for them. Otherwise it writes nothing. `timeline` is of the compilation's sheet, and the
 * rest is as for verify_capture. */
void write_other_readings(struct text *out, const struct compilation *compilation,
                          const struct timeline *timeline, const struct pin_capture *capture,
                          const struct wire_use *uses);
