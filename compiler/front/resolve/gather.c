/* Sorting a file's items into constants, a tree of blocks, and their assignments. An `if` is put
 * aside as a task, which later gathers the branch that it takes into the place where the `if`
 * stood. */
#include "compiler/front/resolve/resolver.h"

#include "compiler/base/spelling.h"

#include <ctype.h>
#include <string.h>

struct block *new_block(struct resolver *resolver, struct block *parent,
                        const struct child_schema *kind, struct name name) {
    struct block *block = NEW(resolver->arena, struct block);
    block->schema = kind ? kind->schema : &sheet_schema;
    block->kind = kind;
    block->parent = parent;
    block->name = name;
    block->last_inner = &block->inner;
    block->last_written = &block->written;
    block->bind = (struct task){.step = bind_block, .name = &block->name};
    block->finish = (struct task){.step = finish_block, .name = &block->name};
    if (!kind) {
        block->structure = resolver->sheet;
    } else if (kind->schema->form == BLOCK_SINGLE) {
        block->structure = (char *)parent->structure + kind->offset;
    } else {
        block->structure = arena_allocate(resolver->arena, 1, kind->schema->size);
    }
    if (block->schema->form == BLOCK_NAMED) {
        ((struct heading *)block->structure)->name = name.text;
    }
    LIST_PUSH(resolver->arena, resolver->blocks, block);
    count_in_sheet(resolver, COUNT_BLOCKS, 1, name.span);
    count_in_sheet(resolver, COUNT_MODES, block->schema == &mode_schema, name.span);
    count_in_sheet(resolver, COUNT_PLANS, block->schema == &shutter_schema, name.span);
    return block;
}

static void link_block(struct resolver *resolver, struct block_link **place, struct block *block) {
    struct block_link *link = NEW(resolver->arena, struct block_link);
    *link = (struct block_link){block, (*place)->next};
    (*place)->next = link;
    *place = link;
}

struct block *single_block(struct resolver *resolver, struct block *parent,
                           const struct child_schema *kind, bool create) {
    if (!parent->singles) {
        parent->singles = NEW_ARRAY(resolver->arena, struct block *, parent->schema->child_count);
    }
    struct block **single = &parent->singles[kind - parent->schema->children];
    if (!*single && create) {
        *single = new_block(resolver, parent, kind, (struct name){kind->name, NO_SPAN});
    }
    return *single;
}

struct block *top_level_block(struct resolver *resolver, const char *kind, bool create) {
    return single_block(resolver, resolver->root, schema_child(&sheet_schema, kind), create);
}

struct block *region_named(const struct block *field, const char *name) {
    return field->regions_by_name ? table_find(field->regions_by_name, name) : NULL;
}

struct block *block_of(const struct resolver *resolver, const struct heading *heading) {
    const struct symbol *symbol = table_find(&resolver->symbols, heading->name);
    return symbol && symbol->block && symbol->block->structure == heading ? symbol->block : NULL;
}

struct block *field_around(struct block *block) {
    while (block && block->schema != &field_schema) {
        block = block->parent;
    }
    return block;
}

struct assignment *slot_of(const struct block *block, const struct property_schema *property) {
    return block->slots ? block->slots[property - block->schema->properties] : NULL;
}

const char *describe_block(struct resolver *resolver, const struct block *block) {
    if (!block->kind) {
        return "the top level";
    }
    return block->named
               ? format_string(resolver->arena, "%s '%.100s'", block->kind->name, block->name.text)
               : format_string(resolver->arena, "'%s'", block->kind->name);
}

const char *lower_cased(struct arena *arena, const char *word) {
    char *lower = arena_string(arena, word, strlen(word));
    for (char *character = lower; *character; character++) {
        *character = lower_case(*character);
    }
    return lower;
}

/* Keys of `declarers` that no user's name can be, being keywords. */
#define DECLARES_CHIP "chip"
#define DECLARES_ANYTHING "include"

/* Where items are going. */
struct destination {
    struct resolver *resolver;
    struct block *block;
    struct block_link **place; /* After which the next inner block goes. */
    unsigned depth;            /* How deeply includes are nested here. */
};

/* The conditions that could declare a name, and how many of them have been decided. */
struct declarers {
    LIST(struct condition *) conditions;
    size_t decided;
};

