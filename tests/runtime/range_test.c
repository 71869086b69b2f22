/* The camera's calls over their whole ranges, against the compiler. */
#include "tests/harness/random/camera.h"
#include "tests/runtime/rig.h"

#include "compiler/front/shutter/search.h"
#include "compiler/model/chip/scale.h"

#include <inttypes.h>
#include <string.h>

#define REFUSED (-1)

static const char *with_clock(const char *path, const char *clock) {
    return format_string(test_arena(), "const CLOCK = %s;\n%s", clock,
                         read_file(source_path(path)).bytes);
}

/* ---- Exposure and period ---- */

struct exposure_sweep {
    struct rig *rig;
    const struct sheet *sheet; /* With the period that is running. */
    size_t mode;
    size_t changes;
};

static int64_t runtimes_exposure(const struct exposure_sweep *sweep, int64_t microseconds) {
    rewind_recorder(sweep->rig->recorder);
    const int error = ccdt_set_exposure(&sweep->rig->camera, (uint32_t)microseconds);
    return error != 0 ? REFUSED : (int64_t)sweep->rig->camera.exposure_us;
}

static int64_t gate_to_gate(struct arena *arena, const struct sheet *sheet,
                            const struct mode *mode) {
    const struct gate_cycle cycle = cycle_of(arena, sheet->chip, mode);
    return cycle.intervals.count > 0 ? plain_choice(&cycle.intervals.items[0], 0).exposure : 0;
}

static void expect_compilers_exposure(const struct exposure_sweep *sweep, int64_t microseconds) {
    struct arena arena = {0};
    const struct mode *mode = sweep->sheet->modes.items[sweep->mode];
    const struct compilation compilation = compile_with_plan(
        &arena, sweep->sheet, (struct shutter){.mode = reference_to(&mode->heading, NO_SPAN)},
        microseconds, STAGE_CHECK);
    const struct shutter *plan = asked_plan_of(&compilation);
    const int64_t wanted =
        plan == NULL || plan->schedule.triggered ? REFUSED : microseconds_of_plan(&compilation);
    const int64_t obtained = runtimes_exposure(sweep, microseconds);
    /* How far a request may pass the longest exposure is settled for the mode's own period. */
    const int64_t longest = microseconds_in(sweep->sheet, gate_to_gate(&arena, sweep->sheet, mode));
    const bool is_margin =
        sweep->rig->camera.added_lines > 0 && microseconds > longest &&
        microseconds <= longest + microseconds_in(sweep->sheet, longest_line(mode)) &&
        min(obtained, wanted) == REFUSED && max(obtained, wanted) == longest;
    arena_release(&arena);
    cr_assert(obtained == wanted || is_margin,
              "%" PRId64 " us gives %" PRId64 ", not %" PRId64 ", in mode %zu with %" PRIu32
              " more lines, of\n%s",
              microseconds, obtained, wanted, sweep->mode, sweep->rig->camera.added_lines,
              sweep->rig->text);
}

/* Asks the compiler on both sides of each change between two inputs, but only of one in `one_in`
 * unless it is to or from a refusal. */
static void find_changes(struct exposure_sweep *sweep, int64_t low, int64_t high, size_t one_in) {
    const int64_t below = runtimes_exposure(sweep, low);
    const int64_t above = runtimes_exposure(sweep, high);
    if (below != above && high > low + 1) {
        find_changes(sweep, low, (low + high) / 2, one_in);
        find_changes(sweep, (low + high) / 2, high, one_in);
    } else if (below != above &&
               (sweep->changes++ % one_in == 0 || below == REFUSED || above == REFUSED)) {
        expect_compilers_exposure(sweep, low);
        expect_compilers_exposure(sweep, high);
    }
}

/* Gives the number of changes. */
static size_t sweep_exposures(struct rig *rig, size_t mode, int64_t added_lines, size_t one_in) {
    struct exposure_sweep sweep = {rig, longer_sheet(rig, mode, added_lines), mode, 0};
    const int64_t period =
        microseconds_in(sweep.sheet, mode_duration(sweep.sheet->modes.items[mode]));
    const struct compilation checked = compile_sheet(
        test_arena(), sweep.sheet, &(struct sheet_options){.stop_after = STAGE_CHECK});
    cr_assert_eq(ccdt_set_mode(&rig->camera, (int)mode), 0);
    if (checked.diagnostics->errors > 0 ||
        (added_lines > 0 && ccdt_set_period(&rig->camera, (uint32_t)period) != 0)) {
        return 0;
    }
    cr_assert_eq(rig->camera.period_us, period);
    const int64_t step = period / 40 + 1;
    for (int64_t low = 0; low < 2 * period; low += step) {
        find_changes(&sweep, low, low + step, one_in);
        if (low / step % 10 == 5) {
            expect_compilers_exposure(&sweep, low);
        }
    }
    cr_expect_eq(runtimes_exposure(&sweep, UINT32_MAX), REFUSED);
    return sweep.changes;
}

