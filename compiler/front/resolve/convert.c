/* Converting an assignment's elements to the type of its property. `allow` and the entries of
 * `registers` are not in the vocabulary, and come first. Numbers and ranges are in
 * convert_number.c. */
#include "compiler/front/resolve/convert.h"

#include "compiler/base/spelling.h"
#include "compiler/model/chip/alternatives.h"

#include <inttypes.h>

static bool allow_rule(const struct conversion *conversion, const struct element *element) {
    struct diagnostics *diagnostics = conversion->resolver->diagnostics;
    if (!is_plain_value(element) || element->from.kind != VALUE_STRING) {
        add_help(report_wrong_type(conversion, element, "the names of warnings"),
                 "put each in quotes: allow = \"clamp-narrow\";");
        return false;
    }
    const char *name = element->from.text;
    const enum rule rule = rule_named(name);
    if (rule == RULE_COUNT) {
        struct diagnostic *diagnostic =
            report(diagnostics, RULE_UNKNOWN_NAME, element->span, "there is no rule '%s'", name);
        add_help(diagnostic, "'ccdtc explain' lists the rules");
        add_suggestion(diagnostic, rule_suggestion(name));
        return false;
    }
    if (!rule_is_warning(rule)) {
        add_help(report(diagnostics, RULE_UNSUPPORTED, element->span,
                        "'%s' is an error, and errors cannot be silenced", name),
                 "'ccdtc explain %s' shows how to mend it", name);
        return false;
    }
    conversion->assignment->block->allowed |= RULE_BIT(rule);
    return true;
}

static bool convert_allow(const struct conversion *conversion) {
    bool valid = true;
    for (size_t index = 0; index < conversion->list.list.count; index++) {
        valid = allow_rule(conversion, &conversion->list.list.elements[index]) && valid;
    }
    return valid;
}

static void report_unknown_field(const struct conversion *conversion, struct span span) {
    const struct chip *chip = conversion->resolver->sheet->chip;
    struct diagnostic *diagnostic =
        report(conversion->resolver->diagnostics, RULE_UNKNOWN_NAME, span,
               "the %s has no register field '%s'", chip->title, conversion->name);
    struct suggestion suggestion = suggestion_for(conversion->name);
    for (size_t index = 0; diagnostic && index < chip->field_count; index++) {
        suggestion_consider(&suggestion, chip->fields[index].name);
    }
    add_help(diagnostic, "'ccdtc chips %s' lists its fields", chip->name);
    add_suggestion(diagnostic, suggestion.best);
}

static bool convert_override(const struct conversion *conversion) {
    struct resolver *resolver = conversion->resolver;
    const struct name *name = &conversion->assignment->definition.item->name;
    const struct chip_field *field = chip_field_named(resolver->sheet->chip, name->text);
    const struct element *element = conversion->list.list.elements;
    struct rational value;
    if (!field) {
        report_unknown_field(conversion, name->span);
        return false;
    }
    void **earlier = table_slot(&resolver->overridden, field->name);
    if (*earlier) {
        report_duplicate(resolver, field->name, ((const struct name *)*earlier)->span, name->span);
        return false;
    }
    *earlier = (void *)name;
    if (conversion->list.list.count > 1 || !is_plain_value(element)) {
        add_help(report_wrong_type(conversion, NULL, "one number"), "give it the field's bits");
        return false;
    }
    if (!convert_exact(conversion, element->from, element->span, &value)) {
        return false;
    }
    const int64_t largest = ((int64_t)1 << field->width) - 1;
    if (value.denominator != 1 || value.numerator < 0 || value.numerator > largest) {
        add_help(report(resolver->diagnostics, RULE_OUT_OF_RANGE, element->span,
                        "%s has %s, and %s does not fit them", field->name,
                        counted(resolver->arena, field->width, "bit"),
                        rational_format(resolver->arena, value, 6)),
                 "give it a whole number from 0 to %" PRId64, largest);
        return false;
    }
    LIST_PUSH(
        resolver->arena, resolver->sheet->overrides,
        (struct override){field, (uint32_t)value.numerator, span_join(name->span, element->span)});
    return true;
}

struct diagnostic *report_wrong_type(const struct conversion *conversion,
                                     const struct element *element, const char *wanted) {
    struct resolver *resolver = conversion->resolver;
    if (report_decimal_comma(resolver, conversion->list)) {
        return NULL;
    }
    return report(
        resolver->diagnostics, RULE_WRONG_UNIT, element ? element->span : conversion->span,
        "'%s' takes %s, not %s", conversion->name, wanted,
        element ? describe_element(resolver, element) : describe_value(resolver, conversion->list));
}

