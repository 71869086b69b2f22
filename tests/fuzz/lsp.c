/* Fuzzes the language server. An input that begins with 'C', as a header does, is a stream of
 * messages. Any other is a document, about which the server is asked everything at a few places. */
#include "compiler/base/json.h"
#include "compiler/tools/lsp/server.h"
#include "tests/fuzz/fuzz.h"

#include <stdlib.h>
#include <string.h>

#define DOCUMENT "\"params\":{\"textDocument\":{\"uri\":\"untitled:a\""

static void add_message(struct text *stream, const char *body) {
    text_format(stream, "Content-Length: %zu\r\n\r\n%s", strlen(body), body);
}

static void ask_about(struct text *stream, const char *document) {
    static const char *const methods[] = {"hover",      "completion",     "definition",
                                          "codeAction", "documentSymbol", "formatting"};
    struct arena *arena = stream->arena;
    struct text quoted = {.arena = arena};
    json_add_string(&(struct json){.out = &quoted}, NULL, document);
    add_message(stream, "{\"id\":0,\"method\":\"initialize\"}");
    add_message(stream,
                format_string(arena,
                              "{\"method\":\"textDocument/didOpen\"," DOCUMENT ",\"text\":%s}}}",
                              text_string(&quoted)));
    unsigned seed = hash_string(document);
    for (size_t i = 0; i < 4 * COUNT_OF(methods); i++) {
        const size_t offset = (size_t)rand_r(&seed) % (strlen(document) + 1);
        size_t line = 0;
        size_t column = 0;
        for (size_t at = 0; at < offset; at++) {
            line += document[at] == '\n';
            column = document[at] == '\n' ? 0 : column + 1;
        }
        const char *place = format_string(arena, "{\"line\":%zu,\"character\":%zu}", line, column);
        add_message(stream,
                    format_string(arena,
                                  "{\"id\":1,\"method\":\"textDocument/%s\"," DOCUMENT
                                  "},\"position\":%s,\"range\":{\"start\":%s,\"end\":%s}}}",
                                  methods[i < COUNT_OF(methods) ? i : i % 3], place, place, place));
    }
}

/* Neither a URI nor an include may lead to whatever else the machine has, however it is spelt. */
static bool may_leave_folder(struct arena *arena, struct file_contents contents) {
    struct sources sources = {.arena = arena};
    const struct source *source = sources_add(&sources, "", contents);
    return strlen(contents.bytes) < contents.length || strstr(source->text, "file:") ||
           strstr(source->text, "\"/") || strstr(source->text, "../") ||
           strstr(source->text, "\\/") || strstr(source->text, "\\u");
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    struct arena arena = {0};
    const struct file_contents contents = fuzz_contents(&arena, data, size);
    if (!may_leave_folder(&arena, contents)) {
        struct text stream = {.arena = &arena};
        if (contents.bytes[0] == 'C') {
            text_add(&stream, contents.bytes);
        } else {
            ask_about(&stream, contents.bytes);
        }
        FILE *in = fmemopen(stream.bytes, stream.length, "r");
        FILE *out = fopen("/dev/null", "w");
        if (!in || !out) {
            abort();
        }
        serve(&arena, in, out, &(struct sheet_options){0});
        fclose(in);
        fclose(out);
    }
    arena_release(&arena);
    return 0;
}
