/* What the test suites share: running ccdtc as a user would, and compiling a sheet in memory.
 *
 * Criterion gives each test its own process. That process has one arena and one scratch
 * directory, both made on first use and removed when it ends. */
#pragma once

#include "compiler/driver/compile.h"

#include <criterion/criterion.h>

struct arena *test_arena(void);
/* A path within the source tree, and one within the scratch directory. */
const char *source_path(const char *relative);
const char *scratch_path(const char *relative);
/* The files of the source tree that match a pattern such as "examples/cameras/?*.tdl", sorted.
 * The test fails if there are none. */
struct strings source_files(const char *pattern);

/* A relative path is in the scratch directory. Writing makes the directories on the way. */
void write_file(const char *path, const char *text);
void write_bytes(const char *path, const void *bytes, size_t length);
struct file_contents read_file(const char *path);
bool file_exists(const char *path);

struct outcome {
    int status;
    const char *out;
    const char *err;
};

/* Runs a shell command in the scratch directory. `ccdtc` is the build with the sanitizers,
 * $RELEASE the one without, and $ROOT the source tree. A sanitizer's report fails the test. */
struct outcome run(const char *format, ...) PRINTF_LIKE(1);
/* The same, and the test fails unless the status is 0. Gives the standard output. */
const char *run_ok(const char *format, ...) PRINTF_LIKE(1);

void expect_contains(const char *text, const char *part);
void expect_lacks(const char *text, const char *part);

/* `chip` may be NULL, to leave it to the sheet. */
struct compilation compile_text(const char *text, const char *chip);
struct compilation compile_path(const char *path, const char *chip);
/* The test fails, showing the messages, unless the sheet builds. */
struct compilation build_text(const char *text, const char *chip);
const char *messages_of(const struct compilation *compilation);
size_t count_rule(const struct compilation *compilation, enum rule rule);

/* A seeded generator for property tests: a number from `low` to `high`, both included. */
struct dice {
    uint64_t state;
};

int64_t roll(struct dice *dice, int64_t low, int64_t high);
