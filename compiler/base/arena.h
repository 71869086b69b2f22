/* Memory that lives as long as one compilation, and the growing lists kept in it.
 *
 * Nothing is freed on its own, so no stage has to say who owns a string. Allocation does not
 * return failure: when the system has no memory left, it jumps to the arena's handler. */
#pragma once

#include <setjmp.h>
#include <stddef.h>

struct arena_block;

/* Where to go when memory runs out. Whoever starts the work calls `setjmp` on `jump`. */
struct memory_handler {
    jmp_buf jump;
    const char *input; /* The file that was being worked on, or NULL. */
};

/* Ready for use when zeroed, though it then has no handler and aborts if memory runs out. */
struct arena {
    struct memory_handler *handler;
    struct arena_block *blocks;
    char *next;
    size_t room;
    size_t size; /* Of all its blocks. */
};

/* An empty arena for temporary work, with the same handler as `arena`. */
struct arena arena_scratch(const struct arena *arena);
/* Tells the handler which file to name. The path must last as long as the handler. */
void arena_set_input(const struct arena *arena, const char *path);

/* Zeroed memory for `count` objects, aligned for any type that the compiler uses. */
void *arena_allocate(struct arena *arena, size_t count, size_t size)
    __attribute__((returns_nonnull));
/* Gives the arena a large block at once. A build is so short that taking its memory a page
 * at a time would be a tenth of its cost. */
void arena_start_large(struct arena *arena);
void *arena_copy(struct arena *arena, const void *bytes, size_t size)
    __attribute__((returns_nonnull));
/* The first `length` bytes of `text`, terminated. */
char *arena_string(struct arena *arena, const char *text, size_t length)
    __attribute__((returns_nonnull));
void arena_release(struct arena *arena);
/* Empties it, but keeps memory at hand for another piece of work of the same size. */
void arena_clear(struct arena *arena);

#define NEW(arena, type) ((type *)arena_allocate(arena, 1, sizeof(type)))
#define NEW_ARRAY(arena, type, count) ((type *)arena_allocate(arena, count, sizeof(type)))
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* A growing array, empty when zeroed. Its items move when it grows. */
// NOLINTBEGIN(bugprone-macro-parentheses): a type cannot stand in parentheses.
#define LIST(type)                                                                                 \
    struct {                                                                                       \
        type *items;                                                                               \
        size_t count;                                                                              \
        size_t capacity;                                                                           \
    }
// NOLINTEND(bugprone-macro-parentheses)

/* Appends a value, which must not itself read the list's count. */
#define LIST_PUSH(arena, list, ...)                                                                \
    ((list).items =                                                                                \
         list_reserve(arena, (list).items, (list).count, &(list).capacity, sizeof *(list).items),  \
     (list).items[(list).count] = (__VA_ARGS__), (void)(list).count++)

void *list_grow(struct arena *arena, void *items, size_t count, size_t *capacity, size_t size)
    __attribute__((returns_nonnull));

/* `items`, moved if need be to where one more fits. */
__attribute__((returns_nonnull)) static inline void *
list_reserve(struct arena *arena, void *items, size_t count, size_t *capacity, size_t size) {
    return items && count < *capacity ? items : list_grow(arena, items, count, capacity, size);
}
