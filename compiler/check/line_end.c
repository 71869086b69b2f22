/* Toggles at the end of a line: past it they never happen, and just before it, while the counter
 * resets, some chips miss them. One mistake often puts many edges there, so most of this file
 * decides which value is to blame. */
#include "compiler/check/checks.h"

/* With this many signals past its end, it is the line that is wrong. */
#define SIGNALS_TO_BLAME_THE_LINE 3

/* The last edge of a signal, which lies beyond the last pixel that it may use. */
struct offence {
    enum signal signal;
    const struct edge *edge;
    const struct edge *first; /* Its first edge that does. */
    int64_t margin;           /* The pixels at the line's end that this signal must keep out of. */
    int64_t unshown; /* Pixels by which repetitions that the timeline leaves out go on after it. */
};

struct offences {
    struct offence items[SIGNAL_COUNT + V_PIN_COUNT];
    size_t count;
};

static bool is_v_pin(enum signal signal) {
    return signal >= SIGNAL_V1 && signal < SIGNAL_GATE;
}

static int64_t margin_of(const struct checker *checker, enum signal signal) {
    return signal >= SIGNAL_V1 && signal <= SIGNAL_PBLK
               ? chip_count(checker->sheet->chip, "inhibit_pixels")
               : 0;
}

static int64_t period_of(const struct line_shape *shape, size_t pin) {
    const struct pattern *pattern = pattern_of(shape->line->pattern);
    return pattern ? pattern_period(pattern, pin)->value : 0;
}

/* The shortest line that would do. */
static int64_t length_needed(const struct offence *offence) {
    return offence->edge->pixel + offence->unshown + offence->margin + 1;
}

/* The gate's pattern is another value than the line's, so its edges are judged apart. */
static void find_offence(struct offences *offences, enum signal signal, const struct trace *trace,
                         bool second, int64_t length, int64_t margin) {
    struct offence offence = {.signal = signal, .margin = margin};
    for (size_t i = 0; i < trace->count; i++) {
        const struct edge *edge = &trace->edges[i];
        if (edge->pixel >= length - margin && !edge->is_jump && edge->second == second) {
            offence.first = offence.first ? offence.first : edge;
            offence.edge = offence.edge && offence.edge->pixel > edge->pixel ? offence.edge : edge;
        }
    }
    if (offence.edge) {
        offences->items[offences->count++] = offence;
    }
}

/* The timeline stops just after the line's end; a way out has to make room for every repetition. */
static void add_unshown(struct offences *offences, const struct line_shape *shape) {
    for (size_t i = 0; i < offences->count && shape->region->multiplier.value == 0; i++) {
        struct offence *offence = &offences->items[i];
        const struct line *line = shape->line;
        const int64_t shown = offence->edge->repetition + 1;
        if (offence->signal == SIGNAL_LM) {
            offence->unshown =
                (line->memory_repeat.value - shown) * memory_of(line->memory)->length.value;
        } else if (is_v_pin(offence->signal) && !offence->edge->second) {
            const size_t pin = offence->signal - SIGNAL_V1;
            offence->unshown = (repeat_of(shape, pin)->value - shown) * period_of(shape, pin);
        }
    }
}

static void find_v_offences(struct offences *offences, const struct site *site, int64_t margin) {
    const struct line_shape *shape = site->shape;
    const struct pattern *second = shape->is_gate ? pattern_of(shape->field->gate.pattern) : NULL;
    for (size_t pin = 0; site->v && pin < V_PIN_COUNT; pin++) {
        const enum signal signal = (enum signal)(SIGNAL_V1 + pin);
        if (pin_is_orderly(pattern_of(shape->line->pattern), pin) &&
            waveform_rises(&shape->line->hold) && waveform_rises(&shape->line->mask)) {
            find_offence(offences, signal, &site->v[pin], false, site->v_length, margin);
        }
        if (second && pin_is_orderly(second, pin)) {
            find_offence(offences, signal, &site->v[pin], true, site->v_length, margin);
        }
    }
}

