/* Random cameras that break no rule, as numbers that a test can spoil before they become a sheet.
 */
#pragma once

#include "tests/harness/harness.h"

/* What the generator knows of a chip, from its datasheet. */
struct target {
    const char *name;
    int64_t max_khz;
    int64_t spacing_ps; /* From SHP to SHD. */
    int64_t inhibit;
    unsigned features;
};

enum feature {
    HAS_CLAMP = 1 << 0, /* And regions. */
    HAS_VERTICAL = 1 << 1,
    HAS_SEQUENCES =
        1 << 2 /* Starts, odd lines, sweeps and the zones in which nothing may toggle. */
};

struct camera {
    const struct target *target;
    int64_t khz, shp, dout;
    int64_t length, hblk[2], clpob[2];
    int64_t active, black, rows;
    int64_t step; /* Between the shift's eight edges; the pattern is nine steps long. */
    bool backwards, left_open;
    int64_t start, repeat, odd_repeat;
    int64_t lines, second_region, third_region, sweep_repeat;
    int64_t gate_line, gate[2], min_gate, substrate[2];
};

extern const struct target targets[5];

struct camera random_camera(struct dice *dice, const struct target *target);
/* The pixel of the last V edge in a line. */
int64_t shift_end(const struct camera *camera);
const char *camera_sheet(const struct camera *camera);
