/* Lays programs out as an image: heading, directory, names, steps and CRC. */
#include "compiler/formats/image.h"

#include "compiler/codegen/bit_order.h"

#include <string.h>

uint32_t crc32_of(const void *bytes, size_t length) {
    /* The remainders of the reflected polynomial 0xEDB88320, four bits at a time. */
    static const uint32_t remainders[16] = {0x00000000, 0x1DB71064, 0x3B6E20C8, 0x26D930AC,
                                            0x76DC4190, 0x6B6B51F4, 0x4DB26158, 0x5005713C,
                                            0xEDB88320, 0xF00F9344, 0xD6D6A3E8, 0xCB61B38C,
                                            0x9B64C2B0, 0x86D3D2D4, 0xA00AE278, 0xBDBDF21C};
    const uint8_t *next = bytes;
    uint32_t crc = UINT32_MAX;
    for (size_t index = 0; index < length; index++) {
        crc ^= next[index];
        crc = crc >> 4 ^ remainders[crc & 15];
        crc = crc >> 4 ^ remainders[crc & 15];
    }
    return ~crc;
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
