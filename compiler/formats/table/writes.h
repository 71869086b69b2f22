/* What the readers of tables and of source code share: they follow #if, notice an end marker, and
 * count the lines that hold no write. */
#pragma once

#include "compiler/formats/reader.h"

enum { MAX_CONDITIONALS = 64 };

/* One #if that is open. Only `0` and `1` are known conditions. */
struct conditional {
    struct substring directive; /* Of its current branch. */
    bool dead;                  /* This branch, or one around it, is never compiled. */
    bool taken;                 /* One of its branches so far is always compiled. */
    bool unknown;               /* One of them may or may not be. */
};

/* Start one as `struct write_list writes = {.reader = reader};`. */
struct write_list {
    struct input_reader *reader;
    struct conditional conditionals[MAX_CONDITIONALS];
    size_t depth;
    bool has_sections; /* Nothing shows that all the rows are sent, as an array or a function would.
                        */
    bool parts_rows;   /* Each row is a section of its own. */
    size_t count;
    struct table_row last;   /* Held back, since it may be an end marker. */
    bool repeats;            /* It is the same as the write before it. */
    struct substring branch; /* The unknown branch that holds the first write, if one does. */
    const char *counted_to;  /* The end of the last write. */
    size_t lines;            /* Those that hold a write, or part of one. */
};

/* The word after a line's '#', and what follows that word. */
struct substring directive_name(struct substring line, struct substring *rest);
/* Whether a line that begins with '#' includes a file, and is no comment that begins alike. */
bool is_include(struct substring line);
/* False unless the line is #if, #else or one of their kind. */
bool take_conditional(struct write_list *writes, struct substring line);
bool in_dead_code(const struct write_list *writes);

void add_write(struct write_list *writes, uint32_t address, uint32_t value, struct substring text);
/* Completes the recording. `may_end_with_marker` is for a list that a loop would send. */
void finish_writes(struct write_list *writes, bool may_end_with_marker);