Test(range, exposure_is_the_compilers_at_any_period) {
    /* Clocks that give ties, a small fraction, and one that 32 bits cannot hold. */
    const char *const clocks[] = {"20MHz", "315MHz / 11", "28.636363635MHz"};
    const int64_t added_lines[] = {0, 1, 37};
    for (size_t index = 0; index < COUNT_OF(clocks); index++) {
        struct rig *rig =
            new_rig(with_clock("tests/runtime/uneven.inc.tdl", clocks[index]), "ad9925");
        for (size_t mode = 0; mode < 4; mode++) {
            cr_expect_gt(sweep_exposures(rig, mode, added_lines[index], 1), 10);
        }
        cr_expect_eq(sweep_exposures(rig, 4, added_lines[index], 1), 0);
    }
}

Test(range, exposure_ends_where_the_chip_can_count_no_more_pulses) {
    struct rig *rig = new_rig(with_clock("tests/runtime/uneven.inc.tdl", "20MHz"), "ad9925");
    /* From gate to gate there are then 4060 lines of 1010 pixels and 4020 of 500. */
    struct exposure_sweep sweep = {rig, longer_sheet(rig, 3, 4000), 3, 0};
    cr_assert_eq(ccdt_set_mode(&rig->camera, 3) || ccdt_set_period(&rig->camera, 305530), 0);
    find_changes(&sweep, 1, 305530, 500);
    cr_expect_eq(sweep.changes, 4096);
}

Test(range, exposure_is_the_compilers_on_random_cameras) {
    size_t changes = 0;
    for (uint64_t seed = 1; seed <= seed_count(16); seed++) {
        const struct camera *camera =
            random_camera(profile_of(seed % 3 ? "ad9925" : "ad9937"), seed);
        struct rig *rig = new_rig(camera_sheet(camera), NULL);
        for (size_t mode = 0; mode < rig->compilation.sheet->modes.count; mode++) {
            changes += sweep_exposures(rig, mode, (int64_t)((seed + mode) % 3 * 2), 8);
        }
    }
    cr_expect_gt(changes, 100);
}

Test(range, period_is_the_nearest_line_up_to_the_chips_longest_field) {
    /* A line is 62.5 us, and the field has 1068 of the 4095 that the chip can count. */
    struct rig *rig = new_rig(read_file(source_path("tests/data/icx285.tdl")).bytes, NULL);
    for (uint32_t asked = 66000; asked < 257000; asked += asked % 1000 < 130 ? 1 : 290) {
        const uint32_t lines = (4 * asked + 125) / 250;
        rewind_recorder(rig->recorder);
        const int error = ccdt_set_period(&rig->camera, asked);
        cr_assert_eq(error, lines >= 1068 && lines <= 4095 ? 0 : CCDT_ERROR_RANGE, "%u", asked);
        cr_assert(error != 0 || rig->camera.period_us == (125 * lines + 1) / 2, "%u", asked);
    }
    cr_expect_eq(ccdt_set_period(&rig->camera, 255968), 0);
    cr_expect_eq(ccdt_set_period(&rig->camera, 255969), CCDT_ERROR_RANGE);
    cr_expect_eq(ccdt_set_period(&rig->camera, 66719), 0);
    cr_expect_eq(ccdt_set_period(&rig->camera, 66718), CCDT_ERROR_RANGE);
    cr_expect_eq(ccdt_set_period(&rig->camera, UINT32_MAX), CCDT_ERROR_RANGE);
}

/* ---- Gain and black level ---- */

static const struct registers *registers_after(const struct rig *rig, const char *steps) {
    struct program whole = {.kind = PROGRAM_INIT};
    add_frames(&whole, steps);
    const struct programs programs = {.chip = rig->compilation.sheet->chip, .list = {&whole, 1, 1}};
    const struct configuration *configuration =
        replay_programs(test_arena(), &programs, &backend_of(programs.chip)->port,
                        diagnostics_create(test_arena(), "steps"));
    cr_assert_not_null(configuration, "the chip refuses:\n%s", steps);
    return configuration->base;
}

