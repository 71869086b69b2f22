/* Walks the sheet's settings beside the chip's properties. */
#include "compiler/codegen/mapped.h"

#include "compiler/codegen/signals.h"
#include "compiler/codegen/slots.h"
#include "compiler/model/chip/alternatives.h"
#include "compiler/model/chip/scale.h"
#include "compiler/model/sheet/schema.h"

#include <inttypes.h>

/* A property that has been lowered, for another that shares its field to be held against. */
struct stored {
    const struct chip_property *property;
    const struct number *number;
    const char *block;
    const char *name;
};

struct storing {
    const struct lowering *lowering;
    LIST(struct stored) stored;
};

static const struct chip_property *tied_property(const struct chip *chip,
                                                 const struct block_schema *block,
                                                 const struct property_schema *schema) {
    const struct chip_property *property = property_on_chip(chip, block, schema);
    return property && property->field ? property : NULL;
}

/* -1 for a word that the chip does not have. */
static int64_t code_of(const struct chip *chip, const struct property_schema *schema,
                       const struct chip_property *property, int64_t value) {
    if (schema->type == TYPE_WORD && property->word_count > 0) {
        return chip_property_word(property, schema->words[value]);
    }
    if (schema->type == TYPE_SCALED && value < 0) {
        return value + field_ones(property->field) + 1;
    }
    return schema->unit == UNIT_STEPS ? step_code(chip, value) : value;
}

/* Whether no property before it has the same field. If one has, the two must agree. */
static bool is_first_in_field(struct storing *storing, struct stored next) {
    const struct lowering *lowering = storing->lowering;
    for (size_t i = 0; i < storing->stored.count; i++) {
        struct stored first = storing->stored.items[i];
        if (first.property->field != next.property->field) {
            continue;
        }
        if (first.number->value != next.number->value) {
            struct span first_span = first.number->origin.span;
            const char *what = format_string(lowering->arena, "setting for %s and %s",
                                             first.property->name, next.property->name);
            struct diagnostic *message =
                refuse_difference(lowering, span_or(next.number->origin.span, first_span),
                                  first_span, what, first.property->name);
            note_chips_parting(message, next.block, next.name, first.property->name);
            add_help(message, "give both the same value");
        }
        return false;
    }
    LIST_PUSH(lowering->arena, storing->stored, next);
    return true;
}

static void lower_property(void *context, const struct block_schema *block, size_t offset,
                           const struct property_schema *schema) {
    struct storing *storing = context;
    const struct lowering *lowering = storing->lowering;
    const struct chip *chip = lowering->sheet->chip;
    const struct chip_property *property = tied_property(chip, block, schema);
    if (!property) {
        return;
    }
    const struct number *number = property_of(schema, (const char *)lowering->sheet + offset);
    int64_t code = code_of(chip, schema, property, number->value);
    if (code < 0 && schema->type == TYPE_WORD) {
        const char *word = schema->words[number->value];
        struct diagnostic *message =
            report(lowering->diagnostics, RULE_UNSUPPORTED, number->origin.span,
                   "the %s cannot have %s = %s", chip->title, property->name, word);
        note_chips_with(message, block->name, property_name(chip, schema), word);
        add_help(message, "set it to one of the words that the chip's description lists");
    } else if (is_first_in_field(storing, (struct stored){property, number, block->name,
                                                          property_name(chip, schema)})) {
        registers_set(lowering->configuration->base, NAMED(property->field->name), code,
                      number->origin.span);
    }
}

void lower_mapped_properties(const struct lowering *lowering) {
    schema_each_setting(lowering->sheet->chip, lower_property,
                        &(struct storing){.lowering = lowering});
}

/* False if the code stands for nothing that the property can say. */
static bool decode(const struct lifting *lifting, const struct property_schema *schema,
                   const struct chip_property *property, struct number *number) {
    if (schema->type == TYPE_SCALED) {
        number->value = scale_code_of(&property->scale, property->field, (uint32_t)number->value);
        return number->value >= scale_first_code(&property->scale) &&
               number->value <= scale_last_code(&property->scale);
    }
    if (schema->type == TYPE_WORD) {
        for (int64_t word = 0; schema->words[word]; word++) {
            if (code_of(lifting->sheet->chip, schema, property, word) == number->value) {
                number->value = word;
                return true;
            }
        }
        return false;
    }
    int64_t minimum = max(property->minimum, schema->minimum);
    if (number->value < minimum || number->value > property->maximum) {
        add_help(report(lifting->diagnostics, RULE_OUT_OF_RANGE, number->origin.span,
                        "%s is %" PRId64 ", but %s runs from %" PRId64 " to %" PRId64,
                        property->field->name, number->value, property->name, minimum,
                        property->maximum),
                 "set %s instead", property->name);
        return false;
    }
    return true;
}

static void lift_property(void *context, const struct block_schema *block, size_t offset,
                          const struct property_schema *schema) {
    const struct lifting *lifting = context;
    const struct chip_property *property = tied_property(lifting->sheet->chip, block, schema);
    if (!property) {
        return;
    }
    struct number *target = property_in(schema, (char *)lifting->sheet + offset);
    struct field_name name = NAMED(property->field->name);
    if (schema->unit == UNIT_STEPS) {
        *target = lift_step(lifting, name);
        return;
    }
    struct number number = lift_number(lifting->configuration->base, name);
    if (decode(lifting, schema, property, &number)) {
        *target = number;
    }
}

void lift_mapped_properties(const struct lifting *lifting) {
    struct lifting context = *lifting;
    schema_each_setting(lifting->sheet->chip, lift_property, &context);
}
