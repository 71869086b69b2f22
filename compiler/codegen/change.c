/* Works out what lies between two programs, and how long a program must wait for it to pass. */
#include "compiler/codegen/change.h"

#include "compiler/model/timeline/field_sequence.h"

enum { MICROSECONDS_A_SECOND = 1000000 };

int64_t longest_field(const struct sheet *sheet) {
    int64_t longest = 0;
    for (size_t index = 0; index < sheet->modes.count; index++) {
        const struct reference_list *fields = &sheet->modes.items[index]->fields;
        for (size_t place = 0; place < fields->count; place++) {
            longest = max(longest, field_duration(field_of(fields->items[place])));
        }
    }
    return longest;
}

int64_t pixels_to_microseconds(const struct sheet *sheet, int64_t pixels) {
    const struct rational time = rational_multiply(pixels_to_seconds(sheet, rational_whole(pixels)),
                                                   rational_whole(MICROSECONDS_A_SECOND));
    return rational_valid(time) ? rational_ceiling(time) : 0;
}

void builder_wait(struct program_builder *builder, const struct sheet *sheet, int64_t pixels) {
    for (int64_t left = pixels_to_microseconds(sheet, pixels); left > 0; left -= UINT32_MAX) {
        builder_delay(builder, (uint32_t)min(left, UINT32_MAX));
    }
}

void builder_wait_out(struct program_builder *builder, const struct sheet *sheet, int64_t pixels) {
    builder_wait(builder, sheet, pixels + pixels / 100);
}

enum update_timing word_timing(const struct chip *chip, const struct chip_word *word) {
    enum update_timing earliest = UPDATE_AT_REGION;
    for (size_t index = 0; index < word->field_count; index++) {
        const enum update_timing timing = field_in_word(chip, word, index)->update;
        earliest = timing < earliest ? timing : earliest;
    }
    return earliest;
}

/* The lengths of a mode's lines, leaving out gate lines, which have no substrate pulses. */
struct line_lengths {
    int64_t shortest;
    int64_t longest;
};

static void add_line(struct line_lengths *lengths, const struct field *field, int64_t line) {
    const struct gate_lines gates = gate_lines_of(field);
    if (line < field->length.value && !(gates.any && (line == gates.first || line == gates.last))) {
        lengths->shortest = min(lengths->shortest, line_length_at(field, line));
        lengths->longest = max(lengths->longest, line_length_at(field, line));
    }
}

/* At most two lines are gate lines, so a region's first three show every kind of line in it. */
static void add_field(struct line_lengths *lengths, const struct field *field) {
    for (size_t region = 0; region < field->regions.count; region++) {
        for (int64_t line = 0; line < 3; line++) {
            add_line(lengths, field, field->regions.items[region].start.value + line);
        }
    }
    add_line(lengths, field, field->length.value - 1);
}

static struct line_lengths line_lengths_of(const struct mode *mode) {
    struct line_lengths lengths = {.shortest = INT64_MAX};
    for (size_t place = 0; place < mode->fields.count; place++) {
        add_field(&lengths, field_of(mode->fields.items[place]));
    }
    return lengths;
}

static int64_t pulse_end(const struct waveform *pulse) {
    return pulse->count > 0 ? pulse->toggles[pulse->count - 1].at : 0;
}

static bool ends_in_line(const struct sheet *sheet, int64_t end, struct line_lengths lengths) {
    return end + chip_count(sheet->chip, "inhibit_pixels") < lengths.shortest;
}

static bool fits_every_line(const struct sheet *sheet, const struct waveform *pulse,
                            const struct mode *mode) {
    return pulse->count == 0 || ends_in_line(sheet, pulse_end(pulse), line_lengths_of(mode));
}

/* The usual case, which is far quicker to establish than pair by pair. */
static bool every_pulse_fits_every_line(const struct sheet *sheet) {
    struct line_lengths lengths = {.shortest = INT64_MAX};
    int64_t end = 0;
    for (size_t index = 0; index < sheet->fields.count; index++) {
        if (sheet->fields.items[index]->heading.reached) {
            add_field(&lengths, sheet->fields.items[index]);
        }
    }
    for (size_t index = 0; index < sheet->modes.count; index++) {
        const struct mode *mode = sheet->modes.items[index];
        end = max(end, max(pulse_end(&mode->substrate.pulse), pulse_end(&mode->extra)));
    }
    for (size_t index = 0; index < sheet->shutters.count; index++) {
        end = max(end, pulse_end(&sheet->shutters.items[index]->schedule.extra));
    }
    return ends_in_line(sheet, end, lengths);
}

