/* Toggles at the end of a line: past it they never happen, and just before it, while the counter
 * resets, some chips miss them. One mistake often puts many edges there, so this file first
 * finds them all, and then decides which value is to blame. */
#include "compiler/analysis/check/checker.h"
#include "compiler/analysis/check/checks.h"

/* A signal whose last edge lies beyond the last pixel that it may use. */
struct overrun {
    enum signal signal;
    const struct edge *edge;
    const struct edge *first; /* The first of its edges that come too late. */
    int64_t earliest;         /* To which that one could move, without meeting the one before. */
    int64_t margin;           /* The pixels at the line's end that this signal must keep out of. */
    int64_t unlisted; /* Pixels by which repetitions that the timeline leaves out go on after it. */
};

struct overruns {
    struct overrun items[SIGNAL_COUNT + MAX_V_PINS];
    size_t count;
};

/* The pixels at a line's end in which a signal must not toggle. The special H patterns end with a
 * count, not at a toggle, so they may last to the very end. */
static int64_t margin_of(const struct checker *checker, enum signal signal) {
    if (signal == SIGNAL_SPECIAL_H) {
        return -1;
    }
    return signal_has(signal, TRAIT_INHIBITED) ? chip_count(checker->sheet->chip, "inhibit_pixels")
                                               : 0;
}

static int64_t period_of(const struct line_shape *shape, size_t pin) {
    const struct pattern *pattern = pattern_of(shape->line->pattern);
    return pattern ? pattern_period(shape->chip, pattern, pin)->value : 0;
}

/* The shortest line that would do. */
static int64_t length_needed(const struct overrun *overrun) {
    return overrun->edge->pixel + overrun->unlisted + overrun->margin + 1;
}

/* Adds a trace's overrun, if it has one among the edges of the gate's pattern (`second`) or among
 * the others. */
static void find_overrun(struct overruns *overruns, enum signal signal, const struct trace *trace,
                         bool second, int64_t length, int64_t margin) {
    struct overrun overrun = {.signal = signal, .margin = margin};
    for (size_t i = 0; i < trace->count; i++) {
        const struct edge *edge = &trace->edges[i];
        if (edge->pixel >= length - margin && !edge->is_jump && edge->second == second) {
            if (!overrun.first) {
                overrun.first = edge;
                overrun.earliest = i > 0 ? edge[-1].pixel + 1 : 0;
            }
            overrun.edge = overrun.edge && overrun.edge->pixel > edge->pixel ? overrun.edge : edge;
        }
    }
    if (overrun.edge) {
        overruns->items[overruns->count++] = overrun;
    }
}

/* The timeline stops just after the line's end; the help has to make room for every repetition. */
static void add_unlisted(struct overruns *overruns, const struct line_shape *shape) {
    for (size_t i = 0; i < overruns->count && shape->region->multiplier.value == 0; i++) {
        struct overrun *overrun = &overruns->items[i];
        const struct line *line = shape->line;
        const int64_t shown = overrun->edge->repetition + 1;
        if (overrun->signal == SIGNAL_LM) {
            overrun->unlisted =
                (line->memory_repeat.value - shown) * memory_of(line->memory)->length.value;
        } else if (signal_is_v(overrun->signal) && !overrun->edge->second) {
            const size_t pin = overrun->signal - SIGNAL_V;
            overrun->unlisted = (repeat_of(shape, pin)->value - shown) * period_of(shape, pin);
        }
    }
}

static void find_v_overruns(struct overruns *overruns, const struct line_class *lines,
                            int64_t margin) {
    const struct line_shape *shape = lines->shape;
    const struct pattern *second = shape->is_gate ? pattern_of(shape->field->gate.pattern) : NULL;
    for (size_t pin = 0; lines->v && pin < shape->chip->pins.v_count; pin++) {
        const enum signal signal = (enum signal)(SIGNAL_V + pin);
        if (pin_is_orderly(shape->chip, pattern_of(shape->line->pattern), pin) &&
            waveform_rises(&shape->line->hold) && waveform_rises(&shape->line->mask)) {
            find_overrun(overruns, signal, &lines->v[pin], false, lines->v_length, margin);
        }
        if (second && pin_is_orderly(shape->chip, second, pin)) {
            find_overrun(overruns, signal, &lines->v[pin], true, lines->v_length, margin);
        }
    }
}

