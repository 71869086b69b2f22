/* The pipeline, from a sheet's text to programs that have proved themselves. */
#pragma once

#include "compiler/codegen/backend.h"
#include "compiler/front/resolve/resolve.h"

/* What the command line says of how to read a sheet. */
struct sheet_options {
    const struct chip *chip;    /* NULL leaves it to the sheet. */
    struct strings definitions; /* Each is NAME=VALUE. */
    struct strings include_directories;
    bool warnings_are_errors;
    rule_set silenced;
    const struct backend *backend; /* NULL, but for a test that wants another than the chip's. */
};

struct compilation {
    struct arena *arena;
    struct diagnostics *diagnostics; /* Its sources are every file that was read. */
    bool unreadable;                 /* A file could not be read, as opposed to being wrong. */
    /* Each is NULL if errors stopped the pipeline before it. */
    const struct sheet *sheet; /* As written. */
    const struct configuration *configuration;
    const struct sheet *effective; /* What the pins do: `sheet`, after its `registers` block. */
    const struct programs *programs;
};

struct compilation compile(struct arena *arena, const char *path, struct file_contents contents,
                           const struct sheet_options *options);

/* The same without the checks, as far as the registers, for looking at timing that breaks a rule.
 * There is an `effective` sheet only if the text is well formed and fits the chip. */
struct compilation compile_unchecked(struct arena *arena, const char *path,
                                     struct file_contents contents,
                                     const struct sheet_options *options);

/* The paths of the files that a sheet's `include` items name, under any condition. */
struct strings list_includes(struct arena *arena, const char *path, struct file_contents contents,
                             const struct sheet_options *options);