bool check_word(const struct conversion *conversion, const char *word, struct span span) {
    const struct chip_property *on_chip = conversion->on_chip;
    if (!on_chip || (on_chip->word_count == 0 && conversion->property->type == TYPE_WORD)) {
        return true;
    }
    for (size_t index = 0; index < on_chip->word_count; index++) {
        if (same_word(on_chip->words[index], word)) {
            return true;
        }
    }
    struct diagnostic *diagnostic = report(
        conversion->resolver->diagnostics, RULE_UNSUPPORTED, span, "the %s cannot have '%s = %s'",
        conversion->resolver->sheet->chip->title, conversion->name, word);
    note_chips_with(diagnostic, conversion->assignment->block->schema->name,
                    property_name(conversion->resolver->sheet->chip, conversion->property), word);
    if (on_chip->word_count > 0) {
        add_help(diagnostic, "write another value, such as '%s'", on_chip->words[0]);
        add_fix(diagnostic, span, "%s", on_chip->words[0]);
    } else {
        add_help(diagnostic, "give its ranges");
    }
    return false;
}

/* The word that an element spells, or NULL. The property takes no block, so the name of a block
 * counts as a word here. */
static const char *word_in(const struct element *element) {
    if (element->form == FORM_LEVEL) {
        return element->level == LEVEL_HIGH ? "high" : "low";
    }
    if (!is_plain_value(element)) {
        return NULL;
    }
    return element->from.kind == VALUE_WORD    ? element->from.text
           : element->from.kind == VALUE_BLOCK ? element->from.block->name.text
                                               : NULL;
}

static bool convert_word(const struct conversion *conversion, int64_t *index) {
    const char *word =
        conversion->list.list.count == 1 ? word_in(conversion->list.list.elements) : NULL;
    *index = word ? property_word(conversion->property, word) : -1;
    if (*index < 0) {
        add_help(
            report_wrong_type(conversion, NULL,
                              list_words(conversion->resolver->arena, conversion->property->words)),
            "write one of those words");
        return false;
    }
    return check_word(conversion, conversion->property->words[*index], conversion->span);
}

static bool convert_gate_pins(const struct conversion *conversion, int64_t *pins) {
    const struct chip *chip = conversion->resolver->sheet->chip;
    for (size_t index = 0; index < conversion->list.list.count; index++) {
        const struct element *element = &conversion->list.list.elements[index];
        const char *word = word_in(element);
        const pin_set named = word ? gate_pins_named(&chip->pins, word) : 0;
        const bool is_off = word && same_word(word, "off") && conversion->list.list.count == 1;
        if (!is_off && (named == 0 || lowest_pin(named) >= chip->pins.gate_count)) {
            add_help(report_wrong_type(conversion, element, "the chip's gate pins, or 'off'"),
                     "name the pins as the gate does");
            return false;
        }
        *pins |= named;
    }
    return true;
}

/* A sensor's file serves every chip, so it may name pins that the chip at hand lacks. */
static bool convert_pin_list(const struct conversion *conversion, struct number_list *list) {
    enum { MAX_ROW_GATES = 64 };
    const struct pins *pins = &conversion->resolver->sheet->chip->pins;
    const bool of_gates = conversion->property->type == TYPE_ROW_GATES;
    const size_t count = conversion->list.list.count;
    struct number *items = NEW_ARRAY(conversion->resolver->arena, struct number, count);
    pin_set listed = 0;
    for (size_t index = 0; index < count; index++) {
        const struct element *element = &conversion->list.list.elements[index];
        const char *word = word_in(element);
        const size_t phase = word ? find_v_pin(pins, word) : MAX_V_PINS;
        const pin_set gates = word ? gate_pins_named(pins, word) : 0;
        if (of_gates ? gates == 0 : phase == MAX_V_PINS) {
            add_help(report_wrong_type(conversion, element, of_gates ? "gate pins" : "V pins"),
                     "name the pins as a %s does", of_gates ? "gate" : "pattern");
            return false;
        }
        if (!of_gates && listed & pin_bit(phase)) {
            add_help(report(conversion->resolver->diagnostics, RULE_DUPLICATE, element->span,
                            "%s is listed twice", pins->v[phase].name),
                     "name each phase once, in the order in which the charge passes them");
            return false;
        }
        if (index == MAX_ROW_GATES) {
            add_help(report(conversion->resolver->diagnostics, RULE_LIMIT, element->span,
                            "'gates' may list at most %d rows", MAX_ROW_GATES),
                     "the list repeats, so give one period of it");
            return false;
        }
        listed |= of_gates ? 0 : pin_bit(phase);
        items[index] = number_at(of_gates ? (int64_t)gates : (int64_t)phase, element->span);
    }
    list->items = items;
    list->count = count;
    return true;
}