static struct diagnostic *report_offence(const struct checker *checker,
                                         const struct line_shape *shape,
                                         const struct offence *offence, struct span span) {
    const char *edge = describe_edge(checker, shape, offence->signal, offence->edge);
    struct diagnostic *diagnostic =
        offence->edge->pixel >= shape->length
            ? report(checker->diagnostics, RULE_LINE_OVERRUN, span, "%s, past the end of the line",
                     edge)
            : report(checker->diagnostics, RULE_TOGGLE_INHIBIT, span,
                     "%s, in the last %" PRId64 " pixels of the line", edge, offence->margin);
    const int64_t first_bad = larger_of(shape->length - offence->margin, 0);
    note_line_length(
        diagnostic, shape,
        offence->edge->pixel >= shape->length
            ? format_string(checker->arena, ", so its last pixel is %" PRId64, shape->length - 1)
            : format_string(checker->arena, ", so %" PRId64 " to %" PRId64 " are out of bounds",
                            first_bad, shape->length - 1));
    return diagnostic;
}

/* `remedy` may be NULL. A longer line is offered only if the chip can count that far. */
static void offer(const struct checker *checker, struct diagnostic *diagnostic,
                  const struct line_shape *shape, const struct offence *offence,
                  const char *remedy) {
    const struct chip_property *length = chip_property(checker->sheet->chip, "line", "length");
    if (remedy && length && length_needed(offence) > length->maximum) {
        add_help(diagnostic, "%s", remedy);
        return;
    }
    add_help(diagnostic, "%s%smake %s at least %" PRId64 " pixels long", remedy ? remedy : "",
             remedy ? ", or " : "",
             shape->length == shape->line->length.value ? "the line" : "last_line",
             length_needed(offence));
}

static void blame_toggle(const struct checker *checker, const struct line_shape *shape,
                         const struct offence *offence) {
    const struct edge *edge = offence->edge;
    const int64_t excess = length_needed(offence) - shape->length;
    const char *remedy = NULL;
    if (excess <= edge->pixel) {
        const bool ends_range = !edge->level && edge == offence->first &&
                                !is_v_pin(offence->signal) && offence->signal != SIGNAL_LM;
        remedy = ends_range
                     ? format_string(checker->arena, "end it by %" PRId64, edge->pixel - excess)
                     : format_string(checker->arena, "move it at least %s earlier",
                                     counted(checker->arena, excess, "pixel"));
    }
    offer(checker,
          report_offence(checker, shape, offence,
                         span_or(edge->span, shape->line->length.origin.span)),
          shape, offence, remedy);
}

/* The `repeat` or `start` that carries a pattern's toggle out of bounds. NULL if the toggle is out
 * of bounds by itself. */
static const struct number *carrier_of(const struct line_shape *shape,
                                       const struct offence *offence, int64_t length) {
    if (offence->signal == SIGNAL_LM) {
        return offence->first->repetition > 0 ? &shape->line->memory_repeat : NULL;
    }
    if (!is_v_pin(offence->signal)) {
        return NULL;
    }
    const size_t pin = offence->signal - SIGNAL_V1;
    if (offence->first->repetition > 0) {
        return repeat_of(shape, pin);
    }
    const struct number *start = start_of(shape, pin, offence->edge);
    const int64_t first_end = length_needed(offence) - offence->unshown -
                              offence->edge->repetition * period_of(shape, pin);
    return first_end - start->value <= length ? start : NULL;
}

/* What is said of all the V pins at once: their latest edge, and the repetitions that do fit. */
struct overflow {
    const struct offence *latest;
    int64_t repetitions;
};

static struct overflow gather_overflow(const struct offences *offences,
                                       const struct offence *like) {
    struct overflow overflow = {like, like->first->repetition};
    for (size_t i = 0; i < offences->count; i++) {
        const struct offence *other = &offences->items[i];
        if (is_v_pin(like->signal) && is_v_pin(other->signal) &&
            other->edge->second == like->edge->second) {
            overflow.latest =
                length_needed(other) > length_needed(overflow.latest) ? other : overflow.latest;
            overflow.repetitions = smaller_of(overflow.repetitions, other->first->repetition);
        }
    }
    return overflow;
}

