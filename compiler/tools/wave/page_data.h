/* What the HTML page knows of a timeline, as JSON. embedded/timing.js describes its members.
 *
 * It holds each distinct line once, and each field as runs of them, so its size does not grow
 * with the number of lines. All unfolding is done here: the page only looks levels up. */
#pragma once

#include "compiler/tools/wave/view.h"

void write_page_data(struct text *out, const struct wave_view *view);
