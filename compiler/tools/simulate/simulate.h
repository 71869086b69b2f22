/* `ccdtc simulate`: the picture that a mode or a shutter plan would give of a scene. */
#pragma once

#include "compiler/analysis/charge/picture.h"
#include "compiler/formats/gray_image.h"

struct simulation {
    const struct timeline *timeline;
    const struct gray_image *scene; /* NULL for the test chart. */
    bool crop;
};

struct simulated_picture {
    struct gray_image image;
    const char *refusal;    /* Why there is no image, or NULL. */
    const char *assumption; /* What was taken for a size that the sheet leaves out, or NULL. */
};

/* The timeline's sheet must have no errors. */
struct simulated_picture simulate(struct arena *arena, const struct simulation *simulation);
