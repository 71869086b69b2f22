/* Both formats come down to a series of samples, each a time and the levels of the wanted wires.
 * Only the changes are kept. */
#include "compiler/formats/pin_capture.h"

#include "compiler/formats/vcd_reader.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_COLUMNS = 1024, PICOSECOND_PLACES = 12 };
#define MAX_TICKS ((int64_t)1 << 61)

struct pin_reader {
    struct input_reader input;
    const struct wire_request *requests;
    struct pin_capture *capture;
    size_t wire_of_bit[MAX_WATCHED_WIRES];
    size_t bit_count;
    bool begun;
    int64_t start;
    uint64_t levels;
    size_t edge_count;
};

static bool failed(const struct pin_reader *reader) {
    return reader->input.diagnostics->faults > 0;
}

/* ---- Samples ---- */

/* Gives the bit that the wire has in a sample. */
static uint64_t watch_wire(struct pin_reader *reader, size_t wire) {
    reader->capture->wires[wire].found = true;
    reader->wire_of_bit[reader->bit_count] = wire;
    return (uint64_t)1 << reader->bit_count++;
}

/* Two changes at the same time cancel each other. */
static void add_edge(struct arena *arena, struct captured_wire *wire, int64_t time) {
    if (wire->edge_count > 0 && captured_edge(wire, wire->edge_count - 1) == time) {
        wire->edge_count--;
        return;
    }
    if (wire->edge_count == wire->blocks.count * EDGES_IN_BLOCK) {
        LIST_PUSH(arena, wire->blocks, NEW_ARRAY(arena, int64_t, EDGES_IN_BLOCK));
    }
    wire->blocks.items[wire->edge_count / EDGES_IN_BLOCK][wire->edge_count % EDGES_IN_BLOCK] = time;
    wire->edge_count++;
}

static void add_sample(struct pin_reader *reader, int64_t time, uint64_t levels,
                       struct substring place) {
    struct pin_capture *capture = reader->capture;
    reader->start = reader->begun ? reader->start : time;
    reader->begun = true;
    if (time - reader->start < capture->duration) {
        refuse_token(&reader->input, place, "this time is earlier than the one before it");
        return;
    }
    capture->duration = time - reader->start;
    for (uint64_t changed = levels ^ reader->levels; changed; changed &= changed - 1) {
        struct captured_wire *wire = &capture->wires[reader->wire_of_bit[__builtin_ctzll(changed)]];
        if (capture->duration == 0) {
            wire->initial = !wire->initial;
        } else {
            add_edge(reader->input.arena, wire, capture->duration);
            reader->edge_count++;
        }
    }
    reader->levels = levels;
    if (reader->edge_count > MAX_CAPTURED_EDGES) {
        add_help(report(reader->input.diagnostics, RULE_LIMIT, NO_SPAN,
                        "the capture has more than the limit of %d edges", MAX_CAPTURED_EDGES),
                 "capture fewer fields");
    }
}

/* Gives a message to which the caller adds the wires that there are, or NULL if all is well. */
static struct diagnostic *report_missing_wire(const struct pin_reader *reader) {
    struct diagnostics *diagnostics = reader->input.diagnostics;
    for (size_t wire = 0; wire < reader->capture->wire_count; wire++) {
        if (reader->requests[wire].required && !reader->capture->wires[wire].found) {
            return report(diagnostics, RULE_MISSING, NO_SPAN,
                          "the capture has no one-bit wire named '%s'",
                          reader->requests[wire].name);
        }
    }
    if (reader->bit_count > 0) {
        return NULL;
    }
    struct diagnostic *message = report(diagnostics, RULE_MISSING, NO_SPAN,
                                        "no wire of the capture is named after a timing pin");
    add_help(message, "say which wire is on which pin, as in --wires HD=D0,VD=D1,V1=D2");
    return message;
}

/* Takes "24 MHz" or "24000000" from after `label`, if the text has that and the user gave no rate.
 */
static void read_sample_rate(struct pin_reader *reader, struct substring text, const char *label) {
    static const char prefixes[] = "kMG";
    const char *found = strstr(arena_string(reader->input.arena, text.start, text.length), label);
    if (!found || reader->capture->sample_period > 0) {
        return;
    }
    char *unit = NULL;
    double hertz = strtod(found + strlen(label), &unit);
    unit += *unit == ' ';
    const char *prefix = *unit ? strchr(prefixes, *unit) : NULL;
    hertz *= prefix ? pow(1000, (double)(prefix - prefixes + 1)) : 1;
    reader->capture->sample_period = hertz >= 1 && hertz <= 1e15 ? 1 / hertz : 0;
}

/* ---- VCD ---- */

