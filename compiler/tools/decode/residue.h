/* What the language cannot say: the fields in which a printed sheet, once compiled, differs from
 * the registers that it was decoded from. */
#pragma once

#include "compiler/analysis/compare/compare.h"
#include "compiler/tools/decode/decode.h"

struct residue {
    LIST(struct override) fields; /* In the chip's order. */
    /* False if the printed sheet cannot be lowered. Only reserved fields are then certain. */
    bool is_complete;
    struct differences left; /* What the pins would do differently even with the fields. */
};

/* `printed` is the decoded sheet as text, without a `registers` block. It may break any rule.
 *
 * For a build's own file, the residue is every field that differs. Anyone else's may number its
 * slots in another way and hold anything in unused ones, so only the fields that matter are kept.
 */
struct residue find_residue(const struct decoding *decoding, struct file_contents printed);
