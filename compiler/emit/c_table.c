/* This is most of a header, and so the hot path of a build: nothing here calls printf. */
#include "compiler/emit/c_table.h"

#include "compiler/emit/c_text.h"
#include "compiler/emit/notation.h"

#include <string.h>

enum { COMMENT_COLUMN = 32, LAST_COLUMN = 100, MOST_ROW_BYTES = 12 };

/* The bytes from `from` up to `to` of a frame, and the writes that begin among them. */
struct row {
    size_t from;
    size_t to;
    const struct write *writes;
    size_t write_count;
};

static void add_bytes(struct text *text, const struct step *frame, const struct row *row,
                      enum bit_order order) {
    for (size_t index = row->from; index < row->to; index++) {
        const uint8_t byte = in_bit_order(frame->bytes[index], order);
        const char item[] = {
            ' ', '0', 'x', "0123456789ABCDEF"[byte >> 4], "0123456789ABCDEF"[byte & 15], ','};
        text_add_bytes(text, item, sizeof item);
    }
}

/* As many as the line has room for. */
static void add_field_names(struct text *text, size_t line_start, const struct chip *chip,
                            const struct row *row) {
    for (const struct write *write = row->writes; write < row->writes + row->write_count; write++) {
        for (size_t index = 0; write->word != NULL && index < write->word->field_count; index++) {
            const struct chip_field *field = field_in_word(chip, write->word, index);
            if (field->role == ROLE_RESERVED) {
                continue;
            }
            if (text->length - line_start + strlen(field->name) + strlen("  ... */") >
                LAST_COLUMN) {
                text_add(text, " ...");
                return;
            }
            text_add_char(text, ' ');
            add_inert(text, field->name);
        }
    }
}

static void add_comment(struct text *text, size_t line_start, const struct chip *chip,
                        const struct row *row) {
    const struct write *last = &row->writes[row->write_count - 1];
    pad_to_column(text, line_start, COMMENT_COLUMN);
    text_add(text, "/* ");
    add_address(text, row->writes);
    if (row->write_count > 1) {
        text_add(text, " to ");
        add_address(text, last);
    } else {
        text_add(text, " = ");
        add_value(text, chip, last);
    }
    if (row->to - row->from < MOST_ROW_BYTES * 3 / 4) {
        add_field_names(text, line_start, chip, row);
    }
    text_add(text, " */");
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
            (!repeats_slot(chip, next) || next_end - from > MOST_ROW_BYTES)) {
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
    if (step_number(step) > IMAGE_MOST_NUMBER) {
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
        if (step->kind == STEP_FRAME) {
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
