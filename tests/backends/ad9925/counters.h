/* The chip's counters, run pixel by pixel on the model's registers as the datasheet's prose
 * describes them. It shares no code with the timeline, which works on edges. */
#pragma once

#include "tests/backends/ad9925/model.h"

/* A bit for each pin: V1 to V8 high; XSG1 to XSG6, HBLK, CLPOB and PBLK active. */
enum { PIN_V1, PIN_XSG1 = 8, PIN_HBLK = 14, PIN_CLPOB, PIN_PBLK, PIN_COUNT };

typedef void pixel_visitor(void *context, uint32_t pins);

/* Visits every pixel of the field in a slot. */
void run_counters(const struct model *model, unsigned slot, pixel_visitor *visit, void *context);
