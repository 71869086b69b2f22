/* Searches the built-in chips: for one by name, and for those that can do what another cannot.
 * This is apart from chip.c so that the program which generates their tables can link without
 * them. */
#include "compiler/model/chip/alternatives.h"

const struct chip *builtin_chip(const char *name) {
    for (const struct chip *const *chip = builtin_chips; *chip; chip++) {
        if (compare_names((*chip)->name, name) == 0) {
            return *chip;
        }
    }
    return NULL;
}

struct capability {
    const char *block;
    const char *name; /* Of a property, or without a block, of a limit. */
    const char *word;
    int64_t count;
    const char *apart_from; /* A property that must not share this one's field. */
    bool by_region;         /* The property must be free to differ in `count` regions. */
};

/* Also true if the chip lacks the other property, since the two then cannot differ either. */
static bool shares_field(const struct chip *chip, const struct chip_property *property,
                         const char *other) {
    for (size_t i = 0; i < chip->property_count; i++) {
        if (same_word(chip->properties[i].name, other)) {
            return property->field && property->field == chip->properties[i].field;
        }
    }
    return true;
}

static bool chip_can(const struct chip *chip, const struct capability *wanted) {
    if (!wanted->block) {
        return chip_count(chip, wanted->name) >= wanted->count;
    }
    if (!wanted->name) {
        return chip_has_block(chip, wanted->block);
    }
    const struct chip_property *property = chip_property(chip, wanted->block, wanted->name);
    if (!property) {
        return false;
    }
    if (wanted->apart_from) {
        return !shares_field(chip, property, wanted->apart_from);
    }
    if (wanted->by_region) {
        /* Without sequences, a chip has one waveform for all the regions of a mode. */
        return chip_count(chip, "sequences") >= wanted->count &&
               chip_property(chip, "field", "region")->most >= wanted->count;
    }
    if (wanted->word) {
        /* A property that lists no words accepts all of the language's, except `external`. */
        return property->word_count ? chip_property_word(property, wanted->word) >= 0
                                    : !same_word(wanted->word, "external");
    }
    return property->most >= wanted->count;
}

static void note_capable_chips(struct diagnostic *diagnostic, struct capability wanted) {
    if (!diagnostic) {
        return;
    }
    LIST(const char *) titles = {0};
    for (const struct chip *const *chip = builtin_chips; *chip; chip++) {
        if (chip_can(*chip, &wanted)) {
            LIST_PUSH(diagnostic->arena, titles, (*chip)->title);
        }
    }
    struct text names = {.arena = diagnostic->arena};
    for (size_t i = 0; i < titles.count; i++) {
        text_add_separator(&names, i, titles.count, "and");
        text_format(&names, "the %s", titles.items[i]);
    }
    add_note(diagnostic, NO_SPAN, "%s can do this",
             titles.count ? text_string(&names) : "none of the built-in chips");
}

void note_chips_with(struct diagnostic *diagnostic, const char *block, const char *property,
                     const char *word) {
    note_capable_chips(diagnostic,
                       (struct capability){.block = block, .name = property, .word = word});
}

void note_chips_holding(struct diagnostic *diagnostic, const char *block, const char *property,
                        int64_t count) {
    note_capable_chips(diagnostic,
                       (struct capability){.block = block, .name = property, .count = count});
}

void note_chips_separating(struct diagnostic *diagnostic, const char *block, const char *property,
                           const char *other) {
    note_capable_chips(diagnostic,
                       (struct capability){.block = block, .name = property, .apart_from = other});
}

void note_chips_varying(struct diagnostic *diagnostic, const char *property, int64_t regions) {
    note_capable_chips(diagnostic,
                       (struct capability){
                           .block = "line", .name = property, .count = regions, .by_region = true});
}

void note_chips_reaching(struct diagnostic *diagnostic, const char *limit, int64_t needed) {
    note_capable_chips(diagnostic, (struct capability){.name = limit, .count = needed});
}