/* The `repeat` or `start` that carries a pattern's toggle out of bounds. NULL if the toggle is out
 * of bounds by itself. */
static const struct number *cause_of(const struct line_shape *shape, const struct overrun *overrun,
                                     int64_t length) {
    if (overrun->signal == SIGNAL_LM) {
        return overrun->first->repetition > 0 ? &shape->line->memory_repeat : NULL;
    }
    if (!signal_is_v(overrun->signal)) {
        return NULL;
    }
    const size_t pin = overrun->signal - SIGNAL_V;
    if (overrun->first->repetition > 0) {
        return repeat_of(shape, pin);
    }
    const struct number *start = start_of(shape, pin, overrun->edge);
    const int64_t first_end = length_needed(overrun) - overrun->unlisted -
                              overrun->edge->repetition * period_of(shape, pin);
    return first_end - start->value <= length ? start : NULL;
}

static bool must_end_in_line(const struct checker *checker, enum signal signal) {
    /* A slave's HD comes from outside. */
    if (signal == SIGNAL_HD) {
        return checker->sheet->sync.role.value == SYNC_MASTER;
    }
    return signal_is_gate(signal) || signal == SIGNAL_FIELD_PULSE ||
           (signal_has(signal, TRAIT_SET_BY_LINE) && !signal_is_v(signal));
}

/* Each fills `overruns` afresh: with a line's signals but for those of shutter plans, and with a
 * sweep's V pins. */
static void find_line_overruns(struct overruns *overruns, const struct checker *checker,
                               const struct line_class *lines) {
    const struct line_shape *shape = lines->shape;
    overruns->count = 0;
    if (!lines->run->sweep) {
        find_v_overruns(overruns, lines, margin_of(checker, SIGNAL_V));
    }
    for (enum signal signal = 0; signal < SIGNAL_COUNT; signal++) {
        const struct trace *trace = &shape->traces[signal];
        /* The special H patterns follow LM, and whatever mends LM comes first. */
        const bool follows_overrun = signal == SIGNAL_SPECIAL_H && overruns->count > 0 &&
                                     overruns->items[overruns->count - 1].signal == SIGNAL_LM;
        if (trace->count > 0 && !follows_overrun && must_end_in_line(checker, signal) &&
            trace_rises(trace)) {
            find_overrun(overruns, signal, trace, false, shape->length, margin_of(checker, signal));
        }
    }
    add_unlisted(overruns, shape);
}

static void find_sweep_overruns(struct overruns *overruns, const struct line_class *lines) {
    overruns->count = 0;
    find_v_overruns(overruns, lines, 0);
    add_unlisted(overruns, lines->shape);
}

/* With this many signals past its end, it is the line that is wrong. */
#define SIGNALS_TO_BLAME_THE_LINE 3

static struct diagnostic *report_overrun(const struct checker *checker,
                                         const struct line_shape *shape,
                                         const struct overrun *overrun, struct span span) {
    const char *edge = describe_edge(checker, shape, overrun->signal, overrun->edge);
    const int64_t excess = length_needed(overrun) - shape->length;
    struct diagnostic *diagnostic =
        overrun->edge->pixel >= shape->length
            ? report_excess(checker->diagnostics, RULE_LINE_OVERRUN, span, excess,
                            "%s, past the end of the line", edge)
            : report_excess(checker->diagnostics, RULE_TOGGLE_INHIBIT, span, excess,
                            "%s, in the last %" PRId64 " pixels of the line", edge,
                            overrun->margin);
    const int64_t first_bad = max(shape->length - overrun->margin, 0);
    note_line_length(
        diagnostic, shape,
        overrun->edge->pixel >= shape->length
            ? format_string(checker->arena, ", so its last pixel is %" PRId64, shape->length - 1)
            : format_string(checker->arena, ", so %" PRId64 " to %" PRId64 " are out of bounds",
                            first_bad, shape->length - 1));
    return diagnostic;
}

