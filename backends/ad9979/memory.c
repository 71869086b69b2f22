/* Lowers and lifts the chip's memory. A mode is a cycle of fields; a field is nine regions; and a
 * region takes its HBLK from an H pattern, and its CLPOB and PBLK from the two of each that the
 * pattern holds. Slots are handed out as the modes first need them, and equal contents share one.
 */
#include "backends/ad9979/ad9979.h"
#include "compiler/codegen/external_sync.h"
#include "compiler/codegen/slots.h"

#include <inttypes.h>

enum { PULSE_SIGNAL_COUNT = 2, CHOICE_COUNT = 2, MASK_COUNT = 3 };

/* CLPOB and PBLK are stored alike. */
struct pulse_signal {
    const char *label;
    const char *skip_name;
    size_t in_line;  /* The offset of its waveform. */
    size_t in_field; /* The offset of the lines that skip it. */
};

static const struct pulse_signal signals[PULSE_SIGNAL_COUNT] = {
    {"CLPOB", "clamp_skip", offsetof(struct line, clpob), offsetof(struct field, clamp_skip)},
    {"PBLK", "pblk_skip", offsetof(struct line, pblk), offsetof(struct field, pblk_skip)},
};

static const struct waveform *waveform_at(const void *block, size_t offset) {
    return (const struct waveform *)((const char *)block + offset);
}

static struct toggle_fields pulse_toggles(const struct pulse_signal *signal, size_t choice,
                                          size_t pattern) {
    return (struct toggle_fields){LABELLED(signal->label, "@#_TOG#_#", choice, 1, pattern),
                                  .varying = 1, .count = 2};
}

/* ---- Lowering ---- */

struct h_pattern {
    const struct line *blanking;
    const struct waveform *choices[PULSE_SIGNAL_COUNT][CHOICE_COUNT]; /* NULL where free. */
};

struct memory_layout {
    const struct lowering *lowering;
    struct slots pattern_slots;
    struct slots field_slots;
    LIST(struct h_pattern) patterns;
    LIST(const struct field *) fields;
    size_t most_regions;
};

/* The start level is the region's, so two waveforms with the same toggles can share a place. */
static size_t choice_for(const struct h_pattern *pattern, size_t signal, const struct line *line) {
    struct waveform wanted = *waveform_at(line, signals[signal].in_line);
    size_t choice = 0;
    for (; choice < CHOICE_COUNT && pattern->choices[signal][choice]; choice++) {
        wanted.initial = pattern->choices[signal][choice]->initial;
        if (waveform_equal(&wanted, pattern->choices[signal][choice])) {
            break;
        }
    }
    return choice;
}

static bool has_room_for(const struct h_pattern *pattern, const struct line *line) {
    bool has_room = ad9979_same_blanking(pattern->blanking, line);
    for (size_t signal = 0; signal < PULSE_SIGNAL_COUNT; signal++) {
        has_room = has_room && choice_for(pattern, signal, line) < CHOICE_COUNT;
    }
    return has_room;
}

/* The first pattern that can make a line's signals. It has them afterwards. */
static size_t take_pattern(struct memory_layout *layout, const struct line *line) {
    const struct lowering *lowering = layout->lowering;
    size_t number = 0;
    while (number < layout->patterns.count &&
           !has_room_for(&layout->patterns.items[number], line)) {
        number++;
    }
    if (number == layout->patterns.count) {
        LIST_PUSH(lowering->arena, layout->patterns, (struct h_pattern){.blanking = line});
        if (slots_take(&layout->pattern_slots, "line", &line->heading, &number)) {
            ad9979_lower_blanking(lowering, line, number);
        }
    }
    struct h_pattern *pattern = &layout->patterns.items[number];
    for (size_t signal = 0; signal < PULSE_SIGNAL_COUNT; signal++) {
        const size_t choice = choice_for(pattern, signal, line);
        const struct waveform *waveform = waveform_at(line, signals[signal].in_line);
        if (!pattern->choices[signal][choice] && number < SELECTABLE_SLOTS) {
            const struct toggle_fields fields = pulse_toggles(&signals[signal], choice, number);
            lower_toggles(lowering, lowering->configuration->base, &fields, waveform);
        }
        pattern->choices[signal][choice] = waveform;
    }
    return number;
}

