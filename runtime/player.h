/* ---- The player, which runs programs and setters and keeps no state ---- */

#include "runtime/steps.h"

/* Of the headers in one file, the first gives its player to all. So these names and structures
 * are the same in every release that has this version. Version 2 reads its tables from flash. */
#ifndef CCDT_PLAYER_VERSION
#define CCDT_PLAYER_VERSION (1 + CCDT_IN_FLASH)

/* What a call returns for a value, a mode or a feature that it does not have. It has sent nothing.
 */
#define CCDT_ERROR_RANGE (-1000)

#define CCDT_STEP(code, n) (code) * 16 + (n) / 65536 % 16, (n) / 256 % 256, (n) % 256
#define CCDT_END CCDT_STEP(0, 0)
#define CCDT_ACT(action, count) CCDT_STEP(CCDT_ACTION_##action, count)
#define CCDT_HIGH_BITS(number) CCDT_STEP(CCDT_CODE_HIGH_BITS, (number) / 1048576)
#define CCDT_DELAY(microseconds) CCDT_STEP(CCDT_CODE_DELAY, microseconds)
#define CCDT_FRAME(count) CCDT_STEP(CCDT_CODE_FRAME, count)

/* Plays a program. Returns 0, or the first error of a callback. */
CCDT_STATIC inline CCDT_NONNULL int ccdt_run(const struct ccdt_bus *bus, const uint8_t *program) {
    return ccdt_play_table(bus, program);
}

/* An input from `first` to `last` has the register value
 * code + direction * floor((offset + (input - first) * rise) / run). */
struct ccdt_ramp {
    int32_t first, last, code, direction;
    uint32_t rise, run, offset;
};

/* A program in which one register field is patched, and the ramps that give that field's value.
 * The last four members are those of a struct ccdt_bits. */
struct ccdt_setter {
    const struct ccdt_ramp *ramps;
    const uint8_t *program;
    uint16_t ramp_count, program_size;
    int16_t low_bit;
    int8_t next_bit;
    uint8_t width;
    uint8_t reversal;
};

/* A ramp's value for an input. It does long multiplication and division at once, so that it cannot
 * overflow, and needs no library routine. */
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

/* Plays a copy of the setter's program, made in `copy`, with its field patched for `input`. */
CCDT_STATIC inline int ccdt_set(const struct ccdt_bus *bus, const struct ccdt_setter *table,
                                int32_t input, uint8_t *copy) {
    struct ccdt_setter setter;
    ccdt_fetch(&setter, table, sizeof setter);
    for (unsigned index = 0; index < setter.ramp_count; index++) {
        struct ccdt_ramp ramp;
        ccdt_fetch(&ramp, &setter.ramps[index], sizeof ramp);
        if (input >= ramp.first && input <= ramp.last) {
            const struct ccdt_bits bits = {setter.low_bit, setter.next_bit, setter.width,
                                           setter.reversal};
            ccdt_fetch(copy, setter.program, setter.program_size);
            ccdt_put_bits(copy, &bits, CCDT_CAST(uint32_t, ccdt_climb(&ramp, input)));
            return ccdt_play(bus, copy);
        }
    }
    return CCDT_ERROR_RANGE;
}

#elif CCDT_PLAYER_VERSION != 1 + CCDT_IN_FLASH
#error "This header and one before it come from versions of ccdtc that cannot be mixed."
#endif
