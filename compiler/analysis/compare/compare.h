/* Whether two sheets make the pins do the same. Names do not count, nor does the order of
 * declaration, except that the first mode is the one that `init` starts. */
#pragma once

#include "compiler/model/sheet/sheet.h"

struct difference {
    const char *description; /* "line readout: CLPOB ends at 51, was 50" */
    struct span span;        /* In the newer sheet. */
};

/* Two modes, or two plans, that were taken to stand for each other. */
struct block_pair {
    bool are_plans;
    const struct heading *older;
    const struct heading *newer;
};

struct differences {
    LIST(struct difference) list;
    LIST(struct block_pair) pairs;
};

struct differences compare_sheets(struct arena *arena, const struct sheet *older,
                                  const struct sheet *newer);
