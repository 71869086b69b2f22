/* Pulses that fall on the pixels of the picture, or on those that the clamp measures. */
#include "compiler/analysis/check/checks.h"

/* A pulse, in the line in which it meets a readout's active pixels. */
struct disturbance {
    const struct line_shape *shape;
    struct range pulse;
    int64_t column; /* The first active one that it falls on. */
};

/* `pulses` stands in for the signal in every line that has no gate, unless it is NULL. */
static bool find_disturbance(const struct picture *picture, const struct readout *readout,
                             enum signal signal, const struct trace *pulses,
                             struct disturbance *found) {
    const struct cycle *cycle = &picture->cycle;
    const struct interval active = picture->geometry.active_columns;
    const int64_t first = readout->clock + active.first;
    const int64_t end = readout->clock + min(active.end, readout->clocks);
    for (int64_t clock = first; clock < end;) {
        const struct cycle_place place = place_at(cycle, time_of_clock(cycle, clock));
        const struct h_line *line = h_line_of(place.run, place.line);
        const int64_t line_clock = clock - clocks_before_pixel(line, place.pixel);
        const struct trace *trace =
            pulses && !place.shape->is_gate ? pulses : &place.shape->traces[signal];
        found->shape = place.shape;
        for (size_t cursor = 0; next_range(trace, place.shape->length, &cursor, &found->pulse);) {
            const int64_t from =
                max(line_clock + clocks_before_pixel(line, found->pulse.start), first);
            if (from < min(line_clock + clocks_before_pixel(line, found->pulse.end), end)) {
                found->column = from - first;
                return true;
            }
        }
        clock = line_clock + line->clocks;
    }
    return false;
}

static void report_substrate(const struct checker *checker, const struct line_index *index,
                             const struct disturbance *found) {
    const struct shutter *plan = index->timeline->shutter;
    const struct waveform *own = &index->timeline->mode->substrate.pulse;
    const bool is_extra =
        plan && plan->precise.value && own->count > 0 && found->pulse.start != own->toggles[0].at;
    struct diagnostic *diagnostic =
        report(checker->diagnostics, RULE_PICTURE_DISTURBED,
               is_extra ? plan->precise.origin.span : own->origin.span,
               "the %ssubstrate pulse at %" PRId64 "..%" PRId64
               " comes while active column %" PRId64 " is read, which draws a %s in the picture",
               is_extra ? "extra " : "", found->pulse.start, found->pulse.end, found->column,
               is_extra ? "short dash" : "vertical bar");
    const struct waveform *hblk = &found->shape->line->by_parity[found->shape->parity].hblk;
    if (is_extra) {
        add_note(diagnostic, plan->exposure.origin.span,
                 "that is where this exposure has to begin");
        add_help(diagnostic, "leave 'precise' out, or choose an exposure that begins in a line or "
                             "at a pixel with no picture");
    } else {
        add_note(diagnostic, hblk->origin.span, "line '%s' stops the H clocks here",
                 found->shape->line->heading.name);
        add_help(diagnostic, "move the pulse into that range");
    }
}

static void report_pblk(const struct checker *checker, const struct disturbance *found) {
    const struct line *line = found->shape->line;
    const struct field *field = found->shape->field;
    const bool is_own = field->pblk_lines.count == 0 ||
                        found->pulse.end - found->pulse.start < found->shape->length;
    add_help(
        report(checker->diagnostics, RULE_PICTURE_DISTURBED,
               span_or(is_own ? line->pblk.origin.span : NO_SPAN, field->pblk_lines.origin.span),
               "PBLK is on in %" PRId64 "..%" PRId64 " of line '%s' while active column %" PRId64
               " is read, which blanks that part of the picture",
               found->pulse.start, found->pulse.end, line->heading.name, found->column),
        "keep PBLK to the pixels in which the H clocks are stopped, and to the dummy ones");
}

static bool has_signal(const struct line_index *index, enum signal signal) {
    bool has = false;
    for (size_t at = 0; at < index->classes.count; at++) {
        const struct trace *trace = &index->classes.items[at].shape->traces[signal];
        has |= trace->initial || trace->count > 0;
    }
    return has;
}

