/* A draft is what the printed sheet will say. It can be compiled, and given a `registers` block,
 * before it becomes text. */
#pragma once

#include "compiler/driver/compile.h"
#include "compiler/tools/decode/decode.h"

struct printed_block;

/* The blocks of a sheet, without its defaults. Named blocks keep their order, and so their slots.
 * If it `restates`, the defaults stay whose meaning a `registers` block can change. */
struct printed_block *draft_sheet(struct arena *arena, const struct decoding *decoding,
                                  bool restates);
/* Adds an entry to its `registers` block. */
void draft_override(struct arena *arena, struct printed_block *draft, struct override override);
/* With the decoding's caveats in its opening comment. */
struct text draft_text(struct arena *arena, const struct decoding *decoding,
                       const struct printed_block *draft);

struct compilation compile_draft(struct arena *arena, const struct decoding *decoding,
                                 const struct printed_block *draft, struct sheet_options options);
