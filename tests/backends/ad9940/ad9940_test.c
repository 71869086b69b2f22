/* The AD9940's programs, through the model of its serial port. */
#include "backends/ad9940/ad9940.h"
#include "tests/harness/bench.h"

enum { REGISTER_COUNT = 27, STANDBY = 0x10, WRITEMODE = 0x80 };

static const uint32_t *after_init(const char *sheet) {
    return power_up(sheet, "ad9940")->model->words[0];
}

static struct model *after_reset(void) {
    struct model *model = model_create("ad9940");
    model_action(model, "reset_pulse", 1);
    return model;
}

static const char *fault_in(struct model *model, const uint8_t *bytes, size_t count) {
    model_transfer(model, bytes, 8 * count);
    return model->fault;
}

Test(model, it_refuses_what_the_datasheet_forbids) {
    const uint8_t zeros[15] = {0};
    cr_expect_str_eq(fault_in(model_create("ad9940"), zeros, 1), "a write before the reset");
    cr_expect_str_eq(fault_in(after_reset(), zeros, 15), "a transfer past the end of its bank");
    cr_expect_str_eq(fault_in(after_reset(), zeros, 14), "toggles out of order");
    cr_expect_str_eq(fault_in(after_reset(), (const uint8_t[]){0x40}, 1), "a test bit");
}

Test(registers, the_description_has_the_defaults_of_table_7) {
    const struct chip *chip = builtin_chip("ad9940");
    const struct registers *reset =
        registers_at_reset(test_arena(), chip, diagnostics_create(test_arena(), "reset"));
    const uint32_t *defaults = after_reset()->words[0];
    cr_assert_eq(chip->word_count, REGISTER_COUNT);
    for (size_t i = 0; i < REGISTER_COUNT; i++) {
        cr_expect_eq(chip->words[i].address, i);
        cr_expect_eq(registers_word(reset, &chip->words[i]), defaults[i], "at %zu", i);
    }
}

Test(registers, a_sheet_fills_both_banks) {
    const uint32_t *words = after_init(
        "clock { pixel = 50MHz; }\n"
        "horizontal { H1 = low 2..26; HL = high 13..37; RG = low 47..11; shp = 23; shd = 46;\n"
        "  drive { H1 = 64.5mA; H2 = 4.3mA; HL = 15.4mA; RG = 4.4mA; } }\n"
        "line only { length = 3000; hblk = high 0..300, 0x456..0xABC; }");
    static const uint32_t expected[REGISTER_COUNT] = {
        WRITEMODE, 0x80, 0,  0,  0x1, 0x2C, 0x4, 0x56, 0xA, 0xBC, 0xF, 0xFE, 0xF, 0xFF,
        0x72,      17,   49, 11, 59,  0xF1, 34,  2,    27,  58,   0,   0,    0};
    cr_expect_arr_eq(words, expected, sizeof expected);
}

Test(registers, a_toggle_may_stand_where_an_unused_one_would) {
    const uint32_t *words =
        after_init("clock { pixel = 50MHz; } line only { length = 4092; hblk = 10..4091; }");
    for (size_t i = 1; i < 6; i++) {
        cr_expect_eq(words[2 + 2 * i] << 8 | words[3 + 2 * i], 4090 + i);
    }
}

Test(programs, only_standby_and_wake_move_the_standby_bit) {
    struct bench *bench =
        power_up("clock { pixel = 50MHz; } line only { length = 900; hblk = 5..50; }", "ad9940");
    const struct model running = *bench->model;
    const uint32_t *words = bench->model->words[0];
    cr_assert_eq(bench->compilation.programs->list.count, 4);
    play(bench, "standby");
    play(bench, "mode.only");
    cr_expect_eq(words[0], STANDBY);
    play(bench, "wake");
    cr_expect_eq(words[0], 0);
    cr_expect_arr_eq(words + 1, running.words[0] + 1, (REGISTER_COUNT - 1) * sizeof *words);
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
    struct table_rows table = {0};
    for (size_t i = 0; i < 6; i++) {
        rows_add(test_arena(), &table, rows[i]);
    }
    const struct registers *base =
        replay_table(test_arena(), chip, &table, &ad9940_backend.port, diagnostics)->base;
    cr_expect_eq(registers_get(base, NAMED("HBLKTOG1_0")), 0x102);
    cr_expect_eq(registers_get(base, NAMED("SHPLOC")), 17);
    rows_add(test_arena(), &table, rows[6]);
    cr_expect_null(replay_table(test_arena(), chip, &table, &ad9940_backend.port, diagnostics));
    expect_contains(diagnostics->messages.items[0]->message, "sent to an AD9941");
    expect_contains(diagnostics->messages.items[diagnostics->messages.count - 1]->message,
                    "no address 0x1B");
}

Test(registers, a_frame_with_a_gap_says_so_in_its_comment) {
    write_file("s.tdl", "chip ad9940; clock { pixel = 12MHz; } line l { length = 500; }");
    const char *bits = run_ok("ccdtc build s.tdl -f bits -o -");
    expect_contains(bits, "# 0x00 to 0x0D\n");
    expect_contains(bits, "# 0x00, 0x0E to 0x1A\n");
}

#define TWO_MODES(SECOND)                                                                          \
    "chip ad9940; clock { pixel = 56MHz; }"                                                        \
    "line l { length = 1000; hblk = 0..200; } line m { length = 900; hblk = " SECOND "; }"         \
    "field f { length = 10; region { line = l; } } field g { length = 10; region { line = m; } }"  \
    "mode a { fields = f; } mode b { fields = g; }"

Test(programs, each_mode_loads_its_own_hblk) {
    static const uint32_t first[] = {0, 0, 0, 0, 0, 200, 0xF, 0xFC, 0xF, 0xFD};
    static const uint32_t second[] = {0, 0x80, 0, 1, 0x1, 0x2C, 0x1, 0x90, 0x1, 0xF4};
    struct bench *bench = power_up(TWO_MODES("high 1..300, 400..500"), NULL);
    play(bench, "standby");
    play(bench, "mode.b");
    cr_expect_arr_eq(bench->model->words[0], second, sizeof second);
    play(bench, "mode.a");
    cr_expect_arr_eq(bench->model->words[0], first, sizeof first);
    expect_round_trip(TWO_MODES("high 1..300, 400..500"));
}

Test(programs, modes_that_blank_alike_send_nothing) {
    struct bench *bench = power_up(TWO_MODES("0..200"), NULL);
    play(bench, "mode.b");
    cr_expect_eq(bench->model->bit_count, 0);
}
