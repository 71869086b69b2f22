/* The functions of cycle.h, and the table behind the header's exposure setter. The planner chooses
 * from the same runs as the setter, so the two cannot disagree. */
#include "compiler/front/shutter/cycle.h"

#include "compiler/front/shutter/triggered.h"

#include <stdlib.h>

struct cycle cycle_of(struct arena *arena, const struct chip *chip, const struct mode *mode) {
    struct cycle cycle = {.chip = chip, .room = INT64_MAX, .line = longest_line(mode)};
    struct field_sequence sequence = {.mode = mode};
    int64_t count = (int64_t)mode->fields.count;
    for (int64_t cleared = next_transfer(&sequence, 0, count); cleared >= 0 && cleared < count;) {
        int64_t ended = next_transfer(&sequence, cleared + 1, cleared + 1 + count);
        /* A gate line whose pins are all masked still starts the pulses anew. */
        int64_t pulsed = ended - 1;
        while (!gate_lines_of(sequence_at(&sequence, pulsed).field).any) {
            pulsed--;
        }
        struct stretch stretch = stretch_between(chip, &sequence, cleared, pulsed, ended);
        LIST_PUSH(arena, cycle.stretches, stretch);
        cycle.room = min(cycle.room, stretch.room);
        cleared = ended;
    }
    return cycle;
}

int64_t cycle_spread(const struct cycle *cycle, int64_t pulses) {
    int64_t first = plain_choice(&cycle->stretches.items[0], pulses).exposure;
    int64_t spread = 0;
    for (size_t index = 1; index < cycle->stretches.count; index++) {
        int64_t other = plain_choice(&cycle->stretches.items[index], pulses).exposure;
        spread = max(spread, llabs(other - first));
    }
    return spread;
}

/* The line of a pulse in the first stretch, but as short as the shortest in any, and alike only for
 * as long as the spread stays the same. */
static struct placed_line common_line(const struct cycle *cycle, int64_t pulse) {
    struct placed_line common = pulse_line(&cycle->stretches.items[0], pulse);
    for (size_t index = 1; index < cycle->stretches.count; index++) {
        struct placed_line other = pulse_line(&cycle->stretches.items[index], pulse);
        common.alike = other.length == common.length ? min(common.alike, other.alike) : 1;
        common.length = min(common.length, other.length);
    }
    common.alike = min(common.alike, cycle->room - pulse + 1);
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

/* The runs of up to `most` pulses. */
static struct exposure_table cycle_runs(struct arena *arena, const struct cycle *cycle,
                                        int64_t most) {
    const struct stretch *stretch = &cycle->stretches.items[0];
    struct exposure_table table = {0};
    for (int64_t pulses = 0; pulses <= most;) {
        struct placed_line line = {.length = cycle->line, .alike = 1};
        if (pulses > 0) {
            line = common_line(cycle, pulses);
        }
        struct exposure_run run = {.first_pulses = pulses,
                                   .count = min(line.alike, most - pulses + 1),
                                   .first_exposure = plain_choice(stretch, pulses).exposure,
                                   .step = line.length};
        if (cycle_spread(cycle, pulses) <= cycle->line) {
            add_run(arena, &table, run);
        }
        pulses += run.count;
    }
    return table;
}

struct choice nearest_in_cycle(struct arena *arena, const struct cycle *cycle,
                               struct rational asked, bool precise) {
    const struct stretch *stretch = &cycle->stretches.items[0];
    struct exposure_table table = cycle_runs(arena, cycle, cycle->room);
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
            best = nearer_choice(best, precise_choice(stretch, pulses, last_pixel, asked), asked);
        }
    }
    return best;
}

struct rational cycle_longest(const struct cycle *cycle, bool precise) {
    const struct stretch *stretch = &cycle->stretches.items[0];
    int64_t gate_to_gate = plain_choice(stretch, 0).exposure;
    struct search search = {.chip = cycle->chip,
                            .sequence = {.mode = stretch->sequence.mode},
                            .asked = rational_whole(gate_to_gate + 1),
                            .above = gate_to_gate,
                            .fewest_held = 1,
                            .precise = precise};
    struct choice longer = nearest_triggered(&search);
    int64_t gap = longer.found ? longer.exposure - gate_to_gate : cycle->line;
    return rational_make(2 * gate_to_gate + min(gap, 2 * cycle->line), 2);
}

struct rational least_to_ask(int64_t exposure, int64_t line) {
    return rational_make(max(min(2 * exposure - line, 2 * line), 1), 2);
}

/* The most pulses whose lines all have room for one. The checks refuse a plan with more. */
static int64_t pulses_that_fit(const struct cycle *cycle, const struct waveform *pulse) {
    if (pulse->toggles[0].at < chip_count(cycle->chip, "first_pulse_pixel")) {
        return 0;
    }
    int64_t pulses = 0;
    while (pulses < cycle->room) {
        struct placed_line line = common_line(cycle, pulses + 1);
        if (pulse->toggles[pulse->count - 1].at > last_substrate_pixel(cycle->chip, line.length)) {
            break;
        }
        pulses += line.alike;
    }
    return pulses;
}

int64_t shortest_in_run(const struct exposure_run *run) {
    return run->first_exposure - (run->count - 1) * run->step;
}

struct exposure_table mode_exposures(struct arena *arena, const struct sheet *sheet,
                                     const struct mode *mode) {
    struct rational zero = rational_whole(0);
    struct exposure_table none = {.shortest = zero, .longest = zero, .tolerance = zero};
    if (!mode_can_run(mode) || mode->substrate.pulse.count == 0) {
        return none;
    }
    struct cycle cycle = cycle_of(arena, sheet->chip, mode);
    if (cycle.stretches.count == 0) {
        return none;
    }
    int64_t most = pulses_that_fit(&cycle, &mode->substrate.pulse);
    struct exposure_table table = cycle_runs(arena, &cycle, most);
    if (table.runs.count == 0) {
        return none;
    }
    int64_t least = shortest_in_run(&table.runs.items[table.runs.count - 1]);
    struct rational bounds[] = {least_to_ask(least, cycle.line), rational_whole(least - cycle.line),
                                zero};
    /* Below this, the planner would take a pulse that does not fit. */
    if (most < cycle.room) {
        int64_t next = plain_choice(&cycle.stretches.items[0], most + 1).exposure;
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
