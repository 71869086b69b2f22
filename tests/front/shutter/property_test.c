/* Seeded random cameras. The planner's answer is held against every schedule that there is, each
 * measured on its own timeline. */
#include "compiler/front/shutter/plan.h"
#include "tests/harness/random/draw.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { CAMERA_SEEDS = 40, TRIES = 60, MAX_PULSES = 45, MAX_HELD = 8 };

struct planned_camera {
    const char *text;
    struct sheet *sheet;
    struct shutter *shutter;
    int64_t cycle;
};

/* A random AD9925 camera without its plans. Its first mode gets a cycle of one or two fields, and
 * its substrate pulse may lie on either side of the gate's end. */
static const char *sheet_without_plans(struct dice *dice) {
    struct profile profile = *profile_of("ad9925");
    profile.longest_line = 500;
    profile.long_line = 0;
    struct camera *camera = random_camera(&profile, (uint64_t)roll(dice, 0, INT32_MAX));
    camera->plan.given = camera->half_lines = false;
    camera->other_plans = camera->settings = NULL;
    camera->pulse = rising(dice, 2, 1, LAST_TOGGLE, 1);
    camera->mshut_delay = pick(dice, 0, 900);
    struct test_mode *mode = &camera->modes[0];
    mode->count = pick(dice, 1, 2);
    mode->fields[1] = pick(dice, 0, camera->field_count - 1);
    mode->masked_gates = 0;
    return camera_sheet(camera);
}

static struct planned_camera camera_with(struct dice *dice, const char *plan) {
    struct planned_camera camera = {.text = sheet_without_plans(dice)};
    camera.sheet = (struct sheet *)build_text(camera.text, "ad9925").sheet;
    camera.shutter = NEW(test_arena(), struct shutter);
    const struct mode *mode = camera.sheet->modes.items[0];
    camera.shutter->heading.name = "s";
    camera.shutter->mode = reference_to(&mode->heading, NO_SPAN);
    camera.shutter->precise.value = strstr(plan, "precise") != NULL;
    camera.shutter->mechanical.value = strstr(plan, "mechanical") != NULL;
    camera.sheet->has_mechanical_plan = camera.shutter->mechanical.value != 0;
    if (strstr(plan, "readout") != NULL) {
        camera.shutter->readout = reference_to(&camera.sheet->modes.items[1]->heading, NO_SPAN);
    }
    LIST_PUSH(test_arena(), camera.sheet->shutters, camera.shutter);
    camera.cycle = mode_duration(mode);
    return camera;
}

/* False if the exposure is refused. */
static bool ask(const struct planned_camera *camera, struct rational pixels) {
    struct arena scratch = {0};
    camera->shutter->heading.faulty = false;
    camera->shutter->exposure.value = pixels;
    *camera->shutter = plan_shutter(test_arena(), camera->sheet, camera->shutter,
                                    diagnostics_create(&scratch, "test"))
                           .shutter;
    arena_release(&scratch);
    return !camera->shutter->heading.faulty;
}

static int64_t measured(const struct planned_camera *camera) {
    struct arena scratch = {0};
    int64_t exposure = measure_exposure(unfold_shutter(&scratch, camera->sheet, camera->shutter));
    arena_release(&scratch);
    return exposure;
}

static bool same_schedule(const struct schedule *left, const struct schedule *right) {
    return left->triggered == right->triggered && left->pulses == right->pulses &&
           left->held_fields == right->held_fields && waveform_equal(&left->extra, &right->extra) &&
           memcmp(&left->close, &right->close, sizeof left->close) == 0;
}

/* The setter's choice as plan.h words it, or -1. */
static int64_t table_choice(const struct exposure_table *table, struct rational asked) {
    int64_t best = -1;
    struct rational least = table->tolerance;
    for (size_t index = 0; index < table->runs.count; index++) {
        const struct exposure_run *run = &table->runs.items[index];
        for (int64_t step = 0; step < run->count; step++) {
            struct rational exposure = rational_whole(run->first_exposure - step * run->step);
            struct rational distance = rational_absolute(rational_subtract(exposure, asked));
            if (rational_compare(distance, least) < (best < 0 ? 1 : 0)) {
                least = distance;
                best = run->first_pulses + step;
            }
        }
    }
    bool inside = rational_compare(asked, table->shortest) >= 0 &&
                  rational_compare(asked, table->longest) <= 0;
    return inside ? best : -1;
}

