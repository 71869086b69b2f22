/* The AD9940's programs, through a model of its serial port that is written from the datasheet and
 * shares nothing with the back end or the YAML. */
#include "backends/ad9940/ad9940.h"
#include "tests/harness/harness.h"

#include <string.h>

enum { REGISTER_COUNT = 27, STANDBY = 0x10, WRITEMODE = 0x80 };

/* Table 7: each register's default, and the bits that may be 1. */
static const uint8_t defaults[REGISTER_COUNT] = {0,  0,    0,  64, 0,  64,   0, 64, 0,
                                                 64, 0,    64, 0,  64, 0x33, 0, 24, 0,
                                                 24, 0x77, 0,  32, 32, 0,    0, 0,  0};
static const uint8_t usable[REGISTER_COUNT] = {0x94, 0x80, 15,   255, 15,  255, 15, 255, 15,
                                               255,  15,   255,  15,  255, 255, 63, 63,  63,
                                               63,   255,  0xBF, 63,  63,  63,  0,  0,   0};

struct model {
    uint8_t registers[REGISTER_COUNT];
    bool was_reset;
};

static unsigned toggle_of(const struct model *model, size_t index) {
    return (unsigned)model->registers[2 + 2 * index] << 8 | model->registers[3 + 2 * index];
}

/* Gives what the datasheet forbids in a frame, or NULL. */
static const char *take_frame(struct model *model, const uint8_t *bytes, size_t count) {
    if (!model->was_reset) {
        return "a write before the reset";
    }
    if (count > 14) {
        return "a frame past the end of its bank";
    }
    for (size_t i = 0; i < count; i++) {
        size_t address = i > 0 && model->registers[0] & WRITEMODE ? i + 13 : i;
        model->registers[address] = 0;
        for (unsigned bit = 0; bit < 8; bit++) {
            model->registers[address] |= (uint8_t)((bytes[i] >> (7 - bit) & 1U) << bit);
        }
        if (model->registers[address] & ~usable[address]) {
            return "a test bit";
        }
    }
    for (size_t i = 1; i < 6 && count > 1 && !(model->registers[0] & WRITEMODE); i++) {
        if (toggle_of(model, i) <= toggle_of(model, i - 1)) {
            return "toggles out of order";
        }
    }
    return NULL;
}

static void run_program(struct model *model, const struct program *program) {
    for (const struct step *step = program->steps.items;
         step && step < program->steps.items + program->steps.count; step++) {
        if (step->kind == STEP_TRANSFER) {
            const char *fault = take_frame(model, step->bytes, step->byte_count);
            cr_assert_null(fault, "%s", fault);
        } else {
            cr_assert(step->kind == STEP_ACTION && step->action == ACTION_RESET_PULSE);
            memcpy(model->registers, defaults, sizeof defaults);
            model->was_reset = true;
        }
    }
}

static struct model after_init(const char *sheet) {
    struct model model = {0};
    run_program(&model, &build_text(sheet, "ad9940").programs->list.items[0]);
    return model;
}

Test(model, it_refuses_what_the_datasheet_forbids) {
    struct model model = {0};
    const uint8_t zeros[15] = {0};
    cr_expect_str_eq(take_frame(&model, zeros, 1), "a write before the reset");
    model.was_reset = true;
    cr_expect_str_eq(take_frame(&model, zeros, 15), "a frame past the end of its bank");
    cr_expect_str_eq(take_frame(&model, zeros, 14), "toggles out of order");
    cr_expect_str_eq(take_frame(&model, (const uint8_t[]){0x40}, 1), "a test bit");
}

Test(registers, the_description_has_the_defaults_of_table_7) {
    const struct chip *chip = builtin_chip("ad9940");
    const struct registers *reset =
        registers_at_reset(test_arena(), chip, diagnostics_create(test_arena(), "reset"));
    cr_assert_eq(chip->word_count, REGISTER_COUNT);
    for (size_t i = 0; i < REGISTER_COUNT; i++) {
        cr_expect_eq(chip->words[i].address, i);
        cr_expect_eq(registers_word(reset, &chip->words[i]), defaults[i], "at %zu", i);
    }
}

