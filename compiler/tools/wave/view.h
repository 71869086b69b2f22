/* The part of a timeline that is to be drawn, and how it falls into runs of lines. */
#pragma once

#include "compiler/base/text.h"
#include "compiler/model/timeline/timeline.h"

struct wave_view {
    const struct timeline *timeline;
    const struct sources *sources; /* What the timeline's spans point into. */
    const char *name;              /* Of the input, without its directory. */
    int64_t first_line;            /* Lines count on through the timeline's fields. */
    int64_t end_line;
    bool lines_chosen; /* By the user, as opposed to being all that there are. */
};

/* What the view holds of one run. It has at least one line. */
struct passage {
    const struct field_timeline *field;
    const struct line_run *run;
    size_t field_index;
    int64_t field_start; /* The timeline's line at which the field begins. */
    int64_t first_line;  /* Within the field. */
    int64_t end_line;
};

struct passages {
    LIST(struct passage) list;
};

struct passages view_passages(struct arena *arena, const struct wave_view *view);

/* A field of a timeline, where it first appears. */
struct distinct_field {
    const struct field_timeline *field;
    int64_t start; /* The timeline's line at which it begins. */
};

struct distinct_fields {
    LIST(struct distinct_field) list;
    size_t *order; /* For each of the timeline's fields, its index in the list. */
};

struct distinct_fields find_distinct_fields(struct arena *arena, const struct timeline *timeline);

/* As describe_time, but a drawing is not bound to ASCII: "62.5 µs". */
const char *typeset_time(struct arena *arena, const struct sheet *sheet, struct rational pixels);
/* "mode live", "shutter plan indoor". */
const char *view_subject(struct arena *arena, const struct wave_view *view);
/* The chip, the clock, and the whole timeline's lines and duration, in one line. */
const char *view_facts(struct arena *arena, const struct wave_view *view);
