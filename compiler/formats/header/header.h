/* The parts of the C header, and what they share. */
#pragma once

#include "compiler/formats/format.h"
#include "compiler/formats/header/choices.h"

/* A name that ends in a mode's or a plan's own never begins as another kind of name does, so no two
 * can collide: it is CAM_LINES_LIVE, since CAM_MODE_LIVE_LINES could be a mode. */
struct header {
    struct text *text;
    const struct emission *emission;
    const char *prefix;       /* "cam" */
    const char *macro_prefix; /* "CAM" */
    uint32_t crc;
    struct ramps gain;       /* Empty where there is no setter. */
    struct ramps *exposures; /* One for each mode. */
    bool sets_exposure;      /* In some mode. */
};

void add_header_facts(const struct header *header);
void add_gain_setter(const struct header *header);
void add_exposure_setter(const struct header *header);
