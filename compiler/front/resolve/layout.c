/* Laying out a field: where each region starts, how many lines it has, and how long the field is.
 * A sheet gives some of these, in lines, rows or time, and the rest follow. Each is a task of its
 * own, so that a gate can read `gated.start`, and one region the size of another. */
#include "compiler/front/resolve/resolver.h"

#include "compiler/model/timeline/pattern.h"

#include <inttypes.h>

/* The limit for a chip that states none. It keeps every product of two counts in range. */
#define MAX_LINES ((int64_t)1 << 24)

/* One region's place in one field. A copy of a field shares its regions, but not their places. In
 * each number, `given` means that it is known, and the span is that of the value it comes from. */
struct placement {
    struct task find_start;
    struct task find_size;
    struct layout *layout;
    struct block *region;
    struct number start;
    bool has_size; /* The region gives `lines` or `rows`. */
    bool may_grow; /* It is a last sweep, which may wait in further lines when it has finished. */
    struct number lines;
    struct number repeat;
    int64_t rows_per_line[2]; /* By parity, if the size is given in rows and it is not a sweep. */
};

struct layout {
    struct task find_length;
    struct block *field;
    struct placement *regions;
    size_t count;
    struct number length;
};

static bool need_named(struct resolver *resolver, struct block *block, const char *name,
                       struct assignment **assignment) {
    return need_slot(resolver, block, schema_property(block->schema, name), assignment);
}

static struct number number_of(const struct assignment *assignment) {
    return has_value(assignment) ? assignment->value.number : (struct number){0};
}

static bool is_left_out(const struct assignment *assignment) {
    return !has_value(assignment) && !is_faulty(assignment);
}

static int64_t chip_maximum(const struct resolver *resolver, const char *block, const char *name) {
    const struct chip_property *on_chip = chip_property(resolver->sheet->chip, block, name);
    return on_chip ? min(on_chip->maximum, MAX_LINES) : MAX_LINES;
}

static const char *describe_lines(const struct resolver *resolver, int64_t lines) {
    return counted(resolver->arena, lines, "line");
}

static struct placement *last_of(const struct layout *layout) {
    return &layout->regions[layout->count - 1];
}

static bool is_last(const struct placement *place) {
    return place == last_of(place->layout);
}

static const char *describe_place(struct resolver *resolver, const struct placement *place) {
    return place->region->named
               ? describe_block(resolver, place->region)
               : format_string(resolver->arena, "region %td", place - place->layout->regions + 1);
}

/* The region's line and that line's length, each of which is zero after an error. */
static bool need_line(struct resolver *resolver, struct placement *place, const struct line **line,
                      int64_t *length) {
    struct assignment *assignment = NULL;
    if (!need_named(resolver, place->region, "line", &assignment)) {
        return false;
    }
    *line = has_value(assignment) ? line_of(assignment->value.reference) : NULL;
    if (*line &&
        !need_named(resolver, block_of(resolver, &(*line)->heading), "length", &assignment)) {
        return false;
    }
    *length = *line ? number_of(assignment).value : 0;
    return true;
}

/* How many pixels longer than the region's other lines its last one is. */
static bool need_last_line_excess(struct resolver *resolver, struct placement *place,
                                  int64_t length, int64_t *excess) {
    struct assignment *last_line = NULL;
    if (is_last(place) && !need_named(resolver, place->layout->field, "last_line", &last_line)) {
        return false;
    }
    *excess = has_value(last_line) ? number_of(last_line).value - length : 0;
    return true;
}

/* ---- From rows to lines ---- */

/* `below` is 0 if no smaller count would do. */
static void report_indivisible(struct resolver *resolver, struct number rows, const char *mover,
                               int64_t below, int64_t above) {
    struct diagnostic *diagnostic =
        report(resolver->diagnostics, RULE_OUT_OF_RANGE, rows.origin.span,
               "%s, so the region cannot move exactly %s", mover,
               counted(resolver->arena, rows.value, "row"));
    add_help(diagnostic, "make it %s%" PRId64,
             below > 0 ? format_string(resolver->arena, "%" PRId64 " or ", below) : "", above);
    add_fix(diagnostic, rows.origin.span, "%" PRId64,
            below > 0 && rows.value - below <= above - rows.value ? below : above);
}

