/* The general-purpose outputs. The chip compares each end of a pulse with its counters, so an end
 * that they never reach leaves the pin the wrong way up. */
#include "compiler/analysis/check/checks.h"

struct gpo_check {
    const struct checker *checker;
    const struct gpo *gpo;
    size_t pin; /* From 1. */
};

static struct span span_of(const struct gpo_check *check, const struct number *number) {
    return span_or(number->origin.span, check->gpo->signal.origin.span);
}

/* False if the sheet gives a value that the rest of the block makes no use of. */
static bool check_used(const struct gpo_check *check) {
    const struct gpo *gpo = check->gpo;
    const int64_t signal = gpo->signal.value;
    const bool pulses = signal == GPO_PULSE;
    const bool has_lines = pulses && gpo->repeat.value != GPO_EACH_LINE;
    const bool counts = gpo_counts_fields(gpo);
    const char *const pulse = "'signal = pulse'";
    const char *const lined = "a pulse that does not come in each line";
    const char *const counted = "a pulse with 'repeat = each_period' or 'repeat = once'";
    const struct {
        const char *name;
        const struct number *number;
        int64_t idle_value;
        bool is_used;
        const char *use;
    } values[] = {
        {"repeat", &gpo->repeat, GPO_EACH_FIELD, pulses, pulse},
        {"polarity", &gpo->polarity, 1, pulses, pulse},
        {"start_pixel", &gpo->start.pixel, 0, pulses, pulse},
        {"end_pixel", &gpo->end.pixel, 0, pulses, pulse},
        {"start_line", &gpo->start.line, 0, has_lines, lined},
        {"end_line", &gpo->end.line, 0, has_lines, lined},
        {"start_field", &gpo->start.field, 0, counts, counted},
        {"end_field", &gpo->end.field, 0, counts, counted},
        {"period", &gpo->period, 1, counts, counted},
        {"delay", &gpo->delay, 0, counts && gpo->repeat.value == GPO_ONCE,
         "a pulse with 'repeat = once'"},
        {"logic", &gpo->logic, LOGIC_OFF, signal <= GPO_PULSE, "a level or a pulse"},
    };
    bool used = true;
    for (size_t i = 0; i < COUNT_OF(values); i++) {
        const struct number *number = values[i].number;
        if (!values[i].is_used && number->origin.given && number->value != values[i].idle_value) {
            add_help(report(check->checker->diagnostics, RULE_UNSUPPORTED, number->origin.span,
                            "'%s' does nothing in gpo%zu: it is only for %s", values[i].name,
                            check->pin, values[i].use),
                     "remove it");
            used = false;
        }
    }
    return used;
}

static void check_logic(const struct gpo_check *check, const struct gpo *other) {
    if (check->gpo->logic.value != LOGIC_OFF && other->signal.value > GPO_PULSE) {
        struct diagnostic *diagnostic =
            report(check->checker->diagnostics, RULE_UNSUPPORTED, check->gpo->logic.origin.span,
                   "'logic' combines only levels and pulses");
        add_note(diagnostic, other->signal.origin.span, "the other output shows neither");
        add_help(diagnostic, "remove 'logic', or make the other output off, a level or a pulse");
    }
}

static bool check_order(const struct gpo_check *check) {
    const struct gpo_edge *start = &check->gpo->start;
    const struct gpo_edge *end = &check->gpo->end;
    const struct {
        const char *unit;
        const struct number *start;
        const struct number *end;
    } places[] = {{"field", &start->field, &end->field},
                  {"line", &start->line, &end->line},
                  {"pixel", &start->pixel, &end->pixel}};
    size_t i = 0;
    while (i + 1 < COUNT_OF(places) && places[i].end->value == places[i].start->value) {
        i++;
    }
    if (places[i].end->value > places[i].start->value) {
        return true;
    }
    struct diagnostic *diagnostic = report(
        check->checker->diagnostics, RULE_TOGGLE_ORDER, span_of(check, places[i].end),
        "the pulse of gpo%zu ends at %s %" PRId64 ", which is not after its start at %" PRId64,
        check->pin, places[i].unit, places[i].end->value, places[i].start->value);
    add_help(diagnostic, "make end_%s %" PRId64 " or more", places[i].unit,
             places[i].start->value + 1);
    add_step_fix(check->checker->diagnostics, diagnostic, places[i].end->origin.span,
                 places[i].start->value + 1 - places[i].end->value);
    return false;
}

