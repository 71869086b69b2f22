/* What `ccdtc diff` finds between two timings. */
#pragma once

#include "compiler/analysis/compare/compare.h"
#include "compiler/model/program.h"

/* A sheet, and the registers that it was lowered to or lifted from. */
struct loaded_sheet {
    const struct sheet *sheet;
    const struct configuration *configuration;
};

/* The differences of `compare_sheets`, and then those in: the V driver, whether `init` leaves the
 * chip running, and the fields that only a `registers` block can set. */
struct differences compare_loaded_sheets(struct arena *arena, struct loaded_sheet older,
                                         struct loaded_sheet newer);
