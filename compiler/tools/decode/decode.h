/* The pipeline run backwards: a recording is replayed into registers, which are lifted into a
 * sheet. */
#pragma once

#include "compiler/codegen/backend.h"
#include "compiler/formats/recording.h"

/* What the user says of a recording. None of it may contradict the file. */
struct decode_options {
    const struct chip *chip;     /* Or NULL. */
    struct rational pixel_clock; /* Or invalid. */
    /* A sheet of the same camera, which fills in what neither the file nor the user says. Or
     * NULL. */
    const struct sheet *reference;
    bool reference_is_decoded; /* It then has no more than a guess at an incoming HD and VD. */
};

struct decoding {
    struct diagnostics *diagnostics;
    const struct programs *programs; /* NULL for a table. */
    const struct configuration *configuration;
    struct lift_context context;
    const struct sheet *sheet; /* NULL if there were errors. */
    const char *tally;  /* "read 2 writes, and passed over 1 line"; NULL for a build's file. */
    bool from_build;    /* ccdtc made the file, so a sheet exists that gives every bit of it. */
    bool clock_known;   /* If not, the sheet has a placeholder for it. */
    bool is_as_written; /* Debug information has given what no register holds. */
    LIST(const char *)
    caveats; /* What had to be assumed, for the printed sheet's opening comment. */
};

/* Whether anything says which chip the recording is for. */
bool knows_chip(const struct recording *recording, const struct decode_options *options);

/* The timing is not checked: one that breaks a rule decodes like any other. */
struct decoding decode(const struct input *input, struct recording *recording,
                       const struct decode_options *options);
/* The same for programs that have just been built, as if they were read from their file. */
struct decoding decode_build(struct arena *arena, const struct programs *programs);
/* Decodes a file that has debug information again, to the sheet as it was written, with any
 * `registers` block. It reports nothing, and has no sheet if the information is faulty. */
struct decoding decode_as_written(const struct decoding *file);
