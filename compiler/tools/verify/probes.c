/* Looks edges up in a capture, and steps through the lines of a timeline in either direction. */
#include "compiler/tools/verify/probes.h"

#include "compiler/model/timeline/trace.h"

#include <math.h>

const struct probe *probe_on(const struct probes *probes, enum signal signal) {
    for (size_t index = 0; index < probes->count; index++) {
        if (probes->list[index].signal == signal) {
            return &probes->list[index];
        }
    }
    return NULL;
}

size_t edges_before(const struct probes *probes, const struct probe *probe, double time) {
    size_t low = 0;
    for (size_t high = probe->wire->edge_count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (edge_time(probes, probe, middle) < time) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

/* Of the edges to a level, the times of those on either side of `time`. */
static void find_neighbours(const struct probes *probes, const struct probe *probe, bool level,
                            double time, double *before, double *after) {
    size_t index = edges_before(probes, probe, time);
    index += edge_level(probe, index) != level;
    *before = index >= 2 ? edge_time(probes, probe, index - 2) : -INFINITY;
    *after = index < probe->wire->edge_count ? edge_time(probes, probe, index) : INFINITY;
}

double nearest_edge(const struct probes *probes, const struct probe *probe, bool level,
                    double time) {
    double before = 0;
    double after = 0;
    find_neighbours(probes, probe, level, time, &before, &after);
    return time - before < after - time ? before : after;
}

double edge_after(const struct probes *probes, const struct probe *probe, bool level, double time) {
    double before = 0;
    double after = 0;
    find_neighbours(probes, probe, level, time, &before, &after);
    return after;
}

double edge_before(const struct probes *probes, const struct probe *probe, bool level,
                   double time) {
    double before = 0;
    double after = 0;
    find_neighbours(probes, probe, level, time, &before, &after);
    return before;
}

struct line_place line_place_of(const struct timeline *timeline, size_t field, int64_t line) {
    const struct line_run *run = timeline->fields.items[field]->runs.items;
    while (line >= run->first_line + run->line_count) {
        run++;
    }
    return (struct line_place){.field = field, .run = run, .line = line};
}

int64_t place_length(const struct line_place *place) {
    return run_shape(place->run, place->line)->length;
}

int64_t captured_length(const struct probes *probes, const struct line_place *place) {
    const int64_t length = place_length(place);
    return length + (length == probes->usual_length ? probes->excess : 0);
}

static bool step_line(const struct timeline *timeline, struct line_place *place, int direction) {
    const size_t count = timeline->fields.count;
    const int64_t line = place->line + direction;
    if (line >= 0 && line < timeline->fields.items[place->field]->field->length.value) {
        const struct line_run *run = place->run;
        place->run +=
            line < run->first_line || line >= run->first_line + run->line_count ? direction : 0;
        place->line = line;
        return true;
    }
    if (!timeline->repeats && place->field == (direction > 0 ? count - 1 : 0)) {
        return false;
    }
    place->field = (place->field + (direction > 0 ? 1 : count - 1)) % count;
    const struct field_timeline *field = timeline->fields.items[place->field];
    place->line = direction > 0 ? 0 : field->field->length.value - 1;
    place->run = field->runs.items + (direction > 0 ? 0 : field->runs.count - 1);
    return true;
}

bool step_place(const struct probes *probes, struct line_place *place, int direction) {
    const int64_t left = captured_length(probes, place);
    if (!step_line(probes->timeline, place, direction)) {
        return false;
    }
    const double length = (double)(direction > 0 ? left : captured_length(probes, place));
    place->time += direction * length;
    place->slack += probes->drift * length;
    return true;
}

static struct trace_reader read_from(struct arena *arena, const struct line_place *place,
                                     enum signal signal, int64_t pixel) {
    return trace_reader_begin(run_trace(arena, place->run, place->line, signal),
                              run_origin(place->run, place->line, signal) + pixel,
                              place_length(place) - pixel);
}

bool expected_level(struct arena *arena, const struct line_place *place, enum signal signal,
                    int64_t pixel) {
    return read_from(arena, place, signal, pixel).level;
}

void list_expected_edges(struct arena *arena, const struct probes *probes,
                         const struct line_place *place, const struct probe *probe, size_t most,
                         struct expected_edges *edges) {
    struct trace_reader reader = read_from(arena, place, probe->signal, 0);
    struct line_place before = *place;
    const bool begins_with_edge =
        step_line(probes->timeline, &before, -1) &&
        expected_level(arena, &before, probe->signal, place_length(&before) - 1) != reader.level;
    edges->list.count = 0;
    for (bool more = begins_with_edge || trace_reader_advance(&reader);
         more && edges->list.count < most; more = trace_reader_advance(&reader)) {
        if (reader.level || !probe->leading_only) {
            LIST_PUSH(arena, edges->list,
                      (struct expected_edge){reader.pixel, reader.level,
                                             reader.edge ? reader.edge->span : NO_SPAN});
        }
    }
}

static bool pulse_start(const struct timeline *timeline, const struct field_timeline *field,
                        const struct waveform *pulse, int64_t *start) {
    if ((field->held && timeline->shutter->silence_sync.value) || pulse->count == 0) {
        return false;
    }
    *start = pulse->initial ? 0 : pulse->toggles[0].at;
    return true;
}

bool hd_pixel(const struct probes *probes, const struct line_place *place, int64_t *pixel) {
    const struct field_timeline *field = probes->timeline->fields.items[place->field];
    const bool comes = pulse_start(probes->timeline, field, &field->mode->sync.hd, pixel);
    *pixel -= comes ? probes->delay : 0;
    return comes;
}

bool vd_line(const struct probes *probes, size_t field, int64_t *line) {
    const struct field_timeline *timeline = probes->timeline->fields.items[field];
    return pulse_start(probes->timeline, timeline, &timeline->mode->sync.vd, line) &&
           *line < timeline->field->length.value;
}
