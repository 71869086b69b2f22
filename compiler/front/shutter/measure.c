/* Exposures read off a timeline's edges. Nothing here shares the planner's arithmetic, so what a
 * report shows is a second opinion on it. */
#include "compiler/front/shutter/plan.h"

#include "compiler/model/timeline/field_sequence.h"

#include "compiler/model/timeline/trace.h"
#include "compiler/model/timeline/walk.h"

/* The pixel of the last fall of any of `count` signals in a line, or -1. */
static int64_t last_fall(const struct line_shape *shape, enum signal first, size_t count) {
    int64_t last = -1;
    for (size_t offset = 0; offset < count; offset++) {
        const struct trace *trace = &shape->traces[first + offset];
        for (size_t index = 0; index < trace->count; index++) {
            last = trace->edges[index].level ? last : max(last, trace->edges[index].pixel);
        }
    }
    return last;
}

/* From the last pulse that clears the sensor to the gate pulse of a later field. In a timeline
 * that repeats, that field may be in the next cycle. */
static struct exposure_window electronic_window(const struct timeline *timeline,
                                                size_t first_field) {
    const int64_t duration = timeline_line_start(timeline, timeline_line_count(timeline));
    const int64_t cycles = timeline->repeats ? 2 : 1;
    int64_t cleared_field = INT64_MAX; /* When the field of the last gate pulse began. */
    int64_t cleared = 0;
    for (int64_t cycle = 0; cycle < cycles; cycle++) {
        for (struct slice slice = slices_of(timeline); next_slice(&slice);) {
            if (cycle == 0 && slice.field_index < first_field) {
                continue;
            }
            const struct line_shape *shape = run_shape(slice.run, slice.end_line - 1);
            const int64_t field = cycle * duration + slice.field_time;
            const int64_t start = cycle * duration + slice_line_time(&slice, slice.end_line - 1);
            const int64_t gate = shape->is_gate ? last_fall(shape, SIGNAL_GATE, MAX_GATE_PINS) : -1;
            if (gate >= 0 && cleared_field < field) {
                return (struct exposure_window){cleared, start + gate};
            }
            cleared_field = gate >= 0 ? field : cleared_field;
            const int64_t fall = max(gate, last_fall(shape, SIGNAL_SUBSTRATE, 1));
            cleared = fall >= 0 ? start + fall : cleared;
        }
    }
    return (struct exposure_window){cleared, cycles * duration};
}

/* When one of a plan's own signals is first at `level`, from `after` on; -1 for never. These change
 * only in a run's first line. */
static int64_t time_of_level(const struct timeline *timeline, enum signal signal, bool level,
                             int64_t after) {
    for (struct slice slice = slices_of(timeline); next_slice(&slice);) {
        const struct line_shape *shape = run_shape(slice.run, slice.first_line);
        struct trace_reader reader = trace_reader_begin(shape->traces[signal], 0, shape->length);
        do {
            const int64_t time = slice_line_time(&slice, slice.first_line) + reader.pixel;
            if (reader.level == level && time >= after) {
                return time;
            }
        } while (trace_reader_advance(&reader));
    }
    return -1;
}

struct exposure_window find_exposure(const struct timeline *timeline, size_t first_field) {
    struct exposure_window window = electronic_window(timeline, first_field);
    if (timeline->shutter != NULL && timeline->shutter->mechanical.value) {
        const int64_t open = max(time_of_level(timeline, SIGNAL_MSHUT, true, 0), 0);
        const bool opens = timeline->sheet->sensor.kind.value == SENSOR_FULL_FRAME;
        const int64_t close = time_of_level(timeline, SIGNAL_MSHUT, false, opens ? open : 0);
        window.start = opens ? open : window.start;
        window.end = close < 0 ? window.end : close + timeline->sheet->board.mshut_delay.value;
    }
    return window;
}

int64_t measure_exposure(const struct timeline *timeline) {
    const struct exposure_window window = find_exposure(timeline, 0);
    return window.end - window.start;
}

/* For a strobe that the registers put after the last field of the plan's timeline. */
static int64_t time_of_position(const struct shutter *shutter, struct position position) {
    const struct field_sequence fields = sequence_of(shutter, shutter->schedule.held_fields);
    return sequence_start(&fields, position.field) +
           line_start_at(sequence_at(&fields, position.field).field, position.line) +
           position.pixel;
}

static void measure_strobe(struct arena *arena, const struct timeline *timeline,
                           struct shutter *shutter) {
    int64_t on = time_of_level(timeline, SIGNAL_STROBE, true, 0);
    int64_t off = on < 0 ? -1 : time_of_level(timeline, SIGNAL_STROBE, false, on);
    if (shutter->schedule.strobe_on.field >= (int64_t)timeline->fields.count) {
        on = time_of_position(shutter, shutter->schedule.strobe_on);
        off = time_of_position(shutter, shutter->schedule.strobe_off);
    }
    if (off < 0 || off < on) {
        return;
    }
    int64_t start = find_exposure(timeline, 0).start;
    struct span span = span_or(shutter->strobe.origin.span, shutter->heading.span);
    struct toggle toggles[] = {{.at = on - start, .span = span}, {.at = off - start, .span = span}};
    shutter->strobe = (struct waveform){.origin = {span, true},
                                        .toggles = arena_copy(arena, toggles, sizeof toggles),
                                        .count = COUNT_OF(toggles)};
}

void measure_shutters(struct arena *arena, struct sheet *sheet) {
    for (size_t index = 0; index < sheet->shutters.count; index++) {
        struct shutter *shutter = sheet->shutters.items[index];
        struct arena scratch = arena_scratch(arena);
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
