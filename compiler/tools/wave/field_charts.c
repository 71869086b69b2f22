/* A field as a sensor's vertical timing chart shows it: the lines on either side of every change,
 * with the long runs between them left out, under a bar that names the regions. */
#include "compiler/model/timeline/trace.h"
#include "compiler/tools/wave/canvas.h"
#include "compiler/tools/wave/charts.h"
#include "compiler/tools/wave/plot.h"

#include <math.h>

#define GAP_WIDTH 22.0
#define COMFORTABLE_LINES 20
#define MAX_OUTPUT_CUTS 8

/* Neighbouring lines that are drawn. */
struct line_window {
    int64_t first_line;
    int64_t end_line;
    double left;
    struct lane_traces traces;
};

struct field_chart {
    struct drawing *drawing;
    const struct slice *slices; /* All of one field. */
    size_t slice_count;
    const struct field *field;
    int64_t first_line;
    int64_t end_line;
    int64_t start; /* The times of those two in the timeline. */
    int64_t end;
    LIST(int64_t) cuts; /* The lines at which something changes, and `end_line`. */
    LIST(struct line_window) windows;
    double line_width;
};

static void add_window(struct field_chart *chart, int64_t first_line, int64_t end_line) {
    const size_t count = chart->windows.count;
    if (count > 0 && chart->windows.items[count - 1].end_line == first_line) {
        chart->windows.items[count - 1].end_line = end_line;
    } else {
        LIST_PUSH(chart->drawing->canvas.arena, chart->windows,
                  (struct line_window){.first_line = first_line, .end_line = end_line});
    }
}

static bool exposure_turns(const struct exposures *exposures, int64_t from, int64_t to) {
    bool turns = false;
    for (size_t index = 0; index < exposures->list.count; index++) {
        const struct exposure_window window = exposures->list.items[index];
        turns |=
            (window.start >= from && window.start < to) || (window.end >= from && window.end < to);
    }
    return turns;
}

/* Where a run begins, an exposure begins or ends, or the output goes on to another kind of row. */
static void find_cuts(struct field_chart *chart) {
    const struct drawing *drawing = chart->drawing;
    const struct lane_trace *output = drawing->lanes.output;
    enum lane_level carried = LANE_LOW;
    size_t output_cuts = 0;
    int64_t time = chart->start;
    for (const struct slice *slice = chart->slices; slice < chart->slices + chart->slice_count;
         slice++) {
        for (int64_t line = slice->first_line; line < slice->end_line; line++) {
            const int64_t end = time + run_shape(slice->run, line)->length;
            const enum lane_level level = output ? highest_between(output, time, end) : LANE_LOW;
            if (line == slice->first_line || exposure_turns(&drawing->exposures, time, end) ||
                (level != carried && output_cuts++ < MAX_OUTPUT_CUTS)) {
                LIST_PUSH(drawing->canvas.arena, chart->cuts, line);
            }
            carried = level;
            time = end;
        }
    }
    LIST_PUSH(drawing->canvas.arena, chart->cuts, chart->end_line);
}

/* Keeps that many lines on each side of every cut, and gives the number kept in all. */
static int64_t choose_windows(struct field_chart *chart, int64_t margin) {
    int64_t kept = 0;
    chart->windows.count = 0;
    for (size_t index = 0; index + 1 < chart->cuts.count; index++) {
        const int64_t first = chart->cuts.items[index];
        const int64_t end = chart->cuts.items[index + 1];
        if (end - first <= 2 * margin + 1) {
            add_window(chart, first, end);
            kept += end - first;
        } else {
            add_window(chart, first, first + margin);
            add_window(chart, end - margin, end);
            kept += 2 * margin;
        }
    }
    return kept;
}

