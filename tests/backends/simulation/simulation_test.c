/* Seeded random sheets build, and both the model of the chip and the timeline give, at every pixel,
 * the levels that the sheet asked for. SIMULATION_SEEDS in the environment runs more of them. */
#include "tests/backends/simulation/playback.h"
#include "tests/harness/bench.h"
#include "tests/harness/models/ad9925.h"
#include "tests/harness/random/draw.h"

#include <stdlib.h>

/* The first of the fields that began during a picture's program to be part of the picture. */
static size_t triggered_field(const struct model *model) {
    size_t index = 0;
    while (ad9925_of(model)->fields.items[index].phase != PHASE_TRIGGERED) {
        cr_assert_lt(++index, model->field_count);
    }
    return index;
}

/* Runs on until a program's writes have taken effect, and the next field begins a cycle. */
static void settle(struct model *model, size_t cycle) {
    for (int field = 0; field < 3 && model_status(model).counting; field++) {
        model_run_field(model);
    }
    for (size_t left = cycle - 1; left > 0 && ad9925_of(model)->field.place != (int)cycle - 1;
         left--) {
        model_run_field(model);
    }
}

/* Sends a program, and records the fields of its timeline. One that repeats is recorded in its
 * second cycle, since pulses and masks may run on from the end of one field into the next. */
static struct recording record_program(struct bench *bench, const char *title,
                                       const struct timeline *timeline) {
    struct model *model = bench->model;
    struct recording recording = {0};
    const size_t count = timeline->fields.count;
    model->recording = timeline->repeats ? NULL : &recording;
    play(bench, title);
    if (timeline->repeats) {
        settle(model, count);
    }
    const size_t skipped = timeline->repeats ? count : triggered_field(model);
    model->recording = &recording;
    while (recording.field_starts.count < skipped + count || model->line < model->line_count) {
        model_run_field(model);
    }
    model->recording = NULL;
    cr_assert_null(model->fault, "%s", model->fault);
    return recorded_fields(&recording, skipped, count);
}

/* The timeline has no level for H1, and it shows the HD and VD that a chip is only sent. It alone
 * has the second VD of a field that ends in a half line. */
static uint32_t unlike_timeline(const struct bench *bench) {
    const bool makes_sync = bench->compilation.sheet->sync.role.value == SYNC_MASTER;
    const bool half_lines = bench->compilation.sheet->sync.half_lines.value;
    return PIN_IF(true, OUT_H1_HIGH) | PIN_IF(!makes_sync, OUT_HD) |
           PIN_IF(!makes_sync || half_lines, OUT_VD);
}

static void assert_as_asked(struct bench *bench, const char *title, const struct timeline *timeline,
                            struct recording asked, const char *context) {
    assert_same_pins(asked, played(timeline), unlike_timeline(bench),
                     format_string(test_arena(), "the timeline, in %s of %s", title, context));
    assert_same_pins(asked, record_program(bench, title, timeline), 0,
                     format_string(test_arena(), "the chip, in %s of %s", title, context));
}

static void assert_as_timeline(struct bench *bench, const char *title,
                               const struct timeline *timeline, const char *context) {
    assert_same_pins(played(timeline), record_program(bench, title, timeline),
                     unlike_timeline(bench),
                     format_string(test_arena(), "the chip, in %s of %s", title, context));
}

/* The fields that a triggered plan's program steps through are those of its timeline. */
static void assert_same_fields(const struct model *model, const struct timeline *timeline) {
    const size_t first = triggered_field(model);
    cr_assert_geq(model->field_count, first + timeline->fields.count);
    for (size_t index = 0; index < timeline->fields.count; index++) {
        const struct field_timeline *field = timeline->fields.items[index];
        const struct ad9925_field *seen = &ad9925_of(model)->fields.items[first + index];
        cr_assert_eq(bits(ad9925_field_words(model, seen->slot)[4], 11, 0) +
                         is_turned(model, "field_length"),
                     field->field->length.value);
        cr_assert_eq(seen->phase == PHASE_HELD, field->held);
        cr_assert_eq(seen->hd_end, field->mode->sync.hd.toggles[1].at);
        cr_assert(field->held || !field->field->gate.at.origin.given ||
                  (seen->gate_override != NO_OVERRIDE) == field->mode->gates.origin.given);
    }
}

static void send_sync(struct model *model, const struct camera *camera, int mode, int place) {
    const struct test_field *field = &camera->fields[camera->modes[mode].fields[place]];
    int *lengths = NEW_ARRAY(test_arena(), int, (size_t)field->length);
    for (int line = 0; line < field->length; line++) {
        lengths[line] = length_in(camera, field, line);
    }
    model->wiring.line_count = field->length;
    model->wiring.line_lengths = lengths;
}

