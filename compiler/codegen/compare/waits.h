/* The delays, actions and resets of two programs, apart from their writes. */
#pragma once

#include "compiler/front/resolve/resolve.h"
#include "compiler/model/program.h"

/* Words for each that differs, such as "it has delay 7, where it had delay 500". */
struct strings compare_waits(struct arena *arena, const struct programs *old_programs,
                             const struct program *older, const struct programs *new_programs,
                             const struct program *newer);
