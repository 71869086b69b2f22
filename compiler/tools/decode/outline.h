/* What a printed sheet will say, block by block, before it is laid out. */
#pragma once

#include "compiler/tools/decode/spell.h"

struct outline_entry {
    const char *name;
    const char *value;
    const char *remark; /* A comment after it, or NULL. */
};

struct outline {
    const struct block_schema *schema;
    const char *title; /* "line gating : readout" */
    LIST(struct outline_entry) entries;
    LIST(struct outline *) children;
};

/* The blocks of a complete sheet, without its defaults, which it marks as not given. Named blocks
 * keep their order, and so their slots. */
struct outline *outline_sheet(const struct spelling *spelling, struct sheet *sheet);

/* Appends each of an outline's blocks, after an empty line. */
void lay_out_blocks(struct text *out, const struct outline *sheet);