static void check_plans(struct bench *bench, const struct camera *camera, const char *context) {
    const struct sheet *sheet = bench->compilation.sheet;
    for (size_t index = 0; index < sheet->shutters.count; index++) {
        const struct shutter *plan = sheet->shutters.items[index];
        const struct timeline *timeline = unfold_shutter(test_arena(), sheet, plan);
        const char *title = format_string(test_arena(), "shutter.%s", plan->heading.name);
        if (index == 0) {
            assert_as_asked(bench, title, timeline, asked_plan(camera), context);
        } else if (timeline->repeats) {
            assert_as_timeline(bench, title, timeline, context);
        }
        if (!timeline->repeats) {
            play(bench, title);
            assert_same_fields(bench->model, timeline);
            model_run_field(bench->model);
        }
    }
}

static void check_camera(struct bench *bench, const struct camera *camera, const char *context) {
    const struct sheet *sheet = bench->compilation.sheet;
    for (int index = 0; index < camera->mode_count; index++) {
        const struct timeline *timeline =
            unfold_mode(test_arena(), sheet, sheet->modes.items[index]);
        const struct recording asked = asked_mode(camera, index);
        send_sync(bench->model, camera, index, 0);
        if (index == 0) {
            assert_as_asked(bench, "init", timeline, asked, context);
        }
        assert_as_asked(bench, format_string(test_arena(), "mode.mode%d", index), timeline, asked,
                        context);
    }
    check_plans(bench, camera, context);
    play(bench, "standby");
    play(bench, "wake");
    play(bench, "mode.mode0");
}

static void check_seed(const struct profile *profile, uint64_t seed) {
    const struct camera *camera = random_camera(profile, seed);
    const char *text = camera_sheet(camera);
    check_camera(power_up(text, NULL), camera,
                 format_string(test_arena(), "seed %d:\n%s", (int)seed, text));
}

static void check_chip(const char *chip, uint64_t first, uint64_t count) {
    const char *wanted = getenv("SIMULATION_SEEDS");
    count = wanted != NULL ? strtoull(wanted, NULL, 10) : count;
    for (uint64_t seed = first; seed < first + count; seed++) {
        check_seed(profile_of(chip), seed);
    }
}

Test(simulation, ad9925) {
    check_chip("ad9925", 1, 100);
}

Test(simulation, ad9937) {
    check_chip("ad9937", 1, 150);
}

Test(simulation, ad9848) {
    check_chip("ad9848", 1, 60);
}

Test(simulation, ad9849) {
    check_chip("ad9849", 100001, 60);
}

Test(simulation, ad9940) {
    check_chip("ad9940", 1, 30);
}

Test(simulation, ad9979) {
    check_chip("ad9979", 1, 60);
}

/* The board sends each field of a mode's cycle in turn. Gives what the chip makes of them. */
static struct recording record_cycle(struct model *model, const struct camera *camera, int mode) {
    struct recording recording = {0};
    model->recording = &recording;
    for (int place = 0; place < camera->modes[mode].count; place++) {
        send_sync(model, camera, mode, place);
        model_run_field(model);
    }
    model->recording = NULL;
    cr_assert_null(model->fault, "%s", model->fault);
    return recording;
}

/* Each mode is selected one field into the cycle of the mode before it. */
Test(simulation, the_ad9979_s_cycles_of_fields) {
    for (uint64_t seed = 1; seed <= 30; seed++) {
        struct dice dice = {seed};
        struct camera *camera = random_camera(profile_of("ad9979"), seed);
        for (struct test_mode *mode = camera->modes; mode < camera->modes + camera->mode_count;
             mode++) {
            for (const int count = pick(&dice, 2, 7); mode->count < count; mode->count++) {
                mode->fields[mode->count] = pick(&dice, 0, camera->field_count - 1);
            }
        }
        const char *text = camera_sheet(camera);
        struct bench *bench = power_up(text, NULL);
        const struct sheet *sheet = bench->compilation.sheet;
        for (int mode = 0; mode < camera->mode_count; mode++) {
            const struct recording asked = asked_mode(camera, mode);
            send_sync(bench->model, camera, mode, 0);
            model_run_field(bench->model);
            play(bench, format_string(test_arena(), "mode.mode%d", mode));
            if (sheet->sync.update_line.value > 0) {
                model_run_field(bench->model);
            }
            assert_same_pins(asked, record_cycle(bench->model, camera, mode), 0, text);
            assert_same_pins(asked, record_cycle(bench->model, camera, mode), 0, text);
            assert_same_pins(asked,
                             played(unfold_mode(test_arena(), sheet, sheet->modes.items[mode])),
                             unlike_timeline(bench), text);
        }
        if (seed % 3 == 0) {
            expect_round_trip(text);
        }
    }
}

/* The same with readings turned over in both the compiler and the model. Only the sheets whose bits
 * then change are of interest. A few are refused, as a length that no longer fits is. */
