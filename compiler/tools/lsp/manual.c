/* Reads as much of mdoc as tdl(5) uses. A kind of block is a ".Ss" section, and a property is an
 * ".It Ic" entry in it, with its default after "Pq". */
#include "compiler/tools/lsp/manual.h"

#include "compiler/base/text.h"

#include <ctype.h>
#include <string.h>

static const unsigned char page[] = {
#include "man/tdl.5.inc"
    0};

static const char *next_line(const char *line) {
    const char *end = strchr(line, '\n');
    return end ? end + 1 : line + strlen(line);
}

/* Whether the line has the word, before any default. */
static bool has_word(struct arena *arena, const char *line, const char *word) {
    for (size_t length = 0; (length = strcspn(line, " \n")) > 0;) {
        const char *found = arena_string(arena, line, length - (line[length - 1] == ','));
        if (same_word(found, word) || same_string(found, "Pq")) {
            return same_word(found, word);
        }
        line += length + (line[length] == ' ');
    }
    return false;
}

static bool is_heading(const char *line) {
    return starts_with(line, ".Ss ") || starts_with(line, ".Sh ");
}

static const char *find_section(struct arena *arena, const char *name) {
    for (const char *line = (const char *)page; *line; line = next_line(line)) {
        if (is_heading(line) && has_word(arena, line + strlen(".Ss "), name)) {
            return line;
        }
    }
    return NULL;
}

static const char *find_entry(struct arena *arena, const char *section_name, const char *name) {
    const char *section = find_section(arena, section_name);
    for (const char *line = section ? next_line(section) : ""; *line && !is_heading(line);
         line = next_line(line)) {
        if (starts_with(line, ".It Ic ") && has_word(arena, line + strlen(".It Ic "), name)) {
            return line;
        }
    }
    return NULL;
}

static void add_unescaped(struct text *text, const char *from, size_t length) {
    static const char *const escapes[][2] = {
        {"\\&", ""}, {"\\-", "-"}, {"\\(dq", "\""}, {"\\(mc", "µ"}, {"\\e", "\\"}};
    for (const char *end = from + length; from < end;) {
        size_t kind = 0;
        while (kind < COUNT_OF(escapes) && !starts_with(from, escapes[kind][0])) {
            kind++;
        }
        if (kind < COUNT_OF(escapes)) {
            text_add(text, escapes[kind][1]);
            from += strlen(escapes[kind][0]);
        } else {
            text_add_char(text, *from++);
        }
    }
}

/* A macro's words become code, apart from punctuation that stands alone. */
static void add_macro(struct text *text, const char *line) {
    const bool is_option = starts_with(line, ".Fl");
    bool in_code = false;
    line += strcspn(line, " \n");
    while (*line == ' ') {
        const size_t length = strcspn(++line, " \n");
        const bool is_punctuation = length == 1 && strchr(".,;:)", *line);
        text_add(text, is_punctuation ? (in_code ? "`" : "")
                       : in_code      ? " "
                       : is_option    ? " `-"
                                      : " `");
        add_unescaped(text, line, length);
        in_code = !is_punctuation;
        line += length;
    }
    text_add(text, in_code ? "`" : "");
}

/* The prose under a heading or an entry, and then the entry's default. */
static const char *text_under(struct arena *arena, const char *heading) {
    struct text text = {.arena = arena};
    if (!heading) {
        return NULL;
    }
    for (const char *line = next_line(heading);
         *line && !is_heading(line) && !starts_with(line, ".It") && !starts_with(line, ".Bl") &&
         !starts_with(line, ".El");
         line = next_line(line)) {
        if (line[0] != '.') {
            text_add_char(&text, ' ');
            add_unescaped(&text, line, strcspn(line, "\n"));
        } else if (isupper((unsigned char)line[1]) && line[1] != 'B') {
            add_macro(&text, line);
        }
    }
    const char *fallback = strstr(arena_string(arena, heading, strcspn(heading, "\n")), " Pq ");
    if (fallback) {
        text_add(&text, " Default:");
        add_unescaped(&text, fallback + strlen(" Pq"), strlen(fallback) - strlen(" Pq"));
        text_add_char(&text, '.');
    }
    return text.length > 0 ? text_string(&text) + 1 : NULL;
}

const char *manual_on_block(struct arena *arena, const struct block_schema *around,
                            const struct block_schema *block) {
    const char *entry = find_entry(arena, around->name, block->name);
    return text_under(arena, entry ? entry : find_section(arena, block->name));
}

/* The page describes all the pins together, under the first. A small inner block has no section:
 * its properties are those of the block around it, or its own entry there describes them. */
const char *manual_on_property(struct arena *arena, const struct block_schema *around,
                               const struct block_schema *block,
                               const struct property_schema *property) {
    const char *name = property->name ? property->name : "V1";
    const char *entry = find_entry(arena, block->name, name);
    const struct property_schema *outer = schema_property(around, name);
    if (!entry && outer && outer->type == property->type) {
        entry = find_entry(arena, around->name, name);
    }
    return entry ? text_under(arena, entry) : manual_on_block(arena, around, block);
}

const char *manual_on_keyword(struct arena *arena, const char *word) {
    return text_under(arena, find_entry(arena, "SYNTAX", word));
}
