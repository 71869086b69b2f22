/* Writes SVG elements, and keeps the user's text from being read as markup. */
#include "compiler/tools/wave/canvas.h"

#include "compiler/base/utf8.h"

#include <string.h>

static bool is_markup(uint32_t character) {
    return character == '<' || character == '>' || character == '&' || character == '"';
}

void add_markup_text(struct text *out, const char *string) {
    const char *end = string + strlen(string);
    while (string < end) {
        const uint32_t character = utf8_next(&string, end);
        /* XML has no way at all to write these. */
        const bool forbidden = character < ' ' || character == 0xFFFE || character == 0xFFFF;
        if (is_markup(character)) {
            text_format(out, "&#%u;", (unsigned)character);
        } else {
            utf8_add(out, forbidden ? REPLACEMENT_CHARACTER : character);
        }
    }
}

const char *shortened(struct arena *arena, const char *string, size_t most) {
    const char *end = string + strlen(string);
    const char *cursor = string;
    const char *cut = string;
    for (size_t count = 0; count < most && cursor < end; count++) {
        cut = cursor;
        utf8_next(&cursor, end);
    }
    return cursor == end ? string : format_string(arena, "%.*s…", (int)(cut - string), string);
}

void draw_line(struct canvas *canvas, const char *style, double left, double top, double right,
               double bottom) {
    text_format(canvas->out, "<path class=\"%s\" d=\"M%.1f %.1fL%.1f %.1f\"/>\n", style, left, top,
                right, bottom);
}

void draw_box(struct canvas *canvas, const char *style, double left, double top, double right,
              double bottom) {
    text_format(canvas->out,
                "<rect class=\"%s\" x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\"/>\n",
                style, left, top, right - left, bottom - top);
}

void draw_text(struct canvas *canvas, const char *style, double x, double baseline,
               const char *string) {
    text_format(canvas->out, "<text class=\"%s\" x=\"%.1f\" y=\"%.1f\">", style, x, baseline);
    add_markup_text(canvas->out, string);
    text_add(canvas->out, "</text>\n");
}

void draw_break(struct canvas *canvas, double x, double top, double bottom) {
    const double height = bottom - top;
    text_format(canvas->out, "<path class=\"gap\" d=\"M%.1f %.1fl4 %.1fh5l-4 %.1fz\"/>\n", x - 4.5,
                bottom, -height, height);
    text_format(canvas->out, "<path class=\"break\" d=\"M%.1f %.1fl4 %.1fm5 0l-4 %.1f\"/>\n",
                x - 4.5, bottom, -height, height);
}

void draw_caption(struct canvas *canvas, const char *title, const char *details) {
    const double rule = canvas->bottom + 14;
    draw_line(canvas, "rule", CANVAS_MARGIN, rule, CANVAS_WIDTH - CANVAS_MARGIN, rule);
    draw_text(canvas, "caption", CANVAS_MARGIN, rule + 24, title);
    draw_text(canvas, "details", CANVAS_MARGIN, rule + 42, details);
    canvas->bottom = rule + 54;
}

double label_width(const char *string) {
    const double widest_digit = 6.5; /* DejaVu Sans and Verdana at 10 px. */
    return widest_digit * (double)strlen(string);
}

const char *number_label(struct canvas *canvas, int64_t number) {
    return format_string(canvas->arena, "%lld", (long long)number);
}
