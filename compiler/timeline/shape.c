/* The functions of shape.h. */
#include "compiler/timeline/shape.h"

#include "compiler/timeline/course.h"
#include "compiler/timeline/trace.h"

#include <string.h>

static bool same_use(const struct pattern_use *left, const struct pattern_use *right) {
    return left->line == right->line && left->repeat == right->repeat &&
           left->v78_repeat == right->v78_repeat && left->line_count == right->line_count &&
           left->duration == right->duration;
}

/* Gives the V pins their traces. A sweep has thousands of edges, so each use is unfolded once. */
static void set_v_pins(struct unfolding *unfolding, const struct region *region, enum parity parity,
                       struct pattern_use use, struct trace *pins) {
    const struct alternate *alternate = &use.line->by_parity[parity];
    int64_t most = region->multiplier.value > 0 ? 1 : INT64_MAX;
    use.repeat = smaller_of(alternate->repeat.value, most);
    use.v78_repeat = smaller_of(alternate->v78_repeat.value, most);
    size_t index = 0;
    while (index < unfolding->patterns.count &&
           !same_use(&unfolding->patterns.items[index]->use, &use)) {
        index++;
    }
    if (index == unfolding->patterns.count) {
        struct unfolded_pattern *unfolded = NEW(unfolding->arena, struct unfolded_pattern);
        unfolded->use = use;
        unfold_pattern(unfolding->arena, unfolding->sheet, &use, unfolded->pins);
        LIST_PUSH(unfolding->arena, unfolding->patterns, unfolded);
    }
    memcpy(pins, unfolding->patterns.items[index]->pins, V_PIN_COUNT * sizeof *pins);
}

struct line_shape plain_shape(struct unfolding *unfolding, const struct field *field,
                              const struct region *region, enum parity parity) {
    struct arena *arena = unfolding->arena;
    const struct line *line = line_of(region->line);
    struct line_shape shape = {.field = field,
                               .region = region,
                               .line = line,
                               .parity = parity,
                               .length = line->length.value};
    if (!region->sweep.value) {
        struct pattern_use use = {.line = line,
                                  .line_count = 1,
                                  .duration = larger_of(shape.length, field->last_line.value)};
        set_v_pins(unfolding, region, parity, use, &shape.traces[SIGNAL_V1]);
    }
    shape.traces[SIGNAL_HD] = unfolding->hd;
    shape.traces[SIGNAL_HBLK] = trace_of(arena, &line->by_parity[parity].hblk);
    shape.traces[SIGNAL_CLPOB] = trace_of(arena, &line->clpob);
    shape.traces[SIGNAL_PBLK] = trace_of(arena, &line->pblk);
    shape.traces[SIGNAL_CLPDM] = trace_of(arena, &line->clpdm);
    shape.traces[SIGNAL_LM] = unfold_memory(arena, unfolding->sheet, line);
    shape.traces[SIGNAL_SPECIAL_H] = unfold_special_h(arena, line);
    return shape;
}

/* HBLK for a whole line, with H1 at the level of the first of two waveforms that gives one. */
static struct trace stopped_clocks(struct arena *arena, struct span span,
                                   const struct waveform *first, const struct waveform *second) {
    const struct waveform *levels = first->count > 0 ? first : second;
    struct draft draft = draft_begin(arena, false, 1);
    draft_flip(&draft, (struct edge){.span = span,
                                     .h1_high = levels->count > 0 && levels->toggles[0].h1_high});
    return draft.trace;
}

/* PBLK without the edges that a vertical blanking covers: those before its first fall in the line
 * where that ends, and those after its first rise in the line where that begins. */
static struct trace lasting_pblk(struct trace own, bool from_before, bool into_next) {
    size_t rise_count = own.initial ? 0 : 1;
    if ((from_before && into_next) || own.count < rise_count) {
        return (struct trace){.initial = into_next};
    }
    if (into_next) {
        own.count = rise_count;
    } else if (!own.initial) {
        own.initial = true;
        own.edges++;
        own.count--;
    }
    return own;
}

