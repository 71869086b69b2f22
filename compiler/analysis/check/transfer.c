/* How the V pins move the charge. It lies under the phases that are high, the low ones keep one
 * row from the next, and forwards is from V1 to V2 to V3. */
#include "compiler/analysis/check/checks.h"

/* Reads the V pins of a class of lines together, one pixel with edges at a time. */
struct stepper {
    const struct line_class *lines;
    size_t next[MAX_V_PINS];
    int64_t pixel;
    int64_t end;     /* Nothing new happens from this pixel on. */
    unsigned before; /* A bit for each pin that is high. */
    unsigned after;
    unsigned toggled; /* The pins that changed by a toggle, rather than by a jump. */
};

/* Where nothing disturbs a sweep, its thousands of repetitions are all like the second. */
static int64_t end_of_second_repetition(const struct line_class *lines) {
    const struct line *line = lines->shape->line;
    const struct pattern *pattern = pattern_of(line->pattern);
    if (!lines->run->sweep || !pattern || line->hold.count > 0 || line->mask.count > 0) {
        return INT64_MAX;
    }
    for (size_t pin = 0; lines->v && pin < lines->shape->chip->pins.v_count; pin++) {
        const struct trace *trace = &lines->v[pin];
        if (trace->count > 0 && (lines->shape->chip->pins.v[pin].on_second_counter ||
                                 trace->edges[trace->count - 1].second)) {
            return INT64_MAX;
        }
    }
    return line->start.value + 2 * pattern->length.value;
}

static struct stepper start_stepping(const struct line_class *lines) {
    struct stepper stepper = {.lines = lines, .end = end_of_second_repetition(lines)};
    for (size_t pin = 0; lines->v && pin < lines->shape->chip->pins.v_count; pin++) {
        stepper.after |= (unsigned)lines->v[pin].initial << pin;
    }
    return stepper;
}

static bool step(struct stepper *stepper) {
    const struct trace *v = stepper->lines->v;
    int64_t pixel = INT64_MAX;
    for (size_t pin = 0; v && pin < MAX_V_PINS; pin++) {
        if (stepper->next[pin] < v[pin].count) {
            pixel = min(pixel, v[pin].edges[stepper->next[pin]].pixel);
        }
    }
    if (!v || pixel >= stepper->end) {
        return false;
    }
    stepper->pixel = pixel;
    stepper->before = stepper->after;
    stepper->toggled = 0;
    for (size_t pin = 0; pin < MAX_V_PINS; pin++) {
        size_t *next = &stepper->next[pin];
        for (; *next < v[pin].count && v[pin].edges[*next].pixel == pixel; ++*next) {
            const struct edge *edge = &v[pin].edges[*next];
            stepper->after = (stepper->after & ~(1U << pin)) | (unsigned)edge->level << pin;
            stepper->toggled |= (unsigned)!edge->is_jump << pin;
        }
    }
    stepper->toggled &= stepper->before ^ stepper->after;
    return true;
}

static const struct edge *last_edge(const struct stepper *stepper, size_t pin) {
    return &stepper->lines->v[pin].edges[stepper->next[pin] - 1];
}

static const char *describe_step(const struct checker *checker, const struct stepper *stepper,
                                 size_t pin) {
    return describe_edge(checker, stepper->lines->shape, (enum signal)(SIGNAL_V + pin),
                         last_edge(stepper, pin));
}

static const char *consequence_of(unsigned high) {
    return high ? "high, so the rows run together" : "low, so the charge has nowhere to stay";
}

static bool all_alike(const struct checker *checker, unsigned levels) {
    const unsigned high = levels & checker->named_phases;
    return high == 0 || high == checker->named_phases;
}

static bool check_rest(const struct checker *checker, const struct line_class *lines) {
    struct stepper stepper = start_stepping(lines);
    const unsigned levels = stepper.after;
    const struct pattern *pattern = pattern_of(lines->shape->line->pattern);
    /* A line without a pattern only keeps levels that some pattern answers for. */
    if (!pattern || !all_alike(checker, levels) || (step(&stepper) && stepper.pixel == 0)) {
        return false;
    }
    const unsigned high = levels & checker->named_phases;
    add_help(report(checker->diagnostics, RULE_CHARGE_TRANSFER,
                    span_or(pattern->v[lowest_pin(checker->named_phases)].origin.span,
                            pattern->heading.span),
                    "pattern '%s' begins with %s all %s", pattern->heading.name,
                    describe_phases(checker, checker->named_phases), consequence_of(high)),
             "let at least one phase rest %s; one written '%s a..b' does", high ? "low" : "high",
             high ? "high" : "low");
    return true;
}

static bool check_barriers(const struct checker *checker, const struct line_class *lines) {
    for (struct stepper stepper = start_stepping(lines); step(&stepper);) {
        if (stepper.toggled && all_alike(checker, stepper.after)) {
            const size_t pin = lowest_pin(stepper.toggled);
            const unsigned high = stepper.after & checker->named_phases;
            add_help(report(checker->diagnostics, RULE_CHARGE_TRANSFER,
                            last_edge(&stepper, pin)->span, "%s and leaves %s all %s",
                            describe_step(checker, &stepper, pin),
                            describe_phases(checker, checker->named_phases), consequence_of(high)),
                     "let another phase %s before pixel %" PRId64 ", or move this edge after one",
                     high ? "fall" : "rise", stepper.pixel);
            return true;
        }
    }
    return false;
}

/* The next phase in use, going round: `stride` is 1 for forwards, MAX_V_PINS - 1 for backwards. */
static size_t neighbour(const struct checker *checker, size_t pin, size_t stride) {
    do {
        pin = (pin + stride) % MAX_V_PINS;
    } while (!(checker->moving_phases & (1U << pin)));
    return pin;
}

