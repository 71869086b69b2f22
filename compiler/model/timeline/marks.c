/* Turns a field's regions, gates and ranges of lines into marks. */
#include "compiler/model/timeline/marks.h"

#include "compiler/model/timeline/field_sequence.h"
#include "compiler/model/timeline/timeline.h"

#include <stdlib.h>

void add_mark(struct marks *marks, unsigned track, int64_t line, int64_t pixel, struct span span) {
    LIST_PUSH(marks->arena, marks->list, (struct mark){line, pixel, track, span});
}

void mark_lines(struct marks *marks, unsigned track, int64_t first, int64_t end) {
    if (first < end) {
        add_mark(marks, track, first, 0, NO_SPAN);
        add_mark(marks, track, end, 0, NO_SPAN);
    }
}

static void mark_waveform(struct marks *marks, unsigned track, const struct waveform *lines) {
    if (lines->initial) {
        add_mark(marks, track, 0, 0, lines->origin.span);
    }
    for (size_t index = 0; index < lines->count; index++) {
        add_mark(marks, track, lines->toggles[index].at, 0, lines->toggles[index].span);
    }
}

/* A range that may wrap round the field's end, moved `shift` lines later. One that begins past the
 * end never does. */
static void mark_wrapping(struct marks *marks, unsigned track, const struct field *field,
                          const struct waveform *range, int64_t shift) {
    if (range->count < 2 || range->toggles[0].at >= field->length.value) {
        return;
    }
    int64_t first = range->toggles[0].at + shift;
    int64_t end = range->toggles[1].at + shift;
    if (first > end) {
        mark_lines(marks, track, 0, end);
        end = field->length.value;
    }
    mark_lines(marks, track, first, end);
}

void mark_field(struct marks *marks, const struct field *field) {
    for (size_t index = 1; index < field->regions.count; index++) {
        add_mark(marks, TRACK_BOUNDARY, field->regions.items[index].start.value, 0, NO_SPAN);
    }
    add_mark(marks, TRACK_LAST_LINE, field->length.value - 1, 0, NO_SPAN);
    struct gate_lines gates = gate_lines_of(field);
    if (gates.any) {
        mark_lines(marks, TRACK_GATE_LINE, gates.first, gates.first + 1);
    }
    if (gates.last > gates.first) {
        mark_lines(marks, TRACK_GATE_LINE, gates.last, gates.last + 1);
    }
    mark_waveform(marks, TRACK_CLAMP_SKIPPED, &field->clamp_skip);
    mark_waveform(marks, TRACK_PBLK_SKIPPED, &field->pblk_skip);
    mark_wrapping(marks, TRACK_H_STOPPED, field, &field->hblk_lines, 0);
    mark_wrapping(marks, TRACK_PBLK_INTO_NEXT, field, &field->pblk_lines, 0);
    mark_wrapping(marks, TRACK_PBLK_FROM_BEFORE, field, &field->pblk_lines, 1);
}

int64_t counter_delay(const struct sheet *sheet) {
    return sheet->sync.role.value == SYNC_SLAVE
               ? chip_count(sheet->chip, "slave_counter_delay_pixels")
               : 0;
}

/* An edge of VD, moved `delay` pixels earlier. One at the field's start moves to its end, where it
 * announces the next field. */
static void mark_vd_edge(struct marks *marks, const struct field *field, struct mark edge,
                         int64_t delay) {
    edge.pixel -= delay;
    if (edge.pixel < 0 && edge.line == 0) {
        add_mark(marks, SIGNAL_VD, 0, 0, edge.span);
        edge.line = field->length.value;
    }
    if (edge.pixel < 0 && edge.line > 0 && edge.line <= field->length.value) {
        edge.pixel += line_length_at(field, --edge.line);
    }
    add_mark(marks, SIGNAL_VD, edge.line, edge.pixel, edge.span);
}

void mark_vd(struct marks *marks, const struct sheet *sheet, const struct mode *mode,
             const struct field *field) {
    const struct waveform *vd = &mode->sync.vd;
    const int64_t delay = counter_delay(sheet);
    if (vd->initial) {
        mark_vd_edge(marks, field, (struct mark){.span = vd->origin.span}, delay);
    }
    for (size_t index = 0; index < vd->count; index++) {
        struct mark edge = {.line = vd->toggles[index].at, .span = vd->toggles[index].span};
        mark_vd_edge(marks, field, edge, delay);
        if (sheet->sync.half_lines.value) {
            edge.line += field->length.value / 2;
            const bool mid_line = field->length.value % 2 == 1 && edge.line < field->length.value;
            edge.pixel = mid_line ? line_length_at(field, edge.line) / 2 : 0;
            mark_vd_edge(marks, field, edge, delay);
        }
    }
}

void mark_field_pulse(struct marks *marks, const struct sheet *sheet, size_t place) {
    const struct field_pulse *pulse = &sheet->field_pulse;
    if (pulse->pin.value == PULSE_NOWHERE || pulse->field.value != (int64_t)place) {
        return;
    }
    add_mark(marks, SIGNAL_FIELD_PULSE, pulse->start_line.value, pulse->start_pixel.value,
             span_or(pulse->start_pixel.origin.span, pulse->start_line.origin.span));
    add_mark(marks, SIGNAL_FIELD_PULSE, pulse->end_line.value, pulse->end_pixel.value,
             span_or(pulse->end_pixel.origin.span, pulse->end_line.origin.span));
}

static int by_place(const void *left, const void *right) {
    const struct mark *first = left;
    const struct mark *second = right;
    if (first->line != second->line) {
        return first->line < second->line ? -1 : 1;
    }
    if (first->pixel != second->pixel) {
        return first->pixel < second->pixel ? -1 : 1;
    }
    return (first->span.start > second->span.start) - (first->span.start < second->span.start);
}

void sort_marks(struct marks *marks) {
    qsort(marks->list.items, marks->list.count, sizeof *marks->list.items, by_place);
}
