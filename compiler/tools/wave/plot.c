/* Draws one lane's trace, and places the labels of its edges. */
#include "compiler/tools/wave/plot.h"

#include <math.h>

#define RAIL_SPACING 17.0
#define LABEL_GAP 5.0
#define BAND_SPACING 3.5 /* Edges nearer than this run together, */
#define BAND_EDGES 6     /* and this many of them make a band. */

double level_y(double base, enum lane_level level) {
    return base - RAIL_SPACING * (level > LANE_TOP ? LANE_HIGH : level);
}

double begin_lane(struct canvas *canvas, const char *name, enum lane_kind kind, bool reaches_top,
                  bool has_labels) {
    static const char *const rails[] = {"VL", "VM", "VH"};
    canvas->bottom += (has_labels ? 21 : 11) + RAIL_SPACING * (reaches_top ? 2 : 1);
    const double base = canvas->bottom;
    text_format(canvas->out, "<g class=\"%s\">\n", lane_kind_name(kind));
    draw_text(canvas, "name", CANVAS_MARGIN, base - 4, name);
    for (enum lane_level level = LANE_LOW; reaches_top && level <= LANE_TOP; level++) {
        draw_text(canvas, "rail", PLOT_LEFT - 18, level_y(base, level) + 3, rails[level]);
    }
    return base;
}

void end_lane(struct canvas *canvas) {
    text_add(canvas->out, "</g>\n");
}

/* Where the level of a point ends. */
static double point_end(const struct plot *plot, size_t index) {
    return index + 1 < plot->points.count ? plot->points.items[index + 1].x : plot->right;
}

/* The last point of the band that begins at `first`, or `first` if none does. */
static size_t band_end(const struct plot *plot, size_t first) {
    const struct point *points = plot->points.items;
    size_t last = first;
    while (last + 1 < plot->points.count && points[last + 1].x - points[last].x < BAND_SPACING) {
        last++;
    }
    return last - first >= BAND_EDGES ? last : first;
}

static void draw_band(struct canvas *canvas, const struct plot *plot, double left, double right,
                      bool striped) {
    const double top = level_y(plot->base, LANE_HIGH);
    if (striped) {
        draw_box(canvas, "stripes", left, top, right, plot->base);
    }
    draw_box(canvas, "band", left, top, right, plot->base);
}

/* Draws the bands, and gives the path of all else. It passes along the foot of each band. */
static const char *trace_path(struct canvas *canvas, const struct plot *plot) {
    const struct point *points = plot->points.items;
    struct text path = {.arena = canvas->arena};
    for (size_t index = 0; index < plot->points.count; index++) {
        const size_t last = band_end(plot, index);
        if (last > index) {
            draw_band(canvas, plot, points[index].x, points[last].x, true);
            text_format(&path, "%s%.1fH%.1f", path.length ? "V" : "", plot->base, points[last].x);
            index = last;
        }
        const enum lane_level level = points[index].level;
        const double end = point_end(plot, index);
        if (level > LANE_TOP) {
            draw_band(canvas, plot, points[index].x, end, level == LANE_CLOCKING);
        }
        text_format(&path, "%s%.1fH%.1f", path.length ? "V" : "",
                    level > LANE_TOP ? plot->base : level_y(plot->base, level), end);
    }
    return text_string(&path);
}

void draw_trace(struct canvas *canvas, const struct plot *plot) {
    const struct point *points = plot->points.items;
    const char *path = trace_path(canvas, plot);
    text_format(canvas->out, "<path class=\"tint\" d=\"M%.1f %.1fV%sV%.1fz\"/>\n", points[0].x,
                plot->base, path, plot->base);
    text_format(canvas->out, "<path class=\"trace\" d=\"M%.1f %s\"/>\n", points[0].x, path);
    for (size_t index = 0; index < plot->points.count; index++) {
        if (points[index].level == LANE_TOP) {
            text_format(canvas->out, "<path class=\"gate\" d=\"M%.1f %.1fv%.1fH%.1fv%.1f\"/>\n",
                        points[index].x, level_y(plot->base, LANE_HIGH), -RAIL_SPACING,
                        point_end(plot, index), RAIL_SPACING);
        }
    }
}

