/* A seeded random camera in the tests' own numbers. From them come a sheet, and the levels that the
 * sheet asks of every pin; ccdtc has no part in either. A test may change the numbers first. */
#pragma once

#include "tests/harness/models/recording.h"

enum family { FAMILY_AD9925, FAMILY_AD9937, FAMILY_AD984X, FAMILY_AD9940, FAMILY_AD9979 };

/* What the generator knows of a chip, from its datasheet. */
struct profile {
    const char *chip;
    enum family family;
    int min_khz;
    int max_khz;
    int sample_spacing_ps; /* The least from SHP to SHD. */
    int v_pins;
    unsigned gate_pins; /* A bit for each, from OUT_GATE_V1 on. */
    int max_regions;
    int max_fields;
    int max_modes;
    int longest_line; /* In pixels, but for a rare line of `long_line` or a little more. */
    int long_line;
    /* Statements that move no recorded pin, of which a sheet gets about half. "<a|b>" stands for
     * either text, and "<1:9>" for a number in that range. */
    const char *const *settings;
};

extern const struct profile profiles[6];
const struct profile *profile_of(const char *chip);

static inline int steps_per_pixel(const struct profile *profile) {
    return profile->family == FAMILY_AD9979 ? 64 : 48;
}

enum { MAX_PATTERNS = 4, MAX_LINES = 36, MAX_FIELDS = 6, MAX_MODES = 4, MAX_REGIONS = 12 };
enum { GATE_PINS = 8, NONE = -1 };

/* A level that flips at each of its toggles. */
struct wave {
    bool start;
    bool open; /* A first toggle at 0 is left out of the sheet, as in "..20". */
    int count;
    int at[40];
};

/* Here and in a line, a number for V7 and V8 may be NONE, to follow the one for the other pins. */
struct test_pattern {
    int pin_count; /* 0 if there is no pattern. */
    struct wave v[8];
    int length; /* 0 leaves it out of the sheet. */
    int v78_length;
};

struct test_memory {
    struct wave lm;
    int length;
    int special_start;
};

struct test_line {
    int length;  /* 0 if there is no line. */
    int pattern; /* Or NONE. */
    int start;
    int repeat[2]; /* Even, odd. In a working camera the odd may be NONE, to follow. */
    int v78_start;
    int v78_repeat[2];
    struct wave mask;
    struct wave hold;
    bool frees_v78; /* From its holds. */
    bool sweep;     /* These two go for every region that has the line. */
    int multiplier;
    struct wave hblk[2];
    bool h1_high[2]; /* In the first range of HBLK, and in those after it. */
    struct wave clpob;
    struct wave pblk;
    struct wave clpdm;
    int memory; /* Or NONE. */
    int memory_repeat;
    struct wave memory_starts;
    bool special_h;
    const char *settings; /* Or NULL, as for a mode and for the camera. */
};

struct test_field {
    int length;
    int last_line; /* Or NONE, as may be `gate` and `again`. */
    int region_count;
    int starts[MAX_REGIONS];
    int lines[MAX_REGIONS];
    int gate;
    int again;
    struct wave gate_pins[GATE_PINS];
    struct test_pattern second;
    int second_start;
    struct wave pblk_lines; /* These two may wrap. */
    struct wave hblk_lines;
    bool h1_high;           /* In `hblk_lines`. */
    struct wave clamp_skip; /* Ranges of lines, as is the next. */
    struct wave pblk_skip;
};

struct test_mode {
    int count;
    int fields[7];
    struct wave hd;
    struct wave vd;
    unsigned masked_gates;
    const char *settings;
};

/* It runs on mode 0, which has one field; mode 1 may read it out. */
struct test_plan {
    bool given;
    int pulses;
    struct wave extra;
    int held_fields;
    bool readout;
    int close_early; /* Pixels from the blades' shutting to the readout, or NONE. */
    struct wave strobe;
    int vsub_field; /* That of the last pulse or of the readout, or NONE. */
    bool vsub_from_readout;
    int vsub_line;
};

/* What only a working camera says. */
struct test_sensor {
    int shp;
    int dout;
    int black_columns;
    int active_columns;
    int rows;
    int min_gate;
};

struct camera {
    const struct profile *profile;
    int khz;
    const char *settings;
    bool slave;
    bool half_lines;
    bool vsub_taken; /* By the field pulse. */
    bool retime;
    struct test_sensor sensor;
    struct test_pattern patterns[MAX_PATTERNS];
    struct test_line lines[MAX_LINES];
    int field_count;
    struct test_field fields[MAX_FIELDS];
    int mode_count;
    struct test_mode modes[MAX_MODES];
    struct wave clamp_skip; /* Ranges of lines; or with `start` set, single lines. */
    int memory_count;
    struct test_memory memories[2];
    struct wave pulse; /* The substrate's. */
    int suppress;
    bool has_blades; /* Some plan is mechanical. */
    int mshut_delay;
    struct test_plan plan;
    /* More plans, as text. They ask for an exposure and leave the schedule to ccdtc. */
    const char *other_plans;
};

/* Between them these use every feature of the chip. Each builds, though it would move no sensor's
 * charge. */
struct camera *random_camera(const struct profile *profile, uint64_t seed);
/* One that would take pictures, and so gets no warning either. Its line 0 reads a row out with
 * pattern 0, whose eight edges are a ninth of its length apart. An AD9925 first sweeps with line 1.
 */
struct camera *random_working_camera(const struct profile *profile, uint64_t seed);
/* The pixel of the last V edge in line 0 of a working camera. */
int shift_end(const struct camera *camera);

/* Its modes are mode0, mode1 and so on, and its plan is named "plan". */
const char *camera_sheet(const struct camera *camera);

const struct test_line *line_in(const struct camera *camera, const struct test_field *field,
                                int line);
int length_in(const struct camera *camera, const struct test_field *field, int line);
int last_gate(const struct test_field *field);
bool plan_is_triggered(const struct camera *camera);
/* The fields that a plan's recording has, and each of them. */
int plan_field_count(const struct camera *camera);
const struct test_field *plan_field(const struct camera *camera, int index);
/* In pixels. */
int plan_exposure(const struct camera *camera);

/* The V pins in one line of a field, as bits from OUT_V1. */
uint32_t *asked_v_pins(const struct camera *camera, const struct test_field *field, int line);
struct recording asked_mode(const struct camera *camera, int mode);
struct recording asked_plan(const struct camera *camera);
