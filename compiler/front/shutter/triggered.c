/* The functions of triggered.h. */
#include "compiler/front/shutter/triggered.h"

int64_t ending_field(const struct field_sequence *sequence) {
    return next_transfer(sequence, sequence->held_fields + 1, sequence_end(sequence));
}

struct stretch triggered_stretch(const struct chip *chip, const struct field_sequence *sequence) {
    return stretch_between(chip, sequence, 0, 0, ending_field(sequence));
}

static struct field_sequence holding(const struct search *search, int64_t held_fields) {
    struct field_sequence sequence = search->sequence;
    sequence.held_fields = held_fields;
    return sequence;
}

/* The fewest held fields that last until `time`, or else the most that there can be. */
static int64_t held_until(const struct search *search, int64_t time) {
    struct field_sequence cycle = {.mode = search->sequence.mode};
    int64_t low = search->fewest_held;
    int64_t high = chip_count(search->chip, "max_held_fields");
    while (low < high) {
        int64_t middle = (low + high) / 2;
        if (sequence_start(&cycle, middle + 1) > time) {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    return low;
}

/* The stretch with the fewest held fields, from `held_fields` on, that a gate ends. */
static bool first_stretch(const struct search *search, int64_t held_fields,
                          struct stretch *stretch) {
    int64_t most = min(held_fields + (int64_t)search->sequence.mode->fields.count,
                       chip_count(search->chip, "max_held_fields"));
    for (; held_fields <= most; held_fields++) {
        struct field_sequence sequence = holding(search, held_fields);
        if (next_transfer(&sequence, 0, 1) == 0 && ending_field(&sequence) >= 0) {
            *stretch = triggered_stretch(search->chip, &sequence);
            return true;
        }
    }
    return false;
}

static struct choice better(const struct search *search, struct choice best, struct choice next) {
    return next.exposure > search->above ? nearer_choice(best, next, search->asked) : best;
}

static struct choice nearest_in_stretch(const struct search *search, const struct stretch *stretch,
                                        struct choice best) {
    int64_t pulses = pulses_by(stretch, stretch->end - whole_pixels(search->asked));
    best = better(search, best, plain_choice(stretch, pulses));
    if (pulses < stretch->room) {
        best = better(search, best, plain_choice(stretch, pulses + 1));
    }
    if (search->precise && pulses > 0) {
        int64_t last_pixel = last_substrate_pixel(search->chip, pulse_line(stretch, pulses).length);
        best = better(search, best, precise_choice(stretch, pulses, last_pixel, search->asked));
    }
    return best;
}

struct choice nearest_triggered(const struct search *search) {
    struct choice best = {0};
    struct stretch stretch;
    if (!first_stretch(search, search->fewest_held, &stretch)) {
        return best;
    }
    /* A readout's gate comes the same time after the held fields, however many they are. */
    int64_t lead =
        stretch.end - sequence_start(&stretch.sequence, stretch.sequence.held_fields + 1);
    int64_t middle = held_until(search, stretch.cleared + whole_pixels(search->asked) - lead);
    /* A cycle either way reaches the neighbours, wherever its gates are. */
    int64_t reach = (int64_t)search->sequence.mode->fields.count;
    for (int64_t held = max(middle - reach, search->fewest_held);
         held <= middle + reach && first_stretch(search, held, &stretch);
         held = stretch.sequence.held_fields + 1) {
        best = nearest_in_stretch(search, &stretch, best);
    }
    return best;
}

int64_t nearest_position(const struct chip *chip, const struct field_sequence *sequence,
                         int64_t time, int64_t end) {
    struct position moment = position_at(sequence, time);
    int64_t over = moment.pixel - chip_count(chip, "max_moment_pixel");
    if (over <= 0) {
        return time;
    }
    const struct field *field = sequence_at(sequence, moment.field).field;
    int64_t left = line_length_at(field, moment.line) - moment.pixel;
    return left <= over && time + left < end ? time + left : time - over;
}

/* The stretch with the fewest held fields that last until `time`, or else with the most. */
static bool stretch_until(const struct search *search, int64_t time, struct stretch *stretch) {
    int64_t held = held_until(search, time);
    int64_t fewest = max(held - (int64_t)search->sequence.mode->fields.count, 0);
    while (held > fewest && !first_stretch(search, held, stretch)) {
        held--;
    }
    return first_stretch(search, held, stretch);
}

static struct choice mechanical_choice(const struct search *search, int64_t exposure,
                                       int64_t delay) {
    struct stretch stretch;
    if (!first_stretch(search, 0, &stretch)) {
        return (struct choice){0};
    }
    /* The sensor is cleared at least once, where there is a line for that. */
    int64_t fewest = min(stretch.room, 1);
    stretch_until(search, max(exposure_start(&stretch, fewest) + exposure, delay), &stretch);
    int64_t readout = sequence_start(&stretch.sequence, stretch.sequence.held_fields + 1);
    int64_t pulses = pulses_by(&stretch, readout - 1 - exposure);
    pulses = max(pulses, min(stretch.room, 1));
    int64_t start = exposure_start(&stretch, pulses);
    int64_t close = max(min(start + exposure, readout - 1) - delay, 0);
    close = nearest_position(search->chip, &stretch.sequence, close, readout - delay);
    return (struct choice){.found = close + delay < readout && close + delay > start,
                           .exposure = close + delay - start,
                           .pulses = pulses,
                           .held_fields = stretch.sequence.held_fields};
}

struct choice nearest_mechanical(const struct search *search, int64_t delay) {
    int64_t exposure = max(whole_pixels(search->asked), 1);
    struct choice choice = mechanical_choice(search, exposure, delay);
    /* Where MSHUT had to move, the exposure obtained may have a schedule of its own. Taking that
     * one makes a plan a function of its exposure, so that a decoded sheet builds the same again.
     */
    if (choice.found && choice.exposure != exposure) {
        struct choice own = mechanical_choice(search, choice.exposure, delay);
        choice = own.found && own.exposure == choice.exposure ? own : choice;
    }
    return choice;
}
