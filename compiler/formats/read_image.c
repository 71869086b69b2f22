/* The `bin` format. The CRC proves nothing about who made an image, so every offset is checked. */
#include "compiler/formats/image.h"
#include "compiler/formats/reader.h"

#include <string.h>

struct image_reader {
    struct reader *reader;
    const struct image *image;
    size_t end; /* Where the CRC begins. */
    enum bit_order order;
};

/* The text that gave a byte, if any did. */
static struct span span_of_byte(const struct image *image, size_t offset) {
    size_t low = 0;
    size_t high = image->places.count;
    while (high - low > 1) {
        size_t middle = low + (high - low) / 2;
        *(image->places.items[middle].offset <= offset ? &low : &high) = middle;
    }
    return high > 0 ? image->places.items[low].span : NO_SPAN;
}

/* Always gives false. */
static bool refuse_byte(const struct image_reader *in, size_t offset, const char *fault) {
    report(in->reader->diagnostics, RULE_SYNTAX, span_of_byte(in->image, offset),
           "at byte %zu of the image: %s", offset, fault);
    return false;
}

static uint64_t number_in(const struct image_reader *in, size_t offset, size_t size) {
    uint64_t value = 0;
    for (size_t i = 0; i < size; i++) {
        value = value << 8 | in->image->bytes[offset + i];
    }
    return value;
}

/* Whatever follows the stated length is the rest of a memory, and is not looked at. */
static bool check_whole(struct image_reader *in) {
    struct arena *arena = in->reader->arena;
    size_t present = in->image->length;
    size_t shortest = IMAGE_DIRECTORY_AT + IMAGE_CRC_SIZE;
    if (memcmp(in->image->bytes, IMAGE_MAGIC, present < 4 ? present : 4) != 0) {
        return refuse_byte(in, 0, "expected \"" IMAGE_MAGIC "\", with which ccdtc's images begin");
    }
    if (present < shortest) {
        return refuse_byte(in, present, "it is cut short, within its heading");
    }
    unsigned version = (unsigned)number_in(in, IMAGE_VERSION_AT, 2);
    if (version != IMAGE_VERSION) {
        return refuse_byte(in, IMAGE_VERSION_AT,
                           format_string(arena, "its format is version %u, but this ccdtc reads %d",
                                         version, IMAGE_VERSION));
    }
    size_t length = (size_t)number_in(in, IMAGE_LENGTH_AT, 4);
    if (length > present) {
        return refuse_byte(
            in, present,
            format_string(arena, "it is cut short: its heading gives %zu bytes", length));
    }
    if (length < shortest) {
        return refuse_byte(in, IMAGE_LENGTH_AT, "its length is less than that of a heading");
    }
    in->end = length - IMAGE_CRC_SIZE;
    uint32_t stored = (uint32_t)number_in(in, in->end, IMAGE_CRC_SIZE);
    uint32_t actual = crc32_of(in->image->bytes, in->end);
    return stored == actual ||
           refuse_byte(in, in->end,
                       format_string(arena,
                                     "it is damaged: its checksum is 0x%08X, but the CRC-32 of "
                                     "the bytes before is 0x%08X",
                                     stored, actual));
}

/* The name whose offset stands at `at`. NULL, with a message, unless it ends inside the image. */
static const char *name_from(const struct image_reader *in, size_t at) {
    size_t offset = (size_t)number_in(in, at, 4);
    if (offset >= in->end || !memchr(in->image->bytes + offset, 0, in->end - offset)) {
        refuse_byte(in, at, "this name does not end within the image");
        return NULL;
    }
    return (const char *)in->image->bytes + offset;
}

