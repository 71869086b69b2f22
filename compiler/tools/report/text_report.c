/* The report as text, for a person to read. */
#include "compiler/tools/report/report.h"

#include "compiler/base/utf8.h"
#include "compiler/driver/readings.h"
#include "compiler/front/shutter/plan.h"
#include "compiler/tools/chips/chips.h"

#include <inttypes.h>
#include <string.h>

/* A table in plain text, with each column as wide as its widest cell. */
struct text_table {
    struct arena *arena;
    const char *alignment; /* A letter for each column: 'l' or 'r'. */
    LIST(const char *) cells;
};

/* Takes one cell for each column. */
#define ADD_ROW(columns, ...) add_row(columns, (const char *const[]){__VA_ARGS__})

static void add_row(struct text_table *columns, const char *const *cells) {
    for (size_t column = 0; columns->alignment[column] != '\0'; column++) {
        LIST_PUSH(columns->arena, columns->cells, cells[column]);
    }
}

static void write_columns(struct text *out, const struct text_table *columns, size_t indent) {
    size_t count = strlen(columns->alignment);
    size_t *widths = NEW_ARRAY(columns->arena, size_t, count);
    for (size_t index = 0; index < columns->cells.count; index++) {
        size_t width = text_width(columns->cells.items[index]);
        widths[index % count] = width > widths[index % count] ? width : widths[index % count];
    }
    /* Spaces wait for a cell to follow them, so that no line ends in one. */
    size_t spaces = indent;
    for (size_t index = 0; index < columns->cells.count; index++) {
        const char *cell = columns->cells.items[index];
        size_t padding = widths[index % count] - text_width(cell);
        bool to_right = columns->alignment[index % count] == 'r';
        spaces += to_right ? padding : 0;
        if (*cell != '\0') {
            text_add_repeated(out, ' ', spaces);
            text_add(out, cell);
            spaces = 0;
        }
        spaces += 2 + (to_right ? 0 : padding);
        if (index % count == count - 1) {
            text_add_char(out, '\n');
            spaces = indent;
        }
    }
}

struct text_report {
    struct text *out;
    struct arena *arena;
    const struct compilation *compilation;
    const struct sheet *sheet;
};

static const char *whole(const struct text_report *report, int64_t value) {
    return format_string(report->arena, "%" PRId64, value);
}

static const char *time_of(const struct text_report *report, struct rational pixels) {
    return describe_time(report->arena, report->sheet, pixels);
}