static void lay_out(struct field_chart *chart) {
    const struct drawing *drawing = chart->drawing;
    const bool all_fit = chart->end_line - chart->first_line <= COMFORTABLE_LINES;
    find_cuts(chart);
    int64_t kept = choose_windows(chart, all_fit ? COMFORTABLE_LINES : 2);
    if (kept > COMFORTABLE_LINES) {
        kept = choose_windows(chart, 1);
    }
    const double gap_width = fmin(GAP_WIDTH, PLOT_WIDTH / (double)kept);
    const double gaps = (double)(chart->windows.count - 1);
    chart->line_width = (PLOT_WIDTH - gap_width * gaps) / (double)kept;
    const int64_t field_start = chart->slices[0].field_start;
    double left = PLOT_LEFT;
    for (size_t index = 0; index < chart->windows.count; index++) {
        struct line_window *window = &chart->windows.items[index];
        window->left = left;
        window->traces =
            record_lines(drawing->canvas.arena, drawing->view->timeline, &drawing->lanes,
                         field_start + window->first_line, field_start + window->end_line);
        left += chart->line_width * (double)(window->end_line - window->first_line) + gap_width;
    }
}

static double window_x(const struct field_chart *chart, const struct line_window *window,
                       int64_t line) {
    return window->left + chart->line_width * (double)(line - window->first_line);
}

/* Where a line that is drawn begins. */
static double line_x(const struct field_chart *chart, int64_t line) {
    const struct line_window *window = chart->windows.items;
    while (line >= window->end_line) {
        window++;
    }
    return window_x(chart, window, line);
}

/* The time must be in a line that is drawn, or at the chart's end. */
static double field_chart_x(const void *context, int64_t time) {
    const struct field_chart *chart = context;
    int64_t line = chart->first_line;
    for (; line + 1 < chart->end_line && time >= line_length_at(chart->field, line); line++) {
        time -= line_length_at(chart->field, line);
    }
    return line_x(chart, line) +
           chart->line_width * (double)time / (double)line_length_at(chart->field, line);
}

/* Every line is drawn equally wide, whatever its length. */
static struct plot plot_window(const struct field_chart *chart, const struct line_window *window,
                               const struct lane_trace *track, double base) {
    struct plot plot = {.base = base, .right = window_x(chart, window, window->end_line)};
    int64_t line = window->first_line;
    int64_t start = 0;
    int64_t length = line_length_at(chart->field, line);
    for (size_t index = 0; index < track->changes.count; index++) {
        const struct level_change *change = &track->changes.items[index];
        while (change->time >= start + length) {
            start += length;
            length = line_length_at(chart->field, ++line);
        }
        const double within = chart->line_width * (double)(change->time - start) / (double)length;
        LIST_PUSH(chart->drawing->canvas.arena, plot.points,
                  (struct point){window_x(chart, window, line) + within, change->level, NULL});
    }
    return plot;
}

static void draw_lane(const struct field_chart *chart, size_t lane_index) {
    struct canvas *canvas = &chart->drawing->canvas;
    const struct lane *lane = &chart->drawing->lanes.list.items[lane_index];
    const double base = begin_lane(canvas, lane->name, lane->kind, lane->gate != NO_SIGNAL, false);
    for (size_t index = 0; index < chart->windows.count; index++) {
        const struct line_window *window = &chart->windows.items[index];
        const struct plot plot =
            plot_window(chart, window, &window->traces.tracks[lane_index], base);
        (lane->kind == KIND_OUTPUT ? draw_output : draw_trace)(canvas, &plot);
        if (index + 1 < chart->windows.count) {
            draw_break(canvas, (plot.right + window[1].left) / 2, level_y(base, LANE_HIGH) - 2,
                       base + 3);
        }
    }
    end_lane(canvas);
}

/* The lines of a region that are in the chart. False if there are none. They come from the runs,
 * since the starts in a decoded table may be in any order. */
