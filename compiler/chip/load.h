/* Reads a chip's YAML description, and checks it. */
#pragma once

#include "compiler/chip/chip.h"
#include "compiler/diagnostic/diagnostic.h"

/* NULL if the description is faulty, which is then reported with its line. `known` (ending with
 * NULL) are the chips whose back ends exist: the description must name the family of one, and
 * have every field and limit that such a chip has. Without `known`, neither is asked. */
const struct chip *chip_load(struct arena *arena, const struct source *source,
                             const struct chip *const *known, struct diagnostics *diagnostics);
