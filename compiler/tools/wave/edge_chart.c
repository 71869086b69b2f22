/* The body of a line's or a sweep's chart: every lane on one axis, with its edges labelled. */
#include "compiler/tools/wave/axis.h"
#include "compiler/tools/wave/charts.h"
#include "compiler/tools/wave/plot.h"

/* Of a longer train of edges, only the first and last few are given room and labels. */
enum { LONGEST_TRAIN = 16, TRAIN_HEAD = 4, TRAIN_TAIL = 2 };

struct edge_chart {
    struct drawing *drawing;
    const struct lane_traces *recording;
    enum chart_part part;
    LIST(int64_t) landmarks;
    struct axis axis;
};

bool shows_track(const struct drawing *drawing, enum chart_part part, const struct lane *lane,
                 const struct lane_trace *track) {
    if (lane->signal == NO_SIGNAL ||
        (part != WHOLE_LINE && signal_is_v(lane->signal) != (part == SWEPT_PINS))) {
        return false;
    }
    /* What moves once in a while is on the field's chart, if there is one. */
    const bool has_field_chart = drawing->view->end_line - drawing->view->first_line > 1;
    return !lane->is_slow || track->changes.count > 1 || !has_field_chart;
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
        const struct lane_trace *track = &chart->recording->tracks[each];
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
    draw_trace(canvas, &plot);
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

void draw_edges(struct drawing *drawing, const struct lane_traces *recording,
                enum chart_part part) {
    struct canvas *canvas = &drawing->canvas;
    struct edge_chart chart = {drawing, recording, .part = part};
    const int64_t inhibit =
        part != SWEPT_PINS ? chip_count(drawing->view->timeline->sheet->chip, "inhibit_pixels") : 0;
    const int64_t inhibit_start = max(0, recording->duration - inhibit);
    LIST_PUSH(canvas->arena, chart.landmarks, 0);
    LIST_PUSH(canvas->arena, chart.landmarks, inhibit_start);
    LIST_PUSH(canvas->arena, chart.landmarks, recording->duration);
    find_landmarks(&chart);
    chart.axis = fit_axis(chart.landmarks.items, chart.landmarks.count);

    /* The lanes decide the height of what lies behind them, so they are drawn aside first. */
    struct text lanes = {.arena = canvas->arena};
    struct canvas aside = {.arena = canvas->arena, .out = &lanes, .bottom = canvas->bottom};
    for (size_t index = 0; index < drawing->lanes.list.count; index++) {
        const struct lane *lane = &drawing->lanes.list.items[index];
        if (shows_track(drawing, part, lane, &recording->tracks[index])) {
            draw_lane(&chart, &aside, lane, &recording->tracks[index]);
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
}
