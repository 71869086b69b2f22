/* Properties that hold for any sheet, and for any registers. */
#include "compiler/analysis/check/check.h"
#include "compiler/model/timeline/walk.h"
#include "tests/backends/ad9925/bench.h"
#include "tests/backends/ad9925/counters.h"
#include "tests/backends/ad9925/random_sheet.h"

static struct compilation build_random(uint64_t seed) {
    const char *sheet = random_sheet(seed);
    const struct compilation compilation = compile_text(sheet, NULL);
    cr_assert(compilation.programs && compilation.diagnostics->errors == 0, "seed %d:\n%s\n%s",
              (int)seed, sheet, messages_of(&compilation));
    return compilation;
}

/* The fields that a plan's program steps through are those of its timeline. */
static void expect_course(const struct model *model, const struct timeline *timeline) {
    cr_assert_geq(model->field_count, timeline->fields.count);
    for (size_t index = 0; index < timeline->fields.count; index++) {
        const struct field_timeline *field = timeline->fields.items[index];
        const struct model_field *seen = &model->fields[index];
        cr_assert_eq(model_field_lines(model, seen->slot), field->field->length.value);
        cr_assert_eq(seen->phase == PHASE_HELD, field->held);
        cr_assert_eq(seen->hd_end, field->mode->sync.hd.toggles[1].at);
        cr_assert(field->held || !field->field->gate.at.origin.given ||
                  (seen->gate_override != MODEL_NO_OVERRIDE) == field->mode->gates.origin.given);
    }
}

Test(random, sheets_build_and_the_chip_takes_their_programs) {
    for (uint64_t seed = 1; seed <= 150; seed++) {
        const struct compilation compilation = build_random(seed);
        struct model *model = model_create(bits_of(&compilation));
        for (size_t index = 0; index < compilation.programs->list.count; index++) {
            send_program(model,
                         program_title(test_arena(), &compilation.programs->list.items[index]));
        }
        for (size_t index = 0; index < compilation.sheet->shutters.count; index++) {
            const struct shutter *shutter = compilation.sheet->shutters.items[index];
            send_program(model, format_string(test_arena(), "shutter.%s", shutter->heading.name));
            if (shutter->schedule.triggered) {
                expect_course(model, unfold_shutter(test_arena(), compilation.sheet, shutter));
            }
        }
    }
}

Test(random, sheets_survive_decoding) {
    for (uint64_t seed = 1; seed <= 100; seed++) {
        expect_round_trip(random_sheet(seed));
    }
}

/* The timeline's changes, played back beside the counters. */
struct playback {
    LIST(struct change) changes;
    size_t next;
    int64_t time;
    uint32_t pins;
    uint64_t seed;
};

static void keep_change(void *context, const struct change *change) {
    LIST_PUSH(test_arena(), ((struct playback *)context)->changes, *change);
}

static void compare_pixel(void *context, uint32_t pins) {
    static const int signals[PIN_COUNT] = {SIGNAL_V1,
                                           SIGNAL_V1 + 1,
                                           SIGNAL_V1 + 2,
                                           SIGNAL_V1 + 3,
                                           SIGNAL_V1 + 4,
                                           SIGNAL_V1 + 5,
                                           SIGNAL_V1 + 6,
                                           SIGNAL_V1 + 7,
                                           SIGNAL_GATE + GATE_V1,
                                           SIGNAL_GATE + GATE_V3A,
                                           SIGNAL_GATE + GATE_V3B,
                                           SIGNAL_GATE + GATE_V5A,
                                           SIGNAL_GATE + GATE_V5B,
                                           SIGNAL_GATE + GATE_V2,
                                           SIGNAL_HBLK,
                                           SIGNAL_CLPOB,
                                           SIGNAL_PBLK};
    struct playback *playback = context;
    for (; playback->next < playback->changes.count &&
           playback->changes.items[playback->next].time == playback->time;
         playback->next++) {
        const struct change *change = &playback->changes.items[playback->next];
        for (unsigned pin = 0; pin < PIN_COUNT; pin++) {
            if (signals[pin] == (int)change->signal) {
                playback->pins = (playback->pins & ~(1U << pin)) | (uint32_t)change->level << pin;
            }
        }
    }
    if (pins != playback->pins) {
        cr_assert_fail("seed %d, pixel %d: the counters give %05X, the timeline %05X\n%s",
                       (int)playback->seed, (int)playback->time, pins, playback->pins,
                       random_sheet(playback->seed));
    }
    playback->time++;
}

