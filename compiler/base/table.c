/* Open addressing with linear probing, never more than half full. */
#include "compiler/base/table.h"

#include "compiler/base/text.h"

struct table_entry {
    const char *key;
    void *value;
    uint32_t hash;
};

/* FNV-1a. */
uint32_t hash_string(const char *string) {
    uint32_t hash = 2166136261U;
    for (; *string; string++) {
        hash = (hash ^ (unsigned char)*string) * 16777619U;
    }
    return hash;
}

/* The key's entry, or the empty one where it belongs. */
static struct table_entry *probe(const struct table *table, const char *key, uint32_t hash) {
    for (size_t index = hash ^ (hash >> 15);; index++) {
        struct table_entry *entry = &table->entries[index & (table->capacity - 1)];
        if (!entry->key || (entry->hash == hash && same_string(entry->key, key))) {
            return entry;
        }
    }
}

static void grow(struct table *table) {
    const struct table old = *table;
    table->capacity = old.capacity > 0 ? 2 * old.capacity : 16;
    table->entries = NEW_ARRAY(table->arena, struct table_entry, table->capacity);
    for (size_t index = 0; index < old.capacity; index++) {
        if (old.entries[index].key) {
            *probe(table, old.entries[index].key, old.entries[index].hash) = old.entries[index];
        }
    }
}

void *table_find(const struct table *table, const char *key) {
    return table->count > 0 ? probe(table, key, hash_string(key))->value : NULL;
}

void **table_slot(struct table *table, const char *key) {
    if (2 * table->count >= table->capacity) {
        grow(table);
    }
    const uint32_t hash = hash_string(key);
    struct table_entry *entry = probe(table, key, hash);
    if (!entry->key) {
        *entry = (struct table_entry){.key = key, .hash = hash};
        table->count++;
    }
    return &entry->value;
}
