/* A line that a sheet names must exist: the line counter never reaches one past the field's end,
 * so whatever was to happen there never would. */
#include "compiler/analysis/check/checks.h"

/* `last` is the last line that would do. */
static void check_line(const struct checker *checker, const struct field *field, const char *what,
                       int64_t line, struct span span, int64_t last) {
    if (line <= last || !field->length.origin.given) {
        return;
    }
    struct diagnostic *diagnostic = report_excess(
        checker->diagnostics, RULE_OUT_OF_RANGE, span_or(span, field->length.origin.span),
        line - last, "%s line %" PRId64 ", past the end of the field", what, line);
    add_note(diagnostic, field->length.origin.span, "field '%s' has lines 0 to %" PRId64,
             field->heading.name, field->length.value - 1);
    add_help(diagnostic,
             "make it line %" PRId64 " or less, or make the field at least %" PRId64 " lines long",
             last, field->length.value + line - last);
    add_step_fix(checker->diagnostics, diagnostic, span, last - line);
}

static void check_number(const struct checker *checker, const struct field *field, const char *what,
                         const struct number *line) {
    check_line(checker, field, what, line->value, line->origin.span, field->length.value - 1);
}

/* With `may_touch`, a range's end is the first line left out, and so may be the field's length. */
static void check_lines(const struct checker *checker, const struct field *field, const char *what,
                        const struct waveform *lines, bool may_touch) {
    size_t worst = 0;
    for (size_t i = 0; i < lines->count; i++) {
        worst = lines->toggles[i].at - (may_touch && i % 2 == 1) >
                        lines->toggles[worst].at - (may_touch && worst % 2 == 1)
                    ? i
                    : worst;
    }
    if (lines->count > 0) {
        check_line(checker, field, what, lines->toggles[worst].at, lines->toggles[worst].span,
                   field->length.value - 1 + (may_touch && worst % 2 == 1));
    }
}

static void check_vd(const struct checker *checker, const struct mode *mode,
                     const struct field *field) {
    const struct sync *sync = &checker->sheet->sync;
    const struct waveform *vd = &mode->sync.vd;
    if (sync->role.value != SYNC_MASTER || vd->count == 0 || !waveform_rises(vd)) {
        return;
    }
    const struct toggle *end = &vd->toggles[vd->count - 1];
    const int64_t last = (field->length.value - 1) / 2;
    if (sync->half_lines.value && end->at > last && field->length.origin.given) {
        struct diagnostic *diagnostic = report_excess(
            checker->diagnostics, RULE_OUT_OF_RANGE, span_or(end->span, field->length.origin.span),
            end->at - last, "the VD pulse ends in line %" PRId64 ", past the field's first half",
            end->at);
        add_note(diagnostic, sync->half_lines.origin.span,
                 "each half of field '%s' has a VD pulse of its own", field->heading.name);
        add_help(diagnostic, "end it by line %" PRId64, last);
        add_step_fix(checker->diagnostics, diagnostic, end->span, last - end->at);
    } else {
        check_lines(checker, field, "the VD pulse ends in", vd, false);
    }
}

static void check_field_pulse(const struct checker *checker) {
    const struct sheet *sheet = checker->sheet;
    const struct field_pulse *pulse = &sheet->field_pulse;
    size_t longest = 0;
    bool known = sheet->modes.count > 0;
    for (size_t i = 0; i < sheet->modes.count; i++) {
        const struct reference_list *cycle = &sheet->modes.items[i]->fields;
        known = known && !sheet->modes.items[i]->heading.faulty;
        longest = cycle->count > longest ? cycle->count : longest;
        const struct field *field = pulse->field.value < (int64_t)cycle->count
                                        ? field_of(cycle->items[pulse->field.value])
                                        : NULL;
        if (field && pulse->start_line.value >= pulse->end_line.value) {
            check_number(checker, field, "the field pulse begins in", &pulse->start_line);
        } else if (field) {
            check_number(checker, field, "the field pulse ends in", &pulse->end_line);
        }
    }
    if (known && pulse->field.value >= (int64_t)longest) {
        struct diagnostic *diagnostic = report(
            checker->diagnostics, RULE_OUT_OF_RANGE, pulse->field.origin.span,
            "the field pulse is in field %" PRId64 " of the cycle, but the longest mode has %s",
            pulse->field.value, counted(checker->arena, (int64_t)longest, "field"));
        add_help(diagnostic, "fields count from 0: make it %zu or less", longest - 1);
        add_fix(diagnostic, pulse->field.origin.span, "%zu", longest - 1);
    }
}

