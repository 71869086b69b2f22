/* The token stream between the scanner and the parser. Looking one token ahead, it does three
 * things that a grammar does badly: it tells a unit from a name, it puts back a forgotten
 * semicolon, and it bounds the nesting. */
#include "grammar/parse.h"

#include "grammar/parser.h"

#include <string.h>

/* Past this many errors the file is no sheet, and counting more would only cost time. */
enum { MAX_ERRORS = 100000 };

/* Whether the current token is the first of an item: `name =`, `kind {`, `kind name`, `const`. */
static bool begins_item(const struct parse_state *state) {
    const int following = state->following.kind;
    switch (state->current.kind) {
    case TOKEN_NAME:
        return following == '=' ||
               (state->current.starts_line &&
                (following == '{' || following == ':' || following == TOKEN_NAME));
    case TOKEN_CHIP:
        return following == TOKEN_NAME;
    case TOKEN_CONST:
    case TOKEN_INCLUDE:
    case TOKEN_ASSERT:
    case TOKEN_IF:
        return state->current.starts_line || following != ';';
    default:
        return false;
    }
}

static bool ends_value(int kind) {
    return kind == TOKEN_NUMBER || kind == TOKEN_NAME || kind == TOKEN_UNIT ||
           kind == TOKEN_STRING || kind == TOKEN_HIGH || kind == TOKEN_LOW || kind == TOKEN_TO ||
           kind == ')';
}

static bool lacks_semicolon(const struct parse_state *state) {
    const int kind = state->current.kind;
    return state->in_statement && !state->item_has_error && state->parentheses == 0 &&
           ends_value(state->previous.kind) &&
           (kind == '}' || kind == TOKEN_END || begins_item(state));
}

static struct lexeme supply_semicolon(struct parse_state *state) {
    const struct span after = {state->previous.span.start + state->previous.span.length, 0};
    struct diagnostic *diagnostic = syntax_error(state, after, "expected ';'");
    add_help(diagnostic, "add the semicolon that is missing here");
    add_fix(diagnostic, after, ";");
    return (struct lexeme){.kind = ';', .span = after};
}

static struct lexeme advance(struct parse_state *state) {
    struct lexeme token = state->current;
    const bool may_be_unit = state->previous.kind == TOKEN_NUMBER || state->previous.kind == ')';
    if (may_be_unit && token.kind == '%') {
        token.text = "%";
        token.kind = TOKEN_UNIT;
    } else if (may_be_unit && token.kind == TOKEN_NAME) {
        token.kind = TOKEN_UNIT;
    }
    state->current = state->following;
    state->following = scanner_next(state);
    return token;
}

static size_t indentation_at(const struct source *source, struct span span) {
    const char *start = source->text + (span.start - source->base);
    while (start > source->text && start[-1] != '\n') {
        start--;
    }
    return strspn(start, " \t");
}

/* A missing '}' only shows at the file's end, but the indentation tells where it belongs. */
static void track_indentation(struct parse_state *state, struct lexeme token) {
    if (token.starts_line) {
        state->indentation = indentation_at(state->source, token.span);
    }
    if (state->braces == 0) {
        state->unclosed = NO_SPAN;
    } else if (token.starts_line && !state->unclosed.start && !state->in_statement &&
               state->indentation + (token.kind == '}') <=
                   state->blocks[state->braces - 1].indentation) {
        state->unclosed = state->blocks[state->braces - 1].brace;
        state->unclosed_end =
            (struct span){state->previous.span.start + state->previous.span.length, 0};
    }
    if (token.kind == '{') {
        state->blocks[state->braces] = (struct open_block){token.span, state->indentation};
    }
}

static void track_structure(struct parse_state *state, struct lexeme token) {
    const bool opens_item = !state->in_statement && state->current.kind == TOKEN_NAME;
    if (token.kind == '=' || token.kind == TOKEN_INCLUDE || token.kind == TOKEN_ASSERT ||
        (token.kind == TOKEN_CHIP && opens_item)) {
        state->in_statement = true;
    } else if (token.kind == ';' || token.kind == '{' || token.kind == '}') {
        state->in_statement = state->item_has_error = false;
        state->parentheses = 0;
    }
    state->parentheses += token.kind == '(';
    state->parentheses -= token.kind == ')' && state->parentheses > 0;
    state->braces += token.kind == '{';
    if (token.kind == '}' && state->braces == 0) {
        state->result.abandoned = true;
    } else if (token.kind == '}') {
        state->braces--;
    }
    if (state->braces > MAX_NESTING || state->parentheses > MAX_NESTING) {
        nested_too_deep(state, token.span);
    }
}

static bool is_tight_comma(const struct parse_state *state, struct lexeme comma) {
    const struct lexeme before = state->previous;
    return before.kind == TOKEN_NUMBER && state->current.kind == TOKEN_NUMBER &&
           before.span.start + before.span.length == comma.span.start &&
           state->current.span.start == comma.span.start + 1;
}

int tdl_lex(TDL_STYPE *value, struct span *span, struct parse_state *state) {
    if (state->given_up || state->error_count > MAX_ERRORS) {
        state->given_up = true;
        *span = state->previous.span;
        return TOKEN_END;
    }
    const struct lexeme token = lacks_semicolon(state) ? supply_semicolon(state) : advance(state);
    if (token.kind == TOKEN_NUMBER) {
        value->TOKEN_NUMBER = token.number;
    } else if (token.kind == TOKEN_COMMA) {
        value->TOKEN_COMMA = is_tight_comma(state, token);
    } else {
        value->TOKEN_NAME = (struct name){token.text, token.span};
    }
    track_indentation(state, token);
    track_structure(state, token);
    if (++state->result.tokens > MAX_TOKENS) {
        add_help(report(state->diagnostics, RULE_LIMIT, token.span,
                        "the file has more than %d words, numbers and symbols", MAX_TOKENS),
                 "check that this is the file that you meant");
        state->given_up = true;
    }
    state->before_previous = state->previous;
    state->previous = token;
    *span = token.span;
    return token.kind;
}

struct parsed parse(struct arena *arena, const struct source *source,
                    struct diagnostics *diagnostics) {
    struct parse_state state = {.arena = arena, .source = source, .diagnostics = diagnostics};
    const size_t text_length = strlen(source->text);
    if (text_length < source->length) {
        add_help(fatal_syntax_error(&state, source_span(source, text_length, 1),
                                    "this is a zero byte, so the file is not text"),
                 "save the sheet as plain text");
        return state.result;
    }
    scanner_open(&state);
    state.current = scanner_next(&state);
    state.following = scanner_next(&state);
    if (tdl_parse(&state) != 0 || state.given_up) {
        state.result.abandoned = true;
    }
    return state.result;
}
