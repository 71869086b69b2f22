/* The header's macros: the build's identity, the serial port, and each mode's figures.
 *
 * A mode's or a plan's name always comes last in a C name, so that no two can collide: it is
 * CAM_LINES_LIVE, since CAM_MODE_LIVE_LINES could also be the mode "live_lines". */
#include "compiler/formats/header/writer.h"

#include <inttypes.h>

enum { MACRO_VALUE_COLUMN = 40, MACRO_COMMENT_COLUMN = 54 };

/* Defines PREFIX_NAME, or PREFIX_NAME_MODE if `mode` is not NULL. */
static void define(const struct header_writer *header, const char *name, const char *mode,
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
    text_pad_to_column(text, line_start, MACRO_VALUE_COLUMN);
    text_add(text, value);
    if (comment != NULL) {
        text_pad_to_column(text, line_start, MACRO_COMMENT_COLUMN);
        text_add(text, "/* ");
        text_add(text, comment);
        text_add(text, " */");
    }
    text_add_char(text, '\n');
}

/* The suffix gives a macro the same type whatever its value, also where int has only 16 bits. */
static const char *literal(const struct header_writer *header, int64_t number, const char *suffix) {
    struct text text = {.arena = header->arena};
    text_add(&text, number < 0 ? "(-" : "");
    text_add_decimal(&text, (uint64_t)(number < 0 ? -number : number));
    text_add(&text, suffix);
    text_add(&text, number < 0 ? ")" : "");
    return text_string(&text);
}

static void define_figure(const struct header_writer *header, const char *name, const char *mode,
                          int64_t figure, const char *comment) {
    define(header, name, mode, literal(header, figure, "UL"), comment);
}

static int64_t longest_transfer(const struct program *program) {
    int64_t longest = 0;
    for (size_t index = 0; index < program->steps.count; index++) {
        longest = max(longest, (int64_t)program->steps.items[index].byte_count);
    }
    return longest;
}

static void add_port(const struct header_writer *header) {
    const struct programs *programs = header->emission->programs;
    int64_t longest = longest_transfer(&programs->gain.program);
    for (size_t index = 0; index < programs->list.count; index++) {
        longest = max(longest, longest_transfer(&programs->list.items[index]));
    }
    define(header, "SPI_MODE", NULL, literal(header, programs->chip->serial.spi_mode, ""),
           "CPOL * 2 + CPHA.");
    define_figure(header, "SPI_MAX_HZ", NULL, programs->chip->serial.max_clock_hz, NULL);
    define(header, "SPI_LSB_FIRST", NULL, header->emission->bit_order == LSB_FIRST ? "1" : "0",
           "1 if the port must send LSB first.");
    define_figure(header, "SPI_LONGEST_FRAME", NULL, longest, "In bytes.");
}

/* The length of the lines in the mode's region that has the most lines. */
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

static void add_cycle(const struct header_writer *header, const struct mode *mode,
                      const char *name) {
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

static void add_bands(const struct header_writer *header, const struct picture *picture,
                      const char *name) {
    define(header, "BANDS", name, literal(header, (int64_t)picture->bands.count, ""),
           "Runs of lines that carry the picture.");
    for (size_t index = 0; index < picture->bands.count; index++) {
        const struct picture_band *band = &picture->bands.items[index];
        const struct {
            const char *name;
            int64_t value;
        } figures[] = {{"FIELD", (int64_t)band->field}, {"FIRST_LINE", band->first_line},
                       {"LINES", band->lines},          {"FIRST_PIXEL", band->first_pixel},
                       {"PIXELS", band->pixels},        {"FIRST_ROW", band->first_row},
                       {"ROW_STEP", band->row_step},    {"ROWS_PER_LINE", band->rows_per_line}};
        for (size_t nth = 0; nth < COUNT_OF(figures); nth++) {
            define_figure(header,
                          format_string(header->arena, "BAND%zu_%s", index, figures[nth].name),
                          name, figures[nth].value, NULL);
        }
    }
}

static void add_mode(const struct header_writer *header, size_t index) {
    const struct sheet *sheet = header->emission->sheet;
    const struct mode *mode = sheet->modes.items[index];
    const char *name = in_capitals(header->arena, mode->heading.name);
    const struct ramps *ramps = &header->exposures[index];
    text_add_char(header->text, '\n');
    define(header, "MODE", name, literal(header, (int64_t)index, ""), NULL);
    define_figure(header, "LINE_PIXELS", name, usual_line_length(mode),
                  "In the region with most lines.");
    if (!sheet->implied_field) {
        add_cycle(header, mode, name);
    }
    if (ramps->list.count > 0) {
        define_figure(header, "EXPOSURE_MIN_US", name, ramps->list.items[0].first,
                      "What the exposure setter takes.");
        define_figure(header, "EXPOSURE_MAX_US", name,
                      ramps->list.items[ramps->list.count - 1].last, NULL);
    }
    add_bands(header, header->pictures[index], name);
}

/* Defines NAME_MIN and NAME_MAX, if there is a setter. */
static void add_level_range(const struct header_writer *header, const char *name,
                            const struct ramps *ramps, const char *unit) {
    if (ramps->list.count > 0) {
        define(header, name, "MIN", literal(header, ramps->list.items[0].first, "L"), unit);
        define(header, name, "MAX",
               literal(header, ramps->list.items[ramps->list.count - 1].last, "L"), NULL);
    }
}

static void add_plans(const struct header_writer *header) {
    const struct sheet *sheet = header->built.written;
    text_add_char(header->text, '\n');
    define(header, "PLANS", NULL, literal(header, (int64_t)sheet->shutters.count, ""),
           "For ccdt_take; numbered from 0.");
    for (size_t index = 0; index < sheet->shutters.count; index++) {
        define(header, "PLAN",
               in_capitals(header->arena, sheet->shutters.items[index]->heading.name),
               literal(header, (int64_t)index, ""), NULL);
    }
}

void add_header_macros(const struct header_writer *header) {
    const struct emission *emission = header->emission;
    const struct sheet *sheet = emission->sheet;
    struct arena *arena = emission->arena;
    text_add(header->text, "\n/* ---- Facts of this timing ---- */\n\n");
    define(header, "CHIP", NULL,
           format_string(arena, "\"%s\"", sanitised(arena, sheet->chip->name)), NULL);
    define(header, "CRC32", NULL, format_string(arena, "0x%08" PRIX32 "UL", header->crc),
           "The CRC of the programs' image.");
    define_figure(header, "PIXEL_CLOCK_HZ", NULL, rational_round(emission->programs->pixel_clock),
                  NULL);
    add_port(header);
    if (sheet->sensor.columns.active.origin.given) {
        define_figure(header, "ACTIVE_COLUMNS", NULL, sheet->sensor.columns.active.value, NULL);
    }
    if (sheet->sensor.rows.active.origin.given) {
        define_figure(header, "ACTIVE_ROWS", NULL, sheet->sensor.rows.active.value, NULL);
    }
    define_figure(header, "PIPELINE_DELAY", NULL, chip_count(sheet->chip, "pipeline_delay_pixels"),
                  "Clocks from a pixel to its data.");
    add_level_range(header, "GAIN", &header->gain, "In hundredths of a dB.");
    add_level_range(header, "BLACK_LEVEL", &header->black_level, "In LSB.");
    define(header, "MODES", NULL, literal(header, (int64_t)sheet->modes.count, ""),
           "They are numbered from 0.");
    for (size_t index = 0; index < sheet->modes.count; index++) {
        add_mode(header, index);
    }
    add_plans(header);
}
