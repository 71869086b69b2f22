/* The SVG document: a heading, the charts, and a key. */
#include "compiler/tools/wave/canvas.h"
#include "compiler/tools/wave/charts.h"
#include "compiler/tools/wave/plot.h"
#include "compiler/tools/wave/wave.h"

static const unsigned char style_sheet[] = {
#include "compiler/tools/wave/embedded/chart.css.inc"
};

const char *describe_line_range(struct arena *arena, int64_t first_line, int64_t end_line) {
    if (end_line - first_line == 1) {
        return format_string(arena, "line %lld", (long long)first_line);
    }
    return format_string(arena, "lines %lld to %lld", (long long)first_line,
                         (long long)end_line - 1);
}

const char *describe_duration(const struct drawing *drawing, int64_t pixels) {
    struct arena *arena = drawing->canvas.arena;
    return format_string(
        arena, "%lld px, %s", (long long)pixels,
        typeset_time(arena, drawing->view->timeline->sheet, rational_whole(pixels)));
}

/* The bar is square at an end of the exposure, and pointed where the exposure runs off the chart.
 */
static void draw_exposure_bar(struct canvas *canvas, double left, double right, bool begins,
                              bool ends, const char *label) {
    const double top = canvas->bottom + 2;
    text_format(canvas->out,
                "<path class=\"exposure\" d=\"M%.1f %.1fH%.1fl%d 8l%d 8H%.1fl%d -8z\"/>\n", left,
                top, right, ends ? 0 : 6, ends ? 0 : -6, left, begins ? 0 : -6);
    if (label_width(label) + 6 < right - left) {
        draw_text(canvas, "tick", (left + right) / 2, top + 12, label);
    }
}

void draw_exposures(struct drawing *drawing, int64_t start, int64_t end, time_scale *scale,
                    const void *chart) {
    struct canvas *canvas = &drawing->canvas;
    bool any = false;
    for (size_t index = 0; index < drawing->exposures.list.count; index++) {
        const struct exposure_window window = drawing->exposures.list.items[index];
        if (window.start < end && window.end > start) {
            draw_exposure_bar(canvas, scale(chart, max(window.start, start) - start),
                              scale(chart, min(window.end, end) - start), window.start >= start,
                              window.end <= end,
                              typeset_time(canvas->arena, drawing->view->timeline->sheet,
                                           rational_whole(window.end - window.start)));
            any = true;
        }
    }
    if (any) {
        draw_text(canvas, "details", CANVAS_MARGIN, canvas->bottom + 14, "exposure");
        canvas->bottom += 20;
    }
}

static void draw_output_key(struct canvas *canvas) {
    static const char *const meanings[] = {"dummy pixels", "black pixels", "active pixels",
                                           "rows that are swept or mixed"};
    canvas->bottom += 22;
    draw_text(canvas, "key", CANVAS_MARGIN, canvas->bottom, "At the output:");
    for (enum lane_level level = LANE_DUMMY; level <= LANE_MIXED; level++) {
        const double left = PLOT_LEFT + 120 * (level - LANE_DUMMY);
        draw_pixels(canvas, level, left, left + 18, canvas->bottom + 2);
        draw_text(canvas, "key", left + 24, canvas->bottom, meanings[level - LANE_DUMMY]);
    }
}

static void draw_key(struct drawing *drawing) {
    struct canvas *canvas = &drawing->canvas;
    const struct lanes *lanes = &drawing->lanes;
    canvas->bottom += 24;
    draw_text(
        canvas, "key", CANVAS_MARGIN, canvas->bottom,
        format_string(canvas->arena,
                      "V pins and H clocks are drawn at their levels on the sensor; any other "
                      "signal is %s. A double stroke marks time that is not to scale.",
                      lanes->pin_levels ? "at the level of its pin" : "up while it is active"));
    if (lanes->idle.count > 0) {
        struct text idle = {.arena = canvas->arena};
        text_add(&idle, "Not drawn, since this timing never makes them active: ");
        for (size_t index = 0; index < lanes->idle.count; index++) {
            text_add_separator(&idle, index, lanes->idle.count, "and");
            text_add(&idle, lanes->idle.items[index]);
        }
        text_add_char(&idle, '.');
        canvas->bottom += 15;
        draw_text(canvas, "key", CANVAS_MARGIN, canvas->bottom, text_string(&idle));
    }
    if (lanes->output) {
        draw_output_key(canvas);
    }
}

void write_svg(struct text *out, const struct wave_view *view) {
    struct arena *arena = out->arena;
    const struct sheet *sheet = view->timeline->sheet;
    struct text body = {.arena = arena};
    struct drawing drawing = {
        .canvas = {.arena = arena, .out = &body, .bottom = 54},
        .view = view,
        .lanes = choose_lanes(arena, view),
        .slices = view_slices(arena, view),
        .exposures = view_exposures(arena, view),
    };
    const char *title =
        format_string(arena, "%s: %s", shortened(arena, view->name, CAPTION_NAME),
                      shortened(arena, view_subject(arena, view), CAPTION_NAME + 13));
    draw_text(&drawing.canvas, "title", CANVAS_MARGIN, 34, title);
    draw_text(&drawing.canvas, "details", CANVAS_MARGIN, 54, view_facts(arena, view));
    if (view->end_line - view->first_line > 1 && !sheet->implied_field) {
        draw_field_charts(&drawing);
    }
    draw_line_charts(&drawing);
    if (!view->lines_chosen) {
        draw_pixel_chart(&drawing.canvas, sheet);
    }
    draw_key(&drawing);

    const double height = drawing.canvas.bottom + 20;
    text_format(out,
                "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%.0f\" height=\"%.0f\" "
                "viewBox=\"0 0 %.0f %.0f\">\n<title>",
                CANVAS_WIDTH, height, CANVAS_WIDTH, height);
    add_markup_text(out, title);
    text_add(out, "</title>\n<style>\n");
    text_add_bytes(out, style_sheet, sizeof style_sheet);
    text_add(out,
             "</style>\n"
             "<pattern id=\"stripes\" width=\"3\" height=\"8\" patternUnits=\"userSpaceOnUse\">"
             "<rect class=\"stripe\" width=\"1\" height=\"8\"/></pattern>\n"
             "<rect class=\"paper\" width=\"100%\" height=\"100%\"/>\n");
    text_add_bytes(out, body.bytes, body.length);
    text_add(out, "</svg>\n");
}
