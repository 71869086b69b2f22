/* Stand-ins for the free parts of shutter plans: see stand_ins.h. */
#pragma once

#include "compiler/codegen/backend.h"

/* Lifting passes a register's span on to the value that it makes of it. With these for spans, a
 * value shows which field it came from. */
static inline struct span span_of_field(const struct chip *chip, const struct chip_field *field) {
    return (struct span){(uint32_t)(field - chip->fields) + 1, 1};
}

static inline const struct chip_field *field_of_span(const struct chip *chip, struct span span) {
    return span.start > 0 && span.start <= chip->field_count ? &chip->fields[span.start - 1] : NULL;
}

/* The register field that takes one of a plan's operands. NULL if there is none, or it is pinned.
 */
const struct chip_field *free_operand_field(const struct configuration *file,
                                            enum ccdt_operand operand);

/* A copy of a sheet that was lifted with such spans, in which the planner can arrive at each plan's
 * schedule. A plan for which no free value does that stays as it is. */
const struct sheet *fit_plans(struct arena *arena, const struct configuration *file,
                              const struct sheet *lifted);
