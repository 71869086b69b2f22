/* The files that an output was made from, as a rule that Make and Ninja both read. */
#pragma once

#include "compiler/base/text.h"

/* Each input also gets an empty rule of its own, so that deleting an include does not stop the
 * next build. False if a path holds a line break, which no rule can. */
bool write_depfile(struct text *text, const char *output, const char *const *inputs, size_t count);
