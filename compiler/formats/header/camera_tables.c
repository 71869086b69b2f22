/* The tables that the camera's calls read, as runtime/tables.h declares them. The runtime searches
 * them as compiler/front/shutter searches the sheet, and comes to the same schedules. */
#include "compiler/formats/header/writer.h"

#include "compiler/codegen/change.h"
#include "compiler/front/shutter/search.h"
#include "runtime/tables.h"

__extension__ typedef __int128 wide;

/* The runtime doubles a period, and the terms of the clock, in 32 bits. */
#define MAX_RUNTIME_TERM (INT64_C(1) << 30)

enum { STEP_NUMBER_BITS = 20 };

/* ---- Templates ---- */

#define OPERAND(name) [name] = #name
static const char *const operand_names[CCDT_OPERANDS] = {
    OPERAND(CCDT_OPERAND_COUNT),           OPERAND(CCDT_OPERAND_HELD_FIELDS),
    OPERAND(CCDT_OPERAND_HELD_US),         OPERAND(CCDT_OPERAND_EXTRA_START),
    OPERAND(CCDT_OPERAND_EXTRA_END),       OPERAND(CCDT_OPERAND_CLOSE_FIELD),
    OPERAND(CCDT_OPERAND_CLOSE_LINE),      OPERAND(CCDT_OPERAND_CLOSE_PIXEL),
    OPERAND(CCDT_OPERAND_STROBE_ON_FIELD), OPERAND(CCDT_OPERAND_STROBE_ON_LINE),
    OPERAND(CCDT_OPERAND_STROBE_ON_PIXEL), OPERAND(CCDT_OPERAND_STROBE_OFF_FIELD),
    OPERAND(CCDT_OPERAND_STROBE_OFF_LINE), OPERAND(CCDT_OPERAND_STROBE_OFF_PIXEL)};

/* The members of a struct ccdt_template; all zero for none. */
struct template_tables {
    const char *program;
    const char *patches;
    size_t program_size;
    size_t patch_count;
};

static void begin_patch(struct text *text, const struct patch *patch, unsigned shift) {
    begin_c_item(text);
    add_c_number(text, "addend", patch->addend);
    add_c_member(text, "operand", operand_names[patch->operand]);
    add_c_number(text, "shift", shift);
    begin_c_member(text, "bits");
}

static void end_patch(struct text *text) {
    end_c_braces(text);
    end_c_braces(text);
}

/* A step's own number has its top bit first, whatever the port's bit order. */
static void add_number_patch(struct text *text, const struct patch *patch, unsigned shift,
                             size_t step_end) {
    begin_patch(text, patch, shift);
    add_c_number(text, "low_bit", (int64_t)step_end * 8 - 1);
    add_c_number(text, "next_bit", -1);
    add_c_number(text, "width", STEP_NUMBER_BITS);
    add_c_number(text, "reversal", 7);
    end_patch(text);
}

/* For a template whose program has been defined. */
static struct template_tables add_patches(struct header_writer *header, const char *subject,
                                          const struct template *template, size_t room) {
    struct text *text = header->text;
    const struct program *program = &template->program;
    struct template_tables tables = {table_name(header, "program", subject),
                                     table_name(header, "patches", subject), c_table_size(program),
                                     template->patches.count};
    if (tables.program_size > room) {
        header->obstacle = format_string(
            header->arena, "the program for %s takes %zu bytes, but the runtime has room for %zu",
            subject, tables.program_size, room);
    }
    begin_c_array(text, "struct ccdt_patch", tables.patches);
    for (size_t index = 0; index < template->patches.count; index++) {
        const struct patch *patch = &template->patches.items[index];
        const enum step_kind kind = program->steps.items[patch->step].kind;
        const size_t end = c_table_offset(program, patch->step + 1);
        if (kind == STEP_TRANSFER) {
            begin_patch(text, patch, patch->shift);
            add_bits_members(header, program, patch->step, patch->first_bit, patch->width);
            end_patch(text);
        } else {
            add_number_patch(text, patch, 0, end);
        }
        if (kind == STEP_DELAY) {
            add_number_patch(text, patch, STEP_NUMBER_BITS, end - IMAGE_STEP_SIZE);
            tables.patch_count++;
        }
    }
    end_c_definition(text);
    return tables;
}

