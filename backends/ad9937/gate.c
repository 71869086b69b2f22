/* The AD9937's sensor gates (Table XIII): two pulses for all modes, one chosen for TG1A and TG1B
 * and one for TG3A and TG3B, and a mask that silences each pin. */
#include "backends/ad9937/ad9937.h"

#include "compiler/model/chip/alternatives.h"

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

void ad9937_lift_gate(const struct reading *reading, size_t bank, const struct registers *control,
                      struct gate *gate) {
    const struct registers *registers = reading->registers;
    const bool enabled = registers_get(control, NAMED("TGEN"));
    const struct pattern *pattern = ad9937_lift_single_pulses(reading, control);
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
                    lift_pulses(reading->lifting->arena, registers, &fields);
            }
        }
    }
}
