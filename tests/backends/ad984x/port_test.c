/* The serial port in both directions, and the model's own refusals. */
#include "backends/ad984x/ad984x.h"
#include "tests/harness/models/model.h"

#include <string.h>

struct forbidden {
    uint8_t bytes[4];
    size_t count;
    const char *model_says;
    const char *port_says;
};

/* Addresses go out lowest bit first: 0x04 is 0x20 on the wire, 0x02 is 0x40 and 0x03 is 0xC0. */
static const struct forbidden forbidden_frames[] = {
    {{0x04, 0x00}, 2, "a reserved address", "address 0x20 is reserved"},
    {{0xC0, 0x00}, 2, "half a double-wide write", "only the high half of ccdgain"},
    {{0x40, 0x00}, 2, "half a double-wide write", "only the low half of ccdgain"},
    /* Three words from 0x08 and six bits of padding, which reach 0x0B. */
    {{0x10, 0x00, 0x00, 0x00}, 4, "a reserved address", "address 0x0B is reserved"},
};

static const char *first_message(const struct diagnostics *diagnostics) {
    cr_assert_gt(diagnostics->messages.count, 0);
    return diagnostics->messages.items[0]->message;
}

Test(port, forbidden_frames_are_refused_by_the_model_and_by_a_replay) {
    for (size_t i = 0; i < COUNT_OF(forbidden_frames); i++) {
        const struct forbidden *frame = &forbidden_frames[i];
        struct model *model = model_create("ad9849");
        model_transfer(model, frame->bytes, 8 * frame->count);
        cr_expect_str_eq(model->fault, frame->model_says);

        struct step steps[] = {{.bytes = frame->bytes, .byte_count = frame->count},
                               {.bytes = (const uint8_t[]){0x68, 0x80}, .byte_count = 2}};
        struct program init = {.steps = {steps, 2, 2}};
        const struct programs programs = {.chip = builtin_chip("ad9849"), .list = {&init, 1, 1}};
        struct diagnostics *diagnostics = diagnostics_create(test_arena(), "frames");
        cr_expect_null(replay_programs(test_arena(), &programs, &ad984x_backend.port, diagnostics));
        expect_contains(first_message(diagnostics), frame->port_says);
    }
}

Test(port, a_run_of_any_length_writes_nothing_after_it) {
    const struct chip *chip = builtin_chip("ad9849");
    const struct registers *registers =
        registers_create(test_arena(), chip, diagnostics_create(test_arena(), "runs"));
    struct model *model = model_create("ad9849");
    for (size_t first = 0; first < chip->field_count; first++) {
        for (size_t last = 0; last < chip->field_count; last++) {
            const struct chip_field *from = &chip->fields[first];
            const struct chip_field *to = &chip->fields[last];
            int count = to->parts[to->parts[1].width > 0].word - from->parts[0].word + 1;
            if (from->parts[0].word < 2 || to->parts[0].word < 2 || count < 1 || count > 12) {
                continue;
            }
            struct program_builder *builder =
                builder_begin(test_arena(), chip, &ad984x_backend.port, PROGRAM_INIT, NULL);
            builder_write_range(builder, registers, NAMED(from->name), NAMED(to->name));
            struct program init = builder_end(builder);
            model->log[0] = '\0';
            for (size_t i = 0; i < init.steps.count; i++) {
                cr_assert_eq(init.steps.items[i].kind, STEP_TRANSFER);
                model_transfer(model, init.steps.items[i].bytes,
                               8 * init.steps.items[i].byte_count);
            }
            cr_assert_null(model->fault, "%s", model->fault);
            cr_assert_eq(strlen(model->log) + 1, 6 * (size_t)count, "%s", model->log);
        }
    }
}

static const struct configuration *replay_rows(const struct table_row *rows, size_t count,
                                               struct diagnostics *diagnostics) {
    struct table_rows table = {0};
    for (size_t i = 0; i < count; i++) {
        rows_add(test_arena(), &table, rows[i]);
    }
    return replay_table(test_arena(), builtin_chip("ad9849"), &table, &ad984x_backend.port,
                        diagnostics);
}

Test(port, a_table_gives_both_halves_of_a_register) {
    const struct table_row rows[] = {{.address = 0x02, .value = 0x3F},
                                     {.address = 0x03, .value = 0x0A}};
    struct diagnostics *diagnostics = diagnostics_create(test_arena(), "table");
    cr_expect_eq(registers_get(replay_rows(rows, 2, diagnostics)->base, NAMED("ccdgain")), 0x2BF);
    cr_expect_null(replay_rows(rows, 1, diagnostics));
    expect_contains(first_message(diagnostics), "it needs address 0x02 and then 0x03");
}

Test(port, a_table_value_has_six_bits) {
    struct diagnostics *diagnostics = diagnostics_create(test_arena(), "table");
    cr_expect_null(
        replay_rows(&(struct table_row){.address = 0x02, .value = 0x96}, 1, diagnostics));
    expect_contains(first_message(diagnostics), "0x96 does not fit the 6 bits of address 0x02");
}
