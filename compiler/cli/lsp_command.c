/* `ccdtc lsp`: the language server, on standard input and output. */
#include "compiler/cli/command.h"
#include "compiler/tools/lsp/server.h"

/* The protocol asks for status 1 if the editor did not shut the server down first. */
static enum status run_server(const struct invocation *invocation) {
    const bool was_shut_down = serve(invocation->arena, stdin, stdout, &invocation->sheet);
    if (ferror(stdout)) {
        return fatal_error("cannot write to standard output");
    }
    return was_shut_down ? STATUS_DONE : STATUS_FAULTY;
}

static const struct option options[] = {
    {.name = "--stdio", .help = "changes nothing; some editors always pass it"},
};

const struct command lsp_command = {
    .name = "lsp",
    .operands = "",
    .summary = "serve an editor, by the Language Server Protocol",
    .options = options,
    .option_count = COUNT_OF(options),
    .reads_sheets = true,
    .run = run_server,
};
