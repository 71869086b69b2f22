/* What the parts of the resolver share.
 *
 * Order in a sheet is free, so nothing can simply be worked out from top to bottom. Instead every
 * piece of work is a task: a constant's value, a property's, an `if`, a block. A task that needs
 * another says so and returns; it is called again once the other is done. The tasks in progress
 * form a chain on the heap, so a chain of 100,000 constants costs no stack, and meeting a task
 * that is already in the chain is what a cycle is.
 *
 * A function that can wait returns false while it does. A mistake in the sheet is a VALUE_ERROR
 * instead: it has been reported, and whatever uses it becomes an error too, with no new message.
 *
 * A block is gathered from the tree, bound (its assignments are matched to properties), and then
 * finished (their values are evaluated, converted and stored in the sheet). */
#pragma once

#include "compiler/front/resolve/resolve.h"
#include "compiler/model/sheet/schema.h"
#include "grammar/parse.h"

struct resolver;

enum task_state { TASK_WAITING, TASK_RUNNING, TASK_DONE };

struct task {
    /* Does what it can, and gives true when it is finished. */
    bool (*step)(struct resolver *resolver, struct task *task);
    const struct name *name; /* For showing a cycle. */
    struct task *caller;
    struct block *field; /* Whose regions its expressions may name, or NULL. */
    enum task_state state;
    enum unit unit;       /* The unit of a bare number in this task's expressions. */
    uint32_t progress;    /* Where `step` should carry on after a wait. */
    uint32_t frame_count; /* Its entries on the resolver's stack of frames. */
};

/* The structure that has a task as a member. */
#define OWNER(task, type, member) ((type *)((char *)(task)-offsetof(type, member)))

enum value_kind { VALUE_ERROR, VALUE_QUANTITY, VALUE_WORD, VALUE_STRING, VALUE_BLOCK, VALUE_LIST };

/* The result of an expression. A boolean is the word "on" or "off". */
struct value {
    enum value_kind kind;
    bool like_range; /* It was written as one number minus another, as in 56-392. */
    union {
        struct quantity quantity;
        const char *text;
        struct {
            struct block *block;
            struct block *field; /* For a region: copies share it, and this is the one meant. */
        };
        struct {
            const struct element *elements;
            size_t count;
        } list;
    };
};

#define ERROR_VALUE ((struct value){.kind = VALUE_ERROR})

/* One element of a comma-separated list, evaluated. A bound that was left out has no span. */
struct element {
    enum element_form form;
    enum level level;
    struct value from;
    struct value to;
    struct span span;
    struct span from_span;
    struct span to_span;
    struct span tight_comma;
};

/* The values of a constant or a property, as they are being worked out. */
struct definition {
    struct task task;
    const struct item *item;
    const struct element_syntax *next;
    uint32_t
        element_count; /* How many of the topmost elements of the resolver's stack are its own. */
    bool has_from;     /* The last element still waits for its second bound. */
    bool faulty;
    struct value result;
};

/* A property as written. The copies of its block share it. */
struct assignment {
    struct definition definition;
    struct block *block;
    const struct property_schema *property; /* NULL for `allow` and for a register field. */
    union any_value value;                  /* Not given if it is `none`, or faulty. */
    bool is_time;      /* A field's length given as a time, and held as exact pixels. */
    bool reads_region; /* So a copy of the field must work it out anew. */
    const struct block *hidden_region; /* One that it may have meant by another block's name. */
    struct assignment *next;
};

/* A place in a block's list of inner blocks. An `if` keeps an empty one for what it may add. */
struct block_link {
    struct block *block;
    struct block_link *next;
};

/* What the chip makes of one kind of block: looked up once, however many such blocks there are. */
struct support {
    const struct block_schema *schema;
    bool refused;
    const struct chip_property **on_chip; /* By property; NULL for one that it does not list. */
    struct support *next;
};

