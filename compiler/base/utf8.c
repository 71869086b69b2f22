/* Decoding is done here rather than by iconv, which a static program cannot load, and which
 * would not guess an encoding or mend a file that mixes two. */
#include "compiler/base/utf8.h"

#include <string.h>

#define BYTE_ORDER_MARK 0xFEFFU
#define LAST_CHARACTER 0x10FFFFU

static bool is_surrogate(uint32_t character) {
    return character >= 0xD800 && character <= 0xDFFF;
}

/* The length of the well-formed character at `bytes`, or 0. */
static size_t decode(const unsigned char *bytes, size_t available, uint32_t *character) {
    static const uint32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    if (bytes[0] < 0x80) {
        *character = bytes[0];
        return 1;
    }
    const size_t length = bytes[0] >= 0xF0 ? 4 : bytes[0] >= 0xE0 ? 3 : 2;
    if (bytes[0] < 0xC0 || bytes[0] > 0xF4 || length > available) {
        return 0;
    }
    uint32_t value = bytes[0] & (0x7FU >> length);
    for (size_t index = 1; index < length; index++) {
        if ((bytes[index] & 0xC0) != 0x80) {
            return 0;
        }
        value = value << 6 | (bytes[index] & 0x3FU);
    }
    *character = value;
    return value < smallest[length] || value > LAST_CHARACTER || is_surrogate(value) ? 0 : length;
}

uint32_t utf8_next(const char **cursor, const char *end) {
    uint32_t character = 0;
    const size_t length =
        decode((const unsigned char *)*cursor, (size_t)(end - *cursor), &character);
    *cursor += length > 0 ? length : 1;
    return length > 0 ? character : REPLACEMENT_CHARACTER;
}

static unsigned following_bytes(uint32_t character) {
    return character < 0x80 ? 0 : character < 0x800 ? 1 : character < 0x10000 ? 2 : 3;
}

void utf8_add(struct text *text, uint32_t character) {
    if (character < 0x80) {
        text_add_char(text, (char)character);
        return;
    }
    const unsigned following = following_bytes(character);
    text_add_char(text, (char)(0xFF80U >> following | character >> (6 * following)));
    for (unsigned left = following; left > 0; left--) {
        text_add_char(text, (char)(0x80 | (character >> (6 * (left - 1)) & 0x3F)));
    }
}

uint32_t printable_character(uint32_t character) {
    return character < ' ' || (character >= 0x7F && character < 0xA0) ? REPLACEMENT_CHARACTER
                                                                      : character;
}

void add_printable(struct text *text, const char *string) {
    for (const char *end = string + strlen(string); string < end;) {
        utf8_add(text, printable_character(utf8_next(&string, end)));
    }
}

unsigned character_width(uint32_t character) {
    /* Combining marks, and the East Asian and emoji blocks of Unicode's annex 11. */
    static const struct {
        uint32_t first;
        uint32_t last;
        unsigned width;
    } ranges[] = {
        {0x0300, 0x036F, 0}, {0x1100, 0x115F, 2},   {0x200B, 0x200F, 0},   {0x20D0, 0x20FF, 0},
        {0x2E80, 0x3098, 2}, {0x3099, 0x309A, 0},   {0x309B, 0xA4CF, 2},   {0xAC00, 0xD7A3, 2},
        {0xF900, 0xFAFF, 2}, {0xFE00, 0xFE0F, 0},   {0xFE30, 0xFE6F, 2},   {0xFF00, 0xFF60, 2},
        {0xFFE0, 0xFFE6, 2}, {0x1F300, 0x1FAFF, 2}, {0x20000, 0x3FFFD, 2},
    };
    for (size_t index = 0; index < COUNT_OF(ranges) && character >= ranges[index].first; index++) {
        if (character <= ranges[index].last) {
            return ranges[index].width;
        }
    }
    return 1;
}

size_t text_width(const char *text) {
    size_t width = 0;
    for (const char *end = text + strlen(text); text < end;) {
        width += character_width(utf8_next(&text, end));
    }
    return width;
}

struct text_decoder {
    const unsigned char *bytes;
    size_t length;
    size_t at;
    size_t unit; /* Bytes in a code unit. */
    bool big_endian;
};

/* A byte-order mark tells the encoding. Without one, the zero bytes in the first two characters do,
 * if those are ASCII. */
