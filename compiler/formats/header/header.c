/* The `header` format: how to use it, the runtime from runtime/, and then the sheet's own macros,
 * programs, setters and tables. `write_header`, at the bottom, puts them in order. */
#include "compiler/formats/header/duties.h"
#include "compiler/formats/header/writer.h"

#include <inttypes.h>

enum { TEXT_BESIDE_TABLES = 16000, TEXT_FOR_A_BYTE = 14 };

static const unsigned char player[] = {
#include "runtime/bus.h.inc"
    '\n',
#include "runtime/steps.h.inc"
    '\n',
#include "runtime/player.h.inc"
};

static const unsigned char camera[] = {
    '\n',
#include "runtime/operands.h.inc"
    '\n',
#include "runtime/tables.h.inc"
    '\n',
#include "runtime/arithmetic.h.inc"
    '\n',
#include "runtime/camera.h.inc"
    '\n',
#include "runtime/take.h.inc"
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

const char *program_array_name(const struct header_writer *header, const struct program *program) {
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

const char *table_name(const struct header_writer *header, const char *kind, const char *subject) {
    const char *const parts[] = {header->prefix, "_", kind, "_for_", subject};
    struct text name = {.arena = header->arena};
    for (size_t index = 0; index < COUNT_OF(parts); index++) {
        text_add(&name, parts[index]);
    }
    return text_string(&name);
}

/* With the runtime's own prefix, the sheet's names would be those of the camera's calls. */
static bool has_camera(const struct header_writer *header) {
    return !same_string(header->prefix, "ccdt");
}

static bool sets_period(const struct header_writer *header) {
    bool sets = false;
    for (size_t index = 0; index < header->built.written->modes.count; index++) {
        sets |= most_added_lines(&header->built, index) > 0;
    }
    return sets;
}

static void add_camera_calls(const struct header_writer *header) {
    const struct sheet *sheet = header->built.written;
    struct text *text = header->text;
    text_format(text,
                " *     struct ccdt_camera camera;\n"
                " *     ccdt_start(&camera, &bus, &%s_timing);\n"
                " *\n"
                " * After that, call any of these at any time:\n"
                " *\n",
                header->prefix);
    for (size_t index = 0; index < sheet->modes.count; index++) {
        text_format(text, " *     ccdt_set_mode(&camera, %s_MODE_%s);\n", header->macro_prefix,
                    in_capitals(header->arena, sheet->modes.items[index]->heading.name));
    }
    text_add(text,
             header->sets_exposure ? " *     ccdt_set_exposure(&camera, microseconds);\n" : "");
    text_add(text, sets_period(header) ? " *     ccdt_set_period(&camera, microseconds);\n" : "");
    if (header->gain.list.count > 0) {
        text_add(text, " *     ccdt_set_gain(&camera, hundredths_of_a_db);\n");
    }
    if (header->black_level.list.count > 0) {
        text_add(text, " *     ccdt_set_black_level(&camera, lsb);\n");
    }
    for (size_t index = 0; index < sheet->shutters.count; index++) {
        text_format(text, " *     ccdt_take(&camera, %s_PLAN_%s, microseconds);\n",
                    header->macro_prefix,
                    in_capitals(header->arena, sheet->shutters.items[index]->heading.name));
    }
    text_add(text, " *     ccdt_sleep(&camera);\n"
                   " *     ccdt_wake(&camera);\n"
                   " *\n"
                   " * Or keep no state, and play the sheet's programs yourself, `init` first:\n"
                   " *\n");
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
        " *     const struct ccdt_bus bus = {send_frame, wait, act, NULL};\n",
        sanitised(arena, chip->title),
        same_string(emission->sheet_name, "-") ? "standard input"
                                               : sanitised(arena, emission->sheet_name),
        chip->serial.spi_mode, describe_frequency(arena, rational_whole(chip->serial.max_clock_hz)),
        emission->bit_order == LSB_FIRST ? "LSB" : "MSB");
    if (has_camera(header)) {
        add_camera_calls(header);
    }
    for (size_t index = 0; index < emission->programs->list.count; index++) {
        text_add(text, " *     ccdt_run(&bus, ");
        text_add(text, program_array_name(header, &emission->programs->list.items[index]));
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
    add_board_duties(text, emission,
                     has_camera(header) &&
                         (sets_period(header) || emission->written->shutters.count > 0));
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
        add_c_table(header->text, header->emission, program_array_name(header, program), program);
    }
}

static void follow_pictures(struct header_writer *header) {
    const struct sheet *sheet = header->emission->sheet;
    header->pictures = NEW_ARRAY(header->arena, const struct picture *, sheet->modes.count);
    for (size_t index = 0; index < sheet->modes.count; index++) {
        header->pictures[index] =
            sheet->sensor.columns.active.origin.given
                ? follow_charge(header->arena,
                                outline_mode(header->arena, sheet, sheet->modes.items[index]),
                                WITH_BANDS)
                : NEW(header->arena, struct picture);
    }
}

const char *write_header(struct text *text, const struct emission *emission) {
    const struct text image = make_image(emission->arena, emission->programs, emission->bit_order);
    struct header_writer header = {
        .arena = emission->arena,
        .text = text,
        .built = {emission->written, emission->sheet, emission->configuration},
        .emission = emission,
        .prefix = emission->prefix,
        .macro_prefix = in_capitals(emission->arena, emission->prefix),
        .crc = image_crc(&image)};
    /* Room for all of a usual header, so that it is not copied as it grows. */
    text->capacity =
        sizeof player + sizeof camera + TEXT_BESIDE_TABLES + TEXT_FOR_A_BYTE * image.length;
    text->bytes = arena_allocate(text->arena, text->capacity, 1);
    choose_ramps(&header);
    follow_pictures(&header);
    add_introduction(&header);
    /* The CRC is the include guard, so that another timing under the same names is not skipped. */
    text_format(text, "#ifndef %s_CRC32\n\n", header.macro_prefix);
    text_add_bytes(text, player, sizeof player);
    text_add_bytes(text, camera, has_camera(&header) ? sizeof camera : 0);
    add_header_macros(&header);
    add_programs(&header);
    add_setters(&header);
    if (has_camera(&header)) {
        add_camera_tables(&header);
    }
    text_format(text,
                "\n#elif %s_CRC32 != 0x%08" PRIX32 "UL\n"
                "#error \"Another header has the prefix %s: build one of the two with --prefix.\"\n"
                "#endif\n",
                header.macro_prefix, header.crc, header.prefix);
    return header.obstacle;
}
