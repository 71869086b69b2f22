/* What may be typed next. The token before the word at the cursor says what kind of place it is,
 * and the vocabulary, the chip and the outline say what belongs there. The editor does the
 * filtering. */
#include "compiler/tools/lsp/manual.h"
#include "compiler/tools/lsp/requests.h"

#include <string.h>

/* The protocol's numbers. */
enum completion_kind {
    COMPLETE_FUNCTION = 3,
    COMPLETE_PROPERTY = 10,
    COMPLETE_UNIT = 11,
    COMPLETE_KEYWORD = 14,
    COMPLETE_NAME = 18,
    COMPLETE_WORD = 20,
    COMPLETE_CONSTANT = 21,
    COMPLETE_BLOCK = 22
};

struct offers {
    struct arena *arena;
    const struct outline *outline;
    struct table seen;
    json_t *items;
};

/* `meaning` may be NULL. */
static void offer(struct offers *offers, const char *label, enum completion_kind kind,
                  const char *meaning) {
    void **slot = table_slot(&offers->seen, label);
    if (*slot) {
        return;
    }
    *slot = offers;
    json_t *documentation = meaning ? json_pack("{ss so}", "kind", "markdown", "value",
                                                text_to_json(offers->arena, meaning))
                                    : NULL;
    json_array_append_new(offers->items,
                          json_pack("{so si so*}", "label", text_to_json(offers->arena, label),
                                    "kind", kind, "documentation", documentation));
}

#define OFFER_ALL(offers, kind, ...)                                                               \
    offer_all(offers, kind, (const char *const[]){__VA_ARGS__, NULL})

static void offer_all(struct offers *offers, enum completion_kind kind, const char *const *labels) {
    for (; labels && *labels; labels++) {
        offer(offers, *labels, kind, NULL);
    }
}

/* ---- The start of an item ---- */

static bool takes_property(const struct outline *outline, const struct block_schema *block,
                           const struct property_schema *property) {
    return property_name(outline->chip, property) &&
           (!outline->knows_chip || property->flags & EVERY_CHIP ||
            property_on_chip(outline->chip, block, property));
}

static bool takes_block(const struct outline *outline, const struct block_schema *block) {
    bool takes = block->property_count == 0;
    for (size_t i = 0; !takes && i < block->property_count; i++) {
        takes = takes_property(outline, block, &block->properties[i]);
    }
    return takes;
}

/* The properties and inner blocks of `block`, which is NULL for the top level. */
static void offer_contents(struct offers *offers, const struct outline_item *block) {
    const struct outline *outline = offers->outline;
    const struct chip *chip = outline->chip;
    const struct block_schema *schema = block ? block->schema : &sheet_schema;
    for (size_t i = 0; schema && i < schema->property_count; i++) {
        const struct property_schema *property = &schema->properties[i];
        if (takes_property(outline, schema, property)) {
            const char *meaning = property_meaning(offers->arena, block, property);
            offer(offers, property_name(chip, property), COMPLETE_PROPERTY, meaning);
            if (property->flags & GATE_PIN) {
                offer(offers, chip->pins.v[chip->pins.gates[property->pin].phase].name,
                      COMPLETE_PROPERTY, meaning);
            }
        }
    }
    for (size_t i = 0; schema && i < schema->child_count; i++) {
        const struct child_schema *child = &schema->children[i];
        if (takes_block(outline, child->schema)) {
            offer(offers, child->name, COMPLETE_BLOCK,
                  manual_on_block(offers->arena, schema, child->schema));
        }
    }
    for (size_t i = 0; schema == &registers_schema && outline->knows_chip && i < chip->field_count;
         i++) {
        if (chip->fields[i].role != ROLE_SEQUENCER) {
            offer(offers, chip->fields[i].name, COMPLETE_PROPERTY, chip->fields[i].meaning);
        }
    }
}

