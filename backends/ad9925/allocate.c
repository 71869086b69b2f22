/* Allocates the AD9925's slots to a sheet's fields, lines and patterns, in the order in which
 * the sheet declares them. A block that needs several slots gets neighbouring ones. */
#include "backends/ad9925/ad9925.h"
#include "compiler/codegen/slots.h"

struct allocator {
    const struct lowering *lowering;
    struct allocation allocation;
};

const struct waveform *line_pauses(const struct line *line) {
    const struct waveform *pauses = line->hold.count > 0 ? &line->hold : &line->mask;
    return pauses->count > 0 && pattern_of(line->pattern) ? pauses : NULL;
}

int64_t pattern_levels(const struct pattern *pattern) {
    int64_t levels = 0;
    for (size_t pin = 0; pin < V_PIN_COUNT; pin++) {
        levels |= flag(pin, pattern->v[pin].initial);
    }
    return levels;
}

bool toggles_from(const struct pattern *pattern, size_t first_pin) {
    bool toggles = false;
    for (size_t pin = first_pin; pattern && pin < V_PIN_COUNT; pin++) {
        toggles |= pattern->v[pin].count > 0;
    }
    return toggles;
}

bool pattern_rests(const struct pattern *pattern) {
    return !toggles_from(pattern, 0) && pattern->length.value == NEVER &&
           pattern->counter2_length.value == NEVER;
}

struct slot_cycle cycle_of_mode(const struct allocation *allocation, const struct mode *mode) {
    struct slot_cycle cycle = {.count = mode->fields.count};
    for (size_t place = 0; place < cycle.count; place++) {
        for (size_t slot = 0; slot < allocation->fields.count; slot++) {
            if (allocation->fields.items[slot].field == field_of(mode->fields.items[place])) {
                cycle.slots[place] = slot;
            }
        }
    }
    return cycle;
}

static void place_fields(struct allocator *allocator) {
    const struct lowering *lowering = allocator->lowering;
    struct slots slots = {lowering, "fields", "fields",
                          .help = "let modes share a field, or build them as separate sheets"};
    for (size_t index = 0; index < lowering->sheet->fields.count; index++) {
        const struct field *field = lowering->sheet->fields.items[index];
        size_t slot = 0;
        if (field->heading.reached && slots_take(&slots, "field", &field->heading, &slot)) {
            LIST_PUSH(lowering->arena, allocator->allocation.fields,
                      (struct field_slot){.field = field});
        }
    }
    slots_finish(&slots);
}

static struct sequence_slot *sequence_for(struct allocator *allocator, struct slots *slots,
                                          const struct region *region) {
    const struct line *line = line_of(region->line);
    const struct number multiplier =
        pattern_of(line->pattern) ? region->multiplier : (struct number){0};
    for (size_t index = 0; index < allocator->allocation.sequences.count; index++) {
        struct sequence_slot *known = allocator->allocation.sequences.items[index];
        if (known->line == line && known->multiplier.value == multiplier.value &&
            known->repeat.value == region->repeat.value) {
            return known;
        }
    }
    struct sequence_slot *sequence = NEW(allocator->lowering->arena, struct sequence_slot);
    *sequence =
        (struct sequence_slot){.line = line, .multiplier = multiplier, .repeat = region->repeat};
    if (!slots_take(slots, "line", &line->heading, &sequence->number)) {
        sequence->number = NO_SLOT;
    }
    LIST_PUSH(allocator->lowering->arena, allocator->allocation.sequences, sequence);
    return sequence;
}

static void place_line(struct allocator *allocator, struct slots *slots, const struct line *line) {
    for (size_t index = 0; index < allocator->allocation.fields.count; index++) {
        struct field_slot *slot = &allocator->allocation.fields.items[index];
        for (size_t nth = 0; nth < slot->field->regions.count; nth++) {
            const struct region *region = &slot->field->regions.items[nth];
            if (line_of(region->line) == line) {
                struct sequence_slot *sequence = sequence_for(allocator, slots, region);
                sequence->swept = sequence->swept || region->sweep.value;
                slot->sequences[nth] = sequence;
            }
        }
    }
}

