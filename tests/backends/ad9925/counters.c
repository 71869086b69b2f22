/* The function of counters.h. */
#include "tests/backends/ad9925/counters.h"

enum { UNUSED = 0xFFF };

/* One V pin's share of a pattern group. */
struct pin_pattern {
    bool high;
    unsigned length;
    unsigned toggles[4];
};

/* One pin's counter, with what the line's sequence says of it. */
struct pin_counter {
    struct pin_pattern pattern;
    unsigned start;
    unsigned repeats;
    unsigned count;
    bool high;
};

/* Registers hold two 12-bit numbers each; this counts them from an address. */
static unsigned half(const struct model *model, unsigned bank, unsigned address, unsigned index) {
    return model_bits(model, bank, address + index / 2, index % 2 * 12 + 11, index % 2 * 12);
}

static unsigned group_address(unsigned group) {
    return group < 8 ? 12 * group : 0x60 + 16 * (group - 8);
}

static struct pin_pattern read_pin(const struct model *model, unsigned group, unsigned pin) {
    const unsigned bank = pin < 6 ? 2 : 3;
    const unsigned address = pin < 6 ? group_address(group) : 8 * group;
    const unsigned each = pin < 6 && group >= 8 ? 4 : 3;
    struct pin_pattern pattern = {
        !model_bits(model, bank, address, pin % 6, pin % 6),
        half(model, bank, address, 1),
        {0, 0, 0, pin < 6 ? UNUSED : half(model, 3, address + 4, pin % 6)}};
    for (unsigned toggle = 0; toggle < each; toggle++) {
        pattern.toggles[toggle] = half(model, bank, address + 1, pin % 6 * each + toggle);
    }
    return pattern;
}

static bool toggles_at(const struct pin_pattern *pattern, unsigned position) {
    bool flips = false;
    for (unsigned toggle = 0; toggle < 4; toggle++) {
        flips ^= pattern->toggles[toggle] == position && position != UNUSED;
    }
    return flips;
}

static struct pin_counter start_pin(const struct model *model, unsigned sequence, unsigned pin,
                                    unsigned line) {
    const unsigned group = model_bits(model, 2, 0x80 + 8 * sequence, 7, 4);
    struct pin_counter counter = {.pattern = read_pin(model, group, pin)};
    counter.high = counter.pattern.high;
    counter.start =
        pin < 6 ? half(model, 2, 0x82 + 8 * sequence, 0) : half(model, 3, 0x50 + 4 * sequence, 1);
    counter.repeats = pin < 6 ? half(model, 2, 0x81 + 8 * sequence, line % 2 == 0)
                              : half(model, 3, 0x51 + 4 * sequence, line % 2 == 0);
    return counter;
}

static bool frozen(const struct model *model, unsigned sequence, unsigned pixel) {
    const unsigned group = model_bits(model, 2, 0x80 + 8 * sequence, 7, 4);
    const unsigned address = group_address(group) + (group < 8 ? 10 : 13);
    bool inside = false;
    for (unsigned range = 0; range < 2; range++) {
        inside |= model_bits(model, 2, 0x80 + 8 * sequence, 8 + range, 8 + range) &&
                  pixel >= half(model, 2, address + range, 0) &&
                  pixel < half(model, 2, address + range, 1);
    }
    return inside;
}

static void tick(struct pin_counter *counter, bool multiplied, bool masked) {
    const unsigned count = counter->count++;
    if (masked || count < counter->start) {
        return;
    }
    const unsigned whole = (count - counter->start) / counter->pattern.length;
    const unsigned rest = (count - counter->start) % counter->pattern.length;
    if (multiplied) {
        counter->high ^=
            rest == 0 && whole <= counter->repeats && toggles_at(&counter->pattern, whole);
    } else if (whole < counter->repeats) {
        counter->high = rest == 0 ? counter->pattern.high : counter->high;
        counter->high ^= toggles_at(&counter->pattern, rest);
    }
}

/* How many of `count` toggles have happened by `pixel`, as a parity. */
static bool flipped(const struct model *model, unsigned bank, unsigned address, unsigned count,
                    unsigned pixel) {
    bool flips = false;
    for (unsigned index = 0; index < count; index++) {
        const unsigned toggle = half(model, bank, address, index);
        flips ^= toggle != UNUSED && toggle <= pixel;
    }
    return flips;
}

