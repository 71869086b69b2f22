/* What tdl(5) says of a block or a property, as Markdown. The page is built into ccdtc, so an
 * editor shows the manual's own words. */
#pragma once

#include "compiler/model/sheet/schema.h"

/* Each gives NULL if the page says nothing. `around` is the kind of block that `block` stands in.
 */
const char *manual_on_block(struct arena *arena, const struct block_schema *around,
                            const struct block_schema *block);
const char *manual_on_property(struct arena *arena, const struct block_schema *around,
                               const struct block_schema *block,
                               const struct property_schema *property);
/* `const`, `allow` and the like. */
const char *manual_on_keyword(struct arena *arena, const char *word);
