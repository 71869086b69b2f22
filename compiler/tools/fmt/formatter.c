/* The formatter works on tokens, so it cannot lose a comment, a parenthesis or a digit. It decides
 * in three passes what stands before each token: spaces, then line breaks, then the padding that
 * makes columns. */
#include "compiler/tools/fmt/formatter.h"

#include "compiler/base/utf8.h"
#include "compiler/front/resolve/resolve.h"
#include "grammar/parse.h"
#include "grammar/tokens.h"

#include <string.h>

enum { INDENT_WIDTH = 4, MAX_LINE_WIDTH = 100 };

/* A token, and the white space that the formatter puts before it. */
struct placed_token {
    const struct sheet_token *token;
    size_t width;
    size_t line_breaks; /* 2 leaves an empty line. */
    size_t spaces;
    bool continues; /* It is within an item, and not the item's first token. */
};

/* A run of tokens: the whole sheet, or one line of it. */
struct token_run {
    struct placed_token *first;
    struct placed_token *end;
};

static bool is_comment(const struct sheet_token *token) {
    return token->class == CLASS_COMMENT;
}

static bool is_any(const struct sheet_token *token, const char *characters) {
    return token && token->class == CLASS_PUNCTUATION && token->text[1] == '\0' &&
           strchr(characters, token->text[0]);
}

static bool is_level(const struct sheet_token *token) {
    return is_token(token, "high") || is_token(token, "low");
}

/* ---- Spaces ---- */

static bool wants_space(const struct sheet_token *left, const struct sheet_token *right,
                        bool left_is_unary) {
    if (is_any(right, ";,)")) {
        return false;
    }
    if (is_comment(left) || is_comment(right)) {
        return true;
    }
    /* A unit stays as it was written: "0x10 dB" would be another number without its space. */
    if ((left->class == CLASS_NUMBER || is_any(left, ")")) &&
        (right->class == CLASS_NAME || is_any(right, "%."))) {
        return left->span.start + left->span.length < right->span.start;
    }
    if (is_token(right, "..")) {
        return !ends_operand(left);
    }
    const bool is_call = left->class == CLASS_NAME && is_any(right, "(");
    return !(left_is_unary || is_call || is_any(left, "(.") || is_token(left, "..") ||
             is_any(right, ".%"));
}

static void place_spaces(struct token_run sheet) {
    const struct sheet_token *code = NULL; /* The last token that is no comment. */
    bool is_unary = false;
    for (struct placed_token *each = sheet.first; each < sheet.end; each++) {
        const struct sheet_token *token = each->token;
        each->spaces = each > sheet.first && wants_space(each[-1].token, token, is_unary);
        each->continues = code && (!is_any(code, ";{}") || is_token(token, "else"));
        if (!is_comment(token)) {
            is_unary = is_any(token, "+-!") && !ends_operand(code);
            code = token;
        }
    }
}

/* ---- Line breaks ---- */

/* If the item at `first` has a block that was written on one line, and the item fits in `room`
 * columns, gives its last token. An `if` is taken together with its `else`. */
static const struct placed_token *end_of_short_block(const struct placed_token *first,
                                                     const struct placed_token *end, size_t room) {
    size_t width = 0;
    size_t depth = 0;
    for (const struct placed_token *each = first; each < end; each++) {
        const struct sheet_token *token = each->token;
        width += each->width + (each > first ? each->spaces : 0);
        if (width > room || (depth > 0 && token->line_breaks > 0) ||
            (depth == 0 && is_any(token, ";")) ||
            (is_comment(token) && (token->text[1] == '/' || strchr(token->text, '\n')))) {
            return NULL;
        }
        depth += is_any(token, "{");
        if (is_any(token, "}") && --depth == 0 &&
            !(each + 1 < end && is_token(each[1].token, "else"))) {
            return each;
        }
    }
    return NULL;
}

static bool is_operator(const struct sheet_token *token) {
    return is_token(token, "for") || (token->class == CLASS_PUNCTUATION &&
                                      !is_any(token, "(){};:,.%=") && !is_token(token, ".."));
}

/* Each item begins a line. Within an item the writer's breaks stay, if they follow a comma or an
 * '=' or stand beside an operator or a comment. `alone` says that the line has only comments. */
static bool wants_break(const struct placed_token *placed, bool alone) {
    const struct sheet_token *left = placed[-1].token;
    const struct sheet_token *token = placed->token;
    if (is_any(token, "}") || (!placed->continues && !is_comment(token) && !alone)) {
        return true;
    }
    return token->line_breaks > 0 &&
           (is_comment(left) || is_comment(token) ||
            (!is_any(token, ";,){") &&
             (is_any(left, ",=") || is_operator(left) || is_operator(token))));
}

