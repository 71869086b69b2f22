/* The AD9937's sensor gates (Table XIII). There are two pulses for all modes: one is chosen for
 * TG1A and TG1B and one for TG3A and TG3B, and a mask silences each pin. */
#include "backends/ad9937/ad9937.h"
#include "compiler/model/chip/alternatives.h"
#include "compiler/model/sheet/schema.h"
#include "compiler/model/timeline/pattern.h"

enum { GATED_PHASES = 2, PINS_OF_PHASE = 2, GATE_SLOTS = 2 };

/* In the order of TGMASK's bits. */
static const char *const gate_names[GATED_PHASES][PINS_OF_PHASE] = {{"V1A", "V1B"}, {"V3A", "V3B"}};

struct gate_slots {
    struct slots slots;
    const struct waveform *pulses[BANK_COUNT * GATED_PHASES];
    size_t count;
};

static int64_t mask_bit(size_t phase, size_t half) {
    return (int64_t)1 << (phase * PINS_OF_PHASE + half);
}

static struct toggle_fields pulse_fields(size_t slot) {
    return (struct toggle_fields){.first = FIELD("TGTOG#_#", 1, slot), .count = PULSE_TOGGLES};
}

/* NULL for a pin that the gate leaves out, or that the mode silences. */
static const struct waveform *pulse_on(const struct lowering *lowering, const struct bank *bank,
                                       const char *name) {
    const size_t pin = find_gate_pin(&lowering->sheet->chip->pins, name);
    const struct number allowed = bank->mode->gates;
    const struct waveform *pulse = &bank->field->gate.pins[pin];
    const bool silenced = allowed.origin.given && !(allowed.value >> pin & 1);
    return pulse->count > 0 && !silenced ? pulse : NULL;
}

static const struct waveform *phase_pulse(const struct lowering *lowering, const struct bank *bank,
                                          size_t phase) {
    const struct waveform *first = pulse_on(lowering, bank, gate_names[phase][0]);
    const struct waveform *second = pulse_on(lowering, bank, gate_names[phase][1]);
    if (first && second && !waveform_equal(first, second)) {
        struct diagnostic *error =
            refuse_difference(lowering, second->origin.span, first->origin.span,
                              "gate pulse for both halves of a phase", gate_names[phase][0]);
        note_chips_reaching(error, "splits_gate_phases", 1);
        add_help(error, "give both the same range, or leave one out");
    }
    return first ? first : second;
}

static size_t find_slot(struct gate_slots *slots, const struct bank *bank,
                        const struct waveform *pulse) {
    for (size_t slot = 0; slot < slots->count; slot++) {
        if (waveform_equal(slots->pulses[slot], pulse)) {
            return slot;
        }
    }
    const struct lowering *lowering = slots->slots.lowering;
    const struct heading asker = {.name = bank->field->heading.name, .span = pulse->origin.span};
    size_t slot = 0;
    if (slots_take(&slots->slots, "this gate pulse of field", &asker, &slot)) {
        const struct toggle_fields fields = pulse_fields(slot);
        lower_toggles(lowering, lowering->configuration->base, &fields, pulse);
    }
    slots->pulses[slots->count] = pulse;
    return slots->count++;
}

static void lower_gate(struct gate_slots *slots, const struct bank *bank) {
    const struct lowering *lowering = slots->slots.lowering;
    struct registers *base = lowering->configuration->base;
    const struct gate *gate = &bank->field->gate;
    int64_t mask = 0;
    for (size_t phase = 0; phase < GATED_PHASES; phase++) {
        const struct waveform *pulse = phase_pulse(lowering, bank, phase);
        const size_t slot = pulse ? find_slot(slots, bank, pulse) : 0;
        if (slot < GATE_SLOTS) {
            registers_set(base, IN_BANK(bank->index, "TGPATSEL#", phase), (int64_t)slot,
                          pulse ? pulse->origin.span : NO_SPAN);
        }
        for (size_t half = 0; half < PINS_OF_PHASE; half++) {
            mask |= pulse_on(lowering, bank, gate_names[phase][half]) ? 0 : mask_bit(phase, half);
        }
    }
    registers_set(base, OF_BANK(bank->index, "TGMASK"), mask, gate->heading.span);
    registers_set(base, OF_BANK(bank->index, "TGACTLINE"), gate->at.value, gate->at.origin.span);
}

