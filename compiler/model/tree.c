/* Making nodes, and walking them. */
#include "compiler/model/tree.h"

struct expression *new_expression(struct arena *arena, struct expression expression) {
    return arena_copy(arena, &expression, sizeof expression);
}

struct expression *new_suffixed(struct arena *arena, enum expression_kind kind,
                                const struct expression *operand, struct name name,
                                struct span span) {
    const struct name *kept = arena_copy(arena, &name, sizeof name);
    return new_expression(
        arena, (struct expression){.kind = kind, .span = span, .suffixed = {operand, kept}});
}

struct expression *new_operation(struct arena *arena, enum operator_kind operation,
                                 const struct expression *left, const struct expression *right,
                                 struct span span) {
    return new_expression(arena,
                          (struct expression){.kind = left ? EXPRESSION_BINARY : EXPRESSION_UNARY,
                                              .operation = operation,
                                              .span = span,
                                              .operands = {left, right}});
}

struct element_syntax *new_element(struct arena *arena, enum element_form form,
                                   const struct expression *from, const struct expression *to,
                                   struct span span) {
    const struct element_syntax element = {.form = form, .from = from, .to = to, .span = span};
    return arena_copy(arena, &element, sizeof element);
}

struct branch *new_branch(struct arena *arena, const struct expression *condition,
                          const struct item *items) {
    const struct branch branch = {.condition = condition, .items = items};
    return arena_copy(arena, &branch, sizeof branch);
}

struct item *new_item(struct arena *arena, struct item item, struct span span) {
    item.span = span;
    return arena_copy(arena, &item, sizeof item);
}

/* The parser has bounded the nesting, and so this recursion. */
void each_item(const struct item *items, item_visitor *visit, void *context) {
    for (const struct item *item = items; item; item = item->next) {
        visit(context, item);
        if (item->kind == ITEM_BLOCK) {
            each_item(item->block->items, visit, context);
        } else if (item->kind == ITEM_IF) {
            for (const struct branch *branch = item->branches; branch; branch = branch->next) {
                each_item(branch->items, visit, context);
            }
        }
    }
}

bool is_literal(const struct expression *expression) {
    const bool has_unit = expression->kind == EXPRESSION_UNIT;
    return (has_unit ? expression->suffixed.operand : expression)->kind == EXPRESSION_NUMBER;
}
