/* What a build's bits would do if the datasheet were read in another way. Each function takes a
 * compilation that has its programs. */
#pragma once

#include "compiler/driver/compile.h"
#include "compiler/model/chip/assumptions.h"

/* The timing of a chip that is sent the build's programs. `chip` is the sheet's own, with some
 * readings turned over. NULL if it would not take them, or would make no timing of them. */
const struct sheet *timing_on(struct arena *arena, const struct compilation *compilation,
                              const struct chip *chip);

/* An assumed reading that the build depends on. */
struct reliance {
    const struct assumption *assumption;
    struct span cause; /* Points nowhere if every sheet does, or no one place is the cause. */
};

struct reliances {
    LIST(struct reliance) list; /* The most harmful first. */
};

struct reliances find_reliances(const struct compilation *compilation);
