/* Looking up names, and members such as `readout.length` and `OPEN.end`. The user's names hide the
 * language's words. A member waits only for what it needs, so one property of a block may read
 * another. */
#include "compiler/front/resolve/resolver.h"

#include "compiler/base/spelling.h"
#include "compiler/model/chip/scale.h"
#include "compiler/model/sheet/defaults.h"

#include <string.h>
#include <strings.h>

/* Whether a property of the block, or of one within it, takes the word. */
static bool in_vocabulary(const struct block_schema *schema, const char *word) {
    bool found = false;
    for (size_t index = 0; !found && index < schema->property_count; index++) {
        found = property_word(&schema->properties[index], word) >= 0;
    }
    for (size_t index = 0; !found && index < schema->child_count; index++) {
        found = in_vocabulary(schema->children[index].schema, word);
    }
    return found;
}

static bool is_known_word(const struct resolver *resolver, const char *word) {
    const struct chip *chosen = resolver->request->chip;
    const struct pins *pins = &(chosen ? chosen : builtin_chips[0])->pins;
    return builtin_chip(word) || (chosen && same_word(chosen->name, word)) ||
           same_word(word, "none") || same_word(word, "external") ||
           gate_pins_named(pins, word) != 0 || find_v_pin(pins, word) < MAX_V_PINS ||
           in_vocabulary(&sheet_schema, word);
}

static void consider_chips(struct suggestion *suggestion) {
    for (size_t index = 0; builtin_chips[index]; index++) {
        suggestion_consider(suggestion, builtin_chips[index]->name);
    }
}

/* Whether it is a chip's letters and then a digit. */
static bool resembles_chip(const char *word) {
    const size_t letters = strcspn(word, "0123456789");
    bool found = false;
    for (size_t index = 0; builtin_chips[index] && word[letters] && !found; index++) {
        const char *name = builtin_chips[index]->name;
        found = strcspn(name, "0123456789") == letters && strncasecmp(name, word, letters) == 0;
    }
    return found;
}

static void report_unknown_name(struct resolver *resolver, struct name name) {
    if (may_be_skipped(resolver, name.text)) {
        return;
    }
    struct diagnostic *diagnostic = report(resolver->diagnostics, RULE_UNKNOWN_NAME, name.span,
                                           "nothing is named '%s'", name.text);
    if (!diagnostic) {
        return;
    }
    const struct property_schema *property = current_property(resolver);
    struct suggestion suggestion = suggestion_for(name.text);
    for (size_t index = 0; property && property->words && property->words[index]; index++) {
        suggestion_consider(&suggestion, property->words[index]);
    }
    for (size_t index = 0; index < resolver->declared.count; index++) {
        suggestion_consider(&suggestion, resolver->declared.items[index]->name.text);
    }
    const struct block *field = resolver->current->field;
    for (const struct block_link *link =
             field && !(property && property->target) ? field->inner.next : NULL;
         link; link = link->next) {
        if (link->block && link->block->named) {
            suggestion_consider(&suggestion, link->block->name.text);
        }
    }
    consider_chips(&suggestion);
    suggestion_consider(&suggestion, "external");
    suggestion_consider(&suggestion, "none");
    if (field && suggestion.best && same_string(suggestion.best, name.text)) {
        add_help(diagnostic, "read one of the region's members, as in %s.start", name.text);
        add_fix(diagnostic, name.span, "%s.start", name.text);
    } else if (suggestion.best) {
        add_suggestion(diagnostic, suggestion.best);
    } else if (resembles_chip(name.text)) {
        add_help(diagnostic, "the chips are %s", list_builtin_chips(resolver->arena));
    } else if (property && property->words) {
        add_help(diagnostic, "write %s", list_words(resolver->arena, property->words));
    } else if (property && property->target) {
        add_help(diagnostic, "declare it: %s %s { ... }", property->target->name, name.text);
    } else {
        add_help(diagnostic, "declare it: const %s = ...;", name.text);
    }
}