static void offer_items(struct offers *offers, const struct outline_item *block) {
    offer_contents(offers, block);
    OFFER_ALL(offers, COMPLETE_KEYWORD, "allow", "if");
    if (!block) {
        OFFER_ALL(offers, COMPLETE_KEYWORD, "chip", "include", "const", "assert");
    }
}

/* ---- Values ---- */

static void offer_chips(struct offers *offers) {
    for (const struct chip *const *chip = builtin_chips; *chip; chip++) {
        offer(offers, (*chip)->name, COMPLETE_WORD, (*chip)->summary);
    }
}

/* Blocks of one kind, or with NULL of any. */
static void offer_blocks(struct offers *offers, const struct block_schema *kind,
                         const struct outline_item *user) {
    const struct outline_item *around = outermost_block(user);
    for (size_t i = 0; i < offers->outline->items.count; i++) {
        const struct outline_item *item = offers->outline->items.items[i];
        if (item->kind == ITEM_BLOCK && item->name && item != user &&
            (is_global(item) || item->block == around) && (!kind || item->schema == kind)) {
            offer(offers, item->name->text, COMPLETE_NAME, item->first->text);
        }
    }
}

static void offer_constants(struct offers *offers) {
    for (size_t i = 0; i < offers->outline->items.count; i++) {
        const struct outline_item *item = offers->outline->items.items[i];
        if (item->kind == ITEM_CONSTANT && item->name) {
            offer(offers, item->name->text, COMPLETE_CONSTANT, NULL);
        }
    }
}

static void offer_words(struct offers *offers, const struct block_schema *block,
                        const struct property_schema *property) {
    const struct chip *chip = offers->outline->chip;
    const struct chip_property *on_chip =
        offers->outline->knows_chip ? property_on_chip(chip, block, property) : NULL;
    for (const char *const *word = property->words; word && *word; word++) {
        if (!on_chip || on_chip->word_count == 0 || chip_property_word(on_chip, *word) >= 0) {
            offer(offers, *word, COMPLETE_WORD, NULL);
        }
    }
    for (size_t i = 0; property->type == TYPE_PHASES && i < chip->pins.v_count; i++) {
        offer(offers, chip->pins.v[i].name, COMPLETE_WORD, NULL);
    }
    const bool takes_gates = property->type == TYPE_GATE_PINS || property->type == TYPE_ROW_GATES;
    for (size_t i = 0; takes_gates && i < chip->pins.gate_count; i++) {
        offer(offers, chip->pins.gates[i].name, COMPLETE_WORD, NULL);
    }
    if (property->type == TYPE_WAVEFORM || property->type == TYPE_BLANKING ||
        property->type == TYPE_CLOCK || property->type == TYPE_LEVEL_AND_NUMBERS ||
        property->flags & TAKES_LEVEL) {
        OFFER_ALL(offers, COMPLETE_WORD, "high", "low");
    }
    if (property->flags & MAY_BE_EXTERNAL) {
        offer(offers, "external", COMPLETE_WORD, NULL);
    }
    offer(offers, "none", COMPLETE_WORD, NULL);
}

static void offer_values(struct offers *offers, const struct outline_item *item) {
    const struct property_schema *property = property_set_by(offers->outline, item);
    if (property) {
        offer_words(offers, schema_around(item), property);
    } else {
        OFFER_ALL(offers, COMPLETE_WORD, "on", "off", "high", "low", "chip");
        offer_chips(offers);
    }
    offer_constants(offers);
    if (!property || !property->words) {
        offer_blocks(offers, property ? property->target : NULL, item);
    }
    if (!property || !(property->words || property->target)) {
        OFFER_ALL(offers, COMPLETE_FUNCTION, "min", "max", "floor", "ceil", "round");
    }
}