void ad9937_lower_gates(const struct lowering *lowering, const struct banks *banks) {
    struct gate_slots slots = {
        .slots = {.lowering = lowering,
                  .limit = "gate_pulses",
                  .name = "gate pulses",
                  .help = "let the modes share their pulses: equal ranges take one between them"}};
    for (size_t index = 0; index < banks->count; index++) {
        lower_gate(&slots, &banks->items[index]);
    }
    slots_finish(&slots.slots);
}

/* A gate's second pattern becomes the chip's single pulses (Table II). Each V pin has one pulse
 * for both modes, which the chip ORs into a pin that rests low and ANDs into one that rests
 * high. So it can take a pin away from its resting level, and nothing else. */

static struct toggle_fields single_pulse_fields(size_t pin) {
    return (struct toggle_fields){
        .first = FIELD("SP#TOG#", pin + 1, 1), .varying = 1, .count = PULSE_TOGGLES};
}

/* With the gate's start folded in, and a span even if the pattern leaves the pin out. */
static struct waveform pulse_of(struct arena *arena, const struct gate *gate, size_t pin) {
    struct waveform pulse =
        waveform_delayed(arena, &pattern_of(gate->pattern)->v[pin], gate->start.value);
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
                       pin + 1, level_word(pulse.initial), chip);
        add_note(error, line->heading.span, "in line '%s', V%zu starts %s", line->heading.name,
                 pin + 1, level_word(own.initial));
        note_chips_reaching(error, "has_free_gate_pattern", 1);
        add_help(error, "write `V%zu = %s;` in pattern '%s', or a %s pulse", pin + 1,
                 level_word(own.initial), pattern_of(gate->pattern)->heading.name,
                 level_word(!own.initial));
    } else if (clash) {
        error = report(lowering->diagnostics, RULE_UNSUPPORTED,
                       span_of_clash(lowering->sheet, &pulse, clash),
                       "the gate's pattern needs V%zu while the line's own has it %s, but the %s "
                       "can only add a pulse to a pin at rest",
                       pin + 1, level_word(!own.initial), chip);
        add_note(error, clash->span, "in line '%s', V%zu goes %s at pixel %" PRId64,
                 line->heading.name, pin + 1, level_word(!own.initial), clash->pixel);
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
        const struct toggle_fields fields = single_pulse_fields(pin);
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

static const struct pattern *lift_single_pulses(const struct bank_lifter *lifter,
                                                const struct registers *control) {
    struct arena *arena = lifter->lifting->arena;
    struct sheet *sheet = lifter->lifting->sheet;
    if (!registers_get(control, NAMED("SPEN"))) {
        return NULL;
    }
    const struct number logic = lift_number(control, NAMED("SPLOGIC"));
    struct waveform pins[PHASE_COUNT];
    for (size_t pin = 0; pin < PHASE_COUNT; pin++) {
        const struct toggle_fields fields = single_pulse_fields(pin);
        pins[pin] = lift_toggles(arena, lifter->registers, &fields,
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

void ad9937_lift_gate(const struct bank_lifter *lifter, size_t bank,
                      const struct registers *control, struct gate *gate) {
    const struct registers *registers = lifter->registers;
    const bool enabled = registers_get(control, NAMED("TGEN"));
    const struct pattern *pattern = lift_single_pulses(lifter, control);
    if (!enabled && !pattern) {
        return;
    }
    gate->at = lift_number(registers, OF_BANK(bank, "TGACTLINE"));
    gate->heading.span = gate->at.origin.span;
    if (pattern) {
        gate->pattern = reference_to(&pattern->heading, registers_span(control, NAMED("SPEN")));
    }
    const int64_t mask = registers_get(registers, OF_BANK(bank, "TGMASK"));
    for (size_t phase = 0; enabled && phase < GATED_PHASES; phase++) {
        const struct toggle_fields fields =
            pulse_fields((size_t)registers_get(registers, IN_BANK(bank, "TGPATSEL#", phase)));
        for (size_t half = 0; half < PINS_OF_PHASE; half++) {
            if (!(mask & mask_bit(phase, half))) {
                gate->pins[find_gate_pin(&registers_chip(registers)->pins,
                                         gate_names[phase][half])] =
                    lift_pulses(lifter->lifting->arena, registers, &fields);
            }
        }
    }
}
