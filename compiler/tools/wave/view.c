/* The part of a timeline that is to be drawn: see view.h. */
#include "compiler/tools/wave/view.h"

#include "compiler/model/timeline/walk.h"

#include <string.h>

struct passages view_passages(struct arena *arena, const struct wave_view *view) {
    const struct timeline *timeline = view->timeline;
    struct passages passages = {0};
    int64_t field_start = 0;
    for (size_t index = 0; index < timeline->fields.count; index++) {
        const struct field_timeline *field = timeline->fields.items[index];
        for (size_t each = 0; each < field->runs.count; each++) {
            const struct line_run *run = &field->runs.items[each];
            const struct passage passage = {
                .field = field,
                .run = run,
                .field_index = index,
                .field_start = field_start,
                .first_line = max(run->first_line, view->first_line - field_start),
                .end_line = min(run->first_line + run->line_count, view->end_line - field_start),
            };
            if (passage.first_line < passage.end_line) {
                LIST_PUSH(arena, passages.list, passage);
            }
        }
        field_start += field->field->length.value;
    }
    return passages;
}

struct distinct_fields find_distinct_fields(struct arena *arena, const struct timeline *timeline) {
    struct distinct_fields distinct = {.order = NEW_ARRAY(arena, size_t, timeline->fields.count)};
    int64_t start = 0;
    for (size_t index = 0; index < timeline->fields.count; index++) {
        const struct field_timeline *field = timeline->fields.items[index];
        size_t found = 0;
        while (found < distinct.list.count && distinct.list.items[found].field != field) {
            found++;
        }
        if (found == distinct.list.count) {
            LIST_PUSH(arena, distinct.list, (struct distinct_field){field, start});
        }
        distinct.order[index] = found;
        start += field->field->length.value;
    }
    return distinct;
}

const char *typeset_time(struct arena *arena, const struct sheet *sheet, struct rational pixels) {
    const char *time = describe_time(arena, sheet, pixels);
    const char *unit = strstr(time, " us");
    return unit ? format_string(arena, "%.*s µs", (int)(unit - time), time) : time;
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
    return text_string(&facts);
}