/* A simulator's wires are unknown until its reset, so the capture begins when all are known. */
static void read_dump_samples(struct pin_reader *reader, struct vcd_reader *vcd) {
    const uint64_t all = ((uint64_t)2 << (reader->bit_count - 1)) - 1;
    struct vcd_sample sample = {0};
    for (bool more = true; more && !failed(reader);) {
        more = vcd_next(vcd, &sample);
        const uint64_t unknown = all & ~(sample.high | sample.low);
        if (failed(reader)) {
            return;
        }
        if (sample.time > (uint64_t)MAX_TICKS) {
            refuse_token(&reader->input, sample.stamp, "this time is too large");
        } else if (!unknown) {
            add_sample(reader, (int64_t)sample.time, sample.high, sample.stamp);
        } else if (reader->begun || !more) {
            refuse_token(&reader->input, sample.stamp, "wire '%s' is neither high nor low here",
                         reader->requests[reader->wire_of_bit[__builtin_ctzll(unknown)]].name);
        }
    }
}

static void read_dump(struct pin_reader *reader) {
    struct vcd_reader vcd;
    if (!vcd_open(&vcd, &reader->input)) {
        return;
    }
    if (!rational_valid(vcd.timescale)) {
        add_help(report(reader->input.diagnostics, RULE_MISSING, NO_SPAN,
                        "the capture does not give the unit of its times"),
                 "it needs a line such as '$timescale 1 ns $end'");
        return;
    }
    reader->capture->tick = rational_to_double(vcd.timescale);
    const char *text = reader->input.source->text;
    read_sample_rate(reader, (struct substring){text, (size_t)(vcd.cursor - text)},
                     " channels at ");
    for (size_t wire = 0; wire < reader->capture->wire_count; wire++) {
        const struct vcd_variable *variable = vcd_find(&vcd, reader->requests[wire].name);
        if (variable) {
            vcd_watch(&vcd, variable);
            watch_wire(reader, wire);
        }
    }
    vcd_note_wires(&vcd, report_missing_wire(reader));
    if (!failed(reader) && reader->bit_count > 0) {
        read_dump_samples(reader, &vcd);
    }
}

/* ---- CSV ---- */

enum time_column {
    TIME_NONE,    /* A row for each sample. */
    TIME_SECONDS, /* Saleae's. */
    TIME_SAMPLES,
    TIME_SIGROK /* Whole numbers, in a unit that depends on the sample rate. */
};

struct cells {
    LIST(struct substring) list;
};

struct csv {
    const char *cursor;
    struct cells names; /* Of the columns, the time's included. */
    enum time_column time;
    uint64_t *bits;  /* For each column, the wires that it feeds. */
    int64_t divisor; /* From the time column to ticks. */
};

static struct substring line_at(const char *start) {
    return (struct substring){start, strcspn(start, "\n")};
}

static const char *after_line(struct substring line) {
    return line.start + line.length + (line.start[line.length] == '\n');
}

static bool is_padding(char character) {
    return character == ' ' || character == '\t' || character == '"';
}

/* Leaves `*cursor` at the comma or the line's end that follows. */
static inline struct substring next_cell(const char **cursor) {
    const char *start = *cursor;
    while (is_padding(*start)) {
        start++;
    }
    const char *end = start;
    while (*end != ',' && *end != '\n' && *end != '\0') {
        end++;
    }
    *cursor = end;
    while (end > start && is_padding(end[-1])) {
        end--;
    }
    return (struct substring){start, (size_t)(end - start)};
}

static struct cells split_cells(struct arena *arena, const char *cursor) {
    struct cells cells = {0};
    do {
        const struct substring cell = next_cell(&cursor);
        if (cell.length > 0 || *cursor == ',') {
            LIST_PUSH(arena, cells.list, cell);
        }
    } while (*cursor++ == ',' && cells.list.count < MAX_COLUMNS);
    return cells;
}

/* sigrok names its channels and its sample rate in comments. Gives the channels. */
static struct cells read_preamble(struct pin_reader *reader, struct csv *csv) {
    const char *channels = NULL;
    while (*csv->cursor == ';' || *csv->cursor == '\n' || starts_with(csv->cursor, "META ")) {
        const struct substring line = line_at(csv->cursor);
        if (starts_with(line.start, "; Channels")) {
            channels = memchr(line.start, ':', line.length);
        } else if (starts_with(line.start, "; Samplerate") || *line.start == 'M') {
            read_sample_rate(reader, line, "amplerate:");
        }
        csv->cursor = after_line(line);
    }
    return channels ? split_cells(reader->input.arena, channels + 1) : (struct cells){0};
}

