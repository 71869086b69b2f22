/* Exact fractions. A sheet's arithmetic never rounds until a value is stored in a property.
 *
 * A result that does not fit, or a division by zero, is invalid, and so is everything computed
 * from it: test once, at the end. */
#pragma once

#include "compiler/base/arena.h"

#include <stdbool.h>
#include <stdint.h>

/* In lowest terms, with a positive denominator; an invalid value has a denominator of zero. */
struct rational {
    int64_t numerator;
    int64_t denominator;
};

struct rational rational_whole(int64_t value);
struct rational rational_make(int64_t numerator, int64_t denominator);
bool rational_valid(struct rational value);

struct rational rational_add(struct rational left, struct rational right);
struct rational rational_subtract(struct rational left, struct rational right);
struct rational rational_multiply(struct rational left, struct rational right);
struct rational rational_divide(struct rational left, struct rational right);
struct rational rational_negate(struct rational value);
struct rational rational_absolute(struct rational value);

/* The rest take valid values only. */

/* Negative, zero or positive, as `left` is below, at or above `right`. */
int rational_compare(struct rational left, struct rational right);
int64_t rational_floor(struct rational value);
int64_t rational_ceiling(struct rational value);
/* To the nearest, halves up. */
int64_t rational_round(struct rational value);
double rational_to_double(struct rational value);
/* Decimal, rounded to at most `places` (up to 18) places, without trailing zeros. */
const char *rational_format(struct arena *arena, struct rational value, unsigned places);

/* An unsigned number as a sheet writes it: 1790, 1_790, 0x6FE, 0b101 or 28.64. False if the text
 * is anything else; a number too large or too fine to hold is read as an invalid value. */
bool rational_parse(const char *text, size_t length, struct rational *value);

static inline int64_t min(int64_t left, int64_t right) {
    return left < right ? left : right;
}

static inline int64_t max(int64_t left, int64_t right) {
    return left > right ? left : right;
}

/* Division that rounds down, also below 0, and its remainder. `divisor` is positive. */
static inline int64_t floor_divide(int64_t value, int64_t divisor) {
    return value / divisor - (value % divisor < 0);
}

static inline int64_t floor_modulo(int64_t value, int64_t divisor) {
    const int64_t rest = value % divisor;
    return rest < 0 ? rest + divisor : rest;
}

/* Division that rounds up, of a value that is not negative. */
static inline int64_t divide_up(int64_t value, int64_t divisor) {
    return (value + divisor - 1) / divisor;
}
