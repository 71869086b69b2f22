/* A random valid sheet is quiet; with one planted fault, it gets one message, of that rule. */
#include "tests/harness/random/draw.h"

#include <stdlib.h>
#include <string.h>

enum { SEEDS = 12 };

/* What a chip must have for a fault to be planted in its sheet. */
enum need { ANY_CHIP, HAS_CLAMP, HAS_VERTICAL, HAS_SEQUENCES };

#define VIDEO (camera->lines[0])
#define FRAME (camera->fields[0])
#define STEP (camera->patterns[0].length / 9)

static bool has(const struct profile *profile, enum need need) {
    return need == ANY_CHIP || (need == HAS_CLAMP && profile->max_regions > 1) ||
           (need == HAS_VERTICAL && profile->v_pins > 0) || profile->family == FAMILY_AD9925;
}

static int first_column(const struct camera *camera) {
    return VIDEO.hblk[0].at[1];
}

static void end_hblk(struct camera *camera, int pixel) {
    VIDEO.hblk[0].at[1] = VIDEO.hblk[1].at[1] = pixel;
}

static struct wave gate_pulse(const struct camera *camera) {
    return FRAME.gate_pins[OUT_GATE_V3A - OUT_GATE_V1];
}

static void move_gate(struct camera *camera, int start, int end) {
    FRAME.gate_pins[OUT_GATE_V3A - OUT_GATE_V1] = FRAME.gate_pins[OUT_GATE_V3B - OUT_GATE_V1] =
        (struct wave){.count = 2, .at = {start, end}};
}

#define PLANT(name) static void name(struct camera *camera, struct dice *dice)

PLANT(fast_clock) {
    camera->khz = camera->profile->max_khz + pick(dice, 1, 50000);
}

PLANT(close_samples) {
    /* The most steps that are still too few. */
    const int per_pixel = steps_per_pixel(camera->profile);
    const int steps =
        (int)(((int64_t)camera->profile->sample_spacing_ps * camera->khz * per_pixel - 1) /
              1000000000);
    camera->sensor.shp = per_pixel - pick(dice, 1, steps);
}

PLANT(hblk_backwards) {
    end_hblk(camera, pick(dice, 0, VIDEO.hblk[0].at[0]));
}

PLANT(clpob_backwards) {
    VIDEO.clpob.at[1] = VIDEO.clpob.at[0] - pick(dice, 0, 10);
}

PLANT(regions_out_of_order) {
    FRAME.starts[2] =
        pick(dice, 0, 1) ? pick(dice, 1, FRAME.starts[1]) : FRAME.length + pick(dice, 0, 5);
}

PLANT(hblk_past_the_end) {
    end_hblk(camera, VIDEO.length + pick(dice, 0, 200));
}

PLANT(too_many_repetitions) {
    VIDEO.repeat[1] = VIDEO.length / (9 * STEP) + pick(dice, 2, 50);
}

PLANT(late_clpob) {
    VIDEO.clpob.at[1] = VIDEO.length - pick(dice, 1, 18);
}

PLANT(late_start) {
    VIDEO.repeat[1] = VIDEO.repeat[0];
    VIDEO.start += VIDEO.length - pick(dice, 1, 18) - shift_end(camera);
    move_gate(camera, 1, 1 + camera->sensor.min_gate);
}

PLANT(late_substrate) {
    camera->pulse.at[1] = (int)max(VIDEO.length, 500) - pick(dice, 1, 18);
}

PLANT(substrate_at_zero) {
    (void)dice;
    camera->pulse.at[0] = 0;
}

PLANT(long_sweep) {
    camera->lines[1].repeat[0] = FRAME.starts[1] * 500 / (9 * STEP) + pick(dice, 2, 900);
}

PLANT(early_gate) {
    move_gate(camera, VIDEO.start + pick(dice, 1, 7 * STEP - 1), gate_pulse(camera).at[1]);
}

PLANT(gate_outside_the_field) {
    FRAME.gate = FRAME.length + pick(dice, 0, 4);
}

PLANT(dout_after_shd) {
    camera->sensor.dout = pick(dice, 0, 11);
}

PLANT(narrow_clamp) {
    VIDEO.clpob.at[1] = VIDEO.clpob.at[0] + pick(dice, 2, 19);
}

PLANT(clamp_on_the_picture) {
    VIDEO.clpob.at[1] = first_column(camera) + camera->sensor.black_columns + pick(dice, 1, 100);
}

PLANT(short_line) {
    VIDEO.length -= pick(dice, 1, 20);
}

