/* Paths are escaped as C compilers escape them, which is the dialect that Ninja reads. */
#include "compiler/formats/depfile.h"

#include <string.h>

static bool add_path(struct text *text, const char *path) {
    size_t backslashes = 0;
    for (const char *next = path; *next != '\0'; next++) {
        if (*next == ' ' || *next == '\t') {
            text_add_repeated(text, '\\', backslashes + 1);
        } else if (*next == '#' || *next == ':') {
            text_add_char(text, '\\');
        } else if (*next == '$') {
            text_add_char(text, '$');
        }
        text_add_char(text, *next);
        backslashes = *next == '\\' ? backslashes + 1 : 0;
    }
    return strpbrk(path, "\r\n") == NULL;
}

bool write_depfile(struct text *text, const char *output, const char *const *inputs, size_t count) {
    bool written = add_path(text, output);
    text_add_char(text, ':');
    for (size_t index = 0; index < count; index++) {
        text_add(text, " \\\n  ");
        written &= add_path(text, inputs[index]);
    }
    text_add_char(text, '\n');
    for (size_t index = 0; index < count; index++) {
        text_add_char(text, '\n');
        add_path(text, inputs[index]);
        text_add(text, ":\n");
    }
    return written;
}
