/* What the parts of a comparison share. */
#pragma once

#include "compiler/analysis/compare/compare.h"
#include "compiler/base/table.h"
#include "compiler/base/text.h"
#include "compiler/model/timeline/timeline.h"

struct comparison {
    struct arena *arena;
    const struct sheet *older;
    const struct sheet *newer;
    struct differences differences;
    struct table said;
    size_t found; /* Differences, counting those that had been said before. */
};

/* Each description is kept once, however many modes and plans show it. */
void add_difference(struct comparison *comparison, struct span span, const char *format, ...)
    PRINTF_LIKE(3);

/* The blocks that a sheet has one of, as far as no timeline shows them. */
void compare_settings(struct comparison *comparison);
/* `scratch` holds what no description needs. */
void compare_timelines(struct comparison *comparison, struct arena *scratch,
                       const struct timeline *older, const struct timeline *newer);
