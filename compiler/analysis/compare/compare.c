/* Pairs the modes and plans of two sheets, compares each pair, and keeps the differences. */
#include "compiler/analysis/compare/compare.h"

#include "compiler/analysis/compare/comparison.h"
#include "compiler/front/shutter/plan.h"
#include "compiler/model/sheet/schema.h"
#include "compiler/model/timeline/field_sequence.h"

#include <inttypes.h>

void add_difference(struct comparison *comparison, struct span span, const char *format, ...) {
    struct text text = {.arena = comparison->arena};
    va_list arguments;
    va_start(arguments, format);
    text_vformat(&text, format, arguments);
    va_end(arguments);
    comparison->found++;
    const char *description = text_string(&text);
    void **said = table_slot(&comparison->said, description);
    if (*said == NULL) {
        *said = comparison;
        LIST_PUSH(comparison->arena, comparison->differences.list,
                  (struct difference){description, span});
    }
}

typedef void block_comparer(struct comparison *comparison, struct arena *scratch,
                            const struct heading *older, const struct heading *newer);

typedef const struct timeline *mode_unfolder(struct arena *arena, const struct sheet *sheet,
                                             const struct mode *mode);
typedef const struct timeline *plan_unfolder(struct arena *arena, const struct sheet *sheet,
                                             const struct shutter *shutter);

/* Sweeps that are written alike need not be unfolded to be compared. */
static bool mode_sweeps_match(const struct comparison *comparison, const struct mode *older,
                              const struct mode *newer) {
    const struct chip *chip = comparison->newer->chip;
    return comparison->older->chip == chip && sweeps_match(&chip->pins, older, newer);
}

static const char *describe_pulse(struct arena *arena, const struct waveform *pulse) {
    return pulse->count < 2 ? "none"
                            : format_string(arena, "%" PRId64 "..%" PRId64, pulse->toggles[0].at,
                                            pulse->toggles[1].at);
}

static void compare_pulse(struct comparison *comparison, const struct mode *mode, const char *what,
                          const struct waveform *was, const struct waveform *pulse) {
    if (!waveform_equal(was, pulse)) {
        add_difference(comparison, pulse->origin.span, "mode %s: %s is %s, was %s",
                       mode->heading.name, what, describe_pulse(comparison->arena, pulse),
                       describe_pulse(comparison->arena, was));
    }
}

/* The header's exposure setter uses a mode's pulses even if no plan does. */
static void compare_substrate(struct comparison *comparison, const struct mode *older,
                              const struct mode *newer) {
    if (!chip_has_block(comparison->older->chip, "substrate") ||
        !chip_has_block(comparison->newer->chip, "substrate")) {
        return;
    }
    const struct substrate *was = &older->substrate;
    const struct substrate *now = &newer->substrate;
    compare_pulse(comparison, newer, "the substrate pulse", &was->pulse, &now->pulse);
    compare_pulse(comparison, newer, "the extra substrate pulse", &older->extra, &newer->extra);
    if (was->pulse.count > 0 && now->pulse.count > 0 &&
        was->suppress.value != now->suppress.value) {
        add_difference(comparison, now->suppress.origin.span,
                       "mode %s: the substrate pulses are suppressed for %s, was %" PRId64,
                       newer->heading.name, counted(comparison->arena, now->suppress.value, "line"),
                       was->suppress.value);
    }
}

/* NULL if each region starts after the one before, and otherwise their starts: "0, 3, 1". */
static const char *disordered_starts(struct arena *arena, const struct field *field) {
    struct text starts = {.arena = arena};
    bool in_order = true;
    for (size_t index = 0; index < field->regions.count; index++) {
        const struct region *region = &field->regions.items[index];
        in_order &= index == 0 || region->start.value > region[-1].start.value;
        text_format(&starts, "%s%" PRId64, index > 0 ? ", " : "", region->start.value);
    }
    return in_order ? NULL : text_string(&starts);
}