/* Fewer repetitions, an earlier start, or both; NULL if neither would do. */
static const char *overflow_remedy(const struct checker *checker, const struct line_shape *shape,
                                   struct overflow overflow, int64_t length) {
    struct text text = {.arena = checker->arena};
    const struct offence *latest = overflow.latest;
    if (overflow.repetitions > 0) {
        text_format(&text, "make its repeat at most %" PRId64, overflow.repetitions);
    }
    const int64_t start = is_v_pin(latest->signal)
                              ? start_of(shape, latest->signal - SIGNAL_V1, latest->edge)->value -
                                    (length_needed(latest) - length)
                              : -1;
    if (start >= 0) {
        text_format(&text, "%sstart the pattern by pixel %" PRId64, text.length ? ", or " : "",
                    start);
    }
    return text.length ? text_string(&text) : NULL;
}

static void blame_each(const struct checker *checker, const struct line_shape *shape,
                       const struct offences *offences) {
    for (size_t i = 0; i < offences->count; i++) {
        const struct overflow overflow = gather_overflow(offences, &offences->items[i]);
        const struct offence *latest = overflow.latest;
        const struct number *carrier = carrier_of(shape, latest, shape->length);
        if (!carrier) {
            if (!carrier_of(shape, &offences->items[i], shape->length)) {
                blame_toggle(checker, shape, &offences->items[i]);
            }
        } else if (latest == &offences->items[i]) {
            struct diagnostic *diagnostic = report_offence(
                checker, shape, latest, span_or(carrier->origin.span, latest->edge->span));
            add_note(diagnostic, latest->edge->span, "this is the toggle");
            offer(checker, diagnostic, shape, latest,
                  overflow_remedy(checker, shape, overflow, shape->length));
        }
    }
}

/* One message at the line's length, or at `last_line`, for every one of the offences. */
static void blame_length(const struct checker *checker, const struct line_shape *shape,
                         const struct offences *offences, const struct number *length) {
    const struct offence *worst = &offences->items[0];
    for (size_t i = 1; i < offences->count; i++) {
        worst =
            length_needed(&offences->items[i]) > length_needed(worst) ? &offences->items[i] : worst;
    }
    struct diagnostic *diagnostic = report_offence(checker, shape, worst, length->origin.span);
    if (diagnostic) {
        /* The note on the length would only point at the caret again. */
        diagnostic->notes.items[0].span = NO_SPAN;
    }
    for (size_t i = 0; i < offences->count; i++) {
        const struct offence *offence = &offences->items[i];
        add_note(diagnostic, offence->edge->span, "%s",
                 describe_edge(checker, shape, offence->signal, offence->edge));
    }
    offer(checker, diagnostic, shape, worst, NULL);
}

static void blame(const struct checker *checker, const struct line_shape *shape,
                  const struct offences *offences) {
    struct offences of_last_line = {.count = 0};
    struct offences of_line = {.count = 0};
    size_t overruns = 0;
    for (size_t i = 0; i < offences->count; i++) {
        const struct offence *offence = &offences->items[i];
        if (length_needed(offence) <= shape->line->length.value) {
            of_last_line.items[of_last_line.count++] = *offence;
        } else {
            of_line.items[of_line.count++] = *offence;
            overruns += offence->edge->pixel >= shape->line->length.value &&
                        !carrier_of(shape, offence, shape->line->length.value);
        }
    }
    if (of_last_line.count > 0) {
        blame_length(checker, shape, &of_last_line, &shape->field->last_line);
    }
    /* What is too late for the line's own length is judged by that, so as to be said once. */
    struct line_shape whole = *shape;
    whole.length = larger_of(shape->length, shape->line->length.value);
    if (overruns >= SIGNALS_TO_BLAME_THE_LINE) {
        blame_length(checker, &whole, &of_line, &shape->line->length);
    } else {
        blame_each(checker, &whole, &of_line);
    }
}

static bool is_judged(const struct checker *checker, enum signal signal) {
    /* A slave's HD comes from outside; the special H patterns follow from LM. */
    return signal == SIGNAL_HD
               ? checker->sheet->sync.role.value == SYNC_MASTER
               : signal != SIGNAL_VD && signal != SIGNAL_SPECIAL_H && !is_v_pin(signal);
}

