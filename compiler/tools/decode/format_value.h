/* A property's value in the language's notation: what stands between '=' and ';'. */
#pragma once

#include "compiler/base/text.h"
#include "compiler/model/sheet/defaults.h"

/* The constant that stands for the pixel clock in a sheet whose clock is not known. */
#define CLOCK_CONSTANT "PIXEL_CLOCK"

struct value_style {
    struct arena *arena;
    /* If it is not, times are given in pixels, which build the same with any clock. */
    bool clock_known;
    bool is_as_written; /* As in `struct decoding`. */
};

const char *format_property(const struct value_style *style, const struct block_place *place,
                            const struct property_schema *property);
/* A word of the language, with capitals if the name of a mode or a plan would hide it. */
const char *format_word(const struct value_style *style, const struct sheet *sheet,
                        const char *word);
