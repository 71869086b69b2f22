/* From a sheet's text to its meaning: includes are read, conditions decided, names looked up,
 * arithmetic done, and each value converted to its property's type. */
#pragma once

#include "compiler/base/diagnostic.h"
#include "compiler/model/sheet/sheet.h"

/* A sheet and its includes, together. */
#define MAX_SHEET_BYTES ((size_t)16 << 20)

/* One option's arguments, in the order given. */
struct strings {
    const char *const *items;
    size_t count;
};

struct resolve_request {
    const char *path;
    struct file_contents contents;
    const struct chip *chip;    /* NULL leaves it to the sheet. */
    struct strings definitions; /* Each is NAME=VALUE. */
    struct strings include_directories;
};

struct resolution {
    struct sheet *sheet; /* NULL if too much is wrong for any check to make sense. */
    bool unreadable;     /* An include is there, but could not be read. */
};

struct resolution resolve(struct arena *arena, const struct resolve_request *request,
                          struct diagnostics *diagnostics);

/* The paths of the files that a sheet's own `include` items name, under any condition. */
struct strings included_paths(struct arena *arena, const struct resolve_request *request);

/* The names that a `chip` item takes, as a message lists them. */
const char *list_builtin_chips(struct arena *arena);
