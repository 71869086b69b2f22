/* Checks and plays version 1 of ccdtc's image format. A good CRC only shows that the bytes are
 * those that were written, so every offset and every step is checked as well. */
#include "ccdt_image.h"

#define MAGIC UINT32_C(0x43434454) /* "CCDT" */

enum {
    VERSION_AT = 4,
    FLAGS_AT = 6,
    LENGTH_AT = 8,
    CHIP_AT = 12,
    COUNT_AT = 32,
    DIRECTORY_AT = 36,
    ENTRY_SIZE = 8,
    STEP_SIZE = 3,
    CRC_SIZE = 4,
    MOST_HIGH_BITS = 0xFFF
};

enum { STEP_END = 0, STEP_HIGH_BITS = 13, STEP_DELAY = 14, STEP_FRAME = 15 };

static uint32_t number_at(const uint8_t *bytes, unsigned size) {
    uint32_t number = 0;
    for (; size > 0; size--) {
        number = number << 8 | *bytes++;
    }
    return number;
}

/* `high_bits` is the number of the step before if that was for the purpose, and otherwise 0. */
static uint32_t step_number(const uint8_t *step, uint32_t high_bits) {
    return high_bits << 20 | (number_at(step, STEP_SIZE) & UINT32_C(0xFFFFF));
}

/* A bit at a time, to spare the flash a table. */
static uint32_t crc_of(const uint8_t *bytes, uint32_t length) {
    uint32_t crc = UINT32_C(0xFFFFFFFF);
    for (; length > 0; length--) {
        crc ^= *bytes++;
        for (int bit = 0; bit < 8; bit++) {
            crc = crc >> 1 ^ ((crc & 1) != 0 ? UINT32_C(0xEDB88320) : 0);
        }
    }
    return ~crc;
}

static int name_fits(const uint8_t *image, uint32_t at, uint32_t end) {
    while (at < end && image[at] != 0) {
        at++;
    }
    return at < end;
}

static int name_is(const uint8_t *name, const char *wanted) {
    while (*name != 0 && *name == (uint8_t)*wanted) {
        name++;
        wanted++;
    }
    return *name == (uint8_t)*wanted;
}

static int program_fits(const uint8_t *image, uint32_t at, uint32_t end) {
    uint32_t high_bits = 0;
    while (at < end && end - at >= STEP_SIZE) {
        const int code = image[at] >> 4;
        const uint32_t number = step_number(image + at, high_bits);
        at += STEP_SIZE;
        if (code == STEP_END || number == 0) {
            return code == STEP_END && number == 0;
        }
        high_bits = code == STEP_HIGH_BITS ? number : 0;
        if (high_bits > MOST_HIGH_BITS || (code > CCDT_ACTION_WAIT_VD && code < STEP_HIGH_BITS) ||
            (code == STEP_FRAME && number > end - at)) {
            return 0;
        }
        at += code == STEP_FRAME ? number : 0;
    }
    return 0;
}

/* `end` is where the CRC begins. */
static int contents_fit(const uint8_t *image, uint32_t end) {
    const uint8_t *entry = image + DIRECTORY_AT;
    uint32_t count = number_at(image + COUNT_AT, 4);
    if (count > (end - DIRECTORY_AT) / ENTRY_SIZE) {
        return 0;
    }
    for (; count > 0; count--, entry += ENTRY_SIZE) {
        if (!name_fits(image, number_at(entry, 4), end) ||
            !program_fits(image, number_at(entry + 4, 4), end)) {
            return 0;
        }
    }
    return name_fits(image, number_at(image + CHIP_AT, 4), end);
}

int ccdt_image_check(const uint8_t *image, size_t size, const char *chip) {
    if (size < DIRECTORY_AT + CRC_SIZE) {
        return CCDT_IMAGE_TRUNCATED;
    }
    if (number_at(image, 4) != MAGIC) {
        return CCDT_IMAGE_BAD_MAGIC;
    }
    const uint32_t flags = number_at(image + FLAGS_AT, 2);
    if (number_at(image + VERSION_AT, 2) != 1 || flags > 1) {
        return CCDT_IMAGE_BAD_VERSION;
    }
    const uint32_t length = number_at(image + LENGTH_AT, 4);
    if (length > size || length < DIRECTORY_AT + CRC_SIZE) {
        return CCDT_IMAGE_TRUNCATED;
    }
    if (crc_of(image, length - CRC_SIZE) != ccdt_image_crc(image)) {
        return CCDT_IMAGE_BAD_CRC;
    }
    if (!contents_fit(image, length - CRC_SIZE)) {
        return CCDT_IMAGE_MALFORMED;
    }
    if (!name_is(image + number_at(image + CHIP_AT, 4), chip)) {
        return CCDT_IMAGE_WRONG_CHIP;
    }
    return flags == CCDT_IMAGE_LSB_FIRST ? 0 : CCDT_IMAGE_WRONG_BIT_ORDER;
}

static int play_steps(const struct ccdt_bus *bus, const uint8_t *step) {
    int error = 0;
    uint32_t high_bits = 0;
    while (error == 0 && *step >> 4 != STEP_END) {
        const int code = *step >> 4;
        uint32_t number = step_number(step, high_bits);
        step += STEP_SIZE;
        high_bits = code == STEP_HIGH_BITS ? number : 0;
        if (code == STEP_FRAME) {
            error = bus->frame(bus->user, step, (size_t)number);
            step += number;
        } else if (code == STEP_DELAY) {
            error = bus->delay(bus->user, number);
        } else if (code != STEP_HIGH_BITS) {
            while (error == 0 && number-- > 0) {
                error = bus->action(bus->user, (enum ccdt_action)code);
            }
        }
    }
    return error;
}

int ccdt_image_play(const struct ccdt_bus *bus, const uint8_t *image, size_t size, const char *chip,
                    const char *program) {
    const int error = ccdt_image_check(image, size, chip);
    if (error != 0) {
        return error;
    }
    const uint8_t *entry = image + DIRECTORY_AT;
    for (uint32_t count = number_at(image + COUNT_AT, 4); count > 0; count--, entry += ENTRY_SIZE) {
        if (name_is(image + number_at(entry, 4), program)) {
            return play_steps(bus, image + number_at(entry + 4, 4));
        }
    }
    return CCDT_IMAGE_NO_PROGRAM;
}

uint32_t ccdt_image_crc(const uint8_t *image) {
    return number_at(image + number_at(image + LENGTH_AT, 4) - CRC_SIZE, CRC_SIZE);
}
