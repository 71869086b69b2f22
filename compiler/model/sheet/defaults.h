/* What a sheet means by what it leaves out. */
#pragma once

#include "compiler/model/sheet/schema.h"

/* Gives every value that is not given its default, and marks what the modes reach. Whoever makes
 * a sheet calls this last; calling it again does no harm. */
void sheet_finish(struct arena *arena, struct sheet *sheet);

/* A block within a sheet: its kind, its structure, and that of the block around it. */
struct block_place {
    const struct sheet *sheet;
    const struct block_schema *schema;
    void *block;
    const void *parent;
};

/* Fills in the defaults of one block and those inside it. The blocks that it names must be
 * finished. */
void block_finish(struct arena *arena, const struct block_place *place);
/* Whether a property of a finished block has the value that it would have if it were left out. */
bool property_is_default(struct arena *arena, const struct block_place *place,
                         const struct property_schema *property);

/* Whether the property that another `needs` is at its default, so that the other does nothing. */
bool property_is_idle(struct arena *arena, const struct block_place *place,
                      const struct property_schema *property);

/* Marks as not given every value that does nothing, or that equals its default. It is for a
 * sheet_copy that is about to be printed. */
void sheet_forget_defaults(struct arena *arena, struct sheet *sheet);
