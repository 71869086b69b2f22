/* The two pulses that reach the top rail: the sensor gate's, and the substrate's. */
#include "compiler/analysis/check/checks.h"
#include "compiler/model/timeline/trace.h"

typedef void pulse_visitor(const struct checker *checker, const struct waveform *pulse,
                           bool is_gate, rule_set allowed);

static void each_pulse(const struct checker *checker, pulse_visitor *visit) {
    const struct sheet *sheet = checker->sheet;
    for (size_t i = 0; i < sheet->fields.count; i++) {
        const struct field *field = sheet->fields.items[i];
        for (size_t pin = 0; field->heading.reached && pin < checker->sheet->chip->pins.gate_count;
             pin++) {
            visit(checker, &field->gate.pins[pin], true,
                  field->heading.allowed | field->gate.heading.allowed);
        }
    }
    for (size_t i = 0; i < sheet->modes.count; i++) {
        const struct mode *mode = sheet->modes.items[i];
        visit(checker, &mode->substrate.pulse, false, mode->heading.allowed);
        visit(checker, &mode->extra, false, mode->heading.allowed);
    }
    for (size_t i = 0; i < sheet->shutters.count; i++) {
        const struct shutter *shutter = sheet->shutters.items[i];
        const struct mode *mode = mode_of(shutter->mode);
        /* An extra pulse is as wide as the mode's own, whose width has had its message. */
        if (mode && !shutter->heading.faulty) {
            visit(checker, &shutter->schedule.extra, false,
                  RULE_BIT(RULE_SHORT_PULSE) | RULE_BIT(RULE_LONG_PULSE));
        }
    }
}

static void check_start(const struct checker *checker, const struct waveform *pulse, bool is_gate,
                        rule_set allowed) {
    (void)allowed;
    if (pulse->count > 0 && pulse->toggles[0].at == 0) {
        struct diagnostic *diagnostic =
            report(checker->diagnostics, RULE_TOGGLE_ZERO,
                   span_or(pulse->toggles[0].span, pulse->origin.span),
                   "the %s pulse begins at pixel 0, where the %s cannot toggle it",
                   is_gate ? "gate" : "substrate", checker->sheet->chip->title);
        add_help(diagnostic, "begin it at pixel 1 or later");
        add_step_fix(checker->diagnostics, diagnostic, pulse->toggles[0].span, 1);
    }
}

void check_toggle_zero(const struct checker *checker) {
    if (chip_count(checker->sheet->chip, "first_pulse_pixel") > 0) {
        each_pulse(checker, check_start);
    }
}

/* A fix that writes the whole pulse anew, from a pixel of the chip's counter. */
static void add_pulse_fix(const struct checker *checker, struct diagnostic *diagnostic,
                          const struct waveform *pulse, int64_t start, int64_t width) {
    if (start > 0 && width > 0) {
        add_fix(diagnostic, pulse->origin.span, "%" PRId64 " for %" PRId64,
                start + origin_delay(checker->sheet), width);
    }
}

static void report_width(const struct checker *checker, const struct waveform *pulse, bool is_gate,
                         const struct exact *limit, bool is_short) {
    static const char *const consequences[2][2] = {
        {"it would stress the sensor, and may show in the picture",
         "it would stress the sensor, and add white spots to the picture"},
        {"the photodiodes would not be emptied, and the picture would be too bright",
         "charge would stay behind, and each picture would show a ghost of the last"}};
    const int64_t start = pulse->toggles[0].at;
    const int64_t width = is_short ? rational_ceiling(limit->value) : rational_floor(limit->value);
    struct diagnostic *diagnostic = report(
        checker->diagnostics, is_short ? RULE_SHORT_PULSE : RULE_LONG_PULSE, pulse->toggles[1].span,
        "the %s pulse lasts %s, but the sensor %s %s; %s", is_gate ? "gate" : "substrate",
        describe_interval(checker, pulse->toggles[1].at - start),
        is_short ? "needs" : "takes at most",
        describe_time(checker->arena, checker->sheet, limit->value),
        consequences[is_short][is_gate]);
    add_note(diagnostic, limit->origin.span, "the sensor's %s is set here",
             is_short ? "minimum" : "maximum");
    add_help(diagnostic, "make it at %s %" PRId64 " pixels wide: %" PRId64 " for %" PRId64,
             is_short ? "least" : "most", width, start + origin_delay(checker->sheet), width);
    add_pulse_fix(checker, diagnostic, pulse, start, width);
}

