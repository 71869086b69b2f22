/* The values of a constant or a property: each is evaluated, and a constant that holds a list is
 * spliced in where it is named. */
#include "compiler/front/resolve/resolver.h"

/* More than any chip takes. It also stops constants that each use the last one twice. */
enum { MAX_VALUES = 32 };

static void push_piece(struct resolver *resolver, struct definition *definition,
                       struct piece piece) {
    if (definition->piece_count == MAX_VALUES) {
        if (!definition->faulty) {
            add_help(report(resolver->diagnostics, RULE_CAPACITY, definition->item->name.span,
                            "'%s' has more than %d values, which no chip takes",
                            definition->item->name.text, MAX_VALUES),
                     "shorten the list");
        }
        definition->faulty = true;
        resolver->pieces.items[resolver->pieces.count - 1] = piece;
        return;
    }
    LIST_PUSH(resolver->arena, resolver->pieces, piece);
    definition->piece_count++;
}

/* A message about a spliced value points to where it is used: that is where its limits apply. */
static void splice(struct resolver *resolver, struct definition *definition,
                   const struct value *value, struct datum list) {
    for (size_t index = 0; index < list.list.count; index++) {
        struct piece piece = list.list.pieces[index];
        if (value->level != LEVEL_NONE && (index == 0 || piece.level != LEVEL_NONE)) {
            piece.level = value->level;
        }
        piece.span = value->span;
        piece.from_span = piece.from_span.start ? value->from->span : NO_SPAN;
        piece.to_span = piece.to_span.start ? value->from->span : NO_SPAN;
        push_piece(resolver, definition, piece);
    }
}

static bool evaluate_value(struct resolver *resolver, struct definition *definition,
                           const struct value *value) {
    if (!definition->has_from) {
        struct piece piece = {.form = value->form,
                              .level = value->level,
                              .span = value->span,
                              .from_span = value->from ? value->from->span : NO_SPAN,
                              .to_span = value->to ? value->to->span : NO_SPAN,
                              .tight_comma = value->tight_comma};
        if (value->from && !evaluate(resolver, value->from, &piece.from)) {
            return false;
        }
        definition->faulty |= value->from && piece.from.kind == DATUM_FAULT;
        if (value->from && value->form == FORM_SINGLE && piece.from.kind == DATUM_LIST) {
            splice(resolver, definition, value, piece.from);
        } else {
            push_piece(resolver, definition, piece);
        }
        definition->has_from = true;
    }
    if (value->to) {
        struct datum to = FAULT;
        if (!evaluate(resolver, value->to, &to)) {
            return false;
        }
        definition->faulty |= to.kind == DATUM_FAULT;
        resolver->pieces.items[resolver->pieces.count - 1].to = to;
    }
    definition->has_from = false;
    return true;
}

/* Leaves a list in `result`; or, with `unwrap`, the datum itself if there is just one. */
static bool evaluate_values(struct resolver *resolver, struct definition *definition, bool unwrap) {
    for (; definition->next; definition->next = definition->next->next) {
        if (!evaluate_value(resolver, definition, definition->next)) {
            return false;
        }
    }
    const size_t count = definition->piece_count;
    resolver->pieces.count -= count;
    definition->piece_count = 0;
    if (count == 0 || definition->faulty) {
        return true;
    }
    const struct piece *pieces = &resolver->pieces.items[resolver->pieces.count];
    if (unwrap && count == 1 && is_plain_value(pieces)) {
        definition->result = pieces->from;
    } else {
        pieces = arena_copy(resolver->arena, pieces, count * sizeof *pieces);
        definition->result = (struct datum){.kind = DATUM_LIST, .list = {pieces, count}};
    }
    return true;
}

bool is_plain_value(const struct piece *piece) {
    return piece->form == FORM_SINGLE && piece->level == LEVEL_NONE;
}

static bool evaluate_constant(struct resolver *resolver, struct task *task) {
    return evaluate_values(resolver, OWNER(task, struct definition, task), true);
}

static bool evaluate_assignment(struct resolver *resolver, struct task *task) {
    struct assignment *assignment = OWNER(task, struct assignment, definition.task);
    return evaluate_values(resolver, &assignment->definition, false) &&
           (assignment->definition.faulty || land(resolver, assignment));
}

const struct property_schema *property_at_work(const struct resolver *resolver) {
    struct task *task = resolver->current;
    return task->step == evaluate_assignment
               ? OWNER(task, struct assignment, definition.task)->property
               : NULL;
}

struct definition *new_constant(struct resolver *resolver, const struct item *item) {
    struct definition *constant = NEW(resolver->arena, struct definition);
    constant->task = (struct task){.step = evaluate_constant, .name = &item->name};
    constant->item = item;
    constant->next = item->values;
    return constant;
}

struct assignment *new_assignment(struct resolver *resolver, struct block *block,
                                  const struct item *item) {
    struct assignment *assignment = NEW(resolver->arena, struct assignment);
    assignment->definition.task = (struct task){.step = evaluate_assignment, .name = &item->name};
    assignment->definition.item = item;
    assignment->definition.next = item->values;
    assignment->block = block;
    return assignment;
}
