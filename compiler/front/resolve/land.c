/* Landing a property's values, by its type. Numbers and ranges have files of their own. */
#include "compiler/front/resolve/landing.h"

#include "compiler/model/chip/alternatives.h"

struct diagnostic *report_shape(const struct landing *landing, const struct piece *piece,
                                const char *wanted) {
    struct resolver *resolver = landing->resolver;
    if (report_decimal_comma(resolver, landing->list)) {
        return NULL;
    }
    return report(resolver->diagnostics, RULE_WRONG_UNIT, piece ? piece->span : landing->span,
                  "'%s' takes %s, not %s", landing->name, wanted,
                  piece ? describe_piece(resolver, piece)
                        : describe_datum(resolver, landing->list));
}

bool check_word(const struct landing *landing, const char *word, struct span span) {
    const struct chip_property *taken = landing->taken;
    if (!taken || (taken->word_count == 0 && landing->property->type == TYPE_WORD)) {
        return true;
    }
    for (size_t index = 0; index < taken->word_count; index++) {
        if (same_word(taken->words[index], word)) {
            return true;
        }
    }
    struct diagnostic *diagnostic = report(
        landing->resolver->diagnostics, RULE_UNSUPPORTED, span, "the %s cannot have '%s = %s'",
        landing->resolver->sheet->chip->title, landing->name, word);
    note_chips_with(diagnostic, landing->assignment->block->schema->name,
                    property_name(landing->resolver->sheet->chip, landing->property), word);
    if (taken->word_count > 0) {
        add_help(diagnostic, "write another value, such as '%s'", taken->words[0]);
    } else {
        add_help(diagnostic, "give its ranges");
    }
    return false;
}

/* No block can be meant here, so one that happens to have a word's name does not hide it. */
static const char *word_in(const struct piece *piece) {
    if (piece->form == FORM_LEVEL) {
        return piece->level == LEVEL_HIGH ? "high" : "low";
    }
    if (!is_plain_value(piece)) {
        return NULL;
    }
    return piece->from.kind == DATUM_WORD    ? piece->from.text
           : piece->from.kind == DATUM_BLOCK ? piece->from.block->name.text
                                             : NULL;
}

static bool land_word(const struct landing *landing, int64_t *index) {
    const char *word = landing->list.list.count == 1 ? word_in(landing->list.list.pieces) : NULL;
    *index = word ? property_word(landing->property, word) : -1;
    if (*index < 0) {
        add_help(report_shape(landing, NULL,
                              list_words(landing->resolver->arena, landing->property->words)),
                 "write one of those words");
        return false;
    }
    return check_word(landing, landing->property->words[*index], landing->span);
}

static bool land_gate_pins(const struct landing *landing, int64_t *pins) {
    const struct chip *chip = landing->resolver->sheet->chip;
    for (size_t index = 0; index < landing->list.list.count; index++) {
        const struct piece *piece = &landing->list.list.pieces[index];
        const char *word = word_in(piece);
        const pin_set named = word ? gate_pins_named(&chip->pins, word) : 0;
        const bool is_off = word && same_word(word, "off") && landing->list.list.count == 1;
        if (!is_off && (named == 0 || lowest_pin(named) >= chip->pins.gate_count)) {
            add_help(report_shape(landing, piece, "the chip's gate pins, or 'off'"),
                     "name the pins as the gate does");
            return false;
        }
        *pins |= named;
    }
    return true;
}

static bool land_reference(const struct landing *landing, const struct piece *piece,
                           struct reference *reference) {
    const struct block_schema *target = landing->property->target;
    struct resolver *resolver = landing->resolver;
    const struct block *block =
        is_plain_value(piece) && piece->from.kind == DATUM_BLOCK ? piece->from.block : NULL;
    if (block && block->schema == target) {
        *reference = reference_to(block->structure, piece->span);
        return !support_for(resolver, target)->refused;
    }
    if (block && target == &mode_schema && resolver->implied_mode &&
        same_string(resolver->implied_mode->heading.name, block->name.text)) {
        *reference = reference_to(&resolver->implied_mode->heading, piece->span);
        return true;
    }
    add_help(report_shape(landing, piece,
                          format_string(resolver->arena, "the name of a %s", target->name)),
             "name a block that is declared as '%s NAME { ... }'", target->name);
    return false;
}

static bool check_list_length(const struct landing *landing, const char *noun) {
    const size_t count = landing->list.list.count;
    const size_t most = landing->taken ? (size_t)landing->taken->most : 0;
    return most >= count || check_count(landing, count, noun, landing->list.list.pieces[most].span);
}

static bool land_references(const struct landing *landing, struct reference_list *list) {
    struct reference *items =
        NEW_ARRAY(landing->resolver->arena, struct reference, landing->list.list.count);
    bool sound = true;
    for (; list->count < landing->list.list.count; list->count++) {
        sound =
            land_reference(landing, &landing->list.list.pieces[list->count], &items[list->count]) &&
            sound;
    }
    list->items = items;
    return sound && check_list_length(landing, "field");
}

