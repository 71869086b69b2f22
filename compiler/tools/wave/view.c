/* A view's runs of lines, and the words that head its drawings. */
#include "compiler/tools/wave/view.h"

#include <string.h>

struct slices view_slices(struct arena *arena, const struct wave_view *view) {
    struct slices slices = {0};
    for (struct slice slice = slices_between(view->timeline, view->first_line, view->end_line);
         next_slice(&slice);) {
        LIST_PUSH(arena, slices.list, slice);
    }
    return slices;
}

struct exposures view_exposures(struct arena *arena, const struct wave_view *view) {
    const struct timeline *timeline = view->timeline;
    const int64_t duration = timeline_line_start(timeline, timeline_line_count(timeline));
    const size_t count = timeline->repeats ? timeline->fields.count : 1;
    struct exposures exposures = {0};
    /* In a mode of several fields, each gate reads other rows, which have their own exposure. */
    if (!timeline->shutter && count > 1) {
        return exposures;
    }
    for (size_t field = 0; field < count; field++) {
        const struct exposure_window window = find_exposure(timeline, field);
        const size_t found = exposures.list.count;
        const bool is_new = found == 0 || window.start > exposures.list.items[found - 1].start;
        if (!is_new || window.start >= duration || window.end >= 2 * duration) {
            continue;
        }
        if (timeline->repeats && window.end > duration) {
            LIST_PUSH(arena, exposures.list,
                      (struct exposure_window){window.start - duration, window.end - duration});
        }
        LIST_PUSH(arena, exposures.list, window);
    }
    return exposures;
}

bool has_gate_pulse(const struct line_shape *shape) {
    bool pulses = false;
    for (size_t pin = 0; pin < MAX_GATE_PINS; pin++) {
        pulses |= shape->traces[SIGNAL_GATE + pin].count > 0;
    }
    return pulses;
}

const char *typeset_time(struct arena *arena, const struct sheet *sheet, struct rational pixels) {
    return describe_pixel_time(arena, pixels, sheet->clock.pixel.value, true);
}

const char *view_subject(struct arena *arena, const struct wave_view *view) {
    const struct timeline *timeline = view->timeline;
    if (timeline->shutter) {
        return format_string(arena, "shutter plan %s", timeline->shutter->heading.name);
    }
    return format_string(arena, "%s %s", timeline->sheet->implied_field ? "line" : "mode",
                         timeline->mode->heading.name);
}

const char *view_facts(struct arena *arena, const struct wave_view *view) {
    const struct timeline *timeline = view->timeline;
    const struct sheet *sheet = timeline->sheet;
    struct text facts = {.arena = arena};
    text_format(&facts, "%s at %s", sheet->chip->title,
                describe_frequency(arena, sheet->clock.pixel.value));
    if (timeline->fields.count > 1) {
        text_format(&facts, ", %zu fields", timeline->fields.count);
    }
    if (!sheet->implied_field) {
        const int64_t lines = timeline_line_count(timeline);
        const struct rational pixels = rational_whole(timeline_line_start(timeline, lines));
        text_format(&facts, ", %s, %s", counted(arena, lines, "line"),
                    typeset_time(arena, sheet, pixels));
    }
    if (counter_delay(sheet) > 0) {
        text_format(&facts, "; pixel 0 comes %s after HD",
                    counted(arena, counter_delay(sheet), "clock"));
    }
    return text_string(&facts);
}
