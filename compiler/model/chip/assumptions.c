/* Makes the chip that an alternative reading describes. */
#include "compiler/model/chip/assumptions.h"

#include "compiler/base/text.h"

const char *const risk_words[RISK_COUNT + 1] = {[RISK_SENSOR] = "sensor",
                                                [RISK_NO_PICTURE] = "no_picture",
                                                [RISK_WRONG_PICTURE] = "wrong_picture",
                                                [RISK_SLIGHT] = "slight"};

const char *describe_risk(enum risk risk) {
    static const char *const phrases[RISK_COUNT] = {[RISK_SENSOR] = "risk to the sensor or board",
                                                    [RISK_NO_PICTURE] = "no picture",
                                                    [RISK_WRONG_PICTURE] = "a wrong picture",
                                                    [RISK_SLIGHT] = "a slight error"};
    return phrases[risk];
}

const struct assumption *chip_assumption(const struct chip *chip, const char *name) {
    for (size_t i = 0; i < chip->assumption_count; i++) {
        if (chip->assumptions[i].name && same_word(chip->assumptions[i].name, name)) {
            return &chip->assumptions[i];
        }
    }
    return NULL;
}

bool is_turned_over(const struct chip *chip, const char *name) {
    const struct assumption *assumption = chip->as_described ? chip_assumption(chip, name) : NULL;
    return assumption && assumption->turned_over;
}

static bool fills(char wildcard, char letter) {
    return (letter >= '0' && letter <= '9') || (wildcard == '@' && letter != '_' && letter != '\0');
}

bool names_field(const char *pattern, const char *field_name) {
    for (; *pattern; pattern++) {
        const bool is_wildcard = *pattern == '#' || *pattern == '@';
        if (is_wildcard ? !fills(*pattern, *field_name)
                        : lower_case(*pattern) != lower_case(*field_name)) {
            return false;
        }
        do {
            field_name++;
        } while (is_wildcard && fills(*pattern, *field_name));
    }
    return *field_name == '\0';
}

static void recode(struct chip_field *field, const struct alternative *alternative) {
    for (size_t i = 0; i < alternative->field_count; i++) {
        if (names_field(alternative->fields[i], field->name)) {
            field->coding = alternative->coding;
            /* A switch that no sheet sets must still do what it did. */
            field->initial ^= field->coding == CODING_INVERSE ? field_ones(field) : 0;
            return;
        }
    }
}

static void rescale(struct chip_property *property, const struct chip_property *other) {
    if (other->name && same_word(other->name, property->name)) {
        property->words = other->words;
        property->word_count = other->word_count;
        property->scale = other->scale;
    }
}

static const struct chip_word *at_decimal_addresses(struct arena *arena, const struct chip *chip) {
    struct chip_word *words = arena_copy(arena, chip->words, chip->word_count * sizeof *words);
    for (size_t i = 0; i < chip->word_count && words[i].bank == 0; i++) {
        const unsigned digits = words[i].address;
        words[i].address = (uint16_t)(digits / 256 * 100 + digits / 16 % 16 * 10 + digits % 16);
    }
    return words;
}

struct chip *turn_over(struct arena *arena, const struct chip *chip, const char *name) {
    const struct chip *described = chip->as_described ? chip->as_described : chip;
    struct assumption *assumptions =
        arena_copy(arena, chip->assumptions, chip->assumption_count * sizeof *assumptions);
    struct chip_field *fields =
        arena_copy(arena, described->fields, chip->field_count * sizeof *fields);
    struct chip_property *properties =
        arena_copy(arena, described->properties, chip->property_count * sizeof *properties);
    struct chip *turned = arena_copy(arena, described, sizeof *turned);
    turned->as_described = described;
    turned->assumptions = assumptions;
    turned->fields = fields;
    turned->properties = properties;
    for (size_t i = 0; i < chip->property_count; i++) {
        if (properties[i].field) {
            properties[i].field = &fields[properties[i].field - described->fields];
        }
    }

    assumptions[chip_assumption(chip, name) - chip->assumptions].turned_over ^= true;
    for (size_t nth = 0; nth < chip->assumption_count; nth++) {
        const struct alternative *alternative = &assumptions[nth].otherwise;
        if (!assumptions[nth].turned_over) {
            continue;
        }
        turned->serial.lsb_first ^= alternative->reverses_bit_order;
        if (alternative->decimal_addresses) {
            turned->words = at_decimal_addresses(arena, described);
        }
        for (size_t i = 0; i < chip->field_count; i++) {
            recode(&fields[i], alternative);
        }
        for (size_t i = 0; i < chip->property_count; i++) {
            rescale(&properties[i], &alternative->property);
        }
    }
    return turned;
}