static struct template_tables add_template(struct header_writer *header, const char *subject,
                                           const struct template *template, size_t room) {
    add_c_table(header->text, header->emission, table_name(header, "program", subject),
                &template->program);
    return add_patches(header, subject, template, room);
}

static void add_template_members(struct text *text, const struct template_tables *tables) {
    add_c_member(text, "program", tables->program);
    add_c_member(text, "patches", tables->patches);
    add_c_number(text, "program_size", (int64_t)tables->program_size);
    add_c_number(text, "patch_count", (int64_t)tables->patch_count);
    end_c_braces(text);
}

/* ---- Runs of lines ---- */

struct run_of_lines {
    int64_t count;
    int64_t pixels;
    bool grows;
};

struct runs_of_lines {
    LIST(struct run_of_lines) list;
    size_t first; /* Of those that are being gathered, which do not join earlier ones. */
};

static void gather_run(struct arena *arena, struct runs_of_lines *runs, struct run_of_lines run) {
    struct run_of_lines *last =
        runs->list.count > runs->first ? &runs->list.items[runs->list.count - 1] : NULL;
    if (last && last->pixels == run.pixels && !(last->grows && run.grows)) {
        last->count += run.count;
        last->grows |= run.grows;
    } else if (run.count > 0 || run.grows) {
        LIST_PUSH(arena, runs->list, run);
    }
}

/* The length of the lines that a longer period adds to a field. */
static int64_t added_line(const struct field *field) {
    return line_of(field->regions.items[field->regions.count - 1].line)->length.value;
}

/* A field's lines from `first` to before `end`. Lines are added before its last one. */
static void gather_lines(struct arena *arena, struct runs_of_lines *runs, const struct field *field,
                         int64_t first, int64_t end, bool grows) {
    const int64_t last_line = field->length.value - 1;
    for (size_t index = 0; index < field->regions.count; index++) {
        const struct region *region = &field->regions.items[index];
        const int64_t region_end = region->start.value + region_line_count(field, index);
        const int64_t count =
            min(min(end, last_line), region_end) - max(first, region->start.value);
        gather_run(
            arena, runs,
            (struct run_of_lines){max(count, 0), line_of(region->line)->length.value, false});
    }
    if (end > last_line) {
        gather_run(arena, runs, (struct run_of_lines){0, added_line(field), grows});
        gather_run(arena, runs,
                   (struct run_of_lines){first <= last_line, field->last_line.value, false});
    }
}

/* Gives the array's name, or NULL if it would be empty. */
static const char *add_runs(const struct header_writer *header, const char *subject,
                            const struct runs_of_lines *runs) {
    struct text *text = header->text;
    if (runs->list.count == 0) {
        return NULL;
    }
    const char *name = table_name(header, "lines", subject);
    begin_c_array(text, "struct ccdt_lines", name);
    for (size_t index = 0; index < runs->list.count; index++) {
        const struct run_of_lines *run = &runs->list.items[index];
        begin_c_item(text);
        add_c_number(text, "count", run->count);
        add_c_number(text, "pixels", run->pixels);
        add_c_number(text, "last_pixel",
                     max(last_substrate_pixel(header->emission->sheet->chip, run->pixels), 0));
        add_c_number(text, "grows", run->grows);
        end_c_braces(text);
    }
    end_c_definition(text);
    return name;
}

static void add_runs_member(const struct header_writer *header, const char *runs, size_t first) {
    add_c_member(header->text, "runs",
                 runs && first > 0 ? format_string(header->arena, "%s + %zu", runs, first) : runs);
}

/* ---- Modes ---- */

struct mode_tables {
    const struct mode *mode;
    const char *subject;
    struct template_tables set_pulses;
    struct template_tables set_lines;
    const char *intervals;
    size_t interval_count;
    int64_t gate_to_gate; /* The first interval. */
    const char *bands;
    int64_t most_added_lines;
    bool stops_pulses;
};

/* Where an exposure begins in its line: at the end of the later of the mode's substrate pulses. */
static int64_t pulse_end(const struct mode *mode) {
    const struct waveform *own = &mode->substrate.pulse;
    const struct waveform *extra = &mode->extra;
    return max(own->count > 0 ? own->toggles[own->count - 1].at : 0,
               extra->count > 0 ? extra->toggles[extra->count - 1].at : 0);
}

