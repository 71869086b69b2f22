/* The text that a compilation has read, and spans that point into it.
 *
 * All files lie end to end on one line of offsets, so a span is two small numbers that every
 * value can afford to carry. The text stays in memory, for carets. */
#pragma once

#include "compiler/base/file.h"

/* Offset 0 is in no file, so a zeroed span points nowhere. */
struct span {
    uint32_t start;
    uint32_t length;
};

#define NO_SPAN ((struct span){0, 0})

struct source {
    const char *path; /* As messages show it. */
    const char *text; /* UTF-8 with "\n" line ends, terminated. */
    uint32_t length;
    uint32_t base;                 /* The offset of its first byte. */
    struct file_identity identity; /* Zero for text that came from no file. */
    const uint32_t *block_lines;   /* Filled by the first look-up. */
};

/* Start one as `struct sources sources = {.arena = arena};`. */
struct sources {
    struct arena *arena;
    LIST(struct source *) files;
};

/* Lines and columns count from 1, columns in characters. */
struct location {
    const struct source *source; /* NULL for a span that points nowhere. */
    uint32_t line;
    uint32_t column;
    uint32_t line_start; /* Within the source's text. */
};

/* Adds a file's contents, in whichever encoding they were saved. */
const struct source *sources_add(struct sources *sources, const char *path,
                                 struct file_contents contents);
const struct source *sources_add_text(struct sources *sources, const char *path, const char *text);
/* The file that holds an offset, or NULL. */
struct source *sources_find(const struct sources *sources, uint32_t offset);
struct location sources_locate(const struct sources *sources, uint32_t offset);
/* What a span covers, terminated. */
const char *sources_quote(const struct sources *sources, struct span span);

/* The span of `length` bytes at `offset` within a source's text. */
static inline struct span source_span(const struct source *source, size_t offset, size_t length) {
    return (struct span){source->base + (uint32_t)offset, (uint32_t)length};
}

static inline struct span span_join(struct span first, struct span last) {
    if (first.start == 0 || last.start < first.start) {
        return first.start != 0 ? first : last;
    }
    return (struct span){first.start, last.start + last.length - first.start};
}

/* `span` if it points somewhere, or else `fallback`. */
static inline struct span span_or(struct span span, struct span fallback) {
    return span.start != 0 ? span : fallback;
}
