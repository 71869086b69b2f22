/* Physical values as a person would write them: with the fewest digits that build the same. */
#pragma once

#include "compiler/model/sheet/schema.h"

/* "28.64MHz", and "315MHz / 11" for one whose digits would never end. */
const char *spell_frequency(struct arena *arena, struct rational hertz);
/* "12dB", for a code on a scale. */
const char *spell_scaled(struct arena *arena, const struct scale *scale, int32_t code,
                         enum unit unit);
/* "3.5us", for a time that is rounded to that many pixels. */
const char *spell_pixels_as_time(struct arena *arena, const struct sheet *sheet, int64_t pixels);
/* "10ms", for an exposure from which a plan's schedule would be planned again. */
const char *spell_exposure(struct arena *arena, const struct sheet *sheet,
                           const struct shutter *shutter);
