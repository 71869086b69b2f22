/* The AD9937's line memory (Table XV): two patterns, one polarity, and two starts for each mode. */
#include "backends/ad9937/ad9937.h"

#include "compiler/model/sheet/schema.h"

enum { MEMORY_STARTS = 2 };

static struct toggle_fields pulse_fields(size_t slot) {
    return (struct toggle_fields){.first = FIELD("LMTOG#_#", 1, slot), .count = PULSE_TOGGLES};
}

static struct toggle_fields start_fields(size_t bank) {
    return (struct toggle_fields){.first = IN_BANK(bank, "LMSTART#", 0), .count = MEMORY_STARTS};
}

const struct memory *ad9937_running_memory(const struct line *line) {
    return line->memory_repeat.value > 0 ? memory_of(line->memory) : NULL;
}

static void lower_polarity(const struct lowering *lowering) {
    const struct memory *first = NULL;
    for (size_t index = 0; index < lowering->sheet->memories.count; index++) {
        const struct memory *memory = lowering->sheet->memories.items[index];
        if (!memory->heading.reached) {
            continue;
        }
        first = first ? first : memory;
        if (memory->lm.initial != first->lm.initial) {
            struct diagnostic *error = refuse_difference(
                lowering, memory->lm.origin.span, first->lm.origin.span, "resting level for LM",
                format_string(lowering->arena, "memory '%s'", first->heading.name));
            add_help(error, "make LM pulse %s in both", first->lm.initial ? "low" : "high");
        }
    }
    registers_set(lowering->configuration->base, NAMED("LM_INVERT"), first && first->lm.initial,
                  first ? first->lm.origin.span : NO_SPAN);
}

/* As toggles, which the registers treat alike. A line that gives no start begins at pixel 0. */
static struct waveform starts_of(struct arena *arena, const struct line *line) {
    const struct number_list *starts = &line->memory_start;
    const struct span span = span_or(starts->origin.span, line->memory.origin.span);
    struct toggle *toggles = NEW_ARRAY(arena, struct toggle, starts->count + 1);
    toggles[0].span = span;
    for (size_t index = 0; index < starts->count; index++) {
        toggles[index].at = starts->items[index].value;
        toggles[index].span = starts->items[index].origin.span;
    }
    return (struct waveform){
        .origin.span = span, .toggles = toggles, .count = starts->count > 0 ? starts->count : 1};
}

/* There is one counter, so the second run would cut the first short. */
static void check_runs_apart(const struct lowering *lowering, const struct line *line,
                             const struct waveform *starts) {
    const int64_t run = line->memory_repeat.value * memory_of(line->memory)->length.value;
    const int64_t end = starts->toggles[0].at + run;
    if (starts->count > 1 && starts->toggles[1].at < end) {
        struct diagnostic *error =
            report(lowering->diagnostics, RULE_TOGGLE_ORDER, starts->toggles[1].span,
                   "the line memory starts again at pixel %" PRId64 ", but in line '%s' its first "
                   "run lasts until %" PRId64,
                   starts->toggles[1].at, line->heading.name, end);
        add_help(error, "start it at %" PRId64 " or later, or shorten the first run", end);
    }
}

static void lower_starts(const struct lowering *lowering, const struct bank *bank) {
    const struct line *first = NULL;
    struct waveform shared = {0};
    for (size_t region = 0; region < bank->field->regions.count; region++) {
        const struct line *line = bank->lines[region];
        if (!ad9937_running_memory(line)) {
            continue;
        }
        const struct waveform starts = starts_of(lowering->arena, line);
        check_runs_apart(lowering, line, &starts);
        if (!first) {
            first = line;
            shared = starts;
        } else if (!waveform_equal(&starts, &shared)) {
            struct diagnostic *error =
                refuse_difference(lowering, starts.origin.span, shared.origin.span,
                                  "`memory_start` for a whole field",
                                  format_string(lowering->arena, "line '%s'", first->heading.name));
            add_help(error, "give both lines the same starts; a second memory can delay its pulse");
        }
    }
    const struct toggle_fields fields = start_fields(bank->index);
    lower_toggles(lowering, lowering->configuration->base, &fields, &shared);
}

static void write_slot(const struct lowering *lowering, size_t slot, const struct memory *memory) {
    struct registers *base = lowering->configuration->base;
    const struct toggle_fields fields = pulse_fields(slot);
    ad9937_lower_length(base, FIELD("LMLEN#", slot), memory->length);
    ad9937_lower_counted(lowering, &fields, &memory->lm, memory->length);
    registers_set(base, FIELD("SPHSTART#", slot), memory->special_start.value,
                  memory->special_start.origin.span);
}

static bool runs_memory(const struct banks *banks, const struct memory *memory) {
    bool runs = false;
    for (size_t index = 0; index < banks->count * REGION_COUNT; index++) {
        const struct line *line = banks->items[index / REGION_COUNT].lines[index % REGION_COUNT];
        runs = runs || ad9937_running_memory(line) == memory;
    }
    return runs;
}

