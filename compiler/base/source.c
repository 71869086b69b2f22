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

static void find_lines(struct arena *arena, struct source *source) {
    const char *end = source->text + source->length;
    for (const char *line = source->text; line;) {
        LIST_PUSH(arena, source->line_starts, (uint32_t)(line - source->text));
        const char *newline = memchr(line, '\n', (size_t)(end - line));
        line = newline ? newline + 1 : NULL;
    }
}

struct location sources_locate(const struct sources *sources, uint32_t offset) {
    struct source *source = sources_find(sources, offset);
    if (!source) {
        return (struct location){0};
    }
    if (source->line_starts.count == 0) {
        find_lines(sources->arena, source);
    }
    offset -= source->base;
    size_t line = 0;
    for (size_t after = source->line_starts.count; after - line > 1;) {
        const size_t middle = (line + after) / 2;
        *(source->line_starts.items[middle] <= offset ? &line : &after) = middle;
    }
    struct location location = {source, (uint32_t)line + 1, 1, source->line_starts.items[line]};
    for (uint32_t at = location.line_start; at < offset; at++) {
        location.column += (source->text[at] & 0xC0) != 0x80;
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
