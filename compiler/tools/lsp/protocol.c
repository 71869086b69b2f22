/* A message is a header with its Content-Length, an empty line, and that many bytes of JSON.
 *
 * After a bad header there is no telling where the body ends. But a JSON string holds no line end,
 * so the next line that ends in a length is the next header, and the server goes on from there. */
#include "compiler/tools/lsp/protocol.h"

#include "compiler/base/utf8.h"
#include "compiler/front/resolve/resolve.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define MAX_MESSAGE_BYTES MAX_SHEET_BYTES
#define LENGTH_HEADER "Content-Length:"
#define EDIT_METHOD "didChange"

/* ---- Messages ---- */

static void send_message(struct connection *connection, json_t *message) {
    char *body = json_dumps(message, JSON_COMPACT);
    if (body) {
        /* A failure stays on the stream, where receive_message finds it. */
        (void)fprintf(connection->out, LENGTH_HEADER " %zu\r\n\r\n%s", strlen(body), body);
        (void)fflush(connection->out);
    }
    free(body);
    json_decref(message);
}

void send_result(struct connection *connection, json_t *id, json_t *result) {
    send_message(connection,
                 json_pack("{ss sO? so?}", "jsonrpc", "2.0", "id", id, "result", result));
}

void send_error(struct connection *connection, json_t *id, enum protocol_error code,
                const char *message) {
    send_message(connection, json_pack("{ss sO? s{si ss}}", "jsonrpc", "2.0", "id", id, "error",
                                       "code", code, "message", message));
}

void send_notification(struct connection *connection, const char *method, json_t *params) {
    send_message(connection,
                 json_pack("{ss ss so}", "jsonrpc", "2.0", "method", method, "params", params));
}

enum { LINE_TAIL = 128 };

/* Keeps at least the last LINE_TAIL bytes of a line of any length. False at the end of the input.
 */
static bool read_header_line(struct connection *connection, char line[static 2 * LINE_TAIL + 1]) {
    size_t length = 0;
    for (int byte = getc(connection->in); byte != EOF; byte = getc(connection->in)) {
        if (byte == '\n' || length == (size_t)2 * LINE_TAIL) {
            line[length] = '\0';
            connection->lost_edit = connection->lost_edit || strstr(line, EDIT_METHOD);
            if (byte == '\n') {
                return true;
            }
            memmove(line, line + LINE_TAIL, LINE_TAIL);
            length = LINE_TAIL;
        }
        if (byte != '\r' && byte != '\0') {
            line[length++] = (char)byte;
        }
    }
    return false;
}

/* The length that the line ends with, or -1. */
static long long declared_length(const char *line) {
    for (; *line; line++) {
        if (strncasecmp(line, LENGTH_HEADER, strlen(LENGTH_HEADER)) == 0) {
            const char *digits = line + strlen(LENGTH_HEADER);
            char *end = NULL;
            const long long length = strtoll(digits, &end, 10);
            if (end > digits && end[strspn(end, " \t")] == '\0') {
                return length;
            }
        }
    }
    return -1;
}

/* `*length` is negative if the header gives none. False at the end of the input. */
static bool read_header(struct connection *connection, long long *length) {
    char line[2 * LINE_TAIL + 1];
    *length = -1;
    for (bool has_begun = false; read_header_line(connection, line);) {
        if (line[0] == '\0' && has_begun) {
            return true;
        }
        has_begun = has_begun || line[0] != '\0';
        const long long declared = declared_length(line);
        *length = declared >= 0 ? declared : *length;
    }
    return false;
}

static json_t *parse_body(struct connection *connection, struct arena *arena, const char *body,
                          size_t length) {
    json_error_t error;
    json_t *message = json_loadb(body, length, JSON_DECODE_ANY | JSON_ALLOW_NUL, &error);
    if (!message) {
        connection->lost_edit = connection->lost_edit || strstr(body, EDIT_METHOD);
        json_t *reason = text_to_json(arena, error.text);
        send_error(connection, NULL, ERROR_PARSE,
                   format_string(arena, "the message is not JSON: %s", json_string_value(reason)));
        json_decref(reason);
    }
    return message;
}

json_t *receive_message(struct connection *connection, struct arena *arena) {
    json_t *message = NULL;
    long long length = 0;
    while (!message && !ferror(connection->out) && read_header(connection, &length)) {
        arena_clear(arena);
        if (length < 0) {
            send_error(connection, NULL, ERROR_PARSE, "the header gives no valid Content-Length");
        } else if (length > (long long)MAX_MESSAGE_BYTES) {
            send_error(connection, NULL, ERROR_INVALID_REQUEST,
                       format_string(arena, "the message is larger than %zu MiB",
                                     MAX_MESSAGE_BYTES >> 20));
        } else {
            char *body = arena_allocate(arena, (size_t)length + 1, 1);
            message =
                parse_body(connection, arena, body, fread(body, 1, (size_t)length, connection->in));
        }
    }
    return message;
}

