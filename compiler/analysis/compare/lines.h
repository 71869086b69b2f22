/* Compares what one signal does in one line, and words the difference. */
#pragma once

#include "compiler/model/timeline/trace.h"

/* A signal in a line, as one of the two sheets has it. */
struct line_view {
    const struct line *line;
    struct trace_reader reader; /* At the line's start. */
};

struct remark {
    const char *text; /* "CLPOB ends at 51, was 50" */
    struct span span;
};

struct remarks {
    struct arena *arena;
    const char *subject; /* The name of the signal at hand. */
    LIST(struct remark) list;
};

/* Adds nothing if the pins do the same. */
void compare_views(struct remarks *remarks, enum signal signal, const struct line_view *older,
                   const struct line_view *newer);
