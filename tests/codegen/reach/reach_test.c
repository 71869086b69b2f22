/* Changes each property of a sheet, and each register field of each program, in turn. Wherever the
 * comparison finds nothing, the pins of the chip's model must be the same through every program. */
#include "compiler/codegen/compare/rebuild.h"
#include "compiler/front/shutter/plan.h"
#include "compiler/model/sheet/schema.h"
#include "tests/codegen/reach/builds.h"
#include "tests/harness/random/camera.h"

#include <stdlib.h>
#include <string.h>

struct subject {
    const struct camera *camera;
    struct dice dice;
    struct compilation compilation;
    struct build build;
    struct recording pins;
    struct recording changed;
    size_t noticed;
    size_t harmless;
    size_t refused;      /* Of those, by the model. */
    bool explains_waits; /* Any wait that differs follows from a difference in the timing. */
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
    struct subject subject = {.camera = random_camera(profile_of(chip), seed), .dice = {seed}};
    subject.compilation = build_text(camera_sheet(subject.camera), NULL);
    subject.build =
        build_from(test_arena(), subject.compilation.programs, subject.compilation.sheet);
    cr_assert(record_pins(&subject, subject.compilation.programs, &subject.pins));
    return subject;
}

static void expect_no_waits(const struct subject *subject, struct differences found,
                            const char *change) {
    for (size_t i = 0; i < found.list.count; i++) {
        const char *line = found.list.items[i].description;
        cr_expect(!strstr(line, " has delay ") && !strstr(line, " has wait_vd "),
                  "%s, for %s: %s, after %s", subject->camera->profile->chip, change, line,
                  found.list.items[0].description);
    }
}

/* A model does not know the reset values of its slots, so that no program can rely on them. */
static bool uses_unwritten_slot(const struct configuration *replayed) {
    const struct chip *chip = replayed->chip;
    bool found = false;
    for (const struct chip_field *field = chip->fields; field < chip->fields + chip->field_count;
         field++) {
        found |= field->repeated && registers_in_use(replayed->base, field) &&
                 !registers_inspect(replayed->base, field).is_own;
    }
    return found;
}

static void judge(struct subject *subject, const struct programs *programs, const char *change) {
    struct arena arena = {0};
    const struct build build = build_from(&arena, programs, subject->compilation.sheet);
    const struct differences found =
        build.sheet ? compare_builds(&arena, subject->build, build) : (struct differences){0};
    if (subject->explains_waits && found.list.count > 0 &&
        !strstr(found.list.items[0].description, "program ")) {
        expect_no_waits(subject, found, change);
    }
    if (!build.sheet || found.list.count > 0) {
        subject->noticed++;
    } else if (uses_unwritten_slot(build.configuration)) {
        subject->harmless++;
        subject->refused++;
    } else {
        subject->harmless++;
        expect_same_pins(subject, programs, change);
    }
    arena_release(&arena);
}

/* The next value, or for a toggle that never comes, one that does. */
static uint32_t next_value(const struct chip_field *field, uint32_t value) {
    return field->width > 7 && value == field_ones(field) ? 9 : value ^ 1;
}