/* `remedy` may be NULL. A longer line is offered only if the chip can count that far. */
static void offer(const struct checker *checker, struct diagnostic *diagnostic,
                  const struct line_shape *shape, const struct overrun *overrun,
                  const char *remedy) {
    const struct chip_property *length = chip_property(checker->sheet->chip, "line", "length");
    if (remedy && length && length_needed(overrun) > length->maximum) {
        add_help(diagnostic, "%s", remedy);
        return;
    }
    const bool is_usual = shape->length == shape->line->length.value;
    add_help(diagnostic, "%s%smake %s at least %" PRId64 " pixels long", remedy ? remedy : "",
             remedy ? ", or " : "", is_usual ? "the line" : "last_line", length_needed(overrun));
    if (diagnostic && !diagnostic->fix.text) {
        add_step_fix(checker->diagnostics, diagnostic,
                     (is_usual ? shape->line->length : shape->field->last_line).origin.span,
                     length_needed(overrun) - shape->length);
    }
}

static void blame_toggle(const struct checker *checker, const struct line_shape *shape,
                         const struct overrun *overrun) {
    const struct edge *edge = overrun->edge;
    const int64_t excess = length_needed(overrun) - shape->length;
    struct diagnostic *diagnostic = report_overrun(
        checker, shape, overrun, span_or(edge->span, shape->line->length.origin.span));
    const bool moves_alone = edge == overrun->first && edge->pixel - excess >= overrun->earliest;
    const bool is_range = !signal_is_v(overrun->signal) && overrun->signal != SIGNAL_LM;
    const char *remedy = NULL;
    if (moves_alone && is_range && !edge->level) {
        remedy = format_string(checker->arena, "end it by %" PRId64, edge->pixel - excess);
    } else if (excess <= edge->pixel) {
        remedy = format_string(checker->arena, "move %s at least %s earlier",
                               moves_alone ? "it"
                               : is_range  ? "the whole range"
                                           : "it and the toggles before it",
                               counted(checker->arena, excess, "pixel"));
    }
    if (moves_alone && shape->region->multiplier.value == 0) {
        add_step_fix(checker->diagnostics, diagnostic, edge->span, -excess);
    }
    offer(checker, diagnostic, shape, overrun, remedy);
}

/* What is said of all the V pins at once: their latest edge, and the repetitions that do fit. */
struct overflow {
    const struct overrun *latest;
    int64_t repetitions;
};

static struct overflow gather_overflow(const struct overruns *overruns,
                                       const struct overrun *like) {
    struct overflow overflow = {like, like->first->repetition};
    for (size_t i = 0; i < overruns->count; i++) {
        const struct overrun *other = &overruns->items[i];
        if (signal_is_v(like->signal) && signal_is_v(other->signal) &&
            other->edge->second == like->edge->second) {
            overflow.latest =
                length_needed(other) > length_needed(overflow.latest) ? other : overflow.latest;
            overflow.repetitions = min(overflow.repetitions, other->first->repetition);
        }
    }
    return overflow;
}

/* Fewer repetitions, an earlier start, or both; NULL if neither would do. The first of them
 * becomes the message's fix. */
static const char *overflow_remedy(const struct checker *checker, struct diagnostic *diagnostic,
                                   const struct line_shape *shape, struct overflow overflow,
                                   int64_t length) {
    struct text text = {.arena = checker->arena};
    const struct overrun *latest = overflow.latest;
    const bool is_v = signal_is_v(latest->signal);
    const size_t pin = is_v ? latest->signal - SIGNAL_V : 0;
    const struct number *start = start_of(shape, pin, latest->edge);
    const int64_t excess = length_needed(latest) - length;
    if (overflow.repetitions > 0) {
        text_format(&text, "make its repeat at most %" PRId64, overflow.repetitions);
    }
    if (is_v && start->value >= excess) {
        text_format(&text, "%sstart the pattern by pixel %" PRId64, text.length ? ", or " : "",
                    start->value - excess);
        add_step_fix(checker->diagnostics, diagnostic, start->origin.span, -excess);
    }
    if (overflow.repetitions > 0 && !shape->region->repeat.origin.given) {
        add_fix(diagnostic,
                (is_v ? repeat_of(shape, pin) : &shape->line->memory_repeat)->origin.span,
                "%" PRId64, overflow.repetitions);
    }
    return text.length ? text_string(&text) : NULL;
}

