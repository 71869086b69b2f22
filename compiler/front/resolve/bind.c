/* Binding a block: once its conditions are decided and the block that it copies is bound, each of
 * its properties has one assignment or none. No value is evaluated yet. */
#include "compiler/front/resolve/resolver.h"

#include "compiler/base/spelling.h"

#include <string.h>
#include <strings.h>

static void put_in_slot(struct resolver *resolver, struct assignment *assignment,
                        const struct property_schema *property) {
    struct block *block = assignment->block;
    struct assignment **slot = &block->slots[property - block->schema->properties];
    const struct name name = assignment->definition.item->name;
    if (*slot && !(*slot)->definition.faulty) {
        report_duplicate(
            resolver,
            format_string(resolver->arena, "'%s'", property_name(resolver->sheet->chip, property)),
            (*slot)->definition.item->name.span, name.span);
        return;
    }
    assignment->property = property;
    assignment->definition.task.unit = property->unit;
    *slot = assignment;
}

/* In a gate, V3 stands for V3A and V3B, unless the chip has a pin of just that name. */
static bool fill_both_halves(struct resolver *resolver, struct assignment *assignment) {
    const char *name = assignment->definition.item->name.text;
    if (assignment->block->schema != &gate_schema) {
        return false;
    }
    const struct chip *chip = resolver->sheet->chip;
    const pin_set pins = gate_pins_named(&chip->pins, name);
    for (size_t pin = 0; pin < MAX_GATE_PINS; pin++) {
        if (pins & pin_bit(pin)) {
            put_in_slot(resolver, assignment,
                        find_property(chip, &gate_schema, chip->pins.gates[pin].name));
        }
    }
    return pins != 0;
}

/* The V phases that can take a gate pulse. A chip with no gate pins lists those of other chips. */
static const char *list_gated_phases(struct arena *arena, const struct pins *pins) {
    const char *names[MAX_V_PINS];
    size_t count = 0;
    for (size_t phase = 0; phase < MAX_V_PINS && pins->v[phase].name; phase++) {
        if (pins->gate_count > 0 ? gates_of_phase(pins, phase)
                                 : gate_pins_named(pins, pins->v[phase].name)) {
            names[count++] = pins->v[phase].name;
        }
    }
    return list_names(arena, names, count, "or");
}

/* What is often looked for as a property, and follows from others instead. NULL for any other word.
 */
static const char *how_to_get(const char *word) {
    static const struct {
        const char *words;
        const char *help;
    } wishes[] = {
        {" rate fps frame_rate framerate period duration ",
         "a rate follows from the lengths: give a field its time, as in 'length = 1s / 30;'"},
        {" bin binning ",
         "to bin rows, give a line 'repeat = 2;', and the length and hblk for both "
         "shifts; windows.md, among the documents, shows how"},
        {" window roi crop ", "a window is a field whose regions sweep the other rows away; "
                              "windows.md, among the documents, shows how"},
        {" exposure ", "it belongs in a plan: shutter NAME { exposure = 10ms; }"}};
    const size_t length = strlen(word);
    for (size_t index = 0; index < COUNT_OF(wishes); index++) {
        for (const char *at = wishes[index].words; at[1]; at = strchr(at + 1, ' ')) {
            if (strncasecmp(at + 1, word, length) == 0 && at[1 + length] == ' ') {
                return wishes[index].help;
            }
        }
    }
    return NULL;
}

