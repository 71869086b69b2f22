/* An array of addresses and values in C, or a list or dictionary of them in Python. */
#pragma once

#include "compiler/formats/table/code_tokens.h"

/* Whether the token opens an array that could be a table, as a buffer of zeros or of variables
 * cannot. */
bool opens_table(struct substring token);
/* Reads the array that the current token opens. With `value_first`, where the file declares a value
 * before an address, each number must name its member. */
void read_code_array(struct code_tokens *code, struct substring value_first);
/* The same for rows that a file holds alone, to be included between braces. */
void read_code_rows(struct code_tokens *code);
/* For numbers whose order the declaration at `value_first` puts in doubt. */
void refuse_order(struct input_reader *reader, struct substring row, struct substring value_first);
