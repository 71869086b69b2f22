/* What this suite's tests share: short ways to write the words that they expect. */
#pragma once

#include "tests/harness/bench.h"
#include "tests/harness/models/ad9937.h"

#define RESET_TIMING "examples/ad9937-line-memory.tdl"

/* A word from its fields, each shifted to the bottom bit that the datasheet gives it. */
#define AT(bottom, value) ((uint32_t)(value) << (bottom))
/* The commonest word: two toggles of 12 bits. */
#define PAIR(first, second) (AT(0, first) | AT(12, second))
#define NEVER PAIR(4095, 4095)

#define expect_word(actual, expected)                                                              \
    cr_expect_eq(actual, expected, #actual " is 0x%08X, not 0x%08X", actual, (uint32_t)(expected))

static inline struct bench *power_up_ad9937(const char *sheet) {
    return power_up(sheet, "ad9937");
}
