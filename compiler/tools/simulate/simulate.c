/* Settles the sensor's size, and cuts its video into lines: all of them, or the picture's alone. */
#include "compiler/tools/simulate/simulate.h"

#include "compiler/tools/simulate/scene.h"
#include "compiler/tools/simulate/video.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_DRAWN_PIXELS = 500000000 };

/* ---- A sensor of known size ---- */

static int64_t extent_total(const struct sensor_extent *extent) {
    return extent->dummy.value + extent->black_front.value + extent->active.value +
           extent->black_rear.value + extent->dummy_rear.value;
}

static int64_t usual_line_clocks(const struct cycle *cycle) {
    const struct cycle_run *longest = cycle->runs.items;
    for (size_t index = 0; index < cycle->runs.count; index++) {
        const struct cycle_run *run = &cycle->runs.items[index];
        longest = run->run->line_count > longest->run->line_count ? run : longest;
    }
    return longest->h[0].clocks > 0 ? longest->h[0].clocks : longest->line_length;
}

/* Without the sensor's rows, each shift from a gate to the next gate or sweep is taken for one. */
static int64_t shifted_rows(const struct picture *picture) {
    enum { ROWS_OF_A_LONE_LINE = 480 };
    const struct shifts *shifts = &picture->shifts;
    if (picture->sheet->implied_field) {
        return ROWS_OF_A_LONE_LINE;
    }
    if (picture->deliveries.count == 0) {
        return field_of(picture->mode->fields.items[0])->length.value;
    }
    const struct load *load = picture->deliveries.items[0].load;
    int64_t end = load->first_shift;
    while (end < load->first_shift + load->room && !run_of_shift(shifts, end)->swept) {
        end = end_of_shift_run(shifts, end);
    }
    return max(min(end - load->first_shift, load->room), 1) *
           picture->geometry.gates.rows_per_stage;
}

/* A sheet that gives a line and no field gets a field that is as long as the sensor. */
static const struct timeline *with_field(struct arena *arena, struct sheet *sheet,
                                         const struct mode *implied) {
    struct field *field =
        arena_copy(arena, field_of(implied->fields.items[0]), sizeof(struct field));
    struct mode *mode = arena_copy(arena, implied, sizeof *mode);
    const struct reference reference = reference_to(&field->heading, NO_SPAN);
    field->length.value = extent_total(&sheet->sensor.rows);
    mode->fields.items = arena_copy(arena, &reference, sizeof reference);
    sheet->implied_field = false;
    return outline_mode(arena, sheet, mode);
}

static struct sheet *with_sensor_size(struct arena *arena, const struct timeline *timeline,
                                      const char **assumption) {
    struct sheet *sheet = arena_copy(arena, timeline->sheet, sizeof *sheet);
    struct sensor *sensor = &sheet->sensor;
    const bool lacks_columns = sensor->columns.active.value == 0;
    const bool lacks_rows = sensor->rows.active.value == 0;
    if (!lacks_columns && !lacks_rows) {
        return sheet;
    }
    const struct picture *picture = follow_charge(arena, timeline, WITHOUT_BANDS);
    if (lacks_columns) {
        sensor->columns =
            (struct sensor_extent){.active.value = usual_line_clocks(&picture->cycle)};
        sensor->outputs.value = 1;
    }
    if (lacks_rows) {
        sensor->rows = (struct sensor_extent){.active.value = shifted_rows(picture)};
    }
    *assumption =
        format_string(arena,
                      "the sheet does not give the sensor's %s, so it is drawn as %" PRId64
                      " by %" PRId64 " active pixels",
                      !lacks_rows      ? "columns"
                      : !lacks_columns ? "rows"
                                       : "size",
                      sensor->columns.active.value, sensor->rows.active.value);
    return sheet;
}

/* ---- Every line ---- */

