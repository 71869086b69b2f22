/* The header's macros: the build's identity, the serial port, and each mode's figures. */
#include "compiler/formats/header/header.h"

#include "compiler/formats/header/c_text.h"
#include "compiler/formats/notation.h"

#include <inttypes.h>

enum { VALUE_COLUMN = 40, COMMENT_COLUMN = 54 };

/* Defines PREFIX_NAME, or PREFIX_NAME_MODE if `mode` is not NULL. */
static void define(const struct header *header, const char *name, const char *mode,
                   const char *value, const char *comment) {
    struct text *text = header->text;
    const size_t line_start = text->length;
    text_add(text, "#define ");
    text_add(text, header->macro_prefix);
    text_add_char(text, '_');
    text_add(text, name);
    if (mode != NULL) {
        text_add_char(text, '_');
        text_add(text, mode);
    }
    pad_to_column(text, line_start, VALUE_COLUMN);
    text_add(text, value);
    if (comment != NULL) {
        pad_to_column(text, line_start, COMMENT_COLUMN);
        text_add(text, "/* ");
        text_add(text, comment);
        text_add(text, " */");
    }
    text_add_char(text, '\n');
}

/* A figure has the same type whatever its size, and one that is wide enough where int is not. */
static const char *literal(const struct header *header, int64_t number, const char *suffix) {
    struct text text = {.arena = header->emission->arena};
    text_add(&text, number < 0 ? "(-" : "");
    add_decimal(&text, (uint64_t)(number < 0 ? -number : number));
    text_add(&text, suffix);
    text_add(&text, number < 0 ? ")" : "");
    return text_string(&text);
}

static void define_figure(const struct header *header, const char *name, const char *mode,
                          int64_t figure, const char *comment) {
    define(header, name, mode, literal(header, figure, "UL"), comment);
}

static int64_t longest_frame(const struct program *program) {
    int64_t longest = 0;
    for (size_t index = 0; index < program->steps.count; index++) {
        longest = max(longest, (int64_t)program->steps.items[index].byte_count);
    }
    return longest;
}

static void add_port(const struct header *header) {
    const struct programs *programs = header->emission->programs;
    int64_t longest = longest_frame(&programs->gain.program);
    for (size_t index = 0; index < programs->list.count; index++) {
        longest = max(longest, longest_frame(&programs->list.items[index]));
    }
    define(header, "SPI_MODE", NULL, literal(header, programs->chip->serial.spi_mode, ""),
           "CPOL * 2 + CPHA.");
    define_figure(header, "SPI_MAX_HZ", NULL, programs->chip->serial.max_clock_hz, NULL);
    define(header, "SPI_LSB_FIRST", NULL, header->emission->bit_order == LSB_FIRST ? "1" : "0",
           "1 if the port must send LSB first.");
    define_figure(header, "SPI_LONGEST_FRAME", NULL, longest, "In bytes.");
}

/* The length of the lines in the mode's tallest region. */
static int64_t usual_line_length(const struct mode *mode) {
    int64_t most_lines = 0;
    int64_t length = 0;
    for (size_t index = 0; index < mode->fields.count; index++) {
        const struct field *field = field_of(mode->fields.items[index]);
        for (size_t region = 0; region < field->regions.count; region++) {
            if (region_line_count(field, region) > most_lines) {
                most_lines = region_line_count(field, region);
                length = line_of(field->regions.items[region].line)->length.value;
            }
        }
    }
    return length;
}

static void add_cycle(const struct header *header, const struct mode *mode, const char *name) {
    int64_t lines = 0;
    for (size_t index = 0; index < mode->fields.count; index++) {
        lines += field_of(mode->fields.items[index])->length.value;
    }
    const int64_t pixels = mode_duration(mode);
    const struct rational half_microseconds = rational_whole(pixels * 2000000);
    define_figure(header, "FIELDS", name, (int64_t)mode->fields.count, "In one cycle.");
    define_figure(header, "LINES", name, lines, "In all of those fields.");
    define_figure(header, "PERIOD_PIXELS", name, pixels, "Of the cycle.");
    define_figure(header, "PERIOD_US", name,
                  (last_input_to(half_microseconds, header->emission->programs->pixel_clock) + 1) /
                      2,
                  "The same, to the nearest microsecond.");
}

static void add_mode(const struct header *header, size_t index) {
    const struct sheet *sheet = header->emission->sheet;
    const struct mode *mode = sheet->modes.items[index];
    const char *name = in_capitals(header->emission->arena, mode->heading.name);
    const struct ramps *ramps = &header->exposures[index];
    text_add_char(header->text, '\n');
    define(header, "MODE", name, literal(header, (int64_t)index, ""), NULL);
    define_figure(header, "LINE_PIXELS", name, usual_line_length(mode),
                  "A line of its tallest region.");
    if (!sheet->implied_field) {
        add_cycle(header, mode, name);
    }
    if (ramps->list.count > 0) {
        define_figure(header, "EXPOSURE_MIN_US", name, ramps->list.items[0].first,
                      "What the exposure setter takes.");
        define_figure(header, "EXPOSURE_MAX_US", name,
                      ramps->list.items[ramps->list.count - 1].last, NULL);
    }
}

void add_header_facts(const struct header *header) {
    const struct emission *emission = header->emission;
    const struct sheet *sheet = emission->sheet;
    const struct ramps *gain = &header->gain;
    struct arena *arena = emission->arena;
    text_add(header->text, "\n/* ---- Facts of this timing ---- */\n\n");
    define(header, "CHIP", NULL, format_string(arena, "\"%s\"", inert(arena, sheet->chip->name)),
           NULL);
    define(header, "CRC32", NULL, format_string(arena, "0x%08" PRIX32 "UL", header->crc),
           "Of the programs: that of their image.");
    define_figure(header, "PIXEL_CLOCK_HZ", NULL, rational_round(emission->programs->pixel_clock),
                  NULL);
    add_port(header);
    if (sheet->sensor.columns.active.origin.given) {
        define_figure(header, "ACTIVE_COLUMNS", NULL, sheet->sensor.columns.active.value, NULL);
    }
    if (sheet->sensor.rows.active.origin.given) {
        define_figure(header, "ACTIVE_ROWS", NULL, sheet->sensor.rows.active.value, NULL);
    }
    if (gain->list.count > 0) {
        define(header, "GAIN_MIN", NULL, literal(header, gain->list.items[0].first, "L"),
               "In hundredths of a dB.");
        define(header, "GAIN_MAX", NULL,
               literal(header, gain->list.items[gain->list.count - 1].last, "L"), NULL);
    }
    define(header, "MODES", NULL, literal(header, (int64_t)sheet->modes.count, ""),
           "They are numbered from 0.");
    for (size_t index = 0; index < sheet->modes.count; index++) {
        add_mode(header, index);
    }
}
