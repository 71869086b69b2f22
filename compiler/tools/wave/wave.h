/* Waveforms: a timeline as VCD, as an SVG timing chart or as a page to explore, and a program as
 * the three serial wires. */
#pragma once

#include "compiler/model/program.h"
#include "compiler/tools/wave/view.h"

/* A VCD is made whole in memory, at about 12 bytes a change. */
#define MAX_VCD_CHANGES 10000000

/* The line before which a VCD of the view has to end, to stay within MAX_VCD_CHANGES and within
 * the nanoseconds that 63 bits hold. */
int64_t vcd_end_line(struct arena *arena, const struct wave_view *view);
void write_vcd(struct text *out, const struct wave_view *view);
void write_serial_vcd(struct text *out, const struct programs *programs,
                      const struct program *program);
void write_svg(struct text *out, const struct wave_view *view);
void write_page(struct text *out, const struct wave_view *view);
