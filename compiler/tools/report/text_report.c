/* The report as a person reads it. */
#include "compiler/tools/report/columns.h"
#include "compiler/tools/report/figures.h"
#include "compiler/tools/report/report.h"

#include <inttypes.h>

struct page {
    struct text *out;
    struct arena *arena;
    const struct compilation *compilation;
    const struct sheet *sheet;
};

static const char *whole(const struct page *page, int64_t value) {
    return format_string(page->arena, "%" PRId64, value);
}

static const char *time_of(const struct page *page, struct rational pixels) {
    return describe_time(page->arena, page->sheet, pixels);
}

static const char *region_remarks(const struct page *page, const struct field *field,
                                  size_t index) {
    const struct region *region = &field->regions.items[index];
    const struct number *gates[] = {&field->gate.at, &field->gate.again};
    struct text text = {.arena = page->arena};
    if (region->sweep.value) {
        text_add(&text, ", sweep");
    }
    if (region->multiplier.value > 0) {
        text_format(&text, ", multiplier %" PRId64, region->multiplier.value);
    }
    for (size_t gate = 0; gate < COUNT_OF(gates); gate++) {
        if (gates[gate]->origin.given && region_at(field, gates[gate]->value) == index) {
            text_format(&text, ", gate in line %" PRId64, gates[gate]->value);
        }
    }
    if (region_at(field, field->length.value - 1) == index &&
        field->last_line.value != line_of(region->line)->length.value) {
        text_format(&text, ", last line %" PRId64 " px", field->last_line.value);
    }
    return text.length > 0 ? text_string(&text) + 2 : "";
}

static void write_field(const struct page *page, const struct field *field) {
    text_format(page->out, "  field %s: %s, %s\n", field->heading.name,
                counted(page->arena, field->length.value, "line"),
                time_of(page, rational_whole(field_duration(field))));
    struct columns table = {page->arena, "lrrlrrl", {0}};
    ADD_ROW(&table, "region", "start", "lines", "line", "pixels", "duration", "");
    for (size_t index = 0; index < field->regions.count; index++) {
        const struct region *region = &field->regions.items[index];
        struct region_size extent = region_size(field, index);
        ADD_ROW(&table, region->heading.name != NULL ? region->heading.name : "-",
                whole(page, region->start.value), whole(page, extent.lines),
                region->line.target->name, whole(page, extent.line_length),
                time_of(page, extent.pixels), region_remarks(page, field, index));
    }
    write_columns(page->out, &table, 4);
}

static void write_mode(const struct page *page, const struct mode *mode) {
    if (page->sheet->implied_field) {
        struct rational length = rational_whole(line_length_at(field_of(mode->fields.items[0]), 0));
        text_format(page->out,
                    "\nMode %s: lines of %" PRId64 " px, %s each, in fields of any length\n",
                    mode->heading.name, length.numerator, time_of(page, length));
        return;
    }
    text_format(page->out, "\nMode %s: %s, period %s (%" PRId64 " px)\n", mode->heading.name,
                describe_frequency(page->arena, mode_rate(page->sheet, mode)),
                time_of(page, rational_whole(mode_duration(mode))), mode_duration(mode));
    struct rational shortest;
    struct rational longest;
    if (exposure_limits(page->arena, page->sheet, mode, &shortest, &longest)) {
        text_format(page->out, "  exposures within a field: %s to %s\n", time_of(page, shortest),
                    time_of(page, longest));
    }
    for (size_t index = 0; index < mode->fields.count; index++) {
        write_field(page, field_of(mode->fields.items[index]));
    }
}

static const char *plan_remarks(const struct page *page, const struct shutter *shutter) {
    struct text text = {.arena = page->arena};
    text_add(&text, shutter->schedule.triggered ? "once" : "every field");
    if (shutter->readout.target != NULL) {
        text_format(&text, ", read out by %s", shutter->readout.target->name);
    }
    text_add(&text, shutter->schedule.extra.count > 0 ? ", extra pulse" : "");
    text_add(&text, shutter->mechanical.value ? ", mechanical" : "");
    text_add(&text, shutter->strobe.count > 0 ? ", strobe" : "");
    text_add(&text, shutter->vsub.value != VSUB_OFF ? ", VSUB" : "");
    return text_string(&text);
}

