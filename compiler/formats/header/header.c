/* The `header` format: how to use it, the player from runtime/, and then the sheet's own macros,
 * programs and setters. `write_header`, at the bottom, puts them in order.
 *
 * A mode's or a plan's name always comes last in a C name, so that no two can collide: it is
 * CAM_LINES_LIVE, since CAM_MODE_LIVE_LINES could also be the mode "live_lines". */
#include "compiler/formats/format.h"
#include "compiler/formats/header/c_source.h"
#include "compiler/formats/header/duties.h"
#include "compiler/formats/header/ramp.h"

#include <inttypes.h>

struct header_writer {
    struct text *text;
    const struct emission *emission;
    const char *prefix;       /* "cam" */
    const char *macro_prefix; /* "CAM" */
    uint32_t crc;
    struct ramps gain;       /* Empty where there is no setter. */
    struct ramps *exposures; /* One for each mode. */
    bool sets_exposure;      /* Some mode has an exposure setter. */
};

enum { TEXT_BESIDE_TABLES = 6000, TEXT_FOR_A_BYTE = 14 };

static const unsigned char player[] = {
#include "runtime/player.h.inc"
};

static const struct {
    const char *word;
    const char *purpose;
} kinds[] = {
    [PROGRAM_INIT] = {"init", "From any state, power-up too, to the first mode running."},
    [PROGRAM_STANDBY] = {"standby", "Stops the clocks, with the sensor's pins at safe levels."},
    [PROGRAM_WAKE] = {"wake", "Back from standby."},
    [PROGRAM_MODE] = {"mode", "Selects a mode, and ends any shutter plan."},
    [PROGRAM_SHUTTER] = {"shutter", "Runs a shutter plan, and selects its mode."},
};

static const char *table_name(const struct header_writer *header, const struct program *program) {
    struct text name = {.arena = header->emission->arena};
    text_add(&name, header->prefix);
    text_add_char(&name, '_');
    text_add(&name, kinds[program->kind].word);
    if (program->name != NULL) {
        text_add_char(&name, '_');
        text_add(&name, program->name);
    }
    return text_string(&name);
}

static void add_introduction(const struct header_writer *header) {
    const struct emission *emission = header->emission;
    const struct chip *chip = emission->programs->chip;
    struct arena *arena = emission->arena;
    struct text *text = header->text;
    text_format(
        text,
        "/* The %s's timing, built by ccdtc from %s. Change the sheet, not this file.\n"
        " *\n"
        " * Set up the SPI port for mode %u, at most %s, %s first, with SL as chip select.\n"
        " * Write the three callbacks of struct ccdt_bus, and then:\n"
        " *\n"
        " *     const struct ccdt_bus bus = {send_frame, wait, act, NULL};\n"
        " *     ccdt_run(&bus, %s_init);\n"
        " *\n"
        " * After that, call any of these at any time:\n"
        " *\n",
        sanitised(arena, chip->title),
        same_string(emission->sheet_name, "-") ? "standard input"
                                               : sanitised(arena, emission->sheet_name),
        chip->serial.spi_mode, describe_frequency(arena, rational_whole(chip->serial.max_clock_hz)),
        emission->bit_order == LSB_FIRST ? "LSB" : "MSB", header->prefix);
    for (size_t index = 1; index < emission->programs->list.count; index++) {
        text_add(text, " *     ccdt_run(&bus, ");
        text_add(text, table_name(header, &emission->programs->list.items[index]));
        text_add(text, ");\n");
    }
    if (header->sets_exposure) {
        text_format(text, " *     %s_set_exposure(&bus, mode, microseconds);\n", header->prefix);
    }
    if (header->gain.list.count > 0) {
        text_format(text, " *     %s_set_gain(&bus, hundredths_of_a_db);\n", header->prefix);
    }
    text_add(text, " *\n"
                   " * Each returns 0 or an error; what is not used takes "
                   "no flash.\n");
    add_board_duties(text, emission);
    text_add(text, " * ccdtc-formats(5) has the details. */\n");
}