Test(registers, a_sheet_fills_both_banks) {
    const struct model model = after_init(
        "clock { pixel = 50MHz; }\n"
        "horizontal { H1 = low 2..26; HL = high 13..37; RG = low 47..11; shp = 23; shd = 46;\n"
        "  drive { H1 = 64.5mA; H2 = 4.3mA; HL = 15.4mA; RG = 4.4mA; } }\n"
        "line only { length = 3000; hblk = high 0..300, 0x456..0xABC; }");
    static const uint8_t expected[REGISTER_COUNT] = {
        WRITEMODE, 0x80, 0,  0,  0x1, 0x2C, 0x4,  0x56, 0xA, 0xBC, 0xF, 0xFE, 0xF, 0xFF,
        0x7A,      17,   49, 59, 11,  0xF1, 0x82, 34,   27,  58,   0,   0,    0};
    cr_expect_arr_eq(model.registers, expected, REGISTER_COUNT);
}

Test(registers, a_toggle_may_stand_where_an_unused_one_would) {
    const struct model model =
        after_init("clock { pixel = 50MHz; } line only { length = 4092; hblk = 10..4091; }");
    for (size_t i = 1; i < 6; i++) {
        cr_expect_eq(toggle_of(&model, i), 4090 + i);
    }
}

Test(programs, only_standby_and_wake_move_the_standby_bit) {
    const struct programs *programs =
        build_text("clock { pixel = 50MHz; } line only { length = 900; hblk = 5..50; }", "ad9940")
            .programs;
    struct model model = {0};
    cr_assert_eq(programs->list.count, 4);
    run_program(&model, &programs->list.items[0]);
    const struct model running = model;
    run_program(&model, &programs->list.items[1]);
    run_program(&model, &programs->list.items[3]);
    cr_expect_eq(model.registers[0], STANDBY);
    run_program(&model, &programs->list.items[2]);
    cr_expect_eq(model.registers[0], 0);
    cr_expect_arr_eq(model.registers + 1, running.registers + 1, REGISTER_COUNT - 1);
}

static const struct configuration *replay_frames(struct step *steps, size_t count,
                                                 struct diagnostics *diagnostics) {
    struct program init = {.steps = {steps, count, count}};
    const struct programs programs = {.chip = builtin_chip("ad9940"), .list = {&init, 1, 1}};
    return replay_programs(test_arena(), &programs, &ad9940_backend.port, diagnostics);
}

#define FRAME(...)                                                                                 \
    { .bytes = (const uint8_t[]){__VA_ARGS__}, .byte_count = sizeof((uint8_t[]){__VA_ARGS__}) }

Test(port, a_replay_skips_the_other_chip_and_obeys_a_software_reset) {
    struct diagnostics *diagnostics = diagnostics_create(test_arena(), "frames");
    /* On the wire: bank 2 with RGDRV = 1; the same for the AD9941 with 7; and SW RESET. */
    struct step steps[] = {FRAME(0x01, 0x80), FRAME(0x81, 0xE0), FRAME(0x20)};
    cr_expect_eq(registers_get(replay_frames(steps, 2, diagnostics)->base, NAMED("RGDRV")), 1);
    cr_expect_eq(registers_get(replay_frames(steps, 3, diagnostics)->base, NAMED("RGDRV")), 3);
}

Test(port, a_replay_refuses_a_frame_that_is_too_long_or_cut_short) {
    struct diagnostics *diagnostics = diagnostics_create(test_arena(), "frames");
    struct step steps[] = {{.bytes = (const uint8_t[15]){0}, .byte_count = 15}, FRAME(0, 0)};
    steps[1].spare_bits = 3;
    cr_expect_null(replay_frames(steps, 2, diagnostics));
    cr_assert_eq(diagnostics->messages.count, 2);
    expect_contains(diagnostics->messages.items[0]->message,
                    "8 bits past the last register of bank 1");
    expect_contains(diagnostics->messages.items[1]->message, "ends 3 bits too soon");
}

