/* How the V pins hand the charge on: that they hold it, give it time, and move it only while the H
 * register waits for it. */
#include "compiler/analysis/check/checks.h"

static const char *describe_step(const struct checker *checker, const struct v_step *step,
                                 size_t pin) {
    return describe_edge(checker, step->shape, (enum signal)(SIGNAL_V + pin), step_edge(step, pin));
}

static bool step_is_allowed(const struct line_index *index, const struct v_step *step,
                            enum rule rule) {
    return ((index->timeline->mode->heading.allowed | shape_allowed(step->shape)) &
            RULE_BIT(rule)) != 0;
}

/* ---- Spilt and lost charge ---- */

static const char *consequence_of(enum transfer_fault_kind kind) {
    return kind == TRANSFER_SPILT
               ? "high, so the rows run together and the picture is a set of vertical streaks"
               : "low, so the charge has nowhere to stay and the picture is black";
}

static struct diagnostic *report_bad_rest(const struct checker *checker,
                                          const struct transfer_fault *fault) {
    const struct pattern *pattern = pattern_of(fault->step.shape->line->pattern);
    const bool high = fault->kind == TRANSFER_SPILT;
    struct diagnostic *diagnostic = report(
        checker->diagnostics, RULE_CHARGE_TRANSFER,
        span_or(pattern->v[lowest_pin(checker->phase_pins)].origin.span, pattern->heading.span),
        "pattern '%s' begins with %s all %s", pattern->heading.name,
        describe_phases(checker, checker->phase_pins), consequence_of(fault->kind));
    add_help(diagnostic, "let at least one phase rest %s; one written '%s a..b' does",
             level_word(!high), level_word(high));
    return diagnostic;
}

static const char *phases_in_reverse(const struct checker *checker) {
    struct text text = {.arena = checker->arena};
    for (size_t index = checker->phases.pin_count; index-- > 0;) {
        text_format(&text, "%s%s", v_name(checker, checker->phases.pins[index]),
                    index > 0 ? ", " : "");
    }
    return text_string(&text);
}

static struct diagnostic *report_bad_step(const struct checker *checker,
                                          const struct transfer_fault *fault) {
    const struct v_step *step = &fault->step;
    const pin_set falling = step->toggled & ~step->high;
    const bool is_spilt = fault->kind == TRANSFER_SPILT;
    const pin_set rising = step->toggled & step->high;
    const size_t pin = lowest_pin((is_spilt && rising) || !falling ? rising : falling);
    const char *edge = describe_step(checker, step, pin);
    const char *outcome =
        fault->kind == TRANSFER_BACKWARDS ? ", which steps the charge backwards, away from the "
                                            "output, so the picture is black or jumbled"
        : is_spilt || step->high == 0     ? format_string(checker->arena, " and leaves %s all %s",
                                                          describe_phases(checker, checker->phase_pins),
                                                          consequence_of(fault->kind))
                                      : " before the next phase has taken the charge over, so it "
                                        "is lost and the picture is black";
    struct diagnostic *diagnostic = report(checker->diagnostics, RULE_CHARGE_TRANSFER,
                                           step_edge(step, pin)->span, "%s%s", edge, outcome);
    if (fault->kind == TRANSFER_BACKWARDS) {
        add_help(diagnostic,
                 "let each phase rise before the one behind it falls; if the board is wired in "
                 "reverse, write 'phases = %s;' in the sensor's block",
                 phases_in_reverse(checker));
    } else {
        add_help(diagnostic, "let %s phase %s before pixel %" PRId64 ", or move this edge after %s",
                 step->high && !is_spilt ? "the next" : "another", is_spilt ? "fall" : "rise",
                 step->pixel, step->high && !is_spilt ? "it" : "one");
    }
    return diagnostic;
}

static size_t pattern_place(const struct line_index *index, const struct transfer_fault *fault) {
    const struct sheet *sheet = index->timeline->sheet;
    size_t place = 0;
    while (place < sheet->patterns.count &&
           sheet->patterns.items[place] != pattern_of(fault->step.shape->line->pattern)) {
        place++;
    }
    return place;
}

/* A board that is wired otherwise spoils every pattern, so only the sheet's first is named. Harm
 * that a jump in level does is left to the rule level-jump. */
