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

struct open_block {
    struct span brace;
    size_t indentation; /* Of the line that has the brace. */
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
    struct open_block blocks[MAX_NESTING + 1];
    size_t indentation; /* Of the previous token's line. */
    /* Within the current top-level block, the first that is still open where the indentation says
     * that it has ended; and the place for its '}'. */
    struct span unclosed;
    struct span unclosed_end;
    size_t parentheses;
    size_t error_count;
    uint32_t skipped_to; /* Where the last text that was skipped ends. */
    bool given_up;       /* The parser is told that the file has ended. */
    struct parsed result;
};

/* In scanner.l. */
void scanner_open(struct parse_state *state);
struct lexeme scanner_next(struct parse_state *state);

/* In recovery.c. `before` is the item before it in its block, or NULL. */
struct item *skipped_item(struct parse_state *state, struct span span, struct item *before);

/* In mistakes.c. Each reports a syntax error. */
struct diagnostic *syntax_error(struct parse_state *state, struct span span, const char *message);
/* One after which the file is abandoned. */
struct diagnostic *fatal_syntax_error(struct parse_state *state, struct span span,
                                      const char *message);
void stray_semicolon(struct parse_state *state, struct span span);
/* A character that belongs to no token, or a string in quotes of the wrong kind. */
void stray_text(struct parse_state *state, struct span span);
/* Whether only spaces stand before the span in its line. */
bool begins_line(const struct source *source, struct span span);
/* A line that begins with '#': a directive of C's, or a script's comment. The span covers that
 * character and the letters after it. Gives whether it is a directive. */
bool foreign_line(struct parse_state *state, struct span span);
/* The parser met the previous token, and wanted one of `expected`. */
void unexpected_token(struct parse_state *state, const char *const *expected, size_t count);
void nested_too_deep(struct parse_state *state, struct span span);
