/* The AD9937's line memory (Table XV), which has two patterns, one polarity, and two starts for
 * each mode; and the special H patterns that go with it. */
#include "backends/ad9937/ad9937.h"
#include "compiler/model/sheet/schema.h"

enum { MEMORY_STARTS = 2 };

static struct toggle_fields pulse_fields(size_t slot) {
    return (struct toggle_fields){.first = FIELD("LMTOG#_#", 1, slot), .count = PULSE_TOGGLES};
}

static struct toggle_fields start_fields(size_t bank) {
    return (struct toggle_fields){.first = IN_BANK(bank, "LMSTART#", 0), .count = MEMORY_STARTS};
}

static const struct memory *running_memory(const struct line *line) {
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
            add_help(error, "make LM pulse %s in both", level_word(!first->lm.initial));
        }
    }
    registers_set(lowering->configuration->base, NAMED("LM_INVERT"), first && first->lm.initial,
                  first ? first->lm.origin.span : NO_SPAN);
}

/* A line's memory starts as a waveform, since they are stored as toggles are. A line that gives
 * no start begins at pixel 0. */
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
        add_step_fix(lowering->diagnostics, error, starts->toggles[1].span,
                     end - starts->toggles[1].at);
    }
}

static void lower_starts(const struct lowering *lowering, const struct bank *bank) {
    const struct line *first = NULL;
    struct waveform shared = {0};
    for (size_t region = 0; region < bank->field->regions.count; region++) {
        const struct line *line = bank->lines[region];
        if (!running_memory(line)) {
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
        runs = runs || running_memory(line) == memory;
    }
    return runs;
}

static void lower_regions(const struct lowering *lowering, const struct bank *bank,
                          const struct memory *second) {
    struct registers *base = lowering->configuration->base;
    for (size_t region = 0; region < REGION_COUNT; region++) {
        const struct line *line = bank->lines[region];
        const struct memory *memory = running_memory(line);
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

static struct waveform lift_starts(const struct bank_lifter *lifter, size_t bank) {
    const struct toggle_fields fields = start_fields(bank);
    return lift_toggles(lifter->lifting->arena, lifter->registers, &fields, false);
}

/* The slot that a region runs, or MEMORY_SLOTS if it runs none. */
static size_t running_slot(const struct bank_lifter *lifter, struct region_place place) {
    const struct registers *registers = lifter->registers;
    if (registers_get(registers, IN_BANK(place.bank, "LMREP#", place.region)) == 0 ||
        lift_starts(lifter, place.bank).count == 0) {
        return MEMORY_SLOTS;
    }
    return (size_t)registers_get(registers, IN_BANK(place.bank, "LMPATSEL#", place.region));
}

static struct memory *lift_slot(const struct bank_lifter *lifter, size_t slot, bool rests_high) {
    struct arena *arena = lifter->lifting->arena;
    const struct number length = ad9937_lift_length(lifter->registers, FIELD("LMLEN#", slot));
    struct memory *memory =
        sheet_add_block(arena, lifter->lifting->sheet, &memory_schema,
                        format_string(arena, "memory%zu", slot), length.origin.span);
    const struct toggle_fields fields = pulse_fields(slot);
    memory->length = length;
    memory->lm = ad9937_lift_counted(lifter, &fields, rests_high, length.value);
    memory->special_start = lift_number(lifter->registers, FIELD("SPHSTART#", slot));
    return memory;
}

void ad9937_lift_memories(struct bank_lifter *lifter, const bool lifted[BANK_COUNT]) {
    struct sheet *sheet = lifter->lifting->sheet;
    const struct number inverted = lift_number(lifter->registers, NAMED("LM_INVERT"));
    for (size_t slot = 0; slot < MEMORY_SLOTS; slot++) {
        for (size_t index = 0; index < ALL_REGIONS && !lifter->memories[slot]; index++) {
            const struct region_place place = {index / REGION_COUNT, index % REGION_COUNT};
            if (lifted[place.bank] && ad9937_region_is_used(lifter->registers, place) &&
                running_slot(lifter, place) == slot) {
                lifter->memories[slot] = lift_slot(lifter, slot, inverted.value);
            }
        }
    }
    /* Only a memory can say that LM rests high, so one that never runs is made to say it. */
    if (inverted.value && sheet->memories.count == 0) {
        lifter->idle_memory = sheet_add_block(lifter->lifting->arena, sheet, &memory_schema,
                                              "memory_idle", inverted.origin.span);
        lifter->idle_memory->lm = (struct waveform){.origin = inverted.origin, .initial = true};
    }
}

void ad9937_lift_line_memory(const struct bank_lifter *lifter, struct region_place place,
                             struct line *line) {
    const size_t slot = running_slot(lifter, place);
    if (lifter->idle_memory) {
        line->memory = reference_to(&lifter->idle_memory->heading, line->heading.span);
        line->memory_repeat = number_at(0, line->heading.span);
    }
    if (slot == MEMORY_SLOTS) {
        return;
    }
    const struct waveform starts = lift_starts(lifter, place.bank);
    struct number *items = NEW_ARRAY(lifter->lifting->arena, struct number, starts.count);
    for (size_t index = 0; index < starts.count; index++) {
        items[index] = number_at(starts.toggles[index].at, starts.toggles[index].span);
    }
    line->memory = reference_to(&lifter->memories[slot]->heading, line->heading.span);
    line->memory_start = (struct number_list){starts.origin, items, starts.count};
    line->memory_repeat =
        lift_number(lifter->registers, IN_BANK(place.bank, "LMREP#", place.region));
    line->special_h = lift_number(lifter->registers, IN_BANK(place.bank, "SPHEN#", place.region));
}

/* The special H patterns (Table XVI) say what the six H pins do, in place of their clocks, in
 * each repetition of the line memory's pulse. */

/* A pin's entries are its start level, and then a pattern for each repetition. */
enum { REPETITIONS = 3, ENTRY_COUNT = 1 + REPETITIONS };

static const char *const pin_labels[] = {"1A", "1B", "1C", "1D", "2A", "2B"};
static_assert(COUNT_OF(pin_labels) == H_PIN_COUNT, "every H pin of a sheet has a label");

static struct field_name entry_field(size_t pin, size_t entry) {
    return entry == 0 ? LABELLED(pin_labels[pin], "H@POL", 0)
                      : LABELLED(pin_labels[pin], "SPH@#", entry);
}

/* Gives the first line that uses the patterns, or NULL. */
static const struct line *lower_enables(const struct lowering *lowering, const struct bank *bank) {
    const struct line *user = NULL;
    for (size_t region = 0; region < REGION_COUNT; region++) {
        const struct line *line = bank->lines[region];
        const struct number enabled = line->special_h;
        registers_set(lowering->configuration->base, IN_BANK(bank->index, "SPHEN#", region),
                      enabled.value, enabled.origin.span);
        if (!enabled.value) {
            continue;
        }
        const struct memory *memory = running_memory(line);
        if (!memory) {
            struct diagnostic *error = report(
                lowering->diagnostics, RULE_MISSING, enabled.origin.span,
                "special H patterns come with the line memory's pulses, and line '%s' has none",
                line->heading.name);
            add_help(error, "give the line a `memory` that repeats, or turn `special_h` off");
        } else if (memory->special_start.value >= memory->length.value) {
            struct diagnostic *error = report(
                lowering->diagnostics, RULE_OUT_OF_RANGE, memory->special_start.origin.span,
                "the special H patterns start at pixel %" PRId64 " of memory '%s', which has only "
                "%" PRId64,
                memory->special_start.value, memory->heading.name, memory->length.value);
            add_help(error, "start them by %" PRId64 ", or give the memory a greater `length`",
                     memory->length.value - 1);
            add_fix(error, memory->special_start.origin.span, "%" PRId64, memory->length.value - 1);
        }
        user = user ? user : line;
    }
    return user;
}

/* What is left out is low, or a pattern of zeros. */
static void lower_special_pin(const struct lowering *lowering, size_t pin) {
    const struct number_list *entries = &lowering->sheet->special_h.pins[pin];
    for (size_t entry = 0; entry < ENTRY_COUNT; entry++) {
        const struct number number =
            entry < entries->count ? entries->items[entry] : (struct number){0};
        registers_set(lowering->configuration->base, entry_field(pin, entry), number.value,
                      number.origin.span);
    }
    if (entries->count > ENTRY_COUNT) {
        struct diagnostic *error =
            report(lowering->diagnostics, RULE_CAPACITY, entries->items[ENTRY_COUNT].origin.span,
                   "H%s has %zu special patterns, but the %s holds %d", pin_labels[pin],
                   entries->count - 1, lowering->sheet->chip->title, REPETITIONS);
        add_help(error, "give a level, and a pattern for each repetition of the line memory");
    }
}

void ad9937_lower_special_h(const struct lowering *lowering, const struct banks *banks) {
    const struct line *user = NULL;
    for (size_t index = 0; index < banks->count; index++) {
        const struct line *line = lower_enables(lowering, &banks->items[index]);
        user = user ? user : line;
    }
    bool given = false;
    for (size_t pin = 0; user && pin < H_PIN_COUNT; pin++) {
        lower_special_pin(lowering, pin);
        given = given || lowering->sheet->special_h.pins[pin].origin.given;
    }
    if (user && !given) {
        struct diagnostic *error =
            report(lowering->diagnostics, RULE_MISSING, user->special_h.origin.span,
                   "line '%s' uses special H patterns, but the sheet has none", user->heading.name);
        add_help(error, "add them, as in `special_h { H1A = low, 0b000000, 0b110100, 0b111101; }`");
    }
}

void ad9937_lift_special_h(const struct lifting *lifting) {
    struct sheet *sheet = lifting->sheet;
    bool used = false;
    for (size_t index = 0; index < sheet->lines.count; index++) {
        used = used || sheet->lines.items[index]->special_h.value;
    }
    for (size_t pin = 0; used && pin < H_PIN_COUNT; pin++) {
        struct number *entries = NEW_ARRAY(lifting->arena, struct number, ENTRY_COUNT);
        for (size_t entry = 0; entry < ENTRY_COUNT; entry++) {
            entries[entry] = lift_number(lifting->configuration->base, entry_field(pin, entry));
        }
        sheet->special_h.pins[pin] = (struct number_list){entries[0].origin, entries, ENTRY_COUNT};
    }
}
