/* Draws a camera that would take pictures from a four-phase sensor. */
#include "tests/harness/random/draw.h"

static struct wave range(int from, int to) {
    return (struct wave){.count = 2, .at = {from, to}};
}

int shift_end(const struct camera *camera) {
    const struct test_line *line = &camera->lines[0];
    const int step = camera->patterns[0].length / 9;
    return line->start + (9 * (int)max(line->repeat[0], line->repeat[1]) - 1) * step;
}

static struct test_pattern shift_pattern(int step) {
    struct test_pattern pattern = {.pin_count = 4,
                                   .length = 9 * step,
                                   .v78_length = NONE,
                                   .v = {range(3 * step, 8 * step), range(2 * step, 5 * step),
                                         range(4 * step, 7 * step), range(step, 6 * step)}};
    pattern.v[1].start = pattern.v[2].start = true;
    return pattern;
}

static void draw_video_line(struct dice *dice, struct camera *camera) {
    const bool is_ad9925 = camera->profile->family == FAMILY_AD9925;
    struct test_sensor *sensor = &camera->sensor;
    struct test_line *line = &camera->lines[0];
    camera->patterns[0] = shift_pattern(pick(dice, 2, 12));
    camera->patterns[0].pin_count = camera->profile->v_pins > 0 ? 4 : 0;
    *line = (struct test_line){.pattern = camera->profile->v_pins > 0 ? 0 : NONE,
                               .v78_start = NONE,
                               .v78_repeat = {NONE, NONE},
                               .memory = NONE};
    line->start = is_ad9925 ? pick(dice, 0, 40) : 0;
    line->repeat[0] = pick(dice, 1, 3);
    line->repeat[1] = is_ad9925 ? pick(dice, 1, 4) : line->repeat[0];
    const int first_column = shift_end(camera) + pick(dice, 1, 20);
    line->hblk[0] = line->hblk[1] = range(1, first_column);
    sensor->black_columns = pick(dice, 20, 60);
    sensor->active_columns = pick(dice, 400, 1200);
    line->length = first_column + sensor->black_columns + sensor->active_columns - 1;
    if (camera->profile->family != FAMILY_AD9940) {
        line->clpob = rising(dice, 2, first_column, first_column + sensor->black_columns, 20);
    }
}

static void draw_field(struct dice *dice, struct camera *camera) {
    struct test_field *field = &camera->fields[camera->field_count++];
    *field = (struct test_field){.region_count = 3, .last_line = NONE, .gate = NONE, .again = NONE};
    field->length = pick(dice, 60, 250);
    field->starts[1] = pick(dice, 2, 10);
    field->starts[2] = pick(dice, field->starts[1] + 1, field->length - 1);
    camera->sensor.rows = pick(dice, 20, field->length - field->starts[1]);
    if (camera->profile->family == FAMILY_AD9925) {
        const int repeat = pick(dice, 1, field->starts[1] * 400 / camera->patterns[0].length);
        camera->lines[1] = (struct test_line){.length = 500,
                                              .repeat = {repeat, NONE},
                                              .sweep = true,
                                              .v78_start = NONE,
                                              .v78_repeat = {NONE, NONE},
                                              .memory = NONE};
        field->lines[0] = 1;
        camera->sensor.dout = pick(dice, 12, 47);
    }
    if (camera->profile->v_pins > 0) {
        camera->sensor.min_gate = pick(dice, 10, 60);
        const int start = camera->lines[0].hblk[0].at[1] + pick(dice, 0, 200);
        field->gate = field->starts[1];
        field->gate_pins[OUT_GATE_V3A - OUT_GATE_V1] =
            field->gate_pins[OUT_GATE_V3B - OUT_GATE_V1] =
                range(start, start + camera->sensor.min_gate + pick(dice, 0, 40));
        camera->pulse = rising(dice, 2, 1, 20, 10); /* Before any active column. */
    }
}

struct camera *random_working_camera(const struct profile *profile, uint64_t seed) {
    struct dice *dice = &(struct dice){seed};
    struct camera *camera = NEW(test_arena(), struct camera);
    camera->profile = profile;
    camera->khz = pick(dice, profile->max_khz / 2, profile->max_khz);
    camera->sensor = (struct test_sensor){.shp = steps_per_pixel(profile) / 2, .dout = NONE};
    draw_video_line(dice, camera);
    if (profile->max_regions > 1) {
        draw_field(dice, camera);
    }
    return camera;
}
