/* The header's exposure setter writes a count of substrate pulses, but selects no mode. Each mode's
 * counts stop short of any line that is too short for its pulse. Another mode's may not. */
#include "compiler/analysis/check/checks.h"
#include "compiler/front/shutter/search.h"

/* A pulse that begins after the line's end is never made, which does no harm. */
static bool stays_on(const struct checker *checker, const struct waveform *pulse, int64_t length) {
    return pulse->toggles[0].at < length &&
           pulse->toggles[1].at > last_substrate_pixel(checker->sheet->chip, length);
}

struct endless_pulse {
    int64_t number; /* Counted from 1 after its gate; 0 if every pulse ends. */
    int64_t line_length;
};

static struct endless_pulse first_endless_pulse(const struct checker *checker,
                                                const struct mode *mode) {
    const struct field_sequence fields = {.mode = mode};
    const int64_t count = (int64_t)mode->fields.count;
    struct endless_pulse first = {0};
    for (int64_t place = 0; place < count; place++) {
        if (!gate_lines_of(sequence_at(&fields, place).field).any) {
            continue;
        }
        const struct gate_interval interval =
            interval_between(checker->sheet->chip, &fields, place, place, place + count);
        for (int64_t number = 1;
             number <= interval.max_pulses && (first.number == 0 || number < first.number);) {
            const struct placed_line line = pulse_line(&interval, number);
            if (stays_on(checker, &mode->substrate.pulse, line.length)) {
                first = (struct endless_pulse){number, line.length};
            }
            number += line.like_lines;
        }
    }
    return first;
}

/* The most pulses that a mode's setter writes. */
static int64_t most_pulses(const struct checker *checker, size_t mode) {
    int64_t *known = &checker->setter_counts[mode];
    if (*known == 0) {
        const struct exposure_table table =
            mode_exposures(checker->arena, checker->sheet, checker->sheet->modes.items[mode]);
        const struct exposure_run *last =
            table.runs.count > 0 ? &table.runs.items[table.runs.count - 1] : NULL;
        *known = 1 + (last ? most_pulses_in_run(last) : 0);
    }
    return *known - 1;
}

void check_other_setters(const struct checker *checker, const struct line_index *index) {
    const struct sheet *sheet = checker->sheet;
    const struct mode *mode = index->timeline->mode;
    const struct waveform *pulse = &mode->substrate.pulse;
    bool has_short_line = false;
    for (size_t i = 0; sheet->modes.count > 1 && pulse->count == 2 && i < index->classes.count;
         i++) {
        has_short_line |= stays_on(checker, pulse, index->classes.items[i].shape->length);
    }
    const struct endless_pulse endless =
        has_short_line ? first_endless_pulse(checker, mode) : (struct endless_pulse){0};
    for (size_t other = 0; endless.number > 0 && other < sheet->modes.count; other++) {
        if (sheet->modes.items[other] == mode || most_pulses(checker, other) < endless.number) {
            continue;
        }
        const char *name = sheet->modes.items[other]->heading.name;
        struct diagnostic *warning =
            report(checker->diagnostics, RULE_UNSAFE_CHANGE, pulse->toggles[1].span,
                   "the substrate may stay at the top rail if firmware sets an exposure for mode "
                   "'%s' while mode '%s' is running",
                   name, mode->heading.name);
        add_note(warning, NO_SPAN,
                 "the setter writes up to %s for mode '%s', but pulse %" PRId64
                 " of mode '%s' is in a line of only %" PRId64 " pixels",
                 counted(checker->arena, most_pulses(checker, other), "pulse"), name,
                 endless.number, mode->heading.name, endless.line_length);
        add_help(warning,
                 "end the pulse by %" PRId64 "; or allow \"unsafe-change\" if the firmware uses "
                 "only ccdt_set_exposure, which knows the running mode",
                 last_substrate_pixel(sheet->chip, endless.line_length));
        return;
    }
}
