/* What the resolver worked out, in words, for an editor to show. Much of it is known even if the
 * sheet has errors. */
#pragma once

#include "compiler/front/resolve/resolve.h"

/* NULL if the resolver did not get as far as choosing one. */
const struct chip *inspect_chip(const struct resolver *resolver);
/* The value of the constant or property whose name is written at `name`, or the duration of that
 * block. NULL if it has none, as in a branch that was not taken. */
const char *inspect_value(struct arena *arena, const struct resolver *resolver, struct span name);
/* "100.24 px (3.5 µs)": any kind of time is given in pixels or steps, and in seconds. */
const char *inspect_quantity(struct arena *arena, const struct resolver *resolver,
                             struct quantity quantity);
