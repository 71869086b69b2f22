/* A text as the scanner sees it, comments included. It is for tools that care how a sheet is
 * written, and it works on text that does not parse. */
#pragma once

#include "compiler/base/source.h"

enum token_class {
    CLASS_NAME, /* Also a unit, a property or a block's kind. */
    CLASS_KEYWORD,
    CLASS_NUMBER,
    CLASS_STRING,
    CLASS_PUNCTUATION,
    CLASS_COMMENT,
    CLASS_MISTAKE
};

struct sheet_token {
    enum token_class class;
    const char *text; /* As written. A line comment ends at its last visible character. */
    struct span span;
    uint32_t line_breaks; /* Between it and the token before. */
};

struct sheet_tokens {
    const struct sheet_token *items;
    size_t count;
};

struct sheet_tokens scan_tokens(struct arena *arena, const struct source *source);

/* Whether it is that keyword, in any letter case, or that punctuation. False for NULL. */
bool is_token(const struct sheet_token *token, const char *text);
/* Whether an operator could follow it. False for NULL. */
bool ends_operand(const struct sheet_token *token);