static void break_line(struct placed_token *placed, size_t depth) {
    const struct sheet_token *token = placed->token;
    const bool keeps_empty_line = token->line_breaks > 1 && !placed->continues &&
                                  !is_any(placed[-1].token, "{") && !is_any(token, "}");
    const bool hangs = placed->continues && !is_any(token, "{") && !is_token(token, "else");
    placed->line_breaks = keeps_empty_line ? 2 : 1;
    placed->spaces = INDENT_WIDTH * (depth + hangs);
}

static void place_breaks(struct token_run sheet) {
    size_t depth = 0;
    bool alone = true;
    for (struct placed_token *each = sheet.first; each < sheet.end; each++) {
        const struct sheet_token *token = each->token;
        depth -= is_any(token, "}");
        if (each > sheet.first && wants_break(each, alone)) {
            break_line(each, depth);
            alone = true;
        }
        alone = alone && is_comment(token);
        depth += is_any(token, "{");
        if (!each->continues && !is_comment(token) && !is_any(token, "}") &&
            INDENT_WIDTH * depth < MAX_LINE_WIDTH) {
            const struct placed_token *last =
                end_of_short_block(each, sheet.end, MAX_LINE_WIDTH - INDENT_WIDTH * depth);
            each += last ? last - each : 0;
        }
    }
}

/* ---- Columns ---- */

static struct token_run line_at(struct placed_token *first, const struct placed_token *end) {
    struct token_run line = {first, first + 1};
    while (line.end < end && line.end->line_breaks == 0) {
        line.end++;
    }
    return line;
}

/* The first such token before any other '{', or NULL. */
static struct placed_token *find_token(struct token_run line, const char *text) {
    for (struct placed_token *each = line.first; each < line.end; each++) {
        if (is_token(each->token, text)) {
            return each;
        }
        if (is_any(each->token, "{")) {
            break;
        }
    }
    return NULL;
}

/* Each of these gives the token of a line that belongs in one kind of column, or NULL. */

static struct placed_token *equals_sign(struct token_run line) {
    return line.first->continues ? NULL : find_token(line, "=");
}

/* What follows `high` or `low`, or the comma after it. */
static struct placed_token *after_level(struct token_run line) {
    struct placed_token *equals = equals_sign(line);
    if (!equals || line.end - equals < 4 || !is_level(equals[1].token) ||
        is_any(equals[2].token, ";")) {
        return NULL;
    }
    return is_any(equals[2].token, ",") ? &equals[3] : &equals[2];
}

static struct placed_token *for_of_waveform(struct token_run line) {
    struct placed_token *word = after_level(line) ? find_token(line, "for") : NULL;
    const struct placed_token *comma = find_token(line, ",");
    return word && !(comma && comma < word) ? word : NULL;
}

static struct placed_token *brace_of_short_block(struct token_run line) {
    struct placed_token *brace = find_token(line, "{");
    const bool is_block = !line.first->continues && line.first->token->class == CLASS_NAME;
    for (const struct placed_token *each = brace; is_block && each && each < line.end; each++) {
        if (is_any(each->token, "}")) {
            return brace;
        }
    }
    return NULL;
}

static struct placed_token *colon_of_short_block(struct token_run line) {
    return brace_of_short_block(line) ? find_token(line, ":") : NULL;
}

static struct placed_token *trailing_comment(struct token_run line) {
    struct placed_token *last = line.end - 1;
    return last > line.first && is_comment(last->token) ? last : NULL;
}

/* Each of these says whether a line may share a column with the column's first line. */

static bool same_depth(struct token_run first, struct token_run line) {
    return first.first->spaces == line.first->spaces;
}

static bool is_capitalised(struct token_run line) {
    return line.first->token->text[0] != lower_case(line.first->token->text[0]);
}

/* Constants line up only with constants. Pins, which have capitals, do not follow the column of a
 * property above them: `length` would push `V1` far from its value. */
static bool similar_names(struct token_run first, struct token_run line) {
    const bool is_constant = is_token(first.first->token, "const");
    return same_depth(first, line) && is_constant == is_token(line.first->token, "const") &&
           (is_constant || is_capitalised(first) || !is_capitalised(line));
}

/* Regions are the rows of a table, so they line up only with each other, named or not. */
static bool is_settings_block(struct token_run line) {
    return is_any(line.first[1].token, "{") && !same_word(line.first->token->text, "region");
}

static bool similar_blocks(struct token_run first, struct token_run line) {
    return same_depth(first, line) &&
           (same_word(first.first->token->text, line.first->token->text) ||
            (is_settings_block(first) && is_settings_block(line)));
}

/* From left to right, since each column moves those after it. */
static const struct alignment {
    struct placed_token *(*find)(struct token_run line);
    bool (*may_share)(struct token_run first, struct token_run line);
} alignments[] = {
    {equals_sign, similar_names},           {after_level, similar_names},
    {for_of_waveform, similar_names},       {colon_of_short_block, similar_blocks},
    {brace_of_short_block, similar_blocks}, {trailing_comment, same_depth},
};

static size_t column_of(struct token_run line, const struct placed_token *placed) {
    size_t column = placed->spaces;
    for (const struct placed_token *each = line.first; each < placed; each++) {
        column += each->spaces + each->width;
    }
    return column;
}

