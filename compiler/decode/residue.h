/* What the language cannot say: the fields in which a printed sheet, once compiled, differs from
 * the registers that it was decoded from. */
#pragma once

#include "compiler/decode/decode.h"
#include "compiler/driver/compile.h"

struct residue {
    struct override *items; /* In the chip's order. */
    size_t count;
};

/* `printed` is the compilation of the decoded sheet, printed without a `registers` block.
 *
 * For a build's own file this is every field that differs. Anyone else's may number its slots in
 * another way and hold anything in unused ones, so only the fields that matter are kept. */
struct residue find_residue(const struct decoding *decoding, const struct compilation *printed);
