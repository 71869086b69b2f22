/* An outline as text: a short block on one line, a longer one with its values in a column. */
#include "compiler/tools/decode/outline.h"

#include <string.h>

enum { INDENT = 4, PAGE_WIDTH = 88, MAX_ENTRIES_ON_A_LINE = 2 };

/* The block on one line, or NULL if it is better spread out. */
static const char *one_line(struct arena *arena, const struct outline *block, size_t indent) {
    bool is_list = block->schema == &pattern_schema || block->schema == &registers_schema;
    size_t most = indent > 0 ? SIZE_MAX : is_list ? 1 : MAX_ENTRIES_ON_A_LINE;
    if (block->children.count > 0 || block->entries.count > most) {
        return NULL;
    }
    struct text line = {.arena = arena};
    text_format(&line, "%s {", block->title);
    for (size_t i = 0; i < block->entries.count; i++) {
        const struct outline_entry *entry = &block->entries.items[i];
        if (entry->remark) {
            return NULL;
        }
        text_format(&line, " %s = %s;", entry->name, entry->value);
    }
    text_add(&line, " }");
    return indent + line.length <= PAGE_WIDTH ? text_string(&line) : NULL;
}

static void lay_out_entries(struct text *out, const struct outline *block, size_t indent) {
    size_t name_width = 0;
    size_t value_width = 0; /* Of those with a remark. */
    for (size_t i = 0; i < block->entries.count; i++) {
        const struct outline_entry *entry = &block->entries.items[i];
        size_t name = strlen(entry->name);
        size_t value = entry->remark ? strlen(entry->value) : 0;
        name_width = name > name_width ? name : name_width;
        value_width = value > value_width ? value : value_width;
    }
    for (size_t i = 0; i < block->entries.count; i++) {
        const struct outline_entry *entry = &block->entries.items[i];
        text_add_repeated(out, ' ', indent);
        text_format(out, "%-*s = %s;", (int)name_width, entry->name, entry->value);
        if (entry->remark) {
            text_add_repeated(out, ' ', value_width - strlen(entry->value));
            text_format(out, " // %s", entry->remark);
        }
        text_add_char(out, '\n');
    }
}

static void lay_out_block(struct text *out, const struct outline *block, size_t indent) {
    const char *line = one_line(out->arena, block, indent);
    text_add_repeated(out, ' ', indent);
    if (line) {
        text_format(out, "%s\n", line);
        return;
    }
    text_format(out, "%s {\n", block->title);
    lay_out_entries(out, block, indent + INDENT);
    for (size_t i = 0; i < block->children.count; i++) {
        lay_out_block(out, block->children.items[i], indent + INDENT);
    }
    text_add_repeated(out, ' ', indent);
    text_add(out, "}\n");
}

/* One-line blocks stand together, unless named ones of another kind begin. */
void lay_out_blocks(struct text *out, const struct outline *sheet) {
    const struct outline *before = NULL; /* If it took one line. */
    for (size_t i = 0; i < sheet->children.count; i++) {
        const struct outline *block = sheet->children.items[i];
        bool is_short = one_line(out->arena, block, 0) != NULL;
        if (!before || !is_short ||
            (block->schema != before->schema &&
             (block->schema->form == BLOCK_NAMED || before->schema->form == BLOCK_NAMED))) {
            text_add_char(out, '\n');
        }
        lay_out_block(out, block, 0);
        before = is_short ? block : NULL;
    }
}
