/* Tells a file's format from its content, never from its name, and runs that format's reader. */
#include "compiler/formats/image.h"
#include "compiler/formats/reader.h"
#include "compiler/model/sheet/schema.h"

#include <string.h>

static struct substring take_name(const char **cursor) {
    struct substring name = {*cursor, 0};
    while (is_name_character(name.start[name.length])) {
        name.length++;
    }
    *cursor = skip_comments(name.start + name.length, false);
    return name;
}

/* A table's title may begin with any word, so what follows the word has to fit too. */
static bool begins_as_sheet(const char *text) {
    const char *cursor = skip_comments(text, false);
    struct substring first = take_name(&cursor);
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
    struct substring first = take_name(&cursor);
    struct substring second = take_name(&cursor);
    static const char *const titles[] = {"init", "standby", "wake", "mode", "shutter", NULL};
    return starts_with(text, "# ccdtc bits") ||
           (token_is(first, "program") && token_among(second, titles));
}

/* A record may stand below a comment, which the reader then points out. */
static bool begins_as_hex(const char *text) {
    const char *first = text + strspn(text, " \t\n");
    const char *second = first + strcspn(first, "\n");
    return *first == ':' || (starts_with(second, "\n:") &&
                             strspn(second + 2, "0123456789ABCDEFabcdef") >= strlen("0000000000"));
}

static bool begins_as_capture(const char *text, const char *end) {
    static const char *const openings[] = {"$date",  "$version", "$comment", "$timescale",
                                           "$scope", "$var",     "META",     NULL};
    return token_among(next_word(&text, end), openings);
}

/* Whether a brace follows '=' or begins a line, outside comments. A brace in a table's remark
 * does neither. */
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

static enum input_format format_of_text(const struct source *source) {
    const char *text = source->text;
    const char *end = text + source->length;
    if (memchr(text, '\0', source->length)) {
        return INPUT_UNKNOWN;
    }
    if (begins_as_hex(text)) {
        return INPUT_HEX;
    }
    if (begins_as_capture(text, end)) {
        return INPUT_CAPTURE;
    }
    if (begins_as_bits(text)) {
        return INPUT_BITS;
    }
    if (begins_as_sheet(text)) {
        return INPUT_SHEET;
    }
    if (begins_as_spi_export(text)) {
        return INPUT_SPI_EXPORT;
    }
    if (!looks_like_source_code(text, strchr(text, '{') && has_initialiser(text))) {
        return INPUT_TABLE;
    }
    return strstr(text, "struct ccdt_bus {") ? INPUT_HEADER : INPUT_ARRAY;
}

struct input identify_input(struct arena *arena, const char *path, struct file_contents contents) {
    struct input input = {.format = INPUT_IMAGE,
                          .contents = contents,
                          .diagnostics = diagnostics_create(arena, path)};
    /* An image's version begins with a zero byte, as no text that opens with "CCDT" would. */
    if (!same_string(contents.bytes, IMAGE_MAGIC)) {
        input.source = sources_add(input.diagnostics->sources, path, contents);
        input.format = format_of_text(input.source);
    }
    return input;
}

static void refuse_format(struct diagnostics *diagnostics, struct span span, const char *what) {
    add_help(
        report(diagnostics, RULE_SYNTAX, span, "this file is %s", what),
        "decode reads a build's bits, bin or hex, a table saved as CSV or text, a driver's source, "
        "an SPI analyser's CSV, or a VCD capture");
}

struct recording *read_recording(const struct input *input, const struct reader_options *options) {
    struct diagnostics *diagnostics = input->diagnostics;
    struct arena *arena = diagnostics->arena;
    struct input_reader reader = {.arena = arena,
                                  .diagnostics = diagnostics,
                                  .source = input->source,
                                  .recording = NEW(arena, struct recording),
                                  .names = {.arena = arena}};
    struct image_bytes image = {.bytes = (const uint8_t *)input->contents.bytes,
                                .length = input->contents.length};
    switch (input->format) {
    case INPUT_BITS:
        read_bits(&reader);
        break;
    case INPUT_IMAGE:
        read_image(&reader, &image);
        break;
    case INPUT_HEX:
        read_hex(&reader);
        break;
    case INPUT_CAPTURE:
        read_capture(&reader, options->wires);
        break;
    case INPUT_SPI_EXPORT:
        read_spi_export(&reader);
        break;
    case INPUT_ARRAY:
        read_source_code(&reader);
        break;
    case INPUT_TABLE:
        read_table(&reader, options->columns);
        break;
    case INPUT_SHEET:
        refuse_format(diagnostics, NO_SPAN, "a sheet already");
        break;
    case INPUT_HEADER:
        refuse_format(diagnostics, NO_SPAN, "a header that ccdtc wrote");
        break;
    case INPUT_UNKNOWN:
        refuse_format(
            diagnostics, source_span(input->source, strlen(input->source->text), 1),
            "neither text, since it has a zero byte, nor an image, which begins with " IMAGE_MAGIC);
        break;
    }
    return diagnostics->errors == 0 ? reader.recording : NULL;
}