/* NULL unless the gate has a second pattern with no toggles, and otherwise "pixel 9". */
static const char *idle_pattern_start(struct arena *arena, const struct chip *chip,
                                      const struct gate *gate) {
    const struct pattern *pattern = pattern_of(gate->pattern);
    /* A chip that only adds pulses to the line's own pattern has no start, and cuts nothing. */
    bool is_idle = pattern != NULL && chip_count(chip, "has_free_gate_pattern") > 0;
    for (size_t pin = 0; is_idle && pin < MAX_V_PINS; pin++) {
        is_idle = pattern->v[pin].count == 0;
    }
    return is_idle ? format_string(arena, "pixel %" PRId64, gate->start.value) : NULL;
}

/* NULL unless a pattern ends before a toggle of its own, and otherwise "V6 at 16". */
static const char *toggles_cut_off(struct arena *arena, const struct chip *chip,
                                   const struct field *field) {
    struct text text = {.arena = arena};
    for (size_t pin = 0; pin < chip->pins.v_count; pin++) {
        int64_t first = INT64_MAX;
        for (size_t index = 0; index < field->regions.count; index++) {
            const struct region *region = &field->regions.items[index];
            const struct pattern *pattern = pattern_of(line_of(region->line)->pattern);
            if (pattern == NULL || region->multiplier.value > 0) {
                continue;
            }
            const int64_t length = chip->pins.v[pin].on_second_counter
                                       ? pattern->counter2_length.value
                                       : pattern->length.value;
            for (size_t nth = 0; nth < pattern->v[pin].count; nth++) {
                const int64_t at = pattern->v[pin].toggles[nth].at;
                first = at >= length ? min(first, at) : first;
            }
        }
        if (first != INT64_MAX) {
            text_format(&text, "%s%s at %" PRId64, text.length > 0 ? ", " : "",
                        chip->pins.v[pin].name, first);
        }
    }
    return text.length > 0 ? text_string(&text) : NULL;
}

static void compare_oddity(struct comparison *comparison, const struct field *field,
                           const char *what, const char *was, const char *now, const char *usual) {
    if (!same_string(was ? was : usual, now ? now : usual)) {
        add_difference(comparison, field->heading.span, "field %s: %s: %s, was %s",
                       field->heading.name, what, now ? now : usual, was ? was : usual);
    }
}

static const char *describe_gate_lines(struct arena *arena, struct gate_lines lines) {
    return !lines.any ? NULL
           : lines.first == lines.last
               ? format_string(arena, "%" PRId64, lines.first)
               : format_string(arena, "%" PRId64 " and %" PRId64, lines.first, lines.last);
}

static bool has_substrate_pulse(const struct sheet *sheet) {
    bool found = false;
    for (size_t index = 0; index < sheet->modes.count; index++) {
        found |= sheet->modes.items[index]->substrate.pulse.count > 0;
    }
    return found;
}

/* A gate that lifts no pin is in no timeline without a plan. The exposure setter's pulses still go
 * by it, and so do those that another mode has left running. */
static void compare_gate_lines(struct comparison *comparison, struct arena *scratch,
                               const struct field *older, const struct field *newer) {
    const struct gate_lines was = gate_lines_of(older);
    const struct gate_lines now = gate_lines_of(newer);
    if ((was.any != now.any || was.first != now.first || was.last != now.last) &&
        has_substrate_pulse(comparison->newer)) {
        compare_oddity(
            comparison, newer, "the gate lines, which start and stop the substrate pulses",
            describe_gate_lines(scratch, was), describe_gate_lines(scratch, now), "none");
    }
}

/* No datasheet says what regions out of order do, nor whether a second pattern that only rests cuts
 * the line's own short. So a timeline cannot show these. It also keeps a toggle past its pattern's
 * end, for the checks. */
