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
const char *sanitised(struct arena *arena, const char *string);

/* Defines the array `name`, with a row and a comment for each register that the program writes. */
void add_c_table(struct text *text, const struct emission *emission, const char *name,
                 const struct program *program);
/* The bytes of that array that come before a step; for `steps.count`, before its end mark. */
size_t c_table_offset(const struct program *program, size_t step);
size_t c_table_size(const struct program *program);

/* Tables of structures. C++11 has no designated initialisers, so each member is named in a comment.
 * A definition is an array of items or one structure. An item, and a member that is a structure,
 * end with `end_c_braces`. */
void begin_c_array(struct text *text, const char *type, const char *name);
void begin_c_structure(struct text *text, const char *type, const char *name);
void end_c_definition(struct text *text);
void begin_c_item(struct text *text);
void begin_c_member(struct text *text, const char *name);
void end_c_braces(struct text *text);
/* A `value` of NULL is a null pointer. */
void add_c_member(struct text *text, const char *name, const char *value);
void add_c_number(struct text *text, const char *name, int64_t value);