const struct transfer_fault *bad_transfer(const struct line_index *index) {
    const struct transfer_fault *first = NULL;
    for (size_t at = 0; index->picture && at < index->picture->shifts.faults.count; at++) {
        const struct transfer_fault *fault = &index->picture->shifts.faults.items[at];
        if (!fault->by_jump && !step_is_allowed(index, &fault->step, RULE_CHARGE_TRANSFER) &&
            (!first || pattern_place(index, fault) < pattern_place(index, first))) {
            first = fault;
        }
    }
    return first;
}

/* A sensor with no photodiodes has no use for the top rail. */
static void check_no_gate(const struct checker *checker, const struct line_index *index) {
    const struct sensor *sensor = &checker->sheet->sensor;
    if (sensor->kind.value != SENSOR_FULL_FRAME || !index->picture ||
        index->picture->shifts.gates.count == 0 || sensor_allows(checker, RULE_CHARGE_TRANSFER)) {
        return;
    }
    const struct gate_pulse *gate = index->picture->shifts.gates.items;
    const struct line_shape *shape = place_at(&index->picture->cycle, gate->time).shape;
    if ((index->timeline->mode->heading.allowed | shape_allowed(shape)) &
        RULE_BIT(RULE_CHARGE_TRANSFER)) {
        return;
    }
    struct diagnostic *diagnostic = report(
        checker->diagnostics, RULE_CHARGE_TRANSFER, shape->field->gate.pins[gate->pin].origin.span,
        "field '%s' takes %s to the top rail, but a full-frame sensor has no gate; that may mark "
        "the picture, or harm the sensor",
        shape->field->heading.name, shape->chip->pins.gates[gate->pin].name);
    add_note(diagnostic, sensor->kind.origin.span, "the sensor's kind is set here");
    add_help(diagnostic, "leave the gate out, or 'kind' if the sensor has photodiodes");
}

void check_charge_transfer(const struct checker *checker, const struct line_index *index) {
    const struct transfer_fault *fault = bad_transfer(index);
    if (!fault) {
        check_no_gate(checker, index);
        return;
    }
    const struct waveform *mask = &fault->step.shape->line->mask;
    struct diagnostic *diagnostic =
        (fault->step.toggled ? report_bad_step : report_bad_rest)(checker, fault);
    if (mask->count > 0) {
        add_note(diagnostic, mask->origin.span,
                 "toggles under this mask are skipped, which turns the later ones round");
    }
    note_phases(checker, diagnostic);
}

void check_h1_rest(const struct checker *checker, const struct line_class *lines) {
    const struct number *rest = &checker->sheet->sensor.h1_rest;
    const struct line_shape *shape = lines->shape;
    const struct waveform *hblk = &shape->line->by_parity[shape->parity].hblk;
    const struct trace *trace = &shape->traces[SIGNAL_HBLK];
    const struct edge *stop = NULL;
    for (size_t at = 0; at < trace->count && trace->edges[at].pixel <= lines->entry; at++) {
        stop = &trace->edges[at];
    }
    if (!rest->origin.given || !lines->carries_image ||
        (!hblk->external && !(stop && stop->level)) ||
        (hblk->external ? hblk->initial : stop->h1_high) == rest->value ||
        sensor_allows(checker, RULE_CHARGE_TRANSFER)) {
        return;
    }
    const char *level = level_word(rest->value);
    struct diagnostic *diagnostic =
        report(checker->diagnostics, RULE_CHARGE_TRANSFER, hblk->origin.span,
               "H1 waits %s while line '%s' shifts, so the rows cannot enter the H register and "
               "the picture is dark and streaked",
               level_word(!rest->value), shape->line->heading.name);
    add_note(diagnostic, rest->origin.span, "the sensor needs it %s", level);
    add_help(diagnostic, "write '%s' before that range of hblk", level);
}

/* ---- Time between edges ---- */

static void report_overlap(const struct checker *checker, const struct v_step *earlier,
                           size_t earlier_pin, const struct v_step *later, size_t later_pin,
                           int64_t interval) {
    const struct exact *minimum = &checker->sheet->sensor.min_overlap;
    struct diagnostic *diagnostic = report(
        checker->diagnostics, RULE_SHORT_PULSE, step_edge(later, later_pin)->span,
        "%s, only %s after an edge of %s, but the sensor needs %s; charge would lag behind and "
        "smear the picture downwards",
        describe_step(checker, later, later_pin), describe_interval(checker, interval),
        v_name(checker, earlier_pin),
        describe_time(checker->arena, checker->sheet, minimum->value));
    add_note(diagnostic, step_edge(earlier, earlier_pin)->span, "%s%s",
             describe_step(checker, earlier, earlier_pin),
             later->pixel - earlier->pixel == interval ? "" : " of the line before");
    add_note(diagnostic, minimum->origin.span, "the sensor's minimum is set here");
    add_help(diagnostic, "keep the edges of different phases at least %s apart",
             counted(checker->arena, rational_ceiling(minimum->value), "pixel"));
}