static void place_lines(struct allocator *allocator) {
    const struct sheet *sheet = allocator->lowering->sheet;
    struct slots slots = {
        allocator->lowering, "sequences", "sequences",
        .help = "let regions share a line: each line takes one, and another for each further "
                "multiplier, or count of swept rows, that it is used with"};
    for (size_t index = 0; index < sheet->lines.count; index++) {
        if (sheet->lines.items[index]->heading.reached) {
            place_line(allocator, &slots, sheet->lines.items[index]);
        }
    }
    slots_finish(&slots);
}

/* A line without masks or holds switches off those of its slot, so it can share a slot with any
 * line. */
static bool can_share(const struct pattern_slot *known, const struct pattern_slot *wanted) {
    if (wanted->purpose == PURPOSE_RESTING) {
        const bool rests = known->purpose == PURPOSE_RESTING ||
                           (known->purpose == PURPOSE_REPEATED && pattern_rests(known->pattern));
        return rests && known->levels == wanted->levels;
    }
    return known->pattern == wanted->pattern && known->purpose == wanted->purpose &&
           known->parameter.value == wanted->parameter.value &&
           (!known->pauses || !wanted->pauses || waveform_equal(known->pauses, wanted->pauses));
}

static const struct pattern_slot *pattern_for(struct allocator *allocator,
                                              struct pattern_slot wanted) {
    struct arena *arena = allocator->lowering->arena;
    for (size_t index = 0; index < allocator->allocation.patterns.count; index++) {
        struct pattern_slot *known = allocator->allocation.patterns.items[index];
        if (can_share(known, &wanted)) {
            known->pauses = known->pauses ? known->pauses : wanted.pauses;
            return known;
        }
    }
    wanted.number = NO_SLOT;
    struct pattern_slot *slot = arena_copy(arena, &wanted, sizeof wanted);
    LIST_PUSH(arena, allocator->allocation.patterns, slot);
    return slot;
}

static void place_pattern(struct allocator *allocator, const struct pattern *pattern) {
    const struct pattern_slot plain = {.pattern = pattern,
                                       .levels = pattern_levels(pattern),
                                       .user_kind = "pattern",
                                       .user = &pattern->heading};
    for (size_t index = 0; index < allocator->allocation.sequences.count; index++) {
        struct sequence_slot *sequence = allocator->allocation.sequences.items[index];
        if (pattern_of(sequence->line->pattern) == pattern) {
            struct pattern_slot wanted = plain;
            wanted.purpose = sequence->multiplier.value ? PURPOSE_MULTIPLIED : PURPOSE_REPEATED;
            wanted.parameter = sequence->multiplier;
            wanted.pauses = line_pauses(sequence->line);
            sequence->pattern = pattern_for(allocator, wanted);
        }
    }
    for (size_t index = 0; index < allocator->allocation.fields.count; index++) {
        struct field_slot *slot = &allocator->allocation.fields.items[index];
        if (pattern_of(slot->field->gate.pattern) == pattern) {
            struct pattern_slot wanted = plain;
            wanted.purpose = PURPOSE_SECOND;
            wanted.parameter = slot->field->gate.start;
            slot->second = pattern_for(allocator, wanted);
        }
    }
}

static const struct pattern_slot *rest_for(struct allocator *allocator, int64_t levels,
                                           const char *kind, const struct heading *user) {
    return pattern_for(allocator, (struct pattern_slot){.purpose = PURPOSE_RESTING,
                                                        .levels = levels,
                                                        .user_kind = kind,
                                                        .user = user});
}

