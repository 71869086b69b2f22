/* Finds pins by name. An unused entry of a pin table has a NULL name. */
#include "compiler/model/chip/pins.h"

#include "compiler/base/text.h"

size_t find_v_pin(const struct pins *pins, const char *name) {
    for (size_t pin = 0; pin < MAX_V_PINS && pins->v[pin].name; pin++) {
        if (same_word(pins->v[pin].name, name)) {
            return pin;
        }
    }
    return MAX_V_PINS;
}

size_t find_gate_pin(const struct pins *pins, const char *name) {
    for (size_t pin = 0; pin < MAX_GATE_PINS && pins->gates[pin].name; pin++) {
        if (same_word(pins->gates[pin].name, name)) {
            return pin;
        }
    }
    return MAX_GATE_PINS;
}

static pin_set gates_lifting(const struct pins *pins, size_t phase, size_t count) {
    pin_set gates = 0;
    for (size_t pin = 0; pin < count && pins->gates[pin].name; pin++) {
        gates |= pins->gates[pin].phase == phase ? pin_bit(pin) : 0;
    }
    return gates;
}

pin_set gates_of_phase(const struct pins *pins, size_t phase) {
    return gates_lifting(pins, phase, pins->gate_count);
}

pin_set gate_pins_named(const struct pins *pins, const char *name) {
    const size_t pin = find_gate_pin(pins, name);
    if (pin < pins->gate_count) {
        return pin_bit(pin);
    }
    const size_t phase = find_v_pin(pins, name);
    const pin_set own = gates_of_phase(pins, phase);
    if (own) {
        return own;
    }
    return pin < MAX_GATE_PINS ? pin_bit(pin) : gates_lifting(pins, phase, MAX_GATE_PINS);
}

void add_foreign_pins(struct pins *pins, const struct pins *other) {
    size_t place = 0;
    for (size_t pin = 0; pin < other->v_count; pin++) {
        while (place < MAX_V_PINS && pins->v[place].name) {
            place++;
        }
        if (place < MAX_V_PINS && find_v_pin(pins, other->v[pin].name) == MAX_V_PINS) {
            pins->v[place] = other->v[pin];
        }
    }
    place = 0;
    for (size_t pin = 0; pin < other->gate_count; pin++) {
        while (place < MAX_GATE_PINS && pins->gates[place].name) {
            place++;
        }
        struct gate_pin gate = other->gates[pin];
        gate.phase = find_v_pin(pins, other->v[gate.phase].name);
        if (place < MAX_GATE_PINS && gate.phase < MAX_V_PINS &&
            find_gate_pin(pins, gate.name) == MAX_GATE_PINS) {
            pins->gates[place] = gate;
        }
    }
}
