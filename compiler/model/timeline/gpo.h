/* The general-purpose outputs in a timeline. Their traces are the levels at the pins. */
#pragma once

#include "compiler/model/timeline/marks.h"

/* Whether a timeline has what the pin of a signal does. It lacks a general-purpose output that
 * floats, that shows a clock, or whose pulse does not come in the same way in every field. */
bool timeline_shows(const struct sheet *sheet, enum signal signal);

/* The ends of the pulses that come once in each field. */
void mark_gpos(struct marks *marks, const struct sheet *sheet);
/* Turns the traces that those marks gave a line into the levels at the pins. */
void finish_gpos(struct arena *arena, const struct sheet *sheet, struct line_shape *shape);
