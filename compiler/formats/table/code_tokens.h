/* The tokens of C or Python, with #if followed and plain constants known. */
#pragma once

#include "compiler/formats/table/cells.h"
#include "compiler/formats/table/writes.h"

struct code_tokens {
    struct input_reader *reader;
    struct write_list writes;
    struct substring token; /* Empty at the file's end. */
    struct substring previous;
    bool begins_line;
    bool has_conditionals;
    bool may_be_python;  /* No statement ends with ';'. */
    struct table macros; /* The number that each stands for, or an empty text if it is no number. */
};

/* The token after this one, whatever the preprocessor would make of it: a name or number, a string,
 * a whole line that begins with '#', or one other character. */
struct substring token_after(struct substring token);

void start_tokens(struct code_tokens *code, struct input_reader *reader);
void next_token(struct code_tokens *code);
/* Moves past the token if it begins with that character. */
bool accept_token(struct code_tokens *code, char character);

/* The value of a number, or of a macro, an enumerator or a constant that is just one. */
struct cell_number constant_of(const struct code_tokens *code, struct substring token);
/* The most that a type holds on any processor; 0 if it is not known. */
uint32_t largest_of_type(struct substring type);
bool token_begins_with(struct substring token, const char *characters);
/* Whether it is a name without a small letter, as those of constants are. */
bool is_constant_name(struct substring token);
