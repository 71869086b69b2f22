/* A program's steps, as far as they have an effect. */
#pragma once

#include "compiler/codegen/compare/builds.h"

/* One program of a build. */
struct program_view {
    const struct build *build;
    const struct program_state *state;
    const struct program *program; /* NULL for the source of a self-check. */
    const bool *varies; /* For each field, whether some program leaves it other than `init` does. */
    bool is_triggered;
};

/* What a program does to one field. */
struct field_effect {
    uint32_t value; /* At the end. */
    bool written;
    bool changed; /* From its value after `init`. */
    bool lifted;  /* The lifted sheet has what the program wrote, in its own terms. */
};

struct field_effect effect_on(const struct program_view *view, const struct chip_field *field);

/* NULL if the steps come to the same, or else words such as "it no longer has delay 500". With
 * `in_outline`, only actions, resets and the writes that start and stop the chip count. */
const char *compare_steps(struct arena *arena, const struct program_view *older,
                          const struct program_view *newer, bool in_outline);
