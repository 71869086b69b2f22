/* An item ends at ';', '{' or '}'. Where its semicolon is not typed yet, it also ends at what looks
 * like the start of the next. */
#include "compiler/tools/lsp/outline.h"

#include "compiler/front/resolve/inspect.h"

struct outliner {
    struct workspace *workspace;
    struct checked_sheet *sheet;
    struct outline *outline;
    const struct document *document;
    struct outline_item *open;        /* The innermost item whose '{' is not closed. */
    struct outline_item *current;     /* The item whose tokens are being read, or NULL. */
    const struct outline_item *floor; /* The block that includes the file, which it cannot close. */
};

const struct block_schema *schema_around(const struct outline_item *item) {
    return item->block ? item->block->schema : &sheet_schema;
}

static bool starts_item(const struct outline_token *here) {
    const struct sheet_token *token = here->token;
    const struct sheet_token *before = here->previous->token;
    if (token->class == CLASS_NAME && is_token(here->next, "=")) {
        return !is_token(before, "const");
    }
    return is_token(token, "const") || is_token(token, "include") || is_token(token, "assert") ||
           (is_token(token, "if") && !is_token(before, "else")) ||
           (token->class == CLASS_NAME && token->line_breaks > 0 && ends_operand(before));
}

static enum item_kind kind_begun_by(const struct sheet_token *token) {
    return is_token(token, "chip")                            ? ITEM_CHIP
           : is_token(token, "include")                       ? ITEM_INCLUDE
           : is_token(token, "const")                         ? ITEM_CONSTANT
           : is_token(token, "if") || is_token(token, "else") ? ITEM_IF
           : token->class == CLASS_NAME                       ? ITEM_PROPERTY
                                                              : ITEM_ASSERT;
}

static void begin_item(struct outliner *outliner, const struct sheet_token *token) {
    const struct outline_item *parent = outliner->open;
    struct outline_item *item = outliner->current =
        NEW(&outliner->sheet->arena, struct outline_item);
    *item = (struct outline_item){.kind = kind_begun_by(token),
                                  .span = token->span,
                                  .first = token,
                                  .parent = parent,
                                  .block =
                                      parent && parent->kind != ITEM_BLOCK ? parent->block : parent,
                                  .depth = parent ? parent->depth + 1 : 0,
                                  .index = outliner->outline->items.count};
    item->schema = schema_around(item);
    LIST_PUSH(&outliner->sheet->arena, outliner->outline->items, item);
}

static void make_block(struct outline_item *item) {
    const struct block_schema *around = schema_around(item);
    const struct child_schema *child = around ? schema_child(around, item->first->text) : NULL;
    item->kind = ITEM_BLOCK;
    item->schema = child ? child->schema : NULL;
}

static void extend_item(struct outliner *outliner, const struct outline_token *here) {
    struct outline_item *item = outliner->current;
    const struct sheet_token *token = here->token;
    const bool is_second = here->previous->token == item->first;
    if (item->kind == ITEM_PROPERTY && is_second &&
        (token->class == CLASS_NAME || is_token(token, ":") || is_token(token, "{"))) {
        make_block(item);
    }
    if (is_token(token, "=")) {
        item->has_value = true;
    } else if (is_second && item->kind == ITEM_INCLUDE && token->class == CLASS_STRING) {
        item->name = token;
        item->target = included_document(outliner->workspace, outliner->document, token->text);
    } else if (is_second && token->class == CLASS_NAME && item->kind != ITEM_IF &&
               item->kind != ITEM_ASSERT) {
        item->name = token;
    } else if (token->class == CLASS_NAME && is_token(here->previous->token, ":")) {
        item->base = token;
    }
}

static bool can_close(const struct outliner *outliner) {
    return outliner->open && outliner->open != outliner->floor;
}

static void close_block(struct outliner *outliner, struct span last) {
    struct outline_item *block = outliner->open;
    block->span = span_join(block->span, last);
    outliner->open = block->parent ? outliner->outline->items.items[block->parent->index] : NULL;
    outliner->current = NULL;
}

static void take_token(struct outliner *outliner, struct outline_token *here) {
    const struct sheet_token *token = here->token;
    if (is_token(token, "}") && can_close(outliner)) {
        here->item = outliner->open;
        close_block(outliner, token->span);
        return;
    }
    if (!outliner->current || starts_item(here)) {
        begin_item(outliner, token);
    } else {
        extend_item(outliner, here);
    }
    here->item = outliner->current;
    outliner->current->span = span_join(outliner->current->span, token->span);
    outliner->open = is_token(token, "{") ? outliner->current : outliner->open;
    if (is_token(token, "{") || is_token(token, ";") || is_token(token, "}")) {
        outliner->current = NULL;
    }
}

static void outline_file(struct outliner outliner, const struct source *source) {
    struct arena *arena = &outliner.sheet->arena;
    struct outline *outline = outliner.outline;
    const struct sheet_tokens tokens = scan_tokens(arena, source);
    const struct outline_token *previous = NULL;
    for (size_t i = 0; i < tokens.count; i++) {
        if (tokens.items[i].class == CLASS_COMMENT) {
            LIST_PUSH(arena, outline->comments, tokens.items[i].span);
            continue;
        }
        struct outline_token *here = NEW(arena, struct outline_token);
        *here = (struct outline_token){&tokens.items[i], NULL, previous,
                                       i + 1 < tokens.count ? &tokens.items[i + 1] : NULL};
        take_token(&outliner, here);
        LIST_PUSH(arena, outline->tokens, here);
        previous = here;
    }
    while (can_close(&outliner)) {
        close_block(&outliner, source_span(source, source->length, 0));
    }
}

