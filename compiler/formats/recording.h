/* A recording is what a file says was sent to a chip: programs, or the rows of a register table. */
#pragma once

#include "compiler/codegen/replay.h"

#define MAX_RECORDING_BYTES ((size_t)256 << 20)
enum { MAX_RECORDED_STEPS = 1000000 };

/* The formats that say most about their chip, clock and board come first. */
enum input_format {
    INPUT_SHEET,
    INPUT_BITS,
    INPUT_IMAGE,
    INPUT_HEX,
    INPUT_CAPTURE,
    INPUT_SPI_EXPORT,
    INPUT_ARRAY, /* Or any other source code. */
    INPUT_TABLE,
    INPUT_HEADER, /* The C header of a build. */
    INPUT_UNKNOWN
};

enum capture_wire { CAPTURE_LOAD, CAPTURE_CLOCK, CAPTURE_DATA, CAPTURE_WIRES };

/* A file, with the format that its content shows. */
struct input {
    enum input_format format;
    struct file_contents contents;
    const struct source *source;     /* Its text; NULL for an image. */
    struct diagnostics *diagnostics; /* The messages about this file. */
};

/* What the user has chosen. Any of them may be NULL. */
struct reader_options {
    const char *wires[CAPTURE_WIRES];
    const char *columns[2]; /* The title or number of a table's address and value columns. */
};

struct recording {
    const char *chip; /* NULL where the file does not say. */
    struct span chip_span;
    struct rational pixel_clock; /* Invalid where the file does not say. */
    struct span clock_span;
    /* One of these is empty. A capture is one program, `init`. */
    struct programs programs;
    struct table_rows rows;
    size_t lines_passed_over; /* Of a table or an export: not blank, but without a write. */
};

struct input identify_input(struct arena *arena, const char *path, struct file_contents contents);

/* NULL if the file is faulty, which is then reported. */
struct recording *read_recording(const struct input *input, const struct reader_options *options);
