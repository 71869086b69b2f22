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

/* A build looks thousands of names up, so their letters are taken four at a time. */
static uint32_t hash_letters(const char *name, size_t length) {
    uint32_t hash = (uint32_t)length;
    uint32_t letters = 0;
    if (length < sizeof letters) {
        return length == 0 ? 0 : folded(name[0]) * 33 + folded(name[length - 1]);
    }
    const char *last = name + length - sizeof letters;
    for (;; name += sizeof letters) {
        memcpy(&letters, name < last ? name : last, sizeof letters);
        hash = (hash ^ hash >> 15 ^ (letters | 0x20202020U)) * 0x9E3779B1U;
        if (name >= last) {
            return hash >> 16;
        }
    }
}

uint32_t hash_name(const char *name) {
    return hash_letters(name, strlen(name));
}

uint32_t hash_property_name(const char *name) {
    const size_t block = strcspn(name, ".");
    return hash_letters(name, block) + hash_name(name + block + (name[block] == '.'));
}

const struct chip_field *chip_field_named(const struct chip *chip, const char *name) {
    size_t mask = chip->field_index_size - 1;
    for (size_t place = hash_name(name) & mask; chip->field_index[place];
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
        if (chip->limits[i].name[0] == name[0] && strcmp(chip->limits[i].name, name) == 0) {
            return &chip->limits[i];
        }
    }
    return NULL;
}

int64_t chip_count(const struct chip *chip, const char *name) {
    const struct chip_limit *limit = chip_limit(chip, name);
    return limit ? rational_floor(limit->value) : 0;
}

/* What follows "block." in a property's name, or NULL if it is another block's. */
static const char *within_block(const char *name, const char *block) {
    while (*block && (*name == *block || folded(*name) == folded(*block))) {
        name++;
        block++;
    }
    return !*block && *name == '.' ? name + 1 : NULL;
}

const struct chip_property *chip_property(const struct chip *chip, const char *block,
                                          const char *property) {
    const size_t mask = chip->property_index_size - 1;
    for (size_t place = (hash_name(block) + hash_name(property)) & mask;
         chip->property_index[place]; place = (place + 1) & mask) {
        const struct chip_property *found = &chip->properties[chip->property_index[place] - 1];
        const char *name = within_block(found->name, block);
        if (name && (strcmp(name, property) == 0 || compare_names(name, property) == 0)) {
            return found;
        }
    }
    return NULL;
}

bool chip_has_block(const struct chip *chip, const char *block) {
    size_t low = 0;
    for (size_t high = chip->property_count; low < high;) {
        const size_t middle = (low + high) / 2;
        if (within_block(chip->properties[middle].name, block)) {
            return true;
        }
        if (compare_names(chip->properties[middle].name, block) < 0) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return false;
}

int64_t chip_property_word(const struct chip_property *property, const char *word) {
    for (size_t i = 0; i < property->word_count; i++) {
        if (same_word(property->words[i], word)) {
            return (int64_t)i;
        }
    }
    return -1;
}
