/* Notes each reading once, with its first cause. */
#include "compiler/codegen/reliance.h"

void rely_if(const struct reliance_search *search, bool holds, const char *name,
             struct span cause) {
    const struct chip *chip = search->sheet->chip;
    const struct assumption *assumption = holds ? chip_assumption(chip, name) : NULL;
    if (assumption) {
        const ptrdiff_t index = assumption - chip->assumptions;
        search->found[index] = true;
        search->causes[index] = span_or(search->causes[index], cause);
    }
}

void rely_on_restart(const struct reliance_search *search, const char *name,
                     const struct waveform *signal, const struct waveform *first) {
    rely_if(search, signal->count % 2 == 1 || signal->initial != first->initial, name,
            signal->origin.span);
}

void rely_on_line_start(const struct reliance_search *search, const char *name) {
    const struct line *first = search->sheet->lines.items[0];
    for (size_t index = 0; index < search->sheet->lines.count; index++) {
        const struct line *line = search->sheet->lines.items[index];
        for (enum parity parity = EVEN; parity <= ODD; parity++) {
            rely_on_restart(search, name, &line->by_parity[parity].hblk,
                            &first->by_parity[parity].hblk);
        }
        rely_on_restart(search, name, &line->clpob, &first->clpob);
        rely_on_restart(search, name, &line->pblk, &first->pblk);
        rely_on_restart(search, name, &line->clpdm, &first->clpdm);
    }
}

void rely_on_inverted_clock(const struct reliance_search *search, const struct waveform *clock) {
    for (size_t index = 0; index < search->sheet->lines.count; index++) {
        rely_if(search, clock->initial && has_hblk(search->sheet->lines.items[index]),
                "inverted_hblk_level", clock->origin.span);
    }
}

void rely_on_long_lines(const struct reliance_search *search, const char *name, int64_t pixels) {
    const struct sheet *sheet = search->sheet;
    for (size_t index = 0; index < sheet->lines.count; index++) {
        const struct number length = sheet->lines.items[index]->length;
        rely_if(search, length.value > pixels, name, length.origin.span);
    }
    for (size_t index = 0; index < sheet->fields.count; index++) {
        const struct number length = sheet->fields.items[index]->last_line;
        rely_if(search, length.value > pixels, name, length.origin.span);
    }
}

void rely_on_cycles(const struct reliance_search *search, const char *name) {
    for (size_t index = 0; index < search->sheet->modes.count; index++) {
        const struct mode *mode = search->sheet->modes.items[index];
        rely_if(search, mode->fields.count > 1, name, mode->heading.span);
    }
}
