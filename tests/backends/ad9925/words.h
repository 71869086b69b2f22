/* What this suite's tests share: a plain sheet, and a short way to write the words they expect. */
#pragma once

#include "tests/harness/bench.h"
#include "tests/harness/models/ad9925.h"

/* A line and a field for tests that are about something else. At 10 MHz a line takes 100 us and a
 * field 10 ms. */
#define CLOCK "chip ad9925; clock { pixel = 10MHz; }\n"
#define PLAIN CLOCK "line l { length = 1000; } field f { length = 100; region { line = l; } }\n"

/* `words` is a list such as "1:31=001001 2:80=00000C": a bank, an address and a value. Banks count
 * from 1, as in the datasheet. */
void expect_words(const struct bench *bench, const char *words);
/* The same after a sheet's `init`. */
void expect_after_init(const char *sheet, const char *words);
