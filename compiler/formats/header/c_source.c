/* Writes pieces of C source for the generated header. */
#include "compiler/formats/header/c_source.h"

#include <string.h>

/* ---- Names and comments: only characters that are known to be harmless are kept ---- */

static bool is_letter(char character) {
    return (character >= 'A' && character <= 'Z') || (character >= 'a' && character <= 'z');
}

static bool is_name_character(char character) {
    return is_letter(character) || (character >= '0' && character <= '9') || character == '_';
}

bool is_prefix(const char *name) {
    const char *next = name;
    while (is_name_character(*next)) {
        next++;
    }
    return is_letter(name[0]) && *next == '\0';
}

/* Underscores stand singly and between words, since C++ reserves names with two in a row. */
const char *prefix_from(struct arena *arena, const char *name) {
    struct text prefix = {.arena = arena};
    bool parted = false;
    for (const char *next = name; *next != '\0'; next++) {
        if (!is_name_character(*next) || *next == '_') {
            parted = prefix.length > 0;
            continue;
        }
        if (prefix.length == 0 && !is_letter(*next)) {
            text_add(&prefix, "ccd_");
        } else if (parted) {
            text_add_char(&prefix, '_');
        }
        text_add_char(&prefix, *next);
        parted = false;
    }
    return prefix.length > 0 ? text_string(&prefix) : "ccd";
}

const char *in_capitals(struct arena *arena, const char *name) {
    char *capitals = arena_string(arena, name, strlen(name));
    for (char *next = capitals; *next != '\0'; next++) {
        *next = upper_case(*next);
    }
    return capitals;
}

static void add_sanitised(struct text *text, const char *string) {
    const size_t start = text->length;
    text_add(text, string);
    for (size_t at = start; at < text->length; at++) {
        if (!is_name_character(text->bytes[at]) && strchr(" .,+-()", text->bytes[at]) == NULL) {
            text->bytes[at] = '_';
        }
    }
}

const char *sanitised(struct arena *arena, const char *string) {
    struct text text = {.arena = arena};
    add_sanitised(&text, string);
    return text_string(&text);
}

/* ---- Programs as arrays: most of a header, so for speed nothing here calls printf ---- */

enum { ROW_COMMENT_COLUMN = 32, LAST_COLUMN = 100, MAX_ROW_BYTES = 12, MAX_NAMED_BYTES = 8 };

/* The bytes from `from` up to `to` of a transfer, and the writes that begin among them. */
struct array_row {
    size_t from;
    size_t to;
    const struct write *writes;
    size_t write_count;
};

/* A row's comment is gathered here and added in one piece, which halves the cost of a table. */
struct row_comment {
    char bytes[LAST_COLUMN];
    size_t length;
    size_t room; /* The most that `length` may be before the closing mark. */
};

