/* Finds the distinct lines and the sweeps of a view, says where each occurs, and charts it. */
#include "compiler/model/timeline/trace.h"
#include "compiler/tools/wave/canvas.h"
#include "compiler/tools/wave/charts.h"

enum { BOTH_PARITIES = -1, MAX_LISTED = 3 };

struct line_range {
    int64_t first;
    int64_t end;
    int parity; /* An `enum parity`, or BOTH_PARITIES. */
};

/* What one chart shows. */
struct line_chart {
    const struct line_shape *shape; /* Of its first line. */
    enum chart_part part;
    struct lane_traces traces;
    size_t first_field;
    int64_t field_time; /* When that field begins. */
    size_t last_field;
    int64_t field_count;
    LIST(struct line_range) ranges; /* Its lines in the first of those fields. */
};

/* Remembers which chart shows some lines, so that a long plan costs no more than its distinct
 * fields. */
struct cache_entry {
    const struct line_shape *shape;
    const struct sweep *sweep; /* Only for SWEPT_PINS, which differ from line to line. */
    int64_t first_line;
    int64_t end_line;
    struct line_chart *chart;
};

struct chart_set {
    struct drawing *drawing;
    LIST(struct line_chart *) charts;
    LIST(struct cache_entry) cache;
};

static bool same_line(const struct line_chart *left, const struct line_chart *right) {
    return left->shape->line == right->shape->line && left->part == right->part;
}

static bool lane_differs(const struct drawing *drawing, const struct line_chart *left,
                         const struct line_chart *right, size_t index) {
    const struct lane *lane = &drawing->lanes.list.items[index];
    const struct lane_trace *first = &left->traces.tracks[index];
    const struct lane_trace *second = &right->traces.tracks[index];
    return lane->kind != KIND_OUTPUT && !tracks_equal(first, second) &&
           (shows_track(drawing, left->part, lane, first) ||
            shows_track(drawing, left->part, lane, second));
}

static bool look_alike(const struct drawing *drawing, const struct line_chart *left,
                       const struct line_chart *right) {
    bool alike = same_line(left, right) && left->traces.duration == right->traces.duration;
    for (size_t index = 0; alike && index < drawing->lanes.list.count; index++) {
        alike = !lane_differs(drawing, left, right, index);
    }
    return alike;
}

static struct line_chart *find_chart(struct chart_set *set, const struct slice *slice,
                                     enum chart_part part, int64_t first_line, int64_t end_line) {
    struct drawing *drawing = set->drawing;
    struct arena *arena = drawing->canvas.arena;
    struct cache_entry entry = {run_shape(slice->run, first_line),
                                part == SWEPT_PINS ? slice->run->sweep : NULL, first_line, end_line,
                                NULL};
    for (size_t index = 0; index < set->cache.count; index++) {
        const struct cache_entry *seen = &set->cache.items[index];
        if (seen->shape == entry.shape && seen->sweep == entry.sweep &&
            (!seen->sweep || (seen->first_line == first_line && seen->end_line == end_line))) {
            return seen->chart;
        }
    }
    const struct line_chart candidate = {
        .shape = entry.shape,
        .part = part,
        .traces = record_lines(arena, drawing->view->timeline, &drawing->lanes,
                               slice->field_start + first_line, slice->field_start + end_line),
        .first_field = slice->field_index,
        .field_time = slice->field_time,
        .last_field = slice->field_index,
        .field_count = 1,
    };
    for (size_t index = 0; index < set->charts.count && !entry.chart; index++) {
        if (look_alike(drawing, set->charts.items[index], &candidate)) {
            entry.chart = set->charts.items[index];
        }
    }
    if (!entry.chart) {
        entry.chart = arena_copy(arena, &candidate, sizeof candidate);
        LIST_PUSH(arena, set->charts, entry.chart);
    }
    LIST_PUSH(arena, set->cache, entry);
    return entry.chart;
}

