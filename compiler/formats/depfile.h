/* The files that an output was made from, as a rule that Make and Ninja both read. */
#pragma once

#include "compiler/base/text.h"

/* The first character of a path that Make or Ninja would misread, however it is escaped, or NULL.
 */
const char *misread_character(const char *path);
/* Each input also gets an empty rule of its own, so that deleting an include does not stop the
 * next build. */
void write_depfile(struct text *text, const char *output, const char *const *inputs, size_t count);
