/* Captures of a chip that is not as the manual assumes, running the bits of one that is. */
#include "tests/tools/verify/analyser.h"

static const char ad9925[] =
    "chip ad9925; clock { pixel = 20MHz; } sync { pin = clpob; }\n"
    "pattern p { length = 100; V1 = high 10..50; V2 = low 30..70; }\n"
    "line l { length = 900; pattern = p; clpob = 500..540; odd { repeat = 3; } }\n"
    "field f { length = 40; region { line = l; } gate { at = 1; V2 = 600..700; } }\n"
    "afe { clamp_skip = 10..20; } substrate { pulse = 400..450; } shutter brief { exposure = 1ms; "
    "}\n";

static const char ad9937[] =
    "chip ad9937; clock { pixel = 10MHz; }\n"
    "pattern p { length = 100; V1 = high 10..50; V2 = low 30..70; }\n"
    "memory m { LM = high 5..55; length = 100; }\n"
    "line l { length = 900; pattern = p; repeat = 2; hblk = 0..400; memory = m; }\n"
    "field f { length = 40; region { line = l; } }\n";

static struct recording run_other_chip(struct compilation compilation, const char *readings,
                                       const char *program) {
    enum { FIELDS = 8, SETTLING_FIELDS = 3 };
    struct bench *bench = power_up_turned(compilation, readings);
    struct recording recording = {0};
    if (program) {
        play(bench, program);
    }
    bench->model->recording = &recording;
    while (recording.field_starts.count <= SETTLING_FIELDS + FIELDS) {
        model_run_field(bench->model);
    }
    return recorded_fields(&recording, SETTLING_FIELDS, FIELDS);
}

static struct outcome verify_pins(const char *sheet, struct recording recording,
                                  const char *options) {
    const bool is_ad9925 = sheet == ad9925;
    write_file("camera.tdl", sheet);
    capture(
        "pins.vcd", recording,
        (struct analyser){.pins = SYNC_PINS | FOUR_PHASES |
                                  (is_ad9925 ? PIN(OUT_CLPOB) | PIN(OUT_SUBSTRATE) : PIN(OUT_LM)),
                          .inverted = SYNC_PINS | PIN(OUT_CLPOB),
                          .pixel_hertz = is_ad9925 ? 20e6 : 10e6,
                          .sample_hertz = 99e6,
                          .ppm = 90,
                          .first = 5000.4});
    return run("ccdtc verify camera.tdl pins.vcd %s", options);
}

/* The printed file must then make bits that give the sheet's timing on that chip. */
static void expect_explained(const char *sheet, const char *readings, const char *plan) {
    const struct compilation usual = build_text(sheet, NULL);
    const char *chip = usual.sheet->chip->name;
    const char *program = plan ? format_string(test_arena(), "shutter.%s", plan) : NULL;
    const char *options = plan ? format_string(test_arena(), "--shutter %s", plan) : "";
    const struct outcome outcome =
        verify_pins(sheet, run_other_chip(usual, readings, program), options);
    cr_expect_eq(outcome.status, 1, "%s", readings);
    const struct compilation turned = compile_turned(sheet, chip, readings);
    expect_contains(outcome.out, read_file("turned.yaml").bytes);
    const struct outcome again =
        verify_pins(sheet, run_other_chip(turned, readings, program),
                    format_string(test_arena(), "%s --chip-file turned.yaml", options));
    cr_expect_eq(again.status, 0, "%s: %s", readings, again.out);
    expect_lacks(again.out, "turn_over");
}

Test(readings, one_that_explains_the_capture_is_named) {
    static const char *const of_ad9925[] = {"line_length", "field_length", "pattern_length",
                                            "odd_lines", "clamp_range_end"};
    static const char *const of_ad9937[] = {"line_length", "field_length", "pattern_length",
                                            "memory_polarity"};
    for (size_t i = 0; i < COUNT_OF(of_ad9925); i++) {
        expect_explained(ad9925, of_ad9925[i], NULL);
    }
    for (size_t i = 0; i < COUNT_OF(of_ad9937); i++) {
        expect_explained(ad9937, of_ad9937[i], NULL);
    }
}

Test(readings, so_are_several_that_are_wrong_together) {
    expect_explained(ad9925, "line_length, field_length, pattern_length", NULL);
    expect_explained(ad9925, "field_length, odd_lines", "brief");
}

Test(readings, one_that_was_turned_over_in_error_is_turned_back) {
    const struct compilation turned = compile_turned(ad9925, "ad9925", "line_length, odd_lines");
    const struct outcome outcome =
        verify_pins(ad9925, run_other_chip(turned, "odd_lines", NULL), "--chip-file turned.yaml");
    expect_contains(outcome.out,
                    "  line_length: HDLEN and HDLAST hold the count of pixels itself.\n");
    expect_contains(outcome.out, "of your chip file:\n\nturn_over: [odd_lines]\n");
}

Test(readings, none_is_named_unless_it_explains_all_of_the_capture) {
    const struct recording recording =
        run_other_chip(build_text(ad9925, NULL), "line_length", NULL);
    for (size_t pixel = 0; pixel < 20; pixel++) {
        recording.pixels.items[recording.pixels.count - 20000 + pixel] ^= PIN(OUT_V1 + 2);
    }
    const struct outcome outcome = verify_pins(ad9925, recording, "");
    expect_contains(outcome.out, "lines are 901 pixels long, not 900");
    expect_lacks(outcome.out, "turn_over");
}
