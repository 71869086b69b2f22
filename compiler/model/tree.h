/* The syntax tree: what a file says, with spans, before any of it is given a meaning. */
#pragma once

#include "compiler/base/rational.h"
#include "compiler/base/source.h"

/* How deep blocks, parentheses and includes may nest. */
#define MAX_NESTING 200

/* A word or a string, as written. `text` is NULL where one that is optional was left out. */
struct name {
    const char *text;
    struct span span;
};

enum expression_kind {
    EXPRESSION_NUMBER,
    EXPRESSION_STRING,
    EXPRESSION_NAME,
    EXPRESSION_CHIP,
    EXPRESSION_MEMBER, /* operand.name */
    EXPRESSION_UNIT,   /* operand name */
    EXPRESSION_CALL,   /* name(operand), where several arguments are joined by OPERATOR_COMMA */
    EXPRESSION_UNARY,
    EXPRESSION_BINARY
};

enum operator_kind {
    OPERATOR_ADD,
    OPERATOR_SUBTRACT,
    OPERATOR_MULTIPLY,
    OPERATOR_DIVIDE,
    OPERATOR_EQUAL,
    OPERATOR_UNEQUAL,
    OPERATOR_LESS,
    OPERATOR_AT_MOST,
    OPERATOR_GREATER,
    OPERATOR_AT_LEAST,
    OPERATOR_AND,
    OPERATOR_OR,
    OPERATOR_NOT,
    OPERATOR_COMMA
};

struct expression {
    enum expression_kind kind;
    enum operator_kind operation;
    struct span span;
    union {
        struct rational number; /* Invalid if it is too large to hold. */
        const char *text;
        struct {
            const struct expression *operand;
            const struct name *name;
        } suffixed;
        struct {
            const struct expression *left; /* NULL for a unary operator. */
            const struct expression *right;
        } operands;
    };
};

enum level { LEVEL_NONE, LEVEL_LOW, LEVEL_HIGH };

enum element_form {
    FORM_LEVEL,  /* A level alone. */
    FORM_SINGLE, /* from */
    FORM_RANGE,  /* from..to, either of which may be left out */
    FORM_WIDTH   /* from for to */
};

/* One element of a comma-separated list. */
struct element_syntax {
    enum element_form form;
    enum level level;
    const struct expression *from;
    const struct expression *to;
    struct span span;
    struct span tight_comma; /* The comma after it, if that stands between two digits. */
    struct element_syntax *next;
};

/* One branch of an `if`. A final `else` has no condition. */
struct branch {
    const struct expression *condition;
    const struct item *items;
    struct branch *next;
};

enum item_kind {
    ITEM_CHIP,
    ITEM_INCLUDE,
    ITEM_CONSTANT,
    ITEM_PROPERTY,
    ITEM_ASSERT,
    ITEM_IF,
    ITEM_BLOCK,
    ITEM_SKIPPED /* Text with a syntax error, which may have been meant as any items. */
};

struct block_syntax {
    struct name name;
    struct name base; /* What it copies. */
    const struct item *items;
};

struct item {
    enum item_kind kind;
    struct span span;
    /* The chip, the path, the constant, the property, the assertion's message or the block's kind.
     */
    struct name name;
    union {
        const struct element_syntax *elements; /* NULL if they have a syntax error. */
        const struct expression *condition;
        const struct branch *branches;
        const struct block_syntax *block;
    };
    struct item *next;
};

/* For the grammar's actions. */
struct expression *new_expression(struct arena *arena, struct expression expression);
struct expression *new_suffixed(struct arena *arena, enum expression_kind kind,
                                const struct expression *operand, struct name name,
                                struct span span);
struct expression *new_operation(struct arena *arena, enum operator_kind operation,
                                 const struct expression *left, const struct expression *right,
                                 struct span span);
struct element_syntax *new_element(struct arena *arena, enum element_form form,
                                   const struct expression *from, const struct expression *to,
                                   struct span span);
struct branch *new_branch(struct arena *arena, const struct expression *condition,
                          const struct item *items);
struct item *new_item(struct arena *arena, struct item item, struct span span);

typedef void item_visitor(void *context, const struct item *item);
/* Visits the items of a list and of every block and branch within it. */
void each_item(const struct item *items, item_visitor *visit, void *context);
/* Whether it is a number written out, with or without a unit. */
bool is_literal(const struct expression *expression);
