/* The properties that a chip's description ties to a field, lowered and lifted with no help from
 * the back end. */
#pragma once

#include "compiler/codegen/backend.h"

void lower_mapped_properties(const struct lowering *lowering);
/* A code that stands for no word, or lies off its scale, leaves its property not given. */
void lift_mapped_properties(const struct lifting *lifting);