static bool clamp_is_masked(const struct model *model, unsigned line) {
    unsigned masks[6];
    for (unsigned index = 0; index < 6; index++) {
        masks[index] = index < 5 ? half(model, 1, 0x40, index) : half(model, 1, 0x43, 0);
    }
    const bool ranges = model_bits(model, 1, 0x43, 12, 12);
    bool masked = false;
    for (unsigned index = 0; index < 6; index += 1 + ranges) {
        masked |= line >= masks[index] && line <= masks[index + ranges];
    }
    return masked;
}

static uint32_t horizontal_pins(const struct model *model, unsigned sequence, unsigned line,
                                unsigned pixel) {
    const unsigned address = 0x80 + 8 * sequence;
    const unsigned alternation = model_bits(model, 2, address, 11, 10);
    const bool first_two = alternation && (alternation == 1) == (line % 2 == 1);
    const unsigned late = model_bits(model, 1, 0x34, 0, 0);
    const bool hblk =
        pixel >= late && flipped(model, 2, address + (alternation && !first_two ? 5 : 4),
                                 !alternation ? 6 : 4 - 2 * first_two, pixel - late);
    const bool clpob =
        model_bits(model, 2, address, 2, 2) == flipped(model, 2, address + 7, 2, pixel);
    const bool pblk =
        model_bits(model, 2, address, 3, 3) == flipped(model, 2, address + 3, 2, pixel);
    return (uint32_t)hblk << PIN_HBLK | (uint32_t)pblk << PIN_PBLK |
           (uint32_t)(clpob && !clamp_is_masked(model, line)) << PIN_CLPOB;
}

static uint32_t gate_pins(const struct model *model, unsigned slot, unsigned pixel) {
    const unsigned mask = model_bits(model, 1, 0x55, 6, 6)
                              ? model_bits(model, 1, 0x55, 5, 0)
                              : model_bits(model, 2, 0xD5 + 8 * slot, 9, 4);
    uint32_t pins = 0;
    for (unsigned gate = 0; gate < 6; gate++) {
        const unsigned pulse = model_bits(model, 2, 0xD5 + 8 * slot, 11 + 2 * gate, 10 + 2 * gate);
        const bool low =
            model_bits(model, 1, 0x50, pulse, pulse) == flipped(model, 1, 0x51 + pulse, 2, pixel);
        pins |= (uint32_t)(low && !(mask >> gate & 1)) << (PIN_XSG1 + gate);
    }
    return pins;
}

/* The second pattern's length register is its start. */
static void tick_second(struct pin_counter *counter, struct pin_pattern second, unsigned pixel) {
    if (second.length != UNUSED && pixel >= second.length) {
        counter->high = pixel == second.length ? second.high : counter->high;
        counter->high ^= toggles_at(&second, pixel - second.length);
    }
}

void run_counters(const struct model *model, unsigned slot, pixel_visitor *visit, void *context) {
    struct pin_counter counters[8] = {0};
    const unsigned second = model_bits(model, 2, 0xD5 + 8 * slot, 3, 0);
    for (unsigned line = 0; line < model_field_lines(model, slot); line++) {
        const unsigned region = model_region_at(model, slot, line);
        const unsigned sequence = model_region(model, slot, region) & 15;
        const bool sweeps = model_region(model, slot, region) & 16;
        const bool multiplied = model_region(model, slot, region) & 32;
        const bool holds = model_bits(model, 3, 0x50 + 4 * sequence, 0, 0);
        const bool holds_v78 = holds && model_bits(model, 3, 0x52 + 4 * sequence, 0, 0);
        const bool gated = line == half(model, 2, 0xD6 + 8 * slot, 0) ||
                           line == half(model, 2, 0xD6 + 8 * slot, 1);
        for (unsigned pin = 0; pin < 8; pin++) {
            if (!sweeps || line == model_region_start(model, slot, region)) {
                counters[pin] = start_pin(model, sequence, pin, line);
            }
        }
        const unsigned length = model_line_length(model, slot, line);
        for (unsigned pixel = 0; pixel < length; pixel++) {
            uint32_t pins = horizontal_pins(model, sequence, line, pixel) |
                            (gated ? gate_pins(model, slot, pixel) : 0);
            const bool paused = frozen(model, sequence, pixel);
            for (unsigned pin = 0; pin < 8; pin++) {
                if (!(paused && (pin < 6 ? holds : holds_v78))) {
                    tick(&counters[pin], multiplied, paused && pin < 6);
                }
                if (gated) {
                    tick_second(&counters[pin], read_pin(model, second, pin), pixel);
                }
                pins |= (uint32_t)counters[pin].high << (PIN_V1 + pin);
            }
            visit(context, pins);
        }
    }
}
