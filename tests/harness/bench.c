/* The part of the harness that joins the compiler to the models of the chips. */
#include "tests/harness/bench.h"

#include "compiler/formats/chip/load.h"
#include "compiler/formats/format.h"

#include <string.h>

const char *bits_of(const struct compilation *compilation) {
    struct text text = {.arena = test_arena()};
    cr_assert_null(
        write_bits(&text, &(struct emission){.arena = test_arena(),
                                             .programs = compilation->programs,
                                             .sheet = compilation->effective,
                                             .sources = compilation->diagnostics->sources,
                                             .sheet_name = "test.tdl"}));
    return text_string(&text);
}

struct compilation compile_turned(const char *sheet, const char *chip, const char *readings) {
    struct arena *arena = test_arena();
    write_file("turned.yaml",
               format_string(arena, "format: 1\nname: %s\nbase: %s\nturn_over: [%s]\n", chip, chip,
                             readings));
    struct diagnostics *diagnostics = diagnostics_create(arena, "turned.yaml");
    const struct source *source =
        sources_add(diagnostics->sources, "turned.yaml", read_file("turned.yaml"));
    const struct sheet_options options = {.chip =
                                              chip_load(arena, source, builtin_chips, diagnostics)};
    cr_assert_not_null(options.chip, "%s", diagnostics->messages.items[0]->message);
    return compile(arena, "test.tdl",
                   (struct file_contents){.bytes = sheet, .length = strlen(sheet)}, &options);
}

struct bench *power_up(const char *sheet, const char *chip) {
    return power_up_turned(build_text(sheet, chip), NULL);
}

struct bench *power_up_turned(struct compilation compilation, const char *readings) {
    struct bench *bench = NEW(test_arena(), struct bench);
    bench->compilation = compilation;
    cr_assert_not_null(compilation.programs, "%s", messages_of(&compilation));
    cr_assert_eq(bench->compilation.diagnostics->errors, 0);
    bench->bits = bits_of(&bench->compilation);
    bench->model = model_create(bench->compilation.programs->chip->name);
    bench->model->turned = readings;
    bench->model->wiring.direct_driver =
        bench->compilation.sheet->board.driver.value == DRIVER_DIRECT;
    const struct sync *sync = &bench->compilation.sheet->sync;
    bench->model->wiring.sync_idles_high =
        sync->start.value == START_EXTERNAL && !sync->pin_polarity.value;
    play(bench, "init");
    return bench;
}

void play(struct bench *bench, const char *program) {
    const char *fault = model_run(bench->model, bench->bits, program);
    cr_assert_null(fault, "%s: %s, in %s", program, fault, bench->model->log);
}

const char *expect_round_trip(const char *sheet) {
    write_file("first.tdl", sheet);
    const struct outcome outcome =
        run("set -e; trap 'grep -A4 error: messages >&2 || true' EXIT\n"
            "for form in bits bin; do\n"
            "  $RELEASE build first.tdl -o first.$form 2>messages\n"
            "  $RELEASE decode first.$form -o second.tdl\n"
            "  $RELEASE build second.tdl -o second.$form 2>messages\n"
            "done\n"
            "cat second.tdl; diff first.bits second.bits | cut -c1-300 >&2\n"
            "cmp first.bits second.bits; cmp first.bin second.bin");
    cr_assert(outcome.status == 0 && !strstr(outcome.out, "registers {"), "%s\n%s\n%s", sheet,
              outcome.out, outcome.err);
    return outcome.out;
}
