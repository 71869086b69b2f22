/* Numbered jobs on every core, with their results in order. */
#pragma once

#include "compiler/base/arena.h"

struct jobs {
    size_t count;
    /* Runs on any thread, so it changes nothing outside the arena that it is given. NULL is a
     * result that needs no `finish`. */
    void *(*work)(const void *context, struct arena *arena, size_t index);
    /* Runs on the calling thread, in the jobs' order. The result is freed afterwards. */
    void (*finish)(void *context, void *result);
    void *context;
};

/* A job that runs out of memory goes to the arena's handler, once those before it are finished. */
void run_jobs(struct arena *arena, const struct jobs *jobs);
