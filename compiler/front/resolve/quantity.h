/* Numbers with units. Pixels, steps and seconds all measure time, and convert through the pixel
 * clock; the other measures convert to nothing. */
#pragma once

#include "compiler/model/sheet/schema.h"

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
/* One of a property's unit. */
struct quantity quantity_of_unit(enum unit unit);
/* One of the unit that a sheet writes so. False if there is none. */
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
/* `left` times `right` to the power 1 or -1, the two being in one measure of time. False if the
 * unit grows past any use. */
bool quantity_product(struct quantity left, struct quantity right, int power,
                      struct quantity *product);

/* "a time", "a number of lines". */
const char *describe_dimension(struct quantity quantity);
/* "14.98 Hz". */
const char *describe_quantity(struct arena *arena, struct quantity quantity);
/* "24.5 px", "1 line": so many of the unit with that symbol. */
const char *describe_amount(struct arena *arena, struct rational amount, const char *symbol);
