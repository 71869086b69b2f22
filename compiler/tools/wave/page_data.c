/* The HTML page's data, as JSON, whose members embedded/timing.js describes. It holds each distinct
 * track once, and each field as runs of lines, so its size does not grow with the number of lines.
 * All unfolding is done here: the page only looks levels up. */
#include "compiler/tools/wave/page_data.h"

#include "compiler/base/json.h"
#include "compiler/base/table.h"
#include "compiler/model/timeline/trace.h"
#include "compiler/tools/wave/overlay.h"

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
    const struct sources *sources;
    LIST(struct span) origins;
    LIST(const char *) tracks; /* Each is the text between its brackets. */
    struct table track_indexes;
    /* Of the timeline that is being written. */
    struct arena scratch;
    const struct wave_view *view;
    struct lanes lanes;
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
    LIST_PUSH(&data->scratch, data->clips, clip);
    return (int64_t)data->clips.count - 1;
}

static int64_t track_index(struct page_data *data, const struct lane_trace *track) {
    struct text text = {.arena = &data->scratch};
    int64_t previous = 0;
    for (size_t index = 0; index < track->changes.count; index++) {
        const struct level_change *change = &track->changes.items[index];
        const int64_t triple[] = {change->time - previous, change->level,
                                  origin_index(data, change->span)};
        for (size_t each = 0; each < COUNT_OF(triple); each++) {
            text_add(&text, text.length > 0 ? "," : "");
            text_add_decimal(&text, (uint64_t)triple[each]);
        }
        previous = change->time;
    }
    int64_t *index = table_find(&data->track_indexes, text_string(&text));
    if (!index) {
        const char *key = arena_string(data->arena, text.bytes, text.length);
        index = *table_slot(&data->track_indexes, key) = NEW(data->arena, int64_t);
        *index = (int64_t)data->tracks.count;
        LIST_PUSH(data->arena, data->tracks, key);
    }
    return *index;
}

/* Neighbouring lines that are alike at the sensor's output. */
struct output_lines {
    int64_t track;
    int64_t length;
    int64_t count;
};

struct output_runs {
    LIST(struct output_lines) list;
};

static struct output_runs list_output_lines(struct page_data *data) {
    const struct lane_trace *output = data->lanes.output;
    struct output_runs runs = {0};
    for (struct slice slice = slices_of(data->view->timeline); next_slice(&slice);) {
        const int64_t length = run_shape(slice.run, slice.first_line)->length;
        for (int64_t line = slice.first_line, count = 0; line < slice.end_line; line += count) {
            const int64_t time = slice_line_time(&slice, line);
            const size_t next = change_at(output, time) + 1;
            const int64_t until =
                next < output->changes.count ? output->changes.items[next].time : INT64_MAX;
            const struct lane_trace track =
                trace_between(&data->scratch, output, time, time + length);
            const int64_t index = track_index(data, &track);
            struct output_lines *last =
                runs.list.count > 0 ? &runs.list.items[runs.list.count - 1] : NULL;
            count = min(max(1, (until - time) / length), slice.end_line - line);
            if (last && last->track == index && last->length == length) {
                last->count += count;
            } else {
                LIST_PUSH(&data->scratch, runs.list, (struct output_lines){index, length, count});
            }
        }
    }
    return runs;
}

/* How many single lines from the first on take turns between two tracks. */
static size_t count_alternating(const struct output_lines *lines, size_t most) {
    size_t count = 0;
    while (count < most && lines[count].count == 1 && lines[count].length == lines[0].length &&
           lines[count].track == lines[count % 2].track) {
        count++;
    }
    return count;
}

/* The rows take no notice of the fields' runs, so the output has runs of its own. */
static void write_output_runs(struct page_data *data) {
    struct json *json = &data->json;
    const struct output_runs runs = list_output_lines(data);
    json_open(json, "runs", '[');
    for (size_t index = 0; index < runs.list.count;) {
        const struct output_lines *lines = &runs.list.items[index];
        const size_t turns = count_alternating(lines, runs.list.count - index);
        const bool alternates = turns >= 4;
        json_open(json, NULL, '{');
        json_add_integer(json, "lines", alternates ? (int64_t)turns : lines->count);
        json_add_integer(json, "length", lines->length);
        json_open(json, "tracks", '[');
        for (size_t each = 0; each <= alternates; each++) {
            json_add_integer(json, NULL, lines[each].track);
        }
        json_close(json, ']');
        json_close(json, '}');
        index += alternates ? turns : 1;
    }
    json_close(json, ']');
}