Test(port, a_table_runs_through_both_banks) {
    struct diagnostics *diagnostics = diagnostics_create(test_arena(), "table");
    const struct chip *chip = builtin_chip("ad9940");
    const struct table_row rows[] = {{.address = 2, .value = 1},   {.address = 3, .value = 2},
                                     {.address = 22, .value = 17}, {.address = 0, .value = 1},
                                     {.address = 22, .value = 18}, {.address = 0, .value = 0},
                                     {.address = 27, .value = 0}};
    const struct registers *base =
        replay_table(test_arena(), chip, rows, 6, &ad9940_backend.port, diagnostics)->base;
    cr_expect_eq(registers_get(base, NAMED("HBLKTOG1_0")), 0x102);
    cr_expect_eq(registers_get(base, NAMED("SHPLOC")), 17);
    cr_expect_null(replay_table(test_arena(), chip, rows, 7, &ad9940_backend.port, diagnostics));
    expect_contains(diagnostics->messages.items[0]->message, "no address 0x1B");
}

static const char *roll_sheet(struct dice *dice, unsigned toggles[6]) {
    struct text sheet = {.arena = test_arena()};
    text_format(&sheet, "chip ad9940;\nclock { pixel = 40MHz; }\nhorizontal { HL = %s ",
                roll(dice, 0, 1) ? "high" : "low");
    text_format(&sheet, "%d..24; ", (int)roll(dice, 25, 70) % 48);
    text_format(&sheet, "drive { H1 = %d * 4.3mA; } }\nline only { length = 4090; ",
                (int)roll(dice, 0, 15));
    unsigned count = (unsigned)roll(dice, 0, 6);
    text_add(&sheet, count == 0 ? "" : roll(dice, 0, 1) ? "hblk = high " : "hblk = ");
    for (unsigned i = 0; i < 6; i++) {
        toggles[i] = i < count
                         ? (unsigned)roll(dice, i ? toggles[i - 1] + 1 : 0, 680 * (int64_t)(i + 1))
                         : 4090 + i;
        if (i < count) {
            text_format(&sheet, i % 2 ? "%u%s" : "%u..%s", toggles[i],
                        i + 1 == count ? ";"
                        : i % 2        ? ", "
                                       : "");
        }
    }
    text_add(&sheet, " }\n");
    return text_string(&sheet);
}

Test(random, sheets_give_their_toggles_and_survive_decoding) {
    for (uint64_t seed = 1; seed <= 60; seed++) {
        unsigned toggles[6];
        const char *sheet = roll_sheet(&(struct dice){seed}, toggles);
        const struct model model = after_init(sheet);
        for (size_t i = 0; i < 6; i++) {
            cr_assert_eq(toggle_of(&model, i), toggles[i], "%s", sheet);
        }
        write_file("first.tdl", sheet);
        run_ok("$RELEASE build first.tdl -o first.bin && %s decode first.bin -o second.tdl && "
               "$RELEASE build second.tdl -o second.bin && cmp first.bin second.bin",
               seed % 20 ? "$RELEASE" : "ccdtc");
        expect_lacks(read_file("second.tdl").bytes, "registers {");
    }
}

Test(registers, a_frame_with_a_gap_says_so_in_its_comment) {
    write_file("s.tdl", "chip ad9940; clock { pixel = 12MHz; } line l { length = 500; }");
    const char *bits = run_ok("ccdtc build s.tdl -f bits -o -");
    expect_contains(bits, "# 0x00 to 0x0D\n");
    expect_contains(bits, "# 0x00, 0x0E to 0x1A\n");
}
