/* The functions of offence.h. */
#include "compiler/analysis/check/offence.h"

int64_t margin_of(const struct checker *checker, enum signal signal) {
    return signal >= SIGNAL_V && signal <= SIGNAL_PBLK
               ? chip_count(checker->sheet->chip, "inhibit_pixels")
               : 0;
}

static int64_t period_of(const struct line_shape *shape, size_t pin) {
    const struct pattern *pattern = pattern_of(shape->line->pattern);
    return pattern ? pattern_period(shape->chip, pattern, pin)->value : 0;
}

int64_t length_needed(const struct offence *offence) {
    return offence->edge->pixel + offence->unshown + offence->margin + 1;
}

void find_offence(struct offences *offences, enum signal signal, const struct trace *trace,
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
        } else if (signal_is_v(offence->signal) && !offence->edge->second) {
            const size_t pin = offence->signal - SIGNAL_V;
            offence->unshown = (repeat_of(shape, pin)->value - shown) * period_of(shape, pin);
        }
    }
}

static void find_v_offences(struct offences *offences, const struct site *site, int64_t margin) {
    const struct line_shape *shape = site->shape;
    const struct pattern *second = shape->is_gate ? pattern_of(shape->field->gate.pattern) : NULL;
    for (size_t pin = 0; site->v && pin < shape->chip->pins.v_count; pin++) {
        const enum signal signal = (enum signal)(SIGNAL_V + pin);
        if (pin_is_orderly(shape->chip, pattern_of(shape->line->pattern), pin) &&
            waveform_rises(&shape->line->hold) && waveform_rises(&shape->line->mask)) {
            find_offence(offences, signal, &site->v[pin], false, site->v_length, margin);
        }
        if (second && pin_is_orderly(shape->chip, second, pin)) {
            find_offence(offences, signal, &site->v[pin], true, site->v_length, margin);
        }
    }
}

const struct number *carrier_of(const struct line_shape *shape, const struct offence *offence,
                                int64_t length) {
    if (offence->signal == SIGNAL_LM) {
        return offence->first->repetition > 0 ? &shape->line->memory_repeat : NULL;
    }
    if (!signal_is_v(offence->signal)) {
        return NULL;
    }
    const size_t pin = offence->signal - SIGNAL_V;
    if (offence->first->repetition > 0) {
        return repeat_of(shape, pin);
    }
    const struct number *start = start_of(shape, pin, offence->edge);
    const int64_t first_end = length_needed(offence) - offence->unshown -
                              offence->edge->repetition * period_of(shape, pin);
    return first_end - start->value <= length ? start : NULL;
}

static bool is_judged(const struct checker *checker, enum signal signal) {
    /* A slave's HD comes from outside, and the special H patterns follow from LM. */
    if (signal == SIGNAL_HD) {
        return checker->sheet->sync.role.value == SYNC_MASTER;
    }
    return (signal >= SIGNAL_GATE && signal <= SIGNAL_LM && signal != SIGNAL_SUBSTRATE) ||
           signal == SIGNAL_FIELD_PULSE;
}

void find_line_offences(struct offences *offences, const struct checker *checker,
                        const struct site *site) {
    const struct line_shape *shape = site->shape;
    offences->count = 0;
    if (!site->run->sweep) {
        find_v_offences(offences, site, margin_of(checker, SIGNAL_V));
    }
    for (enum signal signal = 0; signal < SIGNAL_COUNT; signal++) {
        const struct trace *trace = &shape->traces[signal];
        if (trace->count > 0 && is_judged(checker, signal) && trace_rises(trace)) {
            find_offence(offences, signal, trace, false, shape->length, margin_of(checker, signal));
        }
    }
    add_unshown(offences, shape);
}

void find_sweep_offences(struct offences *offences, const struct site *site) {
    offences->count = 0;
    find_v_offences(offences, site, 0);
    add_unshown(offences, site->shape);
}
