/* Fuzzes the loader of chip descriptions, and builds a sheet for each that it accepts. */
#include "compiler/driver/compile.h"
#include "compiler/formats/chip/load.h"
#include "tests/fuzz/fuzz.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char sheet[] = "clock { pixel = 10MHz; }\n"
                                "line row { length = 800; hblk = 1..100; }\n"
                                "field frame { length = 200; region { line = row; } }\n";
    struct arena arena = {0};
    struct diagnostics *diagnostics = diagnostics_create(&arena, "input.yaml");
    const struct source *source =
        sources_add(diagnostics->sources, "input.yaml", fuzz_contents(&arena, data, size));
    const struct chip *chip = chip_load(&arena, source, builtin_chips, diagnostics);
    fuzz_messages(diagnostics, RULE_BIT(RULE_INTERNAL));
    if (chip) {
        /* A description that misleads its back end may fail the self-check, but never crash. */
        struct file_contents contents = {.bytes = sheet, .length = sizeof sheet - 1};
        fuzz_messages(compile(&arena, "input.tdl", contents, &(struct sheet_options){.chip = chip})
                          .diagnostics,
                      0);
    } else if (diagnostics->errors == 0) {
        abort();
    }
    arena_release(&arena);
    return 0;
}
