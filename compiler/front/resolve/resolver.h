/* What the parts of the resolver share.
 *
 * Order in a sheet is free, so nothing can simply be worked out from top to bottom. Instead every
 * piece of work is a task: a constant's value, a property's, an `if`, a block. A task that needs
 * another says so and returns; it is called again once the other is done. The tasks in progress
 * form a chain on the heap, so a chain of 100,000 constants costs no stack, and meeting a task
 * that is already in the chain is what a cycle is.
 *
 * Every function here that gives a bool and takes part in this gives false for "waiting". What
 * has gone wrong is a DATUM_FAULT instead: it has been reported, and whatever uses it is quietly
 * a fault too. */
#pragma once

#include "compiler/front/resolve/quantity.h"
#include "compiler/front/resolve/resolve.h"
#include "grammar/parse.h"

struct resolver;

enum task_state { TASK_WAITING, TASK_RUNNING, TASK_DONE };

struct task {
    /* Does what it can, and gives true when it is finished. */
    bool (*step)(struct resolver *resolver, struct task *task);
    const struct name *name; /* For showing a cycle. */
    struct task *caller;
    enum task_state state;
    enum unit unit;       /* What a bare number means within it. */
    uint32_t progress;    /* The step's own, to carry on from. */
    uint32_t frame_count; /* Of the expression that it is in the middle of. */
};

/* The structure that has a task as a member. */
#define OWNER(task, type, member) ((type *)((char *)(task)-offsetof(type, member)))

enum datum_kind { DATUM_FAULT, DATUM_QUANTITY, DATUM_WORD, DATUM_STRING, DATUM_BLOCK, DATUM_LIST };

/* What an expression comes to. A truth is the word "on" or "off". */
struct datum {
    enum datum_kind kind;
    bool like_range; /* It was written as one number minus another, as in 56-392. */
    union {
        struct quantity quantity;
        const char *text;
        struct block *block;
        struct {
            const struct piece *pieces;
            size_t count;
        } list;
    };
};

#define FAULT ((struct datum){.kind = DATUM_FAULT})

/* One value of a list, evaluated. A bound that was left out has no span. */
struct piece {
    enum value_form form;
    enum level level;
    struct datum from;
    struct datum to;
    struct span span;
    struct span from_span;
    struct span to_span;
    struct span tight_comma;
};

/* The values of a constant or a property, as they are being worked out. */
struct definition {
    struct task task;
    const struct item *item;
    const struct value *next;
    uint32_t piece_count; /* Its pieces so far, which are the top of the resolver's stack. */
    bool has_from;        /* The topmost still lacks its second bound. */
    bool faulty;
    struct datum result;
};

/* A property as written. The copies of its block share it. */
struct assignment {
    struct definition definition;
    struct block *block;
    const struct property_schema *property; /* NULL for `allow` and for a register field. */
    union any_value value;                  /* Not given if it is `none`, or faulty. */
    struct assignment *next;
};

/* A place in a block's list of inner blocks. An `if` keeps an empty one for what it may add. */
struct link {
    struct block *block;
    struct link *next;
};

/* What the chip makes of one kind of block: looked up once, however many such blocks there are. */
struct support {
    const struct block_schema *schema;
    bool refused;
    const struct chip_property **taken; /* By property; NULL for one that it does not list. */
    struct support *next;
};

struct block {
    const struct block_schema *schema;
    const struct child_schema *kind; /* Its row among its parent's children. */
    struct block *parent;
    struct name name;       /* Its own, or else the word that opens it. */
    struct name base;       /* What it copies. */
    struct block **singles; /* Its inner blocks that merge, by kind. */
    struct link inner;      /* The head of the list of the others: named blocks, or regions. */
    struct link *last_inner;
    struct table *regions_by_name;
    struct assignment *written;
    struct assignment **last_written;
    struct extent *extents;
    struct condition *conditions; /* Those directly within it that are still to decide. */
    struct task seal;             /* Settles which properties and inner blocks it has. */
    struct task complete;         /* Fills `structure`. */
    struct assignment **slots;    /* By property, the copied ones included. */
    struct block *copied;
    const struct link *cursor; /* How far `complete` has come. */
    void *structure;
    rule_set allowed;
    unsigned cleared; /* A bit for each kind of inner block that it does not copy. */
    bool named;
    bool damaged; /* Something in it was lost to an error, so nothing is reported missing. */
    bool has_fault;
    bool refused; /* The chip has no such thing. */
    bool read;    /* A copy or a member needs it, so it is not unused. */
};

