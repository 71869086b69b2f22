/* The functions of edges.h. */
#include "tests/model/timeline/edges.h"

#include <inttypes.h>

static const char *with_clock(const char *text) {
    return format_string(test_arena(), "clock { pixel = 10MHz; }\n%s", text);
}

const struct timeline *first_mode(const char *chip, const char *text) {
    const struct sheet *sheet = build_text(with_clock(text), chip).sheet;
    return unfold_mode(test_arena(), sheet, sheet->modes.items[0]);
}

const struct timeline *first_plan(const char *chip, const char *text) {
    const struct sheet *sheet = build_text(with_clock(text), chip).sheet;
    return unfold_shutter(test_arena(), sheet, sheet->shutters.items[0]);
}

const struct timeline *faulty_mode(const char *chip, const char *text) {
    struct compilation compilation = compile_text(with_clock(text), chip);
    cr_assert_gt(compilation.diagnostics->errors, 0);
    cr_assert_not_null(compilation.sheet);
    return unfold_mode(test_arena(), compilation.sheet, compilation.sheet->modes.items[0]);
}

struct listing {
    enum signal signal;
    struct text text;
    int64_t latest;
};

static void list_change(void *context, const struct change *change) {
    struct listing *listing = context;
    if (change->time < listing->latest) {
        cr_assert_fail("time ran backwards to %" PRId64, change->time);
    }
    listing->latest = change->time;
    if (change->signal == listing->signal && listing->text.length == 0) {
        text_format(&listing->text, "%d:", change->level);
    } else if (change->signal == listing->signal) {
        text_format(&listing->text, " %" PRId64, change->time);
    }
}

const char *edges(const struct timeline *timeline, enum signal signal, int64_t first, int64_t end) {
    struct listing listing = {.signal = signal, .text = {.arena = test_arena()}};
    timeline_walk(test_arena(), timeline, first, end, list_change, &listing);
    return text_string(&listing.text);
}
