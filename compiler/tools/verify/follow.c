/* The analyser's clock is not the camera's, so no edge can be foretold from the capture's start.
 * Instead each line is timed afresh, by HD or else by its other edges, and its edges are measured
 * from there. One edge times a line only to within a sample; but the ranges that successive lines
 * allow are intersected, and so the start of a line is soon known far better than that. */
#include "compiler/tools/verify/follow.h"

#include "compiler/model/timeline/trace.h"

#include <math.h>

#define SKEW 0.25          /* Pixels by which pins and probes may differ in their delays. */
#define MIN_TOLERANCE 0.45 /* Edges lie on whole pixels, so anything nearer is the same. */
enum { MAX_LISTED_EACH = 8, TIMING_EDGES = 2, FIELD_COST = 4 };

struct follower {
    struct arena *arena;
    const struct probes *probes;
    const struct probe *hd; /* NULL if it is not captured, or never moves. */
    const struct probe *vd;
    struct expected_edges edges;
    const struct follow_request *request;
    struct follow_result result;
    size_t cursors[SIGNAL_COUNT]; /* Each probe's next edge. */
    bool unseen[SIGNAL_COUNT];    /* The next expected edge ends a pulse that was too short. */
    double last_timed;            /* The start that the last timed line showed, or NAN. */
    int64_t since_timed;          /* Pixels from there, by the timeline. */
    bool has_long_field;
};

double edge_tolerance(const struct probes *probes) {
    return fmax(MIN_TOLERANCE, probes->sampling / 2 + SKEW);
}

static struct follower begin(struct arena *arena, const struct probes *probes) {
    const struct probe *hd = probe_on(probes, SIGNAL_HD);
    const struct probe *vd = probe_on(probes, SIGNAL_VD);
    return (struct follower){.arena = arena,
                             .probes = probes,
                             .hd = hd && hd->wire->edge_count > 1 ? hd : NULL,
                             .vd = vd && vd->wire->edge_count > 0 ? vd : NULL,
                             .last_timed = NAN};
}

/* ---- Mismatches ---- */

static bool is_of_edge(enum mismatch_kind kind) {
    return kind <= MISMATCH_EXTRA;
}

/* The repetitions of a pattern put one toggle on many pixels. */
static bool is_same_toggle(const struct mismatch *known, int64_t pixel, struct span span) {
    return known->expected == pixel || (span.start != 0 && span.start == known->span.start);
}

/* A sweep's edges fall on other pixels in every line, so there the pixel does not count. */
static bool is_repeat(const struct follower *follower, const struct mismatch *known,
                      const struct mismatch *next) {
    const double tolerance = 2 * follower->probes->sampling + MIN_TOLERANCE;
    if (known->kind != next->kind || known->level != next->level) {
        return false;
    }
    const bool swept = is_of_edge(next->kind) && next->place.run->sweep &&
                       next->place.run->sweep == known->place.run->sweep &&
                       signal_is_v(follower->probes->list[next->probe].signal);
    if (next->kind == MISMATCH_EXTRA) {
        return swept || fabs(known->offset - next->offset) <= tolerance;
    }
    return (swept || known->expected == next->expected ||
            (next->kind == MISMATCH_MOVED && is_same_toggle(known, next->expected, next->span))) &&
           fabs(known->offset - next->offset) <=
               (next->kind == MISMATCH_FIELD_LENGTH ? 0 : tolerance);
}

static void note(struct follower *follower, struct mismatch next) {
    struct follow_result *result = &follower->result;
    const bool of_edge = is_of_edge(next.kind);
    size_t listed = 0;
    result->cost += next.kind == MISMATCH_FIELD_LENGTH ? FIELD_COST : 1;
    result->tallies[next.probe].wrong += of_edge;
    for (size_t index = 0; index < result->mismatches.count; index++) {
        struct mismatch *known = &result->mismatches.items[index];
        if (of_edge ? !is_of_edge(known->kind) || known->probe != next.probe
                    : known->kind != next.kind) {
            continue;
        }
        if (is_repeat(follower, known, &next)) {
            /* The pixel in a plain line is the one that the sheet gives. */
            if (of_edge && known->place.run->sweep && !next.place.run->sweep) {
                known->expected = next.expected;
                known->place = next.place;
                known->time = next.time;
            }
            known->count++;
            known->offset_sum += next.offset;
            return;
        }
        listed++;
    }
    next.count = 1;
    next.offset_sum = next.offset;
    if (listed < MAX_LISTED_EACH) {
        LIST_PUSH(follower->arena, result->mismatches, next);
    } else {
        result->tallies[next.probe].unlisted += of_edge;
    }
}

