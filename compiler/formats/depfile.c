/* Paths are escaped as C compilers escape them, which is the dialect that Ninja reads. */
#include "compiler/formats/depfile.h"

#include <string.h>

/* Make gives a meaning to each of ";|=%*?[", and Ninja keeps the backslash that would escape it.
 * Ninja before 1.12 ends a name at each of the others. */
#define NEVER_ESCAPED ";|=%*?[&'\"`<>^"

const char *misread_character(const char *path) {
    for (const char *next = path; *next != '\0'; next++) {
        const bool is_control = (unsigned char)*next < ' ' || *next == 0x7F;
        /* To Make, a leading '~' is a home directory, and a closing ')' ends an archive's member.
         */
        if (is_control || strchr(NEVER_ESCAPED, *next) || (next == path && *next == '~') ||
            (next[1] == '\0' && strchr("):\\ ", *next)) ||
            (*next == '\\' && strchr("#:$", next[1]))) {
            return next;
        }
    }
    return NULL;
}

static void add_path(struct text *text, const char *path) {
    size_t backslashes = 0;
    for (const char *next = path; *next != '\0'; next++) {
        if (*next == ' ') {
            text_add_repeated(text, '\\', backslashes + 1);
        } else if (*next == '#' || *next == ':') {
            text_add_char(text, '\\');
        } else if (*next == '$') {
            text_add_char(text, '$');
        }
        text_add_char(text, *next);
        backslashes = *next == '\\' ? backslashes + 1 : 0;
    }
}

void write_depfile(struct text *text, const char *output, const char *const *inputs, size_t count) {
    add_path(text, output);
    text_add_char(text, ':');
    for (size_t index = 0; index < count; index++) {
        text_add(text, " \\\n  ");
        add_path(text, inputs[index]);
    }
    text_add_char(text, '\n');
    for (size_t index = 0; index < count; index++) {
        text_add_char(text, '\n');
        add_path(text, inputs[index]);
        text_add(text, ":\n");
    }
}
