/* Prints a digest of all that a header and the image reader send, on a computer or on an AVR. */
#include "camera.h"
#include "ccdt_image.h"

#ifdef __AVR__
#include <avr/interrupt.h>
#include <avr/io.h>
#include <avr/sleep.h>

static void print(char character) {
    UCSR0B = 1 << TXEN0;
    loop_until_bit_is_set(UCSR0A, UDRE0);
    UDR0 = (uint8_t)character;
}

/* The simulator ends at a sleep that nothing can wake. */
static void finish(void) {
    cli();
    sleep_mode();
}
#else
#include <stdio.h>

static void print(char character) {
    putchar(character);
}

static void finish(void) {
}
#endif

static const uint8_t image[] = {
#include "camera.inc"
};

static int absorb(void *user, uint32_t value) {
    uint32_t *digest = user;
    *digest = *digest * 33 ^ value;
    return 0;
}

static int absorb_frame(void *user, const uint8_t *bytes, size_t count) {
    for (size_t index = 0; index < count; index++) {
        absorb(user, bytes[index]);
    }
    return 0;
}

static int absorb_action(void *user, enum ccdt_action action) {
    return absorb(user, action);
}

int main(void) {
    uint32_t digest = 0;
    const struct ccdt_bus bus = {absorb_frame, absorb, absorb_action, &digest};
    ccdt_run(&bus, camera_init);
    absorb(&digest, (uint32_t)ccdt_image_play(&bus, image, sizeof image, CAMERA_CHIP, "init"));
    absorb(&digest, ccdt_image_crc(image) == CAMERA_CRC32);
    absorb(&digest, CAMERA_LINES_LIVE * CAMERA_LINE_PIXELS_LIVE);
    for (uint32_t exposure = 0; exposure < 2 * CAMERA_PERIOD_US_LIVE; exposure += 97) {
        absorb(&digest, (uint32_t)camera_set_exposure(&bus, CAMERA_MODE_LIVE, exposure));
    }
    for (int32_t gain = -7; gain < CAMERA_GAIN_MAX + 20; gain += 7) {
        absorb(&digest, (uint32_t)camera_set_gain(&bus, gain));
    }
    for (const char *next = "digest "; *next != '\0'; next++) {
        print(*next);
    }
    for (int shift = 28; shift >= 0; shift -= 4) {
        print("0123456789ABCDEF"[digest >> shift & 15]);
    }
    print('\n');
    finish();
    return 0;
}