static void blame_each(const struct checker *checker, const struct line_shape *shape,
                       const struct overruns *overruns) {
    for (size_t i = 0; i < overruns->count; i++) {
        const struct overflow overflow = gather_overflow(overruns, &overruns->items[i]);
        const struct overrun *latest = overflow.latest;
        const struct number *cause = cause_of(shape, latest, shape->length);
        if (!cause) {
            if (!cause_of(shape, &overruns->items[i], shape->length)) {
                blame_toggle(checker, shape, &overruns->items[i]);
            }
        } else if (latest == &overruns->items[i]) {
            struct diagnostic *diagnostic = report_overrun(
                checker, shape, latest, span_or(cause->origin.span, latest->edge->span));
            add_note(diagnostic, latest->edge->span, "this is the toggle");
            offer(checker, diagnostic, shape, latest,
                  overflow_remedy(checker, diagnostic, shape, overflow, shape->length));
        }
    }
}

/* One message at the line's length, or at `last_line`, for every one of the overruns. */
static void blame_length(const struct checker *checker, const struct line_shape *shape,
                         const struct overruns *overruns, const struct number *length) {
    const struct overrun *worst = &overruns->items[0];
    for (size_t i = 1; i < overruns->count; i++) {
        worst =
            length_needed(&overruns->items[i]) > length_needed(worst) ? &overruns->items[i] : worst;
    }
    struct diagnostic *diagnostic = report_overrun(checker, shape, worst, length->origin.span);
    if (diagnostic) {
        /* The note on the length would only point at the caret again. */
        diagnostic->notes.items[0].span = NO_SPAN;
    }
    for (size_t i = 0; i < overruns->count; i++) {
        const struct overrun *overrun = &overruns->items[i];
        add_note(diagnostic, overrun->edge->span, "%s",
                 describe_edge(checker, shape, overrun->signal, overrun->edge));
    }
    offer(checker, diagnostic, shape, worst, NULL);
}

static bool is_too_short(const struct line_shape *shape, const struct overruns *overruns) {
    size_t count = 0;
    for (size_t i = 0; i < overruns->count; i++) {
        const struct overrun *overrun = &overruns->items[i];
        count += overrun->edge->pixel >= shape->line->length.value &&
                 !cause_of(shape, overrun, shape->line->length.value);
    }
    return count >= SIGNALS_TO_BLAME_THE_LINE;
}

static void blame(const struct checker *checker, const struct line_shape *shape,
                  const struct overruns *overruns) {
    struct overruns of_last_line = {.count = 0};
    struct overruns of_line = {.count = 0};
    for (size_t i = 0; i < overruns->count; i++) {
        const struct overrun *overrun = &overruns->items[i];
        if (length_needed(overrun) <= shape->line->length.value) {
            of_last_line.items[of_last_line.count++] = *overrun;
        } else {
            of_line.items[of_line.count++] = *overrun;
        }
    }
    if (of_last_line.count > 0) {
        blame_length(checker, shape, &of_last_line, &shape->field->last_line);
    }
    if (of_line.count == 0) {
        return;
    }
    /* An edge that is also too late for the line's usual length is reported only against that. */
    struct line_shape whole = *shape;
    whole.length = max(shape->length, shape->line->length.value);
    if (is_too_short(shape, &of_line)) {
        blame_length(checker, &whole, &of_line, &shape->line->length);
    } else {
        blame_each(checker, &whole, &of_line);
    }
}

/* No register makes a slave's HD, so one that outlasts its line is only a doubtful description. */
static void check_arriving_hd(const struct checker *checker, const struct line_class *lines) {
    const struct waveform *hd = &lines->mode->sync.hd;
    const int64_t length = lines->shape->length;
    const bool given = hd->origin.given || checker->sheet->sync.pulses.hd.origin.given;
    if (!must_end_in_line(checker, SIGNAL_HD) && given && hd->count == 2 &&
        hd->toggles[0].at == 0 && hd->toggles[1].at >= length) {
        struct diagnostic *warning =
            report(checker->diagnostics, RULE_ASSUMED, hd->toggles[1].span,
                   "the HD that arrives lasts until pixel %" PRId64
                   ", but the next line is assumed to begin with an edge of its own",
                   hd->toggles[1].at);
        note_line_length(warning, lines->shape, "");
        add_help(warning, "end it by %" PRId64, length - 1);
        add_step_fix(checker->diagnostics, warning, hd->toggles[1].span,
                     length - 1 - hd->toggles[1].at);
    }
}

