/* The output formats. One table gives the names for -f, the extensions for -o and the writers. */
#pragma once

#include "compiler/formats/image.h"
#include "compiler/model/sheet/sheet.h"

/* Everything that a writer may use. */
struct emission {
    struct arena *arena;
    const struct programs *programs;
    const struct sheet *sheet; /* What the pins do. */
    /* What `sheet` was before its `registers` block, and its registers. Only a header uses them. */
    const struct sheet *written;
    const struct configuration *configuration;
    const struct sources *sources; /* What the registers' spans point into. */
    const char *sheet_name;        /* The sheet's file, without the directory. */
    const char *prefix;            /* What the C header's names begin with. */
    uint32_t base;                 /* The address of the hex file's first byte. */
    enum bit_order bit_order;
};

struct format {
    const char *name;
    const char *extension;
    /* Fills an empty text. Gives NULL, or else why the programs cannot be written as asked. */
    const char *(*write)(struct text *text, const struct emission *emission);
    bool is_listing; /* For people to read, so it has no use for debug information. */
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

/* ---- How the text formats write a register and a step, so that they all agree ---- */

/* The hexadecimal digits that an address, and a register's width, call for. */
static inline unsigned address_digits(const struct write *write) {
    return write->address > UINT8_MAX ? 4 : 2;
}

static inline unsigned value_digits(const struct chip *chip, const struct write *write) {
    return (chip->banks[write->bank].word_bits + 3U) / 4;
}

/* "0x10" and "0x000001". */
void add_address(struct text *text, const struct write *write);
void add_value(struct text *text, const struct chip *chip, const struct write *write);
/* "delay 500" or "action wait_vd 3". Not for a transfer. */
void add_pause(struct text *text, const struct step *step);
