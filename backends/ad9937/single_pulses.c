/* A gate's second pattern, as the AD9937's single pulses (Table II).
 *
 * Each V pin has one pulse for both modes, which the chip ORs into a pin that rests low and ANDs
 * into one that rests high. So it can take a pin away from its resting level, and nothing else. */
#include "backends/ad9937/ad9937.h"

#include "compiler/model/chip/alternatives.h"
#include "compiler/model/sheet/schema.h"
#include "compiler/model/timeline/pattern.h"

static struct toggle_fields pulse_fields(size_t pin) {
    return (struct toggle_fields){
        .first = FIELD("SP#TOG#", pin + 1, 1), .varying = 1, .count = PULSE_TOGGLES};
}

static const char *level_name(bool level) {
    return level ? "high" : "low";
}

/* With the gate's start folded in, and a span even if the pattern leaves the pin out. */
static struct waveform pulse_of(struct arena *arena, const struct gate *gate, size_t pin) {
    struct waveform pulse =
        ad9937_delayed(arena, &pattern_of(gate->pattern)->v[pin], gate->start.value);
    pulse.origin.span = span_or(pulse.origin.span, gate->pattern.origin.span);
    return pulse;
}

/* The edge with which the line's own pattern takes a pin from rest, if it is still away when the
 * pulse needs it: during the pulse, or from the gate's start to the end of the line. */
static const struct edge *find_clash(struct trace own, const struct waveform *pulse,
                                     int64_t start) {
    const int64_t from = pulse->count > 0 ? pulse->toggles[0].at : INT64_MAX;
    const int64_t to = pulse->count > 1 ? pulse->toggles[1].at : INT64_MAX;
    for (size_t index = 0; index < own.count; index += 2) {
        const int64_t leaves = own.edges[index].pixel;
        const int64_t returns = index + 1 < own.count ? own.edges[index + 1].pixel : INT64_MAX;
        if ((leaves < to && returns > from) || (leaves < start && returns == INT64_MAX)) {
            return &own.edges[index];
        }
    }
    return NULL;
}

/* The entry of a `registers` block that moved the pulse or the edge in its way, if one did. */
static struct span span_of_clash(const struct sheet *sheet, const struct waveform *pulse,
                                 const struct edge *clash) {
    for (size_t index = 0; index < sheet->overrides.count; index++) {
        const struct span entry = sheet->overrides.items[index].span;
        bool moved = entry.start == clash->span.start;
        for (size_t nth = 0; nth < pulse->count; nth++) {
            moved = moved || entry.start == pulse->toggles[nth].span.start;
        }
        if (moved) {
            return entry;
        }
    }
    return pulse->origin.span;
}

static void check_pin(const struct lowering *lowering, const struct gate *gate,
                      const struct line *line, size_t pin, struct trace own) {
    const char *chip = lowering->sheet->chip->title;
    const struct waveform pulse = pulse_of(lowering->arena, gate, pin);
    const struct edge *clash = find_clash(own, &pulse, gate->start.value);
    struct diagnostic *error = NULL;
    if (pulse.initial != own.initial) {
        error = report(lowering->diagnostics, RULE_UNSUPPORTED, pulse.origin.span,
                       "V%zu starts %s in the gate's pattern, but the %s can only add a pulse to "
                       "the level at which the line starts",
                       pin + 1, level_name(pulse.initial), chip);
        add_note(error, line->heading.span, "in line '%s', V%zu starts %s", line->heading.name,
                 pin + 1, level_name(own.initial));
        note_chips_reaching(error, "has_free_gate_pattern", 1);
        add_help(error, "write `V%zu = %s;` in pattern '%s', or a %s pulse", pin + 1,
                 level_name(own.initial), pattern_of(gate->pattern)->heading.name,
                 level_name(!own.initial));
    } else if (clash) {
        error = report(lowering->diagnostics, RULE_UNSUPPORTED,
                       span_of_clash(lowering->sheet, &pulse, clash),
                       "the gate's pattern needs V%zu while the line's own has it %s, but the %s "
                       "can only add a pulse to a pin at rest",
                       pin + 1, level_name(!own.initial), chip);
        add_note(error, clash->span, "in line '%s', V%zu goes %s at pixel %" PRId64,
                 line->heading.name, pin + 1, level_name(!own.initial), clash->pixel);
        add_help(error, "keep the two apart, or give the gate's line a region with no pattern");
    }
}

static void check_against_line(const struct lowering *lowering, const struct field *field) {
    const struct line *line =
        line_of(field->regions.items[region_at(field, field->gate.at.value)].line);
    const struct pattern_use use = {.line = line,
                                    .repeat = line->by_parity[EVEN].repeat.value,
                                    .line_count = 1,
                                    .duration = line_length_at(field, field->gate.at.value)};
    struct trace own[MAX_V_PINS];
    unfold_pattern(lowering->arena, lowering->sheet, &use, own);
    for (size_t pin = 0; pin < PHASE_COUNT; pin++) {
        check_pin(lowering, &field->gate, line, pin, own[pin]);
    }
}

