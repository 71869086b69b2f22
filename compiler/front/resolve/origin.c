/* `sync { origin = hd; }`. A slave's pixel counter starts some clocks after the edge of HD, and the
 * chip compares every position with that counter. So where a sheet counts from HD, that delay is
 * taken off each position in the line here, last of all: members still read what was written. */
#include "compiler/front/resolve/resolver.h"

#include "compiler/model/sheet/defaults.h"

#include <inttypes.h>

struct shift {
    struct resolver *resolver;
    int64_t delay;
};

/* `at` counts from HD, and is given at `span`. */
static bool check_reachable(const struct shift *shift, int64_t at, struct span span) {
    if (at >= shift->delay) {
        return true;
    }
    struct resolver *resolver = shift->resolver;
    struct diagnostic *diagnostic = report(
        resolver->diagnostics, RULE_OUT_OF_RANGE, span,
        "this comes %s after HD, and the %s begins to count a line only %" PRId64 " after it",
        counted(resolver->arena, at, "pixel"), resolver->sheet->chip->title, shift->delay);
    add_note(diagnostic, resolver->sheet->sync.origin.origin.span, "positions count from HD");
    add_help(diagnostic, "move it on to %" PRId64 " after HD, or later", shift->delay);
    add_step_fix(resolver->diagnostics, diagnostic, span, shift->delay - at);
    return false;
}

/* Copies of a block share its toggles, so they are moved in a new array. Those before `first` stay
 * where they are. */
static void move_toggles(struct arena *arena, struct waveform *waveform, size_t first,
                         int64_t pixels) {
    struct toggle *toggles = NEW_ARRAY(arena, struct toggle, waveform->count);
    for (size_t index = 0; index < waveform->count; index++) {
        toggles[index] = waveform->toggles[index];
        toggles[index].at -= index < first ? 0 : pixels;
    }
    waveform->toggles = toggles;
}

static bool shift_waveform(const struct shift *shift, const struct assignment *assignment,
                           struct waveform *waveform) {
    /* In `..20`, the toggle at 0 stands for the start of the line, wherever that is. */
    const bool is_open = assignment->definition.result.list.elements->from_span.start == 0;
    const size_t first = is_open && assignment->property->type != TYPE_RANGES;
    for (size_t index = first; index < waveform->count; index++) {
        if (!check_reachable(shift, waveform->toggles[index].at, waveform->toggles[index].span)) {
            return false;
        }
    }
    move_toggles(shift->resolver->arena, waveform, first, shift->delay);
    return true;
}

static bool shift_number(const struct shift *shift, struct number *number) {
    const bool reachable = check_reachable(shift, number->value, number->origin.span);
    number->value -= shift->delay;
    return reachable;
}

static bool shift_value(const struct shift *shift, struct assignment *assignment) {
    union any_value *value = &assignment->value;
    const enum storage storage = property_storage(assignment->property);
    if (storage != STORED_NUMBERS) {
        return storage == STORED_WAVEFORM ? shift_waveform(shift, assignment, &value->waveform)
                                          : shift_number(shift, &value->number);
    }
    struct number *items = arena_copy(shift->resolver->arena, value->numbers.items,
                                      value->numbers.count * sizeof *items);
    value->numbers.items = items;
    bool reachable = true;
    for (size_t index = 0; reachable && index < value->numbers.count; index++) {
        reachable = shift_number(shift, &items[index]);
    }
    return reachable;
}

static void shift_positions(const struct shift *shift, struct block *block) {
    for (size_t index = 0; index < block->schema->property_count; index++) {
        const struct property_schema *property = &block->schema->properties[index];
        if (!(property->flags & POSITION) || !has_value(block->slots[index]) ||
            !chip_property_of(shift->resolver, block, property)) {
            continue;
        }
        struct assignment shifted = *block->slots[index];
        if (!shift_value(shift, &shifted)) {
            shifted.value.origin.given = false;
            mark_faulty(block, property);
        }
        store_value(property, &shifted, block->structure);
    }
}

/* A pattern's toggles count from its start, which cannot come before the counter's. Where it
 * would, the toggles move back instead, and the pattern's other starts make up for that. */
static void move_pattern(const struct shift *shift, struct pattern *pattern, int64_t pixels) {
    const struct toggle *earliest = NULL;
    for (size_t pin = 0; pin < MAX_V_PINS; pin++) {
        for (size_t index = 0; index < pattern->v[pin].count; index++) {
            const struct toggle *toggle = &pattern->v[pin].toggles[index];
            earliest = earliest && earliest->at <= toggle->at ? earliest : toggle;
        }
    }
    if (earliest && !check_reachable(shift, earliest->at + shift->delay - pixels, earliest->span)) {
        pattern->heading.faulty = true;
        return;
    }
    pattern->length.origin.given = true; /* Its default would move with the toggles. */
    for (size_t pin = 0; pin < MAX_V_PINS; pin++) {
        move_toggles(shift->resolver->arena, &pattern->v[pin], 0, pixels);
    }
}

struct pattern_start {
    struct block *pattern;
    struct number *start;
};

struct pattern_starts {
    LIST(struct pattern_start) list;
};

static void add_start(const struct shift *shift, struct pattern_starts *starts,
                      const struct heading *user, struct reference pattern, struct number *start) {
    if (user->reached && pattern.target) {
        struct block *block = block_of(shift->resolver, pattern.target);
        block->moved = max(block->moved, shift->delay - start->value);
        LIST_PUSH(shift->resolver->arena, starts->list, (struct pattern_start){block, start});
    }
}

static void shift_patterns(const struct shift *shift) {
    const struct sheet *sheet = shift->resolver->sheet;
    struct pattern_starts starts = {0};
    for (size_t index = 0; index < sheet->lines.count; index++) {
        struct line *line = sheet->lines.items[index];
        add_start(shift, &starts, &line->heading, line->pattern, &line->start);
        if (line->counter2_start.origin.given) {
            add_start(shift, &starts, &line->heading, line->pattern, &line->counter2_start);
        }
    }
    for (size_t index = 0; index < sheet->fields.count; index++) {
        struct field *field = sheet->fields.items[index];
        add_start(shift, &starts, &field->heading, field->gate.pattern, &field->gate.start);
    }
    for (size_t index = 0; index < starts.list.count; index++) {
        struct number *start = starts.list.items[index].start;
        start->value += starts.list.items[index].pattern->moved - shift->delay;
        start->origin.given |= start->value != 0;
    }
    for (size_t index = 0; index < sheet->patterns.count; index++) {
        struct pattern *pattern = sheet->patterns.items[index];
        const int64_t moved = block_of(shift->resolver, &pattern->heading)->moved;
        if (moved > 0) {
            move_pattern(shift, pattern, moved);
        }
    }
}

void count_from_counter(struct resolver *resolver) {
    const struct shift shift = {resolver, origin_delay(resolver->sheet)};
    if (shift.delay == 0) {
        return;
    }
    for (size_t index = 0; index < resolver->blocks.count; index++) {
        shift_positions(&shift, resolver->blocks.items[index]);
    }
    shift_patterns(&shift);
    sheet_finish(resolver->arena, resolver->sheet); /* Defaults follow the values that they copy. */
}
