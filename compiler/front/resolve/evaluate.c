/* Evaluating expressions, the lists that constants and properties hold, and assertions. The walk
 * over an expression keeps its own stacks, so that it can stop for another task and carry on
 * afterwards, and so that a sum of 200,000 terms needs no recursion. */
#include "compiler/front/resolve/resolver.h"

struct value word_value(const char *word) {
    return (struct value){.kind = VALUE_WORD, .text = word};
}

struct value boolean_value(bool truth) {
    return word_value(truth ? "on" : "off");
}

struct value quantity_value(struct resolver *resolver, struct quantity quantity, struct span span) {
    if (!rational_valid(quantity.size)) {
        add_help(report(resolver->diagnostics, RULE_OUT_OF_RANGE, span,
                        "this number overflows: it is too large or too fine to hold exactly"),
                 "as a fraction, its two parts may have 18 digits each");
        return ERROR_VALUE;
    }
    return (struct value){.kind = VALUE_QUANTITY, .quantity = quantity};
}

bool is_word(struct value value, const char *word) {
    return value.kind == VALUE_WORD && same_word(value.text, word);
}

int truth_of(struct resolver *resolver, struct value value, struct span span) {
    if (is_word(value, "on") || is_word(value, "off")) {
        return is_word(value, "on");
    }
    if (value.kind == VALUE_QUANTITY &&
        is_bare(rows_as_count(value.quantity, quantity_of_unit(UNIT_NONE)))) {
        return value.quantity.size.numerator != 0;
    }
    add_help(report_mismatch(resolver, span, "a condition", value),
             "compare it with something, or use 'on' or 'off'");
    return -1;
}

const char *describe_element(struct resolver *resolver, const struct element *element) {
    if (element->form == FORM_SINGLE) {
        return element->level == LEVEL_NONE ? describe_value(resolver, element->from)
                                            : "a level and a value";
    }
    return element->form == FORM_LEVEL    ? "a level"
           : element->level == LEVEL_NONE ? "a range"
                                          : "a waveform";
}

const char *describe_value(struct resolver *resolver, struct value value) {
    switch (value.kind) {
    case VALUE_QUANTITY:
        return describe_dimension(value.quantity);
    case VALUE_WORD:
        return format_string(resolver->arena, "the word '%s'", value.text);
    case VALUE_BLOCK:
        return describe_block(resolver, value.block);
    case VALUE_LIST:
        return value.list.count > 1 ? format_string(resolver->arena, "%zu values", value.list.count)
                                    : describe_element(resolver, value.list.elements);
    default:
        return "a string";
    }
}

bool report_decimal_comma(struct resolver *resolver, struct value list) {
    for (size_t index = 0; list.kind == VALUE_LIST && index + 1 < list.list.count; index++) {
        const struct element *element = &list.list.elements[index];
        if (element->tight_comma.start != 0 &&
            (element->form == FORM_SINGLE || element[1].form == FORM_SINGLE)) {
            add_help(report(resolver->diagnostics, RULE_SYNTAX, element->tight_comma,
                            "this looks like a decimal comma, but a comma separates values"),
                     "write a point for a fraction (28.64), and nothing or '_' between thousands "
                     "(1_790)");
            return true;
        }
    }
    return false;
}

struct diagnostic *report_mismatch(struct resolver *resolver, struct span span, const char *wanted,
                                   struct value found) {
    if (found.kind == VALUE_ERROR || report_decimal_comma(resolver, found)) {
        return NULL;
    }
    return report(resolver->diagnostics, RULE_WRONG_UNIT, span, "expected %s, not %s", wanted,
                  describe_value(resolver, found));
}

/* A node whose operands are being worked out. Their results pile up from `first_operand`. */
struct evaluation_frame {
    const struct expression *expression;
    uint32_t first_operand;
    uint32_t operands_begun;
};

static void descend(struct resolver *resolver, const struct expression *expression) {
    const struct evaluation_frame frame = {expression, (uint32_t)resolver->operands.count, 0};
    LIST_PUSH(resolver->arena, resolver->frames, frame);
    resolver->current->frame_count++;
}

