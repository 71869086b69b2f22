/* The sheet printer: a decoded sheet as text that a person could have written. */
#pragma once

#include "compiler/driver/compile.h"
#include "compiler/tools/decode/decode.h"

struct printed_sheet {
    struct text text;
    const struct diagnostics *findings; /* What `check` would say of it. */
    const char
        *note; /* What must be put right before it is built, or NULL. It is in the text too. */
};

/* The text is compiled before it is returned. Where it would not make the pins do what the
 * decoded registers do, both a warning and a comment in it say so. */
struct printed_sheet print_sheet(struct decoding *decoding);

/* A build's programs, with debug information if without it they would not decode to a sheet that
 * builds them again. */
const struct programs *with_debug_info(const struct compilation *build);