static void gather(const struct destination *into, const struct item *items);

void report_duplicate(struct resolver *resolver, const char *what, struct span one,
                      struct span other) {
    const bool in_order = one.start < other.start;
    struct diagnostic *diagnostic = report(resolver->diagnostics, RULE_DUPLICATE,
                                           in_order ? other : one, "%s is given twice", what);
    add_note(diagnostic, in_order ? one : other, "it is also given here");
    add_help(diagnostic, "remove or rename one of them");
}

/* NULL if the name is taken. */
static struct symbol *declare(struct resolver *resolver, struct name name) {
    void **slot = table_slot(&resolver->symbols, name.text);
    if (*slot) {
        report_duplicate(resolver, format_string(resolver->arena, "the name '%s'", name.text),
                         ((const struct symbol *)*slot)->name.span, name.span);
        return NULL;
    }
    struct symbol *symbol = *slot = NEW(resolver->arena, struct symbol);
    symbol->name = name;
    LIST_PUSH(resolver->arena, resolver->declared, symbol);
    return symbol;
}

/* A region's name belongs to its field. */
static void declare_region(struct resolver *resolver, struct block *region) {
    struct block *field = region->parent;
    if (!field->regions_by_name) {
        field->regions_by_name = NEW(resolver->arena, struct table);
        field->regions_by_name->arena = resolver->arena;
    }
    void **slot = table_slot(field->regions_by_name, region->name.text);
    if (*slot) {
        report_duplicate(resolver, describe_block(resolver, region),
                         ((const struct block *)*slot)->name.span, region->name.span);
    }
    *slot = region;
}

static void gather_chip(struct resolver *resolver, const struct item *item) {
    if (resolver->chip_item) {
        report_duplicate(resolver, "the chip", resolver->chip_item->name.span, item->name.span);
    } else {
        resolver->chip_item = item;
    }
}

static void gather_constant(struct resolver *resolver, const struct item *item) {
    struct symbol *symbol = declare(resolver, item->name);
    if (symbol) {
        const struct item *replacement = table_find(&resolver->replacements, item->name.text);
        symbol->constant = new_constant(resolver, replacement ? replacement : item);
    }
}

static void report_unknown_block(const struct destination *into, const struct item *item) {
    struct resolver *resolver = into->resolver;
    const struct block_schema *schema = into->block->schema;
    const char *word = item->name.text;
    struct diagnostic *diagnostic =
        report(resolver->diagnostics, RULE_UNKNOWN_NAME, item->name.span, "%s has no block '%s'",
               describe_block(resolver, into->block), word);
    struct suggestion suggestion = suggestion_for(word);
    struct text kinds = {.arena = resolver->arena};
    for (size_t index = 0; diagnostic && index < schema->child_count; index++) {
        suggestion_consider(&suggestion, schema->children[index].name);
        text_add_separator(&kinds, index, schema->child_count, "and");
        text_add(&kinds, schema->children[index].name);
    }
    if (schema_child(&sheet_schema, word)) {
        add_help(diagnostic, "it belongs at the top level: is a '}' missing above it?");
    } else if (suggestion.best) {
        add_suggestion(diagnostic, suggestion.best);
    } else {
        add_help(diagnostic, "it takes %s", kinds.length > 0 ? text_string(&kinds) : "no blocks");
    }
    into->block->damaged = true;
    if (item->block->name.text && !table_find(&resolver->symbols, item->block->name.text)) {
        declare(resolver, item->block->name);
    }
}

static struct block *open_single(const struct destination *into, const struct child_schema *kind,
                                 const struct item *item) {
    struct resolver *resolver = into->resolver;
    const struct block_syntax *syntax = item->block;
    struct block *block = single_block(resolver, into->block, kind, true);
    block->name.span = span_or(block->name.span, item->name.span);
    if (block->bind.state == TASK_DONE) {
        add_help(report(resolver->diagnostics, RULE_CYCLE, item->name.span,
                        "this adds to '%s' under a condition that depends on '%s'", kind->name,
                        kind->name),
                 "make the condition depend on constants alone");
    }
    if (syntax->base.text || (syntax->name.text && kind->schema != &sensor_schema)) {
        add_help(report(resolver->diagnostics, RULE_SYNTAX,
                        span_or(syntax->base.span, syntax->name.span), "'%s' cannot %s", kind->name,
                        syntax->base.text ? "be a copy" : "have a name"),
                 "write %s { ... }", kind->name);
    } else if (syntax->name.text && block->named &&
               !same_string(block->name.text, syntax->name.text)) {
        report_duplicate(resolver, "the sensor", block->name.span, syntax->name.span);
    } else if (syntax->name.text && !block->named) {
        struct symbol *symbol = declare(resolver, syntax->name);
        if (symbol) {
            symbol->block = block;
        }
        block->name = syntax->name;
        block->named = true;
    }
    return block;
}

