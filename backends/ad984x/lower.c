/* From a sheet to the registers. Each signal is lowered apart from the others: neighbouring regions
 * in which it does the same become one. */
#include "backends/ad984x/ad984x.h"
#include "compiler/codegen/slots.h"
#include "compiler/model/chip/alternatives.h"

#include <inttypes.h>

/* As after a reset, a signal that never moves has these sequences, where they are free. */
enum { ALWAYS_ACTIVE_SEQUENCE = 2, NEVER_ACTIVE_SEQUENCE = 3 };

/* A run of lines in which a signal has one waveform. */
struct signal_region {
    const struct region *region; /* The first. */
    const struct waveform *waveform;
};

struct signal_regions {
    LIST(struct signal_region) list;
};

/* What one signal does in one mode. */
struct signal_timing {
    const struct lowering *lowering;
    const struct h_signal *signal;
    const struct table *declarations; /* From a line's name to its entry in the sheet's list. */
    struct signal_regions runs;
    const struct waveform *sequences[SLOT_COUNT]; /* NULL where unused. */
    size_t sequence_count;
};

static const struct waveform *waveform_in(const struct line *line, const struct h_signal *signal) {
    return (const struct waveform *)((const char *)line + signal->offset);
}

static const char *line_title(const struct lowering *lowering, const struct line *line) {
    return format_string(lowering->arena, "line '%s'", line->heading.name);
}

static struct span span_in(const struct line *line, const struct h_signal *signal) {
    return span_or(waveform_in(line, signal)->origin.span, line->heading.span);
}

/* Whether the signal comes from its pin, which holds for every line or for none. */
static bool lower_source(const struct lowering *lowering, const struct h_signal *signal) {
    const struct line *first = NULL;
    const struct waveform *model = NULL;
    bool is_external = false;
    for (size_t i = 0; i < lowering->sheet->lines.count; i++) {
        const struct line *line = lowering->sheet->lines.items[i];
        const struct waveform *waveform = waveform_in(line, signal);
        if (!line->heading.reached) {
            continue;
        }
        is_external = is_external || waveform->external;
        if (!first) {
            first = line;
            model = waveform;
        } else if ((model->external || waveform->external) && !waveform_equal(model, waveform)) {
            const char *what = format_string(
                lowering->arena, "%s for %s",
                model->external && waveform->external ? "level of H1" : "source", signal->title);
            add_help(refuse_difference(lowering, span_in(line, signal), span_in(first, signal),
                                       what, line_title(lowering, first)),
                     "give every line the same external %s, or none", signal->label);
        }
    }
    struct registers *base = lowering->configuration->base;
    struct span span = is_external ? model->origin.span : NO_SPAN;
    registers_set(base, LABELLED(signal->label, "@dir", 0), is_external, span);
    if (is_external && signal->is_blanking) {
        registers_set(base, NAMED("hblkextmask"), model->initial, span);
    }
    return is_external;
}

static struct signal_regions runs_of(const struct signal_timing *timing,
                                     const struct field *field) {
    struct signal_regions runs = {0};
    for (size_t i = 0; i < field->regions.count; i++) {
        const struct region *region = &field->regions.items[i];
        const struct waveform *waveform = waveform_in(line_of(region->line), timing->signal);
        if (runs.list.count == 0 ||
            !waveform_equal(waveform, runs.list.items[runs.list.count - 1].waveform)) {
            LIST_PUSH(timing->lowering->arena, runs.list, (struct signal_region){region, waveform});
        }
    }
    return runs;
}

/* The chip cannot tell one field of a cycle from the next, so each field must have the same
 * timing as the first lines of the longest. */
static bool check_agreement(const struct signal_timing *timing, const struct field *longest,
                            const struct reference *other) {
    const struct field *field = field_of(*other);
    const struct signal_regions own = runs_of(timing, field);
    size_t due = 0;
    bool agrees = true;
    for (; due < timing->runs.list.count && agrees; due++) {
        const struct signal_region *run = &timing->runs.list.items[due];
        if (run->region->start.value >= field->length.value) {
            break;
        }
        agrees = due < own.list.count &&
                 own.list.items[due].region->start.value == run->region->start.value &&
                 waveform_equal(own.list.items[due].waveform, run->waveform);
    }
    agrees = agrees && due == own.list.count;
    if (!agrees) {
        struct arena *arena = timing->lowering->arena;
        struct diagnostic *message = refuse_difference(
            timing->lowering, other->origin.span, longest->heading.span,
            format_string(arena, "%s timing for all the fields of a mode", timing->signal->title),
            format_string(arena, "field '%s'", longest->heading.name));
        note_chips_reaching(message, "fields", 2);
        add_help(message, "give each field a mode of its own, and run their programs in turn");
    }
    return agrees;
}