static bool check_pixel(const struct gpo_check *check, const struct number *pixel,
                        const struct line *line, int64_t length) {
    const int64_t usable = length - chip_count(check->checker->sheet->chip, "inhibit_pixels");
    if (pixel->value < usable || !line->length.origin.given) {
        return true;
    }
    const bool is_past = pixel->value >= length;
    struct diagnostic *diagnostic = report_excess(
        check->checker->diagnostics, is_past ? RULE_LINE_OVERRUN : RULE_TOGGLE_INHIBIT,
        span_of(check, pixel), pixel->value - usable, "GPO%zu toggles at pixel %" PRId64 ", %s",
        check->pin, pixel->value,
        is_past ? "past the end of the line" : "while the pixel counter resets");
    add_note(diagnostic, line->length.origin.span, "it falls in line '%s', of %" PRId64 " pixels",
             line->heading.name, length);
    add_help(diagnostic, "move it to pixel %" PRId64 " or earlier", usable - 1);
    add_step_fix(check->checker->diagnostics, diagnostic, pixel->origin.span,
                 usable - 1 - pixel->value);
    return false;
}

static bool check_at_line(const struct gpo_check *check, const struct field *field, int64_t line,
                          const struct number *pixel) {
    return check_pixel(check, pixel, line_of(field->regions.items[region_at(field, line)].line),
                       line_length_at(field, line));
}

static bool check_edge(const struct gpo_check *check, const struct field *field,
                       const struct gpo_edge *edge) {
    const int64_t last = field->length.value - 1;
    if (check->gpo->repeat.value == GPO_EACH_LINE) {
        bool fits = true;
        for (size_t i = 0; fits && i < field->regions.count; i++) {
            fits = check_at_line(check, field, field->regions.items[i].start.value, &edge->pixel);
        }
        return fits && check_at_line(check, field, last, &edge->pixel);
    }
    if (edge->line.value <= last || check->checker->sheet->implied_field) {
        return check_at_line(check, field, min(edge->line.value, last), &edge->pixel);
    }
    struct diagnostic *diagnostic = report_excess(
        check->checker->diagnostics, RULE_OUT_OF_RANGE, span_of(check, &edge->line),
        edge->line.value - last, "GPO%zu toggles in line %" PRId64 ", past the end of the field",
        check->pin, edge->line.value);
    add_note(diagnostic, field->length.origin.span, "field '%s' has lines 0 to %" PRId64,
             field->heading.name, last);
    add_help(diagnostic, "make it line %" PRId64 " or less", last);
    add_fix(diagnostic, edge->line.origin.span, "%" PRId64, last);
    return false;
}

/* Whether an edge can come in the field at this place of a cycle. The count and the cycle begin
 * together, and a count that repeats may fall on other places each time. */
static bool reaches_place(const struct gpo *gpo, const struct gpo_edge *edge, int64_t place,
                          int64_t cycle) {
    const int64_t period = gpo->repeat.value == GPO_ONCE ? 0 : gpo->period.value;
    bool reaches = !gpo_counts_fields(gpo);
    for (int64_t count = 0; count < cycle; count++) {
        reaches |= (gpo->delay.value + edge->field.value + count * period) % cycle == place;
    }
    return reaches;
}

static void check_in_modes(const struct gpo_check *check, const struct gpo_edge *edge) {
    const struct sheet *sheet = check->checker->sheet;
    for (size_t i = 0; i < sheet->modes.count; i++) {
        const struct reference_list *cycle = &sheet->modes.items[i]->fields;
        for (size_t place = 0; place < cycle->count; place++) {
            const struct field *field = field_of(cycle->items[place]);
            if (field && field_is_sound(field) &&
                reaches_place(check->gpo, edge, (int64_t)place, (int64_t)cycle->count) &&
                !check_edge(check, field, edge)) {
                return;
            }
        }
    }
}

static void check_pulse(const struct gpo_check *check) {
    const struct gpo *gpo = check->gpo;
    if (gpo->end.field.value >= gpo->period.value) {
        struct diagnostic *diagnostic = report(
            check->checker->diagnostics, RULE_OUT_OF_RANGE, span_of(check, &gpo->end.field),
            "the pulse of gpo%zu ends in field %" PRId64 ", but its period is %s", check->pin,
            gpo->end.field.value, counted(check->checker->arena, gpo->period.value, "field"));
        add_help(diagnostic, "fields count from 0: make the period at least %" PRId64,
                 gpo->end.field.value + 1);
        add_fix(diagnostic, gpo->period.origin.span, "%" PRId64, gpo->end.field.value + 1);
    } else if (check_order(check)) {
        check_in_modes(check, &gpo->start);
        check_in_modes(check, &gpo->end);
    }
}

void check_gpos(const struct checker *checker) {
    const struct gpo *gpos = checker->sheet->gpo;
    for (size_t i = 0; i < GPO_COUNT; i++) {
        const struct gpo_check check = {checker, &gpos[i], i + 1};
        if (gpos[i].signal.value == GPO_OFF || !check_used(&check)) {
            continue;
        }
        check_logic(&check, &gpos[GPO_COUNT - 1 - i]);
        if (gpos[i].signal.value == GPO_PULSE) {
            check_pulse(&check);
        }
    }
}
