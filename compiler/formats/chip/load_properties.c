/* Reads which of the language's properties a chip takes, with their bounds, words and scales. */
#include "compiler/base/spelling.h"
#include "compiler/formats/chip/loader.h"
#include "compiler/model/chip/scale.h"

#include <stdlib.h>

/* Within these bounds, no arithmetic on a scale can overflow. */
enum { MAX_CODE = 32767, MAX_SCALE_VALUE = 100000, FINEST_DENOMINATOR = 1000000 };
enum { MAX_BOUND = 1 << 30, MAX_WORDS = 64 };

static struct scale_segment read_segment(const struct loader *loader,
                                         const struct segment_entry *entry) {
    struct scale_segment segment = {
        .offset = read_fraction(loader, entry->offset, rational_whole(0)),
        .step = read_fraction(loader, entry->step, rational_whole(0)),
    };
    if (require_key(loader, entry->span, entry->codes, "codes")) {
        struct scalar ends[2];
        split_scalar(loader, entry->codes, "..", ends);
        segment.first_code = (int32_t)read_whole(loader, ends[0], -MAX_CODE - 1, MAX_CODE, 0);
        segment.last_code = (int32_t)read_whole(loader, ends[1], segment.first_code, MAX_CODE, 0);
    }
    /* The curve must also reach the code beyond each end, to tell what rounds to the end. */
    int64_t least_pole = max(-segment.first_code, segment.last_code) + 2;
    segment.pole = (int32_t)read_whole(loader, entry->pole, least_pole, MAX_SCALE_VALUE, 0);
    if ((entry->step.text != NULL) == (entry->pole.text != NULL)) {
        report(loader->diagnostics, RULE_MISSING, entry->span,
               "a piece of a scale needs either a 'step' or a 'pole'");
    }
    return segment;
}

static bool is_in_scale_range(struct rational value) {
    return rational_valid(value) &&
           rational_compare(rational_absolute(value), rational_whole(MAX_SCALE_VALUE)) <= 0;
}

/* Whether a number is small enough, and shares a small enough denominator with those before. */
static bool fits_scale(struct rational value, int64_t *denominator) {
    if (!is_in_scale_range(value) || value.denominator > FINEST_DENOMINATOR) {
        return false;
    }
    *denominator *= rational_make(*denominator, value.denominator).denominator;
    return *denominator <= FINEST_DENOMINATOR;
}

static int direction_of(const struct scale_segment *segment) {
    return segment->pole ? 1 : (segment->step.numerator > 0) - (segment->step.numerator < 0);
}

/* What is wrong with a scale's last segment, or NULL. */
static const char *segment_fault(const struct scale *scale, int64_t *denominator) {
    const struct scale_segment *segment = &scale->segments[scale->segment_count - 1];
    if (scale->segment_count > 1 && segment->first_code != segment[-1].last_code + 1) {
        return "its codes do not follow on from those of the piece before";
    }
    if (!fits_scale(segment->offset, denominator) || !fits_scale(segment->step, denominator) ||
        !is_in_scale_range(scale_value(scale, segment->first_code)) ||
        !is_in_scale_range(scale_value(scale, segment->last_code))) {
        return "its values pass 100000, or need a common denominator above 1000000";
    }
    int direction = direction_of(segment);
    bool turns = scale->segment_count > 1 &&
                 (direction != direction_of(segment - 1) ||
                  direction * rational_compare(scale_value(scale, segment->first_code),
                                               scale_value(scale, segment->first_code - 1)) <=
                      0);
    return direction == 0 || turns ? "its values must rise throughout, or fall throughout" : NULL;
}

static struct scale read_scale(const struct loader *loader, const struct property_entry *entry) {
    struct scale_segment *segments =
        NEW_ARRAY(loader->arena, struct scale_segment, entry->scale.count);
    size_t faults = loader->diagnostics->faults;
    int64_t denominator = 1;
    for (size_t i = 0; i < entry->scale.count; i++) {
        segments[i] = read_segment(loader, &entry->scale.items[i]);
        const char *fault = loader->diagnostics->faults == faults
                                ? segment_fault(&(struct scale){segments, i + 1}, &denominator)
                                : NULL;
        if (fault) {
            report(loader->diagnostics, RULE_OUT_OF_RANGE, entry->scale.items[i].span,
                   "this piece does not fit the scale: %s", fault);
        }
    }
    return (struct scale){entry->scale.count ? segments : NULL, entry->scale.count};
}

static void read_words(const struct loader *loader, const struct scalars *entries,
                       struct chip_property *property) {
    if (entries->count > MAX_WORDS) {
        report(loader->diagnostics, RULE_LIMIT, entries->span,
               "a property may have at most %d words", MAX_WORDS);
        return;
    }
    const char **words = NEW_ARRAY(loader->arena, const char *, entries->count);
    for (size_t i = 0; i < entries->count; i++) {
        words[i] = read_name(loader, entries->items[i], "");
        for (size_t k = 0; k < i; k++) {
            if (same_string(words[k], words[i])) {
                report(loader->diagnostics, RULE_DUPLICATE, entries->items[i].span,
                       "the word '%s' is listed twice", words[i]);
            }
        }
    }
    property->words = entries->count ? words : NULL;
    property->word_count = entries->count;
}

