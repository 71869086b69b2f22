/* What the server answers about an open document. */
#pragma once

#include "compiler/tools/lsp/outline.h"

struct document_request {
    struct arena *arena;
    struct checked_sheet *sheet;
    const struct outline *outline;
    struct sheet_part part; /* The document that is asked about. */
    uint32_t offset;        /* Of the position, or of the range's start. */
    uint32_t end;           /* Of the range. */
};

/* The token at the position or just before it, or NULL. */
const struct outline_token *token_at(const struct document_request *request);
/* The manual's words on a property of the items in `block`, which is NULL for the top level. */
const char *property_meaning(struct arena *arena, const struct outline_item *block,
                             const struct property_schema *property);

/* Each gives the request's result, where NULL is null. */
json_t *answer_hover(const struct document_request *request);
json_t *answer_completion(const struct document_request *request);
json_t *answer_definition(const struct document_request *request);
json_t *answer_symbols(const struct document_request *request);
json_t *answer_code_action(const struct document_request *request);
json_t *answer_formatting(const struct document_request *request);

/* Sends the messages of every document that needs them. */
void publish_messages(struct workspace *workspace, struct connection *connection);
