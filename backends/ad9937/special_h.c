/* The AD9937's special H patterns (Table XVI): what its six H pins do, in place of their clocks,
 * in each repetition of the line memory's pulse. */
#include "backends/ad9937/ad9937.h"

/* A pin's entries are its start level, and then a pattern for each repetition. */
enum { REPETITIONS = 3, ENTRY_COUNT = 1 + REPETITIONS };

static const char *const pin_labels[H_PIN_COUNT] = {"1A", "1B", "1C", "1D", "2A", "2B"};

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
        const struct memory *memory = ad9937_running_memory(line);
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
        }
        user = user ? user : line;
    }
    return user;
}

/* What is left out is low, or a pattern of zeros. */
static void lower_pin(const struct lowering *lowering, size_t pin) {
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
        lower_pin(lowering, pin);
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
