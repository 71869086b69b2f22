/* Works out what the signals do in each kind of line, first as its region has them and then under
 * the line's conditions. One pass down the field's marks then makes a run between each two. */
#include "compiler/model/timeline/field.h"

#include "compiler/model/timeline/gpo.h"
#include "compiler/model/timeline/trace.h"

#include <string.h>

static bool same_use(const struct pattern_use *left, const struct pattern_use *right) {
    return left->line == right->line && left->repeat == right->repeat &&
           left->counter2_repeat == right->counter2_repeat &&
           left->line_count == right->line_count && left->duration == right->duration;
}

void set_v_pins(struct unfolding *unfolding, struct pattern_use use, struct trace *pins) {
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
    memcpy(pins, unfolding->patterns.items[index]->pins, MAX_V_PINS * sizeof *pins);
}

/* A line of a region that is under no condition. */
static struct line_shape plain_shape(struct unfolding *unfolding, const struct field *field,
                                     const struct region *region, enum parity parity) {
    struct arena *arena = unfolding->arena;
    const struct line *line = line_of(region->line);
    struct line_shape shape = {.chip = unfolding->sheet->chip,
                               .field = field,
                               .region = region,
                               .line = line,
                               .parity = parity,
                               .length = line->length.value};
    if (!region->sweep.value) {
        int64_t longest = max(shape.length, field->last_line.value);
        set_v_pins(unfolding, pattern_use_of(region, parity, 1, longest), &shape.traces[SIGNAL_V]);
    }
    shape.traces[SIGNAL_HBLK] = trace_of(arena, &line->by_parity[parity].hblk);
    shape.traces[SIGNAL_CLPOB] = trace_of(arena, &line->clpob);
    shape.traces[SIGNAL_PBLK] = trace_of(arena, &line->pblk);
    shape.traces[SIGNAL_CLPDM] = trace_of(arena, &line->clpdm);
    shape.traces[SIGNAL_LM] = unfold_memory(arena, unfolding->sheet, line);
    shape.traces[SIGNAL_SPECIAL_H] = unfold_special_h(arena, line);
    return shape;
}