static bool find_name(struct resolver *resolver, struct name name, bool may_be_word,
                      struct value *result) {
    const struct symbol *symbol = table_find(&resolver->symbols, name.text);
    if (symbol && symbol->constant) {
        *result = symbol->constant->result;
        return need(resolver, &symbol->constant->task);
    }
    if (symbol) {
        *result = symbol->block ? (struct value){.kind = VALUE_BLOCK, .block = symbol->block}
                                : ERROR_VALUE;
        return true;
    }
    const struct property_schema *property = current_property(resolver);
    const struct child_schema *kind = schema_child(&sheet_schema, name.text);
    const bool is_block = kind && kind->schema->form == BLOCK_SINGLE &&
                          !(property && property_word(property, name.text) >= 0);
    const bool is_plain_word = may_be_word && !is_block && is_known_word(resolver, name.text);
    if (!need_declarations(resolver, is_block ? kind->name : name.text, !is_plain_word)) {
        return false;
    }
    if (is_block) {
        *result = (struct value){.kind = VALUE_BLOCK,
                                 .block = single_block(resolver, resolver->root, kind, true)};
    } else if (is_plain_word) {
        *result = word_value(name.text);
    } else {
        report_unknown_name(resolver, name);
        *result = ERROR_VALUE;
    }
    return true;
}

bool look_up(struct resolver *resolver, struct name name, struct value *result) {
    const struct property_schema *property = current_property(resolver);
    const bool names_block = property && property->target && !same_word(name.text, "none");
    return find_name(resolver, name, !names_block, result);
}

bool look_up_block(struct resolver *resolver, struct name name, struct value *result) {
    return find_name(resolver, name, false, result);
}

static bool find_region_measure(const char *member, enum region_measure *measure) {
    static const char *const names[] = {
        [REGION_START] = "start", [REGION_LINES] = "lines", [REGION_END] = "end"};
    for (size_t index = 0; index < COUNT_OF(names); index++) {
        if (same_word(names[index], member)) {
            *measure = (enum region_measure)index;
            return true;
        }
    }
    return false;
}

/* A constant or a block of the region's name comes first, unless only a region has that member. */
static bool hides_region(const struct resolver *resolver, const char *name, const char *member) {
    const struct symbol *symbol = table_find(&resolver->symbols, name);
    const struct child_schema *kind = schema_child(&sheet_schema, name);
    if (symbol ? !symbol->block : !kind || kind->schema->form != BLOCK_SINGLE) {
        return symbol != NULL;
    }
    enum region_measure measure = REGION_START;
    return !find_region_measure(member, &measure) ||
           schema_property(symbol ? symbol->block->schema : kind->schema, member) ||
           (symbol && region_named(symbol->block, member));
}

bool look_up_object(struct resolver *resolver, struct name name, const struct name *member,
                    struct value *result) {
    struct block *field = resolver->current->field;
    if (field && field->bind.state == TASK_WAITING) {
        return need(resolver, &field->bind);
    }
    struct block *region = field ? region_named(field, name.text) : NULL;
    if (region && !need_declarations(resolver, name.text, false)) {
        return false;
    }
    struct assignment *assignment = current_assignment(resolver);
    const bool hidden = region && hides_region(resolver, name.text, member->text);
    if (assignment && region) {
        assignment->reads_region |= !hidden;
        assignment->hidden_region = hidden ? region : assignment->hidden_region;
    }
    if (!region || hidden) {
        return look_up_block(resolver, name, result);
    }
    *result = (struct value){.kind = VALUE_BLOCK, .block = region, .field = field};
    return true;
}

void choose_chip(struct resolver *resolver) {
    const struct item *item = resolver->chip_item;
    resolver->sheet->chip = item ? builtin_chip(item->name.text) : NULL;
    if (resolver->sheet->chip) {
        return;
    }
    const char *names = list_builtin_chips(resolver->arena);
    if (item) {
        struct diagnostic *diagnostic =
            report(resolver->diagnostics, RULE_UNKNOWN_NAME, item->name.span,
                   "there is no chip '%s'", item->name.text);
        struct suggestion suggestion = suggestion_for(item->name.text);
        consider_chips(&suggestion);
        add_note(diagnostic, NO_SPAN, "the chips are %s", names);
        add_help(diagnostic, "name one of them, or describe yours with --chip-file");
        add_suggestion(diagnostic, suggestion.best);
    } else if (!resolver->root->has_skipped) {
        add_help(report(resolver->diagnostics, RULE_MISSING,
                        source_span(resolver->main_source, 0, 0), "the sheet names no chip"),
                 "if a board's sheet includes this file, name that sheet; or else add 'chip NAME;' "
                 "or pass --chip NAME; the chips are %s",
                 names);
    }
    resolver->abandoned = true;
}

const char *list_builtin_chips(struct arena *arena) {
    LIST(const char *) names = {0};
    for (size_t index = 0; builtin_chips[index]; index++) {
        LIST_PUSH(arena, names, builtin_chips[index]->name);
    }
    return list_names(arena, names.items, names.count, "and");
}

