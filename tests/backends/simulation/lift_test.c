/* Whatever the registers hold, they lift to a sheet that is safe to check and to lower again. */
#include "compiler/analysis/check/check.h"
#include "tests/harness/random/camera.h"

/* Lifts whatever the registers hold, sees that the promises of sheet.h are kept, and puts the sheet
 * through the checks and the back end again. */
static void lift_and_use(struct arena *arena, const struct configuration *configuration) {
    const struct backend *backend = backend_of(configuration->chip);
    struct diagnostics *diagnostics = diagnostics_create(arena, "registers");
    const struct lift_context surroundings = {
        .pixel_clock = {.origin.given = true, .value = rational_whole(12000000)}};
    const struct sheet *sheet =
        lift_configuration(arena, backend, configuration, &surroundings, diagnostics);
    cr_assert(sheet && sheet->modes.count > 0);
    for (size_t index = 0; index < sheet->fields.count; index++) {
        const struct field *field = sheet->fields.items[index];
        cr_assert(field->length.value >= 1 && field->last_line.value >= 1);
        cr_assert(field->regions.count >= 1 &&
                  field->regions.count <=
                      (size_t)profile_of(configuration->chip->name)->max_regions);
    }
    check_sheet(arena, sheet, diagnostics);
    cr_assert_not_null(lower_sheet(arena, backend, sheet, diagnostics));
}

static uint32_t random_half(struct dice *dice) {
    static const int64_t highest[] = {0, 9, 100, 0xFFF};
    const int64_t kind = roll(dice, 0, 4);
    return kind == 4 ? 0xFFF : (uint32_t)roll(dice, 0, highest[kind]);
}

Test(lift, any_ad9925_table_lifts) {
    const struct chip *chip = builtin_chip("ad9925");
    for (uint64_t seed = 1; seed <= 100; seed++) {
        struct dice dice = {seed};
        struct arena arena = {0};
        struct table_rows rows = {0};
        for (size_t index = 0; index < chip->word_count; index++) {
            const struct chip_word *word = &chip->words[index];
            const uint32_t low = random_half(&dice);
            if (word->bank > 0 || word->address != 0x10) {
                rows_add(&arena, &rows, (struct table_row){.address = 0x7F, .value = word->bank});
                rows_add(&arena, &rows,
                         (struct table_row){.address = word->address,
                                            .value = random_half(&dice) << 12 | low});
            }
        }
        lift_and_use(&arena, replay_table(&arena, chip, &rows, &backend_of(chip)->port,
                                          diagnostics_create(&arena, "table")));
        arena_release(&arena);
    }
}

Test(lift, any_values_in_ad9925_programs_lift) {
    for (uint64_t seed = 1; seed <= 100; seed++) {
        struct dice dice = {seed};
        const struct programs *programs =
            build_text(camera_sheet(random_camera(profile_of("ad9925"), seed)), NULL).programs;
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

/* Small values and parked ones are the likeliest to mean something. */
static void scramble(struct dice *dice, struct registers *registers, int one_in) {
    const struct chip *chip = registers_chip(registers);
    for (size_t index = 0; index < chip->field_count; index++) {
        const int64_t most = ((int64_t)1 << chip->fields[index].width) - 1;
        const int64_t kind = roll(dice, 0, 3);
        const int64_t value = kind == 0 ? most : roll(dice, 0, kind == 1 && most > 3 ? 3 : most);
        if (roll(dice, 1, one_in) == 1) {
            registers_set(registers, NAMED(chip->fields[index].name), value, NO_SPAN);
        }
    }
}

static void lift_scrambled(const struct chip *chip, uint64_t seeds) {
    for (uint64_t seed = 1; seed <= seeds; seed++) {
        struct arena arena = {0};
        struct dice dice = {seed};
        struct diagnostics *diagnostics = diagnostics_create(&arena, "");
        struct configuration configuration = {
            .arena = &arena, .chip = chip, .base = registers_at_reset(&arena, chip, diagnostics)};
        scramble(&dice, configuration.base, seed % 2 ? 1 : 20);
        configuration_add(&configuration, PROGRAM_INIT, NULL, NO_SPAN);
        for (int64_t programs = roll(&dice, 0, 4); programs > 0; programs--) {
            const enum program_kind kind = roll(&dice, PROGRAM_STANDBY, PROGRAM_SHUTTER);
            scramble(&dice, state_first(configuration_add(&configuration, kind, "a", NO_SPAN)), 1);
        }
        lift_and_use(&arena, &configuration);
        arena_release(&arena);
    }
}

Test(lift, any_ad9937_registers_lift) {
    lift_scrambled(builtin_chip("ad9937"), 400);
}

Test(lift, any_ad9979_registers_lift) {
    lift_scrambled(builtin_chip("ad9979"), 100);
}
