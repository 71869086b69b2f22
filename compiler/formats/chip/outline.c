/* Builds an outline from libyaml's events. */
#include "compiler/formats/chip/description.h"

#include <string.h>
#include <yaml.h>

/* A description goes eight deep. The bound keeps the stack small and libyaml's scanner linear. */
enum { MAX_DEPTH = 16 };

struct outline_reader {
    struct arena *arena;
    const struct yaml_text *yaml;
    struct diagnostics *diagnostics;
    yaml_parser_t parser;
    yaml_event_t event;
};

static bool begins_character(char byte) {
    return ((unsigned char)byte & 0xC0U) != 0x80U;
}

struct yaml_text yaml_text_of(struct arena *arena, const struct source *source, size_t tab_width) {
    struct yaml_text yaml = {.source = source, .text = {.arena = arena}};
    bool indenting = true;
    size_t column = 0;
    for (uint32_t offset = 0; offset < source->length; offset++) {
        char byte = source->text[offset];
        size_t copies = byte == '\t' && indenting ? tab_width - column % tab_width : 1;
        text_add_repeated(&yaml.text, (char)(byte == '\t' ? ' ' : byte), copies);
        for (size_t copy = 0; copy < copies && begins_character(byte); copy++) {
            LIST_PUSH(arena, yaml.offsets, offset);
        }
        column = byte == '\n' ? 0 : column + copies;
        indenting = byte == '\n' || (indenting && (byte == ' ' || byte == '\t'));
    }
    LIST_PUSH(arena, yaml.offsets, source->length);
    return yaml;
}

/* libyaml counts characters. A span is cut at the end of its first line. */
static struct span span_between(const struct yaml_text *yaml, size_t first, size_t end) {
    size_t last = yaml->offsets.count - 1;
    uint32_t start = yaml->offsets.items[first < last ? first : last];
    uint32_t length = yaml->offsets.items[end < last ? end : last] - start;
    const char *line_end = memchr(yaml->source->text + start, '\n', length);
    if (line_end) {
        length = (uint32_t)(line_end - yaml->source->text) - start;
    }
    return source_span(yaml->source, start, length);
}

static struct span span_at(const struct yaml_text *yaml, size_t character) {
    return span_between(yaml, character, character + 1);
}

static void report_yaml_error(const struct outline_reader *reader) {
    const yaml_parser_t *parser = &reader->parser;
    size_t character = parser->problem_mark.index;
    if (parser->error == YAML_READER_ERROR) {
        /* This kind alone is placed in bytes. */
        character = 0;
        for (size_t byte = 0; byte < parser->problem_offset; byte++) {
            character += begins_character(reader->yaml->text.bytes[byte]);
        }
    }
    struct diagnostic *message =
        report(reader->diagnostics, RULE_SYNTAX, span_at(reader->yaml, character),
               "this is not YAML: %s", parser->problem ? parser->problem : "it cannot be read");
    if (parser->context) {
        add_note(message, span_at(reader->yaml, parser->context_mark.index), "%s that begins here",
                 parser->context);
    }
}

static bool advance(struct outline_reader *reader) {
    yaml_event_delete(&reader->event);
    if (!yaml_parser_parse(&reader->parser, &reader->event)) {
        report_yaml_error(reader);
        return false;
    }
    return true;
}

static bool has_anchor(const yaml_event_t *event) {
    switch (event->type) {
    case YAML_SCALAR_EVENT:
        return event->data.scalar.anchor != NULL;
    case YAML_SEQUENCE_START_EVENT:
        return event->data.sequence_start.anchor != NULL;
    case YAML_MAPPING_START_EVENT:
        return event->data.mapping_start.anchor != NULL;
    default:
        return true;
    }
}

static bool read_scalar(struct outline_reader *reader, struct yaml_node *node) {
    const yaml_event_t *event = &reader->event;
    node->span = span_between(reader->yaml, event->start_mark.index, event->end_mark.index);
    node->text = arena_string(reader->arena, (const char *)event->data.scalar.value,
                              event->data.scalar.length);
    for (size_t i = 0; i < event->data.scalar.length; i++) {
        unsigned char byte = event->data.scalar.value[i];
        if ((byte < ' ' && byte != '\n') || byte == 0x7F) {
            report(reader->diagnostics, RULE_SYNTAX, node->span,
                   "this text has the control character 0x%02X in it", byte);
            return false;
        }
    }
    return true;
}

/* Reads the node that begins with the current event, and stops at its last. */
static bool read_node(struct outline_reader *reader, struct yaml_node *node, size_t depth) {
    yaml_event_type_t type = reader->event.type;
    *node = (struct yaml_node){.span = span_at(reader->yaml, reader->event.start_mark.index)};
    if (has_anchor(&reader->event)) {
        add_help(report(reader->diagnostics, RULE_SYNTAX, node->span,
                        "a chip description cannot have anchors or aliases"),
                 "share facts with 'names', 'repeat' or 'base'");
        return false;
    }
    if (type == YAML_SCALAR_EVENT) {
        return read_scalar(reader, node);
    }
    if (depth == MAX_DEPTH) {
        report(reader->diagnostics, RULE_LIMIT, node->span,
               "lists and mappings are nested more than %d deep", MAX_DEPTH);
        return false;
    }
    node->kind = type == YAML_SEQUENCE_START_EVENT ? OUTLINE_LIST : OUTLINE_MAPPING;
    while (advance(reader)) {
        type = reader->event.type;
        if (type == YAML_SEQUENCE_END_EVENT || type == YAML_MAPPING_END_EVENT) {
            return true;
        }
        struct yaml_node child;
        if (!read_node(reader, &child, depth + 1)) {
            return false;
        }
        LIST_PUSH(reader->arena, node->children, child);
    }
    return false;
}

/* Moves past the start of the stream or the end of a document, to what follows it. */
static bool advance_to_document(struct outline_reader *reader) {
    bool advanced = advance(reader);
    return advanced && advance(reader);
}

static bool read_document(struct outline_reader *reader, struct yaml_node *root) {
    if (!advance_to_document(reader)) {
        return false;
    }
    if (reader->event.type == YAML_STREAM_END_EVENT) {
        add_help(report(reader->diagnostics, RULE_MISSING, span_at(reader->yaml, 0),
                        "the chip description is empty"),
                 "begin it with 'format: 1'; ccdtc-chip(5) has an example");
        return false;
    }
    if (!advance(reader) || !read_node(reader, root, 0) || !advance_to_document(reader)) {
        return false;
    }
    if (reader->event.type != YAML_STREAM_END_EVENT) {
        add_help(report(reader->diagnostics, RULE_SYNTAX,
                        span_at(reader->yaml, reader->event.start_mark.index),
                        "a second YAML document begins here"),
                 "give each chip a file of its own");
        return false;
    }
    return true;
}

bool outline_read(struct arena *arena, const struct yaml_text *yaml,
                  struct diagnostics *diagnostics, struct yaml_node *root) {
    struct outline_reader reader = {.arena = arena, .yaml = yaml, .diagnostics = diagnostics};
    if (!yaml_parser_initialize(&reader.parser)) {
        report_yaml_error(&reader);
        return false;
    }
    yaml_parser_set_encoding(&reader.parser, YAML_UTF8_ENCODING);
    yaml_parser_set_input_string(&reader.parser, (const unsigned char *)text_string(&yaml->text),
                                 yaml->text.length);
    bool read = read_document(&reader, root);
    yaml_event_delete(&reader.event);
    yaml_parser_delete(&reader.parser);
    return read;
}
