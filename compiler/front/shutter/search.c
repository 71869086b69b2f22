/* Finding the exposure nearest to a request: first for triggered plans, then for those that repeat
 * with their mode's cycle. */
#include "compiler/front/shutter/search.h"

#include <stdlib.h>

/* The field whose gate pulse ends a triggered exposure, or -1 if there is none. */
static int64_t ending_field(const struct field_sequence *sequence) {
    return next_gated_field(sequence, sequence->held_fields + 1, sequence_end(sequence));
}

struct gate_interval triggered_interval(const struct chip *chip,
                                        const struct field_sequence *sequence) {
    return interval_between(chip, sequence, 0, 0, ending_field(sequence));
}

static struct field_sequence with_held_fields(const struct exposure_search *search,
                                              int64_t held_fields) {
    struct field_sequence sequence = search->sequence;
    sequence.held_fields = held_fields;
    return sequence;
}

/* The fewest held fields that last until `time`, or else the most that there can be. */
static int64_t held_until(const struct exposure_search *search, int64_t time) {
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

/* Finds the interval with the fewest held fields, from `held_fields` on, that a gate pulse ends. */
static bool first_interval(const struct exposure_search *search, int64_t held_fields,
                           struct gate_interval *interval) {
    int64_t most = min(held_fields + (int64_t)search->sequence.mode->fields.count,
                       chip_count(search->chip, "max_held_fields"));
    for (; held_fields <= most; held_fields++) {
        struct field_sequence sequence = with_held_fields(search, held_fields);
        if (next_gated_field(&sequence, 0, 1) == 0 && ending_field(&sequence) >= 0) {
            *interval = triggered_interval(search->chip, &sequence);
            if (search->spares_held_fields && held_fields > 0) {
                int64_t lines =
                    sequence_at(&sequence, 0).field->length.value - interval->first_line;
                interval->max_pulses = min(interval->max_pulses, max(lines, 0));
            }
            return true;
        }
    }
    return false;
}

static struct choice better(const struct exposure_search *search, struct choice best,
                            struct choice next) {
    return next.exposure > search->above ? nearer_choice(best, next, search->asked) : best;
}

static struct choice nearest_in_interval(const struct exposure_search *search,
                                         const struct gate_interval *interval, struct choice best) {
    int64_t pulses = pulses_by(interval, interval->end - whole_pixels(search->asked));
    best = better(search, best, plain_choice(interval, pulses));
    if (pulses < interval->max_pulses) {
        best = better(search, best, plain_choice(interval, pulses + 1));
    }
    if (search->precise && pulses > 0) {
        int64_t last_pixel =
            last_substrate_pixel(search->chip, pulse_line(interval, pulses).length);
        best = better(search, best, precise_choice(interval, pulses, last_pixel, search->asked));
    }
    return best;
}

struct choice nearest_triggered(const struct exposure_search *search) {
    struct choice best = {0};
    struct gate_interval interval;
    if (!first_interval(search, search->fewest_held, &interval)) {
        return best;
    }
    /* A readout's gate comes the same time after the held fields, however many they are. */
    int64_t lead =
        interval.end - sequence_start(&interval.sequence, interval.sequence.held_fields + 1);
    int64_t middle = held_until(search, interval.cleared + whole_pixels(search->asked) - lead);
    /* Not every field has a gate pulse, so the nearest exposure may be up to one whole cycle of
     * fields shorter or longer than this estimate. */
    int64_t reach = (int64_t)search->sequence.mode->fields.count;
    for (int64_t held = max(middle - reach, search->fewest_held);
         held <= middle + reach && first_interval(search, held, &interval);
         held = interval.sequence.held_fields + 1) {
        best = nearest_in_interval(search, &interval, best);
    }
    return best;
}

int64_t nearest_position(const struct chip *chip, const struct field_sequence *sequence,
                         int64_t time, int64_t end) {
    struct position position = position_at(sequence, time);
    int64_t over = position.pixel - chip_count(chip, "max_moment_pixel");
    if (over <= 0) {
        return time;
    }
    const struct field *field = sequence_at(sequence, position.field).field;
    int64_t left = line_length_at(field, position.line) - position.pixel;
    return left <= over && time + left < end ? time + left : time - over;
}

/* Finds the interval with the fewest held fields that last until `time`, or else with the most. */
static bool interval_until(const struct exposure_search *search, int64_t time,
                           struct gate_interval *interval) {
    int64_t held = held_until(search, time);
    int64_t fewest = max(held - (int64_t)search->sequence.mode->fields.count, 0);
    while (held > fewest && !first_interval(search, held, interval)) {
        held--;
    }
    return first_interval(search, held, interval);
}

static struct choice mechanical_choice(const struct exposure_search *search, int64_t exposure,
                                       int64_t delay) {
    struct gate_interval interval;
    if (!first_interval(search, 0, &interval)) {
        return (struct choice){0};
    }
    /* The sensor is cleared at least once, where there is a line for that. */
    int64_t fewest = min(interval.max_pulses, 1);
    interval_until(search, max(exposure_start(&interval, fewest) + exposure, delay), &interval);
    int64_t readout = sequence_start(&interval.sequence, interval.sequence.held_fields + 1);
    int64_t pulses = pulses_by(&interval, readout - 1 - exposure);
    pulses = max(pulses, min(interval.max_pulses, 1));
    int64_t start = exposure_start(&interval, pulses);
    int64_t close = max(min(start + exposure, readout - 1) - delay, 0);
    close = nearest_position(search->chip, &interval.sequence, close, readout - delay);
    return (struct choice){.found = close + delay < readout && close + delay > start,
                           .exposure = close + delay - start,
                           .pulses = pulses,
                           .held_fields = interval.sequence.held_fields};
}

struct choice nearest_mechanical(const struct exposure_search *search, int64_t delay) {
    int64_t exposure = max(whole_pixels(search->asked), 1);
    struct choice choice = mechanical_choice(search, exposure, delay);
    /* MSHUT cannot switch at every pixel, so the exposure may differ from the request. Asking for
     * that exposure directly may give another schedule. Preferring it means that a decoded sheet,
     * which asks for the exposure obtained, builds the same bits again. */
    if (choice.found && choice.exposure != exposure) {
        struct choice own = mechanical_choice(search, choice.exposure, delay);
        choice = own.found && own.exposure == choice.exposure ? own : choice;
    }
    return choice;
}

static struct choice full_frame_choice(const struct exposure_search *search, int64_t open,
                                       int64_t exposure, int64_t delay) {
    const int64_t held_fields = held_until(search, open + max(exposure, delay + 1));
    const struct field_sequence sequence = with_held_fields(search, held_fields);
    const int64_t end = sequence_start(&sequence, held_fields + 1) - delay;
    const int64_t wanted = max(min(open + exposure - delay, end - 1), open + 1);
    const int64_t close = nearest_position(search->chip, &sequence, wanted, end);
    return (struct choice){.found = close > open && close < end,
                           .exposure = close + delay - open,
                           .held_fields = held_fields};
}

/* Where MSHUT cannot switch at the pixel, the exposure obtained may need a field less. */
struct choice nearest_full_frame(const struct exposure_search *search, int64_t open,
                                 int64_t delay) {
    const struct choice choice =
        full_frame_choice(search, open, whole_pixels(search->asked), delay);
    return choice.found ? full_frame_choice(search, open, choice.exposure, delay) : choice;
}

struct gate_cycle cycle_of(struct arena *arena, const struct chip *chip, const struct mode *mode) {
    struct gate_cycle cycle = {.chip = chip, .max_pulses = INT64_MAX, .line = longest_line(mode)};
    struct field_sequence sequence = {.mode = mode};
    int64_t count = (int64_t)mode->fields.count;
    for (int64_t cleared = next_gated_field(&sequence, 0, count);
         cleared >= 0 && cleared < count;) {
        int64_t ended = next_gated_field(&sequence, cleared + 1, cleared + 1 + count);
        /* A gate line whose pins are all masked still starts the pulses anew. */
        int64_t pulsed = ended - 1;
        while (!gate_lines_of(sequence_at(&sequence, pulsed).field).any) {
            pulsed--;
        }
        struct gate_interval interval = interval_between(chip, &sequence, cleared, pulsed, ended);
        LIST_PUSH(arena, cycle.intervals, interval);
        cycle.max_pulses = min(cycle.max_pulses, interval.max_pulses);
        cleared = ended;
    }
    return cycle;
}

int64_t cycle_spread(const struct gate_cycle *cycle, int64_t pulses) {
    int64_t first = plain_choice(&cycle->intervals.items[0], pulses).exposure;
    int64_t spread = 0;
    for (size_t index = 1; index < cycle->intervals.count; index++) {
        int64_t other = plain_choice(&cycle->intervals.items[index], pulses).exposure;
        spread = max(spread, llabs(other - first));
    }
    return spread;
}

/* The line of a pulse in the first interval, with the shortest length that it has in any. Its count
 * of like lines stops where the spread between the intervals would change. */
static struct placed_line common_line(const struct gate_cycle *cycle, int64_t pulse) {
    struct placed_line common = pulse_line(&cycle->intervals.items[0], pulse);
    for (size_t index = 1; index < cycle->intervals.count; index++) {
        struct placed_line other = pulse_line(&cycle->intervals.items[index], pulse);
        common.like_lines =
            other.length == common.length ? min(common.like_lines, other.like_lines) : 1;
        common.length = min(common.length, other.length);
    }
    common.like_lines = min(common.like_lines, cycle->max_pulses - pulse + 1);
    return common;
}

static void add_run(struct arena *arena, struct exposure_table *table, struct exposure_run run) {
    struct exposure_run *last =
        table->runs.count > 0 ? &table->runs.items[table->runs.count - 1] : NULL;
    if (last != NULL && last->first_pulses + last->count == run.first_pulses &&
        last->first_exposure - last->count * last->step == run.first_exposure &&
        (last->step == run.step || run.count == 1)) {
        last->count += run.count;
    } else {
        LIST_PUSH(arena, table->runs, run);
    }
}

/* The exposures that 0 to `most` pulses give. The planner and the header's exposure setter both
 * choose from this table, so they cannot disagree. */
static struct exposure_table cycle_runs(struct arena *arena, const struct gate_cycle *cycle,
                                        int64_t most) {
    const struct gate_interval *interval = &cycle->intervals.items[0];
    struct exposure_table table = {0};
    for (int64_t pulses = 0; pulses <= most;) {
        struct placed_line line = {.length = cycle->line, .like_lines = 1};
        if (pulses > 0) {
            line = common_line(cycle, pulses);
        }
        struct exposure_run run = {.first_pulses = pulses,
                                   .count = min(line.like_lines, most - pulses + 1),
                                   .first_exposure = plain_choice(interval, pulses).exposure,
                                   .step = line.length};
        if (cycle_spread(cycle, pulses) <= cycle->line) {
            add_run(arena, &table, run);
        }
        pulses += run.count;
    }
    return table;
}

struct choice nearest_in_cycle(struct arena *arena, const struct gate_cycle *cycle,
                               struct rational asked, bool precise) {
    const struct gate_interval *interval = &cycle->intervals.items[0];
    struct exposure_table table = cycle_runs(arena, cycle, cycle->max_pulses);
    struct choice best = {0};
    for (size_t index = 0; index < table.runs.count; index++) {
        const struct exposure_run *run = &table.runs.items[index];
        int64_t offset = (run->first_exposure - whole_pixels(asked)) / run->step;
        offset = min(max(offset, 0), run->count - 1);
        for (int64_t next = offset; next <= offset + 1 && next < run->count; next++) {
            struct choice plain = {.found = true,
                                   .exposure = run->first_exposure - next * run->step,
                                   .pulses = run->first_pulses + next};
            best = nearer_choice(best, plain, asked);
        }
        int64_t pulses = run->first_pulses + offset;
        if (precise && pulses > 0) {
            int64_t last_pixel =
                last_substrate_pixel(cycle->chip, common_line(cycle, pulses).length);
            best = nearer_choice(best, precise_choice(interval, pulses, last_pixel, asked), asked);
        }
    }
    return best;
}

struct rational cycle_longest(const struct gate_cycle *cycle, bool precise) {
    const struct gate_interval *interval = &cycle->intervals.items[0];
    int64_t gate_to_gate = plain_choice(interval, 0).exposure;
    struct exposure_search search = {.chip = cycle->chip,
                                     .sequence = {.mode = interval->sequence.mode},
                                     .asked = rational_whole(gate_to_gate + 1),
                                     .above = gate_to_gate,
                                     .fewest_held = 1,
                                     .precise = precise};
    struct choice longer = nearest_triggered(&search);
    int64_t gap = longer.found ? longer.exposure - gate_to_gate : cycle->line;
    return rational_make(2 * gate_to_gate + min(gap, 2 * cycle->line), 2);
}

struct rational shortest_request(int64_t exposure, int64_t line) {
    return rational_make(max(min(2 * exposure - line, 2 * line), 1), 2);
}

/* The most pulses whose lines all have room for one. The checks refuse a plan with more. */
static int64_t pulses_that_fit(const struct gate_cycle *cycle, const struct waveform *pulse) {
    if (pulse->toggles[0].at < chip_count(cycle->chip, "first_pulse_pixel")) {
        return 0;
    }
    int64_t pulses = 0;
    while (pulses < cycle->max_pulses) {
        struct placed_line line = common_line(cycle, pulses + 1);
        if (pulse->toggles[pulse->count - 1].at > last_substrate_pixel(cycle->chip, line.length)) {
            break;
        }
        pulses += line.like_lines;
    }
    return pulses;
}

int64_t most_pulses_in_run(const struct exposure_run *run) {
    return run->first_pulses + run->count - 1;
}

int64_t shortest_in_run(const struct exposure_run *run) {
    return run->first_exposure - (run->count - 1) * run->step;
}

/* An exposure begins when the last pulse ends, which may be the mode's extra one. */
static const struct mode *with_extra_pulse(struct arena *arena, const struct mode *mode) {
    const struct waveform *own = &mode->substrate.pulse;
    if (mode->extra.count != 2 || own->count != 2 ||
        mode->extra.toggles[1].at <= own->toggles[1].at) {
        return mode;
    }
    const struct toggle toggles[] = {own->toggles[0], mode->extra.toggles[1]};
    struct mode *longer = arena_copy(arena, mode, sizeof *mode);
    longer->substrate.pulse.toggles = arena_copy(arena, toggles, sizeof toggles);
    return longer;
}

struct exposure_table mode_exposures(struct arena *arena, const struct sheet *sheet,
                                     const struct mode *mode) {
    struct rational zero = rational_whole(0);
    struct exposure_table none = {.shortest = zero, .longest = zero, .tolerance = zero};
    if (!mode_can_run(mode) || mode->substrate.pulse.count == 0) {
        return none;
    }
    mode = with_extra_pulse(arena, mode);
    struct gate_cycle cycle = cycle_of(arena, sheet->chip, mode);
    if (cycle.intervals.count == 0) {
        return none;
    }
    int64_t most = pulses_that_fit(&cycle, &mode->substrate.pulse);
    struct exposure_table table = cycle_runs(arena, &cycle, most);
    if (table.runs.count == 0) {
        return none;
    }
    int64_t least = shortest_in_run(&table.runs.items[table.runs.count - 1]);
    struct rational bounds[] = {shortest_request(least, cycle.line),
                                rational_whole(least - cycle.line), zero};
    /* Below this, the planner would take a pulse that does not fit. */
    if (most < cycle.max_pulses) {
        int64_t next = plain_choice(&cycle.intervals.items[0], most + 1).exposure;
        bounds[2] = rational_make(least + next, 2);
    }
    table.shortest = zero;
    for (size_t index = 0; index < COUNT_OF(bounds); index++) {
        if (rational_compare(bounds[index], table.shortest) > 0) {
            table.shortest = bounds[index];
        }
    }
    table.longest = cycle_longest(&cycle, false);
    table.tolerance = rational_whole(cycle.line);
    return table;
}