const char *list_words(struct arena *arena, const char *const *words) {
    struct text text = {.arena = arena};
    for (size_t index = 0; words[index]; index++) {
        text_format(&text, "%s'%s'",
                    index == 0         ? ""
                    : words[index + 1] ? ", "
                                       : " or ",
                    words[index]);
    }
    return text_string(&text);
}

bool need_clock(struct resolver *resolver, struct rational *clock) {
    if (!need_declarations(resolver, "clock", true)) {
        return false;
    }
    struct block *block = top_level_block(resolver, "clock", true);
    if (!need(resolver, &block->bind)) {
        return false;
    }
    struct assignment *pixel = slot_of(block, schema_property(block->schema, "pixel"));
    if (pixel && !need(resolver, &pixel->definition.task)) {
        return false;
    }
    const bool valid = pixel && pixel->value.origin.given && !pixel->definition.faulty;
    *clock = valid ? pixel->value.exact.value : (struct rational){0, 0};
    return true;
}

static struct diagnostic *report_no_member(struct resolver *resolver, const struct name *name,
                                           struct value *object) {
    struct diagnostic *diagnostic =
        report(resolver->diagnostics, RULE_UNKNOWN_NAME, name->span, "%s has no member '%s'",
               describe_value(resolver, *object), name->text);
    *object = ERROR_VALUE;
    return diagnostic;
}

/* For several ranges, `start` is the first one's and `end` is the last one's. A width is rounded as
 * its property will round it, so that an edge placed at `.end` meets the range exactly. */
static bool range_member(struct resolver *resolver, const struct expression *expression,
                         struct value *object) {
    const struct name *name = expression->suffixed.name;
    const struct element *first = object->list.elements;
    const struct element *last = first + object->list.count - 1;
    const bool wants_start = same_word(name->text, "start");
    const bool wants_end = same_word(name->text, "end");
    const bool has_start = first->form != FORM_SINGLE && first->from.kind == VALUE_QUANTITY;
    const bool has_end = last->to.kind == VALUE_QUANTITY &&
                         (last->form == FORM_RANGE || last->from.kind == VALUE_QUANTITY);
    if (!(wants_start || wants_end || same_word(name->text, "width")) ||
        (!wants_end && !has_start) || (!wants_start && !has_end)) {
        add_help(report_no_member(resolver, name, object),
                 "a range with both its ends has 'start', 'end' and 'width'");
        return true;
    }
    struct value result = wants_start ? first->from : last->to;
    if (!wants_start && last->form == FORM_WIDTH &&
        !round_to_whole(resolver, rational_round, &result, expression->span)) {
        return false;
    }
    const bool is_given_width = !wants_end && first == last && last->form == FORM_WIDTH;
    if (!wants_start && !is_given_width && result.kind != VALUE_ERROR) {
        if (last->form == FORM_WIDTH &&
            !add_values(resolver, &result, last->from, 1, expression->span)) {
            return false;
        }
        if (!wants_end && result.kind != VALUE_ERROR &&
            !add_values(resolver, &result, first->from, -1, expression->span)) {
            return false;
        }
    }
    *object = result;
    return true;
}

/* Turns a converted property back into a value: the rounded number, in the property's unit. */
static struct value value_of_property(struct resolver *resolver, const struct block *block,
                                      const struct property_schema *property, const void *value,
                                      struct span span) {
    const union any_value *converted = value;
    const struct chip_property *on_chip = chip_property_of(resolver, block, property);
    struct quantity quantity = quantity_of_unit(property->unit);
    struct rational count = {0, 0};
    if (property->type == TYPE_WORD) {
        return word_value(property->words[converted->number.value]);
    }
    if (property->type == TYPE_EXACT) {
        count = converted->exact.value;
    } else if (property->type == TYPE_NUMBER) {
        count = rational_whole(converted->number.value);
    } else if (property->type == TYPE_SCALED && on_chip && on_chip->scale.segment_count > 0) {
        count = scale_value(&on_chip->scale, (int32_t)converted->number.value);
    } else {
        add_help(report(resolver->diagnostics, RULE_MISSING, span, "%s has no '%s' to read",
                        describe_block(resolver, block),
                        property_name(resolver->sheet->chip, property)),
                 "give it one");
        return ERROR_VALUE;
    }
    quantity.size = rational_multiply(quantity.size, count);
    return quantity_value(resolver, quantity, span);
}

/* Reads a property that was left out. A default length or an inherited value depends on the rest of
 * its block, which must be finished first. Other defaults can be worked out at once. */
