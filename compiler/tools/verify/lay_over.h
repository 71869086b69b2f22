/* Lays a capture over the timeline that it was compared with, for the HTML page. */
#pragma once

#include "compiler/tools/verify/verify.h"
#include "compiler/tools/wave/overlay.h"

/* `text` is the verdict as it is printed. Of a long capture, it keeps the part from just before the
 * first difference. */
const struct overlay *lay_capture_over(struct arena *arena, const struct verdict *verdict,
                                       const char *text);
