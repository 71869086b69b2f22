/* Finds a sensor's phases and gates, and follows one packet of charge from edge to edge. */
#include "compiler/model/timeline/packet.h"

#include "compiler/model/timeline/trace.h"

/* With two phases the barriers are built into the silicon. With more, the low phases make them. */
enum { TWO_PHASES = 2 };

static struct phases phases_from(const struct sensor *sensor, pin_set named) {
    struct phases phases = {0};
    for (size_t index = 0; index < sensor->phases.count; index++) {
        phases.pins[phases.pin_count++] = (size_t)sensor->phases.items[index].value;
    }
    for (; sensor->phases.count == 0 && named; named &= named - 1) {
        phases.pins[phases.pin_count++] = lowest_pin(named);
    }
    phases.count = (int64_t)phases.pin_count;
    return phases;
}

static bool repeats_after(const struct sheet *sheet, const struct phases *phases, size_t period) {
    bool repeats = phases->pin_count % period == 0;
    for (size_t index = 0; repeats && index < sheet->patterns.count; index++) {
        const struct pattern *pattern = sheet->patterns.items[index];
        for (size_t at = period; repeats && pattern->heading.reached && at < phases->pin_count;
             at++) {
            repeats = waveform_equal(&pattern->v[phases->pins[at]],
                                     &pattern->v[phases->pins[at - period]]);
        }
    }
    return repeats;
}

struct phases sheet_phases(const struct sheet *sheet) {
    pin_set named = 0;
    for (size_t index = 0; index < sheet->patterns.count; index++) {
        const struct pattern *pattern = sheet->patterns.items[index];
        for (size_t pin = 0; pattern->heading.reached && pin < sheet->chip->pins.v_count; pin++) {
            named |= pattern->v[pin].origin.given ? pin_bit(pin) : 0;
        }
    }
    struct phases phases = phases_from(&sheet->sensor, named);
    for (size_t period = phases.pin_count / 2; period > TWO_PHASES; period--) {
        phases.count = repeats_after(sheet, &phases, period) ? (int64_t)period : phases.count;
    }
    return phases;
}

pin_set phase_pins(const struct phases *phases) {
    pin_set pins = 0;
    for (size_t index = 0; index < phases->pin_count; index++) {
        pins |= pin_bit(phases->pins[index]);
    }
    return pins;
}

int64_t electrode_of(const struct phases *phases, size_t pin) {
    for (size_t index = 0; index < phases->pin_count; index++) {
        if (phases->pins[index] == pin) {
            return (int64_t)index % phases->count;
        }
    }
    return -1;
}

/* The V pin whose electrode a gate pin lifts. For a pin that repeats another, it is that other. */
static size_t gated_phase(const struct sheet *sheet, const struct phases *phases, size_t gate) {
    const size_t pin = sheet->chip->pins.gates[gate].phase;
    const int64_t electrode = electrode_of(phases, pin);
    return electrode < 0 ? pin : phases->pins[electrode];
}

/* The phases take turns in the order in which the fields first gate them, and the pins of each
 * phase take turns too: V1A, V3A, V1B, V3B. */
static struct row_gates infer_row_gates(struct arena *arena, const struct sheet *sheet,
                                        const struct phases *phases) {
    pin_set of_phase[MAX_V_PINS] = {0};
    size_t order[MAX_V_PINS];
    size_t count = 0;
    size_t turns = 1;
    for (size_t index = 0; index < sheet->fields.count; index++) {
        const struct field *field = sheet->fields.items[index];
        for (size_t pin = 0; field->heading.reached && pin < sheet->chip->pins.gate_count; pin++) {
            if (field->gate.pins[pin].count > 0) {
                const size_t phase = gated_phase(sheet, phases, pin);
                if (!of_phase[phase]) {
                    order[count++] = phase;
                }
                of_phase[phase] |= pin_bit(pin);
                turns = (size_t)max((int64_t)turns, (int64_t)pin_count(of_phase[phase]));
            }
        }
    }
    pin_set *pins = NEW_ARRAY(arena, pin_set, count * turns + 1);
    pins[0] = ~(pin_set)0;
    for (size_t row = 0; row < count * turns; row++) {
        pin_set left = of_phase[order[row % count]];
        for (size_t turn = row / count % pin_count(left); turn > 0; turn--) {
            left &= left - 1;
        }
        pins[row] = pin_bit(lowest_pin(left));
    }
    return (struct row_gates){pins, max((int64_t)(count * turns), 1), max((int64_t)count, 1)};
}

struct row_gates sheet_row_gates(struct arena *arena, const struct sheet *sheet,
                                 const struct phases *phases) {
    const struct number_list *given = &sheet->sensor.gates;
    if (given->count == 0) {
        return infer_row_gates(arena, sheet, phases);
    }
    pin_set *pins = NEW_ARRAY(arena, pin_set, given->count);
    pin_set gated = 0;
    for (size_t row = 0; row < given->count; row++) {
        pins[row] = (pin_set)given->items[row].value;
        gated |= pin_bit(gated_phase(sheet, phases, lowest_pin(pins[row])));
    }
    return (struct row_gates){pins, (int64_t)given->count, (int64_t)pin_count(gated)};
}

