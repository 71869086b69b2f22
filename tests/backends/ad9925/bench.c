/* The functions of bench.h. */
#include "tests/backends/ad9925/bench.h"

#include "compiler/formats/format.h"

#include <stdlib.h>
#include <string.h>

const char *bits_of(const struct compilation *compilation) {
    struct text text = {.arena = test_arena()};
    write_bits(&text, &(struct emission){.arena = test_arena(),
                                         .programs = compilation->programs,
                                         .sheet = compilation->effective,
                                         .sources = compilation->diagnostics->sources,
                                         .sheet_name = "test.tdl"});
    return text_string(&text);
}

void send_program(struct model *model, const char *program) {
    const char *fault = model_run(model, program);
    cr_assert_null(fault, "%s: %s\n%s", program, fault, model->steps);
}

struct model *powered_up(const char *sheet) {
    const struct compilation compilation = build_text(sheet, NULL);
    struct model *model = model_create(bits_of(&compilation));
    send_program(model, "init");
    return model;
}

void expect_words(const struct model *model, const char *words) {
    for (char *next = NULL; *words; words = next) {
        const unsigned bank = (unsigned)strtoul(words, &next, 10);
        const unsigned address = (unsigned)strtoul(next + 1, &next, 16);
        const unsigned long value = strtoul(next + 1, &next, 16);
        cr_expect_eq(model_word(model, bank, address), value,
                     "bank %u address %02X is %06X, not %06lX", bank, address,
                     model_word(model, bank, address), value);
    }
}

void expect_after_init(const char *sheet, const char *words) {
    expect_words(powered_up(sheet), words);
}

const char *expect_round_trip(const char *sheet) {
    write_file("first.tdl", sheet);
    const struct outcome outcome =
        run("rm -f first.bits second.bits; $RELEASE build first.tdl -o first.bits 2>messages && "
            "$RELEASE decode first.bits -o second.tdl && cat second.tdl && "
            "$RELEASE build second.tdl -o second.bits 2>messages; "
            "grep -A4 error: messages >&2; diff first.bits second.bits | cut -c1-300 >&2; "
            "cmp first.bits second.bits");
    cr_assert(outcome.status == 0 && !strstr(outcome.out, "registers {"), "%s\n%s\n%s", sheet,
              outcome.out, outcome.err);
    return outcome.out;
}
