/* A text always has room for a terminator, and the arena's zeros supply it. */
#include "compiler/base/text.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

static void text_reserve(struct text *text, size_t length) {
    const size_t needed = text->length + length + 1;
    if (!text->bytes || needed > text->capacity) {
        const size_t doubled = text->capacity < 32 ? 64 : 2 * text->capacity;
        text->capacity = needed > doubled ? needed : doubled;
        char *moved = arena_allocate(text->arena, text->capacity, 1);
        text->bytes = text->bytes ? memcpy(moved, text->bytes, text->length) : moved;
    }
}

/* Lengthens the text, and gives where the new bytes go. */
static inline char *extend(struct text *text, size_t length) {
    if (!text->bytes || text->length + length >= text->capacity) {
        text_reserve(text, length);
    }
    char *end = text->bytes + text->length;
    text->length += length;
    end[length] = '\0';
    return end;
}

void text_add_bytes(struct text *text, const void *bytes, size_t length) {
    if (length > 0) {
        memcpy(extend(text, length), bytes, length);
    }
}

void text_add_char(struct text *text, char character) {
    *extend(text, 1) = character;
}

void text_add_repeated(struct text *text, char character, size_t count) {
    memset(extend(text, count), character, count);
}

void text_add_decimal(struct text *text, uint64_t number) {
    char digits[sizeof "18446744073709551615"];
    size_t first = sizeof digits;
    do {
        digits[--first] = (char)('0' + number % 10);
        number /= 10;
    } while (number > 0);
    text_add_bytes(text, digits + first, sizeof digits - first);
}

void text_pad_to_column(struct text *text, size_t line_start, size_t column) {
    const size_t used = text->length - line_start;
    text_add_repeated(text, ' ', used < column ? column - used : 1);
}

void text_add_hex(struct text *text, uint32_t value, unsigned digits) {
    while (digits < 8 && value >> (4 * digits) != 0) {
        digits++;
    }
    char *end = extend(text, digits);
    for (; digits > 0; digits--, value >>= 4) {
        end[digits - 1] = "0123456789ABCDEF"[value & 0xF];
    }
}

void text_format(struct text *text, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    text_vformat(text, format, arguments);
    va_end(arguments);
}

void text_vformat(struct text *text, const char *format, va_list arguments) {
    char usual[256];
    va_list again;
    va_copy(again, arguments);
    const int printed = vsnprintf(usual, sizeof usual, format, arguments);
    const size_t length = printed < 0 ? 0 : (size_t)printed;
    if (length < sizeof usual) {
        text_add_bytes(text, usual, length);
    } else {
        (void)vsnprintf(extend(text, length), length + 1, format, again);
    }
    va_end(again);
}

void text_add_separator(struct text *text, size_t index, size_t count, const char *word) {
    if (index > 0 && index + 1 == count) {
        text_format(text, " %s ", word);
    } else if (index > 0) {
        text_add(text, ", ");
    }
}

const char *list_names(struct arena *arena, const char *const *names, size_t count,
                       const char *conjunction) {
    struct text text = {.arena = arena};
    for (size_t index = 0; index < count; index++) {
        text_add_separator(&text, index, count, conjunction);
        text_add(&text, names[index]);
    }
    return text_string(&text);
}

const char *text_string(const struct text *text) {
    return text->bytes ? text->bytes : "";
}

const char *format_string(struct arena *arena, const char *format, ...) {
    struct text text = {.arena = arena};
    va_list arguments;
    va_start(arguments, format);
    text_vformat(&text, format, arguments);
    va_end(arguments);
    return text_string(&text);
}

const char *counted(struct arena *arena, int64_t count, const char *noun) {
    return format_string(arena, "%" PRId64 " %s%s", count, noun, count == 1 ? "" : "s");
}

bool same_string(const char *left, const char *right) {
    return strcmp(left, right) == 0;
}

bool starts_with(const char *string, const char *prefix) {
    return strncmp(string, prefix, strlen(prefix)) == 0;
}
