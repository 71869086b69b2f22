/* Fields into their slots: regions, gate lines, and the gate pulses that all fields share. */
#include "backends/ad9925/ad9925.h"

#include "compiler/codegen/slots.h"

static size_t find_pulse(const struct gate_pulses *pulses, const struct waveform *pulse) {
    size_t index = 0;
    while (index < pulses->list.count && !waveform_equal(pulses->list.items[index], pulse)) {
        index++;
    }
    return index;
}

struct gate_pulses find_gate_pulses(const struct lowering *lowering) {
    const struct sheet *sheet = lowering->sheet;
    struct gate_pulses pulses = {.room = (size_t)chip_count(sheet->chip, "gate_pulses")};
    int64_t slots = chip_count(sheet->chip, "fields");
    for (size_t index = 0; index < sheet->fields.count && slots > 0; index++) {
        const struct field *field = sheet->fields.items[index];
        slots -= field->heading.reached;
        for (size_t output = 0; field->heading.reached && output < GATE_OUTPUT_COUNT; output++) {
            const struct waveform *pulse = &field->gate.pins[gate_output_pin(sheet->chip, output)];
            if (pulse->count > 0 && find_pulse(&pulses, pulse) == pulses.list.count) {
                LIST_PUSH(lowering->arena, pulses.list, pulse);
            }
        }
    }
    return pulses;
}

/* A mode's `gates` replace the masks of its fields, and so may unmask a pin that has no pulse in
 * one of them. That pin then needs a pulse without toggles. */
static bool unmasks_idle_pin(const struct lowering *lowering, const struct mode *mode) {
    for (size_t index = 0; mode->gates.origin.given && index < mode->fields.count; index++) {
        const struct gate *gate = &field_of(mode->fields.items[index])->gate;
        for (size_t output = 0; gate->at.origin.given && output < GATE_OUTPUT_COUNT; output++) {
            const size_t pin = gate_output_pin(lowering->sheet->chip, output);
            if (has_flag(mode->gates.value, pin) && gate->pins[pin].count == 0) {
                return true;
            }
        }
    }
    return false;
}

static void count_pulses(const struct lowering *lowering, const struct gate_pulses *pulses) {
    const struct sheet *sheet = lowering->sheet;
    const struct mode *unmasking = NULL;
    for (size_t index = 0; index < sheet->modes.count && !unmasking; index++) {
        unmasking = unmasks_idle_pin(lowering, sheet->modes.items[index])
                        ? sheet->modes.items[index]
                        : NULL;
    }
    const size_t needed = pulses->list.count + (unmasking != NULL);
    record_slots(lowering, "gate pulses", (int64_t)needed, (int64_t)pulses->room);
    if (pulses->list.count > pulses->room) {
        struct diagnostic *message = report(
            lowering->diagnostics, RULE_CAPACITY, pulses->list.items[pulses->room]->origin.span,
            "the gates have %zu distinct pulses, but the %s holds %zu", pulses->list.count,
            sheet->chip->title, pulses->room);
        add_help(message, "give several pins or fields the same range");
    } else if (needed > pulses->room) {
        struct diagnostic *message = report(
            lowering->diagnostics, RULE_CAPACITY, unmasking->gates.origin.span,
            "a pin named here has no pulse in one of the mode's fields, which takes an empty "
            "gate pulse, but all %zu of the %s's are in use",
            pulses->room, sheet->chip->title);
        add_help(message, "give the mode fields of its own, with just the gates that it needs");
    }
}

/* The pulse of a masked pin. An override of the mask acts at once, even on another mode's field,
 * so a sheet that has one points such pins at an empty pulse if there is any. */
static size_t idle_pulse(const struct sheet *sheet, const struct gate_pulses *pulses) {
    for (size_t index = 0; index < sheet->modes.count; index++) {
        if (sheet->modes.items[index]->gates.origin.given && pulses->list.count < pulses->room) {
            return pulses->list.count;
        }
    }
    return 0;
}

static void lower_gate(const struct lowering *lowering, const struct field_slot *slot,
                       size_t number, const struct gate_pulses *pulses) {
    const struct gate *gate = &slot->field->gate;
    struct registers *base = lowering->configuration->base;
    const size_t idle = idle_pulse(lowering->sheet, pulses);
    int64_t pins = 0;
    int64_t choices = 0;
    for (size_t output = 0; output < GATE_OUTPUT_COUNT; output++) {
        const struct waveform *pulse = &gate->pins[gate_output_pin(lowering->sheet->chip, output)];
        const size_t choice = pulse->count > 0 ? find_pulse(pulses, pulse) : idle;
        pins |= flag(gate_output_pin(lowering->sheet->chip, output), pulse->count > 0);
        if (choice < pulses->room) {
            choices = list_with(choices, output, PULSE_ITEM, (int64_t)choice);
        }
    }
    registers_set(base, FIELD("SGMASK_#", number), gate_mask_of(registers_chip(base), pins),
                  gate->heading.span);
    registers_set(base, FIELD("SGPATSEL_#", number), choices, gate->heading.span);
    set_number(base, FIELD("SGLINE1_#", number), gate->at);
    if (gate->again.origin.given) {
        set_number(base, FIELD("SGLINE2_#", number), gate->again);
    }
    if (slot->second->number != NO_SLOT) {
        registers_set(base, FIELD("VPATSECOND_#", number), (int64_t)slot->second->number,
                      span_or(gate->pattern.origin.span, gate->heading.span));
    }
}

/* Regions that are not used never start, and repeat the last one in case they did. */
static void lower_regions(struct registers *base, const struct field_slot *slot, size_t number) {
    const size_t count = slot->field->regions.count;
    for (size_t index = 0; index < FIELD_REGIONS; index++) {
        const size_t used = index < count ? index : count - 1;
        const struct region *region = &slot->field->regions.items[used];
        const struct sequence_slot *sequence = slot->sequences[used];
        if (sequence->number != NO_SLOT) {
            registers_set(base, FIELD("VSEQSEL#_#", index, number), (int64_t)sequence->number,
                          region->line.origin.span);
        }
        set_number(base, FIELD("SWEEP#_#", index, number), region->sweep);
        registers_set(base, FIELD("MULTI#_#", index, number), sequence->multiplier.value > 0,
                      region->multiplier.origin.span);
        if (index > 0 && index < count) {
            set_number(base, FIELD("SCP#_#", index, number), region->start);
        }
    }
}

void ad9925_lower_fields(const struct lowering *lowering, const struct allocation *allocation) {
    struct registers *base = lowering->configuration->base;
    const struct gate_pulses pulses = find_gate_pulses(lowering);
    for (size_t slot = 0; slot < pulses.list.count && slot < pulses.room; slot++) {
        const struct toggle_fields fields = toggle_pair("SGTOG#_#", slot);
        lower_toggles(lowering, base, &fields, pulses.list.items[slot]);
    }
    count_pulses(lowering, &pulses);
    for (size_t number = 0; number < allocation->fields.count; number++) {
        const struct field_slot *slot = &allocation->fields.items[number];
        const struct field *field = slot->field;
        set_number(base, FIELD("VDLEN_#", number), field->length);
        warn_of_long_line(lowering, field->last_line);
        set_wide(base, last_line_field(number), field->last_line.value,
                 field->last_line.origin.span);
        lower_regions(base, slot, number);
        if (field->gate.at.origin.given) {
            lower_gate(lowering, slot, number, &pulses);
        }
    }
}
