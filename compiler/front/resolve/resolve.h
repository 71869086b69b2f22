/* From a sheet's text to its meaning: includes are read, conditions decided, names looked up,
 * arithmetic done, and each value converted to its property's type. */
#pragma once

#include "compiler/base/diagnostic.h"
#include "compiler/model/sheet/sheet.h"

/* A sheet and its includes, together. */
#define MAX_SHEET_BYTES ((size_t)16 << 20)
enum { MAX_SHEET_MODES = 1000 }; /* And as many shutter plans. */

/* One option's arguments, in the order given. */
struct strings {
    const char *const *items;
    size_t count;
};

/* Where included files come from. An editor uses this to supply text that is not saved yet. Each
 * function returns 0 or an `errno` value. */
struct include_reader {
    /* ENOENT sends the search on to the next directory. Every path to one file must give the same
     * identity, whose inode is not 0, so that the file is included only once. */
    int (*identify)(void *context, const char *path, struct file_identity *identity);
    /* Returns FILE_TOO_LARGE for a file of more than `limit` bytes. */
    int (*read)(void *context, struct arena *arena, const char *path, size_t limit,
                struct file_contents *contents);
    void *context;
};

struct resolve_request {
    const char *path;
    struct file_contents contents;
    const struct chip *chip;    /* NULL leaves it to the sheet. */
    struct strings definitions; /* Each is NAME=VALUE. */
    struct strings include_directories;
    const struct include_reader *include_reader; /* NULL reads the file system. */
};

struct resolution {
    const struct sheet *sheet;       /* NULL if too much is wrong for any check to make sense. */
    bool unreadable;                 /* An include is there, but could not be read. */
    const struct resolver *resolver; /* For inspect.h. */
};

struct resolution resolve(struct arena *arena, const struct resolve_request *request,
                          struct diagnostics *diagnostics);

/* Whether the span lies in a block that has an error, where a default stands for what was meant. */
bool is_in_faulty_block(const struct resolver *resolver, struct span span);
/* Whether such a block is one of those that make up the modes, such as a line or a gate. */
bool has_faulty_timing(const struct resolver *resolver);

/* The paths of the files that a sheet's own `include` items name, under any condition. */
struct strings included_paths(struct arena *arena, const struct resolve_request *request);

/* The names that a `chip` item takes, as a message lists them. */
const char *list_builtin_chips(struct arena *arena);
