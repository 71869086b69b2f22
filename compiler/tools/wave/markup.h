/* Text within SVG, where it must stay text whatever it holds. */
#pragma once

#include "compiler/base/text.h"

/* For an element's content or a quoted attribute. */
void add_markup_text(struct text *out, const char *string);
/* At most `most` characters, the last of them an ellipsis if some were left out. */
const char *shortened(struct arena *arena, const char *string, size_t most);
