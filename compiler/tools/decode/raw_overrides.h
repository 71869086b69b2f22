/* Finds the `registers` block of a decoded sheet: the register fields in which the printed sheet,
 * once compiled, would differ from the file that it was decoded from. */
#pragma once

#include "compiler/analysis/compare/compare.h"
#include "compiler/tools/decode/draft.h"

struct raw_overrides {
    LIST(struct override) fields; /* In the chip's order. */
    /* False if the printed sheet cannot be lowered. Only reserved fields are then certain. */
    bool is_complete;
    struct differences left; /* What the pins would do differently even with the fields. */
};

/* `draft` has no `registers` block yet, and may break any rule.
 *
 * For a file that ccdtc built, every field that differs is kept, unless that spoils a mode. Any
 * other file may number its slots in another way and hold anything in unused ones, so only the
 * fields that matter are kept.
 */
struct raw_overrides find_raw_overrides(const struct decoding *decoding,
                                        const struct printed_block *draft);
