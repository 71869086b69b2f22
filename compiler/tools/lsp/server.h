/* The language server: it answers an editor's messages from the compiler's own stages.
 */
#pragma once

#include "compiler/driver/compile.h"

#include <stdio.h>

/* Runs until the editor says `exit` or goes away. True if it asked for `shutdown` first. */
bool serve(struct arena *arena, FILE *in, FILE *out, const struct sheet_options *options);
