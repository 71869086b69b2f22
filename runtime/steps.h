/* ---- Reading tables, and playing and patching the steps of a program ---- */

#ifndef CCDT_STEPS_DEFINED
#define CCDT_STEPS_DEFINED

#include "runtime/bus.h"

#ifdef __GNUC__
#define CCDT_STATIC __attribute__((unused)) static
#define CCDT_NONNULL __attribute__((nonnull))
#else
#define CCDT_STATIC static
#define CCDT_NONNULL
#endif
#ifdef __cplusplus
#define CCDT_CAST(type, value) static_cast<type>(value)
#define CCDT_NULL nullptr
#else
#define CCDT_CAST(type, value) ((type)(value))
#define CCDT_NULL NULL
#endif

/* An AVR copies constants into its RAM, unless CCDT_TABLES_IN_FLASH is defined before the header.
 */
#if defined(__AVR__) && defined(CCDT_TABLES_IN_FLASH)
#include <avr/pgmspace.h>
#define CCDT_IN_FLASH 1
#define CCDT_TABLE PROGMEM
#define CCDT_READ_BYTE(address) pgm_read_byte(address)
#else
#define CCDT_IN_FLASH 0
#define CCDT_TABLE
#define CCDT_READ_BYTE(address) (*(address))
#endif

/* Copies part of a table into RAM. No table is read in any other way. */
CCDT_STATIC inline void ccdt_fetch(void *copy, const void *table, size_t size) {
    uint8_t *to = CCDT_CAST(uint8_t *, copy);
    const uint8_t *from = CCDT_CAST(const uint8_t *, table);
    while (size-- > 0) {
        to[size] = CCDT_READ_BYTE(from + size);
    }
}

/* A step is three bytes: a code of 4 bits and a number of 20. A frame's bytes follow its step, and
 * a larger number's high bits come in a step before it. Other codes are those of actions. */
enum { CCDT_STEP_SIZE = 3, CCDT_CODE_HIGH_BITS = 13, CCDT_CODE_DELAY = 14, CCDT_CODE_FRAME = 15 };

/* Plays steps that are in RAM. Returns 0, or the first error of a callback. */
CCDT_STATIC inline int ccdt_play(const struct ccdt_bus *bus, const uint8_t *steps) {
    int error = 0;
    uint32_t high_bits = 0;
    while (error == 0 && steps[0] != 0) {
        const int code = steps[0] >> 4;
        uint32_t number = high_bits << 4 | (steps[0] & 15U);
        number = number << 8 | steps[1];
        number = number << 8 | steps[2];
        steps += CCDT_STEP_SIZE;
        high_bits = code == CCDT_CODE_HIGH_BITS ? number : 0;
        if (code == CCDT_CODE_FRAME) {
            error = bus->frame(bus->user, steps, number & SIZE_MAX);
            steps += number;
        } else if (code == CCDT_CODE_DELAY) {
            error = bus->delay(bus->user, number);
        } else if (code != CCDT_CODE_HIGH_BITS) {
            for (; error == 0 && number > 0; number--) {
                error = bus->action(bus->user, CCDT_CAST(enum ccdt_action, code));
            }
        }
    }
    return error;
}

#if CCDT_IN_FLASH
/* Never inlined, so that the stack holds only one step at a time. */
CCDT_STATIC __attribute__((noinline)) int ccdt_play_step(const struct ccdt_bus *bus,
                                                         const uint8_t *step, size_t size) {
    uint8_t *copy = CCDT_CAST(uint8_t *, __builtin_alloca(size + 1));
    ccdt_fetch(copy, step, size);
    copy[size] = 0;
    return ccdt_play(bus, copy);
}

/* The frame callback is given its bytes in RAM, as on any other processor. */
CCDT_STATIC inline int ccdt_play_table(const struct ccdt_bus *bus, const uint8_t *steps) {
    int error = 0;
    while (error == 0 && CCDT_READ_BYTE(steps) != 0) {
        const int code = CCDT_READ_BYTE(steps) >> 4;
        size_t size = code == CCDT_CODE_HIGH_BITS ? 2 * CCDT_STEP_SIZE : CCDT_STEP_SIZE;
        if (code == CCDT_CODE_FRAME) {
            size += CCDT_READ_BYTE(steps + 1) * 256U + CCDT_READ_BYTE(steps + 2);
        }
        error = ccdt_play_step(bus, steps, size);
        steps += size;
    }
    return error;
}
#else
#define ccdt_play_table ccdt_play
#endif

/* Where a number lies among a program's bits. */
struct ccdt_bits {
    int16_t low_bit;  /* Counted from the program's start. */
    int8_t next_bit;  /* 1 or -1: the way to its higher bits. */
    uint8_t width;    /* In bits. */
    uint8_t reversal; /* 7 if a byte's top bit comes first, and otherwise 0. */
};

CCDT_STATIC inline void ccdt_put_bits(uint8_t *steps, const struct ccdt_bits *bits,
                                      uint32_t value) {
    int at = bits->low_bit;
    for (int bit = 0; bit < bits->width; bit++, value >>= 1, at += bits->next_bit) {
        const unsigned mask = 1U << ((at & 7) ^ bits->reversal);
        const unsigned byte = steps[at >> 3];
        steps[at >> 3] = CCDT_CAST(uint8_t, (value & 1) != 0 ? byte | mask : byte & ~mask);
    }
}

#endif