static void check_turned(const char *chip, const char *readings) {
    enum { WANTED = 4, MAX_SEEDS = 400 };
    int changed = 0;
    for (uint64_t seed = 1; changed < WANTED; seed++) {
        cr_assert_lt(seed, MAX_SEEDS, "%s changes too few sheets for the %s", readings, chip);
        struct camera *camera = random_camera(profile_of(chip), seed);
        camera->retime |= strstr(readings, "retiming") != NULL;
        const char *text = camera_sheet(camera);
        const char *context =
            format_string(test_arena(), "%s, seed %d:\n%s", readings, (int)seed, text);
        const struct compilation usual = build_text(text, NULL);
        const struct compilation turned = compile_turned(text, chip, readings);
        cr_assert_eq(count_rule(&turned, RULE_OUT_OF_RANGE) + count_rule(&turned, RULE_TOGGLE_ZERO),
                     turned.diagnostics->errors, "%s%s", messages_of(&turned), context);
        if (turned.programs && !same_string(bits_of(&usual), bits_of(&turned))) {
            check_camera(power_up_turned(turned, readings), camera, context);
            changed++;
        }
    }
}

/* Each by itself, and then all together. The list ends with NULL. */
static void check_each_turned(const char *chip, const char *const *readings) {
    struct text all = {.arena = test_arena()};
    for (; *readings; readings++) {
        check_turned(chip, *readings);
        text_format(&all, "%s%s", all.length ? ", " : "", *readings);
    }
    check_turned(chip, text_string(&all));
}

Test(turned_over, ad9925) {
    check_each_turned("ad9925", (const char *[]){"sync_direction", "line_length", "field_length",
                                                 "pattern_length", "hblk_level", "odd_lines",
                                                 "clamp_range_end", NULL});
}

Test(turned_over, ad9937) {
    check_each_turned("ad9937", (const char *[]){"bit_order", "gate_polarity", "memory_polarity",
                                                 "line_length", "field_length", "pattern_length",
                                                 "hex_addresses", "vertical_masks", NULL});
}

Test(turned_over, ad984x) {
    check_each_turned("ad9849", (const char *[]){"bit_order", "hblk_level", "retiming", NULL});
}

Test(turned_over, ad9979) {
    check_turned("ad9979", "odd_lines");
}

/* Each pair of outputs that a timeline has, with each logic function. */
Test(simulation, the_ad9979_s_general_purpose_outputs) {
    static const char *const output =
        "<signal = <low|high>;|signal = pulse; polarity = <high|low>; start_pixel = <0|<0:80>>; "
        "end_pixel = <81|<81:180>>; <repeat = each_line;|start_line = <0:5>; end_line = <5:11>;>>";
    for (uint64_t seed = 1; seed <= 40; seed++) {
        struct dice dice = {seed};
        struct camera *camera = random_camera(profile_of("ad9979"), seed);
        camera->settings = choose(
            &dice,
            format_string(test_arena(),
                          seed % 4
                              ? "gpo1 { %s }\ngpo2 { %s <logic = <and|or|xor|nand|nor|xnor>;|> }\n"
                              : "gpo1 { signal = <clpob|pblk>; }\ngpo2 { %s }\n",
                          output, output));
        const char *text = camera_sheet(camera);
        struct bench *bench = power_up(text, NULL);
        const struct sheet *sheet = bench->compilation.sheet;
        send_sync(bench->model, camera, 0, 0);
        assert_as_timeline(bench, "init", unfold_mode(test_arena(), sheet, sheet->modes.items[0]),
                           text);
        if (seed % 3 == 0) {
            expect_round_trip(text);
        }
    }
}

Test(simulation, the_ad9937_s_reset_timing) {
    const char *path = "examples/ad9937-line-memory.tdl";
    struct bench *bench = power_up(read_file(source_path(path)).bytes, NULL);
    const struct sheet *sheet = bench->compilation.sheet;
    for (size_t index = 0; index < sheet->shutters.count; index++) {
        const struct shutter *plan = sheet->shutters.items[index];
        assert_as_timeline(bench, format_string(test_arena(), "shutter.%s", plan->heading.name),
                           unfold_shutter(test_arena(), sheet, plan), path);
    }
    for (size_t index = 0; index < sheet->modes.count; index++) {
        const struct mode *mode = sheet->modes.items[index];
        assert_as_timeline(bench, format_string(test_arena(), "mode.%s", mode->heading.name),
                           unfold_mode(test_arena(), sheet, mode), path);
    }
    play(bench, "standby");
    play(bench, "wake");
}

/* One in ten is also decoded by the build that has the sanitizers. */
static void decode_seeds(const char *chip, uint64_t count) {
    for (uint64_t seed = 1; seed <= count; seed++) {
        expect_round_trip(camera_sheet(random_camera(profile_of(chip), seed)));
        if (seed % 10 == 0) {
            run_ok("ccdtc decode first.bin | cmp - second.tdl");
        }
    }
}

Test(decoding, ad9925) {
    decode_seeds("ad9925", 100);
}

Test(decoding, ad9937) {
    decode_seeds("ad9937", 60);
}

Test(decoding, chips_without_v_pins) {
    decode_seeds("ad9848", 30);
    decode_seeds("ad9849", 30);
    decode_seeds("ad9940", 60);
}

Test(decoding, ad9979) {
    decode_seeds("ad9979", 40);
}
