/* What the HTML page's scripts draw. */
#pragma once

#include "compiler/tools/wave/view.h"

/* Writes every mode and plan of the view's sheet, with the view's own selected. */
void write_page_data(struct text *out, const struct wave_view *view);