static bool convert_reference(const struct conversion *conversion, const struct element *element,
                              struct reference *reference) {
    const struct block_schema *target = conversion->property->target;
    struct resolver *resolver = conversion->resolver;
    const struct block *block =
        is_plain_value(element) && element->from.kind == VALUE_BLOCK ? element->from.block : NULL;
    if (block && block->schema == target) {
        *reference = reference_to(block->structure, element->span);
        return !support_for(resolver, target)->refused;
    }
    if (block && target == &mode_schema && resolver->implied_mode &&
        same_string(resolver->implied_mode->heading.name, block->name.text)) {
        *reference = reference_to(&resolver->implied_mode->heading, element->span);
        return true;
    }
    add_help(report_wrong_type(conversion, element,
                               format_string(resolver->arena, "the name of a %s", target->name)),
             "name a block that is declared as '%s NAME { ... }'", target->name);
    return false;
}

static bool check_list_length(const struct conversion *conversion, const char *noun) {
    const size_t count = conversion->list.list.count;
    const size_t most = conversion->on_chip ? (size_t)conversion->on_chip->most : 0;
    return most >= count ||
           check_count(conversion, count, noun, conversion->list.list.elements[most].span);
}

static bool convert_references(const struct conversion *conversion, struct reference_list *list) {
    struct reference *items =
        NEW_ARRAY(conversion->resolver->arena, struct reference, conversion->list.list.count);
    bool valid = true;
    for (; list->count < conversion->list.list.count; list->count++) {
        valid = convert_reference(conversion, &conversion->list.list.elements[list->count],
                                  &items[list->count]) &&
                valid;
    }
    list->items = items;
    return valid && check_list_length(conversion, "field");
}

static bool convert_number(const struct conversion *conversion, const struct element *element,
                           int64_t *value) {
    if (conversion->property->type == TYPE_SCALED) {
        return convert_scaled(conversion, element->from, element->span, value);
    }
    return convert_whole(conversion, element->from, element->span, value) &&
           check_bounds(conversion, *value, element->span);
}

static bool convert_numbers(const struct conversion *conversion, struct number_list *list) {
    const bool level_first = conversion->property->type == TYPE_LEVEL_AND_NUMBERS;
    struct number *items =
        NEW_ARRAY(conversion->resolver->arena, struct number, conversion->list.list.count);
    for (; list->count < conversion->list.list.count; list->count++) {
        const struct element *element = &conversion->list.list.elements[list->count];
        const bool wants_level = level_first && list->count == 0;
        items[list->count] = number_at(element->level == LEVEL_HIGH, element->span);
        if (wants_level ? element->form != FORM_LEVEL : !is_plain_value(element)) {
            add_help(report_wrong_type(conversion, element,
                                       level_first ? "a level and then numbers" : "numbers"),
                     "put a comma between each value and the next");
            return false;
        }
        if (!wants_level && !convert_number(conversion, element, &items[list->count].value)) {
            return false;
        }
    }
    list->items = items;
    return check_list_length(conversion, "value");
}

static bool convert_unrounded(const struct conversion *conversion, struct rational *value) {
    const bool is_frequency = conversion->property->unit == UNIT_HERTZ;
    if (!convert_exact(conversion, conversion->list.list.elements->from, conversion->span, value)) {
        return false;
    }
    if (value->numerator < 0 || (is_frequency && rational_floor(*value) < 1)) {
        add_help(report(conversion->resolver->diagnostics, RULE_OUT_OF_RANGE, conversion->span,
                        "'%s' is %s", conversion->name, is_frequency ? "under 1 Hz" : "negative"),
                 "make it larger");
        return false;
    }
    return true;
}

