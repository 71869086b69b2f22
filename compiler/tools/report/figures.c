/* Works out a report's figures in one place, so that the text and the JSON agree. */
#include "compiler/tools/report/report.h"

#include "compiler/analysis/compare/compare.h"
#include "compiler/front/shutter/plan.h"

const struct sheet *reported_sheet(const struct compilation *compilation) {
    bool as_written =
        compilation->effective == compilation->sheet ||
        compare_sheets(compilation->arena, compilation->sheet, compilation->effective).list.count ==
            0;
    return as_written ? compilation->sheet : compilation->effective;
}

struct rational at_real_clock(const struct compilation *compilation, struct rational pixels) {
    return rational_multiply(pixels, rational_divide(compilation->effective->clock.pixel.value,
                                                     compilation->sheet->clock.pixel.value));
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
            figures.asked =
                at_real_clock(compilation, written->shutters.items[index]->exposure.value);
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

const struct picture *mode_picture(struct arena *arena, const struct sheet *sheet,
                                   const struct mode *mode) {
    return follow_charge(arena, outline_mode(arena, sheet, mode), WITH_BANDS);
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