/* With coarse sampling, an edge that is always late is only sometimes out of tolerance. Its true
 * place is the mean of all its times, so those within tolerance are added to its mismatch too. */
static void note_match(struct follower *follower, size_t probe, const struct expected_edge *edge,
                       double offset) {
    struct follow_result *result = &follower->result;
    result->tallies[probe].matched++;
    for (size_t index = 0; result->tallies[probe].wrong > 0 && index < result->mismatches.count;
         index++) {
        struct mismatch *known = &result->mismatches.items[index];
        if (known->kind == MISMATCH_MOVED && known->probe == probe &&
            is_same_toggle(known, edge->pixel, edge->span) && known->level == edge->level) {
            known->near_count++;
            known->near_sum += offset;
        }
    }
}

/* ---- Timing a line ---- */

/* Each of the next two gives the start that the capture shows for a line, or NAN. */

/* `beyond` is the start of the line that we came from, whose own HD is not to be taken again. */
static double start_by_hd(const struct follower *follower, const struct line_place *place,
                          double pixel, double beyond) {
    const struct probes *probes = follower->probes;
    const double tolerance = edge_tolerance(probes) + place->slack;
    const double due = place->time + pixel;
    const double nearest = nearest_edge(probes, follower->hd, true, due);
    if (fabs(nearest - due) <= tolerance) {
        return nearest - pixel;
    }
    const double onward = place->time - beyond;
    const double margin = edge_tolerance(probes) + probes->sampling + 1;
    const double found = fabs(nearest - due) < fabs(onward) / 2 ? nearest
                         : onward > 0
                             ? edge_after(probes, follower->hd, true, beyond + pixel + margin)
                             : edge_before(probes, follower->hd, true, beyond + pixel - margin);
    const bool one_is_missing = fabs(found - due - onward) <= 2 * tolerance;
    const bool is_captured = due > 0 && due < capture_end(probes);
    return isfinite(found) && is_captured && !one_is_missing ? found - pixel : NAN;
}

/* The median of the offsets that lie within `reach` of `centre`, and how many those are. */
static size_t count_near(const double *sorted, size_t count, double centre, double reach,
                         double *median) {
    size_t first = 0;
    while (first < count && sorted[first] < centre - reach) {
        first++;
    }
    size_t end = first;
    while (end < count && sorted[end] <= centre + reach) {
        end++;
    }
    *median = end > first ? (sorted[(first + end - 1) / 2] + sorted[(first + end) / 2]) / 2 : NAN;
    return end - first;
}

/* A sweep takes no notice of the lines, so if their length is wrong it slides along them. */
static bool slides(const struct probes *probes, const struct line_place *place,
                   const struct probe *probe) {
    return probes->excess != 0 && place->run->sweep && signal_is_v(probe->signal);
}

/* A line is taken to be out of place only if none of its first edges is in place, and most of them
 * agree on where it is. */
