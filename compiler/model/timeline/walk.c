/* Goes through a timeline run by run, and merges each line's traces into the order of time. */
#include "compiler/model/timeline/walk.h"

#include "compiler/model/timeline/trace.h"

struct walker {
    change_visitor *visit;
    void *context;
    int64_t time; /* Of the start of the next line. */
    bool begun;
    bool levels[SIGNAL_COUNT];
};

/* A signal that has a change left in the line. */
struct pending_change {
    enum signal signal;
    struct trace_reader reader;
};

struct slice slices_between(const struct timeline *timeline, int64_t first_line, int64_t end_line) {
    return (struct slice){.timeline = timeline, .walk_start = first_line, .walk_end = end_line};
}

struct slice slices_of(const struct timeline *timeline) {
    return slices_between(timeline, 0, INT64_MAX);
}

static bool next_run(struct slice *slice) {
    const struct field_timeline *field = slice->field;
    if (field && ++slice->run < field->runs.items + field->runs.count) {
        return true;
    }
    if (field) {
        slice->field_index++;
        slice->field_start += field->field->length.value;
        slice->field_time += field->duration;
    }
    if (slice->field_index >= slice->timeline->fields.count ||
        slice->field_start >= slice->walk_end) {
        return false;
    }
    slice->field = slice->timeline->fields.items[slice->field_index];
    slice->field_is_new = slice->field->first_index == slice->field_index;
    slice->run = slice->field->runs.items;
    return true;
}

bool next_slice(struct slice *slice) {
    while (next_run(slice)) {
        const struct line_run *run = slice->run;
        slice->first_line = max(run->first_line, slice->walk_start - slice->field_start);
        slice->end_line =
            min(run->first_line + run->line_count, slice->walk_end - slice->field_start);
        if (slice->first_line < slice->end_line) {
            return true;
        }
    }
    return false;
}

int64_t slice_line_time(const struct slice *slice, int64_t line) {
    const struct line_run *run = slice->run;
    return slice->field_time + run->start + (line - run->first_line) * run_shape(run, line)->length;
}

int64_t timeline_line_count(const struct timeline *timeline) {
    int64_t count = 0;
    for (size_t index = 0; index < timeline->fields.count; index++) {
        count += timeline->fields.items[index]->field->length.value;
    }
    return count;
}

int64_t timeline_line_start(const struct timeline *timeline, int64_t line) {
    int64_t start = 0;
    for (size_t index = 0; index < timeline->fields.count; index++) {
        const struct field_timeline *field = timeline->fields.items[index];
        if (line < field->field->length.value) {
            return start + line_start_at(field->field, line);
        }
        line -= field->field->length.value;
        start += field->duration;
    }
    return start;
}

/* The property that gives a signal the level at which it begins a line, if there is one. */
static struct span resting_span(const struct line *line, enum signal signal) {
    const struct pattern *pattern = pattern_of(line->pattern);
    if (signal_is_v(signal) && pattern != NULL) {
        return pattern->v[signal - SIGNAL_V].origin.span;
    }
    return signal == SIGNAL_CLPOB   ? line->clpob.origin.span
           : signal == SIGNAL_PBLK  ? line->pblk.origin.span
           : signal == SIGNAL_CLPDM ? line->clpdm.origin.span
                                    : NO_SPAN;
}

static void visit_reader(struct walker *walker, const struct line *line, enum signal signal,
                         const struct trace_reader *reader) {
    const struct edge *edge = reader->edge;
    struct change change = {.time = walker->time + reader->pixel,
                            .signal = signal,
                            .level = reader->level,
                            .h1_high = edge != NULL && edge->h1_high,
                            .span = edge != NULL ? edge->span : resting_span(line, signal)};
    walker->levels[signal] = reader->level;
    walker->visit(walker->context, &change);
}

static void walk_line(struct walker *walker, const struct line_run *run, int64_t line,
                      const struct trace *traces) {
    const struct line_shape *shape = run_shape(run, line);
    int64_t length = shape->length;
    struct pending_change pending[SIGNAL_COUNT];
    size_t count = 0;
    for (enum signal signal = 0; signal < SIGNAL_COUNT; signal++) {
        struct trace_reader reader =
            trace_reader_begin(traces[signal], run_origin(run, line, signal), length);
        if (!walker->begun || reader.level != walker->levels[signal]) {
            visit_reader(walker, shape->line, signal, &reader);
        }
        if (trace_reader_advance(&reader)) {
            pending[count++] = (struct pending_change){signal, reader};
        }
    }
    walker->begun = true;
    while (count > 0) {
        size_t next = 0;
        for (size_t index = 1; index < count; index++) {
            next = pending[index].reader.pixel < pending[next].reader.pixel ? index : next;
        }
        visit_reader(walker, shape->line, pending[next].signal, &pending[next].reader);
        if (!trace_reader_advance(&pending[next].reader)) {
            for (count--; next < count; next++) {
                pending[next] = pending[next + 1];
            }
        }
    }
    walker->time += length;
}

/* The run's lines from `first` to before `end`, counted within its field. */
static void walk_run(struct arena *arena, struct walker *walker, const struct line_run *run,
                     int64_t first, int64_t end) {
    struct trace traces[2][SIGNAL_COUNT];
    for (int64_t line = first; line < end; line++) {
        for (enum signal signal = 0; line < first + 2 && signal < SIGNAL_COUNT; signal++) {
            traces[line % 2][signal] = run_trace(arena, run, line, signal);
        }
        walk_line(walker, run, line, traces[line % 2]);
    }
}

void timeline_walk(struct arena *arena, const struct timeline *timeline, int64_t first_line,
                   int64_t end_line, change_visitor *visit, void *context) {
    struct walker walker = {.visit = visit, .context = context};
    for (struct slice slice = slices_between(timeline, first_line, end_line); next_slice(&slice);) {
        walk_run(arena, &walker, slice.run, slice.first_line, slice.end_line);
    }
}