/* The pixels gained if each field of a mode's cycle, from `first` to before `end`, gets one more
 * line. */
static int64_t growth_of(const struct mode *mode, int64_t first, int64_t end) {
    const struct field_sequence sequence = {.mode = mode};
    int64_t growth = 0;
    for (int64_t index = first; index < end; index++) {
        growth += added_line(sequence_at(&sequence, index).field);
    }
    return growth;
}

/* While a period changes, a count of pulses may meet a field that it was not made for, and run on
 * into any line; just after a change of mode, even into another mode's. */
static bool pulse_fits_every_line(const struct sheet *sheet, const struct mode *mode) {
    int64_t shortest = INT64_MAX;
    for (size_t index = 0; index < sheet->modes.count; index++) {
        const struct reference_list *fields = &sheet->modes.items[index]->fields;
        for (size_t place = 0; place < fields->count; place++) {
            const struct field *field = field_of(fields->items[place]);
            shortest = min(shortest, field->last_line.value);
            for (size_t region = 0; region < field->regions.count; region++) {
                shortest = min(shortest, line_of(field->regions.items[region].line)->length.value);
            }
        }
    }
    return pulse_end(mode) <= last_substrate_pixel(sheet->chip, shortest);
}

static void add_intervals(const struct header_writer *header, struct mode_tables *tables) {
    struct arena *arena = header->arena;
    struct text *text = header->text;
    const struct gate_cycle cycle = cycle_of(arena, header->emission->sheet->chip, tables->mode);
    const struct field_sequence sequence = {.mode = tables->mode};
    const size_t count = cycle.intervals.count;
    if (count == 0) {
        return;
    }
    /* Each interval's first run, and the fields whose gate pulses part the intervals. */
    size_t *firsts = NEW_ARRAY(arena, size_t, count + 1);
    int64_t *gated = NEW_ARRAY(arena, int64_t, count + 1);
    struct runs_of_lines runs = {0};
    gated[0] = next_gated_field(&sequence, 0, INT64_MAX);
    for (size_t index = 0; index < count; index++) {
        const int64_t pulsed = cycle.intervals.items[index].field;
        gated[index + 1] = next_gated_field(&sequence, gated[index] + 1, INT64_MAX);
        for (int64_t place = pulsed; place <= gated[index + 1]; place++) {
            const struct field *field = sequence_at(&sequence, place).field;
            const struct gate_lines gates = gate_lines_of(field);
            gather_lines(arena, &runs, field, place == pulsed ? gates.last + 1 : 0,
                         place == pulsed ? field->length.value : gates.first,
                         tables->most_added_lines > 0);
        }
        runs.first = firsts[index + 1] = runs.list.count;
    }
    const char *runs_name = add_runs(header, tables->subject, &runs);

    tables->intervals = table_name(header, "intervals", tables->subject);
    tables->interval_count = count;
    tables->gate_to_gate = plain_choice(&cycle.intervals.items[0], 0).exposure;
    begin_c_array(text, "struct ccdt_interval", tables->intervals);
    for (size_t index = 0; index < count; index++) {
        const struct gate_interval *interval = &cycle.intervals.items[index];
        begin_c_item(text);
        add_runs_member(header, runs_name, firsts[index]);
        add_c_number(text, "pixels", interval->end - interval->cleared);
        add_c_number(text, "growth", growth_of(tables->mode, gated[index], gated[index + 1]));
        add_c_number(text, "run_count", (int64_t)(firsts[index + 1] - firsts[index]));
        add_c_number(text, "gate_end", gate_pulse_end(sequence_at(&sequence, gated[index + 1])));
        end_c_braces(text);
    }
    end_c_definition(text);
}