static const char *region_remarks(const struct text_report *report, const struct field *field,
                                  size_t index) {
    const struct region *region = &field->regions.items[index];
    const struct number *gates[] = {&field->gate.at, &field->gate.again};
    struct text text = {.arena = report->arena};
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

static void write_field(const struct text_report *report, const struct field *field) {
    text_format(report->out, "  field %s: %s, %s\n", field->heading.name,
                counted(report->arena, field->length.value, "line"),
                time_of(report, rational_whole(field_duration(field))));
    struct text_table table = {report->arena, "lrrlrrl", {0}};
    ADD_ROW(&table, "region", "start", "lines", "line", "pixels", "duration", "");
    for (size_t index = 0; index < field->regions.count; index++) {
        const struct region *region = &field->regions.items[index];
        struct region_size extent = region_size(field, index);
        ADD_ROW(&table, region->heading.name != NULL ? region->heading.name : "-",
                whole(report, region->start.value), whole(report, extent.lines),
                region->line.target->name, whole(report, extent.line_length),
                time_of(report, extent.pixels), region_remarks(report, field, index));
    }
    write_columns(report->out, &table, 4);
}

/* Both ends are included, as in "0-1039". */
static const char *from_to(const struct text_report *report, int64_t first, int64_t count) {
    return format_string(report->arena, "%" PRId64 "-%" PRId64, first, first + count - 1);
}

static void add_band(const struct text_report *report, struct text_table *table,
                     const struct picture *picture, const struct picture_band *band) {
    const bool has_lines = !report->sheet->implied_field;
    const int64_t rows = (band->lines - 1) * band->row_step + band->rows_per_line;
    struct text remarks = {.arena = report->arena};
    if (band->rows_per_line > 1) {
        text_format(&remarks, ", %" PRId64 " rows to a line", band->rows_per_line);
    }
    if (band->row_step != band->rows_per_line) {
        text_format(&remarks, ", in steps of %" PRId64, band->row_step);
    }
    ADD_ROW(table, has_lines ? picture->mode->fields.items[band->field].target->name : "-",
            has_lines ? from_to(report, band->first_line, band->lines) : "all",
            whole(report, band->first_pixel), whole(report, band->pixels),
            has_lines ? from_to(report, band->first_row, rows) : "-",
            remarks.length > 0 ? text_string(&remarks) + 2 : "");
}

static void write_picture(const struct text_report *report, const struct mode *mode) {
    enum { MAX_BANDS_SHOWN = 16 };
    const struct picture *picture = mode_picture(report->arena, report->sheet, mode);
    const int64_t count = (int64_t)picture->bands.count;
    if (count == 0) {
        text_format(report->out, "  picture: %s\n",
                    picture->geometry.has_columns      ? "no line carries whole rows"
                    : picture->cycle.has_external_hblk ? "unknown, as HBLK comes from outside"
                                                       : "unknown without the sensor's columns");
        return;
    }
    text_format(report->out, "  picture%s:\n",
                rows_are_known(picture) || report->sheet->implied_field ? ""
                : picture->shifts.are_external
                    ? ", if the V clocks shift one row a line from line 0 on"
                    : ", if every row of the sensor is active");
    struct text_table table = {report->arena, "lrrrrl", {0}};
    ADD_ROW(&table, "field", "lines", "first pixel", "pixels", "active rows", "");
    for (int64_t index = 0; index < min(count, MAX_BANDS_SHOWN); index++) {
        add_band(report, &table, picture, &picture->bands.items[index]);
    }
    write_columns(report->out, &table, 4);
    if (count > MAX_BANDS_SHOWN) {
        text_format(report->out, "    and %" PRId64 " more, which --json lists\n",
                    count - MAX_BANDS_SHOWN);
    }
}

static void write_mode(const struct text_report *report, const struct mode *mode) {
    if (report->sheet->implied_field) {
        struct rational length = rational_whole(line_length_at(field_of(mode->fields.items[0]), 0));
        text_format(report->out,
                    "\nMode %s: lines of %" PRId64 " px, %s each, in fields of any length\n",
                    mode->heading.name, length.numerator, time_of(report, length));
        write_picture(report, mode);
        return;
    }
    text_format(report->out, "\nMode %s: %s, period %s (%" PRId64 " px)\n", mode->heading.name,
                describe_frequency(report->arena, mode_rate(report->sheet, mode)),
                time_of(report, rational_whole(mode_duration(mode))), mode_duration(mode));
    struct rational shortest;
    struct rational longest;
    if (exposure_limits(report->arena, report->sheet, mode, &shortest, &longest)) {
        text_format(report->out, "  exposures within a field: %s to %s\n",
                    time_of(report, shortest), time_of(report, longest));
    }
    if (mode->pulses > 0) {
        const int64_t exposure = measure_exposure(outline_mode(report->arena, report->sheet, mode));
        text_format(report->out, "  without a plan: %s, for an exposure of %s\n",
                    counted(report->arena, mode->pulses, "substrate pulse"),
                    time_of(report, rational_whole(exposure)));
    }
    for (size_t index = 0; index < mode->fields.count; index++) {
        write_field(report, field_of(mode->fields.items[index]));
    }
    write_picture(report, mode);
}

static const char *plan_remarks(const struct text_report *report, const struct shutter *shutter) {
    struct text text = {.arena = report->arena};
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

static void write_plans(const struct text_report *report) {
    struct text_table table = {report->arena, "llrrrrl", {0}};
    ADD_ROW(&table, "plan", "mode", "asked", "obtained", "pulses", "held fields", "runs");
    for (size_t index = 0; index < report->sheet->shutters.count; index++) {
        const struct shutter *shutter = report->sheet->shutters.items[index];
        struct exposure_figures exposure =
            exposure_figures(report->compilation, report->sheet, shutter);
        ADD_ROW(&table, shutter->heading.name, shutter->mode.target->name,
                time_of(report, exposure.asked), time_of(report, exposure.obtained),
                whole(report, shutter->schedule.pulses),
                whole(report, shutter->schedule.held_fields), plan_remarks(report, shutter));
    }
    text_add(report->out, "\nExposures\n");
    write_columns(report->out, &table, 2);
}

static void write_roundings(const struct text_report *report, struct roundings roundings) {
    struct text_table table = {report->arena, "llrrr", {0}};
    ADD_ROW(&table, "place", "property", "asked", "obtained", "change");
    for (size_t index = 0; index < roundings.list.count; index++) {
        const struct rounding *rounding = &roundings.list.items[index];
        struct location place =
            sources_locate(report->compilation->diagnostics->sources, rounding->span.start);
        struct rational percent = rounding_percent(rounding);
        struct text where = {.arena = report->arena};
        if (place.source) {
            add_printable(&where, path_name(place.source->path));
            text_format(&where, ":%" PRIu32, place.line);
        }
        ADD_ROW(&table, text_string(&where), rounding->property,
                describe_number(report->arena, rounding->asked, rounding->unit),
                describe_number(report->arena, rounding->obtained, rounding->unit),
                rational_valid(percent) ? format_string(report->arena, "%s%%",
                                                        rational_format(report->arena, percent, 2))
                                        : "");
    }
    text_add(report->out, "\nRounded values\n");
    write_columns(report->out, &table, 2);
}

static void write_slots(const struct text_report *report) {
    const struct configuration *configuration = report->compilation->configuration;
    struct text_table table = {report->arena, "lrlr", {0}};
    for (size_t index = 0; index < configuration->slots.count; index++) {
        const struct slot_use *slots = &configuration->slots.items[index];
        ADD_ROW(&table, slots->name, whole(report, slots->used), "of",
                whole(report, slots->available));
    }
    text_add(report->out, "\nSlots\n");
    write_columns(report->out, &table, 2);
}

static const char *program_waits(const struct text_report *report, struct program_figures figures) {
    struct text text = {.arena = report->arena};
    if (figures.delay_microseconds > 0) {
        text_format(&text, "%" PRId64 " us", figures.delay_microseconds);
    }
    if (figures.fields_waited > 0) {
        text_format(&text, "%s%s", text.length > 0 ? " and " : "",
                    counted(report->arena, figures.fields_waited, "field"));
    }
    return text_string(&text);
}

static void write_programs(const struct text_report *report) {
    const struct programs *programs = report->compilation->programs;
    struct text_table table = {report->arena, "lrrrl", {0}};
    ADD_ROW(&table, "program", "frames", "bytes", "on the wire", "waits");
    for (size_t index = 0; index < programs->list.count; index++) {
        const struct program *program = &programs->list.items[index];
        struct program_figures figures = program_figures(programs->chip, program);
        struct rational microseconds =
            rational_multiply(figures.wire_seconds, rational_whole(1000000));
        ADD_ROW(&table, program_title(report->arena, program), whole(report, figures.transfers),
                whole(report, figures.bits / 8), describe_number(report->arena, microseconds, "us"),
                program_waits(report, figures));
    }
    text_format(
        report->out, "\nPrograms, at a serial clock of %s\n",
        describe_frequency(report->arena, rational_whole(programs->chip->serial.max_clock_hz)));
    write_columns(report->out, &table, 2);
}

static void write_reliances(const struct text_report *report) {
    const struct reliances reliances = find_reliances(report->compilation);
    text_add(
        report->out,
        "\nAssumed readings of the datasheet that these bits depend on, the most harmful first\n");
    for (size_t index = 0; index < reliances.list.count; index++) {
        const struct reliance *reliance = &reliances.list.items[index];
        const struct location place =
            sources_locate(report->compilation->diagnostics->sources, reliance->cause.start);
        describe_assumption(report->out, reliance->assumption,
                            place.source ? format_string(report->arena, "%s:%u",
                                                         path_name(place.source->path), place.line)
                                         : NULL);
    }
}

void write_report(struct text *out, const struct compilation *compilation) {
    const struct sheet *sheet = reported_sheet(compilation);
    struct text_report report = {out, compilation->arena, compilation, sheet};
    text_format(out, "%s, pixel clock %s\n", sheet->chip->title,
                describe_frequency(report.arena, sheet->clock.pixel.value));
    for (size_t index = 0; index < sheet->modes.count; index++) {
        write_mode(&report, sheet->modes.items[index]);
    }
    if (sheet->shutters.count > 0) {
        write_plans(&report);
    }
    const struct roundings roundings = find_roundings(compilation);
    if (roundings.list.count > 0) {
        write_roundings(&report, roundings);
    }
    if (compilation->configuration->slots.count > 0) {
        write_slots(&report);
    }
    write_programs(&report);
    write_reliances(&report);
}
