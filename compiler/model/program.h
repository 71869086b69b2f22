/* What each program does. A configuration is what the registers hold after it; lowering makes
 * one from a sheet, and replaying makes one from a bitstream. The programs themselves are the
 * transfers, delays and actions that every output format carries. */
#pragma once

#include "compiler/model/registers.h"

enum program_kind { PROGRAM_INIT, PROGRAM_STANDBY, PROGRAM_WAKE, PROGRAM_MODE, PROGRAM_SHUTTER };
enum { PROGRAM_KIND_COUNT = 5 };

/* A batch of writes: the registers once they are made, and how many VD pulses the program then
 * waits for. */
struct write_batch {
    struct registers *registers; /* A layer on the batch before; the first, on `base`. */
    int64_t fields_waited;
};

/* One program's effect. Only a program that waits for VD has more than one batch. */
struct program_state {
    enum program_kind kind;
    size_t index;     /* Among those of its kind. */
    const char *name; /* Of its mode or plan; NULL for the rest. */
    struct span span;
    LIST(struct write_batch) batches;
    unsigned actions;     /* After a replay: a bit for each `enum action` that the program took. */
    int64_t microseconds; /* After a replay: all its delays together. */
};

/* How many of something the sheet takes. */
struct slot_use {
    const char *name; /* "patterns" */
    int64_t used;
    int64_t available;
};

struct configuration {
    struct arena *arena;
    const struct chip *chip;
    struct registers *base; /* After `init`. */
    /* init, standby, wake, and then the sheet's modes and plans in order. One that is replayed has
     * those that the bitstream had: for a plain register table, `init` alone. */
    LIST(struct program_state *) states;
    LIST(struct program_state *) by_kind[PROGRAM_KIND_COUNT];
    LIST(struct slot_use) slots;
};

/* Each begins with one empty batch. */
struct program_state *configuration_add(struct configuration *configuration, enum program_kind kind,
                                        const char *name, struct span span);
/* The state of the program that is number `index` among those of its kind, or NULL. */
struct program_state *configuration_state(const struct configuration *configuration,
                                          enum program_kind kind, size_t index);
/* Ends the last batch with a wait, and gives the registers of a new one. */
struct registers *state_wait(struct arena *arena, struct program_state *state, int64_t fields);
/* The registers of the first batch, and of the last. */
struct registers *state_first(const struct program_state *state);
struct registers *state_last(const struct program_state *state);
/* The same for the batch that is number `nth` among those with a write; NULL past the last. Two
 * waits in a row leave a batch without one. */
const struct registers *state_written(const struct program_state *state, size_t nth);

/* The numbers are part of the image format and of the header. */
enum action {
    ACTION_VDRIVER_ON = 1,
    ACTION_VDRIVER_OFF = 2,
    ACTION_SYNC_PULSE = 3,
    ACTION_RESET_PULSE = 4,
    ACTION_WAIT_VD = 5,
    ACTION_END
};
static_assert(ACTION_END <= sizeof(unsigned) * CHAR_BIT, "`actions` has a bit for every action");

enum step_kind { STEP_TRANSFER, STEP_DELAY, STEP_ACTION };

/* A word that a transfer carries, kept so that the output can be annotated. */
struct write {
    const struct chip_word *word; /* NULL for a filler, sent to an address that holds nothing. */
    size_t bank;
    uint32_t address;
    uint32_t value;
    size_t first_bit;                  /* Where its bits begin in the transfer. */
    const struct registers *registers; /* Has the values and spans of its fields. */
};

struct step {
    enum step_kind kind;
    /* A transfer's first bit on the wire is the top bit of its first byte. */
    const uint8_t *bytes;
    size_t byte_count;
    uint8_t
        spare_bits; /* Of a captured transfer's last byte: the low bits that were never clocked. */
    const struct write *writes; /* None in a program that was read from a file. */
    size_t write_count;
    uint32_t microseconds;
    enum action action;
    uint32_t count;   /* How often the action is taken: at least 1. */
    struct span span; /* Where a step that was read from a file stands. */
};

struct program {
    enum program_kind kind;
    const char *name; /* Of its mode or plan; NULL for the rest. */
    LIST(struct step) steps;
};

/* A program with one field that firmware patches at run time. */
struct setter {
    struct program program; /* No steps if the chip or the mode has no such setter. */
    size_t step;            /* The transfer with that field, which holds zeros. */
    size_t first_bit;       /* The number goes out from here, in the chip's bit order. */
    size_t width;
};

struct programs {
    const struct chip *chip;
    struct rational pixel_clock; /* Hertz; invalid where a file does not say. */
    LIST(struct program) list;
    const char *debug_info;       /* As in formats/debug_info.h; or NULL. */
    struct setter gain;           /* It takes a code on the scale of afe.gain. */
    struct setter black_level;    /* The same for afe.black_level. */
    LIST(struct setter) exposure; /* One for each mode; it takes a number of substrate pulses. */
};

/* "init", "mode.live". */
const char *program_title(struct arena *arena, const struct program *program);
/* Sets a program's kind and name from such a title. False if it is not one. */
bool program_from_title(const char *title, struct program *program);
/* "wait_vd". */
const char *action_name(enum action action);
size_t program_bit_count(const struct program *program);
/* Whether the two make the same transfers, delays and actions. */
bool same_steps(const struct program *left, const struct program *right);

/* The low `count` bits of a value, from 1 to 32 of them, in the opposite order. A transfer holds
 * its first bit at the top of a byte, but some chips take the lowest bit of a number first. */
static inline uint32_t reverse_bits(uint32_t value, unsigned count) {
    value = (value & 0x55555555U) << 1 | (value >> 1 & 0x55555555U);
    value = (value & 0x33333333U) << 2 | (value >> 2 & 0x33333333U);
    value = (value & 0x0F0F0F0FU) << 4 | (value >> 4 & 0x0F0F0F0FU);
    return __builtin_bswap32(value) >> (32 - count);
}
