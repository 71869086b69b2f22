/* Works out a report's figures in one place, so that the text and the JSON agree. */
#include "compiler/tools/report/report.h"

#include "compiler/analysis/compare/compare.h"
#include "compiler/front/shutter/plan.h"

#include <stdlib.h>

const struct sheet *reported_sheet(const struct compilation *compilation) {
    bool as_written =
        compilation->effective == compilation->sheet ||
        compare_sheets(compilation->arena, compilation->sheet, compilation->effective).list.count ==
            0;
    return as_written ? compilation->sheet : compilation->effective;
}

struct exposure_figures exposure_figures(const struct compilation *compilation,
                                         const struct sheet *sheet, const struct shutter *shutter) {
    struct arena scratch = arena_scratch(compilation->arena);
    struct exposure_figures figures = {
        .asked = shutter->exposure.value,
        .obtained = rational_whole(measure_exposure(outline_shutter(&scratch, sheet, shutter)))};
    arena_release(&scratch);
    const struct sheet *written = compilation->sheet;
    for (size_t index = 0; sheet != written && index < written->shutters.count; index++) {
        if (same_string(written->shutters.items[index]->heading.name, shutter->heading.name)) {
            figures.asked = written->shutters.items[index]->exposure.value;
        }
    }
    return figures;
}

bool exposure_limits(struct arena *arena, const struct sheet *sheet, const struct mode *mode,
                     struct rational *shortest, struct rational *longest) {
    struct exposure_table table = mode_exposures(arena, sheet, mode);
    if (table.runs.count == 0) {
        return false;
    }
    *shortest = rational_whole(shortest_in_run(&table.runs.items[table.runs.count - 1]));
    *longest = rational_whole(table.runs.items[0].first_exposure);
    return true;
}

struct region_size region_size(const struct field *field, size_t region) {
    int64_t first = field->regions.items[region].start.value;
    int64_t lines = region_line_count(field, region);
    return (struct region_size){
        .lines = lines,
        .line_length = line_of(field->regions.items[region].line)->length.value,
        .pixels =
            rational_whole(line_start_at(field, first + lines) - line_start_at(field, first))};
}

struct rational mode_rate(const struct sheet *sheet, const struct mode *mode) {
    return rational_divide(sheet->clock.pixel.value, rational_whole(mode_duration(mode)));
}

struct program_figures program_figures(const struct chip *chip, const struct program *program) {
    struct program_figures figures = {.bits = (int64_t)program_bit_count(program)};
    figures.wire_seconds = rational_make(figures.bits, chip->serial.max_clock_hz);
    for (size_t index = 0; index < program->steps.count; index++) {
        const struct step *step = &program->steps.items[index];
        if (step->kind == STEP_TRANSFER) {
            figures.transfers++;
        } else if (step->kind == STEP_DELAY) {
            figures.delay_microseconds += step->microseconds;
        } else if (step->action == ACTION_WAIT_VD) {
            figures.fields_waited += step->count;
        }
    }
    return figures;
}

struct rational rounding_percent(const struct rounding *rounding) {
    struct rational moved = rational_subtract(rounding->obtained, rounding->asked);
    return rational_multiply(rational_divide(moved, rational_absolute(rounding->asked)),
                             rational_whole(100));
}

static int by_place(const void *left, const void *right) {
    const struct rounding *first = *(const struct rounding *const *)left;
    const struct rounding *second = *(const struct rounding *const *)right;
    if (first->span.start != second->span.start) {
        return first->span.start < second->span.start ? -1 : 1;
    }
    return (first > second) - (first < second);
}

const struct rounding **roundings_in_order(const struct compilation *compilation) {
    size_t count = compilation->sheet->roundings.count;
    const struct rounding **order = NEW_ARRAY(compilation->arena, const struct rounding *, count);
    for (size_t index = 0; index < count; index++) {
        order[index] = &compilation->sheet->roundings.items[index];
    }
    qsort((void *)order, count, sizeof *order, by_place);
    return order;
}
