/* ---- One picture: from an exposure to the schedule that the compiler would give it ---- */

#ifndef CCDT_TAKE_DEFINED
#define CCDT_TAKE_DEFINED

#include "runtime/camera.h"

/* Times are in pixels from the start of the plan's field 0. */
struct ccdt_schedule {
    uint64_t start;    /* Of the exposure. */
    uint64_t exposure; /* 0 if there is no schedule. */
    uint32_t pulses;
    uint32_t held_fields;
    uint32_t extra_end; /* The pixel at which an extra pulse ends, or 0. */
};

struct ccdt_search {
    struct ccdt_plan plan;
    uint64_t half_pixels;   /* The exposure that was asked for, rounded down. */
    int spares_held_fields; /* No substrate pulse may fall in a held field. */
    /* The sequence of fields that is being tried, which ccdt_hold sets. */
    uint32_t held_fields;
    uint32_t most_pulses;
    uint64_t gate; /* When the gate pulse that reads the picture ends. */
    struct ccdt_schedule best;
};

/* The line of a substrate pulse. */
struct ccdt_pulsed_line {
    uint32_t start;
    uint32_t field;
    uint32_t last_pixel;
    int all_fit; /* This pulse and those before it end within their lines. */
};

/* Copies a field of the sequence, and gives its start. That of the field after the readout is right
 * too, though its copy is not. */
CCDT_STATIC inline uint64_t ccdt_find_field(const struct ccdt_search *search, uint32_t index,
                                            struct ccdt_field *field) {
    const struct ccdt_plan *plan = &search->plan;
    const int is_readout = plan->readout_fields > 0 && index > search->held_fields;
    const uint32_t in_cycle = is_readout ? search->held_fields + 1 : index;
    const uint32_t cycles =
        in_cycle < plan->cycle_fields ? 0 : ccdt_scale(in_cycle, 1, 0, plan->cycle_fields);
    uint64_t start = ccdt_multiply(plan->cycle_pixels, cycles);
    ccdt_fetch(field, plan->fields, sizeof *field);
    for (uint32_t place = 1; place <= in_cycle - cycles * plan->cycle_fields; place++) {
        start += field->pixels;
        ccdt_fetch(field, &plan->fields[place], sizeof *field);
    }
    for (uint32_t place = 0; is_readout && place < plan->readout_fields; place++) {
        ccdt_fetch(field, &plan->fields[plan->cycle_fields + place], sizeof *field);
        if (in_cycle + place == index) {
            break;
        }
        start += field->pixels;
    }
    return start;
}

CCDT_STATIC inline uint64_t ccdt_field_start(const struct ccdt_search *search, uint32_t index) {
    struct ccdt_field field;
    return ccdt_find_field(search, index, &field);
}

/* The first field after the readout. */
CCDT_STATIC inline uint32_t ccdt_end_field(const struct ccdt_search *search) {
    const uint32_t readout_fields = search->plan.readout_fields;
    return search->held_fields + 1 + (readout_fields > 0 ? readout_fields : 1);
}

/* The most substrate pulses that end in field 0. */
CCDT_STATIC inline uint32_t ccdt_pulses_in_first_field(const struct ccdt_plan *plan) {
    struct ccdt_field field;
    ccdt_fetch(&field, plan->fields, sizeof field);
    return field.lines > plan->first_pulse_line
               ? CCDT_CAST(uint32_t, field.lines - plan->first_pulse_line)
               : 0;
}

/* Tries the sequence with so many held fields. Returns 0 if no gate pulse would end its exposure.
 */
CCDT_STATIC inline int ccdt_hold(struct ccdt_search *search, uint32_t held_fields) {
    const struct ccdt_plan *plan = &search->plan;
    struct ccdt_field field;
    uint32_t gate_line = 0; /* The next after field 0's: it ends the pulses, even if it is held. */
    uint32_t index = held_fields;
    search->held_fields = held_fields;
    do {
        if (++index == ccdt_end_field(search)) {
            return 0;
        }
        search->gate = ccdt_find_field(search, index, &field);
        search->gate += field.gate_end;
    } while (field.gate_end == 0);

    ccdt_find_field(search, 0, &field);
    gate_line = field.lines;
    index = 0;
    do {
        ccdt_find_field(search, ++index, &field);
        gate_line += field.gate_line;
    } while (field.gate_line == field.lines);
    search->most_pulses =
        gate_line > plan->first_pulse_line ? gate_line - plan->first_pulse_line : 0;
    if (search->spares_held_fields && held_fields > 0) {
        search->most_pulses = ccdt_pulses_in_first_field(plan);
    }
    if (search->most_pulses > plan->most_pulses) {
        search->most_pulses = plan->most_pulses;
    }
    return 1;
}

