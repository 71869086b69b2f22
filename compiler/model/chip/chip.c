/* Look-ups within one chip. */
#include "compiler/model/chip/chip.h"

#include "compiler/base/text.h"

#include <string.h>

/* Names are ASCII identifiers, in which this one bit tells the two cases apart. */
static unsigned folded(char character) {
    unsigned code = (unsigned char)character;
    return code - 'A' < 26 ? code | 0x20U : code;
}

int compare_names(const char *left, const char *right) {
    while (*left && (*left == *right || folded(*left) == folded(*right))) {
        left++;
        right++;
    }
    return (int)folded(*left) - (int)folded(*right);
}

uint32_t hash_field_name(const char *name) {
    uint32_t hash = 0;
    for (; *name; name++) {
        hash = hash * 33 + ((unsigned char)*name | 0x20U);
    }
    return hash * 0x9E3779B1U >> 16;
}

const struct chip_field *chip_field_named(const struct chip *chip, const char *name) {
    size_t mask = chip->field_index_size - 1;
    for (size_t place = hash_field_name(name) & mask; chip->field_index[place];
         place = (place + 1) & mask) {
        const struct chip_field *field = &chip->fields[chip->field_index[place] - 1];
        /* Back ends write a name in its exact case, for which strcmp is quicker. */
        if (strcmp(field->name, name) == 0 || compare_names(field->name, name) == 0) {
            return field;
        }
    }
    return NULL;
}

const struct chip_word *chip_word_at(const struct chip *chip, size_t bank, uint32_t address) {
    size_t low = 0;
    size_t high = chip->word_count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        const struct chip_word *word = &chip->words[middle];
        if (word->bank == bank && word->address == address) {
            return word;
        }
        if (word->bank < bank || (word->bank == bank && word->address < address)) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return NULL;
}

const struct chip_limit *chip_limit(const struct chip *chip, const char *name) {
    for (size_t i = 0; i < chip->limit_count; i++) {
        if (strcmp(chip->limits[i].name, name) == 0) {
            return &chip->limits[i];
        }
    }
    return NULL;
}

int64_t chip_count(const struct chip *chip, const char *name) {
    const struct chip_limit *limit = chip_limit(chip, name);
    return limit ? rational_floor(limit->value) : 0;
}

/* How a property's name sorts against "block.property"; any of the block's, for NULL, is equal. */
static int compare_property(const char *name, const char *block, const char *property) {
    while (*block && (*name == *block || folded(*name) == folded(*block))) {
        name++;
        block++;
    }
    if (*block || *name != '.') {
        return (int)folded(*name) - (*block ? (int)folded(*block) : '.');
    }
    return property ? compare_names(name + 1, property) : 0;
}

const struct chip_property *chip_property(const struct chip *chip, const char *block,
                                          const char *property) {
    size_t low = 0;
    size_t high = chip->property_count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        int order = compare_property(chip->properties[middle].name, block, property);
        if (order == 0) {
            return &chip->properties[middle];
        }
        if (order < 0) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return NULL;
}

bool chip_has_block(const struct chip *chip, const char *block) {
    return chip_property(chip, block, NULL) != NULL;
}

int64_t chip_property_word(const struct chip_property *property, const char *word) {
    for (size_t i = 0; i < property->word_count; i++) {
        if (same_word(property->words[i], word)) {
            return (int64_t)i;
        }
    }
    return -1;
}
