/* The test chart is drawn a row at a time. From the left it has rows that are light and dark in
 * turn, the rows' numbers, and then a circle and its diagonals on a ground that grows lighter
 * downwards. Most of it is under half of white, so that rows which are added together show. */
#include "compiler/tools/simulate/scene.h"

#include "compiler/base/rational.h"

#include <math.h>
#include <string.h>

struct gray_image stretch_scene(struct arena *arena, const struct gray_image *image, int64_t width,
                                int64_t height) {
    if (image->width == width && image->height == height) {
        return *image;
    }
    const struct gray_image scene = black_image(arena, width, height);
    int64_t *columns = NEW_ARRAY(arena, int64_t, (size_t)width);
    for (int64_t column = 0; column < width; column++) {
        columns[column] = (2 * column + 1) * image->width / (2 * width);
    }
    for (int64_t row = 0; row < height; row++) {
        const uint8_t *from = image_row(image, (2 * row + 1) * image->height / (2 * height));
        uint8_t *to = image_row(&scene, row);
        for (int64_t column = 0; column < width; column++) {
            to[column] = from[columns[column]];
        }
    }
    return scene;
}

enum { DARK = 16, GROUND = 48, GROUND_RISE = 72, DISC_RISE = 40, STRIPE = 120, INK = 240 };
enum { DIGIT_WIDTH = 3, DIGIT_HEIGHT = 5 };

struct chart_row {
    uint8_t *pixels;
    int64_t width;
    int64_t height; /* Of the chart. */
    int64_t number;
    int64_t pen; /* The width of a line, and of a digit's dot. */
};

static void paint(const struct chart_row *row, int64_t first, int64_t end, int64_t level) {
    first = max(first, 0);
    end = min(end, row->width);
    if (first < end) {
        memset(row->pixels + first, (int)level, (size_t)(end - first));
    }
}

static void paint_disc(const struct chart_row *row, int64_t ground) {
    const int64_t middle = row->width / 2;
    const int64_t rise = row->number - row->height / 2;
    const int64_t radius = min(row->width, row->height) * 2 / 5;
    for (int64_t inner = 0; inner < 2; inner++) {
        const int64_t reach = radius - inner * row->pen;
        const int64_t half = llround(sqrt((double)max(reach * reach - rise * rise, 0)));
        paint(row, middle - half, middle + half, inner && reach > 0 ? ground + DISC_RISE : INK);
    }
    paint(row, middle + rise, middle + rise + row->pen, INK);
    paint(row, middle - rise - row->pen, middle - rise, INK);
}

/* Every so many rows, a tick in that row and its number below it. */
static void paint_number(const struct chart_row *row, int64_t left) {
    /* An octal digit for each row of dots, from the top. */
    static const unsigned digits[] = {075557, 026227, 071747, 071717, 055711,
                                      074717, 074757, 071111, 075757, 075717};
    const int64_t dot = row->pen;
    const int64_t step = row->height <= 200 ? 10 : row->height <= 2000 ? 100 : 500;
    const int64_t dots_down = row->number % step / dot - 2;
    int64_t number = row->number / step * step;
    if (row->number == number) {
        paint(row, left, left + 20 * dot, INK);
    }
    int64_t right = left + dot;
    for (int64_t rest = max(number, 1); rest > 0; rest /= 10) {
        right += (DIGIT_WIDTH + 1) * dot;
    }
    for (; dots_down >= 0 && dots_down < DIGIT_HEIGHT && right > left + dot; number /= 10) {
        const unsigned dots = digits[number % 10] >> DIGIT_WIDTH * (DIGIT_HEIGHT - 1 - dots_down);
        for (int64_t index = 0; index < DIGIT_WIDTH; index++) {
            if (dots >> index & 1) {
                paint(row, right - (index + 1) * dot, right - index * dot, INK);
            }
        }
        right -= (DIGIT_WIDTH + 1) * dot;
    }
}

struct gray_image test_chart(struct arena *arena, int64_t width, int64_t height) {
    const struct gray_image chart = black_image(arena, width, height);
    const int64_t pen = max(min(width, height) / 128, 1);
    for (int64_t number = 0; number < height; number++) {
        const struct chart_row row = {image_row(&chart, number), width, height, number, pen};
        const int64_t ground = GROUND + GROUND_RISE * number / height;
        paint(&row, 0, width, number < pen || number >= height - pen ? INK : ground);
        paint_disc(&row, ground);
        paint(&row, 0, width / 16, number % 2 ? DARK : STRIPE);
        paint_number(&row, width / 16);
        paint(&row, 0, pen, INK);
        paint(&row, width - pen, width, INK);
    }
    return chart;
}
