/* The reader of each input format, and the scanning that they share. A reader reports what is
 * wrong, and its recording is used only if it reported nothing. The text that it is given has no
 * zero byte but its terminator. */
#pragma once

#include "compiler/formats/recording.h"

struct input_reader {
    struct arena *arena;
    struct diagnostics *diagnostics;
    const struct source *source;
    struct recording *recording;
    struct table names; /* The titles of the programs read so far. */
    size_t program_counts[PROGRAM_KIND_COUNT];
    size_t step_count; /* Of all the programs. */
};

/* A run of the source's text. */
struct substring {
    const char *start;
    size_t length;
};

/* From `offset` on, an image's bytes came from the text at `span`. */
struct image_origin {
    size_t offset;
    struct span span;
};

struct image_bytes {
    const uint8_t *bytes;
    size_t length;
    LIST(struct image_origin) origins; /* None, unless it was read from text. */
};

void read_bits(struct input_reader *reader);
void read_image(struct input_reader *reader, const struct image_bytes *image);
void read_hex(struct input_reader *reader);
void read_capture(struct input_reader *reader, const char *const wires[CAPTURE_WIRES]);
void read_spi_export(struct input_reader *reader);
void read_source_code(struct input_reader *reader);
void read_table(struct input_reader *reader, const char *const columns[2]);

bool begins_as_spi_export(const char *text);
/* Whether a call, a function or a list comes before any line that begins as a table's row. */
bool looks_like_source_code(const char *text, bool has_initialiser);

/* Reports a syntax error at a token. */
struct diagnostic *refuse_token(struct input_reader *reader, struct substring token,
                                const char *format, ...) PRINTF_LIKE(3);
/* Refuses a token that could mean two things, which `readings` names: "as a row, or as a title". */
void refuse_ambiguity(struct input_reader *reader, struct substring token, const char *what,
                      const char *readings, const char *help);
/* Warns that a token is read in one of several ways. Past the most messages that are shown it does
 * nothing, so that a doubt on every row of a table takes no memory. */
void doubt_token(struct input_reader *reader, struct substring token, const char *message,
                 const char *help);
struct span token_span(const struct input_reader *reader, struct substring token);
/* Where a file that ends too soon is reported: after its last visible character. */
struct substring end_of_text(const struct input_reader *reader);
/* A token for a message: cut short if it is long. */
const char *token_quote(const struct input_reader *reader, struct substring token);
/* In any letter case. */
bool token_is(struct substring token, const char *word);
bool token_among(struct substring token, const char *const *words);
/* Whether one of the text's words is, where anything but letters and digits parts words. */
bool has_word_among(struct substring text, const char *const *words);
#define WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})
/* Letter for letter. */
bool same_token(struct substring left, struct substring right);

/* 0x1A is the mark with which DOS ended a file. */
static inline bool is_blank(char character) {
    return character == ' ' || (character >= '\t' && character <= '\r') || character == '\x1A';
}

static inline bool is_digit(char character) {
    return character >= '0' && character <= '9';
}

bool is_name_character(char character);
/* The value of a hexadecimal digit, or -1. */
int digit_value(char character);
/* The next run of visible characters before `end`, which `*cursor` moves past; or an empty one. */
struct substring next_word(const char **cursor, const char *end);
/* Past blanks and C's comments, and past those that begin with '#' too if `hashes`. It stops at a
 * comment that is never closed. */
const char *skip_comments(const char *cursor, bool hashes);

enum digits_result { DIGITS_READ, DIGITS_MALFORMED, DIGITS_TOO_LARGE };
enum digits_result read_digits(struct substring digits, unsigned base, uint32_t *value);
/* The same, where an underscore may stand between two digits. */
enum digits_result read_grouped_digits(struct substring digits, unsigned base, uint32_t *value);

/* What a table's heading, or a member of a C structure, calls a number. */
enum column_role { COLUMN_OTHER, COLUMN_REGISTER, COLUMN_ADDRESS, COLUMN_VALUE, COLUMN_BANK };
enum column_role column_named(struct substring name);
/* Whether any of the text's words is such a name. */
bool names_column(struct substring text);

/* Takes "chip NAME" or "pixel_clock N/D Hz" from the text of a comment, and ignores any other. */
void read_statement(struct input_reader *reader, const char *cursor, const char *end);
/* Adds a program, whose address is valid until the next call. NULL, with a message, if the title
 * is invalid or repeated. */
struct program *begin_program(struct input_reader *reader, const char *title, struct span span);
/* False, with a message, past the limit on a file's steps. */
bool add_recorded_step(struct input_reader *reader, struct program *program, struct step step);
/* Appends a bit to a transfer of `count` bits. The first bit is the top one of the first byte. */
void add_transfer_bit(struct text *transfer, size_t count, bool bit);
/* Makes a step of those bits, and empties the buffer for the next transfer. */
struct step take_transfer(struct text *transfer, size_t count, struct span span);
