/* "Did you mean": the nearest of some candidates to a word that is not known. */
#pragma once

#include <stddef.h>

struct suggestion {
    const char *word;
    size_t length;
    size_t distance;  /* A candidate must be nearer than this. */
    const char *best; /* NULL while no candidate is near enough. */
};

struct suggestion suggestion_for(const char *word);
void suggestion_consider(struct suggestion *suggestion, const char *candidate);
