/* One message at a time: a notification changes the workspace and is followed by new diagnostics,
 * and a request is answered from the last check. */
#include "compiler/tools/lsp/server.h"

#include "compiler/tools/lsp/requests.h"

enum server_state { SERVER_NEW, SERVER_RUNNING, SERVER_SHUT_DOWN };

/* The protocol's numbers. Each change brings the whole text, so a lost one spoils no later one. */
enum { SYNC_FULL = 1, LOG_ERROR = 1 };

struct server {
    struct connection connection;
    struct workspace workspace;
    enum server_state state;
};

static json_t *document_member(const json_t *params, const char *key) {
    return json_object_get(json_object_get(params, "textDocument"), key);
}

static struct document *named_document(struct server *server, const json_t *params) {
    const char *uri = json_string_value(document_member(params, "uri"));
    return uri ? find_open_document(&server->workspace, uri) : NULL;
}

/* ---- Notifications. Each returns false if its parameters are wrong. ---- */

static struct file_contents contents_of(const json_t *text) {
    return (struct file_contents){.bytes = json_string_value(text),
                                  .length = json_string_length(text)};
}

static bool did_open(struct server *server, const json_t *params) {
    const char *uri = json_string_value(document_member(params, "uri"));
    const struct file_contents contents = contents_of(document_member(params, "text"));
    if (uri && contents.bytes) {
        open_document(&server->workspace, uri, contents,
                      json_integer_value(document_member(params, "version")));
    }
    return uri && contents.bytes;
}

static bool did_change(struct server *server, const json_t *params) {
    struct document *document = named_document(server, params);
    const json_t *changes = json_object_get(params, "contentChanges");
    const json_t *last = json_array_get(changes, json_array_size(changes) - 1);
    const struct file_contents contents = contents_of(json_object_get(last, "text"));
    if (!document) {
        return false;
    }
    if (!contents.bytes || json_is_object(json_object_get(last, "range"))) {
        document->in_doubt = true;
        return false;
    }
    change_document(&server->workspace, document, contents,
                    json_integer_value(document_member(params, "version")));
    return true;
}

static bool did_close(struct server *server, const json_t *params) {
    struct document *document = named_document(server, params);
    if (document) {
        close_document(&server->workspace, document);
    }
    return document != NULL;
}

static bool scan_uri(struct server *server, const json_t *uri) {
    if (json_is_string(uri)) {
        scan_path(&server->workspace, json_string_value(uri));
    }
    return json_is_string(uri);
}

static bool scan_each(struct server *server, const json_t *array) {
    for (size_t i = 0; i < json_array_size(array); i++) {
        scan_uri(server, json_object_get(json_array_get(array, i), "uri"));
    }
    return json_is_array(array);
}

static bool did_save(struct server *server, const json_t *params) {
    return scan_uri(server, document_member(params, "uri"));
}

static bool did_change_files(struct server *server, const json_t *params) {
    return scan_each(server, json_object_get(params, "changes"));
}

static const struct notification {
    const char *method;
    bool (*take)(struct server *server, const json_t *params);
} notifications[] = {
    {"textDocument/didOpen", did_open},
    {"textDocument/didChange", did_change},
    {"textDocument/didClose", did_close},
    {"textDocument/didSave", did_save},
    {"workspace/didChangeWatchedFiles", did_change_files},
};

/* A notification can have no answer, so a wrong one is logged. */
static void take_notification(struct server *server, const char *method, const json_t *params) {
    for (size_t i = 0; server->state == SERVER_RUNNING && i < COUNT_OF(notifications); i++) {
        if (!same_string(notifications[i].method, method)) {
            continue;
        }
        if (notifications[i].take(server, params)) {
            check_workspace(&server->workspace);
            publish_messages(&server->workspace, &server->connection);
        } else {
            send_notification(&server->connection, "window/logMessage",
                              json_pack("{si ss+}", "type", LOG_ERROR, "message", method,
                                        " was ignored: its parameters are wrong"));
        }
    }
}

/* ---- Requests ---- */

enum request_place { WHOLE_DOCUMENT, AT_POSITION, IN_RANGE };

static const struct document_method {
    const char *method;
    const char *capability;
    json_t *(*answer)(const struct document_request *request);
    enum request_place place;
    bool edits;
} document_methods[] = {
    {"textDocument/hover", "hoverProvider", answer_hover, AT_POSITION, false},
    {"textDocument/completion", "completionProvider", answer_completion, AT_POSITION, false},
    {"textDocument/definition", "definitionProvider", answer_definition, AT_POSITION, false},
    {"textDocument/documentSymbol", "documentSymbolProvider", answer_symbols, WHOLE_DOCUMENT,
     false},
    {"textDocument/codeAction", "codeActionProvider", answer_code_action, IN_RANGE, true},
    {"textDocument/formatting", "documentFormattingProvider", answer_formatting, WHOLE_DOCUMENT,
     true},
};

