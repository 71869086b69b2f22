/* Adds each row of the scene to the video at the H clock with which it leaves the sensor. Rows that
 * meet in either register leave with the same clocks, and so add up with nothing more to do. */
#include "compiler/tools/simulate/video.h"

#include "compiler/analysis/check/check.h"
#include "compiler/front/shutter/plan.h"
#include "compiler/model/timeline/trace.h"

#include <string.h>

struct video {
    struct arena *arena;
    const struct timeline *timeline;
    const struct picture *picture;
    uint8_t *levels;
    uint8_t *row; /* Room for one. */
};

static int64_t active_width(const struct video *video) {
    const struct interval active = video->picture->geometry.active_columns;
    return active.end - active.first;
}

/* ---- Exposure ---- */

/* The scene is lit to suit the mode's longest exposure, or the plan's if that is longer. Without a
 * mechanical shutter, the rows of a still go on gathering light until their own gate. */
static struct rational share_of_light(const struct video *video, const struct load *load) {
    const struct timeline *timeline = video->timeline;
    const struct shutter *plan = timeline->shutter;
    int64_t exposure = 1;
    int64_t lit_for = 1;
    if (plan && load->gate) {
        const struct load *first = video->picture->deliveries.items[0].load;
        exposure = max(measure_exposure(timeline), 1);
        lit_for = max(measure_exposure(outline_mode(video->arena, timeline->sheet, timeline->mode)),
                      exposure);
        if (plan->schedule.triggered && !plan->mechanical.value) {
            exposure += max(load->gate->end - first->gate->end, 0);
        }
    }
    return rational_make(exposure, lit_for);
}

/* ---- Rows ---- */

static uint8_t add_up_to_white(uint8_t level, uint8_t charge) {
    const uint8_t room = (uint8_t)(WHITE - level);
    return (uint8_t)(level + (charge < room ? charge : room));
}

/* A compiler turns a loop of fixed length into vector instructions. */
static void add_levels(uint8_t *restrict levels, const uint8_t *restrict charge, int64_t count) {
    enum { BLOCK = 16 };
    for (; count >= BLOCK; count -= BLOCK, levels += BLOCK, charge += BLOCK) {
        for (int64_t index = 0; index < BLOCK; index++) {
            levels[index] = add_up_to_white(levels[index], charge[index]);
        }
    }
    for (int64_t index = 0; index < count; index++) {
        levels[index] = add_up_to_white(levels[index], charge[index]);
    }
}

/* A row that runs past the cycle's end goes on at its start. */
static void add_row(struct video *video, int64_t time, const uint8_t *charge) {
    const struct cycle *cycle = &video->picture->cycle;
    int64_t clock = clocks_before(cycle, time) + video->picture->geometry.active_columns.first;
    for (int64_t left = active_width(video); left > 0;) {
        clock = floor_modulo(clock, cycle->clocks);
        const int64_t count = min(left, cycle->clocks - clock);
        add_levels(video->levels + clock, charge, count);
        charge += count;
        clock += count;
        left -= count;
    }
}

static const uint8_t *expose_row(struct video *video, const uint8_t *charge_of_level,
                                 const uint8_t *light) {
    uint8_t *charge = video->row;
    for (int64_t column = active_width(video); column-- > 0;) {
        charge[column] = charge_of_level[light[column]];
    }
    return charge;
}

static void add_load(struct video *video, const struct load *load, const struct gray_image *scene) {
    const struct picture *picture = video->picture;
    const struct geometry *geometry = &picture->geometry;
    const struct rational share = share_of_light(video, load);
    uint8_t charge_of_level[WHITE + 1];
    for (int64_t level = 0; level <= WHITE; level++) {
        charge_of_level[level] = (uint8_t)min(
            (level * share.numerator + share.denominator / 2) / share.denominator, WHITE);
    }
    for (int64_t row = geometry->active_rows.first; row < geometry->active_rows.end; row++) {
        const uint8_t *light = image_row(scene, row - geometry->active_rows.first);
        if (load->leads[row % geometry->gates.count] != NOT_GATED) {
            add_row(video,
                    shift_time(&picture->shifts, load->first_shift + stage_of(geometry, load, row)),
                    share.numerator == share.denominator
                        ? light
                        : expose_row(video, charge_of_level, light));
        }
    }
}

