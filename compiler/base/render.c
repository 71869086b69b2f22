/* The layout is gcc's, which editors and people already know how to read. */
#include "compiler/base/render.h"

#include "compiler/base/utf8.h"

#include <string.h>

enum {
    TAB_STOP = 8,
    MAX_BEFORE = 100, /* Bytes of a very long line that are shown before the caret, */
    MAX_AFTER = 120   /* and after it. */
};

struct palette {
    const char *place;
    const char *error;
    const char *warning;
    const char *note;
    const char *caret;
    const char *plain;
};

static const struct palette coloured = {"\033[1m",    "\033[1;31m", "\033[1;35m",
                                        "\033[1;36m", "\033[1;32m", "\033[0m"};
static const struct palette uncoloured = {"", "", "", "", "", ""};

/* Adds part of a line with its tabs as spaces, and gives the cell that it ends at. */
static size_t add_cells(struct text *out, const char *from, const char *to, size_t cell) {
    while (from < to) {
        const uint32_t character = utf8_next(&from, to);
        if (character == '\t') {
            text_add_repeated(out, ' ', TAB_STOP - cell % TAB_STOP);
            cell += TAB_STOP - cell % TAB_STOP;
        } else {
            utf8_add(out, printable_character(character));
            cell += character_width(character);
        }
    }
    return cell;
}

static const char *character_start(const char *byte) {
    while ((*byte & 0xC0) == 0x80) {
        byte--;
    }
    return byte;
}

static void add_excerpt(struct text *out, struct location location, struct span span,
                        const struct palette *palette) {
    const struct source *source = location.source;
    const char *line = source->text + location.line_start;
    const char *caret = source->text + (span.start - source->base);
    const char *file_end = source->text + source->length;
    const char *newline = memchr(caret, '\n', (size_t)(file_end - caret));
    const char *line_end = newline ? newline : file_end;
    const char *from = caret - line > MAX_BEFORE ? character_start(caret - MAX_BEFORE) : line;
    const char *to = line_end - caret > MAX_AFTER ? character_start(caret + MAX_AFTER) : line_end;
    const char *span_end = span.length < (size_t)(to - caret) ? caret + span.length : to;

    const size_t margin_start = out->length;
    text_format(out, "%5u ", location.line);
    const size_t margin = out->length - margin_start;
    text_add(out, from > line ? "| ..." : "| ");
    const size_t caret_cell = add_cells(out, from, caret, from > line ? 3 : 0);
    const size_t end_cell = add_cells(out, caret, span_end, caret_cell);
    add_cells(out, span_end, to, end_cell);
    text_add(out, to < line_end ? "...\n" : "\n");

    text_add_repeated(out, ' ', margin);
    text_add(out, "| ");
    text_add_repeated(out, ' ', caret_cell);
    text_format(out, "%s^", palette->caret);
    text_add_repeated(out, '~', end_cell > caret_cell ? end_cell - caret_cell - 1 : 0);
    text_format(out, "%s\n", palette->plain);
}

static void add_place(struct text *out, const char *path, struct location location,
                      const struct palette *palette) {
    text_add(out, palette->place);
    add_printable(out, path);
    if (location.source) {
        text_format(out, ":%u:%u", location.line, location.column);
    }
    text_format(out, ":%s ", palette->plain);
}

static void add_labelled(struct text *out, const char *colour, const char *label,
                         const char *message, const struct palette *palette) {
    text_format(out, "%s%s:%s ", colour, label, palette->plain);
    add_printable(out, message);
}

static void render_diagnostic(struct text *out, const struct diagnostics *diagnostics,
                              const struct diagnostic *diagnostic, const struct palette *palette) {
    struct location location = sources_locate(diagnostics->sources, diagnostic->span.start);
    add_place(out, location.source ? location.source->path : diagnostics->subject, location,
              palette);
    add_labelled(out, diagnostic->is_error ? palette->error : palette->warning,
                 diagnostic->is_error ? "error" : "warning", diagnostic->message, palette);
    text_format(out, " [%s]\n", rule_name(diagnostic->rule));
    if (location.source) {
        add_excerpt(out, location, diagnostic->span, palette);
    }
    for (size_t index = 0; index < diagnostic->notes.count; index++) {
        const struct note *note = &diagnostic->notes.items[index];
        location = sources_locate(diagnostics->sources, note->span.start);
        if (location.source) {
            add_place(out, location.source->path, location, palette);
        }
        add_labelled(out, palette->note, "note", note->message, palette);
        text_add_char(out, '\n');
    }
    if (diagnostic->help) {
        add_labelled(out, palette->note, "help", diagnostic->help, palette);
        text_add_char(out, '\n');
    }
}

void render_diagnostics(struct text *out, const struct diagnostics *diagnostics, bool colour) {
    const struct palette *palette = colour ? &coloured : &uncoloured;
    for (size_t index = 0; index < diagnostics->messages.count; index++) {
        render_diagnostic(out, diagnostics, diagnostics->messages.items[index], palette);
    }
    if (diagnostics->left_out > 0) {
        add_place(out, diagnostics->subject, (struct location){0}, palette);
        text_format(out, "%s not shown\n",
                    counted(out->arena, (int64_t)diagnostics->left_out, "more message"));
    }
}
