/* Syntax errors, in words that name the likely cause. */
#include "grammar/parser.h"

#include "compiler/base/utf8.h"

#include <string.h>

struct diagnostic *syntax_error(struct parse_state *state, struct span span, const char *message) {
    state->error_count++;
    return state->given_up ? NULL : report(state->diagnostics, RULE_SYNTAX, span, "%s", message);
}

struct diagnostic *fatal_syntax_error(struct parse_state *state, struct span span,
                                      const char *message) {
    state->result.abandoned = true;
    return syntax_error(state, span, message);
}

void stray_semicolon(struct parse_state *state, struct span span) {
    struct diagnostic *diagnostic =
        syntax_error(state, span, "expected a property or a block, not ';'");
    add_help(diagnostic, "remove it: a block needs no semicolon, and a property only one");
    add_fix(diagnostic, span, "%s", "");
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
    const char *fix; /* What takes its place, where that is certain. */
} lookalikes[] = {
    {0x2010, 0x2015, "this is a typographic dash, as pasted from a PDF",
     "write '..' for a range, as in 56..392, or '-' to subtract", NULL},
    {0x2212, 0x2212, "this is a typographic minus sign, as pasted from a PDF",
     "write a plain '-', or '..' for a range", NULL},
    {0x2018, 0x201F, "this is a curly quote, as pasted from a PDF or a word processor",
     "write a straight quote: \"", NULL},
    {0x2025, 0x2026, "this is an ellipsis character", "write two points for a range: 56..392",
     ".."},
    {0xD7, 0xD7, "this is a typographic multiplication sign", "write '*'", "*"},
    {'\'', '\'', "a string cannot stand in single quotes", "write double quotes: \"", NULL},
    {'#', '#', "'#' does not begin a comment", "write // or /* */", "//"},
    {'&', '&', "'&' is not an operator", "write '&&'", "&&"},
    {'|', '|', "'|' is not an operator", "write '||'", "||"},
    {'~', '~', "'~' is not an operator", "write '..' for a range, as in 56..392", ".."},
    {0xC0, 0x2000, "this letter cannot be part of a name",
     "names are made of A to Z, a to z, digits and '_'", NULL},
};

