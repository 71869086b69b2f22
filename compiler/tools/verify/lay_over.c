/* Follows the capture once more, and puts each line's edges where the timeline has that line. So
 * the two clocks do not drift apart on the page, and a line of the wrong length shifts no other. */
#include "compiler/tools/verify/lay_over.h"

#include <math.h>

enum { MAX_DRAWN_EDGES = 500000, MAX_DRAWN_CYCLES = 1000 };

struct overlay_maker {
    struct arena *arena;
    const struct verdict *verdict;
    struct overlay *overlay;
    int64_t steps; /* In a pixel. */
    int64_t duration;
    double from; /* The part of the capture that is drawn. */
    double until;
    size_t field; /* The one whose start is `field_time`. */
    int64_t field_time;
    int64_t line_time; /* Of the last line that was laid, within its cycle. */
    int64_t drawn_end; /* In steps; -1 before the first line. */
};

static size_t edges_between(const struct probes *probes, double from, double until) {
    size_t count = 0;
    for (const struct probe *probe = probes->list; probe < probes->list + probes->count; probe++) {
        count += edges_before(probes, probe, until) - edges_before(probes, probe, from);
    }
    return count;
}

static void choose_part(struct overlay_maker *maker) {
    const struct probes *probes = &maker->verdict->probes;
    const struct follow_result *result = &maker->verdict->result;
    const double end = capture_end(probes);
    double focus = result->mismatches.count > 0 ? end : 0;
    for (size_t index = 0; index < result->mismatches.count; index++) {
        focus = fmin(focus, result->mismatches.items[index].time);
    }
    const double longest = MAX_DRAWN_CYCLES * (double)maker->duration;
    maker->until = end;
    while (maker->until - maker->from > longest ||
           edges_between(probes, maker->from, maker->until) > MAX_DRAWN_EDGES) {
        const double span = 0.9 * (maker->until - maker->from);
        maker->from = fmax(0, fmin(focus - span / 8, end - span));
        maker->until = maker->from + span;
        maker->overlay->is_whole = false;
    }
}

static int64_t time_in_cycle(struct overlay_maker *maker, const struct line_place *place) {
    const struct timeline *timeline = maker->verdict->probes.timeline;
    if (place->field < maker->field) {
        maker->field = 0;
        maker->field_time = 0;
    }
    for (; maker->field < place->field; maker->field++) {
        maker->field_time += timeline->fields.items[maker->field]->duration;
    }
    return maker->field_time + place->run->start +
           (place->line - place->run->first_line) * place_length(place);
}

/* A line of the capture, and the steps that the timeline has for it. */
struct laid_line {
    double time;
    double from; /* The part of it that is drawn. */
    double until;
    int64_t start;
    int64_t end;
};

static int64_t step_of(const struct overlay_maker *maker, const struct laid_line *line,
                       double time) {
    const int64_t step = line->start + llround((time - line->time) * (double)maker->steps);
    return max(line->start, min(step, line->end - 1));
}

static void set_level(struct overlay_maker *maker, enum signal signal, int64_t step,
                      enum lane_level level) {
    add_level_change(maker->arena, &maker->overlay->traces[signal],
                     (struct level_change){step, level, NO_SPAN});
}

/* A pin that was found to be inverted is drawn as it was captured. */
static void lay_probe(struct overlay_maker *maker, const struct laid_line *line, size_t which) {
    const struct probes *probes = &maker->verdict->probes;
    const struct probe *probe = &probes->list[which];
    const bool turned = maker->verdict->faults[which] == PIN_INVERTED;
    size_t edge = edges_before(probes, probe, line->from);
    set_level(maker, probe->signal, step_of(maker, line, line->from),
              edge_level(probe, edge) == turned ? LANE_HIGH : LANE_LOW);
    for (; edge < probe->wire->edge_count && edge_time(probes, probe, edge) < line->until; edge++) {
        set_level(maker, probe->signal, step_of(maker, line, edge_time(probes, probe, edge)),
                  edge_level(probe, edge) != turned ? LANE_HIGH : LANE_LOW);
    }
}

static void note_differences(struct overlay_maker *maker, const struct laid_line *line,
                             const struct line_place *place) {
    const struct verdict *verdict = maker->verdict;
    for (size_t index = 0; index < verdict->result.mismatches.count; index++) {
        const struct mismatch *mismatch = &verdict->result.mismatches.items[index];
        if (mismatch->place.time != place->time) {
            continue;
        }
        const bool of_edge = mismatch->kind <= MISMATCH_EXTRA;
        const bool at_end =
            mismatch->kind == MISMATCH_LINE_LENGTH || mismatch->kind == MISMATCH_FIELD_LENGTH;
        LIST_PUSH(maker->arena, maker->overlay->differences,
                  (struct overlay_note){
                      at_end ? line->end - 1 : step_of(maker, line, mismatch->time),
                      of_edge ? verdict->probes.list[mismatch->probe].signal : SIGNAL_HD,
                      describe_mismatch(maker->arena, verdict, mismatch)});
    }
}

static void end_drawn_part(struct overlay_maker *maker) {
    const struct probes *probes = &maker->verdict->probes;
    for (size_t index = 0; maker->drawn_end >= 0 && index < probes->count; index++) {
        set_level(maker, probes->list[index].signal, maker->drawn_end, LANE_UNKNOWN);
    }
}

static void lay_line(void *context, const struct line_place *place, double end) {
    struct overlay_maker *maker = context;
    struct overlay *overlay = maker->overlay;
    struct laid_line line = {place->time, fmax(place->time, maker->from),
                             .until = fmin(end, maker->until)};
    if (line.from >= line.until) {
        return;
    }
    const int64_t time = time_in_cycle(maker, place);
    overlay->cycles += time <= maker->line_time;
    maker->line_time = time;
    line.start = ((overlay->cycles - 1) * maker->duration + time) * maker->steps;
    line.end = line.start + place_length(place) * maker->steps;
    if (maker->drawn_end < 0) {
        overlay->start = step_of(maker, &line, line.from);
    } else if (maker->drawn_end < line.start) {
        end_drawn_part(maker); /* A field of the capture ended early. */
    }
    for (size_t index = 0; index < maker->verdict->probes.count; index++) {
        lay_probe(maker, &line, index);
    }
    note_differences(maker, &line, place);
    maker->drawn_end = line.until < end ? step_of(maker, &line, line.until) + 1 : line.end;
}

const struct overlay *lay_capture_over(struct arena *arena, const struct verdict *verdict,
                                       const char *text) {
    const struct probes *probes = &verdict->probes;
    const struct timeline *timeline = probes->timeline;
    struct overlay *overlay = NEW(arena, struct overlay);
    struct overlay_maker maker = {.arena = arena,
                                  .verdict = verdict,
                                  .overlay = overlay,
                                  .steps = timeline->sheet->chip->edges.steps_per_pixel,
                                  .duration =
                                      timeline_line_start(timeline, timeline_line_count(timeline)),
                                  .line_time = -1,
                                  .drawn_end = -1};
    *overlay = (struct overlay){.verdict = text, .is_whole = true, .cycles = 1};
    for (size_t index = 0; index < probes->count; index++) {
        LIST_PUSH(arena, overlay->traces[probes->list[index].signal].changes,
                  (struct level_change){0, LANE_UNKNOWN, NO_SPAN});
    }
    choose_part(&maker);
    follow(arena, probes, verdict->start,
           &(struct follow_request){0, capture_end(probes), INT64_MAX, lay_line, &maker});
    end_drawn_part(&maker);
    return overlay;
}