static void check_mode_rows(const struct checker *checker, const struct waveform *rows) {
    const struct number *active = &checker->sheet->sensor.rows.active;
    if (rows->count != 2) {
        return;
    }
    const struct toggle *end = &rows->toggles[1];
    if (end->at <= rows->toggles[0].at) {
        add_help(report(checker->diagnostics, RULE_OUT_OF_RANGE, rows->origin.span,
                        "the mode's rows end at %" PRId64 ", which is not after their start",
                        end->at),
                 "write FIRST..END, where END is the first row that is left out");
    } else if (active->origin.given && end->at > active->value) {
        struct diagnostic *diagnostic =
            report(checker->diagnostics, RULE_OUT_OF_RANGE, end->span,
                   "the mode's rows end at %" PRId64 ", but the sensor has %s", end->at,
                   counted(checker->arena, active->value, "active row"));
        add_note(diagnostic, active->origin.span,
                 "rows count from the first active one, which is 0");
        add_help(diagnostic, "end them by %" PRId64, active->value);
        add_step_fix(checker->diagnostics, diagnostic, end->span, active->value - end->at);
    }
}

void check_sensor_bounds(const struct checker *checker) {
    const struct sensor *sensor = &checker->sheet->sensor;
    for (size_t i = 0; i < checker->sheet->modes.count; i++) {
        check_mode_rows(checker, &checker->sheet->modes.items[i]->rows);
    }
    if (sensor->outputs.value > 2) {
        add_help(report(checker->diagnostics, RULE_OUT_OF_RANGE, sensor->outputs.origin.span,
                        "the sensor has %" PRId64 " outputs, but ccdtc follows only 1 or 2",
                        sensor->outputs.value),
                 "leave 'outputs' out, and give the columns and rows that one output reads");
    } else if (sensor->outputs.value == 2 && sensor->columns.active.value % 2 == 1) {
        add_help(report(checker->diagnostics, RULE_OUT_OF_RANGE, sensor->columns.active.origin.span,
                        "two outputs cannot share %" PRId64 " active columns equally",
                        sensor->columns.active.value),
                 "give the active columns of the whole sensor, which are an even number");
    }
}

void check_field_bounds(const struct checker *checker) {
    const struct sheet *sheet = checker->sheet;
    if (sheet->implied_field) {
        return;
    }
    const struct field *longest = NULL;
    bool lengths_known = true;
    for (size_t i = 0; i < sheet->fields.count; i++) {
        const struct field *field = sheet->fields.items[i];
        const struct gate *gate = &field->gate;
        check_number(checker, field, "the gate is in", &gate->at);
        if (gate->again.origin.given) {
            check_number(checker, field, "the gate comes again in", &gate->again);
        }
        check_lines(checker, field, "pblk_lines reaches", &field->pblk_lines, false);
        check_lines(checker, field, "hblk_lines reaches", &field->hblk_lines, true);
        check_lines(checker, field, "pblk_skip reaches", &field->pblk_skip, true);
        if (field->clamp_skip.origin.given) {
            check_lines(checker, field, "clamp_skip reaches", &field->clamp_skip, true);
        }
        if (field->heading.reached) {
            check_number(checker, field, "new values take effect in", &sheet->sync.update_line);
            lengths_known = lengths_known && field->length.origin.given;
            longest = !longest || field->length.value > longest->length.value ? field : longest;
        }
    }
    /* One list serves every field, so a line need only exist in one of them. */
    if (longest && lengths_known) {
        check_lines(checker, longest, "clamp_skip reaches", &sheet->afe.clamp_skip, true);
    }
    for (size_t i = 0; i < sheet->modes.count; i++) {
        const struct mode *mode = sheet->modes.items[i];
        for (size_t j = 0; j < mode->fields.count; j++) {
            if (field_of(mode->fields.items[j])) {
                check_vd(checker, mode, field_of(mode->fields.items[j]));
            }
        }
    }
    if (sheet->field_pulse.pin.value != PULSE_NOWHERE) {
        check_field_pulse(checker);
    }
}
