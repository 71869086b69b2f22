/* Whole files in and out. Every function gives 0, or the `errno` value of what went wrong. */
#pragma once

#include "compiler/base/arena.h"

#include <errno.h>
#include <stdbool.h>
#include <stdint.h>

/* What reading gives for a file past its limit, and for one that is not a plain file. */
#define FILE_TOO_LARGE EFBIG
#define FILE_ENDLESS ESPIPE

/* The same for every path that leads to one file. */
struct file_identity {
    uint64_t device;
    uint64_t inode;
};

struct file_contents {
    const char *bytes; /* Followed by a zero. */
    size_t length;
    struct file_identity identity;
};

/* Reads at most `limit` bytes; "-" is standard input. */
int file_read(struct arena *arena, const char *path, size_t limit, struct file_contents *contents);
/* As file_read, but a device or a pipe is refused before it can make us wait. */
int file_read_plain(struct arena *arena, const char *path, size_t limit,
                    struct file_contents *contents);
int file_identify(const char *path, struct file_identity *identity);
bool same_file(struct file_identity left, struct file_identity right);

/* Replaces a file whole or not at all. "-" is standard output; a device is written directly. */
int file_replace(struct arena *arena, const char *path, const void *bytes, size_t length);

/* What follows the last slash. */
const char *path_name(const char *path);
/* The name's last point and what follows it, or "". */
const char *path_extension(const char *path);
/* The name without its extension. */
const char *path_stem(struct arena *arena, const char *path);
/* `name`, as seen from the directory that holds `path`. */
const char *path_beside(struct arena *arena, const char *path, const char *name);