static bool region_lines(const struct field_chart *chart, size_t region, int64_t *first,
                         int64_t *end) {
    *first = chart->end_line;
    *end = chart->first_line;
    for (size_t index = 0; index < chart->slice_count; index++) {
        const struct slice *slice = &chart->slices[index];
        if (region_at(chart->field, slice->first_line) == region) {
            *first = min(*first, slice->first_line);
            *end = slice->end_line;
        }
    }
    return *first < *end;
}

/* A bar over each region. One that is too short for its name has its number in the list. */
static void draw_region_bars(const struct field_chart *chart) {
    struct canvas *canvas = &chart->drawing->canvas;
    const double top = canvas->bottom;
    draw_text(canvas, "details", CANVAS_MARGIN, top + 14, "region");
    for (size_t index = 0; index < chart->field->regions.count; index++) {
        int64_t first;
        int64_t end;
        if (region_lines(chart, index, &first, &end)) {
            const char *name = chart->field->regions.items[index].heading.name;
            const double left = line_x(chart, first);
            const double right = line_x(chart, end - 1) + chart->line_width;
            const char *number = number_label(canvas, (int64_t)index);
            const char *label = name ? format_string(canvas->arena, "%s %s", number, name) : number;
            draw_box(canvas, "region", left + 1, top, right - 1, top + 20);
            draw_text(canvas, "tick", (left + right) / 2, top + 14,
                      label_width(label) + 6 < right - left ? label : number);
        }
    }
    canvas->bottom += 22;
}

static void draw_line_numbers(const struct field_chart *chart, double top) {
    struct canvas *canvas = &chart->drawing->canvas;
    const double y = canvas->bottom + 8;
    double taken = 0;
    draw_text(canvas, "details", CANVAS_MARGIN, y + 15, "line");
    for (size_t index = 0; index < chart->windows.count; index++) {
        const struct line_window *window = &chart->windows.items[index];
        draw_line(canvas, "axis", window->left, y, window_x(chart, window, window->end_line), y);
        for (int64_t line = window->first_line; line <= window->end_line; line++) {
            const double x = window_x(chart, window, line);
            const double middle = x + chart->line_width / 2;
            const char *label = number_label(canvas, line);
            draw_line(canvas, "guide", x, top, x, y);
            draw_line(canvas, "axis", x, y, x, y + 5);
            if (line < window->end_line && middle - label_width(label) / 2 >= taken) {
                draw_text(canvas, "tick", middle, y + 15, label);
                taken = middle + label_width(label) / 2 + 3;
            }
        }
    }
    canvas->bottom = y + 24;
}

static void draw_region_list(const struct field_chart *chart) {
    struct canvas *canvas = &chart->drawing->canvas;
    struct arena *arena = canvas->arena;
    for (size_t index = 0; index < chart->field->regions.count; index++) {
        const struct region *region = &chart->field->regions.items[index];
        int64_t first;
        int64_t end;
        if (!region_lines(chart, index, &first, &end)) {
            continue;
        }
        const char *name = region->heading.name ? region->heading.name : "";
        const char *line = line_of(region->line)->heading.name;
        const int64_t pixels =
            line_start_at(chart->field, end) - line_start_at(chart->field, first);
        const double y = canvas->bottom += 16;
        draw_text(canvas, "cell", PLOT_LEFT, y,
                  format_string(arena, "%zu %s", index, shortened(arena, name, 22)));
        draw_text(canvas, "cell", PLOT_LEFT + 200, y, describe_line_range(arena, first, end));
        draw_text(canvas, "cell", PLOT_LEFT + 350, y,
                  format_string(arena, "%lld × %s%s", (long long)(end - first),
                                shortened(arena, line, 22), region->sweep.value ? ", sweep" : ""));
        draw_text(canvas, "cell", PLOT_LEFT + 630, y, describe_duration(chart->drawing, pixels));
    }
}

static const char *field_title(struct arena *arena, const struct timeline *timeline,
                               const struct field_timeline *field) {
    const char *role = field->held                     ? ", held for the exposure"
                       : field->mode != timeline->mode ? ", reading out"
                                                       : "";
    return format_string(arena, "Field %s%s",
                         shortened(arena, field->field->heading.name, CAPTION_NAME), role);
}

