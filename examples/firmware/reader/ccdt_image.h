/* Plays the images that `ccdtc build -f bin` writes, so that a camera's timing can be replaced
 * without building its firmware again. Copy this file and ccdt_image.c into your project.
 *
 * It is freestanding C99, with no heap, no static data and no library call. The image must be
 * readable as memory. ccdtc-formats(5) gives its layout. */
#ifndef CCDT_IMAGE_H
#define CCDT_IMAGE_H

#include <stddef.h>
#include <stdint.h>

/* The same bus as in a header from ccdtc, which may come before or after this one. */
#ifndef CCDT_BUS_DEFINED
#define CCDT_BUS_DEFINED

/* What only the board can do. */
enum ccdt_action {
    CCDT_ACTION_VDRIVER_ON = 1,  /* Power the V driver. */
    CCDT_ACTION_VDRIVER_OFF = 2, /* Cut its power. */
    CCDT_ACTION_SYNC_PULSE = 3,  /* Pulse the chip's SYNC pin. */
    CCDT_ACTION_RESET_PULSE = 4, /* Pulse its reset pin. */
    CCDT_ACTION_WAIT_VD = 5      /* Return when the next field begins. */
};

/* Each callback returns 0, or an error that ends the program and is passed back. */
struct ccdt_bus {
    /* SL low, these bytes, SL high. They may be gone once it has returned. */
    int (*frame)(void *user, const uint8_t *bytes, size_t count);
    /* Waits at least this long. */
    int (*delay)(void *user, uint32_t microseconds);
    int (*action)(void *user, enum ccdt_action action);
    void *user;
};

#endif

/* Define it as 1 for an SPI port that sends a byte's low bit first, and build the images with
 * --bit-order lsb. */
#ifndef CCDT_IMAGE_LSB_FIRST
#define CCDT_IMAGE_LSB_FIRST 0
#endif

/* With any of these, nothing has been sent. */
enum ccdt_image_error {
    CCDT_IMAGE_BAD_MAGIC = -1001,
    CCDT_IMAGE_BAD_VERSION = -1002,
    CCDT_IMAGE_TRUNCATED = -1003,
    CCDT_IMAGE_BAD_CRC = -1004,
    CCDT_IMAGE_MALFORMED = -1005,
    CCDT_IMAGE_WRONG_CHIP = -1006,
    CCDT_IMAGE_WRONG_BIT_ORDER = -1007,
    CCDT_IMAGE_NO_PROGRAM = -1008
};

#ifdef __cplusplus
extern "C" {
#endif

/* 0 if the `size` bytes begin with a whole and sound image for `chip`, such as "ad9925". `size` may
 * be that of the flash sector that holds it. */
int ccdt_image_check(const uint8_t *image, size_t size, const char *chip);

/* Checks the image, and then plays a program of it, such as "init" or "mode.live". Returns 0, an
 * `enum ccdt_image_error`, or the first error of a callback. */
int ccdt_image_play(const struct ccdt_bus *bus, const uint8_t *image, size_t size, const char *chip,
                    const char *program);

/* The CRC of an image that has passed its check: the same sheet's header has it as a macro. */
uint32_t ccdt_image_crc(const uint8_t *image);

#ifdef __cplusplus
}
#endif

#endif
