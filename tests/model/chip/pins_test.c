/* A chip's pins and steps come from its description alone. The chip here has no back end, so its
 * sheets go as far as the checks and the drawings. */
#include "compiler/formats/chip/load.h"
#include "compiler/tools/wave/wave.h"
#include "tests/harness/harness.h"

#include <string.h>

#define PATTERN                                                                                    \
    "clock { pixel = 20MHz; }\n"                                                                   \
    "pattern shift { V7 = high 10..20; V9 = high 30..40; V10 = low 50..60; V12 = high 70..80;\n"   \
    "                V13 = high 90..100; }\n"                                                      \
    "line l { length = 1000; pattern = shift; hblk = 5..400; v78_start = 200; }\n"
#define FIELD_WITH(gate) "field f { length = 10; region { line = l; } gate { at = 1; " gate " } }\n"

static struct compilation checked(const char *text) {
    struct diagnostics *diagnostics = diagnostics_create(test_arena(), "chip.yaml");
    const struct source *source =
        sources_add(diagnostics->sources, "chip.yaml",
                    read_file(source_path("tests/model/chip/thirteen-phase.yaml")));
    const struct chip *chip = chip_load_builtin(test_arena(), source, builtin_chips, diagnostics);
    cr_assert_not_null(chip, "%s", diagnostics->messages.items[0]->message);
    return compile(
        test_arena(), "cam.tdl", (struct file_contents){.bytes = text, .length = strlen(text)},
        &(struct sheet_options){.chip = chip, .silenced = ~(rule_set)0, .stop_after = STAGE_CHECK});
}

static const struct timeline *timeline_of(const struct compilation *compilation) {
    cr_assert_eq(compilation->diagnostics->errors, 0, "%s", messages_of(compilation));
    return unfold_mode(test_arena(), compilation->sheet, compilation->sheet->modes.items[0]);
}

Test(pins, a_pin_runs_on_the_counter_that_the_description_gives_it) {
    const struct compilation compilation = checked(PATTERN FIELD_WITH("V10A = 500..600;"));
    const struct trace *v =
        &timeline_of(&compilation)->fields.items[0]->runs.items[0].shapes[EVEN]->traces[SIGNAL_V];
    cr_expect_eq(v[6].edges[0].pixel, 10);
    cr_expect_eq(v[8].edges[0].pixel, 30);
    cr_expect_eq(v[12].edges[0].pixel, 200 + 90);
}

Test(pins, a_gate_pin_lifts_the_phase_that_the_description_gives_it) {
    struct compilation compilation = checked(PATTERN FIELD_WITH("V10A = 45..55;"));
    expect_contains(messages_of(&compilation),
                    "the gate pulse on V10A runs 45..55, but V10 is low at pixel 50");
    compilation = checked(PATTERN FIELD_WITH("TG = 500..600;"));
    expect_contains(messages_of(&compilation),
                    "the gate pulse on TG runs 500..600, but V12 is low");
    compilation = checked(PATTERN FIELD_WITH("V9 = 500..600;"));
    expect_contains(messages_of(&compilation), "put the pulse on V10 or V12");
}

Test(pins, a_phase_stands_for_its_gate_pins) {
    const struct compilation compilation =
        checked(PATTERN FIELD_WITH("V10 = 500..600;") "mode m { fields = f; gates = V10B, TG; }");
    const struct sheet *sheet = timeline_of(&compilation)->sheet;
    cr_expect_eq(sheet->fields.items[0]->gate.pins[0].count, 2);
    cr_expect_eq(sheet->fields.items[0]->gate.pins[1].count, 2);
    cr_expect_eq(sheet->modes.items[0]->gates.value, 2 | 4);
}

Test(pins, defaults_times_and_percentages_follow_the_steps_to_a_pixel) {
    struct compilation compilation = checked(PATTERN FIELD_WITH(
        "V10A = 500..600;") "horizontal { RG = high 0..12.5%; shd = 46.875ns; }");
    const struct horizontal *horizontal = &timeline_of(&compilation)->sheet->horizontal;
    cr_expect_eq(clock_fall(&horizontal->h1), 32);
    cr_expect_eq(horizontal->shp.value, 32);
    cr_expect_eq(clock_fall(&horizontal->rg), 8);
    cr_expect_eq(horizontal->shd.value, 60);
    /* 10 ns at 20 MHz are 12.8 of 64 steps. */
    compilation = checked(PATTERN FIELD_WITH("V10A = 500..600;") "horizontal { shd = 44; }");
    expect_contains(messages_of(&compilation), "that takes 13 steps");
}

Test(pins, the_drawings_show_them) {
    const struct compilation compilation = checked(PATTERN FIELD_WITH("V10A = 500..600;"));
    const struct wave_view view = {.timeline = timeline_of(&compilation),
                                   .sources = compilation.diagnostics->sources,
                                   .name = "cam.tdl",
                                   .end_line = 10};
    struct text svg = {.arena = test_arena()};
    write_svg(&svg, &view);
    const char *const expected[] = {">V9<", ">V10A<", ">V10B<", ">V13<", "in 64 steps"};
    for (size_t index = 0; index < COUNT_OF(expected); index++) {
        expect_contains(text_string(&svg), expected[index]);
    }
    struct text vcd = {.arena = test_arena()};
    write_vcd(&vcd, &view);
    expect_contains(text_string(&vcd), " GATE_TG ");
    struct text page = {.arena = test_arena()};
    write_page(&page, &view);
    expect_contains(text_string(&page), "\"steps\":64");
}