/* Aligns the lines from `first` on, as far as they belong together, and gives what follows. */
static struct placed_token *align_group(const struct alignment *alignment, struct token_run first,
                                        const struct placed_token *sheet_end) {
    struct placed_token *end = first.first;
    size_t column = 0;
    while (end < sheet_end) {
        const struct token_run line = line_at(end, sheet_end);
        const struct placed_token *placed = alignment->find(line);
        if (!placed || column_of(line, placed) > MAX_LINE_WIDTH ||
            (end > first.first && (end->line_breaks > 1 || !alignment->may_share(first, line)))) {
            break;
        }
        column = (size_t)max((int64_t)column, (int64_t)column_of(line, placed));
        end = line.end;
    }
    for (struct placed_token *next = first.first; next < end;) {
        const struct token_run line = line_at(next, end);
        struct placed_token *placed = alignment->find(line);
        placed->spaces += column - column_of(line, placed);
        next = line.end;
    }
    return end > first.first ? end : first.end;
}

static void place_columns(struct token_run sheet) {
    for (size_t kind = 0; kind < COUNT_OF(alignments); kind++) {
        for (struct placed_token *next = sheet.first; next < sheet.end;) {
            next = align_group(&alignments[kind], line_at(next, sheet.end), sheet.end);
        }
    }
}

/* ---- The whole sheet ---- */

static struct text lay_out(struct arena *arena, struct sheet_tokens tokens) {
    struct placed_token *first = NEW_ARRAY(arena, struct placed_token, tokens.count);
    const struct token_run sheet = {first, first + tokens.count};
    for (size_t i = 0; i < tokens.count; i++) {
        first[i].token = &tokens.items[i];
        first[i].width = text_width(tokens.items[i].text);
    }
    place_spaces(sheet);
    place_breaks(sheet);
    place_columns(sheet);
    struct text text = {.arena = arena};
    for (size_t i = 0; i < tokens.count && text.length <= MAX_SHEET_BYTES; i++) {
        text_add_repeated(&text, '\n', first[i].line_breaks);
        text_add_repeated(&text, ' ', first[i].spaces);
        text_add(&text, first[i].token->text);
    }
    text_add(&text, tokens.count > 0 ? "\n" : "");
    return text;
}

static bool has_tokens(struct text text, struct sheet_tokens wanted) {
    struct sources sources = {.arena = text.arena};
    const struct file_contents contents = {.bytes = text_string(&text), .length = text.length};
    const struct sheet_tokens found = scan_tokens(text.arena, sources_add(&sources, "", contents));
    bool same = found.count == wanted.count;
    for (size_t i = 0; same && i < found.count; i++) {
        same = same_string(found.items[i].text, wanted.items[i].text);
    }
    return same;
}

/* As a build replays its bitstream, the formatter scans what it has made. */
static bool verify(struct text text, struct sheet_tokens tokens, struct diagnostics *diagnostics) {
    if (text.length > MAX_SHEET_BYTES) {
        add_help(report(diagnostics, RULE_LIMIT, NO_SPAN,
                        "once formatted, the file would be larger than %zu MiB",
                        MAX_SHEET_BYTES >> 20),
                 "leave it unformatted");
        return false;
    }
    if (!has_tokens(text, tokens)) {
        add_help(report(diagnostics, RULE_INTERNAL, NO_SPAN,
                        "internal error: formatting would change more than white space"),
                 "the file is left as it is. Please report this, with the sheet");
        return false;
    }
    return true;
}

static bool parses(const struct source *source, struct diagnostics *diagnostics) {
    const size_t faults = diagnostics->faults;
    parse(diagnostics->arena, source, diagnostics);
    return diagnostics->faults == faults;
}

const char *format_source(const struct source *source, struct diagnostics *diagnostics) {
    if (!parses(source, diagnostics)) {
        return NULL;
    }
    const struct sheet_tokens tokens = scan_tokens(diagnostics->arena, source);
    const struct text text = lay_out(diagnostics->arena, tokens);
    return verify(text, tokens, diagnostics) ? text_string(&text) : NULL;
}

struct text format_file(const char *path, struct file_contents contents,
                        struct diagnostics *diagnostics) {
    struct arena *arena = diagnostics->arena;
    const struct source *source = sources_add(diagnostics->sources, path, contents);
    const char *text = format_source(source, diagnostics);
    if (!text) {
        return (struct text){.arena = arena};
    }
    const struct text bytes = respace_text(arena, contents.bytes, contents.length, text);
    verify(bytes, scan_tokens(arena, source), diagnostics);
    return bytes;
}

struct text format_text(struct text text) {
    struct diagnostics *diagnostics = diagnostics_create(text.arena, "");
    const struct file_contents contents = {.bytes = text_string(&text), .length = text.length};
    const struct text formatted = format_file("", contents, diagnostics);
    return diagnostics->errors == 0 ? formatted : text;
}
