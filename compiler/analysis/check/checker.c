/* Reads edges for the checks, and describes them for their messages. */
#include "compiler/analysis/check/checker.h"

#include "compiler/model/sheet/schema.h"

static bool allowed_at(const struct checker *checker, struct span span, enum rule rule) {
    for (size_t i = 0; i < checker->diagnostics->allowances.count; i++) {
        const struct allowance *allowance = &checker->diagnostics->allowances.items[i];
        if ((allowance->rules & RULE_BIT(rule)) && span.start >= allowance->block.start &&
            span.start - allowance->block.start < allowance->block.length) {
            return true;
        }
    }
    return false;
}

static bool allows_at_a_value(const struct checker *checker, const struct block_schema *schema,
                              const void *block, enum rule rule) {
    bool allows = false;
    for (size_t i = 0; i < schema->property_count; i++) {
        const struct origin *origin = property_of(&schema->properties[i], block);
        allows |= origin->given && allowed_at(checker, origin->span, rule);
    }
    return allows;
}

bool sensor_allows(const struct checker *checker, enum rule rule) {
    const struct sensor *sensor = &checker->sheet->sensor;
    return checker->diagnostics->allowances.count > 0 &&
           (allowed_at(checker, sensor->rows.active.origin.span, rule) ||
            allowed_at(checker, sensor->columns.active.origin.span, rule) ||
            allows_at_a_value(checker, &sensor_schema, sensor, rule));
}

bool trace_rises(const struct trace *trace) {
    for (size_t i = 1; i < trace->count; i++) {
        const struct edge *previous = &trace->edges[i - 1];
        /* A repetition may jump to its start level and toggle at once. */
        if (trace->edges[i].pixel < previous->pixel + !previous->is_jump) {
            return false;
        }
    }
    return true;
}

const struct number *pattern_period(const struct chip *chip, const struct pattern *pattern,
                                    size_t pin) {
    return chip->pins.v[pin].on_second_counter ? &pattern->counter2_length : &pattern->length;
}

bool pin_is_orderly(const struct chip *chip, const struct pattern *pattern, size_t pin) {
    if (!pattern || pattern->v[pin].count == 0) {
        return true;
    }
    const struct waveform *waveform = &pattern->v[pin];
    return waveform_rises(waveform) &&
           waveform->toggles[waveform->count - 1].at < pattern_period(chip, pattern, pin)->value;
}

/* A chip without a free second pattern mixes single pulses in, wherever they fit. */
struct handover handover_of(const struct checker *checker, const struct trace *pin) {
    struct handover handover = {0};
    for (size_t i = 0; i < pin->count; i++) {
        const struct edge *edge = &pin->edges[i];
        if (!edge->second) {
            handover.own = edge;
        } else if (!handover.second && !edge->is_jump) {
            handover.second = edge;
        }
    }
    if (handover.own && handover.second &&
        chip_count(checker->sheet->chip, "has_free_gate_pattern") > 0) {
        handover.overlap = max(handover.own->pixel - handover.second->pixel + 1, 0);
    }
    return handover;
}

const struct number *repeat_of(const struct line_shape *shape, size_t pin) {
    const struct alternate *alternate = &shape->line->by_parity[shape->parity];
    const struct alternate *both = &shape->line->both;
    if (shape->chip->pins.v[pin].on_second_counter && alternate->counter2_repeat.origin.given) {
        return &alternate->counter2_repeat;
    }
    if (shape->chip->pins.v[pin].on_second_counter && both->counter2_repeat.origin.given) {
        return &both->counter2_repeat;
    }
    if (shape->region->repeat.origin.given) {
        return &shape->region->repeat;
    }
    return alternate->repeat.origin.given ? &alternate->repeat : &both->repeat;
}

const struct number *start_of(const struct line_shape *shape, size_t pin, const struct edge *edge) {
    if (edge->second) {
        return &shape->field->gate.start;
    }
    const struct line *line = shape->line;
    return shape->chip->pins.v[pin].on_second_counter && line->counter2_start.origin.given
               ? &line->counter2_start
               : &line->start;
}

