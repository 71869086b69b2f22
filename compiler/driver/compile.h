/* The pipeline, from a sheet's text to verified programs. */
#pragma once

#include "compiler/codegen/backend.h"
#include "compiler/front/resolve/resolve.h"

/* The stages, in the order in which they run. */
enum compile_stage {
    STAGE_RESOLVE = 1, /* Parses the text, and works out its names and values: `sheet`. */
    STAGE_PLAN,        /* Finds the pulses and fields that give each shutter plan its exposure. */
    STAGE_CHECK,       /* Holds the timing against the rules. */
    STAGE_LOWER,       /* Turns the sheet into register values: `configuration`. */
    STAGE_OVERRIDE,    /* Applies the sheet's `registers` block to those values. */
    STAGE_LIFT,        /* Works out what the pins do after that block: `effective`. */
    STAGE_SERIALISE,   /* Orders the register writes into transfers: `programs`. */
    STAGE_REPLAY,      /* Reads the transfers as the chip would: `replayed`. */
    STAGE_VERIFY       /* Checks that the replayed registers do what the sheet says. */
};

/* How to compile a sheet. Zeroed options run every stage. */
struct sheet_options {
    const struct chip *chip;    /* NULL leaves it to the sheet. */
    struct strings definitions; /* Each is NAME=VALUE. */
    struct strings include_directories;
    const struct include_reader *include_reader; /* NULL reads the file system. */
    bool warnings_are_errors;
    rule_set silenced;
    enum compile_stage stop_after;
    /* For looking at timing that breaks a rule. The pipeline then stops early only if the text is
     * malformed or does not fit the chip's registers. */
    bool unchecked;
    const struct backend *backend; /* NULL, unless a test replaces the chip's back end. */
};

struct compilation {
    struct arena *arena;
    struct diagnostics *diagnostics; /* Its sources are every file that was read. */
    bool unreadable;                 /* A file could not be read, as opposed to being wrong. */
    /* Each is NULL if the pipeline stopped before it. */
    const struct sheet *sheet; /* As written. */
    const struct configuration *configuration;
    const struct sheet *effective;   /* What the pins do: `sheet`, after its `registers` block. */
    const struct programs *programs; /* Also NULL if they fail verification. */
    const struct configuration *replayed;
    const struct resolver *resolver; /* For inspect.h; NULL unless it began from text. */
};

struct compilation compile(struct arena *arena, const char *path, struct file_contents contents,
                           const struct sheet_options *options);

/* Enters the pipeline at STAGE_CHECK, with a sheet that is already resolved and planned. */
struct compilation compile_sheet(struct arena *arena, const struct sheet *sheet,
                                 const struct sheet_options *options);

/* The paths of the files that a sheet's `include` items name, under any condition. */
struct strings list_includes(struct arena *arena, const char *path, struct file_contents contents,
                             const struct sheet_options *options);