static void note_lines(struct arena *arena, struct line_chart *chart, size_t field,
                       struct line_range range) {
    chart->field_count += field != chart->last_field;
    chart->last_field = field;
    if (field != chart->first_field) {
        return;
    }
    if (chart->ranges.count > 0) {
        struct line_range *last = &chart->ranges.items[chart->ranges.count - 1];
        const bool is_single = last->end - last->first == 1;
        if (last->end == range.first && last->parity == BOTH_PARITIES &&
            range.parity == BOTH_PARITIES) {
            last->end = range.end;
            return;
        }
        if (last->end + 1 == range.first && (is_single || last->parity != BOTH_PARITIES) &&
            (range.end - range.first == 1 || range.parity != BOTH_PARITIES)) {
            *last = (struct line_range){last->first, range.end, (int)(range.first % 2)};
            return;
        }
    }
    LIST_PUSH(arena, chart->ranges, range);
}

static void add_lines(struct chart_set *set, const struct slice *slice) {
    struct arena *arena = set->drawing->canvas.arena;
    const int64_t first = slice->first_line;
    const int64_t end = slice->end_line;
    const enum chart_part part = slice->run->sweep ? LINE_IN_SWEEP : WHOLE_LINE;
    struct line_chart *pair[2];
    pair[0] = find_chart(set, slice, part, first, first + 1);
    pair[1] = end - first > 1 ? find_chart(set, slice, part, first + 1, first + 2) : pair[0];
    if (pair[0] == pair[1]) {
        note_lines(arena, pair[0], slice->field_index,
                   (struct line_range){first, end, BOTH_PARITIES});
        return;
    }
    for (int64_t line = first; line < first + 2; line++) {
        const int64_t last = end - 1 - (end - 1 - line) % 2;
        note_lines(arena, pair[line - first], slice->field_index,
                   (struct line_range){line, last + 1, (int)(line % 2)});
    }
}

static bool in_same_sweep(const struct slice *left, const struct slice *right) {
    return left->field_index == right->field_index && left->run->sweep == right->run->sweep;
}

/* A sweep is charted whole, however many slices follow its first. */
static void add_sweep(struct chart_set *set, const struct slice *first, const struct slice *end) {
    int64_t end_line = first->end_line;
    for (const struct slice *next = first; next < end && in_same_sweep(first, next); next++) {
        end_line = next->end_line;
    }
    note_lines(set->drawing->canvas.arena,
               find_chart(set, first, SWEPT_PINS, first->first_line, end_line), first->field_index,
               (struct line_range){first->first_line, end_line, BOTH_PARITIES});
}

static const char *chart_title(struct arena *arena, const struct line_chart *chart) {
    const struct line_shape *shape = chart->shape;
    const char *name = shortened(arena, shape->line->heading.name, CAPTION_NAME);
    if (chart->part == SWEPT_PINS) {
        return format_string(arena, "%s of line %s",
                             shape->region->sweep.value ? "Sweep" : "Multiplied pattern", name);
    }
    const bool gates = chart->part == WHOLE_LINE && has_gate_pulse(shape);
    const bool clears = shape->traces[SIGNAL_SUBSTRATE].count > 0;
    return format_string(arena, "Line %s%s%s%s%s", name,
                         chart->part == LINE_IN_SWEEP ? ", but for its V pins" : "",
                         gates ? ", with the gate" : "", clears ? ", with the substrate pulse" : "",
                         shape->length != shape->line->length.value ? ", last of its field" : "");
}

static void describe_places(struct text *text, const struct timeline *timeline,
                            const struct line_chart *chart) {
    const size_t count = chart->ranges.count;
    for (size_t index = 0; index < count && index < MAX_LISTED; index++) {
        const struct line_range *range = &chart->ranges.items[index];
        text_add(text, index > 0 ? ", " : "");
        if (range->parity != BOTH_PARITIES && range->end - range->first > 1) {
            text_add(text, range->parity == ODD ? "odd " : "even ");
        }
        text_add(text, describe_line_range(text->arena, range->first, range->end));
    }
    text_add(text, count > MAX_LISTED ? " and others" : "");
    if (timeline->fields.count > 1) {
        text_format(text, " of field %zu", chart->first_field);
    }
    if (chart->field_count > 1) {
        text_format(text, ", and in %s",
                    counted(text->arena, chart->field_count - 1, "later field"));
    }
}

