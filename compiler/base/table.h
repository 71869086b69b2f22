/* A hash table from strings to pointers. It keeps the key's pointer, not a copy. */
#pragma once

#include "compiler/base/arena.h"

#include <stdint.h>

struct table_entry;

/* Start one as `struct table table = {.arena = arena};`. */
struct table {
    struct arena *arena;
    struct table_entry *entries;
    size_t count;
    size_t capacity;
};

/* The value under `key`, or NULL. */
void *table_find(const struct table *table, const char *key);
/* Where the value under `key` is kept, NULL there for a new key. Valid until the next call. */
void **table_slot(struct table *table, const char *key);
uint32_t hash_string(const char *string);
