/* Unfolds a mode or a plan for the checks, and marks the lines that carry the picture. */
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
    const struct gate *gate = &shape->field->gate;
    const struct heading *second = shape->is_gate ? gate->pattern.target : NULL;
    return !shape->line->vertical_faulty && !(pattern && pattern->faulty) &&
           !(second && (second->faulty || gate->heading.faulty));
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

static const struct picture *follow_if_known(struct arena *arena, const struct timeline *timeline) {
    bool known = timeline->fields.count > 0;
    for (struct slice slice = slices_of(timeline); known && next_slice(&slice);) {
        const struct line_shape *shape = run_shape(slice.run, slice.first_line);
        known = !shape->field->heading.faulty && !shape->line->heading.faulty &&
                shape_has_known_v(shape);
    }
    return known ? follow_charge(arena, timeline, WITHOUT_BANDS) : NULL;
}

static void mark_class(const struct picture *picture, const struct cycle_run *run,
                       struct line_class *lines) {
    const int64_t line = (lines->shape->parity == ODD) != (run->run->first_line % 2 == 1);
    const int64_t start = run->time + line * run->line_length;
    lines->holds_wanted_rows = true;
    if (picture->shifts.count > 0 && !run->run->sweep && !lines->shape->is_gate) {
        const int64_t next = first_shift_from(&picture->shifts, start + run->line_length);
        lines->entry = shift_time(&picture->shifts, next - 1) - start;
        lines->carries_image = lines->entry >= 0;
    }
}

/* A field may come twice in a cycle, and its lines carry the picture if they do so either time. */
static void mark_image(struct line_index *index) {
    const struct picture *picture = index->picture;
    for (size_t at = 0; picture && at < picture->cycle.runs.count; at++) {
        const struct cycle_run *run = &picture->cycle.runs.items[at];
        const bool carries = run_carries_picture(picture, run);
        for (size_t other = 0; carries && other < index->classes.count; other++) {
            if (index->classes.items[other].run == run->run) {
                mark_class(picture, run, &index->classes.items[other]);
            }
        }
    }
}

const struct line_index *index_mode(struct arena *arena, const struct sheet *sheet,
                                    const struct mode *mode) {
    const bool is_sound = mode_is_sound(mode);
    if (!is_sound) {
        mode = with_stand_ins(arena, mode);
    }
    if (!mode) {
        return NULL;
    }
    struct line_index *index = index_timeline(arena, outline_mode(arena, sheet, mode));
    index->picture = is_sound ? follow_if_known(arena, index->timeline) : NULL;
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
    struct line_index *index = index_timeline(arena, outline_shutter(arena, sheet, shutter));
    const bool may_disturb =
        sheet->sensor.columns.active.origin.given && shutter->schedule.pulses > 0;
    index->picture = readout || may_disturb || sheet->sensor.kind.value == SENSOR_FULL_FRAME
                         ? follow_if_known(arena, index->timeline)
                         : NULL;
    return index;
}
