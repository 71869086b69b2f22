/* ---- Arithmetic that needs no library routine, even on a processor that cannot divide ---- */

#ifndef CCDT_ARITHMETIC_DEFINED
#define CCDT_ARITHMETIC_DEFINED

#include "runtime/tables.h"

CCDT_STATIC inline uint64_t ccdt_multiply(uint64_t left, uint32_t right) {
    uint64_t product = 0;
    for (; right != 0; right >>= 1, left <<= 1) {
        if ((right & 1) != 0) {
            product += left;
        }
    }
    return product;
}

/* Rounds down. The divisor is from 1 to 2^31. The quotient's bits enter the dividend from below, as
 * the dividend's own leave it for the remainder. */
CCDT_STATIC inline uint64_t ccdt_divide(uint64_t dividend, uint32_t divisor) {
    uint32_t remainder = 0;
    for (int bit = 0; bit < 64; bit++) {
        remainder = remainder << 1 | CCDT_CAST(uint32_t, dividend >> 63);
        dividend <<= 1;
        if (remainder >= divisor) {
            remainder -= divisor;
            dividend |= 1;
        }
    }
    return dividend;
}

/* (value * factor + addend) / divisor, rounded down, or UINT32_MAX if that is less. The product
 * must fit in 63 bits. */
CCDT_STATIC inline uint32_t ccdt_scale(uint64_t value, uint32_t factor, uint32_t addend,
                                       uint32_t divisor) {
    const uint64_t result = ccdt_divide(ccdt_multiply(value, factor) + addend, divisor);
    return result > UINT32_MAX ? UINT32_MAX : CCDT_CAST(uint32_t, result);
}

#endif