/* The same for the fewest held fields, from so many on, that a gate pulse follows. */
CCDT_STATIC inline int ccdt_hold_at_least(struct ccdt_search *search, uint32_t held_fields) {
    const uint32_t last = held_fields + search->plan.cycle_fields;
    for (; held_fields <= last && held_fields <= search->plan.most_held_fields; held_fields++) {
        if (ccdt_hold(search, held_fields)) {
            return 1;
        }
    }
    return 0;
}

/* The fewest held fields that last beyond a time, or else the most that there can be. */
CCDT_STATIC inline uint32_t ccdt_held_until(struct ccdt_search *search, uint64_t time) {
    uint32_t low = 0;
    uint32_t high = search->plan.most_held_fields;
    search->held_fields = high;
    while (low < high) {
        const uint32_t middle = (low + high) / 2;
        if (ccdt_field_start(search, middle + 1) > time) {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    return low;
}

/* `pulse` is from 1 to the search's `most_pulses`. */
CCDT_STATIC inline void ccdt_find_pulse(const struct ccdt_search *search, uint32_t pulse,
                                        struct ccdt_pulsed_line *found) {
    const struct ccdt_plan *plan = &search->plan;
    const uint32_t wanted = plan->first_pulse_line + pulse - 1;
    uint32_t line = 0;
    found->start = 0;
    found->all_fit = 1;
    for (found->field = 0;; found->field++) {
        struct ccdt_field field;
        ccdt_find_field(search, found->field, &field);
        for (unsigned index = 0; index < field.run_count; index++) {
            struct ccdt_lines run;
            ccdt_fetch(&run, &field.runs[index], sizeof run);
            if (line + run.count > plan->first_pulse_line && run.last_pixel < plan->pulse_end) {
                found->all_fit = 0;
            }
            if (line + run.count > wanted) {
                found->start += (wanted - line) * run.pixels;
                found->last_pixel = run.last_pixel;
                return;
            }
            line += run.count;
            found->start += CCDT_CAST(uint32_t, run.count) * run.pixels;
        }
    }
}

/* When the exposure begins after so many pulses. */
CCDT_STATIC inline uint32_t ccdt_exposure_start(const struct ccdt_search *search, uint32_t pulses) {
    struct ccdt_pulsed_line line;
    if (pulses == 0) {
        return search->plan.cleared;
    }
    ccdt_find_pulse(search, pulses, &line);
    return line.start + search->plan.pulse_end;
}

/* The most pulses that leave at least `exposure` before `end`; 0 also if none do. */
CCDT_STATIC inline uint32_t ccdt_pulses_before(const struct ccdt_search *search, uint64_t end,
                                               uint64_t exposure) {
    uint32_t low = 0;
    uint32_t high = search->most_pulses;
    while (low < high) {
        const uint32_t middle = (low + high + 1) / 2;
        if (ccdt_exposure_start(search, middle) + exposure <= end) {
            low = middle;
        } else {
            high = middle - 1;
        }
    }
    return low;
}

/* Makes a schedule of the sequence that is being tried the best so far. */
CCDT_STATIC inline void ccdt_keep(struct ccdt_search *search, uint32_t pulses, uint32_t extra_end,
                                  uint64_t start, uint64_t end) {
    search->best.start = start;
    search->best.exposure = end > start ? end - start : 0;
    search->best.pulses = pulses;
    search->best.held_fields = search->held_fields;
    search->best.extra_end = extra_end;
}

/* Keeps an exposure that the gate ends, if it is nearer than the best; of two as near, the longer.
 */
CCDT_STATIC inline void ccdt_consider(struct ccdt_search *search, uint32_t pulses,
                                      uint32_t extra_end, uint32_t start) {
    const uint64_t exposure = search->gate - start;
    const uint64_t best = search->best.exposure;
    const int longer_wins = search->half_pixels >= exposure + best;
    if (best == 0 || (exposure != best && longer_wins == (exposure > best))) {
        ccdt_keep(search, pulses, extra_end, start, search->gate);
    }
}

/* An extra pulse is as wide as the line's own, and comes after it with a gap. */
CCDT_STATIC inline void ccdt_consider_extra(struct ccdt_search *search, uint32_t pulses,
                                            uint64_t asked) {
    const struct ccdt_plan *plan = &search->plan;
    const uint32_t earliest = UINT32_C(2) * plan->pulse_end - plan->pulse_start + 1;
    struct ccdt_pulsed_line line;
    ccdt_find_pulse(search, pulses, &line);
    if (earliest <= line.last_pixel) {
        const uint64_t exact = search->gate - line.start - asked;
        uint32_t end = exact > line.last_pixel ? line.last_pixel : CCDT_CAST(uint32_t, exact);
        end = end < earliest ? earliest : end;
        ccdt_consider(search, pulses, end, line.start + end);
    }
}

/* Not every field has a gate pulse, so the nearest exposure may be a whole cycle from an estimate.
 */
CCDT_STATIC inline void ccdt_search_electronic(struct ccdt_search *search) {
    const uint64_t asked = (search->half_pixels + 1) >> 1;
    const uint64_t end = search->plan.cleared + asked;
    const uint32_t reach = search->plan.cycle_fields;
    uint64_t lead = 0; /* From the start of the readout to its gate. */
    uint32_t estimate = 0;
    if (!ccdt_hold_at_least(search, 0)) {
        return;
    }
    lead = search->gate - ccdt_field_start(search, search->held_fields + 1);
    estimate = ccdt_held_until(search, end > lead ? end - lead : 0);
    for (uint32_t held = estimate > reach ? estimate - reach : 0;
         held <= estimate + reach && ccdt_hold_at_least(search, held);
         held = search->held_fields + 1) {
        const uint32_t pulses = ccdt_pulses_before(search, search->gate, asked);
        ccdt_consider(search, pulses, 0, ccdt_exposure_start(search, pulses));
        if (pulses < search->most_pulses) {
            ccdt_consider(search, pulses + 1, 0, ccdt_exposure_start(search, pulses + 1));
        }
        if (search->plan.precise && pulses > 0) {
            ccdt_consider_extra(search, pulses, asked);
        }
    }
}

/* Stores the field, line and pixel of a time before the readout's end. Gives that line's length. */
CCDT_STATIC inline uint32_t ccdt_find_position(const struct ccdt_search *search, uint64_t time,
                                               uint32_t *position) {
    struct ccdt_field field;
    struct ccdt_lines run;
    uint32_t index = 0;
    uint32_t line = 0;
    uint32_t pixel = 0;
    for (uint32_t high = ccdt_end_field(search) - 1; index < high;) {
        const uint32_t middle = (index + high + 1) / 2;
        if (ccdt_field_start(search, middle) <= time) {
            index = middle;
        } else {
            high = middle - 1;
        }
    }
    pixel = CCDT_CAST(uint32_t, time - ccdt_find_field(search, index, &field));
    for (const struct ccdt_lines *next = field.runs;; next++) {
        uint32_t lines = 0;
        ccdt_fetch(&run, next, sizeof run);
        lines = ccdt_scale(pixel, 1, 0, run.pixels);
        lines = lines < run.count ? lines : run.count;
        line += lines;
        pixel -= lines * run.pixels;
        if (lines < run.count) {
            break;
        }
    }
    position[0] = index;
    position[1] = line;
    position[2] = pixel;
    return run.pixels;
}

/* The nearest time, before `end`, at which MSHUT or the strobe can switch. */
CCDT_STATIC inline uint64_t ccdt_switch_time(const struct ccdt_search *search, uint64_t time,
                                             uint64_t end) {
    uint32_t position[3];
    const uint32_t length = ccdt_find_position(search, time, position);
    const uint32_t left = length - position[2];
    const uint32_t last = search->plan.last_switch_pixel;
    const uint32_t over = position[2] > last ? position[2] - last : 0;
    return left <= over && time + left < end ? time + left : time - over;
}

/* It holds as few fields as it can, and begins as late as lets the blades shut before the readout.
 * The sensor is cleared at least once, where there is a line for that. */
CCDT_STATIC inline void ccdt_time_blades(struct ccdt_search *search, uint64_t exposure) {
    const uint64_t delay = search->plan.shutter_delay;
    uint64_t shut = 0;
    uint64_t readout = 0;
    uint32_t start = 0;
    uint32_t held = 0;
    uint32_t pulses = 0;
    search->best.exposure = 0;
    if (!ccdt_hold_at_least(search, 0)) {
        return;
    }
    shut = ccdt_exposure_start(search, search->most_pulses > 0 ? 1 : 0) + exposure;
    held = ccdt_held_until(search, shut > delay ? shut : delay);
    while (!ccdt_hold_at_least(search, held)) {
        held--;
    }
    readout = ccdt_field_start(search, search->held_fields + 1);
    pulses = ccdt_pulses_before(search, readout - 1, exposure);
    pulses = pulses == 0 && search->most_pulses > 0 ? 1 : pulses;
    start = ccdt_exposure_start(search, pulses);
    shut = start + exposure < readout ? start + exposure : readout - 1;
    if (delay < readout) {
        shut = delay + ccdt_switch_time(search, shut > delay ? shut - delay : 0, readout - delay);
        ccdt_keep(search, pulses, 0, start, shut);
    }
}

/* The same for a full-frame sensor, whose exposure also begins by MSHUT. */
CCDT_STATIC inline void ccdt_time_full_frame(struct ccdt_search *search, uint64_t exposure) {
    const uint64_t delay = search->plan.shutter_delay;
    const uint64_t open = search->plan.cleared;
    const uint64_t shut = open + (exposure > delay ? exposure : delay + 1);
    uint64_t readout = 0;
    uint64_t close = 0;
    search->held_fields = ccdt_held_until(search, shut);
    readout = ccdt_field_start(search, search->held_fields + 1);
    if (readout > open + delay + 1) {
        close = (shut < readout ? shut : readout - 1) - delay;
        close = ccdt_switch_time(search, close, readout - delay);
    }
    ccdt_keep(search, 0, 0, open, close > open ? close + delay : 0);
}

/* MSHUT cannot switch at every pixel. An exposure that had to move gets the schedule that it would
 * have had if it had been asked for. */
CCDT_STATIC inline void ccdt_search_mechanical(struct ccdt_search *search) {
    const uint64_t asked = search->half_pixels > 0 ? (search->half_pixels + 1) >> 1 : 1;
    void (*const attempt)(struct ccdt_search *, uint64_t) =
        search->plan.full_frame ? ccdt_time_full_frame : ccdt_time_blades;
    uint64_t obtained = 0;
    attempt(search, asked);
    obtained = search->best.exposure;
    if (obtained != 0 && obtained != asked) {
        attempt(search, obtained);
        if (search->best.exposure != obtained) {
            attempt(search, asked);
        }
    }
}

/* Gives the nearest exposure, whose schedule is then the search's `best`; or 0. */
CCDT_STATIC inline uint64_t ccdt_search_once(struct ccdt_search *search, int spares_held_fields) {
    search->spares_held_fields = spares_held_fields;
    ccdt_keep(search, 0, 0, 0, 0);
    if (search->plan.mechanical) {
        ccdt_search_mechanical(search);
    } else {
        ccdt_search_electronic(search);
    }
    return search->best.exposure;
}

CCDT_STATIC inline int ccdt_pulses_in_held_field(const struct ccdt_search *search) {
    return search->best.held_fields > 0 &&
           search->best.pulses > ccdt_pulses_in_first_field(&search->plan);
}

/* Finds a schedule within a line of the exposure; for one under a line, within half a line. Of two
 * with the same exposure it prefers the one with no pulse in a held field. Returns 0 for none. */
CCDT_STATIC inline int ccdt_choose(struct ccdt_search *search, const struct ccdt_timing *timing,
                                   uint32_t microseconds) {
    const uint64_t scaled = ccdt_multiply(microseconds, 2 * timing->clock_pixels);
    const uint64_t least = ccdt_divide(scaled, timing->clock_us);
    const uint64_t most = ccdt_divide(scaled + timing->clock_us - 1, timing->clock_us);
    const uint32_t line = search->plan.longest_line;
    const uint32_t two_lines = 2 * line;
    uint64_t exposure = 0;
    search->half_pixels = least;
    search->held_fields = 0;
    exposure = ccdt_search_once(search, 0);
    if (exposure == 0 || least + two_lines < exposure << 1 || most > (exposure << 1) + two_lines ||
        (!search->plan.mechanical && least < two_lines && least + line < exposure << 1)) {
        return 0;
    }
    if (ccdt_pulses_in_held_field(search) && ccdt_search_once(search, 1) != exposure) {
        ccdt_search_once(search, 0);
    }
    search->held_fields = search->best.held_fields;
    return 1;
}

/* The strobe's edges count from the exposure's start, and their fields from `origin`. Returns 0 if
 * they do not fit. */
CCDT_STATIC inline int ccdt_place_strobe(const struct ccdt_search *search, uint32_t origin,
                                         uint32_t *operands) {
    const uint64_t start = search->best.start;
    const uint64_t end = ccdt_field_start(search, ccdt_end_field(search));
    uint64_t on = start + search->plan.strobe_on;
    uint64_t off = start + search->plan.strobe_off;
    if (off >= end) {
        return 0;
    }
    on = ccdt_switch_time(search, on, end);
    off = ccdt_switch_time(search, off, end);
    ccdt_find_position(search, on, &operands[CCDT_OPERAND_STROBE_ON_FIELD]);
    ccdt_find_position(search, off, &operands[CCDT_OPERAND_STROBE_OFF_FIELD]);
    operands[CCDT_OPERAND_STROBE_ON_FIELD] -= origin;
    operands[CCDT_OPERAND_STROBE_OFF_FIELD] -= origin;
    return on >= start && on != off &&
           operands[CCDT_OPERAND_STROBE_OFF_FIELD] <= search->plan.most_held_fields;
}

/* Fills the operands that the plan's templates have. Returns 0 if the schedule cannot be carried
 * out. */
CCDT_STATIC inline int ccdt_place(const struct ccdt_search *search,
                                  const struct ccdt_timing *timing, uint32_t *operands) {
    const struct ccdt_plan *plan = &search->plan;
    const struct ccdt_schedule *schedule = &search->best;
    const uint64_t held_start = ccdt_field_start(search, schedule->held_fields);
    struct ccdt_pulsed_line last;
    struct ccdt_field field;
    last.field = 0;
    last.all_fit = 1;
    if (schedule->pulses > 0) {
        ccdt_find_pulse(search, schedule->pulses, &last);
    }
    ccdt_find_field(search, last.field, &field);
    operands[CCDT_OPERAND_COUNT] = schedule->pulses;
    operands[CCDT_OPERAND_HELD_FIELDS] = schedule->held_fields;
    operands[CCDT_OPERAND_HELD_US] = ccdt_microseconds(timing, held_start);
    operands[CCDT_OPERAND_EXTRA_START] = operands[CCDT_OPERAND_EXTRA_END] = plan->no_extra;
    if (schedule->extra_end != 0) {
        operands[CCDT_OPERAND_EXTRA_START] =
            schedule->extra_end + plan->pulse_start - plan->pulse_end;
        operands[CCDT_OPERAND_EXTRA_END] = schedule->extra_end;
    }
    if (plan->mechanical) {
        ccdt_find_position(search, schedule->start + schedule->exposure - plan->shutter_delay,
                           &operands[CCDT_OPERAND_CLOSE_FIELD]);
    }
    return last.all_fit && plan->vsub_line < field.lines &&
           (plan->strobe_off == 0 || ccdt_place_strobe(search, last.field, operands));
}

/* Takes one picture by a plan, at this exposure, and returns when it has been read out. */
CCDT_STATIC inline CCDT_NONNULL int ccdt_take(struct ccdt_camera *camera, int plan,
                                              uint32_t microseconds) {
    const struct ccdt_timing *timing = &camera->timing;
    struct ccdt_search search;
    struct ccdt_template source;
    uint32_t operands[CCDT_OPERANDS];
    uint8_t copy[CCDT_PLAN_SIZE];
    uint32_t held = 0;
    uint32_t place = 0;
    int error = 0;
    if (!camera->started || camera->asleep || plan < 0 || plan >= timing->plan_count) {
        return CCDT_ERROR_RANGE;
    }
    ccdt_fetch(&search.plan, &timing->plans[plan], sizeof search.plan);
    if (microseconds == 0 || microseconds > search.plan.longest_us ||
        !ccdt_choose(&search, timing, microseconds) || !ccdt_place(&search, timing, operands)) {
        return CCDT_ERROR_RANGE;
    }
    held = search.best.held_fields;
    place = held - ccdt_scale(held, 1, 0, search.plan.cycle_fields) * search.plan.cycle_fields;
    ccdt_fetch(&source, &search.plan.templates[held == 0 ? 0 : 1 + place], sizeof source);
    if (source.program == CCDT_NULL) {
        return CCDT_ERROR_RANGE;
    }

    camera->still_assumed = ccdt_pulses_in_held_field(&search) != 0;
    camera->still_held_fields = CCDT_CAST(uint16_t, held);
    camera->still_us = ccdt_microseconds(timing, search.best.exposure);
    error = ccdt_remove_lines(camera);
    if (error == 0) {
        error = ccdt_play_template(&camera->bus, &source, operands, copy);
    }
    /* A plan ends in its own mode. */
    return ccdt_finish(camera, error,
                       CCDT_CAST(int, search.plan.mode) == camera->mode ? CCDT_NULL
                                                                        : camera->running.program);
}

#endif