/* The chip does not know how long a line is. */
static bool same_signals(const struct line *left, const struct line *right) {
    return ad9979_same_blanking(left, right) && waveform_equal(&left->clpob, &right->clpob) &&
           waveform_equal(&left->pblk, &right->pblk);
}

/* The next region in which a signal changes, or the end of the field's regions. */
static const struct region *next_change(const struct field *field, const struct region *region) {
    const struct region *next = region + 1;
    while (next < field->regions.items + field->regions.count &&
           same_signals(line_of(next->line), line_of(region->line))) {
        next++;
    }
    return next;
}

static bool same_field(const struct field *left, const struct field *right) {
    const struct region *one = left->regions.items;
    const struct region *other = right->regions.items;
    const struct region *const left_end = one + left->regions.count;
    const struct region *const right_end = other + right->regions.count;
    while (one < left_end && other < right_end && one->start.value == other->start.value &&
           same_signals(line_of(one->line), line_of(other->line))) {
        one = next_change(left, one);
        other = next_change(right, other);
    }
    return one == left_end && other == right_end &&
           waveform_equal(&left->clamp_skip, &right->clamp_skip) &&
           waveform_equal(&left->pblk_skip, &right->pblk_skip);
}

static void set_region_bit(struct registers *base, struct field_name name, size_t region, bool bit,
                           struct span span) {
    const int64_t others = registers_get(base, name) & ~((int64_t)1 << region);
    registers_set(base, name, others | (int64_t)bit << region,
                  span_or(registers_span(base, name), span));
}

static void lower_region(struct memory_layout *layout, const struct region *region, size_t number,
                         size_t slot) {
    struct registers *base = layout->lowering->configuration->base;
    const struct line *line = line_of(region->line);
    const size_t pattern = take_pattern(layout, line);
    registers_set(base, FIELD("SCP#_#", number, slot), region->start.value,
                  span_or(region->start.origin.span, region->heading.span));
    if (pattern < SELECTABLE_SLOTS) {
        registers_set(base, FIELD("HPAT_SEL#_#", number, slot), (int64_t)pattern,
                      region->line.origin.span);
    }
    for (size_t signal = 0; signal < PULSE_SIGNAL_COUNT; signal++) {
        const struct waveform *waveform = waveform_at(line, signals[signal].in_line);
        const char *label = signals[signal].label;
        set_region_bit(base, LABELLED(label, "@_POL_#", slot), number, !waveform->initial,
                       waveform->origin.span);
        set_region_bit(base, LABELLED(label, "@_PAT_#", slot), number,
                       choice_for(&layout->patterns.items[pattern], signal, line) == 1,
                       waveform->origin.span);
    }
}

static void lower_regions(struct memory_layout *layout, const struct field *field, size_t slot) {
    const struct lowering *lowering = layout->lowering;
    const struct region *refused = NULL;
    size_t count = 0;
    for (const struct region *region = field->regions.items;
         region < field->regions.items + field->regions.count;
         region = next_change(field, region), count++) {
        if (count < SCP_COUNT) {
            lower_region(layout, region, count, slot);
        } else if (!refused) {
            refused = region;
        }
    }
    if (refused) {
        add_help(report(lowering->diagnostics, RULE_CAPACITY, refused->heading.span,
                        "field '%s' needs %zu regions, but the %s has %d", field->heading.name,
                        count, lowering->sheet->chip->title, SCP_COUNT),
                 "give neighbouring regions the same hblk, clpob and pblk: they then count as one. "
                 "'clamp_skip' and 'pblk_skip' take no region");
    }
    layout->most_regions = count > layout->most_regions ? count : layout->most_regions;
}

