/* The table of formats, and what they share. */
#include "compiler/tools/lint/log.h"

#include <string.h>

const struct log_format *log_format_named(const char *name) {
    static const struct log_format *const formats[] = {&json_log, &sarif_log, &github_log};
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        if (same_word(formats[i]->name, name)) {
            return formats[i];
        }
    }
    return NULL;
}

struct place place_of(const struct diagnostics *diagnostics, struct span span) {
    const struct location start = sources_locate(diagnostics->sources, span.start);
    if (!start.source) {
        return (struct place){.path = diagnostics->subject};
    }
    struct location end = sources_locate(diagnostics->sources, span.start + span.length);
    end = end.source == start.source ? end : start;
    return (struct place){start.source->path, start.line, start.column, end.line, end.column};
}

const char *tidy_path(struct arena *arena, const char *path) {
    struct text tidy = {.arena = arena};
    LIST(size_t) parents = {0}; /* Where each directory that ".." can undo begins. */
    text_add(&tidy, path[0] == '/' ? "/" : "");
    for (const char *slash = strchr(path, '/'); slash;
         path = slash + 1, slash = strchr(path, '/')) {
        if (starts_with(path, "../") && parents.count > 0) {
            tidy.length = parents.items[--parents.count];
        } else if (slash > path && !starts_with(path, "./")) {
            if (!starts_with(path, "../")) {
                LIST_PUSH(arena, parents, tidy.length);
            }
            text_add_bytes(&tidy, path, (size_t)(slash - path) + 1);
        }
    }
    text_add(&tidy, path);
    return arena_string(arena, tidy.bytes, tidy.length);
}

const char *whole_message(const struct diagnostics *diagnostics,
                          const struct diagnostic *diagnostic, bool with_placed_notes) {
    struct text text = {.arena = diagnostics->arena};
    text_add(&text, diagnostic->message);
    for (size_t i = 0; i < diagnostic->notes.count; i++) {
        const struct note *note = &diagnostic->notes.items[i];
        const struct place place = place_of(diagnostics, note->span);
        if (place.line == 0) {
            text_format(&text, "\nnote: %s", note->message);
        } else if (with_placed_notes) {
            text_format(&text, "\n%s:%u:%u: note: %s", place.path, place.line, place.column,
                        note->message);
        }
    }
    if (diagnostic->help) {
        text_format(&text, "\nhelp: %s", diagnostic->help);
    }
    return text_string(&text);
}
