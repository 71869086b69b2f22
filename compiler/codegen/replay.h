/* Simulates a chip's serial port, to find what its registers hold once it has been sent the
 * programs. */
#pragma once

#include "compiler/codegen/builder.h"
#include "compiler/codegen/table_rows.h"

/* `init` starts from reset and leaves `base`. Every other program starts from that, and each of
 * its waits for VD ends a batch. NULL if a transfer is not one that the chip takes, which is
 * then reported. */
struct configuration *replay_programs(struct arena *arena, const struct programs *programs,
                                      const struct serial_port *port,
                                      struct diagnostics *diagnostics);

/* A word that the chip stores, or a delay or an action, or with neither a reset. */
struct port_event {
    const struct chip_word *word;
    uint32_t value;
    const struct step *step;
};

struct port_events {
    LIST(struct port_event) list;
};

/* What one of the programs does, in order, however it was packed into transfers. */
struct port_events replay_events(struct arena *arena, const struct programs *programs,
                                 const struct serial_port *port, const struct program *program);

/* The same for a table of addresses and values, which stands for `init`. */
struct configuration *replay_table(struct arena *arena, const struct chip *chip,
                                   const struct table_rows *rows, const struct serial_port *port,
                                   struct diagnostics *diagnostics);

/* For a port's `unpack` and `take_row`. */
const struct chip *replay_chip(const struct replay *replay);
const struct registers *replay_registers(const struct replay *replay);
size_t replay_bits_left(const struct replay *replay);
/* The transfer's next bits, in the chip's order. */
uint32_t replay_take_bits(struct replay *replay, unsigned count);
/* A value too wide for the word is refused. */
void replay_store(struct replay *replay, const struct chip_word *word, uint32_t value);
/* Keeps a word until its program or table ends, and then gives it to the port's `take_deferred`.
 * This is for a word whose place depends on a register that may be written after it. The address
 * must fit the port's address bits. */
void replay_defer(struct replay *replay, uint32_t address, uint32_t value);
/* Says that a row or transfer is addressed to another chip, and is not stored. */
void replay_leave_out(struct replay *replay, const char *other_chip);
/* A software reset: every field that has a reset value takes it. */
void replay_reset(struct replay *replay);
/* A number that the port keeps from one transfer or row to the next. It begins at 0. */
uint32_t *replay_port_state(struct replay *replay);
void replay_refuse(struct replay *replay, const char *format, ...) PRINTF_LIKE(2);
