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
