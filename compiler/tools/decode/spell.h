/* A property's value in the language's notation: what stands between '=' and ';'. */
#pragma once

#include "compiler/base/text.h"
#include "compiler/model/sheet/defaults.h"

/* The constant that stands for the pixel clock in a sheet whose clock is not known. */
#define CLOCK_CONSTANT "PIXEL_CLOCK"

struct spelling {
    struct arena *arena;
    /* Otherwise times are given in pixels, so that they build the same whatever it turns out to
     * be. */
    bool clock_known;
};

const char *spell_property(const struct spelling *spelling, const struct block_place *place,
                           const struct property_schema *property);