static bool convert_property(const struct conversion *conversion, union any_value *value) {
    const struct element *element = conversion->list.list.elements;
    switch (conversion->property->type) {
    case TYPE_WORD:
        return convert_word(conversion, &value->number.value);
    case TYPE_GATE_PINS:
        return convert_gate_pins(conversion, &value->number.value);
    case TYPE_PHASES:
    case TYPE_ROW_GATES:
        return convert_pin_list(conversion, &value->numbers);
    case TYPE_NUMBERS:
    case TYPE_LEVEL_AND_NUMBERS:
        return convert_numbers(conversion, &value->numbers);
    case TYPE_REFERENCES:
        return convert_references(conversion, &value->references);
    default:
        break;
    }
    const enum storage storage = property_storage(conversion->property);
    if (storage == STORED_WAVEFORM) {
        return convert_waveform(conversion, &value->waveform);
    }
    if (conversion->list.list.count > 1 || !is_plain_value(element)) {
        add_help(report_wrong_type(conversion, NULL,
                                   storage == STORED_REFERENCE ? "one name" : "one number"),
                 "give it a single value");
        return false;
    }
    if (storage == STORED_REFERENCE) {
        return convert_reference(conversion, element, &value->reference);
    }
    return storage == STORED_EXACT ? convert_unrounded(conversion, &value->exact.value)
                                   : convert_number(conversion, element, &value->number.value);
}

static bool uses_clock(struct value list, enum unit unit) {
    const struct quantity one = quantity_of_unit(unit);
    bool used = false;
    for (size_t index = 0; index < 2 * list.list.count && !used; index++) {
        const struct element *element = &list.list.elements[index / 2];
        const struct value *bound = index % 2 == 0 ? &element->from : &element->to;
        used = bound->kind == VALUE_QUANTITY &&
               same_dimension(rows_as_count(bound->quantity, one), one) &&
               needs_clock(bound->quantity, one);
    }
    return used;
}

/* `none` usually removes a copied value. In an inner block such as `odd` that copied none, it
 * overrides the outer block's ranges with an empty list. */
static bool clears_outer_value(const struct assignment *assignment) {
    const struct block *block = assignment->block;
    const struct property_schema *property = assignment->property;
    return property && property->name &&
           (same_string(property->name, "hblk") || same_string(property->name, "pulse")) &&
           block->schema->form == BLOCK_SINGLE && block->parent->schema->form == BLOCK_NAMED &&
           !(block->copied && slot_of(block->copied, property));
}

/* How many lines a time makes depends on the regions, so the field's layout works that out. */
static bool convert_field_time(struct conversion conversion) {
    struct assignment *assignment = conversion.assignment;
    static const struct property_schema as_time = {"length", TYPE_EXACT, .unit = UNIT_TIME};
    conversion.property = &as_time;
    if (!need_clock(conversion.resolver, &conversion.clock)) {
        return false;
    }
    const bool converted = convert_unrounded(&conversion, &assignment->value.exact.value);
    assignment->is_time = true;
    assignment->definition.faulty = !converted;
    assignment->value.origin = (struct origin){conversion.span, converted};
    return true;
}

/* Or a frequency, so that `1/60s` gets the help that it needs. */
static bool is_one_time(struct value list) {
    const struct element *element = list.list.elements;
    return list.list.count == 1 && is_plain_value(element) &&
           element->from.kind == VALUE_QUANTITY &&
           time_measure(element->from.quantity) != MEASURE_COUNT;
}

bool convert_assignment(struct resolver *resolver, struct assignment *assignment) {
    const struct property_schema *property = assignment->property;
    const struct value list = assignment->definition.result;
    const struct element *first = list.list.elements;
    struct conversion conversion = {
        .resolver = resolver,
        .assignment = assignment,
        .property = property,
        .list = list,
        .name = assignment->definition.item->name.text,
        .span = span_join(first->span, first[list.list.count - 1].span),
    };
    if (list.list.count == 1 && is_plain_value(first) && is_word(first->from, "none")) {
        assignment->value.origin = (struct origin){conversion.span, clears_outer_value(assignment)};
        return true;
    }
    if (!property) {
        assignment->definition.faulty =
            !(same_word(conversion.name, "allow") ? convert_allow : convert_override)(&conversion);
        return true;
    }
    if (is_field_length(assignment->block, property) && is_one_time(list)) {
        return convert_field_time(conversion);
    }
    if (uses_clock(list, property->unit) && !need_clock(resolver, &conversion.clock)) {
        return false;
    }
    conversion.on_chip = chip_property_of(resolver, assignment->block, property);
    const bool converted =
        !assignment->block->refused && convert_property(&conversion, &assignment->value);
    assignment->definition.faulty = !converted;
    assignment->value.origin = (struct origin){conversion.span, converted};
    return true;
}