static bool find_runs(struct signal_timing *timing, const struct mode *mode) {
    const struct field *longest = field_of(mode->fields.items[0]);
    for (size_t i = 1; i < mode->fields.count; i++) {
        const struct field *field = field_of(mode->fields.items[i]);
        longest = field->length.value > longest->length.value ? field : longest;
    }
    timing->runs = runs_of(timing, longest);
    size_t count = timing->runs.list.count;
    if (count > SLOT_COUNT) {
        struct diagnostic *message =
            report(timing->lowering->diagnostics, RULE_CAPACITY,
                   timing->runs.list.items[SLOT_COUNT].region->heading.span,
                   "field '%s' needs %zu regions for %s, but the %s has %d for each signal",
                   longest->heading.name, count, timing->signal->title,
                   timing->lowering->sheet->chip->title, SLOT_COUNT);
        note_chips_varying(message, timing->signal->label, (int64_t)longest->regions.count);
        add_help(message, "give neighbouring regions the same %s: they then count as one",
                 timing->signal->label);
        return false;
    }
    for (size_t i = 0; i < mode->fields.count; i++) {
        if (field_of(mode->fields.items[i]) != longest &&
            !check_agreement(timing, longest, &mode->fields.items[i])) {
            return false;
        }
    }
    return count > 0;
}

/* SLOT_COUNT if none holds it. */
static size_t sequence_of(const struct signal_timing *timing, const struct waveform *waveform) {
    size_t sequence = 0;
    while (sequence < SLOT_COUNT && !(timing->sequences[sequence] &&
                                      waveform_equal(timing->sequences[sequence], waveform))) {
        sequence++;
    }
    return sequence;
}

/* There are as many sequences as regions, so one is always free. */
static void take_sequence(struct signal_timing *timing, const struct waveform *waveform,
                          size_t wanted) {
    if (sequence_of(timing, waveform) == SLOT_COUNT) {
        while (timing->sequences[wanted]) {
            wanted = (wanted + 1) % SLOT_COUNT;
        }
        timing->sequences[wanted] = waveform;
        timing->sequence_count++;
    }
}

/* Among a mode's waveforms that have toggles but no sequence yet, the one whose line is declared
 * first. */
static const struct waveform *next_declared(const struct signal_timing *timing,
                                            const struct mode *mode) {
    struct line *const *first = NULL;
    for (size_t i = 0; i < mode->fields.count; i++) {
        const struct field *field = field_of(mode->fields.items[i]);
        for (size_t k = 0; k < field->regions.count; k++) {
            const struct line *line = line_of(field->regions.items[k].line);
            const struct waveform *waveform = waveform_in(line, timing->signal);
            if (waveform->count > 0 && sequence_of(timing, waveform) == SLOT_COUNT) {
                struct line *const *entry = table_find(timing->declarations, line->heading.name);
                first = !first || entry < first ? entry : first;
            }
        }
    }
    return first ? waveform_in(*first, timing->signal) : NULL;
}

static void take_sequences(struct signal_timing *timing, const struct mode *mode) {
    const struct signal_region *runs = timing->runs.list.items;
    for (const struct waveform *waveform; (waveform = next_declared(timing, mode));) {
        take_sequence(timing, waveform, 0);
    }
    for (size_t k = 0; k < timing->runs.list.count; k++) {
        const struct waveform *waveform = runs[k].waveform;
        take_sequence(timing, waveform,
                      waveform->initial ? ALWAYS_ACTIVE_SEQUENCE : NEVER_ACTIVE_SEQUENCE);
    }
}

static void store_sequence(const struct signal_timing *timing, struct registers *registers,
                           size_t sequence) {
    static const struct waveform unused = {0};
    const struct waveform *waveform = timing->sequences[sequence];
    struct field_name name = ad984x_level_field(timing->signal, sequence);
    if (waveform && !timing->signal->is_blanking) {
        registers_set(registers, name, !waveform->initial, waveform->origin.span);
    } else if (waveform && waveform->count > 0) {
        registers_set(registers, name, waveform->toggles[0].h1_high, waveform->origin.span);
    } else {
        registers_set(registers, name, registers_field(registers, name)->initial, NO_SPAN);
    }
    struct toggle_fields toggles = ad984x_toggle_fields(registers, timing->signal, sequence);
    lower_toggles(timing->lowering, registers, &toggles, waveform ? waveform : &unused);
}

