/* The header's setters: for each, the tables that the player's ccdt_set reads, and a function. */
#include "compiler/codegen/builder.h"
#include "compiler/formats/header/writer.h"

/* Ramps that give what a setter of a split field is patched with, in place of the code. That rises
 * evenly only while the field's high part stays the same, so a ramp is cut where that changes. */
static struct ramps cut_at_high_part(const struct ramps *ramps, const struct chip *chip,
                                     const struct setter *setter, const struct chip_field *field) {
    const int64_t period = INT64_C(1) << field->parts[0].width;
    const int64_t stride =
        setter_number(chip, setter, field, 1) - setter_number(chip, setter, field, 0);
    struct ramps cut = {.arena = ramps->arena};
    for (size_t index = 0; index < ramps->list.count; index++) {
        const struct ramp *whole = &ramps->list.items[index];
        for (struct ramp ramp = *whole; ramp.first <= whole->last; ramp.first = ramp.last + 1) {
            const int64_t climbed = whole->offset + (ramp.first - whole->first) * whole->rise;
            const int64_t code = whole->code + whole->direction * (climbed / whole->run);
            const int64_t low = floor_modulo(code, period);
            const int64_t codes_left = whole->direction > 0 ? period - low : low + 1;
            ramp.offset = climbed % whole->run;
            ramp.last =
                whole->rise == 0
                    ? whole->last
                    : min(whole->last,
                          ramp.first + (codes_left * whole->run - ramp.offset - 1) / whole->rise);
            ramp.code = setter_number(chip, setter, field, code);
            ramp.direction = whole->direction * stride;
            LIST_PUSH(cut.arena, cut.list, ramp);
        }
    }
    return cut;
}

static struct ramps level_ramps(const struct header_writer *header, const struct setter *setter,
                                const char *property, struct rational unit) {
    if (setter->program.steps.count == 0) {
        return (struct ramps){0};
    }
    const struct chip *chip = header->emission->programs->chip;
    const struct chip_property *level = chip_property(chip, "afe", property);
    const struct ramps ramps = scale_ramps(header->arena, &level->scale, unit);
    const bool takes_code =
        setter->width == level->field->width && setter_number(chip, setter, level->field, 1) == 1;
    return takes_code ? ramps : cut_at_high_part(&ramps, chip, setter, level->field);
}

void choose_ramps(struct header_writer *header) {
    const struct sheet *sheet = header->emission->sheet;
    const struct programs *programs = header->emission->programs;
    header->gain = level_ramps(header, &programs->gain, "gain", rational_make(1, 100));
    header->black_level =
        level_ramps(header, &programs->black_level, "black_level", rational_whole(1));
    header->exposures = NEW_ARRAY(header->arena, struct ramps, sheet->modes.count);
    for (size_t index = 0; index < programs->exposure.count; index++) {
        if (programs->exposure.items[index].program.steps.count > 0) {
            header->exposures[index] =
                exposure_ramps(header->arena, sheet, sheet->modes.items[index]);
            header->sets_exposure |= header->exposures[index].list.count > 0;
        }
    }
}

static void add_ramps(struct text *text, const char *name, const struct ramps *ramps) {
    begin_c_array(text, "struct ccdt_ramp", name);
    for (size_t index = 0; index < ramps->list.count; index++) {
        const struct ramp *ramp = &ramps->list.items[index];
        begin_c_item(text);
        add_c_number(text, "first", ramp->first);
        add_c_number(text, "last", ramp->last);
        add_c_number(text, "code", ramp->code);
        add_c_number(text, "direction", ramp->direction);
        add_c_number(text, "rise", ramp->rise);
        add_c_number(text, "run", ramp->run);
        add_c_number(text, "offset", ramp->offset);
        end_c_braces(text);
    }
    end_c_definition(text);
}

void add_bits_members(const struct header_writer *header, const struct program *program,
                      size_t step, size_t first_bit, size_t width) {
    const bool low_bit_first = header->emission->programs->chip->serial.lsb_first;
    const size_t first = (c_table_offset(program, step) + IMAGE_STEP_SIZE) * 8 + first_bit;
    add_c_number(header->text, "low_bit", (int64_t)(low_bit_first ? first : first + width - 1));
    add_c_number(header->text, "next_bit", low_bit_first ? 1 : -1);
    add_c_number(header->text, "width", (int64_t)width);
    add_c_number(header->text, "reversal", header->emission->bit_order == MSB_FIRST ? 7 : 0);
}

/* Defines PREFIX_program_for_SUBJECT, PREFIX_ramps_for_SUBJECT and PREFIX_setter_for_SUBJECT. */
static void add_tables(const struct header_writer *header, const char *subject,
                       const struct setter *setter, const struct ramps *ramps) {
    struct text *text = header->text;
    const char *program_name = table_name(header, "program", subject);
    const char *ramps_name = table_name(header, "ramps", subject);
    text_add_char(text, '\n');
    add_c_table(text, header->emission, program_name, &setter->program);
    add_ramps(text, ramps_name, ramps);
    begin_c_structure(text, "struct ccdt_setter", table_name(header, "setter", subject));
    add_c_member(text, "ramps", ramps_name);
    add_c_member(text, "program", program_name);
    add_c_number(text, "ramp_count", (int64_t)ramps->list.count);
    add_c_number(text, "program_size", (int64_t)c_table_size(&setter->program));
    add_bits_members(header, &setter->program, setter->step, setter->first_bit, setter->width);
    end_c_definition(text);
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

void add_setters(const struct header_writer *header) {
    add_gain_setter(header);
    if (header->black_level.list.count > 0) {
        text_add(header->text, "\n/* ---- Black level ---- */\n");
        text_add_char(header->text, '\n');
        add_c_table(header->text, header->emission, table_name(header, "program", "black_level"),
                    &header->emission->programs->black_level.program);
        add_ramps(header->text, table_name(header, "ramps", "black_level"), &header->black_level);
    }
    add_exposure_setter(header);
}
