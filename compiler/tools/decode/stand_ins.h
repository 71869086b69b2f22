/* A `registers` block can leave a value that no property can say, such as a strobe that ends before
 * it starts. The sheet that gave it had some other value there, which the block then replaced. So
 * the decoded sheet needs one too: a stand-in.
 *
 * Such a block gives a field one value in every program. So a field that no program changes is
 * *free*: the sheet may give it any value, and the block puts it right. The rest are *pinned*. Any
 * sheet will do that has no errors, and gives the pinned fields and the waits of the file. */
#pragma once

#include "compiler/tools/decode/draft.h"

/* How far a build's programs are from the file's, in the pinned fields and in their waits for VD.
 * Both are replayed. */
size_t distance_of_programs(const struct configuration *file, const struct configuration *built);

/* The nearest draft that has no errors, or NULL. It has no `registers` block yet. */
struct printed_block *draft_with_stand_ins(const struct decoding *decoding);