/* The property that was probably meant is left faulty, rather than reported missing as well. */
static void report_unknown_property(struct resolver *resolver, struct assignment *assignment) {
    struct block *block = assignment->block;
    const struct block_schema *schema = block->schema;
    const struct name name = assignment->definition.item->name;
    struct diagnostic *diagnostic =
        report(resolver->diagnostics, RULE_UNKNOWN_NAME, name.span, "%s has no property '%s'",
               describe_block(resolver, block), name.text);
    struct suggestion suggestion = suggestion_for(name.text);
    const struct chip *chip = resolver->sheet->chip;
    LIST(const char *) names = {0};
    for (size_t index = 0; index < schema->property_count; index++) {
        const char *known = property_name(chip, &schema->properties[index]);
        if (known) {
            suggestion_consider(&suggestion, known);
            LIST_PUSH(resolver->arena, names, known);
        }
    }
    suggestion_consider(&suggestion, "allow");
    if (schema_child(schema, name.text)) {
        add_help(diagnostic, "it is a block: write %s { ... }", name.text);
    } else if (schema == &gate_schema && find_v_pin(&chip->pins, name.text) < MAX_V_PINS) {
        add_help(diagnostic, "%s has only two levels: put the pulse on %s", name.text,
                 list_gated_phases(resolver->arena, &chip->pins));
    } else if (block->parent && block->parent->schema == &mode_schema &&
               schema_property(schema_child(&sheet_schema, schema->name)->schema, name.text)) {
        add_help(diagnostic, "it holds for every mode: put it in the '%s' at the top level",
                 schema->name);
    } else if ((schema == &mode_schema || schema == &field_schema) && how_to_get(name.text)) {
        add_help(diagnostic, "%s", how_to_get(name.text));
    } else if (suggestion.best) {
        add_suggestion(diagnostic, suggestion.best);
    } else if (block == resolver->root) {
        add_help(diagnostic, "put it in a block, or write 'const %s = ...;'", name.text);
    } else {
        add_help(diagnostic, "it takes %s",
                 list_names(resolver->arena, names.items, names.count, "and"));
    }
    if (block == resolver->root) { /* It may be a constant that lacks its `const`. */
        *table_slot(&resolver->skipped_words, lower_cased(resolver->arena, name.text)) = assignment;
    }
    assignment->definition.faulty = true;
    assignment->definition.task.state = TASK_DONE;
    const struct property_schema *meant =
        suggestion.best ? find_property(chip, schema, suggestion.best) : NULL;
    if (meant && !slot_of(block, meant)) {
        put_in_slot(resolver, assignment, meant);
    }
}

/* `gate = none;` keeps a copy from taking that inner block. */
static bool clears_inner_block(struct assignment *assignment) {
    const struct item *item = assignment->definition.item;
    const struct block_schema *schema = assignment->block->schema;
    const struct child_schema *kind = schema_child(schema, item->name.text);
    const struct element_syntax *first = item->elements;
    if (kind && !first) {
        assignment->block->damaged = true;
        return true;
    }
    if (!kind || kind->schema->form != BLOCK_SINGLE || first->next || first->form != FORM_SINGLE ||
        first->from->kind != EXPRESSION_NAME || !same_word(first->from->text, "none")) {
        return false;
    }
    assignment->block->cleared |= 1U << (kind - schema->children);
    assignment->definition.task.state = TASK_DONE;
    return true;
}

static void fill_slots(struct resolver *resolver, struct block *block) {
    block->slots = NEW_ARRAY(resolver->arena, struct assignment *, block->schema->property_count);
    for (struct assignment *each = block->written; each; each = each->next) {
        const char *name = each->definition.item->name.text;
        if (same_word(name, "allow") || block->schema == &registers_schema ||
            fill_both_halves(resolver, each)) {
            continue;
        }
        const struct property_schema *property =
            find_property(resolver->sheet->chip, block->schema, name);
        if (property) {
            put_in_slot(resolver, each, property);
        } else if (!clears_inner_block(each)) {
            report_unknown_property(resolver, each);
        }
    }
}

/* Skipped text may have set any property that its block lacks, or opened an inner block. Each such
 * property is made faulty, so that nothing goes by a default or a copied value in its place. */
static void doubt_empty_slots(struct resolver *resolver, struct block *block) {
    block->has_skipped |= block->parent && block->parent->damaged &&
                          block->schema->form == BLOCK_SINGLE &&
                          (!block->extents || block->parent->schema->has_heading ||
                           may_be_skipped(resolver, block->kind->name));
    block->damaged |= block->has_skipped;
    for (size_t index = 0; block->has_skipped && index < block->schema->property_count; index++) {
        if (!block->slots[index]) {
            const struct item unread = {ITEM_PROPERTY, .name = block->name};
            block->slots[index] =
                new_assignment(resolver, block, new_item(resolver->arena, unread, NO_SPAN));
            block->slots[index]->property = &block->schema->properties[index];
        }
    }
}

static bool has_regions(const struct block *block) {
    for (const struct block_link *link = block->inner.next; link; link = link->next) {
        if (link->block) {
            return true;
        }
    }
    return false;
}

static bool is_region_size(const struct block *block, const struct property_schema *property) {
    return block->schema == &region_schema &&
           (same_string(property->name, "lines") || same_string(property->name, "rows"));
}

