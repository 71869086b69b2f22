/* Exposures read off a timeline's edges. Nothing here shares the planner's arithmetic, so what a
 * report shows is a second opinion on it. */
#include "compiler/front/shutter/plan.h"

#include "compiler/model/timeline/trace.h"

struct window {
    int64_t start;
    int64_t end;
};

/* The pixel of the last fall of any of some signals in a line, or -1. */
static int64_t last_fall(const struct line_shape *shape, enum signal first, enum signal end) {
    int64_t last = -1;
    for (enum signal signal = first; signal < end; signal++) {
        const struct trace *trace = &shape->traces[signal];
        for (size_t index = 0; index < trace->count; index++) {
            last = trace->edges[index].level ? last : max(last, trace->edges[index].pixel);
        }
    }
    return last;
}

/* From the last pulse that clears the sensor to the gate pulse of a later field. */
static struct window electronic_window(const struct timeline *timeline) {
    size_t count = timeline->fields.count;
    size_t cleared_in = SIZE_MAX;
    struct window window = {0};
    for (size_t index = 0; index < (timeline->repeats ? 2 * count : count); index++) {
        const struct field_timeline *field = timeline->fields.items[index % count];
        for (size_t number = 0; number < field->runs.count; number++) {
            const struct line_run *run = &field->runs.items[number];
            const struct line_shape *shape = run_shape(run, run->first_line + run->line_count - 1);
            int64_t start = window.end + run->start + (run->line_count - 1) * shape->length;
            int64_t gate = shape->is_gate ? last_fall(shape, SIGNAL_GATE, SIGNAL_SUBSTRATE) : -1;
            if (gate >= 0 && cleared_in < index) {
                return (struct window){window.start, start + gate};
            }
            cleared_in = gate >= 0 ? index : cleared_in;
            int64_t fall = max(gate, last_fall(shape, SIGNAL_SUBSTRATE, SIGNAL_SUBSTRATE + 1));
            window.start = fall >= 0 ? start + fall : window.start;
        }
        window.end += field->duration;
    }
    return window;
}

/* When one of a plan's own signals is first at `level`, from `after` on; -1 for never. These change
 * only in a run's first line. */
static int64_t time_of_level(const struct timeline *timeline, enum signal signal, bool level,
                             int64_t after) {
    int64_t field_start = 0;
    for (size_t index = 0; index < timeline->fields.count; index++) {
        const struct field_timeline *field = timeline->fields.items[index];
        for (size_t number = 0; number < field->runs.count; number++) {
            const struct line_run *run = &field->runs.items[number];
            const struct line_shape *shape = run_shape(run, run->first_line);
            struct trace_reader reader =
                trace_reader_begin(shape->traces[signal], 0, shape->length);
            do {
                int64_t time = field_start + run->start + reader.pixel;
                if (reader.level == level && time >= after) {
                    return time;
                }
            } while (trace_reader_advance(&reader));
        }
        field_start += field->duration;
    }
    return -1;
}

int64_t measure_exposure(const struct timeline *timeline) {
    struct window window = electronic_window(timeline);
    if (timeline->shutter != NULL && timeline->shutter->mechanical.value) {
        int64_t close = time_of_level(timeline, SIGNAL_MSHUT, false, 0);
        window.end = close < 0 ? window.end : close + timeline->sheet->board.mshut_delay.value;
    }
    return window.end - window.start;
}

static void measure_strobe(struct arena *arena, const struct timeline *timeline,
                           struct shutter *shutter) {
    int64_t on = time_of_level(timeline, SIGNAL_STROBE, true, 0);
    int64_t off = on < 0 ? -1 : time_of_level(timeline, SIGNAL_STROBE, false, on);
    if (off < 0) {
        return;
    }
    int64_t start = electronic_window(timeline).start;
    struct span span = span_or(shutter->strobe.origin.span, shutter->heading.span);
    struct toggle toggles[] = {{.at = on - start, .span = span}, {.at = off - start, .span = span}};
    shutter->strobe = (struct waveform){.origin = {span, true},
                                        .toggles = arena_copy(arena, toggles, sizeof toggles),
                                        .count = COUNT_OF(toggles)};
}

void measure_shutters(struct arena *arena, struct sheet *sheet) {
    for (size_t index = 0; index < sheet->shutters.count; index++) {
        struct shutter *shutter = sheet->shutters.items[index];
        struct arena scratch = {0};
        const struct timeline *timeline = outline_shutter(&scratch, sheet, shutter);
        struct span span = span_or(shutter->exposure.origin.span, shutter->heading.span);
        shutter->exposure =
            (struct exact){{span, true}, rational_whole(measure_exposure(timeline))};
        if (shutter->schedule.extra.count > 0) {
            shutter->precise = number_at(1, span_or(shutter->schedule.extra.origin.span, span));
        }
        measure_strobe(arena, timeline, shutter);
        arena_release(&scratch);
    }
}
