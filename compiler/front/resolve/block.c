/* Blocks as the resolver keeps them: a tree, in the order of the text. */
#include "compiler/front/resolve/resolver.h"

struct block *new_block(struct resolver *resolver, struct block *parent,
                        const struct child_schema *kind, struct name name) {
    struct block *block = NEW(resolver->arena, struct block);
    block->schema = kind ? kind->schema : &sheet_schema;
    block->kind = kind;
    block->parent = parent;
    block->name = name;
    block->last_inner = &block->inner;
    block->last_written = &block->written;
    block->seal = (struct task){.step = seal_block, .name = &block->name};
    block->complete = (struct task){.step = complete_block, .name = &block->name};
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
    return block;
}

void link_block(struct resolver *resolver, struct link **place, struct block *block) {
    struct link *link = NEW(resolver->arena, struct link);
    *link = (struct link){block, (*place)->next};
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

struct block *region_named(const struct block *field, const char *name) {
    return field->regions_by_name ? table_find(field->regions_by_name, name) : NULL;
}

struct block *block_of(const struct resolver *resolver, const struct heading *heading) {
    const struct symbol *symbol = table_find(&resolver->symbols, heading->name);
    return symbol && symbol->block && symbol->block->structure == heading ? symbol->block : NULL;
}

struct assignment *slot_of(const struct block *block, const struct property_schema *property) {
    return block->slots ? block->slots[property - block->schema->properties] : NULL;
}

const char *describe_block(struct resolver *resolver, const struct block *block) {
    if (!block->kind) {
        return "the top level";
    }
    return block->named
               ? format_string(resolver->arena, "%s '%s'", block->kind->name, block->name.text)
               : format_string(resolver->arena, "'%s'", block->kind->name);
}
