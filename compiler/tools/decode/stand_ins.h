/* A `registers` block can leave a value that no property can say, such as a strobe that ends before
 * it starts. The sheet that gave it had some other value there, which the block then replaced. So
 * the decoded sheet needs one too: a stand-in. */
#pragma once

#include "compiler/tools/decode/decode.h"

/* How far a sheet, printed and given a `registers` block, is from the decoded file: 0 if it does
 * the same. It works in the arena of the decoding's diagnostics. */
typedef size_t distance_measure(const struct decoding *decoding, const struct sheet *sheet);

/* The sheet to print for a file that ccdtc built: the decoded one, unless only one with stand-ins
 * does the same as the file. */
const struct sheet *find_stand_ins(const struct decoding *decoding, distance_measure *measure);
