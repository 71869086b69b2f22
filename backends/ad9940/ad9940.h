/* The AD9940: what the parts of its back end share. */
#pragma once

#include "compiler/codegen/backend.h"

extern const struct backend ad9940_backend;

void ad9940_lower(const struct lowering *lowering);
void ad9940_lift(const struct lifting *lifting);