static double start_by_vote(struct follower *follower, const struct line_place *place) {
    const struct probes *probes = follower->probes;
    const double length = (double)place_length(place);
    const double tolerance = edge_tolerance(probes) + probes->drift * length;
    double offsets[TIMING_EDGES * SIGNAL_COUNT] = {0};
    size_t count = 0;
    for (const struct probe *probe = probes->list; probe < probes->list + probes->count; probe++) {
        list_expected_edges(follower->arena, probes, place, probe,
                            slides(probes, place, probe) ? 0 : TIMING_EDGES, &follower->edges);
        for (size_t index = 0; index < follower->edges.list.count; index++) {
            const struct expected_edge *edge = &follower->edges.list.items[index];
            const double due = place->time + (double)edge->pixel;
            const double offset = nearest_edge(probes, probe, edge->level, due) - due;
            const bool is_captured = due > tolerance + place->slack &&
                                     due < capture_end(probes) - tolerance - place->slack;
            if (is_captured || fabs(offset) <= tolerance + place->slack) {
                size_t at = count++;
                for (; at > 0 && offsets[at - 1] > offset; at--) {
                    offsets[at] = offsets[at - 1];
                }
                offsets[at] = offset;
            }
        }
    }
    double median = NAN;
    if (count_near(offsets, count, 0, tolerance + place->slack, &median) > 0) {
        return place->time + median;
    }
    const bool agree =
        count > 0 && isfinite(offsets[count / 2]) &&
        2 * count_near(offsets, count, offsets[count / 2], 2 * tolerance, &median) > count;
    return agree && fabs(median) < length / 2 + place->slack ? place->time + median : NAN;
}

/* Corrects a line's time by the capture. Gives the start that its own edges showed, or NAN, and
 * says whether that was out of tolerance. */
static double time_line(struct follower *follower, struct line_place *place, double beyond,
                        bool *is_off) {
    const struct probes *probes = follower->probes;
    int64_t pixel = 0;
    const bool by_hd = follower->hd && hd_pixel(probes, place, &pixel);
    const double seen = by_hd ? start_by_hd(follower, place, (double)pixel, beyond)
                              : start_by_vote(follower, place);
    const double doubt = by_hd ? 0 : probes->drift * (double)place_length(place);
    const double reach = probes->sampling / 2 + doubt + (by_hd ? SKEW / 8 : SKEW / 2);
    *is_off = fabs(seen - place->time) > place->slack + doubt + edge_tolerance(probes);
    if (isnan(seen)) {
        return seen;
    }
    const double earliest = fmax(place->time - place->slack, seen - reach);
    const double latest = fmin(place->time + place->slack, seen + reach);
    place->time = earliest <= latest ? (earliest + latest) / 2 : seen;
    place->slack = earliest <= latest ? (latest - earliest) / 2 : reach;
    return seen;
}

struct line_place rewind_to(struct arena *arena, const struct probes *probes,
                            struct line_place place, double time) {
    struct follower follower = begin(arena, probes);
    for (double later = place.time; place.time > time && step_place(probes, &place, -1);
         later = place.time) {
        bool is_off = false;
        time_line(&follower, &place, later, &is_off);
    }
    return place;
}

static struct span length_span(const struct line_place *place) {
    const struct line_shape *shape = run_shape(place->run, place->line);
    return shape->length == shape->line->length.value ? shape->line->length.origin.span
                                                      : shape->field->last_line.origin.span;
}

static void time_next_line(struct follower *follower, const struct line_place *place,
                           struct line_place *next) {
    const struct probes *probes = follower->probes;
    struct follow_result *result = &follower->result;
    const double due = next->time;
    bool is_off = false;
    const double seen = time_line(follower, next, place->time, &is_off);
    const int64_t length = captured_length(probes, place);
    follower->since_timed += length;
    if (isnan(seen)) {
        return;
    }
    const double span = (double)follower->since_timed;
    const double excess =
        isnan(follower->last_timed) ? seen - due : seen - follower->last_timed - span;
    if (!isnan(follower->last_timed) && fabs(excess) <= 2 + 2 * probes->sampling + 1e-3 * span) {
        result->expected_span += span;
        result->captured_span += span + excess;
    } else {
        result->span_breaks++;
    }
    if (is_off && due >= follower->request->from && due <= follower->request->until) {
        const bool follows = follower->since_timed == length;
        note(follower,
             (struct mismatch){.kind = follows ? MISMATCH_LINE_LENGTH : MISMATCH_LINE_START,
                               .expected = follows ? place_length(place) : 0,
                               .span = follows ? length_span(place) : NO_SPAN,
                               .place = follows ? *place : *next,
                               .time = follows ? place->time : next->time,
                               .offset = excess +
                                         (follows ? (double)(length - place_length(place)) : 0)});
    }
    follower->last_timed = seen;
    follower->since_timed = 0;
}