void check_line_end(const struct checker *checker, const struct site *site) {
    const struct line_shape *shape = site->shape;
    struct offences offences;
    offences.count = 0;
    if (!site->run->sweep) {
        find_v_offences(&offences, site, margin_of(checker, SIGNAL_V1));
    }
    for (enum signal signal = 0; signal < SIGNAL_COUNT; signal++) {
        const struct trace *trace = &shape->traces[signal];
        if (trace->count > 0 && is_judged(checker, signal) && trace_rises(trace)) {
            find_offence(&offences, signal, trace, false, shape->length,
                         margin_of(checker, signal));
        }
    }
    if (offences.count > 0) {
        add_unshown(&offences, shape);
        blame(checker, shape, &offences);
    }
}

void check_plan_line_end(const struct checker *checker, const struct site *site) {
    static const enum signal signals[] = {SIGNAL_SUBSTRATE, SIGNAL_MSHUT, SIGNAL_STROBE};
    const struct line_shape *shape = site->shape;
    struct offences offences;
    offences.count = 0;
    for (size_t i = 0; i < COUNT_OF(signals); i++) {
        if (signals[i] != SIGNAL_SUBSTRATE || waveform_rises(&site->mode->substrate.pulse)) {
            find_offence(&offences, signals[i], &shape->traces[signals[i]], false, shape->length,
                         margin_of(checker, signals[i]));
        }
    }
    blame_each(checker, shape, &offences);
}

/* Firmware can turn the pulse on without a plan, so some line of the mode must have room for it. */
void check_substrate_end(const struct checker *checker, const struct survey *survey) {
    const struct waveform *pulse = &survey->timeline->mode->substrate.pulse;
    const struct line_shape *longest = NULL;
    for (size_t i = 0; i < survey->sites.count; i++) {
        const struct line_shape *shape = survey->sites.items[i].shape;
        const bool is_usual = shape->length == shape->line->length.value;
        longest = !longest || (is_usual && shape->length > longest->length) ? shape : longest;
    }
    if (!longest || pulse->count != 2 || !waveform_rises(pulse)) {
        return;
    }
    const struct toggle *toggles = pulse->toggles;
    const struct edge edges[] = {{toggles[0].at, toggles[0].span, .level = true},
                                 {toggles[1].at, toggles[1].span, .level = false}};
    struct offences offences;
    offences.count = 0;
    find_offence(&offences, SIGNAL_SUBSTRATE, &(struct trace){.edges = edges, .count = 2}, false,
                 longest->length, margin_of(checker, SIGNAL_SUBSTRATE));
    blame_each(checker, longest, &offences);
}

void check_sweep_end(const struct checker *checker, const struct site *site) {
    const struct line_shape *shape = site->shape;
    struct offences offences;
    offences.count = 0;
    if (site->run->sweep && !shape->field->heading.faulty) {
        find_v_offences(&offences, site, 0);
    }
    if (offences.count == 0) {
        return;
    }
    add_unshown(&offences, shape);
    const struct overflow overflow = gather_overflow(&offences, &offences.items[0]);
    const struct offence *latest = overflow.latest;
    const struct number *carrier = carrier_of(shape, latest, site->v_length);
    const struct region *region = shape->region;
    const int64_t lines =
        region_line_count(shape->field, (size_t)(region - shape->field->regions.items));
    const int64_t length = shape->line->length.value;
    const int64_t needed = lines + (length_needed(latest) - site->v_length + length - 1) / length;
    const char *remedy = overflow_remedy(checker, shape, overflow, site->v_length);
    struct diagnostic *diagnostic =
        report(checker->diagnostics, RULE_SWEEP_OVERRUN,
               span_or(carrier ? carrier->origin.span : NO_SPAN, latest->edge->span),
               "%s, past the end of its sweep",
               describe_edge(checker, shape, latest->signal, latest->edge));
    add_note(diagnostic, span_or(region->heading.span, region->sweep.origin.span),
             "%s of field '%s' lasts %s, which is %" PRId64 " pixels",
             describe_region(checker, shape->field, region), shape->field->heading.name,
             counted(checker->arena, lines, "line"), site->v_length);
    add_help(diagnostic, "%s%sgive the region at least %" PRId64 " lines", remedy ? remedy : "",
             remedy ? ", or " : "", needed);
}
