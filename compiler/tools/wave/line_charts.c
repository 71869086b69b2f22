/* Finds the distinct lines and the sweeps of a view, says where each occurs, and charts it. */
#include "compiler/model/timeline/trace.h"
#include "compiler/tools/wave/charts.h"
#include "compiler/tools/wave/markup.h"

enum { BOTH_PARITIES = -1, MAX_LISTED = 3 };

struct line_range {
    int64_t first;
    int64_t end;
    int parity; /* An `enum parity`, or BOTH_PARITIES. */
};

/* What one chart shows. */
struct specimen {
    const struct line_shape *shape; /* Of its first line. */
    enum chart_part part;
    struct lane_traces recording;
    size_t first_field;
    size_t last_field;
    int64_t field_count;
    LIST(struct line_range) ranges; /* Its lines in the first of those fields. */
};

/* Lines that have been recorded once, so that a long plan costs no more than its kinds of field. */
struct sighting {
    const struct line_shape *shape;
    const struct sweep *sweep; /* Of SWEPT_PINS, which alone differ from line to line. */
    int64_t first_line;
    int64_t end_line;
    struct specimen *specimen;
};

struct survey {
    struct drawing *drawing;
    LIST(struct specimen *) specimens;
    LIST(struct sighting) sightings;
};

static bool same_line(const struct specimen *left, const struct specimen *right) {
    return left->shape->line == right->shape->line && left->part == right->part;
}

static bool lane_differs(const struct drawing *drawing, const struct specimen *left,
                         const struct specimen *right, size_t index) {
    const struct lane *lane = &drawing->lanes.list.items[index];
    const struct lane_trace *first = &left->recording.tracks[index];
    const struct lane_trace *second = &right->recording.tracks[index];
    return !tracks_equal(first, second) && (shows_track(drawing, left->part, lane, first) ||
                                            shows_track(drawing, left->part, lane, second));
}

static bool look_alike(const struct drawing *drawing, const struct specimen *left,
                       const struct specimen *right) {
    bool alike = same_line(left, right) && left->recording.duration == right->recording.duration;
    for (size_t index = 0; alike && index < drawing->lanes.list.count; index++) {
        alike = !lane_differs(drawing, left, right, index);
    }
    return alike;
}

static struct specimen *find_specimen(struct survey *survey, const struct passage *passage,
                                      enum chart_part part, int64_t first_line, int64_t end_line) {
    struct drawing *drawing = survey->drawing;
    struct arena *arena = drawing->canvas.arena;
    struct sighting sighting = {run_shape(passage->run, first_line),
                                part == SWEPT_PINS ? passage->run->sweep : NULL, first_line,
                                end_line, NULL};
    for (size_t index = 0; index < survey->sightings.count; index++) {
        const struct sighting *seen = &survey->sightings.items[index];
        if (seen->shape == sighting.shape && seen->sweep == sighting.sweep &&
            (!seen->sweep || (seen->first_line == first_line && seen->end_line == end_line))) {
            return seen->specimen;
        }
    }
    const struct specimen candidate = {
        .shape = sighting.shape,
        .part = part,
        .recording =
            record_lines(arena, drawing->view->timeline, &drawing->lanes,
                         passage->field_start + first_line, passage->field_start + end_line),
        .first_field = passage->field_index,
        .last_field = passage->field_index,
        .field_count = 1,
    };
    for (size_t index = 0; index < survey->specimens.count && !sighting.specimen; index++) {
        if (look_alike(drawing, survey->specimens.items[index], &candidate)) {
            sighting.specimen = survey->specimens.items[index];
        }
    }
    if (!sighting.specimen) {
        sighting.specimen = arena_copy(arena, &candidate, sizeof candidate);
        LIST_PUSH(arena, survey->specimens, sighting.specimen);
    }
    LIST_PUSH(arena, survey->sightings, sighting);
    return sighting.specimen;
}

