/* One lane of a chart: its trace, and the positions of its edges written above it. */
#pragma once

#include "compiler/tools/wave/canvas.h"
#include "compiler/tools/wave/lanes.h"

/* Where a trace goes to a level. */
struct point {
    double x;
    enum lane_level level;
    const char *label; /* NULL if it is not to have one. */
};

struct plot {
    double base;               /* The height of the low level on the canvas. */
    LIST(struct point) points; /* From left to right; the first is where the trace begins. */
    double right;              /* Where it ends. */
};

/* Takes room for a lane below what has been drawn, names it, and opens a group in its colour.
 * Gives the height of its low level. */
double begin_lane(struct canvas *canvas, const char *name, enum lane_kind kind, bool reaches_top,
                  bool has_labels);
void end_lane(struct canvas *canvas);
double level_y(double base, enum lane_level level);

/* Edges too close to tell apart become a band. */
void draw_trace(struct canvas *canvas, const struct plot *plot);
/* Pixels of one kind at the sensor's output, as a box that stands on `base`; and a whole lane. */
void draw_pixels(struct canvas *canvas, enum lane_level level, double left, double right,
                 double base);
void draw_output(struct canvas *canvas, const struct plot *plot);
void draw_trace_break(struct canvas *canvas, const struct plot *plot, double x);
/* Labels never overlap, and each touches its edge: one for which that cannot be is left out.
 * Where edges go without, their number is given. */
void draw_labels(struct canvas *canvas, const struct plot *plot);
