/* Random `registers` blocks. */
#pragma once

#include "tests/harness/harness.h"

/* The sheet, which must build, followed by a block of up to `tries` entries with which it still
 * does. The test fails if any entry leads to an internal error. */
const char *with_random_overrides(struct dice *dice, const char *sheet, int tries);
