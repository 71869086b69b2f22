/* Reads a chip's YAML description, and checks it. Both functions give NULL if it is faulty, which
 * is then reported with its line. Lists of chips end with NULL. */
#pragma once

#include "compiler/base/diagnostic.h"
#include "compiler/model/chip/chip.h"

/* A user's description. `known` are the chips whose back ends exist: it may derive from one, must
 * name the family of one, and must keep within what that chip's back end can compile. */
const struct chip *chip_load(struct arena *arena, const struct source *source,
                             const struct chip *const *known, struct diagnostics *diagnostics);

/* A description that comes with a back end of its own. It may derive from one of `bases`. */
struct chip *chip_load_builtin(struct arena *arena, const struct source *source,
                               const struct chip *const *bases, struct diagnostics *diagnostics);
