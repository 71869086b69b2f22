/* A random valid sheet is quiet; with one planted fault, it gets one message, of that rule. */
#include "tests/analysis/check/camera.h"

#include <stdlib.h>
#include <string.h>

enum { SEEDS = 12 };

#define PLANT(name) static void name(struct camera *camera, struct dice *dice)

PLANT(fast_clock) {
    camera->khz = camera->target->max_khz + roll(dice, 1, 50000);
}

PLANT(close_samples) {
    /* The most steps that are still too few. */
    const int64_t steps = (camera->target->spacing_ps * camera->khz * 48 - 1) / 1000000000;
    camera->shp = 48 - roll(dice, 1, steps);
}

PLANT(hblk_backwards) {
    camera->hblk[1] = roll(dice, 0, camera->hblk[0]);
}

PLANT(clpob_backwards) {
    camera->clpob[1] = camera->clpob[0] - roll(dice, 0, 10);
}

PLANT(regions_out_of_order) {
    camera->third_region =
        roll(dice, 0, 1) ? roll(dice, 1, camera->second_region) : camera->lines + roll(dice, 0, 5);
}

PLANT(hblk_past_the_end) {
    camera->hblk[1] = camera->length + roll(dice, 0, 200);
}

PLANT(too_many_repetitions) {
    camera->odd_repeat = camera->length / (9 * camera->step) + roll(dice, 2, 50);
}

PLANT(late_clpob) {
    camera->clpob[1] = camera->length - roll(dice, 1, 18);
}

PLANT(late_start) {
    camera->odd_repeat = camera->repeat;
    camera->start += camera->length - roll(dice, 1, 18) - shift_end(camera);
    camera->gate[0] = 1;
    camera->gate[1] = 1 + camera->min_gate;
}

PLANT(late_substrate) {
    camera->substrate[1] = max(camera->length, 500) - roll(dice, 1, 18);
}

PLANT(substrate_at_zero) {
    (void)dice;
    camera->substrate[0] = 0;
}

PLANT(long_sweep) {
    camera->sweep_repeat = camera->second_region * 500 / (9 * camera->step) + roll(dice, 2, 900);
}

PLANT(early_gate) {
    camera->gate[0] = camera->start + roll(dice, 1, 7 * camera->step - 1);
}

PLANT(gate_outside_the_field) {
    camera->gate_line = camera->lines + roll(dice, 0, 4);
}

PLANT(dout_after_shd) {
    camera->dout = roll(dice, 0, 11);
}

PLANT(narrow_clamp) {
    camera->clpob[1] = camera->clpob[0] + roll(dice, 2, 19);
}

PLANT(clamp_on_the_picture) {
    camera->clpob[1] = camera->hblk[1] + camera->black + roll(dice, 1, 100);
}

PLANT(short_line) {
    camera->length -= roll(dice, 1, 20);
}

PLANT(short_field) {
    camera->rows = 4 * camera->lines + roll(dice, 1, 100);
}

PLANT(short_gate) {
    camera->gate[1] = camera->gate[0] + roll(dice, 1, camera->min_gate - 1);
}

PLANT(phases_swapped) {
    (void)dice;
    camera->backwards = true;
}

PLANT(phase_left_high) {
    (void)dice;
    camera->left_open = true;
}

PLANT(short_hblk) {
    const int64_t early = camera->hblk[1] - shift_end(camera) + roll(dice, 0, camera->step - 1);
    camera->hblk[1] -= early;
    camera->clpob[0] -= early;
    camera->clpob[1] -= early;
}

static const struct fault {
    void (*plant)(struct camera *camera, struct dice *dice);
    enum rule rule;
    unsigned needs;
} faults[] = {
    {fast_clock, RULE_CLOCK_LIMIT, 0},
    {close_samples, RULE_SAMPLE_SPACING, 0},
    {hblk_backwards, RULE_HBLK_ORDER, 0},
    {clpob_backwards, RULE_TOGGLE_ORDER, HAS_CLAMP},
    {regions_out_of_order, RULE_SCP_ORDER, HAS_CLAMP},
    {hblk_past_the_end, RULE_LINE_OVERRUN, 0},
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
    {short_line, RULE_SHORT_READOUT, 0},
    {short_field, RULE_SHORT_READOUT, HAS_CLAMP},
    {short_gate, RULE_SHORT_PULSE, HAS_VERTICAL},
    {phases_swapped, RULE_CHARGE_TRANSFER, HAS_VERTICAL},
    {phase_left_high, RULE_LEVEL_JUMP, HAS_VERTICAL},
    {short_hblk, RULE_SHIFT_OUTSIDE_HBLK, HAS_VERTICAL},
};

static struct compilation compile_camera(const struct camera *camera) {
    return compile_text(camera_sheet(camera), camera->target->name);
}

static void plant_each_fault(const struct target *target) {
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        struct dice dice = {seed};
        const struct camera good = random_camera(&dice, target);
        struct compilation compilation = compile_camera(&good);
        cr_assert_str_empty(messages_of(&compilation), "%s%s", camera_sheet(&good),
                            messages_of(&compilation));
        for (const struct fault *fault = faults; fault < faults + COUNT_OF(faults); fault++) {
            if (fault->needs & ~target->features) {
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
    plant_each_fault(&targets[0]);
}

Test(planted, ad9937) {
    plant_each_fault(&targets[1]);
}

Test(planted, ad9848) {
    plant_each_fault(&targets[2]);
}

Test(planted, ad9849) {
    plant_each_fault(&targets[3]);
}

Test(planted, ad9940) {
    plant_each_fault(&targets[4]);
}

static size_t errors_in(const struct camera *camera) {
    return compile_camera(camera).diagnostics->errors;
}

/* Puts the number that the help gives after `words` into `*value`: that must end the error, and
 * one step further `towards_fault` must not. False if the help does not offer it. */
static bool follow_help(struct camera *camera, const char *words, int64_t *value,
                        int64_t towards_fault) {
    const struct compilation compilation = compile_camera(camera);
    const char *offer = strstr(messages_of(&compilation), words);
    if (!offer) {
        return false;
    }
    const int64_t planted = *value;
    *value = strtoll(offer + strlen(words), NULL, 10);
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
        const struct camera good = random_camera(&dice, &targets[0]);
        struct camera camera = good;
        too_many_repetitions(&camera, &dice);
        camera.gate[0] = 1;
        camera.gate[1] = 2;
        cr_expect(follow_help(&camera, "make its repeat at most ", &camera.odd_repeat, 1));
        longer_lines += follow_help(&camera, "make the line at least ", &camera.length, -1);

        camera = good;
        late_start(&camera, &dice);
        cr_expect(follow_help(&camera, "start the pattern by pixel ", &camera.start, 1));

        camera = good;
        long_sweep(&camera, &dice);
        camera.third_region = 900;
        camera.gate_line = camera.lines = 1000;
        camera.gate_line--;
        cr_expect(follow_help(&camera, "make its repeat at most ", &camera.sweep_repeat, 1));
        cr_expect(follow_help(&camera, "give the region at least ", &camera.second_region, -1));

        camera = good;
        close_samples(&camera, &dice);
        cr_expect(follow_help(&camera, "move shp back to step ", &camera.shp, 1));
    }
    cr_expect_gt(longer_lines, 0);
}