json_t *text_to_json(struct arena *arena, const char *text) {
    json_t *string = json_string(text);
    if (string) {
        return string;
    }
    struct text valid = {.arena = arena};
    for (const char *end = text + strlen(text); text < end;) {
        utf8_add(&valid, utf8_next(&text, end));
    }
    return json_string(text_string(&valid));
}

/* ---- URIs ---- */

const char *uri_to_path(struct arena *arena, const char *uri) {
    static const char *const prefixes[] = {"file://localhost/", "file:///", "file:/"};
    size_t kind = 0;
    while (kind < COUNT_OF(prefixes) && !starts_with(uri, prefixes[kind])) {
        kind++;
    }
    if (kind == COUNT_OF(prefixes) || uri[strlen(prefixes[kind])] == '/') {
        return NULL;
    }
    struct text path = {.arena = arena};
    for (uri += strlen(prefixes[kind]) - 1; *uri; uri++) {
        if (uri[0] == '%' && isxdigit((unsigned char)uri[1]) && isxdigit((unsigned char)uri[2])) {
            text_add_char(&path, (char)strtol((const char[]){uri[1], uri[2], '\0'}, NULL, 16));
            uri += 2;
        } else {
            text_add_char(&path, *uri);
        }
    }
    return text_string(&path);
}

const char *path_to_uri(struct arena *arena, const char *path) {
    struct text uri = {.arena = arena};
    text_add(&uri, "file://");
    for (; *path; path++) {
        if (isalnum((unsigned char)*path) || strchr("/-._~", *path)) {
            text_add_char(&uri, *path);
        } else {
            text_add_char(&uri, '%');
            text_add_hex(&uri, (unsigned char)*path, 2);
        }
    }
    return text_string(&uri);
}

/* ---- Positions ---- */

/* The two texts are read side by side. They differ in their line ends and kinds of space, and in
 * the invisible characters that the source has lost. */
struct position_map map_positions(struct arena *arena, const struct source *source,
                                  struct file_contents shown) {
    struct text_position *positions = NEW_ARRAY(arena, struct text_position, source->length + 1);
    struct text_position position = {0, 0};
    const char *next = source->text;
    const char *const end = next + source->length;
    const char *const shown_end = shown.bytes + shown.length;
    size_t filled = 0;
    while (shown.bytes < shown_end) {
        const uint32_t character = utf8_next(&shown.bytes, shown_end);
        if (!is_invisible(character) && next < end) {
            for (utf8_next(&next, end); source->text + filled < next; filled++) {
                positions[filled] = position;
            }
        }
        shown.bytes += character == '\r' && shown.bytes[0] == '\n';
        position = character == '\r' || character == '\n'
                       ? (struct text_position){position.line + 1, 0}
                       : (struct text_position){position.line,
                                                position.character + (character > 0xFFFF ? 2 : 1)};
    }
    while (filled <= source->length) {
        positions[filled++] = position;
    }
    return (struct position_map){source, positions};
}

static bool count_from_json(const json_t *value, uint32_t *count) {
    *count = (uint32_t)min(json_integer_value(value), UINT32_MAX);
    return json_is_integer(value) && json_integer_value(value) >= 0;
}

bool position_from_json(const json_t *value, struct text_position *position) {
    return count_from_json(json_object_get(value, "line"), &position->line) &&
           count_from_json(json_object_get(value, "character"), &position->character);
}

uint32_t offset_at(struct position_map map, struct text_position position) {
    uint32_t offset = 0;
    while (offset < map.source->length && (map.positions[offset].line < position.line ||
                                           (map.positions[offset].character < position.character &&
                                            map.source->text[offset] != '\n'))) {
        offset++;
    }
    return map.source->base + offset;
}

struct text_position position_of(struct position_map map, uint32_t offset) {
    return map.positions[min(offset - map.source->base, map.source->length)];
}

json_t *range_to_json(struct text_position start, struct text_position end) {
    return json_pack("{s{sI sI} s{sI sI}}", "start", "line", (json_int_t)start.line, "character",
                     (json_int_t)start.character, "end", "line", (json_int_t)end.line, "character",
                     (json_int_t)end.character);
}

json_t *span_to_json(struct position_map map, struct span span) {
    return range_to_json(position_of(map, span.start), position_of(map, span.start + span.length));
}
