/* Changes each property of a sheet, and each register field of each program, in turn. Wherever the
 * comparison finds nothing, the pins of the chip's model must be the same through every program. */
#include "compiler/front/shutter/plan.h"
#include "compiler/model/sheet/schema.h"
#include "tests/codegen/reach/builds.h"
#include "tests/harness/random/camera.h"

#include <stdlib.h>
#include <string.h>

struct subject {
    const struct camera *camera;
    struct compilation compilation;
    struct build build;
    struct recording pins;
    struct recording changed;
    size_t noticed;
    size_t harmless;
    size_t refused; /* Of those, by the model. */
    bool has_failed;
};

/* Every pin at every pixel, while each program but `init` runs and for two fields after each, and
 * then the chip's status as one more word. The programs go backwards, so that `wake` is left to the
 * end, and the first mode follows the rest. False if the model refuses a write, and so has no pins
 * to show. */
static bool record_pins(const struct subject *subject, const struct programs *programs,
                        struct recording *recording) {
    const struct test_field *field = &subject->camera->fields[subject->camera->modes[0].fields[0]];
    int *lengths = NEW_ARRAY(test_arena(), int, (size_t)field->length);
    for (int line = 0; line < field->length; line++) {
        lengths[line] = length_in(subject->camera, field, line);
    }
    struct model *model = model_create(programs->chip->name);
    model->wiring = (struct wiring){
        .direct_driver = subject->compilation.sheet->board.driver.value == DRIVER_DIRECT,
        .pixels_per_microsecond = subject->camera->khz / 1000.0,
        .line_count = field->length,
        .line_lengths = lengths};
    recording->pixels.count = recording->field_starts.count = 0;
    struct compilation compilation = subject->compilation;
    compilation.programs = programs;
    const char *sent = bits_of(&compilation);
    const size_t count = programs->list.count;
    for (size_t turn = 0; turn < count; turn++) {
        const size_t index = turn == 0 ? 0 : turn + 2 < count ? count - turn : turn + 3 - count;
        const struct program *program = &programs->list.items[index];
        /* A model follows its V patterns only while it records, and `init` may end in a sweep. */
        model->recording = recording;
        if (model_run(model, sent, program_title(test_arena(), program))) {
            return false;
        }
        recording->pixels.count = turn == 0 ? 0 : recording->pixels.count;
        const struct model_status status = model_status(model);
        for (int left = status.counting ? 2 : 0; left > 0; left--) {
            model_run_field(model);
        }
        record(recording, (uint32_t)(status.clocks_run * 4 + status.outputs_on * 2 + model->vdriver)
                              << OUT_V1);
    }
    return true;
}

static void expect_same_pins(struct subject *subject, const struct programs *programs,
                             const char *change) {
    if (!record_pins(subject, programs, &subject->changed)) {
        subject->refused++;
        return;
    }
    const uint32_t *was = subject->pins.pixels.items;
    const uint32_t *now = subject->changed.pixels.items;
    const size_t count = subject->pins.pixels.count;
    /* A slave's HD and VD are inputs. */
    const uint32_t outputs =
        ~(PIN_IF(subject->camera->slave, OUT_HD) | PIN_IF(subject->camera->slave, OUT_VD));
    size_t same = 0;
    while (same < count && same < subject->changed.pixels.count &&
           ((was[same] ^ now[same]) & outputs) == 0) {
        same++;
    }
    const size_t changed_count = subject->changed.pixels.count;
    const bool in_both = same < count && same < changed_count;
    cr_expect(same == count && count == changed_count,
              "%s: nothing is found for %s, but %s differs at pixel %zu of %zu%s%s",
              programs->chip->name, change,
              in_both ? recorded_pin_name(__builtin_ctz((was[same] ^ now[same]) & outputs))
                      : "the length",
              same, count, subject->has_failed ? "" : ", from:\n",
              subject->has_failed ? "" : camera_sheet(subject->camera));
    subject->has_failed |= same != count || count != changed_count;
}

static struct subject subject_of(const char *chip, uint64_t seed) {
    struct subject subject = {.camera = random_camera(profile_of(chip), seed)};
    subject.compilation = build_text(camera_sheet(subject.camera), NULL);
    subject.build =
        build_from(test_arena(), subject.compilation.programs, subject.compilation.sheet);
    cr_assert(record_pins(&subject, subject.compilation.programs, &subject.pins));
    return subject;
}

static void judge(struct subject *subject, const struct programs *programs, const char *change) {
    struct arena arena = {0};
    const struct build build = build_from(&arena, programs, subject->compilation.sheet);
    if (!build.sheet || compare_builds(&arena, subject->build, build).list.count > 0) {
        subject->noticed++;
    } else {
        subject->harmless++;
        expect_same_pins(subject, programs, change);
    }
    arena_release(&arena);
}

/* The next value, or for a toggle that never comes, one that does. */
static uint32_t other_value(const struct chip_field *field, uint32_t value) {
    return field->width > 7 && value == field_ones(field) ? 9 : value ^ 1;
}