void check_line_end(const struct checker *checker, const struct line_class *lines) {
    check_arriving_hd(checker, lines);
    struct overruns overruns;
    find_line_overruns(&overruns, checker, lines);
    if (overruns.count > 0) {
        blame(checker, lines->shape, &overruns);
    }
}

/* A line that has been blamed for its length needs no second message about a pulse. */
static void blame_pulses(const struct checker *checker, const struct line_class *lines,
                         const struct overruns *overruns) {
    struct overruns others;
    if (overruns->count > 0) {
        find_line_overruns(&others, checker, lines);
        if (!is_too_short(lines->shape, &others)) {
            blame_each(checker, lines->shape, overruns);
        }
    }
}

void check_plan_line_end(const struct checker *checker, const struct line_class *lines) {
    static const enum signal signals[] = {SIGNAL_SUBSTRATE, SIGNAL_MSHUT, SIGNAL_STROBE};
    const struct line_shape *shape = lines->shape;
    struct overruns overruns;
    overruns.count = 0;
    for (size_t i = 0; i < COUNT_OF(signals); i++) {
        if (signals[i] != SIGNAL_SUBSTRATE || waveform_rises(&lines->mode->substrate.pulse)) {
            find_overrun(&overruns, signals[i], &shape->traces[signals[i]], false, shape->length,
                         margin_of(checker, signals[i]));
        }
    }
    blame_pulses(checker, lines, &overruns);
}

/* Firmware can turn the pulse on without a plan, so some line of the mode must have room for it. */
static void check_pulse_fits(const struct checker *checker, const struct line_index *index,
                             const struct waveform *pulse) {
    const struct line_class *longest = NULL;
    for (size_t i = 0; i < index->classes.count; i++) {
        const struct line_class *lines = &index->classes.items[i];
        const int64_t length = lines->shape->length;
        const bool is_usual = length == lines->shape->line->length.value;
        longest = !longest || (is_usual && length > longest->shape->length) ? lines : longest;
    }
    if (!longest || pulse->count != 2 || !waveform_rises(pulse)) {
        return;
    }
    const struct toggle *toggles = pulse->toggles;
    const struct edge edges[] = {{toggles[0].at, toggles[0].span, .level = true},
                                 {toggles[1].at, toggles[1].span, .level = false}};
    struct overruns overruns;
    overruns.count = 0;
    find_overrun(&overruns, SIGNAL_SUBSTRATE, &(struct trace){.edges = edges, .count = 2}, false,
                 longest->shape->length, margin_of(checker, SIGNAL_SUBSTRATE));
    blame_pulses(checker, longest, &overruns);
}

void check_substrate_end(const struct checker *checker, const struct line_index *index) {
    check_pulse_fits(checker, index, &index->timeline->mode->substrate.pulse);
    check_pulse_fits(checker, index, &index->timeline->mode->extra);
}

void check_sweep_end(const struct checker *checker, const struct line_class *lines) {
    const struct line_shape *shape = lines->shape;
    if (!lines->run->sweep || shape->field->heading.faulty) {
        return;
    }
    struct overruns overruns;
    find_sweep_overruns(&overruns, lines);
    if (overruns.count == 0) {
        return;
    }
    const struct overflow overflow = gather_overflow(&overruns, &overruns.items[0]);
    const struct overrun *latest = overflow.latest;
    const struct number *cause = cause_of(shape, latest, lines->v_length);
    const struct region *region = shape->region;
    const int64_t line_count =
        region_line_count(shape->field, (size_t)(region - shape->field->regions.items));
    const int64_t length = shape->line->length.value;
    const int64_t needed =
        line_count + (length_needed(latest) - lines->v_length + length - 1) / length;
    struct diagnostic *diagnostic =
        report_excess(checker->diagnostics, RULE_SWEEP_OVERRUN,
                      span_or(cause ? cause->origin.span : NO_SPAN, latest->edge->span),
                      length_needed(latest) - lines->v_length, "%s, past the end of its sweep",
                      describe_edge(checker, shape, latest->signal, latest->edge));
    add_note(diagnostic, span_or(region->heading.span, region->sweep.origin.span),
             "%s of field '%s' lasts %s, which is %" PRId64 " pixels",
             describe_region(checker, shape->field, region), shape->field->heading.name,
             counted(checker->arena, line_count, "line"), lines->v_length);
    const char *remedy = overflow_remedy(checker, diagnostic, shape, overflow, lines->v_length);
    add_help(diagnostic, "%s%sgive the region at least %" PRId64 " lines", remedy ? remedy : "",
             remedy ? ", or " : "", needed);
}

