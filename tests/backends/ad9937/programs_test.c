/* The order of each program, against the datasheet's power-up and standby sequences. */
#include "tests/backends/ad9937/words.h"

#define CONTROL_WORDS "02 03 04 05 06 07 08 09 10 11 12"

static void expect_steps(const struct bench *bench, const char *steps) {
    cr_expect_str_eq(bench->model->log, steps);
}

static struct bench *two_modes(const char *more) {
    return power_up_ad9937(
        format_string(test_arena(),
                      "clock { pixel = 10MHz; } substrate { pulse = 100..150; }"
                      "pattern p { V1 = high; } pattern transfer { V1 = high; V2 = high 300..400; }"
                      "line l { length = 1000; hblk = 0..200; }"
                      "field plain { length = 20; region { line = l; } }"
                      "field gated : plain { gate { at = 0; pattern = transfer; V1 = 310..390; } }"
                      "mode first { fields = plain; } mode second { fields = gated; }"
                      "shutter short { mode = second; exposure = 524us; } %s",
                      more));
}

Test(programs, init_sends_pages_and_ranges_between_the_power_steps) {
    const struct bench *bench = power_up_ad9937(read_file(source_path(RESET_TIMING)).bytes);
    expect_steps(bench, "off wait 00 " CONTROL_WORDS
                        " 14:1-6 14:10-13 15:page 16:page 17:page 18:page wait 01 on");
    expect_word(bench->model->words[CONTROL][0x01], 1);
    expect_word(bench->model->words[CONTROL][0x02], 1 | AT(2, 1));
}

Test(programs, init_leaves_out_what_nothing_uses) {
    const struct bench *bench =
        power_up_ad9937("clock { pixel = 10MHz; } line l { length = 1000; hblk = 0..200; }"
                        "field f { length = 20; region { line = l; } }");
    expect_steps(bench,
                 "off wait 00 " CONTROL_WORDS " 14:1-3 16:3-3 17:page wait 17:9-9 17:11-12 01 on");
}

Test(programs, init_recovers_from_a_page_cut_short) {
    struct bench *bench = two_modes("board { driver = direct; }");
    const struct model clean = *bench->model;
    play(bench, "standby");
    model_transfer_text(bench->model, "00010111 000000000000 000000000000");
    cr_assert_eq(ad9937_of(bench->model)->owed_words, 19);
    bench->model->words[HLM][9] = 0;
    play(bench, "init");
    cr_expect_arr_eq(bench->model->words, clean.words, sizeof clean.words);
}

Test(programs, standby_and_wake_with_an_inverting_driver) {
    struct bench *bench = two_modes("");
    play(bench, "standby");
    expect_steps(bench, "01 02");
    expect_word(bench->model->words[CONTROL][0x01], 0);
    expect_word(bench->model->words[CONTROL][0x02], 0);
    play(bench, "wake");
    expect_steps(bench, "02 wait 01");
    expect_word(bench->model->words[CONTROL][0x01], 1);
}

Test(programs, a_direct_driver_is_off_while_the_outputs_are) {
    struct bench *bench = two_modes("board { driver = direct; }");
    play(bench, "standby");
    expect_steps(bench, "off 01 02");
    play(bench, "wake");
    expect_steps(bench, "02 wait 01 on");
}

Test(programs, standby_depths) {
    struct bench *bench = two_modes("standby { depth = medium; }");
    play(bench, "standby");
    expect_word(bench->model->words[CONTROL][0x02], 2);
    bench = two_modes("standby { depth = light; }");
    play(bench, "standby");
    expect_word(bench->model->words[CONTROL][0x02], 2 | AT(2, 1));
}

/* Whichever ran before, a program leaves the same words, and only `wake` wakes the chip-> */
Test(programs, any_program_may_follow_any_other) {
    static const char *const programs[] = {"standby", "wake", "mode.first", "mode.second",
                                           "shutter.short"};
    static const uint32_t words[][3] = {[2] = {0, 0, 0},
                                        {1, 1 | AT(1, 0x1), AT(12, 1)},
                                        {1, 1 | AT(1, 0x1), 1 | AT(1, 15) | AT(12, 1)}};
    struct bench *bench = two_modes("board { driver = direct; }");
    for (size_t pair = 0; pair < COUNT_OF(programs) * COUNT_OF(programs); pair++) {
        const size_t second = pair % COUNT_OF(programs);
        play(bench, programs[pair / COUNT_OF(programs)]);
        const uint32_t awake = bench->model->words[CONTROL][0x01];
        play(bench, programs[second]);
        if (second >= 2) {
            expect_steps(bench, "08 09 10 11");
            expect_word(bench->model->words[CONTROL][0x01], awake);
            expect_word(bench->model->words[CONTROL][0x08], words[second][0]);
            expect_word(bench->model->words[CONTROL][0x09], words[second][1]);
            expect_word(bench->model->words[CONTROL][0x10], words[second][2]);
        }
    }
}

/* The setter's frames, with `value` in the hole. */
static void play_setter(struct bench *bench, const struct setter *setter, uint32_t value) {
    for (size_t index = 0; index < setter->program.steps.count; index++) {
        const struct step *step = &setter->program.steps.items[index];
        char frame[33] = {0};
        cr_assert_eq(step->byte_count, 4);
        for (size_t bit = 0; bit < 32; bit++) {
            frame[bit] = step->bytes[bit / 8] >> (7 - bit % 8) & 1 ? '1' : '0';
        }
        for (size_t bit = 0; index == setter->step && bit < setter->width; bit++) {
            frame[setter->first_bit + bit] = value >> (setter->width - 1 - bit) & 1 ? '1' : '0';
        }
        model_transfer_text(bench->model, frame);
    }
    cr_assert_null(bench->model->fault, "%s", bench->model->fault);
}

Test(programs, the_setters_write_what_a_sheet_would) {
    struct bench *bench = two_modes("shutter fine : short { exposure = 500us; precise = on; }");
    const struct programs *programs = bench->compilation.programs;
    play(bench, "shutter.short");
    const struct model planned = *bench->model;
    play(bench, "shutter.fine");
    cr_assert_neq(bench->model->words[CONTROL][0x11], NEVER);
    play_setter(bench, &programs->exposure.items[1], 15);
    cr_expect_arr_eq(bench->model->words[CONTROL], planned.words[CONTROL],
                     sizeof planned.words[CONTROL]);
    play_setter(bench, &programs->gain, 1023);
    expect_word(bench->model->words[CONTROL][0x12], 1023);
}
