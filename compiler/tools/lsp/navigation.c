/* Finding one's way in a sheet: definitions, and the outline that an editor shows. */
#include "compiler/tools/lsp/requests.h"

/* The protocol's numbers. */
enum symbol_kind { SYMBOL_NAMESPACE = 3, SYMBOL_CONSTANT = 14, SYMBOL_STRUCT = 23 };

const struct outline_token *token_at(const struct document_request *request) {
    const uint32_t offset = request->offset;
    const struct outline_token *found =
        token_before(request->outline, request->part.map.source, offset + 1);
    /* A cursor at the end of a word means that word, not the semicolon after it. */
    if (found && found->token->class == CLASS_PUNCTUATION && found->previous &&
        found->previous->token->span.start + found->previous->token->span.length == offset) {
        return found->previous;
    }
    return found && offset <= found->token->span.start + found->token->span.length ? found : NULL;
}

static struct span name_span(const struct outline_item *item) {
    return (item->name ? item->name : item->first)->span;
}

static json_t *location_to_json(struct arena *arena, const struct sheet_part *part,
                                struct span span) {
    return json_pack("{so so}", "uri", text_to_json(arena, part->document->uri), "range",
                     span_to_json(part->map, span));
}

json_t *answer_definition(const struct document_request *request) {
    const struct outline_token *here = token_at(request);
    if (here && here->item->target) {
        const struct sheet_part *part = part_for(request->sheet, here->item->target);
        return location_to_json(request->arena, part, source_span(part->map.source, 0, 0));
    }
    const struct outline_item *item = here ? find_declaration(request->outline, here) : NULL;
    return item ? location_to_json(request->arena, part_at(request->sheet, item->span),
                                   name_span(item))
                : NULL;
}

static json_t *symbol_to_json(const struct document_request *request,
                              const struct outline_item *item) {
    const enum symbol_kind kind = item->kind == ITEM_CONSTANT ? SYMBOL_CONSTANT
                                  : item->name                ? SYMBOL_STRUCT
                                                              : SYMBOL_NAMESPACE;
    return json_pack("{ss ss si so so s[]}", "name", (item->name ? item->name : item->first)->text,
                     "detail", item->name ? item->first->text : "", "kind", kind, "range",
                     span_to_json(request->part.map, item->span), "selectionRange",
                     span_to_json(request->part.map, name_span(item)), "children");
}

json_t *answer_symbols(const struct document_request *request) {
    const struct outline *outline = request->outline;
    json_t *top = json_array();
    json_t **children = NEW_ARRAY(request->arena, json_t *, outline->items.count);
    for (size_t i = 0; i < outline->items.count; i++) {
        const struct outline_item *item = outline->items.items[i];
        const struct source *source = request->part.map.source;
        if ((item->kind == ITEM_BLOCK || is_global(item)) && item->depth < MAX_NESTING &&
            item->span.start - source->base < source->length) {
            json_t *symbol = symbol_to_json(request, item);
            json_t *siblings = item->block ? children[item->block->index] : NULL;
            children[i] = json_object_get(symbol, "children");
            json_array_append_new(siblings ? siblings : top, symbol);
        }
    }
    return top;
}