/* A picture with no bands still has one, of zeros, for the camera to copy. */
static const char *add_band_table(const struct header_writer *header, const char *subject,
                                  const struct picture *picture) {
    struct text *text = header->text;
    const char *name = table_name(header, "bands", subject);
    const bool any = picture->bands.count > 0;
    const int64_t delay = chip_count(header->emission->sheet->chip, "pipeline_delay_pixels");
    begin_c_array(text, "struct ccdt_band", name);
    for (size_t index = 0; index < picture->bands.count + !any; index++) {
        const struct picture_band band =
            any ? picture->bands.items[index] : (struct picture_band){0};
        begin_c_item(text);
        add_c_number(text, "field", (int64_t)band.field);
        add_c_number(text, "first_line", band.first_line);
        add_c_number(text, "lines", band.lines);
        add_c_number(text, "first_pixel", band.first_pixel);
        add_c_number(text, "pixels", band.pixels);
        add_c_number(text, "first_row", band.first_row);
        add_c_number(text, "row_step", band.row_step);
        add_c_number(text, "rows_per_line", band.rows_per_line);
        add_c_number(text, "pipeline_delay", any ? delay : 0);
        end_c_braces(text);
    }
    end_c_definition(text);
    return name;
}

static struct mode_tables add_mode_tables(struct header_writer *header, size_t index) {
    struct arena *arena = header->arena;
    const struct sheet *sheet = header->emission->sheet;
    const struct mode *mode = sheet->modes.items[index];
    const char *name = mode->heading.name;
    struct mode_tables tables = {.mode = mode,
                                 .subject = format_string(arena, "mode_%s", name),
                                 .most_added_lines = most_added_lines(&header->built, index)};
    text_add_char(header->text, '\n');
    if (header->exposures[index].list.count > 0) {
        const struct template template =
            template_of_setter(arena, &header->emission->programs->exposure.items[index]);
        tables.set_pulses = add_patches(header, format_string(arena, "exposure_%s", name),
                                        &template, CCDT_SETTER_SIZE);
        tables.stops_pulses = !pulse_fits_every_line(sheet, mode);
    }
    if (tables.most_added_lines > 0) {
        /* A count of 0 waits for a VD or a gate, and the pulses that began before it for the next
         * gate. */
        const int64_t idle_fields = tables.stops_pulses ? (int64_t)mode->fields.count + 1 : 0;
        const struct template template = period_template(arena, &header->built, index, idle_fields);
        tables.set_lines = add_template(header, format_string(arena, "period_%s", name), &template,
                                        CCDT_SETTER_SIZE);
    }
    add_intervals(header, &tables);
    tables.bands = add_band_table(header, tables.subject, header->pictures[index]);
    return tables;
}

static void add_mode_item(const struct header_writer *header, size_t index,
                          const struct mode_tables *tables) {
    struct text *text = header->text;
    const struct sheet *sheet = header->emission->sheet;
    const struct mode *mode = tables->mode;
    const struct program program = {.kind = PROGRAM_MODE, .name = mode->heading.name};
    const bool has_period = !sheet->implied_field && mode_duration(mode) <= UINT32_MAX;
    int64_t shortest_request = 0;
    int64_t excess = 0;
    if (tables->set_pulses.program) {
        const struct exposure_table table = mode_exposures(header->arena, sheet, mode);
        const struct rational two = rational_whole(2);
        shortest_request = rational_ceiling(rational_multiply(table.shortest, two));
        excess = rational_floor(rational_multiply(table.longest, two)) - 2 * tables->gate_to_gate;
    }
    begin_c_item(text);
    add_c_number(text, "interval_count", (int64_t)tables->interval_count);
    add_c_number(text, "band_count", (int64_t)header->pictures[index]->bands.count);
    add_c_number(text, "most_added_lines", tables->most_added_lines);
    add_c_number(text, "longest_line", tables->intervals ? longest_line(mode) : 0);
    add_c_number(text, "suppressed_lines", mode->substrate.suppress.value);
    add_c_number(text, "pulse_end", pulse_end(mode));
    add_c_number(text, "most_pulses", chip_count(sheet->chip, "max_substrate_pulses"));
    add_c_number(text, "own_pulses", mode->pulses);
    add_c_number(text, "stops_pulses", tables->stops_pulses);
    add_c_member(text, "program", program_array_name(header, &program));
    begin_c_member(text, "set_pulses");
    add_template_members(text, &tables->set_pulses);
    begin_c_member(text, "set_lines");
    add_template_members(text, &tables->set_lines);
    add_c_member(text, "intervals", tables->intervals);
    add_c_member(text, "bands", tables->bands);
    add_c_number(text, "period", has_period ? mode_duration(mode) : 0);
    add_c_number(text, "growth", growth_of(mode, 0, (int64_t)mode->fields.count));
    add_c_number(text, "shortest_request", shortest_request);
    add_c_number(text, "excess", excess);
    end_c_braces(text);
}

