/* Unicode characters, and the encodings in which people's editors save them. */
#pragma once

#include "compiler/base/text.h"

#define REPLACEMENT_CHARACTER 0xFFFDU

/* The character at `*cursor`, which moves past it. A byte that is not UTF-8 reads as the
 * replacement character. */
uint32_t utf8_next(const char **cursor, const char *end);
void utf8_add(struct text *text, uint32_t character);
/* A control character from a file, or from its name, must not reach a terminal. These put the
 * replacement character in its place. */
uint32_t printable_character(uint32_t character);
void add_printable(struct text *text, const char *string);
/* The cells that a character takes on a terminal: 0, 1 or 2. */
unsigned character_width(uint32_t character);
size_t text_width(const char *text);
/* A byte-order mark or a zero-width space, which normalised text leaves out. */
bool is_invisible(uint32_t character);

/* A file's bytes as UTF-8 with plain spaces, "\n" line ends and no byte-order mark, whether they
 * were UTF-8, UTF-16, UTF-32 or Windows-1252. The bytes must be followed by a zero, as the result
 * is; `*length` is updated. */
const char *normalise_text(struct arena *arena, const char *bytes, size_t *length);
/* The length that it gives. */
size_t normalised_length(const char *bytes, size_t length);
/* The other way. `text` is what normalise_text made of the bytes, with other white space. Gives the
 * bytes with that white space, in their own encoding and with their own line ends. */
struct text respace_text(struct arena *arena, const char *bytes, size_t length, const char *text);
