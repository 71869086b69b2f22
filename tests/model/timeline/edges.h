/* A signal's changes as one string, so that a test reads like a timing chart. */
#pragma once

#include "compiler/model/timeline/walk.h"
#include "tests/harness/harness.h"

/* The first mode of a sheet that builds, and its first plan. The clock is added. */
const struct timeline *first_mode(const char *chip, const char *text);
const struct timeline *first_plan(const char *chip, const char *text);
/* The first mode of a sheet that has errors. */
const struct timeline *faulty_mode(const char *chip, const char *text);

/* "0: 140 350" for a signal that begins at 0 and changes at those times, in the lines from `first`
 * to before `end`. */
const char *edges(const struct timeline *timeline, enum signal signal, int64_t first, int64_t end);

#define EXPECT_EDGES(timeline, signal, first, end, expected)                                       \
    cr_expect_str_eq(edges(timeline, signal, first, end), expected, "%s in %d..%d: %s",            \
                     signal_name((timeline)->sheet->chip, signal), first, end,                     \
                     edges(timeline, signal, first, end))
#define GATE(timeline, name) (SIGNAL_GATE + find_gate_pin(&(timeline)->sheet->chip->pins, name))
#define V(number) (SIGNAL_V + (number)-1)
