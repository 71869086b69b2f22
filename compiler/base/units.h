/* Numbers with units: their arithmetic, and every way in which they are read and printed. Pixels,
 * steps and seconds all measure time, and convert through the pixel clock. The other measures
 * convert to nothing. */
#pragma once

#include "compiler/base/rational.h"

/* The unit in which a property holds its value. */
enum unit {
    UNIT_NONE,
    UNIT_PIXELS,
    UNIT_STEPS,
    UNIT_LINES,
    UNIT_FIELDS,
    UNIT_TIME, /* Held in pixels; a sheet must write its unit. */
    UNIT_NANOSECONDS,
    UNIT_HERTZ,
    UNIT_DECIBELS,
    UNIT_MILLIAMPS
};

/* What a quantity can measure. */
enum measure {
    MEASURE_PIXELS,
    MEASURE_STEPS,
    MEASURE_SECONDS,
    MEASURE_LINES,
    MEASURE_FIELDS,
    MEASURE_DECIBELS,
    MEASURE_MILLIAMPS,
    MEASURE_COUNT
};

struct quantity {
    struct rational size;
    /* Hertz is seconds to the power -1. At most one of the measures of time has a power. */
    int8_t powers[MEASURE_COUNT];
    /* A bare number in it was added to a time, and taken for pixels where no property said so. */
    bool guessed;
};

struct quantity quantity_bare(struct rational size);
/* The quantity that is 1 of a property's unit. */
struct quantity quantity_of_unit(enum unit unit);
/* The quantity that is 1 of the unit with that name. False if there is no such unit. */
bool quantity_named(const char *name, struct quantity *unit);
const char *unit_suggestion(const char *name);

bool is_bare(struct quantity quantity);
/* Its measure of time, or MEASURE_COUNT if it has none. */
enum measure time_measure(struct quantity quantity);
/* Whether the one converts to the other. */
bool same_dimension(struct quantity left, struct quantity right);
/* Whether putting the two in one measure of time takes the pixel clock. */
bool needs_clock(struct quantity left, struct quantity right);
/* The same quantity, with its time in another measure. */
struct quantity in_measure(struct quantity quantity, enum measure measure, struct rational clock,
                           int64_t steps_per_pixel);
/* `left` times `right` to the power 1 or -1. Both must be in one measure of time. False if a unit's
 * power grows too large to mean anything. */
bool quantity_product(struct quantity left, struct quantity right, int power,
                      struct quantity *product);

/* "px", "lines", "dB": as a sheet writes it. */
const char *unit_symbol(enum unit unit);

/* ---- For people to read: rounded, with a space before the unit ---- */

/* "a time", "a number of lines". */
const char *describe_dimension(struct quantity quantity);
/* "14.98 Hz". */
const char *describe_quantity(struct arena *arena, struct quantity quantity);
/* "24.5 px", "1 lines": for a table, where the unit's symbol stays the same. */
const char *describe_number(struct arena *arena, struct rational amount, const char *symbol);
/* "24.5 px", "1 line": the same for a sentence. */
const char *describe_amount(struct arena *arena, struct rational amount, const char *symbol);
/* "10.021 ms", for so many pixels of that clock. `typeset` writes microseconds with a Greek mu. */
const char *describe_pixel_time(struct arena *arena, struct rational pixels, struct rational clock,
                                bool typeset);
/* "28.64 MHz". */
const char *describe_frequency(struct arena *arena, struct rational hertz);

/* ---- For ccdtc to read again: the text must give the same result as the value ---- */

/* Whether a rounder `candidate` gives the same result as the exact value. */
typedef bool equivalence_test(const void *context, struct rational candidate);

/* "12dB": the roundest number that passes the test. */
const char *format_roundest(struct arena *arena, struct rational exact, enum unit unit,
                            equivalence_test *is_same, const void *context);
/* "3.5us": the same for a time, which is left in pixels if no decimal number will do. */
const char *format_roundest_time(struct arena *arena, struct rational pixels, struct rational clock,
                                 equivalence_test *is_same, const void *context);
/* "28.64MHz", or "315MHz / 11" if the decimal digits would never end. */
const char *format_frequency(struct arena *arena, struct rational hertz);
/* Reads what format_frequency writes, in Hz, kHz or MHz. Invalid for anything else. */
struct rational parse_frequency(struct arena *arena, const char *argument);
/* "28640000 Hz" or "315000000/11 Hz", as output files state their pixel clock. */
const char *format_hertz(struct arena *arena, struct rational hertz);
/* Reads the number that format_hertz writes. Invalid for anything else. */
struct rational parse_fraction(const char *text, size_t length);
