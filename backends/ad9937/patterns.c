/* The AD9937's three V patterns (Table II), the regions that run them, and the counters that
 * they share with the line memory.
 *
 * A pattern always begins at pixel 0, so a line's `start` is added to the toggles, and lines
 * that start one pattern at different pixels take a slot each. */
#include "backends/ad9937/ad9937.h"
#include "compiler/model/chip/alternatives.h"
#include "compiler/model/sheet/schema.h"

#include <string.h>

void ad9937_lower_length(struct registers *registers, struct field_name name,
                         struct number length) {
    registers_set(registers, name, length.value - 1, length.origin.span);
}

struct number ad9937_lift_length(const struct registers *registers, struct field_name name) {
    struct number length = lift_number(registers, name);
    length.value = max(length.value + 1, 1);
    return length;
}

bool ad9937_region_is_used(const struct registers *registers, struct region_place place) {
    return place.region == 0 ||
           registers_get(registers, IN_BANK(place.bank, "SCP#", place.region)) != UNUSED_REGION;
}

/* An unused toggle is one that the counter never reaches, and the longest pattern leaves none. */
void ad9937_lower_counted(const struct lowering *lowering, const struct toggle_fields *fields,
                          const struct waveform *waveform, struct number length) {
    struct registers *base = lowering->configuration->base;
    for (size_t index = 0; index < fields->count; index++) {
        const struct field_name name = toggle_field(fields, index);
        if (index < waveform->count) {
            registers_set(base, name, waveform->toggles[index].at, waveform->toggles[index].span);
            continue;
        }
        registers_park(base, name);
        if (registers_get(base, name) < length.value) {
            struct diagnostic *error =
                report(lowering->diagnostics, RULE_OUT_OF_RANGE,
                       span_or(length.origin.span, waveform->origin.span),
                       "a pattern of %" PRId64 " pixels must toggle each of its pins twice: the %s "
                       "keeps unused toggles at pixel %" PRId64,
                       length.value, lowering->sheet->chip->title, registers_get(base, name));
            add_help(error, "make it at most %" PRId64 " pixels long", registers_get(base, name));
            if (length.origin.given) {
                add_fix(error, length.origin.span, "%" PRId64, registers_get(base, name));
            }
        }
    }
}

struct waveform ad9937_lift_counted(const struct bank_lifter *lifter,
                                    const struct toggle_fields *fields, bool initial,
                                    int64_t length) {
    struct toggle *toggles = NEW_ARRAY(lifter->lifting->arena, struct toggle, fields->count);
    struct waveform waveform = {
        .origin = {.span = registers_span(lifter->registers, fields->first), .given = true},
        .initial = initial,
        .toggles = toggles};
    for (size_t index = 0; index < fields->count; index++) {
        const struct number at = lift_number(lifter->registers, toggle_field(fields, index));
        if (at.value < length) {
            toggles[waveform.count++] = (struct toggle){.at = at.value, .span = at.origin.span};
        }
    }
    return waveform;
}

/* What a slot holds. Without a pattern it has no toggles, and only sets the resting levels. */
struct slot_contents {
    const struct pattern *pattern;
    int64_t delay;
    struct number length;
    bool levels[PHASE_COUNT];
};

struct pattern_slots {
    const struct lowering *lowering;
    struct slots slots;
    /* Those past the chip's last slot are kept too, so that each is counted once. */
    struct slot_contents contents[ALL_REGIONS];
    size_t count;
};

static struct toggle_fields pin_fields(size_t slot, size_t pin) {
    return (struct toggle_fields){
        .first = FIELD("V#TOG#_#", pin + 1, 1, slot), .varying = 1, .count = PULSE_TOGGLES};
}

static int64_t repeats(const struct line *line) {
    return pattern_of(line->pattern) ? line->by_parity[EVEN].repeat.value : 0;
}

static struct toggle last_toggle(const struct pattern *pattern) {
    struct toggle last = {.at = -1};
    for (size_t pin = 0; pin < PHASE_COUNT; pin++) {
        for (size_t index = 0; index < pattern->v[pin].count; index++) {
            if (pattern->v[pin].toggles[index].at > last.at) {
                last = pattern->v[pin].toggles[index];
            }
        }
    }
    return last;
}

static struct slot_contents resting_contents(const struct sheet *sheet, const struct line *line) {
    const struct pattern *pattern = pattern_of(line->pattern);
    struct slot_contents contents = {.length.value = 1};
    for (size_t pin = 0; pin < PHASE_COUNT; pin++) {
        contents.levels[pin] = pattern ? pattern->v[pin].initial : resting_level(sheet, pin);
    }
    return contents;
}

/* Repetitions keep their places if each still ends before the next begins, and no pin jumps back
 * to its start level between them. */