static void store_timing(const struct signal_timing *timing, struct registers *registers) {
    const char *label = timing->signal->label;
    size_t count = timing->runs.list.count;
    for (size_t slot = 0; slot < SLOT_COUNT; slot++) {
        store_sequence(timing, registers, slot);
        /* A region that never comes repeats the last. */
        const struct signal_region *run = &timing->runs.list.items[slot < count ? slot : count - 1];
        registers_set(registers, LABELLED(label, "@sptr#", slot),
                      (int64_t)sequence_of(timing, run->waveform),
                      slot < count ? run->region->line.origin.span : NO_SPAN);
        if (slot >= count) {
            registers_park(registers, LABELLED(label, "@scp#", slot));
        } else if (slot > 0) {
            registers_set(registers, LABELLED(label, "@scp#", slot), run->region->start.value,
                          run->region->start.origin.span);
        }
    }
}

static void lower_signal(const struct lowering *lowering, const struct h_signal *signal,
                         const struct table *declarations) {
    const struct configuration *configuration = lowering->configuration;
    if (lower_source(lowering, signal)) {
        return;
    }
    int64_t most_sequences = 0;
    int64_t most_regions = 0;
    for (size_t i = 0; i < lowering->sheet->modes.count; i++) {
        const struct mode *mode = lowering->sheet->modes.items[i];
        struct signal_timing timing = {
            .lowering = lowering, .signal = signal, .declarations = declarations};
        if (find_runs(&timing, mode)) {
            take_sequences(&timing, mode);
            store_timing(&timing, state_first(configuration_state(configuration, PROGRAM_MODE, i)));
            if (i == 0) {
                store_timing(&timing, configuration->base);
            }
        }
        most_sequences = max(most_sequences, (int64_t)timing.sequence_count);
        most_regions = max(most_regions, (int64_t)timing.runs.list.count);
    }
    record_slots(lowering, signal->sequences_name, most_sequences, SLOT_COUNT);
    record_slots(lowering, signal->regions_name, most_regions, SLOT_COUNT);
}

void ad984x_lower(const struct lowering *lowering) {
    const struct sheet *sheet = lowering->sheet;
    struct registers *base = lowering->configuration->base;
    registers_set(base, NAMED("tgcore_rstb"), 1, NO_SPAN);
    registers_set(base, NAMED("out_cont"), 1, NO_SPAN);
    lower_clock(lowering, &ad984x_h1, &sheet->horizontal.h1);
    lower_clock(lowering, &ad984x_rg, &sheet->horizontal.rg);
    struct table declarations = {.arena = lowering->arena};
    for (size_t i = 0; i < sheet->lines.count; i++) {
        *table_slot(&declarations, sheet->lines.items[i]->heading.name) = &sheet->lines.items[i];
    }
    for (size_t i = 0; i < H_SIGNAL_COUNT; i++) {
        lower_signal(lowering, &ad984x_signals[i], &declarations);
    }
    struct registers *standby =
        state_first(configuration_state(lowering->configuration, PROGRAM_STANDBY, 0));
    registers_set(standby, NAMED("out_cont"), 0, NO_SPAN);
    registers_set(standby, NAMED("tgcore_rstb"), 0, NO_SPAN);
    registers_set(standby, NAMED("powerdown"), standby_code(sheet->standby.depth.value),
                  sheet->standby.depth.origin.span);
}

static void check_starts(const struct lowering *lowering, const struct registers *registers,
                         const struct h_signal *signal) {
    struct number previous = number_at(0, NO_SPAN);
    for (size_t region = 1; region < SLOT_COUNT; region++) {
        struct field_name name = LABELLED(signal->label, "@scp#", region);
        struct number start = lift_number(registers, name);
        if (start.value <= previous.value && !registers_parked(registers, name)) {
            add_help(report(lowering->diagnostics, RULE_SCP_ORDER,
                            span_or(start.origin.span, previous.origin.span),
                            "%s's region %zu starts at line %" PRId64
                            ", but the one before it starts at %" PRId64,
                            signal->title, region, start.value, previous.value),
                     "make the starts rise strictly, with 4095 for the regions left over");
        }
        previous = start;
    }
}

/* A lifted sheet merges the four signals' regions, so it cannot show those of one out of order. */
void ad984x_check(const struct lowering *lowering) {
    const struct configuration *configuration = lowering->configuration;
    for (size_t i = 0; lowering->sheet->overrides.count > 0 && i < configuration->states.count;
         i++) {
        const struct program_state *state = configuration->states.items[i];
        for (size_t k = 0; state->kind == PROGRAM_MODE && k < H_SIGNAL_COUNT; k++) {
            check_starts(lowering, state_first(state), &ad984x_signals[k]);
        }
    }
}
