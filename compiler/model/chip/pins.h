/* A chip's V pins and gate pins. The rest of the compiler knows a pin only by its index here.
 *
 * The chip's own pins come first. After them stand the pins that only other chips have, so that a
 * sheet which names one is told which chips have it, and not that the name is unknown. */
#pragma once

#include <assert.h>
#include <limits.h>
#include <stdbool.h>
#include <stddef.h>

enum { MAX_V_PINS = 16, MAX_GATE_PINS = 16 };

/* A bit for each V pin, or for each gate pin. */
typedef unsigned pin_set;
static_assert(MAX_V_PINS < sizeof(pin_set) * CHAR_BIT && MAX_GATE_PINS < sizeof(pin_set) * CHAR_BIT,
              "a pin_set has a bit for every pin");

struct v_pin {
    const char *name;
    bool on_second_counter; /* It has its own start, period and repeats in a line. */
    bool high_in_standby;   /* Unless the sheet says otherwise. */
};

/* A gate pin lifts one V pin, or a half of one, to the top rail. */
struct gate_pin {
    const char *name;
    const char *signal_name; /* "GATE_V3A" */
    size_t phase;            /* The index of that V pin. */
};

struct pins {
    struct v_pin v[MAX_V_PINS];
    size_t v_count; /* The chip's own. */
    struct gate_pin gates[MAX_GATE_PINS];
    size_t gate_count;
};

/* In any letter case. MAX_V_PINS or MAX_GATE_PINS if no chip has such a pin. */
size_t find_v_pin(const struct pins *pins, const char *name);
size_t find_gate_pin(const struct pins *pins, const char *name);
/* The gate pins that a name means in a sheet: the pin of that name, or else every pin that lifts
 * the phase of that name, as V3 means V3A and V3B. */
pin_set gate_pins_named(const struct pins *pins, const char *name);
/* The chip's own gate pins that lift a V pin. */
pin_set gates_of_phase(const struct pins *pins, size_t phase);
/* Appends the pins that only `other` has, as far as there is room. */
void add_foreign_pins(struct pins *pins, const struct pins *other);

static inline pin_set pin_bit(size_t pin) {
    return (pin_set)1 << pin;
}

/* The set must not be empty. */
static inline size_t lowest_pin(pin_set pins) {
    return (size_t)__builtin_ctz(pins);
}

static inline size_t pin_count(pin_set pins) {
    return (size_t)__builtin_popcount(pins);
}