static void check_width(const struct checker *checker, const struct waveform *pulse, bool is_gate,
                        rule_set allowed) {
    const struct sensor *sensor = &checker->sheet->sensor;
    const struct exact *minimum = is_gate ? &sensor->min_gate : &sensor->min_substrate;
    const struct exact *maximum = is_gate ? &sensor->max_gate : &sensor->max_substrate;
    const int64_t width = pulse->count < 2 ? 0 : pulse->toggles[1].at - pulse->toggles[0].at;
    if (width > 0 && minimum->origin.given && width < rational_ceiling(minimum->value) &&
        !(allowed & RULE_BIT(RULE_SHORT_PULSE)) && !sensor_allows(checker, RULE_SHORT_PULSE)) {
        report_width(checker, pulse, is_gate, minimum, true);
    } else if (maximum->origin.given && width > rational_floor(maximum->value) &&
               !(allowed & RULE_BIT(RULE_LONG_PULSE)) && !sensor_allows(checker, RULE_LONG_PULSE)) {
        report_width(checker, pulse, is_gate, maximum, false);
    }
}

void check_pulse_widths(const struct checker *checker) {
    each_pulse(checker, check_width);
}

/* The time from a gate pulse to the nearest edge of its phase before it, or after it, in any line.
 * A phase that never moves gives INT64_MAX. */
static int64_t margin_of(const struct shifts *shifts, const struct gate_pulse *gate, size_t phase,
                         bool after, const struct v_step **nearest) {
    int64_t margin = INT64_MAX;
    for (size_t i = 0; i < shifts->steps.count; i++) {
        const struct v_step *step = &shifts->steps.items[i];
        const int64_t distance = floor_modulo(
            after ? step->time - gate->end : gate->time - step->time, shifts->duration);
        if (step->toggled & pin_bit(phase) && distance < margin) {
            margin = distance;
            *nearest = step;
        }
    }
    return margin;
}

static void check_margin(const struct checker *checker, const struct line_index *index,
                         const struct gate_pulse *gate, bool after) {
    const struct sensor *sensor = &checker->sheet->sensor;
    const struct exact *minimum = after ? &sensor->min_gate_trail : &sensor->min_gate_lead;
    if (!minimum->origin.given) {
        return;
    }
    const struct line_shape *shape = place_at(&index->picture->cycle, gate->time).shape;
    const struct gate_pin *pin = &shape->chip->pins.gates[gate->pin];
    const struct v_step *step = NULL;
    const int64_t margin = margin_of(&index->picture->shifts, gate, pin->phase, after, &step);
    const int64_t missing = rational_ceiling(minimum->value) - margin;
    if (!step || missing <= 0 || sensor_allows(checker, RULE_SHORT_PULSE) ||
        ((index->timeline->mode->heading.allowed | shape_allowed(shape)) &
         RULE_BIT(RULE_SHORT_PULSE))) {
        return;
    }
    struct diagnostic *diagnostic = report(
        checker->diagnostics, RULE_SHORT_PULSE, shape->field->gate.pins[gate->pin].origin.span,
        "%s is high for only %s %s its gate pulse, but the sensor needs %s; the picture would be "
        "uneven, and show a ghost of the last",
        v_name(checker, pin->phase), describe_interval(checker, margin), after ? "after" : "before",
        describe_time(checker->arena, checker->sheet, minimum->value));
    const struct edge *edge = step_edge(step, pin->phase);
    add_note(diagnostic, edge->span, "%s of line '%s'",
             describe_edge(checker, step->shape, (enum signal)(SIGNAL_V + pin->phase), edge),
             step->shape->line->heading.name);
    add_note(diagnostic, minimum->origin.span, "the sensor's minimum is set here");
    add_help(diagnostic, "move the pulse %s %s, or that edge as much %s",
             counted(checker->arena, missing, "pixel"), after ? "earlier" : "later",
             after ? "later" : "earlier");
    const struct waveform *pulse = &shape->field->gate.pins[gate->pin];
    add_pulse_fix(checker, diagnostic, pulse, pulse->toggles[0].at + (after ? -missing : missing),
                  gate->end - gate->time);
}

void check_gate_margins(const struct checker *checker, const struct line_index *index) {
    for (size_t i = 0; index->picture && i < index->picture->shifts.gates.count; i++) {
        check_margin(checker, index, &index->picture->shifts.gates.items[i], false);
        check_margin(checker, index, &index->picture->shifts.gates.items[i], true);
    }
}

