/* A mode must shift every row of the sensor out, or the rest is added to the next picture. */
#include "compiler/analysis/check/checks.h"

void check_row_count(const struct checker *checker, const struct line_index *index) {
    const struct sheet *sheet = checker->sheet;
    const struct timeline *timeline = index->timeline;
    const struct number *active = &sheet->sensor.rows.active;
    if (!active->origin.given || sheet->implied_field) {
        return;
    }
    int64_t rows = 0;
    rule_set allowed = timeline->mode->heading.allowed;
    for (size_t i = 0; i < timeline->fields.count; i++) {
        rows += field_rows(sheet, timeline->fields.items[i]);
        allowed |= timeline->fields.items[i]->field->heading.allowed;
    }
    const int64_t needed = extent_total(&sheet->sensor.rows);
    if (rows >= needed || (allowed & RULE_BIT(RULE_SHORT_READOUT)) ||
        allowed_at(checker, active->origin.span, RULE_SHORT_READOUT)) {
        return;
    }
    const struct span span = timeline->fields.count == 1
                                 ? timeline->fields.items[0]->field->length.origin.span
                                 : timeline->mode->fields.origin.span;
    struct diagnostic *diagnostic =
        report(checker->diagnostics, RULE_SHORT_READOUT, span,
               "mode '%s' shifts %s outside sweeps, but the sensor has %" PRId64,
               timeline->mode->heading.name, counted(checker->arena, rows, "row"), needed);
    add_note(diagnostic, active->origin.span,
             "dummy, black and active rows all have to be shifted");
    add_help(diagnostic,
             "add lines that shift %s; if the mode skips rows on purpose, write "
             "'allow = \"short-readout\";' in it",
             counted(checker->arena, needed - rows, "more row"));
}