/* Phases that move the same way at the same pixel act as one, and need no time between them. */
static bool check_overlap_of(const struct checker *checker, const struct v_step *earlier,
                             const struct v_step *step, int64_t duration) {
    const int64_t needed = rational_ceiling(checker->sheet->sensor.min_overlap.value);
    const pin_set rising = step->toggled & step->high;
    const pin_set falling = step->toggled & ~step->high;
    const pin_set others = step->toggled & ~earlier->toggled;
    const int64_t interval = floor_modulo(step->time - earlier->time, duration);
    if (rising && falling) {
        report_overlap(checker, step, lowest_pin(rising), step, lowest_pin(falling), 0);
        return true;
    }
    if (others && interval < needed) {
        report_overlap(checker, earlier, lowest_pin(earlier->toggled), step, lowest_pin(others),
                       interval);
        return true;
    }
    return false;
}

void check_phase_overlap(const struct checker *checker, const struct line_index *index) {
    if (!index->picture || checker->sheet->sensor.min_overlap.value.numerator <= 0 ||
        sensor_allows(checker, RULE_SHORT_PULSE)) {
        return;
    }
    const struct shifts *shifts = &index->picture->shifts;
    const struct line *reported = NULL;
    for (size_t at = 0; at < shifts->steps.count; at++) {
        const struct v_step *step = &shifts->steps.items[at];
        const struct v_step *earlier = at > 0 ? step - 1 : &step[shifts->steps.count - 1];
        if (step->shape->line != reported && !step_is_allowed(index, step, RULE_SHORT_PULSE) &&
            check_overlap_of(checker, earlier, step, shifts->duration)) {
            reported = step->shape->line;
        }
    }
}

/* An edge while the H clocks run is left to the rule about that. */
void check_v_to_h(const struct checker *checker, const struct line_index *index) {
    const struct exact *minimum = &checker->sheet->sensor.min_v_to_h;
    const struct picture *picture = index->picture;
    if (!picture || !minimum->origin.given || picture->cycle.clocks == 0 ||
        sensor_allows(checker, RULE_SHORT_PULSE)) {
        return;
    }
    const int64_t needed = rational_ceiling(minimum->value);
    for (size_t at = 0; at < picture->shifts.steps.count; at++) {
        const struct v_step *step = &picture->shifts.steps.items[at];
        const int64_t clock =
            time_of_clock(&picture->cycle, clocks_before(&picture->cycle, step->time));
        const bool is_last = at + 1 == picture->shifts.steps.count || step[1].time > clock;
        if (!is_last || clock == step->time || clock - step->time >= needed ||
            step->shape->is_gate || step->run->run->sweep ||
            !run_carries_picture(picture, step->run) ||
            step_is_allowed(index, step, RULE_SHORT_PULSE)) {
            continue;
        }
        const size_t pin = lowest_pin(step->toggled);
        const struct line_shape *shape = place_at(&picture->cycle, clock).shape;
        struct diagnostic *diagnostic =
            report(checker->diagnostics, RULE_SHORT_PULSE,
                   span_or(shape->line->by_parity[shape->parity].hblk.origin.span,
                           step_edge(step, pin)->span),
                   "the H clocks start %s after the last V edge, but the sensor needs %s; part of "
                   "each row "
                   "would be smeared along the line",
                   describe_interval(checker, clock - step->time),
                   describe_time(checker->arena, checker->sheet, minimum->value));
        add_note(diagnostic, step_edge(step, pin)->span, "%s", describe_step(checker, step, pin));
        add_note(diagnostic, minimum->origin.span, "the sensor's minimum is set here");
        add_help(diagnostic, "keep the H clocks stopped for %s more, or shift that much earlier",
                 counted(checker->arena, needed - (clock - step->time), "pixel"));
    }
}

/* ---- Shifts while the H clocks run ---- */

struct line_toggles {
    int64_t first;
    int64_t last;
    const struct edge *outside; /* The first that comes while the H clocks run. */
    size_t pin;
};

