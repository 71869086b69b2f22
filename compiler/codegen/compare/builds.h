/* Whether two builds do the same: what `ccdtc diff` prints, and what the self-check requires. */
#pragma once

#include "compiler/analysis/compare/compare.h"
#include "compiler/front/resolve/resolve.h"
#include "compiler/model/program.h"

/* A sheet, and the registers that it was lifted from or lowered to. */
struct build {
    const struct sheet *sheet;
    const struct configuration *configuration;
    /* What was replayed to give `configuration`. NULL for less than a whole build, such as a table,
     * a capture or a sheet with errors: only the state after `init` is then compared. */
    const struct programs *programs;
    /* In the self-check, `configuration` is what the other build's programs were made from. */
    bool is_source;
    /* What lifting found in the registers and could not put in the sheet. */
    struct strings caveats;
    /* The comparison fills this in. If the sheets are the same, it has `find_unexplained_fields`.
     */
    const bool *unexplained;
};

/* The differences of `compare_sheets`, and then those that no sheet shows: in the V driver, in the
 * fields that only a `registers` block can set, in what each program leaves, and in its steps. */
struct differences compare_builds(struct arena *arena, struct build older, struct build newer);