/* NULL after the last. */
static const struct expression *operand_of(const struct expression *expression, uint32_t index) {
    switch (expression->kind) {
    case EXPRESSION_MEMBER:
    case EXPRESSION_UNIT:
    case EXPRESSION_CALL:
        return index == 0 ? expression->suffixed.operand : NULL;
    case EXPRESSION_UNARY:
        return index == 0 ? expression->operands.right : NULL;
    case EXPRESSION_BINARY:
        return index == 0   ? expression->operands.left
               : index == 1 ? expression->operands.right
                            : NULL;
    default:
        return NULL;
    }
}

static bool is_logical(const struct expression *expression) {
    return expression->kind == EXPRESSION_BINARY &&
           (expression->operation == OPERATOR_AND || expression->operation == OPERATOR_OR);
}

/* Whether the left operand of && or || decides the result, so that the right is not evaluated. */
static bool short_circuits(struct resolver *resolver, const struct expression *expression,
                           struct value *left) {
    const int truth = truth_of(resolver, *left, expression->operands.left->span);
    *left = truth < 0 ? ERROR_VALUE : boolean_value(truth > 0);
    return truth != (expression->operation == OPERATOR_AND);
}

static bool evaluate_name(struct resolver *resolver, struct name name, struct value *result) {
    const struct expression *outer =
        resolver->current->frame_count > 1
            ? resolver->frames.items[resolver->frames.count - 2].expression
            : NULL;
    return outer && outer->kind == EXPRESSION_MEMBER
               ? look_up_object(resolver, name, outer->suffixed.name, result)
               : look_up(resolver, name, result);
}

static bool evaluate_leaf(struct resolver *resolver, const struct expression *expression,
                          struct value *result) {
    switch (expression->kind) {
    case EXPRESSION_NUMBER:
        *result = quantity_value(resolver, quantity_bare(expression->number), expression->span);
        return true;
    case EXPRESSION_STRING:
        *result = (struct value){.kind = VALUE_STRING, .text = expression->text};
        return true;
    case EXPRESSION_NAME:
        return evaluate_name(resolver, (struct name){expression->text, expression->span}, result);
    default:
        if (!need_chip(resolver)) {
            return false;
        }
        *result = word_value(resolver->sheet->chip->name);
        return true;
    }
}

/* Replaces a node's operands with its result. While it waits, it leaves them as they were. */
static bool reduce(struct resolver *resolver, struct evaluation_frame frame) {
    const struct expression *expression = frame.expression;
    const size_t count = resolver->operands.count - frame.first_operand;
    if (count == 0) {
        struct value result = ERROR_VALUE;
        if (!evaluate_leaf(resolver, expression, &result)) {
            return false;
        }
        LIST_PUSH(resolver->arena, resolver->operands, result);
        return true;
    }
    struct value *operands = &resolver->operands.items[frame.first_operand];
    bool done = true;
    if (expression->kind == EXPRESSION_MEMBER) {
        done = apply_member(resolver, expression, operands);
    } else if (expression->kind == EXPRESSION_UNIT) {
        done = apply_unit(resolver, expression, operands);
    } else if (expression->kind == EXPRESSION_CALL) {
        done = apply_call(resolver, expression, operands, count);
    } else if (expression->kind == EXPRESSION_UNARY) {
        apply_unary(resolver, expression, operands);
    } else if (expression->operation == OPERATOR_COMMA) {
        return true; /* The arguments stay, for the call. */
    } else if (count == 2) {
        done = apply_binary(resolver, expression, operands, operands[1]);
    }
    resolver->operands.count = done ? frame.first_operand + 1 : resolver->operands.count;
    return done;
}

static bool evaluate(struct resolver *resolver, const struct expression *expression,
                     struct value *result) {
    struct task *task = resolver->current;
    if (task->frame_count == 0) {
        descend(resolver, expression);
    }
    while (task->frame_count > 0) {
        struct evaluation_frame *frame = &resolver->frames.items[resolver->frames.count - 1];
        const struct expression *next = operand_of(frame->expression, frame->operands_begun);
        if (next && frame->operands_begun == 1 && is_logical(frame->expression) &&
            short_circuits(resolver, frame->expression,
                           &resolver->operands.items[frame->first_operand])) {
            next = NULL;
        }
        if (next) {
            frame->operands_begun++;
            descend(resolver, next);
        } else if (reduce(resolver, *frame)) {
            resolver->frames.count--;
            task->frame_count--;
        } else {
            return false;
        }
    }
    *result = resolver->operands.items[--resolver->operands.count];
    return true;
}