PLANT(short_field) {
    camera->sensor.rows = 4 * FRAME.length + pick(dice, 1, 100);
}

PLANT(short_gate) {
    const int start = gate_pulse(camera).at[0];
    move_gate(camera, start, start + pick(dice, 1, camera->sensor.min_gate - 1));
}

PLANT(phases_swapped) {
    (void)dice;
    const struct test_pattern forwards = camera->patterns[0];
    for (int pin = 0; pin < 4; pin++) {
        camera->patterns[0].v[pin] = forwards.v[3 - pin];
    }
}

PLANT(phase_left_high) {
    (void)dice;
    camera->patterns[0].v[0].count = 1;
}

PLANT(short_hblk) {
    const int early = first_column(camera) - shift_end(camera) + pick(dice, 0, STEP - 1);
    end_hblk(camera, first_column(camera) - early);
    VIDEO.clpob.at[0] -= early;
    VIDEO.clpob.at[1] -= early;
}

static const struct fault {
    void (*plant)(struct camera *camera, struct dice *dice);
    enum rule rule;
    enum need need;
} faults[] = {
    {fast_clock, RULE_CLOCK_LIMIT, ANY_CHIP},
    {close_samples, RULE_SAMPLE_SPACING, ANY_CHIP},
    {hblk_backwards, RULE_HBLK_ORDER, ANY_CHIP},
    {clpob_backwards, RULE_TOGGLE_ORDER, HAS_CLAMP},
    {regions_out_of_order, RULE_SCP_ORDER, HAS_CLAMP},
    {hblk_past_the_end, RULE_LINE_OVERRUN, ANY_CHIP},
    {too_many_repetitions, RULE_LINE_OVERRUN, HAS_SEQUENCES},
    {late_clpob, RULE_TOGGLE_INHIBIT, HAS_SEQUENCES},
    {late_start, RULE_TOGGLE_INHIBIT, HAS_SEQUENCES},
    {late_substrate, RULE_TOGGLE_INHIBIT, HAS_SEQUENCES},
    {substrate_at_zero, RULE_TOGGLE_ZERO, HAS_SEQUENCES},
    {long_sweep, RULE_SWEEP_OVERRUN, HAS_SEQUENCES},
    {early_gate, RULE_GATE_MASKED, HAS_VERTICAL},
    {gate_outside_the_field, RULE_OUT_OF_RANGE, HAS_VERTICAL},
    {dout_after_shd, RULE_DOUT_INHIBIT, HAS_SEQUENCES},
    {narrow_clamp, RULE_CLAMP_NARROW, HAS_CLAMP},
    {clamp_on_the_picture, RULE_CLAMP_NOT_BLACK, HAS_CLAMP},
    {short_line, RULE_SHORT_READOUT, ANY_CHIP},
    {short_field, RULE_SHORT_READOUT, HAS_CLAMP},
    {short_gate, RULE_SHORT_PULSE, HAS_VERTICAL},
    {phases_swapped, RULE_CHARGE_TRANSFER, HAS_VERTICAL},
    {phase_left_high, RULE_LEVEL_JUMP, HAS_VERTICAL},
    {short_hblk, RULE_SHIFT_OUTSIDE_HBLK, HAS_VERTICAL},
};

static struct compilation compile_camera(const struct camera *camera) {
    return compile_text(camera_sheet(camera), NULL);
}

static void plant_each_fault(const struct profile *profile) {
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        struct dice dice = {seed};
        const struct camera good = *random_working_camera(profile, seed);
        struct compilation compilation = compile_camera(&good);
        cr_assert_str_empty(messages_of(&compilation), "%s%s", camera_sheet(&good),
                            messages_of(&compilation));
        for (const struct fault *fault = faults; fault < faults + COUNT_OF(faults); fault++) {
            if (!has(profile, fault->need)) {
                continue;
            }
            struct camera camera = good;
            fault->plant(&camera, &dice);
            compilation = compile_camera(&camera);
            cr_expect(compilation.diagnostics->messages.count == 1 &&
                          count_rule(&compilation, fault->rule) == 1,
                      "expected one %s in:\n%s%s", rule_name(fault->rule), camera_sheet(&camera),
                      messages_of(&compilation));
        }
    }
}

Test(planted, ad9925) {
    plant_each_fault(profile_of("ad9925"));
}

Test(planted, ad9937) {
    plant_each_fault(profile_of("ad9937"));
}

Test(planted, ad9848) {
    plant_each_fault(profile_of("ad9848"));
}