/* The text of a block. One that merges has several. */
struct extent {
    struct span span;
    struct extent *next;
};

/* An `if`. */
struct condition {
    struct task task;
    struct name name;
    const struct branch *branch; /* The next to try. */
    struct block *block;
    struct link *place;
    unsigned depth; /* Of includes. */
    struct condition *next;
};

/* What a user's name stands for. With neither, it is a declaration that went wrong. */
struct symbol {
    struct name name;
    struct definition *constant;
    struct block *block;
};

struct pending_rounding {
    struct rounding rounding;
    const struct assignment *assignment;
};

struct resolver {
    struct arena *arena;
    const struct resolve_request *request;
    struct diagnostics *diagnostics;
    struct sheet *sheet;
    struct block *root;
    const struct source *main_source;

    struct task *current;
    LIST(struct frame) frames;
    LIST(struct datum) operands;
    LIST(struct piece) pieces;

    struct table symbols;
    LIST(struct symbol *) declared;
    struct table replacements; /* The items that -D gives, by name. */
    LIST(struct name) replaced_names;
    struct table declarers; /* The conditions that may yet declare a name. */
    LIST(struct task *) conditions;
    LIST(struct task *) assertions;
    LIST(struct block *) blocks; /* In the order in which they were made, */
    LIST(struct block *) sealed; /* and sealed. */
    LIST(struct pending_rounding) roundings;
    const struct item *chip_item;
    struct mode *implied_mode;

    struct table overridden; /* The span of each entry of `registers`, by field. */

    struct support *supports;

    struct table files; /* Those already read, by identity. */
    size_t bytes_read;
    enum damage damage;
    bool unreadable;
};

/* task.c */
/* True if the task is done, or never will be because it needs the one that asks. */
bool need(struct resolver *resolver, struct task *task);
void run_task(struct resolver *resolver, struct task *task);

/* include.c */
const struct item *read_main_file(struct resolver *resolver);
/* Nothing for a file that was read before. */
const struct item *read_include(struct resolver *resolver, const struct item *include,
                                const struct block *block, unsigned depth);
void read_definitions(struct resolver *resolver);
void check_definitions(struct resolver *resolver);

/* gather.c */
void gather_sheet(struct resolver *resolver, const struct item *items);
/* Decides the conditions that could declare a name; with `widely`, also those with an include. */
bool need_declarations(struct resolver *resolver, const char *name, bool widely);
/* A sheet with no chip waits for ever: the damage is then total, and no task runs again. */
bool need_chip(struct resolver *resolver);
void report_duplicate(struct resolver *resolver, const char *what, struct span one,
                      struct span other);

/* block.c */
struct block *new_block(struct resolver *resolver, struct block *parent,
                        const struct child_schema *kind, struct name name);
void link_block(struct resolver *resolver, struct link **place, struct block *block);
/* The inner block of a kind that merges, made if `create` asks for it. */
struct block *single_block(struct resolver *resolver, struct block *parent,
                           const struct child_schema *kind, bool create);
struct block *region_named(const struct block *field, const char *name);
/* The named block whose structure has this heading; NULL for a stand-in. */
struct block *block_of(const struct resolver *resolver, const struct heading *heading);
struct assignment *slot_of(const struct block *block, const struct property_schema *property);
/* "line 'readout'", "'afe'". */
const char *describe_block(struct resolver *resolver, const struct block *block);

/* seal.c, complete.c */
bool seal_block(struct resolver *resolver, struct task *task);
bool complete_block(struct resolver *resolver, struct task *task);
/* Marks the nearest block that has a heading. A NULL property means that any may be wrong. */
void mark_faulty(struct block *block, const struct property_schema *property);
/* Says nothing if an earlier error may be the cause. */
void report_missing(struct resolver *resolver, const struct block *block, const char *what,
                    const char *example);
void add_region(struct resolver *resolver, struct field *field, const struct heading *line);

/* evaluate.c */
bool evaluate(struct resolver *resolver, const struct expression *expression, struct datum *result);
/* `*truth` is -1 for a fault. */
bool evaluate_truth(struct resolver *resolver, const struct expression *expression, int *truth);

