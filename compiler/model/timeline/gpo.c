/* Works out each general-purpose output's own level, and then what its pin shows. */
#include "compiler/model/timeline/gpo.h"

#include "compiler/model/timeline/trace.h"

static bool pulses(const struct gpo *gpo, enum gpo_repeat repeat) {
    return gpo->signal.value == GPO_PULSE && gpo->repeat.value == repeat;
}

static bool has_known_level(const struct sheet *sheet, const struct gpo *gpo) {
    return gpo->signal.value <= GPO_PBLK && !gpo_counts_fields(gpo) &&
           !(sheet->implied_field && pulses(gpo, GPO_EACH_FIELD));
}

bool timeline_shows(const struct sheet *sheet, enum signal signal) {
    if (!signal_is_gpo(signal)) {
        return chip_has_signal(sheet->chip, signal);
    }
    const struct gpo *gpo = &sheet->gpo[signal - SIGNAL_GPO];
    bool known = gpo->signal.value != GPO_OFF && has_known_level(sheet, gpo);
    for (size_t index = 0; gpo->logic.value != LOGIC_OFF && index < GPO_COUNT; index++) {
        known = known && has_known_level(sheet, &sheet->gpo[index]);
    }
    return known;
}

static struct span span_of(const struct gpo_edge *edge) {
    return span_or(edge->pixel.origin.span, edge->line.origin.span);
}

void mark_gpos(struct marks *marks, const struct sheet *sheet) {
    for (unsigned index = 0; index < GPO_COUNT; index++) {
        const struct gpo *gpo = &sheet->gpo[index];
        const struct gpo_edge *const edges[] = {&gpo->start, &gpo->end};
        for (size_t nth = 0; pulses(gpo, GPO_EACH_FIELD) && nth < COUNT_OF(edges); nth++) {
            add_mark(marks, SIGNAL_GPO + index, edges[nth]->line.value, edges[nth]->pixel.value,
                     span_of(edges[nth]));
        }
    }
}

static struct trace inverse_of(struct arena *arena, struct trace trace) {
    struct draft draft = draft_begin(arena, !trace.initial, trace.count);
    for (size_t index = 0; index < trace.count; index++) {
        draft_flip(&draft, trace.edges[index]);
    }
    return draft.trace;
}

static struct trace own_level(struct arena *arena, const struct gpo *gpo,
                              const struct line_shape *shape, struct trace marked) {
    if (gpo->signal.value == GPO_CLPOB || gpo->signal.value == GPO_PBLK) {
        return inverse_of(
            arena, shape->traces[gpo->signal.value == GPO_CLPOB ? SIGNAL_CLPOB : SIGNAL_PBLK]);
    }
    if (gpo->signal.value != GPO_PULSE) {
        return (struct trace){.initial = gpo->signal.value == GPO_HIGH};
    }
    if (pulses(gpo, GPO_EACH_LINE)) {
        const struct toggle ends[] = {{.at = gpo->start.pixel.value, .span = span_of(&gpo->start)},
                                      {.at = gpo->end.pixel.value, .span = span_of(&gpo->end)}};
        marked = trace_of(arena, &(struct waveform){.toggles = ends, .count = COUNT_OF(ends)});
    }
    return gpo->polarity.value ? marked : inverse_of(arena, marked);
}

static struct trace combine(struct arena *arena, const struct trace own[GPO_COUNT],
                            enum gpo_logic logic) {
    const unsigned table = gpo_truth_table(logic);
    unsigned levels = own[0].initial | (unsigned)own[1].initial << 1;
    struct draft draft = draft_begin(arena, table >> levels & 1, own[0].count + own[1].count);
    size_t next[GPO_COUNT] = {0};
    while (next[0] < own[0].count || next[1] < own[1].count) {
        const size_t first =
            next[0] == own[0].count ||
            (next[1] < own[1].count && own[1].edges[next[1]].pixel < own[0].edges[next[0]].pixel);
        const struct edge edge = own[first].edges[next[first]];
        for (size_t index = 0; index < GPO_COUNT; index++) {
            if (next[index] < own[index].count &&
                own[index].edges[next[index]].pixel == edge.pixel) {
                levels ^= 1U << index;
                next[index]++;
            }
        }
        if ((table >> levels & 1) != draft.level) {
            draft_flip(&draft, edge);
        }
    }
    return draft.trace;
}

void finish_gpos(struct arena *arena, const struct sheet *sheet, struct line_shape *shape) {
    struct trace *pins = &shape->traces[SIGNAL_GPO];
    struct trace own[GPO_COUNT];
    for (size_t index = 0; index < GPO_COUNT; index++) {
        own[index] = own_level(arena, &sheet->gpo[index], shape, pins[index]);
    }
    for (size_t index = 0; index < GPO_COUNT; index++) {
        const enum gpo_logic logic = (enum gpo_logic)sheet->gpo[index].logic.value;
        pins[index] = !timeline_shows(sheet, (enum signal)(SIGNAL_GPO + index)) ? (struct trace){0}
                      : logic == LOGIC_OFF                                      ? own[index]
                                           : combine(arena, own, logic);
    }
}
