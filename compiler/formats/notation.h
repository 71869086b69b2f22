/* How the text formats write a step and a register, so that they all say it alike. */
#pragma once

#include "compiler/model/program.h"

/* Without printf, whose cost would show in a table of hundreds of rows. */
void add_decimal(struct text *text, uint64_t number);
/* Spaces up to a column of the line that began at `line_start`, and at least one. */
void pad_to_column(struct text *text, size_t line_start, size_t column);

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
/* "delay 500" or "action wait_vd 3". Not for a frame. */
void add_pause(struct text *text, const struct step *step);
/* The `index`th field of a register. */
const struct chip_field *field_in_word(const struct chip *chip, const struct chip_word *word,
                                       size_t index);
