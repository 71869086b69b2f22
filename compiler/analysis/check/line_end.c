/* Toggles at the end of a line: past it they never happen, and just before it, while the counter
 * resets, some chips miss them. One mistake often puts many edges there, so this file
 * decides which value is to blame. */
#include "compiler/analysis/check/checks.h"
#include "compiler/analysis/check/offence.h"

/* With this many signals past its end, it is the line that is wrong. */
#define SIGNALS_TO_BLAME_THE_LINE 3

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
    const int64_t first_bad = max(shape->length - offence->margin, 0);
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
                                !signal_is_v(offence->signal) && offence->signal != SIGNAL_LM;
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
        if (signal_is_v(like->signal) && signal_is_v(other->signal) &&
            other->edge->second == like->edge->second) {
            overflow.latest =
                length_needed(other) > length_needed(overflow.latest) ? other : overflow.latest;
            overflow.repetitions = min(overflow.repetitions, other->first->repetition);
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
    const int64_t start = signal_is_v(latest->signal)
                              ? start_of(shape, latest->signal - SIGNAL_V, latest->edge)->value -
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

static bool is_too_short(const struct line_shape *shape, const struct offences *offences) {
    size_t overruns = 0;
    for (size_t i = 0; i < offences->count; i++) {
        const struct offence *offence = &offences->items[i];
        overruns += offence->edge->pixel >= shape->line->length.value &&
                    !carrier_of(shape, offence, shape->line->length.value);
    }
    return overruns >= SIGNALS_TO_BLAME_THE_LINE;
}

static void blame(const struct checker *checker, const struct line_shape *shape,
                  const struct offences *offences) {
    struct offences of_last_line = {.count = 0};
    struct offences of_line = {.count = 0};
    for (size_t i = 0; i < offences->count; i++) {
        const struct offence *offence = &offences->items[i];
        if (length_needed(offence) <= shape->line->length.value) {
            of_last_line.items[of_last_line.count++] = *offence;
        } else {
            of_line.items[of_line.count++] = *offence;
        }
    }
    if (of_last_line.count > 0) {
        blame_length(checker, shape, &of_last_line, &shape->field->last_line);
    }
    if (of_line.count == 0) {
        return;
    }
    /* What is too late for the line's own length is judged by that, so as to be said once. */
    struct line_shape whole = *shape;
    whole.length = max(shape->length, shape->line->length.value);
    if (is_too_short(shape, &of_line)) {
        blame_length(checker, &whole, &of_line, &shape->line->length);
    } else {
        blame_each(checker, &whole, &of_line);
    }
}

void check_line_end(const struct checker *checker, const struct site *site) {
    struct offences offences;
    find_line_offences(&offences, checker, site);
    if (offences.count > 0) {
        blame(checker, site->shape, &offences);
    }
}

/* A line that has been blamed for its length needs no second message about a pulse. */
static void blame_pulses(const struct checker *checker, const struct site *site,
                         const struct offences *offences) {
    struct offences others;
    if (offences->count > 0) {
        find_line_offences(&others, checker, site);
        if (!is_too_short(site->shape, &others)) {
            blame_each(checker, site->shape, offences);
        }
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
    blame_pulses(checker, site, &offences);
}

/* Firmware can turn the pulse on without a plan, so some line of the mode must have room for it. */
void check_substrate_end(const struct checker *checker, const struct survey *survey) {
    const struct waveform *pulse = &survey->timeline->mode->substrate.pulse;
    const struct site *longest = NULL;
    for (size_t i = 0; i < survey->sites.count; i++) {
        const struct site *site = &survey->sites.items[i];
        const int64_t length = site->shape->length;
        const bool is_usual = length == site->shape->line->length.value;
        longest = !longest || (is_usual && length > longest->shape->length) ? site : longest;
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
                 longest->shape->length, margin_of(checker, SIGNAL_SUBSTRATE));
    blame_pulses(checker, longest, &offences);
}

void check_sweep_end(const struct checker *checker, const struct site *site) {
    const struct line_shape *shape = site->shape;
    if (!site->run->sweep || shape->field->heading.faulty) {
        return;
    }
    struct offences offences;
    find_sweep_offences(&offences, site);
    if (offences.count == 0) {
        return;
    }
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
