/* Text that is nothing else is taken for a table, and so is a sheet with a mistake in its first
 * words. Only a file that is plainly no sheet loses its syntax errors. */
#include "compiler/driver/wrong_file.h"

#include "compiler/formats/recording.h"

#include <string.h>

static size_t count_lines_of_numbers(const char *text) {
    size_t count = 0;
    for (; *text; text += strcspn(text, "\n")) {
        text += strspn(text, " \t\n");
        count += *text >= '0' && *text <= '9';
    }
    return count;
}

static bool is_plainly_table(const char *text, bool named_as_sheet) {
    const bool has_property = strchr(text, '{') && strchr(text, '=');
    return !has_property &&
           (count_lines_of_numbers(text) > 1 || (!named_as_sheet && strchr(text, ',')));
}

/* NULL for what may be a sheet. */
static const char *describe_input(const struct input *input, const char *path) {
    const bool named_as_sheet = same_word(path_extension(path), ".tdl");
    switch (input->format) {
    case INPUT_BITS:
        return "a bitstream";
    case INPUT_IMAGE:
        return "an image";
    case INPUT_HEX:
        return "an image in Intel HEX";
    case INPUT_CAPTURE:
        return "a capture";
    case INPUT_HEADER:
        return "a header that ccdtc made";
    case INPUT_ARRAY:
        return named_as_sheet || same_string(path, "-") ? NULL : "C source";
    case INPUT_TABLE:
        return is_plainly_table(input->source->text, named_as_sheet) ? "a register table" : NULL;
    default:
        return NULL;
    }
}

static bool has_syntax_error(const struct diagnostics *diagnostics) {
    bool found = false;
    for (size_t i = 0; i < diagnostics->messages.count; i++) {
        found |= diagnostics->messages.items[i]->rule == RULE_SYNTAX;
    }
    return found;
}

void blame_wrong_file(struct diagnostics *diagnostics, const char *path,
                      struct file_contents contents) {
    if (!has_syntax_error(diagnostics)) {
        return;
    }
    const struct input input = identify_input(diagnostics->arena, path, contents);
    const char *what = describe_input(&input, path);
    if (!what) {
        return;
    }
    diagnostics->messages.count = diagnostics->errors = diagnostics->warnings = 0;
    diagnostics->left_out = 0;
    report(diagnostics, RULE_SYNTAX, NO_SPAN,
           "this is %s, not a sheet; 'ccdtc decode' makes a sheet of %s", what,
           input.format == INPUT_HEADER ? "a build's bits, bin or hex" : "it");
}
