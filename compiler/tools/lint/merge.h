/* Removes repeated messages from a run of `ccdtc check`. Several chips may find the same fault in
 * a sheet, and several sheets the same fault in a file that they include. */
#pragma once

#include "compiler/driver/compile.h"

/* Start one as `struct message_totals totals = {.seen = {.arena = arena}};`. */
struct message_totals {
    struct table seen;
    size_t errors;
    size_t warnings;
};

/* Takes one sheet's compilations, one for each chip; `chips` is read only if there are several.
 * Drops the messages that the run has had already, and counts the rest. A message that only some
 * of the chips gave gets a note that names them. */
void merge_messages(struct message_totals *totals, const struct compilation *compilations,
                    const struct chip *const *chips, size_t count);