/* The fields that read the picture out, and any after them in which its last rows leave. */
static struct interval drawn_fields(const struct picture *picture) {
    struct interval fields = picture->fields;
    for (size_t index = 0; index < picture->readouts.count; index++) {
        const int64_t time = min(picture->readouts.items[index].time, picture->cycle.duration - 1);
        fields.end = max(fields.end, (int64_t)place_at(&picture->cycle, time).run->field_index + 1);
    }
    return fields;
}

static bool run_is_in(const struct cycle_run *run, struct interval fields) {
    return (int64_t)run->field_index >= fields.first && (int64_t)run->field_index < fields.end;
}

/* Where the H clocks run slowly, the ADC samples each level several times. */
static const uint8_t *draw_line(uint8_t *pixels, const struct h_line *line, const uint8_t *video) {
    for (size_t index = 0; index < line->bursts.count; index++) {
        const struct h_burst *burst = &line->bursts.items[index];
        const uint8_t *levels = video + burst->clocks_before;
        if (burst->divider == 1) {
            memcpy(pixels + burst->start, levels, (size_t)(burst->end - burst->start));
        }
        for (int64_t pixel = burst->start; burst->divider > 1 && pixel < burst->end; pixel++) {
            pixels[pixel] = levels[(pixel - burst->start) / burst->divider];
        }
    }
    return video + line->clocks;
}

static struct gray_image size_of_lines(const struct picture *picture) {
    const struct interval fields = drawn_fields(picture);
    struct gray_image size = {0};
    for (size_t index = 0; index < picture->cycle.runs.count; index++) {
        const struct cycle_run *run = &picture->cycle.runs.items[index];
        if (run_is_in(run, fields)) {
            size.width = max(size.width, run->line_length);
            size.height += run->run->line_count;
        }
    }
    return size;
}

static struct gray_image draw_lines(struct arena *arena, const struct picture *picture,
                                    const uint8_t *video) {
    const struct interval fields = drawn_fields(picture);
    const struct gray_image size = size_of_lines(picture);
    const struct gray_image image = black_image(arena, size.width, size.height);
    int64_t row = 0;
    for (size_t index = 0; index < picture->cycle.runs.count; index++) {
        const struct cycle_run *run = &picture->cycle.runs.items[index];
        const uint8_t *levels = video + run->clocks_before;
        for (int64_t line = 0; run_is_in(run, fields) && line < run->run->line_count; line++) {
            levels = draw_line(image_row(&image, row++), &run->h[line % 2], levels);
        }
    }
    return image;
}

/* ---- The picture alone ---- */

static int compare_rows(const struct readout *left, const struct readout *right) {
    const int64_t order = left->wanted.first != right->wanted.first
                              ? left->wanted.first - right->wanted.first
                              : left->wanted.last - right->wanted.last;
    return (order > 0) - (order < 0);
}

static int compare_readouts(const void *left, const void *right) {
    const struct readout *first = left;
    const struct readout *second = right;
    const int order = compare_rows(first, second);
    return order != 0 ? order : (first->time > second->time) - (first->time < second->time);
}

struct woven {
    struct readout *readouts;
    size_t count;
};

/* In the order of the sensor's rows. Rows that a cycle reads twice are drawn once. */
static struct woven weave(struct arena *arena, const struct picture *picture) {
    const size_t count = picture->readouts.count;
    struct woven woven = {NEW_ARRAY(arena, struct readout, count + 1), 0};
    for (size_t index = 0; index < count; index++) {
        woven.readouts[index] = picture->readouts.items[index];
    }
    qsort(woven.readouts, count, sizeof *woven.readouts, compare_readouts);
    for (size_t index = 0; index < count; index++) {
        if (index == 0 ||
            compare_rows(&woven.readouts[woven.count - 1], &woven.readouts[index]) != 0) {
            woven.readouts[woven.count++] = woven.readouts[index];
        }
    }
    return woven;
}