static const char *add_modes(struct header_writer *header) {
    const size_t count = header->emission->sheet->modes.count;
    const char *name = format_string(header->arena, "%s_modes", header->prefix);
    struct mode_tables *tables = NEW_ARRAY(header->arena, struct mode_tables, count);
    for (size_t index = 0; index < count; index++) {
        tables[index] = add_mode_tables(header, index);
    }
    text_add_char(header->text, '\n');
    begin_c_array(header->text, "struct ccdt_mode", name);
    for (size_t index = 0; index < count; index++) {
        add_mode_item(header, index, &tables[index]);
    }
    end_c_definition(header->text);
    return name;
}

/* ---- Plans ---- */

struct plan_tables {
    const char *fields;
    const char *templates; /* NULL if it cannot take a single picture. */
    bool triggered;
};

static const char *add_fields(const struct header_writer *header, const char *subject,
                              const struct shutter *plan) {
    struct text *text = header->text;
    const int64_t cycle = (int64_t)mode_of(plan->mode)->fields.count;
    const struct field_sequence sequence = sequence_of(plan, cycle - 1);
    const size_t count = (size_t)(sequence.readout ? sequence_end(&sequence) : cycle);
    size_t *firsts = NEW_ARRAY(header->arena, size_t, count + 1);
    struct runs_of_lines runs = {0};
    for (size_t index = 0; index < count; index++) {
        const struct field *field = sequence_at(&sequence, (int64_t)index).field;
        gather_lines(header->arena, &runs, field, 0, field->length.value, false);
        runs.first = firsts[index + 1] = runs.list.count;
    }
    const char *runs_name = add_runs(header, subject, &runs);

    const char *name = table_name(header, "fields", subject);
    begin_c_array(text, "struct ccdt_field", name);
    for (size_t index = 0; index < count; index++) {
        const struct sequence_entry entry = sequence_at(&sequence, (int64_t)index);
        const int64_t gate_line = gate_lines_of(entry.field).first;
        const int64_t gate_end = gate_pulse_end(entry);
        begin_c_item(text);
        add_runs_member(header, runs_name, firsts[index]);
        add_c_number(text, "pixels", field_duration(entry.field));
        add_c_number(text, "gate_end",
                     gate_end < 0 ? 0 : line_start_at(entry.field, gate_line) + gate_end);
        add_c_number(text, "run_count", (int64_t)(firsts[index + 1] - firsts[index]));
        add_c_number(text, "lines", entry.field->length.value);
        add_c_number(text, "gate_line", gate_line);
        end_c_braces(text);
    }
    end_c_definition(text);
    return name;
}

static struct plan_tables add_plan_tables(struct header_writer *header, size_t index,
                                          const struct plan_templates *templates) {
    struct arena *arena = header->arena;
    const char *name = header->built.written->shutters.items[index]->heading.name;
    const char *subject = format_string(arena, "plan_%s", name);
    const size_t count = templates->list.count;
    if (count == 0) {
        return (struct plan_tables){0};
    }
    text_add_char(header->text, '\n');
    struct template_tables *tables = NEW_ARRAY(arena, struct template_tables, count);
    for (size_t place = 0; place < count; place++) {
        size_t twin = 0;
        while (templates->list.items[twin] != templates->list.items[place]) {
            twin++;
        }
        tables[place] = twin < place || !templates->list.items[place]
                            ? tables[twin]
                            : add_template(header, format_string(arena, "plan%zu_%s", place, name),
                                           templates->list.items[place], CCDT_PLAN_SIZE);
    }
    const char *templates_name = table_name(header, "templates", subject);
    begin_c_array(header->text, "struct ccdt_template", templates_name);
    for (size_t place = 0; place < count; place++) {
        begin_c_item(header->text);
        add_template_members(header->text, &tables[place]);
    }
    end_c_definition(header->text);
    return (struct plan_tables){
        add_fields(header, subject, header->emission->sheet->shutters.items[index]), templates_name,
        templates->triggered};
}

