/* Asks each built-in chip the same question, and names those that say yes. */
#include "compiler/model/chip/alternatives.h"

struct question {
    const char *block;
    const char *name; /* Of a property, or without a block, of a limit. */
    const char *word;
    int64_t count;
    const char
        *apart_from; /* A property, by its full name, that must not share this one's field. */
    bool by_region;  /* The property must be free to differ in `count` regions. */
};

/* Also true if the chip lacks the other, since it then cannot be set apart either. */
static bool shares_field(const struct chip *chip, const struct chip_property *property,
                         const char *other) {
    for (size_t i = 0; i < chip->property_count; i++) {
        if (same_word(chip->properties[i].name, other)) {
            return property->field && property->field == chip->properties[i].field;
        }
    }
    return true;
}

static bool chip_can(const struct chip *chip, const struct question *question) {
    if (!question->block) {
        return chip_count(chip, question->name) >= question->count;
    }
    const struct chip_property *property = chip_property(chip, question->block, question->name);
    if (!property) {
        return false;
    }
    if (question->apart_from) {
        return !shares_field(chip, property, question->apart_from);
    }
    if (question->by_region) {
        /* Without sequences, a chip has one waveform for all the regions of a mode. */
        return chip_count(chip, "sequences") >= question->count &&
               chip_property(chip, "field", "region")->most >= question->count;
    }
    if (question->word) {
        /* A property that lists no words takes all of its own, but no signal from outside. */
        return property->word_count ? chip_property_word(property, question->word) >= 0
                                    : !same_word(question->word, "external");
    }
    return property->most >= question->count;
}

static void note_answer(struct diagnostic *diagnostic, struct question question) {
    if (!diagnostic) {
        return;
    }
    LIST(const char *) titles = {0};
    for (const struct chip *const *chip = builtin_chips; *chip; chip++) {
        if (chip_can(*chip, &question)) {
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
    note_answer(diagnostic, (struct question){.block = block, .name = property, .word = word});
}

void note_chips_holding(struct diagnostic *diagnostic, const char *block, const char *property,
                        int64_t count) {
    note_answer(diagnostic, (struct question){.block = block, .name = property, .count = count});
}

void note_chips_parting(struct diagnostic *diagnostic, const char *block, const char *property,
                        const char *other) {
    note_answer(diagnostic,
                (struct question){.block = block, .name = property, .apart_from = other});
}

void note_chips_varying(struct diagnostic *diagnostic, const char *property, int64_t regions) {
    note_answer(
        diagnostic,
        (struct question){.block = "line", .name = property, .count = regions, .by_region = true});
}

void note_chips_reaching(struct diagnostic *diagnostic, const char *limit, int64_t needed) {
    note_answer(diagnostic, (struct question){.name = limit, .count = needed});
}
