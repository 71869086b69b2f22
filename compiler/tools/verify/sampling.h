/* How coarsely a capture was sampled, which few files say. */
#pragma once

#include "compiler/formats/pin_capture.h"

/* In seconds. */
struct sampling_error {
    double error; /* The most by which the capture can misjudge the time between two edges. */
    /* Edges that all lie on pixels are taken for exact. But an analyser that runs at about the
     * pixel clock, or a simple ratio of it, gives those too; its error would be up to this.
     * Otherwise 0. */
    double hidden_error;
};

struct sampling_error find_sampling(struct arena *arena, const struct pin_capture *capture,
                                    double pixel_period);