static void write_lane(struct page_data *data, const struct lane *lane) {
    struct json *json = &data->json;
    json_open(json, NULL, '{');
    json_add_string(json, "name", lane->name);
    json_add_string(json, "kind", lane_kind_name(lane->kind));
    json_add_boolean(json, "gated", lane->gate != NO_SIGNAL);
    json_add_boolean(json, "activeLow", lane->active_low);
    if (lane->clock) {
        json_open(json, "clock", '{');
        json_add_integer(json, "rise", clock_rise(lane->clock));
        json_add_integer(json, "fall", clock_fall(lane->clock));
        json_add_integer(json, "origin", origin_index(data, lane->clock->origin.span));
        json_close(json, '}');
    }
    if (lane->kind == KIND_OUTPUT) {
        write_output_runs(data);
    }
    json_close(json, '}');
}

static bool lane_shows(const struct lane *lane, enum signal signal) {
    return lane->kind != KIND_CLOCK && (lane->signal == signal || lane->gate == signal);
}

/* A captured pin is drawn over every lane that shows it. */
static void write_captured_lanes(struct page_data *data, enum signal signal) {
    struct json *json = &data->json;
    const struct lane_trace *trace = &data->view->overlay->traces[signal];
    for (size_t index = 0; trace->changes.count > 0 && index < data->lanes.list.count; index++) {
        const struct lane *lane = &data->lanes.list.items[index];
        if (lane_shows(lane, signal)) {
            json_open(json, NULL, '{');
            json_add_string(json, "name", signal_name(data->view->timeline->sheet->chip, signal));
            json_add_string(json, "kind", "capture");
            json_add_boolean(json, "activeLow", lane->active_low);
            json_open(json, "capture", '{');
            json_add_integer(json, "over", (int64_t)index);
            json_add_boolean(json, "isGate", signal_is_gate(signal));
            json_add_integer(json, "track", track_index(data, trace));
            json_close(json, '}');
            json_close(json, '}');
        }
    }
}

