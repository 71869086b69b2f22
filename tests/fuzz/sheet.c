/* Fuzzes a sheet through the whole pipeline. A build that fails its own self-check is a failure. */
#include "compiler/driver/compile.h"
#include "compiler/formats/image.h"
#include "tests/fuzz/fuzz.h"

#include <stdlib.h>
#include <string.h>

/* An include must not lead out of this folder, to whatever else the machine has. */
static bool may_leave_folder(struct arena *arena, struct file_contents contents) {
    struct sources sources = {.arena = arena};
    const char *text = sources_add(&sources, "", contents)->text;
    return strstr(text, "\"/") || strstr(text, "../");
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
        struct text image = make_image(&arena, compilation.programs, MSB_FIRST);
        fuzz_reader(INPUT_IMAGE, (const uint8_t *)image.bytes, image.length);
    } else if (compilation.diagnostics->errors == 0) {
        abort();
    }
    arena_release(&arena);
    return 0;
}
