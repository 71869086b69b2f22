/* The body of a line's or a sweep's chart: every lane on one time axis, with its edges labelled.
 * The axis is linear but for its breaks: long times without an edge, which are squeezed so that
 * the edges get the room. */
#include "compiler/base/rational.h"
#include "compiler/tools/wave/canvas.h"
#include "compiler/tools/wave/charts.h"
#include "compiler/tools/wave/plot.h"

#include <stdlib.h>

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

/* Whether to squeeze a gap. There are `gaps` of them, which share the `linear` pixels that are not
 * yet in a break. It must take much of the chart and leave the others cramped, or take nearly all
 * of the chart.
 */
static bool is_worth_a_break(int64_t length, int64_t linear, int64_t gaps, double scale) {
    const bool cramps = scale * (double)(linear - length) < AMPLE_GAP * (double)(gaps - 1);
    return gaps > 1 && length >= SHORTEST_BREAK &&
           (cramps ? 4 * length >= linear : 5 * length >= 4 * linear);
}

/* `landmarks` are the times that must be told apart, 0 and the end among them. They get sorted. */
static struct axis fit_axis(int64_t *landmarks, size_t count) {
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

static double axis_x(const struct axis *axis, int64_t time) {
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

static double break_x(const struct axis *axis, size_t index) {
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

/* The round times from `from` to `to`, which is the time between two breaks. */
static void draw_ticks(struct canvas *canvas, const struct axis *axis, int64_t from, int64_t to) {
    const double y = canvas->bottom;
    const int64_t step = tick_step(axis);
    const double end_width = label_width(number_label(canvas, axis->duration));
    for (int64_t time = divide_up(from, step) * step; time <= to; time += step) {
        const double x = axis_x(axis, time);
        if (PLOT_RIGHT - x > end_width + 6) {
            draw_line(canvas, "axis", x, y, x, y + 5);
            draw_text(canvas, "tick", x, y + 17, number_label(canvas, time));
        }
    }
}

/* A ruler below what has been drawn. */
static void draw_axis(struct canvas *canvas, const struct axis *axis, const char *unit) {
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

/* In a longer train of edges, only the first and last few are given room and labels. */
enum { LONGEST_TRAIN = 16, TRAIN_HEAD = 4, TRAIN_TAIL = 2 };

struct edge_chart {
    struct drawing *drawing;
    const struct lane_traces *traces;
    enum chart_part part;
    const char *output_note;
    LIST(int64_t) landmarks;
    struct axis axis;
};

bool shows_track(const struct drawing *drawing, enum chart_part part, const struct lane *lane,
                 const struct lane_trace *track) {
    if (lane->kind == KIND_OUTPUT) {
        return part != SWEPT_PINS;
    }
    if (lane->signal == NO_SIGNAL ||
        (part != WHOLE_LINE && signal_is_v(lane->signal) != (part == SWEPT_PINS))) {
        return false;
    }
    /* What moves once in a while is on the field's chart, if there is one. */
    const bool has_field_chart = drawing->view->end_line - drawing->view->first_line > 1;
    /* A slave's VD moves within a line, but only together with HD. */
    const bool follows_hd =
        lane->signal == SIGNAL_VD && counter_delay(drawing->view->timeline->sheet) > 0;
    return !lane->is_slow || (track->changes.count > 1 && !follows_hd) || !has_field_chart;
}

static bool is_landmark(const struct lane_trace *track, size_t index) {
    const struct level_change *changes = track->changes.items;
    const size_t edges = track->changes.count - 1;
    if (index == 0) {
        return false;
    }
    if (changes[index].level == LANE_TOP || changes[index - 1].level == LANE_TOP) {
        return true;
    }
    return edges <= LONGEST_TRAIN || index <= TRAIN_HEAD || index > edges - TRAIN_TAIL;
}

static void find_landmarks(struct edge_chart *chart) {
    const struct drawing *drawing = chart->drawing;
    for (size_t each = 0; each < drawing->lanes.list.count; each++) {
        const struct lane_trace *track = &chart->traces->tracks[each];
        const bool shown =
            shows_track(drawing, chart->part, &drawing->lanes.list.items[each], track);
        for (size_t index = 0; shown && index < track->changes.count; index++) {
            if (is_landmark(track, index)) {
                LIST_PUSH(drawing->canvas.arena, chart->landmarks,
                          track->changes.items[index].time);
            }
        }
    }
}

static void draw_lane(const struct edge_chart *chart, struct canvas *canvas,
                      const struct lane *lane, const struct lane_trace *track) {
    struct plot plot = {.right = PLOT_RIGHT};
    bool reaches_top = false;
    for (size_t index = 0; index < track->changes.count; index++) {
        const struct level_change *change = &track->changes.items[index];
        const struct point point = {
            .x = axis_x(&chart->axis, change->time),
            .level = change->level,
            .label = is_landmark(track, index) ? number_label(canvas, change->time) : NULL,
        };
        LIST_PUSH(canvas->arena, plot.points, point);
        reaches_top |= change->level == LANE_TOP;
    }
    plot.base = begin_lane(canvas, lane->name, lane->kind, reaches_top, true);
    (lane->kind == KIND_OUTPUT ? draw_output : draw_trace)(canvas, &plot);
    if (lane->kind == KIND_OUTPUT && chart->output_note) {
        draw_text(canvas, "key", CANVAS_MARGIN, plot.base + 9, chart->output_note);
    }
    for (size_t index = 0; index < chart->axis.break_count; index++) {
        draw_trace_break(canvas, &plot, break_x(&chart->axis, index));
    }
    draw_labels(canvas, &plot);
    end_lane(canvas);
}

/* Faint lines through the edges, which show how those of different pins follow one another. */
static void draw_guides(const struct edge_chart *chart, double top, double bottom) {
    double previous = PLOT_LEFT;
    for (size_t index = 0; index < chart->landmarks.count; index++) {
        const double x = axis_x(&chart->axis, chart->landmarks.items[index]);
        if (x - previous >= 3 && x < PLOT_RIGHT) {
            draw_line(&chart->drawing->canvas, "guide", x, top, x, bottom);
            previous = x;
        }
    }
}

static double edge_chart_x(const void *chart, int64_t time) {
    return axis_x(&((const struct edge_chart *)chart)->axis, time);
}

void draw_edges(struct drawing *drawing, const struct lane_traces *traces, enum chart_part part,
                const char *output_note) {
    const struct wave_view *view = drawing->view;
    struct canvas *canvas = &drawing->canvas;
    struct edge_chart chart = {drawing, traces, .part = part, .output_note = output_note};
    const int64_t inhibit =
        part != SWEPT_PINS ? chip_count(drawing->view->timeline->sheet->chip, "inhibit_pixels") : 0;
    const int64_t inhibit_start = max(0, traces->duration - inhibit);
    LIST_PUSH(canvas->arena, chart.landmarks, 0);
    LIST_PUSH(canvas->arena, chart.landmarks, inhibit_start);
    LIST_PUSH(canvas->arena, chart.landmarks, traces->duration);
    find_landmarks(&chart);
    chart.axis = fit_axis(chart.landmarks.items, chart.landmarks.count);

    /* The lanes decide the height of what lies behind them, so they are drawn aside first. */
    struct text lanes = {.arena = canvas->arena};
    struct canvas aside = {.arena = canvas->arena, .out = &lanes, .bottom = canvas->bottom};
    for (size_t index = 0; index < drawing->lanes.list.count; index++) {
        const struct lane *lane = &drawing->lanes.list.items[index];
        if (shows_track(drawing, part, lane, &traces->tracks[index])) {
            draw_lane(&chart, &aside, lane, &traces->tracks[index]);
        }
    }
    const double top = canvas->bottom + 4;
    if (inhibit > 0) {
        draw_box(canvas, "inhibit", axis_x(&chart.axis, inhibit_start), top, PLOT_RIGHT,
                 aside.bottom + 10);
        draw_text(canvas, "warning", PLOT_RIGHT, top - 5,
                  format_string(canvas->arena, "no toggles from %lld", (long long)inhibit_start));
    }
    draw_guides(&chart, top, aside.bottom + 10);
    text_add_bytes(canvas->out, lanes.bytes, lanes.length);
    canvas->bottom = aside.bottom;
    draw_axis(canvas, &chart.axis, "pixel");
    /* Otherwise the exposure is on the fields' charts. */
    if (view->end_line - view->first_line == 1 && part != SWEPT_PINS) {
        const int64_t start = timeline_line_start(view->timeline, view->first_line);
        draw_exposures(drawing, start, start + traces->duration, edge_chart_x, &chart);
    }
}