static void note_lines(struct arena *arena, struct specimen *specimen, size_t field,
                       struct line_range range) {
    specimen->field_count += field != specimen->last_field;
    specimen->last_field = field;
    if (field != specimen->first_field) {
        return;
    }
    if (specimen->ranges.count > 0) {
        struct line_range *last = &specimen->ranges.items[specimen->ranges.count - 1];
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
    LIST_PUSH(arena, specimen->ranges, range);
}

static void survey_lines(struct survey *survey, const struct passage *passage) {
    struct arena *arena = survey->drawing->canvas.arena;
    const int64_t first = passage->first_line;
    const int64_t end = passage->end_line;
    const enum chart_part part = passage->run->sweep ? LINE_IN_SWEEP : WHOLE_LINE;
    struct specimen *pair[2];
    pair[0] = find_specimen(survey, passage, part, first, first + 1);
    pair[1] =
        end - first > 1 ? find_specimen(survey, passage, part, first + 1, first + 2) : pair[0];
    if (pair[0] == pair[1]) {
        note_lines(arena, pair[0], passage->field_index,
                   (struct line_range){first, end, BOTH_PARITIES});
        return;
    }
    for (int64_t line = first; line < first + 2; line++) {
        const int64_t last = end - 1 - (end - 1 - line) % 2;
        note_lines(arena, pair[line - first], passage->field_index,
                   (struct line_range){line, last + 1, (int)(line % 2)});
    }
}

static bool in_same_sweep(const struct passage *left, const struct passage *right) {
    return left->field_index == right->field_index && left->run->sweep == right->run->sweep;
}

/* A sweep is charted whole, however many passages follow its first. */
static void survey_sweep(struct survey *survey, const struct passage *first,
                         const struct passage *end) {
    int64_t end_line = first->end_line;
    for (const struct passage *next = first; next < end && in_same_sweep(first, next); next++) {
        end_line = next->end_line;
    }
    note_lines(survey->drawing->canvas.arena,
               find_specimen(survey, first, SWEPT_PINS, first->first_line, end_line),
               first->field_index, (struct line_range){first->first_line, end_line, BOTH_PARITIES});
}

static const char *specimen_title(struct arena *arena, const struct specimen *specimen) {
    const struct line_shape *shape = specimen->shape;
    const char *name = shortened(arena, shape->line->heading.name, CAPTION_NAME);
    if (specimen->part == SWEPT_PINS) {
        return format_string(arena, "%s of line %s",
                             shape->region->sweep.value ? "Sweep" : "Multiplied pattern", name);
    }
    bool gates = false;
    for (size_t pin = 0; pin < MAX_GATE_PINS && specimen->part == WHOLE_LINE; pin++) {
        gates |= shape->traces[SIGNAL_GATE + pin].count > 0;
    }
    const bool clears = shape->traces[SIGNAL_SUBSTRATE].count > 0;
    return format_string(arena, "Line %s%s%s%s%s", name,
                         specimen->part == LINE_IN_SWEEP ? ", but for its V pins" : "",
                         gates ? ", with the gate" : "", clears ? ", with the substrate pulse" : "",
                         shape->length != shape->line->length.value ? ", last of its field" : "");
}

static void describe_places(struct text *text, const struct timeline *timeline,
                            const struct specimen *specimen) {
    const size_t count = specimen->ranges.count;
    for (size_t index = 0; index < count && index < MAX_LISTED; index++) {
        const struct line_range *range = &specimen->ranges.items[index];
        text_add(text, index > 0 ? ", " : "");
        if (range->parity != BOTH_PARITIES && range->end - range->first > 1) {
            text_add(text, range->parity == ODD ? "odd " : "even ");
        }
        text_add(text, describe_line_range(text->arena, range->first, range->end));
    }
    text_add(text, count > MAX_LISTED ? " and others" : "");
    if (timeline->fields.count > 1) {
        text_format(text, " of field %zu", specimen->first_field);
    }
    if (specimen->field_count > 1) {
        text_format(text, ", and in %s",
                    counted(text->arena, specimen->field_count - 1, "later field"));
    }
}

/* Charts of one line look much the same, so each after the first says where to look. */
static void describe_differences(struct text *text, const struct survey *survey,
                                 const struct specimen *specimen) {
    const struct lanes *lanes = &survey->drawing->lanes;
    struct specimen *const *first = survey->specimens.items;
    while (!same_line(*first, specimen)) {
        first++;
    }
    size_t count = 0;
    for (size_t index = 0; index < lanes->list.count; index++) {
        if (lane_differs(survey->drawing, *first, specimen, index) && count++ <= MAX_LISTED) {
            text_add(text, count == 1 ? "; unlike its first chart in " : ", ");
            text_add(text, count > MAX_LISTED ? "…" : lanes->list.items[index].name);
        }
    }
}

static void draw_specimen(const struct survey *survey, const struct specimen *specimen) {
    struct drawing *drawing = survey->drawing;
    struct arena *arena = drawing->canvas.arena;
    const struct timeline *timeline = drawing->view->timeline;
    struct text details = {.arena = arena};
    text_add(&details, describe_duration(drawing, specimen->recording.duration));
    if (!timeline->sheet->implied_field) {
        text_add(&details, "; ");
        describe_places(&details, timeline, specimen);
    } else if (specimen->ranges.items[0].end - specimen->ranges.items[0].first == 1) {
        text_add(&details, specimen->ranges.items[0].first % 2 ? "; odd lines" : "; even lines");
    }
    describe_differences(&details, survey, specimen);
    draw_caption(&drawing->canvas, specimen_title(arena, specimen), text_string(&details));
    draw_edges(drawing, &specimen->recording, specimen->part);
}

void draw_line_charts(struct drawing *drawing) {
    struct survey survey = {.drawing = drawing};
    const struct passage *first = drawing->passages.list.items;
    const struct passage *end = first + drawing->passages.list.count;
    for (const struct passage *passage = first; passage < end; passage++) {
        if (passage->run->sweep && (passage == first || !in_same_sweep(passage - 1, passage))) {
            survey_sweep(&survey, passage, end);
        }
        survey_lines(&survey, passage);
    }
    for (size_t index = 0; index < survey.specimens.count; index++) {
        draw_specimen(&survey, survey.specimens.items[index]);
    }
}
