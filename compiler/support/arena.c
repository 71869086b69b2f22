/* An arena is a chain of zeroed blocks, each handed out from front to back. */
#include "compiler/support/arena.h"

#include <stdalign.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef __SANITIZE_ADDRESS__
/* A block for each object, so that the sanitizer sees an overrun. */
#define BLOCK_SIZE ((size_t)4)
#else
#define BLOCK_SIZE ((size_t)32 << 10)
#endif

struct arena_block {
    struct arena_block *next;
    int64_t bytes[];
};

static _Noreturn void out_of_memory(void) {
    (void)fputs("ccdtc: error: out of memory\n", stderr);
    exit(2);
}

static void *add_block(struct arena *arena, size_t size) {
    struct arena_block *block = calloc(1, sizeof *block + size);
    if (!block) {
        out_of_memory();
    }
    block->next = arena->blocks;
    arena->blocks = block;
    return block->bytes;
}

void *arena_allocate(struct arena *arena, size_t count, size_t size) {
    size_t total = 0;
    if (__builtin_mul_overflow(count, size, &total) || total > SIZE_MAX / 2) {
        out_of_memory();
    }
    if (total >= BLOCK_SIZE / 4) {
        return add_block(arena, total);
    }
    total = (total + alignof(int64_t) - 1) / alignof(int64_t) * alignof(int64_t);
    if (!arena->next || total > arena->room) {
        arena->next = add_block(arena, BLOCK_SIZE);
        arena->room = BLOCK_SIZE;
    }
    void *object = arena->next;
    arena->next += total;
    arena->room -= total;
    return object;
}

void *arena_copy(struct arena *arena, const void *bytes, size_t size) {
    void *copy = arena_allocate(arena, size, 1);
    return size > 0 ? memcpy(copy, bytes, size) : copy;
}

char *arena_string(struct arena *arena, const char *text, size_t length) {
    char *copy = arena_allocate(arena, length + 1, 1);
    return length > 0 ? memcpy(copy, text, length) : copy;
}

void arena_release(struct arena *arena) {
    while (arena->blocks) {
        struct arena_block *block = arena->blocks;
        arena->blocks = block->next;
        free(block);
    }
    *arena = (struct arena){0};
}

void *list_reserve(struct arena *arena, void *items, size_t count, size_t *capacity, size_t size) {
    if (count < *capacity) {
        return items;
    }
    *capacity = count < 2 ? 4 : 2 * count;
    void *moved = arena_allocate(arena, *capacity, size);
    return count > 0 ? memcpy(moved, items, count * size) : moved;
}
