/* Makes, merges and reads traces. */
#include "compiler/model/timeline/trace.h"

#include <stdlib.h>

struct draft draft_begin(struct arena *arena, bool initial, size_t room) {
    struct edge *edges = NEW_ARRAY(arena, struct edge, room);
    return (struct draft){{.initial = initial, .edges = edges}, edges, initial};
}

struct trace trace_of(struct arena *arena, const struct waveform *waveform) {
    if (waveform->external || waveform->count == 0) {
        return (struct trace){.initial = waveform->initial && !waveform->external};
    }
    struct draft draft = draft_begin(arena, waveform->initial, waveform->count);
    for (size_t index = 0; index < waveform->count; index++) {
        const struct toggle *toggle = &waveform->toggles[index];
        draft_flip(
            &draft,
            (struct edge){.pixel = toggle->at, .span = toggle->span, .h1_high = toggle->h1_high});
    }
    return draft.trace;
}

struct trace trace_merge(struct arena *arena, struct trace first, struct trace second) {
    if (second.count == 0) {
        return first;
    }
    struct draft draft = draft_begin(arena, first.initial, first.count + second.count);
    size_t left = 0;
    size_t right = 0;
    while (left < first.count || right < second.count) {
        bool from_first =
            right == second.count ||
            (left < first.count && first.edges[left].pixel <= second.edges[right].pixel);
        draft_flip(&draft, from_first ? first.edges[left++] : second.edges[right++]);
    }
    return draft.trace;
}

static int by_pixel(const void *left, const void *right) {
    const struct edge *first = left;
    const struct edge *second = right;
    if (first->pixel != second->pixel) {
        return first->pixel < second->pixel ? -1 : 1;
    }
    return (first->span.start > second->span.start) - (first->span.start < second->span.start);
}

struct trace trace_in_order(struct arena *arena, struct trace trace) {
    if (!trace.unordered) {
        return trace;
    }
    struct edge *edges = arena_copy(arena, trace.edges, trace.count * sizeof *edges);
    qsort(edges, trace.count, sizeof *edges, by_pixel);
    for (size_t index = 0; index < trace.count; index++) {
        edges[index].level = trace.initial == (index % 2 == 1);
    }
    return (struct trace){.initial = trace.initial, .edges = edges, .count = trace.count};
}

struct trace_reader trace_reader_begin(struct trace trace, int64_t origin, int64_t length) {
    size_t low = 0;
    size_t high = trace.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (trace.edges[middle].pixel <= origin) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return (struct trace_reader){.edges = trace.edges,
                                 .next = low,
                                 .count = trace.count,
                                 .origin = origin,
                                 .length = length,
                                 .level = trace.initial != (low % 2 == 1),
                                 .edge = low > 0 ? &trace.edges[low - 1] : NULL};
}

bool trace_reader_advance(struct trace_reader *reader) {
    while (reader->next < reader->count) {
        size_t first = reader->next;
        int64_t pixel = reader->edges[first].pixel;
        if (pixel - reader->origin >= reader->length) {
            break;
        }
        while (reader->next < reader->count && reader->edges[reader->next].pixel == pixel) {
            reader->next++;
        }
        if ((reader->next - first) % 2 == 1) {
            reader->level = !reader->level;
            reader->pixel = pixel - reader->origin;
            reader->edge = &reader->edges[reader->next - 1];
            return true;
        }
    }
    return false;
}

/* The cursor counts the intervals between edges: interval n ends at edge n. */
bool next_range(const struct trace *trace, int64_t length, size_t *cursor, struct range *range) {
    while (*cursor <= trace->count) {
        const size_t interval = (*cursor)++;
        const struct edge *before = interval > 0 ? &trace->edges[interval - 1] : NULL;
        const struct edge *after = interval < trace->count ? &trace->edges[interval] : NULL;
        *range = (struct range){
            .start = before ? before->pixel : 0,
            .end = after ? after->pixel : length,
            .span = span_or(after ? after->span : NO_SPAN, before ? before->span : NO_SPAN)};
        if ((before ? before->level : trace->initial) && range->end > range->start) {
            return true;
        }
    }
    return false;
}

bool level_at(const struct trace *trace, int64_t pixel) {
    bool level = trace->initial;
    for (size_t i = 0; i < trace->count && trace->edges[i].pixel <= pixel; i++) {
        level = trace->edges[i].level;
    }
    return level;
}

struct pins_reader pins_reader_begin(const struct trace *traces, pin_set pins) {
    struct pins_reader reader = {.traces = traces};
    for (; pins; pins &= pins - 1) {
        const size_t pin = lowest_pin(pins);
        reader.high |= traces[pin].initial ? pin_bit(pin) : 0;
        reader.pins |= traces[pin].count > 0 ? pin_bit(pin) : 0;
    }
    return reader;
}

bool pins_reader_advance(struct pins_reader *reader, int64_t end) {
    int64_t pixel = end;
    pin_set due = 0;
    for (pin_set pins = reader->pins; pins; pins &= pins - 1) {
        const size_t pin = lowest_pin(pins);
        const int64_t next = reader->traces[pin].edges[reader->next[pin]].pixel;
        due = next < pixel ? pin_bit(pin) : next == pixel ? due | pin_bit(pin) : due;
        pixel = min(pixel, next);
    }
    if (pixel >= end) {
        return false;
    }
    const pin_set before = reader->high;
    reader->pixel = pixel;
    reader->toggled = 0;
    for (; due; due &= due - 1) {
        const size_t pin = lowest_pin(due);
        const struct trace *trace = &reader->traces[pin];
        size_t *next = &reader->next[pin];
        for (; *next < trace->count && trace->edges[*next].pixel == pixel; ++*next) {
            reader->high ^= pin_bit(pin);
            reader->toggled |= trace->edges[*next].is_jump ? 0 : pin_bit(pin);
        }
        reader->pins &= *next < trace->count ? ~(pin_set)0 : ~pin_bit(pin);
    }
    reader->toggled &= before ^ reader->high;
    return true;
}

const struct edge *pins_reader_edge(const struct pins_reader *reader, size_t pin) {
    return &reader->traces[pin].edges[reader->next[pin] - 1];
}

const struct line_shape *run_shape(const struct line_run *run, int64_t line) {
    return run->shapes[line % 2];
}

struct trace run_trace(struct arena *arena, const struct line_run *run, int64_t line,
                       enum signal signal) {
    bool swept = run->sweep != NULL && signal_is_v(signal);
    return trace_in_order(arena, swept ? run->sweep->v[signal - SIGNAL_V]
                                       : run_shape(run, line)->traces[signal]);
}

int64_t run_origin(const struct line_run *run, int64_t line, enum signal signal) {
    if (run->sweep == NULL || !signal_is_v(signal)) {
        return 0;
    }
    return run->start - run->sweep->start + (line - run->first_line) * run_shape(run, line)->length;
}