/* The rows that the first `lines` lines of a region move. */
static int64_t rows_in(const struct placement *place, int64_t lines) {
    const int64_t *each = place->rows_per_line;
    return lines / 2 * (each[EVEN] + each[ODD]) + lines % 2 * each[place->start.value % 2];
}

static void size_by_rows(struct resolver *resolver, struct placement *place,
                         const struct line *line, struct number rows) {
    const int64_t *each = place->rows_per_line;
    int64_t lines = (rows.value - 1) / (each[EVEN] + each[ODD]) * 2 + 1;
    lines += rows_in(place, lines) < rows.value;
    if (rows_in(place, lines) == rows.value) {
        place->lines = number_at(lines, rows.origin.span);
        return;
    }
    struct text mover = {.arena = resolver->arena};
    text_format(&mover, "line '%s' moves %s", line->heading.name,
                counted(resolver->arena, each[ODD], "row"));
    if (each[EVEN] != each[ODD]) {
        text_format(&mover, " in odd lines and %" PRId64 " in even ones", each[EVEN]);
    }
    report_indivisible(resolver, rows, text_string(&mover), rows_in(place, lines - 1),
                       rows_in(place, lines));
}

/* The pixels that a sweep takes: all its repetitions, and after its last toggle the pixels in
 * which the chip allows none. */
static int64_t sweep_duration(const struct resolver *resolver, const struct line *line,
                              struct number repeat) {
    struct arena scratch = arena_scratch(resolver->arena);
    const struct chip *chip = resolver->sheet->chip;
    const struct region region = {.line = reference_to(&line->heading, NO_SPAN), .repeat = repeat};
    struct pattern_use use = pattern_use_of(&region, EVEN, MAX_LINES, MAX_LINES * MAX_LINES);
    const int64_t period = pattern_of(line->pattern)->length.value;
    const int64_t omitted = repeats_evenly(resolver->sheet, &use) ? max(use.repeat - 2, 0) : 0;
    use.repeat -= omitted;
    struct trace pins[MAX_V_PINS];
    unfold_pattern(&scratch, resolver->sheet, &use, pins);
    int64_t duration = line->start.value + repeat.value * period;
    for (size_t pin = 0; pin < chip->pins.v_count; pin++) {
        if (pins[pin].count > 0) {
            duration = max(duration, pins[pin].edges[pins[pin].count - 1].pixel + omitted * period +
                                         1 + chip_count(chip, "inhibit_pixels"));
        }
    }
    arena_release(&scratch);
    return duration;
}

static void size_sweep(struct resolver *resolver, struct placement *place, const struct line *line,
                       struct number rows, int64_t each, int64_t last_line_excess) {
    const int64_t most = chip_maximum(resolver, "line", "repeat");
    if (rows.value > most * each) {
        struct diagnostic *diagnostic = report(
            resolver->diagnostics, RULE_OUT_OF_RANGE, rows.origin.span,
            "%" PRId64 " rows take %" PRId64 " repetitions, and the %s makes at most %" PRId64,
            rows.value, divide_up(rows.value, each), resolver->sheet->chip->title, most);
        add_help(diagnostic, "make it at most %" PRId64 ", and sweep the rest in another region",
                 most * each);
        add_fix(diagnostic, rows.origin.span, "%" PRId64, most * each);
    } else if (rows.value % each != 0) {
        report_indivisible(resolver, rows,
                           format_string(resolver->arena,
                                         "each repetition of pattern '%s' moves %" PRId64 " rows",
                                         line->pattern.target->name, each),
                           rows.value / each * each, divide_up(rows.value, each) * each);
    } else {
        place->repeat = number_at(rows.value / each, rows.origin.span);
        const int64_t pixels = sweep_duration(resolver, line, place->repeat) - last_line_excess;
        place->lines = number_at(max(divide_up(pixels, line->length.value), 1), rows.origin.span);
    }
}

