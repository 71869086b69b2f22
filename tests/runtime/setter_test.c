/* The setters, at every input, against the compiler: what they send is replayed through the chip's
 * serial port, and must leave the code that the compiler chooses for that value. */
#include "tests/runtime/recorder.h"

#include "compiler/front/shutter/plan.h"
#include "compiler/model/chip/scale.h"

#include <inttypes.h>
#include <string.h>

#define OUT_OF_RANGE (-1000)
#define NO_CODE INT64_MIN

/* One setter of one header. */
struct subject {
    struct compilation compilation;
    struct loaded_header header;
    struct recorder *recorder;
    const struct mode *mode; /* NULL for the gain. */
    int mode_number;
};

static struct subject load_subject(const char *path, const char *chip, bool lsb_first) {
    struct subject subject = {.compilation = compile_path(path, chip), .recorder = new_recorder()};
    cr_assert_not_null(subject.compilation.programs, "%s", messages_of(&subject.compilation));
    subject.header =
        load_header(subject.compilation.programs, path, lsb_first ? "--bit-order lsb" : "");
    subject.recorder->lsb_first = lsb_first;
    return subject;
}

/* The steps that it sent: none if it refused the value. */
static const char *call_setter(const struct subject *subject, int64_t input) {
    const struct ccdt_bus *bus = &subject->recorder->bus;
    rewind_recorder(subject->recorder);
    const int error =
        subject->mode == NULL
            ? subject->header.set_gain(bus, (int32_t)input)
            : subject->header.set_exposure(bus, subject->mode_number, (uint32_t)input);
    if (error != (subject->recorder->calls == 0 ? OUT_OF_RANGE : 0)) {
        cr_assert_fail("%" PRId64 " gave %d after %zu calls", input, error,
                       subject->recorder->calls);
    }
    return text_string(&subject->recorder->steps);
}

static int64_t planned_pulses(const struct subject *subject, int64_t microseconds) {
    struct arena arena = {0};
    const struct sheet *sheet = subject->compilation.effective;
    struct shutter plan = {.heading = {.name = "plan"},
                           .mode = reference_to(&subject->mode->heading, NO_SPAN)};
    plan.exposure = (struct exact){
        {.given = true},
        rational_multiply(sheet->clock.pixel.value, rational_make(microseconds, 1000000))};
    plan = plan_shutter(&arena, sheet, &plan, diagnostics_create(&arena, "plan")).shutter;
    arena_release(&arena);
    return plan.heading.faulty || plan.schedule.triggered ? NO_CODE : plan.schedule.pulses;
}

static int64_t compilers_code(const struct subject *subject, int64_t input) {
    if (subject->mode != NULL) {
        return planned_pulses(subject, input);
    }
    const struct chip_property *gain =
        chip_property(subject->compilation.sheet->chip, "afe", "gain");
    int32_t code = 0;
    return scale_nearest(&gain->scale, rational_make(input, 100), &code) ? code : NO_CODE;
}

/* What the chip holds after `init`, one more program if it is not NULL, and the steps. */
static const struct registers *registers_after(const struct programs *built,
                                               const struct program *then, const char *steps) {
    struct program whole = {.kind = PROGRAM_INIT};
    const struct program *parts[] = {&built->list.items[0], then};
    for (size_t part = 0; part < COUNT_OF(parts) && parts[part] != NULL; part++) {
        for (size_t index = 0; index < parts[part]->steps.count; index++) {
            LIST_PUSH(test_arena(), whole.steps, parts[part]->steps.items[index]);
        }
    }
    add_frames(&whole, steps);
    const struct programs programs = {.chip = built->chip, .list = {&whole, 1, 1}};
    const struct configuration *configuration =
        replay_programs(test_arena(), &programs, &backend_of(built->chip)->port,
                        diagnostics_create(test_arena(), "steps"));
    cr_assert_not_null(configuration, "the chip refuses:\n%s", steps);
    return configuration->base;
}

static bool same_registers(const struct registers *left, const struct registers *right) {
    const struct chip *chip = registers_chip(left);
    for (size_t index = 0; index < chip->word_count; index++) {
        if (registers_word(left, &chip->words[index]) !=
            registers_word(right, &chip->words[index])) {
            return false;
        }
    }
    return true;
}

/* The number in the one place where the steps differ from the setter's empty program. */
static int64_t sent_code(const struct subject *subject, const char *steps) {
    const struct programs *programs = subject->compilation.programs;
    const struct setter *setter =
        subject->mode == NULL ? &programs->gain : &programs->exposure.items[subject->mode_number];
    if (*steps == '\0') {
        return NO_CODE;
    }
    for (size_t step = 0; step < setter->step; step++) {
        steps = strchr(steps, '\n') + 1;
    }
    const char *digits = steps + strlen("frame ") + setter->first_bit;
    int64_t code = 0;
    for (size_t bit = 0; bit < setter->width; bit++) {
        code = code * 2 +
               (digits[programs->chip->serial.lsb_first ? setter->width - 1 - bit : bit] == '1');
    }
    return code;
}

static void expect_compilers_code(const struct subject *subject, int64_t input, int64_t code) {
    if (code != compilers_code(subject, input)) {
        cr_assert_fail("%" PRId64 " sent %" PRId64 ", not %" PRId64, input, code,
                       compilers_code(subject, input));
    }
}

/* The setter is called at every input. The compiler is slower, and never turns back as its input
 * rises, so it is asked on both sides of each change. Gives the number of changes. */
