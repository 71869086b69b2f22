/* Messages as a person reads them: the place, the source line, a caret, notes and help. */
#pragma once

#include "compiler/base/diagnostic.h"

void render_diagnostics(struct text *out, const struct diagnostics *diagnostics, bool colour);