Test(random_plans, the_table_agrees_with_the_planner) {
    for (uint64_t seed = 1; seed <= CAMERA_SEEDS; seed++) {
        struct dice dice = {seed};
        struct planned_camera camera = camera_with(&dice, "");
        struct exposure_table table =
            mode_exposures(test_arena(), camera.sheet, camera.sheet->modes.items[0]);
        for (int64_t halves = 0; halves < 2 * camera.cycle + 2000; halves += roll(&dice, 1, 70)) {
            struct rational asked = rational_make(halves, 2);
            bool met = ask(&camera, asked) && !camera.shutter->schedule.triggered;
            int64_t pulses = met ? camera.shutter->schedule.pulses : -1;
            if (table_choice(&table, asked) != pulses) {
                cr_assert_fail("%" PRId64 "/2 px: the planner takes %" PRId64 "\n%s", halves,
                               pulses, camera.text);
            }
        }
    }
}

Test(random_plans, the_exposure_measured_plans_to_the_same_schedule) {
    const char *const plans[] = {"",           "precise",           "readout", "precise readout",
                                 "mechanical", "mechanical readout"};
    int64_t met = 0;
    for (uint64_t seed = 1; seed <= (uint64_t)2 * CAMERA_SEEDS; seed++) {
        struct dice dice = {seed};
        struct planned_camera camera = camera_with(&dice, plans[seed % COUNT_OF(plans)]);
        for (int attempt = 0; attempt < TRIES; attempt++) {
            int64_t asked = roll(&dice, 1, 3 * camera.cycle);
            if (!ask(&camera, rational_whole(asked))) {
                continue;
            }
            met++;
            struct schedule first = camera.shutter->schedule;
            int64_t exposure = measured(&camera);
            bool is_near = llabs(exposure - asked) <= (camera.shutter->mechanical.value ? 0 : 500);
            if (!is_near || !ask(&camera, rational_whole(exposure)) ||
                !same_schedule(&first, &camera.shutter->schedule)) {
                cr_assert_fail("seed %" PRIu64 ": %" PRId64 " px gives %" PRId64 "\n%s", seed,
                               asked, exposure, camera.text);
            }
        }
    }
    cr_expect_gt(met, 2 * CAMERA_SEEDS * TRIES * 3 / 4);
}

Test(random_plans, no_schedule_is_nearer_than_the_one_planned) {
    for (uint64_t seed = 1; seed <= CAMERA_SEEDS / 4; seed++) {
        struct dice dice = {seed};
        struct planned_camera camera = camera_with(&dice, "readout");
        /* Pulses that a gate line cuts off give the exposure of the last that it does not. */
        int64_t exposures[MAX_HELD * MAX_PULSES];
        for (size_t index = 0; index < COUNT_OF(exposures); index++) {
            camera.shutter->schedule =
                (struct schedule){.triggered = true,
                                  .pulses = (int64_t)index % MAX_PULSES,
                                  .held_fields = (int64_t)index / MAX_PULSES};
            exposures[index] = measured(&camera);
        }
        for (int attempt = 0; attempt < 4 * TRIES; attempt++) {
            int64_t asked = roll(&dice, 500, 2 * camera.cycle);
            int64_t least = INT64_MAX;
            for (size_t index = 0; index < COUNT_OF(exposures); index++) {
                least = min(least, llabs(exposures[index] - asked));
            }
            bool met = ask(&camera, rational_whole(asked));
            if (met ? llabs(measured(&camera) - asked) != least : least < 200) {
                cr_assert_fail("%" PRId64 " px can be met within %" PRId64 "\n%s", asked, least,
                               camera.text);
            }
        }
    }
}