static void sweep_level(struct rig *rig, const char *name, int64_t per_unit,
                        int (*set)(struct ccdt_camera *camera, int32_t value)) {
    const struct chip *chip = rig->compilation.sheet->chip;
    const struct chip_property *property = chip_property(chip, "afe", name);
    const char *sent_before = "";
    int32_t code_before = INT32_MIN;
    for (int32_t value = -500; value < 5000; value++) {
        int32_t code = 0;
        const bool exists = property != NULL &&
                            scale_nearest(&property->scale, rational_make(value, per_unit), &code);
        rewind_recorder(rig->recorder);
        cr_assert_eq(set(&rig->camera, value), exists ? 0 : CCDT_ERROR_RANGE, "%s: %s %d",
                     chip->name, name, value);
        const char *sent = text_string(&rig->recorder->steps);
        if (exists && (code != code_before || !same_string(sent, sent_before))) {
            cr_assert_eq(registers_get(registers_after(rig, sent), NAMED(property->field->name)),
                         code & field_ones(property->field), "%s: %s %d", chip->name, name, value);
            sent_before = arena_string(test_arena(), sent, strlen(sent));
            code_before = code;
        }
    }
}

Test(range, levels_are_the_compilers_on_every_chip) {
    for (const struct chip *const *chip = builtin_chips; *chip != NULL; chip++) {
        struct rig *rig = new_rig(read_file(source_path(EVERY_CHIP_SHEET)).bytes, (*chip)->name);
        sweep_level(rig, "gain", 100, ccdt_set_gain);
        sweep_level(rig, "black_level", 1, ccdt_set_black_level);
    }
}

/* ---- Stills ---- */

static int64_t count_waits(const char *steps) {
    int64_t count = 0;
    for (const char *line = steps; *line != '\0'; line = strchr(line, '\n') + 1) {
        count += starts_with(line, "action wait_vd");
    }
    return count;
}

/* A trigger's fields are all written before the first wait for VD. */
static void expect_compilers_registers(struct rig *rig, const struct compilation *wanted,
                                       const char *where) {
    const struct chip *chip = wanted->sheet->chip;
    const struct backend *backend = backend_of(chip);
    const struct program_state *state = configuration_state(wanted->configuration, PROGRAM_SHUTTER,
                                                            wanted->sheet->shutters.count - 1);
    const char *steps = text_string(&rig->recorder->steps);
    const struct registers *sent = registers_after(
        rig, arena_string(test_arena(), steps, (size_t)(strstr(steps, "action wait_vd") - steps)));
    const struct operand_field count = {.field = backend->pulse_count_field};
    for (const struct operand_field *next = &count; next->field != NULL;
         next = next == &count ? backend->plan_fields : next + 1) {
        const struct field_name name = NAMED(next->field);
        if (registers_has(state_first(state), name) && registers_has(sent, name)) {
            cr_assert_eq(registers_get(sent, name), registers_get(state_first(state), name),
                         "%s is %" PRId64 ", not %" PRId64 ", %s", next->field,
                         registers_get(sent, name), registers_get(state_first(state), name), where);
        }
    }
    int64_t waits = 0;
    for (size_t batch = 0; batch < state->batches.count; batch++) {
        waits += state->batches.items[batch].fields_waited;
    }
    cr_assert(waits == 0 || waits == count_waits(steps), "%" PRId64 " waits, not %" PRId64 ", %s",
              count_waits(steps), waits, where);
}

/* Gives whether the plan can have that exposure. The compiler is given a plan that takes one
 * picture, if the chip can, by a VSUB pulse that moves nothing else. */
