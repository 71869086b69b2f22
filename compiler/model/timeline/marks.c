/* Turns a field's regions, gates and ranges of lines into marks. */
#include "compiler/model/timeline/marks.h"

#include "compiler/model/timeline/field_sequence.h"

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

void mark_vd(struct marks *marks, const struct sheet *sheet, const struct mode *mode,
             const struct field *field) {
    const struct waveform *vd = &mode->sync.vd;
    mark_waveform(marks, SIGNAL_VD, vd);
    for (size_t index = 0; sheet->sync.half_lines.value && index < vd->count; index++) {
        int64_t line = field->length.value / 2 + vd->toggles[index].at;
        bool mid_line = field->length.value % 2 == 1 && line < field->length.value;
        add_mark(marks, SIGNAL_VD, line, mid_line ? line_length_at(field, line) / 2 : 0,
                 vd->toggles[index].span);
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
