/* The charts that an SVG is made of. Each is drawn below the last. */
#pragma once

#include "compiler/tools/wave/canvas.h"
#include "compiler/tools/wave/lanes.h"
#include "compiler/tools/wave/view.h"

struct drawing {
    struct canvas canvas;
    const struct wave_view *view;
    struct lanes lanes;
    struct slices slices;
    struct exposures exposures;
};

/* One chart for each distinct field: its regions, and its lines around every change. */
void draw_field_charts(struct drawing *drawing);
/* One chart for each distinct line, and for each sweep. */
void draw_line_charts(struct drawing *drawing);
/* The high-speed clocks and the sampling instants, over the steps of one pixel. */
void draw_pixel_chart(struct canvas *canvas, const struct sheet *sheet);

/* In a sweep the V pins take no notice of the lines, so the two are charted apart. */
enum chart_part { WHOLE_LINE, SWEPT_PINS, LINE_IN_SWEEP };

/* The lanes and the axis of a line's or a sweep's chart. `output_note` may be NULL, or say which of
 * the chart's lines has the output that is drawn. */
void draw_edges(struct drawing *drawing, const struct lane_traces *traces, enum chart_part part,
                const char *output_note);
/* Whether such a chart has a lane for this track. */
bool shows_track(const struct drawing *drawing, enum chart_part part, const struct lane *lane,
                 const struct lane_trace *track);

/* Where a chart has a time, which counts from the chart's start. */
typedef double time_scale(const void *chart, int64_t time);
/* A row with the exposures that fall between two times of the timeline, if any do. */
void draw_exposures(struct drawing *drawing, int64_t start, int64_t end, time_scale *scale,
                    const void *chart);

/* "line 4", "lines 4 to 9". */
const char *describe_line_range(struct arena *arena, int64_t first_line, int64_t end_line);
/* "1790 px, 62.5 µs". */
const char *describe_duration(const struct drawing *drawing, int64_t pixels);
