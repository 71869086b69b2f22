/* Lines are found only when a message or a listing first asks for one. */
#include "compiler/base/source.h"

#include "compiler/base/utf8.h"

#include <string.h>

const struct source *sources_add(struct sources *sources, const char *path,
                                 struct file_contents contents) {
    const struct source *last =
        sources->files.count > 0 ? sources->files.items[sources->files.count - 1] : NULL;
    struct source *source = NEW(sources->arena, struct source);
    source->path = same_string(path, "-") ? "<stdin>" : path;
    source->text = normalise_text(sources->arena, contents.bytes, &contents.length);
    source->length = (uint32_t)contents.length;
    /* The gap gives the end of each file an offset of its own. */
    source->base = last ? last->base + last->length + 1 : 1;
    source->identity = contents.identity;
    LIST_PUSH(sources->arena, sources->files, source);
    return source;
}

const struct source *sources_add_text(struct sources *sources, const char *path, const char *text) {
    return sources_add(sources, path,
                       (struct file_contents){.bytes = text, .length = strlen(text)});
}

struct source *sources_find(const struct sources *sources, uint32_t offset) {
    size_t low = 0;
    for (size_t high = sources->files.count; low < high;) {
        const size_t middle = (low + high) / 2;
        if (sources->files.items[middle]->base <= offset) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    struct source *source = low > 0 ? sources->files.items[low - 1] : NULL;
    return source && offset - source->base <= source->length ? source : NULL;
}

/* Only the line at the start of each block is kept, so short lines take no more memory. */
enum { BLOCK_BYTES = 128 };

static uint32_t count_line_ends(const char *text, size_t length) {
    uint32_t count = 0;
    for (size_t i = 0; i < length; i++) {
        count += text[i] == '\n';
    }
    return count;
}

static void find_lines(struct arena *arena, struct source *source) {
    const size_t blocks = source->length / BLOCK_BYTES + 1;
    uint32_t *lines = arena_allocate(arena, blocks, sizeof *lines);
    lines[0] = 1;
    for (size_t i = 1; i < blocks; i++) {
        lines[i] =
            lines[i - 1] + count_line_ends(source->text + (i - 1) * BLOCK_BYTES, BLOCK_BYTES);
    }
    source->block_lines = lines;
}

struct location sources_locate(const struct sources *sources, uint32_t offset) {
    struct source *source = sources_find(sources, offset);
    if (!source) {
        return (struct location){0};
    }
    if (!source->block_lines) {
        find_lines(sources->arena, source);
    }
    offset -= source->base;
    const uint32_t within = offset % BLOCK_BYTES;
    const uint32_t line = source->block_lines[offset / BLOCK_BYTES] +
                          count_line_ends(source->text + offset - within, within);
    struct location location = {source, line, 1, offset};
    while (location.line_start > 0 && source->text[location.line_start - 1] != '\n') {
        location.column += (source->text[--location.line_start] & 0xC0) != 0x80;
    }
    return location;
}

const char *sources_quote(const struct sources *sources, struct span span) {
    const struct source *source = sources_find(sources, span.start);
    if (!source) {
        return "";
    }
    const uint32_t offset = span.start - source->base;
    const uint32_t left = source->length - offset;
    return arena_string(sources->arena, source->text + offset,
                        span.length < left ? span.length : left);
}