/* Without a trigger, an exposure must lie within the cycle. With one, the time of its held fields
 * must fit in 32 bits of microseconds, as must what is obtained. */
static int64_t longest_take(const struct header_writer *header, const struct shutter *plan,
                            const struct plan_tables *tables) {
    const struct sheet *sheet = header->emission->sheet;
    const struct mode *mode = mode_of(plan->mode);
    if (!tables->templates) {
        return 0;
    }
    if (tables->triggered) {
        return max(UINT32_MAX - pixels_to_microseconds(sheet, 3 * mode_duration(mode)), 0);
    }
    const struct ramps *ramps = &header->exposures[mode_number(sheet, mode)];
    return ramps->list.count > 0 ? ramps->list.items[ramps->list.count - 1].last : 0;
}

/* The plan as written has the strobe's times before they were rounded, and `precise` even where
 * the sheet's own exposure has no use for it. */
static void add_plan_item(const struct header_writer *header, size_t index,
                          const struct plan_tables *tables) {
    struct text *text = header->text;
    const struct sheet *sheet = header->emission->sheet;
    const struct shutter *written = header->built.written->shutters.items[index];
    const struct shutter *plan = sheet->shutters.items[index];
    const struct mode *mode = mode_of(plan->mode);
    const struct mode *readout = mode_of(plan->readout);
    const struct field_sequence sequence = sequence_of(plan, 0);
    const struct sequence_entry first = sequence_at(&sequence, 0);
    const int64_t gate_line = gate_lines_of(first.field).last;
    const struct waveform *pulse = &mode->substrate.pulse;
    const struct position open = {0, written->reopen_line.value, written->reopen_pixel.value};
    const bool is_full_frame = sheet->sensor.kind.value == SENSOR_FULL_FRAME;
    const bool has_strobe = written->strobe.count > 0;
    begin_c_item(text);
    add_c_member(text, "fields", tables->fields);
    add_c_member(text, "templates", tables->templates);
    add_c_number(text, "strobe_on", has_strobe ? written->strobe.toggles[0].at : 0);
    add_c_number(text, "strobe_off", has_strobe ? written->strobe.toggles[1].at : 0);
    add_c_number(text, "shutter_delay", sheet->board.mshut_delay.value);
    add_c_number(text, "longest_us", longest_take(header, plan, tables));
    add_c_number(text, "cycle_pixels", mode_duration(mode));
    add_c_number(text, "cleared",
                 is_full_frame
                     ? line_start_at(first.field, open.line) + open.pixel
                     : line_start_at(first.field, gate_line) + max(gate_pulse_end(first), 0));
    add_c_number(text, "mode", (int64_t)mode_number(sheet, mode));
    add_c_number(text, "cycle_fields", (int64_t)mode->fields.count);
    add_c_number(text, "readout_fields", readout ? (int64_t)readout->fields.count : 0);
    add_c_number(text, "most_held_fields",
                 tables->triggered ? chip_count(sheet->chip, "max_held_fields") : 0);
    add_c_number(text, "longest_line", longest_line(mode));
    add_c_number(text, "first_pulse_line", gate_line + 1 + mode->substrate.suppress.value);
    add_c_number(text, "pulse_start", pulse->count > 0 ? pulse->toggles[0].at : 0);
    add_c_number(text, "pulse_end", pulse_end(mode));
    add_c_number(text, "most_pulses", chip_count(sheet->chip, "max_substrate_pulses"));
    add_c_number(text, "no_extra", unused_extra_position(sheet->chip));
    add_c_number(text, "last_switch_pixel", chip_count(sheet->chip, "max_moment_pixel"));
    add_c_number(text, "vsub_line",
                 plan->vsub.value == VSUB_FROM_EXPOSURE ? plan->vsub_line.value : 0);
    add_c_number(text, "mechanical", plan->mechanical.value != 0);
    add_c_number(text, "full_frame", is_full_frame);
    add_c_number(text, "precise", has_extra_pulse(written));
    end_c_braces(text);
}

