/* Whether the code around an array sends something other than its rows, in their order. */
#pragma once

#include "compiler/formats/table/code_calls.h"

/* Empty when zeroed. */
struct array_uses {
    struct substring name;
    struct substring partial_index; /* That of the last `for`, if that leaves rows out. */
};

/* To be called at every token. Until the array is read, any name that is given a value may be its
 * name. */
void follow_array(struct array_uses *uses, const struct code_tokens *code, bool is_read);
/* For a call after the array. */
void check_sending_call(const struct array_uses *uses, const struct code_tokens *code,
                        const struct code_call *call);
/* Where a comment such as "{value, address}", or a loop over such pairs, gives the rows that order.
 * An empty text if none does. */
struct substring find_value_first(const char *text);
