/* An arena is a chain of zeroed blocks, each handed out from front to back.
 *
 * A small arena takes its blocks from malloc, so scratch work costs no system call. A large one
 * asks the system for huge pages, each of which is one page fault in place of hundreds. */
#define _DEFAULT_SOURCE // NOLINT(bugprone-reserved-identifier): glibc's switch for mmap's flags.

#include "compiler/base/arena.h"

#include <stdalign.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

/* Under AddressSanitizer each object has a block to itself, so that an overrun is seen. */
#ifdef __SANITIZE_ADDRESS__
#define SANITIZED true
#else
#define SANITIZED false
#endif

#define SMALL_BLOCK ((size_t)16 << 10)
#define LARGE_BLOCK ((size_t)8 << 20)
#define SMALL_ARENA ((size_t)1 << 20) /* Up to this size, an arena takes small blocks. */

struct arena_block {
    struct arena_block *next;
    size_t size;
    int64_t bytes[];
};

struct arena arena_scratch(const struct arena *arena) {
    return (struct arena){.handler = arena->handler};
}

void arena_set_input(const struct arena *arena, const char *path) {
    if (arena->handler) {
        arena->handler->input = path;
    }
}

static _Noreturn void out_of_memory(const struct arena *arena) {
    if (arena->handler) {
        longjmp(arena->handler->jump, 1);
    }
    abort();
}

static struct arena_block *map_block(size_t size) {
    void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED) { // NOLINT(performance-no-int-to-ptr): the macro is the system's.
        return NULL;
    }
    (void)madvise(memory, size, MADV_HUGEPAGE);
    return memory;
}

static bool is_mapped(size_t size) {
    return !SANITIZED && size >= LARGE_BLOCK;
}

/* `size` includes the block's own header. */
static void *add_block(struct arena *arena, size_t size) {
    struct arena_block *block = is_mapped(size) ? map_block(size) : calloc(1, size);
    if (!block) {
        out_of_memory(arena);
    }
    *block = (struct arena_block){arena->blocks, size};
    arena->blocks = block;
    arena->size += size;
    return block->bytes;
}

static void start_block(struct arena *arena, size_t size) {
    arena->next = add_block(arena, size);
    arena->room = size - sizeof(struct arena_block);
}

void arena_start_large(struct arena *arena) {
    if (!SANITIZED) {
        start_block(arena, LARGE_BLOCK);
    }
}

void *arena_allocate(struct arena *arena, size_t count, size_t size) {
    size_t total = 0;
    if (__builtin_mul_overflow(count, size, &total) || total > SIZE_MAX / 2) {
        out_of_memory(arena);
    }
    const size_t padded = (total + alignof(int64_t) - 1) / alignof(int64_t) * alignof(int64_t);
    if (padded >= arena->room) {
        const size_t block_size = arena->size < SMALL_ARENA ? SMALL_BLOCK : LARGE_BLOCK;
        if (SANITIZED || padded > block_size / 4) {
            return add_block(arena, sizeof(struct arena_block) + total);
        }
        start_block(arena, block_size);
    }
    void *object = arena->next;
    arena->next += padded;
    arena->room -= padded;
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
        if (is_mapped(block->size)) {
            munmap(block, block->size);
        } else {
            free(block);
        }
    }
    *arena = arena_scratch(arena);
}

void arena_clear(struct arena *arena) {
    const size_t size = arena->size;
    if (arena->next && !arena->blocks->next) {
        const size_t used = (size_t)(arena->next - (char *)arena->blocks->bytes);
        arena->next = memset(arena->blocks->bytes, 0, used);
        arena->room += used;
        return;
    }
    arena_release(arena);
    if (!SANITIZED && size > 0 && size <= SMALL_ARENA) {
        start_block(arena, size + SMALL_BLOCK);
    }
}

void *list_grow(struct arena *arena, void *items, size_t count, size_t *capacity, size_t size) {
    /* A list that was the last thing to be allocated can grow where it is. */
    const size_t length = count * size;
    if (count > 0 && (char *)items + length == arena->next && length % alignof(int64_t) == 0 &&
        length < arena->room) {
        arena->next += length;
        arena->room -= length;
        *capacity = 2 * count;
        return items;
    }
    *capacity = count < 2 ? 4 : 2 * count;
    void *moved = arena_allocate(arena, *capacity, size);
    return count > 0 ? memcpy(moved, items, length) : moved;
}