/* A mask holds its last line, where a range ends at the first line that it leaves out. */
static void lower_masks(const struct lowering *lowering, const struct pulse_signal *signal,
                        const struct waveform *lines, size_t slot) {
    struct registers *base = lowering->configuration->base;
    size_t mask = 0;
    for (size_t i = 0; i < lines->count; i += 2) {
        const struct toggle *first = &lines->toggles[i];
        const int64_t end = i + 1 < lines->count ? first[1].at : UNREACHED + 1;
        const bool joins = i > 0 && first->at == first[-1].at;
        mask += !joins;
        if (end <= first->at || (i > 0 && first->at < first[-1].at)) {
            add_help(report(lowering->diagnostics, RULE_TOGGLE_ORDER, first->span,
                            "the lines of '%s' do not rise here", signal->skip_name),
                     "list the lines in rising order, each once");
            return;
        }
        if (mask > MASK_COUNT) {
            add_help(report(lowering->diagnostics, RULE_CAPACITY, first->span,
                            "the %s can skip %s in %d runs of lines, and this is one more",
                            lowering->sheet->chip->title, signal->label, MASK_COUNT),
                     "give these lines a region of their own");
            return;
        }
        if (!joins) {
            registers_set(base, LABELLED(signal->label, "@MASKSTART#_#", mask, slot), first->at,
                          first->span);
        }
        registers_set(base, LABELLED(signal->label, "@MASKEND#_#", mask, slot), end - 1,
                      first->span);
    }
}

static size_t take_field(struct memory_layout *layout, const struct field *field) {
    size_t slot = 0;
    while (slot < layout->fields.count && !same_field(layout->fields.items[slot], field)) {
        slot++;
    }
    if (slot < layout->fields.count) {
        return slot;
    }
    LIST_PUSH(layout->lowering->arena, layout->fields, field);
    if (slots_take(&layout->field_slots, "field", &field->heading, &slot)) {
        lower_regions(layout, field, slot);
        for (size_t i = 0; i < PULSE_SIGNAL_COUNT; i++) {
            lower_masks(layout->lowering, &signals[i], waveform_at(field, signals[i].in_field),
                        slot);
        }
    }
    return slot;
}

static void lower_cycle(struct memory_layout *layout, const struct reference_list *cycle,
                        struct registers *registers) {
    registers_set(registers, NAMED("FIELDNUM"), (int64_t)cycle->count, cycle->origin.span);
    for (size_t place = 0; place < CYCLE_PLACES; place++) {
        const struct reference *field = place < cycle->count ? &cycle->items[place] : NULL;
        const size_t slot = field ? take_field(layout, field_of(*field)) : 0;
        if (slot < SELECTABLE_SLOTS) {
            registers_set(registers, FIELD("FIELD_SEL#", place + 1), (int64_t)slot,
                          field ? field->origin.span : NO_SPAN);
        }
    }
}

/* HBLK comes from the GPO2 pin in every line or in none. */
static void lower_hblk_source(const struct memory_layout *layout) {
    const struct lowering *lowering = layout->lowering;
    const struct number *gpo2 = &lowering->sheet->gpo[1].signal;
    const struct waveform *external = NULL;
    const struct line *internal = NULL;
    for (size_t i = 0; i < layout->patterns.count; i++) {
        const struct line *line = layout->patterns.items[i].blanking;
        for (enum parity parity = EVEN; parity <= ODD; parity++) {
            const struct waveform *hblk = &line->by_parity[parity].hblk;
            external = hblk->external ? hblk : external;
            internal = hblk->external ? internal : line;
        }
    }
    if (!external) {
        return;
    }
    registers_set(lowering->configuration->base, NAMED("HBLK_EXT"), 1, external->origin.span);
    if (internal) {
        add_help(refuse_difference(
                     lowering, external->origin.span, internal->heading.span, "source for HBLK",
                     format_string(lowering->arena, "line '%s'", internal->heading.name)),
                 "give every line an external hblk, or none");
    } else if (gpo2->value != GPO_OFF) {
        struct diagnostic *message =
            report(lowering->diagnostics, RULE_UNSUPPORTED, gpo2->origin.span,
                   "GPO2 cannot be an output, because an external HBLK comes in on that pin");
        add_note(message, external->origin.span, "HBLK is made external here");
        add_help(message, "use gpo1 instead");
    }
}