static void add_programs(const struct header_writer *header) {
    const struct programs *programs = header->emission->programs;
    text_add(header->text, "\n/* ---- Programs, for ccdt_run ---- */\n");
    for (size_t index = 0; index < programs->list.count; index++) {
        const struct program *program = &programs->list.items[index];
        text_add(header->text, "\n/* ");
        text_add(header->text, kinds[program->kind].purpose);
        text_add(header->text, " */\n");
        add_c_table(header->text, header->emission, table_name(header, program), program);
    }
}

/* ---- Macros: the build's identity, the serial port, and each mode's figures ---- */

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
    struct text text = {.arena = header->emission->arena};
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

static void add_mode(const struct header_writer *header, size_t index) {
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

static void add_header_facts(const struct header_writer *header) {
    const struct emission *emission = header->emission;
    const struct sheet *sheet = emission->sheet;
    const struct ramps *gain = &header->gain;
    struct arena *arena = emission->arena;
    text_add(header->text, "\n/* ---- Facts of this timing ---- */\n\n");
    define(header, "CHIP", NULL,
           format_string(arena, "\"%s\"", sanitised(arena, sheet->chip->name)), NULL);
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

/* ---- Setters: for each, the tables that the player's ccdt_set reads, and a function ---- */

static size_t table_size(const struct program *program) {
    return c_table_offset(program, program->steps.count) + IMAGE_STEP_SIZE;
}

static void add_ramps(struct text *text, const char *name, const struct ramps *ramps) {
    text_format(text,
                "CCDT_STATIC const struct ccdt_ramp %s[] = {\n"
                "    /* first, last, code, direction, rise, run, offset */\n",
                name);
    for (size_t index = 0; index < ramps->list.count; index++) {
        const struct ramp *ramp = &ramps->list.items[index];
        text_format(text,
                    "    {%" PRId64 ", %" PRId64 ", %" PRId64 ", %" PRId64 ", %" PRId64 ", %" PRId64
                    ", %" PRId64 "},\n",
                    ramp->first, ramp->last, ramp->code, ramp->direction, ramp->rise, ramp->run,
                    ramp->offset);
    }
    text_add(text, "};\n");
}

/* Defines PREFIX_program_for_SUBJECT, PREFIX_ramps_for_SUBJECT and PREFIX_setter_for_SUBJECT. */
static void add_tables(const struct header_writer *header, const char *subject,
                       const struct setter *setter, const struct ramps *ramps) {
    const struct emission *emission = header->emission;
    const char *program_name =
        format_string(emission->arena, "%s_program_for_%s", header->prefix, subject);
    const char *ramps_name =
        format_string(emission->arena, "%s_ramps_for_%s", header->prefix, subject);
    const bool low_bit_first = emission->programs->chip->serial.lsb_first;
    const size_t transfer = c_table_offset(&setter->program, setter->step) + IMAGE_STEP_SIZE;
    const size_t patched_bit = transfer * 8 + setter->first_bit;
    text_add_char(header->text, '\n');
    add_c_table(header->text, emission, program_name, &setter->program);
    add_ramps(header->text, ramps_name, ramps);
    text_format(header->text,
                "CCDT_STATIC const struct ccdt_setter %s_setter_for_%s = {\n"
                "    %s, %s,\n"
                "    /* ramp_count, program_size, low_bit, next_bit, width, reversal */\n"
                "    %zu, %zu, %zu, %d, %zu, %d\n};\n",
                header->prefix, subject, ramps_name, program_name, ramps->list.count,
                table_size(&setter->program),
                low_bit_first ? patched_bit : patched_bit + setter->width - 1,
                low_bit_first ? 1 : -1, setter->width, emission->bit_order == MSB_FIRST ? 7 : 0);
}

static void add_gain_setter(const struct header_writer *header) {
    if (header->gain.list.count == 0) {
        return;
    }
    const char *prefix = header->prefix;
    text_add(header->text, "\n/* ---- Gain ---- */\n");
    add_tables(header, "gain", &header->emission->programs->gain, &header->gain);
    text_format(header->text,
                "\n/* Sets the gain to the nearest that the chip has. */\n"
                "CCDT_STATIC inline int %s_set_gain(const struct ccdt_bus *bus, int32_t "
                "hundredths_of_a_db) {\n"
                "    uint8_t copy[sizeof %s_program_for_gain];\n"
                "    return ccdt_set(bus, &%s_setter_for_gain, hundredths_of_a_db, copy);\n"
                "}\n",
                prefix, prefix, prefix);
}

static void add_exposure_case(const struct header_writer *header, const char *mode) {
    text_format(header->text,
                "    if (mode == %s_MODE_%s) {\n"
                "        uint8_t copy[sizeof %s_program_for_exposure_%s];\n"
                "        return ccdt_set(bus, &%s_setter_for_exposure_%s, input, copy);\n"
                "    }\n",
                header->macro_prefix, in_capitals(header->emission->arena, mode), header->prefix,
                mode, header->prefix, mode);
}

static void add_exposure_setter(const struct header_writer *header) {
    if (!header->sets_exposure) {
        return;
    }
    const struct emission *emission = header->emission;
    const struct sheet *sheet = emission->sheet;
    text_add(header->text, "\n/* ---- Exposure ---- */\n");
    for (size_t index = 0; index < sheet->modes.count; index++) {
        if (header->exposures[index].list.count > 0) {
            const char *mode = sheet->modes.items[index]->heading.name;
            add_tables(header, format_string(emission->arena, "exposure_%s", mode),
                       &emission->programs->exposure.items[index], &header->exposures[index]);
        }
    }
    text_format(
        header->text,
        "\n/* Sets the exposure to the nearest line. `mode` is the one that is running. */\n"
        "CCDT_STATIC inline int %s_set_exposure(const struct ccdt_bus *bus, int mode,\n"
        "        uint32_t microseconds) {\n"
        "    const int32_t input = microseconds > INT32_MAX ? -1 : CCDT_CAST(int32_t, "
        "microseconds);\n",
        header->prefix);
    for (size_t index = 0; index < sheet->modes.count; index++) {
        if (header->exposures[index].list.count > 0) {
            add_exposure_case(header, sheet->modes.items[index]->heading.name);
        }
    }
    text_add(header->text, "    return CCDT_ERROR_RANGE;\n}\n");
}

/* ---- The whole header ---- */

static void choose_ramps(struct header_writer *header) {
    const struct emission *emission = header->emission;
    const struct programs *programs = emission->programs;
    const struct chip_property *gain = chip_property(programs->chip, "afe", "gain");
    if (gain != NULL && programs->gain.program.steps.count > 0) {
        header->gain = gain_ramps(emission->arena, &gain->scale);
    }
    header->exposures = NEW_ARRAY(emission->arena, struct ramps, emission->sheet->modes.count);
    for (size_t index = 0; index < programs->exposure.count; index++) {
        if (programs->exposure.items[index].program.steps.count > 0) {
            header->exposures[index] = exposure_ramps(emission->arena, emission->sheet,
                                                      emission->sheet->modes.items[index]);
            header->sets_exposure |= header->exposures[index].list.count > 0;
        }
    }
}

const char *write_header(struct text *text, const struct emission *emission) {
    const struct text image = make_image(emission->arena, emission->programs, emission->bit_order);
    struct header_writer header = {.text = text,
                                   .emission = emission,
                                   .prefix = emission->prefix,
                                   .macro_prefix = in_capitals(emission->arena, emission->prefix),
                                   .crc = image_crc(&image)};
    /* Room for all of a usual header, so that it is not copied as it grows. */
    text->capacity = sizeof player + TEXT_BESIDE_TABLES + TEXT_FOR_A_BYTE * image.length;
    text->bytes = arena_allocate(text->arena, text->capacity, 1);
    choose_ramps(&header);
    add_introduction(&header);
    /* The CRC is the include guard, so that another timing under the same names is not skipped. */
    text_format(text, "#ifndef %s_CRC32\n\n", header.macro_prefix);
    text_add_bytes(text, player, sizeof player);
    add_header_facts(&header);
    add_programs(&header);
    add_gain_setter(&header);
    add_exposure_setter(&header);
    text_format(text,
                "\n#elif %s_CRC32 != 0x%08" PRIX32 "UL\n"
                "#error \"Another header has the prefix %s: build one of the two with --prefix.\"\n"
                "#endif\n",
                header.macro_prefix, header.crc, header.prefix);
    return NULL;
}
