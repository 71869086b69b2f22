/* What a file says was sent to a chip, in any of the forms in which people keep it. */
#pragma once

#include "compiler/codegen/replay.h"

#define MAX_RECORDING_BYTES ((size_t)256 << 20)

/* Those that say most of their chip, clock and board come first. */
enum input_form {
    FORM_SHEET,
    FORM_BITS,
    FORM_IMAGE,
    FORM_HEX,
    FORM_CAPTURE,
    FORM_ARRAY,
    FORM_TABLE,
    FORM_HEADER, /* The C header of a build. */
    FORM_UNKNOWN
};

enum wire { WIRE_LOAD, WIRE_CLOCK, WIRE_DATA, WIRE_COUNT };

/* A file, known by its content. */
struct input {
    enum input_form form;
    struct file_contents contents;
    const struct source *source;     /* Its text; NULL for an image. */
    struct diagnostics *diagnostics; /* Its own. */
};

struct recording {
    const char *chip; /* NULL where the file does not say. */
    struct span chip_span;
    struct rational pixel_clock; /* Invalid where the file does not say. */
    struct span clock_span;
    /* One of these is empty. A capture is one program, `init`. */
    struct programs programs;
    LIST(struct table_row) rows;
};

struct input identify_input(struct arena *arena, const char *path, struct file_contents contents);

/* NULL if the file is faulty, which is then reported. `wires` holds the names of a capture's
 * wires, or NULLs for the usual ones. */
struct recording *read_recording(const struct input *input, const char *const wires[WIRE_COUNT]);
