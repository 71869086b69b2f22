/* The functions of rig.h. */
#include "tests/runtime/rig.h"

#include "compiler/front/shutter/plan.h"

#include <stdlib.h>

struct rig *new_rig(const char *text, const char *chip) {
    struct rig *rig = NEW(test_arena(), struct rig);
    *rig = (struct rig){text, chip, build_text(text, chip), .recorder = new_recorder()};
    write_file("rig.tdl", text);
    write_file("rig.c", "#include \"rig.h\"\nconst void *const exports[] = {&cam_timing};\n");
    run_ok("ccdtc build rig.tdl --chip %s --prefix cam -o rig.h",
           rig->compilation.sheet->chip->name);
    rig->timing = *(const struct ccdt_timing *const *)load_exports("rig.c");
    cr_assert_eq(ccdt_start(&rig->camera, &rig->recorder->bus, rig->timing), 0);
    return rig;
}

static int send_to_model(void *user, const uint8_t *bytes, size_t count) {
    struct model *model = user;
    model_transfer(model, bytes, count * 8);
    return model->fault != NULL;
}

static int delay_model(void *user, uint32_t microseconds) {
    struct model *model = user;
    model_delay(model, microseconds);
    return model->fault != NULL;
}

static int act_on_model(void *user, enum ccdt_action action) {
    struct model *model = user;
    model_action(model, action_name((enum action)action), 1);
    return model->fault != NULL;
}

static struct model *wired_model(const struct sheet *sheet) {
    struct model *model = model_create(sheet->chip->name);
    const struct rational clock = sheet->clock.pixel.value;
    model->wiring.direct_driver = sheet->board.driver.value == DRIVER_DIRECT;
    model->wiring.pixels_per_microsecond =
        (double)clock.numerator / (double)clock.denominator / 1e6;
    return model;
}

void connect_model(struct rig *rig) {
    rig->model = wired_model(rig->compilation.sheet);
    const struct ccdt_bus bus = {send_to_model, delay_model, act_on_model, rig->model};
    cr_assert_eq(ccdt_start(&rig->camera, &bus, rig->timing), 0, "%s", rig->model->fault);
}

struct model *model_after(const struct compilation *compilation, const char *program) {
    struct bench bench = {*compilation, bits_of(compilation), wired_model(compilation->sheet)};
    play(&bench, "init");
    if (program != NULL) {
        play(&bench, program);
    }
    return bench.model;
}

const struct sheet *longer_sheet(const struct rig *rig, size_t mode, int64_t lines) {
    const struct sheet *sheet = build_text(rig->text, rig->chip).sheet;
    const struct reference_list *fields = &sheet->modes.items[mode]->fields;
    for (size_t index = 0; index < sheet->fields.count; index++) {
        bool is_used = false;
        for (size_t place = 0; place < fields->count; place++) {
            is_used |= field_of(fields->items[place]) == sheet->fields.items[index];
        }
        sheet->fields.items[index]->length.value += is_used ? lines : 0;
    }
    struct sheet *unplanned = arena_copy(test_arena(), sheet, sizeof *sheet);
    unplanned->shutters.count = 0; /* Their schedules were for the shorter fields. */
    return unplanned;
}

struct compilation compile_with_plan(struct arena *arena, const struct sheet *sheet,
                                     struct shutter plan, int64_t microseconds,
                                     enum compile_stage stop_after) {
    plan.heading.name = "asked";
    plan.heading.reached = true;
    plan.exposure.origin.given = true;
    plan.exposure.value =
        rational_multiply(sheet->clock.pixel.value, rational_make(microseconds, 1000000));
    plan = plan_shutter(arena, sheet, &plan, diagnostics_create(arena, "plan")).shutter;
    if (plan.heading.faulty) {
        return (struct compilation){0};
    }
    struct sheet *planned = arena_copy(arena, sheet, sizeof *sheet);
    planned->shutters.capacity = planned->shutters.count; /* So that the list is copied. */
    LIST_PUSH(arena, planned->shutters, arena_copy(arena, &plan, sizeof plan));
    return compile_sheet(arena, planned, &(struct sheet_options){.stop_after = stop_after});
}

const struct shutter *asked_plan_of(const struct compilation *compilation) {
    const struct sheet *sheet = compilation->sheet;
    return sheet == NULL || compilation->diagnostics->errors > 0
               ? NULL
               : sheet->shutters.items[sheet->shutters.count - 1];
}

int64_t microseconds_in(const struct sheet *sheet, int64_t pixels) {
    const struct rational seconds = pixels_to_seconds(sheet, rational_whole(pixels));
    return rational_round(rational_multiply(seconds, rational_whole(1000000)));
}

int64_t microseconds_of_plan(const struct compilation *compilation) {
    const struct timeline *timeline =
        outline_shutter(compilation->arena, compilation->sheet, asked_plan_of(compilation));
    return microseconds_in(compilation->sheet, measure_exposure(timeline));
}

uint64_t seed_count(uint64_t usual) {
    const char *wanted = getenv("SIMULATION_SEEDS");
    return wanted != NULL ? strtoull(wanted, NULL, 10) : usual;
}