/* ---- Keeping in step with VD ---- */

static void note_field_length(struct follower *follower, const struct line_place *place,
                              size_t field, double excess) {
    const struct number *length = &follower->probes->timeline->fields.items[field]->field->length;
    note(follower, (struct mismatch){.kind = MISMATCH_FIELD_LENGTH,
                                     .expected = length->value,
                                     .span = length->origin.span,
                                     .place = *place,
                                     .time = place->time,
                                     .offset = excess});
    follower->last_timed = NAN;
}

/* VD is due in the line `next`. If it comes some lines later, the field before was that much too
 * long. Gives whether `next` was moved on. */
static bool wait_for_vd(struct follower *follower, const struct line_place *place,
                        struct line_place *next) {
    const struct probes *probes = follower->probes;
    const struct timeline *timeline = probes->timeline;
    const size_t before = (next->field + timeline->fields.count - 1) % timeline->fields.count;
    const double length = (double)run_shape(place->run, place->line)->line->length.value;
    const double due = next->time - (double)probes->delay;
    const double reach = length / 2 + next->slack;
    const double late = edge_after(probes, follower->vd, true, due - reach) - due;
    if (isinf(late) && follower->has_long_field) {
        next->time = follower->request->until; /* The capture ends in another such field. */
        return true;
    }
    if (due - reach < follower->request->from || due > follower->request->until || late <= reach ||
        late > (double)timeline->fields.items[next->field]->duration - reach) {
        return false;
    }
    note_field_length(follower, place, before, round(late / length));
    follower->has_long_field = true;
    next->time += late;
    next->slack = probes->sampling;
    return true;
}

/* VD is not due in the line `next`. If it comes there, and then not where it is due, the field has
 * ended early. Gives whether `next` was moved to the following field. */
static bool heed_early_vd(struct follower *follower, const struct line_place *place,
                          struct line_place *next) {
    const struct probes *probes = follower->probes;
    const struct timeline *timeline = probes->timeline;
    const struct field_timeline *field = timeline->fields.items[next->field];
    const size_t next_field = (next->field + 1) % timeline->fields.count;
    const double half = (double)place_length(place) / 2;
    const double now = next->time - (double)probes->delay;
    const double seen = nearest_edge(probes, follower->vd, true, now);
    int64_t line = 0;
    if (fabs(seen - now) > half || seen < follower->request->from ||
        seen > follower->request->until || timeline->sheet->sync.half_lines.value ||
        (next_field == 0 && !timeline->repeats) || !vd_line(probes, next_field, &line)) {
        return false;
    }
    const double left = (double)(field->duration - line_start_at(field->field, next->line) +
                                 line_start_at(timeline->fields.items[next_field]->field, line));
    const double reach = half + next->slack + probes->drift * left;
    if (fabs(nearest_edge(probes, follower->vd, true, now + left) - now - left) <= reach) {
        return false;
    }
    note_field_length(follower, place, next->field,
                      (double)(next->line - line - field->field->length.value));
    *next = line_place_of(timeline, next_field, line);
    next->time = seen + (double)probes->delay;
    next->slack = probes->sampling;
    return true;
}

static bool keep_in_step(struct follower *follower, const struct line_place *place,
                         struct line_place *next) {
    int64_t line = 0;
    if (!follower->vd || !vd_line(follower->probes, next->field, &line) || next->line < line) {
        return false;
    }
    return next->line == line ? wait_for_vd(follower, place, next)
                              : heed_early_vd(follower, place, next);
}

/* ---- Comparing a line's edges ---- */

/* One probe in one line. */
struct line_match {
    struct follower *follower;
    size_t probe;
    const struct line_place *place;
    const struct line_place *next;
    double end; /* Captured edges from here on may be the next line's. */
    size_t *cursor;
    size_t stride;
};

/* A slave's HD and VD come at the end of one line, but belong to the next. */
static double due_time(const struct line_match *match, int64_t pixel) {
    const struct probes *probes = match->follower->probes;
    const int64_t left = place_length(match->place) - pixel;
    return left <= probes->delay && signal_has(probes->list[match->probe].signal, TRAIT_SYNC)
               ? match->next->time - (double)left
               : match->place->time + (double)pixel;
}