struct block {
    const struct block_schema *schema;
    const struct child_schema *kind; /* Its row among its parent's children. */
    struct block *parent;
    struct name name;        /* Its own, or else the word that opens it. */
    struct name base;        /* What it copies. */
    struct block **singles;  /* Its inner blocks that merge, by kind. */
    struct block_link inner; /* The head of the list of the others: named blocks, or regions. */
    struct block_link *last_inner;
    struct table *regions_by_name;
    struct assignment *written;
    struct assignment **last_written;
    struct extent *extents;
    struct condition *conditions; /* Those directly within it that are still to decide. */
    struct task bind;             /* Matches its assignments to properties. */
    struct task finish;           /* Fills `structure`. */
    struct assignment **slots;    /* By property, the copied ones included. */
    struct block *copied;
    const struct block_link *cursor; /* The next region for `finish` to collect. */
    struct layout *layout;           /* Of a field. */
    void *structure;
    int64_t moved;    /* Of a pattern: by how many pixels origin.c moves its toggles back. */
    unsigned visited; /* For rows.c. */
    rule_set allowed;
    unsigned cleared; /* A bit for each kind of inner block that it does not copy. */
    bool named;
    bool damaged;     /* Something in it was lost to an error, so nothing is reported missing. */
    bool has_skipped; /* What was lost may have set any property that it now lacks. */
    bool has_fault;
    bool refused; /* The chip has no such thing. */
    bool read;    /* A copy or a member needs it, so it is not unused. */
};

/* A part of the text that belongs to a block. A block that is opened twice has two. */
struct extent {
    struct span span;
    struct extent *next;
};

/* An `if`. */
struct condition {
    struct task task;
    struct name name;
    struct span span;
    const struct branch *branch; /* The next to try. */
    struct block *block;
    struct block_link *place;
    unsigned depth; /* How deeply includes are nested here. */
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

enum sheet_count {
    COUNT_TOKENS,
    COUNT_BLOCKS,
    COUNT_LIST_VALUES,
    COUNT_MODES,
    COUNT_PLANS,
    SHEET_COUNTS
};

struct resolver {
    struct arena *arena;
    const struct resolve_request *request;
    struct diagnostics *diagnostics;
    struct sheet *sheet;
    struct block *root;
    const struct source *main_source;

    struct task *current;
    LIST(struct evaluation_frame) frames;
    LIST(struct value) operands;
    LIST(struct element) elements;

    struct table symbols;
    LIST(struct symbol *) declared;
    struct table replacements; /* The items that -D gives, by name. */
    LIST(struct name) replaced_names;
    struct table declarers; /* The conditions that may yet declare a name. */
    LIST(struct task *) conditions;
    LIST(struct task *) assertions;
    LIST(struct block *) blocks;       /* In the order of their creation. */
    LIST(struct block *) bound_blocks; /* In the order in which they were bound. */
    LIST(struct pending_rounding) roundings;
    const struct item *chip_item;
    struct mode *implied_mode;

    struct table overridden; /* The span of each entry of `registers`, by field. */

    struct support *supports;
    struct v_register *v_registers[2];

