/* The sensor's output over one round of a cycle: a level for each H clock. */
#pragma once

#include "compiler/analysis/charge/picture.h"
#include "compiler/formats/gray_image.h"

/* The scene has the size of the active area. The second of two outputs reads it from the right. */
const uint8_t *sensor_video(struct arena *arena, const struct timeline *timeline,
                            const struct picture *picture, const struct gray_image *scene,
                            int64_t output);