static void report_uncountable(struct resolver *resolver, const struct line *line,
                               struct number rows, bool pattern_shifts) {
    const bool masked = line->mask.count > 0;
    const struct heading *pattern = line->pattern.target;
    if (!masked && pattern && !pattern_shifts) {
        /* It is one fault, however many regions use the pattern. */
        struct diagnostic *diagnostic =
            report(resolver->diagnostics, RULE_OUT_OF_RANGE, pattern->span,
                   "pattern '%s' moves no rows: it does not carry the charge a whole stage on, "
                   "through the sensor's 'phases' in their order",
                   pattern->name);
        add_note(diagnostic, rows.origin.span, "so they cannot give this region its size");
        add_help(diagnostic,
                 "hold its levels and edges against the sensor's chart; to draw it with "
                 "'ccdtc wave' as it is, give its regions 'lines' instead");
        return;
    }
    add_help(report(resolver->diagnostics, masked ? RULE_UNSUPPORTED : RULE_OUT_OF_RANGE,
                    rows.origin.span,
                    masked ? "line '%s' has a mask, so the rows that it moves cannot be counted"
                           : "line '%s' moves no rows, so they cannot give the region its size",
                    line->heading.name),
             "give the region 'lines' instead, or another line");
}

static bool measure_rows(struct resolver *resolver, struct placement *place, struct number rows) {
    const struct line *line = NULL;
    struct assignment *sweep = NULL;
    int64_t length = 0;
    int64_t excess = 0;
    int64_t each = -1;
    if (!need_line(resolver, place, &line, &length) ||
        !need_named(resolver, place->region, "sweep", &sweep) ||
        (line && !need_rows_per_repetition(resolver, place->layout->field, line, &each))) {
        return false;
    }
    if (!line || each < 0 || is_faulty(sweep)) {
        return true;
    }
    const bool sweeps = number_of(sweep).value && line->pattern.target;
    int64_t *per_line = place->rows_per_line;
    for (size_t parity = EVEN; parity <= ODD && !sweeps; parity++) {
        per_line[parity] = each * line->by_parity[parity].repeat.value;
    }
    const bool alternates = per_line[EVEN] != per_line[ODD];
    if ((alternates && !need(resolver, &place->find_start)) ||
        (sweeps && !need_last_line_excess(resolver, place, length, &excess))) {
        return false;
    }
    if (line->mask.count > 0 || (sweeps ? each : per_line[EVEN] + per_line[ODD]) == 0) {
        report_uncountable(resolver, line, rows, each > 0);
    } else if (sweeps) {
        size_sweep(resolver, place, line, rows, each, excess);
        place->may_grow = is_last(place) && place->lines.origin.given;
    } else if (!alternates || place->start.origin.given) {
        size_by_rows(resolver, place, line, rows);
    }
    return true;
}

/* Both `lines` and `rows` are given. A sweep may have lines to spare. */
static void reconcile_sizes(struct resolver *resolver, struct placement *place, struct number lines,
                            struct number rows) {
    const int64_t needed = place->lines.value;
    const bool sweeps = place->repeat.origin.given;
    if (sweeps ? lines.value < needed : lines.value != needed) {
        struct diagnostic *diagnostic =
            report(resolver->diagnostics, sweeps ? RULE_SWEEP_OVERRUN : RULE_OUT_OF_RANGE,
                   lines.origin.span, "it takes %s to move %s, not %" PRId64,
                   describe_lines(resolver, needed), counted(resolver->arena, rows.value, "row"),
                   lines.value);
        add_help(diagnostic, "make it %" PRId64 ", or leave 'lines' out", needed);
        add_fix(diagnostic, lines.origin.span, "%" PRId64, needed);
        lines.origin.given = false;
    }
    place->lines = lines;
    place->may_grow = false;
    place->rows_per_line[EVEN] = place->rows_per_line[ODD] = 0;
}