static void outline_document(struct outliner outliner, struct document *document,
                             const struct outline_item *around) {
    if (document->visit == outliner.workspace->visits) {
        return;
    }
    document->visit = outliner.workspace->visits;
    if (!part_for(outliner.sheet, document)) {
        add_part(outliner.workspace, outliner.sheet, document);
    }
    outliner.document = document;
    outliner.floor = around;
    outliner.open = around ? outliner.outline->items.items[around->index] : NULL;
    outline_file(outliner, part_for(outliner.sheet, document)->map.source);
}

const struct outline *outline_of(struct workspace *workspace, struct checked_sheet *sheet) {
    if (sheet->outline) {
        return sheet->outline;
    }
    struct outline *outline = NEW(&sheet->arena, struct outline);
    const struct outliner outliner = {workspace, sheet, outline, .document = NULL};
    const struct resolver *resolver = sheet->compilation.resolver;
    const struct chip *chip = resolver ? inspect_chip(resolver) : workspace->options.chip;
    workspace->visits++;
    outline_document(outliner, sheet->root, NULL);
    for (size_t i = 0; i < outline->items.count; i++) {
        const struct outline_item *item = outline->items.items[i];
        if (item->target) {
            outline_document(outliner, item->target, item->parent);
        } else if (item->kind == ITEM_CHIP && item->name && !chip) {
            chip = builtin_chip(item->name->text);
        }
    }
    outline->knows_chip = chip != NULL;
    outline->chip = chip ? chip : builtin_chips[0];
    sheet->outline = outline;
    return outline;
}

/* ---- Looking things up ---- */

const struct outline_token *token_before(const struct outline *outline, const struct source *source,
                                         uint32_t offset) {
    const struct outline_token *found = NULL;
    for (size_t i = 0; i < outline->tokens.count; i++) {
        const uint32_t start = outline->tokens.items[i]->token->span.start;
        found = start >= source->base && start < offset ? outline->tokens.items[i] : found;
    }
    return found;
}

const struct property_schema *property_set_by(const struct outline *outline,
                                              const struct outline_item *item) {
    const struct block_schema *schema = schema_around(item);
    if (item->kind != ITEM_PROPERTY || !schema) {
        return NULL;
    }
    const struct pins *pins = &outline->chip->pins;
    const pin_set gates = schema == &gate_schema ? gate_pins_named(pins, item->first->text) : 0;
    return find_property(outline->chip, schema,
                         gates ? pins->gates[lowest_pin(gates)].name : item->first->text);
}

bool is_global(const struct outline_item *item) {
    return item->name &&
           (item->kind == ITEM_CONSTANT || (item->kind == ITEM_BLOCK && !item->block));
}

const struct outline_item *outermost_block(const struct outline_item *item) {
    const struct outline_item *block = item->block;
    while (block && block->block) {
        block = block->block;
    }
    return block;
}

static const struct outline_item *find_global(const struct outline *outline, const char *name) {
    for (size_t i = 0; i < outline->items.count; i++) {
        const struct outline_item *item = outline->items.items[i];
        if (is_global(item) && same_string(item->name->text, name)) {
            return item;
        }
    }
    return NULL;
}

/* Unnamed blocks of one kind at the top level are one block. */
static bool same_block(const struct outline_item *left, const struct outline_item *right) {
    return left == right || (left && right && !left->block && !right->block && left->schema &&
                             left->schema == right->schema && left->schema->form == BLOCK_SINGLE);
}

/* A property or an inner block of `block`, which is NULL for the top level. */
static const struct outline_item *
find_own_member(const struct outline *outline, const struct outline_item *block, const char *name) {
    for (size_t i = 0; i < outline->items.count; i++) {
        const struct outline_item *item = outline->items.items[i];
        const bool has_name = item->name && item->schema && item->schema->form != BLOCK_SINGLE;
        if ((item->kind == ITEM_BLOCK || (item->kind == ITEM_PROPERTY && block)) &&
            same_block(item->block, block) &&
            (has_name ? same_string(item->name->text, name)
                      : same_word(item->first->text, name) &&
                            (block || (item->schema && item->schema->form == BLOCK_SINGLE)))) {
            return item;
        }
    }
    return NULL;
}

/* A copy also has the members of what it copies. */
static const struct outline_item *find_member(const struct outline *outline,
                                              const struct outline_item *block, const char *name) {
    for (size_t depth = 0; block && depth < MAX_NESTING; depth++) {
        const struct outline_item *member = find_own_member(outline, block, name);
        if (member) {
            return member;
        }
        block = block->base ? find_global(outline, block->base->text) : NULL;
    }
    return NULL;
}

static const struct outline_item *find_within(const struct outline *outline,
                                              const struct outline_token *name, size_t depth) {
    const struct sheet_token *token = name->token;
    const struct outline_item *item = name->item;
    if (token->class != CLASS_NAME || depth > MAX_NESTING) {
        return NULL;
    }
    if (token == item->first || token == item->name) {
        return item;
    }
    if (is_token(name->previous->token, ".")) {
        const struct outline_token *object = name->previous->previous;
        return object ? find_member(outline, find_within(outline, object, depth + 1), token->text)
                      : NULL;
    }
    if (ends_operand(name->previous->token)) {
        return NULL; /* It is a unit. */
    }
    if (token == item->base && item->block) {
        return find_member(outline, item->block, token->text);
    }
    const struct outline_item *found = find_global(outline, token->text);
    if (found || !is_token(name->next, ".")) {
        return found;
    }
    /* Before a '.', it may also be a region of this field, or an unnamed block such as `clock`. */
    found = find_member(outline, outermost_block(item), token->text);
    return found && found->name ? found : find_own_member(outline, NULL, token->text);
}

const struct outline_item *find_declaration(const struct outline *outline,
                                            const struct outline_token *name) {
    return find_within(outline, name, 0);
}
