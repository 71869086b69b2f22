/* Follows braces, indents and keywords, without parsing the code. */
#include "compiler/formats/table/control_flow.h"

#include <string.h>

struct substring governor_of(const struct control_flow *flow) {
    return flow->statement.start ? flow->statement
           : flow->block.start   ? flow->block
           : flow->suite.start   ? flow->suite
                                 : flow->exit;
}

static size_t indent_of(const struct code_tokens *code) {
    const char *start = code->token.start;
    while (start > code->reader->source->text && start[-1] != '\n') {
        start--;
    }
    return (size_t)(code->token.start - start);
}

static bool line_ends_with_colon(const char *start) {
    const char *end = start + strcspn(start, "#\n");
    while (end > start && is_blank(end[-1])) {
        end--;
    }
    return end > start && end[-1] == ':';
}

static void follow_bracket(struct control_flow *flow, const struct code_tokens *code) {
    const char mark = code->token.start[0];
    flow->parentheses += mark == '(';
    if (mark == ')' && flow->parentheses > 0 && --flow->parentheses == 0 && flow->condition.start) {
        flow->statement = flow->condition;
        flow->condition = (struct substring){0};
    } else if (mark == '{') {
        flow->braces++;
        if (flow->statement.start && !flow->block.start) {
            flow->block = flow->statement;
            flow->block_depth = flow->braces;
        } else if (flow->function_depth == 0 &&
                   (token_is(code->previous, ")") || flow->in_function_head)) {
            flow->function_depth = flow->braces;
            flow->function++;
        }
    } else if (mark == '}' && flow->braces > 0) {
        flow->block = flow->braces == flow->block_depth ? (struct substring){0} : flow->block;
        if (flow->braces-- == flow->function_depth) {
            flow->function_depth = 0;
            flow->function++;
            flow->exit = flow->early_exit = (struct substring){0};
        }
    }
    if (strchr(";{}", mark) && flow->parentheses == 0) {
        flow->statement = (struct substring){0};
        flow->in_function_head = false;
    }
}

/* Whether a conditional `return` or `goto` is taken only when something has failed. It then gives a
 * value, or it or its condition speaks of an error, or the condition makes a call. */
static bool is_for_error(const struct control_flow *flow, struct substring keyword) {
    enum { LONGEST_CONDITION = 200 };
    const struct substring governor = governor_of(flow);
    const struct substring next = token_after(keyword);
    const bool gives_value = token_is(keyword, "return") && next.length > 0 &&
                             !token_among(next, WORDS(";", "0", "true", "None")) &&
                             !memchr(keyword.start, '\n', (size_t)(next.start - keyword.start));
    const struct substring condition = {
        governor.start, (size_t)min(keyword.start - governor.start, LONGEST_CONDITION)};
    const struct substring tested = token_after(token_after(governor));
    const char *const *words =
        WORDS("err", "error", "fail", "failed", "ret", "rc", "res", "result", "status", "ok");
    return gives_value || has_word_among(condition, words) ||
           (token_is(keyword, "goto") && has_word_among(next, words)) ||
           (is_name_character(tested.start[0]) && token_is(token_after(tested), "("));
}

/* A statement ends with its line. One that took several lines to reach its colon opens a suite. */
static void end_python_line(struct control_flow *flow, const struct code_tokens *code) {
    if (token_is(code->previous, "\\")) {
        return;
    }
    if (flow->statement.start && !flow->suite.start && token_is(code->previous, ":") &&
        indent_of(code) > 0) {
        flow->suite = flow->statement;
        flow->suite_indent = indent_of(code) - 1;
    }
    flow->statement = (struct substring){0};
}

void follow_control(struct control_flow *flow, const struct code_tokens *code) {
    const struct substring token = code->token;
    const bool governs = token_among(token, WORDS("if", "elif", "else", "for", "while", "do",
                                                  "switch", "except", "?", "and", "or")) ||
                         starts_with(token.start, "&&") || starts_with(token.start, "||") ||
                         (code->may_be_python && code->begins_line && token_is(token, "case"));
    flow->in_function_head |=
        token_is(code->previous, ")") && flow->function_depth == 0 &&
        (token_among(token, WORDS("override", "const", "noexcept", "final", "throws")) ||
         starts_with(token.start, "->"));
    if (code->may_be_python && code->begins_line && flow->parentheses == 0) {
        end_python_line(flow, code);
    }
    if (code->begins_line && flow->suite.start && indent_of(code) <= flow->suite_indent) {
        flow->suite = (struct substring){0};
    }
    if (flow->in_definition && code->begins_line && flow->parentheses == 0 &&
        indent_of(code) == 0) {
        flow->in_definition = false;
        flow->function++;
        flow->exit = flow->early_exit = (struct substring){0};
    }
    if (!is_name_character(token.start[0]) && !governs) {
        follow_bracket(flow, code);
    } else if (token_is(token, "def")) {
        flow->in_definition = true;
        flow->function++;
        flow->exit = flow->early_exit = (struct substring){0};
    } else if (governs && code->begins_line && line_ends_with_colon(token.start)) {
        if (!flow->suite.start && !token_is(token_after(token), "__name__")) {
            flow->suite = token;
            flow->suite_indent = indent_of(code);
        }
    } else if (token_is(token, "if") && token_is(token_after(token), "(")) {
        flow->condition = token;
    } else if (governs) {
        flow->statement = token;
    } else if (token_among(token, WORDS("return", "goto")) && !governor_of(flow).start) {
        flow->exit = token;
    } else if (token_among(token, WORDS("return", "goto")) && !is_for_error(flow, token)) {
        flow->early_exit = token;
    }
}
