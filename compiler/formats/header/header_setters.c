/* The header's setters: for each, the tables that the player's ccdt_set reads, and a function. */
#include "compiler/formats/header/header.h"

#include "compiler/formats/header/c_table.h"
#include "compiler/formats/header/c_text.h"

#include <inttypes.h>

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
static void add_tables(const struct header *header, const char *subject,
                       const struct setter *setter, const struct ramps *ramps) {
    const struct emission *emission = header->emission;
    const char *program_name =
        format_string(emission->arena, "%s_program_for_%s", header->prefix, subject);
    const char *ramps_name =
        format_string(emission->arena, "%s_ramps_for_%s", header->prefix, subject);
    const bool low_bit_first = emission->programs->chip->serial.lsb_first;
    const size_t frame = c_table_offset(&setter->program, setter->step) + IMAGE_STEP_SIZE;
    const size_t hole = frame * 8 + setter->first_bit;
    text_add_char(header->text, '\n');
    add_c_table(header->text, emission, program_name, &setter->program);
    add_ramps(header->text, ramps_name, ramps);
    text_format(header->text,
                "CCDT_STATIC const struct ccdt_setter %s_setter_for_%s = {\n"
                "    %s, %s,\n"
                "    /* ramp_count, program_size, low_bit, next_bit, width, reversal */\n"
                "    %zu, %zu, %zu, %d, %zu, %d\n};\n",
                header->prefix, subject, ramps_name, program_name, ramps->list.count,
                table_size(&setter->program), low_bit_first ? hole : hole + setter->width - 1,
                low_bit_first ? 1 : -1, setter->width, emission->bit_order == MSB_FIRST ? 7 : 0);
}

void add_gain_setter(const struct header *header) {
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

static void add_exposure_case(const struct header *header, const char *mode) {
    text_format(header->text,
                "    if (mode == %s_MODE_%s) {\n"
                "        uint8_t copy[sizeof %s_program_for_exposure_%s];\n"
                "        return ccdt_set(bus, &%s_setter_for_exposure_%s, input, copy);\n"
                "    }\n",
                header->macro_prefix, in_capitals(header->emission->arena, mode), header->prefix,
                mode, header->prefix, mode);
}

void add_exposure_setter(const struct header *header) {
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
