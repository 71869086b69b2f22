/* Whether two sheets make the pins do the same. Names and order of declaration do not count. */
#pragma once

#include "compiler/model/sheet/sheet.h"

struct difference {
    const char *description; /* "line readout: CLPOB ends at 51, was 50" */
    struct span span;        /* In the newer sheet. */
};

struct differences {
    LIST(struct difference) list;
};

struct differences compare_sheets(struct arena *arena, const struct sheet *older,
                                  const struct sheet *newer);
