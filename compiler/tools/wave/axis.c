/* A chart's time axis: see axis.h. */
#include "compiler/tools/wave/axis.h"

#include <stdlib.h>

#define BREAK_WIDTH 64.0
#define SHORTEST_BREAK 64 /* Pixels of the sensor. */
#define AMPLE_GAP 32.0    /* Between two landmarks: room for a label. */

static int compare_times(const void *left, const void *right) {
    const int64_t first = *(const int64_t *)left;
    const int64_t second = *(const int64_t *)right;
    return (first > second) - (first < second);
}

static int compare_breaks(const void *left, const void *right) {
    return compare_times(&((const struct axis_break *)left)->from,
                         &((const struct axis_break *)right)->from);
}

static bool in_break(const struct axis *axis, int64_t from, int64_t to) {
    for (size_t index = 0; index < axis->break_count; index++) {
        if (from < axis->breaks[index].to && to > axis->breaks[index].from) {
            return true;
        }
    }
    return false;
}

/* Of one of the `gaps` that share the `linear` pixels not yet in a break: it must take much of
 * the chart and leave the others cramped, or else take nearly all. */
static bool is_worth_a_break(int64_t length, int64_t linear, int64_t gaps, double scale) {
    const bool cramps = scale * (double)(linear - length) < AMPLE_GAP * (double)(gaps - 1);
    return gaps > 1 && length >= SHORTEST_BREAK &&
           (cramps ? 4 * length >= linear : 5 * length >= 4 * linear);
}

struct axis fit_axis(int64_t *landmarks, size_t count) {
    qsort(landmarks, count, sizeof *landmarks, compare_times);
    struct axis axis = {.duration = landmarks[count - 1]};
    int64_t linear = axis.duration;
    axis.scale = PLOT_WIDTH / (double)linear;
    while (axis.break_count < MAX_BREAKS) {
        struct axis_break longest = {0};
        int64_t gaps = 0;
        for (size_t index = 1; index < count; index++) {
            const struct axis_break gap = {landmarks[index - 1], landmarks[index]};
            if (gap.to > gap.from && !in_break(&axis, gap.from, gap.to)) {
                gaps++;
                longest = gap.to - gap.from > longest.to - longest.from ? gap : longest;
            }
        }
        if (!is_worth_a_break(longest.to - longest.from, linear, gaps, axis.scale)) {
            break;
        }
        axis.breaks[axis.break_count++] = longest;
        linear -= longest.to - longest.from;
        axis.scale = (PLOT_WIDTH - BREAK_WIDTH * (double)axis.break_count) / (double)linear;
    }
    qsort(axis.breaks, axis.break_count, sizeof *axis.breaks, compare_breaks);
    return axis;
}

double axis_x(const struct axis *axis, int64_t time) {
    double squeezed = 0;
    int64_t linear = time;
    for (size_t index = 0; index < axis->break_count; index++) {
        const struct axis_break *gap = &axis->breaks[index];
        const int64_t inside = max(0, min(time, gap->to) - gap->from);
        squeezed += BREAK_WIDTH * (double)inside / (double)(gap->to - gap->from);
        linear -= inside;
    }
    return PLOT_LEFT + squeezed + axis->scale * (double)linear;
}

double break_x(const struct axis *axis, size_t index) {
    return axis_x(axis, axis->breaks[index].from) + BREAK_WIDTH / 2;
}

/* 1, 2 or 5 times a power of ten. */
static int64_t tick_step(const struct axis *axis) {
    const double least_spacing = 60;
    int64_t step = 1;
    for (size_t index = 0; (double)step * axis->scale < least_spacing; index++) {
        step = index % 3 == 1 ? step / 2 * 5 : step * 2;
    }
    return step;
}

/* The round times from `from` to `to`, which is a stretch between breaks. */
static void draw_ticks(struct canvas *canvas, const struct axis *axis, int64_t from, int64_t to) {
    const double y = canvas->bottom;
    const int64_t step = tick_step(axis);
    const double end_width = label_width(number_label(canvas, axis->duration));
    for (int64_t time = (from + step - 1) / step * step; time <= to; time += step) {
        const double x = axis_x(axis, time);
        if (PLOT_RIGHT - x > end_width + 6) {
            draw_line(canvas, "axis", x, y, x, y + 5);
            draw_text(canvas, "tick", x, y + 17, number_label(canvas, time));
        }
    }
}

void draw_axis(struct canvas *canvas, const struct axis *axis, const char *unit) {
    canvas->bottom += 10;
    const double y = canvas->bottom;
    draw_line(canvas, "axis", PLOT_LEFT, y, PLOT_RIGHT, y);
    draw_text(canvas, "details", CANVAS_MARGIN, y + 17, unit);
    int64_t from = 0;
    for (size_t index = 0; index < axis->break_count; index++) {
        const struct axis_break *gap = &axis->breaks[index];
        draw_ticks(canvas, axis, from, gap->from);
        draw_line(canvas, "squeezed", axis_x(axis, gap->from), y, axis_x(axis, gap->to), y);
        draw_break(canvas, break_x(axis, index), y - 6, y + 6);
        from = gap->to;
    }
    draw_ticks(canvas, axis, from, axis->duration);
    draw_line(canvas, "axis", PLOT_RIGHT, y, PLOT_RIGHT, y + 5);
    draw_text(canvas, "tick", PLOT_RIGHT, y + 17, number_label(canvas, axis->duration));
    canvas->bottom += 22;
}
