/* The light that falls on a sensor's active area: one level for each of its pixels. */
#pragma once

#include "compiler/formats/gray_image.h"

/* Each pixel takes the level of the nearest one in `image`. */
struct gray_image stretch_scene(struct arena *arena, const struct gray_image *image, int64_t width,
                                int64_t height);
/* A chart on which a lost, repeated or mixed row is easy to see. */
struct gray_image test_chart(struct arena *arena, int64_t width, int64_t height);
