/* Fuzzes the formatter. It checks its own tokens; a second run must also change nothing. */
#include "compiler/tools/fmt/formatter.h"
#include "tests/fuzz/fuzz.h"

#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    struct arena arena = {0};
    struct diagnostics *diagnostics = diagnostics_create(&arena, "input");
    const struct text once = format_file("input", fuzz_contents(&arena, data, size), diagnostics);
    fuzz_messages(diagnostics, RULE_BIT(RULE_INTERNAL));
    if (diagnostics->errors == 0) {
        const struct text twice = format_file(
            "again", (struct file_contents){.bytes = text_string(&once), .length = once.length},
            diagnostics);
        if (diagnostics->errors > 0 || twice.length != once.length ||
            memcmp(text_string(&once), text_string(&twice), once.length) != 0) {
            abort();
        }
    }
    arena_release(&arena);
    return 0;
}
