/* Compares two timelines field by field. It goes down both fields at once, so it does not matter
 * where either is cut into runs, and gathers the lines that differ in the same way into one
 * description. */
#include "compiler/analysis/compare/comparison.h"
#include "compiler/analysis/compare/lines.h"

#include <inttypes.h>

/* A remark, and the lines of the newer field of which it is true. */
struct finding {
    enum signal signal;      /* SIGNAL_COUNT for a line's length. */
    const struct line *line; /* The block to blame, or NULL. */
    struct remark remark;
    int64_t first;
    int64_t last;
    int64_t count;
    bool parities[2];
};

/* A line of one field, and its run. */
struct line_cursor {
    const struct line_run *run;
    int64_t line;
    int64_t alike; /* The lines from it on that the run covers. */
};

struct field_pair {
    const struct field_timeline *older;
    const struct field_timeline *newer;
};

/* What two chips call the same signal. A pin that only one has is SIGNAL_COUNT in the other. */
struct signal_pair {
    enum signal older;
    enum signal newer;
    const char *name;
};

struct signal_pairs {
    struct signal_pair items[2 * SIGNAL_COUNT];
    size_t count;
};

struct field_comparison {
    struct comparison *comparison;
    struct arena *scratch;
    const struct timeline *timeline; /* The newer one. */
    size_t index;                    /* The field's place in it. */
    struct field_pair pair;
    /* A chip that makes no vertical timing follows the HD and VD that it gets. Lengths then
     * describe the world outside, and are in no register. */
    bool has_lengths;
    const struct signal_pairs *signals;
    int64_t *lines_seen; /* For each region of the newer field. */
    /* A moved edge in a sweep differs anew in every line, so only the first is reported. */
    const struct sweep *remarked[2 * SIGNAL_COUNT];
    struct remarks remarks;
    LIST(struct finding) findings;
};

static bool belongs_to_line(enum signal signal) {
    return signal == SIGNAL_COUNT || signal_has(signal, TRAIT_SET_BY_LINE);
}

/* Records that the pending remarks hold for `count` lines: `first`, and every second one after it.
 */
static void record_remarks(struct field_comparison *pass, enum signal signal,
                           const struct line *line, int64_t first, int64_t count) {
    line = belongs_to_line(signal) ? line : NULL;
    for (size_t number = 0; number < pass->remarks.list.count; number++) {
        struct remark remark = pass->remarks.list.items[number];
        size_t index = 0;
        while (index < pass->findings.count &&
               (pass->findings.items[index].line != line ||
                !same_string(pass->findings.items[index].remark.text, remark.text))) {
            index++;
        }
        if (index == pass->findings.count) {
            LIST_PUSH(
                pass->scratch, pass->findings,
                (struct finding){.signal = signal, .line = line, .remark = remark, .first = first});
        }
        struct finding *finding = &pass->findings.items[index];
        finding->last = max(finding->last, first + 2 * (count - 1));
        finding->count += count;
        finding->parities[first % 2] = true;
    }
    pass->remarks.list.count = 0;
}

/* A chip whose gate pin lifts a whole phase pulses both of another chip's halves of it. */
static enum signal same_signal_on(const struct chip *other, const struct chip *chip,
                                  enum signal signal) {
    if (signal_is_v(signal)) {
        const size_t pin = find_v_pin(&other->pins, signal_name(chip, signal));
        return pin < other->pins.v_count ? (enum signal)(SIGNAL_V + pin) : SIGNAL_COUNT;
    }
    const struct gate_pin *gate = &chip->pins.gates[signal - SIGNAL_GATE];
    size_t pin = find_gate_pin(&other->pins, gate->name);
    if (pin >= other->pins.gate_count) {
        pin = find_gate_pin(&other->pins, chip->pins.v[gate->phase].name);
    }
    return pin < other->pins.gate_count ? (enum signal)(SIGNAL_GATE + pin) : SIGNAL_COUNT;
}

/* Whether the other chip has two gate pins in place of this one. Those are compared instead. */
static bool is_split_on(const struct chip *other, const struct chip *chip, enum signal signal) {
    const pin_set pins =
        signal_is_gate(signal)
            ? gate_pins_named(&other->pins, chip->pins.gates[signal - SIGNAL_GATE].name)
            : 0;
    return pin_count(pins) > 1 && lowest_pin(pins) < other->pins.gate_count;
}

