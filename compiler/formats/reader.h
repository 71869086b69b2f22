/* The readers behind read_recording, and what they share. A reader reports what is wrong, and its
 * recording counts only if it reported nothing. Its text ends at the only zero byte in it. */
#pragma once

#include "compiler/formats/recording.h"

struct reader {
    struct arena *arena;
    struct diagnostics *diagnostics;
    const struct source *source;
    struct recording *recording;
    struct table names; /* Of the programs so far. */
};

/* A run of the source's text. */
struct token {
    const char *start;
    size_t length;
};

/* From `offset` on, an image's bytes came from the text at `span`. */
struct image_place {
    size_t offset;
    struct span span;
};

struct image {
    const uint8_t *bytes;
    size_t length;
    LIST(struct image_place) places; /* None, unless it was read from text. */
};

void read_bits(struct reader *reader);
void read_image(struct reader *reader, const struct image *image);
void read_hex(struct reader *reader);
void read_capture(struct reader *reader, const char *const wires[WIRE_COUNT]);
void read_array(struct reader *reader);
void read_table(struct reader *reader);

/* Reports a fault of form at a token. */
struct diagnostic *refuse_token(struct reader *reader, struct token token, const char *format, ...)
    PRINTF_LIKE(3);
struct span token_span(const struct reader *reader, struct token token);
/* Where a file that ends too soon is reported: after its last visible character. */
struct token end_of_text(const struct reader *reader);
/* A token for a message: cut short if it is long. */
const char *token_quote(const struct reader *reader, struct token token);
/* In any letter case. */
bool token_is(struct token token, const char *word);
bool token_among(struct token token, const char *const *words);

bool is_blank(char character);
bool is_digit(char character);
bool is_name_character(char character);
/* The value of a hexadecimal digit, or -1. */
int digit_value(char character);
/* The next run of visible characters before `end`, which `*cursor` moves past; or an empty one. */
struct token next_word(const char **cursor, const char *end);
/* Past blanks and C's comments, and past those that begin with '#' too if `hashes`. It stops at a
 * comment that is never closed. */
const char *skip_comments(const char *cursor, bool hashes);

enum digits { DIGITS_READ, DIGITS_MALFORMED, DIGITS_TOO_LARGE };
enum digits read_digits(struct token digits, unsigned base, uint32_t *value);

/* What a table's heading, or a member of a C structure, calls a number. */
enum column { COLUMN_OTHER, COLUMN_REGISTER, COLUMN_ADDRESS, COLUMN_VALUE, COLUMN_BANK };
enum column column_named(struct token name);

/* Takes "chip NAME" or "pixel_clock N/D Hz" from the text of a comment, and ignores any other. */
void read_statement(struct reader *reader, const char *cursor, const char *end);
/* NULL, with a message, for a title that is none or that came before. Valid until the next call. */
struct program *begin_program(struct reader *reader, const char *title, struct span span);
/* Adds one bit to a frame that has `count`, the first at the top of its first byte. */
void add_frame_bit(struct text *frame, size_t count, bool bit);
/* The step of such a frame, which is left empty for the next. */
struct step take_frame(struct text *frame, size_t count, struct span span);