static void write_plans(const struct page *page) {
    struct columns table = {page->arena, "llrrrrl", {0}};
    ADD_ROW(&table, "plan", "mode", "asked", "obtained", "pulses", "held fields", "runs");
    for (size_t index = 0; index < page->sheet->shutters.count; index++) {
        const struct shutter *shutter = page->sheet->shutters.items[index];
        struct exposure_figures exposure =
            exposure_figures(page->compilation, page->sheet, shutter);
        ADD_ROW(&table, shutter->heading.name, shutter->mode.target->name,
                time_of(page, exposure.asked), time_of(page, exposure.obtained),
                whole(page, shutter->schedule.pulses), whole(page, shutter->schedule.held_fields),
                plan_remarks(page, shutter));
    }
    text_add(page->out, "\nExposures\n");
    write_columns(page->out, &table, 2);
}

static const char *quantity(const struct page *page, struct rational value, const char *unit) {
    return format_string(page->arena, "%s%s%s", rational_format(page->arena, value, 3),
                         *unit != '\0' ? " " : "", unit);
}

static void write_roundings(const struct page *page) {
    struct columns table = {page->arena, "llrrr", {0}};
    ADD_ROW(&table, "place", "property", "asked", "obtained", "change");
    const struct rounding **roundings = roundings_in_order(page->compilation);
    for (size_t index = 0; index < page->compilation->sheet->roundings.count; index++) {
        const struct rounding *rounding = roundings[index];
        struct location place =
            sources_locate(page->compilation->diagnostics->sources, rounding->span.start);
        struct rational percent = rounding_percent(rounding);
        ADD_ROW(&table,
                place.source == NULL ? ""
                                     : format_string(page->arena, "%s:%" PRIu32,
                                                     path_name(place.source->path), place.line),
                rounding->property, quantity(page, rounding->asked, rounding->unit),
                quantity(page, rounding->obtained, rounding->unit),
                rational_valid(percent)
                    ? format_string(page->arena, "%s%%", rational_format(page->arena, percent, 2))
                    : "");
    }
    text_add(page->out, "\nRounded values\n");
    write_columns(page->out, &table, 2);
}

static void write_slots(const struct page *page) {
    const struct configuration *configuration = page->compilation->configuration;
    struct columns table = {page->arena, "lrlr", {0}};
    for (size_t index = 0; index < configuration->slots.count; index++) {
        const struct slot_use *slots = &configuration->slots.items[index];
        ADD_ROW(&table, slots->name, whole(page, slots->used), "of", whole(page, slots->available));
    }
    text_add(page->out, "\nSlots\n");
    write_columns(page->out, &table, 2);
}

static const char *program_waits(const struct page *page, struct program_figures figures) {
    struct text text = {.arena = page->arena};
    if (figures.delay_microseconds > 0) {
        text_format(&text, "%" PRId64 " us", figures.delay_microseconds);
    }
    if (figures.fields_waited > 0) {
        text_format(&text, "%s%s", text.length > 0 ? " and " : "",
                    counted(page->arena, figures.fields_waited, "field"));
    }
    return text_string(&text);
}

static void write_programs(const struct page *page) {
    const struct programs *programs = page->compilation->programs;
    struct columns table = {page->arena, "lrrrl", {0}};
    ADD_ROW(&table, "program", "frames", "bytes", "on the wire", "waits");
    for (size_t index = 0; index < programs->list.count; index++) {
        const struct program *program = &programs->list.items[index];
        struct program_figures figures = program_figures(programs->chip, program);
        struct rational microseconds =
            rational_multiply(figures.wire_seconds, rational_whole(1000000));
        ADD_ROW(&table, program_title(page->arena, program), whole(page, figures.frames),
                whole(page, figures.bits / 8), quantity(page, microseconds, "us"),
                program_waits(page, figures));
    }
    text_format(
        page->out, "\nPrograms, at a serial clock of %s\n",
        describe_frequency(page->arena, rational_whole(programs->chip->serial.max_clock_hz)));
    write_columns(page->out, &table, 2);
}

void write_report(struct text *out, const struct compilation *compilation) {
    const struct sheet *sheet = reported_sheet(compilation);
    struct page page = {out, compilation->arena, compilation, sheet};
    text_format(out, "%s, pixel clock %s\n", sheet->chip->title,
                describe_frequency(page.arena, sheet->clock.pixel.value));
    for (size_t index = 0; index < sheet->modes.count; index++) {
        write_mode(&page, sheet->modes.items[index]);
    }
    if (sheet->shutters.count > 0) {
        write_plans(&page);
    }
    if (compilation->sheet->roundings.count > 0) {
        write_roundings(&page);
    }
    if (compilation->configuration->slots.count > 0) {
        write_slots(&page);
    }
    write_programs(&page);
}
