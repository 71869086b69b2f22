/* The AD9940's back end. */
#pragma once

#include "compiler/codegen/backend.h"

extern const struct backend ad9940_backend;