static enum time_column time_column_named(struct substring heading) {
    static const char *const seconds[] = {"Time [s]", "Time[s]", "Time (s)", "Time(s)", NULL};
    static const char *const samples[] = {"Sample", "samples", NULL};
    static const char *const sigrok[] = {"Time",        "milliseconds", "microseconds",
                                         "nanoseconds", "picoseconds",  NULL};
    return token_among(heading, seconds)   ? TIME_SECONDS
           : token_among(heading, samples) ? TIME_SAMPLES
           : token_among(heading, sigrok)  ? TIME_SIGROK
                                           : TIME_NONE;
}

/* Some analysers' channels are named 0, 1, 2 and so on, so a heading may look like a row. */
static bool looks_like_heading(const struct cells *cells, const struct cells *channels) {
    bool names_channels = cells->list.count == channels->list.count;
    for (size_t index = 0; names_channels && index < cells->list.count; index++) {
        const struct substring cell = cells->list.items[index];
        const struct substring channel = channels->list.items[index];
        names_channels =
            cell.length == channel.length && memcmp(cell.start, channel.start, cell.length) == 0;
    }
    return names_channels || !is_digit(cells->list.items[0].start[0]);
}

/* Unless it is asked for names, sigrok heads every column "logic", or leaves the heading out. */
static void read_heading(struct pin_reader *reader, struct csv *csv) {
    struct arena *arena = reader->input.arena;
    const struct cells channels = read_preamble(reader, csv);
    csv->names = split_cells(arena, csv->cursor);
    const size_t count = csv->names.list.count;
    if (count == 0) {
        return;
    }
    struct substring *names = csv->names.list.items;
    const bool is_heading = looks_like_heading(&csv->names, &channels);
    if (is_heading) {
        csv->time = time_column_named(names[0]);
        csv->cursor = after_line(line_at(csv->cursor));
    } else if (channels.list.count > 0 && count > channels.list.count) {
        csv->time = TIME_SIGROK;
    }
    const struct substring first_row = line_at(csv->cursor);
    if (token_is(names[0], "Time") &&
        memchr(first_row.start, '.', strcspn(first_row.start, ",\n"))) {
        csv->time = TIME_SECONDS;
    }
    const size_t first = csv->time != TIME_NONE;
    for (size_t channel = 0; first + channel < count; channel++) {
        if (!is_heading || token_is(names[first + channel], "logic")) {
            const char *usual = format_string(arena, "D%zu", channel);
            names[first + channel] = channel < channels.list.count
                                         ? channels.list.items[channel]
                                         : (struct substring){usual, strlen(usual)};
        }
    }
}

static void find_columns(struct pin_reader *reader, struct csv *csv) {
    enum { MAX_NAMED = 16 };
    const struct substring *names = csv->names.list.items;
    const size_t count = csv->names.list.count;
    const size_t first = csv->time != TIME_NONE;
    csv->bits = NEW_ARRAY(reader->input.arena, uint64_t, count);
    for (size_t wire = 0; wire < reader->capture->wire_count; wire++) {
        for (size_t column = first; column < count; column++) {
            if (!token_is(names[column], reader->requests[wire].name)) {
                continue;
            }
            if (reader->capture->wires[wire].found) {
                report(reader->input.diagnostics, RULE_DUPLICATE, NO_SPAN,
                       "two columns are named '%s'", reader->requests[wire].name);
                return;
            }
            csv->bits[column] |= watch_wire(reader, wire);
        }
    }
    struct text list = {.arena = reader->input.arena};
    for (size_t column = first; column < count && column - first < MAX_NAMED; column++) {
        text_add_separator(&list, column - first, count - first, "and");
        text_add(&list, token_quote(&reader->input, names[column]));
    }
    add_note(report_missing_wire(reader), NO_SPAN, "it has %s%s",
             count > first ? text_string(&list) : "none",
             count > first + MAX_NAMED ? " and more" : "");
}

/* A decimal number, times ten to the power `places`. Any further places are dropped. */
static bool read_decimal(struct substring cell, int places, int64_t *value) {
    const char *cursor = cell.start + (cell.start[0] == '-');
    const char *end = cell.start + cell.length;
    const bool has_digits = cursor < end && is_digit(*cursor);
    int64_t number = 0;
    for (; cursor < end && is_digit(*cursor) && number < MAX_TICKS / 10; cursor++) {
        number = 10 * number + (*cursor - '0');
    }
    const bool has_point = places > 0 && cursor < end && *cursor == '.';
    cursor += has_point;
    for (; places > 0 && number < MAX_TICKS / 10; places--) {
        number = 10 * number + (cursor < end && is_digit(*cursor) ? *cursor++ - '0' : 0);
    }
    while (has_point && cursor < end && is_digit(*cursor)) {
        cursor++;
    }
    *value = cell.start[0] == '-' ? -number : number;
    return has_digits && cursor == end && places == 0;
}