static struct text_decoder decoder_for(const char *text, size_t length) {
    struct text_decoder decoder = {
        .bytes = (const unsigned char *)text, .length = length, .unit = 1};
    if (length >= 4 &&
        (memcmp(text, "\xFF\xFE\0\0", 4) == 0 || memcmp(text, "\0\0\xFE\xFF", 4) == 0)) {
        decoder.unit = 4;
    } else if ((length >= 2 &&
                (memcmp(text, "\xFF\xFE", 2) == 0 || memcmp(text, "\xFE\xFF", 2) == 0)) ||
               (length >= 4 && !text[0] != !text[1] && !text[0] == !text[2] &&
                !text[1] == !text[3])) {
        decoder.unit = 2;
    }
    decoder.big_endian = decoder.bytes[0] == 0 || decoder.bytes[0] == 0xFE;
    return decoder;
}

static uint32_t next_unit(struct text_decoder *decoder) {
    if (decoder->length - decoder->at < decoder->unit) {
        decoder->at = decoder->length;
        return REPLACEMENT_CHARACTER;
    }
    uint32_t value = 0;
    for (size_t index = 0; index < decoder->unit; index++) {
        const size_t byte = decoder->big_endian ? index : decoder->unit - 1 - index;
        value = value << 8 | decoder->bytes[decoder->at + byte];
    }
    decoder->at += decoder->unit;
    return value;
}

static uint32_t next_wide_character(struct text_decoder *decoder) {
    const uint32_t first = next_unit(decoder);
    struct text_decoder after = *decoder;
    if (decoder->unit == 2 && first >= 0xD800 && first < 0xDC00) {
        const uint32_t second = next_unit(&after);
        if (second >= 0xDC00 && second <= 0xDFFF) {
            *decoder = after;
            return 0x10000 + ((first - 0xD800) << 10) + (second - 0xDC00);
        }
    }
    return is_surrogate(first) || first > LAST_CHARACTER ? REPLACEMENT_CHARACTER : first;
}

/* Each byte that is not UTF-8 is taken as Windows-1252, which is Latin-1 but for these. */
static uint32_t next_narrow_character(struct text_decoder *decoder) {
    static const uint16_t from_0x80[] = {
        0x20AC, 0xFFFD, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
        0x2039, 0x0152, 0xFFFD, 0x017D, 0xFFFD, 0xFFFD, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0xFFFD, 0x017E, 0x0178};
    uint32_t character = 0;
    const size_t length =
        decode(decoder->bytes + decoder->at, decoder->length - decoder->at, &character);
    if (length > 0) {
        decoder->at += length;
        return character;
    }
    const unsigned char byte = decoder->bytes[decoder->at++];
    return byte >= 0x80 && byte < 0xA0 ? from_0x80[byte - 0x80] : byte;
}

static bool is_odd_space(uint32_t character) {
    return character == 0xA0 || (character >= 0x2000 && character <= 0x200A) ||
           character == 0x202F || character == 0x3000;
}

bool is_invisible(uint32_t character) {
    return character == BYTE_ORDER_MARK || character == 0x200B;
}

static bool is_plain(const char *bytes, size_t length) {
    uint64_t high_bits = 0;
    for (size_t index = 0; index < length; index += sizeof high_bits) {
        uint64_t eight = 0;
        memcpy(&eight, bytes + index,
               length - index < sizeof eight ? length - index : sizeof eight);
        high_bits |= eight & 0x8080808080808080U;
    }
    return high_bits == 0 && strcspn(bytes, "\r\x1A") == length;
}

/* What next_character gives for one that normalised text leaves out. */
#define NO_CHARACTER UINT32_MAX

static uint32_t next_as_written(struct text_decoder *decoder) {
    return decoder->unit == 1 ? next_narrow_character(decoder) : next_wide_character(decoder);
}

/* The next character, as normalised text has it. */
static uint32_t next_character(struct text_decoder *decoder) {
    const uint32_t character = next_as_written(decoder);
    if (character == '\r') {
        struct text_decoder after = *decoder;
        if (after.at < after.length && next_as_written(&after) == '\n') {
            *decoder = after;
        }
        return '\n';
    }
    const bool ends_dos_file = character == 0x1A && decoder->at == decoder->length;
    if (is_invisible(character) || ends_dos_file) {
        return NO_CHARACTER;
    }
    return is_odd_space(character) ? ' ' : character;
}