static const char *add_plan_array(struct header_writer *header) {
    const size_t count = header->built.written->shutters.count;
    if (count == 0) {
        return NULL;
    }
    const char *name = format_string(header->arena, "%s_plans", header->prefix);
    const struct plan_templates *templates = plan_templates(header->arena, &header->built);
    struct plan_tables *tables = NEW_ARRAY(header->arena, struct plan_tables, count);
    for (size_t index = 0; index < count; index++) {
        tables[index] = add_plan_tables(header, index, &templates[index]);
    }
    text_add_char(header->text, '\n');
    begin_c_array(header->text, "struct ccdt_plan", name);
    for (size_t index = 0; index < count; index++) {
        add_plan_item(header, index, &tables[index]);
    }
    end_c_definition(header->text);
    return name;
}

/* ---- The timing ---- */

/* Pixels in a microsecond. A fraction whose terms are too large is replaced by the nearest below
 * it, from its continued fraction, so that times still round down to the same pixels. */
static struct rational pixels_in_microsecond(struct rational clock) {
    wide dividend = clock.numerator;
    wide divisor = (wide)clock.denominator * 1000000;
    struct rational before = {0, 1};
    struct rational last = {1, 0};
    for (bool comes_below = true; divisor != 0; comes_below = !comes_below) {
        const wide term = dividend / divisor;
        const wide remainder = dividend % divisor;
        const int64_t room =
            min((MAX_RUNTIME_TERM - before.numerator) / max(last.numerator, 1),
                (MAX_RUNTIME_TERM - before.denominator) / max(last.denominator, 1));
        const int64_t taken = term > room ? room : (int64_t)term;
        const struct rational next = {before.numerator + taken * last.numerator,
                                      before.denominator + taken * last.denominator};
        if (term > room) {
            return comes_below ? next : last;
        }
        before = last;
        last = next;
        dividend = divisor;
        divisor = remainder;
    }
    return last;
}

static struct template_tables add_level_tables(struct header_writer *header, const char *name,
                                               const struct setter *setter,
                                               const struct ramps *ramps) {
    if (ramps->list.count == 0) {
        return (struct template_tables){0};
    }
    const struct template template = template_of_setter(header->arena, setter);
    return add_patches(header, name, &template, CCDT_SETTER_SIZE);
}

static void add_level_member(const struct header_writer *header, const char *name,
                             const struct template_tables *tables, const struct ramps *ramps) {
    struct text *text = header->text;
    begin_c_member(text, name);
    begin_c_member(text, "set_code");
    add_template_members(text, tables);
    add_c_member(text, "ramps", tables->program ? table_name(header, "ramps", name) : NULL);
    add_c_number(text, "ramp_count", (int64_t)ramps->list.count);
    end_c_braces(text);
}

void add_camera_tables(struct header_writer *header) {
    static const char *const members[] = {
        [PROGRAM_INIT] = "init", [PROGRAM_STANDBY] = "standby", [PROGRAM_WAKE] = "wake"};
    struct text *text = header->text;
    const struct programs *programs = header->emission->programs;
    const struct rational clock = pixels_in_microsecond(programs->pixel_clock);
    text_add(text, "\n/* ---- The camera's tables, for ccdt_start ---- */\n");
    text_add_char(text, '\n');
    const struct template_tables gain =
        add_level_tables(header, "gain", &programs->gain, &header->gain);
    const struct template_tables black_level =
        add_level_tables(header, "black_level", &programs->black_level, &header->black_level);
    const char *modes = add_modes(header);
    const char *plans = add_plan_array(header);
    text_add_char(text, '\n');
    begin_c_structure(text, "struct ccdt_timing",
                      format_string(header->arena, "%s_timing", header->prefix));
    for (enum program_kind kind = 0; kind < COUNT_OF(members); kind++) {
        add_c_member(text, members[kind],
                     program_array_name(header, &(struct program){.kind = kind}));
    }
    add_c_member(text, "modes", modes);
    add_c_member(text, "plans", plans);
    add_level_member(header, "gain", &gain, &header->gain);
    add_level_member(header, "black_level", &black_level, &header->black_level);
    add_c_number(text, "clock_pixels", max(clock.numerator, 1));
    add_c_number(text, "clock_us", clock.numerator > 0 ? clock.denominator : MAX_RUNTIME_TERM);
    add_c_number(text, "mode_count", (int64_t)header->emission->sheet->modes.count);
    add_c_number(text, "plan_count", (int64_t)header->built.written->shutters.count);
    end_c_definition(text);
}
