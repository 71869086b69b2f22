/* Gathers gate pulses into loads, and works out where the rows of one meet those of the next. */
#include "compiler/analysis/charge/loads.h"

/* More rows than any cycle shifts. */
#define ENDLESS_ROWS ((int64_t)1 << 40)

static const pin_set every_pin = ~(pin_set)0;

/* Whether the picture is in the V register without a gate pulse of the sheet's. */
static bool needs_no_gate(const struct sheet *sheet, const struct shifts *shifts) {
    return shifts->are_external || sheet->implied_field ||
           sheet->sensor.kind.value == SENSOR_FULL_FRAME;
}

struct geometry sheet_geometry(struct arena *arena, const struct sheet *sheet,
                               const struct cycle *cycle, const struct shifts *shifts) {
    const struct sensor_extent *rows = &sheet->sensor.rows;
    const struct sensor_extent *columns = &sheet->sensor.columns;
    struct geometry geometry = {
        .has_rows = rows->active.value > 0 && !sheet->implied_field,
        .rows = ENDLESS_ROWS,
        .active_rows = {0, ENDLESS_ROWS},
        .gates = needs_no_gate(sheet, shifts) ? (struct row_gates){&every_pin, 1, 1}
                                              : sheet_row_gates(arena, sheet, &shifts->phases),
        .has_columns = columns->active.value > 0 && !cycle->has_external_hblk,
        .columns = 1,
        .active_columns = {0, 1}};
    if (geometry.has_rows) {
        const int64_t front = rows->black_front.value;
        geometry.dummy_rows = rows->dummy.value;
        geometry.active_rows = (struct interval){front, front + rows->active.value};
        geometry.rows = geometry.active_rows.end + rows->black_rear.value;
    }
    if (geometry.has_columns) {
        const int64_t front = columns->dummy.value + columns->black_front.value;
        const int64_t outputs = max(sheet->sensor.outputs.value, 1);
        geometry.active_columns =
            (struct interval){front, front + divide_up(columns->active.value, outputs)};
        geometry.columns =
            geometry.active_columns.end + columns->black_rear.value + columns->dummy_rear.value;
    }
    return geometry;
}

struct interval rows_of_mode(const struct geometry *geometry, const struct mode *mode) {
    const struct interval active = geometry->active_rows;
    if (!geometry->has_rows || mode->rows.count != 2) {
        return active;
    }
    return (struct interval){active.first + mode->rows.toggles[0].at,
                             min(active.first + mode->rows.toggles[1].at, active.end)};
}

int64_t stage_of(const struct geometry *geometry, const struct load *load, int64_t row) {
    return geometry->dummy_rows + row / geometry->gates.rows_per_stage -
           load->leads[row % geometry->gates.count];
}

struct row_count rows_in(const struct geometry *geometry, const struct load *load,
                         struct interval stages, struct interval rows) {
    const int64_t period = geometry->gates.count;
    struct row_count found = {.first = INT64_MAX};
    for (int64_t index = 0; index < period; index++) {
        const int64_t ahead = load->leads[index] - geometry->dummy_rows;
        const int64_t from =
            max((stages.first + ahead) * geometry->gates.rows_per_stage, rows.first);
        const int64_t end = min((stages.end + ahead) * geometry->gates.rows_per_stage, rows.end);
        const int64_t first = from + floor_modulo(index - from, period);
        if (load->leads[index] != NOT_GATED && first < end) {
            const int64_t count = divide_up(end - first, period);
            found = (struct row_count){found.count + count, min(found.first, first),
                                       max(found.last, first + (count - 1) * period)};
        }
    }
    return found;
}

/* Whether lines sweep their rows away, or skip them by shifting again while the H clocks run. */
static bool discards_rows(const struct geometry *geometry, const struct cycle *cycle,
                          const struct shifts *shifts, const struct cycle_run *run,
                          struct interval own) {
    if (run->run->sweep || own.end - own.first <= run->run->line_count) {
        return run->run->sweep != NULL;
    }
    const int64_t clocks = clocks_before(cycle, shift_time(shifts, own.end - 1)) -
                           clocks_before(cycle, shift_time(shifts, own.end - 2));
    return clocks > 0 && clocks < geometry->active_columns.end;
}

