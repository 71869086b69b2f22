/* The image as a file: its bytes for `bin`, and Intel HEX records for `hex`. */
#include "compiler/formats/format.h"

#include <inttypes.h>

enum record_type { RECORD_DATA = 0, RECORD_END = 1, RECORD_LINEAR_ADDRESS = 4 };
enum { RECORD_BYTES = 16, SEGMENT_BYTES = 0x10000 };

const char *write_bin(struct text *text, const struct emission *emission) {
    *text = make_image(emission->arena, emission->programs, emission->bit_order);
    return NULL;
}

static void add_record(struct text *text, enum record_type type, uint32_t offset,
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
            add_record(text, RECORD_LINEAR_ADDRESS, 0, segment, sizeof segment);
        }
        /* Programmers disagree on a record that runs over a segment's end, so none does. */
        const uint32_t count =
            (uint32_t)min(min(RECORD_BYTES, (int64_t)image.length - done), SEGMENT_BYTES - offset);
        add_record(text, RECORD_DATA, offset, (const uint8_t *)image.bytes + done, count);
        done += count;
    }
    add_record(text, RECORD_END, 0, NULL, 0);
    return NULL;
}