static void write_overlay_notes(struct page_data *data) {
    struct json *json = &data->json;
    const struct overlay *overlay = data->view->overlay;
    json_open(json, "differences", '[');
    for (size_t index = 0; overlay && index < overlay->differences.count; index++) {
        const struct overlay_note *note = &overlay->differences.items[index];
        size_t lane = data->lanes.list.count - 1;
        while (lane > 0 && !lane_shows(&data->lanes.list.items[lane], note->signal)) {
            lane--;
        }
        json_open(json, NULL, '{');
        json_add_integer(json, "time", note->time);
        json_add_integer(json, "lane", (int64_t)lane);
        json_add_string(json, "text", note->text);
        json_close(json, '}');
    }
    json_close(json, ']');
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
    json_add_boolean(json, "gate", has_gate_pulse(shape));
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
    const struct lane_traces traces = record_lines(&data->scratch, data->view->timeline,
                                                   &data->lanes, clip->first_line, clip->end_line);
    json_open(json, NULL, '[');
    for (size_t each = 0; each < data->lanes.list.count; each++) {
        const struct lane *lane = &data->lanes.list.items[each];
        const bool wanted = clip->shape ? lane->kind != KIND_OUTPUT : signal_is_v(lane->signal);
        json_add_integer(json, NULL, wanted ? track_index(data, &traces.tracks[each]) : -1);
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
    const struct location location = sources_locate(data->sources, span.start);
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

static void write_settings(struct json *json, const struct wave_view *view) {
    const struct sheet *sheet = view->timeline->sheet;
    const struct rational hertz = sheet->clock.pixel.value;
    json_add_string(json, "name", view->name);
    write_pair(json, "hertz", hertz.numerator, hertz.denominator);
    json_add_integer(json, "steps", sheet->chip->edges.steps_per_pixel);
    json_add_integer(json, "inhibit", chip_count(sheet->chip, "inhibit_pixels"));
    json_add_boolean(json, "pinLevels", view->pin_levels);
    json_open(json, "samples", '{');
    json_add_integer(json, "SHP", sheet->horizontal.shp.value);
    json_add_integer(json, "SHD", sheet->horizontal.shd.value);
    json_close(json, '}');
}

/* Each distinct field is written once, and "order" says which of them comes at each place. */
static void write_fields(struct page_data *data) {
    struct json *json = &data->json;
    const struct timeline *timeline = data->view->timeline;
    int64_t *numbers = NEW_ARRAY(&data->scratch, int64_t, timeline->fields.count);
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

static void write_exposures(struct page_data *data) {
    struct json *json = &data->json;
    const struct exposures exposures = view_exposures(&data->scratch, data->view);
    json_open(json, "exposures", '[');
    for (size_t index = 0; index < exposures.list.count; index++) {
        const struct exposure_window window = exposures.list.items[index];
        json_open(json, NULL, '{');
        json_add_integer(json, "start", window.start);
        json_add_integer(json, "end", window.end);
        json_add_string(json, "label",
                        typeset_time(&data->scratch, data->view->timeline->sheet,
                                     rational_whole(window.end - window.start)));
        json_close(json, '}');
    }
    json_close(json, ']');
}

static void write_timeline(struct page_data *data, const struct wave_view *view) {
    struct json *json = &data->json;
    const struct overlay *overlay = view->overlay;
    data->view = view;
    data->lanes = choose_lanes(&data->scratch, view);
    data->lanes.pin_levels = false; /* The page's script inverts a lane itself, for --pin-levels. */
    json_open(json, NULL, '{');
    json_add_string(json, "subject", view_subject(&data->scratch, view));
    json_add_string(json, "facts", view_facts(&data->scratch, view));
    json_add_string(json, "verdict", overlay ? overlay->verdict : NULL);
    json_add_boolean(json, "isPart", overlay && !overlay->is_whole);
    json_add_integer(json, "cycles", overlay ? overlay->cycles : 1);
    if (view->lines_chosen) {
        write_pair(json, "opening", timeline_line_start(view->timeline, view->first_line),
                   timeline_line_start(view->timeline, view->end_line));
    }
    json_add_integer(json, "firstDrawn", overlay ? overlay->start : 0);
    write_exposures(data);
    write_overlay_notes(data);
    json_open(json, "lanes", '[');
    for (size_t index = 0; index < data->lanes.list.count; index++) {
        write_lane(data, &data->lanes.list.items[index]);
    }
    for (enum signal signal = 0; overlay && signal < SIGNAL_COUNT; signal++) {
        write_captured_lanes(data, signal);
    }
    json_close(json, ']');
    write_fields(data);
    json_open(json, "clips", '[');
    for (size_t index = 0; index < data->clips.count; index++) {
        write_clip(data, &data->clips.items[index]);
    }
    json_close(json, ']');
    json_close(json, '}');
    memset(&data->clips, 0, sizeof data->clips);
    arena_clear(&data->scratch);
}

/* Every mode and then every plan, unless a capture belongs to one of them. */
static void write_timelines(struct page_data *data, const struct wave_view *view) {
    const struct timeline *chosen = view->timeline;
    const struct sheet *sheet = chosen->sheet;
    int64_t count = 0;
    int64_t selected = 0;
    json_open(&data->json, "timelines", '[');
    for (size_t index = 0; index < sheet->modes.count + sheet->shutters.count; index++) {
        const struct mode *mode = index < sheet->modes.count ? sheet->modes.items[index] : NULL;
        const struct shutter *plan =
            mode ? NULL : sheet->shutters.items[index - sheet->modes.count];
        if (plan == chosen->shutter && (plan || mode == chosen->mode)) {
            selected = count++;
            write_timeline(data, view);
        } else if (!view->overlay && !(plan && plan->heading.faulty)) {
            count++;
            write_timeline(data, &(struct wave_view){
                                     .timeline = plan ? unfold_shutter(&data->scratch, sheet, plan)
                                                      : unfold_mode(&data->scratch, sheet, mode)});
        }
    }
    json_close(&data->json, ']');
    json_add_integer(&data->json, "selected", selected);
}

void write_page_data(struct text *out, const struct wave_view *view) {
    struct page_data data = {.arena = out->arena,
                             .json = {.out = out, .compact = true},
                             .sources = view->sources,
                             .track_indexes = {.arena = out->arena},
                             .scratch = arena_scratch(out->arena)};
    struct json *json = &data.json;
    json_open(json, NULL, '{');
    write_settings(json, view);
    /* Writing the timelines gathers the tracks and the origins, so those come last.
     */
    write_timelines(&data, view);
    arena_release(&data.scratch);
    json_open(json, "tracks", '[');
    for (size_t index = 0; index < data.tracks.count; index++) {
        json_open(json, NULL, '[');
        text_add(out, data.tracks.items[index]);
        json_close(json, ']');
    }
    json_close(json, ']');
    json_open(json, "origins", '[');
    for (size_t index = 0; index < data.origins.count; index++) {
        write_origin(&data, data.origins.items[index]);
    }
    json_close(json, ']');
    json_close(json, '}');
}