static bool default_member(struct resolver *resolver, struct block *block,
                           const struct property_schema *property, struct span span,
                           struct value *result) {
    const bool inherits = block->parent->schema->form == BLOCK_NAMED && !block->schema->has_heading;
    struct block *whole = inherits ? block->parent : block;
    void *structure = block->structure;
    const bool is_length = property->name && (same_string(property->name, "length") ||
                                              same_string(property->name, "last_line"));
    if (inherits || is_length) {
        if (!need(resolver, &whole->finish)) {
            return false;
        }
        if (whole->finish.state != TASK_DONE || whole->has_fault) {
            *result = ERROR_VALUE;
            return true;
        }
        block_finish(resolver->arena,
                     &(struct block_place){resolver->sheet, whole->schema, whole->structure, NULL});
    } else if (property->flags & REQUIRED) {
        *result = ERROR_VALUE; /* It is reported missing with its block. */
        return true;
    } else {
        structure = arena_allocate(resolver->arena, 1, block->schema->size);
        block_finish(resolver->arena,
                     &(struct block_place){resolver->sheet, block->schema, structure, NULL});
    }
    *result = value_of_property(resolver, block, property, property_of(property, structure), span);
    return true;
}

static struct value lines_value(struct number lines) {
    struct value value = {.kind = VALUE_QUANTITY, .quantity = quantity_of_unit(UNIT_LINES)};
    value.quantity.size = rational_whole(lines.value);
    return lines.origin.given ? value : ERROR_VALUE;
}

static bool property_member(struct resolver *resolver, struct block *block,
                            const struct property_schema *property, struct span span,
                            struct value *result) {
    struct assignment *assignment = NULL;
    if (is_field_length(block, property)) {
        struct number length = {0};
        const bool done = need_field_length(resolver, block, &length);
        *result = done ? lines_value(length) : *result;
        return done;
    }
    if (!need_slot(resolver, block, property, &assignment)) {
        return false;
    }
    if (is_faulty(assignment)) {
        *result = ERROR_VALUE;
    } else if (!has_value(assignment)) {
        return property->like
                   ? property_member(resolver, block,
                                     schema_property(block->schema, property->like), span, result)
                   : default_member(resolver, block, property, span, result);
    } else if (property->type <= TYPE_EXACT && property->type != TYPE_GATE_PINS) {
        *result = value_of_property(resolver, block, property, &assignment->value, span);
    } else {
        const struct value list = assignment->definition.result;
        *result = list.list.count == 1 && is_plain_value(list.list.elements)
                      ? list.list.elements->from
                      : list;
    }
    return true;
}

bool is_measurable(const struct field *field) {
    bool valid = !field->heading.faulty;
    for (size_t index = 0; valid && index < field->regions.count; index++) {
        const struct line *line = line_of(field->regions.items[index].line);
        valid = !line->heading.faulty && line->length.origin.given;
    }
    return valid;
}

/* The duration of a field or a mode in pixels, or 0 if an error leaves it unknown. */
static bool need_duration(struct resolver *resolver, struct block *block, int64_t *pixels) {
    if (!need(resolver, &block->finish)) {
        return false;
    }
    *pixels = 0;
    if (block->finish.state != TASK_DONE) {
        return true;
    }
    if (block->schema == &field_schema) {
        *pixels = is_measurable(block->structure) ? field_duration(block->structure) : 0;
        return true;
    }
    const struct mode *mode = block->structure;
    for (size_t index = 0; index < mode->fields.count; index++) {
        struct block *field = block_of(resolver, mode->fields.items[index].target);
        int64_t part = 0;
        if (field && !need_duration(resolver, field, &part)) {
            return false;
        }
        *pixels = part > 0 && (index == 0 || *pixels > 0) ? *pixels + part : 0;
    }
    return true;
}

static bool duration_member(struct resolver *resolver, const struct expression *expression,
                            bool as_rate, struct value *object) {
    struct block *block = object->block;
    int64_t pixels = 0;
    struct rational clock;
    if (block->schema == &field_schema || block->schema == &mode_schema) {
        if (!need_duration(resolver, block, &pixels)) {
            return false;
        }
    } else {
        struct value length = ERROR_VALUE;
        if (!property_member(resolver, block, schema_property(block->schema, "length"),
                             expression->span, &length)) {
            return false;
        }
        pixels = length.kind == VALUE_QUANTITY ? length.quantity.size.numerator : 0;
    }
    if (!need_clock(resolver, &clock)) {
        return false;
    }
    struct quantity quantity =
        quantity_bare(as_rate ? rational_divide(clock, rational_whole(pixels))
                              : rational_divide(rational_whole(pixels), clock));
    quantity.powers[MEASURE_SECONDS] = as_rate ? -1 : 1;
    *object = pixels > 0 && rational_valid(clock)
                  ? quantity_value(resolver, quantity, expression->span)
                  : ERROR_VALUE;
    return true;
}

