/* Describes what a reader made of a text, briefly enough to compare with a string. */
#include "tests/tools/decode/reading.h"

#include "compiler/base/render.h"

#include <string.h>

static void describe_step(struct text *out, const struct step *step) {
    if (step->kind == STEP_DELAY) {
        text_format(out, " delay %u", step->microseconds);
    } else if (step->kind == STEP_ACTION) {
        text_format(out, " %s*%u", action_name(step->action), step->count);
    } else {
        text_add_char(out, ' ');
        for (size_t i = 0; i < step->byte_count; i++) {
            text_add_hex(out, step->bytes[i], 2);
        }
        text_format(out, "/%zu", step->byte_count * 8 - step->spare_bits);
    }
}

static void describe(struct text *out, const struct recording *recording) {
    if (recording->chip) {
        text_format(out, "%s ", recording->chip);
    }
    if (rational_valid(recording->pixel_clock)) {
        text_format(out, "%s Hz ", rational_format(out->arena, recording->pixel_clock, 1));
    }
    struct row_cursor cursor = {.block = recording->rows.first};
    struct table_row row;
    for (size_t i = 0; rows_next(&cursor, &row); i++) {
        text_format(out, "%s%X=%X", i > 0 ? " " : "", row.address, row.value);
    }
    for (size_t i = 0; i < recording->programs.list.count; i++) {
        const struct program *program = &recording->programs.list.items[i];
        text_format(out, "%s:", program_title(out->arena, program));
        for (size_t step = 0; step < program->steps.count; step++) {
            describe_step(out, &program->steps.items[step]);
        }
        text_add_char(out, ';');
    }
}

const char *reading_of(const void *bytes, size_t length, const char *const wires[CAPTURE_WIRES]) {
    struct reader_options options = {0};
    if (wires) {
        memcpy(options.wires, wires, sizeof options.wires);
    }
    struct arena *arena = test_arena();
    struct file_contents contents = {.bytes = arena_string(arena, bytes, length), .length = length};
    struct input input = identify_input(arena, "in", contents);
    const struct recording *recording = read_recording(&input, &options);
    struct text out = {.arena = arena};
    if (recording) {
        describe(&out, recording);
    }
    render_diagnostics(&out, input.diagnostics, false);
    return text_string(&out);
}

void expect_readings(const struct example *examples, size_t count) {
    for (size_t i = 0; i < count; i++) {
        const char *read = reading_of(examples[i].text, strlen(examples[i].text), NULL);
        cr_expect_str_eq(read, examples[i].expected, "%s\nwas read as\n%s", examples[i].text, read);
    }
}

void expect_refusals(const struct example *examples, size_t count) {
    for (size_t i = 0; i < count; i++) {
        const char *read = reading_of(examples[i].text, strlen(examples[i].text), NULL);
        cr_expect(strstr(read, "error: ") && strstr(read, examples[i].expected),
                  "%s\nshould give \"%s\", but gave\n%s", examples[i].text, examples[i].expected,
                  read);
    }
}

void expect_warnings(const struct example *examples, size_t count) {
    for (size_t i = 0; i < count; i++) {
        const char *read = reading_of(examples[i].text, strlen(examples[i].text), NULL);
        cr_expect(starts_with(read, examples[i].expected), "%s\ngave\n%s", examples[i].text, read);
    }
}
