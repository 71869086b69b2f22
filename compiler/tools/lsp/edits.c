/* The compiler's messages as an editor shows them, and the edits that the server offers: the fixes
 * that messages carry, and formatting. */
#include "compiler/tools/fmt/formatter.h"
#include "compiler/tools/lsp/requests.h"

/* The protocol's numbers. */
enum { SEVERITY_ERROR = 1, SEVERITY_WARNING = 2, TAG_UNNECESSARY = 1 };

/* A message about no file, or about a -D, stands at the top of the sheet. */
static struct span place_of(const struct checked_sheet *sheet, const struct diagnostic *message) {
    return part_at(sheet, message->span) ? message->span
                                         : source_span(sheet->parts.items[0].map.source, 0, 0);
}

static json_t *message_to_json(struct arena *arena, const struct checked_sheet *sheet,
                               const struct diagnostic *message) {
    const struct span span = place_of(sheet, message);
    struct text text = {.arena = arena};
    json_t *related = json_array();
    text_add(&text, message->message);
    for (size_t i = 0; i < message->notes.count; i++) {
        const struct note *note = &message->notes.items[i];
        const struct sheet_part *part = part_at(sheet, note->span);
        /* Not every editor shows related places, so each note is also in the text. */
        text_format(&text, "\nnote: %s", note->message);
        if (part) {
            json_array_append_new(related,
                                  json_pack("{s{so so} so}", "location", "uri",
                                            text_to_json(arena, part->document->uri), "range",
                                            span_to_json(part->map, note->span), "message",
                                            text_to_json(arena, note->message)));
        }
    }
    if (message->help) {
        text_format(&text, "\nhelp: %s", message->help);
    }
    return json_pack("{so si ss ss so so so*}", "range",
                     span_to_json(part_at(sheet, span)->map, span), "severity",
                     message->is_error ? SEVERITY_ERROR : SEVERITY_WARNING, "source", "ccdtc",
                     "code", rule_name(message->rule), "message",
                     text_to_json(arena, text_string(&text)), "relatedInformation", related, "tags",
                     message->rule == RULE_UNUSED ? json_pack("[i]", TAG_UNNECESSARY) : NULL);
}

/* Two sheets may find the same fault in a file that they share. */
static void append_once(json_t *array, json_t *value) {
    for (size_t i = 0; i < json_array_size(array); i++) {
        if (json_equal(json_array_get(array, i), value)) {
            json_decref(value);
            return;
        }
    }
    json_array_append_new(array, value);
}

static json_t *messages_in(const struct workspace *workspace, const struct document *document) {
    json_t *found = json_array();
    for (size_t i = 0; i < workspace->sheets.count; i++) {
        const struct checked_sheet *sheet = workspace->sheets.items[i];
        const struct diagnostics *diagnostics = sheet->compilation.diagnostics;
        for (size_t j = 0; diagnostics && j < diagnostics->messages.count; j++) {
            const struct diagnostic *message = diagnostics->messages.items[j];
            if (part_at(sheet, place_of(sheet, message))->document == document) {
                append_once(found, message_to_json(workspace->scratch, sheet, message));
            }
        }
    }
    return found;
}

void publish_messages(struct workspace *workspace, struct connection *connection) {
    for (size_t i = 0; i < workspace->documents.count; i++) {
        struct document *document = workspace->documents.items[i];
        if (!document->needs_messages) {
            continue;
        }
        json_t *found = messages_in(workspace, document);
        const bool is_open = document->contents.bytes != NULL;
        if (is_open || document->shows_messages || json_array_size(found) > 0) {
            send_notification(connection, "textDocument/publishDiagnostics",
                              json_pack("{so so* sO}", "uri",
                                        text_to_json(workspace->scratch, document->uri), "version",
                                        is_open ? json_integer(document->version) : NULL,
                                        "diagnostics", found));
        }
        document->shows_messages = json_array_size(found) > 0;
        document->needs_messages = false;
        json_decref(found);
    }
}

static json_t *fix_to_json(const struct document_request *request, const struct diagnostic *message,
                           const struct sheet_part *part) {
    struct arena *arena = request->arena;
    const char *title = message->help ? message->help : message->fix.text;
    return json_pack("{so ss sb s[o] s{s{s[{so so}]}}}", "title", text_to_json(arena, title),
                     "kind", "quickfix", "isPreferred", true, "diagnostics",
                     message_to_json(arena, request->sheet, message), "edit", "changes",
                     part->document->uri, "range", span_to_json(part->map, message->fix.span),
                     "newText", text_to_json(arena, message->fix.text));
}

/* It offers the fixes of the messages on the range's lines. */
json_t *answer_code_action(const struct document_request *request) {
    const struct diagnostics *diagnostics = request->sheet->compilation.diagnostics;
    const struct position_map map = request->part.map;
    json_t *actions = json_array();
    for (size_t i = 0; i < diagnostics->messages.count; i++) {
        const struct diagnostic *message = diagnostics->messages.items[i];
        const struct span span = place_of(request->sheet, message);
        const struct sheet_part *fixed = part_at(request->sheet, message->fix.span);
        if (fixed && part_at(request->sheet, span)->document == request->part.document &&
            position_of(map, span.start).line <= position_of(map, request->end).line &&
            position_of(map, span.start + span.length).line >=
                position_of(map, request->offset).line) {
            json_array_append_new(actions, fix_to_json(request, message, fixed));
        }
    }
    return actions;
}

json_t *answer_formatting(const struct document_request *request) {
    const struct file_contents contents = request->part.document->contents;
    const struct position_map map = request->part.map;
    struct diagnostics *diagnostics = diagnostics_create(request->arena, "");
    const struct text text = format_file("", contents, diagnostics);
    if (diagnostics->errors > 0) {
        return NULL;
    }
    if (same_string(text_string(&text), contents.bytes)) {
        return json_array();
    }
    return json_pack("[{so so}]", "range",
                     range_to_json((struct text_position){0, 0}, map.positions[map.source->length]),
                     "newText", text_to_json(request->arena, text_string(&text)));
}
