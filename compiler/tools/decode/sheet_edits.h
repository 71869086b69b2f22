/* Ways to give a lifted sheet back what a `registers` block may have taken from it, and what its
 * plans' programs still follow from. See stand_ins.h. */
#pragma once

#include "compiler/model/sheet/schema.h"

struct sheet_edit {
    bool (*apply)(struct arena *arena, struct sheet *sheet, size_t block, int64_t choice);
    const struct block_schema *kind;
    size_t block; /* An index among those of that kind. */
    int64_t choice;
};

struct sheet_edits {
    LIST(struct sheet_edit) list;
};

/* The most fields that any chip's cycle has. */
enum { MAX_CYCLE = 7 };

/* Each plan's switches and mode, and what tells one mode from another. */
struct sheet_edits plan_edits(struct arena *arena, const struct sheet *sheet);
/* Each plan's readout, and how many fields that has, if the block has given all modes one cycle. */
struct sheet_edits readout_edits(struct arena *arena, const struct sheet *sheet);
/* The lines and pixels that decide where an exposure can begin and end. The nearest come first. */
struct sheet_edits size_edits(struct arena *arena, const struct sheet *sheet);

/* False if it does not suit the sheet, which is then of no more use. */
bool apply_edit(struct arena *arena, struct sheet *sheet, const struct sheet_edit *edit);

/* Lifting makes up a mode for a plan that runs in none of the first `count`, which have programs.
 * This drops those that no plan has any longer. */
void drop_unused_modes(struct sheet *sheet, size_t count);
