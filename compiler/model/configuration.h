/* What the registers hold after each program. Lowering makes a configuration from a sheet, and
 * replaying makes one from a bitstream. */
#pragma once

#include "compiler/model/registers.h"

enum program_kind { PROGRAM_INIT, PROGRAM_STANDBY, PROGRAM_WAKE, PROGRAM_MODE, PROGRAM_SHUTTER };

/* The registers once a program has made some writes, and how many fields it then lets begin. */
struct stage {
    struct registers *registers; /* A layer on the stage before; the first, on `base`. */
    int64_t fields_waited;
};

/* One program's effect. Only a program that waits for VD has more than one stage. */
struct program_state {
    enum program_kind kind;
    size_t index;     /* Among those of its kind. */
    const char *name; /* Of its mode or plan; NULL for the rest. */
    struct span span;
    LIST(struct stage) stages;
    unsigned actions; /* After a replay: a bit for each `enum action` that the program took. */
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
    LIST(struct program_state *) by_kind[PROGRAM_SHUTTER + 1];
    LIST(struct slot_use) slots;
};

/* Each begins with one empty stage. */
struct program_state *configuration_add(struct configuration *configuration, enum program_kind kind,
                                        const char *name, struct span span);
/* The setup that comes `index`th among those of its kind, or NULL. */
struct program_state *configuration_state(const struct configuration *configuration,
                                          enum program_kind kind, size_t index);
/* Ends the last stage with a wait, and gives the registers of a new one. */
struct registers *state_wait(struct arena *arena, struct program_state *state, int64_t fields);
/* The registers of the first stage, and of the last. */
struct registers *state_first(const struct program_state *state);
struct registers *state_last(const struct program_state *state);