void ad9979_lower_modes(const struct lowering *lowering) {
    const struct configuration *configuration = lowering->configuration;
    const struct sheet *sheet = lowering->sheet;
    struct memory_layout layout = {.lowering = lowering,
                                   .pattern_slots = {.lowering = lowering,
                                                     .limit = "h_patterns",
                                                     .name = "H patterns",
                                                     .help = "give more lines the same hblk"},
                                   .field_slots = {.lowering = lowering,
                                                   .limit = "fields",
                                                   .name = "fields",
                                                   .help = "use one field in several modes"}};
    lower_cycle(&layout, &sheet->modes.items[0]->fields, configuration->base);
    for (size_t i = 0; i < sheet->modes.count; i++) {
        lower_cycle(&layout, &sheet->modes.items[i]->fields,
                    state_first(configuration_state(configuration, PROGRAM_MODE, i)));
    }
    lower_hblk_source(&layout);
    if (slots_finish(&layout.pattern_slots)) {
        registers_set(configuration->base, NAMED("HPATNUM"), (int64_t)layout.patterns.count,
                      NO_SPAN);
    }
    slots_finish(&layout.field_slots);
    record_slots(lowering, "regions", (int64_t)layout.most_regions, SCP_COUNT);
}

/* ---- Lifting ---- */

static struct line read_line(const struct lifting *lifting, const struct registers *registers,
                             size_t region, size_t slot) {
    const struct number selected = lift_number(registers, FIELD("HPAT_SEL#_#", region, slot));
    const int64_t count = registers_get(registers, NAMED("HPATNUM"));
    struct line line = {0};
    if (selected.value >= count) {
        add_help(report(lifting->diagnostics, RULE_OUT_OF_RANGE, selected.origin.span,
                        "region %zu of field %zu takes H pattern %" PRId64
                        ", but HPATNUM says that there %s",
                        region, slot, selected.value,
                        count == 1 ? "is 1" : format_string(lifting->arena, "are %" PRId64, count)),
                 "patterns count from 0, and the fields begin after the last of them");
        return line;
    }
    const size_t pattern = (size_t)selected.value;
    ad9979_lift_blanking(lifting, registers, pattern, &line);
    for (const struct pulse_signal *signal = signals; signal < signals + PULSE_SIGNAL_COUNT;
         signal++) {
        const int64_t choices = registers_get(registers, LABELLED(signal->label, "@_PAT_#", slot));
        const int64_t levels = registers_get(registers, LABELLED(signal->label, "@_POL_#", slot));
        const struct toggle_fields fields =
            pulse_toggles(signal, (size_t)(choices >> region & 1), pattern);
        *(struct waveform *)((char *)&line + signal->in_line) =
            lift_toggles(lifting->arena, registers, &fields, !(levels >> region & 1));
    }
    return line;
}

static bool is_masked(const struct number *starts, const struct number *ends, int64_t line) {
    bool masked = false;
    for (size_t mask = 0; mask < MASK_COUNT; mask++) {
        masked = masked || (starts[mask].value <= line && line <= ends[mask].value);
    }
    return masked;
}

/* The masks may overlap and stand in any order, so each of their bounds is tried in rising order.
 */