/* A slave's HD and VD are inputs, and are left out. */
static struct signal_pairs pair_signals(const struct sheet *older, const struct sheet *newer) {
    const struct chip *old_chip = older->chip;
    const struct chip *new_chip = newer->chip;
    const bool has_sync =
        older->sync.role.value == SYNC_MASTER && newer->sync.role.value == SYNC_MASTER;
    struct signal_pairs pairs = {0};
    for (enum signal signal = 0; signal < SIGNAL_COUNT; signal++) {
        if (!signal_is_v(signal) && !signal_is_gate(signal)) {
            /* The general-purpose outputs are compared as settings. */
            if ((has_sync || !signal_has(signal, TRAIT_SYNC)) && !signal_is_gpo(signal)) {
                pairs.items[pairs.count++] =
                    (struct signal_pair){signal, signal, signal_name(new_chip, signal)};
            }
            continue;
        }
        if (chip_has_signal(new_chip, signal) && !is_split_on(old_chip, new_chip, signal)) {
            pairs.items[pairs.count++] = (struct signal_pair){
                same_signal_on(old_chip, new_chip, signal), signal, signal_name(new_chip, signal)};
        }
        if (old_chip != new_chip && chip_has_signal(old_chip, signal) &&
            !is_split_on(new_chip, old_chip, signal)) {
            const struct signal_pair pair = {signal, same_signal_on(new_chip, old_chip, signal),
                                             signal_name(old_chip, signal)};
            if (pair.newer == SIGNAL_COUNT ||
                !same_word(signal_name(new_chip, pair.newer), pair.name)) {
                pairs.items[pairs.count++] = pair;
            }
        }
    }
    return pairs;
}

static struct trace trace_at(const struct field_comparison *pass, struct line_cursor at,
                             enum signal signal) {
    return signal == SIGNAL_COUNT ? (struct trace){0}
                                  : run_trace(pass->scratch, at.run, at.line, signal);
}

static struct line_view view_of(const struct field_comparison *pass, struct line_cursor at,
                                enum signal signal, struct trace trace) {
    const struct line_shape *shape = run_shape(at.run, at.line);
    return (struct line_view){shape->line,
                              trace_reader_begin(trace, run_origin(at.run, at.line, signal),
                                                 pass->has_lengths ? shape->length : INT64_MAX)};
}

static bool begins_with(const struct trace *longer, const struct trace *shorter) {
    bool same = longer->initial == shorter->initial;
    for (size_t index = 0; same && index < shorter->count; index++) {
        same = longer->edges[index].pixel == shorter->edges[index].pixel;
    }
    return same;
}

/* A trace that is in order, without the pairs of edges that cancel at one pixel. */
static struct trace without_cancelled(struct arena *arena, struct trace trace) {
    struct edge *edges = NEW_ARRAY(arena, struct edge, trace.count);
    size_t count = 0;
    for (size_t index = 0; index < trace.count; index++) {
        if (count > 0 && edges[count - 1].pixel == trace.edges[index].pixel) {
            count--;
        } else {
            edges[count++] = trace.edges[index];
        }
    }
    return (struct trace){.initial = trace.initial, .edges = edges, .count = count};
}

/* Says so if a phase goes up and down more often in one sweep than in the other. True if that is
 * all that differs. */
static bool compare_shift_counts(struct field_comparison *pass, const struct line_run *older,
                                 const struct line_run *newer, struct trace was, struct trace now) {
    if (!older->sweep || !newer->sweep || older->sweep->start != newer->sweep->start ||
        was.count == now.count) {
        return false;
    }
    was = without_cancelled(pass->scratch, was);
    now = without_cancelled(pass->scratch, now);
    if (was.count == now.count || was.count == 0 || now.count == 0 || was.count % 2 == 1 ||
        now.count % 2 == 1) {
        return false;
    }
    const struct region *region = newer->sweep->region;
    add_difference(pass->comparison, region->heading.span,
                   "field %s: the sweep from line %" PRId64 " has %s, was %zu",
                   pass->pair.newer->field->heading.name, region->start.value,
                   counted(pass->scratch, (int64_t)now.count / 2, "shift"), was.count / 2);
    return now.count > was.count ? begins_with(&now, &was) : begins_with(&was, &now);
}