/* The shift at which a full-frame sensor's picture begins. That is after sweeps or skips have
 * cleared the whole sensor, unless the cycle reads more rows before that than it shifts afterwards;
 * and otherwise it is the cycle's first. */
static int64_t after_clearing(const struct geometry *geometry, const struct cycle *cycle,
                              const struct shifts *shifts) {
    int64_t discarded = 0;
    int64_t read = 0;
    for (size_t index = 0; index < cycle->runs.count; index++) {
        const struct cycle_run *run = &cycle->runs.items[index];
        const struct interval own = {
            first_shift_from(shifts, run->time),
            first_shift_from(shifts, run->time + run->run->line_count * run->line_length)};
        if (discards_rows(geometry, cycle, shifts, run, own)) {
            discarded += own.end - own.first;
        } else if (discarded >= geometry->dummy_rows + geometry->rows &&
                   shifts->count - own.first > read) {
            return own.first;
        } else if (own.end > own.first) {
            read += own.end - own.first;
            discarded = 0;
        }
    }
    return 0;
}

/* Pulses belong together if they are in one line, or no shift comes between them. */
static size_t end_of_load(const struct shifts *shifts, size_t first, const struct cycle *cycle) {
    const struct gate_pulse *gates = shifts->gates.items;
    size_t end = first + 1;
    while (end < shifts->gates.count &&
           (gates[end].next_shift == gates[end - 1].next_shift ||
            place_at(cycle, gates[end].time).run == place_at(cycle, gates[end - 1].time).run)) {
        end++;
    }
    return end;
}

static struct load gated_load(struct arena *arena, const struct row_gates *rows,
                              const struct gate_pulse *first, const struct gate_pulse *last) {
    int64_t *leads = NEW_ARRAY(arena, int64_t, (size_t)rows->count);
    for (int64_t row = 0; row < rows->count; row++) {
        leads[row] = NOT_GATED;
        for (const struct gate_pulse *gate = last; gate >= first; gate--) {
            leads[row] = rows->pins[row] & pin_bit(gate->pin) ? last->next_shift - gate->next_shift
                                                              : leads[row];
        }
    }
    return (struct load){.gate = last, .first_shift = last->next_shift, .leads = leads};
}

static void add_load(struct arena *arena, struct loads *loads, const struct geometry *geometry,
                     struct load load) {
    const struct row_count rows = rows_in(geometry, &load, (struct interval){0, 2 * ENDLESS_ROWS},
                                          (struct interval){0, geometry->rows});
    if (rows.count > 0) {
        load.stages = stage_of(geometry, &load, rows.last) + 1;
        LIST_PUSH(arena, loads->list, load);
    }
}

static void relate_loads(struct loads *loads, const struct geometry *geometry, int64_t shifts) {
    for (size_t index = 0; index < loads->list.count; index++) {
        struct load *load = &loads->list.items[index];
        const size_t next = (index + 1) % loads->list.count;
        load->shifts =
            loads->list.items[next].first_shift + (next <= index ? shifts : 0) - load->first_shift;
        load->room = load->shifts + geometry->dummy_rows;
        for (size_t other = 0; geometry->has_rows && other < loads->list.count; other++) {
            const struct load *older = &loads->list.items[other];
            const int64_t since =
                load->first_shift - older->first_shift + (other >= index ? shifts : 0);
            if (older->stages - since > load->stale) {
                load->stale = older->stages - since;
                load->older = older;
            }
        }
    }
}

struct loads find_loads(struct arena *arena, const struct sheet *sheet,
                        const struct geometry *geometry, const struct cycle *cycle,
                        const struct shifts *shifts, int64_t start) {
    static const int64_t no_lead = 0;
    struct loads loads = {0};
    if (needs_no_gate(sheet, shifts)) {
        const int64_t first =
            start > 0 ? first_shift_from(shifts, start) : after_clearing(geometry, cycle, shifts);
        add_load(arena, &loads, geometry, (struct load){.first_shift = first, .leads = &no_lead});
    }
    for (size_t first = 0; !needs_no_gate(sheet, shifts) && first < shifts->gates.count;) {
        const size_t end = end_of_load(shifts, first, cycle);
        add_load(arena, &loads, geometry,
                 gated_load(arena, &geometry->gates, &shifts->gates.items[first],
                            &shifts->gates.items[end - 1]));
        first = end;
    }
    relate_loads(&loads, geometry, shifts->count);
    return loads;
}