static bool find_size(struct resolver *resolver, struct task *task) {
    struct placement *place = OWNER(task, struct placement, find_size);
    struct assignment *lines = NULL;
    struct assignment *rows = NULL;
    if (!need_named(resolver, place->region, "lines", &lines) ||
        !need_named(resolver, place->region, "rows", &rows)) {
        return false;
    }
    place->has_size = !is_left_out(lines) || !is_left_out(rows) || place->region->damaged;
    if (is_faulty(lines) || is_faulty(rows)) {
        return true;
    }
    if (!has_value(rows)) {
        place->lines = number_of(lines);
    } else if (!measure_rows(resolver, place, number_of(rows))) {
        return false;
    } else if (has_value(lines) && place->lines.origin.given) {
        reconcile_sizes(resolver, place, number_of(lines), number_of(rows));
    }
    return true;
}

/* ---- Starts, and the field's length ---- */

/* The line after a region that has a size. It is not known if it lies beyond what the chip counts
 * to, which is reported at that size. */
static struct number end_of(struct resolver *resolver, const struct placement *place) {
    const struct span span = place->lines.origin.span;
    const int64_t most = is_last(place) ? chip_maximum(resolver, "field", "length")
                                        : chip_maximum(resolver, "region", "start");
    const int64_t end = place->start.value + place->lines.value;
    const bool known = place->start.origin.given && place->lines.origin.given;
    if (!known || end <= most) {
        return (struct number){{span, known}, known ? end : 0};
    }
    struct diagnostic *diagnostic =
        report(resolver->diagnostics, RULE_OUT_OF_RANGE, span,
               "%s runs to line %" PRId64 ", and on the %s %s by line %" PRId64,
               describe_place(resolver, place), end, resolver->sheet->chip->title,
               is_last(place) ? "a field must end" : "the next must start", most);
    const int64_t room = most - place->start.value;
    const bool in_rows = place->rows_per_line[EVEN] + place->rows_per_line[ODD] > 0;
    const int64_t size = in_rows ? rows_in(place, room) : room;
    if (size > 0 && !place->repeat.origin.given) {
        add_help(diagnostic, "make it at most %s",
                 counted(resolver->arena, size, in_rows ? "row" : "line"));
        add_fix(diagnostic, span, "%" PRId64, size);
    } else {
        add_help(diagnostic, "take %s from this region or from those before it",
                 describe_lines(resolver, end - most));
    }
    return (struct number){0};
}

static bool need_place(struct resolver *resolver, struct placement *place) {
    return need(resolver, &place->find_start) && need(resolver, &place->find_size);
}

static bool find_start(struct resolver *resolver, struct task *task) {
    struct placement *place = OWNER(task, struct placement, find_start);
    struct assignment *start = NULL;
    if (!need_named(resolver, place->region, "start", &start)) {
        return false;
    }
    if (!is_left_out(start) || place == place->layout->regions) {
        place->start = is_left_out(start) ? number_at(0, NO_SPAN) : number_of(start);
        return true;
    }
    struct placement *before = place - 1;
    if (!need_place(resolver, before)) {
        return false;
    }
    if (place->region->damaged || place->layout->field->damaged) {
        return true;
    }
    if (before->has_size) {
        place->start = end_of(resolver, before);
    } else if (before->find_size.state == TASK_DONE) {
        add_help(report(resolver->diagnostics, RULE_SCP_ORDER, place->region->name.span,
                        "%s has no 'start', and the region before it has no size",
                        describe_place(resolver, place)),
                 "give it a 'start', or give %s 'lines' or 'rows'",
                 describe_place(resolver, before));
    }
    return true;
}

