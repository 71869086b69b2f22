/* What the tests of `compare_builds` share. */
#pragma once

#include "compiler/codegen/compare/builds.h"
#include "tests/harness/bench.h"

/* Replays and lifts programs, as `diff` does a file. It has no sheet if they are refused. */
struct build build_from(struct arena *arena, const struct programs *programs,
                        const struct sheet *reference);
/* A copy whose steps can be changed. */
struct programs *copy_programs(const struct programs *programs);
/* Gives a field another value in one transfer. False if the transfer does not carry all of it. */
bool patch_field(const struct chip *chip, struct step *transfer, const struct chip_field *field,
                 uint32_t value);
