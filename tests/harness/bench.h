/* A sheet's programs and a model of its chip, side by side. */
#pragma once

#include "tests/harness/models/model.h"

struct bench {
    struct compilation compilation;
    const char *bits; /* The programs, in the `bits` format. */
    struct model *model;
};

/* Builds the sheet and sends `init`. `chip` may be NULL, to leave it to the sheet. The test fails
 * if either goes wrong. */
struct bench *power_up(const char *sheet, const char *chip);
/* Compiles a sheet with a chip file that turns those readings over, as in "a, b". */
struct compilation compile_turned(const char *sheet, const char *chip, const char *readings);
/* Sends `init` to a chip that differs from the manual in those readings, which may be NULL. */
struct bench *power_up_turned(struct compilation compilation, const char *readings);
/* The test fails if the program does what the datasheet forbids. */
void play(struct bench *bench, const char *program);
const char *bits_of(const struct compilation *compilation);

/* The test fails unless build, decode and build again gives the same bits and the same image, with
 * no `registers` block. Gives the decoded sheet. */
const char *expect_round_trip(const char *sheet);
