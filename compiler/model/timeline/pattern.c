/* Plays a pattern's toggles as the chip's counters do. */
#include "compiler/model/timeline/pattern.h"

#include "compiler/model/timeline/trace.h"

static const struct waveform no_ranges = {0};

/* The counter that plays a waveform. A hold stops it, and a mask hides the toggles that it meets;
 * both stand at the same pixels of every line, in a sweep too. */
struct counter {
    int64_t start;
    int64_t period;
    int64_t repeat;
    const struct waveform *hold;
    const struct waveform *mask;
    int64_t line_length;
    int64_t line_count;
    int64_t duration;
};

static int64_t range_width(const struct waveform *ranges, size_t index) {
    return max(ranges->toggles[index + 1].at - ranges->toggles[index].at, 0);
}

/* The pixel at which the counter reaches `count`; false if a mask covers it. */
static bool place_count(const struct counter *counter, int64_t count, int64_t *place) {
    *place = count;
    if (counter->hold->count == 0 && counter->mask->count == 0) {
        return true;
    }
    int64_t counts_a_line = counter->line_length;
    for (size_t index = 0; index + 1 < counter->hold->count; index += 2) {
        counts_a_line -= range_width(counter->hold, index);
    }
    counts_a_line = max(counts_a_line, 1);
    int64_t line = min(count / counts_a_line, counter->line_count - 1);
    int64_t pixel = count - line * counts_a_line;
    for (size_t index = 0; index + 1 < counter->hold->count; index += 2) {
        pixel += pixel >= counter->hold->toggles[index].at ? range_width(counter->hold, index) : 0;
    }
    *place = line * counter->line_length + pixel;
    const struct toggle *mask = counter->mask->toggles;
    for (size_t index = 0; index + 1 < counter->mask->count; index += 2) {
        if (pixel >= mask[index].at && pixel < mask[index + 1].at) {
            return false;
        }
    }
    return true;
}

/* The repetitions that begin in time, and one more, from which the checks see that the rest do not.
 */
static size_t repetitions_shown(const struct counter *counter) {
    int64_t room = max(counter->duration - counter->start, 0);
    int64_t in_time = (room + counter->period - 1) / counter->period;
    return (size_t)max(min(min(counter->repeat, in_time + 1), UINT16_MAX), 0);
}

static size_t most_edges(const struct counter *counter, const struct waveform *waveform) {
    bool may_jump = waveform->count % 2 == 1 || counter->mask->count > 0;
    return waveform->count == 0 ? 0 : repetitions_shown(counter) * (waveform->count + may_jump);
}

static void play(struct draft *draft, const struct counter *counter,
                 const struct waveform *waveform) {
    size_t repetitions = waveform->count == 0 ? 0 : repetitions_shown(counter);
    for (size_t repetition = 0; repetition < repetitions; repetition++) {
        int64_t start = counter->start + (int64_t)repetition * counter->period;
        struct edge jump = {
            .span = waveform->origin.span, .repetition = (uint16_t)repetition, .is_jump = true};
        if (draft->level != waveform->initial && place_count(counter, start, &jump.pixel)) {
            draft_flip(draft, jump);
        }
        for (size_t index = 0; index < waveform->count; index++) {
            const struct toggle *toggle = &waveform->toggles[index];
            struct edge edge = {.span = toggle->span, .repetition = (uint16_t)repetition};
            if (place_count(counter, start + toggle->at, &edge.pixel)) {
                draft_flip(draft, edge);
            }
        }
    }
}

static struct counter pin_counter(const struct pattern_use *use, const struct pattern *pattern,
                                  const struct v_pin *pin) {
    const struct line *line = use->line;
    bool second = pin->on_second_counter;
    return (struct counter){
        .start = second ? line->counter2_start.value : line->start.value,
        .period = max(second ? pattern->counter2_length.value : pattern->length.value, 1),
        .repeat = second ? use->counter2_repeat : use->repeat,
        .hold = second && !line->counter2_hold.value ? &no_ranges : &line->hold,
        .mask = second ? &no_ranges : &line->mask,
        .line_length = line->length.value,
        .line_count = use->line_count,
        .duration = use->duration};
}

struct pattern_use pattern_use_of(const struct region *region, enum parity parity,
                                  int64_t line_count, int64_t duration) {
    const struct line *line = line_of(region->line);
    int64_t most = region->multiplier.value > 0 ? 1 : INT64_MAX;
    return (struct pattern_use){
        .line = line,
        .repeat = min(line_repeat(line, &region->repeat, parity, false)->value, most),
        .counter2_repeat = min(line_repeat(line, &region->repeat, parity, true)->value, most),
        .line_count = line_count,
        .duration = duration};
}

static bool same_counter(const struct counter *left, const struct counter *right) {
    return left->start == right->start && left->repeat == right->repeat &&
           (left->period == right->period || left->repeat <= 1) &&
           waveform_equal(left->hold, right->hold) && waveform_equal(left->mask, right->mask) &&
           left->line_length == right->line_length && left->line_count == right->line_count &&
           left->duration == right->duration;
}

bool pattern_uses_match(const struct pins *pins, const struct pattern_use *left,
                        const struct pattern_use *right) {
    const struct pattern *one = pattern_of(left->line->pattern);
    const struct pattern *other = pattern_of(right->line->pattern);
    bool match = one != NULL && other != NULL;
    for (size_t pin = 0; match && pin < pins->v_count; pin++) {
        struct counter counters[] = {pin_counter(left, one, &pins->v[pin]),
                                     pin_counter(right, other, &pins->v[pin])};
        match = waveform_equal(&one->v[pin], &other->v[pin]) &&
                (one->v[pin].count == 0 || same_counter(&counters[0], &counters[1]));
    }
    return match;
}

