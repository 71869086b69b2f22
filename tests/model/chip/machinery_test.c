/* Scales, registers, program builders and replays, on the built-in chips' descriptions. */
#include "compiler/codegen/signals.h"
#include "compiler/codegen/slots.h"
#include "compiler/model/chip/scale.h"
#include "tests/harness/harness.h"

static struct diagnostics *fresh_diagnostics(void) {
    return diagnostics_create(test_arena(), "test");
}

static const char *message_of(const struct diagnostics *diagnostics, size_t index) {
    cr_assert_gt(diagnostics->messages.count, index);
    return diagnostics->messages.items[index]->message;
}

Test(scale, values_round_to_the_nearest_code_and_halves_go_up) {
    static const struct scale_segment rising = {0, 7, {0, 1}, {7, 2}, 0};
    static const struct scale_segment falling = {0, 2, {0, 1}, {-2, 1}, 0};
    static const struct {
        const struct scale_segment *segment;
        int64_t hundredths;
        int32_t code;
        bool fits;
    } cases[] = {
        {&rising, -176, 0, false}, {&rising, -175, 0, true},  {&rising, 174, 0, true},
        {&rising, 175, 1, true},   {&rising, 2624, 7, true},  {&rising, 2625, 7, false},
        {&falling, 100, 0, false}, {&falling, 99, 0, true},   {&falling, -100, 0, true},
        {&falling, -101, 1, true}, {&falling, -500, 2, true}, {&falling, -501, 2, false},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        int32_t code = -1;
        bool fits = scale_nearest(&(struct scale){cases[i].segment, 1},
                                  rational_make(cases[i].hundredths, 100), &code);
        cr_expect(fits == cases[i].fits && code == cases[i].code, "case %zu gave %d", i, code);
    }
}

Test(scale, every_code_of_every_chip_is_the_nearest_to_its_own_value) {
    for (const struct chip *const *chip = builtin_chips; *chip; chip++) {
        for (size_t i = 0; i < (*chip)->property_count; i++) {
            const struct scale *scale = &(*chip)->properties[i].scale;
            bool agrees = true;
            for (int32_t code = scale->segment_count ? scale_first_code(scale) : 0, nearest = 0;
                 scale->segment_count && code <= scale_last_code(scale); code++) {
                agrees = agrees && scale_nearest(scale, scale_value(scale, code), &nearest) &&
                         nearest == code;
            }
            cr_expect(agrees, "%s", (*chip)->properties[i].name);
        }
    }
}

Test(registers, a_layer_holds_only_what_was_set_in_it) {
    const struct chip *chip = builtin_chip("ad9940");
    struct registers *base = registers_create(test_arena(), chip, fresh_diagnostics());
    struct registers *layer = registers_layer(base);
    registers_set(layer, NAMED("hldrv"), 5, (struct span){7, 1});
    registers_set(base, NAMED("RGDRV"), 1, NO_SPAN);
    cr_expect_eq(registers_word(layer, chip_word_at(chip, 1, 14)), 0x51);
    cr_expect_eq(registers_word(base, chip_word_at(chip, 1, 14)), 0x31);
    cr_expect(registers_has(layer, NAMED("HLDRV")) && !registers_has(layer, NAMED("RGDRV")));
    cr_expect_eq(registers_span(registers_layer(layer), NAMED("HLDRV")).start, 7);
    cr_expect_null(registers_next_set(layer, registers_next_set(layer, NULL)));
    registers_reset(layer, NO_SPAN);
    cr_expect_eq(registers_word(layer, chip_word_at(chip, 1, 14)), 0x33);
    cr_expect_eq(registers_get(base, NAMED("RGDRV")), 1);
}

Test(registers, what_does_not_fit_or_exist_is_reported_and_not_stored) {
    struct diagnostics *diagnostics = fresh_diagnostics();
    struct registers *registers =
        registers_create(test_arena(), builtin_chip("ad9940"), diagnostics);
    registers_set(registers, NAMED("RGDRV"), 8, NO_SPAN);
    registers_set(registers, NAMED("RGDRV"), -1, NO_SPAN);
    registers_set(registers, LABELLED("HBLK", "@TOG#_#", 1, 30), 0, NO_SPAN);
    cr_expect_eq(registers_get(registers, NAMED("RGDRV")), 3);
    expect_contains(message_of(diagnostics, 0), "8 does not fit the AD9940's RGDRV");
    expect_contains(message_of(diagnostics, 1), "holds 0 to 7");
    expect_contains(message_of(diagnostics, 2), "HBLKTOG1_30, which the AD9940 does not have");
}

Test(registers, a_field_with_no_reset_value_is_unknown_until_it_is_written) {
    const struct chip *chip = builtin_chip("ad9925");
    const struct chip_word *word = chip_word_at(chip, 1, 0);
    const struct field_name name = NAMED(field_in_word(chip, word, 0)->name);
    struct diagnostics *diagnostics = fresh_diagnostics();
    struct registers *registers = registers_at_reset(test_arena(), chip, diagnostics);
    cr_expect_not(registers_known(registers, name));
    registers_get(registers, name);
    registers_report_missed(registers);
    expect_contains(message_of(diagnostics, 0), "is never written");
    registers_store_word(registers, word, 1, NO_SPAN);
    registers_reset(registers, NO_SPAN);
    cr_expect(registers_known(registers, name));
    cr_expect_eq(registers_get(registers, name), 1);
}