    struct table files; /* Those already read, by identity. */
    size_t bytes_read;
    size_t counts[SHEET_COUNTS];
    struct table
        skipped_words; /* Those of the text that an error has left unread, in lower case. */
    bool abandoned;    /* Too much is wrong to go on, so no more tasks are run. */
    bool unreadable;
};

/* resolve.c */
/* True if the task is done, or never will be because it needs the one that asks. */
bool need(struct resolver *resolver, struct task *task);

/* limits.c */
/* Past the count's limit, this reports it, and the resolver stops running tasks. */
void count_in_sheet(struct resolver *resolver, enum sheet_count count, size_t more,
                    struct span span);

/* include.c */
const struct item *read_main_file(struct resolver *resolver);
/* Returns no items for a file that was read before. */
const struct item *read_include(struct resolver *resolver, const struct item *include,
                                const struct block *block, unsigned depth);
void read_definitions(struct resolver *resolver);
void check_definitions(struct resolver *resolver);

/* gather.c */
void gather_sheet(struct resolver *resolver, const struct item *items);
/* Whether text that was skipped may have declared the name, or opened a block of that kind. */
bool may_be_skipped(const struct resolver *resolver, const char *word);
/* Decides the conditions that could declare a name; with `with_includes`, also those with an
 * include. */
bool need_declarations(struct resolver *resolver, const char *name, bool with_includes);
/* If the sheet names no chip, this reports it, and the resolver stops running tasks. */
bool need_chip(struct resolver *resolver);
void report_duplicate(struct resolver *resolver, const char *what, struct span one,
                      struct span other);
struct block *new_block(struct resolver *resolver, struct block *parent,
                        const struct child_schema *kind, struct name name);
/* The inner block of a kind that merges, made if `create` asks for it. */
struct block *single_block(struct resolver *resolver, struct block *parent,
                           const struct child_schema *kind, bool create);
struct block *top_level_block(struct resolver *resolver, const char *kind, bool create);
struct block *region_named(const struct block *field, const char *name);
/* The named block whose structure has this heading, or NULL for a placeholder. */
struct block *block_of(const struct resolver *resolver, const struct heading *heading);
/* The field that a block is, or lies in; or NULL. */
struct block *field_around(struct block *block);
struct assignment *slot_of(const struct block *block, const struct property_schema *property);
const char *lower_cased(struct arena *arena, const char *word);
/* "line 'readout'", "'afe'". */
const char *describe_block(struct resolver *resolver, const struct block *block);

/* bind.c */
bool bind_block(struct resolver *resolver, struct task *task);
/* Binds the block and evaluates one of its properties. `*assignment` is NULL if it has none. */
bool need_slot(struct resolver *resolver, struct block *block,
               const struct property_schema *property, struct assignment **assignment);

/* Both take NULL. An assignment of `none` is neither. */
static inline bool is_faulty(const struct assignment *assignment) {
    return assignment &&
           (assignment->definition.faulty || assignment->definition.task.state != TASK_DONE);
}

static inline bool has_value(const struct assignment *assignment) {
    return assignment && !is_faulty(assignment) && assignment->value.origin.given;
}

/* evaluate.c */
/* `*truth` is 1 or 0, or -1 after an error. */
bool evaluate_truth(struct resolver *resolver, const struct expression *expression, int *truth);
struct value word_value(const char *word);
struct value boolean_value(bool truth);
/* An error, reported at `span`, if the quantity has overflowed. */
struct value quantity_value(struct resolver *resolver, struct quantity quantity, struct span span);
bool is_word(struct value value, const char *word);
int truth_of(struct resolver *resolver, struct value value, struct span span);
/* "a range", "the word 'on'". */
const char *describe_value(struct resolver *resolver, struct value value);
const char *describe_element(struct resolver *resolver, const struct element *element);
/* Reports that `wanted` was expected, unless `found` is an error that was already reported. */
struct diagnostic *report_mismatch(struct resolver *resolver, struct span span, const char *wanted,
                                   struct value found);
/* Reports a list that looks like a number with a decimal comma. */
bool report_decimal_comma(struct resolver *resolver, struct value list);
struct task *new_assertion(struct resolver *resolver, struct block *block, const struct item *item);
/* Whether it is a single value, with no level. */
bool is_plain_value(const struct element *element);
/* The assignment that the current task is working out, and its property; or NULL. */
struct assignment *current_assignment(const struct resolver *resolver);
const struct property_schema *current_property(const struct resolver *resolver);
struct definition *new_constant(struct resolver *resolver, const struct item *item);
struct assignment *new_assignment(struct resolver *resolver, struct block *block,
                                  const struct item *item);

/* operators.c */
/* Each apply_ function replaces its first operand with the result. */
bool apply_binary(struct resolver *resolver, const struct expression *expression,
                  struct value *left, struct value right);
/* Adds or subtracts two quantities. */
bool add_values(struct resolver *resolver, struct value *left, struct value right, int sign,
                struct span span);
void apply_unary(struct resolver *resolver, const struct expression *expression,
                 struct value *operand);
bool apply_unit(struct resolver *resolver, const struct expression *expression,
                struct value *operand);
/* A time is made a whole number of pixels, or of steps in a property that counts those. */
bool round_to_whole(struct resolver *resolver, int64_t (*to_whole)(struct rational value),
                    struct value *argument, struct span span);
bool apply_call(struct resolver *resolver, const struct expression *expression,
                struct value *arguments, size_t count);
/* A count of rows may stand for a plain count: `rows * 2us` is a time wherever one is wanted. Gives
 * the quantity without its lines, if that makes it one of `wanted`'s kind, and else unchanged. */
struct quantity rows_as_count(struct quantity quantity, struct quantity wanted);

/* names.c */
/* "'off' or 'on'", from a list that ends with NULL. */
const char *list_words(struct arena *arena, const char *const *words);
/* Sets the sheet's chip from its `chip` item. */
void choose_chip(struct resolver *resolver);
bool look_up(struct resolver *resolver, struct name name, struct value *result);
/* The same where a block is wanted, so that the language's words mean nothing. */
bool look_up_block(struct resolver *resolver, struct name name, struct value *result);
/* The same for the name before a member, which may also be a region of the field at hand. */
bool look_up_object(struct resolver *resolver, struct name name, const struct name *member,
                    struct value *result);
/* Whether a finished field's sizes can be trusted. */
bool is_measurable(const struct field *field);
bool apply_member(struct resolver *resolver, const struct expression *expression,
                  struct value *object);
/* The pixel clock in hertz, or an invalid value if the sheet has no good one. */
bool need_clock(struct resolver *resolver, struct rational *clock);

/* convert.c */
/* Converts the evaluated elements to the assignment's value, or marks its definition faulty. */
bool convert_assignment(struct resolver *resolver, struct assignment *assignment);

/* rows.c */
/* The rows that each repetition of a line's pattern moves in a field, or -1 after an error. */
bool need_rows_per_repetition(struct resolver *resolver, struct block *field,
                              const struct line *line, int64_t *rows);

/* layout.c. The field must be bound. After an error, a number is not given. */
enum region_measure { REGION_START, REGION_LINES, REGION_END };
bool is_field_length(const struct block *block, const struct property_schema *property);
bool need_region_measure(struct resolver *resolver, struct block *field, const struct block *region,
                         enum region_measure measure, struct number *result);
bool need_field_length(struct resolver *resolver, struct block *field, struct number *length);
/* Stores the field's length, and the starts and repeats of the regions that it has collected. */
bool lay_out_field(struct resolver *resolver, struct block *block);

/* origin.c */
void count_from_counter(struct resolver *resolver);

/* finish.c */
void store_value(const struct property_schema *property, const struct assignment *assignment,
                 void *structure);
/* Says nothing if an earlier error may be the cause. */
void report_missing(struct resolver *resolver, const struct block *block, const char *what,
                    const char *example);
int64_t region_limit(const struct resolver *resolver);
bool finish_block(struct resolver *resolver, struct task *task);
/* Marks the block as faulty, or the nearest around it that has a heading. A NULL property means
 * that any of them may be wrong. */
void mark_faulty(struct block *block, const struct property_schema *property);
void imply_modes(struct resolver *resolver);
/* Makes an implied field hold the lines of `clamp_skip`, and an even and an odd one after them. */
void fit_implied_field(struct sheet *sheet);
void check_modes(struct resolver *resolver);

/* validate.c */
void report_unsupported(struct resolver *resolver, const struct assignment *assignment);
const struct support *support_for(struct resolver *resolver, const struct block_schema *schema);
const struct chip_property *chip_property_of(struct resolver *resolver, const struct block *block,
                                             const struct property_schema *property);
void refuse_if_unsupported(struct resolver *resolver, struct block *block);
/* Refuses properties that the chip lacks. It runs last, because it needs every default. */
void check_support(struct resolver *resolver);
void apply_allowances(struct resolver *resolver);
void report_roundings(struct resolver *resolver);
void report_unused(struct resolver *resolver);
