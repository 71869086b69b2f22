/* What a hover says: the value, the manual's words, the chip's limits, and the register fields. */
#include "compiler/front/resolve/inspect.h"
#include "compiler/tools/chips/chips.h"
#include "compiler/tools/lsp/manual.h"
#include "compiler/tools/lsp/requests.h"

#include <inttypes.h>
#include <string.h>

enum { MAX_FIELDS_SHOWN = 12 };

/* Adds nothing for NULL. */
static void add_paragraph(struct text *text, const char *label, const char *paragraph) {
    if (paragraph && paragraph[0]) {
        text_format(text, "%s%s%s", text->length > 0 ? "\n\n" : "", label, paragraph);
    }
}

const char *property_meaning(struct arena *arena, const struct outline_item *block,
                             const struct property_schema *property) {
    return block ? manual_on_property(arena, schema_around(block), block->schema, property) : NULL;
}

/* A number with a unit, such as 3.5us. `here` is either of the two. */
static void add_literal(struct text *text, const struct document_request *request,
                        const struct outline_token *here) {
    const bool is_number = here->token->class == CLASS_NUMBER;
    const struct sheet_token *number =
        is_number || !here->previous ? here->token : here->previous->token;
    const struct sheet_token *unit = is_number ? here->next : here->token;
    const struct resolver *resolver = request->sheet->compilation.resolver;
    struct quantity quantity;
    struct rational count;
    if (resolver && number->class == CLASS_NUMBER && unit && unit->class == CLASS_NAME &&
        quantity_named((unsigned char)unit->text[0] >= 0x80 ? "us" : unit->text, &quantity) &&
        same_dimension(quantity, quantity_of_unit(UNIT_PIXELS)) &&
        rational_parse(number->text, strlen(number->text), &count)) {
        quantity.size = rational_multiply(quantity.size, count);
        add_paragraph(text, format_string(text->arena, "`%s%s` is ", number->text, unit->text),
                      inspect_quantity(text->arena, resolver, quantity));
    }
}

static void add_limits(struct text *text, const struct chip *chip, const struct block_schema *block,
                       const struct property_schema *property) {
    const struct chip_property *on_chip = property_on_chip(chip, block, property);
    if (on_chip) {
        add_paragraph(text, format_string(text->arena, "On the %s: ", chip->title),
                      describe_chip_property(text->arena, on_chip));
    } else if (!(property->flags & EVERY_CHIP)) {
        add_paragraph(text, "",
                      format_string(text->arena, "The %s does not take it.", chip->title));
    }
}

struct field_list {
    struct text text;
    struct table seen;
};

static void list_fields(struct field_list *list, const struct registers *layer, struct span item) {
    for (const struct chip_field *field = registers_next_set(layer, NULL); field;
         field = registers_next_set(layer, field)) {
        if (registers_span(layer, NAMED(field->name)).start - item.start >= item.length ||
            table_find(&list->seen, field->name)) {
            continue;
        }
        *table_slot(&list->seen, field->name) = list;
        if (list->seen.count <= MAX_FIELDS_SHOWN) {
            text_format(&list->text, "\n- `%s` = %" PRId64 ": %s", field->name,
                        registers_get_raw(layer, NAMED(field->name)), field->meaning);
        }
    }
}

/* A register field carries the span of the value that it came from. */
static void add_register_fields(struct text *text, const struct configuration *configuration,
                                struct span item) {
    struct field_list list = {{.arena = text->arena}, {.arena = text->arena}};
    list_fields(&list, configuration->base, item);
    for (size_t i = 0; i < configuration->states.count; i++) {
        const struct program_state *state = configuration->states.items[i];
        for (size_t batch = 0; batch < state->batches.count; batch++) {
            list_fields(&list, state->batches.items[batch].registers, item);
        }
    }
    if (list.seen.count > MAX_FIELDS_SHOWN) {
        text_format(&list.text, "\n- and %zu more", list.seen.count - MAX_FIELDS_SHOWN);
    }
    add_paragraph(text, "Register fields:", text_string(&list.text));
}

static void add_value(struct text *text, const struct document_request *request,
                      const struct outline_item *item) {
    const struct resolver *resolver = request->sheet->compilation.resolver;
    const struct span name = (item->name ? item->name : item->first)->span;
    const char *title =
        item->name ? format_string(text->arena, "%s %s", item->first->text, item->name->text)
        : item->block
            ? format_string(text->arena, "%s.%s", item->block->first->text, item->first->text)
            : item->first->text;
    const char *value = resolver ? inspect_value(text->arena, resolver, name) : NULL;
    add_paragraph(
        text, "",
        format_string(text->arena, "`%s`%s%s", title, value ? ": " : "", value ? value : ""));
}

static void add_meaning(struct text *text, const struct outline *outline,
                        const struct outline_item *item) {
    struct arena *arena = text->arena;
    const struct property_schema *property = property_set_by(outline, item);
    const struct block_schema *around = schema_around(item);
    if (property) {
        add_paragraph(text, "", property_meaning(arena, item->block, property));
        if (outline->knows_chip) {
            add_limits(text, outline->chip, around, property);
        }
    } else if (item->kind == ITEM_BLOCK && item->schema) {
        add_paragraph(text, "", manual_on_block(arena, around, item->schema));
    } else if (item->kind == ITEM_CHIP && outline->knows_chip) {
        add_paragraph(text, format_string(arena, "%s: ", outline->chip->title),
                      outline->chip->summary);
    } else if (item->kind == ITEM_PROPERTY && around == &registers_schema) {
        const struct chip_field *field = chip_field_named(outline->chip, item->first->text);
        if (field) {
            add_paragraph(text, "",
                          format_string(arena, "%s (%s), from 0 to %" PRIu32, field->meaning,
                                        field->reference, field_ones(field)));
        }
    } else if (item->kind != ITEM_CONSTANT) {
        add_paragraph(text, "", manual_on_keyword(arena, item->first->text));
    }
}

json_t *answer_hover(const struct document_request *request) {
    const struct outline_token *here = token_at(request);
    if (!here || here->token->class == CLASS_PUNCTUATION || here->token->class == CLASS_MISTAKE) {
        return NULL;
    }
    const struct outline_item *declared = find_declaration(request->outline, here);
    const struct outline_item *item = declared ? declared : here->item;
    const struct configuration *configuration = request->sheet->compilation.configuration;
    struct text text = {.arena = request->arena};
    add_literal(&text, request, here);
    add_value(&text, request, item);
    add_meaning(&text, request->outline, item);
    if (configuration && item->has_value) {
        add_register_fields(&text, configuration, item->span);
    }
    return json_pack("{s{ss so} so}", "contents", "kind", "markdown", "value",
                     text_to_json(request->arena, text_string(&text)), "range",
                     span_to_json(request->part.map, here->token->span));
}
