/* From a file's text to its syntax tree. */
#pragma once

#include "compiler/base/diagnostic.h"
#include "compiler/model/tree.h"

enum { MAX_TOKENS = 4000000 };

enum damage {
    DAMAGE_NONE,  /* There were no errors, or only missing semicolons. */
    DAMAGE_ITEMS, /* Some items were skipped; the rest are as the writer meant them. */
    DAMAGE_TOTAL  /* Nothing in the tree can be trusted. */
};

struct parsed {
    const struct item *items;
    enum damage damage;
    size_t tokens;
};

struct parsed parse(struct arena *arena, const struct source *source,
                    struct diagnostics *diagnostics);
