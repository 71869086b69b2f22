/* The Language Server Protocol's own forms: messages on a stream, URIs, and positions. */
#pragma once

#include "compiler/base/source.h"

#include <jansson.h>
#include <stdio.h>

enum protocol_error {
    ERROR_PARSE = -32700,
    ERROR_INVALID_REQUEST = -32600,
    ERROR_METHOD_NOT_FOUND = -32601,
    ERROR_INVALID_PARAMS = -32602,
    ERROR_NOT_INITIALIZED = -32002,
    ERROR_REQUEST_FAILED = -32803
};

struct connection {
    FILE *in;
    FILE *out;
    bool lost_edit; /* A message that could not be read seemed to change a document. */
};

/* The next message that is JSON; any other has been answered with an error. NULL at the end. */
json_t *receive_message(struct connection *connection, struct arena *arena);
/* These take over the reference to `result` or `params`. A NULL `id` is null. */
void send_result(struct connection *connection, json_t *id, json_t *result);
void send_error(struct connection *connection, json_t *id, enum protocol_error code,
                const char *message);
void send_notification(struct connection *connection, const char *method, json_t *params);

/* A JSON string of any bytes: those that are not UTF-8 become U+FFFD. */
json_t *text_to_json(struct arena *arena, const char *text);

/* NULL for a URI that names no local file. */
const char *uri_to_path(struct arena *arena, const char *uri);
const char *path_to_uri(struct arena *arena, const char *path);

/* Both count from 0, and `character` counts UTF-16 code units. */
struct text_position {
    uint32_t line;
    uint32_t character;
};

/* The position of each byte of a source, and of its end. */
struct position_map {
    const struct source *source;
    const struct text_position *positions;
};

/* `shown` is the text as the editor has it, before the compiler normalised it. */
struct position_map map_positions(struct arena *arena, const struct source *source,
                                  struct file_contents shown);
bool position_from_json(const json_t *value, struct text_position *position);
/* A position past the end of its line means that end. */
uint32_t offset_at(struct position_map map, struct text_position position);
struct text_position position_of(struct position_map map, uint32_t offset);
json_t *range_to_json(struct text_position start, struct text_position end);
json_t *span_to_json(struct position_map map, struct span span);
