/* Converting a property's values: each takes the property's unit, is rounded once, and is checked
 * against the chip's limits. */
#pragma once

#include "compiler/front/resolve/resolver.h"

struct conversion {
    struct resolver *resolver;
    struct assignment *assignment;
    const struct property_schema *property;
    const struct chip_property *on_chip; /* NULL if the chip does not list the property. */
    struct rational clock;
    struct value list;
    const char *name; /* As the sheet wrote it. */
    struct span span; /* Of all its values. */
};

/* Each function that returns a bool returns false for a value that it has reported as wrong. */

/* convert_number.c */
/* In the property's unit, not yet rounded. */
bool convert_exact(const struct conversion *conversion, struct value value, struct span span,
                   struct rational *exact);
bool convert_whole(const struct conversion *conversion, struct value value, struct span span,
                   int64_t *whole);
bool convert_scaled(const struct conversion *conversion, struct value value, struct span span,
                    int64_t *code);
bool check_bounds(const struct conversion *conversion, int64_t value, struct span span);
/* Checks the length of a list of `noun`s. `excess` is the first one past the chip's limit. */
bool check_count(const struct conversion *conversion, size_t count, const char *noun,
                 struct span excess);

bool convert_waveform(const struct conversion *conversion, struct waveform *waveform);

/* convert.c */
/* Whether the chip takes the word; if it does not, that is reported. */
bool check_word(const struct conversion *conversion, const char *word, struct span span);
/* Reports that the property takes `wanted`, and not this element (or, for NULL, the whole list). */
struct diagnostic *report_wrong_type(const struct conversion *conversion,
                                     const struct element *element, const char *wanted);