void stray_text(struct parse_state *state, struct span span) {
    const char *text = sources_quote(state->diagnostics->sources, span);
    const uint32_t character = utf8_next(&text, text + span.length);
    for (size_t index = 0; index < COUNT_OF(lookalikes); index++) {
        const struct lookalike *known = &lookalikes[index];
        if (character >= known->first && character <= known->last) {
            struct diagnostic *diagnostic = syntax_error(state, span, known->message);
            add_help(diagnostic, "%s", known->help);
            if (known->fix) {
                add_fix(diagnostic, span, "%s", known->fix);
            }
            return;
        }
    }
    add_help(syntax_error(state, span,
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
     "a name 'assert' 'chip' 'const' 'if' 'include' 'else' ';' a directive the end of the file"},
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
    return list_names(arena, shown.items, shown.count, "or");
}

bool begins_line(const struct source *source, struct span span) {
    const char *before = source->text + (span.start - source->base);
    while (before > source->text && (before[-1] == ' ' || before[-1] == '\t')) {
        before--;
    }
    return before == source->text || before[-1] == '\n';
}

/* The rest of a directive's line, up to its comment and without the spaces before that. */
static const char *rest_of_directive(const struct parse_state *state, struct span name) {
    const char *text = state->source->text + (name.start + name.length - state->source->base);
    size_t length = 0;
    for (size_t at = 0; text[at] && text[at] != '\n' && !starts_with(text + at, "//") &&
                        !starts_with(text + at, "/*");
         at++) {
        length = text[at] == ' ' || text[at] == '\t' ? length : at + 1;
    }
    return arena_string(state->arena, text, length);
}

/* The item that does what `#include` or `#define` would, or NULL. */
static const char *item_for_directive(struct arena *arena, bool includes, const char *rest) {
    rest += strspn(rest, " \t");
    const char *operand = arena_string(arena, rest, strcspn(rest, ";"));
    const size_t length = strlen(operand);
    if (includes) {
        return length > 2 && strchr("\"<", operand[0])
                   ? format_string(arena, "include \"%.*s\";", (int)length - 2, operand + 1)
                   : NULL;
    }
    const size_t name = strcspn(operand, " \t(");
    const char *value = operand + name + strspn(operand + name, " \t");
    return name > 0 && operand[name] != '('
               ? format_string(arena, "const %.*s = %s;", (int)name, operand, *value ? value : "on")
               : NULL;
}

bool foreign_line(struct parse_state *state, struct span span) {
    static const char *const directives[] = {"#include", "#define", "#undef", "#if",    "#ifdef",
                                             "#ifndef",  "#elif",   "#else",  "#endif", "#pragma"};
    const char *name = sources_quote(state->diagnostics->sources, span);
    if (!is_among(name, directives, COUNT_OF(directives))) {
        stray_text(state, (struct span){span.start, 1});
        return false;
    }
    struct diagnostic *diagnostic = syntax_error(
        state, span, format_string(state->arena, "a sheet has no preprocessor, and no '%s'", name));
    const bool includes = same_string(name, "#include");
    const char *rest = rest_of_directive(state, span);
    const char *item = item_for_directive(state->arena, includes, rest);
    if (!includes && !same_string(name, "#define")) {
        add_help(diagnostic, "for a choice, write if CONDITION { ... } else { ... }; a file is "
                             "included only once, and needs no guard");
    } else if (item) {
        add_help(diagnostic, "write %s", item);
        add_fix(diagnostic, (struct span){span.start, span.length + (uint32_t)strlen(rest)}, "%s",
                item);
    } else {
        add_help(diagnostic, includes ? "write include \"FILE\";" : "write const NAME = VALUE;");
    }
    /* What a choice would have left out is in the tree too. */
    state->result.abandoned |= same_string(name, "#else") || same_string(name, "#elif");
    return true;
}

static bool is_keyword(int kind) {
    return kind >= TOKEN_ASSERT && kind <= TOKEN_LOW;
}

static void report_open_block(struct parse_state *state, struct span file_end) {
    const bool by_indentation = state->unclosed.start != 0;
    const struct span end = by_indentation ? state->unclosed_end : file_end;
    struct diagnostic *diagnostic =
        fatal_syntax_error(state, span_or(state->unclosed, state->blocks[state->braces - 1].brace),
                           "this block is never closed");
    add_note(diagnostic, end,
             by_indentation ? "by the indentation, it ends here" : "the file ends here");
    add_help(diagnostic, "close it with '}'");
    add_fix(diagnostic, end, " }");
}

void unexpected_token(struct parse_state *state, const char *const *expected, size_t count) {
    const struct lexeme found = state->previous;
    state->item_has_error = state->in_statement;
    const struct span last = state->before_previous.span;
    const struct span end = {last.start + last.length, 0};
    if (found.kind == TOKEN_ELSE && end.start == state->skipped_to) {
        return; /* Its `if` has the error. */
    }
    const char *wanted = describe_expected(state->arena, expected, count);
    if (found.kind == TOKEN_END) {
        if (state->braces > 0 && is_among("'}'", expected, count)) {
            report_open_block(state, end);
        } else {
            add_help(fatal_syntax_error(
                         state, end,
                         format_string(state->arena, "expected %s, but the file ends", wanted)),
                     "finish the last item, and end it with ';'");
        }
        return;
    }
    const struct span shown = {found.span.start, found.span.length < 40 ? found.span.length : 40};
    const char *text = sources_quote(state->diagnostics->sources, shown);
    struct diagnostic *diagnostic = syntax_error(
        state, found.span, format_string(state->arena, "expected %s, not '%s'", wanted, text));
    if (state->before_previous.kind == ':' && found.kind != '{') {
        add_help(diagnostic, "to give a property its value, write '='; a ':' begins a copy");
    } else if (is_keyword(found.kind) && is_among("a name", expected, count)) {
        add_help(diagnostic, "'%s' is a reserved word, and cannot be a name", text);
    } else if ((found.kind == TOKEN_COMMA && state->current.kind == TOKEN_NUMBER) ||
               (found.kind == TOKEN_NUMBER && state->before_previous.kind == TOKEN_COMMA)) {
        add_help(diagnostic, "if this is a decimal comma, write a point");
    } else if (found.kind == '=' && is_among("'=='", expected, count)) {
        add_help(diagnostic, "to compare, write '=='%s",
                 state->in_statement ? "; or else a value or a ';' is missing before this" : "");
    } else if (state->before_previous.kind == TOKEN_UNIT &&
               same_word(state->before_previous.text, "to")) {
        add_help(diagnostic, "write two points between a range's ends, as in 56..392");
        add_fix(diagnostic, state->before_previous.span, "..");
    } else {
        add_help(diagnostic, "a property is 'NAME = VALUE;', and a block 'KIND NAME { ... }'");
    }
}