bool repeats_evenly(const struct sheet *sheet, const struct pattern_use *use) {
    const struct line *line = use->line;
    const struct pattern *pattern = pattern_of(line->pattern);
    bool evenly = pattern && use->repeat <= UINT16_MAX && line->hold.count == 0 &&
                  line->mask.count == 0 && pattern->length.value > 0 &&
                  line->start.value + (use->repeat - 1) * pattern->length.value < use->duration;
    for (size_t pin = 0; evenly && pin < sheet->chip->pins.v_count; pin++) {
        evenly = !sheet->chip->pins.v[pin].on_second_counter || pattern->v[pin].count == 0;
    }
    return evenly;
}

void unfold_pattern(struct arena *arena, const struct sheet *sheet, const struct pattern_use *use,
                    struct trace *pins) {
    const struct pattern *pattern = pattern_of(use->line->pattern);
    for (size_t pin = 0; pin < sheet->chip->pins.v_count; pin++) {
        if (pattern == NULL) {
            pins[pin] = (struct trace){.initial = resting_level(sheet, pin)};
            continue;
        }
        const struct waveform *waveform = &pattern->v[pin];
        struct counter counter = pin_counter(use, pattern, &sheet->chip->pins.v[pin]);
        struct draft draft = draft_begin(arena, waveform->initial, most_edges(&counter, waveform));
        play(&draft, &counter, waveform);
        pins[pin] = draft.trace;
    }
}

/* Whether a pin has to jump to `level` at `start`: it is elsewhere, and has no edge left that
 * comes before `end`. */
static bool jumps_at(struct trace own, bool level, int64_t start, int64_t end) {
    bool before = own.initial;
    for (size_t index = 0; index < own.count; index++) {
        int64_t pixel = own.edges[index].pixel;
        if (pixel >= start && pixel < end) {
            return false;
        }
        before = before != (pixel < start);
    }
    return before != level;
}

void add_second_pattern(struct arena *arena, const struct gate *gate, int64_t origin,
                        int64_t length, struct trace *pins, size_t count) {
    const struct pattern *pattern = pattern_of(gate->pattern);
    int64_t start = origin + gate->start.value;
    for (size_t pin = 0; pattern != NULL && pin < count; pin++) {
        const struct waveform *waveform = &pattern->v[pin];
        struct draft draft = draft_begin(arena, waveform->initial, waveform->count + 1);
        if (jumps_at(pins[pin], waveform->initial, start, origin + length)) {
            struct span span = span_or(waveform->origin.span, gate->pattern.origin.span);
            draft_flip(&draft, (struct edge){
                                   .pixel = start, .span = span, .is_jump = true, .second = true});
        }
        for (size_t index = 0; index < waveform->count; index++) {
            const struct toggle *toggle = &waveform->toggles[index];
            draft_flip(
                &draft,
                (struct edge){.pixel = start + toggle->at, .span = toggle->span, .second = true});
        }
        pins[pin] = trace_merge(arena, pins[pin], draft.trace);
    }
}

/* One polarity serves every LM pattern, so a line that has none rests as the others do. */
static bool memory_resting_level(const struct sheet *sheet) {
    for (size_t index = 0; index < sheet->memories.count; index++) {
        if (sheet->memories.items[index]->heading.reached) {
            return sheet->memories.items[index]->lm.initial;
        }
    }
    return false;
}

static size_t memory_start_count(const struct line *line) {
    return line->memory_start.count > 0 ? line->memory_start.count : 1;
}

static struct number memory_start(const struct line *line, size_t index) {
    return line->memory_start.count > 0 ? line->memory_start.items[index]
                                        : (struct number){.origin = line->memory.origin};
}

struct trace unfold_memory(struct arena *arena, const struct sheet *sheet,
                           const struct line *line) {
    const struct memory *memory = memory_of(line->memory);
    if (memory == NULL) {
        return (struct trace){.initial = memory_resting_level(sheet)};
    }
    struct counter counter = {.period = max(memory->length.value, 1),
                              .repeat = line->memory_repeat.value,
                              .hold = &no_ranges,
                              .mask = &no_ranges,
                              .duration = line->length.value};
    size_t starts = memory_start_count(line);
    struct draft draft =
        draft_begin(arena, memory->lm.initial, starts * most_edges(&counter, &memory->lm));
    for (size_t index = 0; index < starts; index++) {
        counter.start = memory_start(line, index).value;
        play(&draft, &counter, &memory->lm);
    }
    return draft.trace;
}

struct trace unfold_special_h(struct arena *arena, const struct line *line) {
    const struct memory *memory = memory_of(line->memory);
    if (memory == NULL || !line->special_h.value) {
        return (struct trace){0};
    }
    int64_t begin = memory->special_start.value;
    int64_t end = line->memory_repeat.value * memory->length.value;
    struct draft draft = draft_begin(arena, false, 2 * memory_start_count(line));
    for (size_t index = 0; begin < end && index < memory_start_count(line); index++) {
        struct number start = memory_start(line, index);
        struct span span = span_or(memory->special_start.origin.span, start.origin.span);
        draft_flip(&draft, (struct edge){.pixel = start.value + begin, .span = span});
        draft_flip(&draft, (struct edge){.pixel = start.value + end, .span = start.origin.span});
    }
    return draft.trace;
}
