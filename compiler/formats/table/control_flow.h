/* Whether a statement of C or Python runs exactly once, and which function it is in. */
#pragma once

#include "compiler/formats/table/code_tokens.h"

/* Each substring is a keyword that decides whether the current token runs, or is empty. Start
 * one zeroed. */
struct control_flow {
    size_t braces;
    size_t parentheses;
    struct substring condition; /* An `if` whose parenthesis is open: that much does run. */
    struct substring statement; /* Up to the next ';'. */
    struct substring block;     /* Up to the brace that closes `block_depth`. */
    size_t block_depth;
    struct substring suite; /* Python's: up to a line that is indented no more than it. */
    size_t suite_indent;
    struct substring exit;       /* A `return` that always runs. */
    struct substring early_exit; /* One that may, other than for an error. */
    bool in_function_head;       /* After the parenthesis, as at `override` or `throws`. */
    size_t function;             /* Goes up where a definition begins or ends. */
    bool in_definition;          /* Python's, which ends at a line without an indent. */
    size_t function_depth;       /* Of the braces within the current one, or 0. */
};

/* To be called at every token. */
void follow_control(struct control_flow *flow, const struct code_tokens *code);
/* The keyword that may skip or repeat the current token, or an empty text. */
struct substring governor_of(const struct control_flow *flow);
