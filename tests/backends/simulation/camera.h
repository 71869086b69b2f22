/* A random camera in the test's own numbers. From them come a sheet, and the edges that the sheet
 * asks for; ccdtc has no part in either. */
#pragma once

#include "tests/backends/simulation/recording.h"

enum family { FAMILY_AD9925, FAMILY_AD9937, FAMILY_AD984X, FAMILY_AD9940 };

enum { LINE_KINDS = 4, FIELD_KINDS = 3, MAX_REGIONS = 7, GATE_PINS = 8, NONE = -1 };

struct wave {
    bool start;
    int count;
    int at[6];
};

struct test_pattern {
    struct wave v[8];
    int length;
    int v78_length;
};

struct test_memory {
    struct wave lm;
    int length;
    int special_start;
};

struct test_line {
    int length;
    bool has_pattern;
    struct test_pattern pattern;
    int start;
    int repeat[2]; /* Even, odd. */
    int v78_start;
    int v78_repeat[2];
    struct wave mask;
    struct wave hold;
    bool v78_hold;
    bool sweep; /* These two go for every region that has the line. */
    int multiplier;
    struct wave hblk[2];
    bool h1_high;
    struct wave clpob;
    struct wave pblk;
    struct wave clpdm;
    int memory; /* Or NONE. */
    int memory_repeat;
    bool special_h;
};

struct test_field {
    int length;
    int last_line;
    int region_count;
    int starts[MAX_REGIONS];
    int lines[MAX_REGIONS];
    int gate; /* Or NONE, as may be the next. */
    int again;
    struct wave gate_pins[GATE_PINS]; /* From PIN_GATE_V1 on. */
    bool has_second;
    struct test_pattern second;
    int second_start;
    struct wave pblk_lines; /* These two may wrap. */
    struct wave hblk_lines;
};

struct test_mode {
    int count;
    int fields[4];
    struct wave hd;
    struct wave vd;
};

/* It runs on mode 0, which has one field; mode 1 may read it out. */
struct test_plan {
    int pulses;
    struct wave extra;
    int held_fields;
    bool readout;
    int close_early; /* Pixels from the blades' shutting to the readout, or NONE. */
    struct wave strobe;
    int vsub_field; /* 0, that of the readout, or NONE. */
    int vsub_line;
};

struct camera {
    enum family family;
    bool retime;
    int line_count;
    struct test_line lines[LINE_KINDS];
    int field_count;
    struct test_field fields[FIELD_KINDS];
    int mode_count;
    struct test_mode modes[2];
    struct wave clamp_skip;
    struct test_memory memories[2];
    struct wave memory_starts;
    struct wave pulse; /* No toggles in a camera that has no plan. */
    int suppress;
    int mshut_delay;
    struct test_plan plan;
};

struct camera *random_camera(enum family family, uint64_t seed);
const char *camera_sheet(const struct camera *camera);

bool wave_at(const struct wave *wave, int position);
const struct test_line *line_in(const struct camera *camera, const struct test_field *field,
                                int line);
int length_in(const struct camera *camera, const struct test_field *field, int line);
/* Pixels from a field's start to that of a line, which may be the one after its last. */
int start_in(const struct camera *camera, const struct test_field *field, int line);
int last_gate(const struct test_field *field);
bool plan_is_triggered(const struct camera *camera);
/* The fields that a plan's recording has, and each of them. */
int plan_field_count(const struct camera *camera);
const struct test_field *plan_field(const struct camera *camera, int index);
/* In pixels from the plan's start. */
int exposure_begins(const struct camera *camera);
int exposure_ends(const struct camera *camera);

/* The V pins in one line of a field, as bits from PIN_V1. */
uint32_t *asked_v_pins(const struct camera *camera, const struct test_field *field, int line);
struct recording asked_mode(const struct camera *camera, int mode);
struct recording asked_plan(const struct camera *camera);
