/* A row is four numbers in LEB128, which gives seven bits to a byte. Its place is counted from the
 * row before, so a row as short as "1 1" takes four bytes. */
#include "compiler/codegen/table_rows.h"

enum { ROW_BLOCK_BYTES = 4000, LONGEST_PACKED_ROW = 4 * 5 };

struct row_block {
    struct row_block *next;
    size_t length;
    uint8_t bytes[ROW_BLOCK_BYTES];
};

static void pack(struct row_block *block, uint32_t number) {
    for (; number >= 0x80; number >>= 7) {
        block->bytes[block->length++] = (uint8_t)(number | 0x80);
    }
    block->bytes[block->length++] = (uint8_t)number;
}

static uint32_t unpack(struct row_cursor *cursor) {
    uint32_t number = 0;
    for (unsigned shift = 0;; shift += 7) {
        const uint8_t byte = cursor->block->bytes[cursor->offset++];
        number |= (uint32_t)(byte & 0x7F) << shift;
        if (byte < 0x80) {
            return number;
        }
    }
}

void rows_add(struct arena *arena, struct table_rows *rows, struct table_row row) {
    if (!rows->last || rows->last->length + LONGEST_PACKED_ROW > ROW_BLOCK_BYTES) {
        struct row_block *block = NEW(arena, struct row_block);
        *(rows->last ? &rows->last->next : &rows->first) = block;
        rows->last = block;
    }
    pack(rows->last, row.address);
    pack(rows->last, row.value);
    pack(rows->last, row.span.start - rows->last_start);
    pack(rows->last, row.span.length << 1 | row.begins_section);
    rows->last_start = row.span.start;
    rows->count++;
}

bool rows_next(struct row_cursor *at, struct table_row *row) {
    if (at->block && at->offset == at->block->length) {
        at->block = at->block->next;
        at->offset = 0;
    }
    if (!at->block) {
        return false;
    }
    row->address = unpack(at);
    row->value = unpack(at);
    row->span.start = at->last_start += unpack(at);
    const uint32_t length_and_section = unpack(at);
    row->span.length = length_and_section >> 1;
    row->begins_section = length_and_section & 1;
    return true;
}
