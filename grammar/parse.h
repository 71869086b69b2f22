/* From a file's text to its syntax tree. */
#pragma once

#include "compiler/base/diagnostic.h"
#include "compiler/model/tree.h"

enum { MAX_TOKENS = 4000000 };

struct parsed {
    const struct item *items;
    bool
        abandoned; /* After an error such as a missing brace, nothing in the tree can be trusted. */
    size_t tokens;
};

struct parsed parse(struct arena *arena, const struct source *source,
                    struct diagnostics *diagnostics);
