/* Tells a file's form from its content, never from its name, and runs that form's reader. */
#include "compiler/formats/image.h"
#include "compiler/formats/reader.h"
#include "compiler/model/sheet/schema.h"

#include <string.h>

static struct token take_name(const char **cursor) {
    struct token name = {*cursor, 0};
    while (is_name_character(name.start[name.length])) {
        name.length++;
    }
    *cursor = skip_comments(name.start + name.length, false);
    return name;
}

/* A table's title may begin with any word, so what follows the word has to fit too. */
static bool begins_as_sheet(const char *text) {
    const char *cursor = skip_comments(text, false);
    struct token first = take_name(&cursor);
    if (token_is(first, "include") || token_is(first, "allow")) {
        return *cursor == '"' || *cursor == '=';
    }
    if (token_is(first, "if") || token_is(first, "assert")) {
        return strchr(cursor, '{') != NULL;
    }
    take_name(&cursor);
    if (token_is(first, "chip") || token_is(first, "const")) {
        return *cursor == ';' || *cursor == '=';
    }
    if (*cursor == ':') {
        cursor = skip_comments(cursor + 1, false);
        take_name(&cursor);
    }
    bool is_block = false;
    for (size_t i = 0; i < sheet_schema.child_count; i++) {
        is_block |= token_is(first, sheet_schema.children[i].name);
    }
    return is_block && *cursor == '{';
}

static bool begins_as_bits(const char *text) {
    const char *cursor = skip_comments(text, true);
    struct token first = take_name(&cursor);
    struct token second = take_name(&cursor);
    static const char *const titles[] = {"init", "standby", "wake", "mode", "shutter", NULL};
    return starts_with(text, "# ccdtc bits") ||
           (token_is(first, "program") && token_among(second, titles));
}

static bool begins_as_capture(const char *text, const char *end) {
    static const char *const openings[] = {"$date",  "$version", "$comment", "$timescale",
                                           "$scope", "$var",     "META",     NULL};
    return token_among(next_word(&text, end), openings);
}

/* A brace that follows '=' or begins a line, outside comments. One in a table's remark does
 * neither. */
static bool has_initialiser(const char *text) {
    char before = '=';
    for (const char *cursor = text; *cursor;) {
        const char *next = skip_comments(cursor, true);
        if (*next == '{' && (before == '=' || memchr(cursor, '\n', (size_t)(next - cursor)))) {
            return true;
        }
        if (!*next || starts_with(next, "/*")) {
            break;
        }
        before = *next;
        cursor = next + 1;
    }
    return false;
}

static enum input_form form_of_text(const struct source *source) {
    const char *text = source->text;
    const char *end = text + source->length;
    if (memchr(text, '\0', source->length)) {
        return FORM_UNKNOWN;
    }
    if (text[strspn(text, " \t\n")] == ':') {
        return FORM_HEX;
    }
    if (begins_as_capture(text, end)) {
        return FORM_CAPTURE;
    }
    if (begins_as_bits(text)) {
        return FORM_BITS;
    }
    if (begins_as_sheet(text)) {
        return FORM_SHEET;
    }
    if (!strchr(text, '{') || !has_initialiser(text)) {
        return FORM_TABLE;
    }
    return strstr(text, "struct ccdt_bus {") ? FORM_HEADER : FORM_ARRAY;
}

struct input identify_input(struct arena *arena, const char *path, struct file_contents contents) {
    struct input input = {FORM_IMAGE, contents, NULL, diagnostics_create(arena, path)};
    /* An image's version begins with a zero byte, as no text that opens with "CCDT" would. */
    if (!same_string(contents.bytes, IMAGE_MAGIC)) {
        input.source = sources_add(input.diagnostics->sources, path, contents);
        input.form = form_of_text(input.source);
    }
    return input;
}

static void refuse_form(struct diagnostics *diagnostics, struct span span, const char *what) {
    add_help(report(diagnostics, RULE_SYNTAX, span, "this file is %s", what),
             "decode reads a build's bits, bin or hex, a table or C array of addresses and "
             "values, or a VCD capture");
}

struct recording *read_recording(const struct input *input, const char *const wires[WIRE_COUNT]) {
    struct diagnostics *diagnostics = input->diagnostics;
    struct arena *arena = diagnostics->arena;
    struct reader reader = {
        arena, diagnostics, input->source, NEW(arena, struct recording), {.arena = arena}};
    struct image image = {.bytes = (const uint8_t *)input->contents.bytes,
                          .length = input->contents.length};
    switch (input->form) {
    case FORM_BITS:
        read_bits(&reader);
        break;
    case FORM_IMAGE:
        read_image(&reader, &image);
        break;
    case FORM_HEX:
        read_hex(&reader);
        break;
    case FORM_CAPTURE:
        read_capture(&reader, wires);
        break;
    case FORM_ARRAY:
        read_array(&reader);
        break;
    case FORM_TABLE:
        read_table(&reader);
        break;
    case FORM_SHEET:
        refuse_form(diagnostics, NO_SPAN, "a sheet already");
        break;
    case FORM_HEADER:
        refuse_form(diagnostics, NO_SPAN, "a header that ccdtc wrote");
        break;
    case FORM_UNKNOWN:
        refuse_form(
            diagnostics, source_span(input->source, strlen(input->source->text), 1),
            "neither text, since it has a zero byte, nor an image, which begins with " IMAGE_MAGIC);
        break;
    }
    return diagnostics->errors == 0 ? reader.recording : NULL;
}
