/* Gathers the drafts of fields into words, sees that no two share a bit, and indexes them. */
#include "compiler/formats/chip/loader.h"

#include <stdlib.h>

/* One part of one field. */
struct placement {
    size_t bank;
    uint32_t address;
    struct field_part *part;
    size_t field;
};

static uint64_t rank_of(const struct placement *placement) {
    return (uint64_t)placement->bank << 48 | (uint64_t)placement->address << 32 |
           (uint64_t)placement->part->shift << 16 | placement->field;
}

static int compare_placements(const void *left, const void *right) {
    return (rank_of(left) > rank_of(right)) - (rank_of(left) < rank_of(right));
}

static void refuse_overlap(const struct loader *loader, const struct placement *lower,
                           const struct placement *upper) {
    const struct field_draft *earlier = loader->drafts.items[lower->field];
    const struct field_draft *later = loader->drafts.items[upper->field];
    if (later->bits_span.start < earlier->bits_span.start) {
        const struct field_draft *swapped = later;
        later = earlier;
        earlier = swapped;
    }
    struct diagnostic *message = report(loader->diagnostics, RULE_DUPLICATE, later->bits_span,
                                        "%s overlaps %s, at bit %u of address 0x%02X in bank '%s'",
                                        later->field.name, earlier->field.name, upper->part->shift,
                                        upper->address, loader->chip->banks[upper->bank].name);
    add_note(message, earlier->bits_span, "%s has these bits%s", earlier->field.name,
             earlier->bits_span.start ? "" : " in the base");
}

static void gather_words(struct loader *loader, const struct placement *placements, size_t count) {
    struct chip_word *words = NEW_ARRAY(loader->arena, struct chip_word, count);
    uint16_t *word_fields = NEW_ARRAY(loader->arena, uint16_t, count);
    size_t word_count = 0;
    for (size_t i = 0; i < count; i++) {
        const struct placement *next = &placements[i];
        const struct placement *last = i > 0 ? next - 1 : NULL;
        if (!last || last->bank != next->bank || last->address != next->address) {
            words[word_count++] = (struct chip_word){.bank = (uint16_t)next->bank,
                                                     .address = (uint16_t)next->address,
                                                     .first_field = (uint16_t)i};
        } else if (last->part->shift + last->part->width > next->part->shift) {
            refuse_overlap(loader, last, next);
        }
        next->part->word = (uint16_t)(word_count - 1);
        words[word_count - 1].field_count++;
        word_fields[i] = (uint16_t)next->field;
    }
    loader->chip->words = words;
    loader->chip->word_count = word_count;
    loader->chip->word_fields = word_fields;
}

static void index_fields(struct loader *loader) {
    struct chip *chip = loader->chip;
    size_t size = 1;
    while (size <= 2 * chip->field_count) {
        size *= 2;
    }
    uint16_t *index = NEW_ARRAY(loader->arena, uint16_t, size);
    for (size_t i = 0; i < chip->field_count; i++) {
        size_t place = hash_field_name(chip->fields[i].name) & (size - 1);
        while (index[place]) {
            place = (place + 1) & (size - 1);
        }
        index[place] = (uint16_t)(i + 1);
    }
    chip->field_index = index;
    chip->field_index_size = size;
}

void load_words(struct loader *loader) {
    size_t field_count = loader->drafts.count;
    struct chip_field *fields = NEW_ARRAY(loader->arena, struct chip_field, field_count);
    struct placement *placements = NEW_ARRAY(loader->arena, struct placement, 2 * field_count);
    size_t count = 0;
    for (size_t i = 0; i < field_count; i++) {
        const struct field_draft *draft = loader->drafts.items[i];
        fields[i] = draft->field;
        fields[i].parts[1].word = 0;
        for (size_t k = 0; k < 2 && fields[i].parts[k].width; k++) {
            placements[count++] =
                (struct placement){draft->bank, draft->addresses[k], &fields[i].parts[k], i};
        }
    }
    qsort(placements, count, sizeof *placements, compare_placements);
    loader->chip->fields = fields;
    loader->chip->field_count = field_count;
    gather_words(loader, placements, count);
    index_fields(loader);
}