/* A well moves forwards by growing at its front and shrinking at its back. */
static void check_direction(const struct checker *checker, const struct line_class *lines) {
    for (struct stepper stepper = start_stepping(lines); step(&stepper);) {
        for (unsigned pins = stepper.toggled; pins; pins &= pins - 1) {
            const size_t pin = lowest_pin(pins);
            const size_t behind = neighbour(checker, pin, MAX_V_PINS - 1);
            const size_t ahead = neighbour(checker, pin, 1);
            const unsigned rises = (stepper.after >> pin) & 1;
            if (last_edge(&stepper, pin)->second || ((stepper.before >> ahead) & 1) != rises ||
                ((stepper.before >> behind) & 1) == rises) {
                continue;
            }
            add_help(report(checker->diagnostics, RULE_CHARGE_TRANSFER,
                            last_edge(&stepper, pin)->span,
                            "%s while %s is high and %s low, which steps the charge backwards",
                            describe_step(checker, &stepper, pin),
                            v_name(checker, rises ? ahead : behind),
                            v_name(checker, rises ? behind : ahead)),
                     "to step forwards, %s must %s after %s and before %s", v_name(checker, pin),
                     rises ? "rise" : "fall", v_name(checker, behind), v_name(checker, ahead));
            return;
        }
    }
}

void check_charge_transfer(const struct checker *checker, const struct line_class *lines) {
    if (!lines->v || __builtin_popcount(checker->named_phases) < 2 || check_rest(checker, lines) ||
        check_barriers(checker, lines)) {
        return;
    }
    /* Around a gate pulse, sensors rock the charge to and fro on purpose. */
    if (!lines->shape->is_gate || lines->run->sweep) {
        check_direction(checker, lines);
    }
}

static void report_overlap(const struct checker *checker, const struct stepper *earlier,
                           size_t earlier_pin, const struct stepper *later, size_t later_pin) {
    const struct exact *minimum = &checker->sheet->sensor.min_overlap;
    if (allowed_at(checker, minimum->origin.span, RULE_SHORT_PULSE)) {
        return;
    }
    struct diagnostic *diagnostic = report(
        checker->diagnostics, RULE_SHORT_PULSE, last_edge(later, later_pin)->span,
        "%s, only %s after an edge of %s, but the sensor needs %s",
        describe_step(checker, later, later_pin),
        describe_interval(checker, later->pixel - earlier->pixel), v_name(checker, earlier_pin),
        describe_time(checker->arena, checker->sheet, minimum->value));
    add_note(diagnostic, last_edge(earlier, earlier_pin)->span, "%s",
             describe_step(checker, earlier, earlier_pin));
    add_note(diagnostic, minimum->origin.span, "the sensor's minimum is set here");
    add_help(diagnostic, "keep the edges of different phases at least %s apart",
             counted(checker->arena, rational_ceiling(minimum->value), "pixel"));
}

/* Phases that move the same way at the same pixel act as one, and need no time between them. */
void check_phase_overlap(const struct checker *checker, const struct line_class *lines) {
    const struct exact *minimum = &checker->sheet->sensor.min_overlap;
    const int64_t needed = minimum->origin.given ? rational_ceiling(minimum->value) : 0;
    struct stepper previous = {0};
    for (struct stepper stepper = start_stepping(lines); needed > 0 && step(&stepper);) {
        const unsigned rising = stepper.toggled & stepper.after;
        const unsigned falling = stepper.toggled & ~stepper.after;
        if (rising && falling) {
            report_overlap(checker, &stepper, lowest_pin(rising), &stepper, lowest_pin(falling));
            return;
        }
        const unsigned others = stepper.toggled & ~previous.toggled;
        if (previous.toggled && others && stepper.pixel - previous.pixel < needed) {
            report_overlap(checker, &previous, lowest_pin(previous.toggled), &stepper,
                           lowest_pin(others));
            return;
        }
        previous = stepper.toggled ? stepper : previous;
    }
}

void check_shift_in_hblk(const struct checker *checker, const struct line_class *lines) {
    const struct line_shape *shape = lines->shape;
    const struct waveform *hblk = &shape->line->by_parity[shape->parity].hblk;
    if (shape->is_gate || lines->run->sweep || hblk->external) {
        return;
    }
    struct stepper outside = {0};
    int64_t first = INT64_MAX;
    int64_t last = 0;
    for (struct stepper stepper = start_stepping(lines); step(&stepper);) {
        if (stepper.toggled) {
            first = min(first, stepper.pixel);
            last = stepper.pixel;
            if (!outside.lines && !level_at(&shape->traces[SIGNAL_HBLK], stepper.pixel)) {
                outside = stepper;
            }
        }
    }
    if (!outside.lines) {
        return;
    }
    const size_t pin = lowest_pin(outside.toggled);
    const struct edge *edge = last_edge(&outside, pin);
    struct diagnostic *diagnostic = report(
        checker->diagnostics, RULE_SHIFT_OUTSIDE_HBLK,
        span_or(edge->repetition > 0 ? repeat_of(shape, pin)->origin.span : NO_SPAN, edge->span),
        "%s, while the H clocks run", describe_step(checker, &outside, pin));
    add_note(diagnostic, span_or(hblk->origin.span, shape->line->heading.span),
             hblk->count > 0 ? "line '%s' stops them only here" : "line '%s' never stops them",
             shape->line->heading.name);
    add_help(diagnostic, "let hblk cover the whole shift, %" PRId64 "..%" PRId64, first, last + 1);
}
