/* The part of the harness that compiles sheets in memory. */
#include "tests/harness/harness.h"

#include "compiler/base/render.h"

#include <string.h>

static struct compilation compile_for(const char *path, struct file_contents contents,
                                      const char *chip) {
    const struct sheet_options options = {.chip = chip ? builtin_chip(chip) : NULL};
    cr_assert(!chip || options.chip, "there is no chip %s", chip);
    return compile(test_arena(), path, contents, &options);
}

struct compilation compile_text(const char *text, const char *chip) {
    return compile_for("test.tdl", (struct file_contents){.bytes = text, .length = strlen(text)},
                       chip);
}

struct compilation compile_path(const char *path, const char *chip) {
    return compile_for(path[0] == '/' ? path : scratch_path(path), read_file(path), chip);
}

struct compilation build_text(const char *text, const char *chip) {
    const struct compilation compilation = compile_text(text, chip);
    cr_assert_not_null(compilation.programs, "%s\nin:\n%.8000s", messages_of(&compilation), text);
    return compilation;
}

const char *messages_of(const struct compilation *compilation) {
    struct text text = {.arena = test_arena()};
    diagnostics_sort(compilation->diagnostics);
    render_diagnostics(&text, compilation->diagnostics, false);
    return text_string(&text);
}

size_t count_rule(const struct compilation *compilation, enum rule rule) {
    size_t count = 0;
    for (size_t index = 0; index < compilation->diagnostics->messages.count; index++) {
        count += compilation->diagnostics->messages.items[index]->rule == rule;
    }
    return count;
}