static json_t *initialize(struct server *server, const json_t *params) {
    const json_t *folders = json_object_get(params, "workspaceFolders");
    if (json_array_size(folders) > 0) {
        scan_each(server, folders);
    } else {
        scan_uri(server, json_object_get(params, "rootUri"));
    }
    json_t *capabilities = json_pack("{s{sb si sb}}", "textDocumentSync", "openClose", true,
                                     "change", SYNC_FULL, "save", true);
    for (size_t i = 0; i < COUNT_OF(document_methods); i++) {
        json_object_set_new(capabilities, document_methods[i].capability,
                            document_methods[i].answer == answer_completion
                                ? json_pack("{s[s]}", "triggerCharacters", ".")
                                : json_true());
    }
    server->state = SERVER_RUNNING;
    return json_pack("{so s{ss ss}}", "capabilities", capabilities, "serverInfo", "name", "ccdtc",
                     "version", CCDTC_VERSION);
}

static bool read_place(const json_t *params, enum request_place place, struct text_position *start,
                       struct text_position *end) {
    const json_t *range = json_object_get(params, "range");
    return place == WHOLE_DOCUMENT ||
           (place == AT_POSITION ? position_from_json(json_object_get(params, "position"), start)
                                 : position_from_json(json_object_get(range, "start"), start) &&
                                       position_from_json(json_object_get(range, "end"), end));
}

static void answer_on_document(struct server *server, const struct document_method *method,
                               json_t *id, const json_t *params) {
    struct document *document = named_document(server, params);
    struct text_position start = {0, 0};
    struct text_position end = {0, 0};
    if (!document || !read_place(params, method->place, &start, &end)) {
        send_error(&server->connection, id, ERROR_INVALID_PARAMS,
                   document ? "the request has no valid position" : "the document is not open");
        return;
    }
    if (method->edits && document->in_doubt) {
        send_error(&server->connection, id, ERROR_REQUEST_FAILED,
                   "a change was lost, so an edit might undo it: change the document again");
        return;
    }
    const struct outline *outline = outline_of(&server->workspace, document->sheet);
    const struct sheet_part part = *part_for(document->sheet, document);
    const struct document_request request = {
        server->workspace.scratch,  document->sheet,         outline, part,
        offset_at(part.map, start), offset_at(part.map, end)};
    send_result(&server->connection, id, method->answer(&request));
}

static void take_request(struct server *server, const char *method, json_t *id,
                         const json_t *params) {
    struct connection *connection = &server->connection;
    const bool initializes = same_string(method, "initialize");
    if (server->state == SERVER_NEW && initializes) {
        send_result(connection, id, initialize(server, params));
    } else if (server->state == SERVER_NEW) {
        send_error(connection, id, ERROR_NOT_INITIALIZED, "send 'initialize' first");
    } else if (server->state == SERVER_SHUT_DOWN || initializes) {
        send_error(connection, id, ERROR_INVALID_REQUEST,
                   server->state == SERVER_RUNNING ? "the server is initialized already"
                                                   : "the server has shut down");
    } else if (same_string(method, "shutdown")) {
        server->state = SERVER_SHUT_DOWN;
        send_result(connection, id, NULL);
    } else {
        for (size_t i = 0; i < COUNT_OF(document_methods); i++) {
            if (same_string(document_methods[i].method, method)) {
                answer_on_document(server, &document_methods[i], id, params);
                return;
            }
        }
        send_error(connection, id, ERROR_METHOD_NOT_FOUND, "ccdtc has no such method");
    }
}

/* False once the editor has said `exit`. */
static bool take_message(struct server *server, const json_t *message) {
    const char *method = json_string_value(json_object_get(message, "method"));
    const json_t *params = json_object_get(message, "params");
    json_t *id = json_object_get(message, "id");
    const bool has_id = json_is_number(id) || json_is_string(id);
    const bool is_answer = json_object_get(message, "result") || json_object_get(message, "error");
    if (method && has_id) {
        take_request(server, method, id, params);
    } else if (method && !id) {
        take_notification(server, method, params);
        return !same_string(method, "exit");
    } else if (!is_answer) {
        send_error(&server->connection, has_id ? id : NULL, ERROR_INVALID_REQUEST,
                   "the message is neither a request nor a notification");
    }
    return true;
}

static void doubt_documents(struct server *server) {
    for (size_t i = 0; i < server->workspace.documents.count; i++) {
        server->workspace.documents.items[i]->in_doubt = true;
    }
    server->connection.lost_edit = false;
}

bool serve(struct arena *arena, FILE *in, FILE *out, const struct sheet_options *options) {
    struct arena scratch = arena_scratch(arena);
    struct server server = {.connection = {in, out, false},
                            .workspace = {arena, &scratch, *options, .by_path = {.arena = arena}}};
    for (bool goes_on = true; goes_on;) {
        json_t *message = receive_message(&server.connection, &scratch);
        if (server.connection.lost_edit) {
            doubt_documents(&server);
        }
        goes_on = message && take_message(&server, message);
        json_decref(message);
    }
    release_workspace(&server.workspace);
    arena_release(&scratch);
    return server.state == SERVER_SHUT_DOWN;
}