static void compare_oddities(struct comparison *comparison, struct arena *scratch,
                             const struct mode *older, const struct mode *newer) {
    for (size_t place = 0; place < older->fields.count && place < newer->fields.count; place++) {
        const struct field *was = field_of(older->fields.items[place]);
        const struct field *now = field_of(newer->fields.items[place]);
        compare_gate_lines(comparison, scratch, was, now);
        compare_oddity(comparison, now, "the regions' starts", disordered_starts(scratch, was),
                       disordered_starts(scratch, now), "in order");
        compare_oddity(comparison, now, "the start of a second pattern without toggles",
                       idle_pattern_start(scratch, comparison->older->chip, &was->gate),
                       idle_pattern_start(scratch, comparison->newer->chip, &now->gate), "none");
        compare_oddity(comparison, now, "toggles past their pattern's length",
                       toggles_cut_off(scratch, comparison->older->chip, was),
                       toggles_cut_off(scratch, comparison->newer->chip, now), "none");
    }
}

static void compare_modes(struct comparison *comparison, struct arena *scratch,
                          const struct heading *old_heading, const struct heading *new_heading) {
    const struct mode *older = (const struct mode *)old_heading;
    const struct mode *newer = (const struct mode *)new_heading;
    size_t found = comparison->found;
    mode_unfolder *unfold =
        mode_sweeps_match(comparison, older, newer) ? outline_mode : unfold_mode;
    compare_timelines(comparison, scratch, unfold(scratch, comparison->older, older),
                      unfold(scratch, comparison->newer, newer));
    if (comparison->found > found && older->fields.count != newer->fields.count) {
        add_difference(comparison, newer->fields.origin.span, "mode %s: the cycle has %s, was %zu",
                       new_heading->name, counted(scratch, (int64_t)newer->fields.count, "field"),
                       older->fields.count);
    }
    compare_substrate(comparison, older, newer);
    if (comparison->found == found) {
        compare_oddities(comparison, scratch, older, newer);
    }
}

/* Compares how many fields two plans hold and read out, which comparing field with field misses. */
static void compare_field_sequences(struct comparison *comparison, const struct timeline *older,
                                    const struct timeline *newer) {
    const struct heading *heading = &newer->shutter->heading;
    int64_t was_held = older->shutter->schedule.held_fields;
    int64_t held = newer->shutter->schedule.held_fields;
    if (older->repeats != newer->repeats) {
        const char *const ways[] = {"takes one picture", "runs in every field"};
        add_difference(comparison, heading->span, "shutter %s: it %s, where the old one %s",
                       heading->name, ways[newer->repeats], ways[older->repeats]);
        return;
    }
    if (newer->repeats) {
        return;
    }
    if (held != was_held) {
        add_difference(comparison, newer->shutter->exposure.origin.span,
                       "shutter %s: it holds %s, was %" PRId64, heading->name,
                       counted(comparison->arena, held, "field"), was_held);
    }
    /* Field 0 comes before the held fields, and the mode's own after the readout. */
    int64_t was_read = (int64_t)older->fields.count - was_held - 2;
    int64_t read = (int64_t)newer->fields.count - held - 2;
    if (read != was_read) {
        add_difference(comparison, span_or(newer->shutter->readout.origin.span, heading->span),
                       "shutter %s: the readout has %s, was %" PRId64, heading->name,
                       counted(comparison->arena, read, "field"), was_read);
    }
}

static void remark_on_mode(struct comparison *comparison, const struct heading *shutter,
                           const char *property, struct reference older, struct reference newer) {
    const char *was = older.target != NULL ? older.target->name : "none";
    const char *name = newer.target != NULL ? newer.target->name : "none";
    if (!same_string(was, name)) {
        add_difference(comparison, span_or(newer.origin.span, shutter->span),
                       "shutter %s: %s is %s, was %s", shutter->name, property, name, was);
    }
}

static bool plan_sweeps_match(const struct comparison *comparison, const struct shutter *older,
                              const struct shutter *newer) {
    const struct mode *readouts[] = {mode_of(older->readout), mode_of(newer->readout)};
    return older->schedule.triggered == newer->schedule.triggered &&
           older->schedule.held_fields == newer->schedule.held_fields &&
           mode_sweeps_match(comparison, mode_of(older->mode), mode_of(newer->mode)) &&
           (readouts[0] == readouts[1] || mode_sweeps_match(comparison, readouts[0], readouts[1]));
}