static void crop_row(uint8_t *pixel, int64_t step, const struct picture *picture,
                     const struct readout *readout, const uint8_t *video) {
    const struct interval active = picture->geometry.active_columns;
    const int64_t clocks = picture->cycle.clocks;
    for (int64_t column = active.first; column < active.end;) {
        const int64_t clock = floor_modulo(readout->clock + column, clocks);
        const int64_t count = min(active.end - column, clocks - clock);
        if (step == 1) {
            memcpy(pixel, video + clock, (size_t)count);
        }
        for (int64_t index = 0; step != 1 && index < count; index++) {
            pixel[-index] = video[clock + index];
        }
        pixel += step * count;
        column += count;
    }
}

/* A mode that reads no row gives a black picture of the size that was wanted. */
static struct gray_image draw_cropped(struct arena *arena, const struct timeline *timeline,
                                      const struct picture *picture,
                                      const struct gray_image *scene) {
    const struct woven woven = weave(arena, picture);
    const int64_t wanted = max(picture->wanted_rows.end - picture->wanted_rows.first, 1);
    const struct gray_image image =
        black_image(arena, scene->width, woven.count > 0 ? (int64_t)woven.count : wanted);
    for (int64_t output = max(picture->sheet->sensor.outputs.value, 1); output-- > 0;) {
        const uint8_t *video = sensor_video(arena, timeline, picture, scene, output);
        for (size_t row = 0; row < woven.count; row++) {
            crop_row(image_row(&image, (int64_t)row) + output * (image.width - 1),
                     output == 0 ? 1 : -1, picture, &woven.readouts[row], video);
        }
    }
    return image;
}

/* ---- The whole ---- */

static const char *refuse_sensor(struct arena *arena, const struct sensor *sensor) {
    const int64_t width = extent_total(&sensor->columns);
    const int64_t height = extent_total(&sensor->rows);
    return image_size_fits(width, height)
               ? NULL
               : format_string(arena,
                               "the sensor is %" PRId64 " by %" PRId64
                               " pixels, and the most that can be drawn is %s",
                               width, height, describe_image_limits(arena));
}

static const char *refuse_cycle(struct arena *arena, const struct picture *picture) {
    const struct gray_image size = size_of_lines(picture);
    const int64_t pixels = max(picture->cycle.duration, size.width * size.height);
    if (picture->cycle.has_external_hblk) {
        return "HBLK comes from outside the chip, so the sheet does not say when the pixels leave "
               "the sensor; to draw it, write its ranges in place of 'external'";
    }
    return pixels <= MAX_DRAWN_PIXELS
               ? NULL
               : format_string(arena,
                               "its lines take %" PRId64
                               " pixel clocks, and the most that can be drawn is %d million",
                               pixels, MAX_DRAWN_PIXELS / 1000000);
}

struct simulated_picture simulate(struct arena *arena, const struct simulation *simulation) {
    struct simulated_picture result = {0};
    struct sheet *sheet = with_sensor_size(arena, simulation->timeline, &result.assumption);
    result.refusal = refuse_sensor(arena, &sheet->sensor);
    if (result.refusal) {
        return result;
    }
    struct timeline timeline = sheet->implied_field
                                   ? *with_field(arena, sheet, simulation->timeline->mode)
                                   : *simulation->timeline;
    timeline.sheet = sheet;
    const struct picture *picture = follow_charge(arena, &timeline, WITH_EVERY_READOUT);
    result.refusal = refuse_cycle(arena, picture);
    if (result.refusal) {
        return result;
    }
    const int64_t width = sheet->sensor.columns.active.value;
    const int64_t height = sheet->sensor.rows.active.value;
    const struct gray_image scene = simulation->scene
                                        ? stretch_scene(arena, simulation->scene, width, height)
                                        : test_chart(arena, width, height);
    result.image =
        simulation->crop
            ? draw_cropped(arena, &timeline, picture, &scene)
            : draw_lines(arena, picture, sensor_video(arena, &timeline, picture, &scene, 0));
    return result;
}
