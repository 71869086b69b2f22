/* Unfolds a mode or a plan for the checks, and follows the sensor's rows through it. */
#include "compiler/analysis/check/line_index.h"

#include "compiler/model/timeline/trace.h"
#include "compiler/model/timeline/walk.h"

bool field_is_sound(const struct field *field) {
    int64_t previous = -1;
    for (size_t i = 0; i < field->regions.count; i++) {
        const int64_t start = field->regions.items[i].start.value;
        if (start <= previous || (i == 0 && start != 0)) {
            return false;
        }
        previous = start;
    }
    return !field->heading.faulty && previous >= 0 && previous < field->length.value;
}

/* A field whose regions cannot be placed may still have faults in its lines. This stands in for
 * it, with an odd and an even line of each region, so that the same run finds them. */
static const struct field *stand_in(struct arena *arena, const struct field *field) {
    struct field *copy = NEW(arena, struct field);
    copy->heading = field->heading;
    copy->heading.faulty = true;
    for (size_t i = 0; i < field->regions.count; i++) {
        struct region region = field->regions.items[i];
        if (!region.heading.faulty && line_of(region.line)) {
            region.start.value = copy->length.value;
            copy->length.value += 2;
            copy->last_line.value = line_of(region.line)->length.value;
            LIST_PUSH(arena, copy->regions, region);
        }
    }
    return copy->regions.count > 0 ? copy : NULL;
}

static bool mode_is_sound(const struct mode *mode) {
    for (size_t i = 0; mode && i < mode->fields.count; i++) {
        const struct field *field = field_of(mode->fields.items[i]);
        if (!field || !field_is_sound(field)) {
            return false;
        }
    }
    return mode && mode->fields.count > 0;
}

static const struct mode *with_stand_ins(struct arena *arena, const struct mode *mode) {
    struct reference *fields = NEW_ARRAY(arena, struct reference, mode->fields.count);
    struct mode *copy = arena_copy(arena, mode, sizeof *mode);
    copy->fields = (struct reference_list){.items = fields};
    for (size_t i = 0; i < mode->fields.count; i++) {
        const struct field *field = field_of(mode->fields.items[i]);
        if (field && !field_is_sound(field)) {
            field = stand_in(arena, field);
        }
        if (field) {
            fields[copy->fields.count++] = reference_to(&field->heading, NO_SPAN);
        }
    }
    return copy->fields.count > 0 ? copy : NULL;
}

static rule_set pattern_allowed(struct reference pattern) {
    return pattern.target ? pattern.target->allowed : 0;
}

rule_set shape_allowed(const struct line_shape *shape) {
    const struct gate *gate = &shape->field->gate;
    return shape->field->heading.allowed | shape->region->heading.allowed |
           shape->line->heading.allowed | pattern_allowed(shape->line->pattern) |
           (shape->is_gate ? gate->heading.allowed | pattern_allowed(gate->pattern) : 0);
}

bool shape_has_known_v(const struct line_shape *shape) {
    const struct heading *pattern = shape->line->pattern.target;
    return !shape->line->vertical_faulty && !(pattern && pattern->faulty);
}

/* A plan may hold for thousands of fields, which share a few structures: each is listed once. */
static struct line_index *index_timeline(struct arena *arena, const struct timeline *timeline) {
    struct line_index *index = NEW(arena, struct line_index);
    index->timeline = timeline;
    const struct mode *mode = timeline->mode;
    const struct sweep *swept = NULL;
    for (struct slice slice = slices_of(timeline); next_slice(&slice);) {
        const struct line_run *run = slice.run;
        for (int64_t line = 0; slice.field_is_new && line < min(run->line_count, 2); line++) {
            const struct line_shape *shape = run_shape(run, run->first_line + line);
            if (shape->line->heading.faulty) {
                continue;
            }
            struct line_class lines = {.mode = mode,
                                       .run = run,
                                       .shape = shape,
                                       .allowed = mode->heading.allowed | shape_allowed(shape)};
            if (shape_has_known_v(shape) && (!run->sweep || run->sweep != swept)) {
                swept = run->sweep;
                lines.v = swept ? swept->v : &shape->traces[SIGNAL_V];
                lines.v_length = swept ? swept->duration : shape->length;
            }
            LIST_PUSH(arena, index->classes, lines);
        }
    }
    return index;
}

int64_t extent_total(const struct sensor_extent *extent) {
    return extent->dummy.value + extent->black_front.value + extent->active.value +
           extent->black_rear.value;
}