/* A region's own size replaces the copied one, whether either is in lines or in rows. */
static void take_slots(struct block *block) {
    const struct property_schema *properties = block->schema->properties;
    bool has_size = false;
    for (size_t index = 0; index < block->schema->property_count; index++) {
        has_size |= block->slots[index] && is_region_size(block, &properties[index]);
    }
    for (size_t index = 0; index < block->schema->property_count; index++) {
        if (!block->slots[index] && !(has_size && is_region_size(block, &properties[index]))) {
            block->slots[index] = block->copied->slots[index];
        }
    }
}

static void take_from_original(struct resolver *resolver, struct block *block) {
    struct block *original = block->copied;
    block->damaged = block->damaged || original->damaged;
    take_slots(block);
    /* An inner block of the copy is in turn a copy of the original's. */
    for (size_t index = 0; original->singles && index < block->schema->child_count; index++) {
        if (original->singles[index] && !(block->cleared & 1U << index)) {
            struct block *inner =
                single_block(resolver, block, &block->schema->children[index], true);
            inner->copied = original->singles[index];
            inner->name.span = span_or(inner->name.span, inner->copied->name.span);
        }
    }
    if (!has_regions(block)) {
        block->inner = original->inner;
        block->regions_by_name = original->regions_by_name;
    }
}

/* Finds what `: base` names. */
static bool find_original(struct resolver *resolver, struct block *block) {
    struct value found = {.kind = VALUE_BLOCK};
    if (block->schema->form == BLOCK_REGION) {
        found.block = region_named(block->parent, block->base.text);
        found.kind = found.block ? VALUE_BLOCK : VALUE_ERROR;
        if (!found.block && !may_be_skipped(resolver, block->base.text)) {
            add_help(report(resolver->diagnostics, RULE_UNKNOWN_NAME, block->base.span,
                            "%s has no region '%s'", describe_block(resolver, block->parent),
                            block->base.text),
                     "a region copies another of the same field");
        }
    } else if (!look_up_block(resolver, block->base, &found)) {
        return false;
    }
    if (found.kind == VALUE_BLOCK && found.block->schema == block->schema) {
        block->copied = found.block;
    } else {
        add_help(
            report_mismatch(resolver, block->base.span,
                            format_string(resolver->arena, "another %s to copy", block->kind->name),
                            found),
            "a block copies only a block of its own kind");
        block->damaged = true;
    }
    block->base.text = NULL;
    return true;
}

bool bind_block(struct resolver *resolver, struct task *task) {
    struct block *block = OWNER(task, struct block, bind);
    /* The block around it may yet say what it copies. */
    if (block->parent && block->parent != resolver->root && !need(resolver, &block->parent->bind)) {
        return false;
    }
    /* Conditions come first: one of them may hold the `chip`. */
    while (block->conditions) {
        struct condition *condition = block->conditions;
        block->conditions = condition->next;
        if (condition->task.state == TASK_WAITING) {
            return need(resolver, &condition->task);
        }
    }
    if (!need_chip(resolver) || (block->base.text && !find_original(resolver, block)) ||
        (block->copied && !need(resolver, &block->copied->bind))) {
        return false;
    }
    LIST_PUSH(resolver->arena, resolver->bound_blocks, block);
    fill_slots(resolver, block);
    doubt_empty_slots(resolver, block);
    if (block->copied && block->copied->bind.state == TASK_DONE) {
        take_from_original(resolver, block);
    } else if (block->copied) {
        block->copied = NULL;
        block->damaged = true;
    }
    return true;
}

bool need_slot(struct resolver *resolver, struct block *block,
               const struct property_schema *property, struct assignment **assignment) {
    if (!need(resolver, &block->bind)) {
        return false;
    }
    struct assignment *shared = *assignment = slot_of(block, property);
    if (!shared || !need(resolver, &shared->definition.task)) {
        return !shared;
    }
    if (!shared->reads_region || is_faulty(shared) ||
        shared->definition.task.field == field_around(block)) {
        return true;
    }
    /* In a copy of the field, `gated.start` means the copy's region of that name. */
    struct assignment *own = new_assignment(resolver, block, shared->definition.item);
    own->property = property;
    own->definition.task.unit = property->unit;
    block->slots[property - block->schema->properties] = own;
    return need(resolver, &own->definition.task);
}
