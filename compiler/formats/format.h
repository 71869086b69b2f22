/* The output formats: one table, from which come -f, the extensions of -o and their messages. */
#pragma once

#include "compiler/formats/image.h"
#include "compiler/model/sheet/sheet.h"

/* All that a format may draw on. */
struct emission {
    struct arena *arena;
    const struct programs *programs;
    const struct sheet *sheet;     /* What the pins do. */
    const struct sources *sources; /* What the registers' spans point into. */
    const char *sheet_name;        /* Its file, without the directory. */
    const char *prefix;            /* Of the header's names. */
    uint32_t base;                 /* The address of the hex file's first byte. */
    enum bit_order bit_order;
};

struct format {
    const char *name;
    const char *extension;
    /* Fills an empty text. Gives NULL, or else why the programs cannot be written as asked. */
    const char *(*write)(struct text *text, const struct emission *emission);
};

const struct format *default_format(void);
/* Each of these two gives NULL if there is none. */
const struct format *format_named(const char *name);
const struct format *format_with_extension(const char *extension);
/* "header, bits, regs, bin or hex". */
const char *list_formats(struct arena *arena);

const char *write_header(struct text *text, const struct emission *emission);
const char *write_bits(struct text *text, const struct emission *emission);
const char *write_regs(struct text *text, const struct emission *emission);
const char *write_bin(struct text *text, const struct emission *emission);
const char *write_hex(struct text *text, const struct emission *emission);
