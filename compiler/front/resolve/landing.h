/* A value lands: it takes its property's unit, is rounded once, and is held to the chip's limits.
 */
#pragma once

#include "compiler/front/resolve/resolver.h"

struct landing {
    struct resolver *resolver;
    struct assignment *assignment;
    const struct property_schema *property;
    const struct chip_property *taken; /* NULL if the chip does not list the property. */
    struct rational clock;
    struct datum list;
    const char *name; /* As the sheet wrote it. */
    struct span span; /* Of all its values. */
};

/* Each of these gives false for a value that cannot land, which has then been reported. */

/* land_number.c */
/* In the property's unit, not yet rounded. */
bool land_exact(const struct landing *landing, struct datum datum, struct span span,
                struct rational *exact);
bool land_whole(const struct landing *landing, struct datum datum, struct span span,
                int64_t *whole);
bool land_scaled(const struct landing *landing, struct datum datum, struct span span,
                 int64_t *code);
bool check_bounds(const struct landing *landing, int64_t value, struct span span);
/* `noun` is what there may be too many of; `excess` is the span of the first too many. */
bool check_count(const struct landing *landing, size_t count, const char *noun, struct span excess);

/* land_ranges.c */
bool land_waveform(const struct landing *landing, struct waveform *waveform);

/* land.c */
/* Whether the chip takes the word; if it does not, that is reported. */
bool check_word(const struct landing *landing, const char *word, struct span span);
/* Says what the property takes, and that this piece (all of them, for NULL) is not that. */
struct diagnostic *report_shape(const struct landing *landing, const struct piece *piece,
                                const char *wanted);

/* land_special.c: the assignments that are not in the vocabulary. */
bool land_allow(const struct landing *landing);
bool land_override(const struct landing *landing);