/* Returns NULL if the block's name is missing or already taken. */
static struct block *open_listed(const struct destination *into, const struct child_schema *kind,
                                 const struct item *item) {
    struct resolver *resolver = into->resolver;
    const struct name name = item->block->name;
    struct symbol *symbol = NULL;
    if (kind->schema->form == BLOCK_NAMED) {
        if (!name.text) {
            add_help(report(resolver->diagnostics, RULE_MISSING, item->name.span,
                            "this %s has no name", kind->name),
                     "write %s NAME { ... }", kind->name);
        }
        symbol = name.text ? declare(resolver, name) : NULL;
        if (!symbol) {
            into->block->damaged = true;
            return NULL;
        }
    }
    struct block *block = new_block(resolver, into->block, kind, name.text ? name : item->name);
    block->named = name.text != NULL;
    block->base = item->block->base;
    link_block(resolver, into->place, block);
    if (symbol) {
        symbol->block = block;
    } else if (block->named) {
        declare_region(resolver, block);
    }
    return block;
}

static void gather_block(const struct destination *into, const struct item *item) {
    const struct child_schema *kind = schema_child(into->block->schema, item->name.text);
    if (!kind) {
        report_unknown_block(into, item);
        return;
    }
    struct block *block =
        (kind->schema->form == BLOCK_SINGLE ? open_single : open_listed)(into, kind, item);
    if (block) {
        const struct extent extent = {item->span, block->extents};
        block->extents = arena_copy(into->resolver->arena, &extent, sizeof extent);
        gather(&(struct destination){into->resolver, block, &block->last_inner, into->depth},
               item->block->items);
    }
}

/* Text that cannot be read: it has a syntax error, or its `if` cannot be decided. */
static void skip_text(struct resolver *resolver, struct block *block, struct span span) {
    block->damaged = block->has_skipped = true;
    char *text = arena_allocate(resolver->arena, span.length + 1, 1);
    const struct source *source = sources_find(resolver->diagnostics->sources, span.start);
    const char *original = source->text + (span.start - source->base);
    for (size_t at = 0; at < span.length; at++) {
        const bool in_word = isalnum((unsigned char)original[at]) || original[at] == '_';
        text[at] = (char)(in_word ? lower_case(original[at]) : '\0');
    }
    for (char *word = text; word < text + span.length; word += strlen(word) + 1) {
        *table_slot(&resolver->skipped_words, word) = word;
    }
}

bool may_be_skipped(const struct resolver *resolver, const char *word) {
    const struct table *words = &resolver->skipped_words;
    return words->count > 0 &&
           (table_find(words, "include") || table_find(words, lower_cased(resolver->arena, word)));
}

static bool decide_condition(struct resolver *resolver, struct task *task) {
    struct condition *condition = OWNER(task, struct condition, task);
    for (; condition->branch; condition->branch = condition->branch->next) {
        int truth = 1;
        if (condition->branch->condition &&
            !evaluate_truth(resolver, condition->branch->condition, &truth)) {
            return false;
        }
        if (truth < 0) {
            skip_text(resolver, condition->block, condition->span);
        } else if (truth > 0) {
            gather(&(struct destination){resolver, condition->block, &condition->place,
                                         condition->depth},
                   condition->branch->items);
        }
        if (truth != 0) {
            break;
        }
    }
    return true;
}

struct indexing {
    struct resolver *resolver;
    struct condition *condition;
};

