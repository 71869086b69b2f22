#include "tests/tools/lsp/client.h"

#include "compiler/base/json.h"

#include <stdlib.h>
#include <string.h>

static const char *quoted(const char *text) {
    struct text out = {.arena = test_arena()};
    json_add_string(&(struct json){.out = &out, .compact = true}, NULL, text);
    return text_string(&out);
}

static const char *uri_of(const char *name) {
    return quoted(format_string(test_arena(), "file://%s", scratch_path(name)));
}

void send_body(struct text *script, const char *body) {
    text_format(script, "Content-Length: %zu\r\n\r\n%s", strlen(body), body);
}

static void send_about(struct text *script, const char *head, const char *name,
                       const char *in_document, const char *in_params) {
    send_body(script, format_string(test_arena(),
                                    "{\"jsonrpc\":\"2.0\",%s,\"params\":{\"textDocument\":"
                                    "{\"uri\":%s%s}%s}}",
                                    head, uri_of(name), in_document, in_params));
}

struct text *start_script(void) {
    struct text *script = NEW(test_arena(), struct text);
    script->arena = test_arena();
    send_body(script, format_string(test_arena(),
                                    "{\"id\":0,\"method\":\"initialize\",\"params\":"
                                    "{\"rootUri\":%s}}",
                                    uri_of("")));
    return script;
}

void send_open(struct text *script, const char *name, const char *text) {
    send_about(script, "\"method\":\"textDocument/didOpen\"", name,
               format_string(test_arena(), ",\"version\":1,\"text\":%s", quoted(text)), "");
}

void send_change(struct text *script, const char *name, const char *text) {
    send_about(script, "\"method\":\"textDocument/didChange\"", name, ",\"version\":2",
               format_string(test_arena(), ",\"contentChanges\":[{\"text\":%s}]", quoted(text)));
}

void send_close(struct text *script, const char *name) {
    send_about(script, "\"method\":\"textDocument/didClose\"", name, "", "");
}

void send_request(struct text *script, const char *method, const char *name, int line,
                  int character) {
    const char *at = format_string(test_arena(), "{\"line\":%d,\"character\":%d}", line, character);
    send_about(script,
               format_string(test_arena(), "\"id\":1,\"method\":\"textDocument/%s\"", method), name,
               "",
               format_string(test_arena(), ",\"position\":%s,\"range\":{\"start\":%s,\"end\":%s}",
                             at, at, at));
}

void save_script(struct text *script) {
    struct text whole = {.arena = test_arena()};
    text_add_bytes(&whole, script->bytes, script->length);
    send_body(&whole, "{\"id\":\"last\",\"method\":\"shutdown\"}");
    send_body(&whole, "{\"method\":\"exit\"}");
    write_bytes("script", whole.bytes, whole.length);
}

const char *answers(struct text *script, const char *filter) {
    save_script(script);
    struct text bodies = {.arena = test_arena()};
    for (const char *next = run_ok("ccdtc lsp < script"); *next;) {
        char *end = NULL;
        cr_assert(starts_with(next, "Content-Length: "), "%s", next);
        const size_t length = strtoul(next + strlen("Content-Length: "), &end, 10);
        cr_assert(starts_with(end, "\r\n\r\n") && strlen(end + 4) >= length);
        text_add_bytes(&bodies, end + 4, length);
        next = end + 4 + length;
    }
    write_file("bodies", text_string(&bodies));
    write_file("filter", format_string(test_arena(),
                                       "def result: map(select(.id == 1)) | last | .result;"
                                       "def shown($name): map(.params | select(.uri // \"\" | "
                                       "endswith(\"/\" + $name)) | .diagnostics);"
                                       "def corners: [.start.line, .start.character, .end.line, "
                                       ".end.character]; %s",
                                       filter));
    return run_ok("jq -sjcf filter bodies");
}

const char *ask_at_bar(const char *method, const char *text, const char *filter) {
    const char *bar = strchr(text, '|');
    int line = 0;
    int character = 0;
    for (const char *next = text; next < bar; next++) {
        line += *next == '\n';
        character = *next == '\n' ? 0 : character + 1;
    }
    struct text *script = start_script();
    send_open(script, "a.tdl",
              format_string(test_arena(), "%.*s%s", (int)(bar - text), text, bar + 1));
    send_request(script, method, "a.tdl", line, character);
    return answers(script, format_string(test_arena(), "result | %s", filter));
}
