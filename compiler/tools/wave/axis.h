/* A chart's time axis. It is linear but for its breaks: long stretches without a landmark, which
 * are squeezed so that the edges get the room. */
#pragma once

#include "compiler/base/rational.h"
#include "compiler/tools/wave/canvas.h"

#define MAX_BREAKS 6

struct axis_break {
    int64_t from;
    int64_t to;
};

struct axis {
    int64_t duration;
    double scale;                         /* The width of a pixel outside the breaks. */
    struct axis_break breaks[MAX_BREAKS]; /* In the order of time. */
    size_t break_count;
};

/* `landmarks` are the times that must be told apart, 0 and the end among them. They get sorted. */
struct axis fit_axis(int64_t *landmarks, size_t count);
double axis_x(const struct axis *axis, int64_t time);
double break_x(const struct axis *axis, size_t index);
/* A ruler below what has been drawn. */
void draw_axis(struct canvas *canvas, const struct axis *axis, const char *unit);