static inline void put(struct row_comment *comment, const char *bytes, size_t length) {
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

static void put_hex(struct row_comment *comment, uint32_t value, size_t digits) {
    store_hex(comment->bytes + comment->length, value, digits);
    comment->length += 2 + digits;
}

static void add_bytes(struct text *text, const struct step *transfer, const struct array_row *row,
                      enum bit_order order) {
    const size_t start = text->length;
    const size_t item_size = strlen(" 0x00,");
    text_add_repeated(text, ' ', (row->to - row->from) * item_size);
    char *item = text->bytes + start;
    for (size_t index = row->from; index < row->to; index++, item += item_size) {
        store_hex(item + 1, in_bit_order(transfer->bytes[index], order), 2);
        item[item_size - 1] = ',';
    }
}

static bool lies_in(const struct chip *chip, const struct chip_field *field,
                    const struct chip_word *word) {
    return word == &chip->words[field->parts[0].word] ||
           (field->parts[1].width > 0 && word == &chip->words[field->parts[1].word]);
}

/* Adds as many names as the line has room for. A field's name is an identifier, so it cannot end a
 * comment. */
static void put_field_names(struct row_comment *comment, const struct chip *chip,
                            const struct array_row *row) {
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
                        const struct array_row *row) {
    const struct write *last = &row->writes[row->write_count - 1];
    struct row_comment comment = {.length = 0};
    text_pad_to_column(text, line_start, ROW_COMMENT_COLUMN);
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

/* Whether a write gives a slot the same value as the one before, as unused slots have. */
static bool repeats_slot(const struct chip *chip, const struct write *write) {
    return write->value == write[-1].value && write->word != NULL &&
           field_in_word(chip, write->word, 0)->repeated;
}

/* A row ends where a write begins on a byte of its own, but a run of equal slots shares one row. */
static struct array_row row_from(const struct chip *chip, const struct step *transfer, size_t from,
                                 size_t first_write) {
    struct array_row row = {
        .from = from, .to = transfer->byte_count, .writes = transfer->writes + first_write};
    for (; first_write + row.write_count < transfer->write_count; row.write_count++) {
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

static void add_transfer(struct text *text, const struct emission *emission,
                         const struct step *transfer) {
    const struct chip *chip = emission->programs->chip;
    size_t line_start = text->length;
    text_add(text, "    CCDT_FRAME(");
    text_add_decimal(text, transfer->byte_count);
    text_add(text, "),");
    if (transfer->write_count > 1 && transfer->writes->bank > 0) {
        text_add(text, " /* Bank ");
        add_sanitised(text, chip->banks[transfer->writes->bank].name);
        text_add(text, ". */");
    }
    for (size_t from = 0, writes_done = 0; from < transfer->byte_count;) {
        const struct array_row row = row_from(chip, transfer, from, writes_done);
        if (transfer->write_count > 1) {
            text_add(text, "\n       ");
            line_start = text->length - strlen("       ");
        }
        add_bytes(text, transfer, &row, emission->bit_order);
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
        text_add_decimal(text, step_number(step));
        text_add(text, "), ");
    }
    if (step->kind == STEP_DELAY) {
        text_add(text, "CCDT_DELAY(");
    } else {
        text_add(text, "CCDT_ACT(");
        text_add(text, in_capitals(text->arena, action_name(step->action)));
        text_add(text, ", ");
    }
    text_add_decimal(text, step_number(step));
    text_add(text, "),\n");
}

void add_c_table(struct text *text, const struct emission *emission, const char *name,
                 const struct program *program) {
    text_add(text, "CCDT_STATIC const uint8_t ");
    text_add(text, name);
    text_add(text, "[] CCDT_TABLE = {\n");
    for (size_t index = 0; index < program->steps.count; index++) {
        const struct step *step = &program->steps.items[index];
        if (step->kind == STEP_TRANSFER) {
            add_transfer(text, emission, step);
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

size_t c_table_size(const struct program *program) {
    return c_table_offset(program, program->steps.count) + IMAGE_STEP_SIZE;
}

/* ---- Tables of structures ---- */

static void begin_definition(struct text *text, const char *type, const char *name,
                             const char *ending) {
    const char *const parts[] = {"CCDT_STATIC const ", type, " ", name, ending};
    for (size_t index = 0; index < COUNT_OF(parts); index++) {
        text_add(text, parts[index]);
    }
}

void begin_c_array(struct text *text, const char *type, const char *name) {
    begin_definition(text, type, name, "[] CCDT_TABLE = {");
}

void begin_c_structure(struct text *text, const char *type, const char *name) {
    begin_definition(text, type, name, " CCDT_TABLE = {\n     ");
}

void end_c_definition(struct text *text) {
    text_add(text, "\n};\n");
}

void begin_c_item(struct text *text) {
    text_add(text, "\n    {");
}

/* Names a member, on a new line if this one has no room for so many more columns. */
static void add_member_name(struct text *text, const char *name, size_t columns) {
    const char *end = text->bytes + text->length;
    const char *line = end;
    while (line[-1] != '\n') {
        line--;
    }
    if (end[-1] == ',') {
        const size_t needed = (size_t)(end - line) + strlen(" /*  */ }},") + strlen(name) + columns;
        text_add(text, needed > LAST_COLUMN || end[-2] == '}' ? "\n     " : " ");
    }
    text_add(text, "/* ");
    text_add(text, name);
    text_add(text, " */ ");
}

void begin_c_member(struct text *text, const char *name) {
    add_member_name(text, name, LAST_COLUMN);
    text_add_char(text, '{');
}

/* The brace takes the place of the last member's comma. */
void end_c_braces(struct text *text) {
    text->length--;
    text_add(text, "},");
}

void add_c_member(struct text *text, const char *name, const char *value) {
    value = value != NULL ? value : "CCDT_NULL";
    add_member_name(text, name, strlen(value));
    text_add(text, value);
    text_add_char(text, ',');
}

void add_c_number(struct text *text, const char *name, int64_t value) {
    const uint64_t size = (uint64_t)(value < 0 ? -value : value);
    size_t columns = 1 + (value < 0);
    for (uint64_t rest = size; rest >= 10; rest /= 10) {
        columns++;
    }
    add_member_name(text, name, columns);
    text_add(text, value < 0 ? "-" : "");
    text_add_decimal(text, size);
    text_add_char(text, ',');
}