/* libsigrok 0.5 rounds the sample period down to a whole unit and adds that up from the first row
 * on, so at 24 MHz its times are 1.6% short, and only the count of samples in them can be trusted.
 * Times that begin at 0 are true, in the largest of s, ms, us and so on that fits in a sample. */
static void choose_tick(struct pin_reader *reader, struct csv *csv) {
    struct pin_capture *capture = reader->capture;
    csv->divisor = 1;
    capture->tick = csv->time == TIME_SECONDS ? 1e-12 : capture->sample_period;
    if (capture->tick == 0) {
        add_help(report(reader->input.diagnostics, RULE_MISSING, NO_SPAN,
                        "the capture gives neither its sample rate nor times in seconds"),
                 "give --sample-rate, as in --sample-rate 100MHz");
        return;
    }
    const char *cursor = csv->cursor;
    int64_t first = 0;
    if (csv->time == TIME_SIGROK && read_decimal(next_cell(&cursor), 0, &first) && first > 0) {
        csv->divisor = first;
    } else if (csv->time == TIME_SIGROK) {
        capture->tick = pow(1000, floor(log10(capture->sample_period) / 3 + 1e-9));
    }
}

static void read_row(struct pin_reader *reader, struct csv *csv, int64_t number) {
    const char *cursor = csv->cursor;
    const struct substring first = next_cell(&cursor);
    int64_t time = number;
    if (csv->time != TIME_NONE &&
        !read_decimal(first, csv->time == TIME_SECONDS ? PICOSECOND_PLACES : 0, &time)) {
        add_help(refuse_token(&reader->input, first, "expected a time, not '%s'",
                              token_quote(&reader->input, first)),
                 "export times as plain numbers, not as dates");
        return;
    }
    uint64_t levels = 0;
    for (size_t column = 0; column < csv->names.list.count; column++) {
        if (column > 0 && *cursor++ != ',') {
            refuse_token(&reader->input, line_at(csv->cursor), "this row has %s, not %zu",
                         counted(reader->input.arena, (int64_t)column, "column"),
                         csv->names.list.count);
            return;
        }
        const struct substring cell = column > 0 ? next_cell(&cursor) : first;
        if (csv->bits[column] && (cell.length != 1 || (*cell.start != '0' && *cell.start != '1'))) {
            refuse_token(&reader->input, cell, "expected 0 or 1, not '%s'",
                         token_quote(&reader->input, cell));
            return;
        }
        levels |= *cell.start == '1' ? csv->bits[column] : 0;
    }
    add_sample(reader, csv->divisor > 1 ? time / csv->divisor : time, levels, first);
    csv->cursor = *cursor == '\n' ? cursor + 1 : after_line(line_at(cursor));
}

static void read_csv(struct pin_reader *reader) {
    struct csv csv = {.cursor = reader->input.source->text};
    read_heading(reader, &csv);
    find_columns(reader, &csv);
    if (!failed(reader)) {
        choose_tick(reader, &csv);
    }
    for (int64_t number = 0; *csv.cursor && !failed(reader);) {
        if (*csv.cursor == '\n' || *csv.cursor == ';') {
            csv.cursor = after_line(line_at(csv.cursor));
        } else {
            read_row(reader, &csv, number++);
        }
    }
}

/* sigrok may begin either format with a line of its own, "META samplerate: ...". */
static bool is_dump(const struct input *input) {
    const char *text = input->source->text;
    return input->format == INPUT_CAPTURE &&
           (!starts_with(text, "META") || strstr(text, "$enddefinitions"));
}

const struct pin_capture *read_pin_capture(const struct input *input,
                                           const struct wire_request *requests, size_t count,
                                           double sample_rate) {
    struct diagnostics *diagnostics = input->diagnostics;
    struct arena *arena = diagnostics->arena;
    struct pin_reader reader = {.input = {.arena = arena,
                                          .diagnostics = diagnostics,
                                          .source = input->source,
                                          .recording = NEW(arena, struct recording)},
                                .requests = requests,
                                .capture = NEW(arena, struct pin_capture)};
    *reader.capture = (struct pin_capture){.sample_period = sample_rate > 0 ? 1 / sample_rate : 0,
                                           .wires = NEW_ARRAY(arena, struct captured_wire, count),
                                           .wire_count = count};
    if (input->format != INPUT_CAPTURE && input->format != INPUT_TABLE) {
        add_help(report(diagnostics, RULE_SYNTAX, NO_SPAN, "this file is neither VCD nor CSV"),
                 "export the capture in one of those; for a .sr file, "
                 "'sigrok-cli -i FILE.sr -O vcd -o FILE.vcd' does it");
    } else if (is_dump(input)) {
        read_dump(&reader);
    } else {
        read_csv(&reader);
    }
    return failed(&reader) ? NULL : reader.capture;
}
