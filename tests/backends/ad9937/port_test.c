/* Frames and table rows: the model and `ccdtc decode` must take and refuse the same ones. */
#include "tests/backends/ad9937/words.h"

#define WORD " 00000000000000000000000000000000"
#define HLM_WORDS(start, end) "00010101 00000000" start " 00000000" end

static const struct {
    const char *frame;
    const char *model_says;
    const char *decode_says;
} bad_frames[] = {
    {"00010110 000000000000 000000000000" WORD WORD WORD, "cut short", "words 1 to 4 of bank 0x16"},
    {HLM_WORDS("0010", "0100") WORD WORD, "cut short", "has 96 bits"},
    {HLM_WORDS("0110", "0110") WORD WORD, "too long", "take 64"},
    {HLM_WORDS("1001", "1010") WORD WORD, "no such range", "which has words 1 to 9"},
    {HLM_WORDS("0011", "0010") WORD, "no such range", "words 3 to 2"},
    {HLM_WORDS("0000", "0001") WORD WORD, "no such range", "words 0 to 1"},
    {"00001100 000000000000000000000001", "no such address", "are hexadecimal"},
    {"00010011 000000000000000000000001", "no such address", "no register at address 0x13"},
    {"00011001 000000000000000000000001", "no such address", "no register at address 0x19"},
    {"00001000 000000000000000000000001" WORD, "too long", "one for address 0x08 has 32"},
    {"00001000 0000000000000001", "not whole words", "shortest has 32"},
};

static struct outcome decode(const char *name, const char *text) {
    write_file(name, text);
    return run("ccdtc decode %s --chip ad9937 --clock 12MHz -o -", name);
}

static struct model *awake_model(void) {
    struct model *chip = model_create("ad9937");
    model_delay(chip, 1000);
    return chip;
}

Test(port, bad_frames_are_refused) {
    for (size_t index = 0; index < COUNT_OF(bad_frames); index++) {
        struct model *chip = awake_model();
        model_transfer_text(chip, bad_frames[index].frame);
        cr_expect_str_eq(chip->fault, bad_frames[index].model_says);

        const struct outcome outcome =
            decode("bad.bits", format_string(test_arena(), "program init\nframe %s\n",
                                             bad_frames[index].frame));
        cr_expect_eq(outcome.status, 1, "%s", bad_frames[index].frame);
        expect_contains(outcome.err, "bad.bits:2:");
        expect_contains(outcome.err, bad_frames[index].decode_says);
    }
}

Test(port, the_model_guards_the_sensor_and_the_test_bits) {
    struct model *chip = model_create("ad9937");
    model_transfer_text(chip, "00000000 000000000000000000000000");
    cr_expect_str_eq(chip->fault, "written during the power-on reset");

    chip = awake_model();
    model_transfer_text(chip, "00000011 000000000000000110000000");
    cr_expect_str_eq(chip->fault, "a test bit is wrong");

    chip = awake_model();
    chip->wiring.direct_driver = true;
    model_transfer_text(chip, "00000001 000000000000000000000000");
    cr_expect_str_eq(chip->fault, "the sensor is held at the top rail");
}

/* The datasheet's first example of random access, with SPH1A3 = 21 and the rest of that word 0. */
Test(port, one_word_by_range) {
    const char *frame = HLM_WORDS("0110", "0110") " 00000000000000000000000000010101";
    struct model *chip = awake_model();
    model_transfer_text(chip, frame);
    cr_expect_null(chip->fault);
    expect_word(chip->words[HLM][6], 21);

    const struct outcome outcome =
        decode("one.bits", format_string(test_arena(), "program init\nframe %s\n", frame));
    cr_assert_eq(outcome.status, 0, "%s", outcome.err);
    expect_word(power_up_ad9937(outcome.out)->model->words[HLM][6], 21);
}

/* Each moves mode A's HD to 100..200 and 300..400. */
Test(port, tables_may_head_and_number_a_bank_in_several_ways) {
    static const char *const tables[] = {
        "0x17 0x17002003\n0x17 0x0C8064\n0x17 0x19012C\n0x04 0x20\n",
        "0x17 0x002003\n0x02 0x0C8064\n0x03 0x19012C\n0x04 0x20\n",
        "0x04 0x20\n0x00 0x17002003\n0x02 0x0C8064\n0x03 0x19012C\n"};
    for (size_t index = 0; index < COUNT_OF(tables); index++) {
        const struct outcome outcome = decode("table.txt", tables[index]);
        cr_assert_eq(outcome.status, 0, "%s", outcome.err);
        const struct model *chip = power_up_ad9937(outcome.out)->model;
        expect_word(chip->words[MODE_A][2], PAIR(100, 200));
        expect_word(chip->words[MODE_A][3], PAIR(300, 400));
        expect_word(chip->words[CONTROL][0x04], 0x20);
    }
}

Test(port, faulty_tables_are_refused_at_their_row) {
    static const char *const cases[][3] = {
        {"0x16 0x16000000\n0x16 0x172050\n", "table.txt:2:", "still lacks words 2 to 4"},
        {"0x16 0x16000000\n0x16 0x172050\n0x08 0x01\n", "table.txt:3:", "still lacks words 2 to 4"},
        {"0x08 0x01\n0x14 0x4BE89717\n", "table.txt:2:", "must begin with a heading"},
        {"0x08 0x01\n0x16 0x16001005\n", "table.txt:2:", "which has words 1 to 4"},
        {"0x08 0x01\n0x0C 0x0100\n", "table.txt:2:", "are hexadecimal"},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        const struct outcome outcome = decode("table.txt", cases[index][0]);
        cr_expect_eq(outcome.status, 1, "%s", cases[index][0]);
        expect_contains(outcome.err, cases[index][1]);
        expect_contains(outcome.err, cases[index][2]);
    }
}

/* Mode B at reset has 525 lines, and mode A 262. */
Test(port, a_table_gives_its_running_mode_first_and_its_plan) {
    const struct outcome outcome =
        decode("table.txt", "0x17 0x17004004\n0x17 0x20106923\n0x08 0x01\n0x10 0x10C9\n");
    cr_assert_eq(outcome.status, 0, "%s", outcome.err);
    struct bench *bench = power_up_ad9937(outcome.out);
    cr_expect_eq(bench->compilation.sheet->modes.count, 2);
    model_run_line(bench->model);
    cr_expect_eq(bench->model->line_count, 525);
    cr_assert_eq(bench->compilation.sheet->shutters.count, 1);
    play(bench, format_string(test_arena(), "shutter.%s",
                              bench->compilation.sheet->shutters.items[0]->heading.name));
    expect_word(bench->model->words[CONTROL][0x10], 1 | AT(1, 100) | AT(12, 1));
}
