/* How coarsely a capture was sampled, which few files say. */
#pragma once

#include "compiler/formats/pin_capture.h"

/* The most by which a capture can misjudge the time between two edges, in seconds. */
double sampling_error(struct arena *arena, const struct pin_capture *capture, double pixel_period);
