/* Each line and each repetition begins at its pattern's start levels, whatever came before. Where
 * the two differ, a pin makes an edge that the sheet never wrote. */
#include "compiler/analysis/check/checks.h"
#include "compiler/model/timeline/trace.h"
#include "compiler/model/timeline/walk.h"

static bool final_level(const struct trace *trace) {
    return trace->count > 0 ? trace->edges[trace->count - 1].level : trace->initial;
}

/* Where a line's pattern says what a pin does. */
static struct span pin_span(const struct line *line, size_t pin) {
    const struct pattern *pattern = pattern_of(line->pattern);
    return pattern ? span_or(pattern->v[pin].origin.span, pattern->heading.span)
                   : line->heading.span;
}

/* The same, for the pattern that has the last word on the pin. */
static struct span final_span(const struct line_shape *shape, const struct trace *trace,
                              size_t pin) {
    const struct pattern *second = pattern_of(shape->field->gate.pattern);
    return second && trace->count > 0 && trace->edges[trace->count - 1].second
               ? span_or(second->v[pin].origin.span, second->heading.span)
               : pin_span(shape->line, pin);
}

static void report_jump(const struct checker *checker, const struct line_class *lines, size_t pin,
                        const struct edge *edge) {
    const struct line_shape *shape = lines->shape;
    const struct pattern *second = pattern_of(shape->field->gate.pattern);
    struct diagnostic *diagnostic =
        edge->second
            ? report(checker->diagnostics, RULE_LEVEL_JUMP,
                     span_or(second->v[pin].origin.span, second->heading.span),
                     "%s is %s at pixel %" PRId64 " of the gate line, but pattern '%s' begins "
                     "there with it %s",
                     v_name(checker, pin), level_word(!edge->level), edge->pixel,
                     second->heading.name, level_word(edge->level))
            : report(checker->diagnostics, RULE_LEVEL_JUMP, pin_span(shape->line, pin),
                     "%s ends repetition %d of line '%s' %s, but the next begins with it %s",
                     v_name(checker, pin), edge->repetition, shape->line->heading.name,
                     level_word(!edge->level), level_word(edge->level));
    add_help(diagnostic, "give %s a toggle that takes it %s before pixel %" PRId64,
             v_name(checker, pin), level_word(edge->level), edge->pixel);
}

void check_jumps_within(const struct checker *checker, const struct line_class *lines) {
    for (pin_set pins = lines->v ? checker->phase_pins : 0; pins; pins &= pins - 1) {
        const size_t pin = lowest_pin(pins);
        const struct trace *trace = &lines->v[pin];
        for (size_t i = 0; i < trace->count; i++) {
            const struct edge *edge = &trace->edges[i];
            const bool is_undone = i + 1 < trace->count && edge[1].pixel == edge->pixel;
            if (edge->is_jump && !is_undone) {
                report_jump(checker, lines, pin, edge);
                break;
            }
        }
    }
}

/* A line, or the sweep that it is part of. */
struct v_lines {
    const struct line_shape *shape;
    const struct trace *v;
};

static struct v_lines v_lines_at(const struct line_run *run, int64_t line) {
    const struct line_shape *shape = run_shape(run, line);
    return (struct v_lines){shape, run->sweep ? run->sweep->v : &shape->traces[SIGNAL_V]};
}

static struct v_lines first_v_lines(const struct line_run *run) {
    return v_lines_at(run, run->first_line);
}

static struct v_lines last_v_lines(const struct line_run *run) {
    return v_lines_at(run, run->first_line + run->line_count - 1);
}

static void check_line_boundary(const struct checker *checker, struct v_lines before,
                                struct v_lines after) {
    unsigned jumping = 0;
    for (pin_set pins = checker->phase_pins; pins; pins &= pins - 1) {
        const size_t pin = lowest_pin(pins);
        const bool level = final_level(&before.v[pin]);
        /* A toggle at pixel 0 may take the pin straight back. */
        jumping |= (unsigned)(level != after.v[pin].initial && level != level_at(&after.v[pin], 0))
                   << pin;
    }
    if (!jumping ||
        ((shape_allowed(before.shape) | shape_allowed(after.shape)) & RULE_BIT(RULE_LEVEL_JUMP))) {
        return;
    }
    const size_t pin = (size_t)__builtin_ctz(jumping);
    const bool level = after.v[pin].initial;
    const char *next_line = after.shape->line->heading.name;
    struct diagnostic *diagnostic =
        report(checker->diagnostics, RULE_LEVEL_JUMP, final_span(before.shape, &before.v[pin], pin),
               "%s ends line '%s' %s, but line '%s' then begins with it %s", v_name(checker, pin),
               before.shape->line->heading.name, level_word(!level), next_line, level_word(level));
    add_note(diagnostic, after.shape->region->line.origin.span, "'%s' follows in field '%s'",
             next_line, after.shape->field->heading.name);
    if (before.shape->line->mask.count > 0) {
        add_note(diagnostic, before.shape->line->mask.origin.span,
                 "toggles under this mask are skipped");
    }
    if (jumping & (jumping - 1)) {
        add_note(diagnostic, NO_SPAN, "%s jump there together", describe_phases(checker, jumping));
    }
    add_help(diagnostic,
             "give %s a toggle that takes it %s again, or follow with a line whose pattern "
             "begins with it %s",
             v_name(checker, pin), level_word(level), level_word(!level));
}

/* A plan's fields have been checked with their modes. What is new in it is that a field of its
 * mode meets one of its readout. A pin at the wrong level that spoils a shift has had its warning.
 */
void check_line_boundaries(const struct checker *checker, const struct line_index *index) {
    const struct timeline *timeline = index->timeline;
    const struct shutter *plan = timeline->shutter;
    const struct heading *readout = plan ? plan->readout.target : NULL;
    const rule_set allowed =
        timeline->mode->heading.allowed | (readout ? readout->allowed | plan->heading.allowed : 0);
    if ((allowed & RULE_BIT(RULE_LEVEL_JUMP)) || (plan && !readout) || bad_transfer(index)) {
        return;
    }
    const struct line_run *before = NULL;
    for (struct slice slice = slices_of(timeline); next_slice(&slice); before = slice.run) {
        const struct line_run *run = slice.run;
        const bool within_sweep = before && run->sweep && run->sweep == before->sweep;
        if (before && (run->first_line == 0 || (!plan && !within_sweep))) {
            check_line_boundary(checker, last_v_lines(before), first_v_lines(run));
        }
        for (int64_t line = 1; !plan && !run->sweep && line < min(run->line_count, 3); line++) {
            check_line_boundary(checker, v_lines_at(run, run->first_line + line - 1),
                                v_lines_at(run, run->first_line + line));
        }
    }
    if (before && timeline->repeats) {
        check_line_boundary(checker, last_v_lines(before),
                            first_v_lines(timeline->fields.items[0]->runs.items));
    }
}
