/* The width of the clamp pulses. */
#include "compiler/analysis/check/checks.h"

struct clamp_pulse {
    int64_t width;    /* INT64_MAX if the line has no pulse. */
    struct span span; /* Of its end, or of its start if it stays on. */
    bool stays_on;
};

/* A pulse that is on at the line's end goes on into the one that is on at its start. */
static struct clamp_pulse narrowest_pulse(const struct line_shape *shape, enum signal signal) {
    const struct trace *trace = &shape->traces[signal];
    struct clamp_pulse narrowest = {.width = INT64_MAX};
    if (trace->count == 0 || !trace_rises(trace) ||
        trace->edges[trace->count - 1].pixel >= shape->length) {
        return narrowest;
    }
    const bool wraps = level_at(trace, 0) && level_at(trace, shape->length);
    int64_t carried = 0;
    struct range range;
    for (size_t cursor = 0; next_range(trace, shape->length, &cursor, &range);) {
        const int64_t width = range.end - range.start + (range.end == shape->length ? carried : 0);
        if (wraps && range.start == 0 && range.end < shape->length) {
            carried = width;
        } else if (width < narrowest.width) {
            narrowest = (struct clamp_pulse){width, range.span, range.end == shape->length};
        }
    }
    return narrowest;
}

static void add_widening(const struct checker *checker, struct diagnostic *diagnostic,
                         struct clamp_pulse pulse, int64_t width, const char *otherwise) {
    const int64_t more = width - pulse.width;
    add_help(diagnostic, "widen it by %s%s", counted(checker->arena, more, "pixel"), otherwise);
    add_step_fix(checker->diagnostics, diagnostic, pulse.span, pulse.stays_on ? -more : more);
}

static void check_minimum(const struct checker *checker, const struct line_shape *shape,
                          enum signal signal, const char *limit) {
    const struct clamp_pulse pulse = narrowest_pulse(shape, signal);
    if (pulse.width == INT64_MAX) {
        return;
    }
    const int64_t minimum = chip_count(checker->sheet->chip, limit);
    if (pulse.width < minimum) {
        add_widening(checker,
                     report_excess(checker->diagnostics, RULE_OUT_OF_RANGE, pulse.span,
                                   minimum - pulse.width,
                                   "%s is %s wide, but the %s needs at least %" PRId64,
                                   signal_name(checker->sheet->chip, signal),
                                   counted(checker->arena, pulse.width, "pixel"),
                                   checker->sheet->chip->title, minimum),
                     pulse, minimum, " or more");
    }
}

void check_clamp_minimum(const struct checker *checker, const struct line_class *lines) {
    check_minimum(checker, lines->shape, SIGNAL_CLPOB, "min_clpob_pixels");
    check_minimum(checker, lines->shape, SIGNAL_CLPDM, "min_clpdm_pixels");
}

void check_clamp_narrow(const struct checker *checker, const struct line_class *lines) {
    const int64_t of_chip = chip_count(checker->sheet->chip, "recommended_clpob_pixels");
    const int64_t recommended = of_chip > 0 ? of_chip : USUAL_CLPOB_PIXELS;
    const struct clamp_pulse pulse = narrowest_pulse(lines->shape, SIGNAL_CLPOB);
    if (pulse.width < recommended) {
        add_widening(checker,
                     report_excess(checker->diagnostics, RULE_CLAMP_NARROW, pulse.span,
                                   recommended - pulse.width,
                                   "CLPOB is %s wide, under the %" PRId64
                                   " that the black level needs to hold steady",
                                   counted(checker->arena, pulse.width, "pixel"), recommended),
                     pulse, recommended,
                     "; if the sensor has too few black pixels, write "
                     "'allow = \"clamp-narrow\";' in the line");
    }
}
