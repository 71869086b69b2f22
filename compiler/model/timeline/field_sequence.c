/* Finds a field of a sequence by its index, without going through those before it. */
#include "compiler/model/timeline/field_sequence.h"

bool mode_can_run(const struct mode *mode) {
    if (mode == NULL) {
        return false;
    }
    for (size_t index = 0; index < mode->fields.count; index++) {
        const struct field *field = field_of(mode->fields.items[index]);
        if (field == NULL || field->regions.count == 0) {
            return false;
        }
    }
    return mode->fields.count > 0;
}

struct field_sequence sequence_of(const struct shutter *shutter, int64_t held_fields) {
    return (struct field_sequence){mode_of(shutter->mode), mode_of(shutter->readout), held_fields};
}

static struct sequence_entry cycle_entry(const struct mode *mode, int64_t index) {
    size_t place = (size_t)index % mode->fields.count;
    return (struct sequence_entry){mode, place, field_of(mode->fields.items[place])};
}

static int64_t cycle_start(const struct mode *mode, int64_t index) {
    int64_t count = (int64_t)mode->fields.count;
    int64_t start = index < count ? 0 : index / count * mode_duration(mode);
    for (int64_t place = 0; place < index % count; place++) {
        start += field_duration(cycle_entry(mode, place).field);
    }
    return start;
}

int64_t sequence_end(const struct field_sequence *sequence) {
    return sequence->held_fields + 1 +
           (sequence->readout != NULL ? (int64_t)sequence->readout->fields.count : 1);
}

struct sequence_entry sequence_at(const struct field_sequence *sequence, int64_t index) {
    if (sequence->readout == NULL || index <= sequence->held_fields) {
        return cycle_entry(sequence->mode, index);
    }
    return index < sequence_end(sequence)
               ? cycle_entry(sequence->readout, index - sequence->held_fields - 1)
               : cycle_entry(sequence->mode, index - sequence_end(sequence));
}

int64_t sequence_start(const struct field_sequence *sequence, int64_t index) {
    if (sequence->readout == NULL || index <= sequence->held_fields) {
        return cycle_start(sequence->mode, index);
    }
    int64_t readout = sequence->held_fields + 1;
    int64_t end = sequence_end(sequence);
    return cycle_start(sequence->mode, readout) +
           cycle_start(sequence->readout, min(index, end) - readout) +
           cycle_start(sequence->mode, max(index - end, 0));
}

int64_t last_pulse_field(const struct field_sequence *sequence, int64_t pulses) {
    int64_t line = gate_lines_of(sequence_at(sequence, 0).field).last +
                   sequence->mode->substrate.suppress.value + pulses;
    int64_t index = 0;
    while (pulses > 0 && line >= sequence_at(sequence, index).field->length.value) {
        line -= sequence_at(sequence, index++).field->length.value;
    }
    return index;
}

int64_t vsub_field(const struct shutter *shutter) {
    const struct field_sequence sequence = sequence_of(shutter, shutter->schedule.held_fields);
    return shutter->vsub.value == VSUB_FROM_EXPOSURE
               ? last_pulse_field(&sequence, shutter->schedule.pulses)
               : sequence.held_fields + 1;
}

struct gate_lines gate_lines_of(const struct field *field) {
    const struct number *lines[] = {&field->gate.at, &field->gate.again};
    struct gate_lines found = {.first = field->length.value};
    for (size_t index = 0; index < COUNT_OF(lines); index++) {
        if (lines[index]->origin.given && lines[index]->value < field->length.value) {
            found.any = true;
            found.first = min(found.first, lines[index]->value);
            found.last = max(found.last, lines[index]->value);
        }
    }
    return found;
}

bool mode_passes_gate(const struct mode *mode, size_t pin) {
    return !mode->gates.origin.given || (mode->gates.value >> pin & 1) != 0;
}

int64_t gate_pulse_end(struct sequence_entry entry) {
    int64_t end = -1;
    for (size_t pin = 0; pin < MAX_GATE_PINS; pin++) {
        const struct waveform *pulse = &entry.field->gate.pins[pin];
        if (mode_passes_gate(entry.mode, pin) && pulse->count > 0) {
            end = max(end, pulse->toggles[pulse->count - 1].at);
        }
    }
    return gate_lines_of(entry.field).any ? end : -1;
}