/* `alike` is how many later fields of the view are the same. */
static void draw_field_chart(struct field_chart *chart, int64_t alike) {
    struct drawing *drawing = chart->drawing;
    struct canvas *canvas = &drawing->canvas;
    const struct slice *first = chart->slices;
    struct text details = {.arena = canvas->arena};
    text_format(&details, "%s; %s", describe_duration(drawing, chart->end - chart->start),
                describe_line_range(canvas->arena, chart->first_line, chart->end_line));
    if (drawing->view->timeline->fields.count > 1) {
        text_format(&details, " of field %zu", first->field_index);
    }
    if (alike > 0) {
        text_format(&details, ", and of %s", counted(canvas->arena, alike, "later field"));
    }
    draw_caption(canvas, field_title(canvas->arena, drawing->view->timeline, first->field),
                 text_string(&details));
    lay_out(chart);
    draw_region_bars(chart);
    draw_exposures(drawing, chart->start, chart->end, field_chart_x, chart);
    const double top = canvas->bottom;
    for (size_t index = 0; index < drawing->lanes.list.count; index++) {
        if (drawing->lanes.list.items[index].kind != KIND_CLOCK) {
            draw_lane(chart, index);
        }
    }
    draw_line_numbers(chart, top);
    draw_region_list(chart);
}

/* The pixels of a chart in which the sensor is exposed. */
static int64_t exposed_time(const struct field_chart *chart) {
    const struct exposures *exposures = &chart->drawing->exposures;
    int64_t exposed = 0;
    for (size_t index = 0; index < exposures->list.count; index++) {
        const struct exposure_window window = exposures->list.items[index];
        exposed += max(0, min(window.end, chart->end) - max(window.start, chart->start));
    }
    return exposed;
}

static bool same_output(const struct field_chart *left, const struct field_chart *right) {
    const struct lane_trace *output = left->drawing->lanes.output;
    struct arena scratch = arena_scratch(left->drawing->canvas.arena);
    const struct lane_trace first = trace_between(&scratch, output, left->start, left->end);
    const struct lane_trace second = trace_between(&scratch, output, right->start, right->end);
    const bool same = tracks_equal(&first, &second);
    arena_release(&scratch);
    return same;
}

static bool same_lines(const struct field_chart *left, const struct field_chart *right) {
    return left->slices[0].field == right->slices[0].field &&
           left->first_line == right->first_line && left->end_line == right->end_line &&
           exposed_time(left) == exposed_time(right) &&
           (!left->drawing->lanes.output || same_output(left, right));
}

void draw_field_charts(struct drawing *drawing) {
    struct arena *arena = drawing->canvas.arena;
    const struct slice *slice = drawing->slices.list.items;
    const struct slice *end = slice + drawing->slices.list.count;
    LIST(struct field_chart) charts = {0};
    LIST(int64_t) alike = {0};
    while (slice < end) {
        struct field_chart chart = {.drawing = drawing,
                                    .slices = slice,
                                    .field = slice->field->field,
                                    .first_line = slice->first_line,
                                    .start = slice_line_time(slice, slice->first_line)};
        for (; slice < end && slice->field_index == chart.slices->field_index; slice++) {
            chart.slice_count++;
            chart.end_line = slice->end_line;
            chart.end = slice->field_time + line_start_at(chart.field, slice->end_line);
        }
        size_t found = 0;
        while (found < charts.count && !same_lines(&charts.items[found], &chart)) {
            found++;
        }
        if (found < charts.count) {
            alike.items[found]++;
        } else {
            LIST_PUSH(arena, charts, chart);
            LIST_PUSH(arena, alike, 0);
        }
    }
    for (size_t index = 0; index < charts.count; index++) {
        draw_field_chart(&charts.items[index], alike.items[index]);
    }
}