static bool read_heading(struct image_reader *in) {
    struct recording *recording = in->reader->recording;
    uint64_t flags = number_in(in, IMAGE_FLAGS_AT, 2);
    if (flags & ~(uint64_t)IMAGE_FLAG_LSB_FIRST) {
        return refuse_byte(in, IMAGE_FLAGS_AT, "it has a flag that this ccdtc does not know");
    }
    in->order = flags ? LSB_FIRST : MSB_FIRST;
    uint64_t numerator = number_in(in, IMAGE_CLOCK_NUMERATOR_AT, 8);
    uint64_t denominator = number_in(in, IMAGE_CLOCK_DENOMINATOR_AT, 8);
    if (numerator == 0 || denominator == 0 || (numerator | denominator) > INT64_MAX) {
        return refuse_byte(in, IMAGE_CLOCK_NUMERATOR_AT, "its pixel clock is not a frequency");
    }
    recording->pixel_clock = rational_make((int64_t)numerator, (int64_t)denominator);
    const char *chip = name_from(in, IMAGE_CHIP_AT);
    recording->chip = chip ? token_quote(in->reader, (struct token){chip, strlen(chip)}) : NULL;
    return chip != NULL;
}

static const uint8_t *frame_from(const struct image_reader *in, size_t offset, size_t count) {
    uint8_t *bytes = arena_copy(in->reader->arena, in->image->bytes + offset, count);
    for (size_t i = 0; i < count; i++) {
        bytes[i] = in_bit_order(bytes[i], in->order);
    }
    return bytes;
}

/* Moves `*offset` past the program's end. */
static bool read_steps(const struct image_reader *in, struct program *program, size_t *offset) {
    for (uint32_t high_bits = 0;;) {
        size_t at = *offset;
        if (at + IMAGE_STEP_SIZE > in->end) {
            return refuse_byte(in, at, "a program runs past the end of the image");
        }
        uint32_t packed = (uint32_t)number_in(in, at, IMAGE_STEP_SIZE);
        uint32_t code = packed >> IMAGE_NUMBER_BITS;
        uint32_t number = high_bits << IMAGE_NUMBER_BITS | (packed & IMAGE_MAX_NUMBER);
        struct step step = {.span = span_of_byte(in->image, at)};
        *offset += IMAGE_STEP_SIZE;
        high_bits = code == IMAGE_STEP_HIGH_BITS ? number : 0;
        if (high_bits > 0 && high_bits <= UINT32_MAX >> IMAGE_NUMBER_BITS) {
            continue;
        }
        if (code == IMAGE_STEP_END) {
            return true;
        }
        if (code == IMAGE_STEP_DELAY) {
            step.kind = STEP_DELAY;
            step.microseconds = number;
        } else if (code < ACTION_END && number > 0) {
            step.kind = STEP_ACTION;
            step.action = (enum action)code;
            step.count = number;
        } else if (code == IMAGE_STEP_TRANSFER && number > 0 && number <= in->end - *offset) {
            step.kind = STEP_TRANSFER;
            step.bytes = frame_from(in, *offset, number);
            step.byte_count = number;
            *offset += number;
        } else {
            return refuse_byte(in, at, "this is not a step");
        }
        LIST_PUSH(in->reader->arena, program->steps, step);
    }
}

/* Programs may not overlap, so the work grows in step with the image. */
static bool read_programs(const struct image_reader *in) {
    size_t count = (size_t)number_in(in, IMAGE_PROGRAM_COUNT_AT, 4);
    if (count > (in->end - IMAGE_DIRECTORY_AT) / IMAGE_ENTRY_SIZE) {
        return refuse_byte(in, IMAGE_PROGRAM_COUNT_AT, "its directory is larger than the image");
    }
    size_t free_from = IMAGE_DIRECTORY_AT + count * IMAGE_ENTRY_SIZE;
    for (size_t i = 0; i < count; i++) {
        size_t entry = IMAGE_DIRECTORY_AT + i * IMAGE_ENTRY_SIZE;
        const char *title = name_from(in, entry);
        struct program *program =
            title ? begin_program(in->reader, title, span_of_byte(in->image, entry)) : NULL;
        if (!program) {
            return false;
        }
        size_t first_step = (size_t)number_in(in, entry + 4, 4);
        if (first_step < free_from) {
            return refuse_byte(in, entry + 4, "this program overlaps what comes before it");
        }
        free_from = first_step;
        if (!read_steps(in, program, &free_from)) {
            return false;
        }
    }
    return true;
}

void read_image(struct reader *reader, const struct image *image) {
    struct image_reader in = {.reader = reader, .image = image};
    if (check_whole(&in) && read_heading(&in)) {
        read_programs(&in);
    }
}