static bool differs_by_parity(const struct line *line, enum signal signal) {
    const struct alternate *even = &line->by_parity[EVEN];
    const struct alternate *odd = &line->by_parity[ODD];
    if (signal == SIGNAL_HBLK) {
        return !waveform_equal(&even->hblk, &odd->hblk);
    }
    return signal_is_v(signal) && (even->repeat.value != odd->repeat.value ||
                                   even->counter2_repeat.value != odd->counter2_repeat.value);
}

const char *describe_edge(const struct checker *checker, const struct line_shape *shape,
                          enum signal signal, const struct edge *edge) {
    struct text text = {.arena = checker->arena};
    const bool is_gate = signal_is_gate(signal);
    const bool has_levels = signal_is_v(signal) || signal == SIGNAL_LM;
    static const char *const verbs[2][2] = {{"ends", "begins"}, {"falls", "rises"}};
    if (is_gate) {
        text_format(&text, "the gate pulse on %s",
                    shape->chip->pins.gates[signal - SIGNAL_GATE].name);
    } else {
        text_add(&text, signal == SIGNAL_SUBSTRATE ? "the substrate pulse"
                                                   : signal_name(shape->chip, signal));
    }
    text_format(&text, " %s at pixel %" PRId64, verbs[has_levels][edge->level], edge->pixel);
    if (edge->second) {
        text_add(&text, " (in the gate's pattern)");
        return text_string(&text);
    }
    const char *parity = shape->parity == ODD ? "odd" : "even";
    const bool alternates = differs_by_parity(shape->line, signal);
    if (edge->repetition > 0) {
        text_format(&text, " (repetition %d%s)", edge->repetition + 1,
                    alternates ? format_string(checker->arena, ", %s lines", parity) : "");
    } else if (alternates && signal == SIGNAL_HBLK) {
        text_format(&text, " (%s lines)", parity);
    }
    return text_string(&text);
}

const char *v_name(const struct checker *checker, size_t pin) {
    return checker->sheet->chip->pins.v[pin].name;
}

const char *describe_phases(const struct checker *checker, unsigned pins) {
    struct text text = {.arena = checker->arena};
    size_t listed = 0;
    for (size_t pin = 0; pin < MAX_V_PINS; pin++) {
        if (pins & (1U << pin)) {
            text_add_separator(&text, listed++, (size_t)__builtin_popcount(pins), "and");
            text_add(&text, v_name(checker, pin));
        }
    }
    return text_string(&text);
}

void note_phases(const struct checker *checker, struct diagnostic *diagnostic) {
    const struct phases *phases = &checker->phases;
    const struct origin *given = &checker->sheet->sensor.phases.origin;
    struct text text = {.arena = checker->arena};
    for (size_t index = 0; index < phases->pin_count; index++) {
        text_add_separator(&text, index, phases->pin_count, "and");
        text_add(&text, v_name(checker, phases->pins[index]));
    }
    if (checker->sheet->patterns.count > 0 && phases->pin_count > 0) {
        add_note(diagnostic, given->span, "the charge is taken to pass %s, in that order%s",
                 text_string(&text),
                 given->given ? "" : "; 'phases' in the sensor's block can say otherwise");
    }
}

const char *describe_interval(const struct checker *checker, int64_t pixels) {
    return format_string(checker->arena, "%s (%s)", counted(checker->arena, pixels, "pixel"),
                         describe_time(checker->arena, checker->sheet, rational_whole(pixels)));
}

const char *describe_region(const struct checker *checker, const struct field *field,
                            const struct region *region) {
    if (region->heading.name) {
        return format_string(checker->arena, "region '%s'", region->heading.name);
    }
    return format_string(checker->arena, "region %td", region - field->regions.items + 1);
}

void note_line_length(struct diagnostic *diagnostic, const struct line_shape *shape,
                      const char *consequence) {
    if (shape->length != shape->line->length.value) {
        add_note(diagnostic, shape->field->last_line.origin.span,
                 "the last line of field '%s' is %" PRId64 " pixels long%s",
                 shape->field->heading.name, shape->length, consequence);
    } else {
        add_note(diagnostic, shape->line->length.origin.span,
                 "line '%s' is %" PRId64 " pixels long%s", shape->line->heading.name, shape->length,
                 consequence);
    }
}
