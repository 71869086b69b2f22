/* The worked example against the words that were worked out from the datasheet, and the other
 * examples against what their sensors need. */
#include "tests/backends/ad9925/words.h"

#include <stdlib.h>
#include <string.h>

static struct bench *built(const char *path) {
    const struct outcome outcome = run("ccdtc build -Werror -f bits -o - \"$ROOT/%s\"", path);
    cr_assert_eq(outcome.status, 0, "%s", outcome.err);
    cr_expect_str_empty(outcome.err);
    struct bench *bench = NEW(test_arena(), struct bench);
    *bench = (struct bench){.bits = outcome.out, .model = model_create("ad9925")};
    return bench;
}

Test(example, the_worked_example_gives_every_expected_word) {
    struct bench *bench = built("tests/data/icx285.tdl");
    size_t checked = 0;
    char *rest = NULL;
    const struct file_contents file = read_file(source_path("tests/data/icx285.expected"));
    for (char *line = strtok_r(arena_string(test_arena(), file.bytes, file.length), "\n", &rest);
         line; line = strtok_r(NULL, "\n", &rest)) {
        if (starts_with(line, "program ")) {
            play(bench, line + strlen("program "));
        } else if (line[0] != '#') {
            char *next = line;
            const unsigned bank = (unsigned)strtoul(next, &next, 10);
            const unsigned address = (unsigned)strtoul(next, &next, 16);
            const unsigned long value = strtoul(next, &next, 16);
            const uint32_t word = bench->model->words[bank - 1][address];
            cr_expect(bench->model->written[bank - 1][address], "never written: %s", line);
            cr_expect_eq(word & strtoul(next, NULL, 16), value, "%06X for %s", word, line);
            checked++;
        }
    }
    cr_expect_eq(checked, 71);
}

Test(example, the_icx285_project_has_the_worked_example_s_timing) {
    run_ok(
        "cp \"$ROOT/tests/data/icx285.tdl\" a.tdl && cp \"$ROOT/examples/icx285/sensor.tdl\" . && "
        "sed '/^pattern shift/,/^}/d; /^pattern transfer/,/^}/d; /^line readout/,/^}/d;"
        "/^line gating/d; /^field/,/^}/d; s/^substrate.*/include \"sensor.tdl\";/' a.tdl > b.tdl "
        "&& "
        "ccdtc diff a.tdl b.tdl");
}

Test(example, init_wastes_under_8_percent_of_its_bits) {
    struct bench *bench = built("tests/data/icx285.tdl");
    play(bench, "init");
    /* Tables 37 to 43 have 73 addresses, bank 2 has 254, and bank 3 has 80. */
    cr_expect_eq(model_written_count(bench->model), 73 + 254 + 80);
    cr_expect_leq(bench->model->bit_count * 100, model_written_count(bench->model) * 24 * 108);
}

Test(example, icx282_takes_a_two_field_still) {
    struct bench *bench = built("examples/icx282/board.tdl");
    play(bench, "init");
    /* Field B's V3 is in the first slot with four toggles: 62, 193, 270 and 1650. Its sweeps make
     * 1970 and 986 shifts, and the window's takes the slot between them. */
    expect_words(bench, "2:65=0C103E 2:66=67210E 2:89=7B27B2 2:99=3DA3DA");
    play(bench, "shutter.still");
    /* A field takes 1058 * 2894 / 22.5 MHz = 136.08 ms, so 2 s lie in 15 of them. */
    cr_expect_str_eq(ad9925_history(bench->model), "0 0t 0h*14 0r 1r 0*2");
}

Test(example, the_six_phase_camera_reads_three_fields) {
    struct bench *bench = built("examples/six-phase/board.tdl");
    play(bench, "init");
    play(bench, "shutter.daylight");
    cr_expect_str_eq(ad9925_history(bench->model), "0 0t 2r 3r 4r 0*2");
    play(bench, "mode.focus");
    expect_words(bench, "1:1B=200001");
}

Test(example, every_example_survives_decoding) {
    static const char *const paths[] = {"icx285/board.tdl", "icx282/board.tdl",
                                        "six-phase/board.tdl"};
    for (size_t index = 0; index < COUNT_OF(paths); index++) {
        expect_round_trip(format_string(test_arena(), "include \"%s/%s\";", source_path("examples"),
                                        paths[index]));
    }
}