/* units.c */
/* Not a wait: false if the datum is no quantity, which is then reported. */
bool expect_quantity(struct resolver *resolver, struct datum datum, struct span span);
/* Puts two quantities in one measure of time: pixels before steps before seconds. */
bool share_measure(struct resolver *resolver, struct datum *left, struct datum *right);
/* Makes two quantities fit to add or compare. If they cannot be, the left becomes a fault. */
bool match_units(struct resolver *resolver, struct datum *left, struct datum *right, bool may_guess,
                 struct span span);

/* operators.c, functions.c. Each replaces its first datum with the result. */
bool apply_binary(struct resolver *resolver, const struct expression *expression,
                  struct datum *left, struct datum right);
/* Adds or subtracts two quantities. */
bool add_data(struct resolver *resolver, struct datum *left, struct datum right, int sign,
              struct span span);
void apply_unary(struct resolver *resolver, const struct expression *expression,
                 struct datum *operand);
bool apply_unit(struct resolver *resolver, const struct expression *expression,
                struct datum *operand);
/* A time is made a whole number of pixels, or of steps in a property that counts those. */
bool make_whole(struct resolver *resolver, int64_t (*to_whole)(struct rational value),
                struct datum *argument, struct span span);
bool apply_call(struct resolver *resolver, const struct expression *expression,
                struct datum *arguments, size_t count);

/* datum.c */
struct datum word_datum(const char *word);
struct datum truth_datum(bool truth);
/* A fault, reported at `span`, if the quantity has overflowed. */
struct datum quantity_datum(struct resolver *resolver, struct quantity quantity, struct span span);
bool is_word(struct datum datum, const char *word);
int truth_of(struct resolver *resolver, struct datum datum, struct span span);
/* "a range", "the word 'on'". */
const char *describe_datum(struct resolver *resolver, struct datum datum);
const char *describe_piece(struct resolver *resolver, const struct piece *piece);
/* Says that `wanted` should stand where `found` does, unless that is a fault already. */
struct diagnostic *report_mismatch(struct resolver *resolver, struct span span, const char *wanted,
                                   struct datum found);
/* Reports a list that looks like a number with a decimal comma. */
bool report_decimal_comma(struct resolver *resolver, struct datum list);

/* assertion.c */
struct task *new_assertion(struct resolver *resolver, const struct item *item);

/* definition.c */
/* Whether it is one datum, with no level. */
bool is_plain_value(const struct piece *piece);
/* The property whose values the current task is working out, or NULL. */
const struct property_schema *property_at_work(const struct resolver *resolver);
struct definition *new_constant(struct resolver *resolver, const struct item *item);
struct assignment *new_assignment(struct resolver *resolver, struct block *block,
                                  const struct item *item);

/* names.c */
/* "'off' or 'on'", from a list that ends with NULL. */
const char *list_words(struct arena *arena, const char *const *words);
/* The chip that the sheet names. */
void choose_chip(struct resolver *resolver);
bool look_up(struct resolver *resolver, struct name name, struct datum *result);

/* member.c */
/* Whether a complete field's sizes can be trusted. */
bool is_measurable(const struct field *field);
bool apply_member(struct resolver *resolver, const struct expression *expression,
                  struct datum *object);
/* The pixel clock in hertz, or an invalid value if the sheet has no good one. */
bool need_clock(struct resolver *resolver, struct rational *clock);

/* land.c: the evaluated values become the assignment's, or its definition is marked faulty. */
bool land(struct resolver *resolver, struct assignment *assignment);

/* support.c */
void report_unsupported(struct resolver *resolver, const struct assignment *assignment);
const struct support *support_for(struct resolver *resolver, const struct block_schema *schema);
const struct chip_property *taken_as(struct resolver *resolver, const struct block *block,
                                     const struct property_schema *property);
void refuse_if_unsupported(struct resolver *resolver, struct block *block);
/* Once the sheet is complete, for only then is it known what each default would be. */
void check_support(struct resolver *resolver);

/* warnings.c */
void apply_allowances(struct resolver *resolver);
void report_roundings(struct resolver *resolver);
void report_unused(struct resolver *resolver);

/* modes.c */
void imply_modes(struct resolver *resolver);
void check_modes(struct resolver *resolver);