bool evaluate_truth(struct resolver *resolver, const struct expression *expression, int *truth) {
    struct value value = ERROR_VALUE;
    if (!evaluate(resolver, expression, &value)) {
        return false;
    }
    *truth = truth_of(resolver, value, expression->span);
    return true;
}

/* More than any chip takes. The limit also stops a chain of constants from doubling a list's length
 * at each step. */
enum { MAX_ELEMENTS = 32 };

static void push_element(struct resolver *resolver, struct definition *definition,
                         struct element element) {
    if (definition->element_count == MAX_ELEMENTS) {
        if (!definition->faulty) {
            add_help(report(resolver->diagnostics, RULE_CAPACITY, definition->item->name.span,
                            "'%s' has more than %d values, which no chip takes",
                            definition->item->name.text, MAX_ELEMENTS),
                     "shorten the list");
        }
        definition->faulty = true;
        resolver->elements.items[resolver->elements.count - 1] = element;
        return;
    }
    LIST_PUSH(resolver->arena, resolver->elements, element);
    definition->element_count++;
}

/* A message about a spliced value points to where it is used: that is where its limits apply. */
static void splice(struct resolver *resolver, struct definition *definition,
                   const struct element_syntax *syntax, struct value list) {
    for (size_t index = 0; index < list.list.count; index++) {
        struct element element = list.list.elements[index];
        if (syntax->level != LEVEL_NONE && (index == 0 || element.level != LEVEL_NONE)) {
            element.level = syntax->level;
        }
        element.span = syntax->span;
        element.from_span = element.from_span.start ? syntax->from->span : NO_SPAN;
        element.to_span = element.to_span.start ? syntax->from->span : NO_SPAN;
        push_element(resolver, definition, element);
    }
}

static bool evaluate_element(struct resolver *resolver, struct definition *definition,
                             const struct element_syntax *syntax) {
    if (!definition->has_from) {
        struct element element = {.form = syntax->form,
                                  .level = syntax->level,
                                  .span = syntax->span,
                                  .from_span = syntax->from ? syntax->from->span : NO_SPAN,
                                  .to_span = syntax->to ? syntax->to->span : NO_SPAN,
                                  .tight_comma = syntax->tight_comma};
        if (syntax->from && !evaluate(resolver, syntax->from, &element.from)) {
            return false;
        }
        definition->faulty |= syntax->from && element.from.kind == VALUE_ERROR;
        if (syntax->from && syntax->form == FORM_SINGLE && element.from.kind == VALUE_LIST) {
            splice(resolver, definition, syntax, element.from);
        } else {
            push_element(resolver, definition, element);
        }
        definition->has_from = true;
    }
    if (syntax->to) {
        struct value to = ERROR_VALUE;
        if (!evaluate(resolver, syntax->to, &to)) {
            return false;
        }
        definition->faulty |= to.kind == VALUE_ERROR;
        resolver->elements.items[resolver->elements.count - 1].to = to;
    }
    definition->has_from = false;
    return true;
}

/* Leaves a list in `result`. With `unwrap`, a list of one plain value becomes that value. */
static bool evaluate_elements(struct resolver *resolver, struct definition *definition,
                              bool unwrap) {
    for (; definition->next; definition->next = definition->next->next) {
        if (!evaluate_element(resolver, definition, definition->next)) {
            return false;
        }
    }
    const size_t count = definition->element_count;
    resolver->elements.count -= count;
    definition->element_count = 0;
    if (count == 0 || definition->faulty) {
        return true;
    }
    const struct element *elements = &resolver->elements.items[resolver->elements.count];
    if (unwrap && count == 1 && is_plain_value(elements)) {
        definition->result = elements->from;
    } else {
        count_in_sheet(resolver, COUNT_LIST_VALUES, count, definition->item->name.span);
        elements = arena_copy(resolver->arena, elements, count * sizeof *elements);
        definition->result = (struct value){.kind = VALUE_LIST, .list = {elements, count}};
    }
    return true;
}

bool is_plain_value(const struct element *element) {
    return element->form == FORM_SINGLE && element->level == LEVEL_NONE;
}

