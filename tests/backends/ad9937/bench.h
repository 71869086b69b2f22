/* What this suite's tests share: building a sheet, and playing its programs into the model. */
#pragma once

#include "tests/backends/ad9937/model.h"
#include "tests/harness/harness.h"

#define RESET_TIMING "examples/ad9937-line-memory.tdl"

/* A word from its fields, each shifted to the bottom bit that the datasheet gives it. */
#define AT(bottom, value) ((uint32_t)(value) << (bottom))
/* The commonest word: two toggles of 12 bits. */
#define PAIR(first, second) (AT(0, first) | AT(12, second))
#define NEVER PAIR(4095, 4095)

struct bench {
    struct compilation compilation;
    const char *bits;
    struct model chip;
};

/* Builds the sheet and plays `init`. The test fails if either goes wrong. */
struct bench *power_up(const char *sheet);
/* The test fails if the program does what the datasheet forbids. */
void play(struct bench *bench, const char *program);

#define expect_word(actual, expected)                                                              \
    cr_expect_eq(actual, expected, #actual " is 0x%08X, not 0x%08X", actual, (uint32_t)(expected))
