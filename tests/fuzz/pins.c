/* Fuzzes the reader of pin captures, and all of verify behind it. Run it from the project's root.
 */
#include "compiler/driver/compile.h"
#include "compiler/tools/verify/lay_over.h"
#include "compiler/tools/wave/wave.h"
#include "tests/fuzz/fuzz.h"

#include <stdlib.h>

#define SHEET "tests/fuzz/pins.tdl"

static const struct compilation *compiled_sheet(void) {
    static struct arena arena;
    static struct compilation compilation;
    struct file_contents contents;
    if (!compilation.effective && file_read(&arena, SHEET, MAX_SHEET_BYTES, &contents) == 0) {
        compilation = compile(&arena, SHEET, contents, &(struct sheet_options){0});
    }
    if (!compilation.effective) {
        abort();
    }
    return &compilation;
}

static void compare_and_draw(struct arena *arena, const struct timeline *timeline,
                             const struct pin_capture *capture, const struct wire_use *uses) {
    const struct sources *sources = compiled_sheet()->diagnostics->sources;
    const struct verdict verdict = verify_capture(arena, timeline, capture, uses);
    struct text text = {.arena = arena};
    struct text page = {.arena = arena};
    write_verdict(&text, &verdict, sources);
    write_page(&page, &(struct wave_view){timeline, sources, SHEET,
                                          .overlay = lay_capture_over(arena, &verdict, "")});
    if (verdict.agrees && (verdict.line_count == 0 || verdict.result.mismatches.count > 0)) {
        abort();
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const struct sheet *sheet = compiled_sheet()->effective;
    struct arena arena = {0};
    struct wire_request requests[SIGNAL_COUNT];
    struct wire_use uses[SIGNAL_COUNT];
    size_t count = 0;
    for (enum signal signal = 0; signal < SIGNAL_COUNT; signal++) {
        if (chip_has_signal(sheet->chip, signal)) {
            requests[count] = (struct wire_request){signal_name(sheet->chip, signal), false};
            uses[count++] = (struct wire_use){signal, false};
        }
    }
    const struct input input = identify_input(&arena, "input", fuzz_contents(&arena, data, size));
    const struct pin_capture *capture = read_pin_capture(&input, requests, count, 0);
    fuzz_messages(input.diagnostics, RULE_BIT(RULE_INTERNAL));
    if (!capture && input.diagnostics->errors == 0) {
        abort();
    }
    /* This is 5,000 lines. Under the sanitizers, the limit's ten million would look like a hang. */
    if (capture && (double)capture->duration * capture->tick < 0.1) {
        compare_and_draw(&arena,
                         size % 4 ? unfold_mode(&arena, sheet, sheet->modes.items[0])
                                  : unfold_shutter(&arena, sheet, sheet->shutters.items[0]),
                         capture, uses);
    }
    arena_release(&arena);
    return 0;
}
