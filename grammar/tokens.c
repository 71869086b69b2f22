/* The scanner passes over comments, so they are picked out of the gaps between its tokens. */
#include "grammar/tokens.h"

#include "grammar/parser.h"

#include <ctype.h>

struct token_list {
    struct arena *arena;
    const struct source *source;
    size_t offset; /* The end of the last token. */
    uint32_t line_breaks;
    LIST(struct sheet_token) tokens;
};

static void add_token(struct token_list *list, enum token_class class, size_t length) {
    const char *text = arena_string(list->arena, list->source->text + list->offset, length);
    LIST_PUSH(list->arena, list->tokens,
              (struct sheet_token){class, text, source_span(list->source, list->offset, length),
                                   list->line_breaks});
    list->offset += length;
    list->line_breaks = 0;
}

/* `room` reaches to the next token. */
static size_t comment_length(const char *text, size_t room) {
    size_t length = 2;
    if (text[1] == '*') {
        while (length + 2 < room && !(text[length] == '*' && text[length + 1] == '/')) {
            length++;
        }
        return length + 2;
    }
    while (length < room && text[length] != '\n') {
        length++;
    }
    while (isspace((unsigned char)text[length - 1])) {
        length--;
    }
    return length;
}

static void add_comments(struct token_list *list, size_t end) {
    while (list->offset < end) {
        const char *text = list->source->text + list->offset;
        if (text[0] == '/') {
            add_token(list, CLASS_COMMENT, comment_length(text, end - list->offset));
        } else {
            list->line_breaks += text[0] == '\n';
            list->offset++;
        }
    }
}

static enum token_class class_of(int kind) {
    switch (kind) {
    case TOKEN_NAME:
        return CLASS_NAME;
    case TOKEN_NUMBER:
        return CLASS_NUMBER;
    case TOKEN_STRING:
        return CLASS_STRING;
    case TOKEN_DIRECTIVE:
    case TOKEN_TDL_error:
        return CLASS_MISTAKE;
    default:
        return kind >= TOKEN_ASSERT && kind <= TOKEN_LOW ? CLASS_KEYWORD : CLASS_PUNCTUATION;
    }
}

struct sheet_tokens scan_tokens(struct arena *arena, const struct source *source) {
    struct diagnostics *ignored = diagnostics_create(arena, source->path);
    LIST_PUSH(arena, ignored->sources->files, (struct source *)source);
    struct parse_state state = {
        .arena = arena, .source = source, .diagnostics = ignored, .given_up = true};
    struct token_list list = {.arena = arena, .source = source};
    scanner_open(&state);
    for (struct lexeme next = scanner_next(&state); next.kind != TOKEN_END;
         next = scanner_next(&state)) {
        const size_t start = next.span.start - source->base;
        add_comments(&list, start);
        add_token(&list, class_of(next.kind), state.offset - start);
    }
    add_comments(&list, source->length);
    return (struct sheet_tokens){list.tokens.items, list.tokens.count};
}

bool is_token(const struct sheet_token *token, const char *text) {
    return token && (token->class == CLASS_KEYWORD || token->class == CLASS_PUNCTUATION) &&
           same_word(token->text, text);
}

bool ends_operand(const struct sheet_token *token) {
    return token && (token->class == CLASS_NAME || token->class == CLASS_NUMBER ||
                     token->class == CLASS_STRING || is_token(token, "chip") ||
                     is_token(token, ")") || is_token(token, "%"));
}
