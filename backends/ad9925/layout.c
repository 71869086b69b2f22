/* Gives out the slots in the order of declaration, each block's copies next to it. */
#include "backends/ad9925/layout.h"

#include "compiler/codegen/slots.h"

struct planner {
    const struct lowering *lowering;
    struct layout layout;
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

bool pattern_rests(const struct pattern *pattern) {
    for (size_t pin = 0; pin < V_PIN_COUNT; pin++) {
        if (pattern->v[pin].count > 0) {
            return false;
        }
    }
    return pattern->length.value == NEVER && pattern->counter2_length.value == NEVER;
}

struct cycle layout_cycle(const struct layout *layout, const struct mode *mode) {
    struct cycle cycle = {.count = mode->fields.count};
    for (size_t place = 0; place < cycle.count; place++) {
        for (size_t slot = 0; slot < layout->fields.count; slot++) {
            if (layout->fields.items[slot].field == field_of(mode->fields.items[place])) {
                cycle.slots[place] = slot;
            }
        }
    }
    return cycle;
}

static void place_fields(struct planner *planner) {
    const struct lowering *lowering = planner->lowering;
    struct slots slots = {lowering, "fields", "fields",
                          .help = "let modes share a field, or build them as separate sheets"};
    for (size_t index = 0; index < lowering->sheet->fields.count; index++) {
        const struct field *field = lowering->sheet->fields.items[index];
        size_t slot = 0;
        if (field->heading.reached && slots_take(&slots, "field", &field->heading, &slot)) {
            LIST_PUSH(lowering->arena, planner->layout.fields, (struct field_slot){.field = field});
        }
    }
    slots_finish(&slots);
}

static struct sequence_slot *sequence_for(struct planner *planner, struct slots *slots,
                                          const struct region *region) {
    const struct line *line = line_of(region->line);
    const struct number multiplier =
        pattern_of(line->pattern) ? region->multiplier : (struct number){0};
    for (size_t index = 0; index < planner->layout.sequences.count; index++) {
        struct sequence_slot *known = planner->layout.sequences.items[index];
        if (known->line == line && known->multiplier.value == multiplier.value) {
            return known;
        }
    }
    struct sequence_slot *sequence = NEW(planner->lowering->arena, struct sequence_slot);
    *sequence = (struct sequence_slot){.line = line, .multiplier = multiplier};
    if (!slots_take(slots, "line", &line->heading, &sequence->number)) {
        sequence->number = NO_SLOT;
    }
    LIST_PUSH(planner->lowering->arena, planner->layout.sequences, sequence);
    return sequence;
}

static void place_line(struct planner *planner, struct slots *slots, const struct line *line) {
    for (size_t index = 0; index < planner->layout.fields.count; index++) {
        struct field_slot *slot = &planner->layout.fields.items[index];
        for (size_t nth = 0; nth < slot->field->regions.count; nth++) {
            const struct region *region = &slot->field->regions.items[nth];
            if (line_of(region->line) == line) {
                struct sequence_slot *sequence = sequence_for(planner, slots, region);
                sequence->swept = sequence->swept || region->sweep.value;
                slot->sequences[nth] = sequence;
            }
        }
    }
}

static void place_lines(struct planner *planner) {
    const struct sheet *sheet = planner->lowering->sheet;
    struct slots slots = {
        planner->lowering, "sequences", "sequences",
        .help = "let regions share a line: each line takes one, and another for each further "
                "multiplier that it is used with"};
    for (size_t index = 0; index < sheet->lines.count; index++) {
        if (sheet->lines.items[index]->heading.reached) {
            place_line(planner, &slots, sheet->lines.items[index]);
        }
    }
    slots_finish(&slots);
}

/* A line without pauses leaves those of its slot switched off, so it can share with any. */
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

static const struct pattern_slot *pattern_for(struct planner *planner, struct pattern_slot wanted) {
    struct arena *arena = planner->lowering->arena;
    for (size_t index = 0; index < planner->layout.patterns.count; index++) {
        struct pattern_slot *known = planner->layout.patterns.items[index];
        if (can_share(known, &wanted)) {
            known->pauses = known->pauses ? known->pauses : wanted.pauses;
            return known;
        }
    }
    wanted.number = NO_SLOT;
    struct pattern_slot *slot = arena_copy(arena, &wanted, sizeof wanted);
    LIST_PUSH(arena, planner->layout.patterns, slot);
    return slot;
}

static void place_pattern(struct planner *planner, const struct pattern *pattern) {
    const struct pattern_slot plain = {.pattern = pattern,
                                       .levels = pattern_levels(pattern),
                                       .user_kind = "pattern",
                                       .user = &pattern->heading};
    for (size_t index = 0; index < planner->layout.sequences.count; index++) {
        struct sequence_slot *sequence = planner->layout.sequences.items[index];
        if (pattern_of(sequence->line->pattern) == pattern) {
            struct pattern_slot wanted = plain;
            wanted.purpose = sequence->multiplier.value ? PURPOSE_MULTIPLIED : PURPOSE_REPEATED;
            wanted.parameter = sequence->multiplier;
            wanted.pauses = line_pauses(sequence->line);
            sequence->pattern = pattern_for(planner, wanted);
        }
    }
    for (size_t index = 0; index < planner->layout.fields.count; index++) {
        struct field_slot *slot = &planner->layout.fields.items[index];
        if (pattern_of(slot->field->gate.pattern) == pattern) {
            struct pattern_slot wanted = plain;
            wanted.purpose = PURPOSE_SECOND;
            wanted.parameter = slot->field->gate.start;
            slot->second = pattern_for(planner, wanted);
        }
    }
}

static const struct pattern_slot *rest_for(struct planner *planner, int64_t levels,
                                           const char *kind, const struct heading *user) {
    return pattern_for(planner, (struct pattern_slot){.purpose = PURPOSE_RESTING,
                                                      .levels = levels,
                                                      .user_kind = kind,
                                                      .user = user});
}

/* Neither a line's pattern nor a gate's can be switched off, so "none" takes a slot too. */
static void place_rests(struct planner *planner) {
    const struct sheet *sheet = planner->lowering->sheet;
    const int64_t resting = sheet->patterns.count ? pattern_levels(sheet->patterns.items[0]) : 0;
    for (size_t index = 0; index < planner->layout.sequences.count; index++) {
        struct sequence_slot *sequence = planner->layout.sequences.items[index];
        if (!sequence->pattern) {
            sequence->pattern = rest_for(planner, resting, "line", &sequence->line->heading);
        }
    }
    for (size_t index = 0; index < planner->layout.fields.count; index++) {
        struct field_slot *slot = &planner->layout.fields.items[index];
        const struct field *field = slot->field;
        if (field->gate.at.origin.given && !slot->second) {
            const size_t region = region_at(field, field->gate.at.value);
            slot->second = rest_for(planner, slot->sequences[region]->pattern->levels,
                                    "the gate of field", &field->heading);
        }
    }
}

/* The waveform that does not fit an ordinary slot, or NULL. */
static const struct waveform *too_busy(const struct chip *chip, const struct pattern *pattern) {
    const size_t room = v_toggle_fields(chip, 0, 0).count;
    for (size_t pin = 0; pattern && pin < V16_PIN_COUNT; pin++) {
        if (pattern->v[pin].count > room) {
            return &pattern->v[pin];
        }
    }
    return NULL;
}

/* Gives the patterns with four toggles the slots that can hold them, and marks those as taken. */
static int64_t number_busy_patterns(struct planner *planner, size_t slot_count) {
    const struct lowering *lowering = planner->lowering;
    const struct chip *chip = lowering->sheet->chip;
    int64_t taken = 0;
    size_t next = 0;
    for (size_t index = 0; index < planner->layout.patterns.count; index++) {
        struct pattern_slot *slot = planner->layout.patterns.items[index];
        const struct waveform *busy = too_busy(chip, slot->pattern);
        while (busy && next < slot_count && v_toggle_fields(chip, 0, next).count < busy->count) {
            next++;
        }
        if (busy && next < slot_count) {
            taken |= flag(next, true);
            slot->number = next++;
        } else if (busy) {
            struct diagnostic *message = report(
                lowering->diagnostics, RULE_CAPACITY, busy->toggles[busy->count - 1].span,
                "pattern '%s' needs a third slot with four toggles a pin, but the %s has two",
                slot->pattern->heading.name, chip->title);
            add_help(message, "keep V1 to V6 to three toggles each: a gate's second pattern can "
                              "take the rest");
            break;
        }
    }
    return taken;
}

static void number_patterns(struct planner *planner) {
    const struct chip *chip = planner->lowering->sheet->chip;
    const size_t slot_count = (size_t)chip_count(chip, "patterns");
    const int64_t taken = number_busy_patterns(planner, slot_count);
    struct slots slots = {
        planner->lowering, "patterns", "V patterns",
        .help = "a pattern takes a slot for each set of masks or holds, each multiplier and each "
                "start in a gate; lines and gates without a pattern share one more"};
    size_t next = 0;
    for (size_t index = 0; index < planner->layout.patterns.count; index++) {
        struct pattern_slot *slot = planner->layout.patterns.items[index];
        size_t unused = 0;
        slots_take(&slots, slot->user_kind, slot->user, &unused);
        while (next < slot_count && has_flag(taken, next)) {
            next++;
        }
        if (!too_busy(chip, slot->pattern) && next < slot_count) {
            slot->number = next++;
        }
    }
    slots_finish(&slots);
}

struct layout lay_out_slots(const struct lowering *lowering) {
    struct planner planner = {.lowering = lowering};
    place_fields(&planner);
    place_lines(&planner);
    for (size_t index = 0; index < lowering->sheet->patterns.count; index++) {
        if (lowering->sheet->patterns.items[index]->heading.reached) {
            place_pattern(&planner, lowering->sheet->patterns.items[index]);
        }
    }
    place_rests(&planner);
    number_patterns(&planner);
    return planner.layout;
}
