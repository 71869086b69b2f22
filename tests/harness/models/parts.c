/* The shift registers, comparators and counters that the chips have in common. */
#include "tests/harness/models/parts.h"

static uint32_t bit_at(const uint8_t *bytes, size_t index) {
    return bytes[index / 8] >> (7 - index % 8) & 1U;
}

uint32_t lsb_first(const uint8_t *bytes, size_t first, size_t count) {
    uint32_t value = 0;
    for (size_t bit = 0; bit < count; bit++) {
        value |= bit_at(bytes, first + bit) << bit;
    }
    return value;
}

uint32_t msb_first(const uint8_t *bytes, size_t first, size_t count) {
    uint32_t value = 0;
    for (size_t bit = 0; bit < count; bit++) {
        value = value << 1 | bit_at(bytes, first + bit);
    }
    return value;
}

void add_toggle(struct output_pin *pin, int position) {
    if (position != NO_TOGGLE) {
        pin->toggles[pin->count++] = position;
    }
}

struct output_pin toggled_by(uint32_t word, bool start) {
    struct output_pin pin = {.start = start, .level = start};
    add_toggle(&pin, bits(word, 11, 0));
    add_toggle(&pin, bits(word, 23, 12));
    return pin;
}

void clock_pin(struct output_pin *pin, int counter) {
    for (int index = 0; index < pin->count; index++) {
        pin->level ^= pin->toggles[index] == counter;
    }
}

bool run_pin(struct output_pin *pin, int counter) {
    pin->level = counter == 0 ? pin->start : pin->level;
    clock_pin(pin, counter);
    return pin->level;
}

void log_pulses(struct logged_line *line, enum recorded_pin name, struct output_pin pin) {
    bool was_high = false;
    for (int pixel = 0, next = 0; pixel < line->length; pixel = next) {
        const bool high = run_pin(&pin, pixel);
        if (high && !was_high) {
            cr_assert_lt(line->pulse_count, (int)COUNT_OF(line->pulses));
            line->pulses[line->pulse_count++] = (struct logged_pulse){name, pixel, NO_END};
        } else if (was_high && !high) {
            line->pulses[line->pulse_count - 1].end = pixel;
        }
        was_high = high;
        next = line->length;
        for (int index = 0; index < pin.count; index++) {
            next =
                pin.toggles[index] > pixel && pin.toggles[index] < next ? pin.toggles[index] : next;
        }
    }
}

void start_repeater(struct repeater *repeater) {
    repeater->count = repeater->done = 0;
    repeater->running = repeater->repeat > 0;
}

void clock_repeater(struct repeater *repeater) {
    if (repeater->running && ++repeater->count == repeater->length) {
        repeater->count = 0;
        repeater->running = ++repeater->done < repeater->repeat;
    }
}

bool shutter_level(struct shutter_counter *counter, int pixel) {
    bool own = run_pin(&counter->pulse, pixel);
    bool extra = run_pin(&counter->extra, pixel) && counter->left == 1;
    return counter->waiting == 0 && counter->left > 0 && (own || extra);
}

void log_shutter_line(const struct shutter_counter *counter, struct logged_line *line) {
    if (counter->waiting == 0 && counter->left > 0) {
        log_pulses(line, OUT_SUBSTRATE, counter->pulse);
    }
    if (counter->waiting == 0 && counter->left == 1) {
        log_pulses(line, OUT_SUBSTRATE, counter->extra);
    }
}

void end_shutter_line(struct shutter_counter *counter) {
    if (counter->waiting > 0) {
        counter->waiting--;
    } else if (counter->left > 0) {
        counter->left--;
    }
}