/* REACH_ANY_VALUE in the environment strays further, to values that lifting must round or drop. */
static uint32_t other_value(struct dice *dice, const struct chip_field *field, uint32_t value) {
    const uint32_t values[] = {0, field_ones(field), (uint32_t)roll(dice, 0, field_ones(field)),
                               (uint32_t)roll(dice, 0, 100) & field_ones(field),
                               value ^ 1U << roll(dice, 0, field->width - 1)};
    const uint32_t other = values[roll(dice, 0, COUNT_OF(values) - 1)];
    return getenv("REACH_ANY_VALUE") && other != value ? other : next_value(field, value);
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
            const uint32_t value = other_value(&subject->dice, field, view.value);
            const bool is_unused =
                field->repeated && !view.span.start &&
                !registers_inspect(subject->build.configuration->base, field).was_read;
            if (&chip->words[field->parts[0].word] == write->word &&
                (!is_unused || number % 24 == 0 || getenv("REACH_EVERY_FIELD")) &&
                patch_field(chip, step, field, value)) {
                judge(subject, programs,
                      format_string(test_arena(), "%s = %u in step %td of %s", field->name, value,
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
    cr_expect(subject.noticed > 10 && subject.refused < 5 + subject.harmless / 20,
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

/* Registers do not say which of two such modes a plan has, and its waits may depend on that. */
static bool has_twin_modes(const struct camera *camera) {
    bool found = false;
    for (const struct test_mode *mode = camera->modes; mode < camera->modes + camera->mode_count;
         mode++) {
        for (const struct test_mode *other = camera->modes; other < mode; other++) {
            found |= mode->count == 1 && other->count == 1 && mode->fields[0] == other->fields[0];
        }
    }
    return found;
}

static void change_each_property(const char *chip, uint64_t seed) {
    struct subject subject = subject_of(chip, seed);
    struct sheet *sheet = sheet_copy(test_arena(), subject.compilation.sheet);
    subject.explains_waits = subject.camera->profile->v_pins > 0 && !has_twin_modes(subject.camera);
    /* The default of a last line is not worked out again when its line's length is nudged. */
    for (size_t i = 0; i < sheet->fields.count; i++) {
        sheet->fields.items[i]->last_line.origin.given = true;
    }
    change_properties_of(&subject, sheet, &sheet_schema, sheet);
    cr_expect_gt(subject.noticed, 5, "%s", chip);
}

static void reverse_blocks(void *items, size_t first, size_t count) {
    void **blocks = items;
    for (size_t last = count; first + 1 < last; first++) {
        void *block = blocks[first];
        blocks[first] = blocks[--last];
        blocks[last] = block;
    }
}

/* Slots are handed out in the order of declaration. The first pattern gives the resting levels. */
static void renumber_slots(const char *chip, uint64_t seed) {
    const struct compilation first =
        build_text(camera_sheet(random_camera(profile_of(chip), seed)), NULL);
    struct arena *arena = test_arena();
    struct sheet *sheet = sheet_copy(arena, first.sheet);
    reverse_blocks((void *)sheet->patterns.items, 1, sheet->patterns.count);
    reverse_blocks((void *)sheet->memories.items, 0, sheet->memories.count);
    reverse_blocks((void *)sheet->lines.items, 0, sheet->lines.count);
    reverse_blocks((void *)sheet->fields.items, 0, sheet->fields.count);
    const struct compilation second = compile_sheet(arena, sheet, &(struct sheet_options){0});
    cr_assert_not_null(second.programs, "%s", chip);
    const struct build build = build_from(arena, first.programs, first.sheet);
    const struct differences found =
        compare_builds(arena, build, build_from(arena, second.programs, sheet));
    cr_expect_eq(found.list.count, 0, "%s, seed %d: %s", chip, (int)seed,
                 found.list.count > 0 ? found.list.items[0].description : "");
    /* Otherwise some other way to write the same timing would seem to differ. */
    const bool *unexplained = find_unexplained_fields(arena, &build);
    for (size_t i = 0; i < first.sheet->chip->field_count; i++) {
        if (unexplained[i]) {
            cr_expect_fail("%s, seed %d: %s is unexplained", chip, (int)seed,
                           first.sheet->chip->fields[i].name);
            break;
        }
    }
}

static void renumber_in_cameras(const char *chip, uint64_t seed) {
    enum { CAMERAS = 10 };
    for (uint64_t nth = 0; nth < CAMERAS; nth++) {
        renumber_slots(chip, seed * CAMERAS + nth);
    }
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

Test(reach, not_to_the_numbers_of_slots) {
    on_each_chip(renumber_in_cameras);
}