static void apply_blanking(struct unfolding *unfolding, struct line_shape *shape, uint64_t tracks) {
    const struct field *field = shape->field;
    const struct waveform *hblk = &shape->line->by_parity[shape->parity].hblk;
    if (tracks & TRACK_BIT(TRACK_H_STOPPED)) {
        shape->traces[SIGNAL_HBLK] = stopped_clocks(unfolding->arena, field->hblk_lines.origin.span,
                                                    &field->hblk_lines, hblk);
    } else if (shape->length > shape->line->length.value &&
               chip_count(unfolding->sheet->chip, "blanks_long_last_line") > 0) {
        shape->traces[SIGNAL_HBLK] = stopped_clocks(unfolding->arena, field->last_line.origin.span,
                                                    hblk, &field->hblk_lines);
    }
    bool from_before = (tracks & TRACK_BIT(TRACK_PBLK_FROM_BEFORE)) != 0;
    bool into_next = (tracks & TRACK_BIT(TRACK_PBLK_INTO_NEXT)) != 0;
    if (from_before || into_next) {
        shape->traces[SIGNAL_PBLK] =
            lasting_pblk(shape->traces[SIGNAL_PBLK], from_before, into_next);
    }
    if (tracks & TRACK_BIT(TRACK_CLAMP_SKIPPED)) {
        shape->traces[SIGNAL_CLPOB] = (struct trace){0};
    }
}

void apply_tracks(struct unfolding *unfolding, struct line_shape *shape, uint64_t tracks) {
    shape->is_last = (tracks & TRACK_BIT(TRACK_LAST_LINE)) != 0;
    shape->is_gate = (tracks & TRACK_BIT(TRACK_GATE_LINE)) != 0;
    if (shape->is_last) {
        shape->length = shape->field->last_line.value;
    }
    if (shape->is_gate) {
        memcpy(&shape->traces[SIGNAL_GATE], unfolding->gates, sizeof unfolding->gates);
    }
    if (shape->is_gate && !shape->region->sweep.value) {
        add_second_pattern(unfolding->arena, &shape->field->gate, 0, shape->length,
                           &shape->traces[SIGNAL_V1]);
    }
    if (tracks & TRACK_BIT(TRACK_PULSED)) {
        shape->traces[SIGNAL_SUBSTRATE] =
            tracks & TRACK_BIT(TRACK_EXTRA_PULSE) ? unfolding->last_pulses : unfolding->pulse;
    }
    apply_blanking(unfolding, shape, tracks);
    for (unsigned signal = 0; signal < SIGNAL_COUNT; signal++) {
        shape->traces[signal].initial |= (tracks & TRACK_BIT(signal)) != 0;
    }
}

const struct sweep *unfold_sweep(struct unfolding *unfolding, const struct field *field,
                                 size_t region, int64_t first_line) {
    struct sweep *sweep = NEW(unfolding->arena, struct sweep);
    int64_t line_count = larger_of(region_line_count(field, region), 1);
    int64_t end_line = smaller_of(first_line + line_count, field->length.value);
    sweep->region = &field->regions.items[region];
    sweep->start = line_start_at(field, first_line);
    sweep->duration = line_start_at(field, end_line) - sweep->start;
    struct pattern_use use = {.line = line_of(sweep->region->line),
                              .line_count = line_count,
                              .duration = sweep->duration};
    set_v_pins(unfolding, sweep->region, first_line % 2 == 1 ? ODD : EVEN, use, sweep->v);

    struct gate_lines gates = gate_lines_of(field);
    int64_t lines[] = {gates.first, gates.last};
    for (size_t index = 0; index < (gates.last > gates.first ? 2 : 1); index++) {
        if (lines[index] >= first_line && lines[index] < end_line) {
            add_second_pattern(unfolding->arena, &field->gate,
                               line_start_at(field, lines[index]) - sweep->start,
                               line_length_at(field, lines[index]), sweep->v);
        }
    }
    return sweep;
}
