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

/* The records may come in any order, leave gaps, and hold other things besides the image. So the
 * file is read twice: to find where the image begins, and then to copy it. A gap is erased memory,
 * and the image's CRC shows whether that was right. */
enum { MAX_HEX_IMAGE_BYTES = 8 << 20, ERASED_BYTE = 0xFF };

struct hex_reader {
    struct input_reader *reader;
    void (*take_data)(struct hex_reader *hex, struct substring token, uint64_t address,
                      const uint8_t *record);
    uint64_t upper; /* What the last extended address adds. */
    bool ended;
    uint64_t start; /* The address of the magic, or else the lowest. */
    struct substring magic;
    uint64_t end; /* After the highest address. */
    uint8_t *bytes;
    struct image_bytes image;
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

static void locate_image(struct hex_reader *hex, struct substring token, uint64_t address,
                         const uint8_t *record) {
    /* The version's first byte is the zero that ends the string. */
    const bool is_magic = record[0] >= sizeof IMAGE_MAGIC &&
                          memcmp(record + RECORD_DATA_AT, IMAGE_MAGIC, sizeof IMAGE_MAGIC) == 0;
    if (is_magic && hex->magic.start && address != hex->start) {
        struct diagnostic *message = refuse_token(hex->reader, token, "a second image begins here");
        add_note(message, token_span(hex->reader, hex->magic), "this is the first");
        add_help(message, "keep one; srec_cat's -crop does that");
    } else if (is_magic || (!hex->magic.start && address < hex->start)) {
        hex->start = address;
        hex->magic = is_magic ? token : hex->magic;
    }
    hex->end = address + record[0] > hex->end ? address + record[0] : hex->end;
}

static void copy_data(struct hex_reader *hex, struct substring token, uint64_t address,
                      const uint8_t *record) {
    struct image_bytes *image = &hex->image;
    if (address < hex->start || address - hex->start >= image->length) {
        return;
    }
    const size_t offset = (size_t)(address - hex->start);
    memcpy(hex->bytes + offset, record + RECORD_DATA_AT,
           (size_t)min(record[0], (int64_t)(image->length - offset)));
    if (image->origins.count == 0 ||
        offset > image->origins.items[image->origins.count - 1].offset) {
        LIST_PUSH(hex->reader->arena, image->origins,
                  (struct image_origin){offset, token_span(hex->reader, token)});
    }
}

static void take_record(struct hex_reader *hex, struct substring token) {
    uint8_t record[LONGEST_RECORD] = {0};
    if (hex->ended || token.start[0] != ':') {
        add_help(refuse_token(hex->reader, token, "%s",
                              hex->ended ? "expected nothing after the end-of-file record"
                                         : "expected a record, which begins with ':'"),
                 "%s",
                 hex->ended
                     ? "keep only the part that has the image, or join the parts with srec_cat"
                     : "delete the lines that are not records");
        return;
    }
    if (!read_record(hex->reader, token, record)) {
        return;
    }
    uint8_t type = record[3];
    if (type == RECORD_DATA) {
        hex->take_data(hex, token, hex->upper + ((uint64_t)record[1] << 8 | record[2]), record);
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

static bool take_records(struct hex_reader *hex) {
    struct input_reader *reader = hex->reader;
    const char *cursor = reader->source->text;
    const char *end = cursor + reader->source->length;
    hex->upper = 0;
    hex->ended = false;
    for (struct substring token; (token = next_word(&cursor, end)).length > 0;) {
        take_record(hex, token);
        if (reader->diagnostics->errors > 0) {
            return false;
        }
    }
    if (!hex->ended) {
        refuse_token(reader, end_of_text(reader),
                     "the file is cut short: it has no end-of-file record");
    }
    return hex->ended;
}

void read_hex(struct input_reader *reader) {
    struct hex_reader hex = {.reader = reader, .take_data = locate_image, .start = UINT64_MAX};
    if (!take_records(&hex)) {
        return;
    }
    int64_t length = hex.end > hex.start ? (int64_t)(hex.end - hex.start) : 0;
    length += length > IMAGE_DIRECTORY_AT ? IMAGE_CRC_SIZE : 0; /* The CRC may end in a gap. */
    hex.image.length = (size_t)min(length, MAX_HEX_IMAGE_BYTES);
    hex.image.bytes = hex.bytes = arena_allocate(reader->arena, hex.image.length + 1, 1);
    memset(hex.bytes, ERASED_BYTE, hex.image.length);
    hex.take_data = copy_data;
    take_records(&hex);
    read_image(reader, &hex.image);
    if (!hex.magic.start && reader->diagnostics->messages.count > 0) {
        add_help(reader->diagnostics->messages.items[0],
                 "if an image lies among other data, cut it out with srec_cat's -crop and -offset");
    }
}