/* The phase's high time that holds the most of a pulse, or else the nearest; empty if it has none.
 * The line is `length` pixels from `origin` of the trace, and the result is in the line's pixels.
 */
static struct range nearest_high_time(const struct trace *phase, int64_t origin, int64_t length,
                                      struct range pulse) {
    struct range nearest = {0};
    int64_t best = INT64_MIN;
    struct range high;
    for (size_t cursor = 0; next_range(phase, origin + length, &cursor, &high);) {
        high.start = max(high.start - origin, 0);
        high.end = min(high.end - origin, length);
        const int64_t shared = min(high.end, pulse.end) - max(high.start, pulse.start);
        if (high.start < high.end && shared > best) {
            best = shared;
            nearest = high;
        }
    }
    return nearest;
}

static void check_gate_pin(const struct checker *checker, const struct line_class *lines,
                           size_t pin, struct range pulse) {
    const struct line_shape *shape = lines->shape;
    const struct sweep *sweep = lines->run->sweep;
    const size_t phase = checker->sheet->chip->pins.gates[pin].phase;
    const struct trace *trace = sweep ? &sweep->v[phase] : &shape->traces[SIGNAL_V + phase];
    const int64_t length = sweep ? sweep->duration : shape->length;
    /* Where the phase has a fault of its own, mending that may well free the pulse. */
    if (!trace_rises(trace) || handover_of(checker, trace).overlap > 0 ||
        !pin_is_orderly(shape->chip, pattern_of(shape->line->pattern), phase) ||
        (trace->count > 0 && trace->edges[trace->count - 1].pixel >= length)) {
        return;
    }
    const int64_t origin = run_origin(lines->run, lines->run->first_line, SIGNAL_V);
    const struct range high = nearest_high_time(trace, origin, shape->length, pulse);
    if (high.start <= pulse.start && high.end >= pulse.end) {
        return;
    }
    const int64_t low_at = high.start <= pulse.start ? max(high.end, pulse.start) : pulse.start;
    struct diagnostic *diagnostic =
        report(checker->diagnostics, RULE_GATE_MASKED,
               span_or(shape->field->gate.pins[pin].origin.span, pulse.span),
               "the gate pulse on %s runs %" PRId64 "..%" PRId64 ", but %s is low at pixel %" PRId64
               ", where the driver swallows it",
               checker->sheet->chip->pins.gates[pin].name, pulse.start, pulse.end,
               v_name(checker, phase), low_at);
    const char *stay_high = format_string(checker->arena, "keep %s high in %" PRId64 "..%" PRId64,
                                          v_name(checker, phase), pulse.start, pulse.end);
    if (high.end == 0) {
        add_note(diagnostic, shape->line->heading.span, "%s is never high in line '%s'",
                 v_name(checker, phase), shape->line->heading.name);
        add_help(diagnostic, "%s, or gate another phase", stay_high);
        return;
    }
    add_note(diagnostic, high.span, "in line '%s', %s is high in %" PRId64 "..%" PRId64,
             shape->line->heading.name, v_name(checker, phase), high.start, high.end);
    const int64_t margin = chip_count(checker->sheet->chip, "inhibit_pixels");
    const int64_t first = max(high.start, 1);
    const int64_t last = min(high.end, shape->length - margin - 1);
    if (last - first >= pulse.end - pulse.start) {
        add_help(diagnostic, "move the pulse to within %" PRId64 "..%" PRId64 ", or %s", first,
                 last, stay_high);
        const int64_t width = pulse.end - pulse.start;
        add_pulse_fix(checker, diagnostic, &shape->field->gate.pins[pin],
                      min(max(pulse.start, first), last - width), width);
    } else {
        add_help(diagnostic, "%s", stay_high);
    }
}

void check_gate_masked(const struct checker *checker, const struct line_class *lines) {
    const struct line_shape *shape = lines->shape;
    const struct heading *second = shape->field->gate.pattern.target;
    if (!shape->is_gate || !shape_has_known_v(shape) || (second && second->faulty) ||
        shape->field->gate.heading.faulty) {
        return;
    }
    for (size_t pin = 0; pin < checker->sheet->chip->pins.gate_count; pin++) {
        const struct trace *trace = &shape->traces[SIGNAL_GATE + pin];
        struct range pulse;
        size_t cursor = 0;
        if (trace_rises(trace) && next_range(trace, shape->length, &cursor, &pulse) &&
            pulse.end < shape->length) {
            check_gate_pin(checker, lines, pin, pulse);
        }
    }
}
