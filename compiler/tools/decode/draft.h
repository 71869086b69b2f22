/* A draft is what the printed sheet will say. It can be compiled, and entries can be added or left
 * out, before it becomes text. */
#pragma once

#include "compiler/driver/compile.h"
#include "compiler/tools/decode/decode.h"

struct printed_block;

/* The blocks of a sheet, without its defaults. Named blocks keep their order, and so their slots.
 */
struct printed_block *draft_sheet(struct arena *arena, const struct decoding *decoding,
                                  const struct sheet *original);
/* Adds an entry to its `registers` block. */
void draft_override(struct arena *arena, struct printed_block *draft, struct override override);
/* With the decoding's caveats in its opening comment. */
struct text draft_text(struct arena *arena, const struct decoding *decoding,
                       const struct printed_block *draft);

struct compilation compile_draft(struct arena *arena, const struct decoding *decoding,
                                 const struct printed_block *draft, struct sheet_options options);
/* Leaves out the entries that the errors of its last compilation point at. False if they point at
 * none that a sheet can do without. */
bool leave_out_faults(struct printed_block *draft, const struct diagnostics *findings);
