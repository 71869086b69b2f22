/* The report as JSON. Each key ends in its unit. */
#include "compiler/base/json.h"
#include "compiler/driver/readings.h"
#include "compiler/tools/report/report.h"

/* Decimal places: times are given to a picosecond, and other numbers to a millionth. */
enum { SECOND_PLACES = 12, PLACES = 6 };

struct json_report {
    struct json json;
    struct arena *arena;
    const struct compilation *compilation;
    const struct sheet *sheet;
};

/* Writes NAME_pixels and NAME_seconds. */
static void write_time(struct json_report *report, const char *name, struct rational pixels) {
    json_add_number(&report->json, format_string(report->arena, "%s_pixels", name), pixels, PLACES);
    json_add_number(&report->json, format_string(report->arena, "%s_seconds", name),
                    pixels_to_seconds(report->sheet, pixels), SECOND_PLACES);
}

static void write_region(struct json_report *report, const struct field *field, size_t index) {
    struct json *json = &report->json;
    const struct region *region = &field->regions.items[index];
    struct region_size extent = region_size(field, index);
    json_open(json, NULL, '{');
    json_add_string(json, "name", region->heading.name);
    json_add_integer(json, "start", region->start.value);
    json_add_integer(json, "lines", extent.lines);
    json_add_string(json, "line", region->line.target->name);
    json_add_integer(json, "line_pixels", extent.line_length);
    json_add_boolean(json, "sweep", region->sweep.value != 0);
    write_time(report, "duration", extent.pixels);
    json_close(json, '}');
}

static void write_field(struct json_report *report, const struct field *field) {
    struct json *json = &report->json;
    json_open(json, NULL, '{');
    json_add_string(json, "name", field->heading.name);
    json_add_integer(json, "lines", field->length.value);
    json_add_integer(json, "last_line_pixels", field->last_line.value);
    write_time(report, "duration", rational_whole(field_duration(field)));
    json_open(json, "regions", '[');
    for (size_t index = 0; index < field->regions.count; index++) {
        write_region(report, field, index);
    }
    json_close(json, ']');
    json_close(json, '}');
}

static void write_picture(struct json_report *report, const struct mode *mode) {
    struct json *json = &report->json;
    const struct picture *picture = mode_picture(report->arena, report->sheet, mode);
    json_open(json, "picture", '[');
    for (size_t index = 0; index < picture->bands.count; index++) {
        const struct picture_band *band = &picture->bands.items[index];
        json_open(json, NULL, '{');
        json_add_integer(json, "field", (int64_t)band->field);
        json_add_integer(json, "first_line", band->first_line);
        json_add_integer(json, "lines", band->lines);
        json_add_integer(json, "first_pixel", band->first_pixel);
        json_add_integer(json, "pixels", band->pixels);
        json_add_integer(json, "first_row", band->first_row);
        json_add_integer(json, "row_step", band->row_step);
        json_add_integer(json, "rows_per_line", band->rows_per_line);
        json_close(json, '}');
    }
    json_close(json, ']');
    json_add_boolean(json, "rows_known", rows_are_known(picture));
}

static void write_mode(struct json_report *report, const struct mode *mode) {
    struct json *json = &report->json;
    json_open(json, NULL, '{');
    json_add_string(json, "name", mode->heading.name);
    /* A sheet that gives no field says nothing of how long one is. */
    bool has_period = !report->sheet->implied_field;
    struct rational unknown = {0};
    json_add_number(json, "rate_hz", has_period ? mode_rate(report->sheet, mode) : unknown, PLACES);
    write_time(report, "period", has_period ? rational_whole(mode_duration(mode)) : unknown);
    struct rational shortest = unknown;
    struct rational longest = unknown;
    exposure_limits(report->arena, report->sheet, mode, &shortest, &longest);
    write_time(report, "shortest_exposure", shortest);
    write_time(report, "longest_exposure", longest);
    if (mode->pulses > 0) {
        json_add_integer(json, "substrate_pulses", mode->pulses);
    }
    write_picture(report, mode);
    json_open(json, "fields", '[');
    for (size_t index = 0; has_period && index < mode->fields.count; index++) {
        write_field(report, field_of(mode->fields.items[index]));
    }
    json_close(json, ']');
    json_close(json, '}');
}

static void write_plan(struct json_report *report, const struct shutter *shutter) {
    struct json *json = &report->json;
    const struct heading *readout = shutter->readout.target;
    struct exposure_figures exposure =
        exposure_figures(report->compilation, report->sheet, shutter);
    json_open(json, NULL, '{');
    json_add_string(json, "name", shutter->heading.name);
    json_add_string(json, "mode", shutter->mode.target->name);
    json_add_string(json, "readout", readout != NULL ? readout->name : NULL);
    write_time(report, "asked", exposure.asked);
    write_time(report, "obtained", exposure.obtained);
    json_add_integer(json, "pulses", shutter->schedule.pulses);
    json_add_boolean(json, "extra_pulse", shutter->schedule.extra.count > 0);
    json_add_integer(json, "held_fields", shutter->schedule.held_fields);
    json_add_boolean(json, "triggered", shutter->schedule.triggered);
    json_add_boolean(json, "mechanical", shutter->mechanical.value != 0);
    json_close(json, '}');
}

