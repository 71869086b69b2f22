/* The HTML page: its template, with the style sheet, the scripts and the timeline's data put in.
 *
 * The data is JSON, whose members embedded/timing.js describes. It holds each distinct line once,
 * and each field as runs of them, so its size does not grow with the number of lines. All
 * unfolding is done here: the page only looks levels up. */
#include "compiler/base/json.h"
#include "compiler/model/timeline/trace.h"
#include "compiler/model/timeline/walk.h"
#include "compiler/tools/wave/lanes.h"
#include "compiler/tools/wave/view.h"
#include "compiler/tools/wave/wave.h"

#include <string.h>

/* A quotation keeps this many bytes of the span, and of its line on either side. */
#define QUOTED_BYTES 120

/* One line of every lane, or a whole run of the V pins in a sweep. */
struct clip {
    const struct line_shape *shape; /* NULL for a sweep's. */
    int64_t first_line;
    int64_t end_line;
};

struct page_data {
    struct arena *arena;
    struct json json;
    const struct wave_view *view;
    struct lanes lanes;
    LIST(struct span) origins;
    LIST(struct clip) clips;
};

/* There are no more origins than the chip has toggle registers, so a search is quick enough. */
static int64_t origin_index(struct page_data *data, struct span span) {
    for (size_t index = 0; index < data->origins.count; index++) {
        const struct span known = data->origins.items[index];
        if (known.start == span.start && known.length == span.length) {
            return (int64_t)index;
        }
    }
    LIST_PUSH(data->arena, data->origins, span);
    return (int64_t)data->origins.count - 1;
}

static int64_t clip_index(struct page_data *data, struct clip clip) {
    for (size_t index = 0; clip.shape && index < data->clips.count; index++) {
        if (data->clips.items[index].shape == clip.shape) {
            return (int64_t)index;
        }
    }
    LIST_PUSH(data->arena, data->clips, clip);
    return (int64_t)data->clips.count - 1;
}

static void write_lane(struct page_data *data, const struct lane *lane) {
    struct json *json = &data->json;
    json_open(json, NULL, '{');
    json_add_string(json, "name", lane->name);
    json_add_string(json, "kind", lane_kind_name(lane->kind));
    json_add_boolean(json, "gated", lane->gate != NO_SIGNAL);
    if (lane->clock) {
        json_open(json, "clock", '{');
        json_add_integer(json, "rise", clock_rise(lane->clock));
        json_add_integer(json, "fall", clock_fall(lane->clock));
        json_add_integer(json, "origin", origin_index(data, lane->clock->origin.span));
        json_close(json, '}');
    }
    json_close(json, '}');
}

static void write_run(struct page_data *data, const struct line_run *run, int64_t field_start) {
    struct json *json = &data->json;
    const struct line_shape *shape = run_shape(run, run->first_line);
    const int64_t first = field_start + run->first_line;
    json_open(json, NULL, '{');
    json_add_integer(json, "lines", run->line_count);
    json_add_integer(json, "length", shape->length);
    json_add_integer(json, "region", shape->region - shape->field->regions.items);
    json_add_string(json, "name", shape->line->heading.name);
    json_open(json, "clips", '[');
    for (int64_t line = 0; line < min(2, run->line_count); line++) {
        const struct clip clip = {run_shape(run, run->first_line + line), first + line,
                                  first + line + 1};
        json_add_integer(json, NULL, clip_index(data, clip));
    }
    json_close(json, ']');
    if (run->sweep) {
        json_add_integer(json, "sweep",
                         clip_index(data, (struct clip){NULL, first, first + run->line_count}));
    }
    json_close(json, '}');
}

static void write_field(struct page_data *data, const struct field_timeline *timeline,
                        int64_t start) {
    struct json *json = &data->json;
    const struct field *field = timeline->field;
    json_open(json, NULL, '{');
    json_add_string(json, "name", field->heading.name);
    json_open(json, "regions", '[');
    for (size_t index = 0; index < field->regions.count; index++) {
        json_add_string(json, NULL, field->regions.items[index].heading.name);
    }
    json_close(json, ']');
    json_open(json, "runs", '[');
    for (size_t index = 0; index < timeline->runs.count; index++) {
        write_run(data, &timeline->runs.items[index], start);
    }
    json_close(json, ']');
    json_close(json, '}');
}

static void write_clip(struct page_data *data, const struct clip *clip) {
    struct json *json = &data->json;
    const struct lane_traces traces = record_lines(data->arena, data->view->timeline, &data->lanes,
                                                   clip->first_line, clip->end_line);
    json_open(json, NULL, '[');
    for (size_t each = 0; each < data->lanes.list.count; each++) {
        const enum signal signal = data->lanes.list.items[each].signal;
        const struct lane_trace *track = &traces.tracks[each];
        const bool wanted = clip->shape || signal_is_v(signal);
        int64_t previous = 0;
        json_open(json, NULL, '[');
        for (size_t index = 0; wanted && index < track->changes.count; index++) {
            const struct level_change *change = &track->changes.items[index];
            json_add_integer(json, NULL, change->time - previous);
            json_add_integer(json, NULL, change->level);
            json_add_integer(json, NULL, origin_index(data, change->span));
            previous = change->time;
        }
        json_close(json, ']');
    }
    json_close(json, ']');
}

static bool continues_character(char byte) {
    return (byte & 0xC0) == 0x80;
}

/* Quotes up to `most` bytes, to the end of their line and of a character, and gives how many. */
static size_t write_quotation(struct page_data *data, const char *key, const char *start,
                              size_t most) {
    size_t length = 0;
    while (length < most && start[length] != '\n' && start[length] != '\0') {
        length++;
    }
    while (length > 0 && continues_character(start[length])) {
        length--;
    }
    json_add_string(&data->json, key, arena_string(data->arena, start, length));
    return length;
}

