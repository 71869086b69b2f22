/* The steps that several targets take, and what must hold after each. */
#include "tests/fuzz/fuzz.h"

#include "compiler/base/render.h"
#include "compiler/formats/image.h"
#include "compiler/tools/decode/sheet_printer.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A digit at or after a random place, or NULL. */
static uint8_t *pick_digit(uint8_t *data, size_t size, unsigned *seed) {
    for (size_t i = (size_t)rand_r(seed) % (size + 1); i < size; i++) {
        if (isdigit(data[i])) {
            return &data[i];
        }
    }
    return NULL;
}

/* Most changes to text only break its syntax. So every other one copies a few digits over others,
 * which keeps it well formed and reaches the later stages. */
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t most, unsigned seed) {
    if (rand_r(&seed) % 2 == 0) {
        return LLVMFuzzerMutate(data, size, most);
    }
    for (int count = 1 + rand_r(&seed) % 4; count > 0; count--) {
        uint8_t *target = pick_digit(data, size, &seed);
        const uint8_t *source = pick_digit(data, size, &seed);
        if (target && source) {
            *target = *source;
        }
    }
    return size;
}

struct file_contents fuzz_contents(struct arena *arena, const uint8_t *data, size_t size) {
    char *bytes = arena_allocate(arena, size + 1, 1);
    memcpy(bytes, data, size);
    return (struct file_contents){.bytes = bytes, .length = size};
}

const struct chip *fuzz_chip(struct file_contents contents) {
    size_t count = 0;
    do {
        const struct chip *chip = builtin_chips[count];
        if (strstr(contents.bytes, chip->name) || strstr(contents.bytes, chip->title)) {
            return chip;
        }
    } while (builtin_chips[++count]);
    return builtin_chips[contents.length % count];
}

void fuzz_messages(const struct diagnostics *diagnostics, rule_set forbidden) {
    struct text text = {.arena = diagnostics->arena};
    render_diagnostics(&text, diagnostics, false);
    for (size_t i = 0; i < diagnostics->messages.count; i++) {
        if (forbidden & RULE_BIT(diagnostics->messages.items[i]->rule)) {
            fputs(text_string(&text), stderr);
            abort();
        }
    }
}

void fuzz_seal_image(uint8_t *bytes, size_t size) {
    if (size < IMAGE_DIRECTORY_AT + IMAGE_CRC_SIZE) {
        return;
    }
    for (size_t i = 0; i < 4; i++) {
        bytes[IMAGE_LENGTH_AT + i] = (uint8_t)(size >> (24 - 8 * i));
    }
    uint32_t crc = crc32_of(bytes, size - IMAGE_CRC_SIZE);
    for (size_t i = 0; i < IMAGE_CRC_SIZE; i++) {
        bytes[size - IMAGE_CRC_SIZE + i] = (uint8_t)(crc >> (24 - 8 * i));
    }
}

static void decode_and_print(const struct input *input, struct recording *recording) {
    struct decode_options options = {.chip = recording->chip ? NULL : fuzz_chip(input->contents)};
    struct decoding decoding = decode(input, recording, &options);
    if (decoding.sheet) {
        /* The timing may break any rule, but what was printed must be a sheet. */
        fuzz_messages(print_sheet(&decoding).findings,
                      RULE_BIT(RULE_INTERNAL) | RULE_BIT(RULE_UNKNOWN_NAME) |
                          RULE_BIT(RULE_DUPLICATE) | RULE_BIT(RULE_SYNTAX));
    } else if (input->diagnostics->errors == 0) {
        abort();
    }
}

void fuzz_reader(enum input_format format, const uint8_t *data, size_t size) {
    struct arena arena = {0};
    struct input input = identify_input(&arena, "input", fuzz_contents(&arena, data, size));
    if (format == INPUT_IMAGE || (input.source && input.format != INPUT_UNKNOWN)) {
        input.format = format;
    }
    const bool has_columns = size % 8 == 0;
    const struct reader_options options = {
        .columns = {has_columns ? "2" : NULL, has_columns ? "3" : NULL}};
    struct recording *recording = read_recording(&input, &options);
    if (recording) {
        decode_and_print(&input, recording);
    }
    fuzz_messages(input.diagnostics, RULE_BIT(RULE_INTERNAL));
    arena_release(&arena);
}