/* A slave takes VD at any time near HD. */
static double tolerance_at(const struct line_match *match, int64_t pixel) {
    const struct probes *probes = match->follower->probes;
    const struct probe *probe = &probes->list[match->probe];
    return probe->leading_only && probe->signal == SIGNAL_VD
               ? match->place->slack + (double)place_length(match->place) / 2
               : match->place->slack + probes->drift * (double)pixel + edge_tolerance(probes);
}

static double captured_time(const struct line_match *match, size_t index) {
    const struct probes *probes = match->follower->probes;
    const struct probe *probe = &probes->list[match->probe];
    return index < probe->wire->edge_count ? edge_time(probes, probe, index) : INFINITY;
}

/* Whether a time lies so far within the compared part of the capture that an edge which matches it
 * would too. */
static bool counts(const struct line_match *match, double time, double tolerance) {
    const struct follow_request *request = match->follower->request;
    return time > request->from + tolerance && time < request->until - tolerance;
}

static void pass_extra_edge(const struct line_match *match) {
    const double time = captured_time(match, *match->cursor);
    if (counts(match, time, tolerance_at(match, 0))) {
        const struct probe *probe = &match->follower->probes->list[match->probe];
        note(match->follower, (struct mismatch){.kind = MISMATCH_EXTRA,
                                                .probe = match->probe,
                                                .level = edge_level(probe, *match->cursor),
                                                .place = *match->place,
                                                .time = time,
                                                .offset = fmax(0, time - match->place->time)});
    }
    *match->cursor += match->stride;
}

/* Pixels from an expected edge to the next. One in the next line is looked for only if it could be
 * less than a sample away; otherwise the width is infinite. */
static double pulse_width(const struct line_match *match, size_t index) {
    struct follower *follower = match->follower;
    const struct expected_edge *edges = follower->edges.list.items;
    if (index + 1 < follower->edges.list.count) {
        return (double)(edges[index + 1].pixel - edges[index].pixel);
    }
    const int64_t left = place_length(match->place) - edges[index].pixel;
    struct expected_edges next = {0};
    if ((double)left < follower->probes->sampling) {
        list_expected_edges(follower->arena, follower->probes, match->next,
                            &follower->probes->list[match->probe], 1, &next);
    }
    return next.list.count > 0 ? (double)(left + next.list.items[0].pixel) : INFINITY;
}

/* Whether the captured edge at the cursor is the expected edge out of place, and not an extra one.
 * It is if the line has just as many edges left as it should, or if no later edge is nearer. */
static bool has_moved(const struct line_match *match, size_t index, double offset) {
    const size_t left = match->follower->edges.list.count - index;
    const size_t last = *match->cursor + (left - 1) * match->stride;
    const double next = captured_time(match, *match->cursor + 2);
    const double time = captured_time(match, *match->cursor);
    if (captured_time(match, last) < match->end &&
        captured_time(match, last + match->stride) >= match->end) {
        return true;
    }
    return time < match->end && fabs(offset) < fabs(next - time + offset) &&
           fabs(offset) < fmin(pulse_width(match, index), (double)place_length(match->place) / 8);
}

