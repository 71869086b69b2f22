/* Frames hold their first bit at the top of a byte, but some chips take a number's lowest first. */
#pragma once

#include <stdint.h>

/* The low `count` bits of a value, from 1 to 32 of them, in the opposite order. */
static inline uint32_t reverse_bits(uint32_t value, unsigned count) {
    value = (value & 0x55555555U) << 1 | (value >> 1 & 0x55555555U);
    value = (value & 0x33333333U) << 2 | (value >> 2 & 0x33333333U);
    value = (value & 0x0F0F0F0FU) << 4 | (value >> 4 & 0x0F0F0F0FU);
    return __builtin_bswap32(value) >> (32 - count);
}
