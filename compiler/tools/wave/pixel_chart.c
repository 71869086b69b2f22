/* One pixel: the high-speed clocks, and the steps at which the video is sampled and put out. */
#include "compiler/tools/wave/charts.h"
#include "compiler/tools/wave/plot.h"

#include <inttypes.h>

static double step_x(const struct chip *chip, int64_t step) {
    return PLOT_LEFT + PLOT_WIDTH / (double)chip->edges.steps_per_pixel * (double)step;
}

static void draw_clock(struct canvas *canvas, const struct chip *chip, const char *name,
                       int64_t rise, int64_t fall) {
    struct plot plot = {.base = begin_lane(canvas, name, KIND_CLOCK, false, true),
                        .right = PLOT_RIGHT};
    /* It comes from the pixel before at the level that its later edge left. */
    const bool wraps = rise > fall;
    const enum lane_level outer = wraps ? LANE_HIGH : LANE_LOW;
    const enum lane_level inner = wraps ? LANE_LOW : LANE_HIGH;
    const int64_t first = min(rise, fall);
    const int64_t second = max(rise, fall);
    LIST_PUSH(canvas->arena, plot.points, (struct point){PLOT_LEFT - 8, outer, NULL});
    LIST_PUSH(canvas->arena, plot.points,
              (struct point){step_x(chip, first), inner, number_label(canvas, first)});
    LIST_PUSH(canvas->arena, plot.points,
              (struct point){step_x(chip, second), outer, number_label(canvas, second)});
    draw_trace(canvas, &plot);
    draw_labels(canvas, &plot);
    end_lane(canvas);
}

/* Gives the height of the lane's foot. */
static double draw_instant(struct canvas *canvas, const struct chip *chip, const char *name,
                           int64_t step) {
    const double base = begin_lane(canvas, name, KIND_BLANKING, false, true);
    const double top = level_y(base, LANE_HIGH);
    draw_line(canvas, "baseline", PLOT_LEFT - 8, base, PLOT_RIGHT, base);
    text_format(canvas->out, "<path class=\"arrow\" d=\"M%.1f %.1fV%.1fl-3.5 7h7l-3.5 -7\"/>\n",
                step_x(chip, step), base, top + 1);
    draw_text(canvas, "edge", step_x(chip, step), top - 4, number_label(canvas, step));
    end_lane(canvas);
    return base;
}

/* The steps from SHD on that the data output should keep out of. They may wrap. */
static void draw_output_inhibit(struct canvas *canvas, const struct sheet *sheet, double base) {
    const struct chip *chip = sheet->chip;
    const int64_t first = sheet->horizontal.shd.value;
    const int64_t end = first + chip_count(sheet->chip, "dout_inhibit_steps");
    const double top = level_y(base, LANE_HIGH);
    if (end > first) {
        draw_box(canvas, "inhibit", step_x(chip, first), top,
                 step_x(chip, min(end, chip->edges.steps_per_pixel)), base);
    }
    if (end > chip->edges.steps_per_pixel) {
        draw_box(canvas, "inhibit", step_x(chip, 0), top,
                 step_x(chip, end - chip->edges.steps_per_pixel), base);
    }
}

static void draw_lanes(struct canvas *canvas, const struct sheet *sheet) {
    const struct horizontal *horizontal = &sheet->horizontal;
    const struct waveform *h2 = &horizontal->h2;
    struct waveform h4 = horizontal->h3;
    h4.initial = !h4.initial;
    const struct {
        const char *name;
        const char *property; /* The chip has the pin if it takes this. */
        const struct waveform *clock;
    } clocks[] = {
        {"H1", "H1", &horizontal->h1}, {"H2", "H1", h2},
        {"H3", "H3", &horizontal->h3}, {"H4", "H3", has_own_h2(horizontal) ? h2 : &h4},
        {"HL", "HL", &horizontal->hl}, {"RG", "RG", &horizontal->rg},
    };
    for (size_t index = 0; index < COUNT_OF(clocks); index++) {
        const struct waveform *clock = clocks[index].clock;
        if (chip_property(sheet->chip, "horizontal", clocks[index].property)) {
            draw_clock(canvas, sheet->chip, clocks[index].name, clock_rise(clock),
                       clock_fall(clock));
        }
    }
    draw_instant(canvas, sheet->chip, "SHP", horizontal->shp.value);
    draw_instant(canvas, sheet->chip, "SHD", horizontal->shd.value);
    if (chip_property(sheet->chip, "horizontal", "dout")) {
        draw_output_inhibit(canvas, sheet,
                            draw_instant(canvas, sheet->chip, "DOUT", horizontal->dout.value));
    }
}

void draw_pixel_chart(struct canvas *canvas, const struct sheet *sheet) {
    struct arena *arena = canvas->arena;
    const struct chip *chip = sheet->chip;
    draw_caption(
        canvas, "One pixel",
        format_string(arena, "%s, in %" PRId64 " steps of %s",
                      typeset_time(arena, sheet, rational_whole(1)), chip->edges.steps_per_pixel,
                      typeset_time(arena, sheet, rational_make(1, chip->edges.steps_per_pixel))));
    struct text lanes = {.arena = arena};
    struct canvas aside = {.arena = arena, .out = &lanes, .bottom = canvas->bottom};
    draw_lanes(&aside, sheet);
    const double y = aside.bottom + 10;
    draw_line(canvas, "axis", PLOT_LEFT, y, PLOT_RIGHT, y);
    draw_text(canvas, "details", CANVAS_MARGIN, y + 17, "step");
    for (int64_t step = 0; step <= chip->edges.steps_per_pixel; step++) {
        const double x = step_x(chip, step);
        draw_line(canvas, step % chip->edges.steps_per_quadrant ? "grid" : "guide", x,
                  canvas->bottom + 4, x, y);
        draw_line(canvas, "axis", x, y, x, y + (step % 4 ? 3 : 5));
        if (step % 4 == 0) {
            draw_text(canvas, "tick", x, y + 17, number_label(canvas, step));
        }
    }
    text_add_bytes(canvas->out, lanes.bytes, lanes.length);
    canvas->bottom = y + 22;
}