/* HBLK for a whole line. H1 is at the level of the field's `hblk_lines`, or else of the line's. */
static struct trace stopped_clocks(struct arena *arena, const struct line_shape *shape,
                                   struct span span) {
    const struct waveform *mask = &shape->field->hblk_lines;
    const struct waveform *levels =
        mask->count > 0 ? mask : &shape->line->by_parity[shape->parity].hblk;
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
    if (tracks & TRACK_BIT(TRACK_H_STOPPED)) {
        shape->traces[SIGNAL_HBLK] =
            stopped_clocks(unfolding->arena, shape, field->hblk_lines.origin.span);
    } else if (shape->length > shape->line->length.value &&
               chip_count(unfolding->sheet->chip, "blanks_long_last_line") > 0) {
        shape->traces[SIGNAL_HBLK] =
            stopped_clocks(unfolding->arena, shape, field->last_line.origin.span);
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
    if (tracks & TRACK_BIT(TRACK_PBLK_SKIPPED)) {
        shape->traces[SIGNAL_PBLK] = (struct trace){0};
    }
}

/* HD as a slave's pin has it, `delay` pixels ahead of the counter: the first pixels of each pulse
 * fall at the end of the line before. */
static struct trace early_hd(struct arena *arena, struct trace hd, int64_t length, int64_t delay) {
    if (delay == 0 || delay >= length || hd.unordered) {
        return hd;
    }
    size_t early = 0;
    while (early < hd.count && hd.edges[early].pixel < delay) {
        early++;
    }
    struct draft draft = draft_begin(arena, hd.initial != (early % 2 == 1), hd.count + 1);
    for (size_t index = early; index < hd.count && hd.edges[index].pixel < length; index++) {
        const struct edge *edge = &hd.edges[index];
        draft_flip(&draft, (struct edge){.pixel = edge->pixel - delay, .span = edge->span});
    }
    if (draft.level != hd.initial) {
        draft_flip(&draft, (struct edge){.pixel = length - delay});
    }
    for (const struct edge *edge = hd.edges; early > 0; early--, edge++) {
        draft_flip(&draft,
                   (struct edge){.pixel = length + edge->pixel - delay, .span = edge->span});
    }
    return draft.trace;
}

/* Puts a plain shape under the tracks that are on as its line begins. */
static void apply_tracks(struct unfolding *unfolding, struct line_shape *shape, uint64_t tracks) {
    shape->is_last = (tracks & TRACK_BIT(TRACK_LAST_LINE)) != 0;
    shape->is_gate = (tracks & TRACK_BIT(TRACK_GATE_LINE)) != 0;
    if (shape->is_last) {
        shape->length = shape->field->last_line.value;
    }
    shape->traces[SIGNAL_HD] =
        early_hd(unfolding->arena, unfolding->hd, shape->length, counter_delay(unfolding->sheet));
    if (shape->is_gate) {
        memcpy(&shape->traces[SIGNAL_GATE], unfolding->gates, sizeof unfolding->gates);
    }
    if (shape->is_gate && !shape->region->sweep.value) {
        add_second_pattern(unfolding->arena, &shape->field->gate, 0, shape->length,
                           &shape->traces[SIGNAL_V], shape->chip->pins.v_count);
    }
    if (tracks & TRACK_BIT(TRACK_PULSED)) {
        shape->traces[SIGNAL_SUBSTRATE] =
            tracks & TRACK_BIT(TRACK_EXTRA_PULSE) ? unfolding->last_pulses : unfolding->pulse;
    }
    apply_blanking(unfolding, shape, tracks);
    for (uint64_t on = tracks & (TRACK_BIT(SIGNAL_COUNT) - 1); on; on &= on - 1) {
        shape->traces[__builtin_ctzll(on)].initial = true;
    }
}

struct known_shape {
    uint64_t tracks;
    const struct line_shape *shape;
};

struct run_cutter {
    struct unfolding *unfolding;
    const struct field *field;
    const struct mark *mark; /* The first that has not been passed. */
    const struct mark *end;
    uint64_t tracks;
    size_t region;
    const struct sweep *sweep;
    LIST(struct known_shape) shapes; /* Of the region. */
};

static struct line_shape *new_shape(const struct run_cutter *cutter, enum parity parity) {
    struct line_shape *shape = NEW(cutter->unfolding->arena, struct line_shape);
    *shape = plain_shape(cutter->unfolding, cutter->field,
                         &cutter->field->regions.items[cutter->region], parity);
    apply_tracks(cutter->unfolding, shape, cutter->tracks);
    return shape;
}

static const struct line_shape *shared_shape(struct run_cutter *cutter, enum parity parity) {
    uint64_t tracks = cutter->tracks & ~TRACK_BIT(TRACK_BOUNDARY);
    for (size_t index = 0; index < cutter->shapes.count; index++) {
        const struct known_shape *known = &cutter->shapes.items[index];
        if (known->tracks == tracks && known->shape->parity == parity) {
            return known->shape;
        }
    }
    struct line_shape *shape = new_shape(cutter, parity);
    finish_gpos(cutter->unfolding->arena, cutter->unfolding->sheet, shape);
    LIST_PUSH(cutter->unfolding->arena, cutter->shapes, (struct known_shape){tracks, shape});
    return shape;
}

/* The shape of a line within which a signal has marks, which are passed. */
static const struct line_shape *marked_shape(struct run_cutter *cutter, int64_t line) {
    struct arena *arena = cutter->unfolding->arena;
    struct line_shape *shape = new_shape(cutter, line % 2 == 1 ? ODD : EVEN);
    for (; cutter->mark < cutter->end && cutter->mark->line == line; cutter->mark++) {
        struct edge edge = {.pixel = cutter->mark->pixel, .span = cutter->mark->span};
        struct trace *trace = &shape->traces[cutter->mark->track];
        *trace = trace_merge(arena, *trace, (struct trace){.edges = &edge, .count = 1});
        cutter->tracks ^= TRACK_BIT(cutter->mark->track);
    }
    finish_gpos(arena, cutter->unfolding->sheet, shape);
    return shape;
}

static void begin_line(struct run_cutter *cutter, int64_t line) {
    for (; cutter->mark < cutter->end &&
           (cutter->mark->line < line || (cutter->mark->line == line && cutter->mark->pixel <= 0));
         cutter->mark++) {
        cutter->tracks ^= TRACK_BIT(cutter->mark->track);
    }
    size_t region = region_at(cutter->field, line);
    if (region != cutter->region) {
        cutter->region = region;
        cutter->shapes.count = 0;
        cutter->sweep = cutter->field->regions.items[region].sweep.value
                            ? unfold_sweep(cutter->unfolding, cutter->field, region)
                            : NULL;
    }
}

static struct line_run next_run(struct run_cutter *cutter, int64_t line, int64_t start) {
    begin_line(cutter, line);
    struct line_run run = {
        .first_line = line, .line_count = 1, .start = start, .sweep = cutter->sweep};
    if (cutter->mark < cutter->end && cutter->mark->line == line) {
        run.shapes[line % 2] = marked_shape(cutter, line);
        return run;
    }
    int64_t length = cutter->field->length.value;
    run.line_count = (cutter->mark < cutter->end ? min(cutter->mark->line, length) : length) - line;
    for (int64_t at = line; at < line + min(run.line_count, 2); at++) {
        run.shapes[at % 2] = shared_shape(cutter, at % 2 == 1 ? ODD : EVEN);
    }
    return run;
}

void unfold_runs(struct unfolding *unfolding, struct field_timeline *timeline,
                 const struct marks *marks) {
    struct run_cutter cutter = {.unfolding = unfolding,
                                .field = timeline->field,
                                .mark = marks->list.items,
                                .end = marks->list.items + marks->list.count,
                                .region = SIZE_MAX};
    for (int64_t line = 0; line < timeline->field->length.value;) {
        struct line_run run = next_run(&cutter, line, timeline->duration);
        LIST_PUSH(unfolding->arena, timeline->runs, run);
        timeline->duration += run.line_count * run_shape(&run, line)->length;
        line += run.line_count;
    }
}
