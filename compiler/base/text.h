/* Strings: a growing buffer for everything that ccdtc writes, and a few ways to read one.
 * Outputs are made whole in memory first, so that a failure never leaves half of one. */
#pragma once

#include "compiler/base/arena.h"

#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#define PRINTF_LIKE(format_at) __attribute__((format(printf, format_at, (format_at) + 1)))

/* Start one as `struct text text = {.arena = arena};`. It may hold any bytes. */
struct text {
    struct arena *arena;
    char *bytes;
    size_t length;
    size_t capacity;
};

void text_add_bytes(struct text *text, const void *bytes, size_t length);

/* Inline, so that a literal's length is known without a search. */
static inline void text_add(struct text *text, const char *string) {
    text_add_bytes(text, string, strlen(string));
}

void text_add_char(struct text *text, char character);
void text_add_repeated(struct text *text, char character, size_t count);
/* Without printf, whose cost would show in a table of hundreds of rows. */
void text_add_decimal(struct text *text, uint64_t number);
/* Spaces up to a column of the line that began at `line_start`, and at least one. */
void text_pad_to_column(struct text *text, size_t line_start, size_t column);
/* Upper-case hexadecimal with leading zeros and no prefix. */
void text_add_hex(struct text *text, uint32_t value, unsigned digits);
void text_format(struct text *text, const char *format, ...) PRINTF_LIKE(2);
void text_vformat(struct text *text, const char *format, va_list arguments)
    __attribute__((format(printf, 2, 0)));
/* What stands before item `index` of `count` in "a, b and c", given the word "and". */
void text_add_separator(struct text *text, size_t index, size_t count, const char *word);
/* The bytes so far, terminated. Valid until the text grows. */
const char *text_string(const struct text *text) __attribute__((returns_nonnull));

const char *format_string(struct arena *arena, const char *format, ...) PRINTF_LIKE(2)
    __attribute__((returns_nonnull));
/* "1 line", "2 lines". */
const char *counted(struct arena *arena, int64_t count, const char *noun);
/* "a, b and c", given the conjunction "and". */
const char *list_names(struct arena *arena, const char *const *names, size_t count,
                       const char *conjunction);

/* Letter case is ASCII's, whatever the locale. */
static inline char lower_case(char character) {
    return (char)(character >= 'A' && character <= 'Z' ? character - 'A' + 'a' : character);
}

static inline char upper_case(char character) {
    return (char)(character >= 'a' && character <= 'z' ? character - 'a' + 'A' : character);
}

bool same_string(const char *left, const char *right);
/* Equal but for letter case. */
static inline bool same_word(const char *left, const char *right) {
    for (; lower_case(*left) == lower_case(*right); left++, right++) {
        if (*left == '\0') {
            return true;
        }
    }
    return false;
}

bool starts_with(const char *string, const char *prefix);