static size_t sweep(const struct subject *subject, int64_t first, int64_t last) {
    size_t changes = 0;
    int64_t before = NO_CODE;
    for (int64_t input = first; input <= last; input++) {
        const int64_t code = sent_code(subject, call_setter(subject, input));
        if (code != before) {
            expect_compilers_code(subject, input - 1, before);
            expect_compilers_code(subject, input, code);
            changes++;
        }
        before = code;
    }
    cr_expect_eq(before, NO_CODE);
    cr_expect_str_empty(call_setter(subject, INT32_MAX));
    cr_expect_str_empty(call_setter(subject, INT32_MIN));
    cr_expect_str_empty(call_setter(subject, -1));
    return changes;
}

static size_t sweep_exposures(struct subject *subject, size_t mode) {
    const struct sheet *sheet = subject->compilation.effective;
    subject->mode = sheet->modes.items[mode];
    subject->mode_number = (int)mode;
    cr_assert_not_null(subject->header.set_exposure);
    const struct rational period =
        pixels_to_seconds(sheet, rational_whole(mode_duration(subject->mode)));
    return sweep(subject, 0,
                 1000 + rational_round(rational_multiply(period, rational_whole(1000000))));
}

Test(setter, gain_is_the_compilers_on_every_chip_that_has_one) {
    for (const struct chip *const *chip = builtin_chips; *chip != NULL; chip++) {
        const struct chip_property *gain = chip_property(*chip, "afe", "gain");
        const struct subject subject =
            load_subject(source_path(EVERY_CHIP_SHEET), (*chip)->name, (chip - builtin_chips) % 2);
        cr_assert_eq(subject.header.set_gain != NULL, gain != NULL, "%s", (*chip)->name);
        if (gain != NULL) {
            const int32_t codes =
                scale_last_code(&gain->scale) - scale_first_code(&gain->scale) + 1;
            cr_expect_eq(sweep(&subject, -1000, 6000), (size_t)codes + 1, "%s", (*chip)->name);
        }
    }
}

Test(setter, exposure_is_the_compilers_on_every_chip_that_has_one) {
    for (const struct chip *const *chip = builtin_chips; *chip != NULL; chip++) {
        struct subject subject = load_subject(source_path(EVERY_CHIP_SHEET), (*chip)->name, false);
        if (chip_has_block(*chip, "shutter")) {
            cr_expect_gt(sweep_exposures(&subject, 0), 100, "%s", (*chip)->name);
        } else {
            cr_expect_null(subject.header.set_exposure, "%s", (*chip)->name);
        }
    }
}

Test(setter, exposure_is_the_compilers_where_lines_and_fields_differ) {
    /* Clocks that give ties, a small fraction, and one that 32 bits cannot hold. */
    const char *const clocks[] = {"20MHz", "315MHz / 11", "28.636363637MHz"};
    for (size_t index = 0; index < COUNT_OF(clocks); index++) {
        write_file("uneven.tdl",
                   format_string(test_arena(), "const CLOCK = %s;\n%s", clocks[index],
                                 read_file(source_path("tests/runtime/uneven.inc.tdl")).bytes));
        struct subject subject = load_subject(scratch_path("uneven.tdl"), "ad9925", index == 1);
        for (size_t mode = 0; mode < 4; mode++) {
            cr_expect_gt(sweep_exposures(&subject, mode), 10, "%s, mode %zu", clocks[index], mode);
        }
        const int absent[] = {4, 5, -1};
        for (size_t mode = 0; mode < COUNT_OF(absent); mode++) {
            subject.mode_number = absent[mode];
            cr_expect_str_empty(call_setter(&subject, 1000));
        }
    }
}

/* From end to end: every register is as in the build of a sheet with that value. */
Test(setter, gain_leaves_the_registers_as_a_sheet_would) {
    const char *const form = "clock { pixel = 10MHz; } line all { length = 1000; } field one { "
                             "length = 9; region { line = all; } } afe { gain = %d.%02ddB; }";
    for (const struct chip *const *chip = builtin_chips; *chip != NULL; chip++) {
        if (chip_property(*chip, "afe", "gain") == NULL) {
            continue;
        }
        write_file("gain.tdl", format_string(test_arena(), form, 30, 0));
        const struct subject subject = load_subject(scratch_path("gain.tdl"), (*chip)->name, false);
        for (int gain = 600; gain < 3600; gain += 599) {
            const struct compilation wanted = build_text(
                format_string(test_arena(), form, gain / 100, gain % 100), (*chip)->name);
            cr_expect(same_registers(registers_after(subject.compilation.programs, NULL,
                                                     call_setter(&subject, gain)),
                                     registers_after(wanted.programs, NULL, "")),
                      "%s at %d", (*chip)->name, gain);
        }
    }
}

Test(setter, exposure_leaves_the_registers_as_a_plan_would) {
    const char *const chips[] = {"ad9925", "ad9937"};
    const char *sheet = read_file(source_path(EVERY_CHIP_SHEET)).bytes;
    for (size_t index = 0; index < COUNT_OF(chips); index++) {
        write_file(
            "plans.tdl",
            format_string(
                test_arena(),
                "%s\nshutter t_fine { exposure = 777us; precise = on; }\n"
                "shutter t_short { exposure = 1234us; } shutter t_long { exposure = 9876us; }",
                sheet));
        struct subject subject = load_subject(scratch_path("plans.tdl"), chips[index], false);
        const struct programs *programs = subject.compilation.programs;
        const struct program *precise = &programs->list.items[programs->list.count - 3];
        subject.mode = subject.compilation.effective->modes.items[0];
        cr_expect(same_registers(registers_after(programs, precise, call_setter(&subject, 1234)),
                                 registers_after(programs, precise + 1, "")),
                  "%s", chips[index]);
        cr_expect(same_registers(registers_after(programs, NULL, call_setter(&subject, 9876)),
                                 registers_after(programs, precise + 2, "")),
                  "%s", chips[index]);
    }
}