/* In `count` lines, from these on in steps of two; the first is line `line` of the newer field. */
static void compare_signal(struct field_comparison *pass, size_t index, struct line_cursor older,
                           struct line_cursor newer, int64_t line, int64_t count) {
    const struct signal_pair pair = pass->signals->items[index];
    const enum signal signal = pair.newer != SIGNAL_COUNT ? pair.newer : pair.older;
    struct trace old_trace = trace_at(pass, older, pair.older);
    struct trace new_trace = trace_at(pass, newer, pair.newer);
    if (old_trace.count + new_trace.count == 0 && old_trace.initial == new_trace.initial &&
        (signal_is_v(signal) || !belongs_to_line(signal))) {
        return;
    }
    pass->remarks.subject = pair.name;
    const struct sweep *sweep = newer.run->sweep != NULL ? newer.run->sweep : older.run->sweep;
    sweep = signal_is_v(signal) && old_trace.count + new_trace.count > 0 ? sweep : NULL;
    if (sweep != NULL && pass->remarked[index] != sweep &&
        compare_shift_counts(pass, older.run, newer.run, old_trace, new_trace)) {
        pass->remarked[index] = sweep;
    }
    for (int64_t step = 0; step < (sweep != NULL ? count : 1); step++) {
        if (sweep != NULL && pass->remarked[index] == sweep) {
            return;
        }
        struct line_view old_view = view_of(pass, older, signal, old_trace);
        struct line_view new_view = view_of(pass, newer, signal, new_trace);
        compare_views(&pass->remarks, signal, &old_view, &new_view);
        if (sweep != NULL && pass->remarks.list.count > 0) {
            pass->remarked[index] = sweep;
        }
        record_remarks(pass, signal, new_view.line, line + 2 * step, sweep != NULL ? 1 : count);
        older.line += 2;
        newer.line += 2;
    }
}

static void compare_lines(struct field_comparison *pass, struct line_cursor older,
                          struct line_cursor newer, int64_t line, int64_t count) {
    const struct line_shape *old_shape = run_shape(older.run, older.line);
    const struct line_shape *new_shape = run_shape(newer.run, newer.line);
    pass->lines_seen[new_shape->region - new_shape->field->regions.items] += count;
    if (pass->has_lengths && old_shape->length != new_shape->length) {
        const struct number *length =
            new_shape->is_last ? &new_shape->field->last_line : &new_shape->line->length;
        const char *text =
            format_string(pass->scratch, "length is %" PRId64 " pixels, was %" PRId64,
                          new_shape->length, old_shape->length);
        LIST_PUSH(pass->scratch, pass->remarks.list, (struct remark){text, length->origin.span});
        record_remarks(pass, SIGNAL_COUNT, new_shape->line, line, count);
    }
    for (size_t index = 0; index < pass->signals->count; index++) {
        compare_signal(pass, index, older, newer, line, count);
    }
}

/* Past the field's end, its last region runs on. */
static struct line_cursor cursor_at(const struct field_timeline *timeline, int64_t line) {
    const struct field *field = timeline->field;
    int64_t last = field->length.value - 1;
    bool is_past = line > last;
    if (is_past) {
        line = last - (line - last) % 2;
        line = line >= 0 && region_at(field, line) == region_at(field, last) ? line : last;
    }
    const struct line_run *run = timeline->runs.items;
    while (line >= run->first_line + run->line_count) {
        run++;
    }
    return (struct line_cursor){run, line,
                                is_past ? INT64_MAX : run->first_line + run->line_count - line};
}

static void compare_runs(struct field_comparison *pass) {
    struct field_pair pair = pass->pair;
    int64_t old_length = pair.older->field->length.value;
    int64_t new_length = pair.newer->field->length.value;
    int64_t end = pass->has_lengths ? min(old_length, new_length) - 1 : max(old_length, new_length);
    for (int64_t line = 0; line < end;) {
        int64_t count = min(cursor_at(pair.older, line).alike, cursor_at(pair.newer, line).alike);
        count = min(count, end - line);
        for (int64_t first = line; first < line + min(count, 2); first++) {
            compare_lines(pass, cursor_at(pair.older, first), cursor_at(pair.newer, first), first,
                          (line + count - first + 1) / 2);
        }
        line += count;
    }
    if (pass->has_lengths) {
        compare_lines(pass, cursor_at(pair.older, old_length - 1),
                      cursor_at(pair.newer, new_length - 1), new_length - 1, 1);
    }
}

/* The lines that were compared and that use a block; all of them, for NULL. */
static int64_t lines_using(const struct field_comparison *pass, const struct line *line) {
    const struct field *field = pass->pair.newer->field;
    int64_t count = 0;
    for (size_t region = 0; region < field->regions.count; region++) {
        if (line == NULL || line_of(field->regions.items[region].line) == line) {
            count += pass->lines_seen[region];
        }
    }
    return count;
}

static void add_lines(struct text *text, const struct finding *finding) {
    int64_t width = finding->last - finding->first + 1;
    if (finding->count == 1) {
        text_format(text, ", line %" PRId64, finding->first);
        return;
    }
    if (finding->parities[EVEN] != finding->parities[ODD] && finding->count == (width + 1) / 2) {
        text_add(text, finding->parities[ODD] ? ", odd" : ", even");
    } else if (finding->count < width) {
        text_format(text, ", %" PRId64 " of", finding->count);
    } else {
        text_add_char(text, ',');
    }
    text_format(text, " lines %" PRId64 "..%" PRId64, finding->first, finding->last + 1);
}