/* Charts of one line look much the same, so each after the first says where to look. */
static void describe_differences(struct text *text, const struct chart_set *set,
                                 const struct line_chart *chart) {
    const struct lanes *lanes = &set->drawing->lanes;
    struct line_chart *const *first = set->charts.items;
    while (!same_line(*first, chart)) {
        first++;
    }
    size_t count = 0;
    for (size_t index = 0; index < lanes->list.count; index++) {
        if (lane_differs(set->drawing, *first, chart, index) && count++ <= MAX_LISTED) {
            text_add(text, count == 1 ? "; unlike its first chart in " : ", ");
            text_add(text, count > MAX_LISTED ? "…" : lanes->list.items[index].name);
        }
    }
}

/* Lines whose pins are alike still carry different rows, so one must be chosen for the output lane.
 * It is the first with the most to show, preferably after a line like itself. Gives a note that
 * names it.
 */
static const char *choose_output(struct drawing *drawing, const struct line_chart *chart) {
    const struct lane_trace *output = drawing->lanes.output;
    const int64_t length = chart->traces.duration;
    int64_t best = -1;
    int64_t best_line = 0;
    int64_t line_count = 0;
    for (size_t index = 0; index < chart->ranges.count; index++) {
        const struct line_range range = chart->ranges.items[index];
        for (int64_t line = range.first; line < range.end;
             line += range.parity == BOTH_PARITIES ? 1 : 2, line_count++) {
            const int64_t start = chart->field_time + line_start_at(chart->shape->field, line);
            const enum lane_level level = highest_between(output, start, start + length);
            const int64_t worth = 2 * (level == LANE_ACTIVE ? LANE_MIXED + 1 : level) +
                                  (highest_between(output, start - length, start) == level);
            best_line = worth > best ? line : best_line;
            best = max(best, worth);
        }
    }
    const int64_t start = chart->field_time + line_start_at(chart->shape->field, best_line);
    chart->traces.tracks[drawing->lanes.list.count - 1] =
        trace_between(drawing->canvas.arena, output, start, start + length);
    return (line_count > 1 || chart->field_count > 1) &&
                   !drawing->view->timeline->sheet->implied_field
               ? format_string(drawing->canvas.arena, "in line %lld", (long long)best_line)
               : NULL;
}

static void draw_line_chart(const struct chart_set *set, const struct line_chart *chart) {
    struct drawing *drawing = set->drawing;
    struct arena *arena = drawing->canvas.arena;
    const struct timeline *timeline = drawing->view->timeline;
    struct text details = {.arena = arena};
    text_add(&details, describe_duration(drawing, chart->traces.duration));
    if (!timeline->sheet->implied_field || timeline->sheet->afe.clamp_skip.count > 0) {
        text_add(&details, "; ");
        describe_places(&details, timeline, chart);
    } else if (chart->ranges.items[0].end - chart->ranges.items[0].first == 1) {
        text_add(&details, chart->ranges.items[0].first % 2 ? "; odd lines" : "; even lines");
    }
    describe_differences(&details, set, chart);
    draw_caption(&drawing->canvas, chart_title(arena, chart), text_string(&details));
    const bool has_output = drawing->lanes.output && chart->part != SWEPT_PINS;
    draw_edges(drawing, &chart->traces, chart->part,
               has_output ? choose_output(drawing, chart) : NULL);
}

void draw_line_charts(struct drawing *drawing) {
    struct chart_set set = {.drawing = drawing};
    const struct slice *first = drawing->slices.list.items;
    const struct slice *end = first + drawing->slices.list.count;
    for (const struct slice *slice = first; slice < end; slice++) {
        if (slice->run->sweep && (slice == first || !in_same_sweep(slice - 1, slice))) {
            add_sweep(&set, slice, end);
        }
        add_lines(&set, slice);
    }
    for (size_t index = 0; index < set.charts.count; index++) {
        draw_line_chart(&set, set.charts.items[index]);
    }
}