size_t normalised_length(const char *bytes, size_t length) {
    if (is_plain(bytes, length)) {
        return length;
    }
    size_t total = 0;
    for (struct text_decoder decoder = decoder_for(bytes, length); decoder.at < length;) {
        const uint32_t character = next_character(&decoder);
        total += character == NO_CHARACTER ? 0 : 1 + following_bytes(character);
    }
    return total;
}

const char *normalise_text(struct arena *arena, const char *bytes, size_t *length) {
    if (is_plain(bytes, *length)) {
        return bytes;
    }
    struct text_decoder decoder = decoder_for(bytes, *length);
    /* A text that grew would leave each of its smaller copies in the arena. */
    struct text text = {.arena = arena, .capacity = normalised_length(bytes, *length) + 1};
    text.bytes = arena_allocate(arena, text.capacity, 1);
    while (decoder.at < decoder.length) {
        const uint32_t character = next_character(&decoder);
        if (character != NO_CHARACTER) {
            utf8_add(&text, character);
        }
    }
    *length = text.length;
    return text_string(&text);
}

/* ---- The way back, for a text whose white space has changed ---- */

static const char white_space[] = " \t\n\f\v";

struct respacing {
    struct text_decoder old;
    struct text out;
    struct text_decoder line_end; /* The nearest in the old bytes: from `at` to `length`. */
};

/* The decoder, narrowed to the character that it has read since `start`. */
static struct text_decoder last_read(struct text_decoder decoder, size_t start) {
    decoder.length = decoder.at;
    decoder.at = start;
    return decoder;
}

static struct text_decoder first_line_end(struct text_decoder decoder) {
    while (decoder.at < decoder.length) {
        const size_t start = decoder.at;
        if (next_character(&decoder) == '\n') {
            return last_read(decoder, start);
        }
    }
    return decoder;
}

static void add_read(struct text *out, struct text_decoder part) {
    text_add_bytes(out, part.bytes + part.at, part.length - part.at);
}

static void add_space(struct respacing *state, char space) {
    if (space == '\n' && state->line_end.at < state->line_end.length) {
        add_read(&state->out, state->line_end);
        return;
    }
    const size_t zeros = state->old.unit - 1;
    text_add_repeated(&state->out, '\0', state->old.big_endian ? zeros : 0);
    text_add_char(&state->out, space);
    text_add_repeated(&state->out, '\0', state->old.big_endian ? 0 : zeros);
}

/* Replaces the old white space at this place with `length` new characters. Old bytes that mean the
 * same are kept, such as a no-break space in a comment. So is a mark at either end of the file. */
static void replace_space(struct respacing *state, const char *space, size_t length) {
    const size_t first = state->old.at;
    struct text_decoder opening = last_read(state->old, first);
    struct text_decoder closing = opening;
    size_t count = 0;
    bool same = true;
    for (struct text_decoder next = state->old; next.at < next.length; state->old = next) {
        const struct text_decoder *old = &state->old;
        const uint32_t character = next_character(&next);
        if (character == NO_CHARACTER) {
            opening = old->at == 0 ? last_read(next, 0) : opening;
            closing = old->at > 0 && next.at == next.length ? last_read(next, old->at) : closing;
        } else if (character <= ' ' &&
                   memchr(white_space, (int)character, sizeof white_space - 1)) {
            state->line_end = character == '\n' ? last_read(next, old->at) : state->line_end;
            same = same && count < length && space[count++] == (char)character;
        } else {
            break;
        }
    }
    if (same && count == length) {
        add_read(&state->out, last_read(state->old, first));
        return;
    }
    add_read(&state->out, opening);
    for (size_t index = 0; index < length; index++) {
        add_space(state, space[index]);
    }
    add_read(&state->out, closing);
}

struct text respace_text(struct arena *arena, const char *bytes, size_t length, const char *text) {
    const struct text_decoder decoder = decoder_for(bytes, length);
    struct respacing state = {decoder, {.arena = arena}, first_line_end(decoder)};
    for (const char *end = text + strlen(text);; utf8_next(&text, end)) {
        const size_t spaces = strspn(text, white_space);
        replace_space(&state, text, spaces);
        text += spaces;
        if (text == end || state.old.at == length) {
            return state.out;
        }
        const size_t start = state.old.at;
        next_character(&state.old);
        add_read(&state.out, last_read(state.old, start));
    }
}
