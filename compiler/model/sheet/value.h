/* The values that a sheet's properties hold. Each says whether it was given or is a default, and
 * carries the span that a message about it should point to. */
#pragma once

#include "compiler/base/rational.h"
#include "compiler/base/source.h"

/* The first member of every value. */
struct origin {
    struct span span;
    bool given;
};

/* A whole number of the property's unit, a switch (1 is on), a level (1 is high), the index of a
 * word, a set of pins, or a code on one of the chip's scales. */
struct number {
    struct origin origin;
    int64_t value;
};

/* A value that is never rounded: a frequency in hertz, or a time in pixels. */
struct exact {
    struct origin origin;
    struct rational value;
};

struct toggle {
    int64_t at;
    struct span span;
    bool h1_high; /* HBLK alone: H1's level in the range that this toggle begins or ends. */
};

/* A signal that begins at `initial` (high, or active) and flips at each toggle.
 *
 * - Toggles stand as written: the checks see that they rise.
 * - HBLK always begins unblanked, so `..20` has a toggle at 0.
 * - A clock in steps, and a range of lines, have two toggles that may wrap; `initial` is then the
 *   level outside the range. */
struct waveform {
    struct origin origin;
    bool initial;
    bool external; /* It comes from a pin; `initial` is then H1's level, for HBLK. */
    const struct toggle *toggles;
    size_t count;
};

struct number_list {
    struct origin origin;
    const struct number *items;
    size_t count;
};

/* A given value, for code that makes a sheet from something other than text. */
struct number number_at(int64_t value, struct span span);
/* The same levels and positions, wherever they were written. */
bool waveform_equal(const struct waveform *left, const struct waveform *right);
/* Whether the toggles rise strictly. */
bool waveform_rises(const struct waveform *waveform);
/* A copy in which every toggle comes that much later. */
struct waveform waveform_delayed(struct arena *arena, const struct waveform *waveform,
                                 int64_t delay);
/* "high" or "low". */
const char *level_word(bool high);
/* The steps at which a clock goes high and low. */
int64_t clock_rise(const struct waveform *clock);
int64_t clock_fall(const struct waveform *clock);
