/* Safe changes. A chip takes some writes at once, some at VD and some after the gate line, so on
 * the way from one program to the next it runs on a mixture of the two. A program knows neither
 * which one ran before it, nor where in a field it starts, nor whether the chip is awake and makes
 * any VD. So it allows for every other program, and it waits by delays. */
#pragma once

#include "compiler/codegen/builder.h"
#include "compiler/model/sheet/sheet.h"

/* In pixels: the longest field of any mode, and so the longest time from one VD to the next. */
int64_t longest_field(const struct sheet *sheet);
/* Pixels as the microseconds of a delay, rounded up. */
int64_t pixels_to_microseconds(const struct sheet *sheet, int64_t pixels);
/* Adds a delay of at least so many pixels; none for 0. */
void builder_wait(struct program_builder *builder, const struct sheet *sheet, int64_t pixels);
