/* This is most of a header, and so the hot path of a build: nothing here calls printf. */
#include "compiler/formats/header/c_table.h"

#include "compiler/formats/header/c_text.h"
#include "compiler/formats/notation.h"

#include <string.h>

enum { COMMENT_COLUMN = 32, LAST_COLUMN = 100, MAX_ROW_BYTES = 12, MAX_NAMED_BYTES = 8 };

/* The bytes from `from` up to `to` of a frame, and the writes that begin among them. */
struct row {
    size_t from;
    size_t to;
    const struct write *writes;
    size_t write_count;
};

/* A row's comment is gathered here and added in one piece, which halves the cost of a table. */
struct comment {
    char bytes[LAST_COLUMN];
    size_t length;
    size_t room; /* For all but its end. */
};

static inline void put(struct comment *comment, const char *bytes, size_t length) {
    memcpy(comment->bytes + comment->length, bytes, length);
    comment->length += length;
}

#define PUT(comment, literal) put(comment, literal, sizeof(literal) - 1)

static void store_hex(char *place, uint32_t value, size_t digits) {
    place[0] = '0';
    place[1] = 'x';
    for (; digits > 0; digits--, value >>= 4) {
        place[1 + digits] = "0123456789ABCDEF"[value & 15];
    }
}

static void put_hex(struct comment *comment, uint32_t value, size_t digits) {
    store_hex(comment->bytes + comment->length, value, digits);
    comment->length += 2 + digits;
}

static void add_bytes(struct text *text, const struct step *frame, const struct row *row,
                      enum bit_order order) {
    const size_t start = text->length;
    const size_t item_size = strlen(" 0x00,");
    text_add_repeated(text, ' ', (row->to - row->from) * item_size);
    char *item = text->bytes + start;
    for (size_t index = row->from; index < row->to; index++, item += item_size) {
        store_hex(item + 1, in_bit_order(frame->bytes[index], order), 2);
        item[item_size - 1] = ',';
    }
}

static bool lies_in(const struct chip *chip, const struct chip_field *field,
                    const struct chip_word *word) {
    return word == &chip->words[field->parts[0].word] ||
           (field->parts[1].width > 0 && word == &chip->words[field->parts[1].word]);
}

/* As many as the line has room for. A field's name is an identifier, so it cannot end a comment. */
static void put_field_names(struct comment *comment, const struct chip *chip,
                            const struct row *row) {
    for (const struct write *write = row->writes; write < row->writes + row->write_count; write++) {
        for (size_t index = 0; write->word != NULL && index < write->word->field_count; index++) {
            const struct chip_field *field = field_in_word(chip, write->word, index);
            if (field->role == ROLE_RESERVED ||
                (write > row->writes && lies_in(chip, field, write[-1].word))) {
                continue;
            }
            const size_t length = strlen(field->name);
            if (comment->length + 1 + length > comment->room) {
                PUT(comment, " ...");
                return;
            }
            PUT(comment, " ");
            put(comment, field->name, length);
        }
    }
}

static void add_comment(struct text *text, size_t line_start, const struct chip *chip,
                        const struct row *row) {
    const struct write *last = &row->writes[row->write_count - 1];
    struct comment comment = {.length = 0};
    pad_to_column(text, line_start, COMMENT_COLUMN);
    PUT(&comment, "/* ");
    put_hex(&comment, row->writes->address, address_digits(row->writes));
    if (row->write_count > 1) {
        PUT(&comment, " to ");
        put_hex(&comment, last->address, address_digits(last));
    } else {
        PUT(&comment, " = ");
        put_hex(&comment, last->value, value_digits(chip, last));
    }
    if (row->to - row->from <= MAX_NAMED_BYTES) {
        const size_t taken = text->length - line_start + strlen(" ... */");
        comment.room = taken < LAST_COLUMN ? LAST_COLUMN - taken : 0;
        put_field_names(&comment, chip, row);
    }
    PUT(&comment, " */");
    text_add_bytes(text, comment.bytes, comment.length);
}

/* As in the slots of a bank that the sheet leaves unused. */
static bool repeats_slot(const struct chip *chip, const struct write *write) {
    return write->value == write[-1].value && write->word != NULL &&
           field_in_word(chip, write->word, 0)->repeated;
}

/* A row ends where a write begins on a byte of its own, but a run of like slots shares one. */
static struct row row_from(const struct chip *chip, const struct step *frame, size_t from,
                           size_t first_write) {
    struct row row = {.from = from, .to = frame->byte_count, .writes = frame->writes + first_write};
    for (; first_write + row.write_count < frame->write_count; row.write_count++) {
        const struct write *next = &row.writes[row.write_count];
        const size_t next_end = (next->first_bit + chip->banks[next->bank].word_bits) / 8;
        if (row.write_count > 0 && next->first_bit % 8 == 0 &&
            (!repeats_slot(chip, next) || next_end - from > MAX_ROW_BYTES)) {
            row.to = next->first_bit / 8;
            break;
        }
    }
    return row;
}

static void add_frame(struct text *text, const struct emission *emission,
                      const struct step *frame) {
    const struct chip *chip = emission->programs->chip;
    size_t line_start = text->length;
    text_add(text, "    CCDT_FRAME(");
    add_decimal(text, frame->byte_count);
    text_add(text, "),");
    if (frame->write_count > 1 && frame->writes->bank > 0) {
        text_add(text, " /* Bank ");
        add_inert(text, chip->banks[frame->writes->bank].name);
        text_add(text, ". */");
    }
    for (size_t from = 0, writes_done = 0; from < frame->byte_count;) {
        const struct row row = row_from(chip, frame, from, writes_done);
        if (frame->write_count > 1) {
            text_add(text, "\n       ");
            line_start = text->length - strlen("       ");
        }
        add_bytes(text, frame, &row, emission->bit_order);
        if (row.write_count > 0) {
            add_comment(text, line_start, chip, &row);
        }
        from = row.to;
        writes_done += row.write_count;
    }
    text_add_char(text, '\n');
}

static void add_pause_row(struct text *text, const struct step *step) {
    text_add(text, "    ");
    if (step_number(step) > IMAGE_MAX_NUMBER) {
        text_add(text, "CCDT_HIGH_BITS(");
        add_decimal(text, step_number(step));
        text_add(text, "), ");
    }
    if (step->kind == STEP_DELAY) {
        text_add(text, "CCDT_DELAY(");
    } else {
        text_add(text, "CCDT_ACT(");
        text_add(text, in_capitals(text->arena, action_name(step->action)));
        text_add(text, ", ");
    }
    add_decimal(text, step_number(step));
    text_add(text, "),\n");
}

void add_c_table(struct text *text, const struct emission *emission, const char *name,
                 const struct program *program) {
    text_add(text, "CCDT_STATIC const uint8_t ");
    text_add(text, name);
    text_add(text, "[] = {\n");
    for (size_t index = 0; index < program->steps.count; index++) {
        const struct step *step = &program->steps.items[index];
        if (step->kind == STEP_TRANSFER) {
            add_frame(text, emission, step);
        } else {
            add_pause_row(text, step);
        }
    }
    text_add(text, "    CCDT_END\n};\n");
}

size_t c_table_offset(const struct program *program, size_t step) {
    size_t offset = 0;
    for (size_t index = 0; index < step; index++) {
        offset += step_size(&program->steps.items[index]);
    }
    return offset;
}
