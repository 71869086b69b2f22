/* The SVG elements that charts are made of. Coordinates are CSS pixels from the top left corner,
 * and every style is a class in embedded/chart.css. */
#pragma once

#include "compiler/base/text.h"

#define CANVAS_WIDTH 1000.0
#define CANVAS_MARGIN 24.0
#define PLOT_LEFT 124.0
#define PLOT_RIGHT 950.0
#define PLOT_WIDTH (PLOT_RIGHT - PLOT_LEFT)
#define CAPTION_NAME 32 /* Characters that a caption gives to one of the user's names. */

/* Charts are stacked from the top down. */
struct canvas {
    struct arena *arena;
    struct text *out;
    double bottom; /* Of what has been drawn so far. */
};

void draw_line(struct canvas *canvas, const char *style, double left, double top, double right,
               double bottom);
void draw_box(struct canvas *canvas, const char *style, double left, double top, double right,
              double bottom);
void draw_text(struct canvas *canvas, const char *style, double x, double baseline,
               const char *string);
/* The mark on a line that has some time left out or squeezed. */
void draw_break(struct canvas *canvas, double x, double top, double bottom);
/* Begins a chart, below the last. */
void draw_caption(struct canvas *canvas, const char *title, const char *details);

/* No less than what small text takes in any of the style sheet's fonts. */
double label_width(const char *string);
const char *number_label(struct canvas *canvas, int64_t number);

/* For an element's content or a quoted attribute. */
void add_markup_text(struct text *out, const char *string);
/* At most `most` characters, the last of them an ellipsis if some were left out. */
const char *shortened(struct arena *arena, const char *string, size_t most);
