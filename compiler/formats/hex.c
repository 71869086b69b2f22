/* The `hex` format: an image as Intel HEX records, at any address. */
#include "compiler/formats/format.h"
#include "compiler/formats/reader.h"

#include <inttypes.h>
#include <string.h>

enum hex_record_type {
    RECORD_DATA,
    RECORD_END,
    RECORD_SEGMENT,
    RECORD_START_SEGMENT,
    RECORD_LINEAR,
    RECORD_START_LINEAR
};

/* A record is a count, two bytes of address, a type, the data and a checksum. */
enum { RECORD_DATA_AT = 4, RECORD_OVERHEAD = 5, LONGEST_RECORD = RECORD_OVERHEAD + UINT8_MAX };

enum { RECORD_BYTES = 16, SEGMENT_BYTES = 0x10000 };

/* ---- Writing ---- */

static void add_record(struct text *text, enum hex_record_type type, uint32_t offset,
                       const uint8_t *bytes, uint32_t count) {
    uint32_t sum = count + (offset >> 8) + offset + type;
    text_add_char(text, ':');
    text_add_hex(text, count << 24 | offset << 8 | type, 8);
    for (size_t index = 0; index < count; index++) {
        text_add_hex(text, bytes[index], 2);
        sum += bytes[index];
    }
    text_add_hex(text, -sum & 0xFF, 2);
    text_add_char(text, '\n');
}

const char *write_hex(struct text *text, const struct emission *emission) {
    const struct text image = make_image(emission->arena, emission->programs, emission->bit_order);
    const uint32_t highest_base = UINT32_MAX - (uint32_t)(image.length - 1);
    if (emission->base > highest_base) {
        return format_string(emission->arena,
                             "the image's %zu bytes at 0x%08" PRIX32 " would pass the last 32-bit "
                             "address; --base can be 0x%08" PRIX32 " at most",
                             image.length, emission->base, highest_base);
    }
    for (uint32_t done = 0; done < image.length;) {
        const uint32_t address = emission->base + done;
        const uint32_t offset = address % SEGMENT_BYTES;
        if (done == 0 || offset == 0) {
            const uint8_t segment[] = {(uint8_t)(address >> 24), (uint8_t)(address >> 16)};
            add_record(text, RECORD_LINEAR, 0, segment, sizeof segment);
        }
        /* Device programmers disagree about a record that crosses a 64 KiB boundary, so none does.
         */
        const uint32_t count =
            (uint32_t)min(min(RECORD_BYTES, (int64_t)image.length - done), SEGMENT_BYTES - offset);
        add_record(text, RECORD_DATA, offset, (const uint8_t *)image.bytes + done, count);
        done += count;
    }
    add_record(text, RECORD_END, 0, NULL, 0);
    return NULL;
}

/* ---- Reading ---- */

struct hex_reader {
    struct input_reader *reader;
    struct text bytes;
    struct image_bytes image;
    uint64_t upper; /* What the last extended address adds. */
    uint64_t next;  /* The address after the data so far. */
    bool ended;
};

static bool read_record(struct input_reader *reader, struct substring token, uint8_t *record) {
    size_t count = 0;
    for (size_t i = 1; i + 1 < token.length && count < LONGEST_RECORD; i += 2) {
        uint32_t byte = 0;
        struct substring digits = {token.start + i, 2};
        if (read_digits(digits, 16, &byte) != DIGITS_READ) {
            refuse_token(reader, digits, "expected two hexadecimal digits");
            return false;
        }
        record[count++] = (uint8_t)byte;
    }
    size_t digits = 2 * ((size_t)record[0] + RECORD_OVERHEAD);
    if (token.length - 1 != digits) {
        refuse_token(reader, token, "this record is %s: it has %zu digits, but should have %zu",
                     token.length <= digits ? "cut short" : "too long", token.length - 1, digits);
        return false;
    }
    unsigned sum = 0;
    for (size_t i = 0; i + 1 < count; i++) {
        sum += record[i];
    }
    uint8_t due = (uint8_t)(0U - sum);
    if (record[count - 1] != due) {
        refuse_token(reader, (struct substring){token.start + token.length - 2, 2},
                     "this record is damaged: its checksum is %02X, but its bytes give %02X",
                     record[count - 1], due);
        return false;
    }
    return true;
}

static void take_data(struct hex_reader *hex, struct substring token, const uint8_t *record) {
    uint64_t address = hex->upper + ((uint64_t)record[1] << 8 | record[2]);
    if (hex->bytes.length > 0 && address != hex->next) {
        add_help(
            refuse_token(hex->reader, token,
                         "this record is for address 0x%llX, but the one before ended at 0x%llX",
                         (unsigned long long)address, (unsigned long long)hex->next),
            "an image is one run of bytes: a record is missing, or the file holds more");
        return;
    }
    LIST_PUSH(hex->reader->arena, hex->image.origins,
              (struct image_origin){hex->bytes.length, token_span(hex->reader, token)});
    text_add_bytes(&hex->bytes, record + RECORD_DATA_AT, record[0]);
    hex->next = address + record[0];
}

static void take_record(struct hex_reader *hex, struct substring token) {
    uint8_t record[LONGEST_RECORD] = {0};
    if (hex->ended || token.start[0] != ':') {
        refuse_token(hex->reader, token, "%s",
                     hex->ended ? "expected nothing after the end-of-file record"
                                : "expected a record, which begins with ':'");
        return;
    }
    if (!read_record(hex->reader, token, record)) {
        return;
    }
    uint8_t type = record[3];
    if (type == RECORD_DATA) {
        take_data(hex, token, record);
    } else if (type == RECORD_END) {
        hex->ended = true;
    } else if ((type == RECORD_SEGMENT || type == RECORD_LINEAR) && record[0] == 2) {
        uint64_t number = (uint64_t)record[RECORD_DATA_AT] << 8 | record[RECORD_DATA_AT + 1];
        hex->upper = number << (type == RECORD_LINEAR ? 16 : 4);
    } else if (type != RECORD_START_SEGMENT && type != RECORD_START_LINEAR) {
        refuse_token(hex->reader, token, "Intel HEX has no record of type %02X with %s", type,
                     counted(hex->reader->arena, record[0], "byte"));
    }
}

void read_hex(struct input_reader *reader) {
    struct hex_reader hex = {.reader = reader, .bytes = {.arena = reader->arena}};
    const char *cursor = reader->source->text;
    const char *end = cursor + reader->source->length;
    for (struct substring token; (token = next_word(&cursor, end)).length > 0;) {
        take_record(&hex, token);
        if (reader->diagnostics->errors > 0) {
            return;
        }
    }
    if (!hex.ended) {
        refuse_token(reader, end_of_text(reader),
                     "the file is cut short: it has no end-of-file record");
        return;
    }
    hex.image.bytes = (const uint8_t *)text_string(&hex.bytes);
    hex.image.length = hex.bytes.length;
    read_image(reader, &hex.image);
}
