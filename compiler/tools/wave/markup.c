/* Text within SVG: see markup.h. */
#include "compiler/tools/wave/markup.h"

#include "compiler/base/utf8.h"

#include <string.h>

static bool is_markup(uint32_t character) {
    return character == '<' || character == '>' || character == '&' || character == '"';
}

void add_markup_text(struct text *out, const char *string) {
    const char *end = string + strlen(string);
    while (string < end) {
        const uint32_t character = utf8_next(&string, end);
        /* XML has no way at all to write these. */
        const bool forbidden = character < ' ' || character == 0xFFFE || character == 0xFFFF;
        if (is_markup(character)) {
            text_format(out, "&#%u;", (unsigned)character);
        } else {
            utf8_add(out, forbidden ? REPLACEMENT_CHARACTER : character);
        }
    }
}

const char *shortened(struct arena *arena, const char *string, size_t most) {
    const char *end = string + strlen(string);
    const char *cursor = string;
    const char *cut = string;
    for (size_t count = 0; count < most && cursor < end; count++) {
        cut = cursor;
        utf8_next(&cursor, end);
    }
    return cursor == end ? string : format_string(arena, "%.*s…", (int)(cut - string), string);
}
