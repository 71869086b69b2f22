/* A timeline, laid out for the checks: a flat list of its distinct lines, each with what is known
 * of the picture in it. */
#pragma once

#include "compiler/analysis/charge/picture.h"

/* The lines of one parity within one run. */
struct line_class {
    const struct mode *mode;
    const struct line_run *run;
    const struct line_shape *shape;
    /* The V pins over `v_length` pixels: the line's, or in a sweep's first class the whole sweep's.
     * NULL in the rest of a sweep, and where an earlier fault leaves them unknown. */
    const struct trace *v;
    int64_t v_length;
    rule_set allowed; /* The warnings that any block behind these lines allows. */
    /* These are set only for a mode. */
    bool holds_wanted_rows; /* They come between the shifts of the first wanted row and the last. */
    bool carries_image;     /* They also make a shift, and are neither a gate line nor a sweep. */
    int64_t entry;          /* The pixel of their last shift. */
};

struct line_index {
    const struct timeline *timeline;
    LIST(struct line_class) classes; /* In the order of time. */
    /* NULL where an earlier fault leaves it unknown, and for a plan that adds nothing to it. */
    const struct picture *picture;
};

/* NULL where earlier faults leave nothing to unfold. */
const struct line_index *index_mode(struct arena *arena, const struct sheet *sheet,
                                    const struct mode *mode);
const struct line_index *index_plan(struct arena *arena, const struct sheet *sheet,
                                    const struct shutter *shutter);

/* Whether it is known which lines each region has. */
bool field_is_sound(const struct field *field);
/* Whether it is known what the V pins do in a line. */
bool shape_has_known_v(const struct line_shape *shape);
/* What the blocks behind a line allow. */
rule_set shape_allowed(const struct line_shape *shape);
