/* Regions whose pattern runs on across the ends of lines. */
#pragma once

#include "compiler/model/timeline/shape.h"

/* For a region that has lines. */
const struct sweep *unfold_sweep(struct unfolding *unfolding, const struct field *field,
                                 size_t region);
