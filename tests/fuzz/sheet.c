/* Fuzzes a sheet through the whole pipeline. A build that fails its own self-check is a failure,
 * and so is one that does not decode to a sheet with the same image. */
#include "compiler/driver/compile.h"
#include "compiler/formats/image.h"
#include "compiler/tools/decode/sheet_printer.h"
#include "tests/fuzz/fuzz.h"

#include <stdlib.h>
#include <string.h>

/* An include must not lead out of this folder, to whatever else the machine has. */
static bool may_leave_folder(struct arena *arena, struct file_contents contents) {
    struct sources sources = {.arena = arena};
    const char *text = sources_add(&sources, "", contents)->text;
    return strstr(text, "\"/") || strstr(text, "../");
}

static struct text image_of(const struct compilation *compilation) {
    return make_image(compilation->arena, with_debug_info(compilation), MSB_FIRST);
}

static bool is_rebuilt(struct arena *arena, const struct text *image) {
    const struct input input = identify_input(
        arena, "image", (struct file_contents){.bytes = image->bytes, .length = image->length});
    struct recording *recording = read_recording(&input, &(struct reader_options){0});
    struct decoding decoding =
        recording ? decode(&input, recording, &(struct decode_options){0}) : (struct decoding){0};
    if (!decoding.sheet) {
        return false;
    }
    const struct text sheet = print_sheet(&decoding).text;
    const struct compilation again = compile(
        arena, "decoded.tdl", (struct file_contents){.bytes = sheet.bytes, .length = sheet.length},
        &(struct sheet_options){0});
    const struct text other = again.programs ? image_of(&again) : (struct text){0};
    return other.bytes && other.length == image->length &&
           memcmp(other.bytes, image->bytes, image->length) == 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    struct arena arena = {0};
    struct file_contents contents = fuzz_contents(&arena, data, size);
    if (may_leave_folder(&arena, contents)) {
        arena_release(&arena);
        return 0;
    }
    struct compilation compilation = compile(&arena, "tests/fuzz/input.tdl", contents,
                                             &(struct sheet_options){.chip = fuzz_chip(contents)});
    fuzz_messages(compilation.diagnostics, RULE_BIT(RULE_INTERNAL));
    if (compilation.programs) {
        const struct text image = image_of(&compilation);
        if (!is_rebuilt(&arena, &image)) {
            abort();
        }
    } else if (compilation.diagnostics->errors == 0) {
        abort();
    }
    arena_release(&arena);
    return 0;
}
