/* Finds the distinct lines and the sweeps of a view, says where each occurs, and charts it. */
#include "compiler/timeline/trace.h"
#include "compiler/wave/charts.h"
#include "compiler/wave/markup.h"

enum { BOTH_PARITIES = -1, MOST_RANGES_LISTED = 4 };

struct line_range {
    int64_t first;
    int64_t end;
    int parity; /* An `enum parity`, or BOTH_PARITIES. */
};

/* What one chart shows. */
struct specimen {
    const struct line_shape *shape; /* Of its first line. */
    const struct sweep *sweep;
    struct recording recording;
    size_t first_field;
    size_t last_field;
    int64_t field_count;
    LIST(struct line_range) ranges; /* Its lines in the first of those fields. */
};

/* Lines that have been recorded once, so that a long plan costs no more than its kinds of field. */
struct sighting {
    const struct line_shape *shape;
    const struct sweep *sweep;
    int64_t first_line; /* Only a sweep's lines differ from one to the next. */
    int64_t end_line;
    struct specimen *specimen;
};

struct survey {
    struct drawing *drawing;
    LIST(struct specimen *) specimens;
    LIST(struct sighting) sightings;
};

static bool look_alike(const struct drawing *drawing, const struct specimen *left,
                       const struct specimen *right) {
    bool alike = left->shape->line == right->shape->line && !left->sweep == !right->sweep &&
                 left->recording.duration == right->recording.duration;
    for (size_t index = 0; alike && index < drawing->lanes.list.count; index++) {
        const struct lane *lane = &drawing->lanes.list.items[index];
        const struct track *first = &left->recording.tracks[index];
        const struct track *second = &right->recording.tracks[index];
        alike = tracks_equal(first, second) ||
                !(shows_track(drawing, lane, first) || shows_track(drawing, lane, second));
    }
    return alike;
}

static struct specimen *find_specimen(struct survey *survey, const struct passage *passage,
                                      int64_t first_line, int64_t end_line) {
    struct drawing *drawing = survey->drawing;
    struct arena *arena = drawing->canvas.arena;
    struct sighting sighting = {run_shape(passage->run, first_line), passage->run->sweep,
                                first_line, end_line, NULL};
    for (size_t index = 0; index < survey->sightings.count; index++) {
        const struct sighting *seen = &survey->sightings.items[index];
        if (seen->shape == sighting.shape && seen->sweep == sighting.sweep &&
            (!seen->sweep || (seen->first_line == first_line && seen->end_line == end_line))) {
            return seen->specimen;
        }
    }
    const struct specimen candidate = {
        .shape = sighting.shape,
        .sweep = sighting.sweep,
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
    struct specimen *pair[2];
    pair[0] = find_specimen(survey, passage, first, first + 1);
    pair[1] = end - first > 1 ? find_specimen(survey, passage, first + 1, first + 2) : pair[0];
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

/* A sweep is charted whole, however many runs it falls into. Gives the passage after it. */
static size_t survey_sweep(struct survey *survey, size_t index) {
    const struct passages *passages = &survey->drawing->passages;
    const struct passage *first = &passages->list.items[index];
    int64_t end_line = first->end_line;
    for (; index < passages->list.count; index++) {
        const struct passage *next = &passages->list.items[index];
        if (next->field_index != first->field_index || next->run->sweep != first->run->sweep) {
            break;
        }
        end_line = next->end_line;
    }
    note_lines(survey->drawing->canvas.arena,
               find_specimen(survey, first, first->first_line, end_line), first->field_index,
               (struct line_range){first->first_line, end_line, BOTH_PARITIES});
    return index;
}

static const char *specimen_title(struct arena *arena, const struct specimen *specimen) {
    const struct line_shape *shape = specimen->shape;
    const char *name = shortened(arena, shape->line->heading.name, CAPTION_NAME);
    if (specimen->sweep) {
        return format_string(arena, "Line %s, %s", name,
                             shape->region->sweep.value ? "in a sweep" : "with a multiplier");
    }
    const bool clears = shape->traces[SIGNAL_SUBSTRATE].count > 0;
    return format_string(arena, "Line %s%s%s%s", name, shape->is_gate ? ", with the gate" : "",
                         clears ? ", with the substrate pulse" : "",
                         shape->length != shape->line->length.value ? ", last of its field" : "");
}

static void describe_places(struct text *text, const struct timeline *timeline,
                            const struct specimen *specimen) {
    const size_t count = specimen->ranges.count;
    for (size_t index = 0; index < count && index < MOST_RANGES_LISTED; index++) {
        const struct line_range *range = &specimen->ranges.items[index];
        text_add(text, index > 0 ? ", " : "");
        if (range->parity != BOTH_PARITIES && range->end - range->first > 1) {
            text_add(text, range->parity == ODD ? "odd " : "even ");
        }
        text_add(text, describe_lines(text->arena, range->first, range->end));
    }
    text_add(text, count > MOST_RANGES_LISTED ? " and others" : "");
    if (timeline->fields.count > 1) {
        text_format(text, " of field %zu", specimen->first_field);
    }
    if (specimen->field_count > 1) {
        text_format(text, ", and in %s",
                    counted(text->arena, specimen->field_count - 1, "later field"));
    }
}

static void draw_specimen(struct drawing *drawing, const struct specimen *specimen) {
    struct arena *arena = drawing->canvas.arena;
    const struct timeline *timeline = drawing->view->timeline;
    struct text details = {.arena = arena};
    text_add(&details, describe_pixels(drawing, specimen->recording.duration));
    if (!timeline->sheet->implied_field) {
        text_add(&details, "; ");
        describe_places(&details, timeline, specimen);
    } else if (specimen->ranges.items[0].end - specimen->ranges.items[0].first == 1) {
        text_add(&details, specimen->ranges.items[0].first % 2 ? "; odd lines" : "; even lines");
    }
    draw_caption(&drawing->canvas, specimen_title(arena, specimen), text_string(&details));
    draw_edges(drawing, &specimen->recording, specimen->shape->length);
}

void draw_line_charts(struct drawing *drawing) {
    struct survey survey = {.drawing = drawing};
    for (size_t index = 0; index < drawing->passages.list.count;) {
        const struct passage *passage = &drawing->passages.list.items[index];
        if (passage->run->sweep) {
            index = survey_sweep(&survey, index);
        } else {
            survey_lines(&survey, passage);
            index++;
        }
    }
    for (size_t index = 0; index < survey.specimens.count; index++) {
        draw_specimen(drawing, survey.specimens.items[index]);
    }
}
