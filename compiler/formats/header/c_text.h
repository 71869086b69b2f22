/* Names and words from outside, made safe to stand in a C file. */
#pragma once

#include "compiler/base/text.h"

/* A letter, then letters, digits and underscores: C reserves names that begin with the last. */
bool is_prefix(const char *name);
/* The nearest prefix to a file's name: "my-cam" gives "my_cam", and "285" gives "ccd_285". */
const char *prefix_from(struct arena *arena, const char *name);
const char *in_capitals(struct arena *arena, const char *name);
/* Text that can neither end a comment or a string, nor begin an escape or a trigraph. */
void add_inert(struct text *text, const char *string);
const char *inert(struct arena *arena, const char *string);
