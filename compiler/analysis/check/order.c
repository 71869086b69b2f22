/* Toggles and region starts must rise. The chips compare each with a running counter, so one that
 * is out of order is missed, and the signal stays the wrong way up. */
#include "compiler/analysis/check/checks.h"

static void check_rising(const struct checker *checker, enum rule rule, const char *name,
                         const char *unit, const struct waveform *waveform) {
    for (size_t i = 1; i < waveform->count; i++) {
        const struct toggle *previous = &waveform->toggles[i - 1];
        const struct toggle *toggle = &waveform->toggles[i];
        if (toggle->at > previous->at) {
            continue;
        }
        struct diagnostic *diagnostic =
            report(checker->diagnostics, rule, span_or(toggle->span, waveform->origin.span),
                   "%s toggles at %s %" PRId64 ", which is not after its toggle at %" PRId64, name,
                   unit, toggle->at, previous->at);
        add_note(diagnostic, previous->span,
                 "toggles must rise strictly, and this is the one before");
        const char *other_way = "";
        if (toggle->at == previous->at) {
            other_way = ", or leave both toggles out";
        } else if (waveform->count == 2 && rule == RULE_HBLK_ORDER) {
            other_way = format_string(checker->arena,
                                      "; to blank across the line's end, write '..%" PRId64
                                      ", %" PRId64 "..'",
                                      toggle->at, previous->at);
        } else if (toggle->at > (i > 1 ? previous[-1].at + 1 : 0)) {
            other_way = format_string(
                checker->arena, ", or the one before to %" PRId64 " or earlier", toggle->at - 1);
        }
        add_help(diagnostic, "move it to %" PRId64 " or later%s", previous->at + 1, other_way);
        add_step_fix(checker->diagnostics, diagnostic, toggle->span, previous->at + 1 - toggle->at);
        return;
    }
}

static void check_pixels(const struct checker *checker, const char *name,
                         const struct waveform *waveform) {
    check_rising(checker, RULE_TOGGLE_ORDER, name, "pixel", waveform);
}

void check_hblk_order(const struct checker *checker) {
    for (size_t i = 0; i < checker->sheet->lines.count; i++) {
        const struct line *line = checker->sheet->lines.items[i];
        check_rising(checker, RULE_HBLK_ORDER, "HBLK", "pixel", &line->both.hblk);
        for (size_t parity = EVEN; parity <= ODD; parity++) {
            if (!waveform_equal(&line->by_parity[parity].hblk, &line->both.hblk)) {
                check_rising(checker, RULE_HBLK_ORDER,
                             parity == ODD ? "HBLK in odd lines" : "HBLK in even lines", "pixel",
                             &line->by_parity[parity].hblk);
            }
        }
    }
}

/* Some waveforms that repeat together, every `period` pixels. */
static void check_period(const struct checker *checker, const struct heading *block,
                         const struct number *period, enum signal first,
                         const struct waveform *waveforms, pin_set pins) {
    const struct toggle *latest = NULL;
    const char *latest_name = NULL;
    for (; pins; pins &= pins - 1) {
        const size_t i = lowest_pin(pins);
        const struct waveform *waveform = &waveforms[i];
        const char *name = signal_name(checker->sheet->chip, (enum signal)(first + i));
        check_pixels(checker, name, waveform);
        if (waveform->count > 0 && waveform_rises(waveform) &&
            (!latest || waveform->toggles[waveform->count - 1].at > latest->at)) {
            latest = &waveform->toggles[waveform->count - 1];
            latest_name = name;
        }
    }
    if (!latest || latest->at < period->value || (block->faulty && !period->origin.given)) {
        return;
    }
    struct diagnostic *diagnostic =
        report(checker->diagnostics, RULE_TOGGLE_ORDER, latest->span,
               "%s toggles at pixel %" PRId64 ", but '%s' starts again after %s", latest_name,
               latest->at, block->name, counted(checker->arena, period->value, "pixel"));
    add_note(diagnostic, period->origin.span, "this length must be above every toggle");
    add_help(diagnostic,
             "make the length at least %" PRId64 ", or keep every toggle below %" PRId64,
             latest->at + 1, period->value);
    add_step_fix(checker->diagnostics, diagnostic, period->origin.span,
                 latest->at + 1 - period->value);
}

static void check_line_toggles(const struct checker *checker, const struct line *line) {
    check_pixels(checker, "CLPOB", &line->clpob);
    check_pixels(checker, "PBLK", &line->pblk);
    check_pixels(checker, "CLPDM", &line->clpdm);
    check_pixels(checker, "the mask", &line->mask);
    check_pixels(checker, "the hold", &line->hold);
}

