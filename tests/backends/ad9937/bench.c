/* The functions of bench.h. */
#include "tests/backends/ad9937/bench.h"

#include "compiler/formats/format.h"

struct bench *power_up(const char *sheet) {
    struct bench *bench = NEW(test_arena(), struct bench);
    bench->compilation = compile_text(sheet, "ad9937");
    const struct compilation *built = &bench->compilation;
    cr_assert(built->programs && built->diagnostics->errors == 0, "%s\n%s", sheet,
              messages_of(built));
    struct text text = {.arena = test_arena()};
    cr_assert_null(write_bits(&text, &(struct emission){.arena = test_arena(),
                                                        .programs = built->programs,
                                                        .sheet = built->effective,
                                                        .sources = built->diagnostics->sources}));
    bench->bits = text_string(&text);
    bench->chip = model_create(built->sheet->board.driver.value == DRIVER_DIRECT);
    play(bench, "init");
    return bench;
}

void play(struct bench *bench, const char *program) {
    model_play(&bench->chip, bench->bits, program);
    cr_assert_null(bench->chip.why, "%s: %s, in %s", program, bench->chip.why, bench->chip.log);
}
