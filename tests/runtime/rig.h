/* A camera as firmware has it: the calls of runtime/, under the sanitizers, with the tables of a
 * generated header. Its bus leads to a recorder or to the chip's model. */
#pragma once

#include "runtime/take.h"
#include "tests/harness/bench.h"
#include "tests/runtime/recorder.h"

struct rig {
    const char *text;
    const char *chip;
    struct compilation compilation;
    const struct ccdt_timing *timing;
    struct ccdt_camera camera;
    struct recorder *recorder;
    struct model *model; /* NULL until `connect_model`. */
};

/* Started, on the recorder. `chip` may be NULL, to leave it to the sheet. */
struct rig *new_rig(const char *text, const char *chip);
/* Starts it again, on a new model. */
void connect_model(struct rig *rig);
/* Sends one of a build's programs to a new model, after `init`. NULL sends no other. */
struct model *model_after(const struct compilation *compilation, const char *program);

/* The rig's sheet as it would be with so many more lines in each field of a mode. */
const struct sheet *longer_sheet(const struct rig *rig, size_t mode, int64_t lines);
/* Compiles a sheet with one more plan, named "asked": a copy of `plan` with that exposure. */
struct compilation compile_with_plan(struct arena *arena, const struct sheet *sheet,
                                     struct shutter plan, int64_t microseconds,
                                     enum compile_stage stop_after);
/* That plan, or NULL if the compiler refused it. */
const struct shutter *asked_plan_of(const struct compilation *compilation);
/* Its exposure, as measured on its timeline. */
int64_t microseconds_of_plan(const struct compilation *compilation);
/* To the nearest. */
int64_t microseconds_in(const struct sheet *sheet, int64_t pixels);

/* How many random cameras a test tries: SIMULATION_SEEDS, if that is set. */
uint64_t seed_count(uint64_t usual);
