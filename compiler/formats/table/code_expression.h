/* Constant expressions such as (4 << 12) | 180, with the operators that C and Python share. */
#pragma once

#include "compiler/formats/table/code_tokens.h"

/* Works out the expression that begins at `*token`, and moves that past it. False for anything
 * whose value could depend on the language or on the width of a type: a negative step, one of more
 * than 31 bits, or a cast that cuts. */
bool read_expression(const struct code_tokens *code, struct substring *token, uint32_t *value);
