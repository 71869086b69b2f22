/* Every register field must be within reach of the language. The sheets in the folder of a chip's
 * name have no `registers` block, and between them and plain.tdl they must give each field two
 * values, unless it is reserved, the sequencer's, or a high-speed clock's polarity: a sheet gets
 * the effect of that by swapped edges. */
#include "tests/harness/harness.h"

#include <string.h>

struct range {
    int64_t lowest;
    int64_t highest;
};

static void observe(struct range *ranges, const struct registers *registers) {
    const struct chip *chip = registers_chip(registers);
    for (size_t index = 0; index < chip->field_count; index++) {
        const int64_t value = registers_get(registers, NAMED(chip->fields[index].name));
        ranges[index].lowest = min(ranges[index].lowest, value);
        ranges[index].highest = max(ranges[index].highest, value);
    }
}

static void observe_sheet(struct range *ranges, const struct chip *chip, const char *path) {
    const struct compilation compilation = compile_path(path, chip->name);
    cr_assert_not_null(compilation.programs, "%s", messages_of(&compilation));
    cr_assert_eq(compilation.sheet->overrides.count, 0, "%s has a registers block", path);
    const struct configuration *configuration = compilation.configuration;
    for (size_t index = 0; index < configuration->states.count; index++) {
        const struct program_state *state = configuration->states.items[index];
        for (size_t batch = 0; batch < state->batches.count; batch++) {
            observe(ranges, state->batches.items[batch].registers);
        }
    }
}

/* A slot's number or letter ends the name: V1TOG2_0 and V1TOG2_7 are one field in two slots, and so
 * are VDLEN_A and VDLEN_B. */
static size_t length_without_slot(const struct chip_field *field) {
    size_t length = strlen(field->name);
    if (field->repeated && length > 2 && field->name[length - 2] == '_') {
        return length - 1;
    }
    while (field->repeated && strchr("0123456789", field->name[length - 1])) {
        length--;
    }
    return length;
}

static bool moves_in_some_slot(const struct chip *chip, const struct range *ranges,
                               const struct chip_field *field) {
    const size_t length = length_without_slot(field);
    for (size_t index = 0; index < chip->field_count; index++) {
        const struct chip_field *twin = &chip->fields[index];
        if (ranges[index].lowest < ranges[index].highest &&
            strncmp(twin->name, field->name, length) == 0 && length_without_slot(twin) == length) {
            return true;
        }
    }
    return false;
}

static bool is_clock_polarity(const struct chip_field *field) {
    return names_field("H#POL", field->name) || same_word(field->name, "H1H3POL") ||
           same_word(field->name, "HLPOL") || same_word(field->name, "RGPOL");
}

/* The names of the fields that the sheets leave at one value, each followed by a space. */
static const char *unmoved_fields(const struct chip *chip, const char *sheets) {
    struct range *ranges = NEW_ARRAY(test_arena(), struct range, chip->field_count);
    for (size_t index = 0; index < chip->field_count; index++) {
        ranges[index] = (struct range){INT64_MAX, INT64_MIN};
    }
    observe_sheet(ranges, chip, source_path("tests/backends/fields/plain.tdl"));
    const struct strings paths = source_files(
        format_string(test_arena(), "tests/backends/fields/%s/%s", chip->name, sheets));
    for (size_t index = 0; index < paths.count; index++) {
        if (!strstr(paths.items[index], ".inc.tdl")) {
            observe_sheet(ranges, chip, paths.items[index]);
        }
    }
    struct text names = {.arena = test_arena()};
    for (size_t index = 0; index < chip->field_count; index++) {
        const struct chip_field *field = &chip->fields[index];
        if (field->role == ROLE_TIMING && !is_clock_polarity(field) &&
            !moves_in_some_slot(chip, ranges, field)) {
            text_format(&names, "%s ", field->name);
        }
    }
    return text_string(&names);
}

Test(fields, every_field_of_every_chip_has_a_property) {
    for (const struct chip *const *chip = builtin_chips; *chip; chip++) {
        const char *unmoved = unmoved_fields(*chip, "?*.tdl");
        cr_expect_str_empty(unmoved, "no sheet in tests/backends/fields/%s moves %s", (*chip)->name,
                            unmoved);
    }
}

Test(fields, a_field_that_keeps_one_value_is_found) {
    const char *unmoved = unmoved_fields(builtin_chip("ad9937"), "swapped.tdl");
    expect_contains(unmoved, "VGAGAIN ");
    expect_contains(unmoved, "V4TOG1_1 ");
    expect_lacks(unmoved, "HDLEN0_A ");
    expect_lacks(unmoved, "AFE_STBY ");
    expect_lacks(unmoved, "TESTMODE");
}
