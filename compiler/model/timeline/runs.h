/* Cuts a field into runs of equal lines. */
#pragma once

#include "compiler/model/timeline/shape.h"

/* Fills in the runs of a timeline whose `field` is set. The marks are sorted. */
void unfold_runs(struct unfolding *unfolding, struct field_timeline *timeline,
                 const struct marks *marks);
