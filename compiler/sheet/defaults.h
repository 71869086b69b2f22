/* What a sheet means by what it leaves out. */
#pragma once

#include "compiler/sheet/schema.h"

/* Gives every value that is not given its default, and marks what the modes reach. Whoever makes
 * a sheet calls this last; calling it again does no harm. */
void sheet_complete(struct arena *arena, struct sheet *sheet);

/* The same for one block of the sheet, with the blocks inside it, once those that it names are
 * complete. */
void block_complete(struct arena *arena, const struct sheet *sheet,
                    const struct block_schema *schema, void *block);

/* Marks as not given every value that would come out the same without being given. */
void sheet_forget_defaults(struct arena *arena, struct sheet *sheet);