static void check_gate_toggles(const struct checker *checker, const struct gate *gate) {
    for (size_t pin = 0; pin < MAX_GATE_PINS; pin++) {
        check_pixels(checker, "the gate pulse", &gate->pins[pin]);
    }
    if (gate->at.origin.given && gate->again.origin.given && gate->again.value <= gate->at.value) {
        struct diagnostic *diagnostic = report(
            checker->diagnostics, RULE_TOGGLE_ORDER, gate->again.origin.span,
            "the gate comes again in line %" PRId64 ", which is not after its first line, %" PRId64,
            gate->again.value, gate->at.value);
        add_note(diagnostic, gate->at.origin.span, "the first gate line is set here");
        add_help(diagnostic, "make 'again' %" PRId64 " or more, or leave it out",
                 gate->at.value + 1);
        add_fix(diagnostic, gate->again.origin.span, "%" PRId64, gate->at.value + 1);
    }
}

static void check_sync_toggles(const struct checker *checker, const struct sync_pulses *sync,
                               const struct substrate *substrate) {
    check_pixels(checker, "HD", &sync->hd);
    check_rising(checker, RULE_TOGGLE_ORDER, "VD", "line", &sync->vd);
    check_pixels(checker, "the substrate pulse", &substrate->pulse);
}

static void check_field_pulse(const struct checker *checker, const struct field_pulse *pulse) {
    const int64_t lines = pulse->end_line.value - pulse->start_line.value;
    if (pulse->pin.value == PULSE_NOWHERE || lines > 0 ||
        (lines == 0 && pulse->end_pixel.value > pulse->start_pixel.value)) {
        return;
    }
    const struct number *end = lines < 0 ? &pulse->end_line : &pulse->end_pixel;
    add_help(report(checker->diagnostics, RULE_TOGGLE_ORDER,
                    span_or(end->origin.span, pulse->pin.origin.span),
                    "the field pulse ends at line %" PRId64 ", pixel %" PRId64
                    ", which is not after its start at line %" PRId64 ", pixel %" PRId64,
                    pulse->end_line.value, pulse->end_pixel.value, pulse->start_line.value,
                    pulse->start_pixel.value),
             "end it at line %" PRId64 ", pixel %" PRId64 ", or later", pulse->start_line.value,
             pulse->start_pixel.value + 1);
}

static pin_set pins_on_counter(const struct pins *pins, bool second) {
    pin_set found = 0;
    for (size_t pin = 0; pin < pins->v_count; pin++) {
        found |= pins->v[pin].on_second_counter == second ? pin_bit(pin) : 0;
    }
    return found;
}

void check_toggle_order(const struct checker *checker) {
    const struct sheet *sheet = checker->sheet;
    check_sync_toggles(checker, &sheet->sync.pulses, &sheet->substrate);
    const struct pins *pins = &sheet->chip->pins;
    check_field_pulse(checker, &sheet->field_pulse);
    for (size_t i = 0; i < sheet->patterns.count; i++) {
        const struct pattern *pattern = sheet->patterns.items[i];
        check_period(checker, &pattern->heading, &pattern->length, SIGNAL_V, pattern->v,
                     pins_on_counter(pins, false));
        check_period(checker, &pattern->heading, &pattern->counter2_length, SIGNAL_V, pattern->v,
                     pins_on_counter(pins, true));
    }
    for (size_t i = 0; i < sheet->memories.count; i++) {
        const struct memory *memory = sheet->memories.items[i];
        check_period(checker, &memory->heading, &memory->length, SIGNAL_LM, &memory->lm, 1);
    }
    for (size_t i = 0; i < sheet->lines.count; i++) {
        check_line_toggles(checker, sheet->lines.items[i]);
    }
    for (size_t i = 0; i < sheet->fields.count; i++) {
        check_gate_toggles(checker, &sheet->fields.items[i]->gate);
    }
    for (size_t i = 0; i < sheet->modes.count; i++) {
        const struct mode *mode = sheet->modes.items[i];
        check_sync_toggles(checker, &mode->sync, &mode->substrate);
        check_pixels(checker, "the extra substrate pulse", &mode->extra);
    }
    for (size_t i = 0; i < sheet->shutters.count; i++) {
        check_pixels(checker, "the extra substrate pulse",
                     &sheet->shutters.items[i]->schedule.extra);
    }
}