/* NULL unless the strobe switches after the timeline's last field, as only registers can make it.
 */
static const char *late_strobe(struct arena *arena, const struct timeline *timeline) {
    const struct position on = timeline->shutter->schedule.strobe_on;
    const struct position off = timeline->shutter->schedule.strobe_off;
    return max(on.field, off.field) < (int64_t)timeline->fields.count
               ? NULL
               : format_string(arena,
                               "field %" PRId64 ", line %" PRId64 ", pixel %" PRId64
                               " to field %" PRId64 ", line %" PRId64 ", pixel %" PRId64,
                               on.field, on.line, on.pixel, off.field, off.line, off.pixel);
}

static void compare_late_strobes(struct comparison *comparison, struct arena *scratch,
                                 const struct timeline *older, const struct timeline *newer) {
    const struct heading *heading = &newer->shutter->heading;
    const char *was = late_strobe(scratch, older);
    const char *now = late_strobe(scratch, newer);
    if (!same_string(was ? was : "", now ? now : "")) {
        add_difference(comparison, heading->span,
                       "shutter %s: a strobe after the picture: %s, was %s", heading->name,
                       now ? now : "none", was ? was : "none");
    }
}

static void compare_shutters(struct comparison *comparison, struct arena *scratch,
                             const struct heading *old_heading, const struct heading *new_heading) {
    const struct shutter *older = (const struct shutter *)old_heading;
    const struct shutter *newer = (const struct shutter *)new_heading;
    plan_unfolder *unfold =
        plan_sweeps_match(comparison, older, newer) ? outline_shutter : unfold_shutter;
    const struct timeline *old_timeline = unfold(scratch, comparison->older, older);
    const struct timeline *new_timeline = unfold(scratch, comparison->newer, newer);
    size_t found = comparison->found;
    compare_field_sequences(comparison, old_timeline, new_timeline);
    compare_timelines(comparison, scratch, old_timeline, new_timeline);
    compare_late_strobes(comparison, scratch, old_timeline, new_timeline);
    if (comparison->found == found) {
        return;
    }
    /* The pins differ, so it is worth saying what that does to the picture. */
    remark_on_mode(comparison, new_heading, "mode", older->mode, newer->mode);
    remark_on_mode(comparison, new_heading, "readout", older->readout, newer->readout);
    int64_t was = measure_exposure(old_timeline);
    int64_t exposure = measure_exposure(new_timeline);
    if (exposure != was) {
        add_difference(
            comparison, newer->exposure.origin.span,
            "shutter %s: the exposure is %s (%" PRId64 " px), was %s (%" PRId64 " px)",
            new_heading->name, describe_time(scratch, comparison->newer, rational_whole(exposure)),
            exposure, describe_time(scratch, comparison->older, rational_whole(was)), was);
    }
}

/* The blocks of one kind in both sheets, and which of them stand for each other. */
struct pairing {
    struct comparison *comparison;
    const struct block_schema *kind;
    block_comparer *compare;
    size_t old_count;
    size_t new_count;
    bool *is_taken;                  /* For each older block. */
    const struct heading **partners; /* For each newer one. */
};

static const struct heading *old_block(const struct pairing *pairing, size_t index) {
    return sheet_block(pairing->comparison->older, pairing->kind, index);
}

static const struct heading *new_block(const struct pairing *pairing, size_t index) {
    return sheet_block(pairing->comparison->newer, pairing->kind, index);
}

static void pair(struct pairing *pairing, size_t old_index, size_t new_index) {
    pairing->is_taken[old_index] = true;
    pairing->partners[new_index] = old_block(pairing, old_index);
}