static bool evaluate_constant(struct resolver *resolver, struct task *task) {
    return evaluate_elements(resolver, OWNER(task, struct definition, task), true);
}

static bool evaluate_assignment(struct resolver *resolver, struct task *task) {
    struct assignment *assignment = OWNER(task, struct assignment, definition.task);
    return evaluate_elements(resolver, &assignment->definition, false) &&
           (assignment->definition.faulty || convert_assignment(resolver, assignment));
}

struct assignment *current_assignment(const struct resolver *resolver) {
    struct task *task = resolver->current;
    return task->step == evaluate_assignment ? OWNER(task, struct assignment, definition.task)
                                             : NULL;
}

const struct property_schema *current_property(const struct resolver *resolver) {
    const struct assignment *assignment = current_assignment(resolver);
    return assignment ? assignment->property : NULL;
}

/* One whose values have a syntax error is done from the start. */
static void begin_definition(struct definition *definition, const struct item *item) {
    definition->item = item;
    definition->next = item->elements;
    definition->faulty = !item->elements;
    definition->task.state = item->elements ? TASK_WAITING : TASK_DONE;
}

struct definition *new_constant(struct resolver *resolver, const struct item *item) {
    struct definition *constant = NEW(resolver->arena, struct definition);
    constant->task = (struct task){.step = evaluate_constant, .name = &item->name};
    begin_definition(constant, item);
    return constant;
}

struct assignment *new_assignment(struct resolver *resolver, struct block *block,
                                  const struct item *item) {
    struct assignment *assignment = NEW(resolver->arena, struct assignment);
    assignment->definition.task = (struct task){
        .step = evaluate_assignment, .name = &item->name, .field = field_around(block)};
    begin_definition(&assignment->definition, item);
    assignment->block = block;
    return assignment;
}

struct assertion {
    struct task task;
    const struct item *item;
    struct name name;
    struct value sides[2];
};

/* The task's progress. */
enum { AT_CONDITION, AT_LEFT, AT_RIGHT, AT_REPORT };

static bool is_comparison(const struct expression *expression) {
    return expression->kind == EXPRESSION_BINARY && expression->operation >= OPERATOR_EQUAL &&
           expression->operation <= OPERATOR_AT_LEAST;
}

/* Notes the value of one side of a comparison, unless that side is a literal. */
static void note_side(struct resolver *resolver, struct diagnostic *diagnostic,
                      const struct expression *side, struct value value) {
    if (diagnostic && value.kind == VALUE_QUANTITY && !is_literal(side)) {
        add_note(diagnostic, side->span, "this side is %s",
                 describe_quantity(resolver->arena, value.quantity));
    }
}

static bool check_assertion(struct resolver *resolver, struct task *task) {
    struct assertion *assertion = OWNER(task, struct assertion, task);
    const struct expression *condition = assertion->item->condition;
    if (task->progress == AT_CONDITION) {
        int truth = 0;
        if (!evaluate_truth(resolver, condition, &truth)) {
            return false;
        }
        if (truth != 0) {
            return true;
        }
        task->progress = is_comparison(condition) ? AT_LEFT : AT_REPORT;
    }
    for (; task->progress < AT_REPORT; task->progress++) {
        const bool left = task->progress == AT_LEFT;
        if (!evaluate(resolver, left ? condition->operands.left : condition->operands.right,
                      &assertion->sides[left ? 0 : 1])) {
            return false;
        }
    }
    const char *message = assertion->item->name.text;
    struct diagnostic *diagnostic =
        report(resolver->diagnostics, RULE_ASSERT, condition->span, "assertion failed%s%s",
               message ? ": " : "", message ? message : "");
    if (is_comparison(condition)) {
        note_side(resolver, diagnostic, condition->operands.left, assertion->sides[0]);
        note_side(resolver, diagnostic, condition->operands.right, assertion->sides[1]);
    }
    add_help(diagnostic, "change the timing until this holds, or change the assertion");
    return true;
}

struct task *new_assertion(struct resolver *resolver, struct block *block,
                           const struct item *item) {
    struct assertion *assertion = NEW(resolver->arena, struct assertion);
    assertion->task = (struct task){
        .step = check_assertion, .name = &assertion->name, .field = field_around(block)};
    assertion->item = item;
    assertion->name = (struct name){"assert", item->condition->span};
    return &assertion->task;
}