/* The levels may differ, since SPLOGIC changes with the mode. */
static void check_shared(const struct lowering *lowering, const struct bank *bank,
                         const struct bank *first) {
    for (size_t pin = 0; pin < PHASE_COUNT; pin++) {
        struct waveform pulse = pulse_of(lowering->arena, &bank->field->gate, pin);
        const struct waveform shared = pulse_of(lowering->arena, &first->field->gate, pin);
        pulse.initial = shared.initial;
        if (!waveform_equal(&pulse, &shared)) {
            struct diagnostic *error = refuse_difference(
                lowering, bank->field->gate.pattern.origin.span,
                first->field->gate.pattern.origin.span, "gate pattern for both modes",
                format_string(lowering->arena, "mode '%s'", first->mode->heading.name));
            note_chips_reaching(error, "has_free_gate_pattern", 1);
            add_help(error, "give both gates the same `pattern` and `start`, or one of them none");
            return;
        }
    }
}

void ad9937_lower_single_pulses(const struct lowering *lowering, const struct banks *banks) {
    const struct bank *first = NULL;
    for (size_t index = 0; index < banks->count; index++) {
        const struct bank *bank = &banks->items[index];
        if (!pattern_of(bank->field->gate.pattern)) {
            continue;
        }
        check_against_line(lowering, bank->field);
        first = first ? first : bank;
        check_shared(lowering, bank, first);
    }
    for (size_t pin = 0; first && pin < PHASE_COUNT; pin++) {
        const struct toggle_fields fields = pulse_fields(pin);
        const struct waveform pulse = pulse_of(lowering->arena, &first->field->gate, pin);
        lower_toggles(lowering, lowering->configuration->base, &fields, &pulse);
    }
}

/* A `registers` block may have moved a pulse, or the line's own pattern. Other faults in what the
 * registers then say are left for the compiler's own lift to report. */
void ad9937_check_single_pulses(const struct lowering *lowering) {
    const struct sheet *sheet = lowering->sheet;
    const struct lift_context context = {.pixel_clock = sheet->clock.pixel,
                                         .driver = sheet->board.driver};
    struct sheet *lifted =
        lift_configuration(lowering->arena, &ad9937_backend, lowering->configuration, &context,
                           diagnostics_create(lowering->arena, ""));
    lifted->overrides = sheet->overrides;
    struct lowering overridden = *lowering;
    overridden.sheet = lifted;
    for (size_t index = 0; index < lifted->fields.count; index++) {
        if (pattern_of(lifted->fields.items[index]->gate.pattern)) {
            check_against_line(&overridden, lifted->fields.items[index]);
        }
    }
}

void ad9937_select_single_pulses(const struct sheet *sheet, const struct gate *gate,
                                 struct registers *control) {
    const struct pattern *pattern = pattern_of(gate->pattern);
    int64_t logic = 0;
    for (size_t pin = 0; pattern && pin < PHASE_COUNT; pin++) {
        logic |= (int64_t)ad9937_through_driver(sheet, pattern->v[pin].initial) << pin;
    }
    registers_set(control, NAMED("SPEN"), pattern != NULL, gate->pattern.origin.span);
    registers_set(control, NAMED("SPLOGIC"), logic, gate->pattern.origin.span);
}

static bool same_pins(const struct pattern *pattern, const struct waveform *pins) {
    bool same = true;
    for (size_t pin = 0; pin < PHASE_COUNT; pin++) {
        same = same && waveform_equal(&pattern->v[pin], &pins[pin]);
    }
    return same;
}

const struct pattern *ad9937_lift_single_pulses(const struct reading *reading,
                                                const struct registers *control) {
    struct arena *arena = reading->lifting->arena;
    struct sheet *sheet = reading->lifting->sheet;
    if (!registers_get(control, NAMED("SPEN"))) {
        return NULL;
    }
    const struct number logic = lift_number(control, NAMED("SPLOGIC"));
    struct waveform pins[PHASE_COUNT];
    for (size_t pin = 0; pin < PHASE_COUNT; pin++) {
        const struct toggle_fields fields = pulse_fields(pin);
        pins[pin] = lift_toggles(arena, reading->registers, &fields,
                                 ad9937_through_driver(sheet, logic.value >> pin & 1));
    }
    for (size_t index = 0; index < sheet->patterns.count; index++) {
        if (same_pins(sheet->patterns.items[index], pins)) {
            return sheet->patterns.items[index];
        }
    }
    const char *name = format_string(arena, "transfer%zu", sheet->patterns.count);
    struct pattern *pattern =
        sheet_add_block(arena, sheet, &pattern_schema, name, logic.origin.span);
    for (size_t pin = 0; pin < PHASE_COUNT; pin++) {
        pattern->v[pin] = pins[pin];
    }
    return pattern;
}
