/* A program as a C array, with a row and a comment for each register that it writes. */
#pragma once

#include "compiler/formats/format.h"

/* Defines the array `name`. */
void add_c_table(struct text *text, const struct emission *emission, const char *name,
                 const struct program *program);
/* The bytes of that array that come before a step; for the count of steps, before its end. */
size_t c_table_offset(const struct program *program, size_t step);
