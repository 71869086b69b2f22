/* Whether a table's unmarked numbers can be trusted to be hexadecimal. Each column has to show that
 * for itself: addresses are often hexadecimal beside decimal values, or the reverse. */
#pragma once

#include "compiler/formats/reader.h"

/* Of a column's unmarked numbers, under headings that give no base. */
struct base_evidence {
    struct substring hexadecimal; /* The first with a letter or a leading zero. */
    bool has_letter;
    bool has_capital;         /* A small letter after digits then stands out as a suffix. */
    struct substring decimal; /* The first that has another value in decimal. */
    size_t decimal_count;
    struct substring below_decimal_title; /* The first of those after a change to decimal. */
    struct substring prefixed;            /* The first such as 0b1, which is 0xB1 or 1. */
    struct substring suffixed;            /* The first such as 20d or 101b. */
    struct substring binary;              /* The first long one that has only zeros and ones. */
    bool has_other_digits;                /* Some number has a digit above 1. */
};

/* Empty when zeroed. */
struct table_bases {
    struct base_evidence columns[2]; /* The addresses, and the values. */
    struct substring stated;         /* The first number whose mark or heading gives its base. */
    struct substring decimal_title;  /* A line that speaks of decimal, and not of hexadecimal. */
    bool has_hexadecimal_title;
    bool has_hexadecimal_values; /* Their heading says so. */
};

/* `base` is what the column's heading gives, or 0. */
void note_number(struct table_bases *bases, bool is_value, struct substring text, bool marked,
                 unsigned base);
/* For a line that is neither a row nor a heading. */
void note_title(struct table_bases *bases, struct substring line);
void check_bases(struct input_reader *reader, const struct table_bases *bases);