static bool can_fold_start(const struct lowering *lowering, const struct line *line) {
    const struct pattern *pattern = pattern_of(line->pattern);
    int64_t room = pattern->length.value - 1 - last_toggle(pattern).at;
    for (size_t pin = 0; pin < PHASE_COUNT; pin++) {
        room = pattern->v[pin].count % 2 == 1 ? 0 : room;
    }
    if (line->start.value <= room) {
        return true;
    }
    struct diagnostic *error = report(
        lowering->diagnostics, RULE_UNSUPPORTED, line->start.origin.span,
        "the %s repeats a pattern from pixel 0, so it can start pattern '%s' by pixel %" PRId64
        ", not at %" PRId64,
        lowering->sheet->chip->title, pattern->heading.name, room, line->start.value);
    add_note(error, pattern->heading.span,
             "the start is added to the toggles, which must come in pairs and stay within the "
             "pattern's %" PRId64 " pixels",
             pattern->length.value);
    note_chips_reaching(error, "starts_patterns_anywhere", 1);
    add_help(error, "start it earlier, lengthen the pattern, or run it once");
    return false;
}

static void refuse_long_pattern(const struct lowering *lowering, const struct line *line,
                                struct number length, int64_t longest) {
    const struct pattern *pattern = pattern_of(line->pattern);
    struct diagnostic *error =
        report(lowering->diagnostics, RULE_OUT_OF_RANGE, length.origin.span,
               "pattern '%s' takes %" PRId64 " pixels, but a line's pattern has at most %" PRId64
               " on the %s",
               pattern->heading.name, length.value, longest, lowering->sheet->chip->title);
    if (repeats(line) == 1 && line->start.value > 0) {
        add_note(error, line->start.origin.span,
                 "that includes the %" PRId64 " pixels before line '%s' starts it",
                 line->start.value, line->heading.name);
    }
    add_help(error, "shorten it; only a gate's `pattern` may have edges anywhere in the line");
}

/* False, and reported, if no slot could hold it. */
static bool running_contents(const struct lowering *lowering, const struct line *line,
                             struct slot_contents *contents) {
    const struct pattern *pattern = pattern_of(line->pattern);
    const int64_t longest = chip_count(lowering->sheet->chip, "max_pattern_pixels");
    const struct toggle last = last_toggle(pattern);
    *contents = resting_contents(lowering->sheet, line);
    contents->pattern = pattern;
    contents->delay = last.at < 0 ? 0 : line->start.value;
    contents->length = pattern->length;
    contents->length.origin.span = span_or(pattern->length.origin.span, last.span);
    if (repeats(line) > 1 && contents->delay > 0 && !can_fold_start(lowering, line)) {
        return false;
    }
    /* A pattern that runs once has no period to keep: it need only outlast its toggles. */
    const int64_t needed = last.at + contents->delay + 1;
    if (repeats(line) == 1 && (needed > pattern->length.value || pattern->length.value > longest)) {
        contents->length = number_at(max(needed, 1), last.span);
    }
    if (contents->length.value > longest) {
        refuse_long_pattern(lowering, line, contents->length, longest);
        return false;
    }
    return true;
}

static void write_slot(const struct lowering *lowering, size_t slot,
                       const struct slot_contents *contents) {
    static const struct waveform still = {0};
    struct registers *base = lowering->configuration->base;
    ad9937_lower_length(base, FIELD("VTPLEN_#", slot), contents->length);
    for (size_t pin = 0; pin < PHASE_COUNT; pin++) {
        const struct waveform *written = contents->pattern ? &contents->pattern->v[pin] : &still;
        const struct waveform delayed = waveform_delayed(lowering->arena, written, contents->delay);
        const struct toggle_fields fields = pin_fields(slot, pin);
        ad9937_lower_counted(lowering, &fields, &delayed, contents->length);
        registers_set(base, FIELD("V#POL_#", pin + 1, slot),
                      ad9937_through_driver(lowering->sheet, contents->levels[pin]),
                      written->origin.span);
    }
}

/* Any slot with the right levels will do for a line that only rests. */
static bool serves(const struct slot_contents *slot, const struct slot_contents *wanted) {
    if (wanted->pattern) {
        return slot->pattern == wanted->pattern && slot->delay == wanted->delay &&
               slot->length.value == wanted->length.value;
    }
    return memcmp(slot->levels, wanted->levels, sizeof slot->levels) == 0;
}

static size_t find_slot(struct pattern_slots *patterns, const struct line *line,
                        const struct slot_contents *wanted) {
    for (size_t slot = 0; slot < patterns->count; slot++) {
        if (serves(&patterns->contents[slot], wanted)) {
            return slot;
        }
    }
    const bool for_start = wanted->delay > 0 || !wanted->pattern;
    size_t slot = 0;
    if (slots_take(&patterns->slots, for_start ? "line" : "pattern",
                   for_start ? &line->heading : &wanted->pattern->heading, &slot)) {
        write_slot(patterns->lowering, slot, wanted);
    }
    patterns->contents[patterns->count] = *wanted;
    return patterns->count++;
}