static void check_signal(const struct checker *checker, const struct line_index *index,
                         enum signal signal, const struct trace *pulses) {
    const struct picture *picture = index->picture;
    const struct shutter *plan = index->timeline->shutter;
    const rule_set allowed =
        index->timeline->mode->heading.allowed | (plan ? plan->heading.allowed : 0);
    struct disturbance found;
    for (size_t at = 0; at < picture->readouts.count; at++) {
        const struct readout *readout = &picture->readouts.items[at];
        if (!find_disturbance(picture, readout, signal, pulses, &found) ||
            ((allowed | shape_allowed(found.shape)) & RULE_BIT(RULE_PICTURE_DISTURBED))) {
            continue;
        }
        /* Where the rows are unknown, lines that are blanked on purpose cannot be told apart. */
        if (signal == SIGNAL_SUBSTRATE) {
            report_substrate(checker, index, &found);
        } else if (rows_are_known(picture) ||
                   (found.shape->field->pblk_lines.count == 0 &&
                    found.pulse.end - found.pulse.start < found.shape->length)) {
            report_pblk(checker, &found);
        } else {
            continue;
        }
        return;
    }
}

/* With no plan, firmware can still set a short exposure, which puts a pulse in every line. A mode
 * that only reads stills out has none, and a plan that allows the warning does so for its mode. */
static bool may_set_exposure(const struct checker *checker, const struct mode *mode) {
    const struct sheet *sheet = checker->sheet;
    bool reads_out = false;
    bool runs = false;
    for (size_t at = 0; at < sheet->shutters.count; at++) {
        const struct shutter *plan = sheet->shutters.items[at];
        if (mode_of(plan->mode) == mode &&
            plan->heading.allowed & RULE_BIT(RULE_PICTURE_DISTURBED)) {
            return false;
        }
        reads_out |= mode_of(plan->readout) == mode;
        runs |= mode_of(plan->mode) == mode;
    }
    return mode->substrate.pulse.count > 0 && (runs || !reads_out) &&
           sheet->sensor.kind.value != SENSOR_FULL_FRAME;
}

/* PBLK is checked only in modes, since a plan does not change it. */
void check_disturbance(const struct checker *checker, const struct line_index *index) {
    const struct picture *picture = index->picture;
    if (!picture || !picture->geometry.has_columns || picture->shifts.faults.count > 0 ||
        rows_are_cut_off(checker, index) || sensor_allows(checker, RULE_PICTURE_DISTURBED)) {
        return;
    }
    if (has_signal(index, SIGNAL_SUBSTRATE)) {
        check_signal(checker, index, SIGNAL_SUBSTRATE, NULL);
    } else if (!index->timeline->shutter && may_set_exposure(checker, index->timeline->mode)) {
        const struct trace pulses =
            trace_of(checker->arena, &index->timeline->mode->substrate.pulse);
        check_signal(checker, index, SIGNAL_SUBSTRATE, &pulses);
    }
    if (!index->timeline->shutter && has_signal(index, SIGNAL_PBLK)) {
        check_signal(checker, index, SIGNAL_PBLK, NULL);
    }
}

void check_clamp_blanked(const struct checker *checker, const struct line_class *lines) {
    const struct line_shape *shape = lines->shape;
    const struct trace pblk = trace_of(checker->arena, &shape->line->pblk);
    struct range clamp;
    struct range blank;
    for (size_t cursor = 0;
         next_range(&shape->traces[SIGNAL_CLPOB], shape->length, &cursor, &clamp);) {
        for (size_t other = 0; next_range(&pblk, shape->length, &other, &blank);) {
            const int64_t start = max(clamp.start, blank.start);
            const int64_t end = min(clamp.end, blank.end);
            if (start >= end) {
                continue;
            }
            struct diagnostic *diagnostic =
                report(checker->diagnostics, RULE_PICTURE_DISTURBED, shape->line->pblk.origin.span,
                       "PBLK is on in %" PRId64 "..%" PRId64
                       ", together with CLPOB, so the clamp does not "
                       "see the black pixels and the picture's black level is wrong",
                       start, end);
            add_note(diagnostic, shape->line->clpob.origin.span,
                     "line '%s' clamps in %" PRId64 "..%" PRId64, shape->line->heading.name,
                     clamp.start, clamp.end);
            add_help(diagnostic, "keep PBLK off while CLPOB is on, or write 'clpob = none;' in a "
                                 "line that is blanked throughout");
            return;
        }
    }
}
