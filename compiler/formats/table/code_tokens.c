/* Splits source code into tokens, and reads numbers as C does: 171 is decimal, and 010 is eight. */
#include "compiler/formats/table/code_tokens.h"

#include <string.h>

/* A macro past either limit stays unknown, so a write that uses it is refused. */
enum { MAX_MACROS = 100000, LONGEST_MACRO_NAME = 127 };

bool token_begins_with(struct substring token, const char *characters) {
    return token.length > 0 && strchr(characters, token.start[0]);
}

bool is_constant_name(struct substring token) {
    size_t index = 0;
    while (index < token.length && upper_case(token.start[index]) == token.start[index]) {
        index++;
    }
    return index == token.length && index > 0 && token.start[0] >= 'A' && token.start[0] <= 'Z' &&
           !token_is(token, "NULL");
}

/* A #define goes on past its line's end with a backslash, or within a comment. */
static const char *define_end(const char *end) {
    for (bool quoted = false; *end && *end != '\n'; end += end[0] == '\\' && end[1] ? 2 : 1) {
        quoted ^= *end == '"';
        if (!quoted && *end == '/' && (end[1] == '/' || end[1] == '*')) {
            const char *close = end[1] == '*' ? strstr(end + 2, "*/") : NULL;
            if (!close) {
                return end; /* What follows is a comment like any other. */
            }
            end = close + 1;
        }
    }
    return end;
}

static const char *token_end(const char *start) {
    const char *end = start + 1;
    if (*start == '#' && starts_with(end + strspn(end, " \t"), "define ")) {
        return define_end(end);
    }
    if (starts_with(start, "\"\"\"") || starts_with(start, "'''")) {
        end = start + 3;
        while (*end && strncmp(end, start, 3) != 0) {
            end++;
        }
        return *end ? end + 3 : end;
    }
    if (*start == '"' || *start == '\'' || *start == '#') {
        char close = (char)(*start == '#' ? '\n' : *start);
        while (*end && *end != '\n' && *end != close) {
            end += end[0] == '\\' && end[1] ? 2 : 1;
        }
        return end + (*end == close && close != '\n');
    }
    if (is_name_character(*start)) {
        while (is_name_character(*end) || (*end == '\'' && is_digit(*start))) {
            end++;
        }
    }
    while (((unsigned char)*end & 0xC0) == 0x80) {
        end++; /* The rest of a character in UTF-8. */
    }
    return end;
}

struct substring token_after(struct substring token) {
    const char *start = skip_comments(token.start + token.length, false);
    const char *end = !*start                    ? start
                      : starts_with(start, "/*") ? start + strlen(start)
                                                 : token_end(start);
    return (struct substring){start, (size_t)(end - start)};
}

/* ---- Constants ---- */

static struct cell_number literal_of(struct substring digits) {
    struct cell_number number = {.result = DIGITS_MALFORMED};
    if (digits.length == 0 || !is_digit(digits.start[0])) {
        return number;
    }
    if (memchr(digits.start, '\'', digits.length)) {
        return number_in_cell(digits, 10); /* Verilog's. */
    }
    while (strchr("uUlL", digits.start[digits.length - 1])) {
        digits.length--;
    }
    unsigned base = digits.start[0] == '0' ? 8 : 10;
    const char letter = lower_case(digits.start[1]);
    number.marked = base == 8 && (letter == 'x' || letter == 'b' || letter == 'o');
    if (number.marked) {
        base = letter == 'x' ? 16 : letter == 'b' ? 2 : 8;
        digits = (struct substring){digits.start + 2, digits.length - 2};
    }
    number.result = read_grouped_digits(digits, base, &number.value);
    return number;
}

static struct substring *find_macro(const struct code_tokens *code, struct substring name) {
    char key[LONGEST_MACRO_NAME + 1] = {0};
    return name.length <= LONGEST_MACRO_NAME
               ? table_find(&code->macros, memcpy(key, name.start, name.length))
               : NULL;
}

struct cell_number constant_of(const struct code_tokens *code, struct substring token) {
    const struct substring *macro = is_digit(token.start[0]) ? NULL : find_macro(code, token);
    return literal_of(macro ? *macro : token);
}

/* A name that is defined twice, or undefined, may depend on a condition, so it loses its value. */
static void define_name(struct code_tokens *code, struct substring name, struct substring number) {
    struct arena *arena = code->reader->arena;
    struct substring *macro = find_macro(code, name);
    if (macro) {
        macro->length = 0;
    } else if (code->macros.count < MAX_MACROS && name.length <= LONGEST_MACRO_NAME) {
        *table_slot(&code->macros, arena_string(arena, name.start, name.length)) =
            arena_copy(arena, &number, sizeof number);
    }
}

