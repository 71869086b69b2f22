/* How a back end writes a program: it says which registers go out in which order, and its serial
 * port packs them into transfers. */
#pragma once

#include "compiler/model/program.h"

struct program_builder;
struct replay;

/* A chip family's wire format, in both directions. */
struct serial_port {
    /* Sends the writes, in order, in as few bits as the chip allows, through the transfer
     * functions below. Nothing comes between them, so neighbours may share a transfer. */
    void (*pack)(struct program_builder *builder, const struct write *writes, size_t count);
    /* Acts on one transfer through the functions of replay.h. */
    void (*unpack)(struct replay *replay);
    /* Acts on one row of a register table, as people keep them for this chip. */
    void (*take_row)(struct replay *replay, uint32_t address, uint32_t value);
    /* Refuses a table that ends in the middle of something. May be NULL. */
    void (*end_table)(struct replay *replay);
    /* Acts on a word that was given to `replay_defer`. NULL if the port defers none. */
    void (*take_deferred)(struct replay *replay, uint32_t address, uint32_t value);
};

struct program_builder *builder_begin(struct arena *arena, const struct chip *chip,
                                      const struct serial_port *port, enum program_kind kind,
                                      const char *name);
struct program builder_end(struct program_builder *builder);
const struct chip *builder_chip(const struct program_builder *builder);

/* Each of these queues whole words, with the values that they have in `registers`. */

void builder_write_word(struct program_builder *builder, const struct registers *registers,
                        const struct chip_word *word);
/* The word that holds a field; both, lower address first, for a split one. */
void builder_write(struct program_builder *builder, const struct registers *registers,
                   struct field_name name);
/* Every word from that of one field to that of another in the same bank. */
void builder_write_range(struct program_builder *builder, const struct registers *registers,
                         struct field_name first, struct field_name last);
void builder_write_bank(struct program_builder *builder, const struct registers *registers,
                        const char *bank);
/* Every word with a field that was set in this very layer, in the order of their addresses. */
void builder_write_layer(struct program_builder *builder, const struct registers *layer);
/* Queues a field's word with that field at another value, as a reset or a trigger needs. */
void builder_write_as(struct program_builder *builder, const struct registers *registers,
                      struct field_name name, int64_t value);

/* Each of these first packs what is queued. */
void builder_flush(struct program_builder *builder);
void builder_delay(struct program_builder *builder, uint32_t microseconds);
void builder_action(struct program_builder *builder, enum action action, uint32_t count);

/* For a port's `pack`. Bits go out in the chip's order, and `transfer_end` pads the last byte
 * with zeros. */
void transfer_put_bits(struct program_builder *builder, uint32_t value, unsigned count);
void transfer_put_write(struct program_builder *builder, const struct write *write);
void transfer_end(struct program_builder *builder);

/* The place in its transfer of the first bit to go out of a part of a write. */
size_t place_in_transfer(const struct chip *chip, const struct write *write,
                         struct field_part part);
/* What to patch into a setter so that its field gets a code. That is the code itself, unless the
 * field is split and its two parts do not follow each other in the chip's bit order. */
int64_t setter_number(const struct chip *chip, const struct setter *setter,
                      const struct chip_field *field, int64_t code);