/* How a field's duration follows from its length, when the last region takes up the slack. */
struct field_time {
    int64_t at_zero; /* The duration is this, and a line of the last region for each line. */
    int64_t line_length;
    struct rational clock;
    int64_t wanted; /* A length, for `gives_wanted_length`. */
};

static struct rational lines_for(const struct field_time *time, struct rational pixels) {
    return rational_divide(rational_subtract(pixels, rational_whole(time->at_zero)),
                           rational_whole(time->line_length));
}

static bool gives_wanted_length(const void *context, struct rational pixels) {
    const struct field_time *time = context;
    const struct rational lines = lines_for(time, pixels);
    return rational_valid(lines) && rational_round(lines) == time->wanted;
}

/* A length as the sheet would write it: in lines, for a NULL `time`. */
static const char *format_length(struct arena *arena, int64_t lines, struct field_time *time) {
    if (!time || !rational_valid(time->clock)) {
        return format_string(arena, "%" PRId64, lines);
    }
    time->wanted = lines;
    return format_roundest_time(arena, rational_whole(time->at_zero + lines * time->line_length),
                                time->clock, gives_wanted_length, time);
}

/* `line_length` stays 0 if an error leaves the duration unknown. */
static bool need_field_time(struct resolver *resolver, struct layout *layout,
                            struct field_time *time) {
    int64_t pixels = 0;
    int64_t length = 0;
    int64_t start = 0;
    for (struct placement *place = layout->regions; place <= last_of(layout); place++) {
        const struct line *line = NULL;
        if (!need(resolver, &place->find_start)) {
            return false;
        }
        pixels += (place->start.value - start) * length;
        start = place->start.value;
        if (!need_line(resolver, place, &line, &length)) {
            return false;
        }
        if (!place->start.origin.given || length == 0) {
            return true;
        }
    }
    if (!need_last_line_excess(resolver, last_of(layout), length, &time->at_zero)) {
        return false;
    }
    time->at_zero += pixels - start * length;
    time->line_length = length;
    return need_clock(resolver, &time->clock);
}

/* Whether the regions fit the field's length. `time` is NULL for a length given in lines. */
static bool check_length(struct resolver *resolver, const struct layout *layout,
                         struct number length, struct field_time *time) {
    struct arena *arena = resolver->arena;
    const struct placement *last = last_of(layout);
    if (last->has_size && !end_of(resolver, last).origin.given) {
        return false;
    }
    const int64_t least = last->start.value + max(last->lines.value, 1);
    const bool is_fixed = last->has_size && !last->may_grow;
    const int64_t most = is_fixed ? least : chip_maximum(resolver, "field", "length");
    if (length.value >= least && length.value <= most) {
        return true;
    }
    const bool too_long = length.value > most && !is_fixed;
    const int64_t nearest = too_long ? most : least;
    const char *bound =
        too_long   ? format_string(arena, "the %s takes at most", resolver->sheet->chip->title)
        : is_fixed ? "the regions come to"
                   : "the regions need at least";
    struct diagnostic *diagnostic =
        report(resolver->diagnostics, RULE_OUT_OF_RANGE, length.origin.span,
               "'length' comes to %s, and %s %" PRId64,
               describe_lines(resolver, max(length.value, 0)), bound, nearest);
    const char *better = format_length(arena, nearest, time);
    add_help(diagnostic, "make it %s, or %s", better,
             too_long ? "give the last region a longer line"
             : length.value > most
                 ? "fill the rest with a last region that has neither 'lines' nor 'rows'"
             : is_fixed ? "leave out either 'length' or the last region's size"
                        : "shorten the regions");
    add_fix(diagnostic, length.origin.span, "%s", better);
    return false;
}

