/* A bus that makes a digest of what it is sent, and a way to print that on a computer or an AVR. */
#ifndef DIGEST_H
#define DIGEST_H

#include "camera.h"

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

static void print_digest(uint32_t digest) {
    for (const char *next = "digest "; *next != '\0'; next++) {
        print(*next);
    }
    for (int shift = 28; shift >= 0; shift -= 4) {
        print("0123456789ABCDEF"[digest >> shift & 15]);
    }
    print('\n');
    finish();
}

#endif
