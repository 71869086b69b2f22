/* Reads a recording in memory, for the tests of each reader. */
#pragma once

#include "compiler/formats/recording.h"
#include "tests/harness/harness.h"

/* A text, and what reading it must give. */
struct example {
    const char *text;
    const char *expected;
};

/* The reading of the two rows that most examples have. */
#define ROWS "10=1 1B=A0"

/* What the bytes, as the file "in", were read as: rows as "10=1 11=FF", programs as
 * "init: 8001/16 delay 5 wait_vd*2;" (a transfer's bytes and bits), or else the messages. */
const char *reading_of(const void *bytes, size_t length, const char *const wires[CAPTURE_WIRES]);
/* Each text must be read as exactly that. */
void expect_readings(const struct example *examples, size_t count);
/* Each must be refused, with messages that contain that. */
void expect_refusals(const struct example *examples, size_t count);
/* Each reading, with its first message, must begin as that. */
void expect_warnings(const struct example *examples, size_t count);