static void pair_by_name(struct pairing *pairing) {
    struct table unpaired = {.arena = pairing->comparison->arena};
    for (size_t index = 0; index < pairing->old_count; index++) {
        *table_slot(&unpaired, old_block(pairing, index)->name) = &pairing->is_taken[index];
    }
    for (size_t index = 0; index < pairing->new_count; index++) {
        const bool *is_taken = table_find(&unpaired, new_block(pairing, index)->name);
        if (is_taken != NULL) {
            pair(pairing, (size_t)(is_taken - pairing->is_taken), index);
        }
    }
}

static bool behave_alike(const struct pairing *pairing, size_t old_index, size_t new_index) {
    struct arena scratch = arena_scratch(pairing->comparison->arena);
    struct comparison trial = {.arena = &scratch,
                               .older = pairing->comparison->older,
                               .newer = pairing->comparison->newer,
                               .said = {.arena = &scratch}};
    pairing->compare(&trial, &scratch, old_block(pairing, old_index),
                     new_block(pairing, new_index));
    arena_release(&scratch);
    return trial.found == 0;
}

/* Gives each newer block that has no partner the first free older one that will do. */
static void pair_the_rest(struct pairing *pairing, bool by_behaviour) {
    for (size_t index = 0; index < pairing->new_count; index++) {
        for (size_t old_index = 0;
             pairing->partners[index] == NULL && old_index < pairing->old_count; old_index++) {
            if (!pairing->is_taken[old_index] &&
                (!by_behaviour || behave_alike(pairing, old_index, index))) {
                pair(pairing, old_index, index);
            }
        }
    }
}

/* `init` leaves the first mode running. */
static void compare_starts(const struct pairing *pairing) {
    if (pairing->old_count > 0 && pairing->new_count > 0 &&
        pairing->partners[0] != old_block(pairing, 0) && !behave_alike(pairing, 0, 0)) {
        add_difference(pairing->comparison, new_block(pairing, 0)->span,
                       "init: it starts in mode %s, was %s", new_block(pairing, 0)->name,
                       old_block(pairing, 0)->name);
    }
}

static void compare_blocks(struct comparison *comparison, const struct block_schema *kind,
                           block_comparer *compare) {
    size_t old_count = sheet_block_count(comparison->older, kind);
    size_t new_count = sheet_block_count(comparison->newer, kind);
    struct pairing pairing = {.comparison = comparison,
                              .kind = kind,
                              .compare = compare,
                              .old_count = old_count,
                              .new_count = new_count,
                              .is_taken = NEW_ARRAY(comparison->arena, bool, old_count),
                              .partners =
                                  NEW_ARRAY(comparison->arena, const struct heading *, new_count)};
    pair_by_name(&pairing);
    pair_the_rest(&pairing, true);
    pair_the_rest(&pairing, false);
    if (kind == &mode_schema) {
        compare_starts(&pairing);
    }
    for (size_t index = 0; index < new_count; index++) {
        const struct heading *newer = new_block(&pairing, index);
        if (pairing.partners[index] == NULL) {
            add_difference(comparison, newer->span, "%s %s is new", kind->name, newer->name);
            continue;
        }
        LIST_PUSH(comparison->arena, comparison->differences.pairs,
                  (struct block_pair){kind == &shutter_schema, pairing.partners[index], newer});
        struct arena scratch = arena_scratch(comparison->arena);
        compare(comparison, &scratch, pairing.partners[index], newer);
        arena_release(&scratch);
    }
    for (size_t index = 0; index < old_count; index++) {
        if (!pairing.is_taken[index]) {
            add_difference(comparison, NO_SPAN, "%s %s is gone", kind->name,
                           old_block(&pairing, index)->name);
        }
    }
}

struct differences compare_sheets(struct arena *arena, const struct sheet *older,
                                  const struct sheet *newer) {
    struct comparison comparison = {
        .arena = arena, .older = older, .newer = newer, .said = {.arena = arena}};
    compare_settings(&comparison);
    compare_blocks(&comparison, &mode_schema, compare_modes);
    compare_blocks(&comparison, &shutter_schema, compare_shutters);
    return comparison.differences;
}
