/* The functions of stretch.h. */
#include "compiler/shutter/stretch.h"

static int64_t range_end(const struct waveform *pulse) {
    return pulse->count > 0 ? pulse->toggles[pulse->count - 1].at : -1;
}

int64_t gate_pulse_end(struct turn turn) {
    int64_t end = -1;
    for (enum gate_pin pin = 0; pin < GATE_PIN_COUNT; pin++) {
        if (mode_passes_gate(turn.mode, pin)) {
            end = larger_of(end, range_end(&turn.field->gate.pins[pin]));
        }
    }
    return gate_lines_of(turn.field).any ? end : -1;
}

int64_t next_transfer(const struct course *course, int64_t first, int64_t end) {
    for (int64_t index = first; index < end; index++) {
        if (gate_pulse_end(course_turn(course, index)) >= 0) {
            return index;
        }
    }
    return -1;
}

/* When the gate pulses of a field's first gate line end, or those of its last. */
static int64_t transfer_time(const struct course *course, int64_t index, bool last) {
    struct turn turn = course_turn(course, index);
    struct gate_lines gates = gate_lines_of(turn.field);
    return course_start(course, index) +
           line_start_at(turn.field, last ? gates.last : gates.first) + gate_pulse_end(turn);
}

struct stretch stretch_between(const struct chip *chip, const struct course *course,
                               int64_t cleared, int64_t pulsed, int64_t ended) {
    const struct field *field = course_turn(course, pulsed).field;
    int64_t first_line = gate_lines_of(field).last + 1 + course->mode->substrate.suppress.value;
    int64_t next_gate_line = field->length.value;
    struct gate_lines next = {0};
    for (int64_t index = pulsed + 1; !next.any && index <= ended; index++) {
        next = gate_lines_of(course_turn(course, index).field);
        next_gate_line += next.first;
    }
    int64_t room =
        smaller_of(next_gate_line - first_line, chip_count(chip, "max_substrate_pulses"));
    return (struct stretch){.course = *course,
                            .field = pulsed,
                            .first_line = first_line,
                            .room = larger_of(room, 0),
                            .cleared = transfer_time(course, cleared, true),
                            .end = transfer_time(course, ended, false)};
}

struct placed_line pulse_line(const struct stretch *stretch, int64_t pulse) {
    int64_t index = stretch->field;
    int64_t line = stretch->first_line + pulse - 1;
    const struct field *field = course_turn(&stretch->course, index).field;
    while (line >= field->length.value) {
        line -= field->length.value;
        field = course_turn(&stretch->course, ++index).field;
    }
    int64_t next_change = field->length.value - 1;
    for (size_t region = 0; region < field->regions.count; region++) {
        int64_t start = field->regions.items[region].start.value;
        next_change = start > line ? smaller_of(next_change, start) : next_change;
    }
    return (struct placed_line){.start = course_start(&stretch->course, index) +
                                         line_start_at(field, line),
                                .length = line_length_at(field, line),
                                .alike = larger_of(next_change - line, 1)};
}

int64_t exposure_start(const struct stretch *stretch, int64_t pulses) {
    if (pulses == 0) {
        return stretch->cleared;
    }
    return pulse_line(stretch, pulses).start + range_end(&stretch->course.mode->substrate.pulse);
}

int64_t pulses_by(const struct stretch *stretch, int64_t time) {
    int64_t low = 0;
    int64_t high = time < stretch->cleared ? 0 : stretch->room;
    while (low < high) {
        int64_t middle = (low + high + 1) / 2;
        if (exposure_start(stretch, middle) <= time) {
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
    return widest > 0 ? smaller_of(last, widest) : last;
}

struct choice plain_choice(const struct stretch *stretch, int64_t pulses) {
    return (struct choice){.found = true,
                           .exposure = stretch->end - exposure_start(stretch, pulses),
                           .pulses = pulses,
                           .held_fields = stretch->course.held_fields};
}

struct choice precise_choice(const struct stretch *stretch, int64_t pulses, int64_t last_pixel,
                             struct rational asked) {
    const struct waveform *own = &stretch->course.mode->substrate.pulse;
    int64_t width = range_end(own) - own->toggles[0].at;
    /* Before the line's own pulse it would change nothing, and right after it the two would join.
     */
    int64_t first_pixel = range_end(own) + 1 + width;
    if (width <= 0 || first_pixel > last_pixel) {
        return (struct choice){0};
    }
    int64_t from_line_start = stretch->end - pulse_line(stretch, pulses).start;
    int64_t end = from_line_start - whole_pixels(asked);
    end = smaller_of(larger_of(end, first_pixel), last_pixel);
    return (struct choice){.found = true,
                           .exposure = from_line_start - end,
                           .pulses = pulses,
                           .held_fields = stretch->course.held_fields,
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

struct moment moment_at(const struct course *course, int64_t time) {
    int64_t index = 0;
    for (int64_t step = (int64_t)1 << 16; step > 0; step /= 2) {
        index += course_start(course, index + step) <= time ? step : 0;
    }
    time -= course_start(course, index);
    const struct field *field = course_turn(course, index).field;
    int64_t line = 0;
    for (int64_t step = (int64_t)1 << 16; step > 0; step /= 2) {
        bool inside = line + step < field->length.value;
        line += inside && line_start_at(field, line + step) <= time ? step : 0;
    }
    return (struct moment){index, line, time - line_start_at(field, line)};
}

int64_t longest_line(const struct mode *mode) {
    int64_t longest = 0;
    for (size_t index = 0; index < mode->fields.count; index++) {
        const struct field *field = field_of(mode->fields.items[index]);
        longest = larger_of(longest, line_length_at(field, field->length.value - 1));
        for (size_t region = 0; region < field->regions.count; region++) {
            longest = larger_of(longest, line_of(field->regions.items[region].line)->length.value);
        }
    }
    return longest;
}

int64_t whole_pixels(struct rational asked) {
    const int64_t most = INT64_MAX / 4;
    return larger_of(smaller_of(rational_round(asked), most), -most);
}