static bool fit_time(struct resolver *resolver, struct layout *layout,
                     const struct assignment *length) {
    struct field_time time = {0};
    if (!need_field_time(resolver, layout, &time)) {
        return false;
    }
    const struct span span = length->value.origin.span;
    const struct rational lines = lines_for(&time, length->value.exact.value);
    if (time.line_length == 0 ||
        quantity_value(resolver, quantity_bare(lines), span).kind == VALUE_ERROR ||
        !check_length(resolver, layout, number_at(rational_round(lines), span), &time)) {
        return true;
    }
    layout->length = number_at(rational_round(lines), span);
    if (lines.denominator != 1) {
        const struct rounding rounding = {"field.length", unit_symbol(UNIT_LINES), lines,
                                          rational_whole(layout->length.value), span};
        LIST_PUSH(resolver->arena, resolver->roundings,
                  (struct pending_rounding){rounding, length});
    }
    return true;
}

/* Whether a field has both its regions and its `length`, or the lack of one, from another. */
static bool copies_layout(const struct block *field) {
    const struct property_schema *length = schema_property(&field_schema, "length");
    return field->copied && field->inner.next == field->copied->inner.next &&
           slot_of(field, length) == slot_of(field->copied, length);
}

static bool find_length(struct resolver *resolver, struct task *task) {
    struct layout *layout = OWNER(task, struct layout, find_length);
    struct assignment *length = NULL;
    if (!need_named(resolver, layout->field, "length", &length)) {
        return false;
    }
    if (is_faulty(length) || (has_value(length) && !length->is_time)) {
        layout->length = number_of(length);
        return true;
    }
    if (layout->count == 0 || layout->field->damaged) {
        return true;
    }
    struct placement *last = last_of(layout);
    if (!need_place(resolver, last)) {
        return false;
    }
    if (has_value(length)) {
        return fit_time(resolver, layout, length);
    }
    if (last->has_size) {
        layout->length = end_of(resolver, last);
    } else if (last->find_size.state == TASK_DONE && !copies_layout(layout->field)) {
        report_missing(resolver, layout->field, "'length'",
                       "length = ...; or give its last region 'lines' or 'rows'");
    }
    return true;
}

static struct layout *layout_of(struct resolver *resolver, struct block *field) {
    if (field->layout) {
        return field->layout;
    }
    struct layout *layout = field->layout = NEW(resolver->arena, struct layout);
    const struct assignment *length = slot_of(field, schema_property(&field_schema, "length"));
    layout->find_length = (struct task){
        .step = find_length, .name = length ? &length->definition.item->name : &field->name};
    layout->field = field;
    LIST(struct placement) regions = {0};
    for (const struct block_link *link = field->inner.next; link; link = link->next) {
        if (link->block && (int64_t)regions.count == region_limit(resolver)) {
            field->damaged = true; /* Collecting its regions reports that. */
            break;
        }
        if (link->block) {
            const struct name *name = &link->block->name;
            LIST_PUSH(resolver->arena, regions,
                      (struct placement){.find_start = {.step = find_start, .name = name},
                                         .find_size = {.step = find_size, .name = name},
                                         .layout = layout,
                                         .region = link->block});
        }
    }
    layout->regions = regions.items;
    layout->count = regions.count;
    return layout;
}

/* ---- What the rest of the resolver asks for ---- */

bool is_field_length(const struct block *block, const struct property_schema *property) {
    return block->schema == &field_schema && same_string(property->name, "length");
}

bool need_field_length(struct resolver *resolver, struct block *field, struct number *length) {
    struct layout *layout = layout_of(resolver, field);
    const bool done = need(resolver, &layout->find_length);
    *length = layout->length;
    return done;
}

/* Where the next region starts, or the field ends. */
static bool need_boundary(struct resolver *resolver, struct placement *place, struct number *end) {
    if (is_last(place)) {
        return need_field_length(resolver, place->layout->field, end);
    }
    const bool done = need(resolver, &place[1].find_start);
    *end = place[1].start;
    return done;
}