void draw_pixels(struct canvas *canvas, enum lane_level level, double left, double right,
                 double base) {
    static const char *const styles[] = {"dummy", "black", "active", "mixed"};
    const double thirds = fmin(level - LANE_DUMMY + 1, 3);
    draw_box(canvas, styles[level - LANE_DUMMY], left, base - RAIL_SPACING * thirds / 3, right,
             base);
}

void draw_output(struct canvas *canvas, const struct plot *plot) {
    const struct point *points = plot->points.items;
    draw_line(canvas, "baseline", points[0].x, plot->base, plot->right, plot->base);
    for (size_t index = 0; index < plot->points.count; index++) {
        if (points[index].level != LANE_LOW) {
            draw_pixels(canvas, points[index].level, points[index].x, point_end(plot, index),
                        plot->base);
        }
    }
}

/* The top rail's height if the trace is there between `left` and `right`, or else the middle's. */
static double lane_top(const struct plot *plot, double left, double right) {
    enum lane_level highest = LANE_HIGH;
    for (size_t index = 0; index < plot->points.count; index++) {
        const struct point *point = &plot->points.items[index];
        if (point->level == LANE_TOP && point->x <= right && point_end(plot, index) >= left) {
            highest = LANE_TOP;
        }
    }
    return level_y(plot->base, highest);
}

void draw_trace_break(struct canvas *canvas, const struct plot *plot, double x) {
    draw_break(canvas, x, lane_top(plot, x, x) - 2, plot->base + 3);
}

struct label {
    size_t point;
    double width;
    double latest; /* The furthest right that it can begin and leave room for those after it. */
};

/* With an edge nearer than its width on both sides, a label could not be told from theirs. */
static bool is_crowded(const struct plot *plot, size_t index, double width) {
    const struct point *points = plot->points.items;
    return index > 1 && index + 1 < plot->points.count && points[index - 1].label &&
           points[index + 1].label && points[index].x - points[index - 1].x < width &&
           points[index + 1].x - points[index].x < width;
}

static void draw_label(struct canvas *canvas, const struct plot *plot, const char *style,
                       double left, const char *label) {
    const double width = label_width(label);
    draw_text(canvas, style, left + width / 2, lane_top(plot, left - 3, left + width + 3) - 4,
              label);
}

static void draw_edge_count(struct canvas *canvas, const struct plot *plot, size_t count,
                            double left, double right) {
    const char *label = format_string(canvas->arena, "+%zu", count);
    if (count > 0 && right - left >= label_width(label)) {
        draw_label(canvas, plot, "count", (left + right - label_width(label)) / 2, label);
    }
}

void draw_labels(struct canvas *canvas, const struct plot *plot) {
    const struct point *points = plot->points.items;
    LIST(struct label) labels = {0};
    for (size_t index = 0; index < plot->points.count; index++) {
        const double width = points[index].label ? label_width(points[index].label) : 0;
        if (points[index].label && !is_crowded(plot, index, width)) {
            LIST_PUSH(canvas->arena, labels, (struct label){.point = index, .width = width});
        }
    }
    const double reach = LABEL_GAP / 2; /* How far beside its edge a label may stand. */
    double limit = CANVAS_WIDTH;
    for (size_t index = labels.count; index-- > 0;) {
        struct label *label = &labels.items[index];
        const double x = points[label->point].x;
        label->latest = fmax(fmin(x + reach, limit - label->width), x - reach - label->width);
        limit = label->latest - LABEL_GAP;
    }
    double earliest = 0;
    size_t previous = 0;
    for (size_t index = 0; index < labels.count; index++) {
        const struct label *label = &labels.items[index];
        const struct point *point = &points[label->point];
        const double left = fmax(fmin(point->x - label->width / 2, label->latest), earliest);
        if (left <= point->x + reach + 0.01) {
            draw_edge_count(canvas, plot, label->point - previous - (label->point > 0),
                            fmax(earliest, PLOT_LEFT), left - LABEL_GAP);
            draw_label(canvas, plot, "edge", left, point->label);
            earliest = left + label->width + LABEL_GAP;
            previous = label->point;
        }
    }
}