static void write_rounding(struct json_report *report, const struct rounding *rounding) {
    struct json *json = &report->json;
    struct location place =
        sources_locate(report->compilation->diagnostics->sources, rounding->span.start);
    json_open(json, NULL, '{');
    json_add_string(json, "file", place.source != NULL ? path_name(place.source->path) : NULL);
    json_add_integer(json, "line", place.line);
    json_add_string(json, "property", rounding->property);
    json_add_string(json, "unit", rounding->unit);
    json_add_number(json, "asked", rounding->asked, PLACES);
    json_add_number(json, "obtained", rounding->obtained, PLACES);
    json_add_number(json, "change_percent", rounding_percent(rounding), PLACES);
    json_close(json, '}');
}

static void write_slots(struct json *json, const struct slot_use *slots) {
    json_open(json, NULL, '{');
    json_add_string(json, "name", slots->name);
    json_add_integer(json, "used", slots->used);
    json_add_integer(json, "available", slots->available);
    json_close(json, '}');
}

static void write_program(struct json_report *report, const struct program *program) {
    struct json *json = &report->json;
    struct program_figures figures = program_figures(report->sheet->chip, program);
    json_open(json, NULL, '{');
    json_add_string(json, "name", program_title(report->arena, program));
    json_add_integer(json, "frames", figures.transfers);
    json_add_integer(json, "bytes", figures.bits / 8);
    json_add_integer(json, "bits", figures.bits);
    json_add_number(json, "wire_seconds", figures.wire_seconds, SECOND_PLACES);
    json_add_number(json, "delay_seconds", rational_make(figures.delay_microseconds, 1000000),
                    PLACES);
    json_add_integer(json, "fields_waited", figures.fields_waited);
    json_close(json, '}');
}

static void write_reliance(struct json_report *report, const struct reliance *reliance) {
    struct json *json = &report->json;
    const struct assumption *assumption = reliance->assumption;
    const char *readings[] = {assumption->reading, assumption->otherwise.reading};
    const struct location place =
        sources_locate(report->compilation->diagnostics->sources, reliance->cause.start);
    json_open(json, NULL, '{');
    json_add_string(json, "name", assumption->name);
    json_add_string(json, "subject", assumption->subject);
    json_add_string(json, "risk", risk_words[assumption->risk]);
    json_add_string(json, "reading", readings[assumption->turned_over]);
    json_add_string(json, "alternative", readings[!assumption->turned_over]);
    json_add_boolean(json, "turned_over", assumption->turned_over);
    json_add_string(json, "evidence", assumption->evidence[0] ? assumption->evidence : NULL);
    json_add_string(json, "bench", assumption->bench);
    json_add_string(json, "file", place.source ? path_name(place.source->path) : NULL);
    json_add_number(json, "line", place.source ? rational_whole(place.line) : (struct rational){0},
                    0);
    json_close(json, '}');
}

void write_json_report(struct text *out, const struct compilation *compilation) {
    const struct sheet *sheet = reported_sheet(compilation);
    struct json_report report = {{.out = out}, compilation->arena, compilation, sheet};
    struct json *json = &report.json;
    json_open(json, NULL, '{');
    json_add_string(json, "chip", sheet->chip->name);
    json_add_number(json, "pixel_clock_hz", sheet->clock.pixel.value, PLACES);
    json_add_integer(json, "serial_clock_hz", sheet->chip->serial.max_clock_hz);
    json_open(json, "modes", '[');
    for (size_t index = 0; index < sheet->modes.count; index++) {
        write_mode(&report, sheet->modes.items[index]);
    }
    json_close(json, ']');
    json_open(json, "shutters", '[');
    for (size_t index = 0; index < sheet->shutters.count; index++) {
        write_plan(&report, sheet->shutters.items[index]);
    }
    json_close(json, ']');
    const struct roundings roundings = find_roundings(compilation);
    json_open(json, "roundings", '[');
    for (size_t index = 0; index < roundings.list.count; index++) {
        write_rounding(&report, &roundings.list.items[index]);
    }
    json_close(json, ']');
    json_open(json, "slots", '[');
    for (size_t index = 0; index < compilation->configuration->slots.count; index++) {
        write_slots(json, &compilation->configuration->slots.items[index]);
    }
    json_close(json, ']');
    json_open(json, "programs", '[');
    for (size_t index = 0; index < compilation->programs->list.count; index++) {
        write_program(&report, &compilation->programs->list.items[index]);
    }
    json_close(json, ']');
    const struct reliances reliances = find_reliances(compilation);
    json_open(json, "assumptions", '[');
    for (size_t index = 0; index < reliances.list.count; index++) {
        write_reliance(&report, &reliances.list.items[index]);
    }
    json_close(json, ']');
    json_close(json, '}');
}
