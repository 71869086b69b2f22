/* Numbers, registers and steps as text. */
#include "compiler/formats/notation.h"

void add_decimal(struct text *text, uint64_t number) {
    char digits[sizeof "18446744073709551615"];
    size_t first = sizeof digits;
    do {
        digits[--first] = (char)('0' + number % 10);
        number /= 10;
    } while (number > 0);
    text_add_bytes(text, digits + first, sizeof digits - first);
}

void pad_to_column(struct text *text, size_t line_start, size_t column) {
    const size_t used = text->length - line_start;
    text_add_repeated(text, ' ', used < column ? column - used : 1);
}

void add_address(struct text *text, const struct write *write) {
    text_add(text, "0x");
    text_add_hex(text, write->address, address_digits(write));
}

void add_value(struct text *text, const struct chip *chip, const struct write *write) {
    text_add(text, "0x");
    text_add_hex(text, write->value, value_digits(chip, write));
}

void add_pause(struct text *text, const struct step *step) {
    if (step->kind == STEP_DELAY) {
        text_add(text, "delay ");
        add_decimal(text, step->microseconds);
        return;
    }
    text_add(text, "action ");
    text_add(text, action_name(step->action));
    if (step->count > 1) {
        text_add_char(text, ' ');
        add_decimal(text, step->count);
    }
}

const struct chip_field *field_in_word(const struct chip *chip, const struct chip_word *word,
                                       size_t index) {
    return &chip->fields[chip->word_fields[word->first_field + index]];
}
