/* The generator of camera.h. */
#include "tests/analysis/check/camera.h"

#include <inttypes.h>

#define N "%" PRId64

const struct target targets[5] = {
    {"ad9925", 36000, 12500, 18, HAS_CLAMP | HAS_VERTICAL | HAS_SEQUENCES},
    {"ad9937", 12000, 33340, 0, HAS_CLAMP | HAS_VERTICAL},
    {"ad9848", 20000, 20000, 0, HAS_CLAMP},
    {"ad9849", 30000, 13000, 0, HAS_CLAMP},
    {"ad9940", 56000, 7400, 0, 0},
};

int64_t shift_end(const struct camera *camera) {
    return camera->start + (9 * max(camera->repeat, camera->odd_repeat) - 1) * camera->step;
}

struct camera random_camera(struct dice *dice, const struct target *target) {
    const bool sequences = target->features & HAS_SEQUENCES;
    struct camera camera = {.target = target, .shp = 24};
    camera.khz = roll(dice, target->max_khz / 2, target->max_khz);
    camera.dout = roll(dice, 12, 47);
    camera.step = roll(dice, 2, 12);
    camera.start = sequences ? roll(dice, 0, 40) : 0;
    camera.repeat = roll(dice, 1, 3);
    camera.odd_repeat = sequences ? roll(dice, 1, 4) : camera.repeat;
    camera.hblk[0] = 1;
    camera.hblk[1] = shift_end(&camera) + roll(dice, 1, 20);

    camera.black = roll(dice, 20, 60);
    camera.active = roll(dice, 400, 1200);
    camera.length = camera.hblk[1] + camera.black + camera.active - 1;
    camera.clpob[0] = camera.hblk[1] + roll(dice, 0, camera.black - 20);
    camera.clpob[1] = roll(dice, camera.clpob[0] + 20, camera.hblk[1] + camera.black);

    camera.lines = roll(dice, 60, 250);
    camera.second_region = roll(dice, 2, 10);
    camera.third_region = roll(dice, camera.second_region + 1, camera.lines - 1);
    camera.rows = roll(dice, 20, camera.lines - camera.second_region);
    camera.sweep_repeat = roll(dice, 1, camera.second_region * 400 / (9 * camera.step));
    camera.gate_line = camera.second_region;
    camera.min_gate = roll(dice, 10, 60);
    camera.gate[0] = camera.hblk[1] + roll(dice, 0, 200);
    camera.gate[1] = camera.gate[0] + camera.min_gate + roll(dice, 0, 40);
    camera.substrate[0] = roll(dice, 1, 50);
    camera.substrate[1] = camera.substrate[0] + roll(dice, 10, 50);
    return camera;
}

static void add_vertical(struct text *sheet, const struct camera *camera) {
    /* Backwards is the same wave with V1 and V4 swapped, and V2 and V3. */
    const int flip = camera->backwards;
    text_format(sheet,
                "const S = " N ";\n"
                "pattern shift {\n length = 9 * S;\n V%d = high 3 * S..%s;\n"
                " V%d = low 2 * S..5 * S;\n V%d = low 4 * S..7 * S;\n V%d = high S..6 * S;\n}\n",
                camera->step, flip ? 4 : 1, camera->left_open ? "" : "8 * S", 2 + flip, 3 - flip,
                flip ? 1 : 4);
    text_format(sheet, "substrate { pulse = " N ".." N "; }\nsensor { min_gate = " N "px; }\n",
                camera->substrate[0], camera->substrate[1], camera->min_gate);
}

static void add_field(struct text *sheet, const struct camera *camera) {
    const unsigned features = camera->target->features;
    if (features & HAS_SEQUENCES) {
        text_format(sheet, "line dump { length = 500; pattern = shift; repeat = " N "; }\n",
                    camera->sweep_repeat);
    }
    text_format(sheet,
                "sensor { rows { active = " N "; } }\n"
                "field frame {\n length = " N ";\n region { %s }\n"
                " region { start = " N "; line = video; }\n"
                " region { start = " N "; line = video; }\n",
                camera->rows, camera->lines,
                features & HAS_SEQUENCES ? "line = dump; sweep = on;" : "line = video;",
                camera->second_region, camera->third_region);
    if (features & HAS_VERTICAL) {
        text_format(sheet, " gate { at = " N "; V3 = " N ".." N "; }\n", camera->gate_line,
                    camera->gate[0], camera->gate[1]);
    }
    text_add(sheet, "}\n");
}

const char *camera_sheet(const struct camera *camera) {
    const unsigned features = camera->target->features;
    struct text sheet = {.arena = test_arena()};
    text_format(&sheet,
                "clock { pixel = " N "kHz; }\nhorizontal { shp = " N "; }\n"
                "sensor { columns { black_front = " N "; active = " N "; } }\n"
                "line video {\n length = " N ";\n hblk = " N ".." N ";\n",
                camera->khz, camera->shp, camera->black, camera->active, camera->length,
                camera->hblk[0], camera->hblk[1]);
    if (features & HAS_CLAMP) {
        text_format(&sheet, " clpob = " N ".." N ";\n", camera->clpob[0], camera->clpob[1]);
    }
    if (features & HAS_VERTICAL) {
        text_format(&sheet, " pattern = shift;\n repeat = " N ";\n", camera->repeat);
    }
    if (features & HAS_SEQUENCES) {
        text_format(&sheet, " start = " N ";\n", camera->start);
    }
    if (camera->odd_repeat != camera->repeat) {
        text_format(&sheet, " odd { repeat = " N "; }\n", camera->odd_repeat);
    }
    text_add(&sheet, "}\n");
    if (features & HAS_SEQUENCES) {
        text_format(&sheet, "horizontal { dout = " N "; }\n", camera->dout);
    }
    if (features & HAS_VERTICAL) {
        add_vertical(&sheet, camera);
    }
    if (features & HAS_CLAMP) {
        add_field(&sheet, camera);
    }
    return text_string(&sheet);
}
