/* Syntax errors, in words that name the likely cause. */
#include "grammar/parser.h"

#include "compiler/base/utf8.h"

#include <string.h>

struct diagnostic *syntax_error(struct parse_state *state, enum damage damage, struct span span,
                                const char *message) {
    if (damage > state->result.damage) {
        state->result.damage = damage;
    }
    state->error_count++;
    return state->given_up ? NULL : report(state->diagnostics, RULE_SYNTAX, span, "%s", message);
}

void nested_too_deep(struct parse_state *state, struct span span) {
    add_help(report(state->diagnostics, RULE_LIMIT, span, "this is nested more than %d deep",
                    MAX_NESTING),
             "name the inner parts with 'const'");
    state->given_up = true;
}

/* What word processors, PDF files and other languages leave in a sheet. */
static const struct lookalike {
    uint32_t first;
    uint32_t last;
    const char *message;
    const char *help;
} lookalikes[] = {
    {0x2010, 0x2015, "this is a typographic dash, as pasted from a PDF",
     "write '..' for a range, as in 56..392, or '-' to subtract"},
    {0x2212, 0x2212, "this is a typographic minus sign, as pasted from a PDF",
     "write a plain '-', or '..' for a range"},
    {0x2018, 0x201F, "this is a curly quote, as pasted from a PDF or a word processor",
     "write a straight quote: \""},
    {0x2025, 0x2026, "this is an ellipsis character", "write two points for a range: 56..392"},
    {0xD7, 0xD7, "this is a typographic multiplication sign", "write '*'"},
    {'\'', '\'', "a string cannot stand in single quotes", "write double quotes: \""},
    {'#', '#', "'#' does not begin a comment", "write // or /* */"},
    {'&', '&', "'&' is not an operator", "write '&&'"},
    {'|', '|', "'|' is not an operator", "write '||'"},
    {'~', '~', "'~' is not an operator", "write '..' for a range, as in 56..392"},
    {0xC0, 0x2000, "this letter cannot be part of a name",
     "names are made of A to Z, a to z, digits and '_'"},
};

void stray_text(struct parse_state *state, struct span span) {
    const char *text = sources_quote(state->diagnostics->sources, span);
    const uint32_t character = utf8_next(&text, text + span.length);
    for (size_t index = 0; index < COUNT_OF(lookalikes); index++) {
        const struct lookalike *known = &lookalikes[index];
        if (character >= known->first && character <= known->last) {
            add_help(syntax_error(state, DAMAGE_ITEMS, span, known->message), "%s", known->help);
            return;
        }
    }
    add_help(syntax_error(state, DAMAGE_ITEMS, span,
                          format_string(state->arena, "this character (U+%04X) has no meaning here",
                                        character)),
             "remove it, or put it in a comment");
}

static bool is_among(const char *word, const char *const *words, size_t count) {
    for (size_t index = 0; index < count; index++) {
        if (same_string(word, words[index])) {
            return true;
        }
    }
    return false;
}

/* Many tokens that are allowed for one reason are named once, by that reason. */
static const struct group {
    const char *sign; /* The token whose presence shows that the group is meant. */
    const char *name;
    const char *members;
} groups[] = {
    {"'const'", "a property or a block",
     "a name 'assert' 'chip' 'const' 'if' 'include' 'else' the end of the file"},
    {"a number", "a value", "a name a string a number 'chip' 'high' 'low' '..' '+' '-' '!' '('"},
    {"'*'", "an operator",
     "a unit '..' 'for' '==' '!=' '<=' '>=' '&&' '||' '<' '>' '+' '-' '*' '/' '.' '('"},
};

static const char *describe_expected(struct arena *arena, const char *const *expected,
                                     size_t count) {
    const struct group *group = NULL;
    for (size_t index = 0; index < COUNT_OF(groups) && !group; index++) {
        group = is_among(groups[index].sign, expected, count) ? &groups[index] : NULL;
    }
    LIST(const char *) shown = {0};
    for (size_t index = 0; index < count; index++) {
        if (!group || !strstr(group->members, expected[index])) {
            LIST_PUSH(arena, shown, expected[index]);
        }
    }
    if (group) {
        LIST_PUSH(arena, shown, group->name);
    }
    struct text text = {.arena = arena};
    for (size_t index = 0; index < shown.count; index++) {
        text_add_separator(&text, index, shown.count, "or");
        text_add(&text, shown.items[index]);
    }
    return text_string(&text);
}

static bool is_keyword(int kind) {
    return kind >= TOKEN_ASSERT && kind <= TOKEN_LOW;
}

void unexpected_token(struct parse_state *state, const char *const *expected, size_t count) {
    const struct lexeme found = state->previous;
    state->item_has_error = state->in_statement;
    const char *wanted = describe_expected(state->arena, expected, count);
    if (found.kind == TOKEN_END) {
        const struct span last = state->before_previous.span;
        struct diagnostic *diagnostic =
            syntax_error(state, DAMAGE_TOTAL, (struct span){last.start + last.length, 0},
                         format_string(state->arena, "expected %s, but the file ends", wanted));
        add_help(diagnostic, state->braces > 0 ? "a block is still open: close it with '}'"
                                               : "finish the last item, and end it with ';'");
        return;
    }
    const struct span shown = {found.span.start, found.span.length < 40 ? found.span.length : 40};
    const char *text = sources_quote(state->diagnostics->sources, shown);
    struct diagnostic *diagnostic =
        syntax_error(state, DAMAGE_ITEMS, found.span,
                     format_string(state->arena, "expected %s, not '%s'", wanted, text));
    if (is_keyword(found.kind) && is_among("a name", expected, count)) {
        add_help(diagnostic, "'%s' is a reserved word, and cannot be a name", text);
    } else if ((found.kind == TOKEN_COMMA && state->current.kind == TOKEN_NUMBER) ||
               (found.kind == TOKEN_NUMBER && state->before_previous.kind == TOKEN_COMMA)) {
        add_help(diagnostic, "if this is a decimal comma, write a point");
    } else if (found.kind == '=' && is_among("'=='", expected, count)) {
        add_help(diagnostic, "to compare, write '=='");
    } else if (found.kind == ';' && is_among("'const'", expected, count)) {
        add_help(diagnostic, "remove it: a block needs no semicolon, and a property only one");
    } else {
        add_help(diagnostic, "a property is 'NAME = VALUE;', and a block 'KIND NAME { ... }'");
    }
}