/* "line readout", "field frame, lines 2..10", "shutter still, field 3, line 7". */
static const char *subject_of(const struct field_comparison *pass, const struct finding *finding) {
    enum signal signal = finding->signal;
    const struct shutter *shutter = pass->timeline->shutter;
    bool everywhere = finding->count == lines_using(pass, finding->line);
    bool held = pass->pair.older->held || pass->pair.newer->held;
    bool of_plan = signal != SIGNAL_COUNT &&
                   (signal_has(signal, TRAIT_SET_BY_PLAN) ||
                    (held && (signal_has(signal, TRAIT_SYNC) || signal_is_gate(signal))));
    struct text text = {.arena = pass->scratch};
    if (finding->line != NULL && everywhere) {
        text_format(&text, "line %s", finding->line->heading.name);
    } else if (of_plan && shutter != NULL) {
        text_format(&text, "shutter %s", shutter->heading.name);
        if (pass->timeline->fields.count > 1) {
            text_format(&text, ", field %zu", pass->index);
        }
    } else if (of_plan || signal == SIGNAL_HD) {
        text_format(&text, "mode %s", pass->pair.newer->mode->heading.name);
    } else {
        text_format(&text, "field %s", pass->pair.newer->field->heading.name);
    }
    if (!everywhere) {
        add_lines(&text, finding);
    }
    return text_string(&text);
}

static void compare_fields(struct field_comparison pass) {
    const struct field *field = pass.pair.newer->field;
    int64_t old_length = pass.pair.older->field->length.value;
    if (pass.has_lengths && field->length.value != old_length) {
        add_difference(pass.comparison, field->length.origin.span,
                       "field %s: length is %s, was %" PRId64, field->heading.name,
                       counted(pass.scratch, field->length.value, "line"), old_length);
    }
    pass.lines_seen = NEW_ARRAY(pass.scratch, int64_t, field->regions.count);
    compare_runs(&pass);
    for (size_t index = 0; index < pass.findings.count; index++) {
        const struct finding *finding = &pass.findings.items[index];
        const struct heading *block =
            finding->line != NULL ? &finding->line->heading : &field->heading;
        add_difference(pass.comparison, span_or(finding->remark.span, block->span), "%s: %s",
                       subject_of(&pass, finding), finding->remark.text);
    }
}

static size_t held_count(const struct timeline *timeline) {
    return timeline->repeats ? 0 : (size_t)timeline->shutter->schedule.held_fields;
}

/* The older field that stands for a newer one, or SIZE_MAX. Plans that hold a different number of
 * fields line up again at the readout. */
static size_t counterpart(const struct timeline *older, const struct timeline *newer,
                          size_t index) {
    if (older->repeats && newer->repeats) {
        return index % older->fields.count;
    }
    if (index > held_count(newer)) {
        index = index - held_count(newer) + held_count(older);
    } else if (index > held_count(older)) {
        return SIZE_MAX;
    }
    return index < older->fields.count ? index : SIZE_MAX;
}

void compare_timelines(struct comparison *comparison, struct arena *scratch,
                       const struct timeline *older, const struct timeline *newer) {
    const struct chip *old_chip = older->sheet->chip;
    const struct chip *new_chip = newer->sheet->chip;
    const struct signal_pairs signals = pair_signals(older->sheet, newer->sheet);
    struct field_comparison pass = {.comparison = comparison,
                                    .scratch = scratch,
                                    .timeline = newer,
                                    .has_lengths = chip_has_signal(old_chip, SIGNAL_V) &&
                                                   chip_has_signal(new_chip, SIGNAL_V),
                                    .signals = &signals,
                                    .remarks = {.arena = scratch}};
    /* Cycles of different lengths may still be the same, as a, a is the same as a. */
    size_t count = newer->fields.count;
    if (older->repeats && newer->repeats && count != older->fields.count) {
        count *= older->fields.count;
    }
    LIST(struct field_pair) done = {0};
    for (size_t index = 0; index < count; index++) {
        size_t old_index = counterpart(older, newer, index);
        if (old_index == SIZE_MAX) {
            continue;
        }
        pass.index = index % newer->fields.count;
        pass.pair =
            (struct field_pair){older->fields.items[old_index], newer->fields.items[pass.index]};
        bool is_new = true;
        for (size_t number = 0; number < done.count; number++) {
            is_new &= done.items[number].older != pass.pair.older ||
                      done.items[number].newer != pass.pair.newer;
        }
        if (is_new) {
            LIST_PUSH(scratch, done, pass.pair);
            compare_fields(pass);
        }
    }
}