static void define_macro(struct code_tokens *code, struct substring rest) {
    const struct substring name = token_after((struct substring){rest.start, 0});
    struct substring number = token_after(name);
    const bool enclosed = token_is(number, "(") && number.start > name.start + name.length;
    number = enclosed ? token_after(number) : number;
    struct substring after = token_after(number);
    after = enclosed && token_is(after, ")") ? token_after(after) : after;
    const char *end = rest.start + rest.length;
    number.length = number.start < end && after.start >= end ? number.length : 0;
    define_name(code, name, number);
}

/* Takes `NAME = 0x12` if one of `ends` follows it, and gives that; or else gives an empty text. */
static struct substring define_plain(struct code_tokens *code, struct substring name,
                                     const char *ends) {
    const struct substring number = token_after(token_after(name));
    const struct substring end = token_after(number);
    if (!token_is(token_after(name), "=") || !is_digit(number.start[0]) ||
        !token_begins_with(end, ends)) {
        return (struct substring){0};
    }
    define_name(code, name, number);
    return end;
}

/* Up to the first one that is not given a plain number. */
static void define_enumerators(struct code_tokens *code) {
    struct substring token = token_after(code->token);
    token = token_is(token, "{") ? token : token_after(token);
    while (token_begins_with(token, "{,")) {
        token = define_plain(code, token_after(token), ",}");
    }
}

uint32_t largest_of_type(struct substring type) {
    return token_among(type, WORDS("uint8_t", "u8", "byte"))         ? UINT8_MAX
           : token_among(type, WORDS("uint16_t", "u16", "unsigned")) ? UINT16_MAX
           : token_is(type, "int")                                   ? INT16_MAX
           : token_among(type, WORDS("uint32_t", "u32"))             ? UINT32_MAX
                                                                     : 0;
}

/* `const uint8_t NAME = 0x12;`, whose type would cut a larger number short. */
static void define_constant(struct code_tokens *code) {
    const struct substring type = token_after(code->token);
    const struct substring name = token_after(type);
    const uint32_t most = largest_of_type(type);
    if (most > 0 && literal_of(token_after(token_after(name))).value <= most) {
        define_plain(code, name, ";");
    }
}

/* ---- The stream of tokens ---- */

/* Any other line that begins with '#' is a comment of Python's, or of no account. */
static bool is_passed_over(struct code_tokens *code, struct substring token) {
    if (token.start[0] != '#') {
        return token.length > 0 && in_dead_code(&code->writes);
    }
    struct substring rest;
    const struct substring name = directive_name(token, &rest);
    if ((code->has_conditionals && take_conditional(&code->writes, token)) ||
        in_dead_code(&code->writes)) {
        return true;
    }
    if (token_is(name, "define") || token_is(name, "undef")) {
        define_macro(code, rest);
    }
    return !is_include(token);
}

/* In C, a backslash at the end of a // comment makes the next line a comment too. */
static void check_joined_comment(const struct code_tokens *code, const char *gap) {
    const char *end = code->token.start;
    while (end > gap && end[-1] != '\n') {
        end--;
    }
    if (end - gap > 2 && end[-2] == '\\' && starts_with(gap + strspn(gap, " \t\n"), "//")) {
        add_help(refuse_token(code->reader, (struct substring){end - 2, 1},
                              "this backslash makes the next line a comment too"),
                 "take it out, or delete that line");
    }
}

/* In Python, that mark divides. */
static void check_division(const struct code_tokens *code, const char *gap) {
    gap += strspn(gap, " \t");
    if (code->may_be_python && is_digit(code->previous.start[0]) && code->previous.length > 0 &&
        starts_with(gap, "//")) {
        add_help(refuse_token(code->reader, (struct substring){gap, 2},
                              "this can be read two ways: as a comment, or as a division"),
                 "put '#' before a comment, or write the result of the division");
    }
}

void next_token(struct code_tokens *code) {
    const char *end = code->token.start + code->token.length;
    code->previous = code->token;
    do {
        code->token = token_after(code->token);
    } while (is_passed_over(code, code->token));
    code->begins_line =
        code->previous.length == 0 || memchr(end, '\n', (size_t)(code->token.start - end));
    check_joined_comment(code, end);
    check_division(code, end);
    if (token_is(code->token, "enum")) {
        define_enumerators(code);
    } else if (token_among(code->token, WORDS("const", "constexpr"))) {
        define_constant(code);
    }
    if (starts_with(code->token.start, "/*")) {
        refuse_token(code->reader, (struct substring){code->token.start, 2},
                     "this comment is never closed");
    }
}

void start_tokens(struct code_tokens *code, struct input_reader *reader) {
    const char *text = reader->source->text;
    *code = (struct code_tokens){.reader = reader,
                                 .writes = {.reader = reader},
                                 .token = {text, 0},
                                 .has_conditionals = strstr(text, "endif") != NULL,
                                 .may_be_python = !strstr(text, ";\n") && !strstr(text, ");") &&
                                                  !strstr(text, "};"),
                                 .macros = {.arena = reader->arena}};
    next_token(code);
}

bool accept_token(struct code_tokens *code, char character) {
    const bool found = code->token.start[0] == character;
    if (found) {
        next_token(code);
    }
    return found;
}
