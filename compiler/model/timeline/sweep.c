/* Unfolds sweeps, and tells when two are the same without unfolding them. */
#include "compiler/model/timeline/field.h"

#include "compiler/model/timeline/field_sequence.h"

/* Where a sweep lies in its field, and what it plays. */
struct swept_lines {
    int64_t first;
    int64_t end;
    struct pattern_use use;
};

static struct swept_lines swept_lines_of(const struct field *field, size_t index) {
    const struct region *region = &field->regions.items[index];
    int64_t first = index > 0 ? region->start.value : 0;
    int64_t count = region_line_count(field, index);
    int64_t duration = line_start_at(field, first + count) - line_start_at(field, first);
    return (struct swept_lines){
        first, first + count, pattern_use_of(region, first % 2 == 1 ? ODD : EVEN, count, duration)};
}

static bool is_swept(const struct swept_lines *lines, int64_t line) {
    return line >= lines->first && line < lines->end;
}

enum { KEPT_AT_EACH_END = 3 };

/* Plays a few repetitions, and moves the later ones to the end. */
static void outline_sweep(struct unfolding *unfolding, struct pattern_use use,
                          struct sweep *sweep) {
    const int64_t period = pattern_of(use.line->pattern)->length.value;
    const int64_t omitted = use.repeat - 2 * (int64_t)KEPT_AT_EACH_END;
    sweep->omitted =
        (struct omission){use.line->start.value + KEPT_AT_EACH_END * period, period, omitted};
    use.repeat -= omitted;
    set_v_pins(unfolding, use, sweep->v);
    for (size_t pin = 0; pin < unfolding->sheet->chip->pins.v_count; pin++) {
        struct trace *trace = &sweep->v[pin];
        struct edge *edges = NEW_ARRAY(unfolding->arena, struct edge, trace->count);
        for (size_t index = 0; index < trace->count; index++) {
            edges[index] = trace->edges[index];
            if (edges[index].repetition >= KEPT_AT_EACH_END) {
                edges[index].pixel += omitted * period;
                edges[index].repetition = (uint16_t)(edges[index].repetition + omitted);
            }
        }
        trace->edges = edges;
    }
}

const struct sweep *unfold_sweep(struct unfolding *unfolding, const struct field *field,
                                 size_t region) {
    struct swept_lines lines = swept_lines_of(field, region);
    struct sweep *sweep = NEW(unfolding->arena, struct sweep);
    sweep->region = &field->regions.items[region];
    sweep->start = line_start_at(field, lines.first);
    sweep->duration = lines.use.duration;
    struct gate_lines gates = gate_lines_of(field);
    const bool has_gate =
        gates.any && (is_swept(&lines, gates.first) || is_swept(&lines, gates.last));
    if (unfolding->is_outline && !has_gate && lines.use.repeat > 2 * (int64_t)KEPT_AT_EACH_END &&
        repeats_evenly(unfolding->sheet, &lines.use)) {
        outline_sweep(unfolding, lines.use, sweep);
        return sweep;
    }
    set_v_pins(unfolding, lines.use, sweep->v);
    int64_t gate_lines[] = {gates.first, gates.last > gates.first ? gates.last : -1};
    for (size_t index = 0; index < COUNT_OF(gate_lines); index++) {
        int64_t line = gate_lines[index];
        if (is_swept(&lines, line)) {
            add_second_pattern(
                unfolding->arena, &field->gate, line_start_at(field, line) - sweep->start,
                line_length_at(field, line), sweep->v, unfolding->sheet->chip->pins.v_count);
        }
    }
    return sweep;
}

/* The first sweep with lines from region `index` on, or else the number of regions. */
static size_t next_sweep(const struct field *field, size_t index) {
    while (index < field->regions.count &&
           !(field->regions.items[index].sweep.value && region_line_count(field, index) > 0)) {
        index++;
    }
    return index;
}

static bool has_second_pattern(const struct field *field, const struct swept_lines *lines) {
    struct gate_lines gates = gate_lines_of(field);
    return field->gate.pattern.target != NULL && gates.any &&
           (is_swept(lines, gates.first) || is_swept(lines, gates.last));
}

static bool field_sweeps_match(const struct pins *pins, const struct field *left,
                               const struct field *right) {
    size_t one = next_sweep(left, 0);
    size_t other = next_sweep(right, 0);
    for (; one < left->regions.count && other < right->regions.count;
         one = next_sweep(left, one + 1), other = next_sweep(right, other + 1)) {
        struct swept_lines lines[] = {swept_lines_of(left, one), swept_lines_of(right, other)};
        if (lines[0].first != lines[1].first || lines[0].end != lines[1].end ||
            !pattern_uses_match(pins, &lines[0].use, &lines[1].use) ||
            has_second_pattern(left, &lines[0]) || has_second_pattern(right, &lines[1])) {
            return false;
        }
    }
    return one == left->regions.count && other == right->regions.count;
}

bool sweeps_match(const struct pins *pins, const struct mode *left, const struct mode *right) {
    bool match =
        mode_can_run(left) && mode_can_run(right) && left->fields.count == right->fields.count;
    for (size_t index = 0; match && index < left->fields.count; index++) {
        match = field_sweeps_match(pins, field_of(left->fields.items[index]),
                                   field_of(right->fields.items[index]));
    }
    return match;
}
