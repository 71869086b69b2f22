/* The syntax of a value change dump (IEEE 1364, section 18), at 1 ns. Every wire has one bit,
 * since sigrok stops reading at a wider one. */
#pragma once

#include "compiler/base/text.h"

struct dump {
    struct text *out;
    int64_t stamped; /* The time of the last stamp, or -1. */
};

/* Wires are numbered by their place in `names`; one without a name is left out. */
struct dump dump_begin(struct text *out, const char *scope, const char *const *names, size_t count);
/* Times must not fall. */
void dump_stamp(struct dump *dump, int64_t nanoseconds);
void dump_level(struct dump *dump, size_t wire, bool level);
/* Only before `dump_begin`: sigrok stops reading at a comment among the changes. */
void dump_comment(struct text *out, const char *comment);
