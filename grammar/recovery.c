/* What stands in the tree for the text that a syntax error makes the parser skip. The less that is
 * in doubt, the more of the sheet can still be checked. */
#include "grammar/parse_state.h"

#include <ctype.h>
#include <string.h>

/* Reads the word at `*at`, and moves past it and the spaces after it. It may be empty. */
static struct name read_word(struct parse_state *state, size_t *at) {
    const char *text = state->source->text + *at;
    size_t length = 0;
    while (isalpha((unsigned char)text[length]) || text[length] == '_' ||
           (length > 0 && isdigit((unsigned char)text[length]))) {
        length++;
    }
    const struct name word = {arena_string(state->arena, text, length),
                              source_span(state->source, *at, length)};
    *at += length + strspn(text + length, " \t");
    return word;
}

/* Whether the text can be one value, and no more. */
static bool is_only_value(const char *text, const char *end) {
    for (; text < end; text++) {
        const bool compares = strchr("=!<>", text[-1]) || text[1] == '=';
        if (*text == '{' || *text == '\n' || (*text == '=' && !compares)) {
            return false;
        }
    }
    return true;
}

struct item *skipped_item(struct parse_state *state, struct span span, struct item *before) {
    const char *text = state->source->text;
    const size_t start = span.start - state->source->base;
    const char *end = text + start + span.length;
    size_t at = start;
    struct item item = {ITEM_PROPERTY, .name = read_word(state, &at)};
    if (same_word(item.name.text, "const")) {
        item = (struct item){ITEM_CONSTANT, .name = read_word(state, &at)};
    }
    state->skipped_to = span.start + span.length;
    if (item.name.text[0] && text[at] == '=' && !same_word(item.name.text, "chip") &&
        !same_word(item.name.text, "include") && is_only_value(text + at + 1, end)) {
        return new_item(state->arena, item, span);
    }
    /* In `length = 17;90;`, the value before is only a part of what was meant. */
    if (before && (before->kind == ITEM_PROPERTY || before->kind == ITEM_CONSTANT) &&
        !begins_line(state->source, span) && is_only_value(text + start, end)) {
        before->elements = NULL;
    }
    return new_item(state->arena, (struct item){.kind = ITEM_SKIPPED}, span);
}