static bool is_high(const struct phases *phases, pin_set high, int64_t electrode) {
    return (high & pin_bit(phases->pins[floor_modulo(electrode, phases->count)])) != 0;
}

/* The packet lies outside the widest barrier, in the stage that is nearest to where it was. */
enum packet_fate place_packet(const struct phases *phases, struct packet *packet, pin_set high) {
    const int64_t count = phases->count;
    packet->high = high;
    if (count <= TWO_PHASES) {
        packet->rear = packet->front =
            count == TWO_PHASES && !is_high(phases, high, 0) && is_high(phases, high, 1);
        return PACKET_HELD;
    }
    int64_t widest = 0;
    int64_t rear = 0;
    for (int64_t electrode = 0, width = 0; electrode < 2 * count; electrode++) {
        width = is_high(phases, high, electrode) ? 0 : width + 1;
        if (width > widest) {
            widest = width;
            rear = electrode + 1;
        }
    }
    if (widest == 0 || widest >= count) {
        return widest == 0 ? PACKET_SPILT : PACKET_LOST;
    }
    const int64_t front = rear + count - widest - 1;
    const int64_t stages = floor_divide(packet_position(packet) - rear - front + count, 2 * count);
    *packet = (struct packet){rear + stages * count, front + stages * count, high};
    return PACKET_HELD;
}

/* Whether every run of high electrodes under the packet keeps at least one that stays high. */
static bool stays_covered(const struct phases *phases, const struct packet *packet, pin_set high) {
    bool in_run = false;
    bool kept = false;
    for (int64_t electrode = packet->rear; electrode <= packet->front + 1; electrode++) {
        const bool was_high =
            electrode <= packet->front && is_high(phases, packet->high, electrode);
        if (in_run && !was_high && !kept) {
            return false;
        }
        kept = was_high && (kept || is_high(phases, high, electrode));
        in_run = was_high;
    }
    return true;
}

enum packet_fate move_packet(const struct phases *phases, struct packet *packet, pin_set high) {
    if (phases->count <= TWO_PHASES) {
        const bool moves = phases->count == TWO_PHASES && !is_high(phases, high, packet->front) &&
                           is_high(phases, high, packet->front + 1);
        *packet = (struct packet){packet->rear + moves, packet->front + moves, high};
        return PACKET_HELD;
    }
    const pin_set kept = high & packet->high;
    int64_t rear = packet->rear;
    int64_t front = packet->front;
    while (rear <= front && !is_high(phases, kept, rear)) {
        rear++;
    }
    while (front > rear && !is_high(phases, kept, front)) {
        front--;
    }
    /* A phase that rises in the very pixel in which the last one under the packet falls still takes
     * it over, unless the phase on its other side rises too. */
    const bool ahead = is_high(phases, high, packet->front + 1);
    if (rear > front && ahead != is_high(phases, high, packet->rear - 1)) {
        rear = front = ahead ? packet->front + 1 : packet->rear - 1;
    } else if (rear > front || !stays_covered(phases, packet, high)) {
        place_packet(phases, packet, high);
        return PACKET_LOST;
    }
    while (front - rear + 1 < phases->count && is_high(phases, high, front + 1)) {
        front++;
    }
    while (front - rear + 1 < phases->count && is_high(phases, high, rear - 1)) {
        rear--;
    }
    if (front - rear + 1 == phases->count) {
        place_packet(phases, packet, high);
        return PACKET_SPILT;
    }
    *packet = (struct packet){rear, front, high};
    return PACKET_HELD;
}

void load_packet(const struct phases *phases, struct packet *packet, int64_t electrode) {
    const int64_t ahead = packet->rear + floor_modulo(electrode - packet->rear, phases->count);
    if (phases->count <= TWO_PHASES) {
        packet->rear = packet->front = ahead;
    } else if (ahead - packet->front <= packet->rear - (ahead - phases->count)) {
        packet->front = max(packet->front, ahead);
    } else {
        packet->rear = ahead - phases->count;
    }
}

int64_t pattern_shifts(struct arena *arena, const struct phases *phases,
                       const struct pattern *pattern) {
    struct trace traces[MAX_V_PINS] = {0};
    pin_set pins = 0;
    for (size_t index = 0; index < phases->pin_count; index++) {
        const size_t pin = phases->pins[index];
        traces[pin] = trace_in_order(arena, trace_of(arena, &pattern->v[pin]));
        pins |= pin_bit(pin);
    }
    const struct pins_reader start = pins_reader_begin(traces, pins);
    struct packet packet = {0};
    bool held = pins && place_packet(phases, &packet, start.high) == PACKET_HELD;
    int64_t before = 0;
    /* The first repetition only settles where a two-phase register's packet waits. */
    for (int repetition = 0; held && repetition < 2; repetition++) {
        before = packet_position(&packet);
        for (struct pins_reader reader = start; held && pins_reader_advance(&reader, INT64_MAX);) {
            held = move_packet(phases, &packet, reader.high) == PACKET_HELD;
        }
        held = held && move_packet(phases, &packet, start.high) == PACKET_HELD;
    }
    return held ? (packet_position(&packet) - before) / (2 * phases->count) : 0;
}