/* Places the regions that run `pattern`; for NULL, those that only rest. */
static void place_regions(struct pattern_slots *patterns, const struct bank *bank,
                          const struct pattern *pattern) {
    const struct lowering *lowering = patterns->lowering;
    struct registers *base = lowering->configuration->base;
    for (size_t region = 0; region < REGION_COUNT; region++) {
        const struct line *line = bank->lines[region];
        if (pattern != (repeats(line) > 0 ? pattern_of(line->pattern) : NULL)) {
            continue;
        }
        struct slot_contents wanted = resting_contents(lowering->sheet, line);
        if (pattern && !running_contents(lowering, line, &wanted)) {
            continue;
        }
        const size_t slot = find_slot(patterns, line, &wanted);
        if (slot < PATTERN_SLOTS) {
            registers_set(base, IN_BANK(bank->index, "VTPPATSEL#", region), (int64_t)slot,
                          line->pattern.origin.span);
            registers_set(base, IN_BANK(bank->index, "VTPREP#", region), repeats(line),
                          line->by_parity[EVEN].repeat.origin.span);
        }
    }
}

void ad9937_lower_patterns(const struct lowering *lowering, const struct banks *banks) {
    const struct sheet *sheet = lowering->sheet;
    struct pattern_slots patterns = {
        .lowering = lowering,
        .slots = {.lowering = lowering,
                  .limit = "patterns",
                  .name = "V patterns",
                  .help = "use fewer: a pattern takes one for each `start` that lines give it, and "
                          "a line that rests at levels of its own takes one too"}};
    for (size_t index = 0; index <= sheet->patterns.count; index++) {
        const struct pattern *pattern =
            index < sheet->patterns.count ? sheet->patterns.items[index] : NULL;
        for (size_t bank = 0; bank < banks->count; bank++) {
            place_regions(&patterns, &banks->items[bank], pattern);
        }
    }
    slots_finish(&patterns.slots);
}

static struct pattern *lift_slot(const struct bank_lifter *lifter, size_t slot) {
    struct arena *arena = lifter->lifting->arena;
    struct sheet *sheet = lifter->lifting->sheet;
    const struct number length = ad9937_lift_length(lifter->registers, FIELD("VTPLEN_#", slot));
    struct pattern *pattern = sheet_add_block(
        arena, sheet, &pattern_schema, format_string(arena, "shift%zu", slot), length.origin.span);
    pattern->length = length;
    for (size_t pin = 0; pin < PHASE_COUNT; pin++) {
        const bool at_chip = registers_get(lifter->registers, FIELD("V#POL_#", pin + 1, slot));
        const struct toggle_fields fields = pin_fields(slot, pin);
        pattern->v[pin] = ad9937_lift_counted(lifter, &fields,
                                              ad9937_through_driver(sheet, at_chip), length.value);
    }
    return pattern;
}

static struct number selected_slot(const struct bank_lifter *lifter, struct region_place place) {
    return lift_number(lifter->registers, IN_BANK(place.bank, "VTPPATSEL#", place.region));
}

void ad9937_lift_patterns(struct bank_lifter *lifter, const bool lifted[BANK_COUNT]) {
    for (size_t slot = 0; slot < PATTERN_SLOTS; slot++) {
        for (size_t index = 0; index < ALL_REGIONS && !lifter->patterns[slot]; index++) {
            const struct region_place place = {index / REGION_COUNT, index % REGION_COUNT};
            if (lifted[place.bank] && ad9937_region_is_used(lifter->registers, place) &&
                selected_slot(lifter, place).value == (int64_t)slot) {
                lifter->patterns[slot] = lift_slot(lifter, slot);
            }
        }
    }
}

void ad9937_check_selector(struct diagnostics *diagnostics, const struct registers *registers,
                           struct region_place place) {
    const struct number slot =
        lift_number(registers, IN_BANK(place.bank, "VTPPATSEL#", place.region));
    if (slot.value >= PATTERN_SLOTS) {
        add_help(report(diagnostics, RULE_OUT_OF_RANGE, slot.origin.span,
                        "VTPPATSEL%zu_%s = %" PRId64
                        " selects a V pattern that the %s does not have",
                        place.region, BANK_LABEL(place.bank), slot.value,
                        registers_chip(registers)->title),
                 "make it 0 to %d", PATTERN_SLOTS - 1);
    }
}

void ad9937_lift_line_pattern(const struct bank_lifter *lifter, struct region_place place,
                              struct line *line) {
    const struct number slot = selected_slot(lifter, place);
    if (slot.value >= PATTERN_SLOTS) {
        ad9937_check_selector(lifter->lifting->diagnostics, lifter->registers, place);
    } else {
        line->pattern = reference_to(&lifter->patterns[slot.value]->heading, slot.origin.span);
        line->both.repeat =
            lift_number(lifter->registers, IN_BANK(place.bank, "VTPREP#", place.region));
    }
}
