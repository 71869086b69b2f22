/* What the scanner, the token stream and the parser share while one file is read. */
#pragma once

#include "grammar/parse.h"

struct lexeme {
    int kind; /* One of the parser's TOKEN_ kinds. */
    struct span span;
    bool starts_line;
    union {
        const char *text;
        struct rational number;
    };
};

struct parse_state {
    struct arena *arena;
    const struct source *source;
    struct diagnostics *diagnostics;
    void *scanner;
    size_t offset;         /* How far the scanner has read. */
    struct lexeme scanned; /* The token that it is making. */
    struct lexeme before_previous;
    struct lexeme previous; /* The last that the parser was given. */
    struct lexeme current;
    struct lexeme following;
    bool in_statement; /* A semicolon is due before the next item. */
    bool item_has_error;
    size_t braces; /* Open at this point. */
    size_t parentheses;
    size_t error_count;
    bool given_up; /* The parser is told that the file has ended. */
    struct parsed result;
};

/* In scanner.l. */
void scanner_open(struct parse_state *state);
struct lexeme scanner_next(struct parse_state *state);

/* In mistakes.c. Each reports a syntax error and records the damage. */
struct diagnostic *syntax_error(struct parse_state *state, enum damage damage, struct span span,
                                const char *message);
/* A character that belongs to no token, or a string in quotes of the wrong kind. */
void stray_text(struct parse_state *state, struct span span);
/* The parser met the previous token, and wanted one of `expected`. */
void unexpected_token(struct parse_state *state, const char *const *expected, size_t count);
void nested_too_deep(struct parse_state *state, struct span span);