static void lower_regions(const struct lowering *lowering, const struct bank *bank,
                          const struct memory *second) {
    struct registers *base = lowering->configuration->base;
    for (size_t region = 0; region < REGION_COUNT; region++) {
        const struct line *line = bank->lines[region];
        const struct memory *memory = ad9937_running_memory(line);
        registers_set(base, IN_BANK(bank->index, "LMPATSEL#", region), memory && memory == second,
                      line->memory.origin.span);
        registers_set(base, IN_BANK(bank->index, "LMREP#", region),
                      memory ? line->memory_repeat.value : 0, line->memory_repeat.origin.span);
    }
}

void ad9937_lower_memories(const struct lowering *lowering, const struct banks *banks) {
    struct slots slots = {.lowering = lowering,
                          .limit = "memories",
                          .name = "line-memory patterns",
                          .help = "let more lines share a memory"};
    const struct memory *placed[MEMORY_SLOTS] = {0};
    for (size_t index = 0; index < lowering->sheet->memories.count; index++) {
        const struct memory *memory = lowering->sheet->memories.items[index];
        size_t slot = 0;
        if (runs_memory(banks, memory) && slots_take(&slots, "memory", &memory->heading, &slot)) {
            write_slot(lowering, slot, memory);
            placed[slot] = memory;
        }
    }
    slots_finish(&slots);
    lower_polarity(lowering);
    for (size_t index = 0; index < banks->count; index++) {
        lower_starts(lowering, &banks->items[index]);
        lower_regions(lowering, &banks->items[index], placed[1]);
    }
}

static struct waveform lift_starts(const struct reading *reading, size_t bank) {
    const struct toggle_fields fields = start_fields(bank);
    return lift_toggles(reading->lifting->arena, reading->registers, &fields, false);
}

/* The slot that a region runs, or MEMORY_SLOTS if it runs none. */
static size_t running_slot(const struct reading *reading, struct region_place place) {
    const struct registers *registers = reading->registers;
    if (registers_get(registers, IN_BANK(place.bank, "LMREP#", place.region)) == 0 ||
        lift_starts(reading, place.bank).count == 0) {
        return MEMORY_SLOTS;
    }
    return (size_t)registers_get(registers, IN_BANK(place.bank, "LMPATSEL#", place.region));
}

static struct memory *lift_slot(const struct reading *reading, size_t slot, bool rests_high) {
    struct arena *arena = reading->lifting->arena;
    const struct number length = ad9937_lift_length(reading->registers, FIELD("LMLEN#", slot));
    struct memory *memory =
        sheet_add_block(arena, reading->lifting->sheet, &memory_schema,
                        format_string(arena, "memory%zu", slot), length.origin.span);
    const struct toggle_fields fields = pulse_fields(slot);
    memory->length = length;
    memory->lm = ad9937_lift_counted(reading, &fields, rests_high, length.value);
    memory->special_start = lift_number(reading->registers, FIELD("SPHSTART#", slot));
    return memory;
}

void ad9937_lift_memories(struct reading *reading, const bool lifted[BANK_COUNT]) {
    struct sheet *sheet = reading->lifting->sheet;
    const struct number inverted = lift_number(reading->registers, NAMED("LM_INVERT"));
    for (size_t slot = 0; slot < MEMORY_SLOTS; slot++) {
        for (size_t index = 0; index < ALL_REGIONS && !reading->memories[slot]; index++) {
            const struct region_place place = {index / REGION_COUNT, index % REGION_COUNT};
            if (lifted[place.bank] && ad9937_region_is_used(reading->registers, place) &&
                running_slot(reading, place) == slot) {
                reading->memories[slot] = lift_slot(reading, slot, inverted.value);
            }
        }
    }
    /* Only a memory can say that LM rests high, so one that never runs is made to say it. */
    if (inverted.value && sheet->memories.count == 0) {
        reading->idle_memory = sheet_add_block(reading->lifting->arena, sheet, &memory_schema,
                                               "memory_idle", inverted.origin.span);
        reading->idle_memory->lm = (struct waveform){.origin = inverted.origin, .initial = true};
    }
}

void ad9937_lift_line_memory(const struct reading *reading, struct region_place place,
                             struct line *line) {
    const size_t slot = running_slot(reading, place);
    if (reading->idle_memory) {
        line->memory = reference_to(&reading->idle_memory->heading, line->heading.span);
        line->memory_repeat = number_at(0, line->heading.span);
    }
    if (slot == MEMORY_SLOTS) {
        return;
    }
    const struct waveform starts = lift_starts(reading, place.bank);
    struct number *items = NEW_ARRAY(reading->lifting->arena, struct number, starts.count);
    for (size_t index = 0; index < starts.count; index++) {
        items[index] = number_at(starts.toggles[index].at, starts.toggles[index].span);
    }
    line->memory = reference_to(&reading->memories[slot]->heading, line->heading.span);
    line->memory_start = (struct number_list){starts.origin, items, starts.count};
    line->memory_repeat =
        lift_number(reading->registers, IN_BANK(place.bank, "LMREP#", place.region));
    line->special_h = lift_number(reading->registers, IN_BANK(place.bank, "SPHEN#", place.region));
}
