/* Every build replays its own bitstream. Here a back end is made to lie, and must be caught. */
#include "tests/harness/harness.h"

static const struct backend *honest(void) {
    return backend_of(builtin_chip("ad9925"));
}

/* One pixel more on the first line's CLPOB. */
static void lower_wrongly(const struct lowering *lowering) {
    honest()->lower(lowering);
    struct registers *base = lowering->configuration->base;
    registers_set(base, NAMED("CLPOBTOG2_0"), registers_get(base, NAMED("CLPOBTOG2_0")) + 1,
                  NO_SPAN);
}

/* Bursts that lose their last word. */
static void pack_wrongly(struct program_builder *builder, const struct write *writes,
                         size_t count) {
    honest()->port.pack(builder, writes, count > 1 ? count - 1 : count);
}

static struct compilation compile_with(const struct backend *backend) {
    return compile(test_arena(), "icx285.tdl", read_file(source_path("tests/data/icx285.tdl")),
                   &(struct sheet_options){.backend = backend});
}

Test(self_check, passes_the_real_back_end) {
    cr_expect_not_null(compile_with(honest()).programs);
}

Test(self_check, catches_a_wrong_lowering) {
    struct backend liar = *honest();
    liar.lower = lower_wrongly;
    const struct compilation compilation = compile_with(&liar);
    cr_expect_null(compilation.programs);
    cr_expect_eq(count_rule(&compilation, RULE_INTERNAL), 1);
    expect_contains(messages_of(&compilation), "CLPOB ends at 51, was 50");
}

Test(self_check, catches_a_wrong_bitstream) {
    struct backend liar = *honest();
    liar.port.pack = pack_wrongly;
    const struct compilation compilation = compile_with(&liar);
    cr_expect_null(compilation.programs);
    cr_expect_eq(count_rule(&compilation, RULE_INTERNAL), 1);
}

/* A pattern that runs once may have any length, so the pins would not show this. */
static void sequence_wrongly(struct program_builder *builder, const struct sheet *sheet,
                             const struct configuration *configuration,
                             const struct program_state *state) {
    honest()->sequence(builder, sheet, configuration, state);
    if (state->kind == PROGRAM_INIT) {
        builder_write_as(builder, configuration->base, NAMED("VPATLEN_0"), 4000);
    }
}

Test(self_check, catches_a_wrong_value_that_no_timeline_shows) {
    struct backend liar = *honest();
    liar.sequence = sequence_wrongly;
    const struct compilation compilation = compile_with(&liar);
    expect_contains(messages_of(&compilation), "VPATLEN_0 is 0xFA0");
}