Test(random, the_chip_s_counters_give_the_edges_that_the_sheet_asked_for) {
    for (uint64_t seed = 1; seed <= 40; seed++) {
        const struct compilation compilation = build_random(seed);
        const struct sheet *sheet = compilation.sheet;
        const struct mode *mode = sheet->modes.items[seed % sheet->modes.count];
        struct model *model = model_create(bits_of(&compilation));
        send_program(model, "init");
        send_program(model, format_string(test_arena(), "mode.%s", mode->heading.name));

        struct playback playback = {.seed = seed};
        const struct timeline *timeline = unfold_mode(test_arena(), sheet, mode);
        timeline_walk(test_arena(), timeline, 0, timeline_line_count(timeline), keep_change,
                      &playback);
        for (unsigned place = 0; place < model_bits(model, 1, 0x1B, 23, 21); place++) {
            run_counters(model, model_bits(model, 1, 0x1B, 3 * place + 2, 3 * place), compare_pixel,
                         &playback);
        }
        cr_assert_eq(playback.time, mode_duration(mode));
    }
}

/* Lifts whatever the registers hold, sees that the promises of sheet.h are kept, and puts the sheet
 * through the checks and the back end again. */
static void lift_and_use(struct arena *arena, const struct configuration *configuration) {
    const struct backend *backend = backend_of(configuration->chip);
    struct diagnostics *diagnostics = diagnostics_create(arena, "registers");
    const struct lift_context surroundings = {
        .pixel_clock = {.origin.given = true, .value = rational_whole(20000000)}};
    const struct sheet *sheet =
        lift_configuration(arena, backend, configuration, &surroundings, diagnostics);
    cr_assert(sheet && sheet->modes.count > 0);
    for (size_t index = 0; index < sheet->fields.count; index++) {
        const struct field *field = sheet->fields.items[index];
        cr_assert(field->length.value >= 1 && field->last_line.value >= 1);
        cr_assert(field->regions.count >= 1 && field->regions.count <= 7);
    }
    check_sheet(arena, sheet, diagnostics);
    cr_assert_not_null(lower_sheet(arena, backend, sheet, diagnostics));
}

static uint32_t random_half(struct dice *dice) {
    static const int64_t highest[] = {0, 9, 100, 0xFFF};
    const int64_t kind = roll(dice, 0, 4);
    return kind == 4 ? 0xFFF : (uint32_t)roll(dice, 0, highest[kind]);
}

Test(random, any_table_lifts) {
    const struct chip *chip = builtin_chip("ad9925");
    for (uint64_t seed = 1; seed <= 100; seed++) {
        struct dice dice = {seed};
        struct arena arena = {0};
        LIST(struct table_row) rows = {0};
        for (size_t index = 0; index < chip->word_count; index++) {
            const struct chip_word *word = &chip->words[index];
            const uint32_t low = random_half(&dice);
            if (word->bank > 0 || word->address != 0x10) {
                LIST_PUSH(&arena, rows, (struct table_row){.address = 0x7F, .value = word->bank});
                LIST_PUSH(&arena, rows,
                          (struct table_row){.address = word->address,
                                             .value = random_half(&dice) << 12 | low});
            }
        }
        lift_and_use(&arena,
                     replay_table(&arena, chip, rows.items, rows.count, &backend_of(chip)->port,
                                  diagnostics_create(&arena, "table")));
        arena_release(&arena);
    }
}

Test(random, any_values_in_the_programs_lift) {
    for (uint64_t seed = 1; seed <= 100; seed++) {
        struct dice dice = {seed};
        const struct programs *programs = build_random(seed).programs;
        for (size_t index = 1; index < programs->list.count; index++) {
            const struct program *program = &programs->list.items[index];
            for (size_t nth = 0; nth < program->steps.count; nth++) {
                struct step *step = &program->steps.items[nth];
                uint8_t *bytes = arena_copy(test_arena(), step->bytes, step->byte_count);
                for (size_t byte = 1; byte < step->byte_count; byte++) {
                    bytes[byte] ^= roll(&dice, 0, 5) ? 0 : (uint8_t)roll(&dice, 0, 255);
                }
                step->bytes = bytes;
            }
        }
        lift_and_use(test_arena(),
                     replay_programs(test_arena(), programs, &backend_of(programs->chip)->port,
                                     diagnostics_create(test_arena(), "programs")));
    }
}