/* Waits only for the values that the measure needs, so that `start = other.end` is no cycle. */
static bool need_measure(struct resolver *resolver, struct placement *place,
                         enum region_measure measure, struct number *result) {
    if (measure != REGION_START && !need(resolver, &place->find_size)) {
        return false;
    }
    const bool by_size = place->has_size && !place->may_grow;
    struct number extent = place->lines; /* The size, or without one the region's end. */
    if (measure != REGION_START && !by_size && !need_boundary(resolver, place, &extent)) {
        return false;
    }
    if (measure == (by_size ? REGION_LINES : REGION_END)) {
        *result = extent;
        return true;
    }
    if (!need(resolver, &place->find_start)) {
        return false;
    }
    *result = place->start;
    if (measure != REGION_START) {
        result->origin.given &= extent.origin.given;
        result->value = extent.value + (by_size ? place->start.value : -place->start.value);
    }
    return true;
}

bool need_region_measure(struct resolver *resolver, struct block *field, const struct block *region,
                         enum region_measure measure, struct number *result) {
    struct layout *layout = layout_of(resolver, field);
    *result = (struct number){0};
    for (size_t index = 0; index < layout->count; index++) {
        if (layout->regions[index].region == region) {
            return need_measure(resolver, &layout->regions[index], measure, result);
        }
    }
    return true; /* It is one more than the chip takes, which is reported. */
}

/* A region that has a start must meet the one before it, if that has a size. */
static bool meets_previous(struct resolver *resolver, const struct placement *place) {
    const struct placement *before = place - 1;
    const struct number start = place->start;
    const struct number end = end_of(resolver, before);
    if (!end.origin.given || start.value == end.value) {
        return true;
    }
    struct diagnostic *diagnostic =
        report(resolver->diagnostics, RULE_SCP_ORDER, start.origin.span,
               "%s starts at line %" PRId64 ", but the region before it runs to line %" PRId64,
               describe_place(resolver, place), start.value, end.value);
    add_note(diagnostic, end.origin.span, "that region has %s, from line %" PRId64,
             describe_lines(resolver, before->lines.value), before->start.value);
    add_help(diagnostic, "make it %" PRId64 ", or leave 'start' out", end.value);
    add_fix(diagnostic, start.origin.span, "%" PRId64, end.value);
    return false;
}

/* Returns whether every region has its place. */
static bool store_regions(struct resolver *resolver, struct layout *layout, struct field *field) {
    bool valid = layout->count == field->regions.count && !layout->field->damaged;
    for (size_t index = 0; index < layout->count && index < field->regions.count; index++) {
        struct placement *place = &layout->regions[index];
        struct region *region = &field->regions.items[index];
        if (index > 0 && place->start.origin.given) {
            region->start = place->start;
            place->start.origin.given = meets_previous(resolver, place);
        }
        region->repeat = place->repeat;
        region->heading.faulty |= layout->field->has_skipped || !place->start.origin.given ||
                                  (place->has_size && !place->lines.origin.given);
        valid = valid && !region->heading.faulty;
    }
    return valid;
}

/* Whether a size decides where the last region begins or ends. If only starts are given, the rule
 * scp-order compares them with the field's length instead. */
static bool ends_by_size(const struct layout *layout) {
    return last_of(layout)->has_size || (layout->count > 1 && last_of(layout)[-1].has_size);
}

bool lay_out_field(struct resolver *resolver, struct block *block) {
    struct layout *layout = layout_of(resolver, block);
    struct field *field = block->structure;
    for (size_t index = 0; index < layout->count; index++) {
        if (!need_place(resolver, &layout->regions[index])) {
            return false;
        }
    }
    if (!need(resolver, &layout->find_length)) {
        return false;
    }
    const bool placed = store_regions(resolver, layout, field);
    if (layout->length.origin.given && (!placed || !ends_by_size(layout) ||
                                        check_length(resolver, layout, layout->length, NULL))) {
        field->length = layout->length;
    }
    if (!placed || !field->length.origin.given) {
        mark_faulty(block, NULL);
    }
    return true;
}
