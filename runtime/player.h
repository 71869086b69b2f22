#include <stddef.h>
#include <stdint.h>

/* ---- What all headers from ccdtc share ---- */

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

#ifndef CCDT_PLAYER_VERSION
#define CCDT_PLAYER_VERSION 1

/* What a setter returns for a value or a mode that it does not have. It has sent nothing. */
#define CCDT_ERROR_RANGE (-1000)

#ifdef __GNUC__
#define CCDT_STATIC __attribute__((unused)) static
#else
#define CCDT_STATIC static
#endif
#ifdef __cplusplus
#define CCDT_CAST(type, value) static_cast<type>(value)
#else
#define CCDT_CAST(type, value) ((type)(value))
#endif

/* A step is three bytes: a code of 4 bits and a number of 20. A frame's bytes follow its step, and
 * a larger number's high bits come in a step before it. */
#define CCDT_STEP(code, n) (code) * 16 + (n) / 65536 % 16, (n) / 256 % 256, (n) % 256
#define CCDT_END CCDT_STEP(0, 0)
#define CCDT_ACT(action, count) CCDT_STEP(CCDT_ACTION_##action, count)
#define CCDT_HIGH_BITS(number) CCDT_STEP(13, (number) / 1048576)
#define CCDT_DELAY(microseconds) CCDT_STEP(14, microseconds)
#define CCDT_FRAME(count) CCDT_STEP(15, count)

/* Plays a program. Returns 0, or the first error of a callback. */
CCDT_STATIC inline int ccdt_run(const struct ccdt_bus *bus, const uint8_t *program) {
    int error = 0;
    uint32_t high_bits = 0;
    while (error == 0 && program[0] != 0) {
        const int code = program[0] >> 4;
        uint32_t number = high_bits << 4 | (program[0] & 15U);
        number = number << 8 | program[1];
        number = number << 8 | program[2];
        program += 3;
        high_bits = code == 13 ? number : 0;
        if (code == 15) {
            error = bus->frame(bus->user, program, number & SIZE_MAX);
            program += number;
        } else if (code == 14) {
            error = bus->delay(bus->user, number);
        } else if (code != 13) {
            for (; error == 0 && number > 0; number--) {
                error = bus->action(bus->user, CCDT_CAST(enum ccdt_action, code));
            }
        }
    }
    return error;
}

/* An input from `first` to `last` has the register value
 * code + direction * floor((offset + (input - first) * rise) / run). */
struct ccdt_ramp {
    int32_t first, last, code, direction;
    uint32_t rise, run, offset;
};

/* A program with a hole, and the ramps that say what fills it. */
struct ccdt_setter {
    const struct ccdt_ramp *ramps;
    const uint8_t *program;
    uint16_t ramp_count, program_size;
    int16_t low_bit;  /* Of the hole, counted in bits from the program's start. */
    int8_t next_bit;  /* 1 or -1: the way to its higher bits. */
    uint8_t width;    /* In bits. */
    uint8_t reversal; /* 7 if a byte's top bit comes first, and otherwise 0. */
};

/* Long multiplication and division at once: it cannot overflow, and needs no library routine. */
CCDT_STATIC inline int32_t ccdt_climb(const struct ccdt_ramp *ramp, int32_t input) {
    const uint32_t distance = CCDT_CAST(uint32_t, input - ramp->first);
    uint32_t remainder = 0;
    int32_t steps = 0;
    for (uint32_t bit = UINT32_C(1) << 31; bit != 0; bit >>= 1) {
        steps *= 2;
        remainder *= 2;
        remainder += (distance & bit) != 0 ? ramp->rise : 0;
        remainder += bit == 1 ? ramp->offset : 0;
        for (; remainder >= ramp->run; remainder -= ramp->run) {
            steps += ramp->direction;
        }
    }
    return ramp->code + steps;
}

/* Plays a copy of the setter's program, made in `copy`, with the hole filled for `input`. */
CCDT_STATIC inline int ccdt_set(const struct ccdt_bus *bus, const struct ccdt_setter *setter,
                                int32_t input, uint8_t *copy) {
    const struct ccdt_ramp *ramp = setter->ramps;
    const struct ccdt_ramp *last = ramp + setter->ramp_count - 1;
    int at = setter->low_bit;
    uint32_t value = 0;
    while (ramp != last && input > ramp->last) {
        ramp++;
    }
    if (input < ramp->first || input > ramp->last) {
        return CCDT_ERROR_RANGE;
    }
    for (unsigned index = 0; index < setter->program_size; index++) {
        copy[index] = setter->program[index];
    }
    value = CCDT_CAST(uint32_t, ccdt_climb(ramp, input));
    for (int bit = 0; bit < setter->width; bit++, value >>= 1, at += setter->next_bit) {
        copy[at >> 3] |= CCDT_CAST(uint8_t, (value & 1) << ((at & 7) ^ setter->reversal));
    }
    return ccdt_run(bus, copy);
}

#elif CCDT_PLAYER_VERSION != 1
#error "This header and one before it come from versions of ccdtc that cannot be mixed."
#endif