/* Records that a condition may declare this item's name. An unnamed block goes by its kind. */
static void index_declaration(void *context, const struct item *item) {
    const struct indexing *indexing = context;
    const struct child_schema *kind =
        item->kind == ITEM_BLOCK ? schema_child(&sheet_schema, item->name.text) : NULL;
    const char *key = item->kind == ITEM_CONSTANT  ? item->name.text
                      : item->kind == ITEM_CHIP    ? DECLARES_CHIP
                      : item->kind == ITEM_INCLUDE ? DECLARES_ANYTHING
                      : !kind                      ? NULL
                      : item->block->name.text     ? item->block->name.text
                                                   : kind->name;
    if (key) {
        struct arena *arena = indexing->resolver->arena;
        void **slot = table_slot(&indexing->resolver->declarers, key);
        struct declarers *declarers = *slot = *slot ? *slot : NEW(arena, struct declarers);
        LIST_PUSH(arena, declarers->conditions, indexing->condition);
    }
}

static void defer_condition(const struct destination *into, const struct item *item) {
    struct resolver *resolver = into->resolver;
    struct condition *condition = NEW(resolver->arena, struct condition);
    link_block(resolver, into->place, NULL);
    *condition = (struct condition){.task = {.step = decide_condition, .name = &condition->name},
                                    .name = {"if", item->branches->condition->span},
                                    .span = item->span,
                                    .branch = item->branches,
                                    .block = into->block,
                                    .place = *into->place,
                                    .depth = into->depth,
                                    .next = into->block->conditions};
    /* A second empty place keeps what follows the `if` after what the `if` adds. */
    link_block(resolver, into->place, NULL);
    into->block->conditions = condition;
    LIST_PUSH(resolver->arena, resolver->conditions, &condition->task);
    for (const struct branch *branch = item->branches; branch; branch = branch->next) {
        each_item(branch->items, index_declaration, &(struct indexing){resolver, condition});
    }
}

static void gather(const struct destination *into, const struct item *items) {
    struct resolver *resolver = into->resolver;
    struct destination deeper = *into;
    deeper.depth++;
    for (const struct item *item = items; item && !resolver->abandoned; item = item->next) {
        switch (item->kind) {
        case ITEM_CHIP:
            gather_chip(resolver, item);
            break;
        case ITEM_INCLUDE:
            gather(&deeper, read_include(resolver, item, into->block, into->depth));
            break;
        case ITEM_CONSTANT:
            gather_constant(resolver, item);
            break;
        case ITEM_PROPERTY:
            if (!item->elements && into->block == resolver->root) {
                skip_text(resolver, into->block, item->span); /* It was meant as something else. */
                break;
            }
            *into->block->last_written = new_assignment(resolver, into->block, item);
            into->block->last_written = &(*into->block->last_written)->next;
            break;
        case ITEM_ASSERT:
            LIST_PUSH(resolver->arena, resolver->assertions,
                      new_assertion(resolver, into->block, item));
            break;
        case ITEM_IF:
            defer_condition(into, item);
            break;
        case ITEM_BLOCK:
            gather_block(into, item);
            break;
        case ITEM_SKIPPED:
            skip_text(resolver, into->block, item->span);
            break;
        }
    }
}

void gather_sheet(struct resolver *resolver, const struct item *items) {
    gather(&(struct destination){resolver, resolver->root, &resolver->root->last_inner, 0}, items);
}

/* A condition that is already running is skipped, because it is the one that wants the name. */
static bool need_declarers(struct resolver *resolver, const char *key) {
    struct declarers *declarers = table_find(&resolver->declarers, key);
    while (declarers && declarers->decided < declarers->conditions.count) {
        struct task *task = &declarers->conditions.items[declarers->decided++]->task;
        if (task->state == TASK_WAITING) {
            return need(resolver, task);
        }
    }
    return true;
}

bool need_declarations(struct resolver *resolver, const char *name, bool with_includes) {
    return need_declarers(resolver, name) &&
           (!with_includes || need_declarers(resolver, DECLARES_ANYTHING));
}

bool need_chip(struct resolver *resolver) {
    if (!resolver->sheet->chip && !resolver->chip_item &&
        !need_declarations(resolver, DECLARES_CHIP, true)) {
        return false;
    }
    if (!resolver->sheet->chip) {
        choose_chip(resolver);
    }
    return resolver->sheet->chip != NULL;
}