static bool land_number(const struct landing *landing, const struct piece *piece, int64_t *value) {
    if (landing->property->type == TYPE_SCALED) {
        return land_scaled(landing, piece->from, piece->span, value);
    }
    return land_whole(landing, piece->from, piece->span, value) &&
           check_bounds(landing, *value, piece->span);
}

static bool land_numbers(const struct landing *landing, struct number_list *list) {
    const bool level_first = landing->property->type == TYPE_LEVEL_AND_NUMBERS;
    struct number *items =
        NEW_ARRAY(landing->resolver->arena, struct number, landing->list.list.count);
    for (; list->count < landing->list.list.count; list->count++) {
        const struct piece *piece = &landing->list.list.pieces[list->count];
        const bool wants_level = level_first && list->count == 0;
        items[list->count] = number_at(piece->level == LEVEL_HIGH, piece->span);
        if (wants_level ? piece->form != FORM_LEVEL : !is_plain_value(piece)) {
            add_help(
                report_shape(landing, piece, level_first ? "a level and then numbers" : "numbers"),
                "put a comma between each value and the next");
            return false;
        }
        if (!wants_level && !land_number(landing, piece, &items[list->count].value)) {
            return false;
        }
    }
    list->items = items;
    return check_list_length(landing, "value");
}

static bool land_unrounded(const struct landing *landing, struct rational *value) {
    const bool is_frequency = landing->property->unit == UNIT_HERTZ;
    if (!land_exact(landing, landing->list.list.pieces->from, landing->span, value)) {
        return false;
    }
    if (value->numerator < 0 || (is_frequency && rational_floor(*value) < 1)) {
        add_help(report(landing->resolver->diagnostics, RULE_OUT_OF_RANGE, landing->span,
                        "'%s' is %s", landing->name, is_frequency ? "under 1 Hz" : "negative"),
                 "make it larger");
        return false;
    }
    return true;
}

static bool land_property(const struct landing *landing, union any_value *value) {
    const struct piece *piece = landing->list.list.pieces;
    switch (landing->property->type) {
    case TYPE_WORD:
        return land_word(landing, &value->number.value);
    case TYPE_GATE_PINS:
        return land_gate_pins(landing, &value->number.value);
    case TYPE_NUMBERS:
    case TYPE_LEVEL_AND_NUMBERS:
        return land_numbers(landing, &value->numbers);
    case TYPE_REFERENCES:
        return land_references(landing, &value->references);
    default:
        break;
    }
    const enum storage storage = property_storage(landing->property);
    if (storage == STORED_WAVEFORM) {
        return land_waveform(landing, &value->waveform);
    }
    if (landing->list.list.count > 1 || !is_plain_value(piece)) {
        add_help(
            report_shape(landing, NULL, storage == STORED_REFERENCE ? "one name" : "one number"),
            "give it a single value");
        return false;
    }
    if (storage == STORED_REFERENCE) {
        return land_reference(landing, piece, &value->reference);
    }
    return storage == STORED_EXACT ? land_unrounded(landing, &value->exact.value)
                                   : land_number(landing, piece, &value->number.value);
}

static bool uses_clock(struct datum list, enum unit unit) {
    const struct quantity one = quantity_of_unit(unit);
    bool used = false;
    for (size_t index = 0; index < 2 * list.list.count && !used; index++) {
        const struct piece *piece = &list.list.pieces[index / 2];
        const struct datum *bound = index % 2 == 0 ? &piece->from : &piece->to;
        used = bound->kind == DATUM_QUANTITY && same_dimension(bound->quantity, one) &&
               needs_clock(bound->quantity, one);
    }
    return used;
}

/* `none` takes back what was copied. In an inner block that copied no such thing, it can only be
 * meant for the ranges that would come from outside: there are then to be none. */
static bool clears_outer_value(const struct assignment *assignment) {
    const struct block *block = assignment->block;
    const struct property_schema *property = assignment->property;
    return property && property->name &&
           (same_string(property->name, "hblk") || same_string(property->name, "pulse")) &&
           block->schema->form == BLOCK_SINGLE && block->parent->schema->form == BLOCK_NAMED &&
           !(block->copied && slot_of(block->copied, property));
}

bool land(struct resolver *resolver, struct assignment *assignment) {
    const struct property_schema *property = assignment->property;
    const struct datum list = assignment->definition.result;
    const struct piece *first = list.list.pieces;
    struct landing landing = {
        .resolver = resolver,
        .assignment = assignment,
        .property = property,
        .list = list,
        .name = assignment->definition.item->name.text,
        .span = span_join(first->span, first[list.list.count - 1].span),
    };
    if (list.list.count == 1 && is_plain_value(first) && is_word(first->from, "none")) {
        assignment->value.origin = (struct origin){landing.span, clears_outer_value(assignment)};
        return true;
    }
    if (!property) {
        assignment->definition.faulty =
            !(same_word(landing.name, "allow") ? land_allow : land_override)(&landing);
        return true;
    }
    if (uses_clock(list, property->unit) && !need_clock(resolver, &landing.clock)) {
        return false;
    }
    landing.taken = taken_as(resolver, assignment->block, property);
    const bool landed = !assignment->block->refused && land_property(&landing, &assignment->value);
    assignment->definition.faulty = !landed;
    assignment->value.origin = (struct origin){landing.span, landed};
    return true;
}
