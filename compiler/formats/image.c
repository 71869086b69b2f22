/* The `bin` format: programs laid out as an image of heading, directory, names, steps and CRC.
 * The reader checks every offset, since a valid CRC does not prove that ccdtc made the image. */
#include "compiler/formats/image.h"

#include "compiler/formats/format.h"
#include "compiler/formats/reader.h"

#include <string.h>
#include <zlib.h>

/* ---- Writing ---- */

uint32_t crc32_of(const void *bytes, size_t length) {
    return (uint32_t)crc32_z(0, bytes, length);
}

uint8_t in_bit_order(uint8_t byte, enum bit_order order) {
    return order == MSB_FIRST ? byte : (uint8_t)reverse_bits(byte, 8);
}

static uint32_t step_code(const struct step *step) {
    if (step->kind == STEP_ACTION) {
        return step->action;
    }
    return step->kind == STEP_TRANSFER ? IMAGE_STEP_TRANSFER : IMAGE_STEP_DELAY;
}

uint32_t step_number(const struct step *step) {
    if (step->kind == STEP_ACTION) {
        return step->count;
    }
    return step->kind == STEP_TRANSFER ? (uint32_t)step->byte_count : step->microseconds;
}

size_t step_size(const struct step *step) {
    const size_t high_bits = step_number(step) > IMAGE_MAX_NUMBER ? IMAGE_STEP_SIZE : 0;
    return high_bits + IMAGE_STEP_SIZE + step->byte_count;
}

static void store_number(struct text *image, size_t at, uint64_t number, size_t size) {
    for (size_t index = size; index-- > 0; number >>= 8) {
        image->bytes[at + index] = (char)(number & 0xFF);
    }
}

static void add_number(struct text *image, uint64_t number, size_t size) {
    text_add_repeated(image, 0, size);
    store_number(image, image->length - size, number, size);
}

/* Stores at `at` the offset of whatever is added next. */
static void point_here(struct text *image, size_t at) {
    store_number(image, at, image->length, sizeof(uint32_t));
}

static void add_name(struct text *image, size_t pointer_at, const char *name) {
    point_here(image, pointer_at);
    text_add_bytes(image, name, strlen(name) + 1);
}

static void add_coded(struct text *image, uint32_t code, uint32_t number) {
    add_number(image, code << IMAGE_NUMBER_BITS | number, IMAGE_STEP_SIZE);
}

static void add_step(struct text *image, const struct step *step, enum bit_order order) {
    const uint32_t number = step_number(step);
    if (number > IMAGE_MAX_NUMBER) {
        add_coded(image, IMAGE_STEP_HIGH_BITS, number >> IMAGE_NUMBER_BITS);
    }
    add_coded(image, step_code(step), number & IMAGE_MAX_NUMBER);
    if (step->kind == STEP_TRANSFER) {
        const size_t start = image->length;
        text_add_bytes(image, step->bytes, step->byte_count);
        for (size_t index = 0; index < step->byte_count; index++) {
            image->bytes[start + index] = (char)in_bit_order(step->bytes[index], order);
        }
    }
}

struct text make_image(struct arena *arena, const struct programs *programs, enum bit_order order) {
    const size_t count = programs->list.count;
    struct text image = {.arena = arena};
    text_add(&image, IMAGE_MAGIC);
    add_number(&image, IMAGE_VERSION, sizeof(uint16_t));
    add_number(&image, order == LSB_FIRST ? IMAGE_FLAG_LSB_FIRST : 0, sizeof(uint16_t));
    text_add_repeated(&image, 0, IMAGE_CLOCK_NUMERATOR_AT - IMAGE_LENGTH_AT);
    add_number(&image, (uint64_t)programs->pixel_clock.numerator, sizeof(uint64_t));
    add_number(&image, (uint64_t)programs->pixel_clock.denominator, sizeof(uint64_t));
    add_number(&image, count, sizeof(uint32_t));
    text_add_repeated(&image, 0, count * IMAGE_ENTRY_SIZE);

    add_name(&image, IMAGE_CHIP_AT, programs->chip->name);
    for (size_t index = 0; index < count; index++) {
        add_name(&image, IMAGE_DIRECTORY_AT + index * IMAGE_ENTRY_SIZE,
                 program_title(arena, &programs->list.items[index]));
    }
    if (programs->debug_info) {
        text_add_bytes(&image, programs->debug_info, strlen(programs->debug_info) + 1);
    }
    for (size_t index = 0; index < count; index++) {
        const struct program *program = &programs->list.items[index];
        point_here(&image, IMAGE_DIRECTORY_AT + index * IMAGE_ENTRY_SIZE + sizeof(uint32_t));
        for (size_t step = 0; step < program->steps.count; step++) {
            add_step(&image, &program->steps.items[step], order);
        }
        add_coded(&image, IMAGE_STEP_END, 0);
    }
    store_number(&image, IMAGE_LENGTH_AT, image.length + IMAGE_CRC_SIZE, sizeof(uint32_t));
    add_number(&image, crc32_of(image.bytes, image.length), IMAGE_CRC_SIZE);
    return image;
}

uint32_t image_crc(const struct text *image) {
    uint32_t crc = 0;
    for (size_t at = image->length - IMAGE_CRC_SIZE; at < image->length; at++) {
        crc = crc << 8 | (uint8_t)image->bytes[at];
    }
    return crc;
}

const char *write_bin(struct text *text, const struct emission *emission) {
    *text = make_image(emission->arena, emission->programs, emission->bit_order);
    return NULL;
}

/* ---- Reading ---- */

struct image_reader {
    struct input_reader *reader;
    const struct image_bytes *image;
    size_t end; /* Where the CRC begins. */
    enum bit_order order;
};

/* The text that gave a byte, if any did. */
static struct span span_of_byte(const struct image_bytes *image, size_t offset) {
    size_t low = 0;
    size_t high = image->origins.count;
    while (high - low > 1) {
        size_t middle = low + (high - low) / 2;
        *(image->origins.items[middle].offset <= offset ? &low : &high) = middle;
    }
    return high > 0 ? image->origins.items[low].span : NO_SPAN;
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

/* Bytes after the stated length are ignored, so that a dump of a whole EEPROM can be read. */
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
    recording->chip = chip ? token_quote(in->reader, (struct substring){chip, strlen(chip)}) : NULL;
    return chip != NULL;
}

static const uint8_t *transfer_from(const struct image_reader *in, size_t offset, size_t count) {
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
            step.bytes = transfer_from(in, *offset, number);
            step.byte_count = number;
            *offset += number;
        } else {
            return refuse_byte(in, at, "this is not a step");
        }
        if (!add_recorded_step(in->reader, program, step)) {
            return false;
        }
    }
}

/* Nothing points to it, so that a reader which does not know of it has nothing to refuse. It fills
 * the gap between the last name and the first step. */
static const char *debug_info_after(const struct image_reader *in, const char *last_name) {
    const char *start = last_name + strlen(last_name) + 1;
    const char *first_step =
        (const char *)in->image->bytes + number_in(in, IMAGE_DIRECTORY_AT + 4, 4);
    return start < first_step && first_step[-1] == '\0' ? start : NULL;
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
        if (i + 1 == count) {
            in->reader->recording->programs.debug_info = debug_info_after(in, title);
        }
    }
    return true;
}

void read_image(struct input_reader *reader, const struct image_bytes *image) {
    struct image_reader in = {.reader = reader, .image = image};
    if (check_whole(&in) && read_heading(&in)) {
        read_programs(&in);
    }
}