static struct line_toggles toggles_of(const struct checker *checker,
                                      const struct line_class *lines) {
    const struct line_shape *shape = lines->shape;
    struct line_toggles toggles = {.first = INT64_MAX};
    if (!lines->v || shape->is_gate || lines->run->sweep ||
        shape->line->by_parity[shape->parity].hblk.external) {
        return toggles;
    }
    for (struct pins_reader reader = pins_reader_begin(lines->v, checker->phase_pins);
         pins_reader_advance(&reader, shape->length);) {
        if (reader.toggled) {
            toggles.first = min(toggles.first, reader.pixel);
            toggles.last = reader.pixel;
        }
        if (reader.toggled && !toggles.outside &&
            !level_at(&shape->traces[SIGNAL_HBLK], reader.pixel)) {
            toggles.pin = lowest_pin(reader.toggled);
            toggles.outside = pins_reader_edge(&reader, toggles.pin);
        }
    }
    return toggles;
}

/* Whether the gate was probably meant for these lines: they are only one or two, their own pattern
 * has the gate's phases high where it would pulse, and the gate stands among many lines of another
 * kind. */
static bool was_meant_for_gate(const struct line_shape *shape) {
    const struct field *field = shape->field;
    const struct gate *gate = &field->gate;
    const size_t region = region_at(field, gate->at.value);
    bool fits =
        gate->at.origin.given && repeat_of(shape, 0)->value <= 1 &&
        region_line_count(field, (size_t)(shape->region - field->regions.items)) <= 2 &&
        region_line_count(field, region) > 2 &&
        line_of(field->regions.items[region].line)->pattern.target != shape->line->pattern.target;
    for (size_t pin = 0; fits && pin < shape->chip->pins.gate_count; pin++) {
        fits = gate->pins[pin].count == 0 ||
               level_at(&shape->traces[SIGNAL_V + shape->chip->pins.gates[pin].phase],
                        gate->pins[pin].toggles[0].at);
    }
    return fits;
}

bool shifts_outside_hblk(const struct checker *checker, const struct line_class *lines) {
    return toggles_of(checker, lines).outside &&
           (lines->holds_wanted_rows || was_meant_for_gate(lines->shape));
}

static void report_misplaced_gate(const struct checker *checker, const struct line_class *lines,
                                  const struct line_toggles *toggles) {
    const struct line_shape *shape = lines->shape;
    const struct number *at = &shape->field->gate.at;
    const int64_t line = shape->region->start.value;
    struct diagnostic *diagnostic = report(
        checker->diagnostics, RULE_SHIFT_OUTSIDE_HBLK, at->origin.span,
        "the gate is in line %" PRId64 ", but line '%s', which looks made for it, is line %" PRId64,
        at->value, shape->line->heading.name, line);
    add_note(
        diagnostic, toggles->outside->span, "there %s, while the H clocks run",
        describe_edge(checker, shape, (enum signal)(SIGNAL_V + toggles->pin), toggles->outside));
    add_help(diagnostic, "move the gate to line %" PRId64, line);
    add_fix(diagnostic, at->origin.span, "%" PRId64, line);
}

void check_shift_in_hblk(const struct checker *checker, const struct line_class *lines) {
    const struct line_toggles toggles = toggles_of(checker, lines);
    if (!toggles.outside || !shifts_outside_hblk(checker, lines)) {
        return;
    }
    const struct line_shape *shape = lines->shape;
    const struct waveform *hblk = &shape->line->by_parity[shape->parity].hblk;
    if (was_meant_for_gate(shape)) {
        report_misplaced_gate(checker, lines, &toggles);
        return;
    }
    const struct edge *edge = toggles.outside;
    struct diagnostic *diagnostic =
        report(checker->diagnostics, RULE_SHIFT_OUTSIDE_HBLK,
               span_or(edge->repetition > 0 ? repeat_of(shape, toggles.pin)->origin.span : NO_SPAN,
                       edge->span),
               "%s, while the H clocks run, which smears the row and draws a vertical stripe",
               describe_edge(checker, shape, (enum signal)(SIGNAL_V + toggles.pin), edge));
    add_note(diagnostic, span_or(hblk->origin.span, shape->line->heading.span),
             hblk->count > 0 ? "line '%s' stops them only here" : "line '%s' never stops them",
             shape->line->heading.name);
    add_help(diagnostic, "let hblk cover the whole shift, %" PRId64 "..%" PRId64 "%s",
             toggles.first, toggles.last + 1,
             repeat_of(shape, toggles.pin)->value <= 1 ? ""
             : lines->mode->rows.origin.given
                 ? "; if these lines only skip rows, keep the mode's 'rows' out of them"
                 : "; if these lines only skip rows, give the mode 'rows'");
}