/* A sweep ignores the ends of its lines, but not the one at which it ends itself. */
void check_sweep_margin(const struct checker *checker, const struct line_class *lines) {
    const int64_t margin = margin_of(checker, SIGNAL_V);
    if (!lines->run->sweep || lines->shape->field->heading.faulty) {
        return;
    }
    struct overruns overruns = {.count = 0};
    find_v_overruns(&overruns, lines, margin);
    if (overruns.count == 0) {
        return;
    }
    const struct line_shape *shape = lines->shape;
    const struct overflow overflow = gather_overflow(&overruns, &overruns.items[0]);
    const struct overrun *latest = overflow.latest;
    const struct number *cause = cause_of(shape, latest, lines->v_length);
    struct diagnostic *diagnostic = report(
        checker->diagnostics, RULE_ASSUMED,
        span_or(cause ? cause->origin.span : NO_SPAN, latest->edge->span),
        "%s, in the last %" PRId64 " pixels of its sweep, where the %s may miss it",
        describe_edge(checker, shape, latest->signal, latest->edge), margin, shape->chip->title);
    add_note(diagnostic, span_or(shape->region->heading.span, shape->region->sweep.origin.span),
             "%s of field '%s' ends after %" PRId64 " pixels, and the counters then reset",
             describe_region(checker, shape->field, shape->region), shape->field->heading.name,
             lines->v_length);
    const char *remedy = overflow_remedy(checker, diagnostic, shape, overflow, lines->v_length);
    add_help(diagnostic, "%s%sgive the region one more line", remedy ? remedy : "",
             remedy ? ", or " : "");
}

/* The ends of a mask or a hold are pixels of the line, in a sweep too. One past the line's end
 * never comes. That upsets a sweep, which runs on into the next line, but any other pattern starts
 * afresh there. */
static void check_pause(const struct checker *checker, const struct line_class *lines,
                        const struct waveform *pauses, const char *kind) {
    const struct line *line = lines->shape->line;
    for (size_t i = 0; i + 1 < pauses->count && waveform_rises(pauses); i += 2) {
        const struct toggle *ends = &pauses->toggles[i];
        const bool begins = ends[0].at < line->length.value;
        const bool upsets = lines->run->sweep && (begins || pauses == &line->hold);
        if (ends[1].at < line->length.value ||
            (!upsets && lines->allowed & RULE_BIT(RULE_ASSUMED))) {
            continue;
        }
        struct diagnostic *diagnostic =
            report(checker->diagnostics, upsets ? RULE_LINE_OVERRUN : RULE_ASSUMED,
                   ends[begins].span, "the %s %s at pixel %" PRId64 ", past the end of the line%s",
                   kind, begins ? "ends" : "begins", ends[begins].at,
                   upsets   ? ""
                   : begins ? "; it is assumed to end with the line"
                            : "; it is assumed to do nothing");
        add_note(diagnostic, line->length.origin.span,
                 "line '%s' is %" PRId64 " pixels long, so its last pixel is %" PRId64,
                 line->heading.name, line->length.value, line->length.value - 1);
        add_help(diagnostic,
                 "end it by %" PRId64 ", or make the line at least %" PRId64 " pixels long",
                 line->length.value - 1, ends[1].at + 1);
        if (ends[0].at < line->length.value - 1) {
            add_step_fix(checker->diagnostics, diagnostic, ends[1].span,
                         line->length.value - 1 - ends[1].at);
        }
    }
}

void check_pause_ends(const struct checker *checker, const struct line_class *lines) {
    const struct line *line = lines->shape->line;
    if (lines->v && pattern_of(line->pattern)) {
        check_pause(checker, lines, &line->hold, "hold");
        check_pause(checker, lines, &line->mask, "mask");
    }
}