void check_second_pattern(const struct checker *checker, const struct line_class *lines) {
    const struct line_shape *shape = lines->shape;
    const struct gate *gate = &shape->field->gate;
    if (!shape->is_gate || !shape_has_known_v(shape) || !gate->pattern.target) {
        return;
    }
    const struct sweep *sweep = lines->run->sweep;
    const struct trace *v = sweep ? sweep->v : &shape->traces[SIGNAL_V];
    struct handover worst = {0};
    enum signal signal = SIGNAL_V;
    for (size_t pin = 0; pin < shape->chip->pins.v_count; pin++) {
        const struct handover handover = handover_of(checker, &v[pin]);
        if (handover.overlap > worst.overlap &&
            handover.own->pixel < (sweep ? sweep->duration : shape->length) &&
            pin_is_orderly(shape->chip, pattern_of(gate->pattern), pin) &&
            pin_is_orderly(shape->chip, pattern_of(shape->line->pattern), pin)) {
            worst = handover;
            signal = (enum signal)(SIGNAL_V + pin);
        }
    }
    if (worst.overlap == 0) {
        return;
    }
    struct diagnostic *diagnostic =
        report_excess(checker->diagnostics, RULE_TOGGLE_ORDER,
                      span_or(gate->start.origin.span, gate->pattern.origin.span), worst.overlap,
                      "%s, before the line's own pattern has finished with that pin",
                      describe_edge(checker, shape, signal, worst.second));
    add_note(diagnostic, worst.own->span, "in line '%s', %s", shape->line->heading.name,
             describe_edge(checker, shape, signal, worst.own));
    add_help(diagnostic, "start the gate's pattern at pixel %" PRId64 " or later",
             gate->start.value + worst.overlap);
    add_step_fix(checker->diagnostics, diagnostic, gate->start.origin.span, worst.overlap);
}

static void check_region_start(const struct checker *checker, const struct field *field,
                               const struct region *region, const struct region *previous) {
    const int64_t start = region->start.value;
    const struct span span = span_or(region->start.origin.span, region->heading.span);
    const char *name = describe_region(checker, field, region);
    if (region == field->regions.items) {
        struct diagnostic *diagnostic =
            report(checker->diagnostics, RULE_SCP_ORDER, span,
                   "the first region starts at line %" PRId64 ", not at line 0", start);
        add_help(diagnostic, "start it at 0, or put a region before it for the first %s",
                 counted(checker->arena, start, "line"));
        add_fix(diagnostic, region->start.origin.span, "0");
    } else if (previous && start <= previous->start.value) {
        struct diagnostic *diagnostic =
            report(checker->diagnostics, RULE_SCP_ORDER, span,
                   "%s starts at line %" PRId64 ", which is not after line %" PRId64
                   ", where the region before it starts",
                   name, start, previous->start.value);
        add_note(diagnostic, span_or(previous->start.origin.span, previous->heading.span),
                 "region starts must rise strictly, and %s starts here",
                 describe_region(checker, field, previous));
        add_help(diagnostic,
                 "start it at line %" PRId64 " or later, or write the regions in the order of "
                 "their starts",
                 previous->start.value + 1);
        add_step_fix(checker->diagnostics, diagnostic, region->start.origin.span,
                     previous->start.value + 1 - start);
    } else {
        struct diagnostic *diagnostic = report_excess(
            checker->diagnostics, RULE_SCP_ORDER, span, start - field->length.value + 1,
            "%s starts at line %" PRId64 ", past the end of the field", name, start);
        add_note(diagnostic, field->length.origin.span, "field '%s' has lines 0 to %" PRId64,
                 field->heading.name, field->length.value - 1);
        const char *longer = format_string(
            checker->arena, "make the field at least %" PRId64 " lines long", start + 1);
        if (previous && previous->start.value + 1 >= field->length.value) {
            add_help(diagnostic, "%s", longer);
            add_step_fix(checker->diagnostics, diagnostic, field->length.origin.span,
                         start + 1 - field->length.value);
        } else {
            add_help(diagnostic, "start it by line %" PRId64 ", or %s", field->length.value - 1,
                     longer);
            add_step_fix(checker->diagnostics, diagnostic, region->start.origin.span,
                         field->length.value - 1 - start);
        }
    }
}

void check_region_order(const struct checker *checker) {
    for (size_t i = 0; i < checker->sheet->fields.count; i++) {
        const struct field *field = checker->sheet->fields.items[i];
        /* A start that is at fault is no measure for the next one. */
        const struct region *previous = NULL;
        for (size_t j = 0; j < field->regions.count; j++) {
            const struct region *region = &field->regions.items[j];
            const int64_t start = region->start.value;
            const bool inside = !field->length.origin.given || start < field->length.value;
            if (region->heading.faulty) {
                continue;
            }
            if (j == 0 ? start == 0 : inside && (!previous || start > previous->start.value)) {
                previous = region;
                continue;
            }
            check_region_start(checker, field, region, previous);
            previous = j > 0 && inside ? region : previous;
        }
    }
}