static struct waveform read_masks(struct arena *arena, const struct registers *registers,
                                  const struct pulse_signal *signal, size_t slot) {
    struct number starts[MASK_COUNT];
    struct number ends[MASK_COUNT];
    for (size_t i = 0; i < MASK_COUNT; i++) {
        starts[i] = lift_number(registers, LABELLED(signal->label, "@MASKSTART#_#", i + 1, slot));
        ends[i] = lift_number(registers, LABELLED(signal->label, "@MASKEND#_#", i + 1, slot));
    }
    LIST(struct toggle) toggles = {0};
    for (int64_t line = 0; line < UNREACHED;) {
        if (is_masked(starts, ends, line) != (toggles.count % 2 == 1)) {
            LIST_PUSH(arena, toggles, (struct toggle){.at = line, .span = starts->origin.span});
        }
        int64_t next = UNREACHED;
        for (size_t i = 0; i < MASK_COUNT; i++) {
            next = starts[i].value > line ? min(next, starts[i].value) : next;
            next = ends[i].value >= line ? min(next, ends[i].value + 1) : next;
        }
        line = next;
    }
    if (toggles.count % 2 == 1) {
        LIST_PUSH(arena, toggles, (struct toggle){.at = UNREACHED, .span = ends->origin.span});
    }
    return (struct waveform){starts->origin, .toggles = toggles.items, .count = toggles.count};
}

/* Of regions that start in one line, the last is taken. One that starts before the region ahead
 * of it is reported and left out. */
static struct bands read_field(const struct lifting *lifting, const struct registers *registers,
                               size_t slot) {
    struct bands bands = {.longest_line = UNREACHED,
                          .duration = field_waited_for(lifting),
                          .clamp_skip = read_masks(lifting->arena, registers, &signals[0], slot),
                          .pblk_skip = read_masks(lifting->arena, registers, &signals[1], slot)};
    size_t regions[SCP_COUNT] = {0};
    for (size_t region = 0; region < SCP_COUNT; region++) {
        struct number start = lift_number(registers, FIELD("SCP#_#", region, slot));
        const int64_t before = region > 0 ? bands.list.items[bands.list.count - 1].start.value : 0;
        if (region == 0 ? start.value != 0 : start.value < before) {
            add_help(report(lifting->diagnostics, RULE_SCP_ORDER, start.origin.span,
                            "region %zu of field %zu starts at line %" PRId64 ", out of order",
                            region, slot, start.value),
                     "make the starts rise from 0, with 8191 for the regions left over");
            start.value = region == 0 ? 0 : UNREACHED;
        }
        if (start.value != UNREACHED) {
            bands.list.count -= region > 0 && start.value == before;
            regions[bands.list.count] = region;
            LIST_PUSH(lifting->arena, bands.list, (struct band){.start = start});
        }
    }
    /* Only now, since `diff` takes a pattern that has been read to be in use. */
    for (size_t i = 0; i < bands.list.count; i++) {
        bands.list.items[i].line = read_line(lifting, registers, regions[i], slot);
    }
    return bands;
}

static struct bands read_cycle(const struct lifting *lifting, const struct registers *registers,
                               int64_t known_length) {
    (void)known_length;
    const struct number count = lift_number(registers, NAMED("FIELDNUM"));
    const struct number patterns = lift_number(registers, NAMED("HPATNUM"));
    if (count.value == 0) {
        add_help(report(lifting->diagnostics, RULE_OUT_OF_RANGE, count.origin.span,
                        "FIELDNUM is 0, so the %s has no field to run",
                        lifting->sheet->chip->title),
                 "make it 1 for a single field");
    }
    if (patterns.value != registers_get(lifting->configuration->base, NAMED("HPATNUM"))) {
        add_help(report(lifting->diagnostics, RULE_UNSUPPORTED, patterns.origin.span,
                        "this mode changes HPATNUM, which moves every field that 'init' loaded"),
                 "decode 'init' and this mode together, as one table");
    }
    struct bands *next = NULL;
    for (size_t place = (size_t)max(count.value, 1); place > 0; place--) {
        const size_t slot = (size_t)registers_get(registers, FIELD("FIELD_SEL#", place));
        struct bands bands = read_field(lifting, registers, slot);
        bands.next = next;
        next = arena_copy(lifting->arena, &bands, sizeof bands);
    }
    return *next;
}

