/* Properties that hold for any sheet, and for any register values. */
#include "compiler/analysis/check/check.h"
#include "compiler/model/timeline/walk.h"
#include "tests/backends/ad9937/bench.h"
#include "tests/backends/ad9937/random_sheet.h"

#include <inttypes.h>

static const enum signal signal_of_pin[PIN_COUNT] = {SIGNAL_HD,
                                                     SIGNAL_VD,
                                                     SIGNAL_V1,
                                                     SIGNAL_V1 + 1,
                                                     SIGNAL_V1 + 2,
                                                     SIGNAL_V1 + 3,
                                                     SIGNAL_GATE + GATE_V1A,
                                                     SIGNAL_GATE + GATE_V1B,
                                                     SIGNAL_GATE + GATE_V3A,
                                                     SIGNAL_GATE + GATE_V3B,
                                                     SIGNAL_SUBSTRATE,
                                                     SIGNAL_HBLK,
                                                     SIGNAL_CLPOB,
                                                     SIGNAL_PBLK,
                                                     SIGNAL_LM,
                                                     SIGNAL_SPECIAL_H};

/* The pins that a timeline asks for, a bit each, pixel by pixel. */
struct painter {
    uint32_t pixels[4096];
    int64_t painted;
    uint32_t levels;
};

static void paint_until(struct painter *painter, int64_t time) {
    while (painter->painted < time) {
        painter->pixels[painter->painted++] = painter->levels;
    }
}

static void paint(void *context, const struct change *change) {
    struct painter *painter = context;
    paint_until(painter, change->time);
    for (int pin = 0; pin < PIN_COUNT; pin++) {
        if (signal_of_pin[pin] == change->signal) {
            painter->levels = (painter->levels & ~AT(pin, 1)) | AT(pin, change->level);
        }
    }
}

static void expect_pins(const struct model *chip, const struct timeline *timeline, int line_step,
                        const char *sheet) {
    cr_assert_eq(model_field_lines(chip), timeline_line_count(timeline));
    for (int line = 0; line < model_field_lines(chip); line += line < 8 ? 1 : line_step) {
        uint32_t pixels[4096];
        const int length = model_run_line(chip, line, pixels);
        cr_assert_eq(length,
                     timeline_line_start(timeline, line + 1) - timeline_line_start(timeline, line));
        struct painter asked = {0};
        timeline_walk(test_arena(), timeline, line, line + 1, paint, &asked);
        paint_until(&asked, length);
        int pixel = 0;
        while (pixel < length && pixels[pixel] == asked.pixels[pixel]) {
            pixel++;
        }
        cr_assert_eq(pixel, length, "%s\n%s, line %d, pixel %d: the chip gives %04X, not %04X",
                     sheet, timeline->mode->heading.name, line, pixel, pixels[pixel],
                     asked.pixels[pixel]);
    }
}

static void expect_every_program(const char *text, int line_step) {
    struct bench *bench = power_up(text);
    struct arena *arena = test_arena();
    const struct sheet *sheet = bench->compilation.sheet;
    for (size_t index = 0; index < sheet->shutters.count; index++) {
        const struct shutter *plan = sheet->shutters.items[index];
        play(bench, format_string(arena, "shutter.%s", plan->heading.name));
        expect_pins(&bench->chip, unfold_shutter(arena, sheet, plan), line_step, text);
    }
    for (size_t index = 0; index < sheet->modes.count; index++) {
        const struct mode *mode = sheet->modes.items[index];
        play(bench, format_string(arena, "mode.%s", mode->heading.name));
        expect_pins(&bench->chip, unfold_mode(arena, sheet, mode), line_step, text);
    }
    play(bench, "standby");
    play(bench, "wake");
}

Test(random, the_counters_give_the_edges_that_a_sheet_asks_for) {
    for (uint64_t seed = 1; seed <= 150; seed++) {
        expect_every_program(random_sheet(seed, NO_FAULT), 1);
    }
}

/* Every eleventh line from 8 on takes in mode A's last, which is its long one. */
Test(random, the_counters_give_the_edges_of_the_reset_timing) {
    expect_every_program(read_file(source_path(RESET_TIMING)).bytes, 11);
}

Test(random, a_decoded_build_builds_the_same_bits) {
    for (uint64_t seed = 1001; seed <= 1060; seed++) {
        const char *sheet = random_sheet(seed, NO_FAULT);
        const char *bits = power_up(sheet)->bits;
        write_file("first.bits", bits);
        const char *decoded = run_ok("ccdtc decode first.bits -o -");
        expect_lacks(decoded, "registers {");
        cr_assert_str_eq(power_up(decoded)->bits, bits, "seed %" PRIu64 "\n%s\n%s", seed, sheet,
                         decoded);
    }
}

Test(random, a_planted_fault_gets_its_rule) {
    static const enum rule rules[FAULT_COUNT] = {[HBLK_OUT_OF_ORDER] = RULE_HBLK_ORDER,
                                                 [REGION_PAST_THE_END] = RULE_SCP_ORDER,
                                                 [CLAMP_PAST_THE_END] = RULE_LINE_OVERRUN,
                                                 [LINES_THAT_DISAGREE] = RULE_UNSUPPORTED,
                                                 [THIRD_MODE] = RULE_CAPACITY};
    for (uint64_t seed = 0; seed < 100; seed++) {
        const enum fault fault = NO_FAULT + 1 + seed % (FAULT_COUNT - 1);
        const char *sheet = random_sheet(2001 + seed, fault);
        const struct compilation compilation = compile_text(sheet, "ad9937");
        cr_assert(count_rule(&compilation, rules[fault]) > 0 && !compilation.programs, "%s\n%s",
                  sheet, messages_of(&compilation));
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

/* What is lifted must also be safe to check and to lower again. */
Test(random, any_registers_can_be_lifted) {
    const struct chip *chip = builtin_chip("ad9937");
    const struct backend *backend = backend_of(chip);
    const struct lift_context surroundings = {.pixel_clock = {{.given = true}, {12000000, 1}}};
    for (uint64_t seed = 1; seed <= 400; seed++) {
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
        const struct sheet *sheet =
            lift_configuration(&arena, backend, &configuration, &surroundings, diagnostics);
        cr_assert(sheet && sheet->modes.count > 0, "seed %" PRIu64, seed);
        check_sheet(&arena, sheet, diagnostics);
        cr_assert_not_null(lower_sheet(&arena, backend, sheet, diagnostics));
        arena_release(&arena);
    }
}
