/* A chip's numbered slots, and the messages for a sheet that needs more of them, or more
 * distinct values, than the registers hold. */
#pragma once

#include "compiler/codegen/backend.h"

/* The caller fills in `lowering`, `limit`, `name` and `help`, and leaves the rest zero. */
struct slots {
    const struct lowering *lowering;
    const char *limit; /* The chip's limit that counts them: "patterns". */
    const char *name;  /* As messages and reports say it, in the plural: "V patterns". */
    const char *help;  /* How to need fewer, or NULL. */
    size_t used;       /* Also counts those that did not fit. */
    struct span first_refused;
    const char *refused_kind;
    const char *refused_name;
};

/* Takes the next slot for a block such as pattern 'shift'. False if there is none left. */
bool slots_take(struct slots *slots, const char *kind, const struct heading *heading, size_t *slot);
/* Records the use for reports. If the slots ran out, reports that once, at the first block that
 * got none, with the number needed and the chips that have as many; it then gives false. */
bool slots_finish(struct slots *slots);
/* For slots that a back end counts by itself. */
void record_slots(const struct lowering *lowering, const char *name, int64_t used,
                  int64_t available);

/* Reports as unsupported that two values differ which the chip holds in one place:
 * "the X has one WHAT, but this differs from the one for OTHER". The note points to `other_span`.
 * Gives the message, for a note on the chips that can. */
struct diagnostic *refuse_difference(const struct lowering *lowering, struct span span,
                                     struct span other_span, const char *what, const char *other);