Test(program, titles_are_read_back) {
    struct program program = {0};
    cr_assert(program_from_title("shutter.dim", &program));
    cr_expect_eq(program.kind, PROGRAM_SHUTTER);
    cr_expect_str_eq(program_title(test_arena(), &program), "shutter.dim");
    cr_assert(program_from_title("wake", &program));
    cr_expect(program.kind == PROGRAM_WAKE && !program.name);
    cr_expect_not(program_from_title("mode.", &program) || program_from_title("initial", &program));
}

static const struct configuration *replay_waits(size_t waits, struct diagnostics *diagnostics) {
    const struct chip *chip = builtin_chip("ad9849");
    const struct serial_port *port = &backend_of(chip)->port;
    const struct registers *registers = registers_create(test_arena(), chip, diagnostics);
    struct program_builder *builder =
        builder_begin(test_arena(), chip, port, PROGRAM_SHUTTER, "still");
    for (size_t i = 0; i < waits; i++) {
        builder_write_as(builder, registers, NAMED("ccdgain"), 1023);
        builder_write_as(builder, registers, NAMED("ccdgain"), 100 + (int64_t)i);
        builder_action(builder, ACTION_WAIT_VD, (uint32_t)i + 2);
    }
    struct program program = builder_end(builder);
    return replay_programs(test_arena(), &(struct programs){.chip = chip, .list = {&program, 1, 1}},
                           port, diagnostics);
}

Test(program, each_wait_ends_a_batch_that_keeps_its_last_values) {
    const struct configuration *configuration = replay_waits(2, fresh_diagnostics());
    const struct program_state *state = configuration_state(configuration, PROGRAM_SHUTTER, 0);
    cr_assert_eq(state->batches.count, 3);
    for (int64_t i = 0; i < 2; i++) {
        cr_expect_eq(registers_get(state->batches.items[i].registers, NAMED("ccdgain")), 100 + i);
        cr_expect_eq(state->batches.items[i].fields_waited, i + 2);
    }
    cr_expect_not(registers_has(state_last(state), NAMED("ccdgain")));
    cr_expect_eq(registers_get(configuration->base, NAMED("ccdgain")), 0x96);
    cr_expect_eq(state->actions, 1U << ACTION_WAIT_VD);
}

Test(program, batches_are_bounded) {
    struct diagnostics *diagnostics = fresh_diagnostics();
    cr_expect_not_null(replay_waits(255, diagnostics));
    cr_expect_null(replay_waits(256, diagnostics));
    expect_contains(message_of(diagnostics, 0), "at most 255 places");
}

Test(signals, steps_are_stored_by_quadrant) {
    static const int64_t table[][2] = {{0, 0}, {11, 11}, {12, 16}, {23, 27}, {24, 32}, {47, 59}};
    for (size_t i = 0; i < COUNT_OF(table); i++) {
        cr_expect_eq(step_code(builtin_chip("ad9925"), table[i][0]), table[i][1]);
    }
}

Test(signals, toggles_that_cannot_be_stored_are_reported) {
    const struct sheet sheet = {.chip = builtin_chip("ad9849")};
    const struct lowering lowering = {test_arena(), &sheet, NULL, fresh_diagnostics()};
    struct registers *registers = registers_create(test_arena(), sheet.chip, lowering.diagnostics);
    const struct toggle_fields fields = {FIELD("hblktog#_#", 1, 0), .count = 2, .delay = 1};
    const struct toggle toggles[] = {{.at = 0}, {.at = 4096}, {.at = 4095}};
    lower_toggles(&lowering, registers, &fields,
                  &(struct waveform){.toggles = toggles, .count = 3});
    expect_contains(message_of(lowering.diagnostics, 0),
                    "3 toggles, but the AD9849 has room for 2");
    expect_contains(message_of(lowering.diagnostics, 1), "cannot toggle at pixel 0");
    expect_contains(message_of(lowering.diagnostics, 2), "whose last is at 4095");
    lower_toggles(&lowering, registers, &fields,
                  &(struct waveform){.toggles = toggles + 2, .count = 1});
    cr_expect_eq(registers_get(registers, NAMED("hblktog1_0")), 4094);
    const struct waveform lifted = lift_toggles(test_arena(), registers, &fields, false);
    cr_expect(lifted.count == 1 && lifted.toggles[0].at == 4095);
}

Test(slots, running_out_is_reported_once_with_the_number_needed) {
    const struct sheet sheet = {.chip = builtin_chip("ad9849")};
    struct configuration configuration = {0};
    const struct lowering lowering = {test_arena(), &sheet, &configuration, fresh_diagnostics()};
    struct slots slots = {&lowering, "sequences", "sequences", .help = "use fewer"};
    for (size_t i = 0; i < 6; i++) {
        size_t slot = 0;
        const struct heading heading = {.name = i == 4 ? "fifth" : "other"};
        cr_expect(i < 4 ? slots_take(&slots, "line", &heading, &slot) && slot == i
                        : !slots_take(&slots, "line", &heading, &slot));
    }
    cr_expect_not(slots_finish(&slots));
    cr_expect_str_eq(message_of(lowering.diagnostics, 0),
                     "no room for line 'fifth': the sheet needs 6 sequences, but the AD9849 has 4");
    cr_expect_eq(configuration.slots.items[0].used, 6);
}