static bool field_holds(const struct chip_property *property) {
    int64_t ones = field_ones(property->field);
    if (property->scale.segment_count == 0) {
        return (int64_t)property->word_count <= ones + 1;
    }
    int64_t first = scale_first_code(&property->scale);
    int64_t last = scale_last_code(&property->scale);
    return first < 0 ? first >= -(ones / 2) - 1 && last <= ones / 2 : last <= ones;
}

void check_field_holds(const struct loader *loader, const struct chip_property *property,
                       struct span span) {
    if (property->field && !field_holds(property)) {
        report(loader->diagnostics, RULE_OUT_OF_RANGE, span,
               "%s has %s, too few for the property's codes", property->field->name,
               counted(loader->arena, property->field->width, "bit"));
    }
}

static void map_to_field(const struct loader *loader, struct chip_property *property,
                         struct scalar name) {
    const struct chip *chip = loader->chip;
    property->field = chip_field_named(chip, name.text);
    if (!property->field) {
        struct diagnostic *message =
            report(loader->diagnostics, RULE_MISSING, name.span,
                   "the field %.60s is missing from 'registers'", name.text);
        struct suggestion suggestion = suggestion_for(name.text);
        for (size_t i = 0; message && i < chip->field_count; i++) {
            suggestion_consider(&suggestion, chip->fields[i].name);
        }
        add_suggestion(message, suggestion.best);
    }
    check_field_holds(loader, property, name.span);
}

struct chip_property read_property(const struct loader *loader,
                                   const struct property_entry *entry) {
    struct chip_property property = {
        .minimum = read_whole(loader, entry->minimum, -MAX_BOUND, MAX_BOUND, INT64_MIN),
        .most = read_whole(loader, entry->most, 1, MAX_BOUND, 0),
        .scale = read_scale(loader, entry),
    };
    property.maximum =
        read_whole(loader, entry->maximum, max(property.minimum, -MAX_BOUND), MAX_BOUND, INT64_MAX);
    read_words(loader, &entry->words, &property);
    if (entry->field.text) {
        map_to_field(loader, &property, entry->field);
    }
    if (property.field && property.word_count == 0 && property.scale.segment_count == 0) {
        property.maximum = min(property.maximum, field_ones(property.field));
    }
    return property;
}

static bool is_property_name(const struct loader *loader, struct scalar name) {
    struct scalar sides[2];
    split_scalar(loader, name, ".", sides);
    if (is_identifier(name.text) || !is_identifier(sides[0].text) ||
        !is_identifier(sides[1].text)) {
        report(loader->diagnostics, RULE_SYNTAX, name.span,
               "'%.60s' is not a block and a property, as in line.hblk", name.text);
        return false;
    }
    return true;
}

static int compare_properties(const void *left, const void *right) {
    return compare_names(((const struct chip_property *)left)->name,
                         ((const struct chip_property *)right)->name);
}

void load_properties(struct loader *loader) {
    const struct description *description = loader->description;
    LIST(struct chip_property) properties = {0};
    for (size_t i = 0; i < description->properties.count; i++) {
        const struct property_entry *entry = &description->properties.items[i];
        if ((entry->name.text != NULL) == (entry->names.count > 0)) {
            report(loader->diagnostics, RULE_MISSING, entry->span,
                   "a property needs either a 'name' or 'names'");
        }
        struct chip_property property = read_property(loader, entry);
        for (size_t k = 0; k < (entry->name.text ? 1 : entry->names.count); k++) {
            struct scalar name = entry->name.text ? entry->name : entry->names.items[k];
            if (is_property_name(loader, name) && claim_name(loader, "property", name)) {
                property.name = name.text;
                LIST_PUSH(loader->arena, properties, property);
            }
        }
    }
    for (size_t i = 0; i < loader->base->property_count; i++) {
        struct chip_property property = loader->base->properties[i];
        if (name_is_claimed(loader, "property", property.name)) {
            continue;
        }
        if (property.field) {
            const char *name = property.field->name;
            map_to_field(loader, &property,
                         (struct scalar){name, span_of_name(loader, "field", name)});
        }
        LIST_PUSH(loader->arena, properties, property);
    }
    if (properties.count > 0) {
        qsort(properties.items, properties.count, sizeof *properties.items, compare_properties);
    }
    loader->chip->properties = properties.items;
    loader->chip->property_count = properties.count;
    uint32_t *hashes = NEW_ARRAY(loader->arena, uint32_t, properties.count);
    for (size_t i = 0; i < properties.count; i++) {
        hashes[i] = hash_property_name(properties.items[i].name);
    }
    loader->chip->property_index =
        index_hashes(loader->arena, hashes, properties.count, &loader->chip->property_index_size);
}
