/* The part of a timeline that is to be drawn, and how it falls into runs of lines. */
#pragma once

#include "compiler/base/text.h"
#include "compiler/front/shutter/plan.h"
#include "compiler/model/timeline/walk.h"

struct overlay;

struct wave_view {
    const struct timeline *timeline;
    const struct sources *sources; /* What the timeline's spans point into. */
    const char *name;              /* Of the input, without its directory. */
    int64_t first_line;            /* Lines count on through the timeline's fields. */
    int64_t end_line;
    bool lines_chosen; /* The user chose the lines; otherwise they are all that there are. */
    bool pin_levels;   /* A signal whose pin is active low is drawn low while it is active. */
    const struct overlay *overlay; /* Only for a page; usually NULL. */
};

struct slices {
    LIST(struct slice) list;
};

struct slices view_slices(struct arena *arena, const struct wave_view *view);

struct exposures {
    LIST(struct exposure_window) list;
};

/* The exposures of a plan, or of a mode of one field. One that runs into the next cycle also comes
 * a cycle earlier, with a start before 0. */
struct exposures view_exposures(struct arena *arena, const struct wave_view *view);

/* A gate line has none if a mode or a plan silences it. */
bool has_gate_pulse(const struct line_shape *shape);

/* As describe_time, but a drawing is not bound to ASCII: "62.5 µs". */
const char *typeset_time(struct arena *arena, const struct sheet *sheet, struct rational pixels);
/* "mode live", "shutter plan indoor". */
const char *view_subject(struct arena *arena, const struct wave_view *view);
/* The chip, the clock, and the whole timeline's lines and duration, in one line. */
const char *view_facts(struct arena *arena, const struct wave_view *view);
