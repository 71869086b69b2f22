/* Lays a timeline's runs end to end, and converts between times, places and H clocks. */
#include "compiler/analysis/charge/cycle.h"

#include "compiler/model/timeline/packet.h"
#include "compiler/model/timeline/trace.h"
#include "compiler/model/timeline/walk.h"

static int64_t burst_clocks(const struct h_burst *burst, int64_t end) {
    return divide_up(end - burst->start, burst->divider);
}

struct h_line unfold_h_line(struct arena *arena, const struct sheet *sheet,
                            const struct line_shape *shape) {
    const int64_t divider = max(sheet->horizontal.hblk_divider.value, 1);
    struct h_line line = {0};
    struct trace_reader hblk =
        trace_reader_begin(trace_in_order(arena, shape->traces[SIGNAL_HBLK]), 0, shape->length);
    for (bool more = true; more;) {
        const int64_t start = hblk.pixel;
        const bool runs = !hblk.level;
        more = trace_reader_advance(&hblk);
        if (runs) {
            /* Only between two ranges of HBLK do the clocks run slowly. */
            const struct h_burst burst = {start, more ? hblk.pixel : shape->length,
                                          start > 0 && more ? divider : 1, line.clocks};
            LIST_PUSH(arena, line.bursts, burst);
            line.clocks += burst_clocks(&burst, burst.end);
        }
    }
    return line;
}

static bool alternates(const struct line *line) {
    const struct alternate *even = &line->by_parity[EVEN];
    const struct alternate *odd = &line->by_parity[ODD];
    return even->repeat.value != odd->repeat.value ||
           even->counter2_repeat.value != odd->counter2_repeat.value ||
           !waveform_equal(&even->hblk, &odd->hblk);
}

static int64_t clocks_in_lines(const struct cycle_run *run, int64_t lines) {
    return (lines + 1) / 2 * run->h[0].clocks + lines / 2 * run->h[1].clocks;
}

struct cycle lay_out_cycle(struct arena *arena, const struct timeline *timeline) {
    struct cycle cycle = {0};
    for (struct slice slice = slices_of(timeline); next_slice(&slice);) {
        const struct line_run *lines = slice.run;
        const struct line_shape *shape = run_shape(lines, lines->first_line);
        struct cycle_run run = {.run = lines,
                                .field_index = slice.field_index,
                                .time = cycle.duration,
                                .clocks_before = cycle.clocks,
                                .line_length = shape->length,
                                .period = lines->line_count > 1 && alternates(shape->line) ? 2 : 1};
        run.h[0] = unfold_h_line(arena, timeline->sheet, shape);
        run.h[1] = run.period == 1 ? run.h[0]
                                   : unfold_h_line(arena, timeline->sheet,
                                                   run_shape(lines, lines->first_line + 1));
        LIST_PUSH(arena, cycle.runs, run);
        cycle.duration += lines->line_count * shape->length;
        cycle.clocks += clocks_in_lines(&run, lines->line_count);
        cycle.has_external_hblk |= shape->line->by_parity[shape->parity].hblk.external;
    }
    return cycle;
}

/* The last run that begins by a time, or by a clock, of the first round. */
static const struct cycle_run *find_run(const struct cycle *cycle, int64_t value, bool is_clock) {
    const struct cycle_run *run = cycle->runs.items;
    for (size_t count = cycle->runs.count; count > 1;) {
        const size_t half = count / 2;
        run += (is_clock ? run[half].clocks_before : run[half].time) <= value ? half : 0;
        count -= half;
    }
    return run;
}

struct cycle_place place_at(const struct cycle *cycle, int64_t time) {
    time = floor_modulo(time, cycle->duration);
    const struct cycle_run *run = find_run(cycle, time, false);
    const int64_t line = run->run->first_line + (time - run->time) / run->line_length;
    return (struct cycle_place){run, run_shape(run->run, line), line,
                                (time - run->time) % run->line_length};
}

int64_t field_time(const struct cycle *cycle, int64_t field) {
    for (size_t index = 0; index < cycle->runs.count; index++) {
        if ((int64_t)cycle->runs.items[index].field_index >= field) {
            return cycle->runs.items[index].time;
        }
    }
    return cycle->duration;
}

const struct h_line *h_line_of(const struct cycle_run *run, int64_t line) {
    return &run->h[(line - run->run->first_line) % 2];
}

int64_t clocks_before_pixel(const struct h_line *line, int64_t pixel) {
    for (size_t index = line->bursts.count; index-- > 0;) {
        const struct h_burst *burst = &line->bursts.items[index];
        if (burst->start < pixel) {
            return burst->clocks_before + burst_clocks(burst, min(pixel, burst->end));
        }
    }
    return 0;
}

int64_t clocks_before(const struct cycle *cycle, int64_t time) {
    const struct cycle_place place = place_at(cycle, time);
    const struct cycle_run *run = place.run;
    return floor_divide(time, cycle->duration) * cycle->clocks + run->clocks_before +
           clocks_in_lines(run, place.line - run->run->first_line) +
           clocks_before_pixel(h_line_of(run, place.line), place.pixel);
}

int64_t time_of_clock(const struct cycle *cycle, int64_t clock) {
    const int64_t round = floor_divide(clock, cycle->clocks);
    clock -= round * cycle->clocks;
    const struct cycle_run *run = find_run(cycle, clock, true);
    clock -= run->clocks_before;
    int64_t lines = clock / clocks_in_lines(run, 2) * 2;
    lines += clock >= clocks_in_lines(run, lines + 1);
    clock -= clocks_in_lines(run, lines);
    const struct h_line *line = &run->h[lines % 2];
    const struct h_burst *burst = &line->bursts.items[line->bursts.count - 1];
    while (burst->clocks_before > clock) {
        burst--;
    }
    return round * cycle->duration + run->time + lines * run->line_length + burst->start +
           (clock - burst->clocks_before) * burst->divider;
}