/* Neither a line's pattern nor a gate's can be switched off, so "none" takes a slot too. */
static void place_rests(struct allocator *allocator) {
    const struct sheet *sheet = allocator->lowering->sheet;
    const int64_t resting = sheet->patterns.count ? pattern_levels(sheet->patterns.items[0]) : 0;
    for (size_t index = 0; index < allocator->allocation.sequences.count; index++) {
        struct sequence_slot *sequence = allocator->allocation.sequences.items[index];
        if (!sequence->pattern) {
            sequence->pattern = rest_for(allocator, resting, "line", &sequence->line->heading);
        }
    }
    for (size_t index = 0; index < allocator->allocation.fields.count; index++) {
        struct field_slot *slot = &allocator->allocation.fields.items[index];
        const struct field *field = slot->field;
        if (field->gate.at.origin.given && !slot->second) {
            const size_t region = region_at(field, field->gate.at.value);
            slot->second = rest_for(allocator, slot->sequences[region]->pattern->levels,
                                    "the gate of field", &field->heading);
        }
    }
}

/* The first of V1 to V6 with more toggles than an ordinary slot holds, or NULL. */
static const struct waveform *pin_with_four_toggles(const struct chip *chip,
                                                    const struct pattern *pattern) {
    const size_t room = v_toggle_fields(chip, 0, 0).count;
    for (size_t pin = 0; pattern && pin < V16_PIN_COUNT; pin++) {
        if (pattern->v[pin].count > room) {
            return &pattern->v[pin];
        }
    }
    return NULL;
}

/* Gives the patterns with four toggles the slots that can hold them, and marks those as taken. */
static int64_t number_four_toggle_patterns(struct allocator *allocator, size_t slot_count) {
    const struct lowering *lowering = allocator->lowering;
    const struct chip *chip = lowering->sheet->chip;
    int64_t taken = 0;
    size_t next = 0;
    for (size_t index = 0; index < allocator->allocation.patterns.count; index++) {
        struct pattern_slot *slot = allocator->allocation.patterns.items[index];
        const struct waveform *four_toggles = pin_with_four_toggles(chip, slot->pattern);
        while (four_toggles && next < slot_count &&
               v_toggle_fields(chip, 0, next).count < four_toggles->count) {
            next++;
        }
        if (four_toggles && next < slot_count) {
            taken |= flag(next, true);
            slot->number = next++;
        } else if (four_toggles) {
            struct diagnostic *message = report(
                lowering->diagnostics, RULE_CAPACITY,
                four_toggles->toggles[four_toggles->count - 1].span,
                "pattern '%s' needs a third slot with four toggles a pin, but the %s has two",
                slot->pattern->heading.name, chip->title);
            add_help(message, "keep V1 to V6 to three toggles each: a gate's second pattern can "
                              "take the rest");
            break;
        }
    }
    return taken;
}

static void number_patterns(struct allocator *allocator) {
    const struct chip *chip = allocator->lowering->sheet->chip;
    const size_t slot_count = (size_t)chip_count(chip, "patterns");
    const int64_t taken = number_four_toggle_patterns(allocator, slot_count);
    struct slots slots = {
        allocator->lowering, "patterns", "V patterns",
        .help = "a pattern takes a slot for each set of masks or holds, each multiplier and each "
                "start in a gate; lines and gates without a pattern share one more"};
    size_t next = 0;
    for (size_t index = 0; index < allocator->allocation.patterns.count; index++) {
        struct pattern_slot *slot = allocator->allocation.patterns.items[index];
        size_t unused = 0;
        slots_take(&slots, slot->user_kind, slot->user, &unused);
        while (next < slot_count && has_flag(taken, next)) {
            next++;
        }
        if (!pin_with_four_toggles(chip, slot->pattern) && next < slot_count) {
            slot->number = next++;
        }
    }
    slots_finish(&slots);
}

struct allocation allocate_slots(const struct lowering *lowering) {
    struct allocator allocator = {.lowering = lowering};
    place_fields(&allocator);
    place_lines(&allocator);
    for (size_t index = 0; index < lowering->sheet->patterns.count; index++) {
        if (lowering->sheet->patterns.items[index]->heading.reached) {
            place_pattern(&allocator, lowering->sheet->patterns.items[index]);
        }
    }
    avoid_zero_toggles(lowering, &allocator.allocation);
    place_rests(&allocator);
    number_patterns(&allocator);
    return allocator.allocation;
}
