/* The image: a build's programs as bytes for an EEPROM or flash. man/ccdtc-formats.5 is its
 * specification. Every number is unsigned and big-endian, and offsets count from the magic. */
#pragma once

#include "compiler/model/program.h"

#define IMAGE_MAGIC "CCDT"

enum {
    IMAGE_VERSION = 1,
    /* A transfer's first bit on the wire is the low bit of its first byte. */
    IMAGE_FLAG_LSB_FIRST = 1,

    /* Where each part of the heading lies, and its size in bytes. */
    IMAGE_VERSION_AT = 4,            /* 2 */
    IMAGE_FLAGS_AT = 6,              /* 2 */
    IMAGE_LENGTH_AT = 8,             /* 4: of the whole image, the CRC included. */
    IMAGE_CHIP_AT = 12,              /* 4: the offset of the chip's name. */
    IMAGE_CLOCK_NUMERATOR_AT = 16,   /* 8: the pixel clock, in hertz, as a fraction. */
    IMAGE_CLOCK_DENOMINATOR_AT = 24, /* 8 */
    IMAGE_PROGRAM_COUNT_AT = 32,     /* 4 */
    IMAGE_DIRECTORY_AT = 36,

    IMAGE_ENTRY_SIZE = 8, /* The offset of a program's title, then that of its first step. */
    IMAGE_CRC_SIZE = 4,   /* The last bytes: the CRC-32 of all before them. */

    /* A step is three bytes: a code in the top 4 bits and a number in the other 20. Codes 1 to 5
     * are those of `enum action`, whose number is the count. */
    IMAGE_STEP_SIZE = 3,
    IMAGE_NUMBER_BITS = 20,
    IMAGE_MAX_NUMBER = (1 << IMAGE_NUMBER_BITS) - 1,
    IMAGE_STEP_END = 0,
    IMAGE_STEP_HIGH_BITS = 13, /* The next step's number, above its low 20 bits. */
    IMAGE_STEP_DELAY = 14,     /* Microseconds. */
    IMAGE_STEP_TRANSFER = 15   /* That many bytes follow. */
};

/* How a transfer's bits are packed into bytes. */
enum bit_order { MSB_FIRST, LSB_FIRST };

/* The CRC of zlib, Ethernet and PNG: that of "123456789" is 0xCBF43926. */
uint32_t crc32_of(const void *bytes, size_t length);

/* A byte of a transfer as `order` packs it. Applied twice, it gives the byte back. */
uint8_t in_bit_order(uint8_t byte, enum bit_order order);

/* The bytes that a step takes, with its transfer or its high bits. */
size_t step_size(const struct step *step);
/* Its count of actions, microseconds or bytes. */
uint32_t step_number(const struct step *step);

struct text make_image(struct arena *arena, const struct programs *programs, enum bit_order order);
/* The CRC that an image ends with. */
uint32_t image_crc(const struct text *image);
