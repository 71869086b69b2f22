/* The chip may ignore a V toggle at pixel 0 of a pattern. This rewrites a pattern's slot so that
 * its pins do the same without one, in either of two ways:
 *
 * - A pattern that starts with its line begins such a pin at the other level.
 * - One that starts later starts a pixel earlier still, and has every toggle a pixel later. */
#include "backends/ad9925/ad9925.h"

/* How the lines that run a slot use one of its two counters. */
struct counter_use {
    bool starts_at_once; /* In every such line, so its start levels never show by themselves. */
    bool starts_late;    /* In every such line. */
    bool repeats;        /* In any. */
};

/* A second pattern leaves a pin alone while the line's own has a toggle to come, even one at 0.
 * This gives the earliest start of one that may run beside a sequence, or NEVER. */
static int64_t earliest_second_start(const struct allocation *allocation,
                                     const struct sequence_slot *sequence) {
    int64_t earliest = NEVER;
    for (size_t index = 0; index < allocation->fields.count; index++) {
        const struct field_slot *slot = &allocation->fields.items[index];
        const struct gate *gate = &slot->field->gate;
        if (gate->pattern.target &&
            (slot->sequences[region_at(slot->field, gate->at.value)] == sequence ||
             (gate->again.origin.given &&
              slot->sequences[region_at(slot->field, gate->again.value)] == sequence))) {
            earliest = min(earliest, gate->start.value);
        }
    }
    return earliest;
}

static struct counter_use use_of(const struct allocation *allocation,
                                 const struct pattern_slot *slot, bool of_v78) {
    struct counter_use use = {.starts_at_once = true,
                              .starts_late = slot->purpose == PURPOSE_REPEATED};
    for (size_t index = 0; index < allocation->sequences.count; index++) {
        const struct sequence_slot *sequence = allocation->sequences.items[index];
        const struct line *line = sequence->line;
        if (sequence->pattern != slot) {
            continue;
        }
        const int64_t start = (of_v78 ? line->counter2_start : line->start).value;
        const int64_t odd = line_repeat(line, &sequence->repeat, ODD, of_v78)->value;
        const int64_t even = line_repeat(line, &sequence->repeat, EVEN, of_v78)->value;
        /* A mask hides toggles and returns to the start levels alike, so neither may move. */
        const bool is_masked = line->mask.count > 0;
        const bool is_held = line->hold.count > 0 && line->hold.toggles[0].at == 0;
        const int64_t second = earliest_second_start(allocation, sequence);
        const bool meets_second = second == 0 || (second < NEVER && max(odd, even) > 1);
        use.starts_at_once &=
            start == 0 && min(odd, even) > 0 && !is_masked && !is_held && !meets_second;
        use.starts_late &= start > 0 && !is_masked;
        use.repeats |= max(odd, even) > 1;
    }
    return use;
}

static bool toggles_at_zero(const struct waveform *pin) {
    return pin->count > 0 && pin->toggles[0].at == 0;
}

/* A pin that ends at another level returns as the next repetition begins, which would move. */
static bool can_delay(const struct waveform *pin, int64_t length, bool repeats) {
    return pin->count == 0 || (pin->toggles[pin->count - 1].at + 1 < min(length, NEVER) &&
                               !(repeats && pin->count % 2 == 1));
}

/* Gives the pixels by which the counter must then start earlier. */
static int64_t rewrite_pins(struct arena *arena, struct waveform *pins, size_t count,
                            int64_t *length, struct counter_use use) {
    /* A pattern that runs once can grow by that pixel, and so end where it did. */
    const int64_t new_length = *length + (!use.repeats && *length < NEVER);
    bool is_needed = false;
    bool delays = use.starts_late;
    for (size_t pin = 0; pin < count; pin++) {
        is_needed |= toggles_at_zero(&pins[pin]);
        delays &= can_delay(&pins[pin], new_length, use.repeats);
    }
    delays &= is_needed;
    *length = delays ? new_length : *length;
    for (struct waveform *pin = pins; pin < pins + count; pin++) {
        if (delays) {
            *pin = waveform_delayed(arena, pin, 1);
        } else if (use.starts_at_once && toggles_at_zero(pin)) {
            pin->initial = !pin->initial;
            pin->toggles++;
            pin->count--;
        }
    }
    return delays;
}

void avoid_zero_toggles(const struct lowering *lowering, const struct allocation *allocation) {
    /* A `registers` block counts on the slots being as the sheet wrote them. */
    if (lowering->sheet->overrides.count > 0) {
        return;
    }
    for (size_t index = 0; index < allocation->patterns.count; index++) {
        struct pattern_slot *slot = allocation->patterns.items[index];
        struct pattern *copy = arena_copy(lowering->arena, slot->pattern, sizeof *copy);
        slot->lead = rewrite_pins(lowering->arena, copy->v, V16_PIN_COUNT, &copy->length.value,
                                  use_of(allocation, slot, false));
        slot->v78_lead =
            rewrite_pins(lowering->arena, copy->v + V16_PIN_COUNT, V_PIN_COUNT - V16_PIN_COUNT,
                         &copy->counter2_length.value, use_of(allocation, slot, true));
        /* A second pattern without toggles stands for none. */
        if (slot->purpose != PURPOSE_SECOND || toggles_from(copy, 0)) {
            slot->pattern = copy;
            slot->levels = pattern_levels(copy);
        }
    }
}