/* Most fields of a slot that nothing uses are passed over, since there are a thousand. */
static void change_fields_of(struct subject *subject, struct programs *programs, size_t index,
                             struct step *step) {
    const struct chip *chip = programs->chip;
    const struct step original = *step;
    for (size_t i = 0; i < original.write_count; i++) {
        const struct write *write = &original.writes[i];
        for (size_t k = 0; write->word && k < write->word->field_count; k++) {
            const size_t number = chip->word_fields[write->word->first_field + k];
            const struct chip_field *field = &chip->fields[number];
            const struct field_view view = registers_inspect(write->registers, field);
            const bool is_unused =
                field->repeated && !view.span.start &&
                !registers_inspect(subject->build.configuration->base, field).was_read;
            if (&chip->words[field->parts[0].word] == write->word &&
                (!is_unused || number % 16 == 0 || getenv("REACH_EVERY_FIELD")) &&
                patch_field(chip, step, field, other_value(field, view.value))) {
                judge(subject, programs,
                      format_string(test_arena(), "%s = %u in step %td of %s", field->name,
                                    other_value(field, view.value),
                                    step - programs->list.items[index].steps.items,
                                    program_title(test_arena(), &programs->list.items[index])));
                *step = original;
            }
        }
    }
}

static void change_each_field(const char *chip, uint64_t seed) {
    struct subject subject = subject_of(chip, seed);
    struct programs *programs = copy_programs(subject.compilation.programs);
    for (size_t i = 0; i < programs->list.count; i++) {
        for (size_t k = 0; k < programs->list.items[i].steps.count; k++) {
            change_fields_of(&subject, programs, i, &programs->list.items[i].steps.items[k]);
        }
    }
    cr_expect(subject.noticed > 10 && subject.refused < 5,
              "%s: %zu noticed, %zu not, %zu of those refused", chip, subject.noticed,
              subject.harmless, subject.refused);
}

/* False for a value that has no neighbour: a name, a frequency, or a signal without toggles. */
static bool nudge(const struct sheet *sheet, const struct block_schema *schema,
                  const struct property_schema *property, void *block) {
    union any_value *value = property_in(property, block);
    if (!property_on_chip(sheet->chip, schema, property)) {
        return false;
    }
    if (property_storage(property) == STORED_NUMBER) {
        const int64_t old = value->number.value;
        value->number.value = old > property->minimum ? old - 1 : old + 1;
        value->origin.given = true;
        return true;
    }
    if (property->type == TYPE_EXACT && property->unit == UNIT_TIME) {
        value->exact.value = rational_multiply(value->exact.value, rational_make(3, 4));
        return true;
    }
    if (property_storage(property) != STORED_WAVEFORM || value->waveform.count == 0) {
        return false;
    }
    struct waveform *waveform = &value->waveform;
    struct toggle *toggles =
        arena_copy(test_arena(), waveform->toggles, waveform->count * sizeof *toggles);
    struct toggle *last = &toggles[waveform->count - 1];
    last->at += last->at > 1 ? -1 : 1;
    waveform->toggles = toggles;
    return true;
}

static void change_properties_of(struct subject *subject, struct sheet *sheet,
                                 const struct block_schema *schema, void *block) {
    for (size_t i = 0; i < schema->property_count; i++) {
        const struct property_schema *property = &schema->properties[i];
        union any_value original;
        memcpy(&original, property_in(property, block), property_size(property));
        if (nudge(sheet, schema, property, block)) {
            struct arena arena = {0};
            struct diagnostics *diagnostics = diagnostics_create(&arena, "");
            const struct sheet *planned = plan_shutters(&arena, sheet, diagnostics);
            const struct programs *programs =
                diagnostics->errors
                    ? NULL
                    : compile_sheet(&arena, planned, &(struct sheet_options){0}).programs;
            if (programs) {
                judge(subject, programs,
                      format_string(&arena, "%s.%s", schema->name,
                                    property_name(sheet->chip, property)));
            }
            arena_release(&arena);
        }
        memcpy(property_in(property, block), &original, property_size(property));
    }
    for (size_t i = 0; i < schema->child_count; i++) {
        const struct child_schema *child = &schema->children[i];
        for (size_t nth = 0; nth < child_block_count(child, block) && nth < 3; nth++) {
            change_properties_of(subject, sheet, child->schema, child_block(child, block, nth));
        }
    }
}

static void change_each_property(const char *chip, uint64_t seed) {
    struct subject subject = subject_of(chip, seed);
    struct sheet *sheet = sheet_copy(test_arena(), subject.compilation.sheet);
    change_properties_of(&subject, sheet, &sheet_schema, sheet);
    cr_expect_gt(subject.noticed, 5, "%s", chip);
}

/* REACH_SEED in the environment tries another camera, and REACH_CHIP only that chip. */
static void on_each_chip(void (*change_each)(const char *chip, uint64_t seed)) {
    const char *seed = getenv("REACH_SEED");
    const char *chip = getenv("REACH_CHIP");
    for (size_t i = 0; i < (chip ? 1 : COUNT_OF(profiles)); i++) {
        change_each(chip ? chip : profiles[i].chip, seed ? strtoull(seed, NULL, 10) : 2);
    }
}

Test(reach, each_register_field_of_each_program) {
    on_each_chip(change_each_field);
}

Test(reach, each_property) {
    on_each_chip(change_each_property);
}
