/* The checks: what would damage the sensor, stop the chip or spoil the picture. They read the
 * sheet and its timeline, so they serve every chip alike. */
#pragma once

#include "compiler/base/diagnostic.h"
#include "compiler/model/sheet/sheet.h"

/* Warnings wait until the sheet is well formed, and those that judge a mode's edges until the
 * edges are legal. */
void check_sheet(struct arena *arena, const struct sheet *sheet, struct diagnostics *diagnostics);

/* False if the sheet has an error after which the pins may not do what its timelines say. */
bool timelines_are_exact(struct arena *arena, const struct sheet *sheet);

/* Whether the H clocks and RG are driven, and each pixel is sampled in the right order. */
bool clocks_give_video(struct arena *arena, const struct sheet *sheet);