static void write_origin(struct page_data *data, struct span span) {
    struct json *json = &data->json;
    const struct location location = sources_locate(data->view->sources, span.start);
    if (!location.source) {
        json_add_string(json, NULL, NULL);
        return;
    }
    const char *marked = location.source->text + (span.start - location.source->base);
    const char *before = location.source->text + location.line_start;
    while (marked - before > QUOTED_BYTES || (before < marked && continues_character(*before))) {
        before++;
    }
    json_open(json, NULL, '{');
    json_add_string(json, "file", path_name(location.source->path));
    json_add_integer(json, "line", location.line);
    write_quotation(data, "before", before, (size_t)(marked - before));
    const size_t length =
        write_quotation(data, "marked", marked, (size_t)min(span.length, QUOTED_BYTES));
    write_quotation(data, "after", marked + length, QUOTED_BYTES);
    json_close(json, '}');
}

static void write_pair(struct json *json, const char *key, int64_t first, int64_t second) {
    json_open(json, key, '[');
    json_add_integer(json, NULL, first);
    json_add_integer(json, NULL, second);
    json_close(json, ']');
}

static void write_settings(struct page_data *data) {
    struct json *json = &data->json;
    const struct wave_view *view = data->view;
    const struct sheet *sheet = view->timeline->sheet;
    const struct rational hertz = sheet->clock.pixel.value;
    json_add_string(
        json, "title",
        format_string(data->arena, "%s: %s", view->name, view_subject(data->arena, view)));
    json_add_string(json, "facts", view_facts(data->arena, view));
    write_pair(json, "hertz", hertz.numerator, hertz.denominator);
    json_add_integer(json, "steps", sheet->chip->edges.steps_per_pixel);
    json_add_integer(json, "inhibit", chip_count(sheet->chip, "inhibit_pixels"));
    write_pair(json, "opening", timeline_line_start(view->timeline, view->first_line),
               timeline_line_start(view->timeline, view->end_line));
    json_open(json, "samples", '{');
    json_add_integer(json, "SHP", sheet->horizontal.shp.value);
    json_add_integer(json, "SHD", sheet->horizontal.shd.value);
    json_close(json, '}');
}

/* Each distinct field is written once, and "order" says which of them comes at each place. */
static void write_fields(struct page_data *data) {
    struct json *json = &data->json;
    const struct timeline *timeline = data->view->timeline;
    int64_t *numbers = NEW_ARRAY(data->arena, int64_t, timeline->fields.count);
    int64_t count = 0;
    json_open(json, "order", '[');
    for (size_t index = 0; index < timeline->fields.count; index++) {
        const size_t first = timeline->fields.items[index]->first_index;
        numbers[index] = first == index ? count++ : numbers[first];
        json_add_integer(json, NULL, numbers[index]);
    }
    json_close(json, ']');
    json_open(json, "fields", '[');
    for (struct slice slice = slices_of(timeline); next_slice(&slice);) {
        if (slice.field_is_new && slice.first_line == 0) {
            write_field(data, slice.field, slice.field_start);
        }
    }
    json_close(json, ']');
}

static void write_page_data(struct text *out, const struct wave_view *view) {
    struct page_data data = {.arena = out->arena,
                             .json = {.out = out, .compact = true},
                             .view = view,
                             .lanes = choose_lanes(out->arena, view->timeline)};
    struct json *json = &data.json;
    json_open(json, NULL, '{');
    write_settings(&data);
    json_open(json, "lanes", '[');
    for (size_t index = 0; index < data.lanes.list.count; index++) {
        write_lane(&data, &data.lanes.list.items[index]);
    }
    json_close(json, ']');
    /* The fields name the clips, and the clips the origins, so they are written in that order. */
    write_fields(&data);
    json_open(json, "clips", '[');
    for (size_t index = 0; index < data.clips.count; index++) {
        write_clip(&data, &data.clips.items[index]);
    }
    json_close(json, ']');
    json_open(json, "origins", '[');
    for (size_t index = 0; index < data.origins.count; index++) {
        write_origin(&data, data.origins.items[index]);
    }
    json_close(json, ']');
    json_close(json, '}');
}

static const unsigned char template[] = {
#include "compiler/tools/wave/embedded/page.html.inc"
    0};
static const unsigned char style_sheet[] = {
#include "compiler/tools/wave/embedded/page.css.inc"
};
static const unsigned char scripts[] = {
#include "compiler/tools/wave/embedded/timing.js.inc"

#include "compiler/tools/wave/embedded/screen.js.inc"

#include "compiler/tools/wave/embedded/rulers.js.inc"

#include "compiler/tools/wave/embedded/traces.js.inc"

#include "compiler/tools/wave/embedded/readout.js.inc"

#include "compiler/tools/wave/embedded/controls.js.inc"
};

/* Copies the template from `*cursor` up to a placeholder, and steps over that. */
static void copy_until(struct text *out, const char **cursor, const char *placeholder) {
    const char *found = strstr(*cursor, placeholder);
    text_add_bytes(out, *cursor, (size_t)(found - *cursor));
    *cursor = found + strlen(placeholder);
}

void write_page(struct text *out, const struct wave_view *view) {
    const char *cursor = (const char *)template;
    copy_until(out, &cursor, "{{style}}");
    text_add_bytes(out, style_sheet, sizeof style_sheet);
    copy_until(out, &cursor, "{{data}}");
    write_page_data(out, view);
    copy_until(out, &cursor, "{{scripts}}");
    text_add_bytes(out, scripts, sizeof scripts);
    text_add(out, cursor);
}