/* A sweep gathers the smear and dark charge of the whole V register, which this model otherwise
 * leaves out. Where the H clocks have not carried that away before a row comes, it is drawn white.
 */
static void add_swept_charge(struct video *video, const struct harm *harm) {
    const struct shifts *shifts = &video->picture->shifts;
    if (harm->kind == HARM_H_NOT_EMPTY &&
        run_of_shift(shifts, first_shift_from(shifts, harm->other_time))->swept) {
        memset(video->row, WHITE, (size_t)active_width(video));
        add_row(video, harm->other_time, video->row);
    }
}

static bool is_delivered(const struct picture *picture, const struct load *load) {
    bool found = false;
    for (size_t index = 0; index < picture->deliveries.count; index++) {
        found |= picture->deliveries.items[index].load == load;
    }
    return found;
}

static void add_deliveries(struct video *video, const struct gray_image *scene) {
    const struct picture *picture = video->picture;
    for (size_t index = 0; index < picture->deliveries.count; index++) {
        const struct delivery *delivery = &picture->deliveries.items[index];
        const struct load *older = delivery->load->older;
        add_load(video, delivery->load, scene);
        if (older && !is_delivered(picture, older)) {
            add_load(video, older, scene);
        }
        add_swept_charge(video, &delivery->mixing);
    }
}

/* ---- What the rows hold ---- */

static struct gray_image mirrored(struct arena *arena, const struct gray_image *scene,
                                  int64_t width) {
    const struct gray_image mirror = black_image(arena, width, scene->height);
    for (int64_t row = 0; row < scene->height; row++) {
        const uint8_t *last = image_row(scene, row) + scene->width - 1;
        uint8_t *to = image_row(&mirror, row);
        for (int64_t column = 0; column < width; column++) {
            to[column] = last[-column];
        }
    }
    return mirror;
}

/* Rows that have run together all hold their column's mean. */
static struct gray_image spilt(struct arena *arena, const struct gray_image *scene) {
    const struct gray_image streaks = black_image(arena, scene->width, scene->height);
    for (int64_t column = 0; column < scene->width; column++) {
        int64_t sum = 0;
        for (int64_t row = 0; row < scene->height; row++) {
            sum += image_row(scene, row)[column];
        }
        for (int64_t row = 0; row < scene->height; row++) {
            image_row(&streaks, row)[column] = (uint8_t)(sum / scene->height);
        }
    }
    return streaks;
}

/* ---- Pulses ---- */

static void paint_pulses(struct video *video, enum signal signal, int level) {
    const struct cycle *cycle = &video->picture->cycle;
    for (size_t index = 0; index < cycle->runs.count; index++) {
        const struct cycle_run *run = &cycle->runs.items[index];
        for (int64_t line = 0; line < run->run->line_count; line++) {
            const struct line_shape *shape = run_shape(run->run, run->run->first_line + line);
            const int64_t start = run->time + line * run->line_length;
            struct range pulse;
            for (size_t cursor = 0;
                 next_range(&shape->traces[signal], shape->length, &cursor, &pulse);) {
                const int64_t first = clocks_before(cycle, start + min(pulse.start, shape->length));
                const int64_t end = clocks_before(cycle, start + min(pulse.end, shape->length));
                memset(video->levels + first, level, (size_t)max(end - first, 0));
            }
        }
    }
}

const uint8_t *sensor_video(struct arena *arena, const struct timeline *timeline,
                            const struct picture *picture, const struct gray_image *scene,
                            int64_t output) {
    struct video video = {arena, timeline, picture,
                          NEW_ARRAY(arena, uint8_t, (size_t)picture->cycle.clocks + 1),
                          NEW_ARRAY(arena, uint8_t, (size_t)scene->width)};
    const struct transfer_fault *fault =
        picture->shifts.faults.count > 0 ? picture->shifts.faults.items : NULL;
    if (!clocks_give_video(arena, picture->sheet) || (fault && fault->kind != TRANSFER_SPILT)) {
        return video.levels;
    }
    struct gray_image light = output == 0 ? *scene : mirrored(arena, scene, active_width(&video));
    light = fault ? spilt(arena, &light) : light;
    add_deliveries(&video, &light);
    paint_pulses(&video, SIGNAL_SUBSTRATE, WHITE);
    paint_pulses(&video, SIGNAL_PBLK, 0);
    return video.levels;
}
