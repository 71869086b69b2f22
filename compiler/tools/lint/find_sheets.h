/* Which files the operands of `ccdtc check` and `ccdtc fmt` stand for. */
#pragma once

#include "compiler/driver/compile.h"

/* `error` for a directory in which no sheet was found. */
#define NO_SHEET_FOUND (-1)

struct search_failure {
    const char *path;
    int error; /* An `errno` value, or NO_SHEET_FOUND. */
};

struct found_sheets {
    LIST(const char *) sheets; /* Sorted bytewise, each file once. */
    LIST(struct search_failure) failures;
};

/* Takes each file as it is, and each directory's *.tdl files at any depth, except hidden ones and
 * linked directories. */
struct found_sheets find_files(struct arena *arena, struct strings operands);
/* The same, without the files that another of them includes. `limit` is the size of the largest
 * sheet. */
struct found_sheets find_sheets(struct arena *arena, struct strings operands, size_t limit,
                                const struct sheet_options *options);
