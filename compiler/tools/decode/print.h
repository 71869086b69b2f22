/* A decoded sheet as the text that a person would keep. */
#pragma once

#include "compiler/tools/decode/decode.h"

struct printed_sheet {
    struct text text;
    const struct diagnostics *findings; /* What `check` would say of it. */
};

/* The text is compiled before it is given out. Where it would not make the pins do what the
 * decoded registers do, both a warning and a comment in it say so. */
struct printed_sheet print_sheet(struct decoding *decoding);