/* Gives false if it only passed over a captured edge, and has to be called again. */
static bool match_edge(const struct line_match *match, size_t index) {
    struct follower *follower = match->follower;
    const struct expected_edge *edge = &follower->edges.list.items[index];
    struct probe_tally *tally = &follower->result.tallies[match->probe];
    const double due = due_time(match, edge->pixel);
    const double tolerance = tolerance_at(match, edge->pixel);
    const double time = captured_time(match, *match->cursor);
    const bool same_way =
        edge_level(&follower->probes->list[match->probe], *match->cursor) == edge->level;
    if (same_way && fabs(time - due) <= tolerance) {
        tally->expected++;
        note_match(follower, match->probe, edge, time - due);
        *match->cursor += match->stride;
        return true;
    }
    const bool is_counted = counts(match, due, tolerance);
    const bool may_vanish = pulse_width(match, index) < follower->probes->sampling;
    const bool moved = is_counted && same_way && !may_vanish && has_moved(match, index, time - due);
    if (!moved && time < due - (same_way ? 0 : tolerance)) {
        pass_extra_edge(match);
        return false;
    }
    if (is_counted && may_vanish && match->stride == 1) {
        tally->too_short++;
        follower->unseen[match->probe] = true;
    } else if (is_counted) {
        tally->expected++;
        note(follower, (struct mismatch){.kind = moved ? MISMATCH_MOVED : MISMATCH_MISSING,
                                         .probe = match->probe,
                                         .level = edge->level,
                                         .expected = edge->pixel,
                                         .span = edge->span,
                                         .place = *match->place,
                                         .time = moved ? time : due,
                                         .offset = moved ? time - due : 0});
        *match->cursor += moved ? match->stride : 0;
    }
    return true;
}

static void compare_line(struct follower *follower, const struct line_place *place,
                         const struct line_place *next) {
    const struct probes *probes = follower->probes;
    for (size_t each = 0; each < probes->count; each++) {
        struct line_match match = {follower,
                                   each,
                                   place,
                                   next,
                                   .cursor = &follower->cursors[each],
                                   .stride = probes->list[each].leading_only ? 2 : 1};
        match.end =
            next->time - fmax(tolerance_at(&match, 0), next->slack + edge_tolerance(probes));
        if (slides(probes, place, &probes->list[each])) {
            *match.cursor = edges_before(probes, &probes->list[each], match.end);
            continue;
        }
        list_expected_edges(follower->arena, probes, place, &probes->list[each], SIZE_MAX,
                            &follower->edges);
        for (size_t index = 0; index < follower->edges.list.count;) {
            const bool unseen = follower->unseen[each];
            follower->unseen[each] = false;
            index += unseen || match_edge(&match, index);
        }
        while (captured_time(&match, *match.cursor) < fmin(match.end, follower->request->until)) {
            pass_extra_edge(&match);
        }
    }
}

/* ---- The whole ---- */

/* Puts every cursor at a time, and gives the edges between that and `since`. */
static int64_t seek(struct follower *follower, double since, double time) {
    const struct probes *probes = follower->probes;
    int64_t passed = 0;
    for (size_t each = 0; each < probes->count; each++) {
        const struct probe *probe = &probes->list[each];
        const size_t index = edges_before(probes, probe, time);
        passed += max(0, (int64_t)index - (int64_t)edges_before(probes, probe, since));
        follower->cursors[each] = index + (probe->leading_only && !edge_level(probe, index));
    }
    return passed;
}

struct follow_result follow(struct arena *arena, const struct probes *probes,
                            struct line_place start, const struct follow_request *request) {
    struct follower follower = begin(arena, probes);
    struct follow_result *result = &follower.result;
    const double tolerance = edge_tolerance(probes);
    /* Nothing is known of what comes before a plan, and so of the edges at its very start. */
    struct follow_request within = *request;
    within.from = start.time > request->from ? start.time + start.slack + tolerance : request->from;
    follower.request = &within;
    result->cost = seek(&follower, request->from, within.from);
    struct line_place place = start;
    for (bool more = true; more && place.time < request->until && result->cost <= request->max_cost;
         result->line_count++) {
        struct line_place next = place;
        more = step_place(probes, &next, 1);
        next.time = place.time + (double)captured_length(probes, &place);
        struct line_place resumed = next;
        const bool jumps = more && keep_in_step(&follower, &place, &resumed);
        if (more && !jumps) {
            time_next_line(&follower, &place, &next);
        }
        compare_line(&follower, &place, &next);
        if (request->visit) {
            request->visit(request->context, &place, next.time);
        }
        if (jumps) {
            result->cost += seek(&follower, next.time, resumed.time - resumed.slack - tolerance);
            follower.since_timed = 0;
        } else if (!more) {
            result->cost += seek(&follower, next.time, request->until);
        }
        place = jumps ? resumed : next;
    }
    return *result;
}