/* A mode's pulses keep to the lines that were checked for them only while its one field repeats.
 * After any other change they may fall in any line of either mode. */
static bool survives_change(const struct sheet *sheet, const struct waveform *pulse,
                            const struct mode *own, const struct mode *other) {
    return (own == other && own->fields.count == 1) ||
           (fits_every_line(sheet, pulse, own) && fits_every_line(sheet, pulse, other));
}

struct pulse_change plan_pulse_change(const struct sheet *sheet, const struct mode *mode,
                                      const struct waveform *extra) {
    struct pulse_change change = {0};
    if (every_pulse_fits_every_line(sheet)) {
        return change;
    }
    const struct waveform *pulse = &mode->substrate.pulse;
    for (size_t index = 0; index < sheet->modes.count; index++) {
        const struct mode *other = sheet->modes.items[index];
        change.stops_old_pulses |= !survives_change(sheet, &other->substrate.pulse, other, mode) ||
                                   !survives_change(sheet, &other->extra, other, mode) ||
                                   (other != mode && !fits_every_line(sheet, pulse, mode));
        change.holds_new_pulses |= !survives_change(sheet, pulse, mode, other) ||
                                   !survives_change(sheet, extra, mode, other);
    }
    for (size_t index = 0; index < sheet->shutters.count; index++) {
        const struct shutter *plan = sheet->shutters.items[index];
        /* A picture's pulses have ended by the time that its program returns. */
        change.stops_old_pulses |=
            !plan->schedule.triggered &&
            !survives_change(sheet, &plan->schedule.extra, mode_of(plan->mode), mode);
    }
    return change;
}

/* Pixels from the start of the field at `place` to the end of the next gate line, or -1 in a mode
 * without a gate. */
static int64_t time_to_gate(const struct mode *mode, size_t place) {
    int64_t time = 0;
    for (size_t step = 0; step < mode->fields.count; step++) {
        const struct field *field =
            field_of(mode->fields.items[(place + step) % mode->fields.count]);
        if (gate_lines_of(field).any) {
            return time + line_start_at(field, gate_lines_of(field).last + 1);
        }
        time += field_duration(field);
    }
    return -1;
}

/* A plan pulses in no more lines than its cycle has, unless a `registers` block sets the count. */
static int64_t most_pulsed_lines(const struct sheet *sheet) {
    int64_t most = 0;
    for (size_t index = 0; index < sheet->modes.count; index++) {
        const struct mode *mode = sheet->modes.items[index];
        int64_t lines = 0;
        for (size_t place = 0; place < mode->fields.count; place++) {
            lines += field_of(mode->fields.items[place])->length.value;
        }
        most = max(most, max(lines, mode->substrate.suppress.value + mode->pulses));
    }
    return most;
}

/* Pulses stop at a gate, so the longest wait is from just after one to the next. In a mode without
 * a gate they stop only when their count runs out. */
int64_t longest_pulse_run(const struct sheet *sheet) {
    int64_t before_vd = 0;
    int64_t after_vd = 0;
    for (size_t index = 0; index < sheet->modes.count; index++) {
        const struct mode *mode = sheet->modes.items[index];
        for (size_t place = 0; place < mode->fields.count; place++) {
            const struct field *field = field_of(mode->fields.items[place]);
            const struct gate_lines gates = gate_lines_of(field);
            const int64_t past_gate = gates.any ? line_start_at(field, gates.last + 1) : 0;
            const int64_t to_gate = time_to_gate(mode, place);
            before_vd = max(before_vd, field_duration(field) - past_gate);
            after_vd = max(after_vd,
                           to_gate >= 0 ? to_gate
                                        : most_pulsed_lines(sheet) * line_lengths_of(mode).longest);
        }
    }
    return before_vd + after_vd;
}
