/* The items of a sheet and its includes, found from tokens alone. The parser gives up on a block
 * that is never closed, which is what one looks like while it is being typed. */
#pragma once

#include "compiler/model/sheet/schema.h"
#include "compiler/model/tree.h"
#include "compiler/tools/lsp/workspace.h"
#include "grammar/tokens.h"

struct outline_item {
    enum item_kind kind; /* A word with nothing after it counts as a property. */
    struct span span;
    const struct sheet_token *first;
    const struct sheet_token *name;    /* Of a constant, a block, a chip or an include; or NULL. */
    const struct sheet_token *base;    /* What a block copies, or NULL. */
    bool has_value;                    /* Its '=' has been written. */
    const struct outline_item *parent; /* The block or the `if` around it, or NULL. */
    const struct outline_item *block;  /* The block around it, or NULL. */
    const struct block_schema *schema; /* Of the items within it. NULL for an unknown block. */
    size_t depth;
    size_t index;            /* In the outline. */
    struct document *target; /* The file that an `include` names, or NULL. */
};

/* A token that is no comment, and the item that it belongs to. */
struct outline_token {
    const struct sheet_token *token;
    const struct outline_item *item;
    const struct outline_token *previous; /* In its file, or NULL. */
    const struct sheet_token *next;
};

struct outline {
    LIST(struct outline_item *) items;
    LIST(const struct outline_token *) tokens;
    LIST(struct span) comments;
    const struct chip *chip; /* Any one, if the sheet's is not known. */
    bool knows_chip;
};

const struct outline *outline_of(struct workspace *workspace, struct checked_sheet *sheet);

/* The last token of a source that begins before `offset`, or NULL. */
const struct outline_token *token_before(const struct outline *outline, const struct source *source,
                                         uint32_t offset);
/* The schema of the block that an item stands in, or NULL. */
const struct block_schema *schema_around(const struct outline_item *item);
/* The property that an item sets, or NULL. */
const struct property_schema *property_set_by(const struct outline *outline,
                                              const struct outline_item *item);
/* The top-level block that an item stands in, or NULL. */
const struct outline_item *outermost_block(const struct outline_item *item);
/* Whether an item declares a name that the whole sheet can use. */
bool is_global(const struct outline_item *item);
/* The item that a name means, as in `shift` or `readout.length`, or NULL. */
const struct outline_item *find_declaration(const struct outline *outline,
                                            const struct outline_token *name);
