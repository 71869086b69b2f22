/* Pieces of C source for the generated header: safe names and comments, and programs as arrays. */
#pragma once

#include "compiler/formats/format.h"

/* A letter, then letters, digits and underscores: C reserves names that begin with an underscore.
 */
bool is_prefix(const char *name);
/* The nearest prefix to a file's name: "my-cam" gives "my_cam", and "285" gives "ccd_285". */
const char *prefix_from(struct arena *arena, const char *name);
const char *in_capitals(struct arena *arena, const char *name);
/* Replaces characters with underscores, so that the text can neither end a comment or a string, nor
 * begin an escape or a trigraph. */
void add_sanitised(struct text *text, const char *string);
const char *sanitised(struct arena *arena, const char *string);

/* Defines the array `name`, with a row and a comment for each register that the program writes. */
void add_c_table(struct text *text, const struct emission *emission, const char *name,
                 const struct program *program);
/* The bytes of that array that come before a step; for `steps.count`, before its end mark. */
size_t c_table_offset(const struct program *program, size_t step);