static void offer_units(struct offers *offers, const struct outline_item *item) {
    static const char *const names[] = {"px", "steps", "lines", "fields", "s",  "ms", "us",
                                        "ns", "Hz",    "kHz",   "MHz",    "dB", "mA"};
    const struct property_schema *property = property_set_by(offers->outline, item);
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        struct quantity unit;
        if (quantity_named(names[i], &unit) &&
            (!property || same_dimension(unit, quantity_of_unit(property->unit)))) {
            offer(offers, names[i], COMPLETE_UNIT, NULL);
        }
    }
    offer(offers, "for", COMPLETE_KEYWORD, NULL);
}

static void offer_members(struct offers *offers, const struct outline_item *object) {
    if (object && object->kind == ITEM_BLOCK && object->schema) {
        offer_contents(offers, object);
        for (size_t i = 0; i < offers->outline->items.count; i++) {
            const struct outline_item *item = offers->outline->items.items[i];
            if (item->kind == ITEM_BLOCK && item->name && item->block == object) {
                offer(offers, item->name->text, COMPLETE_NAME, item->first->text);
            }
        }
        if (object->schema->form == BLOCK_NAMED && object->schema != &shutter_schema) {
            OFFER_ALL(offers, COMPLETE_PROPERTY, "duration", "rate");
        } else if (object->schema->form == BLOCK_REGION) {
            offer(offers, "end", COMPLETE_PROPERTY, NULL);
        }
    } else if (object) {
        OFFER_ALL(offers, COMPLETE_PROPERTY, "start", "end", "width");
    }
}

/* ---- Which kind of place it is ---- */

static bool is_in_comment(const struct document_request *request) {
    const struct source *source = request->part.map.source;
    for (size_t i = 0; i < request->outline->comments.count; i++) {
        const struct span comment = request->outline->comments.items[i];
        if (comment.start >= source->base && comment.start < request->offset) {
            const char *text = source->text + (comment.start - source->base);
            const size_t reach = text[1] == '/' ? strcspn(text, "\n") + 1 : comment.length;
            if (request->offset - comment.start < reach) {
                return true;
            }
        }
    }
    return false;
}

static bool is_on_later_line(const struct document_request *request,
                             const struct sheet_token *token) {
    return position_of(request->part.map, token->span.start).line <
           position_of(request->part.map, request->offset).line;
}

static void offer_after(struct offers *offers, const struct document_request *request,
                        const struct outline_token *before) {
    const struct sheet_token *token = before->token;
    const struct outline_item *item = before->item;
    if (is_token(token, "{")) {
        offer_items(offers, item->kind == ITEM_BLOCK ? item : item->block);
    } else if (is_token(token, "chip") && token == item->first) {
        offer_chips(offers);
    } else if (is_token(token, ";") || is_token(token, "}") ||
               (ends_operand(token) && is_on_later_line(request, token))) {
        offer_items(offers, item->block);
    } else if (is_token(token, ":")) {
        offer_blocks(offers, item->schema, item);
    } else if (is_token(token, ".") && before->previous) {
        offer_members(offers, find_declaration(offers->outline, before->previous));
    } else if (token->class == CLASS_NUMBER || is_token(token, ")")) {
        offer_units(offers, item);
    } else if (!ends_operand(token) &&
               (item->has_value || item->kind == ITEM_IF || item->kind == ITEM_ASSERT)) {
        offer_values(offers, item);
    }
}

json_t *answer_completion(const struct document_request *request) {
    struct offers offers = {
        request->arena, request->outline, {.arena = request->arena}, json_array()};
    const struct outline_token *before =
        token_before(request->outline, request->part.map.source, request->offset);
    const uint32_t end = before ? before->token->span.start + before->token->span.length : 0;
    const enum token_class class = before ? before->token->class : CLASS_PUNCTUATION;
    if (is_in_comment(request) || (class == CLASS_STRING && request->offset < end) ||
        (class == CLASS_MISTAKE && request->offset <= end)) {
        return offers.items;
    }
    if ((class == CLASS_NAME || class == CLASS_KEYWORD) && request->offset <= end) {
        before = before->previous;
    }
    if (before) {
        offer_after(&offers, request, before);
    } else {
        offer_items(&offers, NULL);
    }
    return offers.items;
}
