/* A bus that keeps what it is sent, and a way to run a generated header in the test's process. */
#pragma once

#include "examples/firmware/reader/ccdt_image.h"
#include "tests/harness/harness.h"

#define EVERY_CHIP_SHEET "examples/sensor.tdl"
#define CALLBACK_ERROR 42

struct recorder {
    struct ccdt_bus bus;
    struct text steps; /* As `bits` has them, but with no comments, spaces in a frame, or counts. */
    bool lsb_first;    /* How its port sends a byte. */
    size_t calls;
    size_t failing_call; /* The call, counted from 1, that gives CALLBACK_ERROR; or 0. */
};

struct recorder *new_recorder(void);
/* Forgets what was sent. */
void rewind_recorder(struct recorder *recorder);
/* The text of a `bits` file in the recorder's notation, with its `program` lines. */
const char *plain_steps(const char *bits);
/* Appends steps in that notation to a program. */
void add_frames(struct program *program, const char *steps);

/* Compiles a C file of the scratch directory, loads it, and gives its symbol `exports`. */
const void *load_exports(const char *source);

/* A header's tables and functions. A setter that it lacks is NULL. */
struct loaded_header {
    int (*run)(const struct ccdt_bus *bus, const uint8_t *program);
    int (*set_gain)(const struct ccdt_bus *bus, int32_t hundredths);
    int (*set_exposure)(const struct ccdt_bus *bus, int mode, uint32_t microseconds);
    const uint8_t *const *programs; /* In the order of `programs`. */
};

/* Builds the header of the sheet that gave `programs`, compiles it, and loads it. */
struct loaded_header load_header(const struct programs *programs, const char *path,
                                 const char *options);