/* The same lines in more ranges. Each place between two lines of a range takes a bit from `cuts`,
 * and the range is cut there if that bit is set. */
static struct waveform cut_ranges(struct arena *arena, struct waveform lines, size_t *cuts) {
    LIST(struct toggle) toggles = {0};
    for (size_t i = 0; i + 1 < lines.count; i += 2) {
        struct toggle cut = lines.toggles[i];
        LIST_PUSH(arena, toggles, cut);
        for (cut.at++; *cuts > 0 && cut.at < lines.toggles[i + 1].at; cut.at++, *cuts >>= 1) {
            if (*cuts & 1) {
                LIST_PUSH(arena, toggles, cut);
                LIST_PUSH(arena, toggles, cut);
            }
        }
        LIST_PUSH(arena, toggles, lines.toggles[i + 1]);
    }
    lines.toggles = toggles.items;
    lines.count = toggles.count;
    return lines;
}

/* The first field that was lifted from a slot. */
struct slot_field {
    int64_t slot;
    const struct field *field;
};

struct slot_fields {
    LIST(struct slot_field) list;
};

static bool has_equal(const struct slot_fields *known, const struct field *field) {
    bool found = false;
    for (size_t i = 0; i < known->list.count && !found; i++) {
        found = same_field(known->list.items[i].field, field);
    }
    return found;
}

/* Fields that skip `0..3` and `0, 1, 2` take two slots with the same contents. To lower to two
 * slots again, the later field must also list its lines in another way, if there is one. */
static void keep_slot(struct arena *arena, struct slot_fields *known, struct field *field,
                      int64_t slot) {
    for (size_t i = 0; i < known->list.count; i++) {
        if (known->list.items[i].slot == slot) {
            field->clamp_skip = known->list.items[i].field->clamp_skip;
            field->pblk_skip = known->list.items[i].field->pblk_skip;
            return;
        }
    }
    for (size_t spelling = 0; spelling <= known->list.count; spelling++) {
        struct field respelled = *field;
        size_t cuts = spelling;
        respelled.clamp_skip = cut_ranges(arena, field->clamp_skip, &cuts);
        respelled.pblk_skip = cut_ranges(arena, field->pblk_skip, &cuts);
        if (!has_equal(known, &respelled)) {
            *field = respelled;
            break;
        }
    }
    LIST_PUSH(arena, known->list, (struct slot_field){slot, field});
}

/* Each place in each mode's cycle has been lifted as a field of its own, in that order. */
static void keep_slots(const struct lifting *lifting) {
    const struct sheet *sheet = lifting->sheet;
    struct slot_fields known = {0};
    size_t next = 0;
    for (size_t mode = 0; mode < sheet->modes.count; mode++) {
        const struct program_state *state =
            configuration_state(lifting->configuration, PROGRAM_MODE, mode);
        const struct registers *registers =
            state ? state_last(state) : lifting->configuration->base;
        const size_t places = (size_t)max(registers_get(registers, NAMED("FIELDNUM")), 1);
        for (size_t place = 0; place < sheet->modes.items[mode]->fields.count; place++) {
            keep_slot(lifting->arena, &known, sheet->fields.items[next++],
                      registers_get(registers, FIELD("FIELD_SEL#", place % places + 1)));
        }
    }
}

void ad9979_lift_modes(const struct lifting *lifting) {
    struct sheet *sheet = lifting->sheet;
    lift_external_modes(lifting, read_cycle);
    keep_slots(lifting);
    /* A sheet without a field can name these lines only in `afe`. */
    if (sheet->implied_field && sheet->fields.items[0]->clamp_skip.count > 0) {
        sheet->afe.clamp_skip = sheet->fields.items[0]->clamp_skip;
        sheet->afe.clamp_skip.origin.given = true;
    }
}
