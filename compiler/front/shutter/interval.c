/* Where the substrate pulses fall between two gate pulses, and what exposure they leave. */
#include "compiler/front/shutter/search.h"

static int64_t range_end(const struct waveform *pulse) {
    return pulse->count > 0 ? pulse->toggles[pulse->count - 1].at : -1;
}

int64_t next_gated_field(const struct field_sequence *sequence, int64_t first, int64_t end) {
    for (int64_t index = first; index < end; index++) {
        if (gate_pulse_end(sequence_at(sequence, index)) >= 0) {
            return index;
        }
    }
    return -1;
}

/* When the gate pulses of a field's first gate line end, or those of its last. */
static int64_t gate_time(const struct field_sequence *sequence, int64_t index, bool last) {
    struct sequence_entry entry = sequence_at(sequence, index);
    struct gate_lines gates = gate_lines_of(entry.field);
    return sequence_start(sequence, index) +
           line_start_at(entry.field, last ? gates.last : gates.first) + gate_pulse_end(entry);
}

struct gate_interval interval_between(const struct chip *chip,
                                      const struct field_sequence *sequence, int64_t cleared,
                                      int64_t pulsed, int64_t ended) {
    const struct field *field = sequence_at(sequence, pulsed).field;
    int64_t first_line = gate_lines_of(field).last + 1 + sequence->mode->substrate.suppress.value;
    int64_t next_gate_line = field->length.value;
    struct gate_lines next = {0};
    for (int64_t index = pulsed + 1; !next.any && index <= ended; index++) {
        next = gate_lines_of(sequence_at(sequence, index).field);
        next_gate_line += next.first;
    }
    int64_t max_pulses = min(next_gate_line - first_line, chip_count(chip, "max_substrate_pulses"));
    return (struct gate_interval){.sequence = *sequence,
                                  .field = pulsed,
                                  .first_line = first_line,
                                  .max_pulses = max(max_pulses, 0),
                                  .cleared = gate_time(sequence, cleared, true),
                                  .end = gate_time(sequence, ended, false)};
}

struct placed_line pulse_line(const struct gate_interval *interval, int64_t pulse) {
    int64_t index = interval->field;
    int64_t line = interval->first_line + pulse - 1;
    const struct field *field = sequence_at(&interval->sequence, index).field;
    while (line >= field->length.value) {
        line -= field->length.value;
        field = sequence_at(&interval->sequence, ++index).field;
    }
    int64_t next_change = field->length.value - 1;
    for (size_t region = 0; region < field->regions.count; region++) {
        int64_t start = field->regions.items[region].start.value;
        next_change = start > line ? min(next_change, start) : next_change;
    }
    return (struct placed_line){.start = sequence_start(&interval->sequence, index) +
                                         line_start_at(field, line),
                                .length = line_length_at(field, line),
                                .like_lines = max(next_change - line, 1)};
}

int64_t exposure_start(const struct gate_interval *interval, int64_t pulses) {
    if (pulses == 0) {
        return interval->cleared;
    }
    return pulse_line(interval, pulses).start +
           range_end(&interval->sequence.mode->substrate.pulse);
}

int64_t pulses_by(const struct gate_interval *interval, int64_t time) {
    int64_t low = 0;
    int64_t high = time < interval->cleared ? 0 : interval->max_pulses;
    while (low < high) {
        int64_t middle = (low + high + 1) / 2;
        if (exposure_start(interval, middle) <= time) {
            low = middle;
        } else {
            high = middle - 1;
        }
    }
    return low;
}

int64_t last_substrate_pixel(const struct chip *chip, int64_t line_length) {
    int64_t last = line_length - 1 - chip_count(chip, "inhibit_pixels");
    int64_t widest = chip_count(chip, "max_substrate_pixel");
    return widest > 0 ? min(last, widest) : last;
}

struct choice plain_choice(const struct gate_interval *interval, int64_t pulses) {
    return (struct choice){.found = true,
                           .exposure = interval->end - exposure_start(interval, pulses),
                           .pulses = pulses,
                           .held_fields = interval->sequence.held_fields};
}

struct choice precise_choice(const struct gate_interval *interval, int64_t pulses,
                             int64_t last_pixel, struct rational asked) {
    const struct waveform *own = &interval->sequence.mode->substrate.pulse;
    int64_t width = range_end(own) - own->toggles[0].at;
    /* The extra pulse must start after the line's own has ended, with a gap so that the two do not
     * merge. */
    int64_t first_pixel = range_end(own) + 1 + width;
    if (width <= 0 || first_pixel > last_pixel) {
        return (struct choice){0};
    }
    int64_t from_line_start = interval->end - pulse_line(interval, pulses).start;
    int64_t end = from_line_start - whole_pixels(asked);
    end = min(max(end, first_pixel), last_pixel);
    return (struct choice){.found = true,
                           .exposure = from_line_start - end,
                           .pulses = pulses,
                           .held_fields = interval->sequence.held_fields,
                           .extra_end = end};
}

struct choice nearer_choice(struct choice first, struct choice second, struct rational asked) {
    if (!first.found || !second.found || first.exposure == second.exposure) {
        return first.found ? first : second;
    }
    struct rational middle = rational_make(first.exposure + second.exposure, 2);
    bool longer_wins = rational_compare(asked, middle) >= 0;
    return longer_wins == (first.exposure > second.exposure) ? first : second;
}

struct position position_at(const struct field_sequence *sequence, int64_t time) {
    int64_t index = 0;
    for (int64_t step = (int64_t)1 << 16; step > 0; step /= 2) {
        index += sequence_start(sequence, index + step) <= time ? step : 0;
    }
    time -= sequence_start(sequence, index);
    const struct field *field = sequence_at(sequence, index).field;
    int64_t line = 0;
    for (int64_t step = (int64_t)1 << 16; step > 0; step /= 2) {
        bool inside = line + step < field->length.value;
        line += inside && line_start_at(field, line + step) <= time ? step : 0;
    }
    return (struct position){index, line, time - line_start_at(field, line)};
}

int64_t longest_line(const struct mode *mode) {
    int64_t longest = 0;
    for (size_t index = 0; index < mode->fields.count; index++) {
        const struct field *field = field_of(mode->fields.items[index]);
        longest = max(longest, line_length_at(field, field->length.value - 1));
        for (size_t region = 0; region < field->regions.count; region++) {
            longest = max(longest, line_of(field->regions.items[region].line)->length.value);
        }
    }
    return longest;
}

int64_t whole_pixels(struct rational asked) {
    const int64_t most = INT64_MAX / 4;
    return max(min(rational_round(asked), most), -most);
}
