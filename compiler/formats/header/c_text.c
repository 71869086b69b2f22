/* Everything here lists what may stay, rather than what must go. */
#include "compiler/formats/header/c_text.h"

#include <string.h>

static bool is_letter(char character) {
    return (character >= 'A' && character <= 'Z') || (character >= 'a' && character <= 'z');
}

static bool is_name_character(char character) {
    return is_letter(character) || (character >= '0' && character <= '9') || character == '_';
}

bool is_prefix(const char *name) {
    const char *next = name;
    while (is_name_character(*next)) {
        next++;
    }
    return is_letter(name[0]) && *next == '\0';
}

/* Underscores stand singly and between words, since C++ reserves names with two in a row. */
const char *prefix_from(struct arena *arena, const char *name) {
    struct text prefix = {.arena = arena};
    bool parted = false;
    for (const char *next = name; *next != '\0'; next++) {
        if (!is_name_character(*next) || *next == '_') {
            parted = prefix.length > 0;
            continue;
        }
        if (prefix.length == 0 && !is_letter(*next)) {
            text_add(&prefix, "ccd_");
        } else if (parted) {
            text_add_char(&prefix, '_');
        }
        text_add_char(&prefix, *next);
        parted = false;
    }
    return prefix.length > 0 ? text_string(&prefix) : "ccd";
}

const char *in_capitals(struct arena *arena, const char *name) {
    char *capitals = arena_string(arena, name, strlen(name));
    for (char *next = capitals; *next != '\0'; next++) {
        *next = upper_case(*next);
    }
    return capitals;
}

void add_inert(struct text *text, const char *string) {
    const size_t start = text->length;
    text_add(text, string);
    for (size_t at = start; at < text->length; at++) {
        if (!is_name_character(text->bytes[at]) && strchr(" .,+-()", text->bytes[at]) == NULL) {
            text->bytes[at] = '_';
        }
    }
}

const char *inert(struct arena *arena, const char *string) {
    struct text text = {.arena = arena};
    add_inert(&text, string);
    return text_string(&text);
}