static bool expect_compilers_still(struct rig *rig, size_t index, int64_t microseconds) {
    struct arena arena = {0};
    const struct sheet *sheet = rig->compilation.sheet;
    struct shutter plan = *sheet->shutters.items[index];
    if (chip_count(sheet->chip, "max_held_fields") > 0 && plan.vsub.value == VSUB_OFF) {
        plan.vsub.value = VSUB_FROM_READOUT;
        plan.keep_vsub.value = 1;
    }
    struct sheet alone = *sheet;
    alone.field_pulse.pin.value = PULSE_NOWHERE;
    const struct compilation wanted =
        compile_with_plan(&arena, &alone, plan, microseconds, STAGE_LOWER);
    const char *where = format_string(&arena, "for plan '%s' at %" PRId64 " us, of\n%s",
                                      plan.heading.name, microseconds, rig->text);
    const bool builds = asked_plan_of(&wanted) != NULL;
    rewind_recorder(rig->recorder);
    const int error = ccdt_take(&rig->camera, (int)index, (uint32_t)microseconds);
    cr_assert_eq(error, builds ? 0 : CCDT_ERROR_RANGE, "%d %s", error, where);
    if (builds) {
        cr_assert_eq(rig->camera.still_us, microseconds_of_plan(&wanted), "%u, not %" PRId64 ", %s",
                     rig->camera.still_us, microseconds_of_plan(&wanted), where);
        cr_assert_eq(rig->camera.still_held_fields, asked_plan_of(&wanted)->schedule.held_fields,
                     "%s", where);
        expect_compilers_registers(rig, &wanted, where);
    }
    arena_release(&arena);
    return builds;
}

/* Tries exposures under two lines, within a few fields, and up to the chip's longest. Gives how
 * many of them build. */
static size_t sample_stills(struct rig *rig, size_t plan, struct dice *dice, int samples) {
    const struct sheet *sheet = rig->compilation.sheet;
    const struct mode *mode = mode_of(sheet->shutters.items[plan]->mode);
    const int64_t cycle = microseconds_in(sheet, mode_duration(mode));
    const int64_t longest = cycle * 4097 / (int64_t)mode->fields.count;
    size_t built = 0;
    for (int sample = 0; sample < samples; sample++) {
        const int64_t microseconds = sample % 20 == 18  ? roll(dice, 1, longest)
                                     : sample % 20 == 9 ? longest - roll(dice, 0, 2 * cycle)
                                     : sample % 4 == 0  ? roll(dice, 1, cycle / 8 + 1)
                                                        : roll(dice, 1, 3 * cycle);
        built += expect_compilers_still(rig, plan, microseconds);
    }
    return built;
}

Test(range, stills_of_every_kind_are_the_compilers) {
    const char *const clocks[] = {"1MHz", "315MHz / 11"};
    struct dice dice = {1};
    for (size_t index = 0; index < COUNT_OF(clocks); index++) {
        struct rig *rig = new_rig(with_clock("tests/runtime/stills.inc.tdl", clocks[index]), NULL);
        for (size_t plan = 0; plan < rig->compilation.sheet->shutters.count; plan++) {
            cr_expect_gt(sample_stills(rig, plan, &dice, (int)seed_count(40)), 10, "plan %zu",
                         plan);
        }
    }
}

Test(range, a_full_frames_stills_are_the_compilers) {
    struct rig *rig = new_rig(read_file(source_path("tests/runtime/full-frame.tdl")).bytes, NULL);
    struct dice dice = {2};
    for (size_t plan = 0; plan < 2; plan++) {
        cr_expect_gt(sample_stills(rig, plan, &dice, 100), 50);
    }
}

Test(range, a_still_reaches_from_a_line_to_4096_fields) {
    struct rig *rig = new_rig(read_file(source_path("tests/data/icx285.tdl")).bytes, NULL);
    cr_expect(expect_compilers_still(rig, 0, 63));
    cr_expect(expect_compilers_still(rig, 0, INT64_C(4096) * 66750));
    cr_expect_eq(rig->camera.still_held_fields, 4095);
    cr_expect_not(expect_compilers_still(rig, 0, 4096 * 66750 + 63));
    cr_expect_eq(ccdt_take(&rig->camera, 0, UINT32_MAX), CCDT_ERROR_RANGE);
    cr_expect_eq(ccdt_take(&rig->camera, 0, 0), CCDT_ERROR_RANGE);

    /* The gate is in line 1, so only the 1067th pulse falls in the next field. */
    cr_expect(expect_compilers_still(rig, 0, 66750 + 84) && rig->camera.still_assumed);
    cr_expect(expect_compilers_still(rig, 0, 66750 + 146) && !rig->camera.still_assumed);
}

Test(range, stills_are_the_compilers_on_random_cameras) {
    size_t built = 0;
    for (uint64_t seed = 1; seed <= seed_count(24); seed++) {
        const struct camera *camera =
            random_camera(profile_of(seed % 4 ? "ad9925" : "ad9937"), seed);
        struct dice dice = {seed};
        if (camera->plan.given && !camera->half_lines) {
            built += sample_stills(new_rig(camera_sheet(camera), NULL), 0, &dice, 20);
        }
    }
    cr_expect_gt(built, 50);
}
