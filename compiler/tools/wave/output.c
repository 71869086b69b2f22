/* Each row that enters the H register claims the H clocks that will carry it out. Where the claims
 * of two active rows overlap, their charge has mixed. */
#include "compiler/tools/wave/output.h"

#include "compiler/analysis/charge/loads.h"
#include "compiler/model/timeline/walk.h"

#include <stdlib.h>

/* Where a claim on the H clocks begins or ends. */
struct claim_end {
    int64_t clock;
    enum lane_level level;
    int change; /* 1 or -1. */
};

struct output_tracer {
    struct arena *arena;
    const struct sheet *sheet;
    struct cycle cycle;
    struct shifts shifts;
    struct geometry geometry;
    LIST(struct claim_end) ends;
};

/* Clocks of other rounds of the cycle are folded into the first. */
static void claim_clocks(struct output_tracer *tracer, int64_t first, int64_t count,
                         enum lane_level level) {
    const int64_t round = tracer->cycle.clocks;
    first = floor_modulo(first, round);
    for (count = min(count, 2 * round); count > 0; first = 0) {
        const int64_t end = min(first + count, round);
        LIST_PUSH(tracer->arena, tracer->ends, (struct claim_end){first, level, 1});
        LIST_PUSH(tracer->arena, tracer->ends, (struct claim_end){end, level, -1});
        count -= end - first;
    }
}

/* `level` is that of the row's active columns. */
static void claim_row(struct output_tracer *tracer, int64_t clock, enum lane_level level) {
    const struct sensor_extent *columns = &tracer->sheet->sensor.columns;
    const struct interval active = tracer->geometry.active_columns;
    const int64_t all = tracer->geometry.columns;
    claim_clocks(tracer, clock, all, LANE_DUMMY);
    if (level > LANE_DUMMY) {
        claim_clocks(tracer, clock + columns->dummy.value,
                     all - columns->dummy.value - columns->dummy_rear.value, LANE_BLACK);
        claim_clocks(tracer, clock + active.first, active.end - active.first, level);
    }
}

static enum lane_level stage_level(const struct output_tracer *tracer, const struct load *load,
                                   int64_t stage) {
    const struct geometry *geometry = &tracer->geometry;
    const struct interval stages = {stage, stage + 1};
    if (rows_in(geometry, load, stages, geometry->active_rows).count > 0) {
        return run_of_shift(&tracer->shifts, load->first_shift + stage)->swept ? LANE_MIXED
                                                                               : LANE_ACTIVE;
    }
    return rows_in(geometry, load, stages, (struct interval){0, geometry->rows}).count > 0
               ? LANE_BLACK
           : stage < geometry->dummy_rows ? LANE_DUMMY
                                          : LANE_LOW;
}

static int64_t stage_clock(const struct output_tracer *tracer, const struct load *load,
                           int64_t stage) {
    return clocks_before(&tracer->cycle, shift_time(&tracer->shifts, load->first_shift + stage));
}

/* Stages with no H clock between them are binned, and leave as one row. */
static void claim_load(struct output_tracer *tracer, const struct load *load) {
    const int64_t stages = tracer->geometry.has_rows ? load->stages : tracer->shifts.count;
    for (int64_t stage = 0; stage < stages;) {
        const int64_t clock = stage_clock(tracer, load, stage);
        int64_t level = LANE_LOW;
        for (; stage < stages && stage_clock(tracer, load, stage) == clock; stage++) {
            level = max(level, stage_level(tracer, load, stage));
        }
        if (level != LANE_LOW) {
            claim_row(tracer, clock, (enum lane_level)level);
        }
    }
}

static int by_clock(const void *left, const void *right) {
    const int64_t first = ((const struct claim_end *)left)->clock;
    const int64_t second = ((const struct claim_end *)right)->clock;
    return (first > second) - (first < second);
}

/* Adds the times of some H clocks, burst by burst. */
static void add_clocks(const struct output_tracer *tracer, struct lane_trace *trace, int64_t clock,
                       int64_t end, enum lane_level level) {
    while (clock < end) {
        const int64_t time = time_of_clock(&tracer->cycle, clock);
        const struct cycle_place place = place_at(&tracer->cycle, time);
        const struct h_burst *burst = h_line_of(place.run, place.line)->bursts.items;
        while (burst->end <= place.pixel) {
            burst++;
        }
        const int64_t pixels = min(burst->end - place.pixel, (end - clock) * burst->divider);
        add_level_change(tracer->arena, trace, (struct level_change){time, level, NO_SPAN});
        if (time + pixels < tracer->cycle.duration) {
            add_level_change(tracer->arena, trace,
                             (struct level_change){time + pixels, LANE_LOW, NO_SPAN});
        }
        clock += divide_up(pixels, burst->divider);
    }
}

static const struct lane_trace *trace_claims(const struct output_tracer *tracer) {
    struct lane_trace *trace = NEW(tracer->arena, struct lane_trace);
    struct claim_end *ends = tracer->ends.items;
    int64_t claims[LANE_MIXED + 1] = {0};
    LIST_PUSH(tracer->arena, trace->changes, (struct level_change){0});
    if (tracer->ends.count > 0) {
        qsort(ends, tracer->ends.count, sizeof *ends, by_clock);
    }
    for (size_t index = 0; index + 1 < tracer->ends.count; index++) {
        claims[ends[index].level] += ends[index].change;
        enum lane_level level = LANE_MIXED;
        while (claims[LANE_ACTIVE] < 2 && level >= LANE_DUMMY && claims[level] <= 0) {
            level--;
        }
        if (level >= LANE_DUMMY) {
            add_clocks(tracer, trace, ends[index].clock, ends[index + 1].clock, level);
        }
    }
    return trace;
}

const struct lane_trace *trace_output(struct arena *arena, const struct timeline *timeline) {
    const struct sheet *sheet = timeline->sheet;
    struct output_tracer tracer = {.arena = arena, .sheet = sheet};
    if (sheet->sensor.columns.active.value == 0 ||
        (sheet->sensor.rows.active.value == 0 && !sheet->implied_field)) {
        return NULL;
    }
    tracer.cycle = lay_out_cycle(arena, timeline);
    tracer.shifts = follow_shifts(arena, sheet, &tracer.cycle);
    tracer.geometry = sheet_geometry(arena, sheet, &tracer.cycle, &tracer.shifts);
    if (!tracer.geometry.has_columns || tracer.shifts.faults.count > 0) {
        return NULL;
    }
    if (tracer.shifts.count > 0 && tracer.cycle.clocks > 0) {
        const int64_t first_read =
            timeline->repeats ? 0 : timeline->shutter->schedule.held_fields + 1;
        const struct loads loads =
            find_loads(arena, sheet, &tracer.geometry, &tracer.cycle, &tracer.shifts,
                       field_time(&tracer.cycle, first_read));
        for (size_t index = 0; index < loads.list.count; index++) {
            claim_load(&tracer, &loads.list.items[index]);
        }
    }
    return trace_claims(&tracer);
}