Test(planted, ad9849) {
    plant_each_fault(profile_of("ad9849"));
}

Test(planted, ad9940) {
    plant_each_fault(profile_of("ad9940"));
}

Test(planted, ad9979) {
    plant_each_fault(profile_of("ad9979"));
}

/* In a camera that uses every feature, other messages may come with the one for the fault. */
static enum rule plant_in_ad9937(struct camera *camera, struct dice *dice, uint64_t which) {
    const int last = FRAME.region_count - 1;
    struct test_line *line = &camera->lines[FRAME.lines[0]];
    switch (which % 5) {
    case 0:
        line->hblk[0] = line->hblk[1] =
            (struct wave){.count = 4, .at = {0, pick(dice, 100, 150), 100, 180}};
        return RULE_HBLK_ORDER;
    case 1:
        FRAME.starts[last] = FRAME.length;
        return RULE_SCP_ORDER;
    case 2:
        line->clpob = (struct wave){.count = 2, .at = {100, pick(dice, 701, 4094)}};
        return RULE_LINE_OVERRUN;
    case 3:
        FRAME.lines[last] = MAX_LINES - 1;
        camera->lines[MAX_LINES - 1] = *line;
        line->pblk = (struct wave){.count = 2, .at = {1, 2}};
        return RULE_UNSUPPORTED;
    default:
        for (camera->mode_count = 1; camera->mode_count < 3; camera->mode_count++) {
            camera->modes[camera->mode_count] = camera->modes[camera->mode_count - 1];
            camera->modes[camera->mode_count].vd.at[1]++;
        }
        return RULE_CAPACITY;
    }
}

Test(planted, among_all_the_features_of_the_ad9937) {
    for (uint64_t seed = 0, planted = 0; planted < 100; seed++) {
        struct camera *camera = random_camera(profile_of("ad9937"), seed);
        if (FRAME.region_count < 2) {
            continue;
        }
        camera->plan.given = false;
        camera->other_plans = NULL;
        const enum rule rule = plant_in_ad9937(camera, &(struct dice){seed}, planted++);
        const struct compilation compilation = compile_camera(camera);
        cr_assert(count_rule(&compilation, rule) > 0 && !compilation.programs, "%s%s",
                  camera_sheet(camera), messages_of(&compilation));
    }
}

static size_t errors_in(const struct camera *camera) {
    return compile_camera(camera).diagnostics->errors;
}

/* Puts the number that the help gives after `words` into `*value`: that must end the error, and
 * one step further `towards_fault` must not. False if the help does not offer it. */
static bool follow_help(struct camera *camera, const char *words, int *value, int towards_fault) {
    const struct compilation compilation = compile_camera(camera);
    const char *offer = strstr(messages_of(&compilation), words);
    if (!offer) {
        return false;
    }
    const int planted = *value;
    *value = (int)strtol(offer + strlen(words), NULL, 10);
    cr_expect_eq(errors_in(camera), 0, "%s%s", camera_sheet(camera), messages_of(&compilation));
    *value += towards_fault;
    cr_expect_gt(errors_in(camera), 0, "%s%s", camera_sheet(camera), messages_of(&compilation));
    *value = planted;
    return true;
}

Test(help, gives_the_nearest_number_that_passes) {
    size_t longer_lines = 0;
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        struct dice dice = {seed};
        const struct camera good = *random_working_camera(profile_of("ad9925"), seed);
        struct camera camera = good;
        too_many_repetitions(&camera, &dice);
        move_gate(&camera, 1, 2);
        cr_expect(follow_help(&camera, "make its repeat at most ", &camera.lines[0].repeat[1], 1));
        longer_lines +=
            follow_help(&camera, "make the line at least ", &camera.lines[0].length, -1);

        camera = good;
        late_start(&camera, &dice);
        cr_expect(follow_help(&camera, "start the pattern by pixel ", &camera.lines[0].start, 1));

        camera = good;
        long_sweep(&camera, &dice);
        camera.fields[0].starts[2] = 900;
        camera.fields[0].length = 1000;
        camera.fields[0].gate = 999;
        cr_expect(follow_help(&camera, "make its repeat at most ", &camera.lines[1].repeat[0], 1));
        cr_expect(
            follow_help(&camera, "give the region at least ", &camera.fields[0].starts[1], -1));

        camera = good;
        close_samples(&camera, &dice);
        cr_expect(follow_help(&camera, "move shp back to step ", &camera.sensor.shp, 1));
    }
    cr_expect_gt(longer_lines, 0);
}
