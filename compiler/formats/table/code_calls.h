/* A call in source code, and what its name and arguments say of whether it writes to the chip. */
#pragma once

#include "compiler/formats/table/code_tokens.h"

struct call_argument {
    const char *start;
    struct substring last; /* Its last token. */
    struct cell_number number;
    bool is_named_constant;
};

struct code_call {
    struct substring name;
    struct substring text;
    struct substring leading; /* The arguments before the last two. */
    size_t count;
    struct call_argument address; /* The last two arguments. */
    struct call_argument value;
    size_t constants; /* Among all of them. */
    size_t literals;  /* Those that are not named. */
};

/* Looks ahead from the current token. False unless that is a name before a parenthesis. */
bool scan_call(const struct code_tokens *code, struct code_call *call);

bool is_keyword(struct substring name);
/* Whether a function's name shows that it does not write to the chip. */
bool is_harmless(struct substring name);
/* Whether it shows that the function leaves some of a register's bits as they were. */
bool changes_some_bits(struct substring name);
/* For a harmless name. On a timing chip, "delay" and "pin" are also words of registers, as in
 * afe_set_pin_drive. `writer` is the function that makes the writes. */
bool may_write_despite_name(const struct code_call *call, struct substring writer);

/* How much a call that is not harmless is like a write with a constant address. */
enum write_likeness { UNLIKE_A_WRITE, MAY_BE_A_WRITE, LIKE_A_WRITE };
enum write_likeness write_likeness_of(const struct code_call *call);
