/* Builds a sheet and sends its programs to the model. */
#pragma once

#include "tests/backends/ad9925/model.h"
#include "tests/harness/harness.h"

/* A line and a field for tests that are about something else. At 10 MHz a line takes 100 us and a
 * field 10 ms. */
#define CLOCK "chip ad9925; clock { pixel = 10MHz; }\n"
#define PLAIN CLOCK "line l { length = 1000; } field f { length = 100; region { line = l; } }\n"

const char *bits_of(const struct compilation *compilation);
/* The model once it has run the sheet's `init`. The test fails unless all goes well. */
struct model *powered_up(const char *sheet);
void send_program(struct model *model, const char *program);
/* `words` is a list such as "1:31=001001 2:80=00000C": a bank, an address and a value. */
void expect_words(const struct model *model, const char *words);
/* Both at once, for a sheet's `init`. */
void expect_after_init(const char *sheet, const char *words);
/* The test fails unless build, decode and build again gives the same bits, with no `registers`
 * block. Gives the decoded sheet. */
const char *expect_round_trip(const char *sheet);