static bool region_member(struct resolver *resolver, enum region_measure measure,
                          struct value *object) {
    struct number lines = {0};
    if (!need_region_measure(resolver, object->field, object->block, measure, &lines)) {
        return false;
    }
    *object = lines_value(lines);
    return true;
}

static bool has_total(const struct block *block) {
    return block->parent && block->parent->schema == &sensor_schema;
}

/* All of a sensor's columns, or of its rows. */
static bool total_member(struct resolver *resolver, struct span span, struct value *object) {
    struct block *block = object->block;
    struct value total = ERROR_VALUE;
    for (size_t index = 0; index < block->schema->property_count; index++) {
        struct value part = ERROR_VALUE;
        if (!property_member(resolver, block, &block->schema->properties[index], span, &part)) {
            return false;
        }
        if (index > 0 && part.kind != VALUE_ERROR) {
            part.quantity.size = rational_add(part.quantity.size, total.quantity.size);
        }
        total = part;
        if (total.kind == VALUE_ERROR) {
            break;
        }
    }
    *object = total;
    return true;
}

static void report_no_block_member(struct resolver *resolver, const struct name *name,
                                   struct value *object) {
    const struct block_schema *schema = object->block->schema;
    struct suggestion suggestion = suggestion_for(name->text);
    for (size_t index = 0; index < schema->property_count; index++) {
        const char *known = property_name(resolver->sheet->chip, &schema->properties[index]);
        if (known) {
            suggestion_consider(&suggestion, known);
        }
    }
    if (schema->form == BLOCK_NAMED && schema != &shutter_schema) {
        suggestion_consider(&suggestion, "duration");
        suggestion_consider(&suggestion, "rate");
    }
    if (schema == &region_schema || has_total(object->block)) {
        suggestion_consider(&suggestion, schema == &region_schema ? "end" : "total");
    }
    struct diagnostic *diagnostic = report_no_member(resolver, name, object);
    add_help(diagnostic, "a block's members are its properties and its inner blocks");
    add_suggestion(diagnostic, suggestion.best);
}

static bool block_member(struct resolver *resolver, const struct expression *expression,
                         struct value *object) {
    struct block *block = object->block;
    const struct name *name = expression->suffixed.name;
    if (!need(resolver, &block->bind)) {
        return false;
    }
    block->read = true;
    if (!need_chip(resolver)) {
        return false;
    }
    const struct property_schema *property =
        find_property(resolver->sheet->chip, block->schema, name->text);
    const struct child_schema *kind = schema_child(block->schema, name->text);
    const bool is_rate = same_word(name->text, "rate");
    struct block *inner = region_named(block, name->text);
    if (!inner && kind && kind->schema->form == BLOCK_SINGLE) {
        inner = single_block(resolver, block, kind, kind->schema != &gate_schema);
    }
    enum region_measure measure = REGION_START;
    const bool is_lost =
        !property && !inner && block->damaged && may_be_skipped(resolver, name->text);
    if (block->bind.state != TASK_DONE || is_lost) {
        *object = ERROR_VALUE;
    } else if (block->schema == &region_schema && find_region_measure(name->text, &measure)) {
        return region_member(resolver, measure, object);
    } else if (has_total(block) && same_word(name->text, "total")) {
        return total_member(resolver, expression->span, object);
    } else if (property && same_word(name->text, "rows") && block->schema == &region_schema &&
               !slot_of(block, property)) {
        add_help(report_no_member(resolver, name, object),
                 "only a region that gives its 'rows' has them; read its 'lines'");
    } else if (property) {
        return property_member(resolver, block, property, expression->span, object);
    } else if (inner) {
        object->block = inner;
        object->field = block;
    } else if (block->schema->form == BLOCK_NAMED && block->schema != &shutter_schema &&
               (is_rate || same_word(name->text, "duration"))) {
        return duration_member(resolver, expression, is_rate, object);
    } else {
        report_no_block_member(resolver, name, object);
    }
    return true;
}

bool apply_member(struct resolver *resolver, const struct expression *expression,
                  struct value *object) {
    if (object->kind == VALUE_BLOCK) {
        return block_member(resolver, expression, object);
    }
    if (object->kind == VALUE_LIST) {
        return range_member(resolver, expression, object);
    }
    if (object->kind != VALUE_ERROR) {
        add_help(report_no_member(resolver, expression->suffixed.name, object),
                 "only blocks and ranges have members");
    }
    return true;
}