/* A phase goes up and down once for each row. Pins on the second counter may do other work. */
static int64_t rows_in(const struct pins *pins, const struct trace *v) {
    int64_t most = 0;
    for (size_t pin = 0; pin < pins->v_count; pin++) {
        most = pins->v[pin].on_second_counter ? most : max(most, (int64_t)v[pin].count / 2);
    }
    return most;
}

/* Where the sheet has no patterns, something else moves the V pins: take it to shift a row. */
static int64_t line_rows(const struct sheet *sheet, const struct line_shape *shape) {
    return sheet->patterns.count == 0 ? 1 : rows_in(&sheet->chip->pins, &shape->traces[SIGNAL_V]);
}

static int64_t run_rows(const struct sheet *sheet, const struct line_run *run) {
    int64_t rows = 0;
    for (int64_t line = 0; !run->sweep && line < min(run->line_count, 2); line++) {
        rows += (run->line_count + 1 - line) / 2 *
                line_rows(sheet, run_shape(run, run->first_line + line));
    }
    return rows;
}

int64_t field_rows(const struct sheet *sheet, const struct field_timeline *field) {
    int64_t rows = 0;
    for (size_t i = 0; i < field->runs.count; i++) {
        rows += run_rows(sheet, &field->runs.items[i]);
    }
    return rows;
}

/* The shifts after a gate, or after the start of a field that has none, that bring out active
 * rows. */
struct image_rows {
    int64_t first;
    int64_t end;
    bool gated;
};

static struct image_rows find_image_rows(const struct timeline *timeline) {
    const struct sheet *sheet = timeline->sheet;
    const struct sensor_extent *rows = &sheet->sensor.rows;
    int64_t gates = 0;
    int64_t most = 0;
    for (size_t i = 0; i < timeline->fields.count; i++) {
        gates += timeline->fields.items[i]->field->gate.at.origin.given;
        most = max(most, field_rows(sheet, timeline->fields.items[i]));
    }
    if (!rows->active.origin.given || sheet->implied_field) {
        return (struct image_rows){0, INT64_MAX, gates > 0};
    }
    const int64_t front = rows->dummy.value + rows->black_front.value;
    const int64_t end = front + rows->active.value;
    const int64_t spare = most - extent_total(rows);
    if (gates == 0) {
        /* The spare lines may come before the rows or after them: keep what is image either way. */
        return (struct image_rows){min(front + max(spare, 0), end - 1), end, false};
    }
    const int64_t interlace = spare >= 0 ? 1 : gates;
    return (struct image_rows){(front + interlace - 1) / interlace, end / interlace, true};
}

/* Goes round the cycle twice, since the lines before its first gate finish the last picture. */
static void mark_image(struct line_index *index) {
    const struct sheet *sheet = index->timeline->sheet;
    const struct image_rows image = find_image_rows(index->timeline);
    int64_t row = 0;
    int64_t next_row = 0;
    for (size_t i = 0; i < 2 * index->classes.count; i++) {
        struct line_class *lines = &index->classes.items[i % index->classes.count];
        const struct line_shape *shape = lines->shape;
        const struct line_run *run = lines->run;
        if (lines == index->classes.items || run != lines[-1].run) {
            row = !image.gated && run->first_line == 0 ? 0 : next_row;
            next_row = row + run_rows(sheet, run) +
                       (run->sweep && lines->v ? rows_in(&sheet->chip->pins, lines->v) : 0);
        }
        next_row = shape->is_gate ? 0 : next_row;
        lines->carries_image = !run->sweep && !shape->is_gate && line_rows(sheet, shape) > 0 &&
                               row < image.end && next_row > image.first;
    }
}

const struct line_index *index_mode(struct arena *arena, const struct sheet *sheet,
                                    const struct mode *mode) {
    if (!mode_is_sound(mode)) {
        mode = with_stand_ins(arena, mode);
    }
    if (!mode) {
        return NULL;
    }
    struct line_index *index = index_timeline(arena, unfold_mode(arena, sheet, mode));
    mark_image(index);
    return index;
}

const struct line_index *index_plan(struct arena *arena, const struct sheet *sheet,
                                    const struct shutter *shutter) {
    const struct mode *readout = mode_of(shutter->readout);
    if (shutter->heading.faulty || !mode_is_sound(mode_of(shutter->mode)) ||
        (readout && !mode_is_sound(readout))) {
        return NULL;
    }
    /* A plan's sweeps are its modes'. They matter here only where a field of the mode meets one of
     * the readout. */
    return index_timeline(arena,
                          (readout ? unfold_shutter : outline_shutter)(arena, sheet, shutter));
}
