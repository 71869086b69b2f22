/* The `header` format: how to use it, the shared player, and then the sheet's own macros, programs
 * and setters. */
#include "compiler/formats/header/header.h"

#include "compiler/formats/header/c_table.h"
#include "compiler/formats/header/c_text.h"

#include <inttypes.h>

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

static const char *table_name(const struct header *header, const struct program *program) {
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

static void add_introduction(const struct header *header) {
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
        inert(arena, chip->title),
        same_string(emission->sheet_name, "-") ? "standard input"
                                               : inert(arena, emission->sheet_name),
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
                   "no flash.\n"
                   " * ccdtc-formats(5) has the details. */\n");
}

static void add_programs(const struct header *header) {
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

static void choose_ramps(struct header *header) {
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
    struct header header = {.text = text,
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
